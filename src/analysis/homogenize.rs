//! The effective viscosity and permeability of a periodic cell.

use std::f64::consts::PI;

use nalgebra::{Matrix2, Matrix3};

use super::tensors::Tensors;
use crate::assembly::{Assembler, Lock};
use crate::dimension::Dim2;
use crate::mush::Mush;
use crate::simulation::Warning;
use crate::{Result, Vector};

/// The effective properties of a periodic cell in its present shape, made by [`homogenize`].
///
/// The viscosity tensors map a symmetric strain rate to the mean stress. Both are written in an
/// orthonormal (Mandel) basis, so the tensors are symmetric and `ε̇ᵀ V ε̇` is the dissipation per
/// area:
///
/// ```text
/// drained      (σxx, σyy, √2 σxy)           = V (ε̇xx, ε̇yy, √2 ε̇xy)
/// undrained    ((σxx − σyy) / √2, √2 σxy)   = V ((ε̇xx − ε̇yy) / √2, √2 ε̇xy)
/// ```
///
/// An isotropic cell of shear viscosity η has the undrained tensor `2η I`.
///
/// A cluster that wraps round the cell [locks](Self::locked_directions) it along that direction.
/// Viscosities that need the cell to strain that way are `None`; the rest keep their values.
#[derive(Clone, Debug, PartialEq)]
pub struct Homogenized(Tensors<Dim2>);

/// The viscosity and permeability tensors of a periodic sample.
///
/// Tip contacts are left out, since they make the response depend on the sign of the load.
///
/// ```
/// use mushnet::{analysis::homogenize, prelude::*};
///
/// let grains = RandomGrains::new(200, 100e-6).with_periodic(true);
/// let cell = homogenize(&Mush::builder(grains).solid_fraction(0.92).build()?)?;
/// let viscosity = cell.shear_viscosity().expect("0.92 is far from locking");
/// println!("{viscosity} Pa s, {} m²", cell.permeability().trace() / 2.0);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// The sample has walls, or cannot be [solved](Assembler::solve). A locked cell is no error.
pub fn homogenize(mush: &Mush) -> Result<Homogenized> {
    homogenize_with(mush, &mut Assembler::new())
}

/// As [`homogenize`], with your own element or solver. The nine solves take four factorisations:
/// one per tensor.
///
/// # Errors
///
/// As [`homogenize`].
pub fn homogenize_with(mush: &Mush, assembler: &mut Assembler) -> Result<Homogenized> {
    let sample = mush.tessellation();
    // There is one pipe beside each channel for every grain size of depth.
    let length: f64 = sample.channels().iter().map(|it| it.length()).sum();
    let pipes = PI * mush.pipe_radius().powi(2) * length / sample.grain_size();
    Tensors::of(mush, assembler, pipes / sample.domain().area()).map(Homogenized)
}

impl Homogenized {
    /// The undrained shear viscosity η, as a mean over directions, in Pa s; `None` if the cell is
    /// [locked](Self::lock). In pure shear at the rate ε̇, `σxx − σyy = 4η ε̇`.
    pub fn shear_viscosity(&self) -> Option<f64> {
        self.0.shear_viscosity()
    }

    /// The viscosity of the sealed cell on rates that keep its area, in Pa s; `None` if it is
    /// [locked](Self::lock).
    pub fn undrained_viscosity(&self) -> Option<Matrix2<f64>> {
        self.0.undrained_viscosity()
    }

    /// The viscosity with every junction at zero pressure, in Pa s; `None` if a
    /// [direction is locked](Self::locked_directions).
    pub fn drained_viscosity(&self) -> Option<Matrix3<f64>> {
        self.0.drained_viscosity()
    }

    /// The drained bulk viscosity, in Pa s: the mean normal stress over the rate at which the
    /// area grows. `None` if a [direction is locked](Self::locked_directions).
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

    /// The unit directions along which a cluster wraps round the cell: none, one or two.
    ///
    /// One is enough to bar every symmetric shear, since grains cannot turn, but the drained cell
    /// can still [stretch](Self::stretch_viscosity) across it. Two make the cell rigid.
    pub fn locked_directions(&self) -> &[Vector] {
        &self.0.locked
    }

    /// The permeability `K` of films and pipes between fixed grains, in m². The mean flux is
    /// `−K ∇P / μ`. The pipes do not freeze, so see the [warnings](Self::warnings).
    pub fn permeability(&self) -> Matrix2<f64> {
        self.0.permeability
    }

    /// The same without the pipes, in m².
    pub fn film_permeability(&self) -> Matrix2<f64> {
        self.0.film_permeability
    }

    /// Where the cell is outside the range in which these values are physical.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }
}
