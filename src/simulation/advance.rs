//! Takes one step: tries it, judges it, and shortens it for errors and events.

use super::control::{self, Control};
use super::motion::{Attempt, CRUSH, Motion};
use super::plan::{ARRIVED, Plan, Reach, freezing_limit, to_breakpoint};
use super::state::{Model, State};
use super::{Stepper, explicit, implicit};
use crate::assembly::{Lock, Settling};
use crate::error::SimulationError;
use crate::{Error, Result};

/// An event is located to this share of the time so far, or of a row's interval if that is less.
const EVENT: f64 = 1e-3;
/// The first pore is located to this share of its cavitation pressure.
const PORE: f64 = 2e-3;
const TRIES: usize = 60;

#[derive(Debug)]
pub(super) struct Driver {
    pub model: Model,
    pub plan: Plan,
    pub stepper: Stepper,
    pub control: Control,
}

pub(super) type Stepped = Box<(State, Motion)>;

enum Trial {
    Solved(Stepped),
    Shorten(f64),
    Locked(Lock),
}

impl Driver {
    /// The next state, or the lock that lies just ahead.
    pub fn advance(&mut self, start: &State) -> Result<Result<Stepped, Lock>> {
        let mut relieved = None;
        loop {
            let start = relieved.as_ref().unwrap_or(start);
            let lock = match self.search(start)? {
                Err(lock) => lock,
                stepped => return Ok(stepped),
            };
            match State::relieve(&mut self.model, start.mush.clone(), start.time, lock)? {
                Ok(state) => relieved = Some(state),
                Err(lock) => return Ok(Err(lock)),
            }
        }
    }

    /// Tries steps until one is accepted.
    fn search(&mut self, start: &State) -> Result<Result<Stepped, Lock>> {
        let reach = self.plan.reach(start)?;
        let event = EVENT * start.time.clamp(EVENT * reach.interval, reach.interval);
        let shortest = self.control.shortest(start, reach.interval);
        let (mut step, mut shortened) = (self.propose(start, &reach), false);
        for tries in 0..TRIES {
            let factor = match self.try_step(start, step) {
                Ok(Trial::Solved(stepped)) => {
                    let verdict = Verdict {
                        start,
                        stepped: &stepped,
                        reach: &reach,
                        step,
                    };
                    let growth = self.growth(&verdict);
                    let retry = (verdict.for_error(growth, shortest))
                        .or_else(|| verdict.for_pore(tries).filter(|_| step > event))
                        .or_else(|| verdict.for_mark().filter(|_| tries < TRIES / 2));
                    let Some(factor) = retry else {
                        self.control.accept(step, growth, shortened);
                        return Ok(Ok(stepped));
                    };
                    factor
                }
                Ok(Trial::Shorten(share)) => share.clamp(0.02, 0.98),
                Ok(Trial::Locked(lock)) if step <= event => return Ok(Err(lock)),
                Ok(Trial::Locked(_)) => 0.5,
                Err(error) if step > event && is_stiffness(&error) => 0.25,
                Err(error) => return Err(error),
            };
            shortened |= factor < 0.99;
            step = (step * factor).min(reach.ceiling);
            if start.time + step <= start.time {
                break;
            }
        }
        let time = start.time;
        Err(SimulationError::Stalled { time, step }.into())
    }

    /// Splits what is left to the next row into equal steps.
    fn propose(&self, start: &State, reach: &Reach) -> f64 {
        let mut limit = match self.stepper {
            Stepper::Implicit => self.control.limit(start, reach.interval),
            Stepper::Explicit => explicit::limit(start),
        };
        if self.model.cooling {
            limit = limit.min(freezing_limit(start));
        }
        let step = reach.remaining / (reach.remaining / limit - ARRIVED).ceil().max(1.0);
        self.model
            .cooling
            .then(|| to_breakpoint(start, step))
            .flatten()
            .unwrap_or(step)
    }

    fn try_step(&mut self, start: &State, step: f64) -> Result<Trial> {
        let attempt = match self.stepper {
            Stepper::Implicit => implicit::attempt,
            Stepper::Explicit => explicit::attempt,
        };
        let (mush, motion) = match attempt(&mut self.model, start, step)? {
            Attempt::Moved(moved) => *moved,
            Attempt::Shorten(share) => return Ok(Trial::Shorten(share)),
            Attempt::Locked(lock) => return Ok(Trial::Locked(lock)),
        };
        let settling = Settling::Near(&motion.velocities);
        Ok(
            match State::solve(&mut self.model, mush, start.time + step, settling)? {
                Ok(mut end) => {
                    end.strain = self.plan.tidy(end.strain);
                    let jammed = jam(start, &motion, &end).map(Trial::Locked);
                    jammed.unwrap_or_else(|| Trial::Solved(Box::new((end, motion))))
                }
                Err(lock) => Trial::Locked(lock),
            },
        )
    }

    /// The factor by which the error of a step suggests to change it.
    fn growth(&self, verdict: &Verdict<'_>) -> f64 {
        let Verdict { start, step, .. } = *verdict;
        let at_jump = self.model.cooling
            && to_breakpoint(start, step).is_some_and(|wait| wait >= step * (1.0 - 1e-6));
        if self.stepper == Stepper::Explicit || self.control.tolerance.is_infinite() || at_jump {
            return f64::INFINITY;
        }
        self.control.factor(control::error(
            start,
            &verdict.stepped.1,
            &verdict.stepped.0,
        ))
    }
}

/// A long step can ask for a state that is too stiff to solve.
fn is_stiffness(error: &Error) -> bool {
    matches!(
        error,
        Error::Solver(_) | Error::Simulation(SimulationError::Unbalanced { .. })
    )
}

/// A solved step under review. Each `for_` method gives the factor for a second try, if any.
struct Verdict<'a> {
    start: &'a State,
    stepped: &'a (State, Motion),
    reach: &'a Reach,
    step: f64,
}

impl Verdict<'_> {
    fn for_error(&self, growth: f64, shortest: f64) -> Option<f64> {
        (growth < 1.0 && self.step > 1.01 * shortest)
            .then(|| (0.5 * growth.sqrt().max(0.5)).max(shortest / self.step))
    }

    /// Aims just past the first pore, by the secant. If that is slow, the pressure jumps: bisect.
    fn for_pore(&self, tries: usize) -> Option<f64> {
        let after = if self.start.mush.pores().is_empty() {
            self.stepped.0.cavitation()
        } else {
            0.0
        };
        (after > 1.0 + PORE).then(|| {
            let (before, aim) = (self.start.cavitation(), 1.0 + 0.5 * PORE);
            let share = if before > 0.0 {
                (aim / before).ln() / (after / before).ln()
            } else {
                aim / after
            };
            share.clamp(0.02, if tries < 2 { 0.98 } else { 0.5 })
        })
    }

    /// Aims at the next strain of the grid, if the rate has changed within the step.
    fn for_mark(&self) -> Option<f64> {
        let mark = self.reach.mark?;
        let (before, after) = (self.start.strain.abs(), self.stepped.0.strain.abs());
        let aimed = self.step >= 0.999 * self.reach.remaining
            || after > mark.strain - 1e-3 * (after - before);
        let short =
            aimed && self.step < self.reach.ceiling && mark.strain - after < 0.1 * (after - before);
        ((after - mark.strain).abs() > mark.tolerance && (after > mark.strain || short))
            .then(|| (mark.strain - before) / (after - before))
    }
}

/// Contacts never weld. A chain of them that the walls drive on is a lock all the same.
fn jam(start: &State, motion: &Motion, end: &State) -> Option<Lock> {
    let depth = -2.5 * CRUSH * end.mush.tessellation().grain_size();
    let deep = end
        .mush
        .contacts()
        .iter()
        .filter(|contact| contact.gap < depth && end.strain != start.strain);
    let partings = deep.map(|contact| (motion.velocities.parting(contact), contact.grains));
    let (parting, grains) = partings.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let fastest = motion
        .speeds
        .iter()
        .map(|speeds| speeds[0].abs().max(speeds[1].abs()))
        .fold(0.0, f64::max);
    (parting < -0.01 * fastest).then_some(Lock::Jammed { grains })
}
