//! Merges points that lie close together.

use std::collections::VecDeque;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::Domain;
use super::surfaces::{Node, Surfaces};
use crate::microstructure::repeats::number_groups;
use crate::space::three_d::{Point, Vector};

/// Points are swept along this direction. No row or layer of a lattice is normal to it.
const SWEEP: Vector = Vector::new(0.726_517_398, 0.548_431_758, 0.413_998_885);

/// Groups the points that lie within `reach` of each other. They are relative to the origin, and
/// in a periodic box they must lie inside it.
pub(super) fn groups_within(domain: Domain, points: &[Point], reach: f64) -> UnionFind<u32> {
    let mut swept = Vec::with_capacity(points.len());
    for (point, vertex) in points.iter().zip(0..) {
        let last = |k: usize| i8::from(domain.is_periodic() && point[k] <= reach);
        for x in 0..=last(0) {
            for y in 0..=last(1) {
                for shift in (0..=last(2)).map(|z| [x, y, z]) {
                    let level = (point + domain.lattice(shift)).coords.dot(&SWEEP);
                    swept.push((level, Node { vertex, shift }));
                }
            }
        }
    }
    swept.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
    let mut groups = UnionFind::new(points.len());
    let mut recent: VecDeque<(f64, Point, u32)> = VecDeque::new();
    for (level, node) in swept {
        while recent.front().is_some_and(|it| it.0 < level - reach) {
            recent.pop_front();
        }
        let point = points[node.vertex as usize] + domain.lattice(node.shift);
        let mut nearest = f64::INFINITY;
        for &(_, other, vertex) in &recent {
            let squared = (other - point).norm_squared();
            if squared <= reach * reach {
                groups.union(vertex, node.vertex);
                nearest = nearest.min(squared);
            }
        }
        // One point stands for its close copies, of which there may be thousands.
        if nearest > (reach / 8.0).powi(2) {
            recent.push_back((level, point, node.vertex));
        }
    }
    groups
}

impl Surfaces {
    /// Brings the vertices into the box, and merges those within `tolerance`, in m.
    pub fn welded(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        let (domain, size) = (self.domain, self.domain.size());
        if domain.is_periodic() {
            let wrap = |vertex: &mut Point| {
                let inside = Point::from(vertex.coords.zip_map(&size, f64::rem_euclid));
                domain.periods(std::mem::replace(vertex, inside) - inside)
            };
            let periods: Vec<[i8; 3]> = self.vertices.iter_mut().map(wrap).collect();
            for node in &mut self.nodes {
                *node = node.moved(periods[node.vertex as usize]);
            }
        }
        self.merge(groups_within(domain, &self.vertices, tolerance));
        self
    }

    /// Replaces each group of vertices by its first.
    pub fn merge(&mut self, groups: UnionFind<u32>) {
        let (numbers, firsts) = number_groups(groups);
        let kept: Vec<Point> = firsts.iter().map(|&first| self.vertices[first]).collect();
        for node in &mut self.nodes {
            let old = node.vertex as usize;
            node.vertex = numbers[old];
            let way = self.vertices[old] - kept[node.vertex as usize];
            *node = node.moved(self.domain.periods(way));
        }
        self.vertices = kept;
    }

    /// Puts the corners of wall faces exactly on their walls, and no vertex beyond a wall.
    pub fn snap_to_walls(&mut self) {
        let size = self.domain.size();
        for vertex in &mut self.vertices {
            *vertex = vertex.sup(&Point::origin()).inf(&size.into());
        }
        for facet in &self.facets {
            let Some(wall) = facet.wall else {
                continue;
            };
            for node in &self.nodes[facet.range()] {
                self.vertices[node.vertex as usize][wall.axis()] = wall.coordinate(size);
            }
        }
    }
}
