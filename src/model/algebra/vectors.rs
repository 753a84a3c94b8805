//! The matrix Σ v·vᵀ over sparse vectors, such as each cluster's gradient.

use super::{Curvature, Multipliers, Product, Shape, WIDTH, add_scaled};

pub struct Vectors {
    shape: Shape,
    entries: Vec<(u32, f64)>,
    /// Where each vector's entries end.
    ends: Vec<usize>,
    diagonal: Vec<f64>,
}

impl Vectors {
    pub fn new(shape: Shape) -> Self {
        Self { shape, entries: Vec::new(), ends: Vec::new(), diagonal: vec![0.0; shape.size()] }
    }

    /// Adds a vector, whose indices must differ.
    pub fn push(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        for (index, value) in entries {
            self.diagonal[index as usize] += value * value;
            self.entries.push((index, value));
        }
        self.ends.push(self.entries.len());
    }

    pub fn joined(mut self, other: Self) -> Self {
        self.ends.extend(other.ends.iter().map(|end| self.entries.len() + end));
        self.entries.extend(other.entries);
        self.diagonal.iter_mut().zip(other.diagonal).for_each(|(to, entry)| *to += entry);
        self
    }

    fn iter(&self) -> impl Iterator<Item = &[(u32, f64)]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(start, end)| &self.entries[*start..*end])
    }
}

impl Product for Vectors {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        for vector in self.iter() {
            let mut along = [0.0; W];
            for (index, value) in vector {
                add_scaled(&mut along, *value, &x[*index as usize]);
            }
            for (index, value) in vector {
                add_scaled(&mut to[*index as usize], *value, &along);
            }
        }
    }
}

impl Curvature for Vectors {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn entries(&self, visit: &mut dyn FnMut(usize, usize, f64)) {
        for vector in self.iter() {
            for (first, (column, x)) in vector.iter().enumerate() {
                for (row, y) in &vector[first..] {
                    visit(*row as usize, *column as usize, x * y);
                }
            }
        }
    }

    fn links(&self, visit: &mut dyn FnMut([u32; 2], f64)) {
        for two in self.iter().flat_map(|vector| vector.windows(2)) {
            if (two[0].0.max(two[1].0) as usize) < self.shape.scores {
                visit([two[0].0, two[1].0], (two[0].1 * two[1].1).abs());
            }
        }
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        for vector in self.iter() {
            let drawn = multipliers.draw();
            for (index, value) in vector {
                add_scaled(&mut to[*index as usize], *value, &drawn);
            }
        }
    }
}
