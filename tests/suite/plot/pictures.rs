//! Pictures of samples, measured as a reader would: against their own scale bar and legend.

use mushnet::plot::{Picture, Scales, View};
use mushnet::prelude::*;
use roxmltree::{Document, Node};

use crate::analysis::homogenize::{assert_near, sharp};
use crate::plot::{MARKUP, number, parse, shapes, texts};

const SIZE: f64 = 100e-6;

fn mush(grains: RandomGrains, solid: f64) -> Mush {
    Mush::builder(grains).solid_fraction(solid).build().unwrap()
}

fn run(mush: Mush, test: StandardTest, strain: f64) -> Simulation {
    let run = Simulation::builder(mush).boundary(test).stop_at_pore(false);
    run.until_strain(strain).steps(2).run().unwrap()
}

fn pulled(grains: RandomGrains, solid: f64, strain: f64) -> Simulation {
    run(mush(grains, solid), StandardTest::tension(4e-3), strain)
}

fn picture(run: &Simulation, view: View) -> Picture<'_> {
    Picture::new(run.mush(), run.solution(), view)
}

/// All the words of a picture, once it has passed as sound.
fn words(picture: &Picture<'_>) -> String {
    texts(&parse(&picture.to_svg())).join(" ")
}

/// The paths of the drawing, from the bottom up, without those of the legend.
fn drawing<'a>(document: &'a Document<'_>) -> Vec<Node<'a, 'a>> {
    let mut frames = document
        .descendants()
        .filter(|node| node.has_tag_name("svg"));
    frames
        .nth(1)
        .unwrap()
        .children()
        .filter(Node::is_element)
        .collect()
}

/// The first path of the legend's key with this label.
fn key<'a>(document: &'a Document<'_>, label: &str) -> Node<'a, 'a> {
    let is_it = |node: &Node| node.is_element() && node.text().map(str::trim) == Some(label);
    let group = document
        .descendants()
        .find(is_it)
        .unwrap()
        .parent()
        .unwrap();
    group.first_element_child().unwrap()
}

/// The shapes of the drawing that have the colour of a key, as a fill or a stroke.
fn shapes_like(document: &Document<'_>, label: &str, paint: &str) -> Vec<Vec<[f64; 2]>> {
    let colour = key(document, label).attribute(paint);
    let paths = drawing(document).into_iter();
    paths
        .filter(|path| path.attribute(paint) == colour)
        .flat_map(shapes)
        .collect()
}

fn area(corners: &[[f64; 2]]) -> f64 {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    0.5 * sides
        .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
        .sum::<f64>()
        .abs()
}

/// Two grains side by side, whose one film runs along y.
fn pair(test: StandardTest) -> Simulation {
    let nuclei = [0.5, 1.5].map(|x| Point::new(x * SIZE, 0.5 * SIZE));
    let grains = Tessellation::from_nuclei(Domain::new(2.0 * SIZE, SIZE), &nuclei).unwrap();
    run(sharp(grains, 0.9), test, 0.0)
}

#[test]
fn every_view_of_every_kind_of_sample_has_a_scale_bar_and_units() {
    let grains = RandomGrains::new(40, SIZE);
    let sheared = run(
        mush(grains.with_periodic(true), 0.92),
        StandardTest::shear(4e-3),
        0.02,
    );
    let runs = [
        (pulled(grains, 0.94, 0.01), "box at the start"),
        (sheared, "periodic cell"),
        (
            pulled(
                RandomGrains::new(300, SIZE).with_aspect_ratio(8.0),
                0.9,
                0.0,
            ),
            "The strips run",
        ),
        (
            pulled(
                RandomGrains::new(300, SIZE).with_aspect_ratio(0.125),
                0.9,
                0.0,
            ),
            "The strips run",
        ),
    ];
    for (run, note) in &runs {
        for (&view, unit) in View::ALL.iter().zip(["m/s", "m²/s", "N/m", "Pa"]) {
            let words = words(&picture(run, view).with_title(MARKUP));
            for part in [MARKUP, "0 µm", unit, note] {
                assert!(words.contains(part), "{view:?} lacks {part}: {words}");
            }
        }
    }
}

#[test]
fn the_scale_bar_measures_the_sample_and_the_grains_fill_its_solid_fraction() {
    let mush = sharp(RandomGrains::new(100, SIZE), 0.8);
    let svg = Picture::new(&mush, None, View::Grains).to_svg();
    let document = parse(&svg);
    let bar = &shapes(key(&document, "100 µm"))[0];
    let grain = (bar[1][0] - bar[0][0]).powi(2);
    let liquid = area(&shapes_like(&document, "liquid", "fill")[0]);
    assert_near(liquid, 100.0 * grain, 5e-3);

    let grains = shapes_like(&document, "free grain", "fill");
    assert_eq!(grains.len(), 100);
    let channels = mush.tessellation().channels().iter();
    let wetted: f64 = channels
        .map(|c| 0.5 * c.length() * c.heights().iter().sum::<f64>())
        .sum();
    let expected = 0.2 * wetted / mush.tessellation().domain().area();
    let solid: f64 = grains.iter().map(|grain| area(grain)).sum();
    assert_near(1.0 - solid / liquid, expected, 0.05);
}

#[test]
fn forces_arrows_and_flow_point_the_way_that_the_physics_does() {
    let scales = Scales::default()
        .with_speed(1e-6)
        .unwrap()
        .with_flux(1e-10)
        .unwrap();
    for (test, sign, kind, other) in [
        (StandardTest::tension(4e-3), 1.0, "tension", "compression"),
        (
            StandardTest::compression(4e-3),
            -1.0,
            "compression",
            "tension",
        ),
    ] {
        let run = pair(test);
        // The film's suction is a parabola from its open end, with 2/3 of the peak as its mean.
        // The rest of the load is the peak acting on the corner at the closed end.
        let wetted = 0.9_f64.sqrt();
        let (film, corner) = (2.0 / 3.0 * wetted, 0.5 * (1.0 - wetted));
        let force = run.stress().unwrap().abs() * SIZE * film / (film + corner);
        let svg = picture(&run, View::Forces)
            .with_scales(scales.with_force(2.0 * force).unwrap())
            .to_svg();
        let document = parse(&svg);
        let label = |kind| {
            *texts(&document)
                .iter()
                .find(|text| text.starts_with(kind))
                .unwrap()
        };
        assert!(shapes_like(&document, label(other), "stroke").is_empty());
        let (line, widest) = (
            *drawing(&document).last().unwrap(),
            key(&document, label(kind)),
        );
        assert_eq!(line.attribute("stroke"), widest.attribute("stroke"));
        assert_near(
            number(line, "stroke-width"),
            0.5 * number(widest, "stroke-width"),
            0.01,
        );

        // The right grain alone moves, at 0.8 µm/s.
        let svg = picture(&run, View::Grains).with_scales(scales).to_svg();
        let document = parse(&svg);
        let [.., shaft, head] = drawing(&document)[..] else {
            panic!("no arrow")
        };
        let legend = key(&document, "velocity 1 µm/s");
        let length = |shaft, head| shapes(head)[0][0][0] - shapes(shaft)[0][0][0];
        let unit = length(legend, legend.next_sibling_element().unwrap());
        assert_near(length(shaft, head), sign * 0.8 * unit, 0.01);

        // The film is open at the top alone, where y is least on the page.
        let svg = picture(&run, View::Flow).with_scales(scales).to_svg();
        let document = parse(&svg);
        let head = &shapes(*drawing(&document).last().unwrap())[0];
        assert!(sign * (head[0][1] - head[1][1]) > 0.0);
    }
}

#[test]
fn a_locked_or_foreign_solution_is_said_to_be_missing() {
    for periodic in [false, true] {
        for solid in [0.995, 1.0] {
            let locked = pulled(
                RandomGrains::new(40, SIZE).with_periodic(periodic),
                solid,
                0.01,
            );
            assert!(matches!(locked.stop(), Some(Stop::Locked(_))));
            assert!(words(&picture(&locked, View::Grains)).contains("welded clusters"));
            for &view in &View::ALL[1..] {
                assert!(words(&picture(&locked, view)).contains("the sample is locked"));
            }
        }
    }
    let [small, large] = [10, 30].map(|count| pulled(RandomGrains::new(count, SIZE), 0.9, 0.0));
    for &view in View::ALL {
        let mixed = Picture::new(large.mush(), small.solution(), view);
        assert!(words(&mixed).contains("of another sample"));
    }
}

#[test]
fn a_sample_at_rest_says_so() {
    let resting = pair(StandardTest::tension(0.0));
    let notes = ["no grain moves", "no flow", "no force", "pressure 0 Pa"];
    for (&view, note) in View::ALL.iter().zip(notes) {
        assert!(words(&picture(&resting, view)).contains(note), "{note}");
    }
}

#[test]
fn pores_are_drawn_only_where_there_are_some() {
    let mush = mush(RandomGrains::new(40, SIZE), 0.92);
    let suction = 1.01 * mush.cavitation_pressure().unwrap();
    for (pressure, has_pores) in [(0.0, false), (suction, true)] {
        let run = run(
            mush.clone(),
            StandardTest::tension(4e-3).with_pressure(pressure),
            0.0,
        );
        for &view in View::ALL {
            assert_eq!(words(&picture(&run, view)).contains("pore"), has_pores);
        }
    }
}

#[test]
fn no_picture_exceeds_its_limit_and_a_cropped_one_says_so() {
    for periodic in [false, true] {
        let run = pulled(
            RandomGrains::new(600, SIZE).with_periodic(periodic),
            0.96,
            0.0,
        );
        for &view in View::ALL {
            for (limit, note) in [(1000, "No picture fits"), (20_000, "Only the middle")] {
                let picture = picture(&run, view).with_max_bytes(limit);
                assert!(picture.to_svg().len() <= limit);
                assert!(words(&picture).contains(note), "{view:?} {limit}");
            }
        }
        let whole = picture(&run, View::Grains);
        assert!(!words(&whole).contains("Only the middle"));
        let limit = whole.to_svg().len() - 1;
        assert!(words(&whole.with_max_bytes(limit)).contains("simplified"));
    }
}

#[test]
fn a_periodic_cell_repeats_to_fill_any_window() {
    let mush = sharp(RandomGrains::new(16, SIZE).with_periodic(true), 0.8);
    let window = |low: f64, high: f64| {
        let picture = Picture::new(&mush, None, View::Grains).with_max_bytes(100_000);
        picture.with_window(Point::new(low, low), Point::new(high, high))
    };
    let svg = window(-4.0 * SIZE, 8.0 * SIZE).unwrap().to_svg();
    let document = parse(&svg);
    let side = shapes_like(&document, "liquid", "fill")[0][2][0];
    let grains = shapes_like(&document, "free grain", "fill");
    let is_inside = |grain: &&Vec<[f64; 2]>| grain[0].iter().all(|x| (0.0..side).contains(x));
    assert_eq!(grains.iter().filter(is_inside).count(), 9 * 16);

    for (low, high) in [
        (0.0, 1e-30),
        (0.0, 10.0),
        (-1e29, 1e29),
        (1e20, 2e20),
        (1e3, 1e3 + 1e-3),
    ] {
        let svg = window(low, high).unwrap().to_svg();
        parse(&svg);
        assert!(svg.len() <= 100_000);
    }
    for (low, high) in [
        (0.0, 0.0),
        (1.0, 0.0),
        (f64::NAN, 1.0),
        (0.0, f64::INFINITY),
    ] {
        assert!(window(low, high).is_err());
    }
}

#[test]
fn any_scale_that_is_accepted_can_be_drawn() {
    let run = pulled(RandomGrains::new(20, SIZE), 0.9, 0.0);
    let scales = |value: f64| {
        let scales = Scales::default().with_speed(value)?.with_flux(value)?;
        scales.with_force(value)?.with_pressure(-value, value)
    };
    for value in [5e-324, 1e-30, 1e30, f64::MAX] {
        for &view in View::ALL {
            parse(
                &picture(&run, view)
                    .with_scales(scales(value).unwrap())
                    .to_svg(),
            );
        }
    }
    assert!(
        [0.0, -1.0, f64::NAN, f64::INFINITY]
            .iter()
            .all(|&value| scales(value).is_err())
    );
}
