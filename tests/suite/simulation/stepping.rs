//! The steppers: their order, their error control, their cost, and how a run is driven.

use std::ops::ControlFlow;

use approx::assert_relative_eq;
use mushnet::error::SimulationError;
use mushnet::prelude::*;
use mushnet::simulation::{SimulationBuilder, Stepper};

use crate::common::{SIZE, pull, random};

fn sealed(mush: &Mush, strain: f64) -> SimulationBuilder {
    let builder = Simulation::builder(mush.clone()).boundary(pull(Feeding::None));
    builder.until_strain(strain)
}

#[test]
fn both_steppers_converge_to_one_curve_at_their_order() -> Result<()> {
    let grains = RandomGrains::new(30, SIZE).with_lloyd_iterations(10);
    let builder = Mush::builder(grains).solid_fraction(0.9);
    let mush = builder.tip_contacts(false).build()?;
    let stress = |stepper, steps| -> Result<f64> {
        let equal = sealed(&mush, 0.01).step_tolerance(f64::INFINITY);
        let run = equal.stepper(stepper).steps(steps).run()?;
        assert_eq!(run.history().len(), steps + 1);
        let mut films = run.mush().films().zip(mush.films());
        assert!(films.all(|(end, start)| end.state == start.state));
        Ok(run.stress().unwrap())
    };
    let mut limits = Vec::new();
    for (stepper, order) in [(Stepper::Explicit, 1.0), (Stepper::Implicit, 2.0)] {
        let [a, b, c] = [256, 512, 1024].map(|steps| stress(stepper, steps).unwrap());
        let found = ((a - b) / (b - c)).log2();
        assert!((found - order).abs() <= 0.1, "{stepper:?}: order {found}");
        limits.push(c + (c - b) / (f64::exp2(order) - 1.0));
    }
    assert_relative_eq!(limits[0], limits[1], max_relative = 1e-5);
    Ok(())
}

#[test]
fn the_default_tolerance_keeps_the_stress_within_half_a_percent() -> Result<()> {
    for seed in 1..=4 {
        let mush = random(200, seed, 0.94).build()?;
        let fine = sealed(&mush, 0.02).steps(200).step_tolerance(5e-4).run()?;
        let plain = sealed(&mush, 0.02).steps(5).run()?;
        assert_relative_eq!(
            plain.stress().unwrap(),
            fine.stress().unwrap(),
            max_relative = 5e-3
        );
    }
    Ok(())
}

/// A change of these counts is a change of speed, and needs a reason.
#[test]
fn the_work_of_the_papers_case_is_pinned() -> Result<()> {
    let mush = random(200, 1, 0.92).build()?;
    let counts = [Feeding::Ideal, Feeding::None].map(|feeding| {
        let builder = Simulation::builder(mush.clone()).boundary(pull(feeding));
        let run = builder.until_strain(0.04).run().unwrap();
        let work = run.work();
        [run.history().len() - 1, work.factorizations, work.analyses]
    });
    assert_eq!(counts, [[36, 91, 2], [46, 126, 3]]);
    Ok(())
}

#[test]
fn a_run_gives_the_same_bits_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        pool.build().unwrap().install(|| {
            let mush = random(3000, 1, 0.95).build().unwrap();
            let run = sealed(&mush, 0.001)
                .cooling(true)
                .steps(2)
                .max_steps(2)
                .run()
                .unwrap();
            (run.history().to_vec(), run.mush().displacements().to_vec())
        })
    };
    let alone = on(1);
    assert_eq!(alone.0.len(), 3);
    assert!(alone == on(2) && alone == on(5));
}

#[test]
fn stepping_by_hand_and_observing_give_the_same_rows() -> Result<()> {
    let mush = random(60, 2, 0.92).build()?;
    let mut by_hand = sealed(&mush, 0.01).steps(5).build()?;
    while by_hand.step()?.is_none() {}
    let strains: Vec<f64> = by_hand.history().iter().map(|row| row.strain).collect();
    for k in 0..=5 {
        assert!(
            strains
                .iter()
                .any(|strain| (strain - 0.002 * f64::from(k)).abs() <= 1e-15)
        );
    }

    let (mut observed, mut seen) = (sealed(&mush, 0.01).steps(5).build()?, Vec::new());
    let stop = observed.run_with(|run| {
        seen.push(run.strain());
        if seen.len() < 3 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    assert_eq!((stop, &seen[..]), (Stop::Observer, &strains[..3]));
    assert_eq!(observed.run()?, Stop::Completed);
    assert_eq!(observed.history(), by_hand.history());
    Ok(())
}

#[test]
fn each_end_gives_its_stop_reason() -> Result<()> {
    let mush = random(40, 1, 0.92).build()?;
    let start = sealed(&mush, 0.0).run()?;
    assert_eq!(
        (start.stop(), start.history().len()),
        (Some(Stop::Completed), 1)
    );
    let timed = sealed(&mush, 0.04).duration(0.5).run()?;
    assert_relative_eq!(timed.strain(), 0.002, max_relative = 1e-9);
    let limited = sealed(&mush, 0.04).max_steps(3).run()?;
    assert_eq!(
        (limited.stop(), limited.history().len()),
        (Some(Stop::StepLimit), 4)
    );
    let fed = Simulation::builder(mush).boundary(pull(Feeding::Ideal));
    assert_eq!(fed.until_strain(50.0).run()?.stop(), Some(Stop::Torn));
    Ok(())
}

#[test]
fn a_bad_setting_is_named() {
    let mush = random(20, 1, 0.92).build().unwrap();
    let refusal = |builder: SimulationBuilder| builder.run().unwrap_err();
    for (builder, name) in [
        (sealed(&mush, f64::NAN), "until_strain"),
        (sealed(&mush, 0.01).steps(0), "steps"),
        (sealed(&mush, 0.01).step_tolerance(-1.0), "step_tolerance"),
        (sealed(&mush, 0.01).duration(-1.0), "duration"),
        (
            sealed(&mush, 0.01).until_solid_fraction(0.5),
            "until_solid_fraction",
        ),
    ] {
        let message = refusal(builder).to_string();
        assert!(message.contains(name), "{message}");
    }
    let at_rest = || Simulation::builder(mush.clone()).boundary(StandardTest::cooling());
    assert!(matches!(
        refusal(at_rest()),
        Error::Simulation(SimulationError::NoEnd)
    ));
    assert!(matches!(
        refusal(at_rest().until_strain(0.01)),
        Error::Simulation(SimulationError::StrainNotGrowing { .. })
    ));
}
