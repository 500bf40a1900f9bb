//! The number of dimensions, as a type.
//!
//! [`MushIn`](crate::mush::MushIn), and each type that solves or runs one, has a parameter for it.
//! [`Mush`](crate::mush::Mush) is `MushIn<Dim2>`, so a program for the plane never names it.

use std::fmt::Debug;

use nalgebra::Matrix2;

use crate::Vector;
use crate::assembly::{ChannelFlow, Flow};
use crate::microstructure::Tessellation;
use crate::mush::Geometry;
use crate::space::{Spatial, Tensor};

/// The types that differ from one dimension to another. Only this crate can implement it.
#[expect(private_bounds, reason = "they seal the trait")]
pub trait Space: Copy + Debug + PartialEq + Send + Sync + 'static {
    /// A displacement, a velocity or a force.
    type Vector: Spatial<Matrix = Self::Matrix>;
    /// A displacement gradient, a strain rate or a stress.
    type Matrix: Tensor<Self::Vector>;
    /// The cells that the grains fill.
    type Tessellation: Geometry<Self>;
    /// The fluxes, forces and pressures between two grains.
    type Flow: Flow<Self::Vector>;
}

/// The plane. Forces, fluxes and powers are per metre of depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Dim2;

impl Space for Dim2 {
    type Vector = Vector;
    type Matrix = Matrix2<f64>;
    type Tessellation = Tessellation;
    type Flow = ChannelFlow;
}
