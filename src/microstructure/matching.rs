//! Finds which sides of given polygons lie against each other.

use std::collections::HashMap;

use petgraph::unionfind::UnionFind;

use super::cells::{Across, Cells, bounds};
use super::kd_tree::KdTree;
use super::{NONE, Wall};
use crate::error::GeometryError;
use crate::space::perp;
use crate::{Point, Result, Vector};

/// Cells whose corners are shared vertices. A side that is not yet matched is [`Across::Nothing`].
pub(super) struct SideMatcher {
    pub cells: Cells,
    vertices: Vec<Point>,
    /// The vertex at the start of each side.
    corners: Vec<u32>,
}

impl SideMatcher {
    /// Merges into one vertex the corners that lie within the tolerance of each other, or of each
    /// other's periodic images.
    pub fn merge_corners(given: &Cells) -> Self {
        let centre = Point::from(given.size / 2.0);
        let wrap = |start: &Point| start - given.lattice(given.periods(start - centre));
        let wrapped: Vec<Point> = given.starts.iter().map(wrap).collect();
        let mut merged = Self::empty_like(given, Vec::new());
        let mut numbers = vec![NONE; wrapped.len()];
        let mut ids = label_close_points(given, &wrapped);
        for (id, &point) in ids.iter_mut().zip(&wrapped) {
            let number = &mut numbers[*id as usize];
            if *number == NONE {
                *number = merged.vertices.len() as u32;
                merged.vertices.push(point);
            }
            *id = *number;
            // If any corner of a group touches a wall, so does the vertex.
            snap_to_walls(given, point, &mut merged.vertices[*id as usize]);
        }
        let mut outline = Vec::new();
        for cell in 0..given.apexes.len() {
            outline.clear();
            outline.extend(given.sides(cell).map(|side| {
                let vertex = merged.vertices[ids[side] as usize];
                let periods = given.periods(given.starts[side] - vertex);
                (ids[side], vertex + given.lattice(periods))
            }));
            merged.push_cell(&outline, given.apexes[cell]);
        }
        merged
    }

    /// Gives every side its twin, or says where the polygons fail to cover the box once.
    pub fn into_matched_cells(mut self) -> Result<Cells> {
        self.match_sides()?;
        if self.cells.across.contains(&Across::Nothing) {
            self = self.split_at_hanging_vertices();
            self.match_sides()?;
        }
        let cells = &self.cells;
        if let Some(side) = cells.across.iter().position(|&a| a == Across::Nothing) {
            return Err(self
                .overlap_or_gap(side, self.is_covered_outside(side))
                .into());
        }
        // With every side matched, the box is covered a whole number of times.
        let area: f64 = (0..cells.apexes.len())
            .map(|c| cells.area_and_centroid(c).0)
            .sum();
        if area > 1.5 * cells.domain.area() {
            return Err(self.overlap_or_gap(0, true).into());
        }
        Ok(self.cells)
    }

    fn empty_like(cells: &Cells, vertices: Vec<Point>) -> Self {
        Self {
            cells: Cells::new(cells.domain, cells.tolerance, cells.apexes.len()),
            vertices,
            corners: Vec::with_capacity(cells.starts.len()),
        }
    }

    /// Adds a cell from its vertices and their places, without those that repeat.
    fn push_cell(&mut self, outline: &[(u32, Point)], apex: Point) {
        let (size, walled) = (self.cells.size, !self.cells.domain.is_periodic());
        for (&(id, start), &(_, end)) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            if start != end {
                let holds = |wall: &&Wall| {
                    [start, end]
                        .iter()
                        .all(|&p| wall.distance_outside(size, p) == 0.0)
                };
                let wall = Wall::ALL.iter().find(holds).filter(|_| walled);
                let across = wall.map_or(Across::Nothing, |&wall| Across::Wall(wall));
                self.cells.push_side(start, across);
                self.corners.push(id);
            }
        }
        self.cells.close_cell(apex);
    }

    /// Pairs the sides that join the same two vertices in opposite directions.
    fn match_sides(&mut self) -> Result<(), GeometryError> {
        let mut seen = HashMap::with_capacity(self.corners.len());
        for side in 0..self.corners.len() {
            let cells = &self.cells;
            let [from, to] = [side, cells.next(side)].map(|corner| self.corners[corner]);
            let direct = self.vertices[to as usize] - self.vertices[from as usize];
            let [x, y] = cells.periods(cells.end(side) - cells.starts[side] - direct);
            if seen.insert((from, to, [x, y]), side as u32).is_some() {
                return Err(self.overlap_or_gap(side, true));
            }
            if let Some(&twin) = seen.get(&(to, from, [-x, -y])) {
                self.cells.pair(side as u32, twin);
            }
        }
        Ok(())
    }

    /// Cuts each unmatched side at the vertices that lie on it.
    fn split_at_hanging_vertices(self) -> Self {
        let Self {
            cells,
            vertices,
            corners,
        } = self;
        let tree = KdTree::new(&vertices);
        let mut split = Self::empty_like(&cells, vertices);
        let mut outline = Vec::new();
        for (cell, &apex) in cells.apexes.iter().enumerate() {
            outline.clear();
            for side in cells.sides(cell) {
                let (start, end) = (cells.starts[side], cells.end(side));
                outline.push((corners[side], start));
                if cells.across[side] != Across::Nothing {
                    continue;
                }
                let first = outline.len();
                let along = |point: Point| (point - start).dot(&(end - start));
                visit_near_segment(&cells, &tree, [start, end], |id, shift| {
                    let point = split.vertices[id] + shift;
                    if along(point) > 0.0 && along(point) < along(end) {
                        outline.push((id as u32, point));
                    }
                });
                outline[first..].sort_by(|a, b| along(a.1).total_cmp(&along(b.1)));
            }
            split.push_cell(&outline, apex);
        }
        split
    }

    /// Whether some cell, or an image of one, covers the point just outside the middle of a side.
    fn is_covered_outside(&self, side: usize) -> bool {
        let cells = &self.cells;
        let (start, end) = (cells.starts[side], cells.end(side));
        let probe = start.lerp(&end, 0.5) + perp(start - end).normalize() * cells.tolerance / 2.0;
        (0..cells.apexes.len()).any(|cell| {
            // The images of the probe that can lie within the cell's bounds.
            let (min, max) = bounds(&cells.starts[cells.sides(cell)]);
            let mut shifts = lattice_between(cells, min - probe, max - probe);
            shifts.any(|shift| encloses(cells, cell, probe + shift))
        })
    }

    fn overlap_or_gap(&self, side: usize, overlaps: bool) -> GeometryError {
        let cells = &self.cells;
        let index = cells.owner(side);
        let near = cells.starts[side].lerp(&cells.end(side), 0.5) + cells.domain.origin().coords;
        if overlaps {
            GeometryError::Overlap { index, near }
        } else {
            GeometryError::Gap { index, near }
        }
    }
}

/// Gives one label to points that are linked by a chain of steps within the tolerance. Without
/// chains, two rounded copies of one vertex could get different labels.
fn label_close_points(cells: &Cells, points: &[Point]) -> Vec<u32> {
    let tree = KdTree::new(points);
    let mut groups = UnionFind::new(points.len());
    let mut searched = vec![false; points.len()];
    for (index, &point) in points.iter().enumerate() {
        if !searched[index] {
            visit_near_segment(cells, &tree, [point; 2], |other, _| {
                groups.union(index as u32, other as u32);
                searched[other] |= points[other] == point;
            });
        }
    }
    groups.into_labeling()
}

/// Puts `vertex` exactly on each wall that `corner` is within the tolerance of.
fn snap_to_walls(cells: &Cells, corner: Point, vertex: &mut Point) {
    for wall in Wall::ALL {
        if !cells.domain.is_periodic()
            && wall.distance_outside(cells.size, corner) >= -cells.tolerance
        {
            vertex[wall.axis()] = wall.coordinate(cells.size);
        }
    }
}

/// Visits each point of the tree that has a periodic image within the tolerance of a segment, with
/// the lattice vector to that image. The tree's points lie in the box.
fn visit_near_segment(
    cells: &Cells,
    tree: &KdTree,
    segment: [Point; 2],
    mut visit: impl FnMut(usize, Vector),
) {
    let (min, max) = bounds(&segment);
    let centre = Point::from(cells.size / 2.0);
    let slack = Vector::repeat(2.0 * cells.tolerance);
    for shift in lattice_between(cells, min - slack - centre, max + slack - centre) {
        let moved = segment.map(|end| end - shift);
        tree.near(moved, cells.tolerance, |index| visit(index, shift));
    }
}

/// The lattice vectors from the one nearest to `min` to the one nearest to `max`.
fn lattice_between(cells: &Cells, min: Vector, max: Vector) -> impl Iterator<Item = Vector> {
    let (low, high) = (cells.periods(min), cells.periods(max));
    (low[0]..=high[0]).flat_map(move |x| (low[1]..=high[1]).map(move |y| cells.lattice([x, y])))
}

/// Whether a ray from `point` along x crosses the outline an odd number of times.
fn encloses(cells: &Cells, cell: usize, point: Point) -> bool {
    let crosses_ray = |&side: &usize| {
        let (from, to) = (cells.starts[side] - point, cells.end(side) - point);
        (from.y < 0.0) != (to.y < 0.0) && (from.perp(&(to - from)) > 0.0) == (from.y < 0.0)
    };
    cells.sides(cell).filter(crosses_ray).count() % 2 == 1
}
