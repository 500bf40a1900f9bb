//! The number of dimensions, as a type.
//!
//! [`MushIn`](crate::mush::MushIn), and each type that solves or runs one, has a parameter for it.
//! [`Mush`](crate::mush::Mush) is `MushIn<Dim2>`, so a program for the plane never names it.
//! The module [`three_d`](crate::three_d) has the same aliases for [`Dim3`].

use std::fmt::Debug;

use nalgebra::{Matrix2, Matrix3};

use crate::assembly::{self, ChannelFlow, Flow};
use crate::microstructure::{self, Tessellation, Wall};
use crate::mush::Geometry;
use crate::space::{Located, Spatial, Tensor, WallIndex, three_d};
use crate::{Point, Vector};

/// [`Dim2`] or [`Dim3`], with the types that differ between them. Name it only to write one
/// function for both, such as `fn strain<S: Space>(run: &SimulationIn<S>)`. Only this crate can
/// implement it.
#[expect(private_bounds, reason = "they seal the trait")]
pub trait Space: Copy + Debug + Default + PartialEq + Send + Sync + 'static {
    /// A position.
    type Point: Located<Self::Vector>;
    /// A wall of the box.
    type Wall: Copy + Into<WallIndex>;
    /// A displacement, a velocity or a force.
    type Vector: Spatial<Matrix = Self::Matrix>;
    /// A displacement gradient, a strain rate or a stress.
    type Matrix: Tensor<Self::Vector>;
    /// The cells that the grains fill.
    type Tessellation: Geometry<Self>;
    /// The fluxes, forces and pressures between two grains.
    type ChannelFlow: Flow<Self::Vector>;
}

/// Two dimensions: the plane. Forces, fluxes and powers are per metre of depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Dim2;

impl Space for Dim2 {
    type Point = Point;
    type Wall = Wall;
    type Vector = Vector;
    type Matrix = Matrix2<f64>;
    type Tessellation = Tessellation;
    type ChannelFlow = ChannelFlow;
}

/// Three dimensions, as in [`three_d`](crate::three_d). Forces, fluxes and powers are totals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Dim3;

impl Space for Dim3 {
    type Point = three_d::Point;
    type Wall = microstructure::three_d::Wall;
    type Vector = three_d::Vector;
    type Matrix = Matrix3<f64>;
    type Tessellation = microstructure::three_d::Tessellation;
    type ChannelFlow = assembly::three_d::ChannelFlow;
}
