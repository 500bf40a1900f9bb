//! The state of freezing at any time.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use super::plan::Plan;
use super::{Alloy, BATCH};
use crate::error::{Result, SolidificationError};
use crate::{ChannelId, GrainId};

/// How far the faces a and b of a channel have grown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Front {
    /// The solid fraction of each triangle: x² before the corners are rounded.
    pub solid: [f64; 2],
    /// The fraction x of each triangle's height, after rounding. At most 1.
    pub position: [f64; 2],
}

/// How one sample freezes, made by [`Solidification::path`](super::Solidification::path).
///
/// Times are in s, on the clock of the [`CoolingHistory`](super::CoolingHistory). Nothing changes
/// before [`start_time`](Self::start_time) or after [`end_time`](Self::end_time). Clones share
/// their data.
#[derive(Clone)]
pub struct FreezingPath(Arc<Plan>);

impl FreezingPath {
    pub(super) fn new(mut plan: Plan) -> Self {
        // Back-diffusion can use up the liquid above the eutectic.
        let frozen = |time| {
            solid_at_nodes(&plan, time)
                .iter()
                .all(|&solid| solid >= 1.0)
        };
        if frozen(plan.end - 1e-6 * (plan.end - plan.start)) {
            plan.end = first_time(plan.start, plan.end, frozen);
        }
        plan.breakpoints
            .retain(|&time| plan.start < time && time < plan.end);
        Self(Arc::new(plan))
    }

    /// The alloy.
    pub fn alloy(&self) -> &Alloy {
        &self.0.alloy
    }

    /// The temperature at which freezing starts, in K: the curve's if there is one.
    pub fn liquidus_temperature(&self) -> f64 {
        self.0.liquidus
    }

    /// When the first solid forms, in s. It is 0 at a constant cooling rate.
    pub fn start_time(&self) -> f64 {
        self.0.start
    }

    /// When the last liquid freezes, or the curve or the history ends, in s.
    pub fn end_time(&self) -> f64 {
        self.0.end
    }

    /// The temperature at the centre of the sample, in K. It holds while a eutectic freezes there.
    pub fn temperature(&self, time: f64) -> f64 {
        self.0
            .clock
            .read(0.0, time.max(self.0.start).min(self.0.end))
            .temperature
    }

    /// The solid fraction: the area-weighted mean over the triangles that border a channel.
    pub fn solid_fraction(&self, time: f64) -> f64 {
        self.0.bins.mean(&solid_at_nodes(&self.0, time))
    }

    /// When the sample first has this solid fraction, in s.
    ///
    /// # Errors
    /// The value is not above 0, or is beyond the end of the path.
    pub fn time_at(&self, solid_fraction: f64) -> Result<f64> {
        let (requested, reachable) = (solid_fraction, self.solid_fraction(self.0.end));
        // A curve's last value must be reachable, whatever the round-off in the mean.
        if !(requested > 0.0 && requested <= (reachable + 1e-12).min(1.0)) {
            return Err(SolidificationError::Unreachable {
                requested,
                reachable,
            }
            .into());
        }
        if requested == 1.0 {
            return Ok(self.0.end);
        }
        let reached = |time| self.solid_fraction(time) >= requested.min(reachable);
        Ok(first_time(self.0.start, self.0.end, reached))
    }

    /// The pipe radius that channels take by default, in m: half the radius of a 120° corner
    /// between long sides. It is the same if corners are left sharp.
    pub fn default_pipe_radius(&self) -> f64 {
        self.0.pipe_radius
    }

    /// The times, in order and strictly inside the path, at which the freezing rate jumps.
    pub(crate) fn breakpoints(&self) -> &[f64] {
        &self.0.breakpoints
    }

    /// Replaces the contents of `out` with one front per channel.
    pub(crate) fn fronts(&self, time: f64, out: &mut Vec<Front>) {
        let nodes = solid_at_nodes(&self.0, time);
        let (stencils, _) = self.0.bins.stencils.as_chunks::<2>();
        let channels = stencils
            .par_iter()
            .zip(&self.0.advances)
            .with_min_len(BATCH);
        let fronts = channels.map(|([a, b], advance)| {
            let solid = [a.blend(&nodes), b.blend(&nodes)];
            let position = [0, 1].map(|face| (solid[face] + advance[face]).min(1.0).sqrt());
            Front { solid, position }
        });
        fronts.collect_into_vec(out);
    }

    /// The radius of the corner at the start of a side, in m. It is 0 at a wall, or if sharp.
    pub(crate) fn corner_radius(&self, grain: GrainId, side: usize) -> f64 {
        self.0.corners.radius(grain, side)
    }

    /// The area by which rounding advances each face of a channel, before the cap at 1, in m².
    pub(crate) fn cut(&self, channel: ChannelId) -> f64 {
        self.0.corners.cut(channel)
    }
}

impl fmt::Debug for FreezingPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FreezingPath")
            .field("alloy", &self.0.alloy)
            .field("start_time", &self.0.start)
            .field("end_time", &self.0.end)
            .finish_non_exhaustive()
    }
}

fn solid_at_nodes(plan: &Plan, time: f64) -> Vec<f64> {
    let time = time.max(plan.start).min(plan.end);
    let (mut nodes, mut scratch) = (Vec::with_capacity(plan.bins.node_count()), Vec::new());
    for (place, &offset) in plan.offsets.iter().enumerate() {
        let (reading, levels) = (plan.clock.read(offset, time), plan.bins.levels(place));
        plan.law
            .extend(place, reading, levels, &mut scratch, &mut nodes);
    }
    nodes
}

/// Bisects to round-off for the time from which a condition holds. It must hold at `late`.
fn first_time(mut early: f64, mut late: f64, holds: impl Fn(f64) -> bool) -> f64 {
    loop {
        let middle = 0.5 * early + 0.5 * late;
        if !(early < middle && middle < late) {
            return late;
        }
        if holds(middle) {
            late = middle;
        } else {
            early = middle;
        }
    }
}
