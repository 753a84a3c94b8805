//! The passes that find which rows belong together. Nothing is read where each contest has one row.

use super::members::{Members, Rosters};
use super::plan::Plan;
use super::reader::Reader;
use super::repeated_rows::{Collector, GameLog};
use crate::feedback::{Control, Result};
use crate::input::layout::opponents::Opponents;
use crate::input::layout::rule::Rule;
use crate::input::layout::{Duels, Layout, Sides};
use crate::input::table::Table;
use crate::settings::Repeats;
use std::ops::ControlFlow;

impl Plan {
    /// Whether a contest may have several rows.
    pub fn has_linked_rows(&self) -> bool {
        match &self.layout {
            Layout::Orders(orders) => !orders.has_a_row_an_event(),
            Layout::Duels(duels) => duels.log.is_some(),
            Layout::Matrix(_) => false,
        }
    }

    pub fn rosters(&self) -> Option<&Rosters> {
        if let Some(Members::Rows(rosters)) = &self.members { Some(rosters) } else { None }
    }

    pub fn link_rows(&mut self, table: &Table, control: &Control) -> Result<()> {
        self.link_members(table, control)?;
        self.link_games(table, control)
    }

    fn link_members(&mut self, table: &Table, control: &Control) -> Result<()> {
        let (needed, whole) =
            (self.needed_columns(), [self.layout.columns(&self.header), self.context_columns()].concat());
        let Some(Members::Rows(mut rosters)) = self.members.take_if(|own| matches!(own, Members::Rows(_))) else {
            return Ok(());
        };
        rosters.clear();
        let read = table.each(&needed, control, |row| {
            if self.passes_filters(row) {
                rosters.learn(table, row, &whole)?;
            }
            Ok(ControlFlow::Continue(()))
        });
        self.members = Some(Members::Rows(rosters));
        read
    }

    fn link_games(&mut self, table: &Table, control: &Control) -> Result<()> {
        let Layout::Duels(Duels { log: Some(log), sides, .. }) = &self.layout else { return Ok(()) };
        let needed = self.needed_columns();
        if let (Sides::Own(side), Reader::Duels(duels)) = (sides, &mut self.reader) {
            let score = if let Rule::OwnScore(score) = &duels.rule { Some(score.clone()) } else { None };
            let opponents = duels.opponents.insert(Opponents::new(side.clone(), log.game.clone(), score));
            table.each(&needed, control, |row| {
                opponents.learn(row);
                Ok(ControlFlow::Continue(()))
            })?;
        }
        let (mut collector, mut found) = (Collector::default(), GameLog::default());
        table.each(&needed, control, |row| {
            if let Some(Ok(game)) = self.duels().map(|duels| duels.told(row, &self.header, None))
                && self.passes_filters(row)
                && self.rosters().is_none_or(|rosters| rosters.part(row, &self.header).is_ok())
            {
                collector.add(row.number(), &log.game.read(row), [&game.ids[0], &game.ids[1]], game.played)?;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        if log.repeats == Repeats::Mirrored && !log.game.0.is_empty() && !self.exact_ids {
            found.spellings = collector.join_spellings();
        }
        found.actions = collector.actions(table, log.repeats);
        if let Reader::Duels(duels) = &mut self.reader {
            duels.log = Some(found);
        }
        Ok(())
    }
}
