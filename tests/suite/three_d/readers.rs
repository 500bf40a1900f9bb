//! Tables of x, y and z, and Neper's polyhedra.

use approx::assert_relative_eq;
use mushnet::io::{GrainsReader, Reading, Result};
use mushnet::three_d::Point;
use mushnet::three_d::microstructure::{Domain, Tessellation};

use crate::readers::nuclei::{microns, refused};

const NUCLEI: [[f64; 3]; 4] = [
    [50.5, 40.0, 130.0],
    [150.0, 60.5, 70.0],
    [90.0, 160.0, 20.5],
    [20.0, 110.0, 60.0],
];

fn read(reader: &GrainsReader, text: &str) -> Result<Reading<Tessellation>> {
    reader.read_bytes_3d("grains", text.as_bytes())
}

/// In `row`, X, Y and Z stand for the position and N for the number of the row.
fn table(header: &str, row: &str) -> String {
    let line = |(number, position): (usize, [f64; 3])| {
        let cells = ["X", "Y", "Z"].into_iter().zip(position);
        let row = row.replace('N', &number.to_string()) + "\n";
        cells.fold(row, |row, (mark, it)| row.replace(mark, &it.to_string()))
    };
    format!(
        "{header}\n{}",
        String::from_iter((1..).zip(NUCLEI).map(line))
    )
}

#[track_caller]
fn assert_nuclei(reading: &Reading<Tessellation>) {
    assert_eq!(reading.value().grains().len(), NUCLEI.len());
    for (found, wanted) in reading.value().nuclei().zip(NUCLEI) {
        assert_relative_eq!(found, Point::from(wanted) * 1e-6, epsilon = 1e-15);
    }
}

#[test]
fn every_spelling_gives_the_same_nuclei() {
    for text in [
        table("", "X Y Z"),
        table("z,id,y,x", "Z,N,Y,X"),
        table("X (µm);Y (µm);Z (µm)", "X;Y;Z").replace('.', ","),
        table("Centroid X Centroid Y Centroid Z", "X Y Z"),
        table("label,centroid-0,centroid-1,centroid-2", "N,Z,Y,X"),
        table("Volume\tCentroid_1\tCentroid_2\tCentroid_3", "7\tX\tY\tZ"),
        table("XM,YM,ZM,X,Y,Z,Slice", "Y,Z,X,X,Y,Z,N"),
    ] {
        let reading = read(&microns(), &text).unwrap();
        assert_nuclei(&reading);
        assert_eq!(reading.warnings(), [""; 0], "{text}");
    }
    let mixed = "x [mm],y [um],z [nm]\n0.05,40,30000\n0.1,90,80000";
    let first = read(&GrainsReader::new(), mixed).unwrap().value().grains()[0].apex();
    assert_relative_eq!(first, Point::new(5e-5, 4e-5, 3e-5), epsilon = 1e-15);
    let slices = read(&GrainsReader::new(), &table("x_um,y_um,z", "X,Y,Z")).unwrap();
    assert!(slices.warnings()[0].contains("\"z\") states no unit"));
}

#[test]
fn feature_0_and_the_neighbour_lists_of_dream3d_are_left_out() {
    let header = "5\nFeature_ID,Centroids_0,Centroids_1,Centroids_2,Phases\n0,0,0,0,0";
    let lists = "Feature_ID,NumNeighbors,NeighborList\n1,3,2,3,4\n2,2,1,3\n3,3,1,2,4\n4,2,1,3\n";
    let reading = read(&microns(), &(table(header, "N,X,Y,Z,1") + lists)).unwrap();
    assert_nuclei(&reading);
    assert!(reading.warnings()[0].contains("placeholder and left out: line 3"));
}

#[test]
fn ids_and_radii_are_never_taken_for_positions() {
    let voro = table("", "N X Y Z 12.5");
    refused(read(&microns(), &voro), &["grains.columns", "[2, 3, 4]"]);
    refused(read(&microns(), &table("", "N X Y")), &["counts the rows"]);
    for reading in [
        read(&microns().with_columns_3d(2, 3, 4), &voro).unwrap(),
        read(&microns(), &table("id x y z r", "N X Y Z 12.5")).unwrap(),
    ] {
        assert_nuclei(&reading);
        assert!(reading.warnings()[0].contains("weights in column 5"));
    }
}

#[test]
fn data_of_the_other_dimension_names_the_key() {
    let in_the_plane = |text: &str| microns().read_bytes("grains", text.as_bytes());
    for text in [table("x,y,z", "X,Y,Z"), table("", "X Y Z"), bricks(0., "")] {
        refused(in_the_plane(&text), &["grains.dimensions = 3"]);
    }
    let polygons = bricks(0., "").replace("3 standard", "2 standard");
    for text in [table("x,y,area", "X,Y,Z"), table("", "X Y"), polygons] {
        refused(read(&microns(), &text), &["grains.dimensions = 2"]);
    }
    let pair = read(&microns().with_columns(1, 2), &table("", "X Y Z"));
    refused(pair, &["grains.columns names two columns"]);
}

#[test]
fn a_flat_table_is_a_plane_or_one_layer_of_prisms() {
    let text = table("x,y,z", "X,Y,0");
    let reader = microns().with_width(2e-4).with_height(2e-4);
    let plane = reader.read_bytes("grains", text.as_bytes()).unwrap();
    refused(read(&reader, &text), &["grains.depth must be set"]);
    let prisms = read(&reader.with_depth(3e-4), &text).unwrap().into_value();
    assert_eq!(prisms.channels().len(), plane.value().channels().len());
    for (prism, polygon) in prisms.grains().iter().zip(plane.value().grains()) {
        assert_relative_eq!(prism.volume(), 3e-4 * polygon.area(), max_relative = 1e-9);
        assert_eq!(prism.apex().z, 1.5e-4);
    }
}

#[test]
fn a_stated_depth_starts_at_0_and_must_hold_the_nuclei() {
    let text = table("x,y,z", "X,Y,Z");
    let domain = (read(&microns().with_depth(2e-4), &text).unwrap().value()).domain();
    assert_eq!((domain.origin().z, domain.depth()), (0.0, 2e-4));
    let shallow = read(&microns().with_depth(1e-4), &text);
    refused(shallow, &["grains.depth", "line 2", "z = 130 µm"]);
}

#[test]
fn the_frames_of_a_series_are_not_one_sample() {
    let text = table("frame,x,y,z", "1,X,Y,Z") + "2,60,70,80\n2,100,90,50\n2,70,120,100";
    refused(read(&microns(), &text), &["names 2 images"]);
}

/// A box of 40 by 20 by 30, cut at x = 10 into two bricks that are moved along x by `shift`. The
/// seeds would cut it elsewhere.
fn bricks(shift: f64, more: &str) -> String {
    let rim = [[0, 0], [20, 0], [20, 30], [0, 30]];
    let points = |xs: &[f64], rest: &str| -> String {
        let all = xs.iter().flat_map(|x| rim.map(|[y, z]| (x, y, z)));
        let line = |(id, (x, y, z))| format!(" {id} {x} {y} {z} {rest}\n");
        (1..).zip(all).map(line).collect()
    };
    let ends = [1, 5, 9].map(|first| [first, first + 1, first + 2, first + 3]);
    let side = |a: i32| [a, a + 4].map(|it| [it, it + 1 - 4 * i32::from(it % 4 == 0)]);
    let sides = (1..=8).map(side).map(|[[a, b], [d, c]]| [a, b, c, d]);
    let face = |(id, [a, b, c, d]): (i32, [i32; 4])| {
        format!(" {id} 4 {a} {b} {c} {d}\n  4 1 2 -3 4\n  0 0 0 1\n  0 0 0 0 0\n")
    };
    format!(
        "***tess\n **format\n 3.5\n **general\n 3 standard\n **cell\n 2\n *seed\n \
         1 {} 10 10 0.1\n 2 30 5 20 0.7\n **vertex\n 12\n{} **edge\n 0\n **face\n 11\n{} \
         **polyhedron\n 2\n 1 6 -1 2 4 5 6 7\n 2 6 -2 3 8 9 10 11\n \
         **domain\n *general\n cube\n *vertex\n 8\n{} *face\n 0\n{more}***end\n",
        5.0 + shift,
        points(&[0., 10., 40.].map(|x| x + shift), "0"),
        String::from_iter((1..).zip(ends.into_iter().chain(sides)).map(face)),
        points(&[0., 40.], "label\n 1 0"),
    )
}

fn periodic(flags: &str) -> String {
    bricks(
        -3.,
        &format!(" **periodicity\n *general\n {flags}\n 40 20 30\n"),
    )
}

#[test]
fn the_grains_of_a_tessellation_are_its_polyhedra() {
    for (text, is_periodic, films) in [(bricks(0., ""), false, 1), (periodic("1 1 1"), true, 6)] {
        let reading = read(&microns(), &text).unwrap();
        let sample = reading.value();
        let domain = Domain::new(40e-6, 20e-6, 30e-6).with_periodic(is_periodic);
        assert_eq!((sample.domain(), sample.channels().len()), (domain, films));
        for (grain, volume) in sample.grains().iter().zip([6e-15, 18e-15]) {
            assert_relative_eq!(grain.volume() / volume, 1.0, epsilon = 1e-9);
        }
        let seed = Point::new(30e-6, 5e-6, 20e-6);
        assert_relative_eq!(sample.grains()[1].apex(), seed, epsilon = 1e-15);
        assert_eq!(reading.warnings(), [""; 0]);
    }
}

#[test]
fn faults_of_a_tessellation_are_named() {
    let text = bricks(0., "");
    let cut = text
        .replace("cube", "cylinder")
        .replace("40 20 30 label", "40 15 25 label");
    for (text, words) in [
        (cut, &["\"cylinder\"", "cube(w,h,d)"][..]),
        (periodic("1 0 1"), &["periodic along x and z only"]),
        (
            text.replace("10 11\n **", "10 12\n **"),
            &["a face from 1 to 11"],
        ),
        (
            text.replace("2 6 -2 3 8", "2 5 -2 8"),
            &["line", "polyhedron 2"],
        ),
        (
            text.replace("**polyhedron", "**other"),
            &["no **polyhedron"],
        ),
        (text[..text.len() / 2].to_owned(), &["cut short"]),
    ] {
        refused(read(&microns(), &text), words);
    }
    let deep = read(&microns().with_depth(1e-4), &text);
    refused(deep, &["grains.depth is 100 µm", "30 µm"]);
}
