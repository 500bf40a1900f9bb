//! Nuclei that no real sample has get a warning, and all others none.

use mushnet::microstructure::{Domain, GradedGrains, Tessellation};
use mushnet::prelude::*;
use mushnet::simulation::Assumption::{self, DistinctNuclei, FilledBox, NoStrayNuclei};
use proptest::prelude::*;

use super::{D, seeded};

/// Of the same nuclei, as if a user had given them.
fn doubts(sample: impl Microstructure) -> Vec<Assumption> {
    let sample = sample.tessellate().unwrap();
    let nuclei: Vec<Point> = sample.nuclei().collect();
    doubts_of(Tessellation::from_nuclei(sample.domain(), &nuclei).unwrap())
}

fn doubts_of(sample: impl Microstructure) -> Vec<Assumption> {
    let mush = Mush::builder(sample)
        .solid_fraction(0.5)
        .tip_contacts(false);
    let run = Simulation::builder(mush.build().unwrap()).boundary(StandardTest::tension(1e-3));
    let run = run.until_strain(0.0).build().unwrap();
    let all = run.warnings().iter().map(|warning| warning.assumption);
    all.filter(|it| [NoStrayNuclei, FilledBox, DistinctNuclei].contains(it))
        .collect()
}

fn fitted(nuclei: &[Point]) -> Tessellation {
    Tessellation::from_nuclei(Domain::around(nuclei).unwrap(), nuclei).unwrap()
}

/// Even in a square whose side is 1 mm.
fn uniform(count: usize, seed: u64) -> Vec<Point> {
    let sample = RandomGrains::new(count, 1e-3 / (count as f64).sqrt()).with_seed(seed);
    sample.tessellate().unwrap().nuclei().collect()
}

/// Normal in both directions, with a standard deviation of 1.
fn normal(count: usize, seed: u64) -> Vec<Vector> {
    let vector = |at: Point| {
        let (sine, cosine) = (std::f64::consts::TAU * at.y / 1e-3).sin_cos();
        Vector::new(cosine, sine) * (-2.0 * (at.x / 1e-3).ln()).sqrt()
    };
    uniform(count, seed).into_iter().map(vector).collect()
}

fn boxed(nuclei: &[Point]) -> Tessellation {
    let inside = |at: &&Point| at.iter().all(|value| (0.0..1e-3).contains(value));
    let nuclei: Vec<Point> = nuclei.iter().filter(inside).copied().collect();
    Tessellation::from_nuclei(Domain::new(1e-3, 1e-3), &nuclei).unwrap()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_and_graded_nuclei_pass(count in 2usize..300, seed: u64, ratio in 1.0..20.0, aspect in -4.0..4.0f64) {
        prop_assert_eq!(doubts(RandomGrains::new(count, D).with_seed(seed).with_aspect_ratio(aspect.exp())), []);
        prop_assert_eq!(doubts(GradedGrains::new(count, D, ratio).with_seed(seed)), []);
    }

    #[test]
    fn clusters_pass(clusters in 4usize..20, each in 8usize..40, spread in 5e-6..1e-4f64, seed: u64) {
        let (centres, offsets) = (uniform(clusters, seed), normal(clusters * each, !seed));
        let nucleus = |(k, offset): (usize, &Vector)| centres[k % clusters] + spread * offset;
        let nuclei: Vec<Point> = offsets.iter().enumerate().map(nucleus).collect();
        prop_assert_eq!(doubts(fitted(&nuclei)), []);
        // The clusters may all happen to lie in a corner.
        prop_assert!(doubts(boxed(&nuclei)).iter().all(|it| *it == FilledBox && clusters < 8));
    }

    #[test]
    fn slips_are_found(count in 24usize..300, seed: u64, far in 4e-3..1.0f64, unit in 0.01..0.5f64, jitter in 1e-4..1e-2f64) {
        let nuclei = uniform(count, seed);
        let stray = [nuclei.clone(), vec![Point::new(5e-4, -far)]].concat();
        prop_assert!(doubts(fitted(&stray)).contains(&NoStrayNuclei));
        let shrunk: Vec<Point> = nuclei.iter().map(|at| at * unit).collect();
        prop_assert_eq!(doubts(boxed(&shrunk)), [FilledBox]);
        let shift = |(at, by): (&Point, Vector)| at + by * jitter * 1e-3 / (count as f64).sqrt();
        let again = nuclei.iter().zip(normal(count, !seed)).map(shift);
        let twice: Vec<Point> = again.chain(nuclei.iter().copied()).collect();
        prop_assert_eq!(doubts(fitted(&twice)), [DistinctNuclei]);
    }
}

#[test]
fn lattices_and_columns_pass() {
    for (across, count, stretch) in [
        (10, 100, 1.0),
        (10, 101, 30.0),
        (100, 301, 1.0),
        (5, 5, 1.0),
    ] {
        let nucleus = |k: usize| Point::new((k % across) as f64, stretch * (k / across) as f64) * D;
        assert_eq!(doubts(fitted(&Vec::from_iter((0..count).map(nucleus)))), []);
    }
    let on_the_wall = uniform(40, 1).into_iter().map(|at| Point::new(at.x, 1e-6));
    assert_eq!(doubts(boxed(&Vec::from_iter(on_the_wall))), []);
}

#[test]
fn the_steepest_built_in_gradient_passes() {
    for seed in 0..20 {
        assert_eq!(
            doubts_of(GradedGrains::new(60, D, 1000.0).with_seed(seed)),
            []
        );
    }
}

#[test]
fn repeated_nuclei_do_not_shrink_the_box() {
    let nuclei = uniform(12, 1);
    assert_eq!(
        Domain::around(&nuclei.repeat(3)).unwrap(),
        Domain::around(&nuclei).unwrap()
    );
}

#[test]
fn tiles_of_a_generated_cell_pass() {
    let tiled = |seed| {
        let cell = RandomGrains::new(2, D).with_seed(seed).with_periodic(true);
        cell.tessellate().unwrap().tiled(5, 5).unwrap()
    };
    let seed = (0..2000).find(|&seed| !doubts(tiled(seed)).is_empty());
    assert_eq!(doubts_of(tiled(seed.expect("two nuclei lie close"))), []);
}
