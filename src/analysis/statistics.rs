//! Means, medians and confidence intervals, of values that may be known only in part.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal, StudentsT};

use crate::Result;
use crate::error::require;

/// What one run says about a quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Observation {
    /// The run gave this value.
    Value(f64),
    /// The run only shows that the value is at least this: it ended before the event. Infinity
    /// stands for a value above all others, such as the viscosity of a locked cell.
    AtLeast(f64),
    /// The run failed, so the value could be anything.
    Unknown,
}

impl From<f64> for Observation {
    fn from(value: f64) -> Self {
        Self::Value(value)
    }
}

/// A range of values. An end that the data do not bound is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    /// Whether a value lies in the range, ends included.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// The statistics of one quantity over independent runs, in the unit of that quantity.
///
/// Every run counts, also one that gave only a bound or nothing. A figure is given if it is the
/// same whatever those runs would have shown, and is `None` otherwise. No result depends on the
/// order of the runs.
///
/// ```
/// use mushnet::analysis::Observation::{AtLeast, Value};
/// use mushnet::analysis::Statistics;
///
/// assert_eq!(Statistics::of([1.0, 2.0, 6.0]).mean(), Some(3.0));
///
/// // One run of three reached 4 % strain with no pore.
/// let strains = Statistics::of([Value(0.01), Value(0.03), AtLeast(0.04)]);
/// assert_eq!((strains.median(), strains.mean()), (Some(0.03), None));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Statistics {
    /// The values, and the least that each other run can be. Both lists are sorted.
    lows: Vec<f64>,
    /// The values alone. Every other run may lie above them all.
    values: Vec<f64>,
    unknown: usize,
    confidence: f64,
}

impl Statistics {
    /// The statistics of numbers or [`Observation`]s, with intervals at 95 % confidence. NaN and
    /// −∞ count as unknown, and +∞ as censored.
    pub fn of(observations: impl IntoIterator<Item = impl Into<Observation>>) -> Self {
        let (mut lows, mut values) = (Vec::new(), Vec::new());
        for observation in observations {
            lows.push(match observation.into() {
                Observation::Value(value) if value.is_finite() => {
                    values.push(value);
                    value
                }
                Observation::Value(low) | Observation::AtLeast(low) if !low.is_nan() => low,
                _ => f64::NEG_INFINITY,
            });
        }
        lows.sort_by(f64::total_cmp);
        values.sort_by(f64::total_cmp);
        Self {
            unknown: lows.partition_point(|&low| low == f64::NEG_INFINITY),
            lows,
            values,
            confidence: 0.95,
        }
    }

    /// Sets the confidence of the intervals.
    ///
    /// # Errors
    ///
    /// It is not between 0 and 1.
    pub fn with_confidence(mut self, confidence: f64) -> Result<Self> {
        let holds = confidence > 0.0 && confidence < 1.0;
        let expected = "between 0 and 1, such as 0.95";
        self.confidence = require("confidence", confidence, holds, expected)?;
        Ok(self)
    }

    /// The confidence of the intervals.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// The number of runs, of every kind.
    pub fn count(&self) -> usize {
        self.lows.len()
    }

    /// The number of runs that gave only a lower bound.
    pub fn censored(&self) -> usize {
        self.count() - self.values.len() - self.unknown
    }

    /// The number of runs that gave nothing.
    pub fn unknown(&self) -> usize {
        self.unknown
    }

    /// The values that runs gave, in rising order. Statistics of these alone describe the runs
    /// that gave a value, and not the whole ensemble.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The mean; `None` unless there are runs and each gave a value.
    pub fn mean(&self) -> Option<f64> {
        // Counting from the middle value keeps the mean of equal values exact.
        let (middle, count) = (self.values.get(self.count() / 2)?, self.count() as f64);
        let offsets = self
            .values
            .iter()
            .map(|value| value / count - middle / count);
        (self.values.len() == self.count()).then(|| middle + offsets.sum::<f64>())
    }

    /// The sample standard deviation; `None` unless there are two runs or more and a mean.
    pub fn standard_deviation(&self) -> Option<f64> {
        let mean = self.mean().filter(|_| self.count() > 1)?;
        let deviations = self.values.iter().map(|value| value - mean);
        Some(deviations.fold(0.0, f64::hypot) / (self.count() as f64 - 1.0).sqrt())
    }

    /// The confidence interval of the mean, from Student's t; `None` without a standard
    /// deviation. It assumes a mean that is near normal, which takes many runs for a skewed
    /// quantity.
    pub fn mean_interval(&self) -> Option<Interval> {
        let (mean, count) = (self.mean()?, self.count() as f64);
        let error = self.standard_deviation()? / count.sqrt();
        let half = -student_quantile(0.5 * (1.0 - self.confidence), count - 1.0)? * error;
        Some(Interval {
            low: mean - half,
            high: mean + half,
        })
    }

    /// The median; `None` if runs without a value leave it open. See then
    /// [`quantile_bounds`](Self::quantile_bounds) at 0.5.
    pub fn median(&self) -> Option<f64> {
        self.quantile(0.5)
    }

    /// The confidence interval of the median, from order statistics. It holds for any
    /// distribution, with at least the stated confidence, and runs without a value widen it.
    /// `None` if the runs are too few: 95 % takes six.
    pub fn median_interval(&self) -> Option<Interval> {
        // The median lies below the value of rank r, from 0, if at most r runs fall below it.
        let below = Binomial::new(0.5, self.count() as u64).ok()?;
        let ranks: Vec<usize> = (0..self.count() / 2).collect();
        let safe = |&rank: &usize| 2.0 * below.cdf(rank as u64) <= 1.0 - self.confidence;
        let rank = ranks.partition_point(safe).checked_sub(1)?;
        Some(Interval {
            low: self.lows[rank],
            high: self.highest(self.count() - 1 - rank),
        })
    }

    /// The value below which this share of the runs lies, interpolated linearly between ranks.
    /// `None` if runs without a value leave it open, or the share is not from 0 to 1.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let Interval { low, high } = self.quantile_bounds(share)?;
        (low == high && low.is_finite()).then_some(low)
    }

    /// The least and the most that a [`quantile`](Self::quantile) of these runs can be. `None` if
    /// there are no runs, or the share is not from 0 to 1.
    pub fn quantile_bounds(&self, share: f64) -> Option<Interval> {
        let place = share * self.count().checked_sub(1)? as f64;
        let ranks = [place.floor() as usize, place.ceil() as usize];
        let blend = |[from, to]: [f64; 2]| {
            if from.is_infinite() {
                from
            } else if from == to {
                to
            } else {
                (1.0 - place.fract()) * from + place.fract() * to
            }
        };
        (0.0..=1.0).contains(&share).then(|| Interval {
            low: blend(ranks.map(|rank| self.lows[rank])),
            high: blend(ranks.map(|rank| self.highest(rank))),
        })
    }

    /// The most that the run of this rank, from 0, can be.
    fn highest(&self, rank: usize) -> f64 {
        self.values.get(rank).copied().unwrap_or(f64::INFINITY)
    }
}

/// The quantile of Student's t with so many degrees of freedom.
fn student_quantile(share: f64, freedom: f64) -> Option<f64> {
    if freedom < 1e4 {
        return Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(share));
    }
    // Here statrs loses digits, while the expansion about the normal quantile is good to 1e-8.
    let z = Normal::standard().inverse_cdf(share);
    let second = (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / 96.0;
    Some(z + (z.powi(3) + z) / (4.0 * freedom) + second / freedom.powi(2))
}
