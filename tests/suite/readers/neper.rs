//! Neper tessellations.

use approx::assert_relative_eq;
use mushnet::Point;
use mushnet::io::{GrainsReader, Reading, Result};
use mushnet::microstructure::{Domain, Tessellation};

use crate::readers::nuclei::{assert_says, refused};

/// A file in format 3.5, for a box of 4 by 2 with its corner at (1, 0).
fn tess(seeds: &[[f64; 2]], vertices: &[[f64; 2]], faces: &[&[usize]]) -> String {
    let points = |points: &[[f64; 2]], rest: &str| -> String {
        (1..)
            .zip(points)
            .map(|(id, [x, y])| format!("  {id} {x:.12} {y:.12} -0.0 {rest}\n"))
            .collect()
    };
    let face = |(id, corners): (usize, &&[usize])| {
        let list: String = corners.iter().map(|corner| format!(" {corner}")).collect();
        format!(
            "  {id} {0}{list}\n   {0}{list}\n   0 0 0 1\n   0 -1 0 0 0\n",
            corners.len()
        )
    };
    format!(
        "***tess\n **format\n   3.5\n **general\n   2 standard\n **cell\n  {cells}\n  *crysym\n   triclinic\n  \
         *seed\n{} **vertex\n {}\n{} **edge\n 0\n **face\n {cells}\n{} **domain\n  *general\n   square\n  \
         *vertex\n   4\n{}  *edge\n   1\n   1 2 2 1\n    line\n    0\n    y0\n    0\n***end\n",
        points(seeds, "0.3"),
        vertices.len(),
        points(vertices, "0"),
        (1..).zip(faces).map(face).collect::<String>(),
        points(&[[1., 0.], [5., 0.], [5., 2.], [1., 2.]], "label\n    1 0"),
        cells = faces.len(),
    )
}

/// Cells of areas 2 and 6 that run opposite ways round, and an empty one. A seed lies outside.
fn walled() -> String {
    let vertices = [[1., 0.], [2., 0.], [5., 0.], [5., 2.], [2., 2.], [1., 2.]];
    tess(
        &[[1.25, 0.5], [9., 9.], [0., 0.]],
        &vertices,
        &[&[1, 2, 5, 6], &[], &[5, 4, 3, 2]],
    )
}

/// Two bricks that stick out of the box, and border their own images.
fn periodic(flags: &str) -> String {
    let vertices = [
        [0., -1.],
        [1., -1.],
        [4., -1.],
        [4., 1.],
        [1., 1.],
        [0., 1.],
    ];
    let periods =
        format!(" **periodicity\n  *general\n   {flags}\n   4.0 2.0 0.0\n  *vertex\n   0\n***end");
    tess(
        &[[4.5, 0.], [2., 0.]],
        &vertices,
        &[&[1, 2, 5, 6], &[2, 3, 4, 5]],
    )
    .replace("standard", "periodic")
    .replace("***end", &periods)
}

fn reader() -> GrainsReader {
    GrainsReader::new().with_unit(100e-6)
}

fn read(reader: GrainsReader, file: &str) -> Result<Reading<Tessellation>> {
    reader.read_bytes("grains.tess", file.as_bytes())
}

#[track_caller]
fn assert_areas(sample: &Tessellation) {
    assert_eq!(sample.grains().len(), 2);
    for (grain, area) in sample.grains().iter().zip([2e-8, 6e-8]) {
        assert_relative_eq!(grain.area(), area, epsilon = 0.0, max_relative = 1e-12);
    }
}

#[test]
fn the_polygons_are_read_and_not_the_seeds() {
    let old = walled()
        .replace("3.5\n", "3.4\n")
        .replace("    line\n    0\n", "");
    for file in [
        walled(),
        old,
        walled().to_uppercase().replace('\n', "\r\n\r\n"),
    ] {
        let reading = read(reader(), &file).unwrap();
        let sample = reading.value();
        assert_areas(sample);
        assert_eq!(
            sample.domain(),
            Domain::new(4e-4, 2e-4).with_origin(Point::new(1e-4, 0.0))
        );
        assert_eq!(sample.grains()[0].apex(), Point::new(1.25e-4, 0.5e-4));
        assert_relative_eq!(
            sample.grains()[1].apex(),
            Point::new(3.5e-4, 1e-4),
            epsilon = 1e-15
        );
        assert_eq!(reading.warnings()[0], "empty cells, left out: face 2");
        assert_says(&reading.warnings()[1..], "1 of 2 seeds lie outside");
    }
}

#[test]
fn periodic_cells_may_stick_out_and_border_themselves() {
    let reading = read(reader(), &periodic("1 1 0")).unwrap();
    assert_areas(reading.value());
    assert!(reading.value().domain().is_periodic());
    assert_eq!(reading.value().channels().len(), 4);
    refused(
        read(reader(), &periodic("1 0 0")),
        &["periodic along x only"],
    );
}

#[test]
fn settings_must_agree_with_the_file() {
    assert!(read(reader().with_width(400e-6).with_height(200e-6), &walled()).is_ok());
    refused(
        read(reader().with_height(1e-3), &walled()),
        &["grains.height", "200 µm"],
    );
    refused(
        read(reader().with_periodic(true), &walled()),
        &["grains.periodic"],
    );
    refused(read(GrainsReader::new(), &walled()), &["grains.unit"]);
    let reading = read(reader().with_periodic(false), &periodic("1 1 0")).unwrap();
    assert_says(reading.warnings(), "grains.periodic");
}

#[test]
fn refusals_name_the_cause_and_the_place() {
    for (from, to, parts) in [
        ("2 standard", "3 standard", &["3D"][..]),
        ("2 standard", "2 periodic", &["**periodicity"]),
        ("***tess", "***tesr", &["raster"]),
        (
            "square\n  *vertex\n   4\n  1 1.0",
            "cut\n  *vertex\n   4\n  1 1.5",
            &["\"cut\"", "not a rectangle"],
        ),
        (
            "  2 2.000000000000",
            "  2 2.0oo",
            &["line 17, column 5", "2.0oo"],
        ),
        (
            "  3 4 5 4 3 2",
            "  3 4 5 4 3 7",
            &["line 34, column 13", "from 1 to 6"],
        ),
        ("  3 4 5 4 3 2", "  3 4 6 4 3 1", &["face", "overlaps"]),
        ("  3 4 5 4 3 2", "  3 3 5 4 3", &["face", "gap"]),
        (
            "**vertex\n 6",
            "**vertex\n 5",
            &["line 21", "declared the last"],
        ),
        ("***end", "", &["cut short"]),
    ] {
        assert!(walled().contains(from), "{from}");
        refused(read(reader(), &walled().replace(from, to)), parts);
    }
}

#[test]
fn a_declared_count_allocates_nothing() {
    for (from, to, part) in [
        ("**cell\n  3", "**cell\n  4000000000000", "grains.file"),
        (
            "**vertex\n 6",
            "**vertex\n 7999999",
            "expected vertex 7 of 7999999",
        ),
        (
            "  3 4 5 4 3 2",
            "  3 18446744073709551615 5 4 3 2",
            "grains.file",
        ),
        (
            "   4 5 4 3 2",
            "   18446744073709551615 5 4 3 2",
            "**domain",
        ),
    ] {
        refused(read(reader(), &walled().replace(from, to)), &[part]);
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let file = periodic("1 1 0");
    for end in 0..file.trim_end().len() {
        refused(read(reader(), &file[..end]), &["grains.tess"]);
    }
}
