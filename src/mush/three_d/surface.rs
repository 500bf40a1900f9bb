//! The surface of a grain, to draw or to write.

use super::Mush;
use super::shapes::Shape;
use crate::GrainId;
use crate::mush::outline::NEARLY_CONVEX;
use crate::space::three_d::{Point, Vector};

impl Mush {
    /// The closed surface of a grain where it is now, in m: polygons that run anticlockwise as seen
    /// from outside. A vertex is the same to the bit in all of its polygons.
    ///
    /// It lies behind every front of the grain, so it is convex, and each rounded edge is a few
    /// facets. This is the shape that makes [contacts](Self::contacts). Where it would cut a
    /// concave grain short, the surface follows the fronts instead, with sharp edges.
    pub fn surface(&self, grain: GrainId) -> Vec<Vec<Point>> {
        let polygons = if self.tessellation.convex_share(grain) < NEARLY_CONVEX {
            self.stepped_fronts(grain)
        } else {
            Shape::new(self, grain).solid().faces()
        };
        let apex = self.grain_position(grain);
        let place = |polygon: Vec<Vector>| polygon.into_iter().map(|it| apex + it).collect();
        polygons.into_iter().map(place).collect()
    }

    /// The front in each pyramid of a grain, and the steps down to its neighbours, about the apex.
    fn stepped_fronts(&self, grain: GrainId) -> Vec<Vec<Vector>> {
        let (sample, faces) = (&self.tessellation, self.tessellation.faces(grain));
        let apex = sample.grains()[grain.index()].apex();
        // Fronts that differ by round-off make no step.
        let level = |face| (self.position_of(face) * 1e9).round() / 1e9;
        // A step has a vertex at each front that meets the same corner, or the surface would gape.
        let ladder = |corner: Point, low: f64, high: f64| {
            let meets =
                |face: &_| (sample.face_corners(face).iter()).any(|it| it.position() == corner);
            let mut levels = Vec::from_iter(faces.iter().filter(|it| meets(it)).map(level));
            levels.retain(|level| (low..=high).contains(level));
            levels.sort_by(f64::total_cmp);
            levels.dedup();
            levels.into_iter().map(move |level| level * (corner - apex))
        };
        let mut polygons = Vec::new();
        for face in faces {
            let (corners, high) = (sample.face_corners(face), level(face));
            polygons.push(Vec::from_iter(
                corners.iter().map(|it| high * (it.position() - apex)),
            ));
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let low = level(&faces[from.face_beyond()]);
                if low < high {
                    let down = ladder(from.position(), low, high).rev();
                    polygons.push(down.chain(ladder(to.position(), low, high)).collect());
                }
            }
        }
        polygons
    }
}
