//! Tables of nuclei, as programs and spreadsheets save them.

use std::fmt::Debug;

use mushnet::Point;
use mushnet::io::{Error, GrainsReader, Reading, Result};
use mushnet::microstructure::{Domain, Tessellation};

/// Asserts that a file is refused as bad input, with a message that holds each of `parts`.
#[track_caller]
pub fn refused<T: Debug>(result: Result<T>, parts: &[&str]) -> Error {
    let error = result.unwrap_err();
    let message = error.to_string();
    assert!(error.is_bad_input(), "{message}");
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    error
}

#[track_caller]
pub fn assert_says(remarks: &[String], part: &str) {
    assert!(remarks.iter().any(|r| r.contains(part)), "{remarks:?}");
}

const NUCLEI: [[f64; 2]; 3] = [[10.5e-6, 20.25e-6], [110e-6, 30.5e-6], [60.75e-6, 90e-6]];

pub fn microns() -> GrainsReader {
    GrainsReader::new().with_unit(1e-6)
}

pub fn read(reader: &GrainsReader, file: impl AsRef<[u8]>) -> Result<Reading<Tessellation>> {
    reader.read_bytes("nuclei.csv", file.as_ref())
}

#[track_caller]
pub fn assert_clean(reader: &GrainsReader, file: impl AsRef<[u8]>) -> Reading<Tessellation> {
    let shown = String::from_utf8_lossy(file.as_ref());
    let reading = read(reader, &file).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    let nuclei: Vec<_> = reading.value().nuclei().collect();
    assert_eq!(nuclei, NUCLEI.map(Point::from), "{shown}");
    reading
}

/// The three nuclei below `header`, each as `row` with `X`, `Y` and its number `N` filled in.
pub fn table(header: &str, row: &str) -> String {
    let cells = [
        ["1", "10.5", "20.25"],
        ["2", "110", "30.5"],
        ["3", "60.75", "90"],
    ];
    let rows = cells.map(|[n, x, y]| row.replace('N', n).replace('X', x).replace('Y', y) + "\n");
    format!("{header}\n{}", rows.concat())
}

#[test]
fn the_usual_layouts_give_the_same_nuclei() {
    for (header, row) in [
        ("", "X Y"),
        ("", "X,Y"),
        ("", "  X \t Y  "),
        ("# x y", "X Y"),
        ("Y,X", "Y,X"),
        (",x,y", "N,X,Y"),
        ("\"\",\"x\",\"y\"", "\"N\",\"X\",\"Y\""),
        ("id|centroid_y|centroid_x", "N|Y|X"),
        ("Sample 7, etched\n\nx\ty\tnote", "X\tY\tgrain N\n"),
        ("sep=;\nPosX;PosY;;", "X;Y;;\n;;;"),
        (
            " ,Label,BX,BY,XM,YM,X,Y,FeretX,FeretY",
            "N,a b,1,2,3,4,X,Y,5,6",
        ),
        ("  Area  XM  YM", "N 7 X Y"),
        ("label,centroid-0,centroid-1", "N,Y,X"),
        ("Area,Centroid_1,Centroid_2", "N,X,Y"),
        (
            "3\nFeature_ID,Centroids_0,Centroids_1,Centroids_2",
            "N,X,Y,0.5",
        ),
        ("x (px),y (px)", "X,Y"),
    ] {
        let reading = assert_clean(&microns(), table(header, row));
        assert!(
            header.starts_with(['3', 'S']) || reading.warnings().is_empty(),
            "{reading:?}"
        );
    }
}

#[test]
fn encodings_and_locales_give_the_same_nuclei() {
    let german = table("X (µm);Y (µm)", "X;Y")
        .replace('.', ",")
        .replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{german}");
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = german.chars().map(|c| c as u8).collect();
    for (bytes, encoding) in [
        (marked.into_bytes(), "UTF-8"),
        (utf16, "UTF-16LE"),
        (windows, "1252"),
    ] {
        let reading = assert_clean(&GrainsReader::new(), bytes);
        assert_says(reading.notes(), encoding);
        assert_says(reading.notes(), "semicolons");
    }
}

#[test]
fn the_unit_comes_from_the_file_or_from_the_key() {
    let plain = GrainsReader::new();
    for header in [
        "x_um,y_um",
        "X [µm],Y [µm]",
        "x in microns,y in microns",
        "x,y\num,um",
        "x (um),y (um)\n-,-",
        "x （µm）,y （µm）",
    ] {
        assert_clean(&plain, table(header, "X,Y"));
    }
    assert_clean(&plain, table("x (um),y (m)", "X,Ye-6"));
    let oim = "# Column 1: Integer identifying grain\n\
        # Column 2-4: Average orientation (phi1, PHI, phi2) in degrees\n\
        # Column 5-6: Average Position (x, y) in microns\n# Column 7: Diameter in microns";
    assert_clean(&plain, table(oim, "  N 10.0 20.0 30.0  X Y 5.0"));

    assert_says(
        assert_clean(&microns(), table("x (mm),y (mm)", "X,Y")).warnings(),
        "overrules",
    );
    assert_says(
        assert_clean(&plain, table("", "Xe-6 Ye-6")).warnings(),
        "m is assumed",
    );
    let error = refused(read(&plain, table("x,y", "X,Y")), &["no unit"]);
    assert_eq!(error.key(), Some("grains.unit"));
    refused(
        read(&plain.with_unit(1.0), table("", "X Y")),
        &["grains.unit", "across"],
    );
}

#[test]
fn doubtful_columns_name_the_key_that_settles_them() {
    for file in [
        table("", "N X Y"),
        table("a,b,c", "N,X,Y"),
        table("n,x,y,x,y", "N,X,Y,1,2"),
    ] {
        refused(read(&microns(), &file), &["grains.columns"]);
        assert_clean(&microns().with_columns(2, 3), &file);
    }
    let two_pairs = table("x,y,seed_x,seed_y", "N,N,X,Y");
    refused(read(&microns(), &two_pairs), &["grains.columns"]);
    assert_clean(&microns().with_columns("Seed X", "seed_y"), &two_pairs);
    refused(
        read(&microns().with_columns(1, 5), &two_pairs),
        &["grains.columns", "column 5"],
    );
}

#[test]
fn a_doubtful_comma_names_the_key_that_settles_it() {
    let file = "x\ty\n950\t10\n1,050\t500\n";
    refused(
        read(&microns(), file),
        &["line 3, column 1", "grains.decimal_comma"],
    );
    refused(
        read(&microns(), "x;y\n950;10\n1.050;500\n"),
        &["line 3, column 1", "grains.decimal_comma"],
    );
    for (decimal_comma, x) in [(true, 1.05e-6), (false, 1050e-6)] {
        let reading = read(&microns().with_decimal_comma(decimal_comma), file).unwrap();
        assert_eq!(reading.value().grains()[1].apex().x, x);
    }
}

#[test]
fn a_bad_cell_is_placed_and_no_row_is_dropped() {
    for bad in ["2O", "", "NaN", "#DIV/0!", "1e999", "n.d."] {
        for (header, row) in [(1, 0), (1, 1), (1, 2), (0, 0), (0, 1), (0, 2)] {
            let mut lines = vec!["10.5,20".to_owned(), "30.5,40".into(), "50.5,70".into()];
            lines[row] = format!("7.5,{bad}");
            lines.splice(..0, (0..header).map(|_| "x,y".to_owned()));
            let error = refused(read(&microns(), lines.join("\n")), &["nuclei.csv"]);
            let place = error.place().unwrap();
            assert_eq!(
                (place.line(), place.column()),
                (Some(header + row + 1), Some(2)),
                "{error}"
            );
        }
    }
    refused(
        read(&microns(), "x,y\n1,2\n3,5,4,5\n6,7\n"),
        &["line 3", "expected 2 cells"],
    );
    refused(
        read(&microns(), "x,y\nabc,def\n3,5\n6,7\n"),
        &["line 2, column 1"],
    );
    let summary = table(" ,Label,X,Y", "N,,X,Y") + "4,Mean,60,47\n";
    assert_says(assert_clean(&microns(), summary).warnings(), "line 5");
}

#[test]
fn repeated_points_are_merged_and_their_lines_named() {
    let file = "x,y\n10.5,20.25\n10.5,20.25\n110,30.5\n\n60.75,90\n110,30.5\n";
    assert_says(
        assert_clean(&microns(), file).warnings(),
        "lines 3 (as 2), 7 (as 4)",
    );
}

#[test]
fn the_box_is_stated_or_fitted() {
    let domain =
        |reader: GrainsReader| read(&reader, "100 50\n300 50\n").map(|r| r.value().domain());
    let stated = microns()
        .with_width(500e-6)
        .with_height(80e-6)
        .with_periodic(true);
    assert_eq!(
        domain(stated).unwrap(),
        Domain::new(500e-6, 80e-6).with_periodic(true)
    );
    let half = domain(microns().with_height(80e-6)).unwrap();
    assert_eq!((half.origin().y, half.height()), (0.0, 80e-6));
    approx::assert_relative_eq!(half.width(), 400e-6, max_relative = 1e-12);

    refused(
        domain(microns().with_width(200e-6)),
        &["grains.width", "line 2", "300 µm"],
    );
    refused(
        domain(microns().with_height(40e-6)),
        &["grains.height", "line 1"],
    );
    refused(domain(microns().with_height(f64::NAN)), &["grains.height"]);
    refused(read(&microns(), "1 2\n"), &["grains.width", "one point"]);
}

#[test]
fn other_kinds_of_file_are_refused_by_name() {
    for (file, cause) in [
        (table("x,y,z", "X,Y,N").as_str(), "3D"),
        (
            "Channel Text File\nPhase\tX\tY\n1\t0\t0\n1\t1\t0\n",
            "EBSD map",
        ),
        (
            "# Column 1-2: x, y (coordinates of point in microns)\n0 0\n1 0\n",
            "scan points",
        ),
        ("PK\x03\x04", "workbook"),
        ("x,y\n", "no rows"),
        ("1.5,\n2.5,\n", "two or more numbers"),
        ("x,y\n1,2\n3,\x004\n", "line 3, column 3"),
        (" \n", "empty"),
    ] {
        refused(read(&microns(), file), &[cause]);
    }
}

#[test]
fn files_on_disk_are_read_within_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("nuclei.txt");
    refused(microns().read(&path), &["cannot read", "nuclei.txt"]);
    std::fs::write(&path, table("", "X Y")).unwrap();
    assert_eq!(microns().read(&path).unwrap().value().grains().len(), 3);
    std::fs::File::create(&path)
        .unwrap()
        .set_len((512 << 20) + 1)
        .unwrap();
    refused(microns().read(&path), &["grains.file", "512 MiB"]);
    refused(
        read(&microns(), "1,".repeat(600_000)),
        &["grains.file", "in a row"],
    );
}
