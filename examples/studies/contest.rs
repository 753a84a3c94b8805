//! Simulated contests on the schedules that real ones have. Rows are in the order of play.

use super::measure::logistic;
use super::world::{by_luck, normal};
use carerank::Input;
use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

/// The correlation of the covariate `x` with the scores.
const CORRELATION: f64 = 0.6;

pub struct Contest {
    pub scores: Vec<f64>,
    pub x: Vec<f64>,
    /// The true coefficient of `x`, where the scores were drawn from it alone.
    pub slope: Option<f64>,
    /// Wins less losses, or in races the entrants beaten less those ahead.
    points: Vec<f64>,
    rng: ChaCha8Rng,
    header: &'static str,
    /// The rows of each contest.
    rows: Vec<String>,
    /// Gives the options that the rows need.
    options: fn(Input) -> Input,
}

impl Contest {
    pub fn new(items: usize, spread: f64, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let x: Vec<f64> = (0..items).map(|_| normal(&mut rng)).collect();
        let own = (1.0 - CORRELATION * CORRELATION).sqrt();
        let scores = x.iter().map(|x| spread * (CORRELATION * x + own * normal(&mut rng))).collect();
        let (slope, points, header) = (Some(spread * CORRELATION), vec![0.0; items], "a,b,outcome");
        Self { scores, x, slope, points, rng, header, rows: Vec::new(), options: |input| input }
    }

    pub fn input(&self) -> Input {
        let items: String = self.x.iter().enumerate().map(|(item, x)| format!("i{item},{x}\n")).collect();
        let games = Input::bytes("games", format!("{}\n{}", self.header, self.rows.concat()));
        (self.options)(games.items_bytes("items", format!("id,x\n{items}")))
    }

    fn all(&self) -> Vec<usize> {
        (0..self.scores.len()).collect()
    }

    /// The items from the best to the worst by these values, each seen with some noise.
    fn sorted(&mut self, values: &[f64], noise: f64) -> Vec<usize> {
        let seen: Vec<f64> = values.iter().map(|value| value + noise * normal(&mut self.rng)).collect();
        let mut order = self.all();
        order.sort_by(|x, y| seen[*y].total_cmp(&seen[*x]));
        order
    }

    fn seeding(&mut self, noise: f64) -> Vec<usize> {
        self.sorted(&self.scores.clone(), noise)
    }

    fn standings(&mut self) -> Vec<usize> {
        self.sorted(&self.points.clone(), 0.01)
    }

    /// Plays one game, and says whether the first side won. `more` ends its row.
    fn record(&mut self, a: &[usize], b: &[usize], more: &str) -> bool {
        let strength = |side: &[usize]| side.iter().map(|item| self.scores[*item]).sum::<f64>();
        let has_won = self.rng.random_bool(logistic(strength(a) - strength(b)));
        let names = |side: &[usize]| side.iter().map(|item| format!("i{item}")).collect::<Vec<_>>().join("/");
        self.rows.push(format!("{},{},{}{more}\n", names(a), names(b), u8::from(has_won)));
        for (side, is_winner) in [(a, has_won), (b, !has_won)] {
            side.iter().for_each(|item| self.points[*item] += if is_winner { 1.0 } else { -1.0 });
        }
        has_won
    }

    /// Gives the winner.
    fn play(&mut self, a: usize, b: usize) -> usize {
        if self.record(&[a], &[b], "") { a } else { b }
    }

    fn any_two(&mut self) -> [usize; 2] {
        self.all().sample_array(&mut self.rng).expect("there are two items")
    }

    pub fn at_random(mut self, games: usize) -> Self {
        for _ in 0..games {
            let [a, b] = self.any_two();
            self.play(a, b);
        }
        self
    }

    pub fn with_star(mut self, score: f64) -> Self {
        (self.scores[0], self.slope) = (score, None);
        self
    }

    pub fn shuffled(mut self) -> Self {
        self.rows.shuffle(&mut self.rng);
        self
    }

    pub fn latest_first(mut self) -> Self {
        self.rows.reverse();
        self
    }

    /// One game between two of the first items, who are drawn with these weights.
    fn play_by_weight(&mut self, weights: &[f64]) {
        let present = Vec::from_iter(0..weights.len());
        let mut draw = || *present.choose_weighted(&mut self.rng, |item| weights[*item]).expect("weights are positive");
        let [a, b] = [draw(), draw()];
        if a != b {
            self.play(a, b);
        }
    }

    /// The strong play far more often.
    pub fn tour(mut self, games: usize) -> Self {
        let weights: Vec<f64> = self.scores.iter().map(|score| score.exp()).collect();
        (0..games).for_each(|_| self.play_by_weight(&weights));
        self
    }

    /// Items arrive one by one. The later are the stronger, and the newest are drawn most.
    pub fn arena(mut self, games: usize) -> Self {
        let items = self.scores.len();
        for (item, score) in self.scores.iter_mut().enumerate() {
            *score += 2.0 * (item as f64 / items as f64).powi(2);
        }
        for game in 0..games {
            let present = items.min(8 + game * items / games);
            self.play_by_weight(&Vec::from_iter((0..present).map(|item| (2.0 * item as f64 / present as f64).exp())));
        }
        Self { slope: None, ..self }
    }

    /// Neighbours in the standings meet in each round; `size` members make a side.
    pub fn swiss(mut self, rounds: usize, size: usize) -> Self {
        for _ in 0..rounds {
            for table in self.standings().chunks_exact_mut(2 * size) {
                table.shuffle(&mut self.rng);
                self.record(&table[..size], &table[size..], "");
            }
        }
        if size > 1 {
            self.options = |input| input.separator("/");
        }
        self
    }

    pub fn cups(mut self, count: usize) -> Self {
        for _ in 0..count {
            let mut left = self.all();
            left.shuffle(&mut self.rng);
            while left.len() > 1 {
                left = left.chunks(2).map(|two| self.play(two[0], two[1])).collect();
            }
        }
        self
    }

    /// An item challenges one up to three rungs above it, and takes that rung if it wins. The first order is a
    /// seeding with this noise.
    pub fn ladder(mut self, games: usize, noise: f64) -> Self {
        let mut rungs = self.seeding(noise);
        for _ in 0..games {
            let lower = self.rng.random_range(1..rungs.len());
            let upper = lower.saturating_sub(self.rng.random_range(1..=3));
            if self.play(rungs[lower], rungs[upper]) == rungs[lower] {
                rungs.swap(lower, upper);
            }
        }
        self
    }

    /// Seeded divisions play home and away. After each season `promoted` of each go up.
    pub fn leagues(mut self, size: usize, seasons: usize, promoted: usize) -> Self {
        let mut order = self.seeding(0.3);
        for _ in 0..seasons {
            self.points.fill(0.0);
            let first = self.rows.len();
            for division in order.chunks_mut(size) {
                for (a, b) in (0..size * size).map(|pair| (pair / size, pair % size)).filter(|(a, b)| a != b) {
                    self.play(division[a], division[b]);
                }
                division.shuffle(&mut self.rng);
                division.sort_by(|x, y| self.points[*y].total_cmp(&self.points[*x]));
            }
            self.rows[first..].shuffle(&mut self.rng);
            for border in (size..order.len()).step_by(size) {
                order[border - promoted..border + promoted].reverse();
            }
        }
        self
    }

    /// Races of six, whose fields are drawn up by a seeding or by the standings.
    pub fn heats(mut self, rounds: usize, is_seeded: bool) -> Self {
        let form: Vec<f64> = self.scores.iter().map(|score| score + 0.3 * normal(&mut self.rng)).collect();
        for _ in 0..rounds {
            for field in if is_seeded { self.sorted(&form, 0.3) } else { self.standings() }.chunks(6) {
                let (race, mut rows) = (self.rows.len(), String::new());
                let finishers = by_luck(field.iter().map(|item| self.scores[*item]), &mut self.rng);
                for (place, index) in (1..).zip(finishers) {
                    rows += &format!("{race},i{},{place}\n", field[index]);
                    self.points[field[index]] += f64::from(7 - 2 * place);
                }
                self.rows.push(rows);
            }
        }
        Self { header: "race,driver,place", ..self }
    }

    /// The better seed is side a, which is worth nothing.
    pub fn seeds_first(mut self, games: usize) -> Self {
        let seeding = self.seeding(0.7);
        for _ in 0..games {
            let [one, other] = self.any_two();
            self.play(seeding[one.min(other)], seeding[one.max(other)]);
        }
        Self { options: |input| input.advantage(None), ..self }
    }

    /// Better items give longer answers, and length is worth nothing.
    pub fn lengths(mut self, games: usize) -> Self {
        let usual: Vec<f64> = self.scores.iter().map(|score| 0.7 * (score + normal(&mut self.rng))).collect();
        for _ in 0..games {
            let [a, b] = self.any_two();
            let [own, other] = [a, b].map(|item| usual[item] + 0.5 * normal(&mut self.rng));
            self.record(&[a], &[b], &format!(",{own:.3},{other:.3}"));
        }
        Self { header: "a,b,outcome,size_a,size_b", options: |input| input.contest("size"), ..self }
    }

    /// Scores take a random walk, with this standard deviation in a year.
    pub fn drifting(mut self, months: usize, games: usize, drift: f64) -> Self {
        for month in 0..months {
            self.scores.iter_mut().for_each(|score| *score += drift / 12_f64.sqrt() * normal(&mut self.rng));
            for _ in 0..games {
                let [a, b] = self.any_two();
                self.record(&[a], &[b], &format!(",{}-{:02}-10", 2021 + month / 12, 1 + month % 12));
            }
        }
        Self { header: "a,b,outcome,date", options: |input| input.time("date"), ..self }
    }
}
