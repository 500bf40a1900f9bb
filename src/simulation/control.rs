//! Chooses the length of the implicit step.

use super::motion::Motion;
use super::state::State;
use crate::assembly::Velocities;
use crate::boundary::wall_length;
use crate::mush::ChannelState;

/// A film is watched if it carries this share of the whole load.
const LARGE_SHARE: f64 = 0.05;
/// A watched film loses at most this share of its overlap in a step.
const SLIDING: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Control {
    /// Infinite for equal steps.
    pub tolerance: f64,
    /// The step that the last error suggests, s.
    proposal: f64,
}

impl Control {
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            proposal: f64::INFINITY,
        }
    }

    /// The longest step that is worth a try, s.
    pub fn limit(&self, state: &State, interval: f64) -> f64 {
        if self.tolerance.is_infinite() {
            return f64::INFINITY;
        }
        self.proposal
            .min(sliding_limit(state, interval))
            .max(self.shortest(state, interval))
    }

    /// No step is refused for its error below this length, s. A film that welds or becomes a tip
    /// makes a jump, whose error no step removes.
    pub fn shortest(&self, state: &State, interval: f64) -> f64 {
        let reach = 1.0 / 32.0 * self.tolerance.min(super::STEP_TOLERANCE) / super::STEP_TOLERANCE;
        reach * state.time.clamp(interval / 128.0, interval)
    }

    /// Proposes the next step, from one that was taken and the growth that its error suggests.
    pub fn accept(&mut self, step: f64, growth: f64, shortened: bool) {
        let suggested = 0.9 * step * if shortened { growth.min(1.1) } else { growth };
        // A step that the grid cut short says little about a longer one.
        let cut_short = growth > 2.0 && !shortened;
        self.proposal = suggested.max(if cut_short { self.proposal } else { 0.0 });
    }

    /// The factor by which a step with this error should change. Below 1 it was too long.
    pub fn factor(&self, error: f64) -> f64 {
        (self.tolerance / error).powf(0.4).clamp(0.25, 2.5)
    }
}

/// The relative error that one step makes, in the stress or in the strain rate.
pub(super) fn error(start: &State, motion: &Motion, end: &State) -> f64 {
    film_error(start, motion, end).max(rate_error(start, motion, end))
}

/// A load that follows the strain, as a spring's does, can go unstable long before any film
/// changes. The step's strain rate then departs from the mean of its ends. A steady rate gives 0.
fn rate_error(start: &State, motion: &Motion, end: &State) -> f64 {
    let (sample, Velocities { grains, rate }) = (start.mush.tessellation(), &motion.velocities);
    let middle = start.solution.gauge().read(sample, grains, rate);
    let [before, after] = [start, end].map(|state| state.solution.strain_rate());
    // A strain rate that is slight beside the motion of the grains does not matter.
    let fastest = grains.iter().fold(0.0, |most, v| v.amax().max(most));
    let scale = before.abs().max(after.abs()) + 0.1 * fastest / sample.domain().area().sqrt();
    (middle - 0.5 * (before + after)).abs() / scale.max(f64::MIN_POSITIVE)
}

/// The relative error in stress that the films' geometry makes.
///
/// The step's speeds are those of the midpoint rule, and the mean of the two ends gives the
/// trapezoidal rule. Their difference is an error in each film's width and overlap. A resistance
/// goes as the cube of both, and moves the stress by the film's share of the dissipation.
fn film_error(start: &State, motion: &Motion, end: &State) -> f64 {
    let (time, least) = (end.time - start.time, start.mush.bearing_length());
    let totals = [start, end].map(|state| state.solution.dissipation().total());
    if !totals.iter().all(|total| total.is_normal()) {
        return 0.0;
    }
    let channels = start.channels().zip(end.channels()).zip(&motion.speeds);
    let errors = channels
        .filter(|(((film, _), _), _)| film.state != ChannelState::Closed)
        .map(|(((film, before), (later, after)), speeds)| {
            let share = (before.dissipation().total() / totals[0])
                .max(after.dissipation().total() / totals[1]);
            let across = speeds[0] - 0.5 * (before.opening_speed() + after.opening_speed());
            let along = speeds[1] - 0.5 * (before.sliding_speed() + after.sliding_speed());
            let width = if film.state == ChannelState::Bearing {
                film.width().max(later.width())
            } else {
                film.width().max(least)
            };
            share * (time * (across.abs() / width + along.abs() / film.overlap.max(least))).min(1.0)
        });
    errors.sum()
}

/// Whether a film closes or slides off can decide a small sample's curve, so the step is short
/// while one that carries much of the load is about to become a tip.
fn sliding_limit(state: &State, interval: f64) -> f64 {
    let (mush, solution) = (&state.mush, &state.solution);
    let load =
        solution.stress().abs() * wall_length(mush.tessellation(), solution.gauge().walls().1);
    let loaded = solution
        .channels()
        .iter()
        .enumerate()
        .filter(|(_, flow)| load > 0.0 && flow.normal_force().abs() > LARGE_SHARE * load);
    let limits = loaded.filter_map(|(index, flow)| {
        let film = mush.film_at(index);
        let allowed = (SLIDING * film.overlap).max(mush.bearing_length());
        let lost = film.overlap - film.overlap_after(flow.sliding_speed() * interval);
        (lost > allowed).then(|| allowed / flow.sliding_speed().abs())
    });
    limits.fold(f64::INFINITY, f64::min)
}
