//! Joins the elements into one system, applies the conditions, solves, and checks the balances.
//!
//! Whatever is plugged in, the assembler guarantees three things. An element that breaks a
//! [law](crate::element::Onsager::check) is refused. The corner terms close each grain's outline,
//! so a uniform pressure moves nothing. And a [`Solution`] balances mass at each junction and
//! force on each cluster to 1e-8 of the largest flux and force.

mod barrier;
mod conflicts;
mod drift;
mod field;
mod flow;
mod frame;
mod harvest;
mod link;
mod loads;
mod matrix;
mod network;
mod newton;
mod numbering;
mod pattern;
mod pockets;
mod problem;
mod reactions;
mod refine;
mod response;
mod solution;
mod solve;
mod system;

use std::fmt;
use std::time::Duration;

pub use flow::{ChannelFlow, Dissipation};
pub use reactions::Reaction;
pub use response::{Lock, Response};
pub use solution::Solution;
pub use system::System;

pub(crate) use newton::{Iterate, Span, Task};
pub(crate) use solution::{Velocities, Volumes};

use crate::Result;
use crate::boundary::BoundaryCondition;
use crate::element::{ChannelElement, Lubrication};
use crate::error::finite;
use crate::microstructure::Tessellation;
use crate::mush::Mush;
use crate::solver::{Ldlt, LinearSystem, Solver};
use field::Field;
use matrix::Matrix;
use network::Network;
use pattern::Slots;
use pockets::Pockets;
use problem::Problem;

/// The largest relative mass or force residual that a [`Solution`] can have.
const TOLERANCE: f64 = 1e-8;

/// How stated velocities and pressures enter the system.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Enforcement {
    /// They are no unknowns. This is exact.
    #[default]
    Elimination,
    /// They stay unknowns, with a very large diagonal entry, as in the paper.
    Penalty,
}

/// The work that an [`Assembler`] has done.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Work {
    /// Linear systems solved, not counting refinement.
    pub solves: usize,
    /// Patterns analysed.
    pub analyses: usize,
    /// Matrices factored. One that equals the last is not factored again.
    pub factorizations: usize,
    /// Uses of the factors, refinement included.
    pub back_solves: usize,
    /// The wall time in the linear solver.
    pub solver_time: Duration,
}

/// Solves a mush at one instant. It keeps its pattern and factors from one call to the next.
///
/// ```
/// use mushnet::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(200, 100e-6)).solid_fraction(0.92).build()?;
/// let response = Assembler::new().solve(&mush, &StandardTest::tension(4e-3))?;
/// let solution = response.solution().expect("0.92 is far from locking");
/// let power = solution.boundary_power();
/// assert!((solution.dissipation().total() - power).abs() <= 1e-8 * power);
/// # Ok::<(), Error>(())
/// ```
pub struct Assembler {
    element: Box<dyn ChannelElement>,
    enforcement: Enforcement,
    linear: LinearSystem,
    /// The sample that the kept structure belongs to.
    sample: Option<Tessellation>,
    pub(crate) network: Network,
    pub(crate) field: Field,
    pockets: Pockets,
    matrix: Matrix,
    load: Vec<f64>,
    change: Vec<f64>,
    solved: bool,
    /// Whether the lock of the last solve was found by round-off, and not by structure.
    pub(crate) out_of_digits: bool,
    solves: usize,
}

impl Assembler {
    /// An assembler with the paper's element and the LDLᵀ solver.
    pub fn new() -> Self {
        Self {
            element: Box::new(Lubrication::new()),
            enforcement: Enforcement::default(),
            linear: LinearSystem::new(Box::new(Ldlt::new())),
            sample: None,
            network: Network::default(),
            field: Field::default(),
            pockets: Pockets::default(),
            matrix: Matrix::default(),
            load: Vec::new(),
            change: Vec::new(),
            solved: false,
            out_of_digits: false,
            solves: 0,
        }
    }

    /// Sets the law of the channels.
    #[must_use]
    pub fn with_element(mut self, element: impl ChannelElement + 'static) -> Self {
        self.element = Box::new(element);
        self
    }

    /// Sets the linear solver, and starts the count of [work](Self::work) afresh.
    #[must_use]
    pub fn with_solver(mut self, solver: impl Solver + 'static) -> Self {
        self.linear = LinearSystem::new(Box::new(solver));
        (self.sample, self.solved, self.solves) = (None, false, 0);
        self
    }

    /// Sets how stated values enter the system.
    #[must_use]
    pub fn with_enforcement(mut self, enforcement: Enforcement) -> Self {
        self.enforcement = enforcement;
        self
    }

    /// Solves the mush under the conditions at time 0. The fronts stand still.
    ///
    /// # Errors
    ///
    /// The conditions conflict, the element breaks a law, the solver misses the balances, or a
    /// plug-in fails. A locked sample is no error.
    pub fn solve(&mut self, mush: &Mush, boundary: &dyn BoundaryCondition) -> Result<Response> {
        self.solve_at(mush, boundary, 0.0)
    }

    /// Solves the mush under the conditions at `time`, in s.
    ///
    /// # Errors
    ///
    /// As [`solve`](Self::solve).
    pub fn solve_at(
        &mut self,
        mush: &Mush,
        boundary: &dyn BoundaryCondition,
        time: f64,
    ) -> Result<Response> {
        self.respond(Task {
            mush,
            boundary,
            time: finite("time", time)?,
            shrinkage: &[],
            guess: None,
            span: None,
        })
    }

    /// The system of the last solve; `None` before the first, or if the sample was locked.
    pub fn system(&self) -> Option<System> {
        self.solved
            .then(|| System::new(self.linear.pattern(), &self.matrix, &self.load))
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        let counts = self.linear.counts();
        Work {
            solves: self.solves,
            analyses: counts.analyses,
            factorizations: counts.factorizations,
            back_solves: counts.back_solves,
            solver_time: Duration::from_secs_f64(counts.seconds),
        }
    }
}

impl Default for Assembler {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Assembler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Assembler")
            .field("enforcement", &self.enforcement)
            .field("work", &self.work())
            .finish_non_exhaustive()
    }
}
