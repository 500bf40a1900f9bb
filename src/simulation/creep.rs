//! Steps a sample whose grains creep.
//!
//! An instant releases no liquid from the pores, so its stress can lie far above the curve. Each
//! step is therefore solved once, for its mean motion, and that solution is its row.

use super::STEP_TOLERANCE;
use super::advance::{Integrator, TRIES};
use super::events::{Events, Spike};
use super::log::Log;
use super::plan::{ARRIVED, freezing_limit};
use super::state::{State, is_stiffness};
use super::step::{Freezing, SolvedStep};
use crate::assembly::{Attempt, Halt, Span, Task};
use crate::dimension::Space;
use crate::error::SimulationError;

/// At the default tolerance: the largest strain of one step,
const STRAIN: f64 = 1e-3;
/// the relative change in the voids and their fills, weighted by the power of their necks and pores,
const VOID_CHANGE: f64 = 0.05;
/// and the distance of its stress from the trend, relative to the peak.
const STRESS_ERROR: f64 = 0.02;
/// The first step, and the shortest that an error calls for, as shares of the longest.
const FIRST: f64 = 1.0 / 16.0;
const SHORTEST: f64 = 1.0 / 64.0;
/// The first step where gas enters from the start. The stress then falls steeply from its peak.
const FIRST_WITH_PORES: f64 = 1.0 / 256.0;

impl<S: Space> Integrator<S> {
    /// Tries steps until one is accepted.
    pub(super) fn search_creeping(
        &mut self,
        start: &State<S>,
        log: &Log,
    ) -> Attempt<SolvedStep<S>> {
        let bounds = self.plan.bounds(start)?;
        let mut events = Events::new(start, &bounds, self.control.tolerance);
        // The steps are of second order, so their length goes as the root of the tolerance.
        let scale = (self.control.tolerance / STEP_TOLERANCE).sqrt();
        let mut longest =
            (bounds.interval).min(scale * STRAIN / start.solution.strain_rate().abs());
        if self.model.cooling {
            longest = longest.min(scale.min(1.0) * freezing_limit(&start.mush));
        }
        let shortest = SHORTEST * longest;
        events.shortest = 0.25 * shortest;
        let limit = match (scale.is_finite(), log.rows.len()) {
            (false, _) => longest,
            (true, 1) if start.cavitation > 1.0 => FIRST_WITH_PORES * longest,
            (true, 1) => FIRST * longest,
            (true, _) => self.control.proposal.min(longest),
        };
        let step = bounds.remaining / (bounds.remaining / limit - ARRIVED).ceil().max(1.0);
        let (mut step, mut growth) = (self.to_breakpoint(start, step).unwrap_or(step), 2.0_f64);
        // A step that the grid cuts short says little about a longer one.
        let mut known = limit;
        for tries in 0..TRIES {
            events.watch(step, tries);
            let factor = match self.try_creeping(start, step) {
                Ok(stepped) => {
                    let strained = (stepped.end.strain - start.strain).abs() / (scale * STRAIN);
                    let error =
                        (stress_error(log, &stepped) / (scale * scale * STRESS_ERROR)).sqrt();
                    let voids = void_change(start, &stepped.end) / (scale * VOID_CHANGE);
                    let excess = error.max(0.5 * voids);
                    let retry = ((strained > 2.0).then(|| strained.recip()))
                        .or_else(|| {
                            (excess > 1.0 && step > 1.01 * shortest)
                                .then(|| (0.7 / excess).max(0.25).max(shortest / step))
                        })
                        .or_else(|| events.before_pore(&stepped.end, 0.0))
                        .or_else(|| events.before_mark(&stepped.end).filter(|_| tries < 30));
                    let Some(factor) = retry else {
                        let allowed = (step / voids.max(error / 0.8)).max(shortest);
                        self.control.proposal = allowed.min((growth * step).max(known));
                        return Ok(stepped);
                    };
                    factor
                }
                Err(Halt::Failed(error)) if step > 1e-4 * shortest && is_stiffness(&error) => 0.25,
                Err(halt) => return Err(halt),
            };
            (step, growth, known) = ((step * factor).min(bounds.ceiling), 1.5, 0.0);
            if start.time + step <= start.time {
                break;
            }
        }
        let time = start.time;
        Err(SimulationError::Stalled { time, step }.into())
    }

    fn try_creeping(&mut self, start: &State<S>, duration: f64) -> Attempt<SolvedStep<S>> {
        let cooling = self.model.cooling;
        let Freezing {
            mut mush,
            halfway,
            gaps,
            shrinkage,
        } = self.freeze(start, duration);
        let mut solution = self.model.assembler.solve_in_full(&Task {
            mush: &start.mush,
            boundary: &*self.model.boundary,
            time: start.time,
            shrinkage: &shrinkage,
            guess: Some(&start.solution.velocities),
            span: Some(Span {
                duration,
                halfway: &halfway,
                gaps: &gaps,
                flows: start.solution.channels(),
            }),
        })?;
        let motion = solution.motion();
        motion.apply(&mut mush, duration);
        if let Some(solid) = solution.deformation() {
            mush.drain(&solid.releases, &shrinkage, duration);
        }
        mush.revise_states(cooling.then_some(&start.mush));
        solution.follow_contacts(start.mush.contacts(), mush.contacts());
        let solid_rate = shrinkage.iter().fold(0.0, |sum, it| sum + it.solid);
        let films = Vec::from_iter(mush.gaps());
        let mut end = State::new(mush, films, start.time + duration, shrinkage, solution);
        end.strain = self.plan.round_to_grid(end.strain);
        Ok(SolvedStep {
            end,
            motion,
            solid_rate,
            spike: Spike::default(),
        })
    }
}

/// `Σ share (|Δ ln void| + |Δω|)`: a neck or a pore that takes much of the power must change little.
fn void_change<S: Space>(start: &State<S>, end: &State<S>) -> f64 {
    let solids = start.mush.creeping().zip(end.mush.creeping());
    let Some(((before, after), solved)) = solids.zip(end.solution.deformation()) else {
        return 0.0;
    };
    let shares = solved.shares.iter().enumerate().filter(|it| *it.1 > 1e-6);
    let changes = shares.map(|(index, share)| {
        let ratio = end.mush.pocket(after, index).void / start.mush.pocket(before, index).void;
        share * (ratio.ln().abs() + start.mush.fill_at(index) - end.mush.fill_at(index))
    });
    changes.sum()
}

/// How far the stress of a step lies from the trend of the two rows before, over the peak.
fn stress_error(log: &Log, step: &SolvedStep<impl Space>) -> f64 {
    let ([_, .., earlier, last], Some(latest)) = (&log.rows[..], &log.latest) else {
        return 0.0;
    };
    let (time, stress) = (
        0.5 * (latest.time + step.end.time),
        step.end.solution.stress(),
    );
    let ahead = (time - last.time) / (last.time - earlier.time);
    // Films that close raise the stress by equal factors, and not by equal amounts.
    let expected = match last.stress / earlier.stress {
        ratio if ratio > 0.0 => last.stress * ratio.powf(ahead),
        _ => last.stress,
    };
    let peak = log
        .largest_stress()
        .max(stress.abs())
        .max(f64::MIN_POSITIVE);
    (stress - expected).abs().min((stress - last.stress).abs()) / peak
}
