//! The films that close within a step, and the state just before they do.
//!
//! A film resists as 1 / width³, so stress and suction spike as it nears the coalescence distance
//! δ, and jump when it closes. Neither end of a step shows the spike.

use super::Events;
use crate::assembly::{Attempt, Flow, Halt, Motion};
use crate::dimension::Space;
use crate::mush::{ChannelState, MushIn};
use crate::simulation::state::{Model, is_stiffness};
use crate::space::Spatial;

/// The highest values that a step may have passed between its rows.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::simulation) struct Spike {
    /// The size of the stress, Pa.
    pub stress: f64,
    /// A pore opens at 1.
    pub cavitation: f64,
}

/// The films that close in one step.
#[derive(Debug, Default)]
pub(super) struct Closing {
    /// How many bearing films close.
    pub count: usize,
    /// In order, the shares of the step at which they come within the tolerance of δ. Those that
    /// start there are left out.
    pub shares: Vec<f64>,
    /// If they close a ring of grains, the last of them freezes between faces that cannot yield.
    /// This is the nearest that any would then come to a pore, which opens at 1.
    pub held_cavitation: f64,
}

impl<S: Space> Events<'_, S> {
    /// Notes the films that have closed on the way to `end`. Solves that state as it would be if
    /// each of them were still δ wide, and each front that has stopped still moved.
    pub fn find_closing(
        &mut self,
        model: &mut Model<S>,
        motion: &Motion<S>,
        end: &MushIn<S>,
    ) -> Attempt<Spike> {
        self.closing = self.closing_films(motion, end);
        if !model.cooling && self.closing.count == 0 {
            return Ok(Spike::default());
        }
        let (open, mut shrinkage) = (end.reopened(&self.start.mush), Vec::new());
        if model.cooling {
            shrinkage = open.shrinkage_so_far();
            for (last, first) in shrinkage.iter_mut().zip(&self.start.shrinkage) {
                for (last, first) in last.suctions.iter_mut().zip(first.suctions) {
                    *last = if *last == 0.0 { first } else { *last };
                }
            }
        }
        let (time, guess) = (self.start.time + self.step, Some(&motion.velocities));
        let (stress, cavitation) = match model.solve(open, time, guess, Some(shrinkage)) {
            Ok(state) => (state.solution.stress().abs(), state.cavitation),
            Err(Halt::Failed(error)) if !is_stiffness(&error) => return Err(error.into()),
            // It is too stiff to solve, so it may be anything.
            Err(_) => (f64::MAX, f64::MAX),
        };
        Ok(Spike { stress, cavitation })
    }

    fn closing_films(&self, motion: &Motion<S>, end: &MushIn<S>) -> Closing {
        let (start, step, tolerance) = (self.start, self.step, self.level);
        let (distance, alloy) = (end.coalescence_distance(), end.alloy());
        let mut closing = Closing::default();
        for (index, (film, flow)) in start.channels().enumerate() {
            if !film.bears() || end.states()[index] != ChannelState::Closed {
                continue;
            }
            closing.count += 1;
            if film.width() <= distance * (1.0 + tolerance) {
                continue;
            }
            let shrinkage = start.shrinkage.get(index).copied().unwrap_or_default();
            // The faster of the first and the mean speed, so as to fall short rather than pass.
            let speed = shrinkage.growth - flow.motion()[0].min(motion.speeds[index][0]);
            let share = (film.width() - distance * (1.0 + 0.5 * tolerance)) / (speed * step);
            let is_within = share > 0.0 && share < 1.0;
            closing.shares.push(if is_within { share } else { 0.5 });
            // The suction in the middle of the film, 1.5 μ Lc² β v* / δ³, over 2 I / δ. In space
            // it is up to 3.6 in place of 1.5, for a triangle.
            let shape = if S::Vector::D == 2 { 0.75 } else { 1.8 };
            let force = alloy.viscosity() * (film.overlap / distance).powi(2) * shrinkage.suction();
            closing.held_cavitation =
                (shape * force / alloy.impregnation_factor()).max(closing.held_cavitation);
        }
        let closed = end.closed_channels() - start.mush.closed_channels();
        if closed <= start.mush.clusters().count() - end.clusters().count() {
            closing.held_cavitation = 0.0;
        }
        closing.shares.sort_by(f64::total_cmp);
        closing
    }
}
