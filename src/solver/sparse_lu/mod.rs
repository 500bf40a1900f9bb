//! Sparse LU: the paper's method.

mod fill;

use std::fmt;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par};
use nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};

use super::{Hints, Solver, checks::PhaseTracker};
use crate::Result;
use crate::error::SolverError;
use crate::memory::Need;

/// The measured memory for each of [`fill::entries`]. Beside the values, faer holds their indices,
/// and keeps every block of updates until the end.
const BYTES_PER_ENTRY: u64 = 20;
const ADVICE: &str = "use fewer grains or the default solver, which needs far less";

/// faer's sparse LU with row pivoting: the method of the paper.
///
/// It takes any square matrix, orders the columns itself (COLAMD), reuses that analysis for every
/// factorisation, and runs on one thread.
#[derive(Default)]
pub struct SparseLu {
    phases: PhaseTracker,
    /// `None` for a system without unknowns.
    factors: Option<Factors>,
}

struct Factors {
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
    scratch: MemBuffer,
    need: Need,
}

impl SparseLu {
    /// A solver that has analysed nothing yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for SparseLu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SparseLu").finish_non_exhaustive()
    }
}

impl Solver for SparseLu {
    fn analyze(&mut self, pattern: &SparsityPattern, _: &Hints) -> Result<()> {
        let n = self.phases.begin_analysis(pattern)?;
        self.factors = None;
        if n > 0 {
            let for_entries = |entries| Need::factors(BYTES_PER_ENTRY * entries, n, ADVICE);
            // The factors have at least the matrix's entries, and the analysis takes no more.
            let least = for_entries(pattern.nnz() as u64);
            least.require()?;
            let symbolic = factorize_symbolic_lu(faer_pattern(pattern), Default::default())
                .map_err(|_| least.refused())?;
            let need = for_entries(fill::entries(pattern, symbolic.col_perm()));
            // Ask for all of it each time: the allocator may not be able to reuse the many small
            // blocks of earlier factors.
            need.require()?;
            let scratch = StackReq::or(
                symbolic.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default()),
                symbolic.solve_in_place_scratch::<f64>(1, Par::Seq),
            );
            self.factors = Some(Factors {
                symbolic,
                numeric: NumericLu::new(),
                scratch: MemBuffer::try_new(scratch).map_err(|_| need.refused())?,
                need,
            });
        }
        self.phases.end_analysis(pattern);
        Ok(())
    }

    fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
        self.phases.begin_factor(matrix)?;
        if let Some(factors) = &mut self.factors {
            let outcome = factors.symbolic.factorize_numeric_lu(
                &mut factors.numeric,
                SparseColMatRef::new(faer_pattern(matrix.pattern()), matrix.values()),
                Par::Seq,
                MemStack::new(&mut factors.scratch),
                Default::default(),
            );
            outcome.map_err(|error| match error {
                LuError::SymbolicSingular { .. } => SolverError::Singular.into(),
                LuError::Generic(_) => factors.need.refused(),
            })?;
        }
        self.phases.end_factor();
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [f64]) -> Result<()> {
        self.phases.begin_solve(rhs)?;
        if let Some(factors) = &mut self.factors {
            let n = rhs.len();
            LuRef::new_unchecked(&factors.symbolic, &factors.numeric).solve_in_place_with_conj(
                Conj::No,
                MatMut::from_column_major_slice_mut(rhs, n, 1),
                Par::Seq,
                MemStack::new(&mut factors.scratch),
            );
        }
        self.phases.end_solve(rhs)
    }
}

/// The same pattern as faer sees it, without a copy.
pub(super) fn faer_pattern(pattern: &SparsityPattern) -> SymbolicSparseColMatRef<'_, usize> {
    SymbolicSparseColMatRef::new_checked(
        pattern.minor_dim(),
        pattern.major_dim(),
        pattern.major_offsets(),
        None,
        pattern.minor_indices(),
    )
}
