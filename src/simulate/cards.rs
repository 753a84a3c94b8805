//! A made-up card game with matchups: the faster deck has an edge, and each element beats the next.

use super::league::STEMS;
use crate::base::random::{Stream, generator, normal};
use crate::model::likelihood::chances;
use rand::RngExt;
use std::fmt::Write;

const CREATURES: [&str; 3] = ["Drakes", "Golems", "Sprites"];
const ELEMENTS: [&str; 5] = ["Fire", "Metal", "Wood", "Earth", "Water"];
const FORMATS: [&str; 3] = ["Standard", "Blitz", "Draft"];
const GAMES: usize = 6000;
const OF_THE_FASTER: f64 = 0.9;
const OVER_THE_NEXT_ELEMENT: f64 = 0.8;
/// A deck is best at this cost, and loses so much for the square of its distance from it.
const BEST_COST: f64 = 4.0;
const PER_SQUARED_COST: f64 = -0.25;
const INTRINSIC_SPREAD: f64 = 0.3;
const FORMAT_SPREAD: f64 = 0.3;

struct Deck {
    name: String,
    speed: i32,
    element: usize,
    /// By format.
    scores: [f64; 3],
}

/// The games and the decks, as CSV.
pub fn play(seed: u64) -> [String; 2] {
    let (mut rng, mut decks) = (generator(seed, Stream::Truth, 0), Vec::new());
    let mut listing = "deck,speed,cost,element,art\n".to_owned();
    for name in STEMS.iter().flat_map(|stem| CREATURES.map(|creature| format!("{stem} {creature}"))) {
        let (speed, cost) = (rng.random_range(10..100), f64::from(rng.random_range(10..70)) / 10.0);
        let (element, art) = (decks.len() % ELEMENTS.len(), rng.random_range(1..100));
        let usual = PER_SQUARED_COST * (cost - BEST_COST).powi(2) + INTRINSIC_SPREAD * normal(&mut rng);
        let _ = writeln!(listing, "{name},{speed},{cost},{},{art}", ELEMENTS[element]);
        decks.push(Deck { name, speed, element, scores: FORMATS.map(|_| usual + FORMAT_SPREAD * normal(&mut rng)) });
    }
    let mut games = "winner,loser,format\n".to_owned();
    for _ in 0..GAMES {
        let first = rng.random_range(0..decks.len());
        let (one, other) = (&decks[first], &decks[(first + rng.random_range(1..decks.len())) % decks.len()]);
        let format = rng.random_range(0..FORMATS.len());
        let beats = |own: &Deck, rival: &Deck| f64::from((own.element + 1) % ELEMENTS.len() == rival.element);
        let mut lead = one.scores[format] - other.scores[format];
        lead += OF_THE_FASTER * f64::from((one.speed - other.speed).signum());
        lead += OVER_THE_NEXT_ELEMENT * (beats(one, other) - beats(other, one));
        let (winner, loser) = if rng.random_bool(chances(lead).0) { (one, other) } else { (other, one) };
        let _ = writeln!(games, "{},{},{}", winner.name, loser.name, FORMATS[format]);
    }
    [games, listing]
}
