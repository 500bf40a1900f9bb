//! Why boundary conditions cannot be met.

use crate::Vector;
use crate::space::in_words;

/// Why boundary conditions cannot be met.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BoundaryError {
    /// Two conditions state different things for the same wall or id.
    #[error("conflicting conditions on {target}: {first} and {second}; remove one of them")]
    #[non_exhaustive]
    Conflict {
        /// The wall, grain or junction.
        target: String,
        /// One statement, in words.
        first: String,
        /// The statement that contradicts it.
        second: String,
    },

    /// An id is out of range.
    #[error(
        "{id} is not in this sample, which has {count}; take ids from the tessellation of the \
         mush that is being solved"
    )]
    #[non_exhaustive]
    UnknownId {
        /// The id, in words.
        id: String,
        /// How many of its kind the sample has.
        count: usize,
    },

    /// A region or a platen holds nothing.
    #[error("{what} selects nothing; regions are in metres, in the sample's starting position")]
    #[non_exhaustive]
    EmptySelection {
        /// The selection, in words.
        what: String,
    },

    /// A wall was named in a periodic sample.
    #[error("a periodic sample has no walls; state a mean strain rate or a mean pressure gradient")]
    NoWalls,

    /// The strain along z was asked of a sample in the plane.
    #[error("a sample in the plane has no strain along z; choose another gauge, or grains in 3D")]
    NoDepth,

    /// A mean rate or gradient was stated for a sample between walls.
    #[error("{what} needs a periodic sample; between walls, state velocities and pressures")]
    #[non_exhaustive]
    NotPeriodic {
        /// The statement, in words.
        what: &'static str,
    },

    /// Nothing holds the sample against a net force.
    #[error(
        "the loads add up to {force:e} {} along {}, and no condition holds that direction; state \
         a velocity along it, or balance the loads",
        if direction_z.is_some() { "N" } else { "N/m" },
        in_words(3, (*direction, *direction_z))
    )]
    #[non_exhaustive]
    UnbalancedLoad {
        /// The free direction, a unit vector.
        direction: Vector,
        /// Its component along z; `None` in the plane.
        direction_z: Option<f64>,
        /// The net force along it, in N; in the plane, in N/m.
        force: f64,
    },

    /// A flux was stated into liquid that is sealed between rigid walls.
    #[error(
        "a net flux of {flux:e} {unit} enters the liquid at {junction}, which has no way out and \
         no wall that can yield; state a pressure somewhere on it, or balance the fluxes"
    )]
    #[non_exhaustive]
    TrappedFlux {
        /// A junction of the sealed network.
        junction: crate::JunctionId,
        /// The net inflow.
        flux: f64,
        /// The unit of `flux`: m²/s in the plane, and m³/s in 3D.
        unit: &'static str,
    },
}
