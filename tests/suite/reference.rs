//! Sixteen cases on which two separate NumPy implementations of the model agree.

use std::path::PathBuf;

use mushnet::analysis::{Axis, film_permeability};
use mushnet::prelude::*;
use serde_json::Value as Json;

fn read(name: &str) -> String {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/reference");
    std::fs::read_to_string(folder.join(name)).unwrap()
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
fn assert_close(name: &str, what: &str, found: f64, expected: &Json, tolerance: f64) {
    let error = found / expected[what].as_f64().unwrap() - 1.0;
    println!("{name} {what}: off by {error:.1e} of {tolerance:.0e}");
    assert!(
        error.abs() <= tolerance,
        "{name}: {what} is {found}, off by {error:e}"
    );
}

#[test]
fn all_sixteen_cases_meet_their_tolerances() {
    let expected: Json = serde_json::from_str(&read("expected.json")).unwrap();
    let cases = expected.as_object().unwrap();
    assert_eq!(cases.len(), 16);
    for (name, expected) in cases {
        let (mush, test, strain) = case(name);
        let slack = usize::from(name.contains("diffusion"));
        let counts = [
            ("channels", mush.tessellation().channels().len(), 0),
            ("closed_channels", mush.closed_channels(), slack),
            ("clusters", mush.clusters().count(), slack),
        ];
        for (what, found, slack) in counts {
            let wanted = expected[what].as_u64().unwrap() as usize;
            assert!(
                found.abs_diff(wanted) <= slack,
                "{name}: {found} {what}, not {wanted}"
            );
        }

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
        let rows = [
            ("start", run.history()[0]),
            ("end", *run.history().last().unwrap()),
        ];
        for (when, row) in rows {
            let (expected, tolerance) = (
                &expected[when],
                expected[when]["tolerance"].as_f64().unwrap(),
            );
            assert_close(name, "stress", row.stress, expected, tolerance);
            assert_close(
                name,
                "widest_half_width",
                row.widest_half_width,
                expected,
                tolerance,
            );
        }
    }
}
