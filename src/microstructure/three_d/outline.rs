//! The measures of a polygon in space, which may be warped, and of a cell made of such polygons.

use super::surfaces::sides;
use crate::space::three_d::{Point, Vector};

#[derive(Clone, Copy)]
pub(super) struct Measures {
    pub area_vector: Vector,
    pub normal: Vector,
    /// As seen along the normal.
    pub area: f64,
    pub centroid: Point,
}

impl Measures {
    /// The normal is along the area vector, unless it is given. Without area, the centroid is the
    /// mean of the corners.
    pub fn of(corners: &[Point], normal: Option<Vector>) -> Self {
        let first = corners[0];
        let sum: Vector = corners.iter().map(|corner| corner - first).sum();
        let mean = first + sum / corners.len() as f64;
        let fan = sides(corners).map(|(a, b)| {
            let (a, b) = (a - mean, b - mean);
            (a.cross(&(b - a)) / 2.0, (a + b) / 3.0)
        });
        let area_vector: Vector = fan.clone().map(|(area, _)| area).sum();
        let normal = normal.unwrap_or_else(|| area_vector.try_normalize(0.0).unwrap_or_default());
        let area = area_vector.dot(&normal);
        let moment: Vector = fan.map(|(area, middle)| middle * area.dot(&normal)).sum();
        let centroid = if area > 0.0 {
            mean + moment / area
        } else {
            mean
        };
        Self {
            area_vector,
            normal,
            area,
            centroid,
        }
    }

    /// How far the centroid lies within the line of a side, as seen along the normal.
    pub fn clearance(&self, from: Point, to: Point) -> f64 {
        let side = to - from;
        (from - self.centroid).cross(&side).dot(&self.normal) / side.norm()
    }

    /// The volume of the cone from `apex` to the fan of triangles about the centroid.
    pub fn cone(&self, apex: Point) -> f64 {
        (self.centroid - apex).dot(&self.area_vector) / 3.0
    }
}

/// The volume and the centroid of the solid within these faces. `near` is any point close to it.
pub(super) fn volume_and_centroid(faces: &[Measures], near: Point) -> (f64, Point) {
    let volume: f64 = faces.iter().map(|face| face.cone(near)).sum();
    let moment = |face: &Measures| (face.centroid - near) * (0.75 * face.cone(near));
    (
        volume,
        near + faces.iter().map(moment).sum::<Vector>() / volume,
    )
}
