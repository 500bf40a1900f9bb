//! A user's solid fraction against temperature.

use super::lerp;
use crate::error::{Result, SolidificationError, positive, require};

/// The solid fraction against temperature, such as a CALPHAD tool gives, linear between points.
///
/// Points at one temperature make an isothermal jump, such as a eutectic. So does a hottest point
/// that already has solid. The curve may stop short of 1.
///
/// ```
/// use mushnet::solidification::SolidFractionCurve;
///
/// let curve = SolidFractionCurve::new([(920.0, 0.0), (900.0, 0.7), (820.0, 0.9), (820.0, 1.0)])?;
/// assert_eq!(curve.liquidus_temperature(), 920.0);
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SolidFractionCurve {
    points: Vec<(f64, f64)>,
}

/// Solid that forms at one temperature.
#[derive(Clone, Copy, Debug)]
pub(super) struct Jump {
    pub temperature: f64,
    pub from: f64,
    pub to: f64,
}

impl SolidFractionCurve {
    /// Makes a curve from points (temperature in K, solid fraction), in any order.
    ///
    /// # Errors
    /// Fewer than two points, a value out of range, no solid at all, or a solid fraction that
    /// falls on cooling.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let mut points: Vec<_> = points.into_iter().collect();
        if points.len() < 2 {
            let (what, count) = ("solid fraction curve", points.len());
            return Err(SolidificationError::TooFewPoints { what, count }.into());
        }
        for &(temperature, solid) in &points {
            positive("a temperature of the curve", temperature)?;
            let in_range = (0.0..=1.0).contains(&solid);
            require(
                "a solid fraction of the curve",
                solid,
                in_range,
                "from 0 to 1",
            )?;
        }
        points.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
        points.dedup();
        if let Some(pair) = points.windows(2).find(|pair| pair[1].1 < pair[0].1) {
            let (from, (temperature, to)) = (pair[0].1, pair[1]);
            return Err(SolidificationError::Remelting {
                temperature,
                from,
                to,
            }
            .into());
        }
        positive(
            "the last solid fraction of the curve",
            points[points.len() - 1].1,
        )?;
        Ok(Self { points })
    }

    /// The points (temperature in K, solid fraction), hottest first, without repeats.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The temperature at which solid first forms, in K.
    pub fn liquidus_temperature(&self) -> f64 {
        let liquid = self.points.partition_point(|point| point.1 == 0.0);
        self.points[liquid.saturating_sub(1)].0
    }

    /// The temperature at which the curve ends or reaches 1, in K.
    pub(super) fn final_temperature(&self) -> f64 {
        let mushy = self.points.partition_point(|point| point.1 < 1.0);
        self.points[mushy.min(self.points.len() - 1)].0
    }

    /// The solid fraction on arriving at a temperature, before any jump there.
    pub(super) fn solid_fraction(&self, temperature: f64) -> f64 {
        let next = self.points.partition_point(|point| point.0 > temperature);
        if next == 0 {
            return 0.0;
        }
        let hot = self.points[next - 1];
        self.points.get(next).map_or(hot.1, |cold| {
            lerp(hot.1, cold.1, (hot.0 - temperature) / (hot.0 - cold.0)).min(cold.1)
        })
    }

    /// The isothermal jumps, hottest first.
    pub(super) fn jumps(&self) -> Vec<Jump> {
        self.points
            .chunk_by(|a, b| a.0 == b.0)
            .enumerate()
            .map(|(index, run)| Jump {
                temperature: run[0].0,
                from: if index == 0 { 0.0 } else { run[0].1 },
                to: run[run.len() - 1].1,
            })
            .filter(|jump| jump.to > jump.from)
            .collect()
    }
}
