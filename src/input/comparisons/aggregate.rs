//! Turns counted entries into [`Pairs`], in an order that depends on the games alone.

use super::entries::{Entry, check_distinct};
use crate::base::limits;
use crate::data::{Crossing, Pairs, Record, Tags};
use crate::feedback::Result;
use crate::input::interner::Interner;
use rayon::prelude::*;

const FLOAT: usize = size_of::<f64>();

/// Between the values of two cluster columns; no text has this byte.
pub const BETWEEN_CLUSTERS: u8 = 0xff;

/// What the contexts of one reading hold.
#[derive(Clone, Copy, Default)]
pub struct Packing {
    pub terms: usize,
    pub has_weight: bool,
    pub has_grade: bool,
    pub has_share: bool,
    pub has_time: bool,
}

impl Packing {
    /// How many numbers favour neither side.
    fn unsigned(self) -> usize {
        [self.has_weight, self.has_grade, self.has_share, self.has_time].into_iter().map(usize::from).sum()
    }
}

/// A context as it is packed: the contest values, the numbers that favour neither side, the
/// cluster, and the weight of one count.
pub struct Context<'a> {
    contest: &'a [u8],
    unsigned: &'a [u8],
    pub cluster: &'a [u8],
    pub unit: f64,
}

impl<'a> Context<'a> {
    /// `contexts` are numbered from 1; 0 is a bare row.
    pub fn numbered(number: u32, contexts: &'a Interner, packing: Packing) -> Self {
        Self::unpack(number.checked_sub(1).map_or(&[][..], |context| contexts.get(context)), packing)
    }

    fn unpack(bytes: &'a [u8], packing: Packing) -> Self {
        let (rest, unit) =
            bytes.split_last_chunk().map_or((bytes, 1.0), |(rest, unit)| (rest, f64::from_le_bytes(*unit)));
        let (contest, rest) = rest.split_at((packing.terms * FLOAT).min(rest.len()));
        let (unsigned, cluster) = rest.split_at((packing.unsigned() * FLOAT).min(rest.len()));
        Self { contest, unsigned, cluster, unit }
    }

    pub fn unsigned(&self, index: usize) -> f64 {
        f64::from_le_bytes(self.unsigned.as_chunks::<FLOAT>().0[index])
    }

    pub fn time(&self) -> f64 {
        self.unsigned(self.unsigned.len() / FLOAT - 1)
    }

    /// Adding 0 turns −0 into 0, so that equal values have equal bits.
    pub fn values(&self, sign: f64) -> impl Iterator<Item = f64> {
        self.contest.as_chunks::<FLOAT>().0.iter().map(move |bytes| sign * f64::from_le_bytes(*bytes) + 0.0)
    }
}

/// Threads take a part each, and sort it with the standard library.
fn sort(entries: &mut [Entry], threads: usize) {
    if threads < 2 || entries.len() < 1 << 14 {
        return entries.sort_unstable_by_key(Entry::order);
    }
    let (before, _, after) = entries.select_nth_unstable_by_key(entries.len() / 2, Entry::order);
    rayon::join(|| sort(before, threads / 2), || sort(after, threads - threads / 2));
}

/// `contexts` numbers the entries' contexts from 1; `items` gives the item of each spelling.
pub fn pairs(
    mut entries: Vec<Entry>,
    items: &[u32],
    contexts: &Interner,
    packing: Packing,
) -> Result<(Pairs, Crossing)> {
    // Variant 2c is context c as written, and 2c + 1 is the same seen from side b.
    let variant = |number: u32| {
        (Context::numbered(number / 2, contexts, packing), if number.is_multiple_of(2) { 1.0 } else { -1.0 })
    };
    let by_cell = |x: u32, y: u32| {
        let ((x, x_sign), (y, y_sign)) = (variant(x), variant(y));
        (x.cluster, x.unsigned)
            .cmp(&(y.cluster, y.unsigned))
            .then_with(|| x.values(x_sign).map(f64::to_bits).cmp(y.values(y_sign).map(f64::to_bits)))
    };
    let by_all = |x: &u32, y: &u32| by_cell(*x, *y).then(variant(*x).0.unit.total_cmp(&variant(*y).0.unit));
    let mut sorted: Vec<u32> = (0..2 * (contexts.len() as u32 + 1)).collect();
    sorted.par_sort_unstable_by(by_all);
    // Equal variants share the place of the first of them.
    let (mut place, mut cluster) = (vec![0; sorted.len()], vec![0; sorted.len()]);
    for index in 1..sorted.len() {
        let (previous, this) = (sorted[index - 1], sorted[index]);
        place[this as usize] = if by_all(&previous, &this).is_eq() { place[previous as usize] } else { index as u32 };
        cluster[index] = cluster[index - 1] + u32::from(variant(previous).0.cluster != variant(this).0.cluster);
    }
    entries.par_iter_mut().with_min_len(1 << 14).for_each(|entry| {
        let [a, b] = entry.pair().map(|spelling| items[spelling as usize]);
        let verdict = if a < b { entry.verdict() } else { entry.verdict().reversed() };
        *entry = Entry::new(
            [a.min(b), a.max(b)],
            place[2 * entry.context as usize + usize::from(a > b)],
            verdict,
            entry.count,
        );
    });
    sort(&mut entries, rayon::current_num_threads());
    let is_same_cell = |x: &Entry, y: &Entry| {
        x.pair() == y.pair()
            && (x.context == y.context || by_cell(sorted[x.context as usize], sorted[y.context as usize]).is_eq())
    };
    if entries.len() > limits::DISTINCT_RESULTS {
        check_distinct(entries.chunk_by(|x, y| x.order() == y.order()).count())?;
    }
    let starts_cell =
        |index: &u32| *index == 0 || !is_same_cell(&entries[*index as usize - 1], &entries[*index as usize]);
    let bounds: Vec<u32> = (0..entries.len() as u32).filter(starts_cell).chain([entries.len() as u32]).collect();
    let cells = || bounds.par_windows(2).with_min_len(1 << 14).map(|ends| &entries[ends[0] as usize..ends[1] as usize]);
    let record = |cell: &[Entry]| {
        let mut amounts = [0.0; 3];
        for equal in cell.chunk_by(|x, y| x.order() == y.order()) {
            let count: u64 = equal.iter().map(|entry| u64::from(entry.count)).sum();
            amounts[equal[0].verdict() as usize] += count as f64 * variant(sorted[equal[0].context as usize]).0.unit;
        }
        let [wins, losses, ties] = amounts;
        Record { wins, losses, ties }
    };
    let value = |cell: &[Entry], term: usize| {
        let (context, sign) = variant(sorted[cell[0].context as usize]);
        context.values(sign).nth(term).unwrap_or(0.0)
    };
    let mut tags = Tags::default();
    // The bare context sorts first and has no cluster, so clusters start at 1.
    if cluster.last() > Some(&0) {
        tags.clusters = cells().map(|cell| cluster[cell[0].context as usize] - 1).collect();
    }
    let records: Vec<Record> = cells().map(record).collect();
    if packing.has_weight {
        tags.weights = cells().map(|cell| variant(sorted[cell[0].context as usize]).0.unsigned(0)).collect();
        normalise(&mut tags.weights, &records);
    }
    if packing.has_grade {
        let grade = |cell: &[Entry]| {
            variant(sorted[cell[0].context as usize]).0.unsigned(usize::from(packing.has_weight)) as u8
        };
        tags.grades = cells().map(grade).collect();
    }
    if packing.has_share {
        let index = usize::from(packing.has_weight) + usize::from(packing.has_grade);
        tags.shares = cells().map(|cell| variant(sorted[cell[0].context as usize]).0.unsigned(index)).collect();
    }
    if packing.has_time {
        tags.times = cells().map(|cell| variant(sorted[cell[0].context as usize]).0.time()).collect();
    }
    let mut names: Vec<&[u8]> = sorted.iter().map(|number| variant(*number).0.cluster).collect();
    names.dedup();
    let sides = cells().map(|cell| cell[0].pair()).collect();
    let terms = (0..packing.terms).map(|term| cells().map(|cell| value(cell, term)).collect()).collect();
    Ok((Pairs { sides, records, terms, tags, ..Pairs::default() }, crossing(&names[1..])))
}

/// Scales weights so that Σw = Σw²: the contests then weigh as much as they tell, which a prior must know.
pub fn normalise(weights: &mut [f64], records: &[Record]) {
    let (mut sum, mut squares) = (0.0, 0.0);
    for (weight, record) in weights.iter().zip(records) {
        sum += record.games() * weight;
        squares += record.games() * weight * weight;
    }
    for weight in weights {
        *weight *= sum / squares;
    }
}

/// `names` are the clusters as they are packed.
pub fn crossing(names: &[&[u8]]) -> Crossing {
    if !names.iter().any(|name| name.contains(&BETWEEN_CLUSTERS)) {
        let names = names.iter().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
        return Crossing { names, ways: Vec::new() };
    }
    let way = |index: usize| {
        let mut numbers = foldhash::HashMap::default();
        let mut of_cluster = Vec::new();
        for name in names {
            let next = numbers.len() as u32;
            of_cluster.push(*numbers.entry(name.split(|byte| *byte == BETWEEN_CLUSTERS).nth(index)).or_insert(next));
        }
        of_cluster
    };
    Crossing { names: Vec::new(), ways: vec![way(0), way(1)] }
}
