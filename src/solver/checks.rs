//! The checks that turn misuse of a built-in back end into an error.

use nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};

use crate::Result;
use crate::error::SolverError;

/// Records which of analysis and factorisation a back end has completed.
///
/// Each `begin` checks the input and marks as invalid what the phase overwrites, so that no later
/// phase uses the remains of one that failed half-way.
#[derive(Clone, Debug, Default)]
pub(super) struct PhaseTracker {
    analyzed: Option<Fingerprint>,
    factored: bool,
}

impl PhaseTracker {
    /// Returns the number of unknowns.
    pub fn begin_analysis(&mut self, pattern: &SparsityPattern) -> Result<usize> {
        *self = Self::default();
        let (rows, columns) = (pattern.minor_dim(), pattern.major_dim());
        if rows != columns {
            return Err(SolverError::NotSquare { rows, columns }.into());
        }
        Ok(rows)
    }

    pub fn end_analysis(&mut self, pattern: &SparsityPattern) {
        self.analyzed = Some(Fingerprint::of(pattern));
    }

    pub fn begin_factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
        self.factored = false;
        let analyzed = self.analyzed.ok_or(out_of_order("factor", "analyze"))?;
        if analyzed != Fingerprint::of(matrix.pattern()) {
            return Err(SolverError::PatternChanged.into());
        }
        require_finite("matrix", matrix.values())
    }

    pub fn end_factor(&mut self) {
        self.factored = true;
    }

    pub fn begin_solve(&self, rhs: &[f64]) -> Result<()> {
        let analyzed = self.analyzed.filter(|_| self.factored);
        let analyzed = analyzed.ok_or(out_of_order("solve", "factor"))?;
        require_length("right-hand side", analyzed.sizes[0], rhs.len())?;
        require_finite("right-hand side", rhs)
    }

    /// Checks that the solution is finite. That may be the only sign of a pivot near zero.
    pub fn end_solve(&self, solution: &[f64]) -> Result<()> {
        if all_finite(solution) {
            Ok(())
        } else {
            Err(SolverError::Singular.into())
        }
    }
}

/// Detects a change of pattern. A copy of the pattern would take as much memory as the values.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Fingerprint {
    sizes: [usize; 3],
    checksums: [[usize; 2]; 2],
}

impl Fingerprint {
    fn of(pattern: &SparsityPattern) -> Self {
        // Fletcher's checksum: the second sum also depends on the order of the indices.
        let checksum = |indices: &[usize]| {
            indices.iter().fold([0_usize; 2], |[sum, sums], &index| {
                let sum = sum.wrapping_add(index.wrapping_mul(index | 1).wrapping_add(index));
                [sum, sums.wrapping_add(sum)]
            })
        };
        Self {
            sizes: [pattern.major_dim(), pattern.minor_dim(), pattern.nnz()],
            checksums: [pattern.major_offsets(), pattern.minor_indices()].map(checksum),
        }
    }
}

pub(super) fn out_of_order(called: &'static str, needed: &'static str) -> SolverError {
    SolverError::OutOfOrder { called, needed }
}

pub(super) fn require_length(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found {
        return Ok(());
    }
    Err(SolverError::WrongLength {
        what,
        expected,
        found,
    }
    .into())
}

pub(super) fn require_finite(what: &'static str, values: &[f64]) -> Result<()> {
    if all_finite(values) {
        Ok(())
    } else {
        Err(SolverError::NotFinite { what }.into())
    }
}

pub(super) fn all_finite(values: &[f64]) -> bool {
    // No early exit, so that the loop vectorises.
    values.iter().fold(true, |all, v| all & v.is_finite())
}

/// The ordering and `Ldlt` count unknowns and entries in 31 bits, which halves their memory.
pub(super) fn require_indexable(pattern: &SparsityPattern) -> Result<()> {
    let unknowns = pattern.major_dim();
    match i32::try_from(pattern.nnz().max(unknowns)) {
        Ok(_) => Ok(()),
        Err(_) => Err(too_large_for_ldlt(unknowns).into()),
    }
}

pub(super) fn too_large_for_ldlt(unknowns: usize) -> SolverError {
    SolverError::TooLarge {
        solver: "`Ldlt`",
        unknowns,
        advice: "use a smaller sample, or a machine with more memory",
    }
}
