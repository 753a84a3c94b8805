//! Who judged badly? Each judge's results against a fit to other judges'.

use crate::data::{Contests, Dataset, Record};
use crate::feedback::{Control, Result};
use crate::inference::forecasts::duels::{self, Duel};
use crate::inference::intervals::error_law::ErrorLaw;
use crate::model::Fitter;
use crate::model::likelihood::chances;
use crate::settings::{Model, Spec};
use rayon::prelude::*;

/// Judges are left out in this many folds.
const FOLDS: usize = 8;
/// The chance that each of the two tests flags anyone among sound judges.
const ALPHA: f64 = 0.025;

/// How one judge's results look beside the others'.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Judge {
    /// Its value in the judge column.
    pub id: String,
    /// How many contests it judged; in orders, pairs of entrants.
    pub games: f64,
    /// The share of its points that went to the others' favourite.
    pub agreement: f64,
    /// The share that the others' ranking expects.
    pub expected_agreement: f64,
    /// The share of its points that went to side a, where that is a place such as the left.
    pub first_side: Option<f64>,
    /// Its squared residuals over their expected sum. About 1 is usual, and ties lower it.
    pub infit: f64,
    /// Whether it favours a side more than the typical judge, beyond chance among so many judges.
    pub is_biased: bool,
    /// Whether it agrees with the others too little, likewise.
    pub is_erratic: bool,
}

impl Judge {
    /// Whether it is biased or erratic.
    pub fn is_flagged(&self) -> bool {
        self.is_biased || self.is_erratic
    }
}

/// A judge's games that are alike.
struct Verdict {
    record: Record,
    log_odds: f64,
    /// 1 if the first side stood in side a's place, and −1 if the second did.
    side: f64,
}

/// The t that best fits log-odds + t·x, and the signed root of its likelihood ratio against `null`.
fn shift(verdicts: &[Verdict], x: impl Fn(&Verdict) -> f64, null: f64) -> (f64, f64) {
    let at = |t: f64| {
        let (mut value, mut slope, mut bend) = (0.0, 0.0, 1e-9);
        for verdict in verdicts {
            let (x, (win, loss)) = (x(verdict), chances(verdict.log_odds + t * x(verdict)));
            let [won, lost] = [verdict.record.points(), verdict.record.reversed().points()];
            value += won * win.max(1e-300).ln() + lost * loss.max(1e-300).ln();
            (slope, bend) = (slope + x * (won * loss - lost * win), bend + x * x * (won + lost) * win * loss);
        }
        (value, slope / bend)
    };
    let (base, mut t) = (at(null).0, null);
    for _ in 0..12 {
        let step = at(t).1.clamp(-1.0, 1.0);
        t += step;
        if step.abs() < 1e-4 {
            break;
        }
    }
    let gain = (at(t).0 - base).max(0.0);
    // Where every result goes one way t has no bound, and e^(−gain) is that record's exact chance.
    let is_unbounded = (t - null).abs() > 8.0;
    let root = if is_unbounded {
        ErrorLaw::NORMAL.critical((2.0 * (-gain).exp()).clamp(1e-300, 1.0))
    } else {
        (2.0 * gain).sqrt()
    };
    (t, root.copysign(t - null))
}

/// With the contests of the judges that are kept.
pub fn of_judges(dataset: &Dataset, is_kept: impl Fn(usize) -> bool) -> Dataset {
    let cells = dataset.contests().records().iter().zip(dataset.contests().clusters());
    let records = cells.map(|(record, judge)| record.times(f64::from(is_kept(*judge as usize))));
    dataset.with_records(&Vec::from_iter(records))
}

/// The dataset's clusters are the judges. `sides` are its contests with side a's place as their first term.
pub fn assess(dataset: &Dataset, sides: Option<&Contests>, spec: &Spec, control: &Control) -> Result<Vec<Judge>> {
    let (names, contests) = (&dataset.crossing.names, dataset.contests());
    let (folds, duels) = (FOLDS.min(names.len()), duels::duels(contests));
    let placed = sides.map(duels::duels);
    let judge = |duel: &Duel| contests.clusters()[duel.cell] as usize;
    let spec = spec.for_differences().model(Model::Shrunk);
    control.begin("checking the judges")?;
    let fit_without = |fold: usize| {
        let others = of_judges(dataset, |judge| judge % folds != fold);
        Fitter::default().estimate(&others, &spec, &control.quiet())
    };
    let fits = (0..folds).into_par_iter().map(fit_without).collect::<Result<Vec<_>>>()?;
    let mut verdicts: Vec<Vec<Verdict>> = names.iter().map(|_| Vec::new()).collect();
    for (fold, others) in fits.iter().enumerate() {
        let term_lead = duels::term_lead(others, dataset);
        let guesses: Vec<f64> = dataset.items().map(|item| others.best_guess(item)).collect();
        for (index, duel) in duels.iter().enumerate().filter(|(_, duel)| judge(duel) % folds == fold) {
            let (mut lead, mut variance) = (term_lead(duel), 0.0);
            for (item, sign) in &duel.entrants {
                let told = others.design().place(*item).map_or(0.0, |place| others.score_fit().own_information(place));
                lead += sign * guesses[item.row()];
                variance += sign * sign / (told + others.score_fit().tau().unwrap_or(1.0).powi(-2));
            }
            // The others' ranking is unsure too, which flattens its chances.
            let [win, loss, tie] = others.chances(lead / (1.0 + std::f64::consts::FRAC_PI_8 * variance).sqrt());
            let side = placed.as_ref().map_or(0.0, |placed| placed[index].terms[0]);
            let log_odds = ((win + tie / 2.0) / (loss + tie / 2.0)).ln();
            verdicts[judge(duel)].push(Verdict { record: duel.record, log_odds, side });
        }
    }
    let mut leanings: Vec<f64> = verdicts.iter().map(|own| shift(own, |verdict| verdict.side, 0.0).0).collect();
    leanings.sort_by(f64::total_cmp);
    // A judge is biased only if it stands out both from no leaning and from the typical one.
    let (typical, count) = (leanings[leanings.len() / 2], names.len() as f64);
    let [two_sided, one_sided] = [1.0, 2.0].map(|tails| ErrorLaw::NORMAL.critical(tails * ALPHA / count));
    let assess = |(id, own): (&String, &Vec<Verdict>)| {
        let sum =
            |part: &dyn Fn(&Verdict, f64) -> f64| own.iter().map(|one| part(one, chances(one.log_odds).0)).sum::<f64>();
        let points =
            |one: &Verdict, sign: f64| one.record.games() / 2.0 + sign * (one.record.wins - one.record.losses) / 2.0;
        let games = sum(&|one, _| one.record.games());
        let squares = sum(&|one, p| {
            one.record.wins * (1.0 - p).powi(2) + one.record.losses * p * p + one.record.ties * (0.5 - p).powi(2)
        });
        let [from_none, from_typical] = [0.0, typical].map(|null| shift(own, |verdict| verdict.side, null).1);
        Judge {
            id: id.clone(),
            games,
            agreement: sum(&|one, p| points(one, (p - 0.5).signum())) / games,
            expected_agreement: sum(&|one, p| one.record.games() * p.max(1.0 - p)) / games,
            first_side: sides.map(|_| sum(&|one, _| points(one, one.side)) / games),
            infit: squares / sum(&|one, p| one.record.games() * p * (1.0 - p)),
            is_biased: from_none.abs().min(from_typical.abs()) > two_sided && from_none * from_typical > 0.0,
            is_erratic: shift(own, |verdict| verdict.log_odds, 0.0).1 < -one_sided,
        }
    };
    Ok(names.iter().zip(&verdicts).map(assess).collect())
}
