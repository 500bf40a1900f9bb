//! Files of the kinds that programs write, and that are easy to misread.

use approx::assert_relative_eq;
use mushnet::GrainId;
use mushnet::io::{Case, Result, Summary};

use crate::readers::nuclei::{assert_says, refused};

fn case(name: &str) -> Result<Case> {
    let name = if name.contains('/') {
        name
    } else {
        &format!("{name}/case")
    };
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/faults");
    Case::load(format!("{folder}/{name}.toml"))
}

fn run(name: &str) -> Summary {
    let summary = case(name).and_then(|case| case.run());
    summary.unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// `""` stands for no warning at all.
#[track_caller]
fn assert_warns(summary: &Summary, part: &str) {
    match part {
        "" => assert_eq!(summary.warnings, [""; 0]),
        _ => assert_says(&summary.warnings, part),
    }
}

#[test]
fn refusals_name_the_cause_and_the_key() {
    for (name, parts) in [
        (
            "ebsd-map-read-as-grains",
            &["EBSD map", "grains.columns"][..],
        ),
        ("several-images-overlaid", &["\"Slice\"", "2 images"]),
        ("several-images-overlaid/batch", &["\"Label\"", "2 images"]),
        ("image-name-inside-the-label", &["\"Label\"", "2 images"]),
        (
            "history-below-freezing-range",
            &["cooling_history", "\"700 C\""],
        ),
        (
            "two-curves-one-chosen/pairs",
            &["curve_columns", "columns 2 and 4"],
        ),
        ("curve-that-never-freezes", &["no solid forms"]),
        (
            "hint-reads-it-wrong",
            &[
                "120.5 with grains.decimal_comma = false",
                "120500 with grains.decimal_comma = true",
            ],
        ),
    ] {
        refused(case(name).and_then(|case| case.run()), parts);
    }
}

#[test]
fn curves_give_the_temperature_of_their_points() {
    let percent = "taken for percentages";
    for (name, liquidus, temperature, warning) in [
        (
            "overshoot-taken-for-percent",
            923.15,
            877.15,
            "a little past",
        ),
        (
            "overshoot-taken-for-percent/solid",
            923.15,
            877.15,
            "a little past",
        ),
        ("temperature-steps-back-up", 1320.0, 1265.0, "up to 8 K"),
        (
            "temperature-steps-back-up/measured",
            923.15,
            877.15,
            "up to 3 K",
        ),
        ("thermocalc-phase-region-table", 923.0, 883.0, ""),
        ("absent-liquid-is-blank", 923.15, 877.15, percent),
        ("absent-liquid-is-blank/no-columns", 923.15, 877.15, percent),
        ("absent-liquid-is-blank/pandat", 923.15, 877.15, "units"),
        ("two-curves-one-chosen", 923.15, 877.15, "\"fs lever\""),
        ("closing-bracket-after-table", 923.0, 877.0, ""),
        ("scheil-converged-flag", 838.0, 653.888, "12.5 % of liquid"),
        ("scheil-converged-flag/none", 838.0, 709.988, ""),
        ("scheil-started-too-cold", 900.0, 865.0, "0.75000 already"),
        ("scheil-started-too-cold/control", 920.0, 865.0, ""),
    ] {
        let summary = run(name);
        assert_eq!(summary.liquidus_temperature, liquidus, "{name}");
        assert_relative_eq!(summary.temperature, temperature, epsilon = 1e-3);
        assert_warns(&summary, warning);
    }
}

#[test]
fn tables_give_the_sample_that_was_meant() {
    let (six, twelve) = ("several-images-overlaid/control", "measured-twice/control");
    for (name, meant, warning) in [
        ("dream3d-neighbour-lists", six, ""),
        ("dream3d-feature-zero", six, "placeholder"),
        ("dream3d-feature-zero/half", six, "placeholder"),
        ("spaces-in-unused-last-column", six, ""),
        ("repeats-shrink-the-box", twelve, "repeated points"),
        ("row-names-and-empty-last-column", twelve, ""),
        ("row-names-and-empty-last-column/control", twelve, ""),
        ("section-in-another-plane", twelve, ""),
        ("image-name-inside-the-label/control", twelve, ""),
        ("measured-cooling-log/file", "measured-cooling-log", "0.1 K"),
    ] {
        let (found, meant) = (run(name), run(meant));
        assert_eq!(
            (found.grains, found.grain_size),
            (meant.grains, meant.grain_size)
        );
        assert_eq!(found.initial_stress, meant.initial_stress, "{name}");
        assert_warns(&found, warning);
    }
    assert_eq!(run("hash-in-a-label").grains, 3);
    let setup = case("dream3d-neighbour-lists").unwrap().prepare().unwrap();
    assert_says(setup.readings()[0].notes(), "left out from: line 9");
}

#[test]
fn odd_samples_get_one_warning_and_their_controls_none() {
    for (name, parts) in [
        ("stray-point-sets-the-box", ["stray nucleus", "line 9"]),
        ("nuclei-fill-a-corner", ["% of the box", "grains.unit"]),
        ("measured-twice", ["24 nuclei", "listed twice"]),
        ("stale-neper-seeds", ["39 of 100 seeds", "centroid"]),
    ] {
        let summary = run(name);
        assert_eq!(summary.warnings.len(), 1, "{:?}", summary.warnings);
        parts.iter().for_each(|part| assert_warns(&summary, part));
        assert_warns(&run(&format!("{name}/control")), "");
    }
}

fn area(outline: &[mushnet::Point]) -> f64 {
    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
    sides.map(|(a, b)| a.coords.perp(&b.coords) / 2.0).sum()
}

#[test]
fn stale_seeds_all_give_way_to_centroids() {
    let setup = case("stale-neper-seeds").unwrap().prepare().unwrap();
    for polygon in setup.mush().tessellation().polygons() {
        let (corners, apex) = (polygon.vertices(), polygon.nucleus().unwrap());
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let moment = sides.map(|(a, b)| ((a - apex) + (b - apex)) * (a - apex).perp(&(b - apex)));
        assert!(moment.sum::<mushnet::Vector>().norm() < 1e-9 * area(corners).powf(1.5));
    }
}

#[test]
fn a_concave_grain_is_drawn_along_its_faces() {
    let setup = case("concave-grain-drawn-short")
        .unwrap()
        .prepare()
        .unwrap();
    for (index, grain) in setup.mush().tessellation().grains().iter().enumerate() {
        let share = area(&setup.mush().outline(GrainId::new(index))) / grain.area();
        assert!((0.94..1.0).contains(&share), "{share}");
    }
    assert_warns(&run("concave-grain-drawn-short"), "concave");
}
