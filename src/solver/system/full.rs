//! Both triangles of a symmetric matrix, for the back ends that want them.

use nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};

use super::scaled::with_zeros;

#[derive(Debug)]
pub(super) struct FullMatrix {
    matrix: CscMatrix<f64>,
    /// For each entry, where the lower triangle holds its value.
    sources: Vec<usize>,
}

impl FullMatrix {
    pub fn new(lower: &SparsityPattern) -> Self {
        let n = lower.major_dim();
        let mut starts = vec![0; n + 1];
        for (j, i) in lower.entries() {
            starts[j + 1] += 1;
            starts[i + 1] += usize::from(i != j);
        }
        for j in 0..n {
            starts[j + 1] += starts[j];
        }
        let (mut rows, mut sources) = (vec![0; starts[n]], vec![0; starts[n]]);
        let mut next = starts.clone();
        for (source, (j, i)) in lower.entries().enumerate() {
            for &(row, column) in &[(i, j), (j, i)][..1 + usize::from(i != j)] {
                (rows[next[column]], sources[next[column]]) = (row, source);
                next[column] += 1;
            }
        }
        let pattern = SparsityPattern::try_from_offsets_and_indices(n, n, starts, rows)
            .expect("a sorted lower triangle mirrors into sorted columns");
        Self {
            matrix: with_zeros(pattern),
            sources,
        }
    }

    pub fn pattern(&self) -> &SparsityPattern {
        self.matrix.pattern()
    }

    pub fn fill(&mut self, lower: &[f64]) -> &CscMatrix<f64> {
        for (value, &source) in self.matrix.values_mut().iter_mut().zip(&self.sources) {
            *value = lower[source];
        }
        &self.matrix
    }
}
