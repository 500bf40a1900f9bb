//! Samples in space that are given by their faces.

use approx::assert_relative_eq;
use mushnet::Error;
use mushnet::error::GeometryError;
use mushnet::three_d::microstructure::{
    Domain, Lattice, LatticeGrains, Microstructure, Polyhedron, RandomGrains, Tessellation,
};
use mushnet::three_d::{Point, Vector};

use super::microstructure::{D, counts};
use super::microstructure_degenerate::rounded;

type Faces = Vec<Vec<Point>>;

/// The faces of each cell, with every vertex changed by `change`.
fn cells(sample: &Tessellation, change: impl Fn(Point) -> Point) -> Vec<Faces> {
    let face = |face: &Vec<Point>| face.iter().copied().map(&change).collect();
    (sample
        .polyhedra()
        .map(|it| it.faces().iter().map(face).collect()))
    .collect()
}

fn build(domain: Domain, cells: Vec<Faces>) -> Result<Tessellation, GeometryError> {
    let polyhedra = cells.into_iter().map(Polyhedron::new);
    Tessellation::from_polyhedra(domain, polyhedra).map_err(|error| match error {
        Error::Geometry(error) => error,
        other => panic!("{other}"),
    })
}

/// An outline, drawn out from z = 0 to z = 1.
fn prism(outline: &[[f64; 2]]) -> Faces {
    let at = |k: usize, z| {
        Point::new(
            outline[k % outline.len()][0],
            outline[k % outline.len()][1],
            z,
        )
    };
    let ends = [0.0, 1.0].map(|z| (0..outline.len()).map(|k| at(k, z)).collect());
    let side = |k| vec![at(k, 0.0), at(k + 1, 0.0), at(k + 1, 1.0), at(k, 1.0)];
    (0..outline.len()).map(side).chain(ends).collect()
}

fn cubes() -> Tessellation {
    LatticeGrains::new(Lattice::Cubic, [2, 2, 2], 1.0)
        .tessellate()
        .unwrap()
}

#[test]
fn a_samples_own_cells_give_the_same_network() {
    for (count, periodic) in [(1, false), (1, true), (2, true), (80, false), (80, true)] {
        let sample = RandomGrains::new(count, D)
            .with_periodic(periodic)
            .tessellate()
            .unwrap();
        // Some faces are turned over, and periodic cells are moved out of the box.
        let mut polyhedra = Vec::new();
        for (index, (mut faces, apex)) in cells(&sample, |it| it)
            .into_iter()
            .zip(sample.nuclei())
            .enumerate()
        {
            let periods = if periodic {
                (index % 5) as f64 - 2.0
            } else {
                0.0
            };
            faces
                .iter_mut()
                .flatten()
                .for_each(|it| it.x += periods * sample.domain().width());
            faces
                .iter_mut()
                .step_by(1 + index % 3)
                .for_each(|face| face.reverse());
            polyhedra.push(Polyhedron::new(faces).with_nucleus(apex));
        }
        let copy = Tessellation::from_polyhedra(sample.domain(), polyhedra).unwrap();
        assert_eq!(counts(&copy), counts(&sample));
        let heights = |sample: &Tessellation| {
            let mut all: Vec<f64> = sample
                .channels()
                .iter()
                .flat_map(|it| it.heights())
                .collect();
            all.sort_by(f64::total_cmp);
            all
        };
        assert_relative_eq!(heights(&copy)[..], heights(&sample)[..], epsilon = 1e-9 * D);
        for (a, b) in copy.grains().iter().zip(sample.grains()) {
            assert_relative_eq!(a.volume() / b.volume(), 1.0, epsilon = 1e-12);
        }
    }
}

#[test]
fn rounded_vertices_are_mended() {
    for periodic in [false, true] {
        let sample = RandomGrains::new(60, D)
            .with_periodic(periodic)
            .tessellate()
            .unwrap();
        for digits in [6, 8, 12] {
            let copy = build(sample.domain(), cells(&sample, |it| rounded(it, digits))).unwrap();
            for (a, b) in copy.grains().iter().zip(sample.grains()) {
                assert_relative_eq!(a.volume() / b.volume(), 1.0, epsilon = 1e-4);
            }
        }
    }
}

#[test]
fn faces_may_be_warped() {
    let (cubes, middle) = (cubes(), Point::new(1.0, 1.0, 1.0));
    let push = |it: Point| it + Vector::x() * if (it - middle).norm() < 0.1 { 0.2 } else { 0.0 };
    let sample = build(cubes.domain(), cells(&cubes, push)).unwrap();
    assert_eq!(counts(&sample), counts(&cubes));
    for grain in sample.grains() {
        // A bilinear face sweeps a quarter of the way that one corner moves.
        let expected = if grain.apex().x < 1.0 { 1.05 } else { 0.95 };
        assert_relative_eq!(grain.volume(), expected, epsilon = 1e-3);
    }
}

#[test]
fn the_apex_of_a_bent_cell_lies_in_its_kernel() {
    let bent = prism(&[[0., 0.], [5., 0.], [5., 1.], [1., 1.], [1., 5.], [0., 5.]]);
    let block = prism(&[[1., 1.], [5., 1.], [5., 5.], [1., 5.]]);
    let apexes = |nucleus| {
        let polyhedra = [&bent, &block].map(|it| Polyhedron::new(it.clone()).with_nucleus(nucleus));
        let sample = Tessellation::from_polyhedra(Domain::new(5.0, 5.0, 1.0), polyhedra).unwrap();
        assert_eq!(sample.channels().len(), 2);
        sample.nuclei().collect::<Vec<_>>()
    };
    let (corner, arm) = (Point::new(0.0, 0.25, 0.5), Point::new(4.0, 0.5, 0.5));
    assert_eq!(apexes(corner)[0], corner);
    let centroids = [Point::new(0.5, 0.5, 0.5), Point::new(3.0, 3.0, 0.5)];
    assert_relative_eq!(apexes(arm)[..], centroids[..], epsilon = 1e-9);
}

#[test]
fn a_vertex_on_a_straight_edge_is_dropped() {
    let left = prism(&[[0., 0.], [1., 0.], [1., 1.], [0., 1.]]);
    let mut right = prism(&[[1., 0.], [2., 0.], [2., 1.], [1., 1.]]);
    right[3].insert(1, Point::new(1.0, 0.3, 0.0));
    right[4].push(Point::new(1.0, 0.3, 0.0));
    let sample = build(Domain::new(2.0, 1.0, 1.0), vec![left, right]).unwrap();
    assert_eq!(counts(&sample), [2, 1, 4, 4]);
}

#[test]
fn faults_are_named() {
    use GeometryError::*;

    let cubes = cubes();
    let spoil = |change: fn(&mut Vec<Faces>)| {
        let mut all = cells(&cubes, |it| it);
        change(&mut all);
        build(cubes.domain(), all).unwrap_err()
    };
    assert!(matches!(spoil(|all| all.clear()), Empty));
    assert!(matches!(
        spoil(|all| all.truncate(7)),
        UnsharedFace { index: 3, .. }
    ));
    assert!(matches!(
        spoil(|all| all.push(all[2].clone())),
        PolyhedraOverlap { index: 8, .. }
    ));
    assert!(matches!(
        spoil(|all| all.extend(all.clone())),
        PolyhedraOverlap { .. }
    ));
    assert!(matches!(
        spoil(|all| all[4].clear()),
        DegeneratePolyhedron { index: 4, .. }
    ));
    assert!(matches!(
        spoil(|all| all[5].truncate(5)),
        OpenPolyhedron { index: 5, .. }
    ));
    assert!(matches!(
        spoil(|all| all[1][0].swap(0, 1)),
        OpenPolyhedron { index: 1, .. }
    ));
    assert!(matches!(
        spoil(|all| all[6][0][0].z = 3.0),
        OutsideDomain { index: 6, .. }
    ));
    assert!(matches!(
        spoil(|all| all[6][0][0].z = f64::NAN),
        NotFinite { index: 6, .. }
    ));

    let cup = [
        [0., 0.],
        [3., 0.],
        [3., 2.],
        [2., 2.],
        [2., 1.],
        [1., 1.],
        [1., 2.],
        [0., 2.],
    ];
    let plug = [[1., 1.], [2., 1.], [2., 2.], [1., 2.]];
    let error = build(Domain::new(3.0, 2.0, 1.0), vec![prism(&plug), prism(&cup)]).unwrap_err();
    assert!(matches!(error, PolyhedronNotStarShaped { index: 1, .. }));

    // Two layers of a bent cell share a bent face, whose centroid lies outside it.
    let bent = prism(&[[0., 0.], [5., 0.], [5., 1.], [1., 1.], [1., 5.], [0., 5.]]);
    let mut all = vec![bent, prism(&[[1., 1.], [5., 1.], [5., 5.], [1., 5.]])];
    all.extend(all.clone());
    all[2..]
        .iter_mut()
        .flatten()
        .flatten()
        .for_each(|it| it.z += 1.0);
    let error = build(Domain::new(5.0, 5.0, 2.0), all).unwrap_err();
    assert!(matches!(error, FoldedFace { index: 0, .. }));
}
