//! Runs in space: the rules for tips, pores, cooling, and the kinds of test.

use approx::assert_relative_eq;
use mushnet::analysis::Outcome;
use mushnet::three_d::assembly::Lock;
use mushnet::three_d::mush::ChannelState;
use mushnet::three_d::prelude::*;
use mushnet::three_d::simulation::Assumption;

use super::common::{pull, random, scheil, solve};
use crate::common::{RATE, SIZE};

/// Two cubes side by side along x, with one square film between them. They are quenched.
fn two_cubes() -> Mush {
    let nuclei = [0.5, 1.5].map(|x| SIZE * Point::new(x, 0.5, 0.5));
    let cells = Tessellation::from_nuclei(Domain::new(2.0 * SIZE, SIZE, SIZE), &nuclei);
    let mush = Mush::builder(cells.unwrap()).solidification(scheil(false).with_cooling_rate(1e4));
    mush.solid_fraction(0.9)
        .tip_contacts(false)
        .build()
        .unwrap()
}

fn warns(run: &Simulation, assumption: Assumption) -> bool {
    run.warnings().iter().any(|it| it.assumption == assumption)
}

#[test]
fn a_tip_passes_through_and_bears_again_only_once_it_is_open() {
    let mut mush = two_cubes();
    let (side, width) = (SIZE * 0.9_f64.cbrt(), mush.film(ChannelId::new(0)).width());
    let length = mush.bearing_length();
    let mut move_by = |across: f64, along: f64| {
        mush.displace(&[Vector::zeros(), Vector::new(across, along, 0.0)])
            .unwrap();
        mush.film(ChannelId::new(0))
    };
    let half = move_by(0.0, side / 2.0);
    assert_relative_eq!(half.area / (side * side), 0.5, epsilon = 1e-12);
    assert_relative_eq!(half.overlap / side, 1.0 / 3.0, epsilon = 1e-12);
    let past = move_by(0.0, side);
    assert_eq!((past.state, past.area), (ChannelState::Tip, 0.0));
    assert_eq!(move_by(-2.0 * width, 0.0).state, ChannelState::Tip);
    assert_eq!(
        move_by(width + 0.09 * length, -side).state,
        ChannelState::Tip
    );
    assert_eq!(move_by(0.02 * length, 0.0).state, ChannelState::Bearing);
}

#[test]
fn liquid_sealed_between_held_grains_has_no_pressure_and_cannot_be_stretched() {
    let (mush, sealed) = (
        two_cubes(),
        StandardTest::cooling().with_feeding(Feeding::None),
    );
    assert!(
        solve(&mush, &sealed)
            .relative_pressures()
            .iter()
            .all(Option::is_none)
    );
    let response = Assembler::new().solve(&mush, &pull(Feeding::None)).unwrap();
    assert!(matches!(response.lock(), Some(Lock::Sealed { .. })));
}

/// Both faces draw `β v*`, through a square whose rim is held at zero.
#[test]
fn a_freezing_film_between_held_grains_cavitates_at_its_closed_form() {
    let bathed = super::common::fixed_grains()
        .and(boundary::liquid_pressure(boundary::Junctions::all(), 0.0));
    let run = Simulation::builder(two_cubes())
        .boundary(bathed)
        .cooling(true)
        .run()
        .unwrap();
    let (pore, mush) = (run.first_pore().unwrap(), run.mush());
    let (path, now, width) = (
        mush.freezing_path(),
        mush.freezing_time(),
        2.0 * pore.half_width,
    );
    let x = |time| path.solid_fraction(time).cbrt();
    let drawn = mush.alloy().shrinkage() * SIZE * (x(now) - x(now - 1e-10)) / 1e-10;
    let torsion_per_area = 0.142730 * (SIZE * x(now)).powi(2);
    let suction = 6.0 * mush.alloy().viscosity() * torsion_per_area * drawn / width.powi(3);
    assert_relative_eq!(-pore.pressure, suction, max_relative = 1e-4);
    assert_relative_eq!(
        suction,
        2.0 * mush.alloy().impregnation_factor() / width,
        max_relative = 2e-3
    );
}

#[test]
fn under_suction_the_widest_film_cavitates() {
    let test = pull(Feeding::None).with_pressure(-200e3);
    let run = Simulation::builder(random(60, 2, 0.9).build().unwrap()).boundary(test);
    let run = run.until_strain(0.04).run().unwrap();
    let pore = run.first_pore().unwrap();
    assert!(pore.strain > 0.0 && pore.half_width == run.mush().widest_half_width());
    assert_relative_eq!(pore.half_width, 1.0 / 200e3, max_relative = 3e-3);
}

#[test]
fn the_edges_feed_a_sample_whose_solid_spans_and_the_ledger_closes() {
    let mush = random(30, 1, 0.93).build().unwrap();
    let run = Simulation::builder(mush.clone()).boundary(StandardTest::cooling());
    let run = run.cooling(true).stop_at_pore(false).run().unwrap();
    assert_eq!(run.stop(), Some(Stop::Frozen));
    let (beta, volume) = (
        mush.alloy().shrinkage(),
        mush.tessellation().domain().volume(),
    );
    let channels = mush.tessellation().channels().iter();
    let pyramids: f64 = channels
        .map(|it| 2.0 * it.area() * it.heights()[0] / 3.0)
        .sum();
    for row in run.history() {
        let shrinkage = beta * pyramids * (row.solid_fraction - 0.93);
        let supplied = row.liquid_drawn + row.porosity - row.swept_area;
        assert!((supplied - shrinkage).abs() <= 1e-9 * volume, "{row:?}");
    }
    let mut warnings = run.warnings().iter();
    let spanned = warnings
        .find(|it| it.assumption == Assumption::DeterminedStress)
        .unwrap();
    let then = run
        .history()
        .iter()
        .find(|row| row.time == spanned.time)
        .unwrap();
    let last = run.history().last().unwrap();
    let since = beta * (last.solid_formed - then.solid_formed);
    assert!(last.liquid_drawn - then.liquid_drawn > 0.5 * since);
}

/// The pore opens behind the last edge to a film, in the moments before that edge freezes shut.
#[test]
fn no_long_step_hides_the_pore_of_liquid_that_is_cut_off() {
    let [coarse, fine] = [20, 200].map(|steps| {
        let run = Simulation::builder(random(60, 8, 0.9).build().unwrap());
        let run = run.boundary(StandardTest::cooling()).cooling(true);
        let run = run.steps(steps).run().unwrap();
        assert_eq!(run.stop(), Some(Stop::Pore));
        run.mush().solid_fraction()
    });
    assert_relative_eq!(coarse, fine, epsilon = 1e-5);
}

#[test]
fn a_eutectic_of_a_nanosecond_still_freezes() {
    let quick = scheil(true)
        .with_cooling_rate(0.1)
        .with_eutectic_duration(1e-9);
    let mush = random(8, 1, 0.9).solidification(quick).build().unwrap();
    let run = Simulation::builder(mush).boundary(StandardTest::cooling());
    let run = run.cooling(true).stop_at_pore(false).run().unwrap();
    assert_eq!(run.stop(), Some(Stop::Frozen));
    assert!(run.mush().solid_fraction() > 1.0 - 1e-6);
}

#[test]
fn a_constant_load_gives_the_rate_of_the_tension_test() {
    let mush = random(50, 3, 0.9).build().unwrap();
    for feeding in [Feeding::Ideal, Feeding::None] {
        let stress = solve(&mush, &pull(feeding)).stress();
        let loaded = solve(&mush, &StandardTest::creep(stress).with_feeding(feeding));
        assert_relative_eq!(loaded.strain_rate(), RATE, max_relative = 1e-8);
    }
}

#[test]
fn a_sealed_triaxial_test_keeps_the_volume_and_counts_its_largest_strain() {
    for periodic in [false, true] {
        let grains = RandomGrains::new(50, SIZE).with_periodic(periodic);
        let mush = Mush::builder(grains).solid_fraction(0.88).build().unwrap();
        let test = StandardTest::triaxial(RATE, RATE, -2.0 * RATE).with_feeding(Feeding::None);
        let run = Simulation::builder(mush)
            .boundary(test)
            .until_strain(0.004)
            .steps(8)
            .run()
            .unwrap();
        assert_eq!(run.stop(), Some(Stop::Completed));
        assert!(!warns(&run, Assumption::DeterminedStress));
        let row = run.history().last().unwrap();
        let (y, z) = (row.strain_y.unwrap(), row.strain_z.unwrap());
        assert_relative_eq!(
            (1.0 + row.strain) * (1.0 + y) * (1.0 + z),
            1.0,
            epsilon = 1e-8
        );
        assert_eq!(Outcome::of_3d(&run), Outcome::Survived(-z));
    }
}

#[test]
fn a_sample_in_the_plane_has_no_gauge_along_z() {
    use mushnet::prelude as plane;

    let gauged = plane::boundary::from_fn(|_, _, conditions| {
        conditions.gauge(Gauge::AlongZ);
        Ok(())
    });
    let mush = crate::common::random(10, 1, 0.9).build().unwrap();
    let error = plane::Assembler::new().solve(&mush, &gauged).unwrap_err();
    assert!(error.to_string().contains("no strain along z"), "{error}");
}

#[test]
fn the_threads_change_no_bit() {
    let history = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let run = Simulation::builder(random(400, 1, 0.92).build().unwrap());
            let run = run
                .boundary(pull(Feeding::None))
                .until_strain(0.002)
                .steps(1);
            run.run().unwrap().history().to_vec()
        })
    };
    assert_eq!(history(1), history(3));
}
