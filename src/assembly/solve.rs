//! The stages of a solve. The steppers use them too.

use super::harvest::Harvest;
use super::pattern::describe;
use super::{
    Assembler, Iterate, Lock, Network, Pockets, Problem, Response, Slots, TOLERANCE, Task, Volumes,
};
use crate::Result;
use crate::boundary::{BoundaryCondition, Conditions};
use crate::mush::{Mush, Shrinkage};
use crate::solver::Unknowns;
use crate::threads::join_if;

/// The balances are refined to this, where round-off allows.
const GOAL: f64 = 1e-11;

impl Assembler {
    /// Solves one instant.
    pub(crate) fn respond(&mut self, task: Task<'_>) -> Result<Response> {
        let Iterate { mush, problem, .. } = match self.iterate(task)? {
            Ok(iterate) => iterate,
            Err(lock) => return Ok(Response::Locked(lock)),
        };
        Ok(match self.refine(&mush, &problem, GOAL)? {
            Ok(residuals) => Response::Flowing(self.harvest(&mush, &problem).solution(residuals)),
            Err(lock) => Response::Locked(lock),
        })
    }

    /// Forgets the last solve, and the kept structure too if it is that of another sample.
    pub(super) fn start_on(&mut self, mush: &Mush) -> Result<()> {
        (self.solved, self.out_of_digits) = (false, false);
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
        self.network.touch(mush);
        Ok(())
    }

    /// Evaluates the elements and the conditions. The contacts are left as they are.
    pub(super) fn pose(
        &mut self,
        mush: &Mush,
        boundary: &dyn BoundaryCondition,
        time: f64,
        half_widths: &[f64],
        shrinkage: &[Shrinkage],
    ) -> Result<Result<Problem, Lock>> {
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
    pub(super) fn solve_linear(&mut self, mush: &Mush, problem: &Problem) -> Result<()> {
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
        Iterate { mush, problem, .. }: &Iterate<'_>,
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

    pub(super) fn correct(&mut self, mush: &Mush, problem: &Problem) -> Result<()> {
        self.change.resize(self.field.rhs.len(), 0.0);
        self.linear
            .solve(&self.field.rhs, &mut self.change, TOLERANCE)?;
        self.field
            .correct(mush, &self.network, problem, &self.change);
        Ok(())
    }
}
