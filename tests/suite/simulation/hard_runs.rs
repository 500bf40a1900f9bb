//! Samples that strain the stepper. `examples/soak` runs many more.

use mushnet::assembly::Lock;
use mushnet::prelude::*;

use crate::common::{pull, random};

fn run(seed: u64, solid_fraction: f64, test: StandardTest) -> Result<Simulation> {
    let builder = Simulation::builder(random(200, seed, solid_fraction).build()?).boundary(test);
    builder
        .cooling(test == StandardTest::cooling().with_feeding(test.feeding()))
        .until_strain(0.04)
        .stop_at_pore(false)
        .max_steps(1000)
        .run()
}

#[test]
fn the_circle_of_a_nearly_flat_corner_touches_nothing() -> Result<()> {
    for seed in 1..=4 {
        let contacts = random(200, seed, 0.9).build()?.contacts().to_vec();
        assert!(contacts.iter().all(|contact| contact.gap >= 0.0));
    }
    Ok(())
}

#[test]
fn liquid_sealed_behind_nanometre_films_is_a_lock() -> Result<()> {
    let mut sealed = 0;
    for seed in 3..=5 {
        let stop = run(seed, 0.97, pull(Feeding::None))?.stop();
        assert!(matches!(stop, Some(Stop::Locked(_))), "{stop:?}");
        sealed += usize::from(matches!(stop, Some(Stop::Locked(Lock::Sealed { .. }))));
    }
    assert!(sealed > 0);
    Ok(())
}

#[test]
fn a_pore_is_found_where_the_pressure_jumps() -> Result<()> {
    let run = run(7, 0.94, pull(Feeding::None))?;
    assert!(matches!(run.stop(), Some(Stop::Locked(_))) && run.first_pore().is_some());
    Ok(())
}

#[test]
fn a_sealed_sample_freezes_to_the_end_once_its_free_wall_has_stopped() -> Result<()> {
    for seed in 1..=2 {
        let run = run(
            seed,
            0.94,
            StandardTest::cooling().with_feeding(Feeding::None),
        )?;
        assert_eq!(run.stop(), Some(Stop::Frozen));
        let last = run.history().last().unwrap();
        assert!(last.porosity > 0.0 && last.swept_area < 0.0);
        let miss = (last.porosity - last.swept_area) / (0.06 * last.solid_formed) - 1.0;
        assert!(miss.abs() <= 1e-6, "{miss:e}");
    }
    Ok(())
}

#[test]
fn creep_that_dies_away_under_its_load_is_a_lock() -> Result<()> {
    let run = run(
        1,
        0.94,
        StandardTest::creep(1.0).with_feeding(Feeding::None),
    )?;
    let stop = run.stop();
    assert!(
        matches!(stop, Some(Stop::Locked(Lock::Seized { .. }))),
        "{stop:?}"
    );
    Ok(())
}

#[test]
fn a_condition_for_each_of_many_parts_does_not_overflow_the_stack() -> Result<()> {
    let nudge = || boundary::force(GrainId::new(0), Vector::x(), 0.0);
    let many = (0..50_000).fold(pull(Feeding::Ideal).and(nudge()), |all, _| all.and(nudge()));
    let mush = random(20, 1, 0.9).build()?;
    let stress = |test: &dyn BoundaryCondition| {
        Assembler::new()
            .solve(&mush, test)
            .map(|response| response.solution().map(Solution::stress))
    };
    assert_eq!(stress(&many)?, stress(&pull(Feeding::Ideal))?);
    Ok(())
}
