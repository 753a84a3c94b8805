//! The members of each side, with their shares.

use super::Lists;

/// A member, and how many times its score counts for its side.
pub type Part = (u32, f64);

#[derive(Clone, Debug, Default)]
pub struct LineUps {
    /// Sorted, and each once.
    members: Lists,
    /// By entry.
    shares: Vec<f64>,
}

/// Sorted, with the shares of a member that is listed again added up.
pub fn merged(parts: impl IntoIterator<Item = Part>) -> Vec<Part> {
    let mut parts = Vec::from_iter(parts);
    consolidate(&mut parts);
    parts
}

/// Adds up the parts that have one index, and sorts them.
pub fn consolidate(entries: &mut Vec<Part>) {
    entries.sort_by_key(|(index, _)| *index);
    entries.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 += next.1;
        }
        next.0 == kept.0
    });
}

impl LineUps {
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn push(&mut self, parts: impl IntoIterator<Item = Part>) {
        let parts = merged(parts);
        self.members.push(parts.iter().map(|(member, _)| *member));
        self.shares.extend(parts.iter().map(|(_, share)| share));
    }

    pub fn members(&self, line_up: u32) -> &[u32] {
        self.members.get(line_up as usize)
    }

    #[inline]
    pub fn parts(&self, line_up: u32) -> impl Iterator<Item = Part> + Clone {
        let span = self.members.span(line_up as usize);
        self.members.entries[span.clone()].iter().copied().zip(self.shares[span].iter().copied())
    }

    /// The sum of its shares.
    pub fn size(&self, line_up: u32) -> f64 {
        self.parts(line_up).map(|(_, share)| share).sum()
    }

    /// Over the line-ups, of the sum of the squared shares.
    pub fn mean_square(&self) -> f64 {
        self.shares.iter().map(|share| share * share).sum::<f64>() / self.len() as f64
    }

    /// With the members under other numbers: the distinct line-ups, and the place of each of these among them.
    pub fn distinct(&self, numbers: &[u32]) -> (Self, Vec<u32>) {
        let key = |line_up: u32| {
            let parts = merged(self.parts(line_up).map(|(member, share)| (numbers[member as usize], share)));
            Vec::from_iter(parts.into_iter().map(|(member, share)| (member, share.to_bits())))
        };
        let keys = Vec::from_iter((0..self.len() as u32).map(key));
        let mut sorted = Vec::from_iter(&keys);
        sorted.sort_unstable();
        sorted.dedup();
        let mut distinct = Self::default();
        for key in &sorted {
            distinct.push(key.iter().map(|(member, share)| (*member, f64::from_bits(*share))));
        }
        (distinct, keys.iter().map(|own| sorted.partition_point(|other| *other < own) as u32).collect())
    }
}
