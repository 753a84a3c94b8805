//! The top-K test and the rank intervals.

use crate::literal::{Solution, World};
use crate::support::*;
use carerank::{Bootstrap, Fit, Level, Model, RankBy, Verdict};
use nalgebra::DMatrix;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

const DRAWS: usize = 20_000;
const ITEMS: usize = 7;
const K: usize = 3;

/// Checks the fast test against draws `root`·ω, with one normal ω for each column of `root`.
/// Both sides are Monte Carlo, so they may differ by four standard errors of their difference.
fn agrees_in_law(world: &World, fit: &Fit, literal: &Solution, covariance: &DMatrix<f64>, root: &DMatrix<f64>) {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let errors = root * DMatrix::from_fn(root.ncols(), DRAWS, |_, _| rng.sample::<f64, _>(StandardNormal));
    let whole = world.to_scores(literal.values.len());
    let intrinsic = whole.map_with_location(|_, column, weight| if column < ITEMS { weight } else { 0.0 });
    for (by, map) in [(RankBy::Explained, &whole - &intrinsic), (RankBy::Intrinsic, intrinsic), (RankBy::Score, whole)]
    {
        let (values, spread, draws) = (&map * &literal.values, &map * covariance * map.transpose(), &map * &errors);
        let leads = |m: usize, of: &dyn Fn(usize) -> f64| -> Vec<f64> {
            (0..ITEMS)
                .filter(|k| *k != m)
                .map(|k| (of(k) - of(m)) / (spread[(m, m)] + spread[(k, k)] - 2.0 * spread[(m, k)]).sqrt())
                .collect()
        };
        let maxima = DMatrix::from_fn(ITEMS, DRAWS, |m, draw| {
            leads(m, &|item| draws[(item, draw)]).into_iter().fold(f64::MIN, f64::max)
        });
        for simultaneous in [false, true] {
            let options = Bootstrap::default().draws(DRAWS).rank_by(by);
            for row in
                fit.rank_tests(&if simultaneous { options.simultaneous() } else { options }).unwrap().top_k(K).unwrap()
            {
                let (m, test): (usize, _) = (row.id[1..].parse().unwrap(), row.test.unwrap());
                let tail = |limit: f64| {
                    maxima.column_iter().filter(|draw| if simultaneous { draw.max() } else { draw[m] } >= limit).count()
                        as f64
                        / DRAWS as f64
                };
                let mut z = leads(m, &|item| values[item]);
                z.sort_by(|x, y| y.total_cmp(x));
                for (fast, slow) in
                    [(0.05, tail(test.standing.critical)), (test.p_out, tail(z[K - 1])), (test.p_in, tail(-z[K - 1]))]
                {
                    let error = (2.0 * fast * (1.0 - fast) / DRAWS as f64).sqrt() + 1.0 / DRAWS as f64;
                    assert!((fast - slow).abs() <= 4.0 * error, "{by:?} {}: {fast} against {slow}", row.id);
                }
                assert_eq!(test.standing.best_rank, 1 + z.iter().filter(|z| **z > test.standing.critical).count());
                assert_eq!(
                    test.standing.worst_rank,
                    ITEMS - z.iter().filter(|z| **z < -test.standing.critical).count()
                );
            }
        }
    }
}

#[test]
fn one_multiplier_for_each_comparison_has_the_same_law() {
    let world = World::new(ITEMS, 200);
    let literal = world.care(false);
    // Beside each game's gradient stands what the fit absorbed of it: its row times w·√(dᵀSd).
    let mut absorbed = world.design(false);
    for mut row in absorbed.row_iter_mut() {
        let chance = crate::literal::logistic((&row * &literal.values)[0]);
        row *= chance * (1.0 - chance) * (&row * &literal.covariance).dot(&row).sqrt();
    }
    let rows = DMatrix::from_fn(400, absorbed.ncols(), |row, column| {
        [&literal.gradients, &absorbed][row / 200][(row % 200, column)]
    });
    let root = &literal.covariance * rows.transpose();
    agrees_in_law(&world, &fit(world.input(), with(&["x0", "x1"])), &literal, &literal.covariance, &root);
}

#[test]
fn with_the_textbooks_errors_clusters_get_one_multiplier_each() {
    let world = World::new(ITEMS, 200);
    let literal = world.care(false);
    let sums =
        DMatrix::from_fn(40, 200, |voter, game| f64::from(world.games[game].voter == voter)) * &literal.gradients;
    let root = &literal.covariance * sums.transpose() * (40.0_f64 / 39.0).sqrt();
    agrees_in_law(
        &world,
        &fit(world.input().cluster("voter"), with(&["x0", "x1"]).standard_errors(carerank::StandardErrors::Sandwich)),
        &literal,
        &(&root * root.transpose()),
        &root,
    );
}

#[test]
fn shrunk_draws_from_the_posterior() {
    let world = World::new(ITEMS, 200);
    let fit = fit(world.input(), with(&["x0", "x1"]).model(Model::Shrunk));
    let literal = world.shrunk(fit.tau().unwrap(), false);
    agrees_in_law(&world, &fit, &literal, &literal.covariance, &literal.covariance.clone().cholesky().unwrap().l());
}

#[test]
fn two_items_are_a_z_test() {
    // z = ln(62/38)/√(1/62 + 1/38) = 2.376: past the two-sided 95% point, short of the 99% one.
    let fit = plain(games("a,b,wins_a,wins_b\nA,B,62,38"));
    let at = |level| {
        fit.rank_tests(&Bootstrap::default().draws(100_000).level(Level::new(level).unwrap()))
            .unwrap()
            .standing("A")
            .unwrap()
            .unwrap()
    };
    close(at(0.95).critical, 1.645, 0.02);
    assert_eq!((at(0.95).rank_upper, at(0.99).rank_upper), (1, 2));
}

#[test]
fn a_verdict_never_disagrees_with_its_p_values() {
    let fit = plain(World::new(25, 2500).input());
    let mut seen = Vec::new();
    for (draws, level, alpha) in [(19, 0.95, 0.05), (99, 0.9, 0.1), (200, 0.95, 0.05), (333, 0.8, 0.2)] {
        let tests = fit.rank_tests(&Bootstrap::default().draws(draws).level(Level::new(level).unwrap())).unwrap();
        for test in (1..25).flat_map(|k| tests.top_k(k).unwrap()).map(|row| row.test.unwrap()) {
            assert_eq!(
                (test.verdict == Verdict::In, test.verdict == Verdict::Out),
                (test.p_in <= alpha, test.p_out <= alpha)
            );
            assert!(test.p_in.min(test.p_out) >= 1.0 / (1 + draws) as f64);
            seen.push(test.verdict);
        }
    }
    assert!([Verdict::In, Verdict::Out, Verdict::Undecided].iter().all(|verdict| seen.contains(verdict)));
    mentions(&fit.rank_tests(&Bootstrap::default().draws(18)).unwrap_err().to_string(), &["Bootstrap::draws(20)"]);
}

#[test]
fn an_item_alone_gets_what_it_gets_among_all() {
    let fit = plain(World::new(90, 4000).input());
    let [alone, among] = [Bootstrap::default().item("i7"), Bootstrap::default()]
        .map(|options| fit.rank_tests(&options).unwrap().standing("i7").unwrap().unwrap());
    close(alone.critical, among.critical, 1e-6);
    assert_eq!((alone.rank_lower, alone.rank_upper), (among.rank_lower, among.rank_upper));
}
