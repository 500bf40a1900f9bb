//! Measures a ductility curve on samples of any dimension, and holds the result.

use super::{ClyneDavies, Ensemble, Kou, Outcome, Statistics};
use crate::Result;
use crate::error::{positive, require};
use crate::view::SampleView;

/// What to measure on each sample.
#[derive(Clone)]
pub(crate) struct DuctilityPlan {
    pub solid_fractions: Vec<f64>,
    pub strain_limit: f64,
    pub kou: Kou,
    pub clyne_davies: ClyneDavies,
}

/// All that is kept of one seed.
struct SeedResults {
    /// By solid fraction: the temperature and the outcome.
    points: Vec<(Result<f64>, Result<Outcome>)>,
    kou: Result<f64>,
    clyne_davies: Result<f64>,
}

impl DuctilityPlan {
    pub fn new(solid_fractions: Vec<f64>) -> Self {
        Self {
            solid_fractions,
            strain_limit: 0.1,
            kou: Kou::default(),
            clyne_davies: ClyneDavies::default(),
        }
    }

    /// `sample` makes the sample of a seed, and `strain` tests it at one solid fraction.
    pub fn run<S: SampleView>(
        &self,
        seeds: impl IntoIterator<Item = u64>,
        sample: impl Fn(u64) -> Result<S> + Sync,
        strain: impl Fn(S) -> Result<Outcome> + Sync,
    ) -> Result<DuctilityCurve> {
        positive("strain_limit", self.strain_limit)?;
        for &solid in &self.solid_fractions {
            let holds = solid > 0.0 && solid <= 1.0;
            require("solid_fraction", solid, holds, "above 0 and at most 1")?;
        }
        let samples = Ensemble::run(seeds, |seed| Ok(self.measure(&sample(seed)?, &strain)));
        let point = |(place, &solid_fraction): (usize, &f64)| DuctilityPoint {
            solid_fraction,
            temperature: (samples.map_results(|sample| sample.points[place].0.clone()))
                .statistics(|&temperature| temperature),
            runs: samples.map_results(|sample| sample.points[place].1.clone()),
        };
        Ok(DuctilityCurve {
            points: self.solid_fractions.iter().enumerate().map(point).collect(),
            kou: self.kou,
            clyne_davies: self.clyne_davies,
            kou_indices: samples.map_results(|sample| sample.kou.clone()),
            clyne_davies_indices: samples.map_results(|sample| sample.clyne_davies.clone()),
        })
    }

    fn measure<S: SampleView>(
        &self,
        sample: &S,
        strain: impl Fn(S) -> Result<Outcome>,
    ) -> SeedResults {
        let point = |&solid: &f64| match sample.at_solid_fraction(solid) {
            Ok(frozen) => (Ok(frozen.temperature()), strain(frozen)),
            Err(error) => (Err(error.clone()), Err(error)),
        };
        SeedResults {
            points: self.solid_fractions.iter().map(point).collect(),
            kou: self.kou.index(sample.freezing_path()),
            clyne_davies: self.clyne_davies.index(sample.freezing_path()),
        }
    }
}

/// The ductility of an alloy, made by [`Ductility::run`](super::Ductility::run), beside the usual
/// indices of the same freezing paths.
#[derive(Clone, Debug)]
pub struct DuctilityCurve {
    points: Vec<DuctilityPoint>,
    kou: Kou,
    clyne_davies: ClyneDavies,
    kou_indices: Ensemble<f64>,
    clyne_davies_indices: Ensemble<f64>,
}

impl DuctilityCurve {
    /// One point per solid fraction, in the order given.
    pub fn points(&self) -> &[DuctilityPoint] {
        &self.points
    }

    /// How Kou's index was defined. It prints its window.
    pub fn kou(&self) -> Kou {
        self.kou
    }

    /// Kou's index of each sample, in K.
    pub fn kou_indices(&self) -> &Ensemble<f64> {
        &self.kou_indices
    }

    /// How the Clyne-Davies index was defined. It prints its window.
    pub fn clyne_davies(&self) -> ClyneDavies {
        self.clyne_davies
    }

    /// The Clyne-Davies index of each sample.
    pub fn clyne_davies_indices(&self) -> &Ensemble<f64> {
        &self.clyne_davies_indices
    }
}

/// All samples at one solid fraction.
#[derive(Clone, Debug)]
pub struct DuctilityPoint {
    solid_fraction: f64,
    temperature: Statistics,
    runs: Ensemble<Outcome>,
}

impl DuctilityPoint {
    /// The solid fraction.
    pub fn solid_fraction(&self) -> f64 {
        self.solid_fraction
    }

    /// The temperature there, in K. Back-diffusion makes it differ a little between samples.
    pub fn temperature(&self) -> &Statistics {
        &self.temperature
    }

    /// The strain to locking or to the first pore. The curve is its
    /// [`median`](Statistics::median), and the band its
    /// [`median_interval`](Statistics::median_interval).
    pub fn strain(&self) -> Statistics {
        self.runs.statistics(Outcome::ductility)
    }

    /// What became of each sample.
    pub fn runs(&self) -> &Ensemble<Outcome> {
        &self.runs
    }
}
