//! Many short lists in one block of memory.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Lists<T = u32> {
    pub entries: Vec<T>,
    bounds: Vec<usize>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { entries: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Each entry comes with the number of its list, and keeps its order there.
    pub fn grouped(lists: usize, numbered: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // A list's start is kept one place late, where filling the list moves it on to its end.
        let mut bounds = vec![0; lists + 2];
        numbered.clone().for_each(|(list, _)| bounds[list + 2] += 1);
        for index in 1..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        let mut entries = vec![T::default(); bounds[lists + 1]];
        numbered.for_each(|(list, entry)| {
            entries[bounds[list + 1]] = entry;
            bounds[list + 1] += 1;
        });
        bounds.pop();
        Self { entries, bounds }
    }
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.entries.extend(list);
        self.bounds.push(self.entries.len());
    }

    /// Where a list stands among the entries.
    #[inline]
    pub fn span(&self, list: usize) -> Range<usize> {
        self.bounds[list]..self.bounds[list + 1]
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        &self.entries[self.span(list)]
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|list| self.get(list))
    }
}
