//! Freezing and mechanics together: where the shrinkage goes.

use approx::assert_relative_eq;
use mushnet::prelude::*;
use mushnet::simulation::Stepper;
use mushnet::solidification::CoolingHistory;

use crate::common::{SIZE, pull, random};

/// Checks every row against β times the rise of the solid fraction, over the triangles' area.
fn assert_ledger(run: &Simulation) {
    let (mush, rows) = (run.mush(), run.history());
    let channels = mush.tessellation().channels().iter();
    let area: f64 = channels
        .map(|c| 0.5 * c.length() * (c.heights()[0] + c.heights()[1]))
        .sum();
    assert!(rows.len() > 2);
    for row in &rows[1..] {
        let formed = area * (row.solid_fraction - rows[0].solid_fraction);
        assert_relative_eq!(
            row.liquid_drawn + row.porosity - row.swept_area,
            mush.alloy().shrinkage() * formed,
            max_relative = 1e-6,
            epsilon = 0.0
        );
    }
}

fn cool(mush: Mush, test: StandardTest, stepper: Stepper) -> Simulation {
    let builder = Simulation::builder(mush).boundary(test).stepper(stepper);
    builder.cooling(true).stop_at_pore(false).run().unwrap()
}

#[test]
fn the_ledger_closes_through_the_eutectic() -> Result<()> {
    for (seed, composition) in [(1, 1.0), (2, 4.0)] {
        for feeding in [Feeding::Ideal, Feeding::None] {
            for stepper in [Stepper::Implicit, Stepper::Explicit] {
                let alloy = Alloy::al_cu().with_composition(composition);
                let mush = random(60, seed, 0.88).alloy(alloy).build()?;
                let run = cool(mush, StandardTest::cooling().with_feeding(feeding), stepper);
                assert_eq!(
                    run.stop(),
                    Some(Stop::Frozen),
                    "{seed} {feeding:?} {stepper:?}"
                );
                assert_relative_eq!(run.mush().solid_fraction(), 1.0);
                assert_ledger(&run);
            }
        }
    }
    Ok(())
}

#[test]
fn the_ledger_closes_under_strain_a_gradient_and_an_uneven_history() -> Result<()> {
    let history = CoolingHistory::from_points([(0.0, 931.0), (10.0, 912.0), (60.0, 815.0)])?;
    let process = Solidification::default()
        .with_cooling_history(history)
        .with_thermal_gradient(Vector::new(0.0, 5e3));
    let mush = random(80, 3, 0.88).solidification(process).build()?;
    let run = cool(mush, StandardTest::tension(2e-4), Stepper::Implicit);
    assert_ledger(&run);
    assert!(run.strain() > 0.0);
    Ok(())
}

#[test]
fn the_cold_end_closes_first() -> Result<()> {
    let process = Solidification::default().with_thermal_gradient(Vector::new(0.0, 2e4));
    let mush = random(300, 1, 0.88).solidification(process).build()?;
    let builder = Simulation::builder(mush).boundary(StandardTest::cooling());
    let run = builder.until_solid_fraction(0.96).steps(4).run()?;
    let (sample, mut closed) = (run.mush().tessellation(), [0, 0]);
    for (channel, film) in sample.channels().iter().zip(run.mush().films()) {
        let hot = channel.ends()[0].y > 0.5 * sample.domain().height();
        closed[usize::from(hot)] += usize::from(!film.is_open());
    }
    assert!(closed[0] > 2 * closed[1], "{closed:?}");
    assert_relative_eq!(run.mush().solid_fraction(), 0.96, max_relative = 1e-9);
    Ok(())
}

#[test]
fn in_a_rigid_box_all_shrinkage_is_fed_or_else_is_porosity() -> Result<()> {
    for feeding in [Feeding::Ideal, Feeding::None] {
        let rigid = StandardTest::biaxial(0.0, 0.0).with_feeding(feeding);
        let builder = Simulation::builder(random(50, 1, 0.9).build()?).boundary(rigid);
        let mut run = builder.cooling(true).stop_at_pore(false).build()?;
        assert_eq!(
            run.solution().unwrap().porosity_rate() > 0.0,
            feeding == Feeding::None
        );
        run.run()?;
        assert_ledger(&run);
        let last = run.history().last().unwrap();
        let share = last.porosity / (0.06 * last.solid_formed);
        if feeding == Feeding::None {
            assert_relative_eq!(share, 1.0, max_relative = 1e-9);
        } else {
            assert!(share < 0.02, "{share}");
        }
        let junctions = (0..run.mush().tessellation().junctions().len()).map(JunctionId::new);
        let booked: f64 = junctions
            .map(|junction| run.mush().porosity(junction))
            .sum();
        assert_relative_eq!(booked, last.porosity, max_relative = 1e-9, epsilon = 0.0);
    }
    Ok(())
}

#[test]
fn the_ledger_closes_without_pipes_and_in_a_periodic_cell() -> Result<()> {
    let pipeless = random(60, 4, 0.9).pipe_radius(0.0).build()?;
    let run = cool(pipeless, StandardTest::cooling(), Stepper::Implicit);
    assert_ledger(&run);
    assert!(run.history().last().unwrap().porosity > 0.0);

    let cell = Mush::builder(RandomGrains::new(40, SIZE).with_periodic(true));
    assert_ledger(&cool(
        cell.solid_fraction(0.9).build()?,
        StandardTest::cooling(),
        Stepper::Implicit,
    ));
    Ok(())
}

#[test]
fn a_sample_that_is_pulled_as_it_freezes_ends_locked_or_with_a_pore() -> Result<()> {
    let builder = Simulation::builder(random(60, 1, 0.9).build()?).cooling(true);
    let run = builder.boundary(pull(Feeding::None)).run()?;
    assert!(matches!(run.stop(), Some(Stop::Locked(_) | Stop::Pore)));
    assert_ledger(&run);
    Ok(())
}
