//! The Voronoi cells of nuclei, clipped to the box or wrapped round it.

use std::collections::HashMap;

use petgraph::unionfind::UnionFind;

use super::cells::{Across, Cells};
use super::delaunay::{Delaunay, next, previous};
use super::frame::NUCLEUS_TOLERANCE;
use super::images::{Image, add_images, round_to_binary_grid};
use super::repeats::Sites;
use super::{Domain, NONE, Tessellation, Wall, grain_count, morton};
use crate::{Point, Result, Vector};

impl Tessellation {
    /// The Voronoi cells of `nuclei`, in m: each grain is the part of the box nearest to its
    /// nucleus.
    ///
    /// Nuclei may lie on a wall. One within 10⁻⁷ grain sizes of an earlier one is merged with it
    /// and listed in [`merged_nuclei`](Self::merged_nuclei). The others become grains, in order.
    ///
    /// ```
    /// use mushnet::Point;
    /// use mushnet::microstructure::{Domain, Tessellation};
    ///
    /// let nuclei = [Point::new(1e-4, 1e-4), Point::new(3e-4, 1e-4)];
    /// let pair = Tessellation::from_nuclei(Domain::new(4e-4, 2e-4), &nuclei)?;
    /// assert_eq!(pair.channels()[0].length(), 2e-4);
    /// # Ok::<(), mushnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the box has no size, there is no nucleus, or one is not finite or lies outside the box.
    pub fn from_nuclei(domain: Domain, nuclei: &[Point]) -> Result<Self> {
        grain_count(nuclei.len())?;
        let mut sites = Sites::new(domain.frame().sites(nuclei)?);
        let cells = loop {
            let diagram = Diagram::new(domain, &sites.points)?;
            let Some(groups) = diagram.repeated_sites() else {
                break diagram.cells();
            };
            sites.merge(groups);
        };
        let mut network = cells.into_network(sites.nuclei(nuclei));
        network.merged = sites.merged();
        Ok(Self::new(network))
    }
}

/// The triangulation of the sites, followed by those periodic images that their cells can touch.
struct Diagram {
    domain: Domain,
    size: Vector,
    tolerance: f64,
    /// The input index of each site of the mesh, which holds them in Morton order.
    order: Vec<u32>,
    images: Vec<Image>,
    mesh: Delaunay,
    /// The circumcentre of each triangle, which is a vertex of the Voronoi diagram.
    centres: Vec<Point>,
}

/// A corner of an outline, and what the side that leaves it lies on.
#[derive(Clone, Copy)]
struct Corner(Point, Source);

#[derive(Clone, Copy)]
enum Source {
    /// The bisector of this half-edge.
    Edge(usize),
    Wall(Wall),
}

impl Diagram {
    fn new(domain: Domain, sites: &[Point]) -> Result<Self> {
        let tolerance = domain.vertex_tolerance(sites.len())?;
        let order = morton::order(sites, domain.size());
        // A cell is seldom 4 grain sizes across.
        let margin = 4.0 * domain.grain_size(sites.len());
        let build = |margin: &dyn Fn(usize) -> f64| {
            let mut points: Vec<Point> = order.iter().map(|&k| sites[k as usize]).collect();
            let (mut size, mut images) = (domain.size(), Vec::new());
            if domain.is_periodic() {
                round_to_binary_grid(&mut points, &mut size);
                images = add_images(&mut points, size, margin);
            }
            let mesh = Delaunay::new(points, size);
            let triangles = 0..mesh.tails.len() / 3;
            Self {
                domain,
                size,
                tolerance,
                order: order.clone(),
                images,
                centres: triangles.map(|t| mesh.circumcentre(t)).collect(),
                mesh,
            }
        };
        let diagram = build(&|_| margin);
        Ok(match diagram.sites_needing_all_images(margin) {
            None => diagram,
            Some(needs_all) => build(&|site| {
                if needs_all[site] {
                    f64::INFINITY
                } else {
                    margin
                }
            }),
        })
    }

    /// If an image beyond the margin could change a cell, marks the sites that need all their
    /// images: those in doubt, and those that border an image. A cell borders an image of a site
    /// only if that site borders an image too, so no other image can matter.
    fn sites_needing_all_images(&self, margin: f64) -> Option<Vec<bool>> {
        if !self.domain.is_periodic() {
            return None;
        }
        let (mesh, count) = (&self.mesh, self.order.len());
        let mut needs_all = vec![false; count];
        let mut any_doubt = false;
        for (edge, &tail) in mesh.tails.iter().enumerate() {
            if let Some(mark) = needs_all.get_mut(tail as usize) {
                let centre = self.centres[edge / 3];
                let radius = (centre - mesh.tail(edge)).norm();
                let sure = (0..2).all(|k| {
                    let outside = (-centre[k]).max(centre[k] - self.size[k]);
                    margin >= self.size[k] || outside + radius < margin
                });
                any_doubt |= !sure;
                *mark |= !sure || mesh.tails[next(edge)] as usize >= count;
            }
        }
        any_doubt.then_some(needs_all)
    }

    /// The site that a point of the mesh repeats, and by how many periods. The frame has none.
    fn site(&self, point: u32) -> Option<Image> {
        match (point as usize).checked_sub(self.order.len()) {
            None => Some((point, [0, 0])),
            Some(image) => self.images.get(image).copied(),
        }
    }

    /// The groups of sites that count as one, if there are any. Nearest neighbours always share
    /// an edge of the mesh.
    fn repeated_sites(&self) -> Option<UnionFind<u32>> {
        let mesh = &self.mesh;
        let limit = (NUCLEUS_TOLERANCE * self.tolerance).powi(2);
        let short = (0..mesh.tails.len())
            .filter(|&edge| (mesh.tail(edge) - mesh.tail(next(edge))).norm_squared() <= limit)
            .map(|edge| [mesh.tails[edge], mesh.tails[next(edge)]]);
        let mut groups = None;
        for pair in short.chain(mesh.repeats.iter().copied()) {
            if let [Some((a, _)), Some((b, _))] = pair.map(|point| self.site(point)) {
                groups
                    .get_or_insert_with(|| UnionFind::new(self.order.len()))
                    .union(self.order[a as usize], self.order[b as usize]);
            }
        }
        groups
    }

    fn cells(self) -> Cells {
        let mesh = &self.mesh;
        let mut cells = Cells::new(self.domain, self.tolerance, self.order.len());
        (cells.size, cells.voronoi) = (self.size, true);
        let mut outgoing_edges = vec![0; mesh.points.len()];
        for (edge, &tail) in mesh.tails.iter().enumerate() {
            outgoing_edges[tail as usize] = edge as u32;
        }
        // The side on each half-edge so far, and the sides that face an image. Where four sites
        // lie on a circle, an image may be cut the other way: those sides have no length, and
        // find no twin.
        let mut sides = vec![NONE; mesh.tails.len()];
        let mut wrapped = HashMap::new();
        let (mut outline, mut scratch) = (Vec::new(), Vec::new());
        for site in 0..self.order.len() as u32 {
            self.outline(
                outgoing_edges[site as usize] as usize,
                &mut outline,
                &mut scratch,
            );
            for &Corner(start, source) in &outline {
                let edge = match source {
                    Source::Edge(edge) => edge,
                    Source::Wall(wall) => {
                        cells.push_side(start, Across::Wall(wall));
                        continue;
                    }
                };
                let side = cells.push_side(start, Across::Nothing);
                sides[edge] = side;
                let twin = match self.site(mesh.tails[next(edge)]) {
                    Some((_, [0, 0])) | None => sides[mesh.twins[edge] as usize],
                    Some((other, [x, y])) => {
                        wrapped.insert((site, other, [x, y]), side);
                        *wrapped.get(&(other, site, [-x, -y])).unwrap_or(&NONE)
                    }
                };
                if twin != NONE {
                    cells.pair(side, twin);
                }
            }
            cells.close_cell(mesh.points[site as usize]);
        }
        cells.grains = self.order;
        cells
    }

    /// The anticlockwise outline of the cell about the tail of `first_edge`.
    fn outline(&self, first_edge: usize, outline: &mut Vec<Corner>, scratch: &mut Vec<Corner>) {
        outline.clear();
        let mut edge = first_edge;
        let mut inside = true;
        loop {
            let centre = self.centres[edge / 3];
            inside &= (0..2).all(|k| (0.0..=self.size[k]).contains(&centre[k]));
            edge = self.mesh.twins[previous(edge)] as usize;
            outline.push(Corner(centre, Source::Edge(edge)));
            if edge == first_edge {
                break;
            }
        }
        if !inside && !self.domain.is_periodic() {
            for &wall in Wall::ALL {
                clip(outline, wall, self.size, scratch);
                std::mem::swap(outline, scratch);
            }
        }
    }
}

/// Cuts off what lies outside a wall. A crossing is always computed from the inner end, so both
/// cells on a side get exactly the same point, and agree on whether the side is kept.
fn clip(outline: &[Corner], wall: Wall, size: Vector, clipped: &mut Vec<Corner>) {
    let distance_outside = |point: Point| wall.distance_outside(size, point);
    let crossing = |inner: Point, outer: Point| {
        let mut point = inner
            + (outer - inner)
                * (distance_outside(inner) / (distance_outside(inner) - distance_outside(outer)));
        point[wall.axis()] = wall.coordinate(size);
        point
    };
    clipped.clear();
    let ends = outline.iter().cycle().skip(1);
    for (&Corner(start, source), &Corner(end, _)) in outline.iter().zip(ends) {
        match (distance_outside(start) <= 0.0, distance_outside(end) <= 0.0) {
            (true, true) => clipped.push(Corner(start, source)),
            (true, false) => {
                clipped.push(Corner(start, source));
                clipped.push(Corner(crossing(start, end), Source::Wall(wall)));
            }
            (false, true) => clipped.push(Corner(crossing(end, start), source)),
            (false, false) => {}
        }
    }
}
