//! Corrects a solved field until it meets the balances.
//!
//! The solver shifts the diagonal by about 1e-13, which all but hides softer modes: the level of
//! nearly sealed liquid, or two grains on a film of nanometres that move as one. A correction
//! then removes only a little of their error, and the corrections are combined, as in GCR.

use nalgebra::DVector;

use super::field::Residuals;
use super::{Assembler, Lock, Problem, TOLERANCE};
use crate::error::SimulationError;
use crate::mush::Mush;
use crate::{JunctionId, Result};

const CORRECTIONS: usize = 20;
/// A correction that leaves more than this share of the residual is slow.
const SLOW: f64 = 0.1;
/// Conductances that differ by more than this are beyond the solver.
const CONTRAST: f64 = 1e13;

/// The slow corrections so far, each with what it takes off the residuals. Those are orthonormal.
#[derive(Default)]
struct Directions(Vec<[DVector<f64>; 2]>);

impl Directions {
    /// Takes a correction and the residuals around it. Gives the further one that leaves least.
    fn best(&mut self, change: &[f64], before: DVector<f64>, after: DVector<f64>) -> DVector<f64> {
        let (mut change, mut effect) = (DVector::from_column_slice(change), before - &after);
        for [earlier, its_effect] in &self.0 {
            let overlap = effect.dot(its_effect);
            change.axpy(-overlap, earlier, 1.0);
            effect.axpy(-overlap, its_effect, 1.0);
        }
        let size = effect.norm();
        if size.is_normal() && size > 1e-12 * after.norm() {
            self.0.push([change / size, effect / size]);
        }
        let parts = self.0.iter();
        parts.fold(DVector::zeros(after.len()), |sum, [change, effect]| {
            sum + change * effect.dot(&after)
        })
    }
}

impl Assembler {
    pub(super) fn refine(
        &mut self,
        mush: &Mush,
        problem: &Problem,
        goal: f64,
    ) -> Result<Result<Residuals, Lock>> {
        let mut residuals = self.field.balance(mush, &self.network, problem);
        let (mut directions, mut scales) = (Directions::default(), residuals.scales);
        for _ in 0..CORRECTIONS {
            let before = residuals.worst();
            if before <= goal {
                break;
            }
            if directions.0.is_empty() {
                scales = residuals.scales;
            }
            let unmet = (before > TOLERANCE).then(|| self.scaled_residuals(problem, scales));
            self.correct(mush, problem)?;
            residuals = self.field.balance(mush, &self.network, problem);
            if let Some(unmet) = unmet.filter(|_| residuals.worst() > TOLERANCE.max(SLOW * before))
            {
                let left = self.scaled_residuals(problem, scales);
                let further = directions.best(&self.change, unmet, left);
                (self.field).correct(mush, &self.network, problem, further.as_slice());
                residuals = self.field.balance(mush, &self.network, problem);
            }
            if before <= TOLERANCE && residuals.worst() > 0.5 * before {
                break;
            }
        }
        if residuals.worst() > TOLERANCE {
            let Residuals { mass, force, .. } = residuals;
            if let Some(lock) = self.sealed_to_round_off(problem, residuals) {
                (self.solved, self.out_of_digits) = (false, true);
                return Ok(Err(lock));
            }
            return Err(SimulationError::Unbalanced {
                mass,
                force,
                tolerance: TOLERANCE,
            }
            .into());
        }
        problem.drift.remove(mush, &mut self.field.velocities);
        Ok(Ok(residuals))
    }

    /// Liquid behind films or pipes of nanometres yields so little that its pressure, 10¹⁴ μ ε̇ and
    /// more, leaves no digits for the differences that drive its flow. That is a lock.
    fn sealed_to_round_off(&self, problem: &Problem, residuals: Residuals) -> Option<Lock> {
        let (floating, pressures) = (
            self.pockets.floating(&problem.conditions),
            &self.field.pressures,
        );
        // Liquid that is sealed outright comes first.
        let rank = |junction: usize| {
            (
                floating[self.pockets.of(junction)],
                pressures[junction].abs().to_bits(),
            )
        };
        let junction = (0..pressures.len()).max_by_key(|&junction| rank(junction))?;
        let lost = residuals.mass <= residuals.rounding || self.contrast(problem) > CONTRAST;
        (lost && residuals.mass > TOLERANCE).then_some(Lock::Sealed {
            junction: JunctionId::new(junction),
        })
    }

    /// The ratio of the easiest to the hardest way for liquid to go: along a channel, through a
    /// feeder, or into a film that it opens.
    fn contrast(&self, problem: &Problem) -> f64 {
        let links = self.network.links.iter();
        let links = links.flat_map(|link| [link.conductance, link.length.powi(2) / link.squeeze]);
        let feeders = problem
            .conditions
            .feeders
            .iter()
            .map(|feeder| feeder.value.1);
        let ways = links.chain(feeders).filter(|way| way.is_normal());
        ways.clone().fold(0.0, f64::max) / ways.fold(f64::INFINITY, f64::min)
    }

    /// `scales` are those of a flux and a force.
    fn scaled_residuals(&self, problem: &Problem, scales: [f64; 2]) -> DVector<f64> {
        let (rhs, pressures) = (
            &self.field.rhs,
            problem.constraints.numbering.pressure_count,
        );
        DVector::from_fn(rhs.len(), |unknown, _| {
            rhs[unknown] / scales[usize::from(unknown >= pressures)].max(f64::MIN_POSITIVE)
        })
    }
}
