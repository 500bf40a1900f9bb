//! A convex polyhedron that is cut by planes, with every decision exact.
//!
//! The planes have whole coefficients, and a vertex is named by three of them. Floating point
//! decides on which side of a new plane a vertex lies, unless its error could change the answer;
//! then 256-bit integers do. Neighbouring cells therefore agree on every vertex and face, however
//! degenerate their nuclei are. Where more than three planes meet, vertices coincide.
//!
//! The crate meshless_voronoi cuts cells in the same way, but panics on some degenerate nuclei.

use ethnum::I256;

use crate::space::three_d::Vector;

/// The largest component of a normal. With offsets up to 1.5 times its square, the exact test
/// stays below 24 times its fifth power, which fits in 255 bits.
pub(super) const SPAN: f64 = (1_u64 << 50) as f64;

/// Bounds the relative error of a few sums and products.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The half-space `normal · x ≤ offset`.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    /// Whole numbers.
    pub normal: Vector,
    pub offset: f64,
    exact_offset: i128,
    length: f64,
}

impl Plane {
    /// The coefficients must be whole numbers.
    pub fn new(normal: Vector, offset: f64) -> Self {
        Self {
            normal,
            offset,
            exact_offset: offset as i128,
            length: normal.norm(),
        }
    }

    /// The points that are no nearer to `site` than to zero. Its coordinates must be even.
    pub fn bisector(site: Vector) -> Self {
        Self {
            normal: site,
            offset: site.norm_squared() / 2.0,
            exact_offset: whole(site).iter().map(|x| x * x).sum::<i128>() / 2,
            length: site.norm(),
        }
    }
}

fn whole(vector: Vector) -> [i128; 3] {
    [vector.x, vector.y, vector.z].map(|x| i128::from(x as i64))
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// Their normals are right-handed.
    planes: [u32; 3],
    pub position: Vector,
    /// The distance from zero.
    pub radius: f64,
    /// Bounds the error of the position, and of a distance from it.
    pub error: f64,
}

#[derive(Default)]
pub(super) struct Convex {
    planes: Vec<Plane>,
    vertices: Vec<Vertex>,
    /// A position that may be further off than this is computed exactly.
    accuracy: f64,
    /// The pairs of planes round the vertices that are being cut off.
    rim: Vec<[u32; 2]>,
}

impl Convex {
    /// Starts again from a box with whole corners. Its planes are numbered like the walls.
    pub fn reset(&mut self, min: Vector, max: Vector, accuracy: f64) {
        self.accuracy = accuracy;
        self.planes.clear();
        self.vertices.clear();
        for axis in 0..3 {
            let normal = Vector::ith(axis, 1.0);
            (self.planes).extend([
                Plane::new(-normal, -min[axis]),
                Plane::new(normal, max[axis]),
            ]);
        }
        for corner in 0..8_u32 {
            let [x, y, z] = [0, 1, 2].map(|axis| 2 * axis + (corner >> axis & 1));
            let right_handed = corner.count_ones() % 2 == 1;
            self.add_vertex(if right_handed { [x, y, z] } else { [y, x, z] });
        }
    }

    /// There are none if all has been cut off.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// Cuts off what lies strictly outside `plane`.
    pub fn cut(&mut self, plane: Plane) {
        let mut rim = std::mem::take(&mut self.rim);
        rim.clear();
        let planes = &self.planes;
        self.vertices.retain(|vertex| {
            let excess = plane.normal.dot(&vertex.position) - plane.offset;
            let outside = if excess.abs() > plane.length * vertex.error {
                excess > 0.0
            } else {
                is_exactly_outside(vertex.planes.map(|k| &planes[k as usize]), &plane)
            };
            if outside {
                let [a, b, c] = vertex.planes;
                rim.extend([[a, b], [b, c], [c, a]]);
            }
            !outside
        });
        if !rim.is_empty() {
            let new = self.planes.len() as u32;
            self.planes.push(plane);
            rim.sort_unstable();
            // An edge that has lost only one end now ends on the new plane.
            for &[a, b] in &rim {
                if rim.binary_search(&[b, a]).is_err() {
                    self.add_vertex([a, b, new]);
                }
            }
        }
        self.rim = rim;
    }

    fn add_vertex(&mut self, planes: [u32; 3]) {
        let [a, b, c] = planes.map(|k| &self.planes[k as usize]);
        let across = |p: &Plane, q: &Plane| p.normal.cross(&q.normal);
        let determinant = a.normal.dot(&across(b, c));
        let sum = across(b, c) * a.offset + across(c, a) * b.offset + across(a, b) * c.offset;
        let mut position = sum / determinant;
        let reach: f64 = [a, b, c].iter().map(|it| it.offset.abs() / it.length).sum();
        let doubt = ROUNDING * a.length * b.length * c.length / determinant.abs();
        let mut error = doubt * (reach + position.norm());
        if !(doubt < 1e-3 && error <= self.accuracy) {
            let (sum, determinant) = exact_vertex([a, b, c]);
            position = Vector::from(sum.map(I256::as_f64)) / determinant.as_f64();
            error = 0.0;
        }
        let radius = position.norm();
        self.vertices.push(Vertex {
            planes,
            position,
            radius,
            error: 2.0 * (error + ROUNDING * radius),
        });
    }

    /// Visits each face: the number of its plane, the plane, and its vertices, anticlockwise as
    /// seen from outside.
    pub fn for_each_face(&self, mut visit: impl FnMut(usize, &Plane, &[u32])) {
        // On the plane a, the outline arrives along b and leaves along c.
        let turns = self.vertices.iter().zip(0..).flat_map(|(vertex, index)| {
            let [a, b, c] = vertex.planes;
            [[a, b, c, index], [b, c, a, index], [c, a, b, index]]
        });
        let mut turns: Vec<[u32; 4]> = turns.collect();
        turns.sort_unstable_by_key(|turn| u64::from(turn[0]) << 32 | u64::from(turn[1]));
        let mut outline = Vec::new();
        for face in turns.chunk_by(|a, b| a[0] == b[0]) {
            let next = |turn: &&[u32; 4]| face.get(face.partition_point(|it| it[1] < turn[2]));
            let round = std::iter::successors(face.first(), next).take(face.len());
            outline.clear();
            outline.extend(round.map(|turn| turn[3]));
            let plane = face[0][0] as usize;
            visit(plane, &self.planes[plane], &outline);
        }
    }
}

/// Cramer's rule: the vertex is the first result over the second, which is above zero.
fn exact_vertex(planes: [&Plane; 3]) -> ([I256; 3], I256) {
    let normals = planes.map(|plane| whole(plane.normal));
    let (mut sum, mut determinant) = ([I256::ZERO; 3], I256::ZERO);
    for (row, plane) in planes.iter().enumerate() {
        let (p, q) = (normals[(row + 1) % 3], normals[(row + 2) % 3]);
        for (k, sum) in sum.iter_mut().enumerate() {
            let (i, j) = ((k + 1) % 3, (k + 2) % 3);
            let minor = I256::new(p[i] * q[j] - p[j] * q[i]);
            *sum += times(minor, plane.exact_offset);
            if row == 0 {
                determinant += times(minor, normals[0][k]);
            }
        }
    }
    (sum, determinant)
}

fn is_exactly_outside(vertex: [&Plane; 3], plane: &Plane) -> bool {
    let (sum, determinant) = exact_vertex(vertex);
    let terms = sum.into_iter().zip(whole(plane.normal));
    terms.map(|(a, b)| times(a, b)).sum::<I256>() > times(determinant, plane.exact_offset)
}

/// [`SPAN`] rules out overflow, and a checked product would divide.
fn times(a: I256, b: i128) -> I256 {
    a.wrapping_mul(I256::new(b))
}
