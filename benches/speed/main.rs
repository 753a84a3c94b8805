//! Benchmarks on simulated data. `cargo bench -- NAME` runs some of them.
//!
//! With CARERANK_POKEMON naming a folder of combats.csv and pokemon.csv, the workload `small`
//! is that data instead.

mod workload;

use carerank::internal::{Headless, headless};
use carerank::{Bootstrap, Fit, Input, Model, Spec, Ties};
use divan::Bencher;
use workload::{ARENA, LADDER, LARGE, MEDIUM, MEDIUM_MORE_ITEMS, MEDIUM_MORE_ROWS, SMALL, Workload};

fn main() {
    divan::main();
}

#[divan::bench(
    args = [SMALL, ARENA, MEDIUM, MEDIUM_MORE_ROWS, MEDIUM_MORE_ITEMS, LARGE],
    sample_count = 5,
    sample_size = 1
)]
fn reader(bencher: Bencher, workload: Workload) {
    let input = Input::file(workload.files().games);
    bencher.bench(|| input.load().unwrap());
}

/// Each is a number of votes, and the bytes in each of a vote's two conversations.
#[divan::bench(args = [(1_000_000, 0), (10_000, 2_000), (100_000, 2_000)], sample_count = 5, sample_size = 1)]
fn json_lines(bencher: Bencher, (votes, bytes): (usize, usize)) {
    let input = Input::file(workload::votes(votes, bytes));
    bencher.bench(|| input.load().unwrap());
}

/// With standard errors.
#[divan::bench(
    args = [SMALL, ARENA, MEDIUM, MEDIUM_MORE_ROWS, MEDIUM_MORE_ITEMS, LARGE, LADDER],
    sample_count = 3,
    sample_size = 1
)]
fn fit(bencher: Bencher, workload: Workload) {
    let data = Input::file(workload.files().games).load().unwrap();
    bencher.bench(|| Fit::new(&data, &Spec::default().model(Model::Care)).unwrap());
}

/// With standard errors, from games of which a quarter are ties.
#[divan::bench(args = [Ties::Half, Ties::Model], sample_count = 7, sample_size = 1)]
fn ties(bencher: Bencher, ties: Ties) {
    let input = Input::file(workload::games_with_ties()).ties(ties);
    bencher.bench(|| Fit::new(&input.load().unwrap(), &Spec::default()).unwrap());
}

/// Reading, and the fit with standard errors, of a million entrants.
#[divan::bench(args = [10, 100, 1000], sample_count = 5, sample_size = 1)]
fn orders(bencher: Bencher, field: usize) {
    let input = Input::file(workload::races(field));
    bencher.bench(|| Fit::new(&input.load().unwrap(), &Spec::default()).unwrap());
}

/// Moving scores with their estimation and errors, of 1,000 items over 13 years.
#[divan::bench(args = [36_000, 360_000], sample_count = 3, sample_size = 1)]
fn time(bencher: Bencher, games: usize) {
    let league = carerank::internal::Seasons { teams: 1000, months: 156, games_a_month: games / 156, drift: 0.25 };
    let data = Input::bytes("games", league.play(1).0).time("date").load().unwrap();
    bencher.bench(|| Fit::new(&data, &Spec::default()).unwrap());
}

/// 2,000 draws for every item, from a fit that has drawn none.
#[divan::bench(args = [SMALL, MEDIUM], sample_count = 5, sample_size = 1)]
fn bootstrap(bencher: Bencher, workload: Workload) {
    let data = Input::file(workload.files().games).load().unwrap();
    bencher
        .with_inputs(|| Fit::new(&data, &Spec::default()).unwrap())
        .bench_local_refs(|fit| fit.rank_tests(&Bootstrap::default()).unwrap().top_k(10).unwrap());
}

/// What no implementation can avoid.
mod floor {
    use super::*;

    #[divan::bench(args = [ARENA, MEDIUM, LARGE], sample_count = 5, sample_size = 1)]
    fn read_the_bytes(bencher: Bencher, workload: Workload) {
        use std::io::Read;
        let (path, mut block) = (workload.files().games, vec![0; 256 << 10]);
        bencher.bench_local(|| {
            let mut file = std::fs::File::open(&path).unwrap();
            while file.read(&mut block).unwrap() > 0 {}
        });
    }

    /// As many operations as a Cholesky factor and its inverse, 2n³/3, as plain matrix products on every core.
    #[divan::bench(args = [783, 5000], sample_count = 5, sample_size = 1)]
    fn cholesky_and_inverse(bencher: Bencher, items: usize) {
        use rayon::prelude::*;
        let threads = rayon::current_num_threads();
        let side = (items as f64 / (3.0 * threads as f64).cbrt()) as usize;
        let matrix = faer::Mat::from_fn(side, side, |row, column| (row + column) as f64);
        let mut products = vec![matrix.clone(); threads];
        bencher.bench_local(|| {
            products.par_iter_mut().for_each(|to| {
                faer::linalg::matmul::matmul(to, faer::Accum::Replace, &matrix, &matrix, 1.0, faer::Par::Seq)
            })
        });
    }
}

/// From the key to the finished frame, at 120×40.
mod explorer {
    use super::*;

    fn open(workload: Workload, more: &[&str]) -> Headless {
        let files = workload.files();
        headless(&[&[files.games.as_str(), "--items", &files.items], more].concat(), 120, 40).unwrap()
    }

    /// With every covariate on, and the cursor on the first numeric one.
    fn settled(workload: Workload, more: &[&str]) -> Headless {
        let files = workload.files();
        let mut explorer = open(workload, &[&["--covariates", files.covariates], more].concat());
        explorer.idle().press(files.to_first_number);
        explorer
    }

    #[divan::bench(args = [SMALL, MEDIUM, LARGE], sample_count = 3, sample_size = 1)]
    fn first_ranking(bencher: Bencher, workload: Workload) {
        workload.files();
        bencher.bench_local(|| {
            let mut explorer = open(workload, &[]);
            explorer.ranked();
            explorer
        });
    }

    #[divan::bench(args = [SMALL, MEDIUM, LARGE], sample_count = 50, sample_size = 1)]
    fn frame(bencher: Bencher, workload: Workload) {
        let mut explorer = settled(workload, &[]);
        bencher.bench_local(|| explorer.draw().area);
    }

    /// Each of these keys in turn; the slowest sample is the slowest key.
    #[divan::bench(args = [SMALL, MEDIUM, LARGE], sample_count = 56, sample_size = 1)]
    fn any_key(bencher: Bencher, workload: Workload) {
        let (mut explorer, mut keys) =
            (settled(workload, &[]), "2jG+-/1\nnrrrgx\n\x1b\x1bdc?w\x1b3\n\x1b\x1b\x1b\x1b\x1b".chars().cycle());
        bencher.bench_local(|| explorer.press(&keys.next().unwrap().to_string()).draw().area);
    }

    /// One of ten item covariates in `care`, with the jobs that the last toggle started still running.
    #[divan::bench(args = [SMALL, MEDIUM, LARGE], sample_count = 30, sample_size = 1)]
    fn toggle(bencher: Bencher, workload: Workload) {
        let mut explorer = settled(workload, &[]);
        bencher.bench_local(|| explorer.press(" ").fitted().draw().area);
    }

    /// From a settled explorer that has not seen the result.
    fn first_time(bencher: Bencher, more: &[&str], keys: &str, wait: fn(&mut Headless) -> &mut Headless) {
        bencher
            .with_inputs(|| settled(SMALL, more))
            .bench_local_refs(|explorer| wait(explorer.press(keys)).draw().area);
    }

    #[divan::bench(sample_count = 7, sample_size = 1)]
    fn shrunk_toggle(bencher: Bencher) {
        first_time(bencher, &["--model", "shrunk"], " ", Headless::fitted);
    }

    /// The explorer has not solved for these columns beforehand.
    #[divan::bench(args = ["curve(A)", "A*B"], sample_count = 7, sample_size = 1)]
    fn shape_toggle(bencher: Bencher, shape: &str) {
        let columns = Vec::from_iter(SMALL.files().covariates.split(','));
        let ready = || {
            let mut explorer = settled(SMALL, &[]);
            explorer.press(&format!(":{}", shape.replace('A', columns[0]).replace('B', columns[1])));
            explorer
        };
        bencher.with_inputs(ready).bench_local_refs(|explorer| explorer.press("\n").fitted().draw().area);
    }

    #[divan::bench(sample_count = 7, sample_size = 1)]
    fn contest_toggle(bencher: Bencher) {
        first_time(bencher, &[], "G ", Headless::fitted);
    }
}
