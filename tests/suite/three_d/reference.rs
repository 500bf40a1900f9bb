//! The twelve cases of `tests/reference-3d`. The values in its `expected.json` were computed
//! independently of this code, from the same equations.

use mushnet::three_d::analysis::{Axis, film_permeability, permeability};
use mushnet::three_d::prelude::*;

use super::common::pull;
use crate::reference::{assert_close, assert_counts, assert_rows, expected_cases, read_in};

const FOLDER: &str = "reference-3d";

/// The mush, the test and the last strain of a case.
fn case(name: &str) -> (Mush, StandardTest, f64) {
    let case: toml::Table = read_in(FOLDER, &format!("{name}.toml")).parse().unwrap();
    let number = |table: &str, key: &str| case[table][key].as_float().unwrap();
    let flag = |table: &str, key: &str| case[table][key].as_bool().unwrap();

    let rows = read_in(FOLDER, case["grains"]["file"].as_str().unwrap());
    let point = |row: &str| Vector::from_iterator(row.split(',').map(|it| it.parse().unwrap()));
    let nuclei = Vec::from_iter(rows.lines().skip(1).map(point).map(Point::from));
    let [width, height, depth] = ["width", "height", "depth"].map(|key| number("grains", key));
    let cells = Tessellation::from_nuclei(Domain::new(width, height, depth), &nuclei);
    let alloy = Alloy::al_cu().with_solid_diffusivity(number("alloy", "solid_diffusivity"));
    let rounded = flag("solidification", "rounded_corners");
    let mush = Mush::builder(cells.unwrap())
        .solidification(Solidification::new(alloy).with_rounded_corners(rounded))
        .solid_fraction(number("solidification", "solid_fraction"))
        .tip_contacts(flag("channel", "tip_contacts"));
    let feeding = [Feeding::None, Feeding::Ideal][usize::from(name.ends_with("ideal"))];
    (
        mush.build().unwrap(),
        pull(feeding),
        number("test", "strain"),
    )
}

#[test]
fn all_twelve_cases_meet_their_tolerances() {
    for (name, expected) in &expected_cases(FOLDER, 12) {
        let (mush, test, strain) = case(name);
        let channels = mush.tessellation().channels().len();
        assert_counts(
            name,
            expected,
            [channels, mush.closed_channels(), mush.clusters().count()],
        );

        let tolerance = expected["start"]["tolerance"].as_f64().unwrap();
        for (what, found) in [
            ("permeability_x", permeability(&mush, Axis::X)),
            ("film_permeability_x", film_permeability(&mush, Axis::X)),
        ] {
            assert_close(name, what, found.unwrap(), expected, tolerance);
        }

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
