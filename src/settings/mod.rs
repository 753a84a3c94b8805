//! All that a user can set, as plain values, and the one list that names each setting.
//!
//! The flags, the palette, the options page, the printed command and the words of remedies all come from [`flags`].

mod alternatives;
mod bootstrap;
mod columns;
mod files;
mod fixtures;
pub mod flags;
mod frame;
mod input;
mod keywords;
mod layout_flags;
mod remedy;
mod setting;
mod spec;
mod transform;
mod value;
mod wording;

pub use alternatives::*;
pub use bootstrap::{Bootstrap, Level};
pub use columns::{Columns, OrderColumns, Outcome, Repeats, SideColumns};
pub use files::{Dialect, FileRole, Origin};
pub use fixtures::Fixtures;
pub use frame::{Frame, FrameColumn, Span};
pub use input::Input;
pub use keywords::{keyword, python_text};
pub use remedy::{Advice, Remedy, Step};
pub use setting::{Group, Setting, Takes};
pub use spec::Spec;
pub use transform::{Matchup, Transform};
pub use value::ValueKind;
pub use wording::{Audience, advised};

/// Settings as a front takes them: each with its values, of which a switch has none.
pub type Given = [(&'static Setting, Vec<String>)];

/// Everything that decides the numbers in a view.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub input: Input,
    pub spec: Spec,
    /// With the level and the part of the score that is ranked. No draws means no rank intervals.
    pub bootstrap: Bootstrap,
    pub scale: Scale,
    pub threshold: Threshold,
    pub k: usize,
    pub fixtures: Fixtures,
    /// How many terms were tried before these were chosen.
    pub tried: Option<usize>,
    /// The columns that name judges, and that divide the rows into groups.
    pub judge: Option<String>,
    pub groups: Option<String>,
    pub leaves_out_flagged: bool,
    /// Whether the settings are still to be tuned to the data.
    pub is_auto: bool,
    /// Those that were given their default value, which tuning must leave as well.
    pub kept: Vec<&'static Setting>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            input: Input::new(Vec::new()),
            spec: Spec::default(),
            bootstrap: Bootstrap::default(),
            scale: Scale::Logit,
            threshold: Threshold::None,
            k: 10,
            fixtures: Fixtures::default(),
            tried: None,
            judge: None,
            groups: None,
            leaves_out_flagged: false,
            is_auto: false,
            kept: Vec::new(),
        }
    }
}

impl Settings {
    /// Those for these files, with what is given. It comes in the order of [`flags::ALL`].
    pub fn given(input: Input, given: &Given) -> Result<Self, String> {
        let mut settings = Self { input, ..Self::default() };
        let is_given = |wanted: &Setting| given.iter().any(|(setting, _)| *setting == wanted);
        for (setting, values) in given {
            if let Some(lacking) = setting.needs.iter().find(|needed| !is_given(needed)) {
                let mut cause = format!("--{} needs --{}", setting.name, lacking.name);
                if **setting == flags::WINNER {
                    cause += "; if one column says which of two sides won, name it with --outcome";
                }
                return Err(cause);
            }
            if let Some((rival, _)) = given.iter().find(|(other, _)| setting.excludes(other)) {
                return Err(format!("--{} cannot be used with --{}; give one of them", setting.name, rival.name));
            }
            setting.set(&mut settings, values).map_err(|cause| format!("--{}: {cause}", setting.name))?;
        }
        let is_default = |setting: &&Setting| setting.values(&settings) == setting.default_values();
        settings.kept = given.iter().map(|(setting, _)| *setting).filter(is_default).collect();
        settings.spec.is_anytime |= settings.input.is_growing;
        settings.input.columns.take_layout(given)?;
        Ok(settings)
    }

    /// Every file that is read.
    pub fn origins(&self) -> Vec<Origin> {
        self.input.origins.iter().chain(&self.input.items).chain(&self.fixtures.origin).cloned().collect()
    }

    pub fn level(&self) -> Level {
        self.bootstrap.level
    }

    pub fn by(&self) -> RankBy {
        self.bootstrap.by
    }
}
