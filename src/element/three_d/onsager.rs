//! The matrix of a film, stored so that its symmetries cannot be lost, and its laws.

use nalgebra::{DMatrix, DVector, Matrix3, Matrix3xX};

use super::FilmGeometry;
use crate::element::laws::TOLERANCE;
use crate::element::onsager::check_symmetries;
use crate::error::ElementError;
use crate::space::three_d::Vector;
use crate::{Error, Result};

/// The matrix `E = S + A` of a film with n corners. `W = E U`, in the film's own frame:
///
/// ```text
/// U = (P1 … Pn, Vn, Vt1, Vt2)     corner pressures, Pa; the velocity of b past a, m/s
/// W = (Φ1 … Φn, fn, ft1, ft2)     fluxes into the film, m³/s; the force of b on the liquid, N
///
/// S = | conductance   0          |      A = |  0          couplingᵀ |
///     | 0             resistance |          | −coupling   0         |
/// ```
///
/// Only `S` dissipates. It sees the relative velocity alone, so a rigid translation costs nothing.
/// Make one from three coefficients, or from any matrix with [`try_from`](TryFrom::try_from).
#[derive(Clone, Debug, PartialEq)]
pub struct Onsager {
    pub(crate) conductance: DMatrix<f64>,
    pub(crate) resistance: Matrix3<f64>,
    pub(crate) coupling: Matrix3xX<f64>,
}

impl Onsager {
    /// The matrix of a uniform film, with its own [flow matrix](FilmGeometry::flow_matrix) and
    /// [coupling](FilmGeometry::coupling).
    ///
    /// The conductance (C1) is in m³/(Pa s), and the resistances to squeezing (C2) and to shear
    /// (C3) are in N s/m. A film that is not bearing gets no resistance, whatever is given.
    pub fn from_coefficients(
        film: &FilmGeometry,
        conductance: f64,
        squeeze_resistance: f64,
        shear_resistance: f64,
    ) -> Self {
        let diagonal = Vector::new(squeeze_resistance, shear_resistance, shear_resistance);
        let resistance = (film.is_bearing()).then(|| Matrix3::from_diagonal(&diagonal));
        Self {
            conductance: film.flow_matrix() * conductance,
            resistance: resistance.unwrap_or_default(),
            coupling: film.coupling().clone(),
        }
    }

    /// `E`, the whole matrix.
    pub fn matrix(&self) -> DMatrix<f64> {
        self.symmetric() + self.antisymmetric()
    }

    /// `S`, the part that dissipates.
    pub fn symmetric(&self) -> DMatrix<f64> {
        let n = self.coupling.ncols();
        let mut part = self.conductance.clone().resize(n + 3, n + 3, 0.0);
        part.view_mut((n, n), (3, 3)).copy_from(&self.resistance);
        part
    }

    /// `A`, the coupling of pressures and velocities, which dissipates nothing.
    pub fn antisymmetric(&self) -> DMatrix<f64> {
        let n = self.coupling.ncols();
        let mut part = DMatrix::zeros(n + 3, n + 3);
        part.view_mut((n, 0), (3, n)).copy_from(&self.coupling);
        part.transpose() - part
    }

    /// The power `Uᵀ S U` that the state `U` dissipates, in W.
    ///
    /// # Panics
    ///
    /// If the state does not have three entries more than the film has corners.
    pub fn dissipation(&self, state: &DVector<f64>) -> f64 {
        let n = self.coupling.ncols();
        assert_eq!(state.len(), n + 3, "the state of a film with {n} corners");
        // From the first pressure, as a large common part would cancel to round-off of either sign.
        let (drops, velocity) = (state.rows(0, n).add_scalar(-state[0]), state.rows(n, 3));
        drops.dot(&(&self.conductance * &drops)) + velocity.dot(&(self.resistance * velocity))
    }

    /// Checks the laws that the assembler enforces: the matrix fits the film and is finite, uniform
    /// pressure drives no flow, `S` is positive semi-definite, and the coupling conserves mass.
    ///
    /// # Errors
    ///
    /// [`Error::Element`], with the first law that is broken.
    pub fn check(&self, film: &FilmGeometry) -> Result<()> {
        let (found, expected) = (self.coupling.ncols(), film.corner_count());
        if found != expected {
            return Err(ElementError::WrongCorners { found, expected }.into());
        }
        let entries = (self.conductance.iter().chain(&self.resistance)).chain(&self.coupling);
        if !entries.copied().all(f64::is_finite) {
            return Err(ElementError::NotFinite.into());
        }
        self.check_conductance()?;
        self.check_resistance()?;
        let (found, expected) = (self.coupling.column_sum(), film.coupling().column_sum());
        let worst = (found - expected).iamax();
        if (found - expected).amax() > TOLERANCE * self.coupling.amax() {
            return Err(ElementError::LeaksMass {
                column: film.corner_count() + worst,
                found: found[worst],
                expected: expected[worst],
            }
            .into());
        }
        Ok(())
    }

    fn check_conductance(&self) -> Result<(), ElementError> {
        let slack = TOLERANCE * self.conductance.amax() + f64::MIN_POSITIVE;
        let mut shifted = self.conductance.clone();
        (0..shifted.nrows()).for_each(|k| shifted[(k, k)] += slack);
        if shifted.cholesky().is_none() {
            let conductance = self.conductance.symmetric_eigenvalues().min();
            Err(ElementError::NegativeConductance { conductance })
        } else if (self.conductance.column_iter()).any(|column| column.sum().abs() > slack) {
            Err(ElementError::FlowAtUniformPressure)
        } else {
            Ok(())
        }
    }

    fn check_resistance(&self) -> Result<(), ElementError> {
        // Squeezing can resist 10⁹ times more than shear, so each is judged on its own scale.
        let scales = (self.resistance.diagonal()).map(|it| it.abs().max(1e-100).sqrt().recip());
        let scaled = self
            .resistance
            .component_mul(&(scales * scales.transpose()));
        if (scaled + TOLERANCE * Matrix3::identity())
            .cholesky()
            .is_some()
        {
            return Ok(());
        }
        // The three numbers are those for the way of sliding that produces most power.
        let modes = scaled.symmetric_eigen();
        let mut sliding = modes
            .eigenvectors
            .column(modes.eigenvalues.imin())
            .component_mul(&scales);
        sliding[0] = 0.0;
        let sliding = sliding.try_normalize(0.0).unwrap_or_else(Vector::y);
        let force = self.resistance * sliding;
        Err(ElementError::NegativeResistance {
            squeeze: self.resistance[(0, 0)],
            shear: sliding.dot(&force),
            cross: force[0],
        })
    }
}

impl TryFrom<DMatrix<f64>> for Onsager {
    type Error = Error;

    /// Splits `E` into its blocks. It fails if the matrix is not square with at least six rows, an
    /// entry is not finite, a diagonal block is not symmetric, or the coupling is not antisymmetric.
    fn try_from(matrix: DMatrix<f64>) -> Result<Self> {
        let (rows, columns) = matrix.shape();
        if rows != columns || rows < 6 {
            let expected = format!("{columns}, as it has columns, and at least 6");
            return Err(Error::invalid("the number of rows", rows as f64, expected));
        }
        let n = rows - 3;
        check_symmetries(matrix.as_view(), n)?;
        let mean = (&matrix + matrix.transpose()) / 2.0;
        Ok(Self {
            conductance: mean.view((0, 0), (n, n)).into_owned(),
            resistance: mean.fixed_view::<3, 3>(n, n).into_owned(),
            coupling: Matrix3xX::from_fn(n, |axis, corner| matrix[(corner, n + axis)]),
        })
    }
}

impl From<Onsager> for DMatrix<f64> {
    fn from(element: Onsager) -> Self {
        element.matrix()
    }
}
