//! The invariants of a tessellation.

use rayon::prelude::*;

use super::outline::Measures;
use super::surfaces::{Flaw, FlawKind, sides};
use super::{Channel, Corner, Face, Tessellation, Wall};
use crate::error::GeometryError;
use crate::space::three_d::{Point, Vector};
use crate::{GrainId, Result};

/// The share of the box by which the cells may miss its volume.
const VOLUME_TOLERANCE: f64 = 1e-9;

type Verdict = std::result::Result<(), FlawKind>;

fn ensure(holds: bool, otherwise: &'static str) -> Verdict {
    holds.then_some(()).ok_or(FlawKind::Other(otherwise))
}

impl Tessellation {
    /// Checks the invariants. Every sample has passed this when it was made.
    ///
    /// The cells fill the box, and each is closed. Every face lies on a wall or has a twin with the
    /// same junctions and edges. Every channel has an area and two heights, and its centroid sees
    /// all its sides.
    ///
    /// # Errors
    /// [`GeometryError::Inconsistent`], which names the first fault.
    pub fn check(&self) -> Result<()> {
        self.first_flaw()
            .map_or(Ok(()), |flaw| Err(flaw.as_bug().into()))
    }

    pub(super) fn checked(self) -> std::result::Result<Self, Flaw> {
        self.first_flaw().map_or(Ok(self), Err)
    }

    fn first_flaw(&self) -> Option<Flaw> {
        let flaw = |kind, cell: usize| {
            let near = self.grains()[cell].apex;
            Flaw { kind, cell, near }
        };
        let cells = (0..self.grains().len()).into_par_iter();
        let flaws = cells.map_init(Vec::new, |points, cell| {
            let verdict = self.check_grain(GrainId::new(cell), points);
            verdict.err().map(|kind| flaw(kind, cell))
        });
        flaws.find_map_first(|flaw| flaw).or_else(|| {
            let volume: f64 = self.grains().iter().map(|grain| grain.volume).sum();
            match volume / self.domain().volume() - 1.0 {
                excess if excess.abs() <= VOLUME_TOLERANCE => None,
                // Closed cells with twin faces fill the box a whole number of times.
                excess if excess > 0.5 => Some(flaw(FlawKind::Overlap, self.grains().len() - 1)),
                _ => Some(flaw(FlawKind::Other("the cells do not fill the box"), 0)),
            }
        })
    }

    fn check_grain(&self, id: GrainId, points: &mut Vec<Point>) -> Verdict {
        let (grain, faces) = (self.grains()[id.index()], self.faces(id));
        if !(faces.len() >= 4 && grain.volume > 0.0) {
            return Err(FlawKind::NoVolume);
        }
        let (mut pyramids, mut surface) = (0.0, 0.0);
        for (index, face) in faces.iter().enumerate() {
            let corners = self.face_corners(face);
            ensure(corners.len() >= 3, "a face has fewer than three corners")?;
            for (from, to) in sides(corners) {
                self.check_side(faces, index, from, to)?;
            }
            points.clear();
            points.extend(corners.iter().map(Corner::position));
            let (area, height) = match (face.channel(), face.wall()) {
                (Some((channel, own)), _) => {
                    let channel = &self.channels()[channel.index()];
                    let is_own = channel.grains[own] == id && self.faces_of(channel)[own] == face;
                    ensure(is_own, "a channel does not name its face")?;
                    if own == 0 {
                        self.check_channel(channel, points)?;
                    }
                    (channel.area, channel.heights[own])
                }
                (None, wall) => {
                    let wall = wall.unwrap_or(Wall::Left);
                    let area = Measures::of(points, Some(wall.normal())).area;
                    self.check_wall_face(id, wall, corners, area)?;
                    (area, (points[0] - grain.apex).dot(&wall.normal()))
                }
            };
            pyramids += area * height / 3.0;
            surface += area;
        }
        let fills = (pyramids - grain.volume).abs() <= 100.0 * self.network().tolerance * surface;
        ensure(fills, "the pyramids do not fill their cell")
    }

    fn check_side(&self, faces: &[Face], own: usize, from: Corner, to: Corner) -> Verdict {
        let beyond = faces.get(from.face_beyond()).ok_or(FlawKind::Open)?;
        let runs_back = |(start, end): (Corner, Corner)| {
            (start.position, end.position) == (to.position, from.position)
                && (start.junction, end.junction) == (to.junction, from.junction)
                && (start.edge, start.face_beyond()) == (from.edge, own)
        };
        if from.face_beyond() == own || !sides(self.face_corners(beyond)).any(runs_back) {
            return Err(FlawKind::Open);
        }
        if let Some(junction) = from.junction() {
            let image = self.junctions()[junction.index()].position
                + self.domain().lattice(from.junction_shift);
            ensure(
                self.is_tiny(image - from.position),
                "a corner is not at its junction",
            )?;
        }
        let Some(edge) = from.edge_index().map(|edge| self.edges()[edge]) else {
            return ensure(
                faces[own].wall().is_some(),
                "a side of a channel has no edge",
            );
        };
        let joins = |start: Corner, end: Corner| {
            edge.junctions.map(Some) == [start.junction(), end.junction()]
                && (0..3).all(|k| {
                    end.junction_shift[k] - start.junction_shift[k] == edge.lattice_shift[k]
                })
        };
        let error = (to.position - from.position).norm() - edge.length;
        let fits = edge.length > 0.0 && error.abs() <= self.network().tolerance;
        ensure(
            fits && (joins(from, to) || joins(to, from)),
            "a side is not its edge",
        )
    }

    fn check_channel(&self, channel: &Channel, points: &[Point]) -> Verdict {
        let [own, twin] = self.faces_of(channel).map(|face| self.face_corners(face));
        let meet = |(a, b): (&Corner, &Corner)| {
            a.junction == b.junction && self.is_tiny(b.position + channel.shift - a.position)
        };
        let are_twins = own.len() == twin.len() && own.iter().zip(twin.iter().rev()).all(meet);
        ensure(are_twins, "the faces of a channel differ")?;
        let face = Measures {
            area_vector: channel.normal * channel.area,
            normal: channel.normal,
            area: channel.area,
            centroid: channel.centroid,
        };
        let is_simple = (1..points.len()).all(|k| !points[..k].contains(&points[k]));
        if !(is_simple && face.area > 0.0 && sides(points).all(|(a, b)| face.clearance(a, b) > 0.0))
        {
            return Err(FlawKind::Folded);
        }
        if !channel.heights.iter().all(|&height| height > 0.0) {
            return Err(FlawKind::NotStarShaped);
        }
        let [a, b] = channel
            .grains
            .map(|grain| self.grains()[grain.index()].apex);
        let error =
            (b + channel.shift - a).dot(&channel.normal) - channel.heights[0] - channel.heights[1];
        // A nucleus may lie a tolerance outside the box.
        let spans = error.abs() <= 4.0 * self.network().tolerance;
        ensure(spans, "the heights of a channel do not span its apexes")
    }

    fn check_wall_face(
        &self,
        grain: GrainId,
        wall: Wall,
        corners: &[Corner],
        area: f64,
    ) -> Verdict {
        let (domain, axis) = (self.domain(), wall.axis());
        let level = wall.coordinate(domain.size()) + domain.origin()[axis];
        let is_on = |corner: &Corner| {
            let is_listed = |id| self.wall_junctions(wall).binary_search(&id).is_ok();
            corner.position[axis] == level && corner.junction().is_none_or(is_listed)
        };
        let is_listed = self.wall_grains(wall).binary_search(&grain).is_ok();
        let holds = area > 0.0 && is_listed && corners.iter().all(is_on);
        ensure(holds, "a face does not lie on its wall")
    }

    fn is_tiny(&self, way: Vector) -> bool {
        way.norm() <= self.network().tolerance
    }
}

impl Flaw {
    pub fn as_bug(&self) -> GeometryError {
        let fault = match self.kind {
            FlawKind::NoVolume => "the cell has no volume",
            FlawKind::Open => "the surface is not closed",
            FlawKind::Folded => "a face is folded",
            FlawKind::NotStarShaped => "the apex does not see a face",
            FlawKind::Overlap => "cells overlap",
            FlawKind::Unshared => "a face has no twin",
            FlawKind::Other(fault) => fault,
        };
        let reason = format!("at grain {}, {fault}", self.cell);
        GeometryError::Inconsistent { reason }
    }
}
