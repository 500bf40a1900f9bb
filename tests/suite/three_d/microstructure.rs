//! Samples in space against closed forms, the definition of a Voronoi cell, and the reference.

use approx::assert_relative_eq;
use mushnet::error::GeometryError;
use mushnet::three_d::microstructure::{
    Domain, GradedGrains, Lattice, LatticeGrains, Microstructure, RandomGrains, Tessellation, Wall,
};
use mushnet::three_d::{Point, Vector};
use mushnet::{ChannelId, Error, GrainId};

pub const D: f64 = 100e-6;

/// Grains, channels, edges and junctions.
pub fn counts(sample: &Tessellation) -> [usize; 4] {
    let (grains, channels) = (sample.grains().len(), sample.channels().len());
    [
        grains,
        channels,
        sample.edges().len(),
        sample.junctions().len(),
    ]
}

pub fn size(domain: Domain) -> Vector {
    Vector::new(domain.width(), domain.height(), domain.depth())
}

fn face_area(sample: &Tessellation) -> f64 {
    sample.channels().iter().map(|it| it.area()).sum()
}

fn edge_length(sample: &Tessellation) -> f64 {
    sample.edges().iter().map(|it| it.length()).sum()
}

/// The cells are closed and fill the box, and no nucleus is nearer to a corner than its own by
/// over `slack` grain sizes.
pub fn assert_voronoi(sample: &Tessellation, slack: f64) {
    sample.check().unwrap();
    let (domain, d) = (sample.domain(), sample.grain_size());
    let volume: f64 = sample.grains().iter().map(|it| it.volume()).sum();
    assert_relative_eq!(volume / domain.volume(), 1.0, epsilon = 1e-9);
    let distance = |a: Point, b: Point| {
        let wrap = |way: f64, period: f64| way - period * (way / period).round();
        match domain.is_periodic() {
            true => (a - b).zip_map(&size(domain), wrap).norm(),
            false => (a - b).norm(),
        }
    };
    for (grain, apex) in sample.nuclei().enumerate() {
        let mut area = Vector::zeros();
        for face in sample.faces(GrainId::new(grain)) {
            let corners = sample.face_corners(face);
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                area += (from.position() - apex).cross(&(to.position() - from.position()));
                let least = (from.position() - apex).norm() - slack * d;
                assert!(
                    sample
                        .nuclei()
                        .all(|it| distance(it, from.position()) >= least)
                );
            }
        }
        assert!(area.norm() <= 1e-12 * size(domain).norm_squared());
    }
}

#[test]
fn random_cells_are_voronoi_cells() {
    for count in [1, 2, 3, 5, 60] {
        for periodic in [false, true] {
            let grains = RandomGrains::new(count, D).with_periodic(periodic);
            let sample = grains.with_aspect_ratio(2.0).tessellate().unwrap();
            assert_voronoi(&sample, 1e-9);
            assert_relative_eq!(sample.grain_size(), D, max_relative = 1e-12);
            let shape = size(sample.domain()) / sample.domain().depth();
            assert_relative_eq!(shape, Vector::new(2.0, 1.0, 1.0));
            // Euler's formula for the cells of a torus.
            let [grains, channels, edges, junctions] = counts(&sample);
            assert!(!periodic || junctions + channels == edges + grains);
        }
    }
}

#[test]
fn channels_lie_midway_between_their_nuclei() {
    let sample = RandomGrains::new(30, D)
        .with_periodic(true)
        .tessellate()
        .unwrap();
    for (index, channel) in sample.channels().iter().enumerate() {
        let [a, b] = channel
            .grains()
            .map(|it| sample.grains()[it.index()].apex());
        let way = b + channel.shift() - a;
        assert_relative_eq!(channel.normal(), way.normalize(), epsilon = 1e-12);
        for corner in sample.channel_corners(ChannelId::new(index)) {
            let ends = sample.edges()[corner.edge().unwrap().index()].junctions();
            assert!(ends.contains(&corner.junction().unwrap()));
            let height = (corner.position() - a).dot(&channel.normal());
            assert_relative_eq!(height, way.norm() / 2.0, epsilon = 1e-9 * D);
            assert_relative_eq!(height, channel.heights()[1], epsilon = 1e-9 * D);
        }
    }
}

#[test]
fn random_samples_have_meijerings_means() {
    let sample = RandomGrains::new(4000, D)
        .with_periodic(true)
        .tessellate()
        .unwrap();
    let [grains, channels, _, junctions] = counts(&sample).map(|count| count as f64);
    assert_relative_eq!(2.0 * channels / grains, 15.535, max_relative = 0.005);
    assert_relative_eq!(junctions / grains, 6.768, max_relative = 0.005);
    assert_relative_eq!(
        edge_length(&sample) / grains / D,
        5.832,
        max_relative = 0.005
    );
    assert_relative_eq!(
        face_area(&sample) / grains / D / D,
        2.910,
        max_relative = 0.005
    );
}

#[test]
fn reference_nuclei_give_the_reference_films() {
    let cases = [
        (
            include_str!("../../reference-3d/n60.csv"),
            Domain::new(4.5e-4, 4e-4, 3.5e-4),
            297,
        ),
        (
            include_str!("../../reference-3d/n200.csv"),
            Domain::new(6e-4, 6e-4, 6e-4),
            1177,
        ),
    ];
    for (text, domain, channels) in cases {
        let point = |line: &str| {
            Point::from(Vector::from_iterator(
                line.split(',').map(|it| it.parse().unwrap()),
            ))
        };
        let nuclei: Vec<Point> = text.lines().skip(1).map(point).collect();
        let sample = Tessellation::from_nuclei(domain, &nuclei).unwrap();
        assert_eq!(sample.channels().len(), channels);
        assert!(sample.nuclei().eq(nuclei));
    }
}

#[test]
fn endless_lattices_have_their_closed_forms() {
    let (root2, root3) = (2_f64.sqrt(), 3_f64.sqrt());
    // Per cubic cell: the counts, the area of the faces and the length of the edges.
    let lattices = [
        (Lattice::Cubic, [1, 3, 3, 1], 3.0, 3.0),
        (
            Lattice::BodyCentred,
            [2, 14, 24, 12],
            0.75 + 1.5 * root3,
            6.0 * root2,
        ),
        (
            Lattice::FaceCentred,
            [4, 24, 32, 12],
            3.0 * root2,
            8.0 * root3,
        ),
    ];
    for (lattice, per_cell, area, length) in lattices {
        for cells in [[1, 1, 1], [2, 1, 1], [3, 5, 2]] {
            let grains = LatticeGrains::new(lattice, cells, D);
            let sample = grains.with_periodic(true).tessellate().unwrap();
            let n: usize = cells.iter().product();
            assert_eq!(counts(&sample), per_cell.map(|count| count * n));
            assert_relative_eq!(face_area(&sample) / D / D, area * n as f64, epsilon = 1e-10);
            assert_relative_eq!(edge_length(&sample) / D, length * n as f64, epsilon = 1e-10);
            assert_voronoi(&grains.tessellate().unwrap(), 1e-9);
        }
        let sample = LatticeGrains::approximately(lattice, 300, D)
            .tessellate()
            .unwrap();
        assert_relative_eq!(sample.grain_size(), D, max_relative = 1e-12);
        assert!(sample.grains().len().abs_diff(300) <= 30);
    }
}

#[test]
fn walls_list_their_grains_and_junctions() {
    let sample = LatticeGrains::new(Lattice::Cubic, [2, 3, 4], D)
        .tessellate()
        .unwrap();
    for (&wall, [a, b]) in Wall::ALL
        .iter()
        .zip([[3, 4], [3, 4], [2, 4], [2, 4], [2, 3], [2, 3]])
    {
        assert_eq!(sample.wall_grains(wall).len(), a * b);
        // The corners of the box touch no channel.
        assert_eq!(sample.wall_junctions(wall).len(), (a + 1) * (b + 1) - 4);
    }
    assert_eq!(
        sample.wall_grains(Wall::Back),
        (0..6).map(GrainId::new).collect::<Vec<_>>()
    );
}

#[test]
fn spacing_and_relaxation_even_out_the_grains() {
    let grains = RandomGrains::new(150, D).with_periodic(true);
    let spread = |grains: RandomGrains| -> f64 {
        let sample = grains.tessellate().unwrap();
        let least = grains.minimum_distance() / 2.0;
        assert!(sample.channels().iter().all(|it| it.heights()[0] >= least));
        (sample
            .grains()
            .iter()
            .map(|it| (it.volume() / D.powi(3) - 1.0).powi(2)))
        .sum()
    };
    assert!(spread(grains.with_minimum_distance(0.75 * D)) < spread(grains) / 4.0);
    assert!(spread(grains.with_lloyd_iterations(8)) < spread(grains) / 4.0);
    let crowded = grains.with_minimum_distance(D).tessellate();
    assert!(matches!(
        crowded,
        Err(Error::Geometry(GeometryError::Crowded { .. }))
    ));
}

#[test]
fn graded_grains_thin_out_as_the_cube_of_their_size() {
    let sample = GradedGrains::new(2000, D, 3.0)
        .with_fine_wall(Wall::Front)
        .tessellate()
        .unwrap();
    let near = sample
        .nuclei()
        .filter(|it| it.z > sample.domain().depth() / 2.0);
    // The integral of (1 + 2x)⁻³ up to ½, over that up to 1.
    assert_relative_eq!(near.count() as f64 / 2000.0, 27.0 / 32.0, epsilon = 0.025);
}

#[test]
fn tiles_repeat_the_cell() {
    let cell = RandomGrains::new(3, D)
        .with_periodic(true)
        .tessellate()
        .unwrap();
    let tiled = cell.tiled(2, 1, 3).unwrap();
    assert_voronoi(&tiled, 1e-9);
    assert_eq!(counts(&tiled), counts(&cell).map(|count| 6 * count));
    for (copy, grain) in tiled.grains().iter().zip(cell.grains().iter().cycle()) {
        assert_relative_eq!(copy.volume() / grain.volume(), 1.0, epsilon = 1e-12);
    }
    assert!(cell.tiled(0, 1, 1).is_err() && cell.tiled(usize::MAX, 2, 1).is_err());
    assert!(
        RandomGrains::new(3, D)
            .tessellate()
            .unwrap()
            .tiled(1, 1, 1)
            .is_err()
    );
}

#[test]
fn samples_do_not_depend_on_the_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap()
            .install(|| RandomGrains::new(400, D).tessellate().unwrap())
    });
    assert_eq!(one, three);
}

#[test]
fn the_box_round_random_or_relaxed_nuclei_is_nearly_their_own() {
    for (seed, relaxed) in (1..=6).zip([0, 3].into_iter().cycle()) {
        let grains = RandomGrains::new(200, D)
            .with_seed(seed)
            .with_lloyd_iterations(relaxed);
        let sample = grains.tessellate().unwrap();
        let around = Domain::around(&Vec::from_iter(sample.nuclei())).unwrap();
        assert_relative_eq!(
            around.volume() / sample.domain().volume(),
            1.0,
            epsilon = 0.1
        );
    }
}

#[test]
fn the_box_round_a_lattice_is_its_own() {
    for cells in [[4, 3, 2], [5, 2, 1], [1, 1, 6]] {
        let sample = LatticeGrains::new(Lattice::Cubic, cells, D)
            .tessellate()
            .unwrap();
        let twice: Vec<Point> = sample.nuclei().chain(sample.nuclei()).collect();
        let around = Domain::around(&twice).unwrap();
        assert_relative_eq!(size(around), size(sample.domain()), epsilon = 1e-12 * D);
        assert_relative_eq!(around.origin(), Point::origin(), epsilon = 1e-12 * D);
    }
    assert!(Domain::around(&[Point::origin(); 2]).is_err());
}

#[test]
fn bad_nuclei_and_boxes_are_named() {
    let message = |domain, nuclei: &[Point]| {
        Tessellation::from_nuclei(domain, nuclei)
            .unwrap_err()
            .to_string()
    };
    let (cube, at) = (Domain::new(1.0, 1.0, 3.0), |z| [Point::new(0.5, 0.5, z)]);
    let cases = [
        (message(cube, &[]), "no grains"),
        (message(cube, &at(f64::NAN)), "(5e-1, 5e-1, NaN) m"),
        (message(cube, &at(4.0)), "(5e-1, 5e-1, 4e0) m, outside"),
        (message(cube, &at(4.0)), "to (1e0, 1e0, 3e0) m"),
        (message(Domain::new(1.0, 1.0, 0.0), &at(0.0)), "depth"),
        (message(Domain::new(1.0, 1.0, 1e-12), &at(0.0)), "less thin"),
        (
            RandomGrains::new(usize::MAX, D)
                .tessellate()
                .unwrap_err()
                .to_string(),
            "at most",
        ),
    ];
    for (message, part) in cases {
        assert!(message.contains(part), "{message}");
    }
}
