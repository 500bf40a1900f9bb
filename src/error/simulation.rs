//! Why a state or a run cannot be computed.

use crate::ChannelId;

/// Why a state or a run cannot be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// Nothing says when the run ends.
    #[error("the run has no end; set `until_strain`, `duration` or `cooling`")]
    NoEnd,

    /// A sample between walls was to be homogenised.
    #[error(
        "homogenisation needs a periodic sample, and this one has walls; make the grains periodic"
    )]
    NeedsPeriodic,

    /// The run is to end at a strain that it does not approach.
    #[error(
        "the strain does not grow at {time:e} s, so the run would never reach {target}; load the \
         sample along its gauge, or also set `duration`"
    )]
    #[non_exhaustive]
    StrainNotGrowing {
        /// The time, in s.
        time: f64,
        /// The strain asked for.
        target: f64,
    },

    /// A displacement would push the two faces of a bearing film through each other.
    #[error(
        "the displacement crosses the film of {channel} (width {width:e} m); move the grains less"
    )]
    #[non_exhaustive]
    FilmCrossed {
        /// The film.
        channel: ChannelId,
        /// Its width 2h after the move, in m.
        width: f64,
    },

    /// A list does not have one entry per cluster.
    #[error("{given} displacements were given for {expected} clusters; give one for each")]
    #[non_exhaustive]
    WrongLength {
        /// The length of the list.
        given: usize,
        /// The number of clusters.
        expected: usize,
    },

    /// The solver's answer misses the balances, and refinement did not mend it.
    #[error(
        "the solution misses the balances (mass {mass:e}, force {force:e}, allowed \
         {tolerance:e}); check that the solver factors the matrix that it is given, and that \
         every loaded grain is held by a film"
    )]
    #[non_exhaustive]
    Unbalanced {
        /// The relative mass residual.
        mass: f64,
        /// The relative force residual.
        force: f64,
        /// The largest residual that a solution may have.
        tolerance: f64,
    },

    /// A creep law gave a rate that is negative or no number.
    #[error(
        "the creep law gives the rate {rate:?} /s at {stress:e} Pa and {temperature:.1} K; it must \
         give 0 or more at every stress"
    )]
    #[non_exhaustive]
    CreepLaw {
        /// The stress that the law was given, in Pa.
        stress: f64,
        /// The temperature that it was given, in K.
        temperature: f64,
        /// The strain rate that it returned, in 1/s.
        rate: f64,
    },

    /// The stresses in creeping grains were not found.
    #[error(
        "the creep of the grains did not converge at {time:e} s; check that the rate of the law \
         rises smoothly with the stress"
    )]
    #[non_exhaustive]
    CreepNotConverged {
        /// The time, in s.
        time: f64,
    },

    /// Two settings of a run do not go together.
    #[error("{conflict}; {fix}")]
    #[non_exhaustive]
    Incompatible {
        /// What does not go together, in words.
        conflict: &'static str,
        /// What to change.
        fix: &'static str,
    },

    /// No step, however short, could be taken.
    #[error(
        "no step could be taken at {time:e} s, down to {step:e} s; look for a condition that \
         jumps with the state, or try the explicit stepper"
    )]
    #[non_exhaustive]
    Stalled {
        /// The time, in s.
        time: f64,
        /// The last step tried, in s.
        step: f64,
    },
}
