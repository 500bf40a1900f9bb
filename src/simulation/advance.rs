//! Takes one step: tries it, judges it, and shortens it for errors and events.

use super::closing::{self, Closing};
use super::control::{self, Control};
use super::events::{Events, Spike, jam};
use super::motion::{Attempt, Motion, Step};
use super::plan::{ARRIVED, Plan, Reach, freezing_limit, to_breakpoint};
use super::state::{Model, State, is_stiffness};
use super::{Stepper, explicit};
use crate::Result;
use crate::assembly::Lock;
use crate::error::SimulationError;

const TRIES: usize = 100;

#[derive(Debug)]
pub(super) struct Driver {
    pub model: Model,
    pub plan: Plan,
    pub stepper: Stepper,
    pub control: Control,
}

/// A step that has been solved.
pub(super) struct Stepped {
    pub end: State,
    pub motion: Motion,
    pub spike: Spike,
}

enum Trial {
    Solved(Box<Stepped>, Closing),
    Shorten(f64),
    Locked(Lock, Closing),
}

impl Driver {
    /// The next state, or the lock that lies just ahead.
    pub fn advance(&mut self, start: &State) -> Result<Result<Stepped, Lock>> {
        let mut relieved = None;
        loop {
            let start = relieved.as_ref().unwrap_or(start);
            let obstacle = match self.search(start) {
                Ok(Ok(stepped)) => return Ok(Ok(stepped)),
                Ok(Err(lock)) => Ok(lock),
                Err(error) => Err(error),
            };
            match State::relieve(&mut self.model, start.mush.clone(), start.time, obstacle)? {
                Ok(state) => relieved = Some(state),
                Err(lock) => return Ok(Err(lock)),
            }
        }
    }

    /// Tries steps until one is accepted.
    fn search(&mut self, start: &State) -> Result<Result<Stepped, Lock>> {
        let reach = self.plan.reach(start)?;
        let events = Events::new(start, &reach, self.control.tolerance);
        let shortest = self.control.shortest(start, reach.interval);
        let (mut step, mut shortened) = (self.propose(start, &reach), false);
        for tries in 0..TRIES {
            let factor = match self.try_step(start, step, events.level) {
                Ok(Trial::Solved(stepped, closing)) => {
                    let (end, spike) = (&stepped.end, stepped.spike);
                    let growth = control::growth(self.error(start, &stepped, reach.interval));
                    let too_long = growth < 1.0 && step > 1.01 * shortest;
                    let retry = too_long
                        .then(|| (0.5 * growth.sqrt().max(0.5)).max(shortest / step))
                        .or_else(|| events.before_pore(end, spike, &closing, step, tries))
                        .or_else(|| events.before_unfed(end, &closing, step))
                        .or_else(|| (events.before_mark(end, &reach, step)).filter(|_| tries < 30));
                    let Some(factor) = retry else {
                        self.control.accept(step, growth, shortened);
                        return Ok(Ok(*stepped));
                    };
                    factor
                }
                Ok(Trial::Shorten(share)) => share.clamp(0.02, if tries < 10 { 0.98 } else { 0.5 }),
                Ok(Trial::Locked(lock, closing)) => match events.before_jump(&closing, step) {
                    Some(share) => share,
                    None => return Ok(Err(lock)),
                },
                Err(error) if step > events.shortest && is_stiffness(&error) => 0.25,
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
        let mut step = reach.remaining / (reach.remaining / limit - ARRIVED).ceil().max(1.0);
        if self.control.tolerance.is_finite() {
            step = step.min(self.control.until_closing(start, reach.interval));
        }
        self.model
            .cooling
            .then(|| to_breakpoint(start, step))
            .flatten()
            .unwrap_or(step)
    }

    /// `level` is the tolerance of the width at which a film closes.
    fn try_step(&mut self, start: &State, step: f64, level: f64) -> Result<Trial> {
        let (model, time) = (&mut self.model, start.time + step);
        let (mush, motion) = match Step::new(model, start, step).attempt(model, self.stepper)? {
            Attempt::Moved(moved) => *moved,
            Attempt::Shorten(share) => return Ok(Trial::Shorten(share)),
            Attempt::Locked(lock) => return Ok(Trial::Locked(lock, Closing::default())),
        };
        let closing = Closing::new(start, &motion, &mush, step, level);
        let mut spike = Spike::default();
        if model.cooling || closing.count > 0 {
            spike = match closing::just_before(model, start, &motion, &mush, time) {
                Ok(Ok(state)) => Spike {
                    stress: state.solution.stress().abs(),
                    cavitation: state.cavitation(),
                },
                Err(error) if !is_stiffness(&error) => return Err(error),
                // It is too stiff to solve, so it may be anything.
                _ => Spike {
                    stress: f64::MAX,
                    cavitation: f64::MAX,
                },
            };
        }
        let mut end = match State::solve(model, mush, time, Some(&motion.velocities))? {
            Ok(end) => end,
            Err(lock) => return Ok(Trial::Locked(lock, closing)),
        };
        end.strain = self.plan.tidy(end.strain);
        Ok(match jam(start, &motion, &end) {
            Some(lock) => Trial::Locked(lock, closing),
            None => Trial::Solved(Box::new(Stepped { end, motion, spike }), closing),
        })
    }

    /// The error of a step over the tolerance; 0 where it is not to be judged.
    fn error(
        &mut self,
        start: &State,
        Stepped { end, motion, .. }: &Stepped,
        interval: f64,
    ) -> f64 {
        let step = end.time - start.time;
        let at_jump = self.model.cooling
            && to_breakpoint(start, step).is_some_and(|wait| wait >= step * (1.0 - 1e-6));
        if self.stepper == Stepper::Explicit || self.control.tolerance.is_infinite() || at_jump {
            return 0.0;
        }
        self.control.error(start, motion, end, interval)
    }
}
