//! Any mix of conditions on any sample gives a balanced solution, a lock, or a fair refusal.

use mushnet::boundary::*;
use mushnet::error::BoundaryError;
use mushnet::prelude::*;
use mushnet::testing::mushes;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::boundary::samples::{FORCE, SPEED};

/// One condition on the solid of a wall and one on its liquid.
fn on_wall(wall: Wall, (solid, liquid, size): (u8, u8, f64)) -> Boundary {
    let slant = wall.normal() + size * wall.normal().yx();
    let solid = match solid {
        0 => symmetry(wall),
        1 => moving_wall(wall, size * SPEED),
        2 => free_wall(wall),
        3 => platen(wall, 0.1 * size),
        4 => solid_pressure(wall, 0.1 * size),
        5 => force(wall, slant, FORCE),
        _ => velocity(wall, slant, size * SPEED),
    };
    match liquid {
        0 | 1 => solid,
        2 => solid.and(liquid_pressure(wall, 0.1 * size)),
        3 => solid.and(feeder(wall, 0.1 * size, 1e9)),
        _ => solid.and(flux(wall, 1e-11 * size)),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn forces_areas_and_power_balance(
        mush in mushes().with_grains(12..=60),
        choices in prop::array::uniform4((0..7_u8, 0..5_u8, (-8..=8).prop_map(|k| f64::from(k) / 10.0))),
    ) {
        let parts = Wall::ALL.iter().zip(choices).map(|(&wall, choice)| on_wall(wall, choice));
        let conditions = parts.fold(Boundary::default(), Boundary::and);
        let solution = match Assembler::new().solve(&mush, &conditions) {
            Err(Error::Boundary(
                BoundaryError::UnbalancedLoad { .. } | BoundaryError::TrappedFlux { .. },
            )) => None,
            outcome => outcome?.into_solution(),
        };
        prop_assume!(solution.is_some());
        let solution = solution.unwrap();

        let reactions = || Wall::ALL.iter().map(|&wall| solution.reaction(wall));
        let net: Vector = reactions().map(|reaction| reaction.force).sum();
        let gross: f64 = reactions().map(|reaction| reaction.force.norm()).sum();
        prop_assert!(net.norm() <= 1e-7 * (gross + FORCE), "{net:?} of {gross:e}");

        let inflow: f64 = reactions().map(|reaction| reaction.inflow).sum();
        let fluxes: f64 = solution.channels().iter().map(|flow| flow.flux().abs()).sum();
        let speed = solution.velocities().iter().map(Vector::norm).fold(SPEED, f64::max);
        let scale = fluxes + speed * mush.tessellation().grain_size();
        prop_assert!((inflow - solution.swept_area_rate()).abs() <= 1e-7 * scale);

        let (power, dissipation) = (solution.boundary_power(), solution.dissipation().total());
        let scale = dissipation + 1e-3 * (gross + FORCE) * speed;
        prop_assert!((power - dissipation).abs() <= 1e-7 * scale, "{power:e} {dissipation:e}");
    }
}

#[test]
fn an_oblique_hold_may_be_stated_twice() {
    let mush = Mush::builder(RandomGrains::new(12, 1e-4)).solid_fraction(0.9);
    let (mush, grain) = (mush.build().unwrap(), GrainId::new(0));
    for turn in 1..30 {
        let [still, moving] = [0.2, 0.3].map(|by| (by * f64::from(turn)).sin_cos());
        let [still, moving] = [still, moving].map(|(y, x)| Vector::new(x, y));
        let [at_rest, pulled] = [velocity(grain, still, 0.0), velocity(grain, moving, SPEED)];
        for (first, second) in [(&at_rest, &pulled), (&pulled, &at_rest)] {
            let holds = first.clone().and(second.clone()).and(at_rest.clone());
            let response = Assembler::new().solve(&mush, &holds).unwrap();
            let found = response.solution().unwrap().velocity(grain);
            let speeds = Vector::new(found.dot(&still), found.dot(&moving)) / SPEED;
            assert!((speeds - Vector::y()).norm() < 1e-12, "{speeds:?}");
        }
    }
}
