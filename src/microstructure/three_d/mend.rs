//! Closes the faces that merging vertices has left without width.
//!
//! Every repair is made to a vertex or a side in all the faces that have it. So each cell stays
//! closed, and twin faces stay equal.

use std::collections::HashMap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::outline::Measures;
use super::surfaces::{Facet, Node, SideKey, Surfaces, side_key, sides};
use crate::space::three_d::{Point, Vector};

/// A repair may spoil a neighbouring face. After so many rounds the check has the last word.
const MAX_ROUNDS: usize = 24;
/// No repair moves a side by more than this many tolerances.
const MAX_MOVE: f64 = 1000.0;
/// Nor by more than this many grain sizes.
const MAX_MOVE_IN_GRAINS: f64 = 4e-3;
/// A corner within this many tolerances of the line between its neighbours is straight.
const STRAIGHT: f64 = 4.0;

enum Repair {
    Merge(u32, u32),
    /// Leads a side through further nodes, which are relative to the start of its name.
    Split(SideKey, Vec<Node>),
}

impl Surfaces {
    /// Closes thin and folded faces, and drops vertices in the middle of straight edges.
    pub fn mend(&mut self) {
        let grain_size = self.domain.frame().least_length(self.cells as usize);
        let reach = (MAX_MOVE * self.tolerance).min(MAX_MOVE_IN_GRAINS * grain_size);
        self.rewrite(|from, _, outline| outline.push(from));
        for _ in 0..MAX_ROUNDS {
            self.snap_to_walls();
            let repairs = (self.facets.par_iter())
                .map_init(Vec::new, |points, facet| self.repairs(facet, points, reach));
            let repairs: Vec<Repair> = repairs.flatten_iter().collect();
            if !repairs.is_empty() {
                self.apply(repairs);
            } else if !self.drop_straight_vertices() {
                return;
            }
        }
    }

    /// What a face needs: nothing, if it has some width and its centroid sees all its sides.
    fn repairs(&self, facet: &Facet, points: &mut Vec<Point>, reach: f64) -> Vec<Repair> {
        self.trace(facet, points);
        let face = Measures::of(points, facet.normal());
        let (mut perimeter, mut shortest) = (0.0, (f64::INFINITY, 0));
        for (k, (from, to)) in sides(points).enumerate() {
            let length = (to - from).norm();
            perimeter += length;
            let is_sound = length > self.tolerance / 2.0
                && (facet.wall.is_some() || face.clearance(from, to) > self.tolerance / 16.0);
            if !is_sound && length < shortest.0 {
                shortest = (length, k);
            }
        }
        // The height of a flat triangle, and twice the width of a strip.
        let width = 4.0 * face.area / perimeter;
        let (nodes, (length, side)) = (self.outline(facet), shortest);
        if width > self.tolerance && length.is_infinite() {
            Vec::new()
        } else if length <= reach.min(4.0 * width.max(self.tolerance)) {
            let ends = [side, (side + 1) % nodes.len()].map(|k| nodes[k].vertex);
            vec![Repair::Merge(ends[0], ends[1])]
        } else {
            self.zip(nodes, points, reach)
        }
    }

    /// Makes both banks of a thin face run through all its corners, so that they cancel.
    fn zip(&self, nodes: &[Node], points: &[Point], reach: f64) -> Vec<Repair> {
        let farthest = |from: Point| {
            let by_distance =
                |a: &&Point, b: &&Point| (*a - from).norm().total_cmp(&(*b - from).norm());
            *points.iter().max_by(by_distance).unwrap_or(&from)
        };
        let start = farthest(points[0]);
        let axis = (farthest(start) - start)
            .try_normalize(0.0)
            .unwrap_or_else(Vector::x);
        let off_axis = |point: &Point| (point - start).cross(&axis).norm();
        let width = points.iter().map(off_axis).fold(self.tolerance, f64::max);
        if width > reach {
            return Vec::new();
        }
        let level = |node: Node| (self.position(node) - start).dot(&axis);
        let mut row = nodes.to_vec();
        row.sort_by(|&a, &b| level(a).total_cmp(&level(b)).then(a.cmp(&b)));
        row.dedup();
        // Corners that lie side by side have no sure order along the axis.
        let abreast = row
            .windows(2)
            .filter(|pair| level(pair[1]) - level(pair[0]) <= 2.0 * width);
        let merges: Vec<_> = abreast
            .map(|pair| Repair::Merge(pair[0].vertex, pair[1].vertex))
            .collect();
        if !merges.is_empty() {
            return merges;
        }
        let split = |(a, b): (Node, Node)| {
            let (from, to) = (a.min(b), a.max(b));
            let [i, j] = [from, to].map(|end| row.partition_point(|&it| level(it) < level(end)));
            let back = from.shift.map(i8::wrapping_neg);
            let between = row.get(i.min(j) + 1..i.max(j))?.iter();
            let mut between: Vec<Node> = between.map(|node| node.moved(back)).collect();
            if j < i {
                between.reverse();
            }
            (!between.is_empty()).then(|| Repair::Split(side_key(a, b).0, between))
        };
        sides(nodes).filter_map(split).collect()
    }

    fn apply(&mut self, repairs: Vec<Repair>) {
        let mut groups = UnionFind::new(self.vertices.len());
        let mut splits = HashMap::new();
        for repair in repairs {
            match repair {
                Repair::Merge(a, b) => drop(groups.union(a, b)),
                Repair::Split(side, nodes) => drop(splits.entry(side).or_insert(nodes)),
            }
        }
        self.rewrite(|from, to, outline| {
            outline.push(from);
            let (key, forward) = side_key(from, to);
            if let Some(between) = splits.get(&key) {
                let between = between.iter().map(|node| node.moved(from.min(to).shift));
                if forward {
                    outline.extend(between);
                } else {
                    outline.extend(between.rev());
                }
            }
        });
        self.merge(groups);
        self.rewrite(|from, _, outline| outline.push(from));
    }

    /// Drops the vertices at which no face turns, and says whether there were any.
    fn drop_straight_vertices(&mut self) -> bool {
        let mut turns = vec![false; self.vertices.len()];
        for facet in &self.facets {
            let nodes = self.outline(facet);
            for (k, node) in nodes.iter().enumerate() {
                if !turns[node.vertex as usize] {
                    let way = |step: usize| {
                        self.position(nodes[(k + step) % nodes.len()]) - self.position(*node)
                    };
                    let (back, on) = (way(nodes.len() - 1), way(1));
                    turns[node.vertex as usize] = back.dot(&on) >= 0.0
                        || back.cross(&on).norm() > STRAIGHT * self.tolerance * (on - back).norm();
                }
            }
        }
        let any = self.nodes.iter().any(|node| !turns[node.vertex as usize]);
        if any {
            self.rewrite(|from, _, outline| {
                outline.extend(turns[from.vertex as usize].then_some(from));
            });
        }
        any
    }

    /// Replaces the start of each side by what `replace` adds to the outline. Then drops sides of
    /// no length, sides that double back, and faces with fewer than three corners.
    fn rewrite(&mut self, replace: impl Fn(Node, Node, &mut Vec<Node>)) {
        let old = std::mem::take(&mut self.nodes);
        let (mut nodes, mut outline) = (Vec::with_capacity(old.len()), Vec::new());
        self.facets.retain_mut(|facet| {
            outline.clear();
            sides(&old[facet.range()]).for_each(|(from, to)| replace(from, to, &mut outline));
            let start = nodes.len() as u32;
            nodes.extend_from_slice(reduced(&mut outline));
            facet.nodes = [start, nodes.len() as u32];
            !facet.range().is_empty()
        });
        self.nodes = nodes;
    }
}

/// The outline without repeats (a a) and spikes (a b a). It is empty if no area is left.
fn reduced(outline: &mut [Node]) -> &[Node] {
    let mut count = 0;
    for k in 0..outline.len() {
        match outline[..count] {
            [.., last] if last == outline[k] => {}
            [.., before, _] if before == outline[k] => count -= 1,
            _ => {
                outline[count] = outline[k];
                count += 1;
            }
        }
    }
    let mut rest = &outline[..count];
    loop {
        rest = match rest {
            [] | [_] | [_, _] => return &[],
            [first, .., last] if first == last => &rest[1..],
            [_, second, .., last] if second == last => &rest[1..],
            [first, .., before, _] if first == before => &rest[..rest.len() - 1],
            _ => return rest,
        };
    }
}
