//! Given nuclei, however awkward, make cells that tile the box.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use mushnet::error::GeometryError;
use mushnet::microstructure::{Domain, Microstructure, RandomGrains, Tessellation, Wall};
use mushnet::{Error, GrainId, Point, Vector};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::microstructure::{D, assert_refused, assert_tiles, assert_voronoi, counts, seeded};

const UNIT: f64 = 10.0 * D;

/// Tessellates points of the unit square, scaled to 1 mm.
fn in_square(points: impl IntoIterator<Item = [f64; 2]>, periodic: bool) -> Tessellation {
    let nuclei: Vec<Point> = points.into_iter().map(|p| Point::from(p) * UNIT).collect();
    let domain = Domain::new(UNIT, UNIT).with_periodic(periodic);
    Tessellation::from_nuclei(domain, &nuclei).unwrap()
}

/// A square grid. An `inset` of 0.5 centres the cells, and 0 puts its rim on the walls.
fn grid(across: usize, inset: f64) -> Vec<[f64; 2]> {
    let at = |k: usize| (k as f64 + inset) / ((across - 1) as f64 + 2.0 * inset);
    let point = |k: usize| [at(k % across), at(k / across)];
    (0..across * across).map(point).collect()
}

fn circle(count: usize, radius: f64) -> Vec<[f64; 2]> {
    let angles = (0..count).map(|k| (TAU * k as f64 / count as f64).sin_cos());
    let point = |(y, x): (f64, f64)| [x, y].map(|c| 0.5 + radius * c);
    angles.map(point).collect()
}

fn line(count: usize, from: [f64; 2], to: [f64; 2]) -> Vec<[f64; 2]> {
    let at = |k: usize| Point::from(from).lerp(&to.into(), k as f64 / (count - 1) as f64);
    (0..count).map(|k| at(k).into()).collect()
}

#[test]
fn the_reference_nuclei_give_their_channels() {
    let cases = [
        (include_str!("../../reference/n60.csv"), 9e-4, 7e-4, 152),
        (include_str!("../../reference/n200.csv"), 14e-4, 14e-4, 544),
    ];
    for (table, width, height, channels) in cases {
        let point = |(x, y): (&str, &str)| Point::new(x.parse().unwrap(), y.parse().unwrap());
        let rows = table.lines().skip(1).filter_map(|row| row.split_once(','));
        let nuclei: Vec<Point> = rows.map(point).collect();
        let sample = Tessellation::from_nuclei(Domain::new(width, height), &nuclei).unwrap();
        assert_voronoi(&sample);
        assert_eq!(sample.channels().len(), channels);
        assert!(sample.nuclei().eq(nuclei));
    }
}

#[test]
fn two_nuclei_share_their_bisector() {
    let sample = in_square([[0.2, 0.3], [0.6, 0.3]], false);
    let channel = sample.channels()[0];
    assert_eq!(counts(&sample), [2, 1, 2]);
    assert_eq!(channel.grains(), [0, 1].map(GrainId::new));
    assert_eq!(
        [channel.normal(), channel.tangent()],
        [Vector::x(), Vector::y()]
    );
    assert_relative_eq!(channel.ends()[0], Point::new(0.4, 0.0) * UNIT);
    assert_relative_eq!(channel.heights()[0], 0.2 * UNIT);
    assert_relative_eq!(channel.feet()[1], 0.3 * UNIT);
    assert_eq!(sample.wall_junctions(Wall::Top), [channel.junctions()[1]]);
    assert_eq!(sample.wall_grains(Wall::Right), [GrainId::new(1)]);
}

#[test]
fn a_channel_may_end_in_a_corner() {
    let sample = in_square([[0.25, 0.75], [0.75, 0.25]], false);
    assert_voronoi(&sample);
    for junction in sample.junctions() {
        assert_eq!(Wall::ALL.iter().filter(|&&w| junction.is_on(w)).count(), 2);
    }
}

#[test]
fn a_side_outside_the_box_is_no_channel() {
    let sample = in_square([[0.1, 0.05], [0.5, 0.1], [0.9, 0.05]], false);
    assert_voronoi(&sample);
    assert_eq!(counts(&sample), [3, 2, 4]);
}

#[test]
fn a_lone_periodic_grain_borders_its_own_images() {
    let sample = in_square([[0.1, 0.7]], true);
    assert_eq!(counts(&sample), [1, 2, 1]);
    for channel in sample.channels() {
        assert_relative_eq!(channel.shift(), channel.normal() * UNIT);
    }
}

#[test]
fn four_channels_meet_in_a_square_grid() {
    for n in [2, 3, 10, 70] {
        for inset in [0.0, 0.5] {
            let sample = in_square(grid(n, inset), false);
            assert_tiles(&sample);
            assert_eq!(counts(&sample), [n * n, 2 * n * (n - 1), (n - 1) * (n + 3)]);
        }
        assert_eq!(
            counts(&in_square(grid(n, 0.5), true)),
            [1, 2, 1].map(|k| k * n * n)
        );
        // Opposite walls are one line, so the nuclei on them repeat.
        let wrapped = in_square(grid(n, 0.0), true);
        assert_tiles(&wrapped);
        assert_eq!(wrapped.merged_nuclei().len(), 2 * n - 1);
    }
}

#[test]
fn nuclei_on_a_line_make_strips() {
    let ends = [
        ([0.1, 0.5], [0.9, 0.5]),
        ([0.0, 0.0], [0.0, 1.0]),
        ([0.0, 0.0], [1.0, 1.0]),
        ([0.1, 0.2], [0.8, 0.5]),
    ];
    for count in [2, 3, 50, 5000] {
        for (from, to) in ends {
            let sample = in_square(line(count, from, to), false);
            assert_tiles(&sample);
            assert_eq!(counts(&sample), [count, count - 1, 2 * count - 2]);
        }
    }
}

#[test]
fn nuclei_on_a_circle_meet_in_its_centre() {
    for count in [3, 4, 6, 8, 100, 1000] {
        let sample = in_square(circle(count, 0.5), false);
        assert_tiles(&sample);
        assert_eq!(counts(&sample), [count, count, count + 1]);
    }
    assert_tiles(&in_square(circle(6000, 0.4), false));
}

#[test]
fn tight_clusters_reach_across_a_periodic_cell() {
    for (seed, spread) in (0..12).zip([0.2, 1e-2, 1e-4].repeat(4)) {
        let cloud = RandomGrains::new(300, 1.0).with_seed(seed);
        let cloud: Vec<Point> = cloud.tessellate().unwrap().nuclei().collect();
        // The first few nuclei place the clusters.
        let place = |(k, point): (usize, &Point)| {
            let centre = cloud[97 * (k % (1 + seed as usize % 4))];
            ((centre + point.coords * spread) / 300_f64.sqrt())
                .map(f64::fract)
                .into()
        };
        let sample = in_square(cloud.iter().enumerate().map(place), true);
        assert_voronoi(&sample);
        assert_eq!(counts(&sample), [300, 900, 600]);
    }
}

#[test]
fn repeats_join_the_first_of_their_kind() {
    let (a, b) = ([0.3, 0.3], [0.7, 0.6]);
    let points = [a, a, b, [0.3 + 1e-9, 0.3], b, [0.7, 0.6 + 1e-6]];
    let sample = in_square(points, false);
    assert_voronoi(&sample);
    assert_eq!(sample.grains().len(), 3);
    let merged = [(1, 0), (3, 0), (4, 1)].map(|(row, grain)| (row, GrainId::new(grain)));
    assert_eq!(sample.merged_nuclei(), merged);
    assert_eq!(counts(&in_square(vec![a; 6000], false)), [1, 0, 0]);
}

#[test]
fn bad_nuclei_and_boxes_are_named() {
    let square = Domain::new(1.0, 1.0);
    let with =
        |domain, x, y| Tessellation::from_nuclei(domain, &[[0.0; 2], [x, y]].map(Point::from));
    assert!(matches!(
        with(square, 0.5, 1.5),
        Err(Error::Geometry(GeometryError::OutsideDomain {
            index: 1,
            ..
        }))
    ));
    assert_refused(
        with(square, -0.25, 0.5),
        "nucleus 1 has the point (-2.5e-1, 5e-1) m, outside",
    );
    assert_refused(with(square, f64::NAN, 0.5), "nucleus 1 has the point (NaN");
    assert_refused(
        with(square, 0.5, f64::INFINITY),
        "inf) m: coordinates must be finite",
    );
    assert_refused(with(Domain::new(0.0, 1.0), 0.0, 0.5), "width is 0.0");
    assert_refused(with(Domain::new(1.0, f64::NAN), 0.5, 0.5), "height is NaN");
    assert_refused(with(Domain::new(1.0, 1e-14), 0.5, 0.0), "less thin");
    assert_refused(
        with(square.with_origin([1e14, 0.0].into()), 0.5, 0.5),
        "nearer the origin",
    );
    assert_refused(Tessellation::from_nuclei(square, &[]), "no grains");
}

/// Patterns of the unit square that are degenerate in some way.
fn pattern() -> impl Strategy<Value = Vec<[f64; 2]>> {
    let free = || [0.0..=1.0, 0.0..=1.0];
    let eighths = || prop::array::uniform2((0..=8_u8).prop_map(|k| f64::from(k) / 8.0));
    let on_wall = (free(), 0..4_usize).prop_map(|(mut point, wall)| {
        point[wall / 2] = (wall % 2) as f64;
        point
    });
    prop_oneof![
        vec(free(), 1..4),
        vec(free(), 4..30),
        vec(eighths(), 1..30),
        vec(on_wall, 1..20),
        (2..8_usize, 0..2_u8).prop_map(|(n, inset)| grid(n, f64::from(inset) / 2.0)),
        (3..40_usize, 0.0..9.0).prop_map(|(n, decades)| circle(n, 0.5 * 0.1_f64.powf(decades))),
        (3..40_usize, 1..5_u8).prop_map(|(n, radius)| circle(n, f64::from(radius) / 8.0)),
        (2..30_usize, eighths(), eighths()).prop_map(|(n, from, to)| line(n, from, to)),
    ]
}

/// One or two patterns, perhaps doubled, then shaken by anything from nothing to a tenth.
fn awkward() -> impl Strategy<Value = Vec<Vector>> {
    let decades = prop_oneof![1.0..18.0, 6.0..11.0, Just(f64::INFINITY)];
    let noise = vec([-1.0..1.0, -1.0..1.0], 200);
    (vec(pattern(), 1..3), 1..3_usize, decades, noise).prop_map(
        |(parts, copies, decades, noise)| {
            let shake =
                |(point, noise)| Vector::from(point) + Vector::from(noise) * 0.1_f64.powf(decades);
            let points = parts.concat().repeat(copies).into_iter().zip(noise);
            points
                .map(|pair| shake(pair).map(|c| c.clamp(0.0, 1.0)))
                .collect()
        },
    )
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn awkward_nuclei_tile_the_box(
        points in awkward(),
        periodic: bool,
        aspect in prop::sample::select(vec![1.0, 1.0, 0.75, 100.0]),
        offset in prop::sample::select(vec![0.0, 0.0, -3.0, 1e6]),
    ) {
        let (size, origin) = (Vector::new(aspect, 1.0) * UNIT, Point::new(1.0, -0.7) * offset * UNIT);
        let nuclei: Vec<Point> = points.iter().map(|p| origin + p.component_mul(&size)).collect();
        let domain = Domain::new(size.x, size.y).with_origin(origin).with_periodic(periodic);
        let sample = Tessellation::from_nuclei(domain, &nuclei).unwrap();
        assert_voronoi(&sample);
        prop_assert_eq!(sample.grains().len() + sample.merged_nuclei().len(), nuclei.len());
    }
}
