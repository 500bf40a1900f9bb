//! The analyses of a sample in space. Each is a thin entry to the code that the plane uses.

mod homogenize;
mod percolation;

pub use homogenize::{Homogenized, homogenize, homogenize_with};
pub use percolation::{Percolation, isolation_solid_fraction, spanning_solid_fraction};

use super::DuctilityIn;
use super::permeability::{along, kozeny_carman_of_sample};
use crate::Result;
use crate::dimension::Dim3;
use crate::mush::three_d::Mush;

/// Describes a [`DuctilityCurve`](super::DuctilityCurve), [as in the plane](super::Ductility).
pub type Ductility = DuctilityIn<Dim3>;

/// A direction along the sides of the sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axis {
    /// From the left wall to the right one.
    X,
    /// From the bottom wall to the top one.
    Y,
    /// From the back wall to the front one.
    Z,
}

impl Axis {
    fn index(self) -> usize {
        self as usize
    }
}

/// The permeability of the films and the edges along an axis, in m², with the grains fixed. It is
/// 0 once no [liquid spans](Percolation::liquid_spans) the sample that way. The sample may be
/// locked.
///
/// Between walls, a pressure drop `ΔP` drives the flow `Q` from one wall to the opposite one, the
/// other four are sealed, and `K = μ Q length / (section ΔP)` on the starting size. In a periodic
/// cell it is the diagonal entry of the [tensor](Homogenized::permeability).
///
/// ```
/// use mushnet::three_d::analysis::{Axis, film_permeability, permeability};
/// use mushnet::three_d::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(100, 100e-6)).solid_fraction(0.96).build()?;
/// // Late in freezing, the edges carry most of the flow.
/// assert!(permeability(&mush, Axis::Z)? > 2.0 * film_permeability(&mush, Axis::Z)?);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// The flow cannot be [solved](crate::three_d::assembly::Assembler::solve).
pub fn permeability(mush: &Mush, axis: Axis) -> Result<f64> {
    along(mush.clone(), axis.index())
}

/// The [`permeability`] without the edges, in m². It is 0 once no
/// [films span](Percolation::films_span) the sample that way.
///
/// # Errors
///
/// As [`permeability`].
pub fn film_permeability(mush: &Mush, axis: Axis) -> Result<f64> {
    along(mush.clone().films_alone(), axis.index())
}

/// The Kozeny-Carman estimate of the [`permeability`], `(1 − gs)³ / (5 Sv²)`, in m².
///
/// `gs` is the solid fraction. `Sv` is the area of the cells' faces, shrunk by `gs^(2/3)`, per
/// volume of the pyramids that border a channel. Unlike in the plane, closed films count too: the
/// surface of the open ones vanishes while the edges still hold liquid.
pub fn kozeny_carman(mush: &Mush) -> f64 {
    kozeny_carman_of_sample(mush)
}
