//! The face that two grains share.

use crate::GrainId;
use crate::components::Periods;
use crate::space::three_d::{Point, Vector};

/// The face that two grains share, before any motion. It holds a liquid film.
///
/// [`Tessellation::channel_corners`](super::Tessellation::channel_corners) gives its polygon. Each
/// grain has one pyramid on it, with the grain's apex as its tip. In a periodic sample a and b may
/// be the same grain, and two grains may share several channels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    pub(super) grains: [GrainId; 2],
    /// Its face of grain a and its face of grain b, among all faces.
    pub(super) faces: [u32; 2],
    pub(super) normal: Vector,
    pub(super) centroid: Point,
    pub(super) area: f64,
    pub(super) heights: [f64; 2],
    pub(super) shift: Vector,
    pub(super) lattice_shift: [i8; 3],
}

impl Channel {
    /// The grains a and b.
    #[inline]
    pub fn grains(&self) -> [GrainId; 2] {
        self.grains
    }

    /// The unit normal n, from grain a to grain b. That of a warped face is along its area vector.
    #[inline]
    pub fn normal(&self) -> Vector {
        self.normal
    }

    /// The centroid C, on grain a's cell, in m.
    #[inline]
    pub fn centroid(&self) -> Point {
        self.centroid
    }

    /// The area A0, in m². It is above zero.
    #[inline]
    pub fn area(&self) -> f64 {
        self.area
    }

    /// The heights H of the pyramids of a and b, in m. Both are above zero.
    #[inline]
    pub fn heights(&self) -> [f64; 2] {
        self.heights
    }

    /// The lattice vector that brings grain b's cell against grain a's, in m. It is zero unless
    /// the sample is periodic.
    #[inline]
    pub fn shift(&self) -> Vector {
        self.shift
    }

    /// [`shift`](Self::shift), counted in periods.
    #[inline]
    pub(crate) fn lattice_shift(&self) -> Periods {
        self.lattice_shift.map(i32::from)
    }
}
