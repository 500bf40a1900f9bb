//! The signed distance between two convex polyhedra.
//!
//! It is the largest gap along any direction, and equals the signed distance from the origin to
//! the set of differences b − a. Gilbert, Johnson and Keerthi's descent finds it for shapes that
//! are apart, and an expanding polytope for those that overlap. Both give the gap along the normal
//! that they end on, so round-off never hides an overlap.

use crate::space::three_d::Vector;

/// A gap is found to this share of the distance between the shapes' origins and far corners.
const TOLERANCE: f64 = 1e-12;
/// Either search takes a few dozen rounds at most, unless round-off makes it cycle.
const MAX_ROUNDS: usize = 128;

#[derive(Clone, Copy, Debug)]
pub(super) struct Separation {
    /// Negative where the shapes overlap, m.
    pub gap: f64,
    /// From the first shape to the second.
    pub normal: Vector,
}

/// `a` and `b` are vertices, and `offset` runs from the origin of `a` to that of `b`. The search
/// starts along `guess`. Gives `None` as soon as the gap is known to reach `range`.
pub(super) fn separation(
    [a, b]: [&[Vector]; 2],
    offset: Vector,
    guess: Vector,
    range: f64,
) -> Option<Separation> {
    let normal = guess.try_normalize(0.0).unwrap_or_else(Vector::x);
    let mut search = Search {
        a,
        b,
        offset,
        tolerance: TOLERANCE * (offset.norm() + a[0].norm() + b[0].norm()),
        best: Separation {
            gap: f64::NEG_INFINITY,
            normal,
        },
    };
    search.descend(range);
    if search.best.gap <= search.tolerance {
        search.expand();
    }
    (search.best.gap < range).then_some(search.best)
}

struct Search<'a> {
    a: &'a [Vector],
    b: &'a [Vector],
    offset: Vector,
    /// In m.
    tolerance: f64,
    /// The widest gap along any direction so far.
    best: Separation,
}

impl Search<'_> {
    /// The difference that is lowest along a unit vector. Its height is the gap along that.
    fn lowest(&mut self, normal: Vector) -> Vector {
        let point = farthest(self.b, -normal) + self.offset - farthest(self.a, normal);
        let gap = normal.dot(&point);
        if gap > self.best.gap {
            self.best = Separation { gap, normal };
        }
        point
    }

    /// Moves a simplex of differences towards the origin, until it is nearest or holds it.
    fn descend(&mut self, range: f64) {
        let mut simplex = Simplex::point(self.lowest(self.best.normal));
        for _ in 0..MAX_ROUNDS {
            let distance = simplex.nearest.norm();
            if self.best.gap >= range || distance <= self.tolerance {
                return;
            }
            let normal = simplex.nearest / distance;
            let point = self.lowest(normal);
            let gap = normal.dot(&point);
            if distance - gap <= self.tolerance {
                return self.best = Separation { gap, normal };
            }
            if simplex.encloses_origin_with(point) {
                return;
            }
            simplex = simplex.towards(point, 1e-3 * self.tolerance);
        }
    }

    /// Grows a polytope of differences at its face nearest the origin, until that is on the surface.
    fn expand(&mut self) {
        let mut faces = self.tetrahedron().unwrap_or_default();
        let mut rim: Vec<[Vector; 2]> = Vec::new();
        for _ in 0..MAX_ROUNDS {
            let Some(&nearest) = faces.iter().min_by(|a, b| a.height.total_cmp(&b.height)) else {
                return;
            };
            let (point, tolerance) = (self.lowest(-nearest.normal), self.tolerance);
            let sees = |face: &Facet| face.normal.dot(&point) - face.height > tolerance;
            if !sees(&nearest) {
                return;
            }
            for Facet { corners, .. } in faces.extract_if(.., |face| sees(face)) {
                for [from, to] in [[0, 1], [1, 2], [2, 0]].map(|ends| ends.map(|k| corners[k])) {
                    match rim.iter().position(|edge| *edge == [to, from]) {
                        Some(inner) => drop(rim.swap_remove(inner)),
                        None => rim.push([from, to]),
                    }
                }
            }
            // A convex polytope has fewer than two faces per vertex.
            if faces.len() + rim.len() > 4 * MAX_ROUNDS {
                return;
            }
            faces.extend((rim.drain(..)).filter_map(|[from, to]| Facet::new([from, to, point])));
        }
    }

    /// Four differences that span a volume. They need not hold the origin.
    fn tetrahedron(&mut self) -> Option<Vec<Facet>> {
        let normal = self.best.normal;
        let (p, q) = (self.lowest(normal), self.lowest(-normal));
        let mut farthest_from_p = |across: Vector| {
            let across = across.try_normalize(0.0)?;
            let [low, high] = [across, -across].map(|normal| self.lowest(normal));
            Some([low, high][usize::from(across.dot(&(high - p)) > across.dot(&(p - low)))])
        };
        let r = farthest_from_p((q - p).cross(&Vector::ith((q - p).abs().imin(), 1.0)))?;
        let up = (q - p).cross(&(r - p));
        let s = farthest_from_p(up)?;
        let (q, r) = if up.dot(&(s - p)) < 0.0 {
            (q, r)
        } else {
            (r, q)
        };
        let faces = [[p, q, r], [q, p, s], [r, q, s], [p, r, s]];
        faces.into_iter().map(Facet::new).collect()
    }
}

fn farthest(vertices: &[Vector], direction: Vector) -> Vector {
    let (mut index, mut most) = (0, f64::NEG_INFINITY);
    for (k, vertex) in vertices.iter().enumerate() {
        let height = vertex.dot(&direction);
        if height > most {
            (index, most) = (k, height);
        }
    }
    vertices[index]
}

/// A triangle of the expanding polytope, anticlockwise from outside.
#[derive(Clone, Copy)]
struct Facet {
    corners: [Vector; 3],
    normal: Vector,
    /// Of its plane above the origin.
    height: f64,
}

impl Facet {
    fn new(corners @ [p, q, r]: [Vector; 3]) -> Option<Self> {
        let normal = (q - p).cross(&(r - p)).try_normalize(0.0)?;
        Some(Self {
            corners,
            normal,
            height: normal.dot(&p),
        })
    }
}

/// A point, a segment or a triangle, whose point nearest the origin lies inside it.
#[derive(Clone, Copy)]
struct Simplex {
    corners: [Vector; 3],
    count: usize,
    nearest: Vector,
}

impl Simplex {
    fn point(p: Vector) -> Self {
        Self {
            corners: [p; 3],
            count: 1,
            nearest: p,
        }
    }

    fn segment(p: Vector, q: Vector) -> Option<Self> {
        let along = (q - p).try_normalize(0.0)?;
        // Cross products keep it square to the segment, however near that passes.
        (along.dot(&p) <= 0.0 && along.dot(&q) >= 0.0).then(|| Self {
            corners: [p, q, q],
            count: 2,
            nearest: along.cross(&p).cross(&along),
        })
    }

    fn triangle(corners @ [p, q, r]: [Vector; 3]) -> Option<Self> {
        let Facet { normal, height, .. } = Facet::new(corners)?;
        let is_inside = |from: Vector, to: Vector| from.cross(&(to - from)).dot(&normal) >= 0.0;
        (is_inside(p, q) && is_inside(q, r) && is_inside(r, p)).then(|| Self {
            corners,
            count: 3,
            nearest: height * normal,
        })
    }

    /// The nearest simplex that has `point` and some of these corners. Within `slack`, in m, the
    /// one with more corners wins.
    fn towards(&self, point: Vector, slack: f64) -> Self {
        let old = &self.corners[..self.count];
        let segments = old.iter().filter_map(|&p| Self::segment(p, point));
        let pairs = (0..old.len()).flat_map(|j| (0..j).map(move |i| [old[i], old[j], point]));
        let cost = |it: &Self| it.nearest.norm() - slack * it.count as f64;
        (segments.chain(pairs.filter_map(Self::triangle))).fold(Self::point(point), |best, it| {
            if cost(&it) < cost(&best) { it } else { best }
        })
    }

    fn encloses_origin_with(&self, point: Vector) -> bool {
        let [p, q, r] = self.corners;
        let turns = [(p, q), (q, r), (r, p)].map(|(from, to)| from.cross(&to).dot(&point));
        self.count == 3
            && self.nearest.dot(&point) <= 0.0
            && (turns.iter().all(|&it| it >= 0.0) || turns.iter().all(|&it| it <= 0.0))
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use nalgebra::Rotation3;

    use super::super::polytope::Polytope;
    use super::*;

    /// The differences of two equal cubes are a cube, whose signed distance has a closed form.
    #[test]
    fn cubes_meet_at_faces_edges_and_corners_however_they_are_turned() {
        let places = [0.0, 0.7, 1.99, 2.0 - 1e-9, 2.0, 2.0 + 1e-9, 2.0 + 1e-6, 2.3];
        for turn in [
            Rotation3::identity(),
            Rotation3::new(Vector::new(0.3, -1.1, 0.5)),
        ] {
            let cube = Vec::from_iter(Polytope::cube(1.0).vertices().iter().map(|it| turn * it));
            for k in 0..places.len().pow(3) {
                let offset = Vector::from_fn(|axis, _| places[k >> (3 * axis) & 7]);
                let beyond = offset.add_scalar(-2.0);
                let outside = beyond.sup(&Vector::zeros());
                let found = separation([&cube; 2], turn * offset, turn * offset, 1.0).unwrap();
                let gap = outside.norm() + beyond.max().min(0.0);
                assert_abs_diff_eq!(found.gap, gap, epsilon = 2e-9);
                if gap > 1e-3 {
                    assert_abs_diff_eq!(found.normal, turn * outside / gap, epsilon = 1e-8);
                }
            }
            let far = turn * Vector::new(2.7, 2.7, 2.7);
            assert!(separation([&cube; 2], far, Vector::x(), 1.0).is_none());
        }
    }
}
