//! Chooses the point of a polyhedron that its solid grows from.

use super::convex::{Convex, Plane};
use super::outline::{Measures, volume_and_centroid};
use super::surfaces::{Facet, Flaw, FlawKind, Surfaces};
use super::{Corner, Tessellation};
use crate::microstructure::cells::bounds;
use crate::space::three_d::{Point, Vector};
use crate::{ChannelId, GrainId};

/// A kernel is cut out on a grid with so many steps across the cell.
const KERNEL_STEPS: f64 = (1_u64 << 44) as f64;

impl Surfaces {
    /// The apex of a cell, in the user's coordinates. It is the first of these from which every
    /// face is visible: the nucleus, the centroid, and the centroid of the cell's [`kernel`].
    pub fn choose_apex(&self, facets: &[Facet], nucleus: Option<Point>) -> Result<Point, Flaw> {
        let (origin, cell) = (self.domain.origin().coords, facets[0].cell as usize);
        let (mut points, mut corners) = (Vec::new(), Vec::new());
        let measure = |facet| {
            self.trace(facet, &mut points);
            corners.extend_from_slice(&points);
            Measures::of(&points, None)
        };
        let faces: Vec<Measures> = facets.iter().map(measure).collect();
        let (volume, centroid) = volume_and_centroid(&faces, corners[0]);
        if volume <= self.tolerance * faces.iter().map(|face| face.area).sum::<f64>() {
            return Err(self.flaw(FlawKind::NoVolume, cell, corners[0]));
        }
        // The apex may lie on a wall.
        let sees_all = |apex: Point| {
            faces.iter().zip(facets).all(|(face, facet)| {
                let least = if facet.wall.is_some() { -1.0 } else { 1.0 } * self.tolerance;
                (face.centroid - apex).dot(&face.normal) > least
            })
        };
        if let Some(nucleus) = nucleus {
            // A file may wrap the nucleus into the box, and leave its polyhedron outside.
            let image = nucleus
                + self
                    .domain
                    .lattice(self.domain.periods(centroid + origin - nucleus));
            if let Some(apex) = [nucleus, image]
                .into_iter()
                .find(|apex| sees_all(apex - origin))
            {
                return Ok(apex);
            }
        }
        let middle = || kernel(&faces, &corners).map(|(_, middle)| middle);
        let apex = Some(centroid).filter(|&it| sees_all(it));
        match apex.or_else(|| middle().filter(|&it| sees_all(it))) {
            Some(apex) => Ok(apex + origin),
            None => Err(self.flaw(FlawKind::NotStarShaped, cell, centroid)),
        }
    }
}

impl Tessellation {
    /// The volume of a grain's [`kernel`] over that of its cell: 1 if the cell is convex.
    pub(crate) fn convex_share(&self, grain: GrainId) -> f64 {
        let (faces, corners) = self.measure(grain);
        let slack = 100.0 * self.network().tolerance;
        let is_behind = |face: &Measures| {
            (corners.iter()).all(|corner| (corner - face.centroid).dot(&face.normal) <= slack)
        };
        if faces.iter().all(is_behind) {
            return 1.0;
        }
        let volume = kernel(&faces, &corners).map_or(0.0, |(volume, _)| volume);
        (volume / self.grains()[grain.index()].volume).min(1.0)
    }

    /// The centroid of a grain's cell, in m.
    pub(super) fn centroid(&self, grain: GrainId) -> Point {
        volume_and_centroid(&self.measure(grain).0, self.grains()[grain.index()].apex).1
    }

    /// The faces of a grain, and the corners of them all.
    fn measure(&self, grain: GrainId) -> (Vec<Measures>, Vec<Point>) {
        let mut corners = Vec::new();
        let faces = self.faces(grain).iter().map(|face| {
            let start = corners.len();
            corners.extend(self.face_corners(face).iter().map(Corner::position));
            let outwards = |(id, own): (ChannelId, usize)| {
                self.channels()[id.index()].normal * [1.0, -1.0][own]
            };
            Measures::of(&corners[start..], face.channel().map(outwards))
        });
        (faces.collect(), corners)
    }
}

/// The volume and the centroid of a cell's kernel: the convex region behind the plane of every
/// face. `None` if there is none.
fn kernel(faces: &[Measures], corners: &[Point]) -> Option<(f64, Point)> {
    let (min, max) = bounds(corners);
    let unit = (max - min).max() / KERNEL_STEPS;
    let mut region = Convex::default();
    region.reset(Vector::zeros(), ((max - min) / unit).map(f64::ceil), 1.0);
    for face in faces {
        let normal = (face.normal * KERNEL_STEPS).map(f64::round);
        let offset = normal.dot(&(face.centroid - min)) / unit;
        region.cut(Plane::new(normal, offset.round()));
    }
    let mut faces = Vec::new();
    region.for_each_face(|_, _, outline| {
        let place = |&vertex: &u32| min + region.vertices()[vertex as usize].position * unit;
        faces.push(Measures::of(
            &outline.iter().map(place).collect::<Vec<_>>(),
            None,
        ));
    });
    let (volume, centroid) = volume_and_centroid(&faces, faces.first()?.centroid);
    (volume > 0.0).then_some((volume, centroid))
}

#[cfg(test)]
mod tests {
    use super::super::{Lattice, LatticeGrains, Microstructure, Polyhedron};
    use super::*;

    #[test]
    fn a_dent_lowers_the_convex_share() {
        let cubes = LatticeGrains::new(Lattice::Cubic, [2, 1, 1], 1.0)
            .tessellate()
            .unwrap();
        // A pyramid of height ¼ replaces the shared face.
        let dent = |cube: Polyhedron| {
            let faces = cube.faces().iter().flat_map(|face| {
                if face.iter().any(|corner| (corner.x - 1.0).abs() > 0.1) {
                    return vec![face.clone()];
                }
                let tip = Point::new(0.75, 0.5, 0.5);
                (0..4)
                    .map(|k| vec![face[k], face[(k + 1) % 4], tip])
                    .collect()
            });
            Polyhedron::new(faces)
        };
        let polyhedra = cubes.polyhedra().map(dent);
        let sample = Tessellation::from_polyhedra(cubes.domain(), polyhedra).unwrap();
        // The kernel is a block of length ½, with a pyramid of height ¼ on it.
        assert!((sample.convex_share(GrainId::new(0)) - 7.0 / 11.0).abs() < 1e-9);
        assert_eq!(sample.convex_share(GrainId::new(1)), 1.0);
    }
}
