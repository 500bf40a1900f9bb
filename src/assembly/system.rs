//! The assembled matrices, for inspection and export.

use nalgebra::DVector;
use nalgebra_sparse::{CooMatrix, CscMatrix, pattern::SparsityPattern};

use super::matrix::Matrix;

/// The linear system `E U = W` of a whole sample.
///
/// `U` holds the unknown pressures first, and then the unknown velocities. No more of their order
/// is promised.
#[derive(Clone, Debug)]
pub struct System {
    /// The lower triangle that the solver gets.
    lower: CooMatrix<f64>,
    /// The same without pins and penalties.
    bare: CooMatrix<f64>,
    rhs: DVector<f64>,
    pressures: usize,
}

impl System {
    pub(super) fn new(pattern: &SparsityPattern, matrix: &Matrix, rhs: &[f64]) -> Self {
        let triangle = |values: &[f64]| {
            let mut entries = CooMatrix::new(rhs.len(), rhs.len());
            pattern
                .entries()
                .zip(values)
                .for_each(|((column, row), &value)| entries.push(row, column, value));
            entries
        };
        let mut bare = matrix.values().to_vec();
        matrix
            .unpinned
            .iter()
            .for_each(|&(slot, value)| bare[slot] = value);
        Self {
            lower: triangle(matrix.values()),
            bare: triangle(&bare),
            rhs: DVector::from_column_slice(rhs),
            pressures: matrix.slots.numbering.pressure_count,
        }
    }

    /// How many of the unknowns are pressures. They come first.
    pub fn pressure_count(&self) -> usize {
        self.pressures
    }

    /// `E = S + A`. It is singular if a pressure is undetermined or the sample can drift.
    pub fn matrix(&self) -> CscMatrix<f64> {
        self.part(&self.bare, |row, _| Some(self.sign(row)))
    }

    /// `S`: the conductances and the resistances. Symmetric and positive semi-definite.
    pub fn symmetric(&self) -> CscMatrix<f64> {
        self.part(&self.bare, |row, column| {
            (self.sign(row) == self.sign(column)).then(|| self.sign(row))
        })
    }

    /// `A`: the coupling of pressures and velocities. Antisymmetric.
    pub fn antisymmetric(&self) -> CscMatrix<f64> {
        self.part(&self.bare, |row, column| {
            (self.sign(row) != self.sign(column)).then(|| self.sign(row))
        })
    }

    /// `W`: the inflows (m²/s) and the forces (N/m), with what the stated values add.
    pub fn load(&self) -> DVector<f64> {
        self.rhs
            .map_with_location(|row, _, value| self.sign(row) * value)
    }

    /// The matrix and the right-hand side as a solver meets them, before scaling: symmetric
    /// quasi-definite, with the pressure rows negated and each null mode pinned. Write them with
    /// [`write_matrix_market`](crate::solver::write_matrix_market).
    pub fn quasi_definite(&self) -> (CscMatrix<f64>, DVector<f64>) {
        (self.part(&self.lower, |_, _| Some(1.0)), self.rhs.clone())
    }

    fn sign(&self, row: usize) -> f64 {
        if row < self.pressures { -1.0 } else { 1.0 }
    }

    /// Mirrors a triangle, and keeps the entries to which `factor` gives one.
    fn part(
        &self,
        lower: &CooMatrix<f64>,
        factor: impl Fn(usize, usize) -> Option<f64>,
    ) -> CscMatrix<f64> {
        let mut full = CooMatrix::new(lower.nrows(), lower.ncols());
        for (row, column, value) in lower.triplet_iter() {
            for (row, column) in [(row, column), (column, row)]
                .into_iter()
                .take(1 + usize::from(row != column))
            {
                if let Some(factor) = factor(row, column) {
                    full.push(row, column, factor * value);
                }
            }
        }
        CscMatrix::from(&full)
    }
}
