//! Why an alloy cannot freeze as asked.

/// Why an alloy cannot freeze as asked.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolidificationError {
    /// No preset has this name.
    #[error("there is no alloy preset {name:?}; choose one of {}", .known.join(", "))]
    #[non_exhaustive]
    UnknownPreset {
        /// The name given.
        name: String,
        /// The names of the presets.
        known: Vec<&'static str>,
    },

    /// A curve or a history has fewer than two points.
    #[error("a {what} needs at least 2 points, but has {count}")]
    #[non_exhaustive]
    TooFewPoints {
        /// What the points describe.
        what: &'static str,
        /// How many were given.
        count: usize,
    },

    /// A curve loses solid as it cools.
    #[error(
        "the solid fraction falls from {from} to {to} on cooling to {temperature} K; \
         check that the curve gives the total solid, not the liquid or one phase"
    )]
    #[non_exhaustive]
    Remelting {
        /// Where it has fallen, in K.
        temperature: f64,
        /// The solid fraction at the next hotter point.
        from: f64,
        /// The solid fraction at this temperature.
        to: f64,
    },

    /// The temperature of a history rises.
    #[error(
        "the temperature rises from {from} K to {to} K at {time} s, but remelting is not \
         modelled; remove any false reading, or replace the rise with a hold"
    )]
    #[non_exhaustive]
    Reheating {
        /// The end of the rise, in s.
        time: f64,
        /// The temperature before, in K.
        from: f64,
        /// The temperature after, in K.
        to: f64,
    },

    /// A history stays above the liquidus.
    #[error(
        "nothing freezes: the sample cools only to {lowest} K and the liquidus is {liquidus} K; \
         extend the history, and give its temperatures in kelvin"
    )]
    #[non_exhaustive]
    NeverFreezes {
        /// The lowest temperature in the sample, in K.
        lowest: f64,
        /// The liquidus temperature, in K.
        liquidus: f64,
    },

    /// The sample never has this solid fraction.
    #[error(
        "a solid fraction of {requested:?} cannot be reached: it must be above 0 and at most \
         {reachable}{}",
        if *.reachable < 1.0 { ", where the curve or the cooling history ends" } else { "" }
    )]
    #[non_exhaustive]
    Unreachable {
        /// The solid fraction asked for.
        requested: f64,
        /// The highest solid fraction on the path.
        reachable: f64,
    },

    /// A periodic sample was given a thermal gradient.
    #[error("a periodic sample cannot have a thermal gradient; use a sample with walls")]
    PeriodicGradient,
}
