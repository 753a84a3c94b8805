//! What the pools found: their spreads, the edges between levels, and the items' gaps in each setting.

use crate::data::pools::{Pool, edge, edges};
use crate::data::{ItemIndex, Place};
use crate::feedback::{Control, Result};
use crate::inference::Estimate;
use crate::model::algebra::dot;
use crate::model::{Fit, PoolErrors};
use crate::settings::{Level, StandardErrors};
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// How much the edges of `versus`, or the settings, matter as a whole.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// The term: `versus(Type)` or `per surface`.
    pub name: String,
    /// The estimated standard deviation of its edges or gaps, in log-odds.
    pub spread: f64,
    /// The p-value against their all being 0.
    pub p: f64,
}

/// What one level is worth against another, beyond the items' scores.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The term, such as `versus(Type)`.
    pub name: String,
    /// The level that has the edge.
    pub level: String,
    /// The level that it is over.
    pub against: String,
    /// In log-odds.
    pub lead: Estimate,
    /// How often the two met.
    pub games: f64,
}

/// One item in one setting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SettingScore {
    /// The setting.
    pub setting: String,
    /// The item's id.
    pub id: String,
    /// Its score there, where the usual scores have mean zero. [`Spec::setting`](crate::Spec::setting) gives intervals.
    pub score: f64,
    /// That less its usual score.
    pub gap: Estimate,
    /// Its contests there.
    pub games: f64,
    pub(crate) item: ItemIndex,
}

/// All that the pools of a fit found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pools {
    /// One for each `versus`, and one for the settings.
    pub spreads: Vec<Spread>,
    /// Every two levels once, the clearest first.
    pub edges: Vec<Edge>,
    /// Each fitted item in each setting in which it played.
    pub settings: Vec<SettingScore>,
    /// Whether the gaps' errors come from draws, and are good to about 2%.
    pub has_estimated_errors: bool,
}

impl Fit {
    /// The edges of `versus`, and the scores in each of the settings of [`Input::per`](crate::Input::per).
    pub fn pools(&self, level: Level) -> Result<Pools> {
        self.pools_watched(level, &Control::default())
    }

    pub(crate) fn pools_watched(&self, level: Level, control: &Control) -> Result<Pools> {
        let (design, mut found) = (self.design(), Pools::default());
        if design.pooled() == 0 {
            return Ok(found);
        }
        let model = self.score_fit().plain().covariance(StandardErrors::Model, control)?;
        control.begin("errors of the pools")?;
        let all_errors = self.covariance().pools(&model, control)?;
        for (index, ((first, pool), errors)) in design.pools().zip(all_errors).enumerate() {
            let (values, games) = (&self.score_fit().parameters()[first..first + pool.len()], self.pool_games(index));
            let (name, spread) = (pool.name.clone(), design.pool_spreads()[index]);
            found.spreads.push(Spread { name, spread, p: self.p_of_pool(values, errors) });
            found.has_estimated_errors |= errors.are_estimated;
            let doubt = self.allowance_of(None);
            let estimate =
                |own: usize, sign: f64| Estimate::new(sign * values[own], errors.variances[own], doubt, level);
            for (own, [low, high]) in edges(pool.levels().len()).enumerate() {
                let [level, against] = if values[own] >= 0.0 { [low, high] } else { [high, low] };
                let lead = estimate(own, edge(level, against).map_or(0.0, |(_, sign)| sign));
                let [level, against] = [level, against].map(|level| pool.levels()[level].clone());
                found.edges.push(Edge { name: pool.name.clone(), level, against, lead, games: games[own] });
            }
            for (setting, place, own) in self.gaps(pool).filter(|(.., own)| games[*own] > 0.0) {
                let (item, usual) = (design.item(place), self.score_fit().parameters()[place.row()]);
                found.settings.push(SettingScore {
                    setting: pool.settings()[setting].clone(),
                    id: self.dataset().id(item).to_owned(),
                    score: usual + values[own],
                    gap: estimate(own, 1.0),
                    games: games[own],
                    item,
                });
            }
        }
        found.edges.sort_by(|x, y| (y.lead.value / y.lead.se).total_cmp(&(x.lead.value / x.lead.se)));
        Ok(found)
    }

    /// Each setting and place, with its coefficient in the pool.
    fn gaps(&self, pool: &Pool) -> impl Iterator<Item = (usize, Place, usize)> {
        let of_setting = move |setting: usize| {
            let gap = move |place: Place| Some((setting, place, pool.gap(setting, self.design().item(place))?));
            self.design().places().filter_map(gap)
        };
        (0..pool.settings().len()).flat_map(of_setting)
    }

    /// The contests in which each coefficient of a pool has a part.
    fn pool_games(&self, pool: usize) -> Vec<f64> {
        let contests = self.design().contests();
        let pooled = &contests.pooled()[pool];
        let (mut games, mut own) = (vec![0.0; pooled.pool.len()], Vec::new());
        for (cell, record) in contests.records().iter().enumerate() {
            own.extend(contests.entries(cell).flat_map(|entry| pooled.parts(entry)).map(|(index, _)| index));
            own.sort_unstable();
            own.dedup();
            for index in own.drain(..) {
                games[index as usize] += record.games() / contests.tags().weight(cell);
            }
        }
        games
    }

    /// The sum of the squared estimates, against a multiple of χ² that has its mean and variance under no effect.
    fn p_of_pool(&self, values: &[f64], PoolErrors { traces: [mean, squares], .. }: &PoolErrors) -> f64 {
        let scale = squares / mean;
        ChiSquared::new(mean / scale).map_or(1.0, |law| law.sf(dot(values, values) / scale))
    }
}
