//! The laws that every element obeys. Numbers are in SI units, and in the plane per metre of depth.

/// The law that an element's matrix breaks.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ElementError {
    /// An entry is NaN or infinite.
    #[error(
        "the matrix must be finite, but holds NaN or infinity; look for a division by the \
         half-width or the area, which can be 0 where the geometry's `is_bearing` is false"
    )]
    NotFinite,

    /// The pressure block or the velocity block is not symmetric.
    #[error(
        "Onsager symmetry: entry ({row}, {column}) must equal entry ({column}, {row}); make the \
         pressure block and the velocity block symmetric"
    )]
    #[non_exhaustive]
    NotSymmetric {
        /// The row, from 0.
        row: usize,
        /// The column, from 0.
        column: usize,
    },

    /// The coupling of pressures and velocities is not antisymmetric.
    #[error(
        "Onsager antisymmetry: coupling entry ({row}, {column}) must be minus entry \
         ({column}, {row}); check the sign of the coupling"
    )]
    #[non_exhaustive]
    NotAntisymmetric {
        /// The row, from 0.
        row: usize,
        /// The column, from 0.
        column: usize,
    },

    /// Liquid would flow toward the higher pressure.
    #[error(
        "dissipation is never negative, but the conductance is {conductance:e}; make it zero or more"
    )]
    #[non_exhaustive]
    NegativeConductance {
        /// C1, in m²/(Pa s). In 3D it is the least eigenvalue, in m³/(Pa s).
        conductance: f64,
    },

    /// Some relative motion of the grains would produce power.
    #[error(
        "dissipation is never negative, but the resistances (squeeze {squeeze:e}, shear \
         {shear:e}, cross {cross:e}) allow it; keep squeeze ≥ 0, shear ≥ 0 and \
         cross² ≤ squeeze × shear"
    )]
    #[non_exhaustive]
    NegativeResistance {
        /// C2, in Pa s. In 3D all three are in N s/m.
        squeeze: f64,
        /// C3, in Pa s.
        shear: f64,
        /// The normal force per sliding speed, in Pa s.
        cross: f64,
    },

    /// Equal pressures at all corners drive a flow.
    #[error(
        "uniform pressure drives no flow, but here it does; make each row of the pressure block \
         sum to zero"
    )]
    FlowAtUniformPressure,

    /// Moving both grains together takes a force.
    #[error(
        "a rigid translation costs nothing, but the element resists one; let its forces depend \
         on Vb − Va alone"
    )]
    ResistsTranslation,

    /// The fluxes do not add up to what the faces sweep.
    #[error(
        "mass is conserved, but the element leaks: column {column} of the coupling sums to \
         {found:e} where the faces sweep {expected:e}; check the coupling's signs and \
         sizes against the geometry's `coupling`"
    )]
    #[non_exhaustive]
    LeaksMass {
        /// The column of the whole matrix, from 0.
        column: usize,
        /// The sum of the fluxes per unit speed, in m; in 3D, in m².
        found: f64,
        /// What conservation asks for.
        expected: f64,
    },

    /// The liquid does not move along when both grains do.
    #[error(
        "mass is conserved in every frame, but a rigid translation pumps liquid along the \
         channel; check the coupling's signs against `ChannelGeometry::coupling`"
    )]
    PumpsUnderTranslation,

    /// The matrix of a film in space does not have one pressure per corner.
    #[error(
        "each corner has one pressure, but the matrix has {found} for {expected} corners; size it \
         by `FilmGeometry::corner_count`"
    )]
    #[non_exhaustive]
    WrongCorners {
        /// The pressures of the matrix.
        found: usize,
        /// The corners of the film.
        expected: usize,
    },
}
