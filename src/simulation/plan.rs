//! When a run ends, and the grid on which its rows land.

use super::Stop;
use super::state::State;
use crate::Result;
use crate::dimension::Space;
use crate::error::SimulationError;
use crate::mush::MushIn;

/// An end is reached when this share of the way is left.
pub(super) const ARRIVED: f64 = 1e-9;

/// Within this strain a sample can go from free flow to a lock, so it sets a time scale.
const DECISIVE_STRAIN: f64 = 0.01;

/// One step freezes at most this share of the liquid, or of `LAST_LIQUID` if that is more.
const FREEZING: f64 = 0.1;
const LAST_LIQUID: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The size of the last strain.
    pub strain: Option<f64>,
    /// The last time, s, and the reason to stop then.
    pub time: Option<(f64, Stop)>,
    pub steps: usize,
    pub max_steps: usize,
    pub stop_at_pore: bool,
}

/// How far the next step may go.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepBounds {
    /// The time between two rows of the grid, or less while the sample changes much faster, s.
    pub interval: f64,
    /// The time to the next row or end, at the present strain rate, s.
    pub remaining: f64,
    /// The time to the next limit that is a time, s.
    pub ceiling: f64,
    pub mark: Option<StrainMark>,
}

/// A size of strain that the step must not pass.
#[derive(Clone, Copy, Debug)]
pub(super) struct StrainMark {
    pub strain: f64,
    pub tolerance: f64,
}

impl Plan {
    pub fn reached(&self, state: &State<impl Space>) -> Option<Stop> {
        let strained = self
            .strain
            .filter(|strain| state.strain.abs() >= strain * (1.0 - ARRIVED));
        let timed = self.time.filter(|&(time, stop)| {
            // A quick eutectic can lie wholly within the last share of the way.
            let is_early = stop == Stop::Frozen && state.mush.solid_fraction() < 1.0 - 1e-6;
            state.time >= time * if is_early { 1.0 } else { 1.0 - ARRIVED }
        });
        strained
            .map(|_| Stop::Completed)
            .or(timed.map(|(_, stop)| stop))
    }

    /// The rows follow whichever end would come first.
    pub fn bounds(&self, state: &State<impl Space>) -> Result<StepBounds> {
        let (steps, size) = (self.steps as f64, state.strain.abs());
        let rate = state.solution.strain_rate();
        let growth = if size == 0.0 {
            rate.abs()
        } else {
            rate * state.strain.signum()
        };
        let next = |at: f64, total: f64, slack: f64| {
            (((at / total * steps + slack).floor() + 1.0) / steps).min(1.0) * total
        };

        let by_strain = self
            .strain
            .map(|total| total / growth)
            .filter(|time| *time > 0.0 && time.is_finite());
        let by_time = self.time.map(|(total, _)| total);
        let total = by_strain
            .into_iter()
            .chain(by_time)
            .reduce(f64::min)
            .ok_or(SimulationError::StrainNotGrowing {
                time: state.time,
                target: self.strain.unwrap_or(0.0),
            })?;
        let on_strain = by_strain == Some(total);
        let ceiling = match by_time {
            None => f64::INFINITY,
            Some(last) if on_strain => last - state.time,
            Some(last) => next(state.time, last, 1e-6) - state.time,
        };
        let mark = self.strain.map(|last| {
            // Where the rate changes within a step, only the last row is worth a second try.
            let strain = if on_strain {
                next(size, last, 0.1)
            } else {
                last
            };
            StrainMark {
                strain,
                tolerance: if strain == last {
                    ARRIVED * last
                } else {
                    0.05 * last / steps
                },
            }
        });
        let to_mark = mark
            .filter(|_| by_strain.is_some())
            .map_or(f64::INFINITY, |mark| (mark.strain - size) / growth);
        Ok(StepBounds {
            interval: (total / steps).min(state.time.max(DECISIVE_STRAIN / rate.abs())),
            remaining: ceiling.min(to_mark),
            ceiling,
            mark,
        })
    }

    /// Takes the round-off out of a strain that lies on the grid.
    pub fn round_to_grid(&self, strain: f64) -> f64 {
        let steps = self.steps as f64;
        let nearest = self
            .strain
            .map(|total| (strain / total * steps).round() / steps * total);
        nearest
            .filter(|nearest| (nearest - strain).abs() <= 1e-12 * strain.abs())
            .unwrap_or(strain)
    }
}

/// The longest step that freezes little of what is left, s.
pub(super) fn freezing_limit(mush: &MushIn<impl Space>) -> f64 {
    let solid = mush.solid_fraction();
    let later = mush
        .freezing_path()
        .time_at(solid + FREEZING * (1.0 - solid).max(LAST_LIQUID));
    let limit = later.map_or(f64::INFINITY, |time| time - mush.freezing_time());
    if limit > 0.0 { limit } else { f64::INFINITY }
}

/// The step to the last jump in the rate of freezing within `step`, unless that is much shorter.
pub(super) fn to_breakpoint(mush: &MushIn<impl Space>, step: f64) -> Option<f64> {
    let (path, now) = (mush.freezing_path(), mush.freezing_time());
    let jumps = path.breakpoints().iter().copied().chain([path.end_time()]);
    (jumps.map(|time| time - now))
        .rfind(|wait| (0.1 * step..=step * (1.0 + ARRIVED)).contains(wait))
}
