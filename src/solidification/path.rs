//! The state of freezing at any time.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use super::corners::CornerLaw;
use super::plan::Plan;
use super::rounding::Rounding;
use super::{Alloy, BATCH};
use crate::error::{Result, SolidificationError};
use crate::microstructure::Tessellation;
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
pub struct FreezingPath(Arc<Plan>, Arc<Rounding>);

impl FreezingPath {
    pub(super) fn new(mut plan: Plan, sample: &Tessellation) -> Self {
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
        let rounding = rounding(&plan, sample, plan.range[1]);
        Self(Arc::new(plan), rounding)
    }

    /// The same path, with the corners that the cooling up to `time` has rounded.
    pub(crate) fn rounded_at(&self, time: f64, sample: &Tessellation) -> Self {
        match self.0.steady_rate {
            Some(_) => self.clone(),
            None => Self(
                self.0.clone(),
                rounding(&self.0, sample, self.temperature(time)),
            ),
        }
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
    ///
    /// It follows the mean cooling rate: up to the state of the [`Mush`](crate::mush::Mush) whose
    /// path this is, or else across the whole freezing range.
    pub fn default_pipe_radius(&self) -> f64 {
        self.1.pipe_radius
    }

    /// The times, in order and strictly inside the path, at which the freezing rate jumps.
    pub(crate) fn breakpoints(&self) -> &[f64] {
        &self.0.breakpoints
    }

    /// A time so short that the rate of freezing is steady over it, just before or after `time`, s.
    pub(crate) fn instant(&self, time: f64) -> f64 {
        let plan = &self.0;
        let marks = || {
            [plan.start]
                .into_iter()
                .chain(plan.breakpoints.iter().copied())
                .chain([plan.end])
        };
        let touching = marks().zip(marks().skip(1)).filter(|&(from, to)| {
            let slack = 1e-6 * (to - from);
            from - slack <= time && time <= to + slack
        });
        let span = touching.fold(time - plan.start, |span, (from, to)| span.min(to - from));
        (1e-6 * span).max(1e-12 * time.abs()).max(1e-100)
    }

    /// Whether the cooling history or the curve ends before the last liquid has frozen.
    pub(crate) fn leaves_liquid(&self) -> bool {
        self.solid_fraction(self.0.end) < 1.0 - 1e-9
    }

    /// Whether the cooling history ends above the temperature at which freezing would.
    pub(crate) fn history_falls_short(&self) -> bool {
        self.0.clock.schedule.last().1 > self.0.range[1]
    }

    /// The first temperature that the cooling history states, K. A constant rate has none.
    pub(crate) fn first_stated_temperature(&self) -> Option<f64> {
        self.0.first_stated
    }

    /// The temperature at which freezing ends, K.
    pub(crate) fn final_temperature(&self) -> f64 {
        self.0.last
    }

    /// How much hotter the hottest place is than the coldest, K.
    pub(crate) fn temperature_spread(&self) -> f64 {
        self.0.spread
    }

    /// Replaces the contents of `out` with one front per channel.
    pub(crate) fn fronts(&self, time: f64, out: &mut Vec<Front>) {
        let nodes = solid_at_nodes(&self.0, time);
        let (stencils, _) = self.0.bins.stencils.as_chunks::<2>();
        let channels = stencils
            .par_iter()
            .zip(&self.1.advances)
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
        self.1.corners.radius(grain, side)
    }

    /// The area by which rounding advances each face of a channel, before the cap at 1, in m².
    pub(crate) fn cut(&self, channel: ChannelId) -> f64 {
        self.1.corners.cut(channel)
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

/// The corners at the mean cooling rate from the liquidus down to `temperature`.
fn rounding(plan: &Plan, sample: &Tessellation, temperature: f64) -> Arc<Rounding> {
    let mean = || plan.clock.schedule.mean_rate(plan.range[0], temperature);
    let law = CornerLaw::new(&plan.alloy, plan.steady_rate.unwrap_or_else(mean));
    Arc::new(Rounding::new(sample, law, plan.rounded_corners))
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
