//! The ranking as people read it.

use super::document::{Block, Grid, Legend, Role};
use super::numbers::{self, rank_range};
use super::{FitReport, wording};
use crate::base::text::{counted, grouped};
use crate::data::Status;
use crate::inference::{Item, Order};
use crate::settings::{RankBy, Scale};

impl FitReport<'_> {
    fn value_text(&self, item: &Item, part: RankBy) -> String {
        let has_covariates = self.fit.has_covariates();
        let mark = match item.unexplained {
            _ if part != RankBy::Intrinsic || !has_covariates => "",
            Some(true) => "*",
            _ => " ",
        };
        match item.part(part) {
            Some(estimate) if part == self.settings.by() || has_covariates => {
                self.settings.scale.of(self.fit.estimates(), part).text(estimate.value, 3) + mark
            }
            _ => String::new(),
        }
    }

    fn legends(&self, items: &[&Item], [top, interval]: [&str; 2]) -> Vec<Legend> {
        let (by, level) = (self.settings.by(), self.settings.level().percent());
        let axis = self.settings.scale.of(self.fit.estimates(), by);
        let ends = |item: &&Item| {
            let estimate = axis.estimate(item.part(by)?);
            Some([estimate.lower, estimate.value, estimate.upper])
        };
        let lead = match self.settings.scale {
            Scale::Elo => "A lead of 100 points wins about 64% of contests, with a tie counted as half.",
            Scale::Logit => "A lead of 1 means about 73 wins for every 27 losses.",
        };
        let part = |part: RankBy, meaning: String| {
            let role = if part == by { Role::Main } else { Role::Minor };
            role.of(wording::heading(part), meaning)
        };
        let (likely, chance, place) = match self.k() {
            1 => (Role::Minor, Role::Main, "the best".to_owned()),
            k => (Role::Main, Role::Minor, format!("among the best {k}")),
        };
        vec![
            Role::Band.of("Tier", "A run of items that the data cannot put in order."),
            likely.of("Likely", format!("The range of ranks that the item holds, with a chance of {level}.")),
            chance.of(top, format!("The item's chance of being {place}.")),
            part(RankBy::Score, format!("The item's strength. {lead}")),
            Role::Bars(items.iter().map(ends).collect(), axis.at(0.0))
                .of(interval, "The values that the data support. A wide interval means that there is little evidence."),
            Role::Minor.of("Strict", "A more cautious range of ranks."),
            part(RankBy::Explained, "The part of the score that the covariates account for.".to_owned()),
            part(RankBy::Intrinsic, "How much better the item is than its covariates suggest.".to_owned()),
            Role::Minor.of("W–L", "Wins and losses."),
            Role::Minor.of("W–L–T", "Wins, losses and ties."),
            Role::Minor.of("1st–not", "How often the item came first, and how often it did not."),
        ]
    }

    fn grid<'a>(&self, items: impl Iterator<Item = &'a Item>) -> Grid {
        let items = Vec::from_iter(items);
        let (by, k) = (self.settings.by(), self.k());
        let [second, third] = match by {
            RankBy::Score => [RankBy::Intrinsic, RankBy::Explained],
            RankBy::Intrinsic => [RankBy::Score, RankBy::Explained],
            RankBy::Explained => [RankBy::Score, RankBy::Intrinsic],
        };
        let rough = if self.is_estimated() && by != RankBy::Explained { "~" } else { "" };
        let row = |item: &Item| {
            let note = match item.status {
                _ if item.is_predicted() => "predicted",
                Status::Fitted if item.rank.is_none() => "lacks a covariate",
                _ => "",
            };
            let interval =
                item.part(by).map(|estimate| self.settings.scale.of(self.fit.estimates(), by).interval(estimate, 3));
            vec![
                item.rank.map(|rank| rank.to_string()).unwrap_or_default(),
                item.name.clone(),
                self.tier(item).map(|tier| tier.to_string()).unwrap_or_default(),
                self.likely_range(item).map(|(best, worst)| rank_range(best, worst)).unwrap_or_default(),
                self.chance(item).map(numbers::chance).unwrap_or_default(),
                self.value_text(item, by),
                interval.map(|interval| format!("{rough}{interval}")).unwrap_or_default(),
                self.standing(item).map(|own| rank_range(own.rank_lower, own.rank_upper)).unwrap_or_default(),
                self.value_text(item, second),
                self.value_text(item, third),
                numbers::record(item.record),
                note.to_owned(),
            ]
        };
        let (top, interval) = (format!("Top {k}"), format!("{} interval", self.settings.level().percent()));
        let record = wording::record_heading(self.fit.dataset());
        let [own, second, third] = [by, second, third].map(wording::heading);
        let headings = ["#", "<Item", "Tier", "Likely", &top, own, &interval, "Strict", second, third, record, "<"];
        Grid::new(&headings, items.iter().copied().map(row)).explained(self.legends(&items, [&top, &interval]))
    }

    /// In finishing orders, where the leader is not the one who came first most often.
    fn most_first_places(&self) -> Option<String> {
        self.fit.dataset().contests().orders().filter(|_| self.settings.by() == RankBy::Score)?;
        let leader = self.items.iter().find(|item| item.rank == Some(1))?;
        let ranked = self.items.iter().filter(|item| item.rank.is_some());
        let winner = ranked.max_by(|x, y| x.record.wins.total_cmp(&y.record.wins))?;
        let share = |item: &Item| item.record.wins / item.record.games();
        if winner.record.wins <= leader.record.wins || share(winner) <= share(leader) {
            return None;
        }
        let [more, fewer] = [winner, leader].map(|item| grouped(item.record.wins));
        Some(format!(
            "{} came first more often than {} ({more} to {fewer}). A score counts every place, so it is no count of \
             votes or of wins.",
            winner.name, leader.name
        ))
    }

    pub(super) fn ranking_blocks(&self) -> Vec<Block> {
        let (by, estimates) = (self.settings.by(), self.fit.estimates());
        let mut heading = format!("Ranking by {}, in {}", wording::ranked(estimates, by), self.settings.scale.unit());
        if let (RankBy::Score, Some(origin)) = (by, wording::zero_point(estimates)) {
            heading += &format!(" {origin}");
        }
        let scored = || self.items.iter().filter(|item| item.score.is_some());
        let with = |status: Status| scored().filter(move |item| item.status == status);
        let listed = scored().filter(|item| !matches!(item.status, Status::Provisional | Status::Idle));
        let mut blocks = vec![Block::Heading(heading), Block::Grid(self.grid(listed))];
        let few = format!("Provisional, with under {}", counted(estimates.spec().min_games as usize, "game"));
        for (status, heading) in
            [(Status::Provisional, few), (Status::Idle, "Idle for too long to have a rank".to_owned())]
        {
            if with(status).next().is_some() {
                blocks.extend([Block::Heading(heading), Block::Grid(self.grid(with(status)))]);
            }
        }
        let mut notes = Vec::new();
        let hidden = self.scored - scored().count();
        if hidden > 0 {
            notes.push(format!("Not shown: {}.", counted(hidden, "more item")));
        }
        notes.extend(wording::unscored(estimates, &Order::new(estimates, by)).map(|line| line + "."));
        if let Some(meaning) = wording::meaning(estimates) {
            let more = " To rank by the result to expect against all the others, pass --field.";
            notes.push(if estimates.spec().is_against_field { meaning } else { meaning + more });
        }
        notes.extend(self.most_first_places());
        notes.extend(wording::low_reliability(self.fit));
        if self.likely.is_some() {
            notes.push("The data cannot say which item of a tier is the best of that tier.".to_owned());
        }
        if self.ranks.is_some() {
            notes.push(wording::LIKELY_AND_STRICT.to_owned());
        }
        if self.items.iter().any(|item| item.unexplained == Some(true)) {
            notes.push("(*) The covariates do not explain this item: its intrinsic score is surely not 0.".to_owned());
        }
        if self.is_estimated() {
            notes.push("(~) The width of this interval is an estimate.".to_owned());
        }
        blocks.extend(notes.into_iter().map(Block::Paragraph));
        blocks
    }
}
