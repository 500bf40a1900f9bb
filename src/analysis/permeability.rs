//! Flow through grains that are held still.

use nalgebra::Matrix2;

use super::{Axis, Percolation};
use crate::assembly::{Assembler, Solution};
use crate::boundary::{Conditions, Grains};
use crate::mush::Mush;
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
    let films = mush.clone().without_tip_contacts().without_pipes();
    let (domain, along) = (films.tessellation().domain(), axis.index());
    if domain.is_periodic() {
        return Ok(tensor(&mut Assembler::new(), &films)?[(along, along)]);
    }
    if !Percolation::of(&films).liquid_spans(axis) {
        return Ok(0.0);
    }
    let [inlet, outlet] = axis.walls();
    let flow = through_fixed_grains(&mut Assembler::new(), &films, |conditions| {
        conditions
            .liquid_pressure(inlet, 1.0)
            .liquid_pressure(outlet, 0.0);
    })?;
    // At 1 Pa the dissipation is Q. Unlike the sum over a wall, it has no terms that cancel.
    let discharge = flow.map_or(0.0, |flow| flow.dissipation().flow);
    let sides = [domain.width(), domain.height()];
    Ok(films.alloy().viscosity() * discharge * sides[along] / sides[1 - along])
}

/// The Kozeny-Carman estimate of the permeability, `(1 − gs)³ / (5 Sv²)`, in m².
///
/// `Sv` is the length of the faces of the open films, per area of the triangles that border a
/// channel. The estimate is 0 if no film is open.
pub fn kozeny_carman(mush: &Mush) -> f64 {
    let (mut area, mut faces) = (0.0, 0.0);
    for (channel, film) in mush.tessellation().channels().iter().zip(mush.films()) {
        area += 0.5 * channel.length() * channel.heights().iter().sum::<f64>();
        if film.is_open() {
            faces += film.arms.as_flattened().iter().sum::<f64>();
        }
    }
    if faces > 0.0 {
        (1.0 - mush.solid_fraction()).powi(3) * (area / faces).powi(2) / KOZENY_CONSTANT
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
        let flow = through_fixed_grains(assembler, mush, |conditions| {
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

/// `None` stands for a lock, in which nothing flows.
fn through_fixed_grains(
    assembler: &mut Assembler,
    mush: &Mush,
    drive: impl Fn(&mut Conditions) + Send + Sync,
) -> Result<Option<Solution>> {
    let boundary = |_: f64, _: &Mush, conditions: &mut Conditions| {
        for axis in Axis::BOTH {
            conditions.velocity(Grains::all(), axis.unit(), 0.0);
        }
        drive(conditions);
        Ok(())
    };
    Ok(assembler.solve(mush, &boundary)?.into_solution())
}
