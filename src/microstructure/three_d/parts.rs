//! Grains, their faces and corners, edges and junctions.

use std::ops::Range;

use super::Wall;
use crate::components::Periods;
use crate::microstructure::NONE;
use crate::space::three_d::Point;
use crate::{ChannelId, EdgeId, JunctionId};

/// One cell of a tessellation. [`Tessellation::faces`](super::Tessellation::faces) gives its
/// surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grain {
    pub(super) apex: Point,
    pub(super) volume: f64,
}

impl Grain {
    /// The point that the solid grows from, in m: the nucleus, or a point that sees every face.
    #[inline]
    pub fn apex(&self) -> Point {
        self.apex
    }

    /// The volume of the cell, solid and liquid together, in m³.
    #[inline]
    pub fn volume(&self) -> f64 {
        self.volume
    }
}

/// One polygon of a grain's surface: a face of a channel, or a piece of wall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    /// Where its corners start and end, among those of all faces.
    pub(super) corners: [u32; 2],
    pub(super) kind: FaceKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum FaceKind {
    Channel { id: ChannelId, face: u8 },
    Wall(Wall),
}

impl Face {
    /// The channel on this face, and whose face this is: 0 for its grain a, and 1 for its grain b.
    #[inline]
    pub fn channel(&self) -> Option<(ChannelId, usize)> {
        match self.kind {
            FaceKind::Channel { id, face } => Some((id, face.into())),
            FaceKind::Wall(_) => None,
        }
    }

    /// The wall that this face lies on.
    #[inline]
    pub fn wall(&self) -> Option<Wall> {
        match self.kind {
            FaceKind::Wall(wall) => Some(wall),
            FaceKind::Channel { .. } => None,
        }
    }

    /// The places of its corners among those of all faces.
    #[inline]
    pub(crate) fn corner_range(&self) -> Range<usize> {
        self.corners[0] as usize..self.corners[1] as usize
    }
}

/// A corner of a face, with the side that runs from it to the next corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    pub(super) position: Point,
    pub(super) junction: u32,
    pub(super) edge: u32,
    pub(super) beyond: u32,
    pub(super) junction_shift: [i8; 3],
}

impl Corner {
    /// Its place, in m. In a periodic sample a cell stays in one piece round its apex, so it may
    /// stick out of the box.
    #[inline]
    pub fn position(&self) -> Point {
        self.position
    }

    /// The junction here. Every corner of a channel has one; a corner of the box may not.
    #[inline]
    pub fn junction(&self) -> Option<JunctionId> {
        (self.junction != NONE).then(|| JunctionId::new(self.junction as usize))
    }

    /// The junction at a corner of a channel.
    #[inline]
    pub(crate) fn film_junction(&self) -> JunctionId {
        JunctionId::new(self.junction as usize)
    }

    /// The [`Edge`] along the side. Every side of a channel has one.
    #[inline]
    pub fn edge(&self) -> Option<EdgeId> {
        self.edge_index().map(EdgeId::new)
    }

    #[inline]
    pub(crate) fn edge_index(&self) -> Option<usize> {
        (self.edge != NONE).then_some(self.edge as usize)
    }

    /// The face on the other hand of the side, by its place among the faces of the same grain.
    #[inline]
    pub(crate) fn face_beyond(&self) -> usize {
        self.beyond as usize
    }

    /// The corner lies at its junction's position plus so many periods.
    #[inline]
    pub(crate) fn junction_shift(&self) -> Periods {
        self.junction_shift.map(i32::from)
    }
}

/// A side of one or more channels. Inside a random sample, three grains meet there. Its liquid
/// conducts along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub(super) junctions: [JunctionId; 2],
    pub(super) length: f64,
    pub(super) lattice_shift: [i8; 3],
}

impl Edge {
    /// The junctions at its ends. In a periodic sample they may be the same.
    #[inline]
    pub fn junctions(&self) -> [JunctionId; 2] {
        self.junctions
    }

    /// Its length L before any motion, in m. It is above zero.
    #[inline]
    pub fn length(&self) -> f64 {
        self.length
    }

    /// It runs from its first junction to the image of the second, so many periods away.
    #[inline]
    pub(crate) fn lattice_shift(&self) -> Periods {
        self.lattice_shift.map(i32::from)
    }
}

/// A corner of one or more channels. It carries one liquid pressure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Junction {
    pub(super) position: Point,
    /// One bit per wall.
    pub(super) walls: u8,
}

impl Junction {
    /// Its place before any motion, in m. It lies in the box, in a periodic sample too.
    #[inline]
    pub fn position(&self) -> Point {
        self.position
    }

    /// Whether it lies on `wall`. It can lie on up to three.
    #[inline]
    pub fn is_on(&self, wall: Wall) -> bool {
        self.walls & (1 << wall.index()) != 0
    }

    /// Whether it lies on any wall.
    #[inline]
    pub fn is_boundary(&self) -> bool {
        self.walls != 0
    }
}
