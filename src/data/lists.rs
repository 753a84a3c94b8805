//! Many short lists in one block of memory.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Lists {
    pub entries: Vec<u32>,
    bounds: Vec<usize>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { entries: Vec::new(), bounds: vec![0] }
    }
}

impl Lists {
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.entries.extend(list);
        self.bounds.push(self.entries.len());
    }

    /// Where a list stands among the entries.
    #[inline]
    pub fn span(&self, list: usize) -> Range<usize> {
        self.bounds[list]..self.bounds[list + 1]
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[u32] {
        &self.entries[self.span(list)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|list| self.get(list))
    }
}
