//! The range and the ticks of one axis.

use crate::plot::number::Decimal;
use crate::plot::text::{self, SIZE};

/// Values that differ by less than this share are one constant.
const RESOLUTION: f64 = 1e-12;
/// Values that are all smaller than this have too few digits for ticks, and count as zero.
const SMALLEST: f64 = 1e-315;

/// What the caller asks of an axis.
#[derive(Clone, Debug, Default)]
pub(super) struct AxisOptions {
    pub label: String,
    pub log: bool,
    pub range: Option<[f64; 2]>,
}

impl AxisOptions {
    pub fn can_show(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !self.log)
    }
}

pub(super) struct Axis {
    log: bool,
    range: [f64; 2],
    /// Values with their labels. A minor tick has an empty one.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis for these values, in about so many intervals.
    pub fn new(options: &AxisOptions, values: impl Iterator<Item = f64>, intervals: usize) -> Self {
        let values = values.filter(|&value| options.can_show(value));
        let data = values
            .map(|v| [v, v])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let fixed = options.range.filter(|range| options.can_show(range[0]));
        let empty = if options.log { [1.0, 10.0] } else { [0.0, 1.0] };
        let range = widened(fixed.or(data).unwrap_or(empty), options.log);
        let mut axis = Self {
            log: options.log,
            range,
            ticks: Vec::new(),
        };
        if axis.log && range[1] / range[0] > 4.0 {
            axis.mark_decades(intervals, fixed.is_none());
        } else {
            axis.mark_evenly(intervals, fixed.is_none());
        }
        let [low, high] = axis.range;
        axis.ticks.retain(|tick| (low..=high).contains(&tick.0));
        axis
    }

    /// The same with as many intervals as leave room for labels side by side.
    pub fn fitted(
        options: &AxisOptions,
        values: impl Iterator<Item = f64> + Clone,
        length: f64,
    ) -> Self {
        let mut intervals = 8;
        loop {
            let axis = Self::new(options, values.clone(), intervals);
            let labels = axis.ticks.iter().filter(|tick| !tick.1.is_empty()).count();
            if intervals == 2 || (axis.widest_label() + SIZE) * (labels as f64 - 1.0) <= length {
                return axis;
            }
            intervals -= 2;
        }
    }

    pub fn widest_label(&self) -> f64 {
        self.ticks
            .iter()
            .map(|tick| text::width(&tick.1, SIZE))
            .fold(0.0, f64::max)
    }

    /// Where a value lies, from 0 at the low end to 1 at the high one.
    pub fn share(&self, value: f64) -> f64 {
        // The values are halved, so that the difference between ±1e308 does not overflow.
        let stretch = |v: f64| if self.log { v.log10() } else { 0.5 * v };
        let [low, high] = self.range.map(stretch);
        ((stretch(value) - low) / (high - low)).clamp(-1e3, 1e3)
    }

    /// Moves the ends out to round numbers, where the axis can show those.
    fn extend(&mut self, ends: [Decimal; 2]) {
        for (end, round) in self.range.iter_mut().zip(ends.map(Decimal::value)) {
            if round.is_finite() && (round > 0.0 || !self.log) {
                *end = round;
            }
        }
    }

    fn mark_evenly(&mut self, intervals: usize, extend: bool) {
        let [low, high] = self.range;
        let step = Decimal::above((high / intervals as f64 - low / intervals as f64).min(1e308));
        // The tolerance keeps the tick at an end that is a round number up to round-off.
        let first = (low / step.value() + 1e-6).floor() as i64;
        let last = (high / step.value() - 1e-6).ceil() as i64;
        let ends = [step.times(first), step.times(last)];
        if extend {
            self.extend(ends);
        }
        let moderate = ends[usize::from(last.abs() > first.abs())].is_moderate();
        let label = |tick: Decimal| {
            if moderate {
                tick.fixed(0)
            } else {
                tick.scientific()
            }
        };
        let ticks = (first..=last).map(|k| step.times(k));
        self.ticks = ticks.map(|tick| (tick.value(), label(tick))).collect();
    }

    fn mark_decades(&mut self, intervals: usize, extend: bool) {
        let ends = [Decimal::below(self.range[0]), Decimal::above(self.range[1])];
        if extend {
            self.extend(ends);
        }
        let [first, last] = ends.map(Decimal::magnitude);
        let decades = self.range[1].log10() - self.range[0].log10();
        let stride = Decimal::above((decades / (intervals + 2) as f64).max(1.0)).value() as i32;
        // Over many decades, powers are easier to tell apart than rows of zeros.
        let moderate = ends.iter().all(|end| end.is_moderate()) && (last < 4 || decades <= 2.1);
        let finest = if decades <= 8.0 { 9 } else { 1 };
        for exponent in (first..=last).filter(|exponent| stride <= 5 || exponent % stride == 0) {
            for digits in 1..=finest {
                let tick = Decimal { digits, exponent };
                let named = match digits {
                    1 => exponent % stride == 0,
                    2 | 5 => decades <= 2.1,
                    _ => false,
                };
                let label = match (named, moderate) {
                    (false, _) => String::new(),
                    (true, true) => tick.fixed(0),
                    (true, false) => tick.scientific(),
                };
                self.ticks.push((tick.value(), label));
            }
        }
    }
}

/// Widens a range whose two ends are equal.
fn widened([low, high]: [f64; 2], log: bool) -> [f64; 2] {
    let size = low.abs().max(high.abs());
    if size < SMALLEST {
        if log {
            [low, 100.0 * SMALLEST]
        } else {
            [-1.0, 1.0]
        }
    } else if high - low <= (RESOLUTION * size).max(0.01 * SMALLEST) {
        [
            (low - 0.1 * size).max(f64::MIN),
            (high + 0.1 * size).min(f64::MAX),
        ]
    } else {
        [low, high]
    }
}
