//! The standard tests, against closed forms, symmetries and each other.

use mushnet::assembly::Lock;
use mushnet::boundary::{Grains, from_fn, moving_wall, symmetry, velocity};
use mushnet::prelude::*;

use crate::boundary::samples::*;

const RATE: f64 = 4e-3;
const FEEDINGS: [Feeding; 3] = [Feeding::Ideal, Feeding::Resistance(1e9), Feeding::None];

#[test]
fn a_drained_lattice_meets_the_closed_forms() {
    let sample = lattice(5, 3);
    let drain = |test: StandardTest| solve(&sample.mush, &test.and(drained()));
    // Five columns have four films between them, and three rows have two.
    let (along, across) = (sample.squeeze * RATE * 1.25, sample.squeeze * RATE * 1.5);
    assert_close(drain(StandardTest::tension(RATE)).stress(), along);
    assert_close(drain(StandardTest::compression(RATE)).stress(), -along);

    let biaxial = StandardTest::biaxial(RATE, -2.0 * RATE);
    assert_close(drain(biaxial).stress(), along);
    let along_y = from_fn(|_, _, conditions| {
        conditions.gauge(Gauge::AlongY);
        Ok(())
    });
    let upright = solve(&sample.mush, &biaxial.and(drained()).and(along_y));
    assert_close(upright.stress(), -2.0 * across);
    assert_close(upright.strain_rate(), -2.0 * RATE);
}

#[test]
fn the_rows_of_a_lattice_slide_in_shear_however_it_is_fed() {
    let sample = lattice(5, 3);
    for feeding in FEEDINGS {
        let solution = solve(
            &sample.mush,
            &StandardTest::shear(RATE).with_feeding(feeding),
        );
        assert_eq!(solution.gauge(), Gauge::Shear);
        assert_close(solution.strain_rate(), RATE);
        assert_close(solution.stress(), sample.shear * RATE * 1.5);
        assert_close(solution.dissipation().shear, solution.boundary_power());
    }
}

#[test]
fn reversing_a_test_reverses_its_stress() {
    for mush in [random(1, 0.93), periodic()].map(Mush::without_tip_contacts) {
        for feeding in FEEDINGS {
            let stress = |test: StandardTest| solve(&mush, &test.with_feeding(feeding)).stress();
            let pulled = stress(StandardTest::tension(RATE));
            let sheared = stress(StandardTest::shear(RATE));
            assert!(pulled > 0.0 && sheared > 0.0);
            assert_close(stress(StandardTest::compression(RATE)), -pulled);
            assert_close(
                stress(StandardTest::shear(-RATE).with_pressure(1e5)),
                -sheared,
            );
        }
    }
}

#[test]
fn a_biaxial_test_is_reciprocal() {
    // Betti: with fixed feeding, a stretch along x loads the top as one along y loads the right.
    let mush = random(2, 0.92).without_tip_contacts();
    let domain = mush.tessellation().domain();
    let along_x = solve(&mush, &StandardTest::biaxial(RATE, 0.0));
    let along_y = solve(&mush, &StandardTest::biaxial(0.0, RATE));
    assert_close(
        along_x.reaction(Wall::Top).force.y / domain.width(),
        along_y.stress(),
    );
    assert_close(along_x.inflow(), RATE * domain.area());
}

#[test]
fn a_sealed_biaxial_test_must_keep_the_area() {
    let mush = random(2, 0.92);
    let sealed = |across| StandardTest::biaxial(RATE, across).with_feeding(Feeding::None);
    let swelling = Assembler::new().solve(&mush, &sealed(RATE)).unwrap();
    assert!(matches!(swelling.lock(), Some(Lock::Sealed { .. })));

    let pure_shear = solve(&mush, &sealed(-RATE));
    assert!(pure_shear.relative_pressures().iter().all(Option::is_none));
    let domain = mush.tessellation().domain();
    let deviator = pure_shear.stress() - pure_shear.reaction(Wall::Top).force.y / domain.width();
    assert_close(
        deviator * RATE * domain.area(),
        pure_shear.dissipation().total(),
    );

    let run = Simulation::builder(mush)
        .boundary(sealed(-RATE))
        .until_strain(0.01)
        .run()
        .unwrap();
    assert_eq!(run.stop(), Some(Stop::Completed));
    let stretch = [Gauge::AlongX, Gauge::AlongY].map(|gauge| 1.0 + gauge.strain(run.mush()));
    assert!((stretch[0] * stretch[1] - 1.0).abs() <= 1e-7);
}

#[test]
fn every_test_runs_to_its_strain() {
    let tests = [
        (StandardTest::compression(RATE), -1.0),
        (StandardTest::shear(RATE), 1.0),
        (StandardTest::biaxial(RATE, 0.5 * RATE), 1.0),
    ];
    for mush in [random(3, 0.9), periodic()] {
        for (test, sign) in tests {
            let run = Simulation::builder(mush.clone()).boundary(test);
            let run = run.until_strain(0.01).steps(5).run().unwrap();
            assert_eq!(run.stop(), Some(Stop::Completed), "{test:?}");
            assert_close(run.strain(), sign * 0.01);
            assert_close(run.time(), 0.01 / RATE);
            assert!(run.history().iter().all(|row| sign * row.stress > 0.0));
        }
    }
}

#[test]
fn creep_under_a_measured_stress_gives_the_rate_back() {
    for (seed, solid_fraction, rate) in [(1, 0.88, RATE), (2, 0.94, -RATE), (3, 0.96, RATE)] {
        for feeding in FEEDINGS {
            let set = |test: StandardTest| test.with_feeding(feeding).with_pressure(1e5);
            let pulled = Simulation::builder(random(seed, solid_fraction))
                .boundary(set(StandardTest::tension(rate)))
                .until_strain(1e-3)
                .steps(2)
                .run()
                .unwrap();
            let expected = solve(pulled.mush(), &set(StandardTest::tension(rate)));
            let crept = solve(pulled.mush(), &set(StandardTest::creep(expected.stress())));
            assert_close(crept.strain_rate(), rate);
            assert_same_motion(&crept, &expected);
        }
    }
}

#[test]
fn creep_along_a_measured_curve_gives_the_strain_back() {
    let run = || Simulation::builder(random(4, 0.92)).duration(2.0).steps(40);
    let pulled = run().boundary(StandardTest::tension(RATE)).run().unwrap();
    let rows = pulled.history().to_vec();
    let measured = boundary::Value::of_time(move |time| {
        let next = rows
            .partition_point(|row| row.time < time)
            .clamp(1, rows.len() - 1);
        let (a, b) = (rows[next - 1], rows[next]);
        a.stress + (b.stress - a.stress) * (time - a.time) / (b.time - a.time)
    });
    let fed = corner().and(boundary::liquid_pressure(Wall::Top, 0.0));
    let crept = run().boundary(fed.and(boundary::platen(Wall::Right, measured)));
    let strain = crept.run().unwrap().strain();
    assert!((strain / (2.0 * RATE) - 1.0).abs() <= 0.005, "{strain}");
}

#[test]
fn a_feeders_resistance_leads_from_the_fed_to_the_sealed_stress() {
    for mush in [random(5, 0.92), random(6, 0.96), periodic()] {
        let stress = |feeding| {
            let test = StandardTest::tension(RATE).with_pressure(1e5);
            solve(&mush, &test.with_feeding(feeding)).stress()
        };
        let (fed, sealed) = (stress(Feeding::Ideal), stress(Feeding::None));
        assert!(sealed > 1.001 * fed, "{fed} {sealed}");
        let resisted = |resistance| stress(Feeding::Resistance(resistance));
        let sweep: Vec<f64> = (-4..=24).map(|k| resisted(10_f64.powi(k))).collect();
        assert!(
            sweep
                .windows(2)
                .all(|pair| pair[1] >= pair[0] * (1.0 - 1e-9)),
            "{sweep:?}"
        );
        assert!(
            sweep
                .iter()
                .any(|s| (0.1..0.9).contains(&((s - fed) / (sealed - fed))))
        );
        assert_close(sweep[0], fed);
        assert_close(sweep[sweep.len() - 1], sealed);
        assert_eq!([resisted(0.0), resisted(f64::INFINITY)], [fed, sealed]);
    }
}

#[test]
fn the_tension_test_is_made_of_the_public_parts() {
    let mush = random(7, 0.94);
    let speed = RATE * mush.tessellation().domain().width();
    let parts = corner().and(moving_wall(Wall::Right, speed));
    let parts = parts.and(boundary::pressure(Wall::Top, 0.0));
    assert_same_motion(
        &solve(&mush, &parts),
        &solve(&mush, &StandardTest::tension(RATE)),
    );
}

#[test]
fn a_pressure_gradient_drives_darcy_flow_through_a_honeycomb() {
    let alloy = Alloy::al_cu().with_solid_diffusivity(0.0);
    let mush = Mush::builder(HexagonalGrains::new(4, 4, D).with_periodic(true))
        .solidification(Solidification::new(alloy).with_rounded_corners(false))
        .solid_fraction(0.81)
        .pipe_radius(0.0)
        .build()
        .unwrap();
    let gradient = Vector::new(300.0, -400.0);
    let pushed = from_fn(move |_, _, conditions| {
        conditions.mean_pressure_gradient(gradient);
        Ok(())
    });
    let held = [Vector::x(), Vector::y()].map(|axis| velocity(Grains::all(), axis, 0.0));
    // K = 2h³ / (3√3 Lc), with h = 0.05 D and Lc = 0.9 D / √3.
    let permeability = 2.0 * (0.05 * D).powi(3) / (2.7 * D);
    let expected = -permeability / mush.alloy().viscosity() * gradient;
    assert_close_vector(solve(&mush, &pushed).mean_flux(), expected);
    let all = held.into_iter().fold(pushed, BoundaryCondition::and);
    assert_close_vector(solve(&mush, &all).mean_flux(), expected);
}

#[test]
fn a_grain_between_two_walls_that_part_is_a_result() {
    let mush = lattice(1, 3).mush;
    let creep = symmetry(Wall::Left).and(boundary::platen(Wall::Right, 1.0));
    let tests: [&dyn BoundaryCondition; 2] = [&StandardTest::tension(RATE), &creep];
    for test in tests {
        let response = Assembler::new().solve(&mush, test).unwrap();
        assert!(matches!(response.lock(), Some(Lock::Bridged { .. })));
    }
    let run = Simulation::builder(mush).boundary(creep).duration(1.0);
    assert!(matches!(run.run().unwrap().stop(), Some(Stop::Locked(_))));
}
