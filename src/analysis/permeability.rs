//! Flow through grains that are held still.

use nalgebra::Matrix2;

use super::{Axis, Percolation};
use crate::assembly::Assembler;
use crate::mush::Mush;
use crate::view::{SampleView, flow_through_fixed_grains};
use crate::{Result, Vector};

const KOZENY_CONSTANT: f64 = 5.0;

/// The permeability of the films along an axis, in m², with the grains fixed and no pipes. It is
/// 0 once no network of films spans the sample that way. The sample may be locked.
///
/// Between walls, a pressure drop `ΔP` drives the flow `Q` from one wall to the opposite one, the
/// other two are sealed, and `K = μ Q length / (breadth ΔP)` on the starting size. In a periodic
/// cell it is the diagonal entry of the [tensor](super::Homogenized::film_permeability).
///
/// ```
/// use mushnet::analysis::{Axis, film_permeability, kozeny_carman};
/// use mushnet::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(200, 100e-6)).solid_fraction(0.92).build()?;
/// // Rounded corners hold liquid that does not conduct.
/// assert!(film_permeability(&mush, Axis::X)? < kozeny_carman(&mush));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// The flow cannot be [solved](Assembler::solve).
pub fn film_permeability(mush: &Mush, axis: Axis) -> Result<f64> {
    if !mush.tessellation().domain().is_periodic() {
        return film_permeability_between_walls(mush, axis);
    }
    let films = mush.clone().without_tip_contacts().without_pipes();
    Ok(tensor(&mut Assembler::new(), &films)?[(axis.index(), axis.index())])
}

/// `K = μ Q length / (section ΔP)`, at `ΔP` = 1 Pa.
pub(crate) fn film_permeability_between_walls(sample: &impl SampleView, axis: Axis) -> Result<f64> {
    if !Percolation::of_sample(sample).liquid_spans(axis) {
        return Ok(0.0);
    }
    let mut sides = sample.sizes().sides;
    let length = sides.remove(axis.index());
    let section: f64 = sides.iter().product();
    let viscosity = sample.freezing_path().alloy().viscosity();
    Ok(viscosity * sample.film_discharge(axis.index())? * length / section)
}

/// The Kozeny-Carman estimate of the permeability, `(1 − gs)³ / (5 Sv²)`, in m².
///
/// `Sv` is the length of the faces of the open films, per area of the triangles that border a
/// channel. The estimate is 0 if no film is open.
pub fn kozeny_carman(mush: &Mush) -> f64 {
    kozeny_carman_of_sample(mush)
}

pub(crate) fn kozeny_carman_of_sample(sample: &impl SampleView) -> f64 {
    let (surface, volume) = sample.wetted_surface_and_volume();
    if surface > 0.0 {
        (1.0 - sample.solid_fraction()).powi(3) * (volume / surface).powi(2) / KOZENY_CONSTANT
    } else {
        0.0
    }
}

/// `K` of a periodic cell in its present shape, where the mean flux is `−K ∇P / μ`.
pub(super) fn tensor(assembler: &mut Assembler, mush: &Mush) -> Result<Matrix2<f64>> {
    // Along an axis that no liquid spans, the answer is zero and not round-off.
    let films = (mush.pipe_radius() == 0.0).then(|| Percolation::of(mush));
    let conducts = |axis: &Axis| films.as_ref().is_none_or(|films| films.liquid_spans(*axis));
    let conducting = || Axis::BOTH.into_iter().filter(conducts);

    let mut tensor = Matrix2::zeros();
    for driven in conducting() {
        let flow = flow_through_fixed_grains(assembler, mush, |conditions| {
            conditions.mean_pressure_gradient(-driven.unit());
        })?;
        let flux = flow.map_or(Vector::zeros(), |flow| flow.mean_flux());
        for row in conducting().map(Axis::index) {
            tensor[(row, driven.index())] = mush.alloy().viscosity() * flux[row];
        }
    }
    let shape = Matrix2::identity() + mush.displacement_gradient();
    Ok(shape * tensor * shape.transpose() / shape.determinant())
}
