//! What is declared of a setting, and all that follows from it.

use super::Settings;
use super::value::{Field, ValueKind};
use crate::base::text::{join_list, split_list};

/// The heading that a setting stands under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    /// Only `forecast` and the explorer take it.
    Forecast,
    Covariates,
    Fit,
    Time,
    Rows,
    Columns,
    Orders,
    Form,
    /// Only some commands take it, and each says what it means there.
    Command,
}

/// What follows a setting's name, with the word that stands for it in the help.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    One(&'static str),
    /// One value, and the name may come again.
    Each(&'static str),
    /// Values with commas between them.
    List(&'static str),
}

/// What a flag of the layout says, which no second one may say too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Sides,
    Result,
    Values,
    Repeats,
}

#[derive(Clone, Copy)]
pub(super) enum Effect {
    Field(fn(&mut Settings) -> &mut dyn Field),
    /// Read, and write.
    Computed(fn(&Settings) -> Vec<String>, fn(&mut Settings, &str)),
    /// Together with its like it gives the layout; see `layout_flags`.
    Layout,
}

#[derive(Clone, Copy)]
pub struct Setting {
    pub name: &'static str,
    pub group: Group,
    pub takes: Takes,
    pub help: &'static str,
    pub(super) effect: Effect,
    check: fn(&Settings) -> Result<(), String>,
    pub needs: &'static [&'static Setting],
    roles: &'static [Role],
    /// The library's way to it. `{}` stands for the value, if that does not just follow in brackets.
    pub(super) method: &'static str,
    /// How the explorer reaches it, if not by its row or its name.
    pub keys: &'static str,
    /// The title and the few words of each row that it has on the options page.
    pub rows: &'static [(&'static str, &'static str)],
    /// The values that its row steps through; of a switch, what off and on are called.
    pub steps: &'static [&'static str],
    /// Whether a command's short help lists it.
    pub is_common: bool,
    /// Whether it belongs in the command that reproduces a view.
    pub is_printed: bool,
}

impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Setting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

impl Group {
    pub(super) const fn flag(self, name: &'static str, takes: Takes, help: &'static str) -> Setting {
        let keys = if matches!(self, Self::Columns | Self::Orders) { super::wording::READING } else { "" };
        Setting {
            name,
            group: self,
            takes,
            help,
            effect: Effect::Layout,
            check: |_| Ok(()),
            needs: &[],
            roles: &[],
            method: "",
            keys,
            rows: &[],
            steps: &[],
            is_common: false,
            is_printed: true,
        }
    }
}

/// The declaring.
impl Setting {
    pub(super) const fn sets(self, method: &'static str, field: fn(&mut Settings) -> &mut dyn Field) -> Self {
        Self { effect: Effect::Field(field), method, ..self }
    }

    pub(super) const fn computed(self, read: fn(&Settings) -> Vec<String>, write: fn(&mut Settings, &str)) -> Self {
        Self { effect: Effect::Computed(read, write), ..self }
    }

    pub(super) const fn checked(self, check: fn(&Settings) -> Result<(), String>) -> Self {
        Self { check, ..self }
    }

    pub(super) const fn needs(self, needs: &'static [&'static Setting]) -> Self {
        Self { needs, ..self }
    }

    pub(super) const fn says(self, roles: &'static [Role]) -> Self {
        Self { roles, ..self }
    }

    pub(super) const fn method(self, method: &'static str) -> Self {
        Self { method, ..self }
    }

    pub(super) const fn keys(self, keys: &'static str) -> Self {
        Self { keys, ..self }
    }

    pub(super) const fn rows(self, rows: &'static [(&'static str, &'static str)]) -> Self {
        Self { rows, ..self }
    }

    pub(super) const fn steps(self, steps: &'static [&'static str]) -> Self {
        Self { steps, ..self }
    }

    pub(super) const fn common(self) -> Self {
        Self { is_common: true, ..self }
    }

    pub(super) const fn unprinted(self) -> Self {
        Self { is_printed: false, ..self }
    }
}

impl Setting {
    pub(super) fn excludes(&self, other: &Self) -> bool {
        self != other && self.roles.iter().any(|role| other.roles.contains(role))
    }

    pub fn placeholder(&self) -> &'static str {
        match self.takes {
            Takes::Nothing => "",
            Takes::One(word) | Takes::Each(word) | Takes::List(word) => word,
        }
    }

    /// All its values, where it has only a few.
    pub fn choices(&self) -> &'static [&'static str] {
        match self.effect {
            Effect::Field(field) => field(&mut Settings::default()).words(),
            _ => &[],
        }
    }

    pub fn kind(&self) -> ValueKind {
        match self.effect {
            Effect::Field(field) => field(&mut Settings::default()).kind(),
            _ => ValueKind::Text,
        }
    }

    /// What would follow its name, for each time that it is given.
    pub fn values(&self, settings: &Settings) -> Vec<String> {
        let texts = match self.effect {
            Effect::Field(field) => field(&mut settings.clone()).texts(),
            Effect::Computed(read, _) => read(settings),
            Effect::Layout => settings.input.columns.layout_values(self),
        };
        match self.takes {
            Takes::List(_) if !texts.is_empty() => vec![join_list(&texts)],
            _ => texts,
        }
    }

    pub fn default_values(&self) -> Vec<String> {
        self.values(&Settings::default())
    }

    /// With no values it takes its default.
    pub fn set(&self, settings: &mut Settings, values: &[String]) -> Result<(), String> {
        let texts = match self.takes {
            _ if values.is_empty() => self.default_values(),
            Takes::List(_) => values.iter().flat_map(|list| split_list(list)).collect(),
            _ => values.to_vec(),
        };
        match self.effect {
            Effect::Field(field) => field(settings).set(&texts)?,
            Effect::Computed(_, write) => write(settings, &texts.concat()),
            Effect::Layout => {}
        }
        if values.is_empty() { Ok(()) } else { (self.check)(settings) }
    }

    /// Its help, with any default.
    pub fn full_help(&self) -> String {
        match self.default_values().pop() {
            Some(default) => format!("{} [default: {default}]", self.help),
            None => self.help.to_owned(),
        }
    }

    /// The words of a command that give it these values.
    pub fn arguments(&self, values: &[String]) -> Vec<String> {
        let (name, mut words) = (format!("--{}", self.name), Vec::new());
        for value in values {
            match self.takes {
                Takes::Nothing => words.push(name.clone()),
                // Apart, a value that starts with a dash would be taken for a flag.
                _ if value.starts_with('-') && value != "-" => words.push(format!("{name}={value}")),
                _ => words.extend([name.clone(), value.clone()]),
            }
        }
        words
    }
}
