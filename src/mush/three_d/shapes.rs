//! The shape of each grain: the part of its cell behind all of its fronts, with rounded edges.

use rayon::prelude::*;

use super::Mush;
use super::polytope::Polytope;
use crate::GrainId;
use crate::microstructure::three_d::{Face, Tessellation};
use crate::space::three_d::Vector;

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

#[derive(Debug)]
pub(super) struct Shape {
    /// From the grain's apex, m.
    pub vertices: Vec<Vector>,
    /// Their least and greatest [`projections`], m.
    pub bounds: [[f64; AXES]; 2],
    /// The mean radius of its edges, weighted by their lengths and turns, m.
    pub radius: f64,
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
#[derive(Clone, Copy)]
struct Plane {
    normal: Vector,
    distance: f64,
}

/// The planes of a grain's faces, each at the `position` of its front.
fn planes(sample: &Tessellation, grain: GrainId, position: impl Fn(&Face) -> f64) -> Vec<Plane> {
    let apex = sample.grains()[grain.index()].apex();
    let plane = |face: &Face| {
        let (normal, height) = match face.channel() {
            Some((id, whose)) => {
                let channel = &sample.channels()[id.index()];
                (
                    [1.0, -1.0][whose] * channel.normal(),
                    channel.heights()[whose],
                )
            }
            None => {
                let normal = face.wall().map_or_else(Vector::zeros, |wall| wall.normal());
                let corner = sample.face_corners(face)[0].position();
                (normal, normal.dot(&(corner - apex)))
            }
        };
        Plane {
            normal,
            distance: position(face) * height,
        }
    };
    sample.faces(grain).iter().map(plane).collect()
}

/// What lies behind all the planes of a grain.
fn behind(sample: &Tessellation, grain: GrainId, planes: &[Plane]) -> Polytope {
    let apex = sample.grains()[grain.index()].apex();
    let corners = (sample.faces(grain).iter()).flat_map(|face| sample.face_corners(face));
    let reach = corners.fold(0.0, |most, it| (it.position() - apex).norm().max(most));
    let mut shape = Polytope::cube(2.0 * reach);
    (planes.iter()).for_each(|plane| shape.cut(plane.normal, plane.distance));
    shape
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

    /// The convex solid of a grain about its apex, and the mean radius of its edges in m.
    pub(super) fn solid_of(&self, grain: GrainId) -> (Polytope, f64) {
        let (sample, faces) = (&self.tessellation, self.tessellation.faces(grain));
        let planes = planes(sample, grain, |face| self.position_of(face));
        let mut shape = behind(sample, grain, &planes);
        // A radius grows with the fronts, and shrinks as the liquid of its edge runs out.
        let scale = |face: &Face| {
            let share = |id: usize| self.path.cut_share(id, &self.fronts[id]);
            self.position_of(face) * face.channel().map_or(0.0, |it| share(it.0.index()).sqrt())
        };
        let (mut moment, mut total) = (0.0, f64::MIN_POSITIVE);
        for (index, face) in faces.iter().enumerate() {
            let radii = (self.path.edge_radii().get(face.corner_range())).unwrap_or_default();
            for (side, &radius) in sample.face_corners(face).iter().zip(radii) {
                let beyond = side.face_beyond();
                if let Some(edge) = side.edge().filter(|_| index < beyond) {
                    let radius = radius * scale(face).min(scale(&faces[beyond]));
                    if radius > 0.0 {
                        round(&mut shape, [planes[index], planes[beyond]], radius);
                    }
                    // A nearly flat edge has a huge radius, which says nothing of the grain.
                    let turn = (planes[index].normal - planes[beyond].normal).norm();
                    let weight = turn * sample.edges()[edge].length();
                    (moment, total) = (moment + radius * weight, total + weight);
                }
            }
        }
        (shape, moment / total)
    }

    fn trace(&self, grain: usize) -> Shape {
        let (solid, radius) = self.solid_of(GrainId::new(grain));
        let (mut low, mut high) = ([f64::INFINITY; AXES], [f64::NEG_INFINITY; AXES]);
        for along in solid.vertices().iter().map(projections) {
            for axis in 0..AXES {
                (low[axis], high[axis]) = (low[axis].min(along[axis]), high[axis].max(along[axis]));
            }
        }
        Shape {
            vertices: solid.vertices().to_vec(),
            bounds: [low, high],
            radius,
        }
    }

    /// By grain.
    pub(super) fn shapes(&self) -> &[Shape] {
        // Not `get_or_init`: a thread that waits inside rayon may steal a job that comes back
        // here, and would then wait for itself.
        let shapes = self.outlines.get().unwrap_or_else(|| {
            let grains = (0..self.displacements.len()).into_par_iter();
            let shapes = grains.with_min_len(32).map(|it| self.trace(it)).collect();
            self.outlines.get_or_init(|| Shapes(shapes))
        });
        &shapes.0
    }
}
