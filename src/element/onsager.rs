//! The element matrix, stored so that its symmetries cannot be lost.

use nalgebra::{DMatrixView, Matrix2, Matrix2x4, Matrix4, Matrix6, Vector6};

use super::ChannelGeometry;
use super::laws::{TOLERANCE, check_laws};
use crate::error::ElementError;
use crate::{Error, Result};

/// An element matrix `E = S + A`, in the order of the [module](super).
///
/// It stores a symmetric pressure block, a symmetric velocity block and one coupling block:
///
/// ```text
/// S = | pressure   0        |      A = |  0           coupling |
///     | 0          velocity |          | −couplingᵀ   0        |
/// ```
///
/// Only `S` dissipates. Make one from three coefficients, or from any 6×6 matrix with
/// [`try_from`](TryFrom::try_from).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Onsager {
    pub(super) pressure: Matrix2<f64>,
    pub(super) velocity: Matrix4<f64>,
    pub(super) coupling: Matrix2x4<f64>,
}

impl Onsager {
    /// The matrix of a film with the channel's own [coupling](ChannelGeometry::coupling).
    ///
    /// The conductance (C1) is in m²/(Pa s), and the resistances to squeezing (C2) and to shear
    /// (C3) are in Pa s. A channel that is not bearing gets no resistance, whatever is given.
    #[inline]
    pub fn from_coefficients(
        channel: &ChannelGeometry,
        conductance: f64,
        squeeze_resistance: f64,
        shear_resistance: f64,
    ) -> Self {
        let (c1, c2, c3) = if channel.is_bearing() {
            (conductance, squeeze_resistance, shear_resistance)
        } else {
            (conductance, 0.0, 0.0)
        };
        #[rustfmt::skip]
        let velocity = Matrix4::new(
             c2, -c2, 0.0, 0.0,
            -c2,  c2, 0.0, 0.0,
            0.0, 0.0,  c3, -c3,
            0.0, 0.0, -c3,  c3,
        );
        Self {
            pressure: Matrix2::new(c1, -c1, -c1, c1),
            velocity,
            coupling: channel.coupling(),
        }
    }

    /// `E`, the whole matrix.
    pub fn matrix(&self) -> Matrix6<f64> {
        self.symmetric() + self.antisymmetric()
    }

    /// `S`, the part that dissipates.
    pub fn symmetric(&self) -> Matrix6<f64> {
        let mut part = Matrix6::zeros();
        part.fixed_view_mut::<2, 2>(0, 0).copy_from(&self.pressure);
        part.fixed_view_mut::<4, 4>(2, 2).copy_from(&self.velocity);
        part
    }

    /// `A`, the coupling of pressures and velocities, which dissipates nothing.
    pub fn antisymmetric(&self) -> Matrix6<f64> {
        let mut part = Matrix6::zeros();
        part.fixed_view_mut::<2, 4>(0, 2).copy_from(&self.coupling);
        part - part.transpose()
    }

    /// The power `Uᵀ S U` that the state `U` dissipates, in W/m.
    pub fn dissipation(&self, state: &Vector6<f64>) -> f64 {
        // Summed as differences: the plain product cancels to round-off of either sign when
        // the grains move together or the pressures are equal.
        let s = self.symmetric();
        let mut total = 0.0;
        for row in 0..6 {
            for column in row + 1..6 {
                total -= s[(row, column)] * (state[row] - state[column]).powi(2);
            }
            total += s.row(row).sum() * state[row].powi(2);
        }
        total
    }

    /// Checks the laws that the assembler enforces: the matrix is finite, `S` is positive
    /// semi-definite, uniform pressure drives no flow, a rigid translation of both grains meets no
    /// resistance and pumps no liquid, and the coupling conserves mass in this channel.
    ///
    /// # Errors
    ///
    /// [`Error::Element`], with the first law that is broken.
    pub fn check(&self, channel: &ChannelGeometry) -> Result<()> {
        check_laws(self, channel)?;
        Ok(())
    }
}

impl TryFrom<Matrix6<f64>> for Onsager {
    type Error = Error;

    /// Splits `E` into its blocks. It fails if an entry is not finite, a diagonal block is not
    /// symmetric, or the coupling is not antisymmetric.
    fn try_from(matrix: Matrix6<f64>) -> Result<Self> {
        check_symmetries(matrix.as_view(), 2)?;
        let pressure = matrix.fixed_view::<2, 2>(0, 0);
        let velocity = matrix.fixed_view::<4, 4>(2, 2);
        let coupling = matrix.fixed_view::<2, 4>(0, 2);
        Ok(Self {
            pressure: (pressure + pressure.transpose()) / 2.0,
            velocity: (velocity + velocity.transpose()) / 2.0,
            coupling: coupling.into_owned(),
        })
    }
}

/// Checks that a matrix, whose first unknowns are so many pressures, is finite and splits into
/// `S + A`.
pub(super) fn check_symmetries(
    matrix: DMatrixView<'_, f64>,
    pressures: usize,
) -> Result<(), ElementError> {
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return Err(ElementError::NotFinite);
    }
    // The blocks have different units, so each is judged on its own scale.
    let scales = [
        matrix.view_range(..pressures, ..pressures).amax(),
        matrix.view_range(..pressures, pressures..).amax(),
        matrix.view_range(pressures.., pressures..).amax(),
    ];
    for row in 0..matrix.nrows() {
        for column in row + 1..matrix.nrows() {
            let block = usize::from(row >= pressures) + usize::from(column >= pressures);
            let (upper, lower) = (matrix[(row, column)], matrix[(column, row)]);
            let (defect, law) = if block == 1 {
                (
                    upper + lower,
                    ElementError::NotAntisymmetric { row, column },
                )
            } else {
                (upper - lower, ElementError::NotSymmetric { row, column })
            };
            if defect.abs() > TOLERANCE * scales[block] {
                return Err(law);
            }
        }
    }
    Ok(())
}

impl From<Onsager> for Matrix6<f64> {
    fn from(element: Onsager) -> Self {
        element.matrix()
    }
}
