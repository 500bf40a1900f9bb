//! Cut-aways and sections, read back and compared with the sample.

use mushnet::three_d::microstructure::{Lattice, LatticeGrains};
use mushnet::three_d::plot::{Cut, Picture, View};
use mushnet::three_d::prelude::*;
use nalgebra::{Matrix2, Vector2};
use roxmltree::{Document, Node};

use super::common::{fixed_grains, pull, random, solve};
use crate::common::SIZE;
use crate::plot::{number, parse, shapes, texts};

const FREE_GRAIN: &str = "#f1ede6";
/// The colours of edges that flow towards the viewer, and away.
const DISCS: [&str; 2] = ["#b8401a", "#fff"];

/// In the order in which they are painted.
fn faces<'a>(document: &'a Document<'a>) -> Vec<Node<'a, 'a>> {
    let frames = document.descendants().filter(|it| it.has_tag_name("svg"));
    frames.skip(1).collect()
}

fn filled<'a>(face: Node<'a, 'a>, colour: &str) -> Option<Node<'a, 'a>> {
    (face.children()).find(|path| path.attribute("fill") == Some(colour))
}

/// From shares of a face's width and height to the page: a matrix and a shift.
fn placement(face: Node<'_, '_>) -> (Matrix2<f64>, Vector2<f64>) {
    let mut transforms = face.ancestors().filter_map(|it| it.attribute("transform"));
    let matrix = transforms
        .find_map(|it| it.strip_prefix("matrix("))
        .unwrap();
    let entries = matrix.trim_end_matches(')').split(' ');
    let entries = Vec::from_iter(entries.map(|it| it.parse::<f64>().unwrap()));
    let size = Vector2::new(number(face, "width"), number(face, "height"));
    let axes = Matrix2::from_column_slice(&entries[..4]) * Matrix2::from_diagonal(&size);
    (axes, Vector2::from_column_slice(&entries[4..]))
}

fn encloses(outline: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
    let crossed = sides.filter(|(a, b)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    });
    crossed.count() % 2 == 1
}

/// Whether a point lies in a convex surface.
fn holds(surface: &[Vec<Point>], point: Point) -> bool {
    surface.iter().all(|face| {
        let fan = face
            .windows(2)
            .map(|it| (it[0] - face[0]).cross(&(it[1] - face[0])));
        fan.sum::<Vector>().dot(&(point - face[0])) <= 0.0
    })
}

/// Checks every face that can be seen against the grains. `planes` gives the axis of each face, its
/// level and the least coordinate that it spans, as shares of the cube that starts at `origin`.
fn check_faces(mush: &Mush, svg: &str, origin: Point, planes: &[(usize, f64, f64)], hole: f64) {
    let (document, domain) = (parse(svg), mush.tessellation().domain());
    let (faces, side) = (faces(&document), domain.width());
    assert_eq!(faces.len(), planes.len());
    let grains = 0..mush.tessellation().grains().len();
    let surfaces = Vec::from_iter(grains.map(|it| mush.surface(GrainId::new(it))));
    let cells = if domain.is_periodic() { 0..27 } else { 13..14 };
    let shifts =
        cells.map(|k| Vector::from([k % 3, k / 3 % 3, k / 9].map(|it| side * f64::from(it - 1))));
    let shifts = Vec::from_iter(shifts);

    let (mut seen, mut liquid, mut wrong) = (0, 0, 0);
    for (index, (&face, &(axis, level, low))) in faces.iter().zip(planes).enumerate() {
        let (outlines, (axes, corner)) =
            (shapes(filled(face, FREE_GRAIN).unwrap()), placement(face));
        for k in 0..144 {
            let [right, down] = [k % 12, k / 12].map(|it| (f64::from(it) + 0.5) / 12.0);
            let on_page = corner + axes * Vector2::new(right, down);
            let covers = |&later: &Node| {
                let (axes, corner) = placement(later);
                let shares = axes.try_inverse().unwrap() * (on_page - corner);
                shares.min() > 0.0 && shares.max() < 1.0
            };
            let [a, b, c, d] =
                [right, 1.0 - right, down, 1.0 - down].map(|it| low + (1.0 - low) * it);
            let shares = Vector::from([[level, d, b], [a, level, c], [a, d, level]][axis]);
            let is_hidden = faces[index + 1..].iter().any(covers);
            assert_eq!(is_hidden, shares.min() > hole, "{shares}");
            if !is_hidden {
                let point = origin + side * shares;
                let is_solid =
                    (shifts.iter()).any(|by| surfaces.iter().any(|it| holds(it, point + by)));
                let pixel = [right * number(face, "width"), down * number(face, "height")];
                let looks_solid = outlines.iter().any(|it| encloses(it, pixel));
                seen += 1;
                liquid += usize::from(!is_solid);
                wrong += usize::from(is_solid != looks_solid);
            }
        }
    }
    // Points within a rounding of an outline may differ.
    assert!(
        liquid > seen / 10 && wrong <= seen / 100,
        "{seen} {liquid} {wrong}"
    );
}

#[test]
fn the_cut_away_shows_the_grains_that_can_be_seen() {
    let mush = random(27, 1, 0.7).build().unwrap();
    let picture = Picture::new(&mush, None, View::Grains);
    let picture = picture
        .with_cut_through(Point::from([1.5 * SIZE; 3]))
        .unwrap();
    let outer = [0, 1, 2].map(|axis| (axis, 0.9997, 0.0));
    let planes = [outer, [0, 1, 2].map(|axis| (axis, 0.5, 0.5))].concat();
    check_faces(&mush, &picture.to_svg(), Point::origin(), &planes, 0.5);
}

#[test]
fn images_fill_the_sections_of_a_periodic_sample() {
    let grains = RandomGrains::new(27, SIZE).with_periodic(true);
    let mush = Mush::builder(grains).solid_fraction(0.7).build().unwrap();
    let picture = Picture::new(&mush, None, View::Grains).with_cut(Cut::Sections);
    let (origin, planes) = ([-0.2 * SIZE; 3], [0, 1, 2].map(|axis| (axis, 0.5, 0.0)));
    check_faces(&mush, &picture.to_svg(), origin.into(), &planes, 1.0);
}

#[test]
fn discs_tell_which_way_the_edges_flow() {
    let cubes = LatticeGrains::new(Lattice::Cubic, [3; 3], SIZE);
    let mush = Mush::builder(cubes).solid_fraction(0.9).build().unwrap();
    for (left, expected) in [(1.0, [4, 0]), (-1.0, [0, 4])] {
        let driven = fixed_grains()
            .and(boundary::liquid_pressure(Wall::Left, left))
            .and(boundary::liquid_pressure(Wall::Right, 0.0));
        let solution = solve(&mush, &driven);
        let picture = Picture::new(&mush, Some(&solution), View::Flow);
        let svg = picture.with_cut(Cut::AcrossX).to_svg();
        let document = parse(&svg);
        let data = |colour| filled(faces(&document)[0], colour)?.attribute("d");
        let discs = DISCS.map(|colour| data(colour).unwrap_or_default().matches('m').count());
        assert_eq!(discs, expected);
    }
}

#[test]
fn every_view_has_its_units_and_keeps_its_limit() {
    let mush = random(60, 1, 0.92).build().unwrap();
    let solution = solve(&mush, &pull(Feeding::Ideal));
    for (&view, unit) in View::ALL
        .iter()
        .zip(["m/s", "m³/s, out of the cut", "N", "Pa"])
    {
        for cut in [Cut::Corner, Cut::Sections] {
            let picture = Picture::new(&mush, Some(&solution), view).with_cut(cut);
            let whole = picture.to_svg();
            assert!(
                texts(&parse(&whole)).iter().any(|it| it.ends_with(unit)),
                "{view:?}"
            );
            let small = picture.with_max_bytes(whole.len() / 2).to_svg();
            let notes = texts(&parse(&small)).join(" ");
            assert!(small.len() <= whole.len() / 2);
            let signs = ["Only the middle", "simplified", "No picture fits"];
            assert!(signs.iter().any(|it| notes.contains(it)), "{notes}");
        }
    }
}

#[test]
fn a_foreign_solution_and_a_bad_point_are_named() {
    let [mush, other] = [20, 21].map(|count| random(count, 1, 0.9).build().unwrap());
    let foreign = solve(&other, &pull(Feeding::Ideal));
    let picture = Picture::new(&mush, Some(&foreign), View::Flow);
    assert!(picture.to_svg().contains("of another sample"));
    for far in [-1e300, 1e300] {
        let outside = picture.clone().with_cut_through(Point::from([far; 3]));
        assert!(faces(&parse(&outside.unwrap().to_svg())).len() >= 3);
    }
    let error = picture.with_cut_through(Point::new(0.0, f64::NAN, 0.0));
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("the point of the cut")
    );
}
