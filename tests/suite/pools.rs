//! Edges between levels and scores in each setting: against mgcv, in simulation, and with every other feature.

use crate::studies::measure::summarise;
use crate::support::*;
use crate::terms::{agrees, coefficient, duels};
use carerank::{Audit, Backtest, Bootstrap, Estimate, Fit, Input, Model, Spec, StandardErrors, Ties, Validation};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

fn pooled() -> Input {
    duels().contest("higher(speed)").contest("versus(element)").per("format")
}

/// The figures are from tests/data/terms/reference.R.
#[test]
fn pools_agree_with_mgcv() {
    let usual = plain(pooled());
    let pools = usual.pools(level()).unwrap();
    // The prior on a spread moves it a little from REML's.
    close(pools.spreads[0].spread, 0.392319870, 0.01);
    close(pools.spreads[1].spread, 0.793808523, 0.06);
    let near = |found: Estimate, [value, se]: [f64; 2]| {
        assert!((found.value - value).abs() < 1e-3 * se && (found.se / se - 1.0).abs() < 1e-3, "{found:?}");
    };
    near(coefficient(&usual, "higher(speed)").estimate, [0.6860606984, 0.0926283549]);
    near(score(&usual, "d00"), [-0.0103423302, 0.2848578466]);
    let edge = pools.edges.iter().find(|edge| edge.level == "Fire" && edge.against == "Water").unwrap();
    near(edge.lead, [0.7163428802, 0.0983184749]);
    assert_eq!((pools.settings[0].setting.as_str(), pools.settings[0].id.as_str()), ("Blitz", "d00"));
    near(pools.settings[0].gap, [-0.148868978, 0.305097121]);
    near(score(&fit(pooled(), Spec::default().setting("blitz")), "d00"), [-0.159211308, 0.271750341]);
    let win = usual.compare("d00", "d01", level()).unwrap().win_probability;
    let slope = win.value * (1.0 - win.value);
    close((win.value / (1.0 - win.value)).ln(), 1.95944753, 1e-3);
    close(win.se / slope, 0.42905524, 1e-3);
}

#[test]
fn the_sparse_path_agrees_with_the_dense_one() {
    for spec in [Spec::default().setting("Draft"), Spec::default().model(Model::Shrunk).setting("Draft")] {
        let [dense, sparse] = [spec.clone(), spec.dense_limit(5)].map(|spec| fit(pooled(), spec));
        for (exact, rough) in ranking(&dense).iter().zip(ranking(&sparse)) {
            let (exact, rough) = (exact.score.unwrap(), rough.score.unwrap());
            assert!((exact.value - rough.value).abs() < 0.01 && (rough.se / exact.se - 1.0).abs() < 0.1);
        }
        let [exact, rough] = [dense, sparse].map(|fit| fit.pools(level()).unwrap());
        assert!(rough.has_estimated_errors && !exact.has_estimated_errors);
        close(rough.edges[0].lead.se / exact.edges[0].lead.se, 1.0, 0.01);
        close(rough.settings[0].gap.se / exact.settings[0].gap.se, 1.0, 0.1);
    }
}

/// Items with a score in each setting, and a level that beats the next by `edge`.
struct World {
    rng: ChaCha8Rng,
    /// By setting, with mean zero.
    scores: Vec<Vec<f64>>,
    edge: f64,
}

const LEVELS: usize = 4;

impl World {
    fn new(seed: u64, items: usize, spreads: &[f64], edge: f64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let usual = Vec::from_iter((0..items).map(|_| 0.7 * rng.sample::<f64, _>(StandardNormal)));
        let of_setting = |spread: &f64| {
            let own = Vec::from_iter(usual.iter().map(|usual| usual + spread * rng.sample::<f64, _>(StandardNormal)));
            let mean = own.iter().sum::<f64>() / items as f64;
            Vec::from_iter(own.iter().map(|score| score - mean))
        };
        Self { scores: spreads.iter().map(of_setting).collect(), rng, edge }
    }

    fn items(&self) -> String {
        let rows = (0..self.scores[0].len()).map(|item| format!("i{item},L{}\n", item % LEVELS));
        "id,kind\n".to_owned() + &String::from_iter(rows)
    }

    fn draw(&mut self, count: usize) -> Vec<usize> {
        rand::seq::index::sample(&mut self.rng, self.scores[0].len(), count).into_vec()
    }

    fn edge(&self, own: usize, other: usize) -> f64 {
        let beats = |own: usize, other: usize| f64::from((own + 1) % LEVELS == other % LEVELS);
        self.edge * (beats(own, other) - beats(other, own))
    }

    fn wins(&mut self, lead: f64) -> bool {
        self.rng.random_bool(1.0 / (1.0 + (-lead).exp()))
    }

    /// So many in each setting, spread over twelve seasons and forty voters.
    fn duels(&mut self, counts: &[usize]) -> Input {
        let mut text = "winner,loser,setting,season,voter\n".to_owned();
        for (setting, count) in counts.iter().enumerate() {
            for game in 0..*count {
                let [a, b] = self.draw(2)[..] else { unreachable!() };
                let lead = self.scores[setting][a] - self.scores[setting][b] + self.edge(a, b);
                let (winner, loser) = if self.wins(lead) { (a, b) } else { (b, a) };
                text += &format!("i{winner},i{loser},s{setting},{},v{}\n", 2010 + game % 12, game / 12 % 40);
            }
        }
        games(text).items_bytes("items", self.items())
    }

    /// The share of the setting's scores that are in their intervals, and the intervals' mean width.
    fn caught(&self, fit: &Fit, setting: usize) -> [f64; 2] {
        let (mut caught, mut width, count) = (0.0, 0.0, self.scores[setting].len() as f64);
        for (item, truth) in self.scores[setting].iter().enumerate() {
            let found = score(fit, &format!("i{item}"));
            caught += f64::from((found.lower..=found.upper).contains(truth));
            width += found.upper - found.lower;
        }
        [caught / count, width / count]
    }
}

#[test]
#[ignore = "a long simulation"]
fn intervals_cover_in_a_large_setting_and_in_a_small_one() {
    for (spread, model) in [(0.15, Model::Care), (0.3, Model::Shrunk), (0.6, Model::Care), (0.3, Model::Guided)] {
        let run = |seed: u64| {
            let mut world = World::new(seed, 24, &[spread; 4], 0.0);
            let data = world.duels(&[2000, 1000, 500, 150]).per("setting").load().unwrap();
            let of = |own: usize| Fit::new(&data, &Spec::default().model(model).setting(&format!("s{own}"))).unwrap();
            [0, 3].map(|setting| world.caught(&of(setting), setting)[0])
        };
        let runs: Vec<[f64; 2]> = (0..60).into_par_iter().map(run).collect();
        for setting in 0..2 {
            let found = summarise(runs.iter().map(|run| run[setting]));
            println!("spread {spread}, {model:?}, setting {setting}: {found:?}");
            assert!((0.92..=0.97).contains(&found.mean), "{spread}, {model:?}: {found:?}");
        }
    }
}

#[test]
#[ignore = "a long simulation"]
fn a_few_people_borrow_from_a_biased_judge_and_are_not_misled() {
    for is_to_a_few in [false, true] {
        let run = |seed: u64| {
            let mut world = World::new(seed, 20, &[0.0, if is_to_a_few { 0.0 } else { 0.35 }], 0.0);
            if is_to_a_few {
                world.scores[1][..4].iter_mut().for_each(|score| *score += 0.8);
            }
            let input = world.duels(&[300, 10_000]);
            let alone = fit(input.clone().filter("setting=s0"), Spec::default().model(Model::Shrunk));
            [world.caught(&fit(input.per("setting"), Spec::default().setting("s0")), 0), world.caught(&alone, 0)]
        };
        let runs: Vec<[[f64; 2]; 2]> = (0..60).into_par_iter().map(run).collect();
        let mean = |fit: usize, figure: usize| summarise(runs.iter().map(|run| run[fit][figure])).mean;
        println!("covers {:.3}, {:.2} wide against {:.2}", mean(0, 0), mean(0, 1), mean(1, 1));
        assert!(mean(0, 0) > 0.92 && mean(0, 1) < 0.85 * mean(1, 1));
    }
}

#[test]
#[ignore = "a long simulation"]
fn the_tests_of_a_pool_and_of_one_scale_with_pools_hold_their_level() {
    let run = |seed: u64| {
        let input = World::new(seed, 24, &[0.0; 3], 0.0).duels(&[600, 400, 200]);
        let pools = plain(input.per("setting").contest("versus(kind)")).pools(level()).unwrap();
        let real = World::new(seed, 16, &[0.5; 2], 0.8).duels(&[800, 800]).per("setting").contest("versus(kind)");
        [pools.spreads[0].p, pools.spreads[1].p, plain(real).scale_test().unwrap().unwrap().p]
            .map(|p| f64::from(p < 0.05))
    };
    let runs: Vec<[f64; 3]> = (0..200).into_par_iter().map(run).collect();
    for pool in 0..3 {
        let rate = summarise(runs.iter().map(|run| run[pool])).mean;
        println!("test {pool} rejects {rate}");
        assert!(rate < 0.05 + 3.0 * (0.05 * 0.95 / 200.0_f64).sqrt(), "{rate}");
    }
}

/// Each level's edge over the next is within four errors of the truth, and most of the setting's scores are caught.
#[track_caller]
fn recovers(world: &World, input: Input, spec: Spec) -> Fit {
    let found = fit(input.per("setting").contest("versus(kind)"), spec.setting("s1"));
    let pools = found.pools(level()).unwrap();
    assert!(pools.spreads.iter().all(|spread| spread.p < 0.001), "{:?}", pools.spreads);
    for edge in &pools.edges {
        let [own, other] = [&edge.level, &edge.against].map(|level| level[1..].parse().unwrap());
        assert!((edge.lead.value - world.edge(own, other)).abs() < 4.0 * edge.lead.se, "{edge:?}");
    }
    assert!(world.caught(&found, 1)[0] >= 0.8);
    found.rank_tests(&Bootstrap::default()).unwrap();
    found
}

#[test]
fn pools_go_with_time_clusters_robust_errors_and_the_checks() {
    let mut world = World::new(1, 20, &[0.5; 2], 0.8);
    let input = world.duels(&[2400, 2400]);
    recovers(&world, input.clone().cluster("voter"), Spec::default());
    recovers(&world, input.clone(), Spec::default().standard_errors(StandardErrors::Robust).covariates(["kind"]));
    recovers(&world, input.clone().ties(Ties::Model), Spec::default().model(Model::Guided));
    recovers(&world, input.clone().time("season"), Spec::default().dense_limit(5));
    let moving = recovers(&world, input.clone().time("season"), Spec::default());
    let (now, last) = (score(&moving, "i3"), moving.history("i3", level()).unwrap().pop().unwrap().score);
    assert!((now.value - last.value).abs() < 1e-4 && (now.se / last.se - 1.0).abs() < 0.01, "{now:?} {last:?}");
    let both = input.clone().per("setting").contest("versus(kind)");
    let loss = |input: Input| {
        Backtest::default().run(&input.time("season").load().unwrap(), &Spec::default()).unwrap().moving.loss
    };
    assert!(loss(both.clone()) < loss(input.clone()) - 0.03);
    let sets = Validation::default().run(&both.load().unwrap(), &Spec::default()).unwrap().sets;
    assert_eq!([&sets[2].name, &sets[3].name], ["without per setting", "without versus(kind)"]);
    assert!(sets[2..].iter().all(|set| set.comparisons.cost.unwrap() > 3.0 * set.comparisons.cost_se.unwrap()));
    let misfit = Audit::default().run(&input.per("setting"), &Spec::default()).unwrap().notices.remove(0);
    mentions(&misfit.remedy().unwrap().to_string(), &["versus(kind)"]);
    let mended = Audit::default().run(&both, &Spec::default().setting("s0").against_field()).unwrap();
    assert!(mended.scale.as_ref().unwrap().p > 0.01, "{:?}", mended.scale);
    assert!(mended.judges.len() == 40 && mended.judges.iter().all(|judge| !judge.is_flagged()));
    assert!(mended.fragility[0].count.is_some(), "{:?}", mended.fragility);
}

#[test]
fn pools_go_with_orders_and_with_teams() {
    let mut world = World::new(2, 20, &[0.5; 2], 0.8);
    let (mut races, mut matches) = ("race,entrant,place,setting\n".to_owned(), "winners,losers,setting\n".to_owned());
    for race in 0..2000 {
        let (setting, field) = (race % 2, world.draw(4));
        let mut times = Vec::new();
        for own in &field {
            let edges: f64 = field.iter().map(|rival| world.edge(*own, *rival)).sum();
            let strength = (world.scores[setting][*own] + edges / 6.0).exp();
            times.push(-world.rng.random::<f64>().ln() / strength);
        }
        for (own, time) in field.iter().zip(&times) {
            races += &format!("r{race},i{own},{},s{setting}\n", times.iter().filter(|other| *other <= time).count());
        }
    }
    recovers(&world, games(races).items_bytes("items", world.items()), Spec::default());
    for game in 0..5000 {
        let (setting, field) = (game % 2, world.draw(4));
        let (a, b) = field.split_at(2);
        let total = |side: &[usize]| side.iter().map(|own| world.scores[setting][*own]).sum::<f64>();
        let edges: f64 = a.iter().flat_map(|own| b.iter().map(|rival| world.edge(*own, *rival))).sum();
        let lead = total(a) - total(b) + edges / 4.0;
        let (won, lost) = if world.wins(lead) { (a, b) } else { (b, a) };
        matches += &format!("i{}+i{},i{}+i{},s{setting}\n", won[0], won[1], lost[0], lost[1]);
    }
    recovers(&world, games(matches).separator("+").items_bytes("items", world.items()), Spec::default());
}

#[test]
fn a_blank_setting_is_the_usual_self_and_case_does_not_part_settings() {
    let text = "winner,loser,surface\nA,B,Clay\nB,A,clay\nA,B,Grass\nB,A,\nA,B,CLAY\n";
    let found = plain(games(text).per("surface"));
    let settings = found.pools(level()).unwrap().settings;
    let games = Vec::from_iter(settings.iter().map(|own| (own.setting.as_str(), own.games)));
    assert_eq!(games, [("CLAY", 3.0), ("CLAY", 3.0), ("Grass", 1.0), ("Grass", 1.0)]);
    assert!(codes(&found.notices()).contains(&"missing-settings"));
    agrees(settings[0].gap, [-settings[1].gap.value, settings[1].gap.se]);
}
