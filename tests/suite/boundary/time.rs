//! Conditions that change with the time or the state, against closed forms.

use std::f64::consts::PI;

use mushnet::boundary::*;
use mushnet::prelude::*;

use crate::boundary::samples::*;

#[test]
fn a_wall_follows_its_function_of_time() {
    let mush = random(1, 0.9);
    let width = mush.tessellation().domain().width();
    let swing = Value::of_time(move |time| 1e-3 * width * time.cos());
    let shaken = corner().and(moving_wall(Wall::Right, swing));
    let run = Simulation::builder(mush)
        .boundary(shaken)
        .duration(2.0 * PI)
        .steps(40);
    let history = run.run().unwrap().history().to_vec();
    assert!(history.len() > 40);
    for row in &history {
        assert!((row.strain_rate - 1e-3 * row.time.cos()).abs() <= 1e-15);
        // The midpoint rule errs by Δt²/24 of the amplitude.
        assert!(
            (row.strain - 1e-3 * row.time.sin()).abs() <= 1.1e-6,
            "{row:?}"
        );
    }
}

#[test]
fn every_value_may_depend_on_time() {
    let mush = random(2, 0.9);
    let conditions = |value: &dyn Fn(f64) -> Value| {
        corner()
            .and(platen(Wall::Right, value(0.05)))
            .and(pressure(Wall::Top, value(0.01)))
            .and(feeder(Wall::Left, value(0.03), 1e8))
            .and(flux(Wall::Bottom, value(1e-11)))
            .and(force(Wall::Top, Vector::x(), value(FORCE)))
            .and(ambient_pressure(value(0.02)))
    };
    let ramps = conditions(&|size| Value::of_time(move |time| size * time));
    let response = Assembler::new().solve_at(&mush, &ramps, 3.0).unwrap();
    let steady = solve(&mush, &conditions(&|size| (3.0 * size).into()));
    assert_same_motion(response.solution().unwrap(), &steady);
}

#[test]
fn a_closure_over_the_state_pulls_at_a_constant_true_strain_rate() {
    let rate = 4e-3;
    let true_rate = move |_: f64, mush: &Mush, conditions: &mut Conditions| {
        let length = mush.tessellation().domain().width() * (1.0 + Gauge::AlongX.strain(mush));
        conditions.velocity(Wall::Right, Vector::x(), rate * length);
        Ok(())
    };
    let run = Simulation::builder(lattice(4, 3).mush)
        .boundary(corner().and(drained()))
        .boundary(true_rate)
        .duration(20.0)
        .run()
        .unwrap();
    // At the starting rate, the strain would be 3.3e-3 less.
    assert!(
        (run.strain() - (rate * 20.0).exp_m1()).abs() <= 1e-6,
        "{}",
        run.strain()
    );
}

#[test]
fn a_film_opens_under_a_steady_load_by_stefans_law() {
    let pair = lattice(2, 1);
    let error = |steps| {
        let pull = corner().and(force(Wall::Right, Vector::x(), FORCE));
        let run = Simulation::builder(pair.mush.clone()).boundary(pull.and(drained()));
        let run = run
            .duration(0.4 * 0.1 * D * pair.squeeze / FORCE)
            .steps(steps);
        // w′ = F w³ / (C2 w0³), so (w0 / w)² = 1 − 2 F t / (C2 w0).
        let width = 2.0 * run.run().unwrap().mush().widest_half_width();
        (width / (0.1 * D) * 0.2_f64.sqrt() - 1.0).abs()
    };
    // Within the default step tolerance, and of second order.
    let (coarse, fine) = (error(20), error(80));
    assert!(coarse <= 0.005 && fine <= coarse / 8.0, "{coarse} {fine}");
}

#[test]
fn a_stiff_spring_acts_as_a_rigid_machine() {
    let (sample, rate) = (lattice(2, 1), 1e-5);
    // The spring relaxes in a hundredth of the run, so in less than one of the default steps.
    let stiffness = sample.squeeze / 0.01;
    let spring = from_fn(move |time, mush, conditions| {
        let slack = 2.0 * D * (rate * time - Gauge::AlongX.strain(mush));
        conditions.platen(Wall::Right, Vector::x(), stiffness * slack);
        Ok(())
    });
    let run = Simulation::builder(sample.mush).boundary(corner().and(drained()).and(spring));
    let run = run.duration(1.0).run().unwrap();
    let plateau = 2.0 * sample.squeeze * rate;
    for row in run.history() {
        let expected = plateau * (1.0 - (-row.time / 0.01).exp());
        assert!(
            (row.stress - expected).abs() <= 0.02 * plateau,
            "{expected} {row:?}"
        );
    }
}
