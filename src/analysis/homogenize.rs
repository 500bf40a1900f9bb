//! The effective viscosity and permeability of a periodic cell.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use nalgebra::{Matrix2, Matrix3, SMatrix, Vector3};

use super::permeability;
use crate::assembly::{Assembler, Attempt, Lock, Response};
use crate::boundary::{Conditions, Junctions};
use crate::error::SimulationError;
use crate::mush::Mush;
use crate::simulation::{self, Warning};
use crate::space::perp;
use crate::{Result, Vector};

/// Unit directions that differ by less than this are the same.
const SAME_DIRECTION: f64 = 1e-9;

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
pub struct Homogenized {
    locked: Vec<Vector>,
    undrained: Result<Matrix2<f64>, Lock>,
    /// Zero on the rates that are locked.
    drained: Matrix3<f64>,
    permeability: Matrix2<f64>,
    film_permeability: Matrix2<f64>,
    warnings: Vec<Warning>,
}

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
    if !mush.tessellation().domain().is_periodic() {
        return Err(SimulationError::NeedsPeriodic.into());
    }
    let mush = mush.clone().without_tip_contacts();
    let mut cell = Cell {
        shape: Matrix2::identity() + mush.displacement_gradient(),
        mush: &mush,
        assembler,
    };
    let locked = cell.locked_directions();

    let unit = |xx, yy, xy| Matrix2::new(xx, xy, xy, yy);
    let stretch = unit(FRAC_1_SQRT_2, -FRAC_1_SQRT_2, 0.0);
    let shear = unit(0.0, 0.0, FRAC_1_SQRT_2);
    let undrained = match cell.viscosity([stretch, shear], false) {
        Ok(viscosity) => Ok(viscosity),
        Err(halt) => Err(halt.into_lock()?),
    };
    // Drained liquid locks nothing, and the rates are those that the clusters allow.
    let drained = match locked[..] {
        [] => cell.viscosity([unit(1.0, 0.0, 0.0), unit(0.0, 1.0, 0.0), shear], true),
        [along] => {
            let (across, mode) = (perp(along), stretching(perp(along)));
            let viscosity = cell.viscosity([across * across.transpose()], true);
            viscosity.map(|viscosity| mode * viscosity * mode.transpose())
        }
        _ => Ok(Matrix3::zeros()),
    };
    let drained = drained.or_else(|halt| halt.into_lock().map(|_| Matrix3::zeros()))?;
    Ok(Homogenized {
        warnings: simulation::of_tensors(&mush),
        locked,
        undrained,
        drained,
        permeability: permeability::tensor(assembler, &mush)?,
        film_permeability: permeability::tensor(assembler, &mush.without_pipes())?,
    })
}

impl Homogenized {
    /// The undrained shear viscosity η, as a mean over directions, in Pa s; `None` if the cell is
    /// [locked](Self::lock). In pure shear at the rate ε̇, `σxx − σyy = 4η ε̇`.
    pub fn shear_viscosity(&self) -> Option<f64> {
        Some(self.undrained_viscosity()?.trace() / 4.0)
    }

    /// The viscosity of the sealed cell on rates that keep its area, in Pa s; `None` if it is
    /// [locked](Self::lock).
    pub fn undrained_viscosity(&self) -> Option<Matrix2<f64>> {
        self.undrained.ok()
    }

    /// The viscosity with every junction at zero pressure, in Pa s; `None` if a
    /// [direction is locked](Self::locked_directions).
    pub fn drained_viscosity(&self) -> Option<Matrix3<f64>> {
        self.locked.is_empty().then_some(self.drained)
    }

    /// The drained bulk viscosity, in Pa s: the mean normal stress over the rate at which the
    /// area grows. `None` if a [direction is locked](Self::locked_directions).
    pub fn bulk_viscosity(&self) -> Option<f64> {
        Some(self.drained_viscosity()?.fixed_view::<2, 2>(0, 0).sum() / 4.0)
    }

    /// The drained stress over the strain rate, in Pa s, for a stretch along `direction` with no
    /// strain across it. `None` if a cluster bars that stretch, or the vector has no direction.
    pub fn stretch_viscosity(&self, direction: Vector) -> Option<f64> {
        let unit = direction / direction.x.hypot(direction.y);
        let allowed = |along: &Vector| along.dot(&unit).abs() <= SAME_DIRECTION;
        let mode = stretching(unit);
        (unit.norm() > 0.5 && self.locked.iter().all(allowed))
            .then(|| mode.dot(&(self.drained * mode)))
    }

    /// Why the sealed cell cannot follow every shear, if it cannot.
    pub fn lock(&self) -> Option<Lock> {
        self.undrained.err()
    }

    /// The unit directions along which a cluster wraps round the cell: none, one or two.
    ///
    /// One is enough to bar every symmetric shear, since grains cannot turn, but the drained cell
    /// can still [stretch](Self::stretch_viscosity) across it. Two make the cell rigid.
    pub fn locked_directions(&self) -> &[Vector] {
        &self.locked
    }

    /// The permeability `K` of films and pipes between fixed grains, in m². The mean flux is
    /// `−K ∇P / μ`. The pipes do not freeze, so see the [warnings](Self::warnings).
    pub fn permeability(&self) -> Matrix2<f64> {
        self.permeability
    }

    /// The same without the pipes, in m².
    pub fn film_permeability(&self) -> Matrix2<f64> {
        self.film_permeability
    }

    /// Where the cell is outside the range in which these values are physical.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// `n ⊗ n` in the drained basis.
fn stretching(n: Vector) -> Vector3<f64> {
    Vector3::new(n.x * n.x, n.y * n.y, SQRT_2 * n.x * n.y)
}

struct Cell<'a> {
    mush: &'a Mush,
    assembler: &'a mut Assembler,
    /// The deformation gradient F.
    shape: Matrix2<f64>,
}

impl Cell<'_> {
    fn locked_directions(&self) -> Vec<Vector> {
        let mut directions: Vec<Vector> = Vec::new();
        for &(_, cells) in self.mush.clusters().wraps() {
            let along = (self.shape * self.mush.lattice(cells)).normalize();
            let differs = |known: &Vector| known.perp(&along).abs() > SAME_DIRECTION;
            if directions.len() < 2 && directions.iter().all(differs) {
                directions.push(along);
            }
        }
        directions
    }

    /// Entry (i, j) is the power of the stress at rate j on rate i. The matrix of the linear
    /// system is the same for every rate, so it is factored once.
    fn viscosity<const N: usize>(
        &mut self,
        rates: [Matrix2<f64>; N],
        drained: bool,
    ) -> Attempt<SMatrix<f64, N, N>> {
        // The assembler counts rates and stresses on the starting shape.
        let rates = rates.map(|rate| rate * self.shape);
        let mut tensor = SMatrix::zeros();
        for (column, &rate) in rates.iter().enumerate() {
            let boundary = |_: f64, _: &Mush, conditions: &mut Conditions| {
                conditions.mean_strain_rate(rate);
                if drained {
                    conditions.liquid_pressure(Junctions::all(), 0.0);
                }
                Ok(())
            };
            let stress = match self.assembler.solve(self.mush, &boundary)? {
                Response::Flowing(solution) => solution.mean_stress(),
                Response::Locked(lock) => return Err(lock.into()),
            };
            let stress = stress.ok_or(SimulationError::NeedsPeriodic)?;
            for (row, other) in rates.iter().enumerate() {
                tensor[(row, column)] = stress.dot(other) / self.shape.determinant();
            }
        }
        Ok(tensor)
    }
}
