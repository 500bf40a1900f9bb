//! The surfaces of the grains, and the contacts that keep them apart.

use std::ops::ControlFlow;

use approx::assert_relative_eq;
use mushnet::three_d::microstructure::{Lattice, LatticeGrains, Polyhedron};
use mushnet::three_d::mush::MushBuilder;
use mushnet::three_d::prelude::*;
use mushnet::three_d::simulation::SimulationBuilder;

use super::common::{pull, random, scheil};
use super::overlap::{area_vector, deepest_overlap, is_closed};
use crate::common::{RATE, SIZE};

/// The volume within all surfaces, each of which must be closed.
fn solid_volume(mush: &Mush) -> f64 {
    let volume = |grain| {
        let (surface, apex) = (mush.surface(grain), mush.grain_position(grain));
        assert!(is_closed(&surface), "{grain}");
        let pyramid = |face: &Vec<Point>| area_vector(face).dot(&(face[0] - apex)) / 3.0;
        surface.iter().map(pyramid).sum::<f64>()
    };
    (0..mush.displacements().len())
        .map(GrainId::new)
        .map(volume)
        .sum()
}

fn sample(grains: impl Microstructure, rounded: bool) -> MushBuilder {
    Mush::builder(grains)
        .solidification(scheil(rounded))
        .solid_fraction(0.88)
}

fn few(seed: u64, periodic: bool) -> RandomGrains {
    RandomGrains::new(60, SIZE)
        .with_seed(seed)
        .with_periodic(periodic)
}

fn strained(mush: Mush, test: StandardTest) -> SimulationBuilder {
    let run = Simulation::builder(mush).boundary(test).stop_at_pore(false);
    run.until_strain(0.04).steps(8)
}

#[test]
fn surfaces_are_closed_and_hold_the_solid() -> Result<()> {
    let lattice = |it| {
        LatticeGrains::new(it, [1, 2, 1], SIZE)
            .with_periodic(true)
            .tessellate()
    };
    let lattices = [Lattice::Cubic, Lattice::BodyCentred, Lattice::FaceCentred].map(lattice);
    for cells in lattices.into_iter().chain([few(1, true).tessellate()]) {
        let cells = cells?;
        let share = |mush: Mush| solid_volume(&mush) / cells.domain().volume();
        assert_relative_eq!(share(sample(&cells, false).build()?), 0.88, epsilon = 1e-9);
        // Near a vertex the model cuts the same solid from several edges, and a surface only once.
        let rounded = share(sample(&cells, true).build()?);
        assert!((0.88..0.90).contains(&rounded), "{rounded}");
        let frozen = sample(&cells, true).solid_fraction(1.0).build()?;
        assert_relative_eq!(share(frozen), 1.0, epsilon = 1e-9);
    }
    Ok(())
}

#[test]
fn grains_that_have_not_started_to_freeze_have_a_surface() -> Result<()> {
    let freezing = Solidification::default().with_thermal_gradient_z(1e5);
    let mush = random(30, 1, 0.05).solidification(freezing).build()?;
    let share = solid_volume(&mush) / mush.tessellation().domain().volume();
    assert!(0.0 < share && share < 0.2, "{share}");
    Ok(())
}

#[test]
fn a_concave_grain_follows_its_fronts() -> Result<()> {
    // Two grains, one above the other, meet at a tent. The upper one is concave.
    let at = |k: usize, z: f64| {
        let [x, y] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]][k % 4];
        Point::new(x, y, z) * SIZE
    };
    let peak = Point::new(0.4, 0.5, 1.3) * SIZE;
    let grain = |z: f64| {
        let walls = (0..4).map(|k| vec![at(k, z), at(k + 1, z), at(k + 1, 1.0), at(k, 1.0)]);
        let tent = (0..4).map(|k| vec![at(k, 1.0), at(k + 1, 1.0), peak]);
        let lid = Vec::from_iter((0..4).map(|k| at(k, z)));
        Polyhedron::new(walls.chain(tent).chain([lid]))
    };
    let domain = Domain::new(SIZE, SIZE, 2.0 * SIZE);
    let cells = Tessellation::from_polyhedra(domain, [grain(0.0), grain(2.0)])?;
    let sharp = Solidification::default().with_rounded_corners(false);
    for freezing in [scheil(false), sharp] {
        let mush = sample(&cells, false).solidification(freezing).build()?;
        let surface = mush.surface(GrainId::new(1));
        assert!(is_closed(&surface));
        assert!(surface.iter().all(|face| area_vector(face).norm() > 0.0));
        if mush.alloy().solid_diffusivity() == 0.0 {
            let pyramid = |face: &Vec<Point>| area_vector(face).dot(&face[0].coords) / 3.0;
            let own = |it: &mushnet::three_d::microstructure::Channel| {
                it.area() * it.heights()[usize::from(it.grains()[1].index() == 1)] / 3.0
            };
            let liquid = 0.12 * cells.channels().iter().map(own).sum::<f64>();
            let volume: f64 = surface.iter().map(pyramid).sum();
            assert_relative_eq!(
                volume + liquid,
                0.9 * SIZE.powi(3),
                epsilon = 0.0,
                max_relative = 1e-8
            );
        }
    }
    Ok(())
}

#[test]
fn cubes_that_share_only_an_edge_or_a_corner_are_in_contact() -> Result<()> {
    let cube = LatticeGrains::new(Lattice::Cubic, [1; 3], SIZE).with_periodic(true);
    let mush = sample(cube, false)
        .solid_fraction(0.99_f64.powi(3))
        .build()?;
    assert_eq!(mush.contacts().len(), (12 + 8) / 2);
    for contact in mush.contacts() {
        assert_relative_eq!(
            contact.gap,
            0.01 * contact.shift.norm(),
            max_relative = 1e-9
        );
        assert_relative_eq!(contact.normal, contact.shift.normalize(), epsilon = 1e-9);
    }
    Ok(())
}

/// The deepest overlap in any state of a run, in grain sizes.
fn deepest_in(run: SimulationBuilder) -> Result<f64> {
    let (mut run, mut deepest) = (run.build()?, 0.0);
    run.run_with(|run| {
        if run.history().len() % 16 == 0 {
            deepest = deepest_overlap(run.mush(), deepest);
        }
        ControlFlow::Continue(())
    })?;
    Ok(deepest_overlap(run.mush(), deepest))
}

#[test]
fn grains_overlap_only_without_contacts() -> Result<()> {
    let cases = [
        (2, false, false, pull(Feeding::Ideal)),
        (
            2,
            false,
            false,
            StandardTest::compression(RATE).with_feeding(Feeding::None),
        ),
        (1, true, true, StandardTest::compression(RATE)),
    ];
    for (seed, periodic, rounded, test) in cases {
        let deepest = |contacts| {
            let freezing = Solidification::default().with_rounded_corners(rounded);
            let mush = sample(few(seed, periodic), rounded).solidification(freezing);
            deepest_in(strained(mush.tip_contacts(contacts).build()?, test))
        };
        let (with, without) = (deepest(true)?, deepest(false)?);
        assert!(
            with <= 0.005 && without > 0.01,
            "{test:?}: {with} {without}"
        );
    }
    Ok(())
}

#[test]
fn contacts_follow_no_labels_or_axes_and_hardly_the_steps() -> Result<()> {
    let cells = few(2, true).tessellate()?;
    let (domain, mut nuclei) = (cells.domain(), Vec::from_iter(cells.nuclei()));
    let last_row = |nuclei: &[Point], steps| {
        let mush = sample(Tessellation::from_nuclei(domain, nuclei)?, false).build()?;
        let run = strained(mush, pull(Feeding::Ideal)).steps(steps).run()?;
        Ok::<_, Error>(run.history().last().cloned().unwrap())
    };
    let (plain, finer) = (last_row(&nuclei, 8)?, last_row(&nuclei, 16)?);
    assert!(plain.contacts > 0 && plain.dissipation.contact > 0.0);
    assert_relative_eq!(finer.stress, plain.stress, max_relative = 0.01);

    nuclei.reverse();
    (nuclei.iter_mut()).for_each(|it| *it = Point::new(domain.width() - it.x, it.z, it.y));
    let changed = last_row(&nuclei, 8)?;
    assert_eq!(changed.contacts, plain.contacts);
    assert_relative_eq!(changed.stress, plain.stress, max_relative = 1e-6);
    Ok(())
}
