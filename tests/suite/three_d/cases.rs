//! Case files and sweeps with `grains.dimensions = 3`.

use std::path::Path;

use approx::assert_relative_eq;
use mushnet::io::{Case, Example, Output, Summary, Sweep};
use serde_json::Value as Json;
use tempfile::tempdir;

use crate::outputs::read;
use crate::sweep::rows;

const SMALL: &str = "grains.dimensions = 3\ngrains.count = 16\nsolidification.solid_fraction = 0.9\n\
    test.strain = 0.002\ntest.steps = 2\n";

fn small(more: &str) -> Case {
    Case::parse(format!("{SMALL}{more}")).unwrap()
}

#[test]
fn the_twelve_reference_cases_meet_their_tolerances() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference-3d");
    let expected: Json = serde_json::from_str(&read(&folder, "expected.json")).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), 12);
    for (name, expected) in expected.as_object().unwrap() {
        let case = Case::load(folder.join(format!("{name}.toml"))).unwrap();
        let found = serde_json::json!(case.run().unwrap());
        assert_eq!(
            (&found["stop"], &found["dimensions"]),
            (&"completed".into(), &3.into())
        );
        let number = |json: &Json| json.as_f64().unwrap();
        for what in ["channels", "closed_channels", "clusters"] {
            let slack = f64::from(name.contains("diffusion") && what != "channels");
            let off = number(&found[what]) - number(&expected[what]);
            assert!(off.abs() <= slack, "{name}: {what} is off by {off}");
        }
        let [start, end] = ["start", "end"].map(|when| number(&expected[when]["tolerance"]));
        for (what, wanted, tolerance) in [
            ("permeability_x", &expected["permeability_x"], 3.0 * start),
            (
                "film_permeability_x",
                &expected["film_permeability_x"],
                3.0 * start,
            ),
            ("initial_stress", &expected["start"]["stress"], start),
            ("final_stress", &expected["end"]["stress"], end),
        ] {
            let off = number(&found[what]) / number(wanted) - 1.0;
            assert!(off.abs() <= tolerance, "{name}: {what} is off by {off:e}");
        }
    }
}

#[test]
fn keys_and_values_of_the_other_dimension_are_refused() {
    for (dimensions, line, words) in [
        (3, "channel.pipe_radius = 0", "pipe_radius is for 2D"),
        (
            3,
            "grains.kind = \"hexagonal\"",
            "\"cubic\", \"bcc\" or \"fcc\"",
        ),
        (
            3,
            "test.feeder_resistance = \"1e9 Pa s/m2\"",
            "give it in Pa s/m3",
        ),
        (3, "grains.count = 200001", "at most 200000"),
        (
            2,
            "test.feeder_resistance = \"1e9 Pa s/m3\"",
            "give it in Pa s/m2",
        ),
        (2, "grains.depth = \"1 mm\"", "grains.dimensions = 3"),
        (2, "test.strain_rate_z = 0", "grains.dimensions = 3"),
        (2, "grains.kind = \"fcc\"", "grains.dimensions = 3"),
        (
            2,
            "grains.fine_wall = \"back\"\ngrains.kind = \"graded\"",
            "for 3D",
        ),
        (2, "solidification.thermal_gradient = [0, 0, 1]", "along z"),
        (
            3,
            "solidification.thermal_gradient = [0, 0, 1, 1]",
            "two or three",
        ),
    ] {
        let case = Case::parse(format!("grains.dimensions = {dimensions}\n{line}"));
        let message = case.and_then(|case| case.run()).unwrap_err().to_string();
        assert!(
            message.contains("line 2") && message.contains(words),
            "{message}"
        );
    }
    let plane = small("").prepare().unwrap_err().to_string();
    let space = Case::default().prepare_3d().unwrap_err().to_string();
    assert!(plane.contains("Case::prepare_3d") && space.contains("Case::prepare"));
}

#[test]
fn a_plane_case_is_the_same_whether_or_not_it_states_its_dimensions() {
    let plane = Case::parse("grains.count = 9\ntest.strain = 0").unwrap();
    let stated = plane.with("grains.dimensions", 2).unwrap();
    assert_eq!(plane.to_toml(), stated.to_toml());
    assert!(!stated.to_toml().contains("dimensions"));

    let completed = plane.prepare().unwrap().case().to_toml();
    let edited = completed.replace("[grains]", "[grains]\ndimensions = 3");
    let message = Case::parse(&edited).unwrap().run().unwrap_err().to_string();
    assert!(message.contains("channel.pipe_radius") && message.contains("delete it"));
    let mended = Case::parse(edited.replace("pipe_radius", "# pipe_radius")).unwrap();
    assert_eq!(mended.run().unwrap().dimensions, 3);
}

#[test]
fn a_written_case_runs_again_and_its_summary_reads_back() {
    let cell = "grains.periodic = true\ntest.kind = \"homogenize\"";
    for more in ["test.feeder_resistance = \"1000 GPa s/m3\"", cell] {
        let folder = tempdir().unwrap();
        let (output, setup) = (
            Output::new(folder.path()),
            small(more).prepare_3d().unwrap(),
        );
        let written = output.write_3d(&setup).unwrap();
        let stored: Summary = serde_json::from_str(&read(folder.path(), "summary.json")).unwrap();
        assert_eq!(stored.to_string(), written.summary().to_string());
        assert_eq!(
            (stored.tensors_3d.is_some(), stored.tensors),
            (more == cell, None)
        );
        let again = Case::load(folder.path().join("case.toml")).unwrap();
        assert_eq!(again.warnings(), [""; 0]);
        let again = output.write_3d(&again.prepare_3d().unwrap()).unwrap();
        assert_eq!(again.summary().final_stress, written.summary().final_stress);
    }
    let old: Summary = serde_json::from_str("{\"format\": 1}").unwrap();
    assert_eq!((old.dimensions, old.tensors_3d), (2, None));
}

#[test]
fn the_lattice_example_has_the_closed_forms_of_kelvin_cells() {
    let case = Case::parse(Example::named("lattice-3d").unwrap().text()).unwrap();
    let case = case.with("test.strain", 0).unwrap();
    let (summary, x) = (case.run().unwrap(), 0.92_f64.cbrt());
    let viscosity = case.prepare_3d().unwrap().mush().alloy().viscosity();
    let squeeze = (9.0 * 0.142730 * x.powi(4) / 64.0 + 3.0 / 224.0) / (1.0 - x).powi(3);
    let stress = viscosity * 4e-3 * (squeeze + 9.0 * x * x / (8.0 * (1.0 - x)));
    assert_relative_eq!(summary.initial_stress.unwrap(), stress, max_relative = 1e-5);
    let cell = 1e-4 * 2_f64.cbrt();
    let permeability = 13.0 * cell * cell * (1.0 - x).powi(3) / 96.0;
    assert_relative_eq!(
        summary.film_permeability_x / permeability,
        1.0,
        epsilon = 1e-6
    );
}

#[test]
fn the_keys_along_z_take_effect() {
    let biaxial = "test.kind = \"biaxial\"\ngrains.kind = \"cubic\"\ngrains.periodic = true\n";
    let stress = |more: &str| {
        small(&format!("{biaxial}{more}"))
            .run()
            .unwrap()
            .initial_stress
    };
    let (free, held) = (stress(""), stress("test.strain_rate_z = 0.1"));
    assert_ne!(free, held);

    let moment = |more: &str| {
        let setup = small(more)
            .with("grains.count", 100)
            .unwrap()
            .prepare_3d()
            .unwrap();
        let sample = setup.mush().tessellation();
        let mean = sample.nuclei().map(|it| it.z).sum::<f64>() / sample.grains().len() as f64;
        mean / sample.domain().depth()
    };
    assert!(moment("grains.kind = \"graded\"\ngrains.fine_wall = \"back\"") < 0.4);
    assert!(moment("grains.kind = \"graded\"\ngrains.fine_wall = \"front\"") > 0.6);

    let closed = |more: &str| small(more).run().unwrap().closed_channels;
    assert!(closed("solidification.thermal_gradient = [0, 0, \"300 K/mm\"]") > closed(""));
}

#[test]
fn a_sweep_may_vary_the_dimensions() {
    let folder = tempdir().unwrap();
    let text = "grains = { count = 16, periodic = true }\nchannel.pipe_radius = 0\n\
        solidification.solid_fraction = 0.9\ntest.kind = \"homogenize\"\n\
        [sweep]\ngrains.dimensions = [2, 3]\ngrains.seed = [1, 2]";
    let sweep = Sweep::new(&Case::parse(text).unwrap()).unwrap();
    assert_eq!(sweep.write(folder.path()).unwrap().tally.failed, 0);
    assert_eq!(sweep.write(folder.path()).unwrap().computed, 0);
    let runs = rows(folder.path(), "runs.csv");
    assert_eq!(
        [&runs[0]["dimensions"], &runs[0]["permeability_zz"]],
        ["2", ""]
    );

    let single = sweep.case(4).unwrap().run().unwrap();
    let cell = single.tensors_3d.unwrap();
    let figure = |name: &str| runs[3][name].parse::<f64>().ok();
    assert_eq!(figure("shear_viscosity"), cell.shear_viscosity);
    assert_eq!(figure("permeability_yz"), Some(cell.permeability[1][2]));
    assert_eq!(figure("permeability_x"), single.permeability_x);
    let statistics = rows(folder.path(), "statistics.csv");
    let with_edges = statistics
        .iter()
        .filter(|row| row["quantity"] == "permeability_x");
    assert_eq!(
        Vec::from_iter(with_edges.map(|row| &row["grains.dimensions"])),
        ["3"]
    );
}

#[cfg(feature = "cli")]
#[test]
fn the_program_runs_a_table_of_nuclei_in_space() {
    use crate::program::{command, expect, with_case};

    let home = with_case("grains = { file = \"n.csv\", unit = \"um\" }\ntest.strain = 0.001");
    let nuclei = "x,y,z\n50,40,130\n150,60,70\n90,160,20\n20,110,60";
    std::fs::write(home.path().join("n.csv"), nuclei).unwrap();
    let (_, errors) = expect(2, &mut command(home.path(), "run case.toml --out o"));
    assert!(errors.contains("set grains.dimensions = 3"), "{errors}");
    let run = "run case.toml --out o --set grains.dimensions=3";
    let (_, said) = expect(0, &mut command(home.path(), run));
    assert!(said.contains("4 grains in 3D"), "{said}");
}
