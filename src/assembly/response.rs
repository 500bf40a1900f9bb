//! How a mush answers its conditions: it flows, or it is locked.

use std::fmt;

use crate::space::in_words;
use crate::{Error, GrainId, JunctionId, Result, Vector};

/// Why rigid grains cannot follow the stated motion.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Lock {
    /// One grain or cluster is held at two different velocities.
    #[non_exhaustive]
    Bridged {
        /// A held grain of that cluster.
        grain: GrainId,
    },
    /// A cluster runs round a periodic cell, in a direction that is to be strained.
    #[non_exhaustive]
    Wrapped {
        /// The lattice vector to the image of itself that the cluster is welded to, in m.
        shift: Vector,
        /// Its component along z; `None` in the plane.
        shift_z: Option<f64>,
    },
    /// Sealed liquid would have to change its volume, and no grain can make up for that, or
    /// only under a pressure beyond double precision.
    #[non_exhaustive]
    Sealed {
        /// A junction in that liquid.
        junction: JunctionId,
    },
    /// Grains that meet at their tips would be driven into each other. Only a run finds this.
    #[non_exhaustive]
    Jammed {
        /// The two grains that are pressed hardest.
        grains: [GrainId; 2],
    },
    /// The load is still on, but the strain rate has died away to 1e-12 of its peak, or to
    /// round-off. Only a run finds this. Match it as `Lock::Seized { .. }`.
    #[non_exhaustive]
    Seized,
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bridged { grain } => write!(
                f,
                "the cluster of {grain} joins walls that move differently"
            ),
            Self::Wrapped { shift, shift_z } => {
                let length = shift.norm().hypot(shift_z.unwrap_or(0.0));
                let along = in_words(2, (shift / length, shift_z.map(|z| z / length)));
                write!(f, "a cluster wraps round the cell along {along}")
            }
            Self::Sealed { junction } => write!(
                f,
                "the sealed liquid at {junction} cannot change its volume"
            ),
            Self::Jammed { grains: [a, b] } => write!(f, "{a} and {b} are jammed tip to tip"),
            Self::Seized => f.write_str("the grains have seized, and no longer yield to the load"),
        }
    }
}

/// Gives a dimension its `Response` and the methods that make one, beside its `Assembler` and its
/// `Solution`. The variants of a generic enum could not be imported through an alias.
macro_rules! response_in {
    ($space:ty) => {
        /// The answer of a mush to its conditions. Both cases are results.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "it is made once per solve")]
        pub enum Response {
            /// The grains can follow the conditions.
            Flowing(Solution),
            /// They cannot.
            Locked($crate::assembly::Lock),
        }

        impl Response {
            /// The solution, unless the sample is locked.
            pub fn solution(&self) -> Option<&Solution> {
                match self {
                    Self::Flowing(solution) => Some(solution),
                    Self::Locked(_) => None,
                }
            }

            /// The solution, unless the sample is locked.
            pub fn into_solution(self) -> Option<Solution> {
                match self {
                    Self::Flowing(solution) => Some(solution),
                    Self::Locked(_) => None,
                }
            }

            /// Why the sample is locked, if it is.
            pub fn lock(&self) -> Option<$crate::assembly::Lock> {
                match self {
                    Self::Flowing(_) => None,
                    Self::Locked(lock) => Some(*lock),
                }
            }
        }

        impl Assembler {
            /// Solves the mush under the conditions at time 0. The fronts stand still.
            ///
            /// # Errors
            ///
            /// The conditions conflict, the element breaks a law, the solver misses the balances, or a
            /// plug-in fails. A locked sample is no error.
            pub fn solve(
                &mut self,
                mush: &$crate::mush::MushIn<$space>,
                boundary: &dyn $crate::boundary::BoundaryCondition<$space>,
            ) -> $crate::Result<Response> {
                self.solve_at(mush, boundary, 0.0)
            }

            /// Solves the mush under the conditions at `time`, in s.
            ///
            /// # Errors
            ///
            /// As [`solve`](Self::solve).
            pub fn solve_at(
                &mut self,
                mush: &$crate::mush::MushIn<$space>,
                boundary: &dyn $crate::boundary::BoundaryCondition<$space>,
                time: f64,
            ) -> $crate::Result<Response> {
                match self.respond(mush, boundary, time) {
                    Ok(solution) => Ok(Response::Flowing(solution)),
                    Err(halt) => halt.into_lock().map(Response::Locked),
                }
            }
        }

        impl Default for Assembler {
            fn default() -> Self {
                Self::new()
            }
        }
    };
}

pub(super) use response_in;

/// A solution, or why there is none.
pub(crate) type Attempt<T> = Result<T, Halt>;

/// Why a solve or a step has no solution. A lock is an outcome, and only the last is an error.
#[derive(Debug)]
pub(crate) enum Halt {
    Locked(Lock),
    /// The liquid at this junction lies behind films or pipes of nanometres. Its pressure,
    /// 10¹⁴ μ ε̇ and more, leaves no digits for the differences that drive its flow.
    OutOfDigits(JunctionId),
    Failed(Error),
}

impl Halt {
    pub fn into_lock(self) -> Result<Lock> {
        match self {
            Self::Locked(lock) => Ok(lock),
            Self::OutOfDigits(junction) => Ok(Lock::Sealed { junction }),
            Self::Failed(error) => Err(error),
        }
    }
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

impl From<Lock> for Halt {
    fn from(lock: Lock) -> Self {
        Self::Locked(lock)
    }
}
