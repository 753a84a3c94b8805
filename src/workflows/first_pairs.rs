//! The comparisons with which to start a study, before there is any result.

use crate::base::limits;
use crate::base::random::{DEFAULT_SEED, Stream, generator};
use crate::data::Dataset;
use crate::feedback::{Error, ForecastNote, Notice, Result};
use crate::inference::Suggestions;
use crate::settings::Input;
use rand::seq::SliceRandom;

impl Suggestions {
    /// The first `count` comparisons among the items of [`Input::items_file`]; no results are read. They come in
    /// rounds of as many as there are items, in which each is once on each side. The first round joins them all.
    pub fn to_start(input: &Input, count: usize) -> Result<Self> {
        Self::in_rounds(&input.load_items()?, count, DEFAULT_SEED)
    }

    /// The items stand in a ring at random, and in each round meet the one so many places on.
    pub(crate) fn in_rounds(dataset: &Dataset, count: usize, seed: u64) -> Result<Self> {
        let (mut ring, mut rng) = (Vec::from_iter(dataset.items()), generator(seed, Stream::Rounds, 0));
        let size = ring.len();
        if size < 2 {
            return Err(Error::data("the items file lists under two items; add a row for each"));
        } else if !(1..=limits::SUGGESTIONS.max(size)).contains(&count) {
            return Err(Error::usage("the comparisons to suggest must number from 1 to 10,000"));
        }
        ring.shuffle(&mut rng);
        let mut steps = Vec::from_iter(1..=size / 2);
        steps[1..].shuffle(&mut rng);
        // Once all have met, they meet again with the sides changed.
        steps.extend(steps.clone().into_iter().filter(|step| 2 * step < size).map(|step| size - step));
        let seats = || (0..size).step_by(2).chain((1..size).step_by(2));
        let all = steps.iter().cycle().flat_map(|step| seats().map(move |seat| [seat, (seat + step) % size]));
        let sides = Vec::from_iter(all.take(count).map(|seats| seats.map(|seat| ring[seat])));
        let mut notices = dataset.reading.notices.clone();
        notices.push(Notice::new(ForecastNote::FirstPairs { lacking: (size - 1).saturating_sub(count) }));
        Ok(Self {
            pairs: sides.iter().map(|pair| pair.map(|item| dataset.id(item).to_owned())).collect(),
            items: sides.iter().map(|pair| (pair.map(|item| vec![item]), 0.5)).collect(),
            notices,
        })
    }
}
