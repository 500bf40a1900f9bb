//! A convex polyhedron that is cut down plane by plane.
//!
//! Three edges meet at every vertex, so a cut only rewires neighbours, and no round-off can open
//! the surface. Where more faces meet, several vertices lie in one place. The exact cutter of
//! the cells would not do: it rounds planes to whole numbers, which splits such a corner.

use crate::components::Components;
use crate::space::three_d::Vector;

/// A cut that is shallower than this share of the size is not made.
const FLUSH: f64 = 1e-12;
/// Vertices closer than this share of the size are one corner of the faces.
const MERGED: f64 = 1e-10;

#[derive(Clone, Debug)]
pub(super) struct Polytope {
    vertices: Vec<Vector>,
    /// Those of each vertex, anticlockwise as seen from outside.
    neighbours: Vec<[usize; 3]>,
    /// In m.
    size: f64,
    /// How far each vertex is beyond the last plane, in m.
    heights: Vec<f64>,
}

impl Polytope {
    /// The cube that reaches `size` from the origin along each axis.
    pub fn cube(size: f64) -> Self {
        let corner = |k: usize| Vector::from_fn(|axis, _| [-size, size][k >> axis & 1]);
        let around = |k: usize| match k.count_ones() % 2 {
            0 => [k ^ 1, k ^ 4, k ^ 2],
            _ => [k ^ 1, k ^ 2, k ^ 4],
        };
        Self {
            vertices: (0..8).map(corner).collect(),
            neighbours: (0..8).map(around).collect(),
            size,
            heights: Vec::new(),
        }
    }

    pub fn vertices(&self) -> &[Vector] {
        &self.vertices
    }

    /// Keeps the part where `normal · r ≤ distance`, unless there is none.
    pub fn cut(&mut self, normal: Vector, distance: f64) {
        let (flush, old) = (FLUSH * self.size, self.vertices.len());
        self.heights.clear();
        (self.heights).extend(self.vertices.iter().map(|it| normal.dot(it) - distance));
        let beyond = self.heights.iter().filter(|&&it| it > flush).count();
        if beyond == 0 || self.heights.iter().all(|&it| it >= -flush) {
            return;
        }
        for lost in 0..old {
            if self.heights[lost] > flush {
                for kept in self.neighbours[lost] {
                    if self.heights[kept] <= flush {
                        self.split_edge(kept, lost);
                    }
                }
            }
        }
        // Each new vertex is joined to the next one round the face that both lie on.
        for first in old..self.vertices.len() {
            let (mut from, mut at) = (first, self.neighbours[first][0]);
            while at < old {
                (from, at) = (at, self.next(from, at));
            }
            (self.neighbours[first][1], self.neighbours[at][2]) = (at, first);
        }
        for lost in (0..old).rev() {
            if self.heights[lost] > flush {
                self.remove(lost);
            }
        }
    }

    /// Ends an edge where it crosses the plane.
    fn split_edge(&mut self, kept: usize, lost: usize) {
        let (below, above) = (self.heights[kept].min(0.0), self.heights[lost]);
        let (from, to) = (self.vertices[kept], self.vertices[lost]);
        self.rewire(kept, lost, self.vertices.len());
        (self.vertices).push(from + below / (below - above) * (to - from));
        self.neighbours.push([kept; 3]);
    }

    /// Drops a vertex that is no other's neighbour. The last one takes its place.
    fn remove(&mut self, vertex: usize) {
        self.vertices.swap_remove(vertex);
        self.neighbours.swap_remove(vertex);
        for neighbour in self.neighbours.get(vertex).copied().into_iter().flatten() {
            self.rewire(neighbour, self.vertices.len(), vertex);
        }
    }

    fn rewire(&mut self, vertex: usize, from: usize, to: usize) {
        let slot = self.slot(vertex, from);
        self.neighbours[vertex][slot] = to;
    }

    fn slot(&self, vertex: usize, neighbour: usize) -> usize {
        let [_, second, third] = self.neighbours[vertex];
        usize::from(second == neighbour) + 2 * usize::from(third == neighbour)
    }

    /// The vertex after `from` and `at`, anticlockwise round a face.
    fn next(&self, from: usize, at: usize) -> usize {
        self.neighbours[at][(self.slot(at, from) + 2) % 3]
    }

    /// The faces, each anticlockwise as seen from outside.
    pub fn faces(&self) -> Vec<Vec<Vector>> {
        let count = self.vertices.len();
        let edges = || (0..count).flat_map(|from| self.neighbours[from].map(|to| (from, to)));
        let length = |from: usize, to: usize| (self.vertices[to] - self.vertices[from]).norm();
        let short = edges().filter(|&(from, to)| length(from, to) < MERGED * self.size);
        let corners = Components::new(count, short.map(|(from, to)| (from, to, [0; 3])));

        let (mut faces, mut walked) = (Vec::new(), vec![[false; 3]; count]);
        for (mut from, mut at) in edges() {
            let mut face = Vec::new();
            while !std::mem::replace(&mut walked[from][self.slot(from, at)], true) {
                if corners.labels[from] != corners.labels[at] {
                    face.push(self.vertices[corners.roots[corners.labels[at] as usize] as usize]);
                }
                (from, at) = (at, self.next(from, at));
            }
            if face.len() >= 3 {
                faces.push(face);
            }
        }
        faces
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn volume(shape: &Polytope) -> f64 {
        let pyramid = |face: &Vec<Vector>| -> f64 {
            let fan = face[1..].windows(2);
            fan.map(|pair| face[0].dot(&pair[0].cross(&pair[1]))).sum()
        };
        shape.faces().iter().map(pyramid).sum::<f64>() / 6.0
    }

    #[test]
    fn cuts_through_vertices_and_edges_leave_an_octahedron() {
        let mut shape = Polytope::cube(1.0);
        assert_relative_eq!(volume(&shape), 8.0);
        for corner in Polytope::cube(1.0).vertices().repeat(2) {
            shape.cut(corner, 1.0);
        }
        assert_relative_eq!(volume(&shape), 4.0 / 3.0, epsilon = 1e-14);
        assert_eq!(Vec::from_iter(shape.faces().iter().map(Vec::len)), [3; 8]);
    }
}
