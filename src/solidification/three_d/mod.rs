//! The pyramids of a sample in space, and step two there: rounded edges.
//!
//! An edge between two films of a grain follows the law of a corner, with α half the angle between
//! their normals. Its arc may reach the centroid of either face. Half of the section cut goes to
//! each film, and advances both of its fronts by the same solid fraction.

#[cfg(test)]
mod tests;

use super::bins::Triangle;
use super::corners::{CornerLaw, MIN_CORNER_ANGLE};
use super::rounding::Rounding;
use super::sample::{Dimensions, Sample};
use crate::GrainId;
use crate::microstructure::three_d::{Channel, Face, Tessellation};
use crate::space::three_d::{Point, Vector};

/// The largest radius of a 120° edge, in grain sizes. It is a calibration: with it the solid spans
/// a random sample at the measured coalescence point, a solid fraction of 0.95.
const MAX_RADIUS: f64 = 0.18;

/// The edges of one sample. A side has the index of the corner at its start. The default is sharp.
#[derive(Debug, Default)]
pub(super) struct Edges {
    /// The radius along each side of each face, in m.
    pub radii: Vec<f64>,
    /// For a channel's face of grain a, the section that it takes from both grains, in m².
    pub cuts: Vec<f64>,
    /// For each channel, the share of grain a in the volume of its two pyramids.
    pub first_shares: Vec<f64>,
}

impl Sample for Tessellation {
    fn dimensions(&self) -> Dimensions {
        Dimensions::Three
    }

    fn grain_count(&self) -> usize {
        self.grains().len()
    }

    fn grain_size(&self) -> f64 {
        self.grain_size()
    }

    fn size(&self) -> Vector {
        self.domain().size()
    }

    fn is_periodic(&self) -> bool {
        self.domain().is_periodic()
    }

    fn triangles(&self, gradient: Vector) -> Vec<Triangle> {
        let centre = self.domain().origin() + 0.5 * self.domain().size();
        let pyramids = |channel: &Channel| {
            channel.heights().map(|height| Triangle {
                offset: gradient.dot(&(channel.centroid() - centre)),
                height,
                area: channel.area() * height / 3.0,
            })
        };
        self.channels().iter().flat_map(pyramids).collect()
    }

    fn rounding(&self, law: CornerLaw, rounded: bool) -> Rounding {
        let edges = if rounded {
            Edges::rounded(self, law.limited_to(MAX_RADIUS * self.grain_size()))
        } else {
            Edges::default()
        };
        let advance = |channel: &Channel| {
            let face = self.faces_of(channel)[0];
            let cuts = edges.cuts.get(face.corner_range()).unwrap_or_default();
            let length = |edge: Option<usize>| edge.map_or(0.0, |it| self.edges()[it].length());
            let sides = self.face_corners(face).iter().zip(cuts);
            let cut: f64 = sides
                .map(|(side, cut)| cut * length(side.edge_index()))
                .sum();
            let [a, b] = channel.heights();
            [cut / (channel.area() * (a + b) / 3.0); 2]
        };
        let share =
            |channel: &Channel| channel.heights()[0] / channel.heights().iter().sum::<f64>();
        Rounding {
            advances: self.channels().iter().map(advance).collect(),
            edges: Edges {
                first_shares: self.channels().iter().map(share).collect(),
                ..edges
            },
            ..Rounding::default()
        }
    }
}

impl Edges {
    fn rounded(sample: &Tessellation, law: CornerLaw) -> Self {
        let mut edges = Self {
            radii: vec![0.0; sample.corner_count()],
            cuts: vec![0.0; sample.corner_count()],
            first_shares: Vec::new(),
        };
        for grain in (0..sample.grains().len()).map(GrainId::new) {
            for face in sample.faces(grain) {
                edges.round_sides(sample, law, sample.faces(grain), face);
            }
        }
        edges
    }

    /// Rounds the sides of one of a grain's `faces`.
    fn round_sides(&mut self, sample: &Tessellation, law: CornerLaw, faces: &[Face], face: &Face) {
        let (Some((channel, whose)), Some((normal, centroid))) =
            (face.channel(), plane(sample, face))
        else {
            return;
        };
        let on_a = sample.faces_of(&sample.channels()[channel.index()])[0].corner_range();
        let corners = sample.face_corners(face);
        let count = corners.len();
        for (side, corner) in corners.iter().enumerate() {
            let Some((beyond, its_centroid)) = plane(sample, &faces[corner.face_beyond()]) else {
                continue;
            };
            let start = corner.position();
            let along = (corners[(side + 1) % count].position() - start).normalize();
            if normal.cross(&beyond).dot(&along) > MIN_CORNER_ANGLE {
                let distance = |point: Point| (point - start).cross(&along).norm();
                let tangent = (beyond - normal).norm() / (beyond + normal).norm();
                let (radius, cut) =
                    law.arc(tangent, distance(centroid).min(distance(its_centroid)));
                self.radii[face.corner_range().start + side] = radius;
                // The face of b runs the other way round.
                let side = [side, (2 * count - 2 - side) % count][whose];
                self.cuts[on_a.start + side] += 0.5 * cut;
            }
        }
    }
}

/// The outward normal and the centroid of a face, unless it lies on a wall.
fn plane(sample: &Tessellation, face: &Face) -> Option<(Vector, Point)> {
    let (channel, whose) = face.channel()?;
    let channel = &sample.channels()[channel.index()];
    Some(match whose {
        0 => (channel.normal(), channel.centroid()),
        _ => (-channel.normal(), channel.centroid() - channel.shift()),
    })
}
