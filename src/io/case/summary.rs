//! The results of one run, in a few numbers.

use serde::{Deserialize, Serialize};

use super::{Choice, Setup, Tensors, Test};
use crate::analysis::{Axis, Percolation, film_permeability, homogenize_with};
use crate::simulation::{Record, Simulation, Stop};

/// The results of one run: the content of `summary.json`. It holds no timing, so the same case
/// always gives the same summary.
///
/// A value that comes from the history is `None` if the sample was locked from the start.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// The version of this layout: 1.
    pub format: u32,
    /// The version of mushnet.
    pub version: String,
    /// The kind of test.
    pub test: String,
    /// The [name](Stop::name) of the reason to stop, `"running"` before there is one, or
    /// `"failed"` in the stored results of a run that ended with an error.
    pub stop: String,
    /// The same in words.
    pub stop_reason: String,

    /// The number of grains.
    pub grains: usize,
    /// The root of their mean area, in m.
    pub grain_size: f64,
    /// The number of channels.
    pub channels: usize,
    /// How many of them are closed at the start.
    pub closed_channels: usize,
    /// The number of rigid clusters at the start.
    pub clusters: usize,
    /// In K.
    pub liquidus_temperature: f64,
    /// At the start, in K.
    pub temperature: f64,
    /// At the start.
    pub solid_fraction: f64,
    /// At the start: the share, by count, of open films outside the largest network of films.
    pub isolated_fraction: f64,
    /// At the start, with the grains fixed, no pipes and no slip, in m².
    pub film_permeability_x: f64,
    /// The results of the test `"homogenize"`. In JSON they stand among the other fields.
    #[serde(flatten)]
    pub tensors: Option<Tensors>,

    /// The number of steps.
    pub steps: usize,
    /// The number of linear systems that the run solved.
    pub solves: usize,
    /// In Pa.
    pub initial_stress: Option<f64>,
    /// The stress of the largest size, in Pa; `None` if it has [not converged](Simulation::peak).
    pub peak_stress: Option<f64>,
    /// The strain at that stress.
    pub peak_strain: Option<f64>,
    /// In s.
    pub final_time: Option<f64>,
    /// The strain of the last row.
    pub final_strain: Option<f64>,
    /// In a biaxial test, its strain along y.
    pub final_strain_y: Option<f64>,
    /// In Pa.
    pub final_stress: Option<f64>,
    /// The solid fraction of the last row.
    pub final_solid_fraction: Option<f64>,
    /// In K.
    pub final_temperature: Option<f64>,
    /// The strain at which the first pore opened, if one did.
    pub first_pore_strain: Option<f64>,
    /// In a biaxial test, the strain along y then.
    pub first_pore_strain_y: Option<f64>,
    /// When it opened, in s.
    pub first_pore_time: Option<f64>,
    /// The solid fraction then.
    pub first_pore_solid_fraction: Option<f64>,
    /// When some shrinkage could first not be fed, in s, if that happened.
    pub feeding_loss_time: Option<f64>,
    /// The solid fraction then.
    pub feeding_loss_solid_fraction: Option<f64>,
    /// The shrinkage that could not be fed, over the starting area of the sample.
    pub porosity_fraction: Option<f64>,
    /// The strain at which the sample locked, if it did: 0 if it was locked from the start.
    pub locking_strain: Option<f64>,
    /// The largest relative imbalance of flux in any row.
    pub mass_residual: Option<f64>,
    /// The largest relative imbalance of force in any row.
    pub force_residual: Option<f64>,

    /// Those of the case and its files, and where the run left the range of the model.
    pub warnings: Vec<String>,
}

impl Summary {
    /// What is known before the test.
    pub(super) fn initial(setup: &Setup) -> crate::Result<Self> {
        let (case, mush) = (setup.case(), setup.mush());
        let sample = mush.tessellation();
        let cell = (case.test() == Test::Homogenize)
            .then(|| homogenize_with(mush, &mut case.assembler()?))
            .transpose()?;
        let mut summary = Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            test: case.test().word().to_owned(),
            grains: sample.grains().len(),
            grain_size: sample.grain_size(),
            channels: sample.channels().len(),
            closed_channels: mush.closed_channels(),
            clusters: mush.clusters().count(),
            liquidus_temperature: mush.freezing_path().liquidus_temperature(),
            temperature: mush.temperature(),
            solid_fraction: mush.solid_fraction(),
            isolated_fraction: Percolation::of(mush).isolated_fraction(),
            film_permeability_x: film_permeability(mush, Axis::X)?,
            tensors: cell.as_ref().map(Tensors::from),
            warnings: setup.warnings().to_vec(),
            ..Self::default()
        };
        let of_cell = cell.iter().flat_map(|cell| cell.warnings());
        of_cell.for_each(|warning| summary.warn(warning.to_string()));
        Ok(summary)
    }

    pub(crate) fn cools(&self) -> bool {
        Test::named(&self.test) == Some(Test::Cooling)
    }

    /// A reader, or a homogenised cell, may have said it already.
    fn warn(&mut self, warning: String) {
        if !self.warnings.iter().any(|said| said.contains(&warning)) {
            self.warnings.push(warning);
        }
    }

    pub(crate) fn fail(&mut self, error: &crate::Error) {
        (self.stop, self.stop_reason) = ("failed".to_owned(), error.to_string());
    }

    pub(super) fn with_history(mut self, simulation: &Simulation) -> Self {
        let (history, stop) = (simulation.history(), simulation.stop());
        let last = |value: fn(&Record) -> f64| history.last().map(value);
        let largest = |value: fn(&Record) -> f64| history.iter().map(value).reduce(f64::max);
        let (peak, pore, loss) = (
            simulation.peak(),
            simulation.first_pore(),
            simulation.feeding_loss(),
        );
        let area = simulation.mush().tessellation().domain().area();
        for warning in simulation.warnings().iter().map(ToString::to_string) {
            self.warn(warning);
        }
        Self {
            stop: stop.map_or("running", |stop| stop.name()).to_owned(),
            stop_reason: stop.map_or_else(
                || "the run has not ended".to_owned(),
                |stop| stop.to_string(),
            ),
            steps: history.len().saturating_sub(1),
            solves: simulation.work().solves,
            initial_stress: history.first().map(|row| row.stress),
            peak_stress: peak.map(|row| row.stress),
            peak_strain: peak.map(|row| row.strain),
            final_time: last(|row| row.time),
            final_strain: last(|row| row.strain),
            final_strain_y: history.last().and_then(|row| row.strain_y),
            final_stress: last(|row| row.stress),
            final_solid_fraction: last(|row| row.solid_fraction),
            final_temperature: last(|row| row.temperature),
            first_pore_strain: pore.map(|pore| pore.strain),
            first_pore_strain_y: pore.and_then(|pore| pore.strain_y),
            first_pore_solid_fraction: pore.map(|pore| pore.solid_fraction),
            first_pore_time: pore.map(|pore| pore.time),
            feeding_loss_time: loss.map(|row| row.time),
            feeding_loss_solid_fraction: loss.map(|row| row.solid_fraction),
            porosity_fraction: history.last().map(|row| row.porosity / area),
            locking_strain: matches!(stop, Some(Stop::Locked(_))).then(|| simulation.strain()),
            mass_residual: largest(|row| row.mass_residual),
            force_residual: largest(|row| row.force_residual),
            ..self
        }
    }
}
