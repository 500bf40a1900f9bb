//! Step two: rounded corners, and the solid that they give to the faces.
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
use crate::microstructure::{Side, Tessellation};
use crate::{ChannelId, GrainId};

/// Sides that turn by less than this angle, in radians, are collinear to round-off.
const STRAIGHT: f64 = 1e-7;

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

    /// Half the radius of a 120° corner between long sides.
    pub fn pipe_radius(self) -> f64 {
        0.5 * (self.volume / (FRAC_PI_6.tan() - FRAC_PI_6)).cbrt()
    }

    /// The radius and the area cut, for a corner between two channels that is convex.
    fn round(self, sample: &Tessellation, sides: [&Side; 2]) -> Option<(f64, f64)> {
        let outward = |side: &Side| {
            let (id, face) = side.channel()?;
            let channel = &sample.channels()[id.index()];
            let sign = if face == 0 { 1.0 } else { -1.0 };
            Some((channel.normal() * sign, channel.length()))
        };
        let ((before, first), (after, second)) = (outward(sides[0])?, outward(sides[1])?);
        if before.perp(&after) <= STRAIGHT {
            return None;
        }
        let tangent = (after - before).norm() / (after + before).norm();
        // The series avoids cancellation at a nearly straight corner.
        let excess = if tangent < 1e-4 {
            tangent.powi(3) / 3.0
        } else {
            tangent - tangent.atan()
        };
        let radius = (self.volume / excess)
            .cbrt()
            .min(first.min(second) / (2.0 * tangent));
        Some((radius, radius * radius * excess))
    }
}

/// The corners of one sample. The default is sharp.
#[derive(Debug, Default)]
pub(super) struct Corners {
    /// Where each grain's radii start.
    firsts: Vec<usize>,
    radii: Vec<f64>,
    cuts: Vec<f64>,
}

impl Corners {
    pub fn rounded(sample: &Tessellation, law: CornerLaw) -> Self {
        let mut corners = Self {
            cuts: vec![0.0; sample.channels().len()],
            ..Self::default()
        };
        for grain in (0..sample.grains().len()).map(GrainId::new) {
            corners.firsts.push(corners.radii.len());
            let sides = sample.sides(grain);
            for (before, after) in sides.last().into_iter().chain(sides).zip(sides) {
                let (radius, cut) = law.round(sample, [before, after]).unwrap_or_default();
                corners.radii.push(radius);
                // Half goes to each face, and a channel's two faces then take their mean.
                for (channel, _) in [before, after]
                    .into_iter()
                    .filter_map(|side| side.channel())
                {
                    corners.cuts[channel.index()] += 0.25 * cut;
                }
            }
        }
        corners
    }

    pub fn radius(&self, grain: GrainId, side: usize) -> f64 {
        self.firsts
            .get(grain.index())
            .map_or(0.0, |first| self.radii[first + side])
    }

    pub fn cut(&self, channel: ChannelId) -> f64 {
        self.cuts.get(channel.index()).copied().unwrap_or(0.0)
    }
}
