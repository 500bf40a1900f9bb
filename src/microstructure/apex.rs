//! Chooses the point of a polygon that its solid grows from.

use super::cells::{Across, Cells, area_and_centroid, bounds};
use super::frame::require_finite;
use super::{Side, Tessellation};
use crate::error::GeometryError;
use crate::{GrainId, Point, Result};

/// The apex of a cell, in the user's coordinates. It is the first of these from which every side is
/// visible: the nucleus, the centroid, and the centroid of the cell's [`kernel`].
pub(super) fn choose_apex(cells: &Cells, index: usize, nucleus: Option<Point>) -> Result<Point> {
    let origin = cells.domain.origin().coords;
    let (area, centroid) = cells.area_and_centroid(index);
    let length = |side: usize| (cells.end(side) - cells.starts[side]).norm();
    if area <= cells.tolerance * cells.sides(index).map(length).sum::<f64>() {
        return Err(GeometryError::DegeneratePolygon { index }.into());
    }
    if let Some(nucleus) = nucleus {
        require_finite("polygon", index, nucleus)?;
        // A file may wrap the nucleus into the box, and leave its polygon outside.
        let image = nucleus + cells.lattice(cells.periods(centroid + origin - nucleus));
        let serves = |apex: &Point| sees_all_sides(cells, index, apex - origin);
        if let Some(apex) = [nucleus, image].into_iter().find(serves) {
            return Ok(apex);
        }
    }
    if sees_all_sides(cells, index, centroid) {
        return Ok(centroid + origin);
    }
    let (area, middle) = area_and_centroid(&kernel(&cells.starts[cells.sides(index)]));
    if area > 0.0 && sees_all_sides(cells, index, middle) {
        return Ok(middle + origin);
    }
    let near = centroid + origin;
    Err(GeometryError::NotStarShaped { index, near }.into())
}

/// Whether the outline goes once round `apex`, never turning back. The apex may lie on a wall.
fn sees_all_sides(cells: &Cells, cell: usize, apex: Point) -> bool {
    let mut upward_crossings = 0;
    let faces_apex = |side: usize| {
        let (from, to) = (cells.starts[side] - apex, cells.end(side) - apex);
        upward_crossings += usize::from(from.y < 0.0 && to.y >= 0.0);
        let height = from.perp(&(to - from)) / (to - from).norm();
        match cells.across[side] {
            Across::Wall(_) => height >= -cells.tolerance,
            _ => height > cells.tolerance,
        }
    };
    cells.sides(cell).all(faces_apex) && upward_crossings <= 1
}

impl Tessellation {
    /// The area of a grain's [`kernel`] over that of its cell: 1 if the cell is convex.
    pub(crate) fn convex_share(&self, grain: GrainId) -> f64 {
        let sides = self.sides(grain);
        let corner = |k: usize| sides[k % sides.len()].start();
        let turn = |k| (corner(k + 1) - corner(k)).perp(&(corner(k + 2) - corner(k + 1)));
        if (0..sides.len()).all(|k| turn(k) >= 0.0) {
            return 1.0;
        }
        let outline: Vec<Point> = sides.iter().map(Side::start).collect();
        area_and_centroid(&kernel(&outline)).0 / area_and_centroid(&outline).0
    }
}

/// The kernel of a polygon: the convex region that lies to the left of every side.
fn kernel(outline: &[Point]) -> Vec<Point> {
    let (min, max) = bounds(outline);
    let mut region = vec![min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)];
    for (start, end) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        let depth = |point: &Point| (end - start).perp(&(point - start));
        let whole = std::mem::take(&mut region);
        for (from, to) in whole.iter().zip(whole.iter().cycle().skip(1)) {
            if depth(from) >= 0.0 {
                region.push(*from);
            }
            if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
                region.push(from.lerp(to, depth(from) / (depth(from) - depth(to))));
            }
        }
    }
    region
}
