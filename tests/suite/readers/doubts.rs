//! Tables whose rows are not the grains of one sample, and those that only look so.

use mushnet::Point;
use mushnet::io::{Reading, Result};
use mushnet::microstructure::{Microstructure, RandomGrains, Tessellation};

use crate::readers::nuclei::{assert_says, microns, read, refused};

/// In µm, in a box of about 550.
fn scattered(seed: u64) -> Vec<Point> {
    let sample = RandomGrains::new(30, 100.0).with_seed(seed).tessellate();
    sample.unwrap().nuclei().collect()
}

fn grid(across: usize, pitch: f64, is_hexagonal: bool) -> Vec<Point> {
    let point = |k: usize| {
        let (column, row) = ((k % across) as f64, (k / across) as f64);
        match is_hexagonal {
            true => Point::new(column + 0.5 * (row % 2.0), 0.866 * row) * pitch,
            false => Point::new(column, row) * pitch,
        }
    };
    (0..across * across).map(point).collect()
}

fn file(names: &str, points: &[Point], cells: impl Fn(usize, Point) -> String) -> String {
    let row = |(k, &at): (usize, &Point)| format!("{:.2},{:.2},{}\n", at.x, at.y, cells(k, at));
    format!("x,y,{names}\n") + &points.iter().enumerate().map(row).collect::<String>()
}

fn reading(file: &str) -> Result<Reading<Tessellation>> {
    read(&microns(), file)
}

#[track_caller]
fn assert_quiet(file: &str) {
    assert_eq!(reading(file).unwrap().warnings(), [""; 0], "{file}");
}

/// A number from 0 to 360 that has no order.
fn angle(k: usize) -> f64 {
    (k * k * 7919 % 3607) as f64 / 10.0
}

#[test]
fn a_map_is_told_from_a_lattice_by_its_patches() {
    let nuclei = scattered(1);
    let grain = |at: Point| {
        let distance = |&k: &usize| (nuclei[k] - at).norm() as u64;
        (0..nuclei.len()).min_by_key(distance).unwrap()
    };
    for is_hexagonal in [false, true] {
        let scan = grid(40, 14.0, is_hexagonal);
        let noisy = |k, at| format!("{:.2}", angle(grain(at)) + angle(k) / 360.0);
        for map in [
            file("phi1", &scan, noisy),
            file("FeatureIds", &scan, |_, at| grain(at).to_string()),
            file("grain", &scan, |_, at| format!("G{}", grain(at))),
        ] {
            refused(reading(&map), &["EBSD map", "grains.columns"]);
            let insisted = read(&microns().with_columns("x", "y"), &map).unwrap();
            assert_says(insisted.warnings(), "EBSD map");
        }
        assert_says(
            reading(&file("a", &scan, noisy)).unwrap().warnings(),
            "EBSD map",
        );

        for across in [4, 12, 120] {
            let cells = |k: usize, at: Point| {
                let (row, column, phase) = (k / across, k % across, u8::from(at.x > 200.0));
                format!("{k},{row},{column},{phase},1e4,{},0", angle(k))
            };
            let lattice = grid(across, 100.0, is_hexagonal);
            assert_quiet(&file("id,row,column,phase,area,phi1,phi2", &lattice, cells));
        }
    }
}

#[test]
fn images_on_top_of_each_other_are_told_from_tiles_and_kinds() {
    let both = [scattered(1), scattered(2)].concat();
    let named = |name: &str, values: [&str; 2]| {
        file(name, &both, |k, _| {
            values[k / 30].replace('#', &k.to_string())
        })
    };
    for (name, values) in [
        ("Frame", ["0", "1"]),
        ("Slice No.", ["1", "2"]),
        ("ImageNumber", ["1", "2"]),
        ("source", ["a.JPG", "b.JPG"]),
        ("Label", ["stack.tif:#:top", "stack.tif:#:foot"]),
    ] {
        refused(reading(&named(name, values)), &[name, "2 images"]);
    }
    for (name, values) in [("Label", ["top:#", "foot:#"]), ("Sample", ["A", "B"])] {
        assert_says(
            reading(&named(name, values)).unwrap().warnings(),
            "2 images",
        );
    }
    let [one, other] = [1, 2].map(|seed| file("Mean", &scattered(seed), |_, _| "3".into()));
    refused(reading(&(one + &other)), &["2 tables"]);

    let again = file("Frame", &scattered(1).repeat(2), |k, _| {
        (k / 30).to_string()
    });
    assert_eq!(reading(&again).unwrap().value().grains().len(), 30);
    assert_quiet(&file("layer", &both, |_, at| {
        format!("{:.0}", at.y / 150.0)
    }));
    assert_quiet(&named("phase", ["1", "2"]));
    assert_quiet(&named("Label", ["rim", "core"]));
    assert_quiet(&named("Label", ["a.tif:#", "a.tif:#"]));
    assert_quiet(&named("file", ["crop#.png", "crop#.png"]));
    assert_quiet(&file("Image", &both, |_, at| {
        format!("{}.tif", at.x > 270.0)
    }));
}

#[test]
fn zeros_are_a_placeholder_only_where_no_grain_can_be() {
    let points = [vec![Point::origin()], scattered(1)].concat();
    let plain = file("z", &points, |_, _| "0".into());
    assert_quiet(&plain);
    assert_quiet(
        &file("a", &grid(4, 100.0, false), |_, _| "0".into())
            .replace("x,y", "centroid_x,centroid_y"),
    );
    let centroids =
        reading(&plain.replace("x,y,z", "Centroids_0,Centroids_1,Centroids_2")).unwrap();
    assert_eq!(centroids.value().grains().len(), 30);
    assert_says(centroids.warnings(), "placeholder and left out: line 2");
}

#[test]
fn a_fill_value_is_placed_and_not_blamed_on_the_unit() {
    let filled = file("a", &scattered(1), |_, _| "0".into()) + "1e30,1e30,0\n";
    refused(reading(&filled), &["line 32", "very far"]);
}
