//! The strain to locking or to the first pore, against solid fraction and temperature.

use std::fmt;
use std::sync::Arc;

use super::ductility_curve::DuctilityPlan;
use super::{ClyneDavies, DuctilityCurve, Kou, Outcome};
use crate::Result;
use crate::boundary::{Feeding, StandardTestIn};
use crate::dimension::{Dim2, Dim3, Space};
use crate::mush::MushIn;
use crate::simulation::{Simulation, SimulationBuilderIn, three_d};

type Setup<S> = dyn Fn(SimulationBuilderIn<S>) -> SimulationBuilderIn<S> + Send + Sync;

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
pub type Ductility = DuctilityIn<Dim2>;

/// A [`Ductility`] in any dimension.
#[derive(Clone)]
#[must_use]
pub struct DuctilityIn<S: Space> {
    plan: DuctilityPlan,
    setup: Arc<Setup<S>>,
}

impl<S: Space> DuctilityIn<S> {
    /// A curve through these solid fractions. By default the samples are sealed, at zero
    /// pressure, and pulled at 4e-3 /s to at most 10 % strain.
    pub fn new(solid_fractions: impl IntoIterator<Item = f64>) -> Self {
        let test = StandardTestIn::<S>::tension(4e-3).with_feeding(Feeding::None);
        Self {
            plan: DuctilityPlan::new(solid_fractions.into_iter().collect()),
            setup: Arc::new(move |simulation| simulation.boundary(test)),
        }
    }

    /// Sets the test. Short for `with_simulation(move |run| run.boundary(test))`.
    pub fn with_test(self, test: StandardTestIn<S>) -> Self {
        self.with_simulation(move |simulation| simulation.boundary(test))
    }

    /// Sets up each run in place of the test: its boundary conditions, and any element, solver
    /// or stepper of your own. The builder comes with the mush and the strain limit.
    pub fn with_simulation(
        mut self,
        setup: impl Fn(SimulationBuilderIn<S>) -> SimulationBuilderIn<S> + Send + Sync + 'static,
    ) -> Self {
        self.setup = Arc::new(setup);
        self
    }

    /// Sets the strain at which a sample counts as having survived.
    pub fn with_strain_limit(mut self, strain_limit: f64) -> Self {
        self.plan.strain_limit = strain_limit;
        self
    }

    /// Sets the window of Kou's index.
    pub fn with_kou(mut self, kou: Kou) -> Self {
        self.plan.kou = kou;
        self
    }

    /// Sets the window of the index of Clyne and Davies.
    pub fn with_clyne_davies(mut self, clyne_davies: ClyneDavies) -> Self {
        self.plan.clyne_davies = clyne_davies;
        self
    }

    fn set_up(&self, simulation: SimulationBuilderIn<S>) -> SimulationBuilderIn<S> {
        (self.setup)(simulation.until_strain(self.plan.strain_limit))
    }
}

impl Ductility {
    /// Runs the seeds as an [`Ensemble`](super::Ensemble). `sample` gives the mush of a seed, at
    /// any solid fraction.
    ///
    /// # Errors
    ///
    /// A solid fraction or the strain limit is out of range. A sample or a run that fails is no
    /// error: it is counted, and kept with its reason.
    pub fn run(
        &self,
        seeds: impl IntoIterator<Item = u64>,
        sample: impl Fn(u64) -> Result<MushIn<Dim2>> + Sync,
    ) -> Result<DuctilityCurve> {
        self.plan.run(seeds, sample, |mush| {
            Ok(Outcome::of(&self.set_up(Simulation::builder(mush)).run()?))
        })
    }
}

impl DuctilityIn<Dim3> {
    /// Runs the seeds as an [`Ensemble`](super::Ensemble). `sample` gives the mush of a seed, at
    /// any solid fraction.
    ///
    /// # Errors
    ///
    /// As [in the plane](Ductility::run).
    pub fn run(
        &self,
        seeds: impl IntoIterator<Item = u64>,
        sample: impl Fn(u64) -> Result<MushIn<Dim3>> + Sync,
    ) -> Result<DuctilityCurve> {
        self.plan.run(seeds, sample, |mush| {
            let simulation = self.set_up(three_d::Simulation::builder(mush));
            Ok(Outcome::of_3d(&simulation.run()?))
        })
    }
}

impl<S: Space> fmt::Debug for DuctilityIn<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ductility")
            .field("solid_fractions", &self.plan.solid_fractions)
            .field("strain_limit", &self.plan.strain_limit)
            .finish_non_exhaustive()
    }
}
