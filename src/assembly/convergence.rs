//! Decides when the nonlinear loop has converged.

use super::Task;
use crate::dimension::Space;

/// The loop stops when no gap at the end of the step changes by this share. It converges
/// quadratically and most gaps change far less, so 0.05 would move the stress by only 1e-4.
const GAP_CHANGE: f64 = 0.3;
/// The force in wrongly set contacts that may remain, relative to all forces: as a rule, and where
/// it must be exact. The error in the dissipation is about its square.
const WRONG_FORCE: [f64; 2] = [0.02, 1e-9];
/// So many iterations of a step move the grains to its middle afresh.
const MOVES: usize = 2;
/// After this many, a contact may start to resist but not stop, which ends any cycle.
const RELEASES: usize = 12;
/// A step that needs more is too long.
const ITERATIONS: usize = 20;
/// The balances of a solution are refined to this, where round-off allows. Those of the mean
/// motion over a step only need to meet the tolerance.
pub(super) const GOAL: f64 = 1e-11;

/// How far the linearised laws were from the true ones.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Misfit {
    /// In a gap at the end of the step, relative to that gap.
    pub gap: f64,
    /// The force with which contacts pulled, or failed to push.
    pub force: f64,
}

pub(super) struct Convergence {
    is_step: bool,
    has_guess: bool,
    is_freezing: bool,
    iterations: usize,
    most: usize,
    pub is_reached: bool,
}

impl Convergence {
    pub fn new(task: &Task<'_, impl Space>) -> Self {
        // Once none is released, each round of an instant sets one more contact to resist.
        let of_instant = RELEASES + task.mush.contacts().len() + 1;
        Self {
            is_step: task.span.is_some(),
            has_guess: task.guess.is_some(),
            is_freezing: !task.shrinkage.is_empty(),
            iterations: 0,
            most: task.span.as_ref().map_or(of_instant, |_| ITERATIONS),
            is_reached: false,
        }
    }

    /// Whether there is to be another iteration.
    pub fn goes_on(&self) -> bool {
        !self.is_reached && self.iterations < self.most
    }

    /// Whether this iteration evaluates the geometry.
    pub fn evaluates(&self) -> bool {
        self.iterations < if self.is_step { MOVES } else { 1 }
    }

    /// Whether a contact that pulls may let go in this iteration.
    pub fn may_release(&self) -> bool {
        self.iterations < RELEASES
    }

    /// Ends an iteration. The force is relative to that in the films.
    pub fn judge(&mut self, Misfit { gap, force }: Misfit, is_biaxial: bool) {
        // In cooling and in a biaxial test, the stress may be slight beside the largest forces.
        let exact = !self.has_guess || ((self.is_freezing || is_biaxial) && !self.is_step);
        self.is_reached = gap <= GAP_CHANGE && force <= WRONG_FORCE[usize::from(exact)];
        self.iterations += 1;
    }
}
