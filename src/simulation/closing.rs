//! The films that close within a step, and the state just before they do.
//!
//! A film resists as 1 / width³, so stress and suction spike as it nears the coalescence distance
//! δ, and jump when it closes. Neither end of a step shows the spike.

use super::motion::Motion;
use super::state::{Model, State};
use crate::Result;
use crate::assembly::Lock;
use crate::mush::{ChannelState, Mush};

/// The films that close in one step.
#[derive(Debug, Default)]
pub(super) struct Closing {
    /// How many bearing films close.
    pub count: usize,
    /// In order, the shares of the step at which they come within the tolerance of δ. Those that
    /// start there are left out.
    shares: Vec<f64>,
    /// If they close a ring of grains, the last of them freezes between faces that cannot yield.
    /// This is the nearest that any would then come to a pore, which opens at 1.
    pub held_cavitation: f64,
}

impl Closing {
    /// `tolerance` is relative to δ.
    pub fn new(start: &State, motion: &Motion, end: &Mush, step: f64, tolerance: f64) -> Self {
        let (distance, alloy) = (end.coalescence_distance(), end.alloy());
        let mut closing = Self::default();
        for (index, (film, flow)) in start.channels().enumerate() {
            if film.state != ChannelState::Bearing || end.states()[index] != ChannelState::Closed {
                continue;
            }
            closing.count += 1;
            if film.width() <= distance * (1.0 + tolerance) {
                continue;
            }
            let shrinkage = start.shrinkage.get(index).copied().unwrap_or_default();
            // The faster of the first and the mean speed, so as to fall short rather than pass.
            let speed = shrinkage.growth - flow.opening_speed().min(motion.speeds[index][0]);
            let share = (film.width() - distance * (1.0 + 0.5 * tolerance)) / (speed * step);
            closing.shares.push(if share > 0.0 && share < 1.0 {
                share
            } else {
                0.5
            });
            // The suction in the middle of the film, 1.5 μ Lc² β v* / δ³, over 2 I / δ.
            let force = alloy.viscosity() * (film.overlap / distance).powi(2) * shrinkage.suction();
            closing.held_cavitation =
                (0.75 * force / alloy.impregnation_factor()).max(closing.held_cavitation);
        }
        let closed = end.closed_channels() - start.mush.closed_channels();
        if closed <= start.mush.clusters().count() - end.clusters().count() {
            closing.held_cavitation = 0.0;
        }
        closing.shares.sort_by(f64::total_cmp);
        closing
    }

    /// The share of the step that ends just before the middle one of the films closes. Aiming
    /// there again and again singles out the one that matters. `None` if all start at δ.
    pub fn aim(&self) -> Option<f64> {
        let middle = self.shares.len().checked_sub(1)? / 2;
        Some(self.shares[middle])
    }
}

/// The end of a step as it would be if each film that has closed were still δ wide, and each
/// front that has stopped still moved.
pub(super) fn just_before(
    model: &mut Model,
    start: &State,
    motion: &Motion,
    end: &Mush,
    time: f64,
) -> Result<Result<State, Lock>> {
    let open = end.reopened(&start.mush);
    let mut shrinkage = Vec::new();
    if model.cooling {
        shrinkage = open.shrinkage_so_far();
        for (last, first) in shrinkage.iter_mut().zip(&start.shrinkage) {
            for (last, first) in last.suctions.iter_mut().zip(first.suctions) {
                *last = if *last == 0.0 { first } else { *last };
            }
        }
    }
    State::with_shrinkage(model, open, time, shrinkage, Some(&motion.velocities))
}
