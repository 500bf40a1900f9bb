//! The sixteen cases of `tests/reference`. The values in its `expected.json` were computed
//! independently of this code, from the same equations.

use std::path::PathBuf;

use mushnet::analysis::{Axis, film_permeability};
use mushnet::prelude::*;
use mushnet::simulation::Record;
use serde_json::Value as Json;

pub fn read_in(folder: &str, name: &str) -> String {
    let tests = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests");
    std::fs::read_to_string(tests.join(folder).join(name)).unwrap()
}

fn read(name: &str) -> String {
    read_in("reference", name)
}

/// The mush, the test and the last strain of a case.
pub fn case(name: &str) -> (Mush, StandardTest, f64) {
    let case: toml::Table = read(&format!("{name}.toml")).parse().unwrap();
    let number = |table: &str, key: &str| case[table][key].as_float().unwrap();
    let flag = |table: &str, key: &str| case[table][key].as_bool().unwrap();

    let rows = read(case["grains"]["file"].as_str().unwrap());
    let cells = rows.lines().skip(1).map(|row| row.split_once(',').unwrap());
    let nuclei: Vec<Point> = cells
        .map(|(x, y)| Point::new(x.parse().unwrap(), y.parse().unwrap()))
        .collect();
    let domain = Domain::new(number("grains", "width"), number("grains", "height"));
    let alloy = Alloy::al_cu().with_solid_diffusivity(number("alloy", "solid_diffusivity"));
    let mush = Mush::builder(Tessellation::from_nuclei(domain, &nuclei).unwrap())
        .solidification(
            Solidification::new(alloy)
                .with_rounded_corners(flag("solidification", "rounded_corners")),
        )
        .solid_fraction(number("solidification", "solid_fraction"))
        .pipe_radius(number("channel", "pipe_radius"))
        .tip_contacts(flag("channel", "tip_contacts"));
    let feeding = if name.ends_with("ideal") {
        Feeding::Ideal
    } else {
        Feeding::None
    };
    let test = StandardTest::tension(number("test", "strain_rate")).with_feeding(feeding);
    (mush.build().unwrap(), test, number("test", "strain"))
}

#[track_caller]
pub fn assert_close(name: &str, what: &str, found: f64, expected: &Json, tolerance: f64) {
    let error = found / expected[what].as_f64().unwrap() - 1.0;
    println!("{name} {what}: off by {error:.1e} of {tolerance:.0e}");
    assert!(
        error.abs() <= tolerance,
        "{name}: {what} is {found}, off by {error:e}"
    );
}

/// The results of so many cases, by name.
pub fn expected_cases(folder: &str, count: usize) -> serde_json::Map<String, Json> {
    let cases: serde_json::Map<_, _> =
        serde_json::from_str(&read_in(folder, "expected.json")).unwrap();
    assert_eq!(cases.len(), count);
    cases
}

/// Of the channels, the closed ones, and the clusters.
pub fn assert_counts(name: &str, expected: &Json, counts: [usize; 3]) {
    for (what, found) in ["channels", "closed_channels", "clusters"]
        .into_iter()
        .zip(counts)
    {
        let wanted = expected[what].as_u64().unwrap() as usize;
        let slack = usize::from(name.contains("diffusion") && what != "channels");
        assert!(
            found.abs_diff(wanted) <= slack,
            "{name}: {found} {what}, not {wanted}"
        );
    }
}

pub fn assert_rows(name: &str, expected: &Json, history: &[Record]) {
    for (when, row) in [("start", history[0]), ("end", *history.last().unwrap())] {
        let (expected, tolerance) = (
            &expected[when],
            expected[when]["tolerance"].as_f64().unwrap(),
        );
        for (what, found) in [
            ("stress", row.stress),
            ("widest_half_width", row.widest_half_width),
        ] {
            assert_close(name, what, found, expected, tolerance);
        }
    }
}

#[test]
fn all_sixteen_cases_meet_their_tolerances() {
    for (name, expected) in &expected_cases("reference", 16) {
        let (mush, test, strain) = case(name);
        let channels = mush.tessellation().channels().len();
        assert_counts(
            name,
            expected,
            [channels, mush.closed_channels(), mush.clusters().count()],
        );

        let permeability = film_permeability(&mush, Axis::X).unwrap();
        let tolerance = expected["start"]["tolerance"].as_f64().unwrap();
        assert_close(
            name,
            "film_permeability_x",
            permeability,
            expected,
            tolerance,
        );

        let run = Simulation::builder(mush)
            .boundary(test)
            .until_strain(strain)
            .run()
            .unwrap();
        assert_eq!(
            (run.stop(), run.strain()),
            (Some(Stop::Completed), strain),
            "{name}"
        );
        assert_rows(name, expected, run.history());
    }
}
