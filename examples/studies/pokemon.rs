//! The paper's Pokémon study (section 5.4): predict held-out Mega forms from their base forms.

use super::measure::{logistic, summarise};
use super::output::{Output, replicate};
use anyhow::{Context, Result};
use carerank::{Candidate, Fit, Input, Level, Model, Predictions, RankBy, Spec, Threshold};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use serde::Deserialize;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

const SPLITS: u64 = 20;
const HELD_OUT: usize = 28;
const TERMS: [&str; 4] = ["log(Attack)", "log(HP)", "Mega", "log(Speed)"];
/// Each method: its name, model, how many of the terms it uses, and what a Mega form inherits.
const METHODS: [(&str, Model, usize, Threshold); 7] = [
    ("Bradley-Terry: the base form's score", Model::Care, 0, Threshold::None),
    ("care, soft threshold (the paper's method)", Model::Care, 3, Threshold::Soft),
    ("care", Model::Care, 3, Threshold::None),
    ("shrunk", Model::Shrunk, 3, Threshold::None),
    ("care with log(Speed), soft threshold", Model::Care, 4, Threshold::Soft),
    ("care with log(Speed)", Model::Care, 4, Threshold::None),
    ("shrunk with log(Speed)", Model::Shrunk, 4, Threshold::None),
];

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Pokemon {
    #[serde(rename = "#")]
    id: u32,
    name: String,
    #[serde(rename = "HP")]
    hp: f64,
    attack: f64,
    speed: f64,
}

impl Pokemon {
    fn is_mega(&self) -> bool {
        self.name.starts_with("Mega ")
    }
}

struct Study {
    pokemon: Vec<Pokemon>,
    /// The two sides and the winner.
    combats: Vec<[u32; 3]>,
}

struct Split {
    /// Each method's Brier score and log loss.
    losses: Vec<[f64; 2]>,
    /// The three coefficients on the paper's scale with their p-values, in `care` and in `shrunk`.
    coefficients: Vec<Vec<[f64; 3]>>,
}

fn read<T: serde::de::DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    let rows = csv::Reader::from_path(path).and_then(|reader| reader.into_deserialize().collect());
    rows.with_context(|| format!("cannot read {}", path.display()))
}

impl Study {
    /// The score of each fitted or held-out Pokémon. A Mega form's base is the last ordinary form before it.
    fn scores(&self, fit: &Fit, held: &[u32], threshold: Threshold) -> Result<HashMap<u32, f64>> {
        let candidate = |(row, pokemon): (usize, &Pokemon)| {
            let base = if held.contains(&pokemon.id) {
                self.pokemon[..row].iter().rfind(|earlier| !earlier.is_mega()).unwrap_or(pokemon)
            } else {
                pokemon
            };
            let candidate = Candidate::new(&pokemon.id.to_string()).base(&base.id.to_string());
            candidate
                .set("Attack", pokemon.attack)
                .set("HP", pokemon.hp)
                .set("Speed", pokemon.speed)
                .set("Mega", pokemon.is_mega())
        };
        let candidates: Vec<Candidate> = self.pokemon.iter().enumerate().map(candidate).collect();
        let predictions = fit.predict(&candidates, &Predictions::default().threshold(threshold))?;
        Ok(self
            .pokemon
            .iter()
            .zip(predictions)
            .filter(|(_, prediction)| prediction.base.is_some())
            .map(|(pokemon, prediction)| (pokemon.id, prediction.score.value))
            .collect())
    }

    /// The paper standardises each covariate and multiplies it by 2/27.
    fn on_papers_scale(&self, fit: &Fit) -> Vec<[f64; 3]> {
        let fitted: Vec<String> = fit
            .ranking(RankBy::Score, Level::default())
            .into_iter()
            .filter(|item| item.rank.is_some())
            .map(|item| item.id)
            .collect();
        let values: [fn(&Pokemon) -> f64; 3] =
            [|pokemon| pokemon.attack.ln(), |pokemon| pokemon.hp.ln(), |pokemon| f64::from(pokemon.is_mega())];
        let spread = |value| {
            summarise(self.pokemon.iter().filter(|pokemon| fitted.contains(&pokemon.id.to_string())).map(value))
                .deviation
        };
        let scaled = |(row, value): (carerank::Coefficient, _)| {
            [row.estimate.value * spread(value) * 13.5, row.estimate.p, row.new_items.map_or(f64::NAN, |new| new.p)]
        };
        fit.coefficients(Level::default()).into_iter().zip(values).map(scaled).collect()
    }

    fn split(&self, seed: u64) -> Result<Split> {
        let megas: Vec<u32> =
            self.pokemon.iter().filter(|pokemon| pokemon.is_mega()).map(|pokemon| pokemon.id).collect();
        let held: Vec<u32> = megas.sample(&mut ChaCha8Rng::seed_from_u64(seed), HELD_OUT).copied().collect();
        let (test, training): (Vec<&[u32; 3]>, Vec<_>) =
            self.combats.iter().partition(|[a, b, _]| held.contains(a) || held.contains(b));
        let games: String = training.iter().map(|[a, b, winner]| format!("{a},{b},{winner}\n")).collect();
        let items: String = self
            .pokemon
            .iter()
            .map(|row| format!("{},{},{},{},{}\n", row.id, row.attack, row.hp, row.speed, row.is_mega()))
            .collect();
        let data = Input::bytes("combats", format!("first,second,winner\n{games}"))
            .items_bytes("pokemon", format!("id,Attack,HP,Speed,Mega\n{items}"))
            .id("id")
            .load()?;
        let (mut scores, mut coefficients) = (Vec::new(), Vec::new());
        for (_, model, terms, threshold) in METHODS {
            let fit = Fit::new(&data, &Spec::default().model(model).covariates(TERMS[..terms].iter().copied()))?;
            if terms == 3 && threshold == Threshold::None {
                coefficients.push(self.on_papers_scale(&fit));
            }
            scores.push(self.scores(&fit, &held, threshold)?);
        }
        // As in the paper each pair counts once; only pairs that every method can score are used.
        let mut pairs: BTreeMap<[u32; 2], [f64; 2]> = BTreeMap::new();
        for [a, b, winner] in test
            .into_iter()
            .filter(|[a, b, _]| scores.iter().all(|scores| scores.contains_key(a) && scores.contains_key(b)))
        {
            pairs.entry([*a.min(b), *a.max(b)]).or_default()[usize::from(winner != a.min(b))] += 1.0;
        }
        let loss = |scores: &HashMap<u32, f64>| {
            let each =
                pairs.iter().map(|([a, b], [wins, losses])| (logistic(scores[a] - scores[b]), wins / (wins + losses)));
            [
                summarise(each.clone().map(|(p, y)| (p - y).powi(2))).mean,
                summarise(each.map(|(p, y)| -y * p.ln() - (1.0 - y) * (1.0 - p).ln())).mean,
            ]
        };
        Ok(Split { losses: scores.iter().map(loss).collect(), coefficients })
    }
}

pub fn run(folder: &Path, output: &Output) -> Result<()> {
    let study = Study { pokemon: read(&folder.join("pokemon.csv"))?, combats: read(&folder.join("combats.csv"))? };
    let splits = replicate("splits", SPLITS, |seed| study.split(seed))?;
    let spread = |value: &dyn Fn(&Split) -> f64, decimals: usize| {
        let summary = summarise(splits.iter().map(value));
        format!("{:.decimals$} ± {:.decimals$}", summary.mean, summary.deviation)
    };
    let coefficient = |(term, theirs): (usize, f64)| {
        let significant = |model: usize, p: usize| {
            format!(
                "{} of {SPLITS}",
                splits
                    .iter()
                    .filter(
                        |split| split.coefficients[model][term][0] > 0.0 && split.coefficients[model][term][p] < 0.05
                    )
                    .count()
            )
        };
        let estimate = |model: usize| spread(&|split| split.coefficients[model][term][0], 2);
        vec![
            TERMS[term].to_owned(),
            theirs.to_string(),
            estimate(0),
            significant(0, 1),
            significant(0, 2),
            estimate(1),
            significant(1, 1),
        ]
    };
    let rows: Vec<_> = [2.743, 3.759, 1.603].into_iter().enumerate().map(coefficient).collect();
    output.table(
        "pokemon coefficients",
        &["term", "paper", "care", "positive, `p` < 0.05", "`p_new` < 0.05", "shrunk", "positive, `p` < 0.05"],
        &rows,
    )?;
    let method = |(index, method): (usize, &(&str, _, _, _))| {
        let wins = splits.iter().filter(|split| split.losses[index][0] < split.losses[0][0]).count();
        vec![
            method.0.to_owned(),
            spread(&|split| split.losses[index][0], 3),
            spread(&|split| split.losses[index][1], 3),
            if index == 0 { String::new() } else { format!("{wins} of {SPLITS}") },
        ]
    };
    output.table(
        "pokemon prediction",
        &["method", "Brier score", "log loss", "Brier below Bradley-Terry's"],
        &METHODS.iter().enumerate().map(method).collect::<Vec<_>>(),
    )
}
