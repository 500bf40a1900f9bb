//! Pores, locks, tips, new neighbours and the limits of the model.

use approx::assert_relative_eq;
use mushnet::assembly::Lock;
use mushnet::mush::ChannelState;
use mushnet::prelude::*;
use mushnet::simulation::Assumption;

use crate::common::{RATE, SIZE, pull, random};

/// Two square grains side by side, with sharp corners.
pub fn pair(solid_fraction: f64) -> Result<Mush> {
    pair_of(solid_fraction, Solidification::default())
}

pub fn pair_of(solid_fraction: f64, solidification: Solidification) -> Result<Mush> {
    let nuclei = [0.5, 1.5].map(|x| Point::new(x * SIZE, 0.5 * SIZE));
    Mush::builder(Tessellation::from_nuclei(
        Domain::new(2.0 * SIZE, SIZE),
        &nuclei,
    )?)
    .solidification(solidification.with_rounded_corners(false))
    .solid_fraction(solid_fraction)
    .build()
}

#[test]
fn under_suction_the_first_pore_opens_in_the_widest_film() -> Result<()> {
    let mut opened_later = 0;
    for seed in 1..=6 {
        let test = pull(Feeding::None).with_pressure(-120e3);
        let builder = Simulation::builder(random(200, seed, 0.92).build()?).boundary(test);
        let run = builder.until_strain(0.04).steps(2).run()?;
        assert_eq!(run.stop(), Some(Stop::Pore));
        let pore = run.first_pore().unwrap();
        assert_eq!(
            (pore.strain, pore.half_width),
            (run.strain(), run.mush().widest_half_width())
        );
        if pore.strain > 0.0 {
            assert_relative_eq!(pore.half_width, 1.0 / 120e3, max_relative = 0.005);
            opened_later += 1;
        }
    }
    assert!(opened_later >= 3);
    Ok(())
}

#[test]
fn a_film_that_opens_has_the_parabola_of_squeeze_flow() -> Result<()> {
    let mush = pair(0.9)?;
    let test = pull(Feeding::Ideal).and(boundary::liquid_pressure(Wall::Bottom, 0.0));
    let solution = Assembler::new()
        .solve(&mush, &test)?
        .into_solution()
        .unwrap();
    // p(x) = −(3 μ V / 4h³) ((Lc/2)² − x²)
    let (h, length) = (0.5 * SIZE * (1.0 - 0.9_f64.sqrt()), SIZE * 0.9_f64.sqrt());
    let lowest = -0.75 * 1.5e-3 * 2.0 * SIZE * RATE / h.powi(3) * (0.5 * length).powi(2);
    let flow = &solution.channels()[0];
    assert_relative_eq!(flow.min_pressure().unwrap(), lowest, max_relative = 1e-5);
    assert_relative_eq!(
        flow.pressure_at(0.25).unwrap(),
        0.75 * lowest,
        max_relative = 1e-5
    );
    assert_relative_eq!(
        mush.cavitation_pressure().unwrap(),
        -1.0 / h,
        max_relative = 1e-5
    );
    Ok(())
}

#[test]
fn a_lock_is_located_within_a_step() -> Result<()> {
    let mush = pair(0.9)?;
    let closing = (mush.film(ChannelId::new(0)).width() - 2e-9) / (2.0 * SIZE);
    let builder = Simulation::builder(mush).boundary(StandardTest::compression(RATE));
    let run = builder.until_strain(0.1).steps(1).run()?;
    assert!(matches!(
        run.stop(),
        Some(Stop::Locked(Lock::Bridged { .. }))
    ));
    assert_relative_eq!(-run.strain(), closing, max_relative = 2e-3);
    Ok(())
}

#[test]
fn a_sample_that_is_locked_from_the_start_has_no_rows() -> Result<()> {
    let builder = Simulation::builder(random(100, 1, 0.998).build()?);
    let run = builder
        .boundary(pull(Feeding::Ideal))
        .until_strain(0.01)
        .run()?;
    assert!(matches!(run.stop(), Some(Stop::Locked(_))));
    assert!(run.history().is_empty() && run.solution().is_none());
    Ok(())
}

#[test]
fn a_tip_never_welds_and_bears_again_only_when_long_and_wide() -> Result<()> {
    let (mut mush, id) = (pair(0.9)?, ChannelId::new(0));
    let (start, least) = (mush.film(id), mush.bearing_length());
    let mut state_at = |width: f64, overlap: f64| -> Result<ChannelState> {
        let place = Vector::new(width - start.width(), start.overlap - overlap);
        mush.displace(&[Vector::zeros(), place - mush.displacements()[1]])?;
        Ok(mush.film(id).state)
    };
    for (width, overlap, state) in [
        (1.0, 1.1, ChannelState::Bearing),
        (0.05, 1.1, ChannelState::Bearing),
        (0.05, 0.9, ChannelState::Tip),
        (-0.5, -1.0, ChannelState::Tip),
        (1e-4, 5.0, ChannelState::Tip),
        (0.09, 5.0, ChannelState::Tip),
        (0.11, 0.9, ChannelState::Tip),
        (0.11, 5.0, ChannelState::Bearing),
        (1e-4, 5.0, ChannelState::Closed),
    ] {
        assert_eq!(
            state_at(width * least, overlap * least)?,
            state,
            "{width} {overlap}"
        );
    }
    Ok(())
}

/// How deep two convex polygons overlap, by separating axes; negative if they are apart.
fn depth(a: &[Point], b: &[Point]) -> f64 {
    // The folds below would pass over a NaN.
    assert!(
        a.iter()
            .chain(b)
            .all(|point| (point.x + point.y).is_finite())
    );
    let one_way = |a: &[Point], b: &[Point]| {
        let edges = a.iter().zip(a.iter().cycle().skip(1));
        let depths = edges
            .filter(|(p, q)| (*q - *p).norm() > 1e-6 * SIZE)
            .map(|(p, q)| {
                let along = (q - p).normalize();
                b.iter()
                    .map(|r| along.perp(&(r - p)))
                    .fold(f64::MIN, f64::max)
            });
        depths.fold(f64::MAX, f64::min)
    };
    one_way(a, b).min(one_way(b, a))
}

/// The deepest overlap of any two outlines at any row, in grain sizes, and the last strain.
fn deepest_overlap(mush: Mush, test: StandardTest) -> Result<(f64, f64)> {
    let builder = Simulation::builder(mush).boundary(test).stop_at_pore(false);
    let (mut run, mut deepest) = (builder.until_strain(0.1).steps(10).build()?, 0.0_f64);
    run.run_with(|run| {
        let grains = (0..run.mush().displacements().len()).map(GrainId::new);
        let outlines: Vec<_> = grains.map(|grain| run.mush().outline(grain)).collect();
        let boxes: Vec<_> = (outlines.iter())
            .map(|ring| {
                ring.iter().fold((ring[0], ring[0]), |(low, high), p| {
                    (low.inf(p), high.sup(p))
                })
            })
            .collect();
        for (k, a) in boxes.iter().enumerate() {
            for (l, _) in boxes[..k]
                .iter()
                .enumerate()
                .filter(|(_, b)| a.0 < b.1 && b.0 < a.1)
            {
                deepest = deepest.max(depth(&outlines[k], &outlines[l]) / SIZE);
            }
        }
        std::ops::ControlFlow::Continue(())
    })?;
    Ok((deepest, run.strain()))
}

#[test]
fn no_two_grains_interpenetrate_up_to_ten_percent_strain() -> Result<()> {
    let mut finished = 0;
    for (seed, solid_fraction) in [(1, 0.88), (2, 0.92), (3, 0.96)] {
        for test in [
            pull(Feeding::Ideal),
            pull(Feeding::None),
            StandardTest::shear(RATE),
        ] {
            let (deepest, strain) =
                deepest_overlap(random(100, seed, solid_fraction).build()?, test)?;
            assert!(deepest <= 0.01, "{solid_fraction} {test:?}: {deepest}");
            finished += usize::from(strain > 0.0999);
        }
    }
    assert!(finished >= 6, "{finished}");

    let ghosts = random(100, 1, 0.88).tip_contacts(false).build()?;
    assert!(deepest_overlap(ghosts, pull(Feeding::None))?.0 > 0.01);
    Ok(())
}

#[test]
fn a_run_warns_of_each_assumption_that_it_breaks() -> Result<()> {
    let broken = |solid_fraction, test: StandardTest, strain| -> Result<Vec<Assumption>> {
        let builder = Simulation::builder(random(60, 1, solid_fraction).build()?).boundary(test);
        let run = builder.until_strain(strain).stop_at_pore(false).run()?;
        Ok(run
            .warnings()
            .iter()
            .map(|warning| warning.assumption)
            .collect())
    };
    let fed = pull(Feeding::Ideal);
    assert_eq!(broken(0.92, fed, 0.01)?, []);
    assert_eq!(
        broken(0.92, StandardTest::tension(100.0), 0.0)?,
        [Assumption::NoInertia]
    );
    assert!(broken(0.4, fed, 0.0)?.contains(&Assumption::ThinFilms));
    assert!(broken(0.92, fed, 0.3)?.contains(&Assumption::NoOpenCrack));
    assert!(broken(0.92, StandardTest::creep(2e6), 0.0)?.contains(&Assumption::RigidGrains));
    assert_eq!(
        broken(0.92, fed.with_pressure(-1e6), 0.01)?,
        [Assumption::NoPores]
    );
    Ok(())
}

#[test]
fn grains_that_are_driven_tip_into_tip_jam_before_they_overlap() -> Result<()> {
    let (mut jammed, mut deepest) = (0, 0.0_f64);
    for seed in [13, 26, 30] {
        let builder = Simulation::builder(random(40, seed, 0.88).build()?);
        let builder = builder
            .boundary(StandardTest::compression(RATE))
            .stop_at_pore(false);
        let run = builder.until_strain(0.15).run()?;
        if let Some(Stop::Locked(Lock::Jammed { grains: [a, b], .. })) = run.stop() {
            let overlap = depth(&run.mush().outline(a), &run.mush().outline(b)) / SIZE;
            (jammed, deepest) = (jammed + 1, deepest.max(overlap));
        }
    }
    assert!(
        jammed > 0 && (0.003..=0.005).contains(&deepest),
        "{jammed} {deepest}"
    );
    Ok(())
}
