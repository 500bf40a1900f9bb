//! How the user says that the sample cools.

use super::schedule::Schedule;
use crate::error::{Result, SolidificationError, finite, positive, require};

/// The temperature at the centre of the sample against time. It may hold, but never rise.
///
/// A history of points keeps its own times, up to the first isothermal reaction such as a eutectic.
/// There the cooling pauses for the [eutectic's
/// duration](super::Solidification::with_eutectic_duration), which delays the rest of the history.
///
/// If part of the sample is below the liquidus at the first point, it is taken to have cooled to
/// there at the history's first non-zero rate.
///
/// ```
/// use mushnet::solidification::CoolingHistory;
///
/// let hold = CoolingHistory::from_points([(0.0, 935.0), (30.0, 905.0), (90.0, 905.0)])?;
/// let newton = CoolingHistory::from_fn(200.0, 100, |t| 300.0 + 640.0 * (-t / 600.0).exp())?;
/// assert_eq!(newton.points().len(), 101);
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CoolingHistory(Kind);

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Rate(f64),
    Points(Vec<(f64, f64)>),
}

impl CoolingHistory {
    /// Cools at a constant rate, in K/s and above zero. At time 0 the coldest channel is at the
    /// liquidus.
    pub fn constant_rate(rate: f64) -> Self {
        Self(Kind::Rate(rate))
    }

    /// Joins points (time in s, temperature in K) with straight lines.
    ///
    /// # Errors
    /// Fewer than two points, a value out of range, times that do not increase, or a temperature
    /// that rises or never falls.
    pub fn from_points(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let points: Vec<_> = points.into_iter().collect();
        let &[(_, first), .., (_, last)] = points.as_slice() else {
            let (what, count) = ("cooling history", points.len());
            return Err(SolidificationError::TooFewPoints { what, count }.into());
        };
        for &(time, temperature) in &points {
            finite("a time of the history", time)?;
            positive("a temperature of the history", temperature)?;
        }
        for pair in points.windows(2) {
            let ((before, from), (time, to)) = (pair[0], pair[1]);
            require(
                "a time of the history",
                time,
                time > before,
                "later than the one before",
            )?;
            if to > from {
                return Err(SolidificationError::Reheating { time, from, to }.into());
            }
        }
        require(
            "the last temperature of the history",
            last,
            last < first,
            "below the first",
        )?;
        Ok(Self(Kind::Points(points)))
    }

    /// Samples a temperature in K against time in s, at equal `intervals` from 0 to `duration`.
    ///
    /// # Errors
    /// As [`from_points`](Self::from_points), or `intervals` is not from 1 to ten million.
    pub fn from_fn(
        duration: f64,
        intervals: usize,
        mut temperature: impl FnMut(f64) -> f64,
    ) -> Result<Self> {
        positive("duration", duration)?;
        let count = intervals as f64;
        require(
            "intervals",
            count,
            (1.0..=1e7).contains(&count),
            "from 1 to ten million",
        )?;
        let times = (0..=intervals).map(|index| duration * (index as f64 / count));
        Self::from_points(times.map(|time| (time, temperature(time))))
    }

    /// The cooling rate in K/s, if this history was made from one.
    pub fn rate(&self) -> Option<f64> {
        match self.0 {
            Kind::Rate(rate) => Some(rate),
            Kind::Points(_) => None,
        }
    }

    /// The points (time in s, temperature in K). A constant rate has none.
    pub fn points(&self) -> &[(f64, f64)] {
        match &self.0 {
            Kind::Rate(_) => &[],
            Kind::Points(points) => points,
        }
    }

    /// The history as a schedule that starts no colder than `hot`. A constant rate ends 1 K below
    /// `cold`.
    pub(super) fn schedule(&self, hot: f64, cold: f64) -> Result<Schedule> {
        Ok(match &self.0 {
            Kind::Rate(rate) => {
                let drop = hot - cold + 1.0;
                let duration = drop / positive("cooling_rate", *rate)?;
                require(
                    "cooling_rate",
                    *rate,
                    duration.is_finite(),
                    "large enough to freeze",
                )?;
                Schedule::new(vec![(0.0, hot), (duration, hot - drop)])
            }
            Kind::Points(points) => Schedule::new(points.clone()).extended_back_to(hot),
        })
    }
}

impl Default for CoolingHistory {
    /// Cools at 1 K/s.
    fn default() -> Self {
        Self::constant_rate(1.0)
    }
}
