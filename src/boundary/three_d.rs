//! The conditions of a sample in space.

#[expect(clippy::duplicate_mod, reason = "the file says why")]
#[path = "parts.rs"]
mod parts;

pub use parts::{
    ambient_pressure, feeder, flux, force, free_wall, from_fn, liquid_pressure, moving_wall,
    platen, pressure, solid_pressure, symmetry, velocity,
};

use super::{
    BoundaryCondition, BoundaryIn, ConditionsIn, GrainsIn, JunctionsIn, RegionIn, StandardTestIn,
    Value,
};
use crate::dimension::Dim3;
use crate::microstructure::three_d::Wall;
use crate::mush::three_d::Mush;
use crate::space::three_d::Vector;

/// Any boundary condition, behind a cheap clone. The default states nothing.
pub type Boundary = BoundaryIn<Dim3>;

/// Everything that is stated for one instant.
pub type Conditions = ConditionsIn<Dim3>;

/// Some grains: those with a face on a [`Wall`], those in a [`Region`], or those with given ids.
pub type Grains = GrainsIn<Dim3>;

/// Some junctions: those on a [`Wall`], those in a [`Region`], or those with given ids.
pub type Junctions = JunctionsIn<Dim3>;

/// A cuboid, faces included. It selects by starting position.
pub type Region = RegionIn<Dim3>;

/// A standard test, fed ideally at zero pressure unless told otherwise.
///
/// Except in shear, the left, bottom and back walls are mirror planes, the right wall is loaded,
/// and the top and front walls are where liquid is fed. Rates are on the starting size.
///
/// A periodic sample has no walls. There tension and compression keep its volume, by equal rates
/// along y and z. Shear is pure, and feeding reaches every junction.
pub type StandardTest = StandardTestIn<Dim3>;

impl Conditions {
    /// Has the run report the strain along z beside that of the gauge, as a triaxial test does.
    pub fn report_strain_z(&mut self) -> &mut Self {
        self.report_strain(2)
    }
}
