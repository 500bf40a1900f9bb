//! An exact Delaunay triangulation.
//!
//! `delaunator` triangulates small sets very fast, but its in-circle test is inexact, and rows of
//! points cost it quadratic time. So it gets only a subset of bounded size, and exact edge flips
//! correct its result. The other points are inserted in rounds of growing density, each along a
//! space-filling curve (Amenta, Choi and Rote 2003), which takes N log N expected time on any
//! input.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use robust::Coord;

use super::{NONE, morton};
use crate::{Point, Vector};

/// The most points that go to `delaunator`.
const MAX_DELAUNATOR_POINTS: usize = 4096;

/// Anticlockwise triangles. Triangle t has the half-edges 3t, 3t + 1 and 3t + 2.
pub(super) struct Delaunay {
    /// The points given, then the four corners of a frame far outside them.
    pub points: Vec<Point>,
    /// The point that each half-edge leaves.
    pub tails: Vec<u32>,
    /// The opposite half-edge. The frame's have none.
    pub twins: Vec<u32>,
    /// Each point that was left out, with the point that it equals.
    pub repeats: Vec<[u32; 2]>,
    /// Half-edges that wait for the in-circle test.
    pending: Vec<usize>,
}

pub(super) fn next(edge: usize) -> usize {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

pub(super) fn previous(edge: usize) -> usize {
    if edge.is_multiple_of(3) {
        edge + 2
    } else {
        edge - 1
    }
}

fn coord(point: Point) -> Coord<f64> {
    let (x, y) = (point.x, point.y);
    Coord { x, y }
}

/// Twice the signed area of a triangle. Its sign is exact.
fn orientation(a: Point, b: Point, c: Point) -> f64 {
    robust::orient2d(coord(a), coord(b), coord(c))
}

impl Delaunay {
    /// Triangulates points that lie within one `size` of the box from zero to `size`.
    pub fn new(mut points: Vec<Point>, size: Vector) -> Self {
        let count = points.len();
        let mut rounds = insertion_rounds(&points, size).into_iter();
        // At this distance, no corner of the frame is the nearest point to any place within one
        // `size` of the box.
        let reach = 8.0 * size.max();
        let frame = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
        points.extend(frame.map(|(x, y)| Point::new(x, y) * reach));
        let mut mesh = Self {
            points,
            tails: Vec::with_capacity(6 * count + 6),
            twins: Vec::with_capacity(6 * count + 6),
            repeats: Vec::new(),
            pending: Vec::new(),
        };
        let sample = rounds.next().unwrap_or_default();
        let corners = [0, 1, 2, 3].map(|k| (count + k) as u32);
        let swept = mesh.start_from_delaunator(&sample, corners);
        if !swept {
            mesh.tails.extend([0, 1, 2, 0, 2, 3].map(|k| corners[k]));
            mesh.twins.extend([NONE, NONE, 3, 2, NONE, NONE]);
        }
        let left = if swept { Vec::new() } else { sample };
        let mut near = 0;
        for point in left.into_iter().chain(rounds.flatten()) {
            near = mesh.insert(point, near);
        }
        mesh
    }

    /// The point that a half-edge leaves.
    pub fn tail(&self, edge: usize) -> Point {
        self.points[self.tails[edge] as usize]
    }

    /// The centre of a triangle's circumcircle.
    pub fn circumcentre(&self, triangle: usize) -> Point {
        let [a, b, c] = [0, 1, 2].map(|k| self.tail(3 * triangle + k));
        let [ab, bc, ca] = [b - a, c - b, a - c].map(|side| side.norm_squared());
        // Working from the two shorter sides keeps a very thin triangle accurate.
        let (a, b, c) = if bc >= ab.max(ca) {
            (a, b, c)
        } else if ca >= ab {
            (b, c, a)
        } else {
            (c, a, b)
        };
        let (u, v) = (b - a, c - a);
        let w = v * u.norm_squared() - u * v.norm_squared();
        a + Vector::new(w.y, -w.x) * (0.5 / orientation(b, c, a))
    }

    /// Starts from `delaunator`'s triangles. Returns false if it dropped a point or inverted a
    /// triangle.
    fn start_from_delaunator(&mut self, sample: &[u32], corners: [u32; 4]) -> bool {
        let ids = [sample, &corners].concat();
        // Scale, since its tolerance for repeated points is absolute. Mirror, so that its triangles
        // come out anticlockwise.
        let scale = 1.0 / self.points[corners[2] as usize].x;
        let mirrored = |&id: &u32| {
            let point = self.points[id as usize] * scale;
            delaunator::Point::from((point.x, -point.y))
        };
        let swept = delaunator::triangulate(&ids.iter().map(mirrored).collect::<Vec<_>>());
        let at = |k: usize| self.points[ids[k] as usize];
        let upright = |t: &[usize]| orientation(at(t[0]), at(t[1]), at(t[2])) > 0.0;
        let sound = swept.hull.len() == 4
            && swept.len() == 2 * sample.len() + 2
            && swept.triangles.chunks_exact(3).all(upright);
        if !sound {
            return false;
        }
        self.tails.extend(swept.triangles.iter().map(|&k| ids[k]));
        let narrow = |&twin: &usize| u32::try_from(twin).unwrap_or(NONE);
        self.twins.extend(swept.halfedges.iter().map(narrow));
        let inner = |&edge: &usize| (self.twins[edge] as usize) < edge;
        self.pending = (0..self.twins.len()).filter(inner).collect();
        while let Some(edge) = self.pending.pop() {
            if let Some(twin) = self.flip_if_illegal(edge) {
                self.pending.extend([edge, next(edge), twin, next(twin)]);
            }
        }
        true
    }

    /// Adds a point, searching from the half-edge `near`. Gives a half-edge close to the point.
    fn insert(&mut self, id: u32, near: usize) -> usize {
        let point = self.points[id as usize];
        let first = self.locate(point, near);
        let old = [first, first + 1, first + 2];
        if let Some(&edge) = old.iter().find(|&&edge| self.tail(edge) == point) {
            self.repeats.push([id, self.tails[edge]]);
            return first;
        }
        // Three triangles, each with its outer edge first. If the point lies on an edge one of
        // them is flat, and the first flip removes it.
        let (tails, twins) = (old.map(|e| self.tails[e]), old.map(|e| self.twins[e]));
        let end = self.tails.len();
        let fan = [first, end, end + 3];
        self.tails.extend([NONE; 6]);
        self.twins.extend([NONE; 6]);
        for (k, &edge) in fan.iter().enumerate() {
            self.tails[edge..edge + 3].copy_from_slice(&[tails[k], tails[(k + 1) % 3], id]);
            self.link(edge, twins[k]);
            self.link(edge + 1, fan[(k + 1) % 3] as u32 + 2);
        }
        self.pending.extend(fan);
        while let Some(edge) = self.pending.pop() {
            if let Some(twin) = self.flip_if_illegal(edge) {
                self.pending.extend([edge, next(twin)]);
            }
        }
        first
    }

    /// Walks to the triangle that holds `point`, and gives its first half-edge. Such a walk
    /// cannot loop in a Delaunay triangulation.
    fn locate(&self, point: Point, near: usize) -> usize {
        let beyond = |e: usize| orientation(self.tail(e), self.tail(next(e)), point) < 0.0;
        let mut entry = if beyond(near) {
            self.twins[near] as usize
        } else {
            near
        };
        while let Some(exit) = [next(entry), previous(entry)]
            .into_iter()
            .find(|&e| beyond(e))
        {
            entry = self.twins[exit] as usize;
        }
        entry - entry % 3
    }

    /// Swaps the diagonal a → b of the triangles (a, b, p) and (b, a, q), if q lies inside the
    /// circle through a, b and p. Then `edge` is q → b, and the twin, which is given, is p → a.
    fn flip_if_illegal(&mut self, edge: usize) -> Option<usize> {
        if self.twins[edge] == NONE {
            return None;
        }
        let twin = self.twins[edge] as usize;
        let (from_p, from_q) = (previous(edge), previous(twin));
        let [a, b, p, q] = [edge, twin, from_p, from_q].map(|e| coord(self.tail(e)));
        if robust::incircle(a, b, p, q) <= 0.0 {
            return None;
        }
        self.tails[edge] = self.tails[from_q];
        self.tails[twin] = self.tails[from_p];
        self.link(edge, self.twins[from_q]);
        self.link(twin, self.twins[from_p]);
        self.link(from_p, from_q as u32);
        Some(twin)
    }

    fn link(&mut self, edge: usize, twin: u32) {
        self.twins[edge] = twin;
        if twin != NONE {
            self.twins[twin as usize] = edge as u32;
        }
    }
}

/// Divides the points at random into rounds, each about four times as dense as the last.
fn insertion_rounds(points: &[Point], size: Vector) -> Vec<Vec<u32>> {
    if points.len() <= MAX_DELAUNATOR_POINTS {
        return vec![(0..points.len() as u32).collect()];
    }
    let last = (points.len() / 256).ilog(4) as usize;
    let mut rounds = vec![Vec::new(); last + 1];
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for point in morton::order(points, size) {
        let rarity = random.next_u32().trailing_zeros() as usize / 2;
        rounds[last.saturating_sub(rarity)].push(point);
    }
    rounds
}
