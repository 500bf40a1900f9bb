//! The two usual indices of hot tearing, which need only the freezing path.
//!
//! Tools differ on their windows of solid fraction, so each index prints its own.

use std::fmt;

use crate::Result;
use crate::error::require;
use crate::solidification::FreezingPath;

/// Kou's index: the steepness `|ΔT / Δ√gs|` over a window of solid fraction, in K.
///
/// The default window is 0.87 to 0.94. Some tools take the steepest slope up to a limit near
/// 0.98 instead. Where the curve steepens all the way, a narrow window at that limit gives it.
///
/// ```
/// use mushnet::{analysis::Kou, prelude::*};
///
/// let mush = Mush::builder(RandomGrains::new(100, 100e-6)).build()?;
/// let late = Kou::new(0.9, 0.98)?;
/// assert!(late.index(mush.freezing_path())? > Kou::default().index(mush.freezing_path())?);
/// assert_eq!(late.to_string(), "Kou, |ΔT / Δ√gs| from gs 0.9 to 0.98");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kou {
    window: [f64; 2],
}

impl Kou {
    /// The index between two solid fractions.
    ///
    /// # Errors
    ///
    /// They do not rise, from above 0 to at most 1.
    pub fn new(from: f64, to: f64) -> Result<Self> {
        require_rising([("from", from), ("to", to)]).map(|window| Self { window })
    }

    /// The solid fractions at the two ends of the window.
    pub fn window(&self) -> [f64; 2] {
        self.window
    }

    /// The index of a freezing path, in K. It is 0 if the whole window lies in a eutectic.
    ///
    /// # Errors
    ///
    /// The path ends before the window does.
    pub fn index(&self, path: &FreezingPath) -> Result<f64> {
        let [from, to] = self.window;
        let drop = path.temperature(path.time_at(from)?) - path.temperature(path.time_at(to)?);
        Ok(drop * (to.sqrt() + from.sqrt()) / (to - from))
    }
}

impl Default for Kou {
    fn default() -> Self {
        Self {
            window: [0.87, 0.94],
        }
    }
}

impl fmt::Display for Kou {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [from, to] = self.window;
        write!(f, "Kou, |ΔT / Δ√gs| from gs {from} to {to}")
    }
}

/// The index of Clyne and Davies: the time in which the mush is vulnerable, over the time before
/// it in which feeding relieves strain. By default it is `(t(0.99) − t(0.9)) / (t(0.9) − t(0.4))`.
///
/// The times are those of the path, so they follow its cooling history and include the
/// [pause at the eutectic](crate::solidification::Solidification::with_eutectic_duration).
/// Tools that assume a constant heat flow give other values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClyneDavies {
    window: [f64; 3],
}

impl ClyneDavies {
    /// The index with the solid fractions at which relief starts, at which the mush becomes
    /// vulnerable, and at which that ends.
    ///
    /// # Errors
    ///
    /// They do not rise, from above 0 to at most 1.
    pub fn new(relief: f64, vulnerable: f64, end: f64) -> Result<Self> {
        require_rising([("relief", relief), ("vulnerable", vulnerable), ("end", end)])
            .map(|window| Self { window })
    }

    /// The three solid fractions, in rising order.
    pub fn window(&self) -> [f64; 3] {
        self.window
    }

    /// The index of a freezing path. It has no unit.
    ///
    /// # Errors
    ///
    /// The path ends before the window does, or spends no time in relief.
    pub fn index(&self, path: &FreezingPath) -> Result<f64> {
        let [relief, vulnerable, end] = self.window.map(|solid| path.time_at(solid));
        let (relief, vulnerable, end) = (relief?, vulnerable?, end?);
        let expected = "low enough that the path takes time from there to `vulnerable`";
        require("relief", self.window[0], vulnerable > relief, expected)?;
        Ok((end - vulnerable) / (vulnerable - relief))
    }
}

impl Default for ClyneDavies {
    fn default() -> Self {
        Self {
            window: [0.4, 0.9, 0.99],
        }
    }
}

impl fmt::Display for ClyneDavies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [relief, vulnerable, end] = self.window;
        write!(
            f,
            "Clyne-Davies, time from gs {vulnerable} to {end} over time from {relief} to {vulnerable}"
        )
    }
}

fn require_rising<const N: usize>(window: [(&'static str, f64); N]) -> Result<[f64; N]> {
    let mut last = 0.0;
    for (name, solid) in window {
        let expected = format!("a solid fraction above {last} and at most 1");
        last = require(name, solid, solid > last && solid <= 1.0, &expected)?;
    }
    Ok(window.map(|(_, solid)| solid))
}
