//! For whom does the ranking hold? A fit for each group of rows, and tests of whether they differ.

mod levels;
mod tests_of_difference;

use crate::data::ItemIndex;
use crate::feedback::{Control, ErrorKind, GroupNote, Notice, Result};
use crate::inference::{Estimate, Order};
use crate::input::Files;
use crate::model::Fit;
use crate::settings::{Input, Level, Model, RankBy, Spec};
use tests_of_difference::{Aligned, heterogeneity};

/// One thing's estimates in each group, and the test that they are equal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Across {
    /// An item's id, or a coefficient's name.
    pub id: String,
    /// As it is shown.
    pub name: String,
    /// By group; None where it has none.
    pub estimates: Vec<Option<Estimate>>,
    /// An item's rank in each group.
    pub ranks: Vec<Option<usize>>,
    /// None unless two groups have it. For an item it is Holm's, which allows for the number of items.
    pub p: Option<f64>,
}

/// The ranking in each group of rows, on one zero point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Groups {
    /// Each group's value of the column, or range of values.
    pub names: Vec<String>,
    /// How many comparisons each has.
    pub comparisons: Vec<f64>,
    /// Against all groups having the same scores.
    pub p: Option<f64>,
    /// In the order of the whole ranking.
    pub items: Vec<Across>,
    /// Of the item and contest covariates.
    pub coefficients: Vec<Across>,
    /// What was left out.
    pub notices: Vec<Notice>,
    /// The filters that select each.
    pub(crate) rules: Vec<Vec<String>>,
}

impl Groups {
    /// Reads the files, and fits each group of a column. One of many numbers is cut into thirds.
    pub fn new(input: &Input, spec: &Spec, column: &str, level: Level) -> Result<Self> {
        let control = Control::default();
        let files = Files::open(input, &control)?;
        let whole = Fit::watched(&files.load(input, &control)?, spec, &control)?;
        Self::watched(&files, input, &whole, column, level, &control)
    }

    pub(crate) fn watched(
        files: &Files,
        input: &Input,
        whole: &Fit,
        column: &str,
        level: Level,
        control: &Control,
    ) -> Result<Self> {
        let spec = whole.estimates().spec().unanchored();
        // Groups of different sizes shrink differently, so the tests take `care` wherever it can be had.
        let unshrunk = |fit: &Fit| match fit.model() {
            Model::Care => None,
            _ => Fit::watched(fit.dataset(), &spec.clone().model(Model::Care), &control.quiet()).ok(),
        };
        let (levels, reference) = (levels::find(files, input, column, control)?, unshrunk(whole));
        let (names, comparisons, items, coefficients, notices, rules) = Default::default();
        let mut groups = Self { names, comparisons, p: None, items, coefficients, notices, rules };
        let (mut fits, mut shown, mut tested, count) = (Vec::new(), Vec::new(), Vec::new(), levels.len());
        for (done, (name, rules)) in levels.into_iter().enumerate() {
            control.begin("fitting the groups")?;
            control.advance(done, count)?;
            let (own, quiet) =
                (Input { filters: [&input.filters[..], &rules].concat(), ..input.clone() }, control.quiet());
            let read = if spec.covariates.is_empty() {
                files.read_once(&own, &quiet).map(|read| read.0)
            } else {
                files.load(&own, &quiet)
            };
            let fit = match read.and_then(|dataset| Fit::watched(&dataset, &spec, &quiet)) {
                Err(error) if error.kind() != ErrorKind::Cancelled => {
                    groups.notices.push(Notice::new(GroupNote::Unfitted { name, cause: error.cause().to_owned() }));
                    continue;
                }
                fit => fit?,
            };
            shown.push(Aligned::new(&fit, whole, level, &quiet)?);
            tested.push(Aligned::new(
                unshrunk(&fit).as_ref().unwrap_or(&fit),
                reference.as_ref().unwrap_or(whole),
                level,
                &quiet,
            )?);
            groups.names.push(name);
            groups.comparisons.push(fit.dataset().comparisons());
            groups.rules.push(rules);
            fits.push(fit.coefficients(level));
        }
        groups.add_items(whole, &shown, &tested, level);
        for coefficient in whole.coefficients(level) {
            let own =
                fits.iter().map(|all| all.iter().find(|own| own.name == coefficient.name).map(|own| own.estimate));
            let estimates: Vec<Option<Estimate>> = own.collect();
            let p = heterogeneity(estimates.iter().flatten().copied(), level).map(|test| test.p);
            groups.coefficients.push(Across {
                id: coefficient.name.clone(),
                name: coefficient.name,
                estimates,
                ranks: Vec::new(),
                p,
            });
        }
        Ok(groups)
    }

    fn add_items(&mut self, whole: &Fit, shown: &[Aligned], tested: &[Aligned], level: Level) {
        let (dataset, order) = (whole.dataset(), Order::new(whole.estimates(), RankBy::Score));
        let items: Vec<ItemIndex> =
            order.iter().filter(|item| shown.iter().any(|own| own.scores[*item].is_some())).collect();
        let test = |item: &ItemIndex| heterogeneity(tested.iter().filter_map(|own| own.deflated(*item)), level);
        let tests: Vec<_> = items.iter().map(test).collect();
        self.p = tests_of_difference::overall(tests.iter().flatten(), tested);
        for (item, p) in items.iter().zip(tests_of_difference::holm(&tests)) {
            let (id, name) = (dataset.id(*item).to_owned(), dataset.label(*item).to_owned());
            let (estimates, ranks) = shown.iter().map(|own| (own.scores[*item], own.ranks[*item])).unzip();
            self.items.push(Across { id, name, estimates, ranks, p });
        }
    }
}
