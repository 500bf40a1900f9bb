//! What every step of every run obeys, through the tear.

use std::ops::ControlFlow;

use mushnet::assembly::Dissipation;
use mushnet::dimension::Space;
use mushnet::prelude::*;
use mushnet::simulation::SimulationBuilderIn;
use mushnet::three_d::prelude as space;
use proptest::prelude::*;

use super::{pull, tearing};
use crate::common::{close, feedings, random, seeded};
use crate::three_d::common::random as random_3d;

fn parts(power: Dissipation) -> [f64; 7] {
    let Dissipation {
        flow,
        squeeze,
        shear,
        contact,
        bonds,
        grains,
        pores,
        ..
    } = power;
    [flow, squeeze, shear, contact, bonds, grains, pores]
}

/// Runs to the end, and gives the reason.
pub fn obeys_the_laws<S: Space>(
    builder: SimulationBuilderIn<S>,
    of_channel: fn(&S::ChannelFlow) -> Dissipation,
) -> Result<Stop, TestCaseError> {
    let (mut run, mut powers, mut least) = (builder.build()?, Vec::new(), 0.0_f64);
    let stop = run.run_with(|run| {
        let solution = run.solution().unwrap();
        let (total, channels) = (solution.dissipation(), solution.channels().iter());
        let all = channels.map(of_channel).chain([total]).flat_map(parts);
        least = all.fold(least, |least, part| least.min(part / total.total()));
        powers.push([
            total.total(),
            solution.boundary_power() + solution.shrinkage_power(),
        ]);
        ControlFlow::Continue(())
    })?;
    // In space some pairs of a film's corners conduct less than nothing, which leaves round-off.
    prop_assert!(least > -1e-14, "a part gives {least:e} of the power");
    for [dissipated, supplied] in powers {
        close(dissipated, supplied, 1e-8)?;
    }
    let beta = run.mush().alloy().shrinkage();
    let terms = run.history().iter().map(|row| {
        [
            row.liquid_drawn,
            row.porosity,
            -row.swept_area,
            -beta * row.solid_formed,
        ]
    });
    // A sealed sample with no pore sweeps nothing in all, while its right wall does.
    let volume = 1e-4_f64.powi(size_of::<S::Vector>() as i32 / 8);
    for (terms, row) in terms.zip(run.history()) {
        let size = terms.iter().map(|it| it.abs()).sum::<f64>() + row.strain.abs() * volume;
        prop_assert!(terms.iter().sum::<f64>().abs() <= 1e-8 * size, "{terms:?}");
    }
    Ok(stop)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn power_and_liquid_balance_in_the_plane(
        grains in 5..40_usize, seed in 0..1000_u64, solid in 0.96..0.995, feeding in feedings(),
    ) {
        let builder = Simulation::builder(random(grains, seed, solid).build()?);
        let builder = tearing(builder, pull(feeding)).until_strain(0.06);
        obeys_the_laws(builder, |flow| flow.dissipation())?;
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn power_and_liquid_balance_in_space(
        grains in 5..16_usize, seed in 0..1000_u64, solid in 0.93..0.98, feeding in feedings(),
    ) {
        let builder = space::Simulation::builder(random_3d(grains, seed, solid).build()?);
        let builder = tearing(builder, pull(feeding)).until_strain(0.04);
        obeys_the_laws(builder, |flow| flow.dissipation())?;
    }
}

#[test]
fn they_balance_through_a_sealed_tear() {
    let builder = Simulation::builder(random(30, 1, 0.985).build().unwrap());
    let builder = tearing(builder, pull(Feeding::None)).until_strain(0.3);
    let stop = obeys_the_laws(builder, |flow| flow.dissipation());
    assert_eq!(stop.unwrap(), Stop::Torn);

    let builder = space::Simulation::builder(random_3d(12, 1, 0.96).build().unwrap());
    let builder = tearing(builder, pull(Feeding::None)).until_strain(0.3);
    let stop = obeys_the_laws(builder, |flow| flow.dissipation());
    assert_eq!(stop.unwrap(), Stop::Torn);
}
