//! Shortens a step that has passed an event, until the event is located.

use super::STEP_TOLERANCE;
use super::closing::Closing;
use super::motion::{CRUSH, Motion};
use super::plan::Reach;
use super::state::State;
use crate::assembly::Lock;

/// An event is located to this share of the time so far, or of a row's interval if that is less.
const TIME: f64 = 1e-3;
/// The first pore is located to this share of its cavitation pressure, and a film that closes to
/// this share of the coalescence distance.
const LEVEL: f64 = 2e-3;

/// The highest values that a step may have passed between its rows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spike {
    /// The size of the stress, Pa.
    pub stress: f64,
    /// A pore opens at 1.
    pub cavitation: f64,
}

/// Looks for events in the steps from one state. Each `before_` method gives the share of the
/// step that is to be tried in its place, if it has passed that event.
pub(super) struct Events<'a> {
    start: &'a State,
    /// A step of this length locates an event, s.
    pub shortest: f64,
    /// The same for one that closes films which start within the tolerance of δ, s.
    shortest_closing: f64,
    /// The relative tolerance of a pressure or a width.
    pub level: f64,
}

impl<'a> Events<'a> {
    pub fn new(start: &'a State, reach: &Reach, step_tolerance: f64) -> Self {
        let finer = (step_tolerance / STEP_TOLERANCE).min(1.0);
        let time = start.time.clamp(TIME * reach.interval, reach.interval);
        let (of_run, level) = (finer * TIME * time, finer * LEVEL);
        // A film of nanometres, and the stress with it, can change much faster than the sample.
        let of_films = level / start.fastest_film();
        Self {
            start,
            shortest: of_run.min(of_films).max(2.0 * tick(start)),
            shortest_closing: of_run,
            level,
        }
    }

    /// A lock or the loss of feeding. The stress soars as the last film closes, so the last row
    /// before it must have that film at δ.
    pub fn before_jump(&self, closing: &Closing, step: f64) -> Option<f64> {
        let shortest = if closing.count > 0 {
            self.shortest_closing
        } else {
            self.shortest
        };
        (self.before_closing(closing, step)).or((step > shortest).then_some(0.5))
    }

    /// The first shrinkage that cannot be fed.
    pub fn before_unfed(&self, end: &State, closing: &Closing, step: f64) -> Option<f64> {
        let first = !self.start.is_unfed() && !self.start.mush.has_porosity() && end.is_unfed();
        self.before_jump(closing, step).filter(|_| first)
    }

    /// Aims just past the first pore, by the secant. If that is slow, the pressure jumps: bisect.
    pub fn before_pore(
        &self,
        end: &State,
        spike: Spike,
        closing: &Closing,
        step: f64,
        tries: usize,
    ) -> Option<f64> {
        if !self.start.mush.pores().is_empty() {
            return None;
        }
        let (before, at_end) = (self.start.cavitation(), end.cavitation());
        // The spike is that of all the films at δ together. One by one they may give more.
        let feared = (2.0 * spike.cavitation - before.min(at_end))
            .max(2.0 * closing.held_cavitation)
            .max(at_end);
        if let Some(share) = self.before_closing(closing, step).filter(|_| feared >= 1.0) {
            return Some(share);
        }
        let (after, aim) = (at_end.max(spike.cavitation), 1.0 + 0.5 * self.level);
        (after > 1.0 + self.level && step > self.shortest).then(|| {
            let share = if before > 0.0 {
                (aim / before).ln() / (after / before).ln()
            } else {
                aim / after
            };
            share.clamp(0.02, if tries < 2 { 0.98 } else { 0.5 })
        })
    }

    /// Aims at the next strain of the grid, if the rate has changed within the step.
    pub fn before_mark(&self, end: &State, reach: &Reach, step: f64) -> Option<f64> {
        let mark = reach.mark?;
        let (before, after) = (self.start.strain.abs(), end.strain.abs());
        let aimed =
            step >= 0.999 * reach.remaining || after > mark.strain - 1e-3 * (after - before);
        let short = aimed && step < reach.ceiling && mark.strain - after < 0.1 * (after - before);
        ((after - mark.strain).abs() > mark.tolerance && (after > mark.strain || short))
            .then(|| (mark.strain - before) / (after - before))
    }

    fn before_closing(&self, closing: &Closing, step: f64) -> Option<f64> {
        let least = tick(self.start);
        let share = closing.aim().filter(|_| step > 2.0 * least)?;
        Some(share.clamp(least / step, 0.999))
    }
}

/// The clock can hardly tell a shorter step from none, s.
fn tick(state: &State) -> f64 {
    1e-12 * state.time.max(state.mush.freezing_time().abs())
}

/// Contacts never weld. A chain of them that the walls drive on is a lock all the same.
pub(super) fn jam(start: &State, motion: &Motion, end: &State) -> Option<Lock> {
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
