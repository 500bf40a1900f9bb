//! Permeability, percolation and the tensors of a cell, in space.

use approx::assert_relative_eq;
use mushnet::nalgebra::{DMatrix, Matrix3, Matrix6, Vector5, Vector6};
use mushnet::three_d::analysis::*;
use mushnet::three_d::microstructure::{Lattice, LatticeGrains};
use mushnet::three_d::mush::MushBuilder;
use mushnet::three_d::prelude::*;
use mushnet::three_d::simulation::Assumption;

use super::common::{permeability_between_walls, pull, random, scheil, solve};
use crate::common::{RATE, SIZE};

const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];
/// The fitted torsion constant of a unit square, to six digits.
const SQUARE: f64 = 0.142730;

fn lattice(lattice: Lattice, solid_fraction: f64, rounded: bool) -> Mush {
    let mush = Mush::builder(LatticeGrains::new(lattice, [2, 1, 3], SIZE).with_periodic(true));
    (mush
        .solidification(scheil(rounded))
        .solid_fraction(solid_fraction))
    .build()
    .unwrap()
}

fn cell(grains: usize, seed: u64, solid_fraction: f64) -> MushBuilder {
    let grains = RandomGrains::new(grains, SIZE)
        .with_seed(seed)
        .with_periodic(true);
    Mush::builder(grains)
        .solid_fraction(solid_fraction)
        .tip_contacts(false)
}

/// The dissipation per volume at the rate (1, −½, −½).
fn tensile_viscosity(cell: &Homogenized) -> f64 {
    let rate = Vector5::new(1.5 / 2_f64.sqrt(), 1.5 / 6_f64.sqrt(), 0.0, 0.0, 0.0);
    rate.dot(&(cell.undrained_viscosity().unwrap() * rate))
}

/// The dissipation per present volume of a drained cell, at a rate on its present shape.
fn drained_dissipation(mush: &Mush, rate: Matrix3<f64>) -> f64 {
    let shape = Matrix3::identity() + mush.displacement_gradient();
    let drained = boundary::from_fn(move |_, _, conditions| {
        conditions
            .mean_strain_rate(rate * shape)
            .liquid_pressure(boundary::Junctions::all(), 0.0);
        Ok(())
    });
    let volume = mush.tessellation().domain().volume() * shape.determinant();
    solve(mush, &drained).dissipation().total() / volume
}

#[test]
fn cubes_have_their_tensors() {
    let (mush, x) = (lattice(Lattice::Cubic, 0.9, false), 0.9_f64.cbrt());
    let (cell, viscosity, thin) = (
        homogenize(&mush).unwrap(),
        mush.alloy().viscosity(),
        (1.0 - x).powi(3),
    );
    let (squeeze, shear) = (3.0 * SQUARE * x.powi(4) / thin, x * x / (1.0 - x));
    let diagonal = Vector6::new(squeeze, squeeze, squeeze, shear, shear, shear);
    let drained = cell.drained_viscosity().unwrap() / viscosity;
    assert_relative_eq!(
        drained,
        Matrix6::from_diagonal(&diagonal),
        max_relative = 4e-6,
        epsilon = 1e-6
    );
    for (found, expected) in [
        (tensile_viscosity(&cell), 1.5 * squeeze),
        (
            cell.shear_viscosity().unwrap(),
            (2.0 * squeeze + 3.0 * shear) / 10.0,
        ),
        (cell.bulk_viscosity().unwrap(), squeeze / 3.0),
        (
            cell.stretch_viscosity(Vector::new(0.0, 3.0, 3.0)).unwrap(),
            (squeeze + shear) / 2.0,
        ),
    ] {
        assert_relative_eq!(found / viscosity, expected, max_relative = 4e-6);
    }
    let films = cell.film_permeability() / (SIZE * SIZE * thin / 6.0);
    assert_relative_eq!(films, Matrix3::identity(), epsilon = 1e-8);
    assert_eq!(cell.permeability(), cell.film_permeability());
    let surface = 6.0 * x * x / SIZE;
    assert_relative_eq!(
        kozeny_carman(&mush) * 5.0 * surface * surface,
        1e-3,
        max_relative = 1e-8
    );
    assert_eq!((cell.lock(), cell.warnings()), (None, &[][..]));
}

#[test]
fn kelvin_cells_have_their_tensors() {
    let (mush, x) = (lattice(Lattice::BodyCentred, 0.95, false), 0.95_f64.cbrt());
    let (cell, thin) = (homogenize(&mush).unwrap(), (1.0 - x).powi(3));
    let stress =
        (9.0 * SQUARE * x.powi(4) / 64.0 + 3.0 / 224.0) / thin + 9.0 * x * x / (8.0 * (1.0 - x));
    assert_relative_eq!(
        tensile_viscosity(&cell) / mush.alloy().viscosity(),
        stress,
        max_relative = 4e-6
    );
    let films = cell.film_permeability() / (13.0 * SIZE * SIZE * thin / 96.0);
    assert_relative_eq!(films, Matrix3::identity(), epsilon = 1e-8);
}

#[test]
fn welded_lattices_conduct_along_their_edges_alone() {
    // A cubic cell has edges of this length, in its sides, and they hold all the liquid.
    for (kind, length, factor) in [
        (Lattice::Cubic, 3.0, 1.0),
        (Lattice::BodyCentred, 72_f64.sqrt(), 8_f64.sqrt()),
    ] {
        let mush = lattice(kind, 0.995, true);
        assert_eq!(mush.closed_channels(), mush.films().len());
        let expected = factor * 0.0201 * (0.005 * SIZE / length).powi(2);
        let cell = homogenize(&mush).unwrap();
        assert_relative_eq!(
            cell.permeability() / expected,
            Matrix3::identity(),
            epsilon = 1e-6
        );
        assert_relative_eq!(
            permeability(&mush, Axis::Z).unwrap() / expected,
            1.0,
            epsilon = 1e-6
        );
        assert_eq!(cell.film_permeability(), Matrix3::zeros());
        assert_eq!(cell.locked_directions().len(), 3);
        assert!(kozeny_carman(&mush) > 0.0, "closed films count");
    }
}

#[test]
fn liquid_passes_between_walls_after_the_films_are_cut_off() {
    let mush = random(150, 1, 0.997).tip_contacts(false).build().unwrap();
    let percolation = Percolation::of(&mush);
    assert!(percolation.liquid_spans(Axis::X) && !percolation.films_span(Axis::X));
    assert_eq!(film_permeability(&mush, Axis::X).unwrap(), 0.0);
    let ratio = permeability(&mush, Axis::X).unwrap() / permeability_between_walls(&mush);
    assert_relative_eq!(ratio, 1.0, epsilon = 1e-7);

    let shut = mush.without_edges();
    assert!(!Percolation::of(&shut).liquid_spans(Axis::X));
    assert_eq!(permeability(&shut, Axis::X).unwrap(), 0.0);
}

#[test]
fn the_tensors_of_a_strained_cell_are_symmetric_and_give_its_dissipation() {
    let mush = cell(30, 1, 0.9).build().unwrap();
    let stress = solve(&mush, &pull(Feeding::None)).stress();
    let mut assembler = Assembler::new();
    let fresh = homogenize_with(&mush, &mut assembler).unwrap();
    assert_relative_eq!(
        RATE * tensile_viscosity(&fresh),
        stress,
        max_relative = 1e-7
    );
    assert_eq!(
        (assembler.work().solves, assembler.work().factorizations),
        (17, 4)
    );

    let run = Simulation::builder(mush).boundary(pull(Feeding::Ideal));
    let run = run.until_strain(0.01).steps(2).run().unwrap();
    let strained = homogenize(run.mush()).unwrap();
    for cell in [&fresh, &strained] {
        let by_edges = cell.permeability() - cell.film_permeability();
        for entries in [
            cell.undrained_viscosity().unwrap().as_slice(),
            cell.drained_viscosity().unwrap().as_slice(),
            cell.film_permeability().as_slice(),
            by_edges.as_slice(),
        ] {
            let size = entries.len().isqrt();
            let tensor = DMatrix::from_column_slice(size, size, entries);
            assert!(
                (&tensor - tensor.transpose()).amax() <= 1e-7 * tensor.amax(),
                "{tensor}"
            );
            assert!(tensor.cholesky().is_some());
        }
    }
    let (rate, root) = (
        Matrix3::new(1.0, 6.0, 5.0, 6.0, 2.0, 4.0, 5.0, 4.0, -3.0),
        2_f64.sqrt(),
    );
    let mandel = Vector6::new(1.0, 2.0, -3.0, 4.0 * root, 5.0 * root, 6.0 * root);
    let power = mandel.dot(&(strained.drained_viscosity().unwrap() * mandel));
    assert_relative_eq!(
        power,
        drained_dissipation(run.mush(), rate),
        max_relative = 1e-7
    );
}

#[test]
fn results_turn_with_the_sample() {
    for periodic in [false, true] {
        let grains = RandomGrains::new(40, SIZE)
            .with_aspect_ratio(1.5)
            .with_periodic(periodic);
        let grains = grains.tessellate().unwrap();
        let (domain, nuclei) = (grains.domain(), grains.nuclei());
        // x becomes y, y becomes z, and z becomes x.
        let domain = Domain::new(domain.depth(), domain.width(), domain.height());
        let nuclei = Vec::from_iter(nuclei.map(|it| it.zxy()));
        let turned = Tessellation::from_nuclei(domain.with_periodic(periodic), &nuclei).unwrap();
        let [mush, turned] =
            [&grains, &turned].map(|it| Mush::builder(it).solid_fraction(0.91).build().unwrap());
        for (k, axis) in AXES.into_iter().enumerate() {
            let image = AXES[(k + 1) % 3];
            for measure in [permeability, film_permeability] {
                let ratio = measure(&mush, axis).unwrap() / measure(&turned, image).unwrap();
                assert_relative_eq!(ratio, 1.0, epsilon = 1e-7);
            }
            let spans = spanning_solid_fraction(&mush, axis).unwrap();
            assert_relative_eq!(
                spans,
                spanning_solid_fraction(&turned, image).unwrap(),
                epsilon = 1e-7
            );
        }
        if periodic {
            let [cell, turned] = [mush, turned].map(|it| homogenize(&it).unwrap());
            let direction = Vector::new(1.0, -2.0, 4.0);
            for (found, expected) in [
                (turned.shear_viscosity(), cell.shear_viscosity()),
                (turned.bulk_viscosity(), cell.bulk_viscosity()),
                (
                    turned.stretch_viscosity(direction.zxy()),
                    cell.stretch_viscosity(direction),
                ),
            ] {
                assert_relative_eq!(found.unwrap(), expected.unwrap(), max_relative = 1e-7);
            }
        } else {
            assert!(
                homogenize(&mush)
                    .unwrap_err()
                    .to_string()
                    .contains("periodic")
            );
        }
    }
}

#[test]
fn a_brick_locks_one_axis_after_another() {
    let domain = Domain::new(SIZE, 2.0 * SIZE, 3.0 * SIZE).with_periodic(true);
    let brick = Tessellation::from_nuclei(domain, &[Point::new(SIZE, SIZE, SIZE) / 2.0]).unwrap();
    // The films across x, y and z are one, two and three of these wide.
    let width = SIZE * (1.0 - 0.9_f64.cbrt());
    let cells = [0.5, 1.5, 2.5, 3.5].map(|widths| {
        let mush = Mush::builder(&brick)
            .solidification(scheil(false))
            .solid_fraction(0.9);
        homogenize(&mush.coalescence_distance(widths * width).build().unwrap()).unwrap()
    });
    for (locked, cell) in cells.iter().enumerate() {
        assert_eq!(cell.locked_directions().len(), locked);
        assert_eq!(cell.lock().is_none(), locked == 0);
        assert_eq!(cell.shear_viscosity().is_some(), locked == 0);
        assert_eq!(cell.bulk_viscosity().is_some(), locked == 0);
        assert_eq!(cell.stretch_viscosity(Vector::zeros()), None);
        for first in 0..3 {
            let direction = Vector::from_fn(|k, _| if k < first { 0.0 } else { 1.0 });
            let (found, open) = (
                cell.stretch_viscosity(direction),
                cells[0].stretch_viscosity(direction),
            );
            assert_eq!(found.is_some(), first >= locked);
            assert_relative_eq!(found.or(open).unwrap(), open.unwrap(), max_relative = 1e-9);
        }
    }
    // The last film lies across z, and carries nothing that way.
    let last = cells[2].permeability();
    assert!(last.m11 > 0.0 && last.m22 > 0.0 && last.m33 == 0.0 && last.m13 == 0.0);
    assert_eq!(cells[3].permeability(), Matrix3::zeros());
}

#[test]
fn a_random_cell_stretches_across_its_locked_directions() {
    let mut seen = [0; 4];
    for seed in 1..=6 {
        let mush = cell(20, seed, 0.9).build().unwrap();
        let mut spans = AXES.map(|axis| spanning_solid_fraction(&mush, axis).unwrap());
        spans.sort_by(f64::total_cmp);
        for solid_fraction in &spans[..2] {
            let mush = mush.at_solid_fraction(solid_fraction + 1e-6).unwrap();
            let cell = homogenize(&mush).unwrap();
            seen[cell.locked_directions().len()] += 1;
            let (along, other) = match *cell.locked_directions() {
                [along] => (along, Vector::new(1.0, 0.3, -0.7)),
                [along, other] => (along, other),
                _ => continue,
            };
            let across = along.cross(&other).normalize();
            let expected = drained_dissipation(&mush, across * across.transpose());
            assert_relative_eq!(
                cell.stretch_viscosity(across).unwrap(),
                expected,
                max_relative = 1e-6
            );
            assert_eq!(cell.stretch_viscosity(across + 0.01 * along), None);
        }
    }
    assert!(seen[0] == 0 && seen[1] > 0 && seen[2] > 0, "{seen:?}");
}

#[test]
fn thresholds_lie_where_the_connectivity_changes() {
    let mush = random(150, 2, 0.9).tip_contacts(false).build().unwrap();
    let around = |solid: f64| [-1e-7, 1e-7].map(|by| mush.at_solid_fraction(solid + by).unwrap());
    let [before, after] = around(spanning_solid_fraction(&mush, Axis::X).unwrap());
    for (mush, spans) in [(before, false), (after, true)] {
        assert_eq!(Percolation::of(&mush).solid_spans(Axis::X), spans);
        let response = Assembler::new()
            .solve(&mush, &pull(Feeding::Ideal))
            .unwrap();
        assert_eq!(response.lock().is_some(), spans);
    }
    let states = around(isolation_solid_fraction(&mush, 0.01).unwrap().unwrap());
    let [before, after] = states.map(|it| Percolation::of(&it).isolated_fraction());
    assert!(before < 0.01 && after >= 0.01);
    assert!(isolation_solid_fraction(&mush, 1.0).is_err());
}

#[test]
fn a_cell_warns_of_thick_films_and_never_of_pipes() {
    let broken = |solid_fraction| {
        let cell = homogenize(&cell(20, 1, solid_fraction).build().unwrap()).unwrap();
        Vec::from_iter(cell.warnings().iter().map(|it| it.assumption))
    };
    assert_eq!(broken(0.5), [Assumption::ThinFilms]);
    assert_eq!(broken(0.99), []);
}

#[test]
fn ductility_ends_once_the_solid_spans() {
    let ductility = Ductility::new([0.85, 0.99]).with_strain_limit(1e-3);
    let curve = ductility
        .run(1..=2, |seed| random(15, seed, 0.9).build())
        .unwrap();
    let outcomes = |k: usize| {
        Vec::from_iter(
            curve.points()[k]
                .runs()
                .runs()
                .iter()
                .map(|run| run.1.clone().unwrap()),
        )
    };
    assert_eq!(outcomes(0), [Outcome::Survived(1e-3); 2]);
    assert_eq!(outcomes(1), [Outcome::Locked(0.0); 2]);
    assert_eq!(curve.kou_indices().failures().count(), 0);
}
