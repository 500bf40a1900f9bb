//! The shape of each grain: the part of its cell behind all of its fronts, with rounded edges.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::Mush;
use super::polytope::Polytope;
use crate::GrainId;
use crate::microstructure::three_d::Face;
use crate::space::three_d::{Point, Vector};

/// The largest turn between two facets of a rounded edge, in radians. The facets touch the arc,
/// and stand at most 2 % of its radius off it. No angle of a lattice is a multiple of this.
const FACET_TURN: f64 = 0.4;
/// A front that has not started is put at this share of its height, so that a shape has a volume.
const LEAST_POSITION: f64 = 1e-6;
/// The number of directions along which a shape is bounded.
pub(super) const AXES: usize = 13;

/// The shapes of all grains, for one position of the fronts.
#[derive(Debug)]
pub(crate) struct Shapes(Vec<Shape>);

/// The convex solid of one grain, about its apex.
#[derive(Debug)]
pub(super) struct Shape {
    /// With its edges left sharp. It holds the rounded shape, and costs a tenth as much.
    pub sharp: Polytope,
    /// The least and the greatest [`projections`] of that, m.
    pub bounds: [[f64; AXES]; 2],
    /// The mean radius of its edges, weighted by their lengths and turns, m.
    pub radius: f64,
    /// By face.
    planes: Vec<Plane>,
    /// The two faces of each rounded edge, and its radius in m.
    arcs: Vec<([usize; 2], f64)>,
    /// Made for the few grains that come near a contact.
    vertices: OnceLock<Vec<Vector>>,
}

/// A vector's components along the axes of a cube, and then along its diagonals.
#[inline]
pub(super) fn projections(vector: &Vector) -> [f64; AXES] {
    let [x, y, z] = [vector.x, vector.y, vector.z];
    let (face, body) = (0.5_f64.sqrt(), (1.0_f64 / 3.0).sqrt());
    [
        x,
        y,
        z,
        face * (x + y),
        face * (x - y),
        face * (y + z),
        face * (y - z),
        face * (z + x),
        face * (z - x),
        body * (x + y + z),
        body * (x + y - z),
        body * (x - y + z),
        body * (x - y - z),
    ]
}

/// The plane of one face: `normal · r ≤ distance` is solid, with `r` from the apex.
#[derive(Clone, Copy, Debug)]
struct Plane {
    normal: Vector,
    distance: f64,
}

impl Shape {
    pub fn new(mush: &Mush, grain: GrainId) -> Self {
        let (sample, faces) = (&mush.tessellation, mush.tessellation.faces(grain));
        let apex = sample.grains()[grain.index()].apex();
        let planes = Vec::from_iter(faces.iter().map(|face| mush.plane_of(face, apex)));
        let corners = faces.iter().flat_map(|face| sample.face_corners(face));
        let reach = corners.fold(0.0, |most, it| (it.position() - apex).amax().max(most));
        let mut sharp = Polytope::cube(2.0 * reach);
        (planes.iter()).for_each(|plane| sharp.cut(plane.normal, plane.distance));

        let (mut low, mut high) = ([f64::INFINITY; AXES], [f64::NEG_INFINITY; AXES]);
        for along in sharp.vertices().iter().map(projections) {
            for axis in 0..AXES {
                (low[axis], high[axis]) = (low[axis].min(along[axis]), high[axis].max(along[axis]));
            }
        }
        let mut shape = Self {
            sharp,
            bounds: [low, high],
            radius: 0.0,
            planes,
            arcs: Vec::new(),
            vertices: OnceLock::new(),
        };
        shape.find_arcs(mush, faces);
        shape
    }

    fn find_arcs(&mut self, mush: &Mush, faces: &[Face]) {
        // A radius grows with the fronts, and shrinks as the liquid of its edge runs out.
        let scale = |face: &Face| {
            let share = |id: usize| mush.path.cut_share(id, &mush.fronts[id]);
            mush.position_of(face) * face.channel().map_or(0.0, |it| share(it.0.index()).sqrt())
        };
        let (sample, scales) = (&mush.tessellation, Vec::from_iter(faces.iter().map(scale)));
        let (mut moment, mut total) = (0.0, f64::MIN_POSITIVE);
        for (index, face) in faces.iter().enumerate() {
            let radii = (mush.path.edge_radii().get(face.corner_range())).unwrap_or_default();
            for (side, &radius) in sample.face_corners(face).iter().zip(radii) {
                let beyond = side.face_beyond();
                if let Some(edge) = side.edge_index().filter(|_| index < beyond) {
                    let radius = radius * scales[index].min(scales[beyond]);
                    self.arcs
                        .extend((radius > 0.0).then_some(([index, beyond], radius)));
                    // A nearly flat edge has a huge radius, which says nothing of the grain.
                    let turn = (self.planes[index].normal - self.planes[beyond].normal).norm();
                    let weight = turn * sample.edges()[edge].length();
                    (moment, total) = (moment + radius * weight, total + weight);
                }
            }
        }
        self.radius = moment / total;
    }

    pub fn is_rounded(&self) -> bool {
        !self.arcs.is_empty()
    }

    /// With its edges rounded.
    pub fn solid(&self) -> Polytope {
        let mut solid = self.sharp.clone();
        for &(faces, radius) in &self.arcs {
            round(&mut solid, faces.map(|face| self.planes[face]), radius);
        }
        solid
    }

    /// Those of the [solid](Self::solid), m.
    pub fn vertices(&self) -> &[Vector] {
        self.vertices
            .get_or_init(|| self.solid().vertices().to_vec())
    }
}

/// Cuts the edge between two planes back to facets that touch an arc of this radius.
fn round(shape: &mut Polytope, [from, to]: [Plane; 2], radius: f64) {
    let sine = from.normal.cross(&to.normal).norm();
    let angle = sine.atan2(from.normal.dot(&to.normal));
    let turns = (angle / FACET_TURN).ceil().max(2.0);
    for facet in 1..turns as u32 {
        let turned = angle * f64::from(facet) / turns;
        let (a, b) = ((angle - turned).sin() / sine, turned.sin() / sine);
        // The axis of the arc lies one radius behind both planes.
        let axis = a * (from.distance - radius) + b * (to.distance - radius);
        shape.cut(a * from.normal + b * to.normal, axis + radius);
    }
}

impl Mush {
    /// How far a face has grown, as a share of its height. A wall does not move.
    pub(super) fn position_of(&self, face: &Face) -> f64 {
        let front = face.channel();
        let position = front.map_or(1.0, |(id, whose)| self.fronts[id.index()].position[whose]);
        position.max(LEAST_POSITION)
    }

    fn plane_of(&self, face: &Face, apex: Point) -> Plane {
        let Some((id, whose)) = face.channel() else {
            let normal = face.wall().map_or_else(Vector::zeros, |wall| wall.normal());
            let corner = self.tessellation.face_corners(face)[0].position();
            let distance = normal.dot(&(corner - apex));
            return Plane { normal, distance };
        };
        let channel = &self.tessellation.channels()[id.index()];
        Plane {
            normal: [1.0, -1.0][whose] * channel.normal(),
            distance: self.position_of(face) * channel.heights()[whose],
        }
    }

    /// By grain.
    pub(super) fn shapes(&self) -> &[Shape] {
        // Not `get_or_init`: a thread that waits inside rayon may steal a job that comes back
        // here, and would then wait for itself.
        let shapes = self.outlines.get().unwrap_or_else(|| {
            let grains = (0..self.displacements.len()).into_par_iter();
            let shapes = grains
                .with_min_len(128)
                .map(|it| Shape::new(self, GrainId::new(it)))
                .collect();
            self.outlines.get_or_init(|| Shapes(shapes))
        });
        &shapes.0
    }
}
