//! The effective viscosity and permeability of a periodic cell in space.

use nalgebra::{Matrix3, Matrix5, Matrix6};

use crate::Result;
use crate::analysis::tensors::Tensors;
use crate::assembly::Lock;
use crate::assembly::three_d::Assembler;
use crate::dimension::Dim3;
use crate::mush::three_d::Mush;
use crate::simulation::Warning;
use crate::space::three_d::Vector;

/// The effective properties of a periodic cell in its present shape, made by [`homogenize`].
///
/// The viscosity tensors map a symmetric strain rate to the mean stress. Both are written in the
/// same orthonormal (Mandel) basis, so the tensors are symmetric and `ε̇ᵀ V ε̇` is the dissipation
/// per volume:
///
/// ```text
/// drained      (xx, yy, zz, √2 yz, √2 xz, √2 xy)
/// undrained    ((xx − yy) / √2, (xx + yy − 2 zz) / √6, √2 yz, √2 xz, √2 xy)
/// ```
///
/// An isotropic cell of shear viscosity η has the undrained tensor `2η I`.
///
/// A cluster that wraps round the cell [locks](Self::locked_directions) it along that direction.
/// Viscosities that need the cell to strain that way are `None`; the rest keep their values.
#[derive(Clone, Debug, PartialEq)]
pub struct Homogenized(Tensors<Dim3>);

/// The viscosity and permeability tensors of a periodic sample.
///
/// Tip contacts are left out, since they make the response depend on the sign of the load.
///
/// ```
/// use mushnet::three_d::{analysis::homogenize, prelude::*};
///
/// let grains = RandomGrains::new(50, 100e-6).with_periodic(true);
/// let cell = homogenize(&Mush::builder(grains).solid_fraction(0.9).build()?)?;
/// let viscosity = cell.shear_viscosity().expect("0.9 is far from locking");
/// println!("{viscosity} Pa s, {} m²", cell.permeability().trace() / 3.0);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// The sample has walls, or cannot be [solved](Assembler::solve). A locked cell is no error.
pub fn homogenize(mush: &Mush) -> Result<Homogenized> {
    homogenize_with(mush, &mut Assembler::new())
}

/// As [`homogenize`], with your own element or solver. The 17 solves take four factorisations:
/// one per tensor.
///
/// # Errors
///
/// As [`homogenize`].
pub fn homogenize_with(mush: &Mush, assembler: &mut Assembler) -> Result<Homogenized> {
    // The edges are part of the liquid, so no pipe can hold too much of it.
    Tensors::of(mush, assembler, 0.0).map(Homogenized)
}

impl Homogenized {
    /// The undrained shear viscosity η, as a mean over directions, in Pa s; `None` if the cell is
    /// [locked](Self::lock). In tension at the rate ε̇, an isotropic cell bears `3η ε̇`.
    pub fn shear_viscosity(&self) -> Option<f64> {
        self.0.shear_viscosity()
    }

    /// The viscosity of the sealed cell on rates that keep its volume, in Pa s; `None` if it is
    /// [locked](Self::lock).
    pub fn undrained_viscosity(&self) -> Option<Matrix5<f64>> {
        self.0.undrained_viscosity()
    }

    /// The viscosity with every junction at zero pressure, in Pa s; `None` if a
    /// [direction is locked](Self::locked_directions).
    pub fn drained_viscosity(&self) -> Option<Matrix6<f64>> {
        self.0.drained_viscosity()
    }

    /// The drained bulk viscosity, in Pa s: the mean normal stress over the rate at which the
    /// volume grows. `None` if a [direction is locked](Self::locked_directions).
    pub fn bulk_viscosity(&self) -> Option<f64> {
        self.0.bulk_viscosity()
    }

    /// The drained stress over the strain rate, in Pa s, for a stretch along `direction` with no
    /// strain across it. `None` if a cluster bars that stretch, or the vector has no direction.
    pub fn stretch_viscosity(&self, direction: Vector) -> Option<f64> {
        self.0.stretch_viscosity(direction)
    }

    /// Why the sealed cell cannot follow every shear, if it cannot.
    pub fn lock(&self) -> Option<Lock> {
        self.0.lock()
    }

    /// Independent unit directions along which a cluster wraps round the cell: from none to three.
    ///
    /// The drained cell can still [stretch](Self::stretch_viscosity) along any direction that is
    /// at right angles to them all. Three make the cell rigid.
    pub fn locked_directions(&self) -> &[Vector] {
        &self.0.locked
    }

    /// The permeability `K` of films and edges between fixed grains, in m². The mean flux is
    /// `−K ∇P / μ`.
    pub fn permeability(&self) -> Matrix3<f64> {
        self.0.permeability
    }

    /// The same without the edges, in m².
    pub fn film_permeability(&self) -> Matrix3<f64> {
        self.0.film_permeability
    }

    /// Where the cell is outside the range in which these values are physical.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }
}
