//! The built-in microstructures, and the checks that all tests of geometry share.

mod nuclei;
mod polygons;
mod survey;

use approx::assert_relative_eq;
use mushnet::microstructure::{
    Domain, GradedGrains, HexagonalGrains, Microstructure, RandomGrains, Tessellation, Wall,
};
use mushnet::{GrainId, Point, Result, Vector};
use proptest::test_runner::{Config, RngSeed};

/// The grain size, in m.
pub const D: f64 = 1e-4;

/// The same cases in every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        rng_seed: RngSeed::Fixed(2009),
        failure_persistence: None,
        ..Config::with_cases(cases)
    }
}

/// The numbers of grains, channels and junctions.
pub fn counts(sample: &Tessellation) -> [usize; 3] {
    let (channels, junctions) = (sample.channels(), sample.junctions());
    [sample.grains().len(), channels.len(), junctions.len()]
}

/// The distance from `a` to `b`, or to its nearest image.
fn distance(domain: Domain, a: Point, b: Point) -> f64 {
    let (gap, size) = (b - a, Vector::new(domain.width(), domain.height()));
    let wrapped = gap.zip_map(&size, |x, period| x - period * (x / period).round());
    if domain.is_periodic() { wrapped } else { gap }.norm()
}

#[track_caller]
pub fn assert_tiles(sample: &Tessellation) {
    sample.check().unwrap();
    let area: f64 = sample.grains().iter().map(|grain| grain.area()).sum();
    let ratio = area / sample.domain().area();
    assert_relative_eq!(ratio, 1.0, max_relative = 1e-9);
}

/// By brute force: no corner of a cell is nearer to another nucleus than to its own.
#[track_caller]
pub fn assert_voronoi(sample: &Tessellation) {
    assert_tiles(sample);
    let domain = sample.domain();
    let slack = 1e-7 * sample.grain_size() + 1e-14 * domain.origin().coords.norm();
    for (index, own) in sample.nuclei().enumerate() {
        for side in sample.sides(GrainId::new(index)) {
            let reach = (side.start() - own).norm() - slack;
            let nearer = |&other: &Point| distance(domain, side.start(), other) < reach;
            assert_eq!(sample.nuclei().find(nearer), None, "grain {index}");
        }
    }
}

#[track_caller]
pub fn assert_refused(outcome: Result<Tessellation>, words: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

/// The standard deviation of the areas over their mean.
fn scatter(sample: &Tessellation) -> f64 {
    let grains = sample.grains();
    let squares = grains.iter().map(|g| (g.area() / (D * D) - 1.0).powi(2));
    (squares.sum::<f64>() / grains.len() as f64).sqrt()
}

#[test]
fn random_samples_are_voronoi_cells() {
    for count in [1, 2, 3, 4, 7, 60] {
        for (seed, aspect_ratio) in (0..24).zip([1.0, 0.3, 200.0].repeat(8)) {
            let grains = RandomGrains::new(count, D).with_seed(seed);
            let grains = grains.with_aspect_ratio(aspect_ratio);
            let walled = grains.tessellate().unwrap();
            assert_voronoi(&walled);
            assert_relative_eq!(walled.grain_size(), D, max_relative = 1e-14);
            let periodic = grains.with_periodic(true).tessellate().unwrap();
            assert_voronoi(&periodic);
            assert_eq!(periodic.grains().len(), count);
        }
    }
}

#[test]
fn a_large_sample_has_the_statistics_of_poisson_voronoi_cells() {
    let grains = RandomGrains::new(20_000, D).with_periodic(true);
    let sample = grains.tessellate().unwrap();
    assert_tiles(&sample);
    assert_eq!(counts(&sample), [20_000, 60_000, 40_000]);
    // The mean perimeter is 4 d, and the variance of the area 0.280 d⁴.
    let length: f64 = sample.channels().iter().map(|c| c.length()).sum();
    assert_relative_eq!(2.0 * length / 20_000.0, 4.0 * D, max_relative = 3e-3);
    assert_relative_eq!(scatter(&sample).powi(2), 0.280, max_relative = 0.05);
}

#[test]
fn neighbours_have_near_numbers() {
    let sample = RandomGrains::new(20_000, D).tessellate().unwrap();
    let near = |[a, b]: [usize; 2]| a.abs_diff(b) < 200;
    let local = sample.channels().iter().filter(|channel| {
        near(channel.grains().map(|id| id.index()))
            && near(channel.junctions().map(|id| id.index()))
    });
    // A random numbering would give 1 in 5,000.
    assert!(local.count() > sample.channels().len() * 8 / 10);
}

#[test]
fn a_seed_always_gives_the_same_sample() {
    let digest = |grains: &dyn Microstructure| {
        let sample = grains.tessellate().unwrap();
        let words = sample.nuclei().flat_map(|p| [p.x, p.y].map(f64::to_bits));
        let hash = words.fold(0_u64, |hash, word| hash.rotate_left(7) ^ word);
        (sample.channels().len(), hash)
    };
    let grains = RandomGrains::new(200, D);
    let digests = [
        digest(&grains),
        digest(&grains.with_seed(u64::MAX).with_periodic(true)),
        digest(&grains.with_minimum_distance(0.6 * D)),
        digest(&grains.with_lloyd_iterations(3)),
        digest(&GradedGrains::new(200, D, 3.0)),
    ];
    let pinned = [
        (546, 0x8c36_f004_b2a5_7258),
        (600, 0x583a_1dbb_ce52_2bf2),
        (545, 0x5c63_ab9a_8c74_da6a),
        (548, 0xeb47_976f_d7b8_cc77),
        (545, 0xac1b_dddb_3630_d98c),
    ];
    assert_eq!(digests, pinned);
}

#[test]
fn nuclei_keep_their_minimum_distance() {
    for periodic in [false, true] {
        let grains = RandomGrains::new(300, D).with_periodic(periodic);
        let sample = grains.with_minimum_distance(0.75 * D).tessellate().unwrap();
        assert_voronoi(&sample);
        assert_eq!(sample.grains().len(), 300);
        for (index, a) in sample.nuclei().enumerate() {
            let apart = |b| distance(sample.domain(), a, b) >= 0.75 * D;
            assert!(sample.nuclei().take(index).all(apart));
        }
    }
}

#[test]
fn lloyd_iterations_even_out_the_areas() {
    for periodic in [false, true] {
        let grains = RandomGrains::new(300, D).with_periodic(periodic);
        let scatters = [0, 1, 5, 30].map(|iterations| {
            let sample = grains.with_lloyd_iterations(iterations).tessellate();
            assert_tiles(sample.as_ref().unwrap());
            scatter(&sample.unwrap())
        });
        assert!(scatters.is_sorted_by(|a, b| a > b), "{scatters:?}");
        assert!(scatters[3] < 0.15, "{scatters:?}");
    }
}

#[test]
fn graded_grains_coarsen_linearly_from_their_fine_wall() {
    for &wall in Wall::ALL {
        let grains = GradedGrains::new(5000, D, 4.0).with_fine_wall(wall);
        let sample = grains.tessellate().unwrap();
        assert_tiles(&sample);
        let side = sample.domain().width();
        let centre = Point::new(side, side) / 2.0;
        let mean_area = |from: f64, to: f64| {
            let depth = |p: Point| 0.5 - (p - centre).dot(&wall.normal()) / side;
            let inside = sample.nuclei().filter(|&p| (from..to).contains(&depth(p)));
            (to - from) / inside.count() as f64
        };
        // Over a band, the mean area is the product of the sizes at its two edges.
        let ratio = mean_area(0.5, 1.0) / mean_area(0.0, 0.2);
        assert_relative_eq!(ratio, 2.5 * 4.0 / 1.6, max_relative = 0.1);
    }
}

#[test]
fn a_periodic_honeycomb_is_regular() {
    for (columns, rows) in [(1, 2), (2, 2), (1, 6), (7, 4), (70, 70)] {
        let grains = HexagonalGrains::new(columns, rows, D).with_periodic(true);
        let sample = grains.tessellate().unwrap();
        assert_tiles(&sample);
        assert_eq!(counts(&sample), [1, 3, 2].map(|k| k * columns * rows));
        for channel in sample.channels() {
            let side = D / 3_f64.sqrt();
            assert_relative_eq!(channel.length(), side, max_relative = 1e-12);
            assert_relative_eq!(channel.heights()[1], D / 2.0, max_relative = 1e-12);
            assert_relative_eq!(channel.feet()[1], side / 2.0, max_relative = 1e-12);
        }
    }
}

#[test]
fn a_honeycomb_comes_near_the_count_and_has_the_size() {
    for count in [2, 30, 200, 1000] {
        let grains = HexagonalGrains::approximately(count, D);
        let sample = grains.tessellate().unwrap();
        assert_voronoi(&sample);
        assert_relative_eq!(sample.grain_size(), D, max_relative = 1e-14);
        assert!(sample.grains().len().abs_diff(count) <= grains.rows() / 2);
    }
}

#[test]
fn tiles_are_the_cells_of_the_repeated_nuclei() {
    for (count, columns, rows) in [(1, 2, 2), (2, 2, 2), (3, 1, 1), (5, 3, 1), (40, 2, 2)] {
        let grains = RandomGrains::new(count, D).with_periodic(true);
        let cell = grains.tessellate().unwrap();
        let whole = cell.tiled(columns, rows).unwrap();
        assert_voronoi(&whole);
        assert_eq!(counts(&whole), counts(&cell).map(|n| n * columns * rows));
        let nuclei: Vec<Point> = whole.nuclei().collect();
        let afresh = Tessellation::from_nuclei(whole.domain(), &nuclei).unwrap();
        assert_eq!(counts(&afresh), counts(&whole));
    }
}

#[test]
fn bad_settings_are_named() {
    let grains = RandomGrains::new(100, D);
    let cases: [(&dyn Microstructure, &str); 12] = [
        (&RandomGrains::new(0, D), "no grains"),
        (&RandomGrains::new(20_000_001, D), "20000001 grains"),
        (&RandomGrains::new(9, -1.0), "size is -1.0"),
        (&RandomGrains::new(9, f64::NAN), "size is NaN"),
        (&grains.with_aspect_ratio(0.0), "aspect_ratio is 0.0"),
        (&grains.with_minimum_distance(-D), "distance is -0.0001"),
        (&grains.with_minimum_distance(D), "distance of 1e-4 m"),
        (&grains.with_lloyd_iterations(1001), "iterations is 1001"),
        (&GradedGrains::new(9, D, 0.5), "ratio is 0.5"),
        (&HexagonalGrains::new(usize::MAX, 2, D), "at most 20000000"),
        (&HexagonalGrains::approximately(9, -D), "spacing is -"),
        (&HexagonalGrains::new(3, 3, D).with_periodic(true), "even"),
    ];
    for (grains, words) in cases {
        assert_refused(grains.tessellate(), words);
    }
    assert_refused(grains.tessellate().unwrap().tiled(2, 2), "periodic");
    let cell = grains.with_periodic(true).tessellate().unwrap();
    assert_refused(cell.tiled(0, 2), "no grains");
    assert_refused(cell.tiled(1000, 1000), "100000000 grains");
}
