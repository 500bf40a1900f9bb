//! Step two: rounded corners. The solid that is cut from them moves to the faces.
//!
//! With α half the angle between the normals of two sides of lengths L1 and L2,
//!
//! ```text
//! R = min( [2 Γ Dl / (|dT/dt| (tan α − α))]^(1/3),  min(L1, L2) / (2 tan α) )
//! ```
//!
//! and the area cut from the corner is R² (tan α − α).

use std::f64::consts::FRAC_PI_6;

use super::Alloy;
use crate::microstructure::Tessellation;
use crate::{ChannelId, GrainId, Vector};

/// Sides that turn by less than this angle, in radians, are collinear to round-off.
pub(super) const MIN_CORNER_ANGLE: f64 = 1e-7;

/// The balance of curvature and diffusion that rounds a corner.
#[derive(Clone, Copy, Debug)]
pub(super) struct CornerLaw {
    /// 2 Γ Dl / |dT/dt|, in m³.
    volume: f64,
}

impl CornerLaw {
    pub fn new(alloy: &Alloy, cooling_rate: f64) -> Self {
        Self {
            volume: 2.0 * alloy.gibbs_thomson() * alloy.liquid_diffusivity() / cooling_rate,
        }
    }

    /// The radius of a 120° corner between long sides, in m.
    fn typical_radius(self) -> f64 {
        (self.volume / (FRAC_PI_6.tan() - FRAC_PI_6)).cbrt()
    }

    /// Half the radius of a 120° corner between long sides, in m.
    pub fn pipe_radius(self) -> f64 {
        0.5 * self.typical_radius()
    }

    /// Scales all radii down, if need be, so that a 120° corner has at most this one, in m.
    pub fn limited_to(self, radius: f64) -> Self {
        Self {
            volume: (self.volume).min(radius.powi(3) * (FRAC_PI_6.tan() - FRAC_PI_6)),
        }
    }

    /// The radius in m and the area cut in m², where one side turns into the next. `None` unless
    /// the corner is convex.
    fn round(self, before: Vector, after: Vector) -> Option<(f64, f64)> {
        let (first, second) = (before.norm(), after.norm());
        if before.perp(&after) <= MIN_CORNER_ANGLE * first * second {
            return None;
        }
        let (before, after) = (before / first, after / second);
        let tangent = (after - before).norm() / (after + before).norm();
        Some(self.arc(tangent, 0.5 * first.min(second)))
    }

    /// The radius in m and the area cut in m², given tan α. The arc ends within `reach` of the
    /// corner, in m.
    pub fn arc(self, tangent: f64, reach: f64) -> (f64, f64) {
        // The series avoids cancellation at a nearly straight corner.
        let excess = if tangent < 1e-4 {
            tangent.powi(3) / 3.0
        } else {
            tangent - tangent.atan()
        };
        let cap = reach / tangent;
        let capped = cap.powi(3) * excess <= self.volume;
        let radius = if capped {
            cap
        } else {
            (self.volume / excess).cbrt()
        };
        (radius, radius * radius * excess)
    }
}

/// The corners of one sample. The default is sharp.
#[derive(Debug, Default)]
pub(super) struct Corners {
    /// Where each grain's radii start.
    firsts: Vec<usize>,
    /// The radius at the start of each side, in m.
    radii: Vec<f64>,
    /// For each channel, the area that each of its faces gains, in m².
    cut_areas: Vec<f64>,
}

impl Corners {
    pub fn rounded(sample: &Tessellation, law: CornerLaw) -> Self {
        let mut corners = Self {
            firsts: Vec::with_capacity(sample.grains().len()),
            radii: Vec::with_capacity(6 * sample.grains().len()),
            cut_areas: vec![0.0; sample.channels().len()],
        };
        for grain in (0..sample.grains().len()).map(GrainId::new) {
            corners.firsts.push(corners.radii.len());
            let sides = sample.sides(grain);
            let previous = sides.last().into_iter().chain(sides);
            for ((before, after), next) in previous.zip(sides).zip(sides.iter().cycle().skip(1)) {
                let (Some((first, _)), Some((second, _))) = (before.channel(), after.channel())
                else {
                    corners.radii.push(0.0);
                    continue;
                };
                // Take the sides from the outline, which is contiguous in memory. A grain's
                // channels are not.
                let (from, to) = (after.start() - before.start(), next.start() - after.start());
                let (radius, cut) = law.round(from, to).unwrap_or_default();
                corners.radii.push(radius);
                // Half goes to each face, and a channel's two faces then take their mean.
                corners.cut_areas[first.index()] += 0.25 * cut;
                corners.cut_areas[second.index()] += 0.25 * cut;
            }
        }
        corners
    }

    pub fn radius(&self, grain: GrainId, side: usize) -> f64 {
        self.firsts
            .get(grain.index())
            .map_or(0.0, |first| self.radii[first + side])
    }

    pub fn rounded_off_area(&self, channel: ChannelId) -> f64 {
        self.cut_areas.get(channel.index()).copied().unwrap_or(0.0)
    }
}
