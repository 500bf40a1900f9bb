//! Charts and figures, read back with a strict XML parser.

mod pictures;

use mushnet::plot::{Chart, Figure};
use proptest::prelude::*;
use roxmltree::{Document, Node};

/// Markup, entities and quotes that must come back as they went in.
pub const MARKUP: &str = r#"<b a="1">&amp; 'x' ]]></b>"#;

/// Parses an SVG, and checks that it has only plain shapes and finite numbers.
#[track_caller]
pub fn parse(svg: &str) -> Document<'_> {
    let document = Document::parse(svg).unwrap();
    for node in document.descendants().filter(Node::is_element) {
        let tag = node.tag_name();
        assert_eq!(tag.namespace(), Some("http://www.w3.org/2000/svg"));
        assert!(["svg", "g", "rect", "path", "text"].contains(&tag.name()));
        for attribute in node.attributes() {
            let (name, value) = (attribute.name(), attribute.value());
            assert!(!["id", "class", "href", "style"].contains(&name) && !name.starts_with("on"));
            assert!(
                !value.contains("NaN") && !value.contains("inf"),
                "{name}={value}"
            );
        }
    }
    for text in texts(&document) {
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    }
    document
}

pub fn texts<'a>(document: &'a Document<'_>) -> Vec<&'a str> {
    let labels = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    labels
        .filter_map(|node| Some(node.text()?.trim()))
        .collect()
}

pub fn number(node: Node<'_, '_>, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// The corners of each shape of a path without arcs, in the pixels of its group.
pub fn shapes(path: Node<'_, '_>) -> Vec<Vec<[f64; 2]>> {
    let scale = path.attribute("transform").unwrap();
    let scale: f64 = scale["scale(".len()..scale.len() - 1].parse().unwrap();
    let mut pen = [0.0; 2];
    let shape = |data: &str| {
        let spaced = data.trim_end_matches('z').replace('-', " -");
        let steps: Vec<f64> = spaced
            .split_whitespace()
            .map(|step| step.parse().unwrap())
            .collect();
        let step = |step: &[f64]| {
            pen = [0, 1].map(|axis| pen[axis] + scale * step[axis]);
            pen
        };
        let corners: Vec<_> = steps.chunks(2).map(step).collect();
        if data.ends_with('z') {
            pen = corners[0];
        }
        corners
    };
    path.attribute("d")
        .unwrap()
        .split('m')
        .skip(1)
        .map(shape)
        .collect()
}

/// The first path inside the part that is cut to the axes.
fn first_line(document: &Document<'_>) -> Vec<Vec<[f64; 2]>> {
    let mut frames = document
        .descendants()
        .filter(|node| node.has_tag_name("svg"));
    let mut inside = frames.nth(1).unwrap().descendants();
    shapes(inside.find(|node| node.has_tag_name("path")).unwrap())
}

#[test]
fn a_line_passes_the_ticks_that_name_its_values() {
    let points = [(0.0, 1e-9), (2.0, 1e-6), (4.0, 1e-8)];
    let svg = Chart::new("x", "y")
        .with_line("", points)
        .with_log_y()
        .to_svg();
    let document = parse(&svg);
    let tick = |name: &str| {
        let is_it = |node: &Node| node.is_element() && node.text().map(str::trim) == Some(name);
        document.descendants().find(is_it).unwrap()
    };
    let names = [("0", "10⁻⁹"), ("2.0", "10⁻⁶"), ("4.0", "10⁻⁸")];
    let line = &first_line(&document)[0];
    assert_eq!(line.len(), 3);
    for ([x, y], (along, up)) in line.iter().zip(names) {
        assert!((x - number(tick(along), "x")).abs() <= 0.2);
        // A label's baseline lies a third of its size below its tick.
        assert!((y + 4.5 - number(tick(up), "y")).abs() <= 0.2);
    }
}

#[test]
fn the_users_text_stays_text() {
    let chart = Chart::new(MARKUP, MARKUP)
        .with_title(MARKUP)
        .with_line(MARKUP, [(0.0, 1.0)]);
    let figure = Figure::new(1)
        .with_title(MARKUP)
        .with_caption(MARKUP)
        .with_chart(&chart);
    for (svg, count) in [(chart.to_svg(), 4), (figure.to_svg(), 6)] {
        let document = parse(&svg);
        assert_eq!(
            texts(&document)
                .iter()
                .filter(|text| **text == MARKUP)
                .count(),
            count
        );
        assert!(
            document
                .root_element()
                .attribute("aria-label")
                .unwrap()
                .contains(MARKUP)
        );
    }
    let forbidden = Chart::new("a\0b\u{1b}c\u{ffff}", "y").to_svg();
    assert!(texts(&parse(&forbidden)).contains(&"a\u{fffd}b\u{fffd}c\u{fffd}"));
}

#[test]
fn a_value_that_cannot_be_shown_breaks_the_line_and_is_counted() {
    let values = [1.0, 2.0, f64::NAN, 3.0, 5.0, 0.0, f64::INFINITY, 4.0, 1.0];
    let chart = Chart::new("x", "y").with_line("a", (0..).map(f64::from).zip(values));
    for (chart, pieces, note) in [
        (chart.clone(), [2, 3, 2], "Points left out (not finite): 2"),
        (
            chart.with_log_y(),
            [2, 2, 2],
            "Points left out (not finite, or not above zero): 3",
        ),
    ] {
        let svg = chart.to_svg();
        let document = parse(&svg);
        assert!(first_line(&document).iter().map(Vec::len).eq(pieces));
        assert!(texts(&document).contains(&note));
    }
    assert!(texts(&parse(&Chart::new("x", "y").to_svg())).contains(&"No data"));
    parse(&Figure::new(0).to_svg());
}

#[test]
fn a_long_history_stays_small_and_keeps_its_spike() {
    let points = (0..200_000).map(|k| (f64::from(k), f64::from(k == 77_777)));
    let svg = Chart::new("x", "y").with_line("", points).to_svg();
    assert!(svg.len() < 20_000);
    assert!(
        first_line(&parse(&svg))[0]
            .iter()
            .any(|[_, y]| y.abs() <= 0.2)
    );
}

#[test]
fn a_bad_range_or_path_is_an_error_that_names_it() {
    let chart = || Chart::new("x", "y");
    for (low, high) in [
        (1.0, 1.0),
        (2.0, 1.0),
        (f64::NAN, 1.0),
        (0.0, f64::INFINITY),
    ] {
        assert!(
            chart()
                .with_x_range(low, high)
                .unwrap_err()
                .to_string()
                .contains("x_range")
        );
        assert!(chart().with_y_range(low, high).is_err());
    }
    let folder = tempfile::tempdir().unwrap();
    let error = chart()
        .save(folder.path().join("missing/a.svg"))
        .unwrap_err();
    assert!(error.to_string().contains("a.svg"));
    chart().save(folder.path().join("a.svg")).unwrap();
    assert_eq!(
        std::fs::read_to_string(folder.path().join("a.svg")).unwrap(),
        chart().to_svg()
    );
}

/// Any float at all, or one of a few that lie close together or at the ends of the range.
fn value() -> impl Strategy<Value = f64> {
    let close = [
        0.0,
        1.0,
        1.0 + 1e-15,
        1.0 + 1e-11,
        5e-324,
        1e-310,
        f64::MAX,
        f64::MIN,
    ];
    prop_oneof![
        prop::num::f64::ANY,
        -10.0..10.0,
        prop::sample::select(close.to_vec())
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_numbers_and_text_give_a_sound_chart(
        rows in prop::collection::vec((value(), value(), value()), 0..4),
        logs: [bool; 2],
        range in (value(), value()),
        text in "[^Ni]{0,90}",
    ) {
        let points = || rows.iter().map(|row| (row.0, row.1));
        let mut chart = Chart::new(&text, &text).with_title(&text).with_line(&text, points());
        chart = chart.with_points("points", points()).with_band("band", rows.clone());
        chart = if logs[0] { chart.with_log_x() } else { chart };
        chart = if logs[1] { chart.with_log_y() } else { chart };
        let svg = chart.clone().with_y_range(range.0, range.1).unwrap_or(chart).to_svg();
        parse(&svg);
        prop_assert!(svg.len() < 30_000);
    }
}
