//! How far a sample strained before it locked or opened a pore.

use std::fmt;

use super::{Ensemble, Observation};
use crate::simulation::{Simulation, Stop, three_d};
use crate::view::RunView;

/// The first thing that went wrong in a run, with the size of the strain then. In a biaxial test
/// that is the largest of the driven strains. Where pores [grow](crate::solid::Pores::Grow), the
/// first of them does not count, since the sample may bear on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// The sample locked at this strain, with no pore. It is 0 if it was locked from the start.
    Locked(f64),
    /// The first pore opened at this strain.
    Pore(f64),
    /// The sample [gave way](Simulation::fracture_strain) at this strain.
    Torn(f64),
    /// None of these happened up to this strain, where the run ended.
    Survived(f64),
}

impl Outcome {
    /// The outcome of a run so far.
    pub fn of(simulation: &Simulation) -> Self {
        Self::of_run(simulation)
    }

    /// As [`of`](Self::of), for a run [in three dimensions](crate::three_d).
    pub fn of_3d(simulation: &three_d::Simulation) -> Self {
        Self::of_run(simulation)
    }

    pub(crate) fn of_run(run: &dyn RunView) -> Self {
        let size = |strain: f64, across: [Option<f64>; 2]| {
            (across.into_iter().flatten()).fold(strain.abs(), |most, it| most.max(it.abs()))
        };
        let last = run.history().last();
        let last = last.map_or(0.0, |row| size(row.strain, [row.strain_y, row.strain_z]));
        let slack = run
            .fracture_strain()
            .map_or(0.0, |at| (run.strain() - at).abs());
        match (run.first_pore().filter(|_| !run.pores_grow()), run.stop()) {
            (Some(pore), _) => Self::Pore(size(pore.strain, [pore.strain_y, pore.strain_z])),
            (None, Some(Stop::Locked(_))) => Self::Locked(last),
            (None, Some(Stop::Torn)) => Self::Torn(last - slack),
            (None, _) => Self::Survived(last),
        }
    }

    /// The strain to locking, the first pore or tearing. A sample that survived gives a lower
    /// bound.
    pub fn ductility(&self) -> Observation {
        match *self {
            Self::Locked(strain) | Self::Pore(strain) | Self::Torn(strain) => {
                Observation::Value(strain)
            }
            Self::Survived(strain) => Observation::AtLeast(strain),
        }
    }
}

/// How many runs had each [`Outcome`]. Every run is in exactly one count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Locked before any pore.
    pub locked: usize,
    /// Opened a pore.
    pub pore: usize,
    /// Came apart: before any pore, or by pores that grow.
    pub torn: usize,
    /// Ended with none of these.
    pub survived: usize,
    /// Ended with an error.
    pub failed: usize,
}

impl Ensemble<Outcome> {
    /// Counts the runs by their outcome.
    pub fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        for (_, result) in self.runs() {
            *match result {
                Ok(Outcome::Locked(_)) => &mut tally.locked,
                Ok(Outcome::Pore(_)) => &mut tally.pore,
                Ok(Outcome::Torn(_)) => &mut tally.torn,
                Ok(Outcome::Survived(_)) => &mut tally.survived,
                Err(_) => &mut tally.failed,
            } += 1;
        }
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} locked, {} with a pore, ", self.locked, self.pore)?;
        if self.torn > 0 {
            write!(f, "{} torn, ", self.torn)?;
        }
        write!(f, "{} survived, {} failed", self.survived, self.failed)
    }
}
