//! Networks, clusters, their thresholds, and flow between walls.

use mushnet::analysis::{
    Axis, Percolation, film_permeability, isolation_solid_fraction, kozeny_carman,
    spanning_solid_fraction, split_strain,
};
use mushnet::prelude::*;
use mushnet::simulation::Record;

use crate::analysis::homogenize::{assert_near, sharp};

const SIZE: f64 = 100e-6;

fn random(count: usize, seed: u64, solid: f64) -> Mush {
    let mush = Mush::builder(RandomGrains::new(count, SIZE).with_seed(seed));
    mush.solid_fraction(solid).build().unwrap()
}

fn percolation_at(mush: &Mush, solid: f64) -> Percolation {
    Percolation::of(&mush.at_solid_fraction(solid).unwrap())
}

#[test]
fn in_ten_thousand_grains_one_percent_of_films_is_cut_off_near_the_papers_value() {
    let mush = random(10_000, 1, 0.9);
    let cut_off = isolation_solid_fraction(&mush, 0.01).unwrap().unwrap();
    assert!((0.955..=0.975).contains(&cut_off), "{cut_off}");
    assert!(spanning_solid_fraction(&mush, Axis::X).unwrap() > cut_off);
}

#[test]
fn isolated_films_are_those_that_a_flood_of_the_main_network_misses() {
    let mush = random(300, 2, 0.972);
    let (channels, percolation) = (mush.tessellation().channels(), Percolation::of(&mush));
    let mut dry: Vec<_> = (0..channels.len()).map(ChannelId::new).collect();
    dry.retain(|&id| mush.film(id).is_open());
    let open = dry.len();

    let source = dry.iter().find(|&&id| !percolation.is_isolated(id));
    let mut wet = channels[source.unwrap().index()].junctions().to_vec();
    while let Some(junction) = wet.pop() {
        let reached = dry.extract_if(.., |id| {
            channels[id.index()].junctions().contains(&junction)
        });
        wet.extend(reached.flat_map(|id| channels[id.index()].junctions()));
    }
    assert!(!dry.is_empty() && dry.len() < open / 2);
    assert_eq!(percolation.isolated_films(), dry);
    assert_eq!(
        percolation.isolated_fraction(),
        dry.len() as f64 / open as f64
    );
    assert_eq!(percolation.network_sizes()[0], open - dry.len());
    assert_eq!(percolation.cluster_sizes().iter().sum::<usize>(), 300);
    assert!(percolation.cluster_sizes().is_sorted_by(|a, b| a >= b));
}

#[test]
fn the_isolation_threshold_is_the_first_crossing() {
    // In small samples the share rises and falls again, as trapped films close.
    let mut fell_again = 0;
    for seed in 1..=12 {
        let mush = random(60, seed, 0.9).without_tip_contacts();
        let found = isolation_solid_fraction(&mush, 0.01).unwrap().unwrap();
        let reached = |solid| percolation_at(&mush, solid).isolated_fraction() >= 0.01;
        assert!(reached(found + 1e-8) && !reached(found - 1e-8));
        let steps = || (1..100).map(|step| f64::from(step) * 2e-4);
        assert!(!steps().any(|step| reached(found - step)));
        assert!(!reached(1.0));
        fell_again += usize::from(steps().take(50).any(|step| !reached(found + step)));
    }
    assert!(fell_again > 0);
}

#[test]
fn the_solid_spans_when_tension_locks_and_the_liquid_across_it_stops() {
    for seed in 1..=8 {
        let mush = random(100, seed, 0.9);
        let onset = spanning_solid_fraction(&mush, Axis::X).unwrap();
        for (solid, spans) in [(onset - 1e-7, false), (onset + 1e-7, true)] {
            let mush = mush.at_solid_fraction(solid).unwrap();
            let response = Assembler::new().solve(&mush, &StandardTest::tension(4e-3));
            assert_eq!(response.unwrap().lock().is_some(), spans);
            assert_eq!(Percolation::of(&mush).liquid_spans(Axis::Y), !spans);
            assert_eq!(film_permeability(&mush, Axis::Y).unwrap() > 0.0, !spans);
            let conducts = film_permeability(&mush, Axis::X).unwrap() > 0.0;
            assert_eq!(conducts, Percolation::of(&mush).liquid_spans(Axis::X));
        }
    }
}

#[test]
fn another_solid_fraction_is_what_the_builder_gives() {
    let run = Simulation::builder(random(80, 4, 0.92)).boundary(StandardTest::tension(4e-3));
    let strained = run.until_strain(0.005).run().unwrap();
    let (moved, built) = (
        strained.mush().at_solid_fraction(0.97).unwrap(),
        random(80, 4, 0.97),
    );
    assert!(moved.films().eq(built.films()));
    assert_eq!(moved.contacts(), built.contacts());
    assert!(built.at_solid_fraction(1.5).is_err());
}

#[test]
fn a_square_lattice_conducts_as_parallel_slits() {
    let (columns, rows, solid) = (5, 3, 0.9_f64);
    let centre = |k: usize| (k as f64 + 0.5) * SIZE;
    let nuclei: Vec<Point> = (0..columns * rows)
        .map(|k| Point::new(centre(k % columns), centre(k / columns)))
        .collect();
    let domain = Domain::new(columns as f64 * SIZE, rows as f64 * SIZE);
    let mush = sharp(Tessellation::from_nuclei(domain, &nuclei).unwrap(), solid);

    let h = SIZE * (1.0 - solid.sqrt()) / 2.0;
    let slit = 2.0 * h.powi(3) / (3.0 * SIZE * solid.sqrt());
    for (axis, across) in [(Axis::X, rows as f64), (Axis::Y, columns as f64)] {
        let expected = slit * (across - 1.0) / across;
        assert_near(film_permeability(&mush, axis).unwrap(), expected, 1e-6);
    }
    let surface = 4.0 * solid.sqrt() / SIZE;
    let expected = (1.0 - solid).powi(3) / (5.0 * surface * surface);
    assert_near(kozeny_carman(&mush), expected, 1e-6);
    // Equal films all close at once, so none is ever cut off.
    assert_eq!(isolation_solid_fraction(&mush, 0.01).unwrap(), None);
}

#[test]
fn a_frozen_sample_has_no_liquid_and_no_nan() {
    let mush = random(30, 1, 1.0);
    let percolation = Percolation::of(&mush);
    assert_eq!(
        (percolation.open_films(), percolation.isolated_fraction()),
        (0, 0.0)
    );
    assert_eq!(percolation.cluster_sizes(), [30]);
    assert_eq!(
        (
            film_permeability(&mush, Axis::X).unwrap(),
            kozeny_carman(&mush)
        ),
        (0.0, 0.0)
    );
    for share in [0.0, 1.0, -0.1, f64::NAN] {
        assert!(isolation_solid_fraction(&mush, share).is_err());
    }
}

#[test]
fn the_split_is_interpolated_between_rows_that_need_not_match() {
    let run = Simulation::builder(random(10, 1, 0.9)).boundary(StandardTest::tension(4e-3));
    let template = run.until_strain(0.0).run().unwrap().history()[0];
    let history = |points: &[(f64, f64)]| -> Vec<Record> {
        let rows = points.iter().map(|&point| {
            let mut row = template;
            (row.strain, row.stress) = point;
            row
        });
        rows.collect()
    };
    let split = |fed: &[_], sealed: &[_]| split_strain(&history(fed), &history(sealed));

    // 2 + 4ε meets 1.5 (2 + ε) at ε = 0.4.
    let (fed, sealed) = (
        [(0.0, 2.0), (0.3, 2.3), (1.0, 3.0)],
        [(0.0, 2.0), (0.5, 4.0), (2.0, 0.0)],
    );
    assert_near(split(&fed, &sealed).unwrap(), 0.4, 1e-12);
    let pushed = |rows: [(f64, f64); 3]| rows.map(|(strain, stress)| (-strain, -stress));
    assert_eq!(split(&pushed(fed), &pushed(sealed)), split(&fed, &sealed));
    assert_eq!(split(&fed, &[(0.0, 3.0)]), Some(0.0));
    assert_eq!(split(&fed[..2], &sealed), None);
    assert_eq!(split(&fed, &fed), None);
    assert_eq!(split(&fed, &[]), None);
    assert_eq!(split(&[(0.0, 0.0)], &[(0.0, 0.0)]), None);
}
