//! Item covariates as users write them: `a + b`, `a:b`, `a*b` and `.`, as in R.

use super::term::Term;
use super::{Covariate, Dataset, Kind};
use crate::base::limits;
use crate::base::text::quoted;
use crate::feedback::{Error, Result};
use crate::settings::{Transform, flags};

const OPERATORS: [char; 4] = ['+', '*', ':', '~'];
/// The functions by which R and its packages ask for a curve.
const CURVES: [&str; 6] = ["poly", "s", "ns", "bs", "te", "rcs"];

/// One term, or several multiplied together.
#[derive(Clone, Debug)]
pub struct Product(pub Vec<Term>);

impl PartialEq for Product {
    fn eq(&self, other: &Self) -> bool {
        let count = |product: &Self, wanted: &Term| product.0.iter().filter(|term| *term == wanted).count();
        self.0.len() == other.0.len() && self.0.iter().all(|term| count(self, term) == count(other, term))
    }
}

impl Product {
    /// As the outputs write it, which can be read back.
    pub fn name(&self, dataset: &Dataset) -> String {
        let mut names = Vec::new();
        for term in &self.0 {
            let column = dataset.covariates[term.column].name();
            let needs_quotes = self.0.len() > 1 && (column.contains(OPERATORS) || column.contains(" - "));
            names.push(term.transform.name(&if needs_quotes { format!("`{column}`") } else { column.to_owned() }));
        }
        names.join(":")
    }

    pub fn single(&self) -> Option<Term> {
        if let [term] = self.0[..] { Some(term) } else { None }
    }

    /// With a line for each curve, which that curve holds.
    pub fn straightened(&self) -> Self {
        let straight = |term: &Term| match term.transform {
            Transform::Curve => Term { transform: Transform::Identity, ..*term },
            _ => *term,
        };
        Self(self.0.iter().map(straight).collect())
    }

    pub fn without(&self, index: usize) -> Self {
        let mut terms = self.0.clone();
        terms.remove(index);
        Self(terms)
    }
}

impl Covariate {
    /// Whether `.` takes it: it holds numbers, or levels that are not mostly one item's own.
    pub fn is_usable(&self) -> bool {
        match self.column.kind {
            Kind::Number | Kind::Boolean => true,
            Kind::Text => self.column.levels() <= limits::LEVELS.min(self.column.cells.len() / 2),
            Kind::Spoiled(_) => false,
        }
    }
}

/// Whether any of these asks for every usable column.
pub fn has_dot(texts: &[String]) -> bool {
    let is_between = |c: char| OPERATORS.contains(&c) || matches!(c, '(' | ')' | '-');
    texts.iter().any(|text| text.split(is_between).any(|part| part.trim() == "."))
}

/// The products that these formulas stand for, each once.
pub fn expand(dataset: &Dataset, texts: &[String]) -> Result<Vec<Product>> {
    let mut products = Vec::new();
    for text in texts {
        if dataset.covariates.is_empty() {
            let error = Error::usage(format!("there is no item covariate {}, nor any other", quoted(text)));
            let error = error.advise("for a file of them,", &flags::ITEMS);
            let error = error.advise("for a column that favours side a,", &flags::CONTEST);
            return Err(error.advise("for one that describes the judge or the setting,", &flags::BY));
        }
        add(&mut products, read(dataset, text, 0)?);
    }
    Ok(products)
}

fn add(products: &mut Vec<Product>, more: Vec<Product>) {
    for product in more {
        if !products.contains(&product) {
            products.push(product);
        }
    }
}

/// The parts between the operators that stand outside all brackets and backticks.
fn split<'a>(text: &'a str, operator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth, mut is_quoted) = (Vec::new(), 0, 0, false);
    for (at, character) in text.char_indices() {
        match character {
            '`' => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth -= 1,
            _ if at >= start && depth == 0 && !is_quoted && text[at..].starts_with(operator) => {
                parts.push(text[start..at].trim());
                start = at + operator.len();
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}

fn read(dataset: &Dataset, text: &str, depth: usize) -> Result<Vec<Product>> {
    const DEEPEST: usize = 50;
    let text = text.trim();
    let is_column = |name: &str| dataset.covariates().any(|own| own == name);
    if is_column(text) || is_column(Transform::strip(text).1) || depth > DEEPEST {
        return one(dataset, text);
    }
    // A column may be named loosely, whatever signs are in its name.
    compound(dataset, text, depth + 1).or_else(|error| one(dataset, text).map_err(|_| error))
}

fn compound(dataset: &Dataset, text: &str, depth: usize) -> Result<Vec<Product>> {
    let read = |part: &str| read(dataset, part, depth);
    if let [_, right] = split(text, "~")[..] {
        return read(right);
    }
    for operator in ["+", " - ", "*", ":"] {
        let [first, rest @ ..] = &split(text, operator)[..] else { continue };
        if rest.is_empty() {
            continue;
        }
        let mut products = read(first)?;
        for part in rest {
            let others = read(part)?;
            match operator {
                "+" => add(&mut products, others),
                " - " => products.retain(|product| !others.contains(product)),
                "*" => {
                    let both = crossed(&products, &others)?;
                    add(&mut products, [others, both].concat());
                }
                _ => products = crossed(&products, &others)?,
            }
        }
        return Ok(products);
    }
    if let Some(error) = in_our_spelling(text) {
        return Err(error);
    }
    if let Some(inside) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        return read(inside);
    }
    if text == "." {
        let usable = (0..dataset.covariates.len()).filter(|column| dataset.covariates[*column].is_usable());
        return Ok(usable.map(|column| Product(vec![Term { column, transform: Transform::Identity }])).collect());
    }
    one(dataset, &text.replace('`', ""))
}

fn one(dataset: &Dataset, text: &str) -> Result<Vec<Product>> {
    let term = Term::find("item covariate", text, dataset.covariates())
        .map_err(|error| error.advise("for a column that describes the judge or the setting,", &flags::BY))?;
    Ok(vec![Product(vec![term])])
}

fn crossed(left: &[Product], right: &[Product]) -> Result<Vec<Product>> {
    if left.len() * right.len() > limits::TERMS {
        return Err(Error::usage(format!("that makes more than the limit of {} terms; use fewer", limits::TERMS)));
    }
    let mut products = Vec::new();
    for one in left {
        add(&mut products, right.iter().map(|other| Product([&one.0[..], &other.0].concat())).collect());
    }
    Ok(products)
}

/// For what R writes otherwise. A list is split at its commas, so a call may have lost its end.
fn in_our_spelling(text: &str) -> Option<Error> {
    let (function, inside) = text.split_once('(').unwrap_or(("", text));
    let first = inside.split([',', '^']).next().unwrap_or(inside).trim_end_matches(')').trim();
    let spelling = match function.trim() {
        "" if text.starts_with('(') && text.contains(")^") => "a*b for two covariates and their product".to_owned(),
        "" | "I" if inside.contains('^') => {
            format!("curve({first}) for a curve, or {first}*{first} for {first} with its square")
        }
        "I" if inside.contains('*') => format!("{} for the product", first.replace('*', ":")),
        "poly" => format!("curve({first}) for a curve, or {first}*{first} for a parabola"),
        function if CURVES.contains(&function) => format!("curve({first})"),
        "higher" | "versus" => {
            let error = Error::usage(format!("{} is a matchup, which is a contest covariate", quoted(text)));
            return Some(error.advise("", flags::CONTEST.to(text.to_owned())));
        }
        _ => return None,
    };
    let typed = if text.contains('(') && !text.contains(')') { format!("{text}, …)") } else { text.to_owned() };
    Some(Error::usage(format!("{} is not how it is spelled here; write {spelling}", quoted(&typed))))
}
