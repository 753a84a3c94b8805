//! The flags that say which columns hold the comparisons.

use crate::choice::{Columns, OrderColumns, Outcome, Repeats, SideColumns};
use crate::error::{Error, Result};
use crate::text::split_list;
use clap::Args;

fn outcome_values(text: &str) -> std::result::Result<String, String> {
    let values = split_list(text);
    let is_distinct = (1..values.len()).all(|index| !values[..index].contains(&values[index]));
    if values.len() >= 2 && is_distinct {
        Ok(text.to_owned())
    } else {
        Err("give side a's value, side b's value and any values of a tie, such as 0,1,2".to_owned())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Columns (detected unless given)")]
pub struct LayoutFlags {
    /// The column that names each row's winner; for teams, once for each member
    #[arg(long, value_name = "COLUMN", requires = "loser", groups = ["named_sides", "result"])]
    winner: Vec<String>,
    /// The column that names its loser
    #[arg(long, value_name = "COLUMN", requires = "winner")]
    loser: Vec<String>,
    /// The column that names side a (home, left, first); kind+level is an id made of two; for teams, once for each
    /// member
    #[arg(long, value_name = "COLUMN", requires = "b", group = "named_sides")]
    a: Vec<String>,
    /// The column that names side b
    #[arg(long, value_name = "COLUMN", requires = "a")]
    b: Vec<String>,
    /// What stands between the members of a team in one cell, such as /
    #[arg(long, value_name = "TEXT")]
    separator: Option<String>,
    /// The column that names both sides, as in 'A vs B'
    #[arg(long, value_name = "COLUMN", group = "named_sides")]
    sides: Option<String>,
    /// The column that names a row's own side, where each side has a row
    #[arg(long, value_name = "COLUMN", requires = "game", group = "named_sides")]
    side: Option<String>,
    /// The table is a square matrix of its rows' wins over its columns
    #[arg(long, groups = ["named_sides", "result"])]
    matrix: bool,
    /// The column that names the winner, its side, or a tie; twice for a pair judged in both orders
    #[arg(long, value_name = "COLUMN", group = "result")]
    outcome: Vec<String>,
    /// The outcome's values for a win of a, a win of b, and a tie
    #[arg(long, value_name = "A,B,TIE", value_parser = outcome_values, allow_hyphen_values = true)]
    outcome_values: Option<String>,
    /// The outcome's values from a's clearest win to b's, such as 'A>>B,A>B,A=B,B>A,B>>A'
    #[arg(
        long,
        value_name = "LIST",
        value_parser = outcome_values,
        allow_hyphen_values = true,
        conflicts_with = "outcome_values"
    )]
    grades: Option<String>,
    /// Side a's score; the higher score wins
    #[arg(long, value_name = "COLUMN", requires = "score_b", group = "result")]
    score_a: Option<String>,
    /// Side b's score
    #[arg(long, value_name = "COLUMN", requires = "score_a")]
    score_b: Option<String>,
    /// A side's own score, where each side has a row
    #[arg(long, value_name = "COLUMN", requires = "side", group = "result")]
    score: Option<String>,
    /// Side a's score less side b's
    #[arg(long, value_name = "COLUMN", group = "result")]
    difference: Option<String>,
    /// The count of side a's wins
    #[arg(long, value_name = "COLUMN", requires = "wins_b", group = "result")]
    wins_a: Option<String>,
    /// The count of side b's wins
    #[arg(long, value_name = "COLUMN", requires = "wins_a")]
    wins_b: Option<String>,
    /// The count of ties (repeatable)
    #[arg(long, value_name = "COLUMN", requires = "wins_a")]
    tie_counts: Vec<String>,
    /// Turn every result round: the lower score wins, or the side that is not named
    #[arg(long)]
    reverse: bool,
    /// The column that the rows of one game share, which then counts once
    #[arg(long, value_name = "COLUMN")]
    game: Option<String>,
    /// Each game has a row from each side's view; --game may name its date
    #[arg(long, conflicts_with = "both_orders")]
    mirrored: bool,
    /// Each pair has a row for each order, and a split is a tie; --game names the question
    #[arg(long)]
    both_orders: bool,
    #[command(flatten)]
    orders: OrderFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Columns of finishing orders (detected unless given)")]
struct OrderFlags {
    /// The column that the rows of one event share; season+race is two
    #[arg(long, value_name = "COLUMN", requires_all = ["entrant", "place"], groups = ["named_sides", "result"])]
    event: Option<String>,
    /// The column that names each row's entrant
    #[arg(long, value_name = "COLUMN", requires = "event")]
    entrant: Option<String>,
    /// Its place or time; with --reverse, its points
    #[arg(long, value_name = "COLUMN", requires = "event")]
    place: Option<String>,
    /// The columns that are named for the items, and hold their ranks
    #[arg(long, value_name = "LIST", groups = ["named_sides", "result"])]
    ranks: Option<String>,
    /// The columns that stand for the places, from the first, and hold names
    #[arg(long, value_name = "LIST", groups = ["named_sides", "result"])]
    places: Option<String>,
    /// The column that holds whole orders, such as 'A > B = C'
    #[arg(long, value_name = "COLUMN", groups = ["named_sides", "result"])]
    order: Option<String>,
    /// The columns that name the options of a choice
    #[arg(long, value_name = "LIST", requires = "best", groups = ["named_sides", "result"])]
    options: Option<String>,
    /// The column that names the best of them
    #[arg(long, value_name = "COLUMN", requires = "options")]
    best: Option<String>,
    /// The column that names the worst
    #[arg(long, value_name = "COLUMN", requires = "options")]
    worst: Option<String>,
}

impl OrderFlags {
    fn columns(&self) -> Option<OrderColumns> {
        if let (Some(event), Some(entrant), Some(place)) =
            (self.event.clone(), self.entrant.clone(), self.place.clone())
        {
            return Some(OrderColumns::Entrants { event, entrant, place });
        }
        let list = |list: &Option<String>| list.as_deref().map(split_list);
        if let (Some(options), Some(best)) = (list(&self.options), self.best.clone()) {
            return Some(OrderColumns::Choice { options, best, worst: self.worst.clone() });
        }
        let in_rows = list(&self.ranks).map(OrderColumns::Ranks).or(list(&self.places).map(OrderColumns::Places));
        in_rows.or(self.order.clone().map(OrderColumns::OneCell))
    }
}

impl LayoutFlags {
    pub fn columns(&self) -> Result<Columns> {
        let both = |a: &Option<String>, b: &Option<String>| Some([a.clone()?, b.clone()?]);
        let named = if self.winner.is_empty() { [&self.a, &self.b] } else { [&self.winner, &self.loser] };
        let mut sides = match named.map(Vec::as_slice) {
            [[], _] => self.orders.columns().map(SideColumns::Orders),
            [[a], [b]] => Some(SideColumns::Two([a.clone(), b.clone()])),
            _ => Some(SideColumns::Teams(named.map(Vec::clone))),
        };
        sides = sides.or(self.sides.clone().map(SideColumns::OneCell)).or(self.side.clone().map(SideColumns::Own));
        if self.matrix {
            sides = Some(SideColumns::Matrix);
        }
        let named = match &self.outcome[..] {
            [] => None,
            [only] => Some(Outcome::Column(only.clone())),
            [one, other] => Some(Outcome::Twice(one.clone(), other.clone())),
            _ => return Err(Error::usage("--outcome is given once, or twice for a pair judged in both orders")),
        };
        let outcomes = [
            named,
            self.winner.first().and(Some(Outcome::SideAWins)),
            both(&self.score_a, &self.score_b).map(|[a, b]| Outcome::Scores(a, b)),
            both(&self.wins_a, &self.wins_b).map(|[a, b]| Outcome::Counts(a, b, self.tie_counts.clone())),
            self.score.clone().map(Outcome::OwnScore),
            self.difference.clone().map(Outcome::Difference),
        ];
        let repeats = match (self.mirrored, self.both_orders) {
            (true, _) => Some(Repeats::Mirrored),
            (_, true) => Some(Repeats::BothOrders),
            _ => None,
        };
        Ok(Columns {
            sides,
            outcome: outcomes.into_iter().flatten().next(),
            outcome_values: self.outcome_values.iter().flat_map(|list| split_list(list)).collect(),
            grades: self.grades.iter().flat_map(|list| split_list(list)).collect(),
            separator: self.separator.clone(),
            is_reversed: self.reverse,
            game: self.game.clone(),
            repeats,
        })
    }
}
