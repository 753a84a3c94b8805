//! The shell command that reproduces a view.

use super::{Scale, Settings};
use crate::choice::{DateOrder, Decimal, StandardErrors, Ties};
use crate::demo::SEASONS;
use crate::inference::Bootstrap;
use crate::input::table::delimiter_name;
use crate::input::{Input, Origin};
use crate::model::{RankBy, Spec};
use crate::text::{join_list, shell_word};

/// The FILE that stands for the bundled league.
pub const DEMO: &str = "@demo";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Explore,
    Fit,
    TopK,
}

struct Words(Vec<String>);

impl Words {
    fn flag(&mut self, name: &str, is_set: bool) {
        if is_set {
            self.0.push(format!("--{name}"));
        }
    }

    fn value(&mut self, name: &str, value: Option<impl ToString>) {
        match value.map(|value| value.to_string()) {
            // Apart, a value that starts with a dash would be taken for a flag.
            Some(value) if value.starts_with('-') && value != "-" => self.0.push(format!("--{name}={value}")),
            Some(value) => self.0.extend([format!("--{name}"), value]),
            None => {}
        }
    }

    fn changed<T: PartialEq + ToString>(&mut self, name: &str, value: T, default: T) {
        if value != default {
            self.value(name, Some(value));
        }
    }

    fn list(&mut self, name: &str, values: &[String]) {
        if !values.is_empty() {
            self.value(name, Some(join_list(values)));
        }
    }

    fn layout(&mut self, input: &Input) {
        for (name, value) in input.columns.flags() {
            self.flag(name, value.is_none());
            self.value(name, value);
        }
    }

    fn form(&mut self, input: &Input) {
        let dialect = &input.dialect;
        self.value("delimiter", dialect.delimiter.map(delimiter_name));
        self.value("encoding", dialect.encoding.as_ref());
        self.value("decimal", dialect.decimal.map(Decimal::name));
        self.value("date-order", input.date_order.map(DateOrder::name));
        self.value("header-line", dialect.header_line);
        self.value("sheet", dialect.sheet.as_ref());
        self.flag("skip-bad-rows", input.skip_bad_rows);
        self.flag("exact-ids", input.exact_ids);
    }
}

pub fn path(origin: &Origin) -> Option<String> {
    let Origin::Path(path) = origin else { return None };
    let text = path.to_string_lossy();
    Some(if text.starts_with('-') && !origin.is_stdin() { format!("./{text}") } else { text.into_owned() })
}

/// The arguments after the program's name.
pub fn arguments(settings: &Settings, command: Command) -> Vec<String> {
    let Settings { input, spec, bootstrap, .. } = settings;
    let mut words = Words(Vec::new());
    words.0.extend(match command {
        Command::Explore => None,
        Command::Fit => Some("fit".to_owned()),
        Command::TopK => Some("top-k".to_owned()),
    });
    let [seasons, its_name] = SEASONS;
    for origin in &input.origins {
        let is_seasons = matches!(origin, Origin::Memory { name, .. } if name == its_name);
        words.0.push(path(origin).unwrap_or_else(|| if is_seasons { seasons } else { DEMO }.to_owned()));
    }
    words.layout(input);
    words.form(input);
    words.value("items", input.items.as_ref().and_then(path));
    words.value("items-sheet", input.items_sheet.as_ref());
    words.value("items-header-line", input.items_header_line);
    words.value("id", input.id.as_ref());
    words.value("label", input.label.as_ref());
    for rule in input.filters.iter() {
        words.value("where", Some(rule));
    }
    words.value("weight", input.weight.as_ref());
    words.value("reweight", input.reweight.as_ref());
    words.changed("ties", input.ties.name(), Ties::default().name());
    words.list("margins", &Vec::from_iter(input.margins.iter().map(f64::to_string)));
    words.flag("whole-teams", input.whole_teams);
    words.value("time", input.time.as_ref());
    words.value("as-of", input.as_of.as_ref());
    words.value("drift", spec.drift);
    words.list("covariates", &spec.covariates);
    words.list("contest", &input.contest);
    if input.advantage {
        words.flag("advantage", true);
        words.value("neutral", input.neutral.as_ref());
    }
    words.value("model", spec.model.map(|model| model.name()));
    words.changed("se", spec.errors.name(), StandardErrors::default().name());
    for column in &input.clusters {
        words.value("cluster", Some(column));
    }
    words.changed("min-games", spec.min_games, 0);
    if let Some((item, score)) = &spec.anchor {
        let shown = (settings.scale.plain(RankBy::Score).at(*score) * 1e9).round() / 1e9;
        words.value("anchor", Some(format!("{item}={shown}")));
    }
    words.changed("dense-limit", spec.dense_limit, Spec::default().dense_limit);
    let usual = Bootstrap::default();
    words.changed("level", bootstrap.level.get(), usual.level.get());
    words.changed("bootstrap", bootstrap.draws, usual.draws);
    words.changed("seed", bootstrap.seed, usual.seed);
    words.changed("rank-by", bootstrap.by.name(), usual.by.name());
    words.flag("simultaneous", bootstrap.simultaneous);
    words.changed("scale", settings.scale.name(), Scale::Logit.name());
    if command != Command::Fit {
        words.value("k", Some(settings.k));
    }
    words.0
}

/// The command, quoted for a POSIX shell.
pub fn line(settings: &Settings, command: Command) -> String {
    arguments(settings, command).iter().fold("carerank".to_owned(), |line, word| line + " " + &shell_word(word))
}
