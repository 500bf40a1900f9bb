//! The side that two grains share.

use crate::space::perp;
use crate::{GrainId, JunctionId, Point, Vector};

/// The side that two grains share, before any motion. It holds a liquid film.
///
/// ```text
///           j
///           │
///     a     │ → n     b        t = perp(n) points from i to j
///           │
///           i
/// ```
///
/// Each grain has one triangle on it, with the grain's apex as its tip. In a periodic sample a
/// and b may be the same grain, and two grains may share several channels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    pub(super) grains: [GrainId; 2],
    pub(super) junctions: [JunctionId; 2],
    pub(super) normal: Vector,
    pub(super) ends: [Point; 2],
    pub(super) length: f64,
    pub(super) heights: [f64; 2],
    pub(super) feet: [f64; 2],
    pub(super) shift: Vector,
    pub(super) lattice_shift: [i8; 2],
    pub(super) junction_shifts: [[i8; 2]; 2],
}

impl Channel {
    /// The grains a and b. The id of a is never the higher, unless the sample was tiled.
    #[inline]
    pub fn grains(&self) -> [GrainId; 2] {
        self.grains
    }

    /// The junctions i and j.
    #[inline]
    pub fn junctions(&self) -> [JunctionId; 2] {
        self.junctions
    }

    /// The unit normal n, from grain a to grain b.
    #[inline]
    pub fn normal(&self) -> Vector {
        self.normal
    }

    /// The unit tangent t, from junction i to junction j: n turned a quarter anticlockwise.
    #[inline]
    pub fn tangent(&self) -> Vector {
        perp(self.normal)
    }

    /// The ends i and j, as vertices of grain a's outline, in m.
    #[inline]
    pub fn ends(&self) -> [Point; 2] {
        self.ends
    }

    /// The distance between the ends, in m. It is above zero.
    #[inline]
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The heights H of the triangles of a and b, in m. Both are above zero.
    #[inline]
    pub fn heights(&self) -> [f64; 2] {
        self.heights
    }

    /// Where the apexes of a and b project on the channel, (apex − end i) · t, in m. A foot may
    /// lie beyond either end.
    #[inline]
    pub fn feet(&self) -> [f64; 2] {
        self.feet
    }

    /// The lattice vector that brings grain b's outline against grain a's, in m. It is zero
    /// unless the sample is periodic.
    #[inline]
    pub fn shift(&self) -> Vector {
        self.shift
    }

    /// [`shift`](Self::shift), counted in periods.
    #[inline]
    pub(crate) fn lattice_shift(&self) -> [i32; 2] {
        self.lattice_shift.map(i32::from)
    }

    /// For i and j: the end is the junction's position plus so many periods.
    #[inline]
    pub(crate) fn junction_shifts(&self) -> [[i32; 2]; 2] {
        self.junction_shifts.map(|cells| cells.map(i32::from))
    }
}
