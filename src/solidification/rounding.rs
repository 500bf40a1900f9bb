//! The results of the corner law at one cooling rate: the radii, the advance of the faces, and the
//! pipe radius.

use super::corners::{CornerLaw, Corners};
use super::three_d::Edges;
use crate::ChannelId;
use crate::microstructure::{Channel, Tessellation};

#[derive(Debug, Default)]
pub(super) struct Rounding {
    /// Those of a plane sample.
    pub corners: Corners,
    /// Those of a sample in space.
    pub edges: Edges,
    /// The solid fraction that the corners add to each of a channel's two triangles.
    pub advances: Vec<[f64; 2]>,
    pub pipe_radius: f64,
}

impl Rounding {
    /// The corners stay sharp unless they are to be `rounded`.
    pub fn of_corners(sample: &Tessellation, law: CornerLaw, rounded: bool) -> Self {
        let corners = if rounded {
            Corners::rounded(sample, law)
        } else {
            Corners::default()
        };
        let advance = |(index, channel): (usize, &Channel)| {
            let cut = corners.rounded_off_area(ChannelId::new(index));
            let areas = channel
                .heights()
                .map(|height| 0.5 * height * channel.length());
            areas.map(|area| if cut > 0.0 { cut / area } else { 0.0 })
        };
        Self {
            advances: sample.channels().iter().enumerate().map(advance).collect(),
            corners,
            edges: Edges::default(),
            pipe_radius: law.pipe_radius(),
        }
    }
}
