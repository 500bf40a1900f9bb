//! The end of a run does not depend on its steps, and says what happened.

use approx::assert_relative_eq;
use mushnet::analysis::Outcome;
use mushnet::assembly::Lock;
use mushnet::boundary::from_fn;
use mushnet::prelude::*;
use mushnet::simulation::{Assumption, SimulationBuilder};
use mushnet::solidification::CoolingHistory;

use super::events::{pair, pair_of};
use crate::common::{RATE, SIZE, random};

fn cooling(mush: &Mush, feeding: Feeding) -> SimulationBuilder {
    let test = StandardTest::cooling().with_feeding(feeding);
    Simulation::builder(mush.clone())
        .boundary(test)
        .cooling(true)
}

fn warns(run: &Simulation, assumption: Assumption) -> bool {
    run.warnings().iter().any(|it| it.assumption == assumption)
}

/// Between held faces the suction is `1.5 μ Lc² β v* / w³`, and the film cavitates at `2 I / w`.
#[test]
fn a_film_that_freezes_between_held_grains_cavitates_at_the_closed_form() -> Result<()> {
    let scheil = Alloy::al_cu().with_solid_diffusivity(0.0);
    for (duration, opens) in [(0.01, true), (0.05, true), (0.5, false)] {
        let mush = pair_of(
            0.9,
            Solidification::new(scheil.clone()).with_eutectic_duration(duration),
        )?;
        let path = mush.freezing_path();
        let growth =
            0.5 * SIZE * (1.0 - path.solid_fraction(path.end_time() - duration)) / duration;
        let width = (0.75 * 1.5e-3 * SIZE * SIZE * 0.06 * growth).sqrt();
        assert_eq!(width > mush.coalescence_distance(), opens, "{width:e}");
        for steps in [1, 20, 21, 400] {
            let run = cooling(&mush, Feeding::Ideal).steps(steps).run()?;
            assert_eq!(
                run.stop(),
                Some(if opens { Stop::Pore } else { Stop::Frozen })
            );
            if let Some(pore) = run.first_pore() {
                assert_relative_eq!(
                    2.0 * pore.half_width,
                    width,
                    max_relative = 2e-3,
                    epsilon = 0.0
                );
            }
        }
    }
    Ok(())
}

#[test]
fn the_stress_at_a_lock_is_that_of_the_last_film_as_it_closes() -> Result<()> {
    let mush = pair(0.9)?;
    let slenderness = 0.9_f64.sqrt() * SIZE / mush.coalescence_distance();
    for steps in [1, 20, 400] {
        let builder = Simulation::builder(mush.clone()).boundary(StandardTest::compression(RATE));
        let run = builder.until_strain(0.1).steps(steps).run()?;
        assert!(matches!(
            run.stop(),
            Some(Stop::Locked(Lock::Bridged { .. }))
        ));
        let expected = -1.5e-3 * slenderness.powi(3) * 2.0 * RATE;
        assert_relative_eq!(run.stress().unwrap(), expected, max_relative = 7e-3);
    }
    Ok(())
}

#[test]
fn a_sealed_sample_that_cools_opens_its_pore_at_any_steps() -> Result<()> {
    for seed in 1..=3 {
        let mush = random(100, seed, 0.9).build()?;
        let fine = cooling(&mush, Feeding::None).steps(1000).run()?;
        for steps in [1, 20] {
            let run = cooling(&mush, Feeding::None).steps(steps).run()?;
            assert_eq!([run.stop(), fine.stop()], [Some(Stop::Pore); 2]);
            assert_relative_eq!(run.time(), fine.time(), max_relative = 1e-3);
            assert_relative_eq!(
                run.stress().unwrap(),
                fine.stress().unwrap(),
                max_relative = 0.1
            );
        }
    }
    Ok(())
}

#[test]
fn the_loss_of_feeding_and_its_porosity_do_not_depend_on_the_steps() -> Result<()> {
    let mush = random(40, 2, 0.8).pipe_radius(0.0).build()?;
    let [coarse, fine] = [3, 500].map(|steps| {
        let builder = cooling(&mush, Feeding::Ideal).stop_at_pore(false);
        builder
            .until_solid_fraction(0.96)
            .steps(steps)
            .run()
            .unwrap()
    });
    let [lost, expected] = [&coarse, &fine].map(|run| *run.feeding_loss().unwrap());
    assert!(
        expected.time > 0.0 && expected.porosity <= 1e-3 * fine.history().last().unwrap().porosity
    );
    assert_relative_eq!(lost.time, expected.time, max_relative = 2e-3);
    let [left, expected] = [&coarse, &fine].map(|run| run.history().last().unwrap().porosity);
    assert_relative_eq!(left, expected, max_relative = 0.05, epsilon = 0.0);
    Ok(())
}

#[test]
fn a_peak_is_given_only_if_it_has_converged() -> Result<()> {
    let mush = random(100, 1, 0.9).build()?;
    let whole = cooling(&mush, Feeding::Ideal).run()?;
    assert!(whole.peak().is_none() && warns(&whole, Assumption::ConvergedPeak));

    let [coarse, fine] = [5, 500].map(|steps| {
        let early = cooling(&mush, Feeding::Ideal).until_solid_fraction(0.96);
        let run = early.steps(steps).run().unwrap();
        assert_eq!(run.warnings(), []);
        run.peak().unwrap().stress
    });
    assert_relative_eq!(coarse, fine, max_relative = 0.05);
    Ok(())
}

#[test]
fn creep_that_seizes_is_locked_even_if_the_run_is_timed() -> Result<()> {
    let test = StandardTest::creep(100.0).with_feeding(Feeding::None);
    let creep = || Ok::<_, Error>(Simulation::builder(random(60, 1, 0.98).build()?).boundary(test));
    for run in [
        creep()?.until_strain(0.04).run()?,
        creep()?.duration(1e12).run()?,
    ] {
        let stop = run.stop();
        assert!(
            matches!(stop, Some(Stop::Locked(Lock::Seized { .. }))),
            "{stop:?}"
        );
        assert_eq!(Outcome::of(&run), Outcome::Locked(run.strain()));
        assert_relative_eq!(run.strain(), 0.0047, max_relative = 0.02);
    }
    Ok(())
}

#[test]
fn a_sample_whose_load_dies_away_is_at_rest() -> Result<()> {
    let fading = from_fn(|time, mush, conditions| {
        StandardTest::creep(0.01 * (1.0 - time).max(0.0)).apply(time, mush, conditions)
    });
    let builder = Simulation::builder(random(30, 1, 0.9).build()?).boundary(fading);
    let run = builder.until_strain(0.01).run()?;
    assert_eq!(run.stop(), Some(Stop::AtRest));
    assert!(run.time() >= 1.0 && run.strain() > 0.0);
    Ok(())
}

fn along(points: &[(f64, f64)], solid_fraction: f64) -> Result<Mush> {
    let history = CoolingHistory::from_points(points.iter().copied())?;
    let solidification = Solidification::default().with_cooling_history(history);
    random(100, 1, solid_fraction)
        .solidification(solidification)
        .build()
}

#[test]
fn later_cooling_changes_no_earlier_state() -> Result<()> {
    let steady = along(&[(0.0, 933.0), (150.0, 783.0)], 0.94)?;
    for (time, kelvin) in [(40.1, 783.0), (1e4, 783.0), (41.0, 892.9)] {
        let points = [(0.0, 933.0), (40.0, 893.0), (time, kelvin)];
        // One is frozen there at once, and the other by way of a later state.
        let later = along(&points, if kelvin < 800.0 { 0.99 } else { 0.95 })?;
        for mush in [along(&points, 0.94)?, later.at_solid_fraction(0.94)?] {
            assert_eq!(mush.closed_channels(), steady.closed_channels());
            assert_relative_eq!(
                mush.pipe_radius(),
                steady.pipe_radius(),
                max_relative = 1e-9,
                epsilon = 0.0
            );
            for (film, expected) in mush.films().zip(steady.films()) {
                assert_relative_eq!(film.width(), expected.width(), epsilon = 1e-5 * SIZE);
            }
        }
    }
    Ok(())
}

#[test]
fn a_history_that_ends_early_says_so_and_keeps_its_last_shrinkage() -> Result<()> {
    let short = cooling(&along(&[(0.0, 933.0), (45.0, 888.0)], 0.9)?, Feeding::None).run()?;
    assert_eq!(short.stop(), Some(Stop::HistoryEnded));
    let long = cooling(&along(&[(0.0, 933.0), (150.0, 783.0)], 0.9)?, Feeding::None);
    let long = long
        .until_solid_fraction(short.mush().solid_fraction())
        .run()?;
    assert!(long.stress().unwrap().abs() > 1e-3);
    assert_relative_eq!(
        short.stress().unwrap(),
        long.stress().unwrap(),
        max_relative = 0.01
    );
    Ok(())
}

#[test]
fn suction_that_no_pipe_would_bear_is_not_passed_over() -> Result<()> {
    let mush = random(30, 1, 0.94).build()?;
    let throttled = cooling(&mush, Feeding::Resistance(1e18)).stop_at_pore(false);
    let mut run = throttled.build()?;
    while run.step()?.is_none() {
        let pressures = run
            .solution()
            .unwrap()
            .relative_pressures()
            .iter()
            .flatten();
        let beyond = pressures
            .into_iter()
            .any(|it| *it < -2.0 / mush.pipe_radius());
        if beyond && run.first_pore().is_none() {
            assert!(warns(&run, Assumption::NoPoreInPipes));
            return Ok(());
        }
        assert!(!warns(&run, Assumption::NoPoreInPipes));
    }
    panic!("the suction stayed low");
}
