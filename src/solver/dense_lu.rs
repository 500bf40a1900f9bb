//! Dense LU, for checking the sparse back ends.

use std::fmt;

use nalgebra::{DMatrix, DVectorViewMut, Dyn, LU};
use nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};

use super::{Hints, Solver, checks::PhaseTracker};
use crate::Result;
use crate::error::SolverError;
use crate::memory::{GrantedMemory, Need};

/// At this size the matrix takes 288 MB, and each factorisation about a minute.
const MAX_UNKNOWNS: usize = 6_000;

/// nalgebra's dense LU with row pivoting, for checking the other solvers on small samples.
///
/// It takes any square matrix of up to 6,000 unknowns, which is about 1,500 grains.
#[derive(Clone, Default)]
pub struct DenseLu {
    phases: PhaseTracker,
    factors: Option<LU<f64, Dyn, Dyn>>,
    granted: GrantedMemory,
}

impl DenseLu {
    /// A solver that has analysed nothing yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for DenseLu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DenseLu").finish_non_exhaustive()
    }
}

impl Solver for DenseLu {
    fn analyze(&mut self, pattern: &SparsityPattern, _: &Hints) -> Result<()> {
        let unknowns = self.phases.begin_analysis(pattern)?;
        if unknowns > MAX_UNKNOWNS {
            return Err(SolverError::TooLarge {
                solver: "`DenseLu`",
                unknowns,
                advice: "use `Ldlt` or `SparseLu`",
            }
            .into());
        }
        let bytes = (unknowns * unknowns * size_of::<f64>()) as u64;
        let advice = "use fewer grains or a sparse solver";
        self.granted
            .require(Need::factors(bytes, unknowns, advice))?;
        self.phases.end_analysis(pattern);
        Ok(())
    }

    fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
        self.phases.begin_factor(matrix)?;
        // The old factors go first, so that only one set is held.
        self.factors = None;
        self.factors = (matrix.nrows() > 0).then(|| DMatrix::from(matrix).lu());
        if self.factors.as_ref().is_some_and(|lu| !lu.is_invertible()) {
            return Err(SolverError::Singular.into());
        }
        self.phases.end_factor();
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [f64]) -> Result<()> {
        self.phases.begin_solve(rhs)?;
        if let Some(lu) = &self.factors
            && !lu.solve_mut(&mut DVectorViewMut::from(&mut *rhs))
        {
            return Err(SolverError::Singular.into());
        }
        self.phases.end_solve(rhs)
    }
}
