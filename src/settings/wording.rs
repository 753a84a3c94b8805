//! The one place that words remedies: as flags, keys, methods or keywords.

use super::keywords::{in_keywords, keyword, python_text};
use super::remedy::Change;
use super::setting::Effect;
use super::{Advice, Columns, Group, Remedy, Setting, Settings, SideColumns, Step, Takes, Transform, flags};
use crate::base::text::shell_words;
use std::fmt;

/// Who reads a message, which decides how a remedy is put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    CommandLine,
    Explorer,
    /// The explorer, where a key applies the remedy.
    Offer,
    Library,
    Python,
}

impl Audience {
    /// A sentence that may name flags.
    pub fn reworded(self, sentence: &str) -> String {
        if self == Self::Python { in_keywords(sentence) } else { sentence.to_owned() }
    }
}

pub const READING: &str = "press i";

/// One change in each interface.
struct Words {
    flags: String,
    method: String,
    keys: String,
    keywords: String,
}

fn words(flags: impl Into<String>, method: impl Into<String>, keys: impl Into<String>) -> Words {
    let flags = flags.into();
    Words { keywords: in_keywords(&flags), flags, method: method.into(), keys: keys.into() }
}

impl Words {
    fn in_python(self, keywords: impl Into<String>) -> Self {
        Self { keywords: keywords.into(), ..self }
    }
}

impl Setting {
    fn keys_for(&self, value: &str) -> String {
        match self.rows.first() {
            _ if !self.keys.is_empty() => self.keys.to_owned(),
            Some((title, _)) => format!("press o and set {title}"),
            None => format!("type :{} {value}", self.name).trim_end().to_owned(),
        }
    }

    /// The call that gives it the value that it has in `all`.
    fn call(&self, all: &mut Settings) -> String {
        let argument = if let Effect::Field(field) = self.effect { field(all).argument() } else { String::new() };
        match self.method.contains('(') {
            true => self.method.replace("{}", &argument),
            false => format!("{}({argument})", self.method),
        }
    }

    fn open_words(&self) -> Words {
        let value = |word: fn(&str) -> String| match self.choices() {
            [others @ .., last] => {
                format!("{} or {}", Vec::from_iter(others.iter().map(|own| word(own))).join(", "), word(last))
            }
            [] => self.placeholder().to_owned(),
        };
        let method = self.method.split('(').next().unwrap_or("");
        let given = if self.takes == Takes::Nothing { "True".to_owned() } else { value(python_text) };
        words(format!("--{} {}", self.name, value(str::to_owned)), method, self.keys_for(""))
            .in_python(format!("{}={given}", keyword(self.name)))
    }

    fn words(&self, values: &[String]) -> Words {
        let call = |value: &String| {
            let mut all = Settings::default();
            self.set(&mut all, std::slice::from_ref(value)).map_or(self.method.to_owned(), |()| self.call(&mut all))
        };
        let calls = Vec::from_iter(values.iter().map(call));
        words(shell_words(&self.arguments(values)), calls.join(" and "), self.keys_for(&values.concat()))
            .in_python(self.keyword_with(values).unwrap_or_default())
    }
}

impl Step {
    fn words(self) -> Words {
        match self {
            Self::Layout => words(
                "--winner and --loser, or --a and --b with --outcome or --score-a/--score-b; for races and ballots, \
                 --event, --entrant and --place, or --ranks, --places or --options (--help has more)",
                "Input::sides and Input::outcome, or Input::orders",
                READING,
            )
            .in_python(
                "winner= and loser=, or a= and b= with outcome= or score_a= and score_b=; for races and ballots, \
                 event=, entrant= and place=, or ranks=, places= or options= (help(carerank.fit) has more)",
            ),
            Self::Predict => {
                words("it to `carerank predict`", "Fit::predict", "press w").in_python("it to carerank.predict")
            }
            Self::Forecast => words("the file to `carerank forecast`", "Fixtures::forecast", "press F")
                .in_python("the data to carerank.forecast"),
            Self::Reload => words("it again", "Input::load again", "press R"),
            Self::TestedItem => words("--item ID to top-k", "Bootstrap::item", "press enter on one")
                .in_python("item=ID to carerank.top_k"),
        }
    }
}

impl Columns {
    fn words(&self) -> Words {
        let (mut all, mut arguments, mut calls) = (Settings::default(), Vec::new(), Vec::new());
        let mut keywords = Vec::new();
        all.input.columns = self.clone();
        calls.extend(self.sides.iter().map(|sides| match sides {
            SideColumns::Two([a, b]) => format!("sides({a:?}, {b:?})"),
            SideColumns::OneCell(column) => format!("sides_in({column:?})"),
            SideColumns::Own(column) => format!("side({column:?})"),
            SideColumns::Matrix => "matrix()".to_owned(),
            SideColumns::Teams([a, b]) => format!("teams(&{a:?}, &{b:?})"),
            SideColumns::Orders(orders) => format!("orders(OrderColumns::{orders:?})"),
        }));
        calls.extend(self.outcome.iter().map(|outcome| format!("outcome(Outcome::{outcome:?})")));
        calls.extend(self.repeats.iter().map(|repeats| format!("repeats(Repeats::{repeats:?})")));
        for setting in flags::ALL.iter().filter(|setting| matches!(setting.group, Group::Columns | Group::Orders)) {
            let values = setting.values(&all);
            arguments.extend(setting.arguments(&values));
            keywords.extend(setting.keyword_with(&values));
            if let (true, [a, b, ties @ ..]) = (**setting == flags::OUTCOME_VALUES, &self.outcome_values[..]) {
                calls.push(format!("outcome_values({a:?}, {b:?}, &{ties:?})"));
            } else if matches!(setting.effect, Effect::Field(_)) && !values.is_empty() {
                calls.push(setting.call(&mut all).replace("Input::", ""));
            }
        }
        words(shell_words(&arguments), format!("Input::{}", calls.join(".")), READING).in_python(keywords.join(", "))
    }
}

impl Remedy {
    fn words(&self) -> Words {
        match &self.0 {
            Change::Set(setting, values) => setting.words(values),
            Change::Open(setting) => setting.open_words(),
            Change::Layout(columns) => columns.words(),
            Change::Term(column, transform) => {
                let term = transform.name(column);
                let keys = match transform {
                    Transform::Log1p => "press L for log1p",
                    _ => "press space to take it as it is",
                };
                words(format!("{term} instead"), format!("it with {term:?} instead"), keys)
            }
            Change::Step(step) => step.words(),
        }
    }

    pub(crate) fn flags(&self) -> String {
        self.words().flags
    }

    /// What to add to a command, or to a call in Python.
    pub(crate) fn arguments(&self, audience: Audience) -> String {
        if audience == Audience::Python { self.words().keywords } else { self.flags() }
    }

    /// What to do, as a command.
    fn instruction(&self, audience: Audience) -> String {
        let Words { flags, method, keys, keywords } = self.words();
        match audience {
            Audience::CommandLine => format!("pass {flags}"),
            Audience::Explorer => keys,
            Audience::Offer => format!("enter applies {flags}"),
            Audience::Library => format!("call {method}"),
            Audience::Python => format!("pass {keywords}"),
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words().method)
    }
}

/// The text, then each piece of advice.
pub fn advised(text: &str, advice: &[Advice], audience: Audience) -> String {
    let mut sentence = audience.reworded(text);
    for Advice { lead, remedy } in advice {
        let instruction = format!("{lead} {}", remedy.instruction(audience));
        sentence = format!("{sentence}; {}", instruction.trim_start());
    }
    sentence
}
