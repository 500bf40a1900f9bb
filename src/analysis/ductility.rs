//! The strain to locking or to the first pore, against solid fraction and temperature.

use std::fmt;
use std::sync::Arc;

use super::{ClyneDavies, Ensemble, Kou, Outcome, Statistics};
use crate::Result;
use crate::boundary::{Feeding, StandardTest};
use crate::error::{positive, require};
use crate::mush::Mush;
use crate::simulation::{Simulation, SimulationBuilder};

type Setup = dyn Fn(SimulationBuilder) -> SimulationBuilder + Send + Sync;

/// Describes a [`DuctilityCurve`]: each sample is frozen to each solid fraction, and strained
/// there until it locks, opens a pore or reaches the strain limit.
///
/// ```
/// use mushnet::{analysis::Ductility, prelude::*};
///
/// let test = StandardTest::tension(4e-3).with_feeding(Feeding::None).with_pressure(-120e3);
/// let curve = Ductility::new([0.92, 0.995]).with_test(test).run(1..=3, |seed| {
///     Mush::builder(RandomGrains::new(50, 100e-6).with_seed(seed)).build()
/// })?;
/// for point in curve.points() {
///     let (strain, tally) = (point.strain().median(), point.runs().tally());
///     println!("{}: {strain:?} ({tally})", point.solid_fraction());
/// }
/// let index = curve.kou_indices().statistics(|&index| index);
/// println!("{}: {:?} K", curve.kou(), index.median());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Ductility {
    solid_fractions: Vec<f64>,
    setup: Arc<Setup>,
    strain_limit: f64,
    kou: Kou,
    clyne_davies: ClyneDavies,
}

/// All that is kept of one seed.
struct Sample {
    /// By solid fraction: the temperature and the outcome.
    points: Vec<(Result<f64>, Result<Outcome>)>,
    kou: Result<f64>,
    clyne_davies: Result<f64>,
}

impl Ductility {
    /// A curve through these solid fractions. By default the samples are sealed, at zero
    /// pressure, and pulled at 4e-3 /s to at most 10 % strain.
    pub fn new(solid_fractions: impl IntoIterator<Item = f64>) -> Self {
        let test = StandardTest::tension(4e-3).with_feeding(Feeding::None);
        Self {
            solid_fractions: solid_fractions.into_iter().collect(),
            setup: Arc::new(move |simulation| simulation.boundary(test)),
            strain_limit: 0.1,
            kou: Kou::default(),
            clyne_davies: ClyneDavies::default(),
        }
    }

    /// Sets the test. Short for `with_simulation(move |run| run.boundary(test))`.
    pub fn with_test(self, test: StandardTest) -> Self {
        self.with_simulation(move |simulation| simulation.boundary(test))
    }

    /// Sets up each run in place of the test: its boundary conditions, and any element, solver
    /// or stepper of your own. The builder comes with the mush and the strain limit.
    pub fn with_simulation(
        mut self,
        setup: impl Fn(SimulationBuilder) -> SimulationBuilder + Send + Sync + 'static,
    ) -> Self {
        self.setup = Arc::new(setup);
        self
    }

    /// Sets the strain at which a sample counts as having survived.
    pub fn with_strain_limit(mut self, strain_limit: f64) -> Self {
        self.strain_limit = strain_limit;
        self
    }

    /// Sets the window of Kou's index.
    pub fn with_kou(mut self, kou: Kou) -> Self {
        self.kou = kou;
        self
    }

    /// Sets the window of the index of Clyne and Davies.
    pub fn with_clyne_davies(mut self, clyne_davies: ClyneDavies) -> Self {
        self.clyne_davies = clyne_davies;
        self
    }

    /// Runs the seeds as an [`Ensemble`]. `sample` gives the mush of a seed, at any solid fraction.
    ///
    /// # Errors
    ///
    /// A solid fraction or the strain limit is out of range. A sample or a run that fails is no
    /// error: it is counted, and kept with its reason.
    pub fn run(
        &self,
        seeds: impl IntoIterator<Item = u64>,
        sample: impl Fn(u64) -> Result<Mush> + Sync,
    ) -> Result<DuctilityCurve> {
        positive("strain_limit", self.strain_limit)?;
        for &solid in &self.solid_fractions {
            let holds = solid > 0.0 && solid <= 1.0;
            require("solid_fraction", solid, holds, "above 0 and at most 1")?;
        }
        let samples = Ensemble::run(seeds, |seed| Ok(self.measure(&sample(seed)?)));
        let point = |(place, &solid_fraction): (usize, &f64)| DuctilityPoint {
            solid_fraction,
            temperature: (samples.part(|sample| sample.points[place].0.clone()))
                .statistics(|&temperature| temperature),
            runs: samples.part(|sample| sample.points[place].1.clone()),
        };
        Ok(DuctilityCurve {
            points: self.solid_fractions.iter().enumerate().map(point).collect(),
            kou: self.kou,
            clyne_davies: self.clyne_davies,
            kou_indices: samples.part(|sample| sample.kou.clone()),
            clyne_davies_indices: samples.part(|sample| sample.clyne_davies.clone()),
        })
    }

    fn measure(&self, mush: &Mush) -> Sample {
        let strain = |mush| {
            let simulation = Simulation::builder(mush).until_strain(self.strain_limit);
            Ok(Outcome::of(&(self.setup)(simulation).run()?))
        };
        let point = |&solid: &f64| match mush.at_solid_fraction(solid) {
            Ok(frozen) => (Ok(frozen.temperature()), strain(frozen)),
            Err(error) => (Err(error.clone()), Err(error)),
        };
        Sample {
            points: self.solid_fractions.iter().map(point).collect(),
            kou: self.kou.index(mush.freezing_path()),
            clyne_davies: self.clyne_davies.index(mush.freezing_path()),
        }
    }
}

impl fmt::Debug for Ductility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ductility")
            .field("solid_fractions", &self.solid_fractions)
            .field("strain_limit", &self.strain_limit)
            .finish_non_exhaustive()
    }
}

/// The ductility of an alloy, made by [`Ductility::run`], beside the usual indices of the same
/// freezing paths.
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
