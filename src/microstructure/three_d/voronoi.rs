//! The Voronoi cells of nuclei, clipped to the box or wrapped round it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::box_tree::{BoxTree, Content};
use super::convex::{Convex, Plane, SPAN, Vertex};
use super::surfaces::Surfaces;
use super::weld::groups_within;
use super::{Domain, Tessellation, Wall, grain_count};
use crate::Result;
use crate::error::GeometryError;
use crate::microstructure::frame::NUCLEUS_TOLERANCE;
use crate::microstructure::repeats::Sites;
use crate::space::three_d::{Point, Vector};

/// The multiples of the vertex tolerance that are tried in turn.
const LOOSENINGS: [f64; 5] = [1.0, 10.0, 1e2, 1e3, 1e4];

/// The cells of one task, and of one batch of tasks. Memory is checked after each batch.
const TASK: usize = 32;
const BATCH: usize = 128 * TASK;

impl Tessellation {
    /// The Voronoi cells of `nuclei`, in m: each grain is the part of the box nearest to its
    /// nucleus.
    ///
    /// Nuclei may lie on a wall. One within 10⁻⁷ grain sizes of an earlier one is merged with it
    /// and listed in [`merged_nuclei`](Self::merged_nuclei). The others become grains, in order.
    ///
    /// A face that is narrower than the 10⁻⁹ grain sizes within which vertices merge becomes an
    /// edge. Nuclei that miss a lattice by about that much may need a wider tolerance, of up to
    /// 10⁻⁵ grain sizes.
    ///
    /// The time grows about as N log N, but as N² for nuclei that all lie on one sphere or circle.
    ///
    /// ```
    /// use mushnet::three_d::Point;
    /// use mushnet::three_d::microstructure::{Domain, Tessellation};
    ///
    /// let nuclei = [Point::new(1e-4, 1e-4, 1e-4), Point::new(3e-4, 1e-4, 1e-4)];
    /// let pair = Tessellation::from_nuclei(Domain::new(4e-4, 2e-4, 2e-4), &nuclei)?;
    /// assert!((pair.channels()[0].area() - 4e-8).abs() < 1e-20);
    /// # Ok::<(), mushnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the box has no size, there is no nucleus, or one is not finite or lies outside the box.
    /// [`GeometryError::UnresolvedCells`] if no tolerance gives sound cells.
    pub fn from_nuclei(domain: Domain, nuclei: &[Point]) -> Result<Self> {
        grain_count(nuclei.len())?;
        let frame = domain.frame();
        let mut sites = Sites::new(frame.sites(nuclei)?);
        let tight = loop {
            let tolerance = frame.vertex_tolerance(sites.points.len())?;
            // In a thin periodic box a site must not reach its own image.
            let reach = (NUCLEUS_TOLERANCE * tolerance).min(0.1 * frame.size.min());
            if !sites.merge(groups_within(domain, &sites.points, reach)) {
                break tolerance;
            }
        };
        let diagram = Diagram::new(domain, &sites.points, tight);
        let apexes: Vec<Point> = sites.nuclei(nuclei).collect();
        let limit = 1e-4 * frame.least_length(apexes.len());
        let mut near = apexes[0];
        let tolerances = LOOSENINGS.map(|factor| factor * tight);
        for tolerance in tolerances.into_iter().filter(|&it| it <= limit) {
            let mut surfaces = diagram.surfaces()?.welded(tolerance);
            surfaces.mend();
            let sample = surfaces.into_network(&apexes).and_then(|mut network| {
                network.merged = sites.merged();
                Self::new(network).checked()
            });
            match sample {
                Ok(sample) => return Ok(sample),
                Err(flaw) => near = flaw.near,
            }
        }
        Err(GeometryError::UnresolvedCells { near }.into())
    }
}

/// The sites and the box on a grid of even numbers, where images and differences are exact.
struct Diagram {
    domain: Domain,
    /// One unit of the grid, in m.
    unit: f64,
    size: Vector,
    sites: Vec<Point>,
    tree: BoxTree,
    /// The error allowed in a vertex, in units.
    accuracy: f64,
}

/// The branches of the tree that are still to be searched, nearest first: the bits of the squared
/// distance, the branch, and the periods that it is moved by.
type Queue = BinaryHeap<Reverse<(u64, u32, [i8; 3])>>;

impl Diagram {
    fn new(domain: Domain, sites: &[Point], tolerance: f64) -> Self {
        let unit = domain.size().max() / SPAN;
        let even = |length: f64| 2.0 * (length / unit / 2.0).round();
        let sites: Vec<Point> = sites.iter().map(|site| site.map(even)).collect();
        Self {
            domain,
            unit,
            size: domain.size().map(even),
            tree: BoxTree::new(&sites),
            sites,
            accuracy: tolerance / unit / 256.0,
        }
    }

    fn surfaces(&self) -> Result<Surfaces> {
        let mut all = Surfaces::new(self.domain);
        for batch in self.sites.chunks(BATCH) {
            let tasks = batch.par_chunks(TASK).map(|sites| {
                let (mut cell, mut queue) = (Convex::default(), Queue::new());
                let mut surfaces = Surfaces::new(self.domain);
                for &site in sites {
                    self.cut_out(site, &mut cell, &mut queue);
                    self.record(site, &cell, &mut surfaces);
                }
                surfaces
            });
            for surfaces in tasks.collect::<Vec<_>>() {
                all.append(surfaces)?;
            }
        }
        Ok(all)
    }

    /// Makes the cell of a site, with the site at zero.
    fn cut_out(&self, site: Point, cell: &mut Convex, queue: &mut Queue) {
        let periodic = self.domain.is_periodic();
        if periodic {
            cell.reset(-self.size / 2.0, self.size / 2.0, self.accuracy);
        } else {
            cell.reset(-site.coords, self.size - site.coords, self.accuracy);
        }
        let offset = |periods: [i8; 3]| {
            self.size
                .component_mul(&Vector::from(periods.map(f64::from)))
                - site.coords
        };
        let bounds = |branch, periods| {
            let ([min, max], offset) = (self.tree.bounds(branch), offset(periods));
            [min.coords + offset, max.coords + offset]
        };
        let entry = |branch, periods| {
            let distance = squared_distance(Vector::zeros(), bounds(branch, periods));
            Reverse((distance.to_bits(), branch, periods))
        };
        queue.clear();
        let images = if periodic { 0..27 } else { 13..14 };
        queue.extend(images.map(|k: i8| entry(0, [k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1])));
        while let Some(Reverse((_, branch, periods))) = queue.pop() {
            // A site cuts a vertex off only if it lies nearer to it than this site does.
            let may_cut = |bounds: [Vector; 2]| {
                let reaches = |vertex: &Vertex| {
                    let reach = vertex.radius + vertex.error;
                    squared_distance(vertex.position, bounds) <= reach * reach
                };
                cell.vertices().iter().any(reaches)
            };
            if !may_cut(bounds(branch, periods)) {
                continue;
            }
            match self.tree.content(branch) {
                Content::Halves(halves) => queue.extend(halves.map(|half| entry(half, periods))),
                Content::Points(points) => {
                    for other in points.iter().map(|point| point.coords + offset(periods)) {
                        // An image that is over a period away lies behind a nearer one.
                        if other != Vector::zeros() && other.abs() <= self.size {
                            cell.cut(Plane::bisector(other));
                        }
                    }
                }
            }
        }
    }

    fn record(&self, site: Point, cell: &Convex, surfaces: &mut Surfaces) {
        let first = surfaces.vertices.len() as u32;
        let place = |vertex: &Vertex| (site + vertex.position) * self.unit;
        surfaces.vertices.extend(cell.vertices().iter().map(place));
        cell.for_each_face(|number, plane, outline| {
            let wall = Wall::ALL.get(number).filter(|_| !self.domain.is_periodic());
            let foot = plane.normal * (plane.offset / plane.normal.norm_squared() * self.unit);
            let vertices = outline.iter().map(|vertex| first + vertex);
            surfaces.push_face(vertices, wall.copied(), wall.is_none().then_some(foot));
        });
        surfaces.cells += 1;
    }
}

#[inline]
fn squared_distance(point: Vector, [min, max]: [Vector; 2]) -> f64 {
    let gap = |k: usize| {
        let (below, above) = (min[k] - point[k], point[k] - max[k]);
        let gap = if below > above { below } else { above };
        if gap > 0.0 { gap * gap } else { 0.0 }
    };
    gap(0) + gap(1) + gap(2)
}
