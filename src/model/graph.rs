//! The win graph, and which items have a finite maximum-likelihood score.

use crate::data::{Lists, Pairs, Status};

/// The targets of each item's edges.
pub struct Adjacency {
    targets: Lists,
}

impl Adjacency {
    fn new(edges: impl Iterator<Item = [u32; 2]> + Clone, items: usize) -> Self {
        Self { targets: Lists::grouped(items, edges.map(|[from, to]| (from as usize, to))) }
    }

    pub fn undirected(pairs: &[[u32; 2]], items: usize) -> Self {
        Self::new(pairs.iter().flat_map(|[a, b]| [[*a, *b], [*b, *a]]), items)
    }

    fn of(&self, item: u32) -> &[u32] {
        self.targets.get(item as usize)
    }

    /// The items not yet `seen` that the starts reach, breadth first. `found` hears of each edge taken.
    pub fn reach(
        &self,
        starts: impl IntoIterator<Item = u32>,
        seen: &mut [bool],
        mut found: impl FnMut(u32, u32),
    ) -> Vec<u32> {
        let mut is_new = |item: u32| !std::mem::replace(&mut seen[item as usize], true);
        let mut reached: Vec<u32> = starts.into_iter().filter(|start| is_new(*start)).collect();
        let mut next = 0;
        while let Some(&from) = reached.get(next) {
            next += 1;
            for &to in self.of(from).iter().filter(|to| is_new(**to)) {
                found(from, to);
                reached.push(to);
            }
        }
        reached
    }

    /// The items in the order in which a depth-first search leaves them.
    fn finishing_order(&self, items: usize) -> Vec<u32> {
        let (mut seen, mut order) = (vec![false; items], Vec::with_capacity(items));
        for start in 0..items as u32 {
            if std::mem::replace(&mut seen[start as usize], true) {
                continue;
            }
            let mut path = vec![(start, self.of(start).iter())];
            while let Some((item, edges)) = path.last_mut() {
                if let Some(&next) = edges.find(|next| !seen[**next as usize]) {
                    seen[next as usize] = true;
                    path.push((next, self.of(next).iter()));
                } else {
                    order.push(*item);
                    path.pop();
                }
            }
        }
        order
    }
}

/// Whether wins lead from the first compared item to all the others, and back. A few sweeps over
/// the cells show it for most data, with no graph built; false means only that they did not.
fn is_plainly_connected(games: &Pairs, compared: &[bool]) -> bool {
    const REACHED: u8 = 1;
    const REACHES: u8 = 2;
    let mut marks: Vec<u8> = compared.iter().map(|compared| if *compared { 0 } else { REACHED | REACHES }).collect();
    let Some([first, _]) = games.sides.first() else { return false };
    marks[*first as usize] = REACHED | REACHES;
    for _ in 0..4 {
        for (pair, record) in games.sides.iter().zip(&games.records) {
            let [a, b] = pair.map(|item| item as usize);
            let (a_scored, b_scored) =
                (u8::from(record.wins + record.ties > 0.0), u8::from(record.losses + record.ties > 0.0));
            let (from_a, from_b) = (marks[a], marks[b]);
            marks[b] |= from_a & ((a_scored * REACHED) | (b_scored * REACHES));
            marks[a] |= from_b & ((b_scored * REACHED) | (a_scored * REACHES));
        }
        if marks.iter().all(|mark| *mark == REACHED | REACHES) {
            return true;
        }
    }
    false
}

/// The items, and the numbers beyond them that only pass a chain on.
fn nodes(games: &Pairs, played: &[f64]) -> usize {
    games.sides.as_flattened().iter().max().map_or(0, |last| *last as usize + 1).max(played.len())
}

/// Each item's status when the largest strongly connected component is fitted; a tie is an edge
/// both ways. `played` is each item's number of games, which decides between equal components.
pub fn statuses(games: &Pairs, played: &[f64]) -> Vec<Status> {
    let compared: Vec<bool> = played.iter().map(|games| *games > 0.0).collect();
    let items = nodes(games, played);
    if items == played.len() && is_plainly_connected(games, &compared) {
        return compared.iter().map(|compared| if *compared { Status::Fitted } else { Status::Unseen }).collect();
    }
    let both_ways = games
        .sides
        .iter()
        .zip(&games.records)
        .flat_map(|([a, b], record)| [([*a, *b], record.points()), ([*b, *a], record.reversed().points())]);
    let wins = both_ways.filter(|(_, points)| *points > 0.0).map(|(edge, _)| edge);
    let (beats, loses_to) = rayon::join(
        || Adjacency::new(wins.clone(), items),
        || Adjacency::new(wins.clone().map(|[a, b]| [b, a]), items),
    );
    // Kosaraju: in reverse finishing order, each search against the edges finds one component.
    let mut seen = vec![false; items];
    let components =
        beats.finishing_order(items).into_iter().rev().map(|start| loses_to.reach([start], &mut seen, |_, _| {}));
    let merit = |component: &Vec<u32>| {
        let games = component.iter().filter_map(|item| played.get(*item as usize));
        (games.clone().count(), games.sum::<f64>().abs().to_bits(), std::cmp::Reverse(component.iter().min().copied()))
    };
    let largest = components.max_by_key(merit).unwrap_or_default();
    let [below, above] = [&beats, &loses_to].map(|graph| {
        let mut seen = vec![false; items];
        graph.reach(largest.iter().copied(), &mut seen, |_, _| {});
        seen
    });
    let status = |item: usize| match (compared[item], above[item], below[item]) {
        (false, ..) => Status::Unseen,
        (_, true, true) => Status::Fitted,
        (_, true, false) => Status::Above,
        (_, false, true) => Status::Below,
        (_, false, false) => Status::Unlinked,
    };
    (0..played.len()).map(status).collect()
}

/// The groups of compared items that never met each other, the largest first.
pub fn groups(games: &Pairs, played: &[f64]) -> Vec<Vec<u32>> {
    let graph = Adjacency::undirected(&games.sides, nodes(games, played));
    let mut seen: Vec<bool> = (0..nodes(games, played)).map(|node| played.get(node) == Some(&0.0)).collect();
    let mut groups = Vec::new();
    for start in 0..played.len() as u32 {
        let mut group = graph.reach([start], &mut seen, |_, _| {});
        group.retain(|node| (*node as usize) < played.len());
        if !group.is_empty() {
            groups.push(group);
        }
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}
