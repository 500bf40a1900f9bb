//! The choice between factoring and iterating, and the back end that follows from it.

use std::sync::{Mutex, PoisonError};

use nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};

use super::Unknowns;
use super::full::FullMatrix;
use crate::solver::iterative::Iterative;
use crate::solver::ordering::Ordering;
use crate::solver::{Hints, Ldlt, Solver, Storage};
use crate::{Error, Result};

/// From so many entries in the lower triangle, a sample in space is faster to iterate on: about
/// 21,000 rigid grains, or 10,000 that creep.
const MANY_ENTRIES: usize = 4_000_000;

/// Old factors take about so many solves, even for a short step.
const FEWEST_SPARE_SOLVES: usize = 10;

/// How the built-in solvers solve the equations of one instant. It changes the time and the memory
/// that a run takes. Every method meets the same balances of mass and force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SolverMethod {
    /// Direct, unless a sample in 3D is so large that the other is faster, or its factors do not
    /// fit in memory.
    #[default]
    Automatic,
    /// Factors the whole matrix, by [`Ldlt`].
    Direct,
    /// Factors the block of the velocities alone, and finds the pressures by conjugate gradients
    /// with multigrid. Where that stalls, it factors the whole matrix after all.
    Iterative,
}

/// A solver of the whole matrix.
struct Direct {
    /// The mutex makes a simulation `Sync` though its solver need not be. It is never locked.
    solver: Mutex<Box<dyn Solver>>,
    /// Both triangles, if the solver wants them.
    full: Option<FullMatrix>,
}

/// What a pattern that is iterated on keeps.
struct Iterating {
    solver: Iterative,
    /// The positions and the keys, until the direct solver has analysed this pattern too.
    places: Option<(Vec<[f64; 3]>, Vec<u32>)>,
    /// Whether the present values have been handed to the direct solver.
    has_fallen_back: bool,
}

pub(super) struct Backend {
    /// `None` with the user's own solver.
    method: Option<SolverMethod>,
    /// How many solves cost less than factoring this pattern, if they are enough to be of use.
    spare_solves: usize,
    direct: Direct,
    iterating: Option<Box<Iterating>>,
    /// That of the method which the sample's first pattern chose. `None` before that.
    ordering: Option<Ordering>,
}

impl Backend {
    pub fn new(solver: Box<dyn Solver>, method: Option<SolverMethod>) -> Self {
        let (solver, full) = (Mutex::new(solver), None);
        Self {
            method,
            spare_solves: 0,
            direct: Direct { solver, full },
            iterating: None,
            ordering: None,
        }
    }

    /// Lets the next pattern choose the method and the order afresh.
    pub fn forget(&mut self) {
        (self.ordering, self.iterating) = (None, None);
    }

    pub fn analyze(&mut self, lower: &SparsityPattern, unknowns: Unknowns) -> Result<()> {
        let in_space = unknowns.positions.iter().any(|it| it[2] != 0.0);
        let may_choose = self.method == Some(SolverMethod::Automatic) && in_space;
        let is_large = may_choose && lower.nnz() >= MANY_ENTRIES;
        let iterates = match self.ordering {
            None => is_large || self.method == Some(SolverMethod::Iterative),
            Some(_) => self.iterating.is_some(),
        };
        // In space, the work of factoring grows as the square of the size, and that of a solve as
        // its power 4/3. The constant is measured.
        let spare_solves = lower.nnz().isqrt() / 60;
        let keeps_factors =
            !iterates && in_space && self.method.is_some() && spare_solves >= FEWEST_SPARE_SOLVES;
        self.spare_solves = if keeps_factors { spare_solves } else { 0 };
        if !iterates {
            let ordering = self.ordering.get_or_insert_default();
            let order = ordering.update(lower, unknowns.positions, unknowns.keys);
            match self.direct.analyze(lower, order) {
                Err(Error::Memory(_)) if may_choose => {
                    *self = Self::new(Box::new(Ldlt::new()), self.method);
                }
                outcome => return outcome,
            }
        }
        let Unknowns {
            negative,
            positions,
            keys,
        } = unknowns;
        let solver = self
            .iterating
            .take()
            .map(|it| it.solver)
            .unwrap_or_default();
        let iterating = self.iterating.insert(Box::new(Iterating {
            solver,
            places: Some((positions.to_vec(), keys.to_vec())),
            has_fallen_back: false,
        }));
        let (ordering, first) = (
            self.ordering.get_or_insert_default(),
            negative.partition_point(|it| *it),
        );
        (iterating.solver).analyze(lower, first, |block| {
            ordering.update(block, &positions[first..], &keys[first..])
        })
    }

    /// How many solves with the factors of an earlier matrix are worth a try before factoring.
    pub fn spare_solves(&self) -> usize {
        self.spare_solves
    }

    /// Whether the solution for an earlier matrix can shorten a solve.
    pub fn gains_from_recent(&self) -> bool {
        self.spare_solves > 0 || self.iterating.is_some()
    }

    pub fn iterates(&self) -> bool {
        (self.iterating.as_ref()).is_some_and(|it| !it.has_fallen_back)
    }

    /// The iterative solver, if it has the present values.
    pub fn iterative(&mut self) -> Option<&mut Iterative> {
        let iterating = self.iterating.as_mut().filter(|it| !it.has_fallen_back);
        iterating.map(|it| &mut it.solver)
    }

    /// New values get a new try, so that no solve depends on those before it. Returns whether
    /// the last had fallen back.
    pub fn iterate_again(&mut self) -> bool {
        (self.iterating.as_mut()).is_some_and(|it| std::mem::take(&mut it.has_fallen_back))
    }

    /// Hands the present values to the direct solver.
    pub fn fall_back(&mut self, lower: &SparsityPattern) -> Result<()> {
        let Some(iterating) = &mut self.iterating else {
            return Ok(());
        };
        if let Some((positions, keys)) = &iterating.places {
            (self.direct).analyze(lower, Ordering::default().update(lower, positions, keys))?;
        }
        (iterating.places, iterating.has_fallen_back) = (None, true);
        Ok(())
    }

    /// `scales` are those that the matrix has been scaled by.
    pub fn factor(&mut self, lower: &CscMatrix<f64>, scales: &[f64]) -> Result<()> {
        if let Some(iterative) = self.iterative() {
            return iterative.factor(lower, scales);
        }
        let Direct { solver, full } = &mut self.direct;
        let matrix = full
            .as_mut()
            .map_or(lower, |full| full.fill(lower.values()));
        unlocked(solver).factor(matrix)
    }

    /// An iterative solve may leave this `share` of the residual.
    pub fn solve(&mut self, rhs: &mut [f64], share: f64) -> Result<()> {
        match self.iterative() {
            Some(iterative) => iterative.solve(rhs, share),
            None => unlocked(&mut self.direct.solver).solve(rhs),
        }
    }
}

impl Direct {
    fn analyze(&mut self, lower: &SparsityPattern, order: Vec<usize>) -> Result<()> {
        let solver = unlocked(&mut self.solver);
        self.full = (solver.storage() == Storage::Full).then(|| FullMatrix::new(lower));
        let pattern = self.full.as_ref().map_or(lower, FullMatrix::pattern);
        solver.analyze(pattern, &Hints::new().with_ordering(order))
    }
}

fn unlocked(solver: &mut Mutex<Box<dyn Solver>>) -> &mut dyn Solver {
    &mut **solver.get_mut().unwrap_or_else(PoisonError::into_inner)
}
