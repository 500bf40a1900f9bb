//! Periodic cells against the honeycomb's closed forms, and against their own symmetries.

use std::f64::consts::SQRT_2;

use mushnet::analysis::{
    Axis, Homogenized, Percolation, film_permeability, homogenize, homogenize_with,
    spanning_solid_fraction,
};
use mushnet::assembly::Lock;
use mushnet::boundary::Junctions;
use mushnet::element::WallSlip;
use mushnet::error::SimulationError;
use mushnet::nalgebra::{DMatrix, Matrix2, SMatrix, Vector3};
use mushnet::prelude::*;

const SIZE: f64 = 100e-6;
const VISCOSITY: f64 = 1.5e-3;

/// Scheil fronts, sharp corners and no pipe, as the closed forms assume.
pub fn sharp(grains: impl Microstructure, solid: f64) -> Mush {
    let alloy = Alloy::al_cu().with_solid_diffusivity(0.0);
    Mush::builder(grains)
        .solidification(Solidification::new(alloy).with_rounded_corners(false))
        .solid_fraction(solid)
        .pipe_radius(0.0)
        .tip_contacts(false)
        .build()
        .unwrap()
}

fn honeycomb(columns: usize, rows: usize, solid: f64) -> Mush {
    let grains = HexagonalGrains::new(columns, rows, SIZE).with_periodic(true);
    sharp(grains, solid)
}

fn random(count: usize, seed: u64, solid: f64) -> Mush {
    let grains = RandomGrains::new(count, SIZE).with_seed(seed);
    let mush = Mush::builder(grains.with_periodic(true)).tip_contacts(false);
    mush.solid_fraction(solid).build().unwrap()
}

/// The solid's thickness over the film's.
fn thickness_ratio(solid: f64) -> f64 {
    solid.sqrt() / (1.0 - solid.sqrt())
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    let error = (found - expected).abs();
    let message = format!("{found:e} is not {expected:e}");
    assert!(error <= tolerance * expected.abs(), "{message}");
}

#[track_caller]
fn assert_same<const N: usize>(found: SMatrix<f64, N, N>, expected: SMatrix<f64, N, N>) {
    let error = (found - expected).norm();
    assert!(error <= 1e-6 * expected.norm(), "{found:e} {expected:e}");
}

fn tensors(cell: &Homogenized) -> [DMatrix<f64>; 4] {
    let square = |size, values: &[f64]| DMatrix::from_column_slice(size, size, values);
    [
        square(2, cell.undrained_viscosity().unwrap().as_slice()),
        square(3, cell.drained_viscosity().unwrap().as_slice()),
        square(2, cell.permeability().as_slice()),
        square(2, cell.film_permeability().as_slice()),
    ]
}

fn solve(mush: &Mush, rate: Matrix2<f64>, drained: bool) -> Solution {
    let boundary = boundary::from_fn(move |_, _, conditions| {
        conditions.mean_strain_rate(rate);
        if drained {
            conditions.liquid_pressure(Junctions::all(), 0.0);
        }
        Ok(())
    });
    let response = Assembler::new().solve(mush, &boundary).unwrap();
    response.into_solution().unwrap()
}

#[test]
fn a_honeycomb_is_isotropic_and_gives_the_closed_forms() {
    for (columns, rows, solid) in [(1, 2, 0.9), (4, 4, 0.94), (3, 6, 0.97), (5, 2, 0.999)] {
        let mush = honeycomb(columns, rows, solid);
        let (cell, r) = (homogenize(&mush).unwrap(), thickness_ratio(solid));
        let stress = VISCOSITY * (r.powi(3) / 3.0 + r);
        assert_near(cell.shear_viscosity().unwrap(), stress / 4.0, 1e-6);
        let undrained = cell.undrained_viscosity().unwrap();
        assert_same(undrained, Matrix2::identity() * stress / 2.0);

        let pulled = Assembler::new().solve(
            &mush,
            &StandardTest::tension(1.0).with_feeding(Feeding::None),
        );
        assert_near(pulled.unwrap().solution().unwrap().stress(), stress, 1e-6);

        // Three films per grain, each of resistance μ (r / √3)³, open at the speed d ε̇.
        assert_near(
            cell.bulk_viscosity().unwrap(),
            VISCOSITY * r.powi(3) / 6.0,
            1e-6,
        );
        let stretch = |angle: f64| cell.stretch_viscosity(Vector::new(angle.cos(), angle.sin()));
        for angle in [0.0, 0.3, 1.0, 2.0] {
            let expected = VISCOSITY * r.powi(3) / 6.0 + stress / 4.0;
            assert_near(stretch(angle).unwrap(), expected, 1e-6);
        }

        let (h, length) = (
            SIZE * (1.0 - solid.sqrt()) / 2.0,
            SIZE * (solid / 3.0).sqrt(),
        );
        let permeability = 2.0 * h.powi(3) / (3.0 * 3_f64.sqrt() * length);
        assert_same(cell.film_permeability(), Matrix2::identity() * permeability);
        assert_eq!(cell.permeability(), cell.film_permeability());
        assert_near(
            film_permeability(&mush, Axis::Y).unwrap(),
            permeability,
            1e-6,
        );
    }
}

#[test]
fn a_strained_honeycomb_follows_lahaie_and_bouchard() {
    let (solid, rate) = (0.999, 4e-3);
    let r = thickness_ratio(solid);
    let run = Simulation::builder(honeycomb(2, 2, solid))
        .boundary(StandardTest::tension(rate).with_feeding(Feeding::None))
        .until_strain(1.0 / r)
        .run()
        .unwrap();
    assert_eq!(run.stop(), Some(Stop::Completed));
    // Their formula is the limit of thin films; at this solid fraction it is good to 0.6 %.
    for row in run.history() {
        let x = r * row.strain;
        let films = (1.0 - x / 2.0).powi(-3) + 2.0 * (1.0 + x).powi(-3);
        assert_near(row.stress, VISCOSITY * rate * r.powi(3) / 9.0 * films, 6e-3);
    }
}

#[test]
fn random_cells_give_symmetric_positive_tensors() {
    for (seed, solid) in (1..=12).zip([0.9, 0.94, 0.96].into_iter().cycle()) {
        let cell = homogenize(&random(80, seed, solid)).unwrap();
        let [.., with_pipes, films] = tensors(&cell);
        for tensor in tensors(&cell).into_iter().chain([with_pipes - films]) {
            assert!((&tensor - tensor.transpose()).norm() <= 1e-8 * tensor.norm());
            let (values, least) = (tensor.symmetric_eigenvalues(), -1e-12 * tensor.norm());
            assert!(values.iter().all(|value| *value >= least));
        }
    }
}

#[test]
fn mean_stress_times_mean_rate_is_the_dissipation_per_area() {
    let start = random(80, 3, 0.94);
    let test = StandardTest::shear(4e-3).with_feeding(Feeding::None);
    let run = Simulation::builder(start.clone()).boundary(test);
    let strained = run.until_strain(0.01).run().unwrap().mush().clone();
    for mush in [start, strained] {
        let (cell, shape) = (
            homogenize(&mush).unwrap(),
            Matrix2::identity() + mush.displacement_gradient(),
        );
        let area = mush.tessellation().domain().area() * shape.determinant();
        let sealed = Vector::new(0.3 * SQRT_2, 0.7 * SQRT_2);
        let open = Vector3::new(0.3, 1.1, 0.7 * SQRT_2);
        let cases = [
            (
                -0.3,
                false,
                sealed.dot(&(cell.undrained_viscosity().unwrap() * sealed)),
            ),
            (
                1.1,
                true,
                open.dot(&(cell.drained_viscosity().unwrap() * open)),
            ),
        ];
        for (yy, drained, power) in cases {
            let solution = solve(&mush, Matrix2::new(0.3, 0.7, 0.7, yy) * shape, drained);
            assert_near(power, solution.dissipation().total() / area, 1e-8);
        }
    }
}

#[test]
fn a_tiled_cell_gives_the_same_tensors() {
    for (count, solid) in [(3, 0.9), (60, 0.94), (60, 0.96)] {
        let mush = random(count, 5, solid);
        let tiled = Mush::builder(mush.tessellation().tiled(2, 2).unwrap());
        let tiled = tiled.solid_fraction(solid).build().unwrap();
        let [one, four] = [&mush, &tiled].map(|mush| tensors(&homogenize(mush).unwrap()));
        for (one, four) in one.iter().zip(&four) {
            assert!((one - four).norm() <= 1e-6 * one.norm(), "{one:e} {four:e}");
        }
    }
}

#[test]
fn each_tensor_takes_one_factorisation() {
    let (mush, mut assembler) = (random(80, 1, 0.94), Assembler::new());
    homogenize_with(&mush, &mut assembler).unwrap();
    let work = assembler.work();
    assert_eq!((work.solves, work.factorizations), (9, 4));
}

#[test]
fn the_element_of_the_assembler_counts() {
    let (mush, slip) = (honeycomb(2, 2, 0.9), 1e-6);
    let mut assembler = Assembler::new().with_element(WallSlip::new(slip).unwrap());
    let slipping = homogenize_with(&mush, &mut assembler).unwrap();
    let gain = 1.0 + 3.0 * slip / mush.widest_half_width();
    let sticking = homogenize(&mush).unwrap().permeability();
    assert_same(slipping.permeability(), sticking * gain);
}

#[test]
fn a_wrapping_cluster_locks_its_direction_and_leaves_the_one_across() {
    let (mut bands, mut slanted) = (0, 0);
    for seed in 1..=30 {
        let mush = random(40, seed, 0.9);
        let onsets = [Axis::X, Axis::Y].map(|axis| spanning_solid_fraction(&mush, axis).unwrap());
        let onset = onsets[0].min(onsets[1]);
        let before = homogenize(&mush.at_solid_fraction(onset - 1e-6).unwrap()).unwrap();
        assert!(before.locked_directions().is_empty() && before.shear_viscosity().is_some());

        let mush = mush.at_solid_fraction(onset + 1e-6).unwrap();
        let cell = homogenize(&mush).unwrap();
        assert!(matches!(cell.lock(), Some(Lock::Wrapped { .. })));
        assert_eq!(
            (cell.shear_viscosity(), cell.drained_viscosity()),
            (None, None)
        );
        assert!(cell.permeability().determinant() > 0.0);
        let &[along] = cell.locked_directions() else {
            continue;
        };
        let across = Vector::new(-along.y, along.x);
        bands += 1;
        slanted += usize::from(along.x * along.y != 0.0);
        assert_eq!(Percolation::of(&mush).solid_spans(Axis::X), along.x != 0.0);
        assert_eq!(cell.stretch_viscosity(along), None);
        // No film crosses the band.
        let films = cell.film_permeability();
        assert!((films * across).norm() <= 1e-8 * films.norm());

        let dissipation = solve(&mush, across * across.transpose(), true).dissipation();
        let expected = dissipation.total() / mush.tessellation().domain().area();
        assert_near(cell.stretch_viscosity(across).unwrap(), expected, 1e-7);
    }
    assert!(bands >= 20 && slanted >= 1, "{bands} {slanted}");
}

#[test]
fn a_frozen_cell_is_rigid_and_only_its_pipes_conduct() {
    let cell = homogenize(&random(40, 1, 1.0)).unwrap();
    assert_eq!(cell.locked_directions().len(), 2);
    assert_eq!(cell.stretch_viscosity(Vector::x()), None);
    assert_eq!(cell.film_permeability(), Matrix2::zeros());
    assert!(cell.permeability().determinant() > 0.0);
}

#[test]
fn cells_with_sealed_pockets_end_with_a_result() {
    for seed in 1..=20 {
        for solid in [0.97, 0.98, 0.985, 0.99] {
            let cell = homogenize(&random(60, seed, solid).without_pipes());
            let cell = cell.unwrap_or_else(|error| panic!("seed {seed} at {solid}: {error}"));
            if let Some(sealed) = cell.undrained_viscosity() {
                let drained = cell.drained_viscosity().unwrap();
                // Holding the liquid in can only add resistance.
                assert!(sealed.m22 >= drained.m33 * (1.0 - 1e-8), "{seed} {solid}");
            }
        }
    }
}

#[test]
fn bad_input_is_refused() {
    let walled = Mush::builder(RandomGrains::new(20, SIZE)).build().unwrap();
    let error = homogenize(&walled).unwrap_err();
    assert!(matches!(
        error,
        Error::Simulation(SimulationError::NeedsPeriodic)
    ));
    let cell = homogenize(&random(20, 1, 0.9)).unwrap();
    for direction in [
        Vector::zeros(),
        Vector::new(f64::NAN, 1.0),
        Vector::new(f64::INFINITY, 0.0),
    ] {
        assert_eq!(cell.stretch_viscosity(direction), None);
    }
}
