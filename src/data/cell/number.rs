//! Numbers as people and spreadsheets write them.

use super::{boolean, is_missing};
use crate::settings::Decimal;

fn is_unit(c: char) -> bool {
    c.is_whitespace() || matches!(c, '%' | '$' | '¢'..='¥' | '\u{20a0}'..='\u{20c0}')
}

impl Decimal {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    /// A finite number. Currency and percent signs are units: `45%` is 45.
    pub(crate) fn parse(self, text: &str) -> Option<f64> {
        let plain = if self == Self::Point || !text.contains('.') { text.parse::<f64>().ok() } else { None };
        plain.or_else(|| self.parse_dressed(text)).filter(|value| value.is_finite())
    }

    /// A number, or a boolean as 0 or 1.
    pub(crate) fn quantity(self, text: &str) -> Option<f64> {
        self.parse(text).or_else(|| boolean(text).map(f64::from))
    }

    fn parse_dressed(self, text: &str) -> Option<f64> {
        let text = text.trim_matches(is_unit);
        let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let (sign, body) = match in_brackets.or_else(|| text.strip_prefix(['-', '−'])) {
            Some(body) => (-1.0, body),
            None => (1.0, text.strip_prefix('+').unwrap_or(text)),
        };
        let body = body.trim_matches(is_unit);
        let (mark, separator) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = body.split_once(mark).unwrap_or((body, ""));
        let groups: Vec<&str> = whole.split([separator, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        if !body.starts_with(|c: char| c.is_ascii_digit() || c == mark) || !well_grouped(&groups) {
            return None;
        }
        let dot = if fraction.is_empty() { "" } else { "." };
        format!("{}{dot}{fraction}", groups.concat()).parse::<f64>().ok().map(|value| sign * value)
    }

    /// The mark that only one reading of `text` allows, if there is one.
    pub(crate) fn shown_by(text: &str) -> Option<Self> {
        if !text.contains([',', '.']) {
            return None;
        }
        match (Self::Point.parse(text), Self::Comma.parse(text)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        }
    }

    /// The mark that most of the telling cells show.
    pub(crate) fn shown_by_most<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let votes = cells.filter_map(Self::shown_by).take(1000).map(|mark| if mark == Self::Point { 1 } else { -1 });
        votes.reduce(|sum, vote| sum + vote).map(|lead| if lead >= 0 { Self::Point } else { Self::Comma })
    }
}

/// Thousands come in threes, or in twos before the last three as in India.
fn well_grouped(groups: &[&str]) -> bool {
    match groups {
        [first, middle @ .., last] => {
            let sized = (1..=3).contains(&first.len())
                && last.len() == 3
                && middle.iter().all(|group| matches!(group.len(), 2 | 3));
            sized && !first.starts_with('0') && groups.iter().all(|group| group.bytes().all(|b| b.is_ascii_digit()))
        }
        _ => true,
    }
}

/// Whether the cells that hold anything hold numbers or booleans, and at least one does.
pub fn all_quantities<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut filled = cells.filter(|cell| !is_missing(cell)).peekable();
    filled.peek().is_some() && filled.all(|cell| Decimal::Point.quantity(cell).or(Decimal::Comma.parse(cell)).is_some())
}

#[cfg(test)]
mod tests {
    use super::Decimal::{self, Comma, Point};

    #[test]
    fn spellings() {
        for (mark, text, value) in [
            (Point, "$1,234.50", 1234.5),
            (Point, "-$5", -5.0),
            (Point, "($5.25)", -5.25),
            (Point, "−2", -2.0),
            (Point, "45%", 45.0),
            (Point, "1'234", 1234.0),
            (Point, "12,34,567", 1_234_567.0),
            (Comma, "1.234,5 €", 1234.5),
            (Comma, "1\u{a0}234", 1234.0),
            (Comma, "1,5E-03", 0.0015),
        ] {
            assert_eq!(mark.parse(text), Some(value), "{text}");
        }
        for text in ["1,5", "0,123", "inf", "NaN", "1e999", "--1", "1 2", "$", "."] {
            assert_eq!(Point.parse(text), None, "{text}");
        }
        assert_eq!(Decimal::shown_by("1,234"), None);
        assert_eq!(Decimal::shown_by("0,234"), Some(Comma));
    }
}
