//! What a back end must do.

use nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};

use crate::Result;

/// Solves `A x = b` in three phases, so that each can be reused by the next.
///
/// A simulation calls [`analyze`](Self::analyze) when the pattern changes,
/// [`factor`](Self::factor) when the values change, and [`solve`](Self::solve) once or more for
/// each right-hand side. Its matrix is symmetric and quasi-definite, so it has an LDLᵀ
/// factorisation in any order. Each diagonal entry is stored, and most are near ±1. The simulation
/// refines the answers, so an approximate solve will do, and it refuses answers that stay wrong.
///
/// # Example
///
/// ```
/// use mushnet::nalgebra::{DMatrix, DVectorViewMut, Dyn, QR};
/// use mushnet::nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};
/// use mushnet::solver::{Hints, Solver};
/// use mushnet::{Error, Result};
///
/// #[derive(Default)]
/// struct DenseQr(Option<QR<f64, Dyn, Dyn>>);
///
/// impl Solver for DenseQr {
///     fn analyze(&mut self, _: &SparsityPattern, _: &Hints) -> Result<()> {
///         self.0 = None;
///         Ok(())
///     }
///
///     fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
///         self.0 = Some(DMatrix::from(matrix).qr());
///         Ok(())
///     }
///
///     fn solve(&mut self, rhs: &mut [f64]) -> Result<()> {
///         let qr = self.0.as_ref().ok_or_else(|| Error::custom("no factors yet"))?;
///         let solved = qr.solve_mut(&mut DVectorViewMut::from(rhs));
///         solved.then_some(()).ok_or_else(|| Error::custom("singular matrix"))
///     }
/// }
///
/// let matrix = CscMatrix::from(&DMatrix::from_row_slice(2, 2, &[-1.0, 2.0, 2.0, 1.0]));
/// let mut solver = DenseQr::default();
/// solver.analyze(matrix.pattern(), &Hints::default())?;
/// solver.factor(&matrix)?;
/// let mut x = [3.0, 4.0];
/// solver.solve(&mut x)?;
/// assert!((x[0] - 1.0).abs() < 1e-12 && (x[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), Error>(())
/// ```
pub trait Solver: Send {
    /// Prepares for matrices with this pattern, which is stored by columns. Earlier factors are no
    /// longer valid.
    ///
    /// # Errors
    ///
    /// If the solver cannot take the pattern.
    fn analyze(&mut self, pattern: &SparsityPattern, hints: &Hints) -> Result<()>;

    /// Factors a matrix that has the pattern last analysed.
    ///
    /// # Errors
    ///
    /// If the matrix cannot be factored. After a
    /// [`SolverError::Singular`](crate::error::SolverError::Singular), a simulation tries again
    /// with a larger shift of the diagonal.
    fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()>;

    /// Overwrites `rhs` with the solution for the matrix last factored.
    ///
    /// # Errors
    ///
    /// If there are no factors, or no solution is found.
    fn solve(&mut self, rhs: &mut [f64]) -> Result<()>;

    /// Which part of the symmetric matrix this solver wants. By default, all of it.
    fn storage(&self) -> Storage {
        Storage::Full
    }
}

impl<S: Solver + ?Sized> Solver for Box<S> {
    fn analyze(&mut self, pattern: &SparsityPattern, hints: &Hints) -> Result<()> {
        (**self).analyze(pattern, hints)
    }

    fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
        (**self).factor(matrix)
    }

    fn solve(&mut self, rhs: &mut [f64]) -> Result<()> {
        (**self).solve(rhs)
    }

    fn storage(&self) -> Storage {
        (**self).storage()
    }
}

/// Which part of a symmetric matrix is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Storage {
    /// Both triangles.
    #[default]
    Full,
    /// The diagonal and what lies below it.
    Lower,
}

/// What the caller knows beyond the pattern. A solver is free to ignore it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hints {
    ordering: Option<Vec<usize>>,
}

impl Hints {
    /// No hints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Suggests an order of elimination: `ordering[k]` is the unknown that goes `k`-th.
    #[must_use]
    pub fn with_ordering(mut self, ordering: Vec<usize>) -> Self {
        self.ordering = Some(ordering);
        self
    }

    /// An order of elimination that keeps the factors sparse: entry `k` is the unknown that goes
    /// `k`-th.
    pub fn ordering(&self) -> Option<&[usize]> {
        self.ordering.as_deref()
    }
}
