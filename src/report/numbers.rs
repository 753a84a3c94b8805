//! Numbers as people read them.

use crate::base::text::grouped;
use crate::data::Record;
use crate::inference::Estimate;
use crate::model::PointEstimates;
use crate::settings::{ELO_ORIGIN, ELO_UNIT, RankBy, Scale};

impl Scale {
    pub fn unit(self) -> &'static str {
        match self {
            Self::Logit => "log-odds",
            Self::Elo => "Elo points",
        }
    }

    /// For this part of a fit's scores; only the whole score has Elo's offset.
    pub fn of(self, estimates: &PointEstimates, by: RankBy) -> Axis {
        let mut axis = self.plain(by);
        if self == Self::Elo {
            // A gap in points gives the expected score, and an anchor stays where it was put.
            let anchor = estimates.spec().anchor.as_ref().filter(|_| by == RankBy::Score).map_or(0.0, |(_, at)| *at);
            axis.origin += axis.length(anchor) * (1.0 - estimates.points_scale());
            axis.unit *= estimates.points_scale();
        }
        axis
    }

    /// For a difference of scores.
    pub fn gaps(self, estimates: &PointEstimates) -> Axis {
        self.of(estimates, RankBy::Intrinsic)
    }

    /// Where a tie is half a win.
    pub fn plain(self, by: RankBy) -> Axis {
        match self {
            Self::Logit => Axis { scale: self, origin: 0.0, unit: 1.0 },
            Self::Elo => {
                Axis { scale: self, origin: if by == RankBy::Score { ELO_ORIGIN } else { 0.0 }, unit: ELO_UNIT }
            }
        }
    }
}

/// Takes log-odds to what is shown.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    scale: Scale,
    origin: f64,
    unit: f64,
}

impl Axis {
    pub fn length(self, log_odds: f64) -> f64 {
        self.unit * log_odds
    }

    pub fn at(self, log_odds: f64) -> f64 {
        self.origin + self.length(log_odds)
    }

    /// The log-odds that are shown as this value.
    pub fn log_odds(self, shown: f64) -> f64 {
        (shown - self.origin) / self.length(1.0)
    }

    pub fn estimate(self, estimate: Estimate) -> Estimate {
        Estimate {
            value: self.at(estimate.value),
            se: self.length(estimate.se),
            lower: self.at(estimate.lower),
            upper: self.at(estimate.upper),
            p: estimate.p,
        }
    }

    /// With `decimals` in log-odds, and two fewer in Elo points.
    pub fn text(self, log_odds: f64, decimals: usize) -> String {
        let decimals = if self.scale == Scale::Elo { decimals.saturating_sub(2) } else { decimals };
        if self.origin == 0.0 {
            signed(self.at(log_odds), decimals)
        } else {
            format!("{:.decimals$}", self.at(log_odds))
        }
    }

    pub fn interval(self, estimate: Estimate, decimals: usize) -> String {
        format!("{} to {}", self.text(estimate.lower, decimals), self.text(estimate.upper, decimals))
    }
}

/// With a sign, unless it rounds to 0.
pub fn signed(value: f64, decimals: usize) -> String {
    let text = format!("{value:+.decimals$}");
    if text[1..].bytes().all(|byte| matches!(byte, b'0' | b'.')) { text[1..].to_owned() } else { text }
}

/// With a sign and this many significant digits, whatever its size.
pub fn significant(value: f64, digits: usize) -> String {
    let magnitude = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    if (-4..6).contains(&magnitude) {
        signed(value, (digits as i32 - 1 - magnitude).max(0) as usize)
    } else {
        format!("{value:+.*e}", digits - 1)
    }
}

/// Like [`significant`], with no plus sign.
pub fn plain(value: f64, digits: usize) -> String {
    significant(value, digits).trim_start_matches('+').to_owned()
}

pub fn p_value(p: f64) -> String {
    match p {
        ..1e-15 => "<1e-15".to_owned(),
        ..0.00095 => format!("{p:.0e}"),
        ..0.0995 => format!("{p:.3}"),
        _ => format!("{p:.2}"),
    }
}

/// A probability that never rounds to a certainty.
pub fn percent(share: f64) -> String {
    match share {
        ..0.0005 => "<0.1%".to_owned(),
        0.9995.. => ">99.9%".to_owned(),
        _ => format!("{:.1}%", 100.0 * share),
    }
}

/// In whole percents, and never a certainty.
pub fn chance(share: f64) -> String {
    match share {
        ..0.005 => "<1%".to_owned(),
        0.995.. => ">99%".to_owned(),
        _ => format!("{:.0}%", 100.0 * share),
    }
}

pub fn rank_range(lower: usize, upper: usize) -> String {
    if lower == upper { lower.to_string() } else { format!("{lower}–{upper}") }
}

/// Wins–losses, and ties if there are any.
pub fn record(record: Record) -> String {
    let ties = if record.ties > 0.0 { format!("–{}", grouped(record.ties)) } else { String::new() };
    format!("{}–{}{ties}", grouped(record.wins), grouped(record.losses))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_meaning() {
        assert_eq!([signed(-0.001, 2), signed(0.005001, 2)], ["0.00", "+0.01"]);
        assert_eq!(
            [significant(0.000_012_345, 3), significant(-1234.5, 3), significant(0.30226, 4)],
            ["+1.23e-5", "-1234", "+0.3023"]
        );
        assert_eq!([0.0, 2.4e-9, 0.0021, 0.41].map(p_value), ["<1e-15", "2e-9", "0.002", "0.41"]);
        assert_eq!(percent(0.99999), ">99.9%");
        assert_eq!(Scale::Elo.plain(RankBy::Score).text(std::f64::consts::LN_10, 2), "1400");
    }
}
