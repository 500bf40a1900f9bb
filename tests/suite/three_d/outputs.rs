//! The files of a run in space.

use std::collections::HashSet;
use std::path::Path;

use approx::assert_relative_eq;
use mushnet::io::{Case, Output};
use mushnet::three_d::prelude::*;
use tempfile::tempdir;

use crate::outputs::{array, doubles, read};

const SMALL: &str = "grains = { dimensions = 3, count = 20 }\nsolidification.solid_fraction = 0.9";

fn write(text: &str, folder: &Path) -> Mush {
    let setup = Case::parse(text).unwrap().prepare_3d().unwrap();
    Output::new(folder).write_3d(&setup).unwrap();
    setup.mush().clone()
}

fn indices(vtu: &str, name: &str) -> Vec<usize> {
    let index = |bytes: &[u8; 4]| i32::from_le_bytes(*bytes) as usize;
    array(vtu, name).as_chunks().0.iter().map(index).collect()
}

fn vectors(vtu: &str, name: &str) -> Vec<Vector> {
    let values = doubles(vtu, name);
    values.chunks(3).map(Vector::from_column_slice).collect()
}

/// The volume and the mean vertex of each polyhedron, which must be closed.
fn polyhedra(vtu: &str) -> Vec<(f64, Vector)> {
    let (points, faces) = (vectors(vtu, "position"), indices(vtu, "faces"));
    let mut stream = faces.iter().copied();
    let (mut first, mut cells) = (0, Vec::new());
    for (end, faces_end) in indices(vtu, "offsets")
        .into_iter()
        .zip(indices(vtu, "faceoffsets"))
    {
        let (mut sides, mut volume) = (HashSet::new(), 0.0);
        for _ in 0..stream.next().unwrap() {
            let count = stream.next().unwrap();
            let face = Vec::from_iter(stream.by_ref().take(count));
            for (k, &from) in face.iter().enumerate() {
                let to = face[(k + 1) % count];
                assert!((first..end).contains(&from) && sides.insert((from, to)));
                let [a, b, c] = [face[0], from, to].map(|it| points[it] - points[first]);
                volume += a.dot(&b.cross(&c)) / 6.0;
            }
        }
        assert!(sides.iter().all(|&(from, to)| sides.contains(&(to, from))));
        assert_eq!(faces.len() - stream.len(), faces_end);
        let sum: Vector = points[first..end].iter().sum();
        cells.push((volume, sum / (end - first) as f64));
        first = end;
    }
    cells
}

#[test]
fn each_polyhedron_is_closed_and_keeps_its_values() {
    let folder = tempdir().unwrap();
    let mush = write(&format!("{SMALL}\ntest.strain = 0"), folder.path());
    let vtu = read(folder.path(), "frames/grains_000000.vtu");
    let (grains, volumes) = (indices(&vtu, "grain"), doubles(&vtu, "volume"));
    assert_eq!(HashSet::<&usize>::from_iter(&grains).len(), 20);
    for (cell, (solid, middle)) in polyhedra(&vtu).into_iter().enumerate() {
        // A Voronoi cell holds the points that are nearest to its nucleus.
        let distance = |grain: &usize| {
            (mush.grain_position(GrainId::new(*grain)) - middle)
                .coords
                .norm()
        };
        let nearest = (0..20).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        assert_eq!(nearest, Some(grains[cell]));
        assert_eq!(
            volumes[cell],
            mush.tessellation().grains()[grains[cell]].volume()
        );
        assert!((0.8..1.0).contains(&(solid / volumes[cell])));
    }
    // meshio needs this order.
    let ends = indices(&vtu, "offsets");
    assert!(ends.windows(2).map(|pair| pair[1] - pair[0]).is_sorted());
}

#[test]
fn the_cells_of_a_periodic_cubic_lattice_have_their_sizes() {
    let folder = tempdir().unwrap();
    let case = "grains = { dimensions = 3, kind = 'cubic', count = 8, periodic = true }\n\
        solidification = { solid_fraction = 0.9, rounded_corners = false }\n\
        test = { kind = 'shear', feeding = 'none', strain = 0 }";
    write(case, folder.path());
    let [grains, films, edges] = ["grains", "channels", "edges"]
        .map(|part| read(folder.path(), &format!("frames/{part}_000000.vtu")));
    for (volume, _) in polyhedra(&grains) {
        assert_relative_eq!(volume / 1e-12, 0.9, max_relative = 1e-6);
    }
    let (corners, ends) = (vectors(&films, "position"), vectors(&edges, "position"));
    assert_eq!((corners.len(), ends.len()), (4 * 24, 2 * 24));
    let diagonals = corners.chunks(4).map(|it| (it[2] - it[0]) / 2_f64.sqrt());
    for side in diagonals.chain(ends.chunks(2).map(|it| it[1] - it[0])) {
        assert_relative_eq!(side.norm(), 100e-6, max_relative = 1e-9);
    }
}

#[test]
fn liquid_runs_down_the_pressure_in_every_edge() {
    let folder = tempdir().unwrap();
    write(&format!("{SMALL}\ntest.strain = 0"), folder.path());
    let vtu = read(folder.path(), "frames/edges_000000.vtu");
    let (ends, pressures) = (vectors(&vtu, "position"), doubles(&vtu, "pressure"));
    let (fluxes, sections) = (vectors(&vtu, "flux"), doubles(&vtu, "section"));
    let mut flowing = 0;
    for (k, flux) in fluxes.iter().enumerate() {
        let drop = pressures[2 * k] - pressures[2 * k + 1];
        if drop.abs() > 1e-9 {
            let power = drop * flux.dot(&(ends[2 * k + 1] - ends[2 * k]));
            assert_eq!(power > 0.0, sections[k] > 0.0);
            flowing += usize::from(power > 0.0);
        }
    }
    assert!(flowing > 50);
}

#[test]
fn a_second_run_leaves_nothing_of_the_first() {
    let folder = tempdir().unwrap();
    let case = format!("{SMALL}\ntest = {{ strain = 0.002, steps = 2 }}");
    write(&case, folder.path());
    assert!(read(folder.path(), "series.pvd").contains("frames/edges_000002.vtu"));
    write(
        &format!("{case}\noutput = {{ vtk = false, pictures = false }}"),
        folder.path(),
    );
    let names = folder.path().read_dir().unwrap();
    let mut names = Vec::from_iter(names.map(|it| it.unwrap().file_name()));
    names.sort();
    assert_eq!(
        names,
        [".mushnet-run", "case.toml", "history.csv", "summary.json"]
    );
}

#[cfg(feature = "plot")]
#[test]
fn the_report_speaks_of_space() {
    let cooling = "test = { kind = 'cooling', until_solid_fraction = 0.902, steps = 2 }";
    let cell = SMALL.replace("20", "20, periodic = true");
    for (case, expected) in [
        (format!("{SMALL}\n{cooling}"), "volume (%)"),
        (format!("{cell}\ntest.kind = 'homogenize'"), "2 zz)/√6"),
    ] {
        let folder = tempdir().unwrap();
        write(&case, folder.path());
        let report = read(folder.path(), "report.html");
        for text in [expected, "0.18 grain sizes", "films and edges", "z = "] {
            assert!(report.contains(text), "{text}");
        }
        for text in ["two-dimensional", "area", "pipe", "N/m"] {
            assert!(!report.contains(text), "{text}");
        }
        for name in ["pressure.svg", "pressure_sections.svg"] {
            crate::plot::parse(&read(folder.path(), name));
        }
    }
}
