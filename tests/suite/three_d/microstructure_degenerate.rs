//! Nuclei in space whose cells meet in more than the usual numbers, or nearly do.

use mushnet::GrainId;
use mushnet::three_d::microstructure::{
    Domain, Lattice, LatticeGrains, Microstructure, Tessellation,
};
use mushnet::three_d::{Point, Vector};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::microstructure::{D, assert_voronoi, counts, size};

const LATTICES: [Lattice; 3] = [Lattice::Cubic, Lattice::BodyCentred, Lattice::FaceCentred];

/// Endless uniform vectors with components between −1 and 1.
fn noise(seed: u64) -> impl Iterator<Item = Vector> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut next = move |_, _| random.next_u64() as f64 / 2_f64.powi(63) - 1.0;
    std::iter::repeat_with(move || Vector::from_fn(&mut next))
}

pub fn rounded(point: Point, digits: usize) -> Point {
    point.map(|x| format!("{x:.*e}", digits - 1).parse().unwrap())
}

fn lattices() -> impl Iterator<Item = Tessellation> {
    LATTICES.into_iter().flat_map(|lattice| {
        let grains = LatticeGrains::new(lattice, [3, 2, 2], D * 2_f64.cbrt());
        [false, true].map(|periodic| grains.with_periodic(periodic).tessellate().unwrap())
    })
}

/// Tessellates with walls and without, and checks both.
fn assert_both(domain: Domain, nuclei: &[Point]) -> [Tessellation; 2] {
    [false, true].map(|periodic| {
        let sample = Tessellation::from_nuclei(domain.with_periodic(periodic), nuclei).unwrap();
        assert_voronoi(&sample, 1e-6);
        sample
    })
}

#[test]
fn jittered_lattices_are_resolved() {
    for exact in lattices() {
        for power in 5..=16 {
            let jitter = noise(power).map(|way| way * D / 10_f64.powi(power as i32));
            let nuclei: Vec<Point> = exact.nuclei().zip(jitter).map(|(a, b)| a + b).collect();
            let sample = Tessellation::from_nuclei(exact.domain(), &nuclei).unwrap();
            assert_voronoi(&sample, 1e-6);
            if power >= 11 {
                assert_eq!(counts(&sample), counts(&exact), "1e-{power}");
            }
        }
    }
}

#[test]
fn lattices_from_a_text_file_are_resolved() {
    for exact in lattices() {
        for digits in 6..=8 {
            let nuclei: Vec<Point> = exact.nuclei().map(|it| rounded(it, digits)).collect();
            let sample = Tessellation::from_nuclei(exact.domain(), &nuclei).unwrap();
            assert_voronoi(&sample, 1e-6);
            let faces = sample
                .channels()
                .iter()
                .filter(|it| it.area() > 1e-3 * D * D);
            assert_eq!(faces.count(), exact.channels().len());
        }
    }
}

#[test]
fn rows_layers_rings_and_shells_are_resolved() {
    let (cube, centre) = (
        Domain::new(4.0 * D, 4.0 * D, 4.0 * D),
        Point::from([2.0 * D; 3]),
    );
    let shapes: [fn(Vector) -> Vector; 6] = [
        |it| Vector::x() * it.x,
        |it| Vector::repeat(it.x),
        |it| Vector::new(it.x, it.y, 0.0),
        |it| Vector::new(it.x, it.y, (it.x + it.y) / 2.0),
        |it| Vector::new(it.x, it.y, 0.0).normalize(),
        |it| it.normalize(),
    ];
    let boxed = shapes.map(|shape| {
        let nuclei: Vec<Point> = noise(1).take(24).map(|it| centre + shape(it) * D).collect();
        let [boxed, _] = assert_both(cube, &nuclei);
        boxed.channels().len()
    });
    // Slabs, wedges round an axis, and the sides of a triangulated sphere.
    assert_eq!(
        [0, 1, 4, 5].map(|shape| boxed[shape]),
        [23, 23, 24, 3 * 24 - 6]
    );
}

#[test]
fn nuclei_may_lie_on_walls_edges_and_corners() {
    let cube = Domain::new(2.0 * D, 2.0 * D, 2.0 * D).with_origin(Point::new(-D, 7.0 * D, 0.0));
    let node = |k: u8| cube.origin() + Vector::from([k % 3, k / 3 % 3, k / 9].map(f64::from)) * D;
    let [boxed, periodic] = assert_both(cube, &(0..27).map(node).collect::<Vec<_>>());
    assert_eq!(counts(&boxed)[..2], [27, 54]);
    // Opposite walls are the same place.
    assert_eq!(counts(&periodic), [8, 24, 24, 8]);
    let scattered = noise(2).map(|it| node(13) + (it * 2.0).map(|x| x.clamp(-1.0, 1.0)) * D);
    assert_both(cube, &scattered.take(40).collect::<Vec<_>>());
}

#[test]
fn only_the_closest_nuclei_are_merged() {
    let cube = Domain::new(2.0 * D, 2.0 * D, 2.0 * D);
    let nuclei: Vec<Point> = noise(3)
        .take(8)
        .map(|it| Point::from([D; 3]) + it * 0.9 * D)
        .collect();
    for (distance, merges) in [(0.0, true), (5e-8, true), (2e-7, false), (1e-5, false)] {
        let mut all = nuclei.clone();
        all.insert(5, nuclei[2] + Vector::new(0.6, 0.0, 0.8) * distance * D);
        for sample in assert_both(cube, &all) {
            let merged = merges.then_some((5, GrainId::new(2)));
            assert_eq!(sample.merged_nuclei(), merged.as_slice());
            assert_eq!(sample.grains().len(), 9 - usize::from(merges));
        }
    }
}

#[test]
fn a_layer_of_prisms_has_the_cells_of_the_plane() {
    use mushnet::microstructure::{Microstructure, RandomGrains};

    let plane = RandomGrains::new(30, D).tessellate().unwrap();
    for depth in [1e-3 * D, D, 1e4 * D] {
        let nuclei: Vec<_> = plane
            .nuclei()
            .map(|it| Point::new(it.x, it.y, depth / 2.0))
            .collect();
        let domain = Domain::new(plane.domain().width(), plane.domain().height(), depth);
        let [prisms, _] = assert_both(domain, &nuclei);
        assert_eq!(prisms.channels().len(), plane.channels().len());
        for (prism, cell) in prisms.grains().iter().zip(plane.grains()) {
            assert!((prism.volume() / depth / cell.area() - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn thin_boxes_are_resolved() {
    for domain in [Domain::new(1e3 * D, D, D), Domain::new(D, 1e-3 * D, D)] {
        let place = |it: Vector| Point::from(it.add_scalar(1.0).component_mul(&size(domain)) / 2.0);
        assert_both(domain, &noise(4).take(30).map(place).collect::<Vec<_>>());
    }
}
