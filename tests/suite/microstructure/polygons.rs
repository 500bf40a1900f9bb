//! Given polygons are sewn together, or refused with the true reason.

use approx::assert_relative_eq;
use mushnet::microstructure::{Domain, Microstructure, Polygon, RandomGrains, Tessellation};
use mushnet::{Point, Result, Vector};
use proptest::prelude::*;

use crate::microstructure::{D, assert_refused, assert_tiles, counts, seeded};

/// A polygon from x, y, x, y, … in grain sizes.
fn polygon(flat: &[f64]) -> Polygon {
    Polygon::new(flat.chunks(2).map(|xy| Point::from_slice(xy) * D))
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Polygon {
    polygon(&[x, y, x + width, y, x + width, y + height, x, y + height])
}

fn walled(side: f64, polygons: impl IntoIterator<Item = Polygon>) -> Result<Tessellation> {
    Tessellation::from_polygons(Domain::new(side * D, side * D), polygons)
}

fn periodic(side: f64, polygons: impl IntoIterator<Item = Polygon>) -> Result<Tessellation> {
    let domain = Domain::new(side * D, side * D).with_periodic(true);
    Tessellation::from_polygons(domain, polygons)
}

#[track_caller]
fn assert_counts(outcome: Result<Tessellation>, expected: [usize; 3]) -> Tessellation {
    let sample = outcome.unwrap();
    assert_tiles(&sample);
    assert_eq!(counts(&sample), expected);
    sample
}

fn moved(polygon: &Polygon, shift: impl FnMut(&Point) -> Point) -> Polygon {
    Polygon::new(polygon.vertices().iter().map(shift))
}

fn random(count: usize, seed: u64, periodic: bool) -> Tessellation {
    let grains = RandomGrains::new(count, D).with_seed(seed);
    grains.with_periodic(periodic).tessellate().unwrap()
}

#[test]
fn unequal_neighbours_have_unequal_triangles() {
    let outside = Point::new(9.0, 1.0) * D;
    let left = rectangle(0.0, 0.0, 1.0, 4.0).with_nucleus(Point::new(0.25, 1.0) * D);
    let right = rectangle(1.0, 0.0, 3.0, 4.0).with_nucleus(outside);
    let channel = assert_counts(walled(4.0, [left, right]), [2, 1, 2]).channels()[0];
    assert_relative_eq!(Vector::from(channel.heights()), Vector::new(0.75, 1.5) * D);
    assert_relative_eq!(Vector::from(channel.feet()), Vector::new(1.0, 2.0) * D);
}

#[test]
fn a_vertex_on_a_side_becomes_a_junction() {
    let bricks = [(0.0, 0.0, 2.0), (0.0, 1.0, 0.5), (0.5, 1.0, 1.5)];
    let bricks = bricks.map(|(x, y, width)| rectangle(x, y, width, 1.0));
    assert_counts(walled(2.0, bricks), [3, 3, 4]);
    let bond = [rectangle(0.0, 0.0, 2.0, 1.0), rectangle(1.0, 1.0, 2.0, 1.0)];
    assert_counts(periodic(2.0, bond), [2, 6, 4]);
}

#[test]
fn needless_vertices_leave_one_channel() {
    let flat = [
        0., 0., 0.5, 0., 1., 0., 1., 0., 1., 0.3, 1., 0.7, 1., 1.1, 1., 2., 0., 2., 0., 0.,
    ];
    assert_counts(
        walled(2.0, [polygon(&flat), rectangle(1.0, 0.0, 1.0, 2.0)]),
        [2, 1, 2],
    );
}

#[test]
fn a_lone_polygon_fills_a_box_or_borders_its_images() {
    assert_counts(walled(1.0, [rectangle(0.0, 0.0, 1.0, 1.0)]), [1, 0, 0]);
    assert_counts(periodic(1.0, [rectangle(-0.3, 0.6, 1.0, 1.0)]), [1, 2, 1]);
    let hexagon = polygon(&[0., 0., 0.7, -0.3, 1., 0., 0.7, 0.7, 0., 1., -0.3, 0.7]);
    let sample = assert_counts(periodic(1.0, [hexagon]), [1, 3, 2]);
    assert_counts(sample.tiled(2, 2), [4, 12, 8]);
}

#[test]
fn a_concave_polygon_grows_from_where_it_sees_every_side() {
    // The centroid of this L lies outside it.
    let bent = polygon(&[0., 0., 5., 0., 5., 1., 1., 1., 1., 5., 0., 5.]);
    let sample = assert_counts(
        walled(5.0, [bent, rectangle(1.0, 1.0, 4.0, 4.0)]),
        [2, 2, 3],
    );
    assert_relative_eq!(sample.grains()[0].apex(), Point::new(0.5, 0.5) * D);
}

#[test]
fn misfits_are_told_apart() {
    let left = || rectangle(0.0, 0.0, 1.0, 2.0);
    let right = |from: f64| rectangle(from, 0.0, 2.0 - from, 2.0);
    let island = rectangle(0.2, 0.2, 0.5, 0.5);
    let cup = polygon(&[
        0., 0., 2., 0., 2., 2., 1.5, 2., 1.5, 1., 0.5, 1., 0.5, 2., 0., 2.,
    ]);
    let crossed = polygon(&[1., 0., 2., 2., 2., 0., 1., 1.]);
    let cases = [
        (vec![left()], "gap beside polygon 0 near (1e-4, 1e-4) m"),
        (vec![left(), right(1.0002)], "gap"),
        (vec![left(), right(0.9998)], "overlaps"),
        (vec![left(), right(0.5)], "overlaps"),
        (vec![left(), right(1.0), left()], "polygon 2 overlaps"),
        (vec![left(), right(1.0), island], "polygon 2 overlaps"),
        (vec![left(), right(-1.0)], "polygon 1 has the point (-1e-4"),
        (
            vec![left(), right(f64::NAN)],
            "polygon 1 has the point (NaN",
        ),
        (vec![left(), right(2.0)], "polygon 1 has no area"),
        (vec![left(), polygon(&[])], "polygon 1 has no area"),
        (vec![left(), crossed], "not star-shaped"),
        (vec![cup, rectangle(0.5, 1.0, 1.0, 1.0)], "not star-shaped"),
        (vec![], "no grains"),
    ];
    for (polygons, words) in cases {
        assert_refused(walled(2.0, polygons), words);
    }
    // This one meets only its own images.
    assert_refused(periodic(1.0, [rectangle(0.0, 0.0, 1.1, 1.0)]), "overlaps");
    assert_refused(periodic(1.0, [rectangle(0.0, 0.0, 0.9, 1.0)]), "gap");
    let layers = [0.0, 0.3].map(|shift| rectangle(shift, shift, 1.0, 1.0));
    assert_refused(periodic(1.0, layers), "overlaps");
    let endless = std::iter::repeat_n(left(), 30_000_000);
    assert_refused(walled(2.0, endless), "30000000 grains");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn outlines_give_their_sample_back(count in 1..60_usize, seed: u64, periodic: bool) {
        let sample = random(count, seed, periodic);
        let period = if periodic { sample.domain().width() } else { 0.0 };
        // Either way round, and in any image of the cell.
        let scramble = |(k, polygon): (usize, Polygon)| {
            let shift = Vector::new((k % 3) as f64 - 1.0, (k % 2) as f64) * period;
            let mut vertices: Vec<Point> = polygon.vertices().iter().map(|v| v + shift).collect();
            if k % 4 < 2 {
                vertices.reverse();
            }
            Polygon::new(vertices).with_nucleus(polygon.nucleus().unwrap())
        };
        let polygons = sample.polygons().enumerate().map(scramble);
        let again = Tessellation::from_polygons(sample.domain(), polygons);
        for channel in assert_counts(again, counts(&sample)).channels() {
            let [a, b] = channel.heights();
            prop_assert!((a - b).abs() <= 1e-8 * D, "the nuclei were not kept");
        }
    }

    #[test]
    fn rounded_vertices_are_mended(
        count in 1..300_usize, seed: u64, periodic: bool, digits in 6..14_usize,
    ) {
        let sample = random(count, seed, periodic);
        let round = |x: f64| format!("{x:.*e}", digits - 1).parse().unwrap();
        let polygons = sample.polygons().map(|polygon| moved(&polygon, |v| v.map(round)));
        let again = Tessellation::from_polygons(sample.domain(), polygons).unwrap();
        assert_tiles(&again);
        for (old, new) in sample.grains().iter().zip(again.grains()) {
            prop_assert!((old.area() - new.area()).abs() <= 1e-3 * D * D);
        }
    }

    #[test]
    fn a_changed_polygon_is_a_gap_or_an_overlap(count in 2..40_usize, seed: u64, pick: usize) {
        let sample = random(count, seed, true);
        for (scale, words) in [(0.98, "gap"), (1.02, "overlaps")] {
            let mut polygons: Vec<Polygon> = sample.polygons().collect();
            let polygon = &mut polygons[pick % count];
            let apex = polygon.nucleus().unwrap();
            *polygon = moved(polygon, |vertex| apex.lerp(vertex, scale));
            assert_refused(Tessellation::from_polygons(sample.domain(), polygons), words);
        }
    }
}
