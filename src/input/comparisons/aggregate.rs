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

const HAS_UNIT: u8 = 1;

/// Ends a context. The usual weight takes one byte, which keeps most contexts short enough to be found at once.
#[inline]
pub fn push_unit(context: &mut Vec<u8>, unit: f64) {
    if unit != 1.0 {
        context.extend(unit.to_le_bytes());
    }
    context.push(if unit == 1.0 { 0 } else { HAS_UNIT });
}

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
        let (rest, unit) = match bytes {
            [rest @ .., HAS_UNIT] if let Some((rest, unit)) = rest.split_last_chunk() => {
                (rest, f64::from_le_bytes(*unit))
            }
            [rest @ .., _] => (rest, 1.0),
            [] => (bytes, 1.0),
        };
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

/// Variant 2c is context c as written, and 2c + 1 is the same seen from side b, with its sign.
fn variant(number: u32, contexts: &Interner, packing: Packing) -> (Context<'_>, f64) {
    (Context::numbered(number / 2, contexts, packing), if number.is_multiple_of(2) { 1.0 } else { -1.0 })
}

/// The variants in an order that depends on their values alone.
struct Variants {
    sorted: Vec<u32>,
    /// By variant. Those that are equal share the place of the first of them.
    place: Vec<u32>,
    /// By place: the numbers of its cell's values and of its cluster, and the weight of one count.
    cell: Vec<u32>,
    cluster: Vec<u32>,
    unit: Vec<f64>,
}

impl Variants {
    fn new(contexts: &Interner, packing: Packing) -> Self {
        let variant = |number: u32| variant(number, contexts, packing);
        let by_cell = |(x, x_sign): &(Context, f64), (y, y_sign): &(Context, f64)| {
            let by_values = || x.values(*x_sign).map(f64::to_bits).cmp(y.values(*y_sign).map(f64::to_bits));
            (x.cluster, x.unsigned).cmp(&(y.cluster, y.unsigned)).then_with(by_values)
        };
        let by_all = |x: (Context, f64), y: (Context, f64)| by_cell(&x, &y).then(x.0.unit.total_cmp(&y.0.unit));
        // With no contest values the two variants are one. Most comparisons end at the clusters' first distinct bytes.
        let (count, step) = (2 * (contexts.len() as u32 + 1), if packing.terms == 0 { 2 } else { 1 });
        let shared = common_start((2..count).step_by(2).map(|number| variant(number).0.cluster));
        let keyed = (0..count).step_by(step).map(|number| (head(variant(number).0.cluster, shared), number));
        let mut keyed = Vec::from_iter(keyed);
        keyed.par_sort_unstable_by(|x, y| x.0.cmp(&y.0).then_with(|| by_all(variant(x.1), variant(y.1))));
        let sorted = Vec::from_iter(keyed.into_iter().map(|(_, number)| number));
        let (mut place, mut unit) = (vec![0; count as usize], vec![variant(sorted[0]).0.unit; sorted.len()]);
        let (mut cell, mut cluster) = (vec![0; sorted.len()], vec![0; sorted.len()]);
        for index in 1..sorted.len() {
            let [previous, this] = [sorted[index - 1], sorted[index]];
            let (before, own) = (variant(previous), variant(this));
            cell[index] = cell[index - 1] + u32::from(by_cell(&before, &own).is_ne());
            cluster[index] = cluster[index - 1] + u32::from(before.0.cluster != own.0.cluster);
            unit[index] = own.0.unit;
            let is_equal = cell[index] == cell[index - 1] && unit[index] == unit[index - 1];
            let found = if is_equal { place[previous as usize] } else { index as u32 };
            place[this as usize..][..step].fill(found);
        }
        Self { sorted, place, cell, cluster, unit }
    }
}

/// How many bytes all of them start with.
fn common_start<'a>(mut all: impl Iterator<Item = &'a [u8]>) -> usize {
    let first = all.next().unwrap_or_default();
    all.fold(first.len(), |length, own| first[..length].iter().zip(own).take_while(|(x, y)| x == y).count())
}

/// The eight bytes after the first `skipped`, as a number that sorts as they do.
fn head(bytes: &[u8], skipped: usize) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|index| bytes.get(skipped + index).copied().unwrap_or(0)))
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
    let Variants { sorted, place, cell, cluster, unit } = Variants::new(contexts, packing);
    let variant = |number: u32| variant(number, contexts, packing);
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
    let is_same_cell =
        |x: &Entry, y: &Entry| x.pair() == y.pair() && cell[x.context as usize] == cell[y.context as usize];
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
            amounts[equal[0].verdict() as usize] += count as f64 * unit[equal[0].context as usize];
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
    let firsts = (0..sorted.len()).filter(|index| *index == 0 || cluster[*index] != cluster[index - 1]);
    let names = Vec::from_iter(firsts.map(|index| variant(sorted[index]).0.cluster));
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
