//! The part of `fit`'s report that is about terms: coefficients, joint tests, curves, edges and settings.

use super::FitReport;
use super::document::{Block, Field, Grid, Legend, Role, Value};
use super::numbers::{p_value, plain, signed, significant};
use super::trend::{self, Trend};
use super::wording;
use crate::base::text::counted;
use crate::data::pools::Pool;
use crate::inference::terms::coefficients::Subject;
use crate::inference::terms::effect::{Against, Effect};
use crate::inference::{Coefficient, CoefficientKind, Edge, JointTest, Spread, adjusted_p};
use crate::model::Fit;
use crate::settings::Level;

/// So many edges, or gaps of settings, are put in words.
const CLEAREST: usize = 5;

/// A pool's edges by the level in the row against that in the column.
pub fn edge_matrix(pool: &Pool, edges: &[Edge]) -> Vec<Vec<Option<crate::inference::Estimate>>> {
    let (levels, place) = (pool.levels().len(), |name: &String| pool.levels().iter().position(|own| own == name));
    let mut matrix = vec![vec![None; levels]; levels];
    for edge in edges.iter().filter(|edge| edge.name == pool.name) {
        if let (Some(row), Some(column)) = (place(&edge.level), place(&edge.against)) {
            (matrix[row][column], matrix[column][row]) = (Some(edge.lead), Some(edge.lead.negated()));
        }
    }
    matrix
}

/// The edges that are sure even among so many, the clearest first.
pub fn edges_in_words(fit: &Fit, pool: &Pool, edges: &[Edge], level: Level) -> String {
    let is_sure = |edge: &&Edge| edge.name == pool.name && adjusted_p(edge.lead.p, pool.len()) <= level.alpha();
    let words = |edge: &Edge| {
        let [win, _, tie] = fit.estimates().chances(edge.lead.value);
        format!("{} over {} ({})", edge.level, edge.against, super::numbers::chance(win + tie / 2.0))
    };
    let (sure, all) = (Vec::from_iter(edges.iter().filter(is_sure).map(words)), counted(pool.len(), "edge"));
    if sure.is_empty() {
        return format!("None of the {all} is sure by itself.");
    }
    let (count, clearest) = (sure.len(), sure[..sure.len().min(CLEAREST)].join(", "));
    format!("Sure: {count} of the {all}. The clearest, with the result to expect between equal scores: {clearest}.")
}

fn coefficient_legends(interval: &str) -> Vec<Legend> {
    vec![
        Role::Main.of("Estimate", "The change in score for one more unit of the term."),
        Role::Minor.of("SE", "The standard error of the estimate."),
        Role::Minor.of(interval, ""),
        Role::Main.of("p", "A small value shows that the term matters."),
        Role::Main.of("p these items", "A small value shows that these items' scores line up with the term."),
        Role::Main.of("p new items", "A small value shows that the effect would hold for other items like these."),
    ]
}

impl FitReport<'_> {
    /// The effect of each column whose terms are no straight line.
    fn curves(&self) -> impl Iterator<Item = Effect> {
        let plots = self.fit.plots().into_iter().filter(|(_, plot)| matches!(plot, Against::Column(_)));
        plots.map(|(_, plot)| self.fit.effect(plot, self.settings.level()))
    }

    pub(super) fn curve_figures(&self) -> Vec<String> {
        let (mut figures, level) = (Vec::new(), self.settings.level());
        for effect in self.curves() {
            let points = Vec::from_iter(effect.points.iter().map(|point| (point.x, point.score)));
            let title = format!("Score in log-odds against {}, with {} intervals", effect.name, level.percent());
            let round_values = |[first, last]: [f64; 2]| super::figure::ticks(first, last);
            figures.push(trend::figure(&title, &[Trend { name: String::new(), points }], round_values));
        }
        figures
    }

    fn adjusted(&self, p: Option<f64>) -> Option<f64> {
        Some(adjusted_p(p?, self.settings.tried?))
    }

    fn coefficient_sheet(&self) -> Value {
        let kind = |row: &Coefficient| if row.kind == CoefficientKind::Item { "item" } else { "contest" };
        Value::sheet(
            &self.fit.coefficients(self.settings.level()),
            &[
                ("name", &|row| row.name.as_str().into()),
                ("kind", &|row| kind(row).into()),
                ("estimate", &|row| row.estimate.value.into()),
                ("se", &|row| row.estimate.se.into()),
                ("z", &|row| (row.estimate.value / row.estimate.se).into()),
                ("p", &|row| row.estimate.p.into()),
                ("lower", &|row| row.estimate.lower.into()),
                ("upper", &|row| row.estimate.upper.into()),
                ("se_new", &|row| row.new_items.map(|new| new.se).into()),
                ("p_new", &|row| row.new_items.map(|new| new.p).into()),
                ("unit", &|_| "log-odds per unit".into()),
                ("p_adjusted", &|row| self.adjusted(Some(row.estimate.p)).into()),
                ("p_new_adjusted", &|row| self.adjusted(row.new_items.map(|new| new.p)).into()),
            ],
        )
    }

    fn joint_sheet(&self) -> Value {
        Value::sheet(
            &self.fit.joint_tests(),
            &[
                ("name", &|row| row.name.as_str().into()),
                ("base", &|row| row.base.as_str().into()),
                ("statistic", &|row| row.test.statistic.into()),
                ("df", &|row| row.test.df.into()),
                ("p", &|row| row.test.p.into()),
                ("p_new", &|row| row.p_new.into()),
                ("p_adjusted", &|row| self.adjusted(Some(row.test.p)).into()),
                ("p_new_adjusted", &|row| self.adjusted(Some(row.p_new)).into()),
            ],
        )
    }

    fn curve_sheet(&self) -> Value {
        let mut rows = Vec::new();
        for effect in self.curves() {
            rows.extend(effect.points.iter().map(|point| (effect.name.clone(), *point)));
        }
        Value::sheet(
            &rows,
            &[
                ("column", &|(name, _)| name.as_str().into()),
                ("x", &|(_, point)| point.x.into()),
                ("score", &|(_, point)| point.score.value.into()),
                ("lower", &|(_, point)| point.score.lower.into()),
                ("upper", &|(_, point)| point.score.upper.into()),
            ],
        )
    }

    fn pool_sheets(&self) -> [Field; 3] {
        let spreads = Value::sheet(
            &self.pools.spreads,
            &[
                ("name", &|row| row.name.as_str().into()),
                ("spread", &|row| row.spread.into()),
                ("p", &|row| row.p.into()),
                ("p_adjusted", &|row| self.adjusted(Some(row.p)).into()),
            ],
        );
        let edges = Value::sheet(
            &self.pools.edges,
            &[
                ("name", &|row| row.name.as_str().into()),
                ("level", &|row| row.level.as_str().into()),
                ("against", &|row| row.against.as_str().into()),
                ("estimate", &|row| row.lead.value.into()),
                ("se", &|row| row.lead.se.into()),
                ("lower", &|row| row.lead.lower.into()),
                ("upper", &|row| row.lead.upper.into()),
                ("p", &|row| row.lead.p.into()),
                ("games", &|row| Value::Count(row.games)),
            ],
        );
        let settings = Value::sheet(
            &self.pools.settings,
            &[
                ("setting", &|row| row.setting.as_str().into()),
                ("id", &|row| row.id.as_str().into()),
                ("name", &|row| self.fit.dataset().label(row.item).into()),
                ("score", &|row| row.score.into()),
                ("gap", &|row| row.gap.value.into()),
                ("gap_se", &|row| row.gap.se.into()),
                ("gap_lower", &|row| row.gap.lower.into()),
                ("gap_upper", &|row| row.gap.upper.into()),
                ("games", &|row| Value::Count(row.games)),
                ("se_estimated", &|_| self.pools.has_estimated_errors.into()),
            ],
        );
        [("spreads", spreads), ("edges", edges), ("settings", settings)]
    }

    pub(super) fn term_sheets(&self) -> Vec<Field> {
        let own = [("coefficients", self.coefficient_sheet()), ("joint_tests", self.joint_sheet())];
        own.into_iter().chain([("curves", self.curve_sheet())]).chain(self.pool_sheets()).collect()
    }

    /// With the adjusted one, where terms were tried.
    fn p_text(&self, p: f64) -> String {
        match self.adjusted(Some(p)) {
            Some(adjusted) => format!("{} ({})", p_value(p), p_value(adjusted)),
            None => p_value(p),
        }
    }

    fn coefficient_blocks(&self, coefficients: &[Coefficient]) -> Vec<Block> {
        let row = |row: &Coefficient| {
            let estimate = row.estimate;
            let interval = format!("{} to {}", significant(estimate.lower, 3), significant(estimate.upper, 3));
            vec![
                row.name.clone(),
                significant(estimate.value, 4),
                plain(estimate.se, 4),
                interval,
                self.p_text(estimate.p),
                row.new_items.map(|new| self.p_text(new.p)).unwrap_or_default(),
            ]
        };
        let joint = |row: JointTest| {
            Block::Paragraph(format!(
                "{} as a whole ({}against {}): p {} for these items, {} for new items.",
                row.name,
                if row.subject == Subject::Levels { "levels " } else { "" },
                row.base,
                self.p_text(row.test.p),
                self.p_text(row.p_new)
            ))
        };
        let interval = format!("{} interval", self.settings.level().percent());
        let has_items = coefficients.iter().any(|row| row.kind == CoefficientKind::Item);
        let grid = Grid::new(
            &["<Term", "Estimate", "SE", &interval, if has_items { "p these items" } else { "p" }, "p new items"],
            coefficients.iter().map(row),
        )
        .explained(coefficient_legends(&interval));
        let mut blocks = vec![Block::Heading("Coefficients, in log-odds per unit".to_owned()), Block::Grid(grid)];
        blocks.extend(self.fit.joint_tests().into_iter().map(joint));
        blocks.extend(self.adequacy.map(|test| Block::Paragraph(wording::adequacy(test, self.settings.level()))));
        blocks
    }

    fn pool_blocks(&self, pool: &Pool, Spread { name, spread, p }: &Spread) -> Vec<Block> {
        let (level, p) = (self.settings.level(), self.p_text(*p));
        if pool.levels().is_empty() {
            let text =
                format!("An item's score in a setting is typically {spread:.2} log-odds from its usual one, p {p}.");
            let mut clearest = Vec::from_iter(self.pools.settings.iter().filter(|row| row.gap.p <= level.alpha()));
            clearest.sort_by(|x, y| x.gap.p.total_cmp(&y.gap.p));
            let words = |row: &&crate::inference::SettingScore| {
                format!("{} {} ({})", self.fit.dataset().label(row.item), signed(row.gap.value, 2), row.setting)
            };
            let clearest = Vec::from_iter(clearest.iter().take(CLEAREST).map(words)).join(", ");
            let text = if clearest.is_empty() { text } else { format!("{text} The clearest gaps: {clearest}.") };
            return vec![Block::Heading(format!("Scores {name}")), Block::Paragraph(text)];
        }
        let edges = edges_in_words(self.fit, pool, &self.pools.edges, level);
        let text = format!("A typical edge is {spread:.2} log-odds, p {p}. {edges}");
        let mut rows = Vec::new();
        for (number, (name, row)) in pool.levels().iter().zip(edge_matrix(pool, &self.pools.edges)).enumerate() {
            let cells = row.iter().map(|edge| edge.map_or(" ".to_owned(), |edge| wording::heat(edge).to_owned()));
            rows.push(Vec::from_iter([format!("{:>2} {name}", number + 1)].into_iter().chain(cells)));
        }
        let numbers = Vec::from_iter((1..=rows.len()).map(|number| number.to_string()));
        let headings = Vec::from_iter(["<"].into_iter().chain(numbers.iter().map(String::as_str)));
        let (map, key) = (Block::Grid(Grid::new(&headings, rows)), Block::Paragraph(wording::HEAT_KEY.to_owned()));
        vec![Block::Heading(format!("Edges of {name}")), Block::Paragraph(text), map, key]
    }

    pub(super) fn term_blocks(&self) -> Vec<Block> {
        let coefficients = self.fit.coefficients(self.settings.level());
        let mut blocks = if coefficients.is_empty() { Vec::new() } else { self.coefficient_blocks(&coefficients) };
        for (pool, spread) in self.fit.design().contests().pools().zip(&self.pools.spreads) {
            blocks.extend(self.pool_blocks(pool, spread));
        }
        if let Some(tried) = self.settings.tried.filter(|_| !blocks.is_empty()) {
            let text = format!("A p-value in brackets allows for the {} tried.", counted(tried, "term"));
            blocks.push(Block::Paragraph(text));
        }
        blocks
    }
}
