//! The range in which the model holds, and warnings for a run that leaves it.

use std::fmt;

use super::Record;
use super::state::State;
use crate::mush::ChannelState;

/// The assumption that a run has broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assumption {
    /// The Reynolds number of every film is below 0.1.
    NoInertia,
    /// `(2h / Lc)²` is below 0.1.
    ThinFilms,
    /// No film is wider than half a grain.
    NoOpenCrack,
    /// The stress is below 1 MPa, about where hot solid starts to creep.
    RigidGrains,
    /// No pore has opened before this row. Pores do not relieve the pressure.
    NoPores,
}

/// Says where a run first left the range in which the model holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// What no longer holds.
    pub assumption: Assumption,
    /// The Reynolds number, `2h / Lc`, the width in grain sizes, the stress in Pa or the number of pores.
    pub value: f64,
    /// When, in s.
    pub time: f64,
    /// The strain then.
    pub strain: f64,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.value;
        write!(
            f,
            "from a strain of {:.3} % ({:.4} s), ",
            100.0 * self.strain,
            self.time
        )?;
        match self.assumption {
            Assumption::NoInertia => write!(
                f,
                "the Reynolds number is {value:.2}, but the model has no inertia"
            ),
            Assumption::ThinFilms => write!(
                f,
                "2h/Lc is {value:.2}, but the model takes the films to be thin"
            ),
            Assumption::NoOpenCrack => write!(
                f,
                "a film is {value:.2} grain sizes wide, which is a crack and no thin film"
            ),
            Assumption::RigidGrains => write!(
                f,
                "the stress is {value:.1e} Pa, under which real grains would not stay rigid"
            ),
            Assumption::NoPores => write!(
                f,
                "the run goes on past a pore, which would relieve the suction but here does not"
            ),
        }
    }
}

/// The largest Reynolds number, and the aspect ratio.
pub(super) fn numbers(state: &State) -> (f64, f64) {
    let (viscosity, density) = (state.mush.alloy().viscosity(), state.mush.alloy().density());
    let (mut largest, mut widths, mut overlaps) = (0.0, 0.0, f64::MIN_POSITIVE);
    for (film, flow) in state
        .channels()
        .filter(|(film, _)| film.state == ChannelState::Bearing)
    {
        let (h, slope) = (film.half_width, film.half_width / film.overlap);
        // h²V/Lc, where V sums the mean speeds of the flow by pressure, sliding and squeezing.
        let driven =
            slope * h * flow.pressure_drop().abs() / (3.0 * viscosity) + flow.sliding_speed().abs();
        largest = f64::max(
            largest,
            h * (slope * driven + 0.25 * flow.opening_speed().abs()),
        );
        (widths, overlaps) = (widths + film.width(), overlaps + film.overlap);
    }
    (4.0 * density * largest / viscosity, widths / overlaps)
}

/// Adds a warning for each assumption that the last row is the first to break.
pub(super) fn review(history: &[Record], grain_size: f64, warnings: &mut Vec<Warning>) {
    let [earlier @ .., row] = history else {
        return;
    };
    let checks = [
        (Assumption::NoInertia, row.reynolds, 0.1),
        (Assumption::ThinFilms, row.film_aspect_ratio, 0.1_f64.sqrt()),
        (
            Assumption::NoOpenCrack,
            2.0 * row.widest_half_width / grain_size,
            0.5,
        ),
        (Assumption::RigidGrains, row.stress.abs(), 1e6),
        (
            Assumption::NoPores,
            earlier.last().map_or(0.0, |last| last.pores as f64),
            0.0,
        ),
    ];
    for (assumption, value, limit) in checks {
        if value > limit
            && warnings
                .iter()
                .all(|warning| warning.assumption != assumption)
        {
            warnings.push(Warning {
                assumption,
                value,
                time: row.time,
                strain: row.strain,
            });
        }
    }
}
