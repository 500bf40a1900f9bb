//! The solid fractions at which the liquid breaks up and the solid spans.

use super::{Axis, Percolation};
use crate::Result;
use crate::error::require;
use crate::mush::Mush;
use crate::view::SampleView;

/// How closely a threshold is located, in solid fraction.
const PRECISION: f64 = 1e-9;

/// The lowest solid fraction at which this share of the open films is
/// [isolated](Percolation::isolated_fraction), as the sample freezes without strain. `None` if
/// that never happens. The paper's share is 0.01.
///
/// The present solid fraction and strain of `mush` play no part.
///
/// ```
/// use mushnet::{analysis::isolation_solid_fraction, prelude::*};
///
/// let mush = Mush::builder(RandomGrains::new(500, 100e-6)).build()?;
/// let threshold = isolation_solid_fraction(&mush, 0.01)?.expect("random grains trap liquid");
/// assert!((0.94..0.98).contains(&threshold));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// The share is not between 0 and 1.
pub fn isolation_solid_fraction(mush: &Mush, share: f64) -> Result<Option<f64>> {
    isolation_threshold(mush, share)
}

pub(crate) fn isolation_threshold(sample: &impl SampleView, share: f64) -> Result<Option<f64>> {
    let expected = "between 0 and 1, such as 0.01 for 1 %";
    require("share", share, share > 0.0 && share < 1.0, expected)?;
    // Isolated films close too, so their share can fall again. But no film reopens, so between two
    // states the share is at most (open films of the early − main network of the late) / open films
    // of the early.
    Ok(first_solid_fraction(sample, |early, late| {
        let main = late.open_films() - late.isolated_films().len();
        let most = early.open_films();
        most.saturating_sub(main) as f64 / most.max(1) as f64 >= share
    }))
}

/// The lowest solid fraction at which the [solid spans](Percolation::solid_spans) the sample
/// along an axis, as it freezes without strain. `None` if the freezing path ends before that.
///
/// The present solid fraction and strain of `mush` play no part.
pub fn spanning_solid_fraction(mush: &Mush, axis: Axis) -> Option<f64> {
    spanning_threshold(mush, axis.index())
}

pub(crate) fn spanning_threshold(sample: &impl SampleView, axis: usize) -> Option<f64> {
    first_solid_fraction(sample, |_, late| late.solid_spans[axis])
}

struct FreezingState {
    time: f64,
    solid_fraction: f64,
    percolation: Percolation,
}

/// Bisects the freezing path for the first state in which something holds. `may_hold` says
/// whether it can anywhere between two states, and is exact if both are the same.
fn first_solid_fraction(
    sample: &impl SampleView,
    may_hold: impl Fn(&Percolation, &Percolation) -> bool,
) -> Option<f64> {
    let (unstrained_at, path) = (sample.unstrained_states(), sample.freezing_path());
    let state = |time| FreezingState {
        time,
        solid_fraction: path.solid_fraction(time),
        percolation: Percolation::of_sample(&unstrained_at(time)),
    };
    let holds = |state: &FreezingState| may_hold(&state.percolation, &state.percolation);

    let (mut early, mut pending) = (state(path.start_time()), vec![state(path.end_time())]);
    while !holds(&early) {
        let late = pending.pop()?;
        let middle = 0.5 * (early.time + late.time);
        let closings = (early.percolation.open_films()).abs_diff(late.percolation.open_films());
        let worth_splitting = late.solid_fraction - early.solid_fraction > PRECISION
            && (early.time < middle && middle < late.time)
            && (holds(&late) || (closings > 1 && may_hold(&early.percolation, &late.percolation)));
        if worth_splitting {
            pending.extend([late, state(middle)]);
        } else {
            early = late;
        }
    }
    Some(early.solid_fraction)
}
