//! Chooses the length of a step.

use super::STEP_TOLERANCE;
use super::estimates::{film_error, rate_error, width_error};
use super::events::allowed_overlap;
use super::state::State;
use super::step::SolvedStep;
use crate::assembly::Flow;
use crate::dimension::Space;
use crate::mush::Geometry;
use crate::space::Spatial;
use crate::stored::stored;

/// A film is watched if it carries this share of the whole load.
const LARGE_SHARE: f64 = 0.05;
/// A watched film loses at most this share of its overlap in a step.
const SLIDING: f64 = 0.3;
/// At the default tolerance, freezing all the films shut takes at most about so many steps.
const CLOSINGS: f64 = 1000.0;
/// In a sample with fewer films than this, the fate of a single one shows in the results.
const FEW_FILMS: f64 = 2e4;
/// A sample is closing up if it freezes, if it has no pipes, or once its resistance has grown by
/// this factor.
const STIFFENED: f64 = 300.0;
/// A step is short below this share of the time between two rows of the grid.
const SHORT: f64 = 1.0 / 32.0;
/// Growth slows down, so a step aims this far past the time at which a film would close.
const OVERSHOOT: f64 = 1.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Control {
    /// Infinite for equal steps.
    pub tolerance: f64,
    /// The step that the last error suggests, s.
    pub proposal: f64,
    /// The resistance of the sample at the start of the run.
    first_resistance: Option<f64>,
}

stored!(Control {
    proposal: f64,
    first_resistance: Option<f64>,
} except tolerance);

impl Control {
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            proposal: f64::INFINITY,
            first_resistance: None,
        }
    }

    /// The longest step that is worth a try, s.
    pub fn limit(&self, state: &State<impl Space>, interval: f64) -> f64 {
        if self.tolerance.is_infinite() {
            return f64::INFINITY;
        }
        self.proposal
            .min(sliding_limit(state, interval))
            .max(self.shortest(state, interval))
    }

    /// No step is refused for its error below this length, s. A film that welds or becomes a tip
    /// makes a jump, whose error no step removes. It matters less, the more films there are.
    pub fn shortest(&self, state: &State<impl Space>, interval: f64) -> f64 {
        let share = (state.films.len() as f64 / (2.0 * FEW_FILMS))
            .powi(3)
            .clamp(1e-6, SHORT);
        share * self.scale(state, interval)
    }

    /// The time of which the shortest steps are a share, s.
    fn scale(&self, state: &State<impl Space>, interval: f64) -> f64 {
        (self.tolerance / STEP_TOLERANCE).min(1.0) * state.time.clamp(interval / 128.0, interval)
    }

    /// The error of a step over the tolerance: in the stress, the widths or the strain rate.
    pub fn error<S: Space>(
        &mut self,
        start: &State<S>,
        step: &SolvedStep<S>,
        interval: f64,
    ) -> f64 {
        let end = &step.end;
        self.first_resistance = self.first_resistance.or(start.resistance());
        let has_pipes = start.bypass_radius > start.mush.bearing_length();
        let stiffening = (end.resistance().zip(self.first_resistance)).filter(|_| has_pipes);
        let closing_up = stiffening.map_or(1.0, |(now, first)| (now / first / STIFFENED).min(1.0));
        let weight = closing_up * (FEW_FILMS / start.films.len() as f64).clamp(1.0, 100.0);
        let mut error = film_error(start, step).max(weight * width_error(start, step));
        // A jump in the rate would look the same in a step of any length.
        if end.time - start.time > SHORT * self.scale(start, interval) {
            error = error.max(rate_error(start, step));
        }
        error / self.tolerance
    }

    /// Proposes the next step, from one that was taken and the growth that its error suggests.
    pub fn accept(&mut self, step: f64, growth: f64, shortened: bool) {
        let suggested = 0.9 * step * if shortened { growth.min(1.1) } else { growth };
        // A step that the grid cut short says little about a longer one.
        let cut_short = growth > 2.0 && !shortened;
        self.proposal = suggested.max(if cut_short { self.proposal } else { 0.0 });
    }

    /// The step that ends just after the next film has frozen shut, s.
    ///
    /// Its grains stop sliding at once, but a step welds them only at its end. That error is of
    /// first order, and always of one sign. In a large sample a step takes several films.
    pub fn until_closing(&self, state: &State<impl Space>, interval: f64) -> f64 {
        let (mush, labels) = (&state.mush, state.mush.clusters().labels());
        let closing = (state.shrinkage.iter().enumerate()).filter_map(|(index, shrinkage)| {
            let grains = mush.tessellation().shared_face(index).grains;
            let [a, b] = grains.map(|grain| labels[grain.index()]);
            let speed = state.closing_speed(index);
            (a != b && shrinkage.growth > 0.0 && speed > 0.0)
                .then(|| (state.films[index].width() - mush.coalescence_distance()) / speed)
        });
        let mut times: Vec<f64> = closing.collect();
        let together = state.films.len() as f64 / CLOSINGS * self.tolerance / STEP_TOLERANCE;
        let last = together as usize;
        if last >= times.len() {
            return f64::INFINITY;
        }
        let (_, time, _) = times.select_nth_unstable_by(last, f64::total_cmp);
        (OVERSHOOT * *time).max(1e-3 * self.scale(state, interval))
    }
}

/// The factor by which a step should change, from its error over the tolerance. Below 1 it was
/// too long.
pub(super) fn growth(error: f64) -> f64 {
    if error == 0.0 {
        return f64::INFINITY;
    }
    error.powf(-0.4).clamp(0.25, 2.5)
}

/// Whether a film closes or slides off can decide a small sample's curve, so the step is short
/// while one that carries much of the load is about to become a tip.
fn sliding_limit<S: Space>(state: &State<S>, interval: f64) -> f64 {
    let (mush, solution) = (&state.mush, &state.solution);
    let load = solution.stress().abs() * mush.cross_section(solution.gauge().axes().0);
    let is_loaded =
        |flow: &S::ChannelFlow| load > 0.0 && flow.normal_force().abs() > LARGE_SHARE * load;
    let loaded = state.channels().enumerate().filter(|it| is_loaded(it.1.1));
    let limits = loaded.filter_map(|(index, (film, flow))| {
        let allowed = (SLIDING * film.overlap).max(mush.bearing_length());
        let left = S::Tessellation::overlap_after(mush, index, flow.motion() * interval);
        (film.overlap - left > allowed).then(|| allowed / flow.motion().tangential())
    });
    limits.fold(f64::INFINITY, f64::min)
}

/// The longest Euler step in which no film or contact closes by more than half, s.
pub(super) fn euler_limit(state: &State<impl Space>) -> f64 {
    let bearing = state.channels().filter(|(film, _)| film.bears());
    let films = bearing.map(|(film, flow)| (film.width(), flow.motion()[0]));
    let (velocities, overlap) = (&state.solution.velocities, allowed_overlap(&state.mush));
    let contacts =
        (state.mush.contacts().iter()).map(|it| (it.gap.max(overlap), velocities.parting(it)));
    let closing = films.chain(contacts).filter(|&(_, speed)| speed < 0.0);
    (closing.map(|(gap, speed)| -0.5 * gap / speed)).fold(f64::INFINITY, f64::min)
}
