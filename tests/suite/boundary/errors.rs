//! Conditions that cannot be met give a typed error that names the value.

use mushnet::boundary::*;
use mushnet::error::BoundaryError;
use mushnet::nalgebra::Matrix2;
use mushnet::prelude::*;

use crate::boundary::samples::*;

#[track_caller]
fn refusal(mush: &Mush, conditions: &dyn BoundaryCondition) -> BoundaryError {
    match Assembler::new().solve(mush, conditions) {
        Err(Error::Boundary(error)) => error,
        other => panic!("{:?}", other.map(|response| response.lock())),
    }
}

fn stating(state: fn(&mut Conditions) -> &mut Conditions) -> Boundary {
    from_fn(move |_, _, conditions| {
        state(conditions);
        Ok(())
    })
}

#[test]
fn conflicts_name_the_place_and_both_statements_in_either_order() {
    let mush = lattice(3, 3).mush;
    let (x, y, right) = (Vector::x(), Vector::y(), Wall::Right);
    let (middle, edge) = (GrainId::new(4), GrainId::new(5));
    let inlet = mush.tessellation().wall_junctions(right)[0];
    let inlet_name = inlet.to_string();
    let at_rest = velocity(middle, x, 0.0).and(velocity(middle, y, 0.0));
    let cases = [
        (
            moving_wall(right, 1.5),
            moving_wall(right, 2.5),
            ["right wall", "1.5", "2.5"],
        ),
        (
            moving_wall(right, 1.5),
            velocity(right, -x, 1.5),
            ["right wall", "(1.0", "(-1.0"],
        ),
        (
            moving_wall(right, 1.5),
            velocity(edge, x, 2.5),
            ["grain 5", "1.5", "2.5"],
        ),
        (
            velocity(middle, y, 1.5),
            velocity(middle, y, 2.5),
            ["grain 4", "1.5", "2.5"],
        ),
        (
            at_rest,
            velocity(middle, x + y, 2.5),
            ["grain 4", "0.0 m/s", "2.5"],
        ),
        (
            symmetry(right),
            platen(right, 1.0),
            ["right wall", "0.0 m/s", "platen"],
        ),
        (
            platen(right, 1.0),
            platen(right, 2.0),
            ["right wall", "platen", "and a platen"],
        ),
        (
            free_wall(right),
            symmetry(right),
            ["right wall", "free", "velocity"],
        ),
        (
            free_wall(right),
            platen(right, 1.0),
            ["right wall", "free", "platen"],
        ),
        (
            pressure(right, 1.5),
            liquid_pressure(right, 2.5),
            ["right wall", "1.5", "2.5"],
        ),
        (
            pressure(right, 1.5),
            solid_pressure(right, 2.5),
            ["right wall", "1.5", "2.5"],
        ),
        (
            pressure(right, 1.5),
            solid_pressure(edge, 2.5),
            ["grain 5", "1.5", "2.5"],
        ),
        (
            pressure(right, 1.5),
            liquid_pressure(inlet, 2.5),
            [&inlet_name, "1.5", "2.5"],
        ),
        (
            pressure(right, 1.5),
            flux(inlet, 2.5),
            [&inlet_name, "1.5 Pa", "2.5 m²/s"],
        ),
        (
            ambient_pressure(1.5),
            ambient_pressure(2.5),
            ["ambient", "1.5", "2.5"],
        ),
        (
            stating(|c| c.gauge(Gauge::Shear)),
            stating(|c| c.gauge(Gauge::AlongY)),
            ["gauge", "Shear", "AlongY"],
        ),
    ];
    for (first, second, words) in cases {
        for both in [first.clone().and(second.clone()), second.and(first)] {
            let error = refusal(&mush, &both);
            assert!(matches!(error, BoundaryError::Conflict { .. }), "{error}");
            assert_says(error, &words);
        }
    }
}

#[test]
fn a_periodic_sample_takes_one_value_of_each_mean() {
    let twice = [
        stating(|c| {
            c.mean_strain_rate(Matrix2::zeros())
                .mean_strain_rate(Matrix2::identity())
        }),
        stating(|c| {
            c.mean_pressure_gradient(Vector::x())
                .mean_pressure_gradient(Vector::y())
        }),
        stating(|c| {
            c.unloaded_direction(Vector::x())
                .unloaded_direction(Vector::y())
        }),
    ];
    let (cell, walled) = (periodic(), lattice(2, 2).mush);
    for conditions in twice {
        assert!(matches!(
            refusal(&cell, &conditions),
            BoundaryError::Conflict { .. }
        ));
        assert!(matches!(
            refusal(&walled, &conditions),
            BoundaryError::NotPeriodic { .. }
        ));
    }
}

#[test]
fn saying_the_same_thing_twice_changes_nothing() {
    let mush = random(1, 0.92);
    let test = StandardTest::tension(4e-3);
    let again = test.and(test).and(velocity(Wall::Left, -Vector::x(), 0.0));
    let (once, twice) = (
        solve(&mush, &test),
        solve(&mush, &again.and(free_wall(Wall::Top))),
    );
    assert_same_motion(&twice, &once);
    assert_close(twice.stress(), once.stress());
    assert_close(twice.reaction(Wall::Top).inflow, once.inflow());
}

#[test]
fn a_periodic_sample_has_no_walls() {
    let (mush, creep) = (periodic(), StandardTest::creep(1.0));
    assert_eq!(refusal(&mush, &creep), BoundaryError::NoWalls);
    let top = Wall::Top;
    for condition in [
        symmetry(top),
        free_wall(top),
        pressure(top, 1.0),
        flux(top, 1.0),
    ] {
        assert_eq!(refusal(&mush, &condition), BoundaryError::NoWalls);
    }
}

#[test]
fn a_selection_that_would_do_nothing_is_refused() {
    let mush = lattice(3, 3).mush;
    let in_microns = Region::new(Point::new(50.0, 50.0), Point::new(150.0, 150.0));
    for (condition, words) in [
        (velocity(in_microns, Vector::x(), 0.0), "5e1"),
        (flux(in_microns, 0.0), "metres"),
        (solid_pressure(GrainId::new(4), 1.0), "at a wall"),
        (
            stating(|c| c.platen(Vec::new(), Vector::x(), 1.0)),
            "platen",
        ),
    ] {
        let error = refusal(&mush, &condition);
        assert!(matches!(error, BoundaryError::EmptySelection { .. }));
        assert_says(error, &[words]);
    }
}

#[test]
fn an_id_from_a_larger_sample_is_refused() {
    let mush = lattice(3, 3).mush;
    for (condition, words) in [
        (
            force(GrainId::new(9), Vector::x(), 0.0),
            ["grain 9", "has 9"],
        ),
        (
            feeder(JunctionId::new(12), 0.0, 1e9),
            ["junction 12", "has 12"],
        ),
        (
            feeder(JunctionId::new(12), 0.0, f64::INFINITY),
            ["junction 12", "has 12"],
        ),
    ] {
        let error = refusal(&mush, &condition);
        assert!(matches!(error, BoundaryError::UnknownId { .. }));
        assert_says(error, &words);
    }
}

#[test]
fn an_unbalanced_load_names_its_direction() {
    let mush = lattice(3, 2).mush;
    let (push, slope) = (Vector::new(3.0, 4.0), Vector::new(1.0, 1.0));
    let pushed = || force(GrainId::new(1), push, 5.0);
    for (conditions, expected) in [
        (pushed(), push),
        (pushed().and(symmetry(Wall::Left)), Vector::new(0.0, 4.0)),
        (
            pushed().and(velocity(Wall::Left, slope, 0.0)),
            Vector::new(-0.5, 0.5),
        ),
        (platen(Wall::Right, 1.0), Vector::new(2.0 * D, 0.0)),
        (solid_pressure(Wall::Top, 1.0), Vector::new(0.0, -3.0 * D)),
    ] {
        let error = refusal(&mush, &conditions);
        let BoundaryError::UnbalancedLoad {
            direction, force, ..
        } = error
        else {
            panic!("{error}");
        };
        assert_close_vector(force * direction, expected);
    }
}

#[test]
fn a_flux_into_a_rigid_box_needs_a_way_out() {
    let mush = lattice(3, 3).mush;
    let pumped = corner().and(symmetry(Wall::Right)).and(symmetry(Wall::Top));
    let pumped = pumped.and(flux(Wall::Left, 1e-9));
    let error = refusal(&mush, &pumped);
    let BoundaryError::TrappedFlux { flux: net, .. } = error else {
        panic!("{error}");
    };
    assert_close(net, 2e-9);
    let through = solve(&mush, &pumped.and(flux(Wall::Right, -1e-9)));
    assert_close(through.reaction(Wall::Left).inflow, 2e-9);
}

#[test]
fn a_bad_number_is_named() {
    let mush = lattice(2, 2).mush;
    let (top, x) = (Wall::Top, Vector::x());
    let test = |test: StandardTest| Boundary::default().and(test);
    let mut cases = vec![
        (feeder(top, 0.0, -1.0), "resistance"),
        (
            velocity(top, Vector::zeros(), 1.0),
            "the length of direction",
        ),
        (force(top, Vector::zeros(), 1.0), "the length of direction"),
    ];
    for bad in [f64::NAN, f64::NEG_INFINITY] {
        let resisted = StandardTest::cooling().with_feeding(Feeding::Resistance(bad));
        cases.extend([
            (moving_wall(top, bad), "speed"),
            (
                velocity(top, Vector::new(bad, 1.0), 0.0),
                "the length of direction",
            ),
            (force(top, x, bad), "force"),
            (platen(top, bad), "stress"),
            (solid_pressure(top, bad), "pressure"),
            (liquid_pressure(top, bad), "pressure"),
            (feeder(top, bad, 1e9), "pressure"),
            (ambient_pressure(bad), "pressure"),
            (flux(top, bad), "inflow"),
            (test(resisted), "resistance"),
            (test(StandardTest::shear(bad)), "strain_rate"),
            (test(StandardTest::biaxial(1.0, bad)), "strain_rate_y"),
            (test(StandardTest::creep(bad)), "stress"),
        ]);
    }
    for (condition, expected) in cases {
        match Assembler::new().solve(&mush, &condition).unwrap_err() {
            Error::InvalidValue { name, .. } => assert_eq!(name, expected),
            other => panic!("{expected}: {other}"),
        }
    }
}

#[test]
fn a_conflict_in_the_middle_of_a_run_keeps_the_history() {
    let late = Value::of_time(|time| if time > 0.5 { 1e-6 } else { 0.0 });
    let mut run = Simulation::builder(lattice(3, 3).mush)
        .boundary(StandardTest::tension(4e-3).and(moving_wall(Wall::Left, late)))
        .duration(1.0)
        .build()
        .unwrap();
    assert_says(run.run().unwrap_err(), &["conflicting", "left wall"]);
    assert!((0.45..=0.5).contains(&run.time()), "{}", run.time());
}
