//! Grains, their sides, and junctions.

use super::{NONE, Wall};
use crate::{ChannelId, JunctionId, Point};

/// One cell of a tessellation. [`Tessellation::sides`](super::Tessellation::sides) gives its
/// outline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grain {
    pub(super) apex: Point,
    pub(super) area: f64,
}

impl Grain {
    /// The point that the solid grows from, in m: the nucleus, or for a polygon the point that
    /// [`Polygon::with_nucleus`](super::Polygon::with_nucleus) describes.
    #[inline]
    pub fn apex(&self) -> Point {
        self.apex
    }

    /// The area of the cell, solid and liquid together, in m².
    #[inline]
    pub fn area(&self) -> f64 {
        self.area
    }
}

/// One straight piece of a grain's outline: a face of a channel, or a stretch of wall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Side {
    pub(super) start: Point,
    pub(super) junction: u32,
    pub(super) kind: SideKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SideKind {
    Channel { id: ChannelId, face: u8 },
    Wall(Wall),
}

impl Side {
    /// Where the side starts, in m. It ends where the next side starts. In a periodic sample the
    /// outline stays in one piece round the apex, so it may stick out of the box.
    #[inline]
    pub fn start(&self) -> Point {
        self.start
    }

    /// The junction at the start. There is none at a corner of the box where no channel ends.
    #[inline]
    pub fn junction(&self) -> Option<JunctionId> {
        (self.junction != NONE).then(|| JunctionId::new(self.junction as usize))
    }

    /// The channel along this side, and which of its faces this is: 0 for its grain a, whose side
    /// runs from junction i to j, and 1 for its grain b, whose side runs from j to i.
    #[inline]
    pub fn channel(&self) -> Option<(ChannelId, usize)> {
        match self.kind {
            SideKind::Channel { id, face } => Some((id, face.into())),
            SideKind::Wall(_) => None,
        }
    }

    /// The wall that this side lies on.
    #[inline]
    pub fn wall(&self) -> Option<Wall> {
        match self.kind {
            SideKind::Wall(wall) => Some(wall),
            SideKind::Channel { .. } => None,
        }
    }
}

/// A point where channels end. It carries one liquid pressure.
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

    /// Whether it lies on `wall`. A junction in a corner of the box lies on two.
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
