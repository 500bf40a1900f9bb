//! The nine cases of `tests/reference-solid`. The values in its `expected.json` were computed
//! independently of this code, from the same equations.

use std::path::Path;

use mushnet::dimension::Space;
use mushnet::io::{Case, SetupIn};
use serde_json::{Value as Json, json};

use crate::reference::{assert_close, expected_cases};

const FOLDER: &str = "reference-solid";

fn check<S: Space>(name: &str, expected: &Json, setup: SetupIn<S>) {
    let mut run = setup.start().unwrap();
    run.simulation_mut().run().unwrap();
    let (summary, rows, start) = (
        run.summary(),
        run.simulation().history(),
        &expected["start"],
    );
    let tolerance = start["tolerance"].as_f64().unwrap();
    assert_close(name, "stress", rows[0].stress, start, tolerance);
    assert_close(name, "temperature", summary.temperature, start, tolerance);
    let closed = expected["closed_channels"].as_u64().unwrap() as usize;
    assert!(summary.closed_channels.abs_diff(closed) <= usize::from(name.contains("diffusion")));
    assert_eq!(expected["channels"], summary.channels, "{name}");
    assert_eq!(expected["spans"], json!(summary.solid_spans_x), "{name}");

    let around = rows
        .windows(2)
        .find(|pair| pair[1].strain >= 0.005)
        .unwrap();
    let ahead = (0.005 - around[0].strain) / (around[1].strain - around[0].strain);
    let at_half_percent = around[0].stress + ahead * (around[1].stress - around[0].stress);
    for (what, found) in [
        ("peak_stress", summary.peak_stress),
        ("peak_strain", summary.peak_strain),
        ("first_pore_strain", summary.first_pore_strain),
        ("stress_at_half_percent", Some(at_half_percent)),
        (
            "torn_strain",
            summary.final_strain.filter(|_| summary.stop == "torn"),
        ),
    ] {
        let Some(wanted) = expected.get(what) else {
            continue;
        };
        let (found, value) = (found.expect(what), wanted["value"].as_f64().unwrap());
        let relative = wanted["tolerance"].as_f64().map(|it| it * value);
        let limit = relative.or(wanted["margin"].as_f64()).unwrap();
        println!(
            "{name}: {what} uses {:.2} of its limit",
            (found - value).abs() / limit
        );
        assert!(
            (found - value).abs() <= limit,
            "{name}: {what} is {found}, not {value}"
        );
    }
}

#[test]
fn all_nine_cases_meet_their_tolerances() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests")
        .join(FOLDER);
    for (name, expected) in &expected_cases(FOLDER, 9) {
        let case = Case::load(folder.join(format!("{name}.toml"))).unwrap();
        match case.dimensions() {
            2 => check(name, expected, case.prepare().unwrap()),
            _ => check(name, expected, case.prepare_3d().unwrap()),
        }
    }
}
