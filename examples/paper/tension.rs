//! The paper's sample and its tension test.

use mushnet::plot::{Picture, Scales, View};
use mushnet::prelude::*;
use mushnet::simulation::{Record, SimulationBuilder};

pub const SETTING: &str =
    "200 grains of 100 µm, Al-1 wt% Cu cooled at 1 K/s, pulled along x at 0.004 /s";

/// The sample of the figures that show only one: the crate's default.
pub const SEED: u64 = 1;

/// In m.
pub const GRAIN_SIZE: f64 = 100e-6;
/// In 1/s.
pub const STRAIN_RATE: f64 = 4e-3;

pub fn sample(seed: u64, solid_fraction: f64) -> Result<Mush> {
    let grains = RandomGrains::new(200, GRAIN_SIZE).with_seed(seed);
    Mush::builder(grains).solid_fraction(solid_fraction).build()
}

pub fn test(feeding: Feeding) -> StandardTest {
    StandardTest::tension(STRAIN_RATE).with_feeding(feeding)
}

pub fn pull(mush: Mush, test: StandardTest, strain: f64) -> SimulationBuilder {
    Simulation::builder(mush)
        .boundary(test)
        .until_strain(strain)
}

/// A quantity against the strain in percent.
pub fn curve(run: &Simulation, value: impl Fn(&Record) -> f64) -> impl Iterator<Item = (f64, f64)> {
    run.history()
        .iter()
        .map(move |row| (100.0 * row.strain, value(row)))
}

/// The strain that a run has reached, as `0.05 %`.
pub fn reached(run: &Simulation) -> String {
    format!("{} %", (1e5 * run.strain()).round() / 1e3)
}

pub fn picture(run: &Simulation, view: View) -> Picture<'_> {
    Picture::new(run.mush(), run.solution(), view)
}

/// Scales that suit all of these states.
pub fn common_scales<'a>(runs: impl IntoIterator<Item = &'a Simulation>) -> Scales {
    let own = |run: &Simulation| Some(Scales::of(run.mush(), run.solution()?));
    runs.into_iter()
        .filter_map(own)
        .fold(Scales::default(), Scales::covering)
}
