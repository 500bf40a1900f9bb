//! Sparse LDLᵀ without pivoting.

use std::fmt;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::{LdltRef, SymbolicCholesky, factorize_symbolic_cholesky};
use faer::{Conj, MatMut, Par, Side};
use nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};

use super::{Hints, Solver, Storage, guard::Guard, sparse_lu::view};
use crate::Result;
use crate::error::SolverError;

/// Sparse LDLᵀ without pivoting: the default solver.
#[derive(Default)]
pub struct Ldlt {
    guard: Guard,
    factors: Option<(SymbolicCholesky<usize>, Vec<f64>, MemBuffer)>,
}

impl Ldlt {
    /// A solver that has analysed nothing yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for Ldlt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ldlt").finish_non_exhaustive()
    }
}

impl Solver for Ldlt {
    fn analyze(&mut self, pattern: &SparsityPattern, _: &Hints) -> Result<()> {
        let unknowns = self.guard.begin_analysis(pattern)?;
        self.factors = None;
        if unknowns > 0 {
            let (order, settings) = Default::default();
            let symbolic = factorize_symbolic_cholesky(view(pattern), Side::Lower, order, settings)
                .map_err(|_| SolverError::TooLarge {
                    solver: "`Ldlt`",
                    unknowns,
                    advice: "use a smaller sample",
                })?;
            let scratch = symbolic
                .factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default())
                .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
            let values = vec![0.0; symbolic.len_val()];
            self.factors = Some((symbolic, values, MemBuffer::new(scratch)));
        }
        self.guard.end_analysis(pattern);
        Ok(())
    }

    fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
        self.guard.begin_factor(matrix)?;
        if let Some((symbolic, values, scratch)) = &mut self.factors {
            symbolic
                .factorize_numeric_ldlt(
                    values,
                    SparseColMatRef::new(view(matrix.pattern()), matrix.values()),
                    Side::Lower,
                    Default::default(),
                    Par::Seq,
                    MemStack::new(scratch),
                    Default::default(),
                )
                .map_err(|_| SolverError::Singular)?;
        }
        self.guard.end_factor();
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [f64]) -> Result<()> {
        self.guard.begin_solve(rhs)?;
        if let Some((symbolic, values, scratch)) = &mut self.factors {
            let n = rhs.len();
            LdltRef::new(symbolic, values).solve_in_place_with_conj(
                Conj::No,
                MatMut::from_column_major_slice_mut(rhs, n, 1),
                Par::Seq,
                MemStack::new(scratch),
            );
        }
        self.guard.end_solve(rhs)
    }

    fn storage(&self) -> Storage {
        Storage::Lower
    }
}
