//! How far the drawn grains overlap, by separating axes. It shares no code with the contacts.

use std::collections::BTreeMap;

use mushnet::three_d::prelude::*;

/// A convex surface.
struct Body {
    vertices: Vec<Vector>,
    edges: Vec<[Vector; 2]>,
    /// Each outward normal, with the height of the body along it.
    planes: Vec<(Vector, f64)>,
    bounds: [Vector; 2],
}

fn sides(face: &[Point]) -> impl Iterator<Item = [Vector; 2]> {
    (0..face.len()).map(|k| [face[k].coords, face[(k + 1) % face.len()].coords])
}

pub fn area_vector(face: &[Point]) -> Vector {
    let triangles = sides(face).map(|[p, q]| (p - face[0].coords).cross(&(q - face[0].coords)));
    0.5 * triangles.sum::<Vector>()
}

/// Whether each side of a face is run the other way by another face, to the bit.
pub fn is_closed(surface: &[Vec<Point>]) -> bool {
    let mut counts = BTreeMap::new();
    for ends in surface.iter().flat_map(|face| sides(face)) {
        let [p, q] = ends.map(|end| <[f64; 3]>::from(end).map(f64::to_bits));
        *counts.entry((p.min(q), p.max(q))).or_insert(0) += if p < q { 1 } else { -1 };
    }
    !counts.is_empty() && counts.values().all(|count| *count == 0)
}

impl Body {
    fn new(surface: &[Vec<Point>]) -> Self {
        let order = |p: &Vector, q: &Vector| p.as_slice().partial_cmp(q.as_slice()).unwrap();
        let mut vertices = Vec::from_iter(surface.iter().flatten().map(|it| it.coords));
        vertices.sort_by(order);
        vertices.dedup();
        let edges = surface.iter().flat_map(|face| sides(face));
        let normals = surface.iter().map(|face| area_vector(face).normalize());
        let fold = |pick: fn(&Vector, &Vector) -> Vector| {
            vertices.iter().fold(vertices[0], |all, it| pick(&all, it))
        };
        Self {
            edges: edges.filter(|[p, q]| order(p, q).is_lt()).collect(),
            planes: normals.map(|it| (it, height(&vertices, it))).collect(),
            bounds: [fold(Vector::inf), fold(Vector::sup)],
            vertices,
        }
    }

    /// The directions of the edges that come within about `margin` of `other`, which is at `shift`.
    fn edges_in(&self, other: &Self, shift: Vector, margin: f64) -> Vec<Vector> {
        let enters = |ends: &&[Vector; 2]| {
            let (mut first, mut last) = (0.0_f64, 1.0_f64);
            other.planes.iter().all(|(normal, height)| {
                let [p, q] = ends.map(|end| normal.dot(&(end - shift)) - height - margin);
                match (p > 0.0, q > 0.0) {
                    (true, false) => first = first.max(p / (p - q)),
                    (false, true) => last = last.min(p / (p - q)),
                    _ => {}
                }
                p.min(q) <= 0.0 && first <= last
            })
        };
        let edges = self.edges.iter().filter(enters);
        edges.map(|[p, q]| q - p).collect()
    }

    /// How far `other`, at `shift`, must move to be clear, or else some value up to `known`. Leaving
    /// out an axis can only overstate it.
    fn depth(&self, other: &Self, shift: Vector, known: f64) -> f64 {
        let along =
            |n: Vector| height(&self.vertices, n) + height(&other.vertices, -n) - n.dot(&shift);
        let normals =
            (self.planes.iter().map(|it| it.0)).chain(other.planes.iter().map(|it| -it.0));
        let mut depth = f64::INFINITY;
        for normal in normals {
            depth = depth.min(along(normal));
            if depth <= known {
                return depth;
            }
        }
        if self.edges_in(other, shift, 0.0).is_empty()
            && other.edges_in(self, -shift, 0.0).is_empty()
        {
            return 0.0;
        }
        let theirs = other.edges_in(self, -shift, depth);
        for own in self.edges_in(other, shift, depth) {
            for axis in theirs
                .iter()
                .filter_map(|it| own.cross(it).try_normalize(0.0))
            {
                depth = depth.min(along(axis)).min(along(-axis));
            }
            if depth <= known {
                break;
            }
        }
        depth
    }
}

fn height(vertices: &[Vector], direction: Vector) -> f64 {
    let heights = vertices.iter().map(|it| it.dot(&direction));
    heights.fold(
        f64::NEG_INFINITY,
        |most, it| if it > most { it } else { most },
    )
}

/// The deepest overlap of two grains or their images, in grain sizes, or `known` if that is more.
pub fn deepest_overlap(mush: &Mush, known: f64) -> f64 {
    let (sample, domain) = (mush.tessellation(), mush.tessellation().domain());
    let grains = (0..sample.grains().len()).map(GrainId::new);
    let bodies = Vec::from_iter(grains.map(|grain| Body::new(&mush.surface(grain))));
    let sides = Vector::new(domain.width(), domain.height(), domain.depth());
    let mut deepest = known * sample.grain_size();
    // The shift with the number 62 is zero, and the lower ones are the opposites of the higher.
    for number in 62..if domain.is_periodic() { 125 } else { 63 } {
        let cells = Vector::from([25, 5, 1].map(|unit| f64::from(number / unit % 5 - 2)));
        let shift = cells.component_mul(&sides);
        let shift = shift + mush.displacement_gradient() * shift;
        for (k, a) in bodies.iter().enumerate() {
            for b in &bodies[..if number == 62 { k } else { bodies.len() }] {
                if a.bounds[0] < b.bounds[1] + shift && b.bounds[0] + shift < a.bounds[1] {
                    deepest = deepest.max(a.depth(b, shift, deepest));
                }
            }
        }
    }
    deepest / sample.grain_size()
}
