//! A number for each item in each draw. It is made draw by draw and read item by item, so it is kept in tiles.

/// So many draws of an item fill a cache line.
pub const TILE: usize = 16;

/// Each item's numbers in [`TILE`] draws.
pub type Tile<T> = Vec<[T; TILE]>;

/// Of up to [`TILE`] draws that have a number for each item.
pub fn tile<T: Copy>(draws: &[Vec<T>]) -> Tile<T> {
    let items = draws[0].len();
    let lanes: [&[T]; TILE] = std::array::from_fn(|lane| &draws[lane.min(draws.len() - 1)][..items]);
    (0..items).map(|item| std::array::from_fn(|lane| lanes[lane][item])).collect()
}

pub struct DrawTable<T> {
    /// Only the last may be partly filled.
    pub tiles: Vec<Tile<T>>,
    pub draws: usize,
}

impl<T: Copy> DrawTable<T> {
    pub fn new(draws: usize) -> Self {
        Self { tiles: Vec::new(), draws }
    }

    pub fn of(&self, item: usize) -> Vec<T> {
        let mut own = self.tiles.iter().map(|tile| tile[item]).collect::<Vec<_>>().into_flattened();
        own.truncate(self.draws);
        own
    }
}
