//! Makes a measured series monotone: a cooling log, or solid fraction against temperature.

use std::ops::Range;

use super::CoolingHistory;
use crate::error::{Error, SolidificationError, require};

/// The bounds on a rise of temperature that is levelled, in K. The lower allows for the noise of a
/// thermocouple, or a CALPHAD program's search for a new phase. The upper allows for recalescence.
const REHEATING_LIMITS: [f64; 2] = [2.0, 30.0];
/// A log counts as noisy or rounded if it has this many holds, and their median size is at most
/// [`MAX_NOISE`].
const MIN_NOISY_HOLDS: usize = 8;
/// In K.
const MAX_NOISE: f64 = 5.0;
/// A noisy log is averaged over bands of temperature this many times as wide as its noise.
const BAND_OVER_NOISE: f64 = 8.0;

/// Where a series was held level.
#[derive(Debug, Default)]
pub(crate) struct Holds {
    /// The indices of each hold: the value that is held, and the following ones that did not pass
    /// it.
    spans: Vec<Range<usize>>,
    /// The items that were changed.
    pub changed: Vec<usize>,
    /// The size of the largest change.
    pub largest_change: f64,
}

/// Makes `values` monotone, rising if `sign` is 1 and falling if it is −1. A value that turns back
/// is replaced by the furthest one so far. If it turns back by more than `limit`, `Err` gives the
/// indices of that furthest value and of the offending one.
pub(crate) fn hold_reversals<'a>(
    values: impl Iterator<Item = &'a mut f64>,
    sign: f64,
    limit: f64,
) -> Result<Holds, [usize; 2]> {
    let (mut holds, mut start, mut held) = (Holds::default(), 0, -sign * f64::INFINITY);
    for (index, value) in values.enumerate() {
        let setback = sign * (held - *value);
        if setback < 0.0 {
            (start, held) = (index, *value);
            continue;
        } else if setback > limit {
            return Err([start, index]);
        } else if setback > 0.0 {
            (*value, holds.largest_change) = (held, holds.largest_change.max(setback));
            holds.changed.push(index);
        }
        match holds.spans.last_mut() {
            Some(span) if span.start == start => span.end = index + 1,
            _ => holds.spans.push(start..index + 1),
        }
    }
    Ok(holds)
}

/// The largest rise that is levelled in a series whose temperature drops by `fall` overall, both in
/// K. It shrinks with `fall`, so that a series which runs the wrong way fails even if its range is
/// narrow.
pub(crate) fn allowed_reheating(fall: f64) -> f64 {
    (0.5 * fall).clamp(REHEATING_LIMITS[0], REHEATING_LIMITS[1])
}

/// A cooling history made from readings, and what was done to them.
pub(crate) struct Measured {
    pub history: CoolingHistory,
    /// The number of readings left out at the start, while the probe warms up.
    pub warming: usize,
    /// Counted from the first reading that is kept.
    pub holds: Holds,
    /// The width of the bands over which the readings are averaged, in K.
    pub band: Option<f64>,
}

/// A time in s and a temperature in K.
type Reading = (f64, f64);

fn temperatures(readings: &mut [Reading]) -> impl Iterator<Item = &mut f64> {
    readings.iter_mut().map(|reading| &mut reading.1)
}

impl Measured {
    /// `all` must not be empty. `Err` gives the index of the reading at fault, and the reason.
    pub fn new(all: &[Reading]) -> Result<Self, (usize, Error)> {
        for (row, pair) in (1..).zip(all.windows(2)) {
            let (name, expected) = ("a time of the history", "later than the one before");
            require(name, pair[1].0, pair[1].0 >= pair[0].0, expected).map_err(|it| (row, it))?;
        }
        let rise = |from: usize, to: usize| {
            let (from, (time, hot)) = (all[from].1, all[to]);
            (
                to,
                SolidificationError::Reheating {
                    time,
                    from,
                    to: hot,
                }
                .into(),
            )
        };
        // Of equal maxima the last wins.
        let peak = (0..all.len())
            .rev()
            .max_by(|&a, &b| all[a].1.total_cmp(&all[b].1));
        let peak = peak.unwrap_or_default();
        let limit = allowed_reheating(all[peak].1 - all[all.len() - 1].1);
        let warms = all[..peak]
            .iter()
            .any(|it| it.1 < all[peak].1 - REHEATING_LIMITS[0]);
        let warming = if warms && peak + 1 < all.len() {
            peak
        } else {
            0
        };

        let (given, mut levelled) = (&all[warming..], all.to_vec());
        let (heating, levelled) = levelled.split_at_mut(warming);
        hold_reversals(temperatures(heating), 1.0, limit).map_err(|[_, cold]| rise(cold, peak))?;
        let holds = hold_reversals(temperatures(levelled), -1.0, limit);
        let holds = holds.map_err(|[from, to]| rise(warming + from, warming + to))?;

        // Levelling turns noise into steps, whose cooling rate alternates between zero and too high
        // a value. Averaging smooths them.
        let band = noise(given, &holds).map(|noise| BAND_OVER_NOISE * noise);
        let readings = if band.is_some() { given } else { &*levelled };
        let mut points = averaged(readings, levelled, band.unwrap_or_default());
        hold_reversals(temperatures(&mut points), -1.0, f64::INFINITY).unwrap_or_default();
        Ok(Self {
            history: CoolingHistory::from_points(points).map_err(|cause| (warming, cause))?,
            warming,
            holds,
            band,
        })
    }
}

/// The median fall from the top of a hold to the reading after it, if that is noise or rounding.
fn noise(given: &[Reading], holds: &Holds) -> Option<f64> {
    let fall = |span: &Range<usize>| {
        let top = given[span.clone()].iter().map(|it| it.1).reduce(f64::max);
        Some(top? - given.get(span.end)?.1)
    };
    let mut falls: Vec<f64> = holds.spans.iter().filter_map(fall).collect();
    falls.sort_unstable_by(f64::total_cmp);
    let median = *falls.get(falls.len() / 2)?;
    (falls.len() >= MIN_NOISY_HOLDS && median <= MAX_NOISE).then_some(median)
}

/// The mean of the readings in each band of their levelled temperature, and of those at one time.
/// The first time and the last stay by themselves, so that the history keeps its span.
fn averaged(readings: &[Reading], levelled: &[Reading], band: f64) -> Vec<Reading> {
    let (mut means, mut start) = (Vec::new(), 0);
    for end in 1..=readings.len() {
        let goes_on = levelled.get(end).is_some_and(|&(time, temperature)| {
            let is_inner = start > 0 && time < readings[readings.len() - 1].0;
            time == readings[end - 1].0 || (is_inner && levelled[start].1 - temperature < band)
        });
        if !goes_on {
            let (first, group) = (readings[start], &readings[start..end]);
            let mean = |of: fn(&Reading) -> f64| {
                let sum: f64 = group.iter().map(|it| of(it) - of(&first)).sum();
                of(&first) + sum / group.len() as f64
            };
            means.push((mean(|it| it.0), mean(|it| it.1)));
            start = end;
        }
    }
    means
}
