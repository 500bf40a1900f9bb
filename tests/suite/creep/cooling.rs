//! The ring-mould test.

use approx::assert_relative_eq;
use mushnet::prelude::*;
use mushnet::simulation::{Assumption, SimulationBuilder};
use mushnet::solid::{CreepLaw, PowerLaw};
use mushnet::three_d::prelude as space;

use super::laws::obeys_the_laws;
use super::{tearing, warns};
use crate::common::random;
use crate::three_d::common::{random as random_3d, scheil};

const EXPANSION: f64 = 2.3e-5;

fn ring_mould(restraint: f64, feeding: Feeding) -> SimulationBuilder {
    let mush = random(30, 1, 0.94).build().unwrap();
    let test = StandardTest::restrained(EXPANSION, restraint).with_feeding(feeding);
    tearing(Simulation::builder(mush), test).cooling(true)
}

#[test]
fn a_fed_sample_heals_and_a_sealed_one_keeps_its_shrinkage_as_gas() {
    for feeding in [Feeding::Ideal, Feeding::None] {
        let run = ring_mould(1.0, feeding).run().unwrap();
        let (first, last) = (run.history()[0], *run.history().last().unwrap());
        assert_eq!(run.stop(), Some(Stop::Frozen));
        let cooled = first.temperature - last.temperature;
        assert_relative_eq!(last.strain, EXPANSION * cooled, max_relative = 1e-6);
        assert!(first.clusters > 20 && last.clusters == 1);
        assert_eq!(last.porosity > 0.0, feeding == Feeding::None);
        assert_eq!(run.feeding_loss().is_some(), feeding == Feeding::None);
    }
}

#[test]
fn a_sealed_hot_spot_tears_and_keeps_its_balances() {
    let stop = obeys_the_laws(ring_mould(100.0, Feeding::None), |flow| flow.dissipation());
    assert_eq!(stop.unwrap(), Stop::Torn);

    let mush = random_3d(10, 1, 0.92).build().unwrap();
    let test = space::StandardTest::restrained(EXPANSION, 1.0).with_feeding(Feeding::None);
    let builder = tearing(space::Simulation::builder(mush), test).cooling(true);
    let stop = obeys_the_laws(builder, |flow| flow.dissipation());
    assert_eq!(stop.unwrap(), Stop::Frozen);
}

#[test]
fn the_stress_of_a_bonded_sample_follows_its_temperature() {
    // So little solute leaves under 0.1 % of liquid while the last 60 K are cooled.
    let freezing = scheil(true).with_alloy(
        Alloy::al_cu()
            .with_composition(0.05)
            .with_solid_diffusivity(0.0),
    );
    let mush = random(20, 1, 0.9992)
        .solidification(freezing)
        .build()
        .unwrap();
    let builder = Simulation::builder(mush).boundary(StandardTest::restrained(EXPANSION, 1.0));
    let run = builder
        .creep(PowerLaw::al_cu())
        .cooling(true)
        .run()
        .unwrap();
    let cooling = Vec::from_iter(run.history().iter().filter(|row| row.strain_rate > 0.0));
    assert!(cooling[0].temperature - cooling[cooling.len() - 1].temperature > 40.0);
    for row in cooling {
        let factor = PowerLaw::al_cu().strain_rate(1.0, row.temperature);
        let solid =
            (EXPANSION / factor).powf(1.0 / 3.8) * (2.0 / 3.0_f64.sqrt()).powf(1.0 + 1.0 / 3.8);
        assert!(
            (0.9..1.0).contains(&(row.stress / solid)),
            "{} of {solid}",
            row.stress
        );
    }
}

#[test]
fn finer_steps_leave_the_same_porosity() {
    let [coarse, fine] = [(20, 0.005), (80, 0.0003)].map(|(steps, tolerance)| {
        let builder = ring_mould(10.0, Feeding::None).steps(steps);
        let run = builder.step_tolerance(tolerance).run().unwrap();
        run.history().last().unwrap().porosity
    });
    assert_relative_eq!(coarse, fine, max_relative = 0.03);
}

#[test]
fn a_film_of_gas_has_no_reynolds_number() {
    let mush = space::Mush::builder(space::RandomGrains::new(10, 100e-6)).solid_fraction(0.92);
    let test = space::StandardTest::restrained(EXPANSION, 30.0).with_feeding(Feeding::None);
    let builder = tearing(space::Simulation::builder(mush.build().unwrap()), test);
    let run = builder.cooling(true).run().unwrap();
    let channels = 0..run.mush().tessellation().channels().len();
    assert!(
        channels
            .map(ChannelId::new)
            .any(|id| run.mush().fill(id) == 0.0)
    );
    assert!(run.history().iter().all(|row| row.reynolds < 1e-3));
}

#[test]
fn a_peak_that_stands_in_one_row_alone_is_not_reported() {
    let is_reported = |seed| {
        let mush = random(30, seed, 0.92).solidification(scheil(true));
        let test = StandardTest::restrained(EXPANSION, 80.0).with_feeding(Feeding::None);
        let builder = tearing(Simulation::builder(mush.build().unwrap()), test);
        let run = builder.cooling(true).run().unwrap();
        // With a peak or without, it gives way long before freezing ends.
        assert!(run.stop() == Some(Stop::Torn) && run.mush().solid_fraction() < 0.99);
        assert_eq!(run.peak().is_none(), warns(&run, Assumption::ConvergedPeak));
        let Some(peak) = run.peak() else { return false };
        let is_near = |stress: f64| stress >= peak.stress / 1.05;
        let near = run.history().iter().filter(|row| is_near(row.stress));
        assert!(near.count() > 1, "seed {seed}");
        true
    };
    let reported = (2..=10).filter(|&seed| is_reported(seed)).count();
    assert!((5..9).contains(&reported), "{reported}");
}
