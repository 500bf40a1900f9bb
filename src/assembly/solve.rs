//! The stages of a solve. The steppers use them too.

use super::field::Residuals;
use super::harvest::Harvest;
use super::pattern::describe;
use super::{
    Assembler, Lock, Network, Pockets, Problem, Response, Slots, TOLERANCE, Velocities, Volumes,
};
use crate::boundary::{BoundaryCondition, Conditions};
use crate::error::SimulationError;
use crate::mush::{Mush, Shrinkage};
use crate::solver::Unknowns;
use crate::threads::join_if;
use crate::{JunctionId, Result};

/// The balances are refined to this, where round-off allows.
const GOAL: f64 = 1e-11;
const REFINEMENTS: usize = 6;

/// After this many rounds a contact may start to resist but not stop, which ends any cycle.
const FREE_ROUNDS: usize = 12;

/// How to settle which contacts resist.
#[derive(Clone, Copy)]
pub(crate) enum Settling<'a> {
    /// From none, until none is wrong.
    Exact,
    /// From a motion close to the answer, until those that are wrong hardly matter.
    Near(&'a Velocities),
}

impl Assembler {
    /// Solves one instant.
    pub(crate) fn respond(
        &mut self,
        mush: &Mush,
        boundary: &dyn BoundaryCondition,
        time: f64,
        shrinkage: &[Shrinkage],
        settling: Settling<'_>,
    ) -> Result<Response> {
        let problem = match self.settle(mush, boundary, time, shrinkage, settling)? {
            Ok(problem) => problem,
            Err(lock) => return Ok(Response::Locked(lock)),
        };
        Ok(match self.refine(mush, &problem, GOAL)? {
            Ok(residuals) => Response::Flowing(self.harvest(mush, &problem).solution(residuals)),
            Err(lock) => Response::Locked(lock),
        })
    }

    /// Solves until the contacts that resist are those whose grains approach.
    pub(crate) fn settle(
        &mut self,
        mush: &Mush,
        boundary: &dyn BoundaryCondition,
        time: f64,
        shrinkage: &[Shrinkage],
        settling: Settling<'_>,
    ) -> Result<Result<Problem, Lock>> {
        let problem = match self.pose(mush, boundary, time, &[], shrinkage)? {
            Ok(problem) => problem,
            locked => return Ok(locked),
        };
        self.network.touch(mush);
        // The force in wrongly set contacts that may remain, relative to all forces. The error
        // in the stress is about its square.
        let mut tolerance = 1e-9;
        if let Settling::Near(guess) = settling {
            tolerance = 0.02;
            for touch in self
                .network
                .touches
                .iter_mut()
                .filter(|touch| guess.parting(&touch.contact) < 0.0)
            {
                touch.resistance = touch.approach;
            }
        }
        for round in 0.. {
            self.solve_linear(mush, &problem)?;
            if !self.reset_contacts(tolerance, round < FREE_ROUNDS) {
                break;
            }
        }
        Ok(Ok(problem))
    }

    /// Evaluates the elements and the conditions. The contacts are left as they are.
    pub(crate) fn pose(
        &mut self,
        mush: &Mush,
        boundary: &dyn BoundaryCondition,
        time: f64,
        half_widths: &[f64],
        shrinkage: &[Shrinkage],
    ) -> Result<Result<Problem, Lock>> {
        self.solved = false;
        let sample = mush.tessellation();
        if !self
            .sample
            .as_ref()
            .is_some_and(|known| std::ptr::eq(known.grains(), sample.grains()))
        {
            crate::memory::grains::ASSEMBLING.require(sample.grains().len())?;
            self.sample = Some(sample.clone());
            self.linear.forget_ordering();
            (self.network, self.pockets, self.matrix.slots) =
                (Network::default(), Pockets::default(), Slots::default());
        }
        let conditions = Conditions::gather(boundary, time, mush)?;
        self.network
            .evaluate(mush, &*self.element, half_widths, shrinkage)?;
        self.pockets.revise(mush, &self.network);

        Problem::new(
            mush,
            conditions,
            &self.network,
            &self.pockets,
            self.enforcement,
        )
    }

    /// Solves the network as it stands, into the field.
    pub(crate) fn solve_linear(&mut self, mush: &Mush, problem: &Problem) -> Result<()> {
        let (numbering, slots) = (&problem.constraints.numbering, &mut self.matrix.slots);
        if !slots.adopt(mush, numbering, &self.network, self.linear.pattern()) {
            let pattern = slots.rebuild(mush, numbering, &self.network)?;
            let negative: Vec<bool> = (0..numbering.count)
                .map(|unknown| unknown < numbering.pressure_count)
                .collect();
            let (positions, keys) = describe(mush, numbering);
            let unknowns = Unknowns {
                negative: &negative,
                positions: &positions,
                keys: &keys,
            };
            // Slots must not outlive a pattern that the solver refused.
            self.linear
                .analyze(pattern, unknowns)
                .inspect_err(|_| *slots = Slots::default())?;
        }
        let (network, pattern) = (&self.network, self.linear.pattern());
        join_if(
            network.is_large(),
            || self.matrix.fill(mush, network, problem, pattern),
            || {
                self.field.restart(mush, network, problem);
                self.field.balance(mush, network, problem);
            },
        );
        self.linear.factor(self.matrix.values())?;
        self.load.clone_from(&self.field.rhs);
        self.solves += 1;
        self.correct(mush, problem)?;
        self.solved = true;
        Ok(())
    }

    /// Refines the field of a step, and gives the rates of its volumes.
    pub(crate) fn finish_step(
        &mut self,
        mush: &Mush,
        problem: &Problem,
    ) -> Result<Result<Volumes, Lock>> {
        Ok(self
            .refine(mush, problem, TOLERANCE)?
            .map(|_| self.harvest(mush, problem).volumes()))
    }

    /// Sealed liquid that the grains can no longer squeeze goes on shrinking, and leaves porosity.
    /// Marks the pocket of the lock just found, and returns whether that may lift the lock.
    pub(crate) fn starve(&self, mush: &mut Mush, lock: Lock) -> bool {
        let Lock::Sealed { junction } = lock else {
            return false;
        };
        let (was, pocket) = (
            mush.is_starved(junction.index()),
            self.pockets.of(junction.index()),
        );
        mush.starve(|junction| self.pockets.of(junction) == pocket);
        !was
    }

    fn harvest<'a>(&'a mut self, mush: &'a Mush, problem: &'a Problem) -> Harvest<'a> {
        let Self {
            network,
            pockets,
            field,
            ..
        } = self;
        Harvest {
            mush,
            network,
            pockets,
            problem,
            field,
        }
    }

    fn refine(
        &mut self,
        mush: &Mush,
        problem: &Problem,
        goal: f64,
    ) -> Result<Result<Residuals, Lock>> {
        let mut residuals = self.field.balance(mush, &self.network, problem);
        for _ in 0..REFINEMENTS {
            let before = residuals.worst();
            if before <= goal {
                break;
            }
            // A penalised row holds its reaction, which the first solve has already met.
            for &unknown in &problem.constraints.penalised {
                self.field.rhs[unknown as usize] = 0.0;
            }
            self.correct(mush, problem)?;
            residuals = self.field.balance(mush, &self.network, problem);
            if before <= TOLERANCE && residuals.worst() > 0.5 * before {
                break;
            }
        }
        if residuals.worst() > TOLERANCE {
            let Residuals { mass, force, .. } = residuals;
            if let Some(lock) = self.sealed_to_round_off(problem, residuals) {
                self.solved = false;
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

    /// Sealed liquid behind films of nanometres yields so little that its pressure, 10¹⁴ μ ε̇ and
    /// more, leaves no digits for the differences that drive its flow. That is a lock.
    fn sealed_to_round_off(&self, problem: &Problem, residuals: Residuals) -> Option<Lock> {
        let floating = self.pockets.floating(&problem.conditions);
        let sealed = self
            .field
            .pressures
            .iter()
            .enumerate()
            .filter(|&(junction, _)| floating[self.pockets.of(junction)]);
        let (junction, _) = sealed.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        (residuals.mass <= residuals.rounding && residuals.mass > TOLERANCE).then_some(
            Lock::Sealed {
                junction: JunctionId::new(junction),
            },
        )
    }

    fn correct(&mut self, mush: &Mush, problem: &Problem) -> Result<()> {
        self.change.resize(self.field.rhs.len(), 0.0);
        self.linear
            .solve(&self.field.rhs, &mut self.change, TOLERANCE)?;
        self.field
            .correct(mush, &self.network, problem, &self.change);
        Ok(())
    }

    /// Lets the contacts resist whose grains approach. Returns whether that calls for a new solve.
    fn reset_contacts(&mut self, tolerance: f64, release: bool) -> bool {
        let Network { links, touches, .. } = &mut self.network;
        let is_wrong = |resistance: f64, parting: f64| {
            if resistance > 0.0 {
                release && parting > 0.0
            } else {
                parting < 0.0
            }
        };
        let contacts = touches.iter().zip(&self.field.partings);
        let wrong = contacts.filter(|&(touch, &parting)| is_wrong(touch.resistance, parting));
        let error: f64 = wrong
            .map(|(touch, parting)| (touch.approach * parting).powi(2))
            .sum();
        let forces = links.iter().zip(&self.field.drives);
        let forces = forces.map(|(link, drive)| {
            (link.squeeze * drive.opening).powi(2) + (link.shear * drive.sliding).powi(2)
        });
        if error == 0.0 || error <= tolerance * tolerance * forces.sum::<f64>() {
            return false;
        }
        for (touch, &parting) in touches.iter_mut().zip(&self.field.partings) {
            if is_wrong(touch.resistance, parting) {
                touch.resistance = if parting < 0.0 { touch.approach } else { 0.0 };
            }
        }
        true
    }
}
