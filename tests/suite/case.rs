//! Case files: keys, values, refusals and the completed case.

use mushnet::io::{Case, Example};
use mushnet::prelude::*;

fn refusal(text: &str) -> String {
    let error = Case::parse(text).and_then(|case| case.run()).unwrap_err();
    assert!(error.is_bad_input(), "{error}");
    error.to_string()
}

fn full(text: impl AsRef<[u8]>) -> String {
    Case::parse(text).unwrap().to_toml()
}

#[test]
fn the_defaults_are_those_of_the_library() {
    let mush = Mush::builder(RandomGrains::new(200, 100e-6))
        .build()
        .unwrap();
    let run = Simulation::builder(mush).boundary(StandardTest::tension(4e-3));
    let run = run.until_strain(0.04).run().unwrap();
    let summary = Case::default().run().unwrap();
    assert_eq!(summary.final_stress, run.stress());
    assert_eq!(summary.solves, run.work().solves);
    assert_eq!(full(Example::named("defaults").unwrap().text()), full(""));
    assert_eq!(full(full("")), full(""));
}

#[test]
fn no_line_of_an_example_passes_110_columns() {
    for example in Example::all() {
        for line in example.text().lines() {
            assert!(line.chars().count() <= 110, "{}: {line}", example.name());
        }
    }
}

#[test]
fn every_spelling_gives_the_same_case() {
    let clean =
        "[grains]\nsize = 8e-5\nperiodic = true\n[test]\nstrain = 0.025\nfeeding = \"none\"\n";
    let utf16 = format!("\u{FEFF}{clean}").replace('\n', "\r\n");
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [
        "grains.size = \"80 µm\"\ngrains.periodic = true\ntest = { strain = \"2,5 %\", feeding = \"none\" }".as_bytes(),
        "[Grains]\nSIZE = 80 um # fine\nPeriodic = True\n\n[TEST]\n\u{A0}strain = 0,025\nfeeding = “None”".as_bytes(),
        b"[grains]\rsize = \"80\xB5m\"\rperiodic = \"yes\"\r[test]\rstrain = .025\rfeeding = none",
        &utf16,
    ] {
        assert_eq!(full(text), full(clean));
    }
    assert!(Case::parse("grains.size = 80 um").unwrap().warnings()[0].contains("line 1"));
}

#[test]
fn a_refusal_names_the_line_the_key_and_the_fix() {
    for (text, expected) in [
        (
            "[grains]\nsize = 100",
            "line 2: grains.size is 100 m: did you mean \"100 um\"?",
        ),
        (
            "\n\n[grains]\ncuont = 1",
            "line 4: grains.cuont is not a key: did you mean grains.count?",
        ),
        (
            "[test]\nsolid_fraction = 0.9",
            "did you mean solidification.solid_fraction?",
        ),
        ("seed = 1", "did you mean grains.seed?"),
        (
            "[grain]\ncount = 1",
            "line 1: grain is not a table: did you mean grains?",
        ),
        (
            "solidification.solid_fraction = 94",
            "did you mean \"94 %\"?",
        ),
        ("alloy.liquidus_slope = 3.4", "did you mean -3.4?"),
        ("test.kind = \"tensoin\"", "did you mean \"tension\"?"),
        ("test.strain = nan", "test.strain is NaN"),
        ("test.pressure = \"3 um\"", "test.pressure is \"3 um\""),
        (
            "grains.count = 2000001",
            "grains.count is 2000001, but must be a whole number from 1 to 2000000",
        ),
        (
            "grains.count = 99999999999999999999999999999999999999999",
            "grains.count",
        ),
        ("grains.count = 2.5", "grains.count is 2.5"),
        ("test.steps = -1", "test.steps is -1"),
        (
            "grains.count = 1\nGrains.Count = 2",
            "line 2: grains.count is already given on line 1",
        ),
        (
            "grains.count = 1\ngrains.count = 2",
            "line 2: \"grains.count = 2\"",
        ),
        (
            "alloy.composition = 50",
            "line 1: alloy.composition is 50, but must be between",
        ),
        ("grains.kind = \"file\"", "needs grains.file"),
        ("grains.file = \"absent.csv\"", "line 1: grains.file names"),
        (
            "grains.file = \"data\\nuclei.csv\"",
            "grains.file holds a control character",
        ),
        (
            "grains.minimum_distance = \"99 um\"",
            "grains.minimum_distance cannot be used",
        ),
        ("test.kind = \"homogenize\"", "set grains.periodic = true"),
        (
            "test.kind = \"creep\"\ngrains.periodic = true",
            "test.kind is \"creep\"",
        ),
        ("test.strain_rate = 0", "test.strain_rate is 0"),
        (
            "test.kind = \"cooling\"\ntest.until_solid_fraction = 0.9",
            "line 2: test.until_solid_fraction",
        ),
        (
            "solidification.cooling_history = [[0, 900], [1, 910]]",
            "solidification.cooling_history",
        ),
        (
            "solidification.cooling_history = [[0, 940], [1, 925]]",
            "solidification.solid_fraction",
        ),
        (
            "[sweep]\n\"grains.size\" = [\n\"1 mm\",\n100]",
            "line 4: grains.size is 100 m",
        ),
        (
            "[sweep]\ngrains.seed = 3",
            "line 2: grains.seed in [sweep] must be a list",
        ),
        ("[sweep]\ngrains.seed = [1, 1]", "twice"),
        (
            "[sweep]\ngrains.seed = { from = 0, to = 1e12 }",
            "combinations",
        ),
    ] {
        let message = refusal(text);
        assert!(message.contains(expected), "{text}: {message}");
    }
    assert!(refusal(&format!("test.strain = {}", "[".repeat(100_000))).contains("nest"));
    assert!(refusal(&"#".repeat(3 << 20)).contains("2 MiB"));
}

#[test]
fn a_key_without_effect_gets_a_warning() {
    for (text, expected) in [
        (
            "grains.kind = \"hexagonal\"\ngrains.seed = 2",
            "line 2: grains.seed has no effect",
        ),
        ("test.stress = 1", "since test.kind is \"tension\""),
        (
            "solidification.curve_unit = \"C\"",
            "solidification.curve names no file",
        ),
        (
            "solidification.curve = \"a\"\nalloy.composition = 2",
            "solidification.curve replaces it",
        ),
    ] {
        let warnings = Case::parse(text).unwrap().warnings();
        assert!(
            warnings.len() == 1 && warnings[0].contains(expected),
            "{warnings:?}"
        );
    }
}

#[test]
fn an_empty_file_gets_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(Case::load(file.path()).unwrap().warnings()[0].contains("is empty"));
}

#[test]
fn a_sweep_survives_the_full_form() {
    let text = full(
        "[sweep]\n\"test.strain\" = [\"1 %\", 0.02]\n[sweep.grains]\nseed = { from = 1, to = 3 }",
    );
    assert!(
        text.ends_with("\"test.strain\" = [0.01, 0.02]\n\"grains.seed\" = [1, 2, 3]\n"),
        "{text}"
    );
    assert_eq!(full(&text), text);
}

#[test]
fn a_stated_diffusivity_is_a_constant() {
    let alloy = |text: &str| {
        Case::parse(text)
            .unwrap()
            .prepare()
            .unwrap()
            .mush()
            .alloy()
            .clone()
    };
    let preset = "alloy.preset = \"al-si\"\n";
    assert_eq!(alloy(preset), Alloy::al_si());
    assert_eq!(alloy(&full(preset)), Alloy::al_si());
    let constant = format!("{preset}alloy.solid_diffusivity = 1e-12\n");
    assert_eq!(
        alloy(&constant),
        Alloy::al_si().with_solid_diffusivity(1e-12)
    );
    let arrhenius = alloy(&format!(
        "{constant}alloy.activation_energy = \"10 kJ/mol\""
    ));
    assert_eq!(
        arrhenius,
        Alloy::al_si().with_arrhenius_diffusivity(1e-12, 1e4)
    );
}

/// Each key must reach the model, and survive the completed case.
#[test]
fn each_setting_changes_the_results() {
    let base = Case::parse("grains.count = 30\ntest.strain = 0.002\ntest.steps = 2\n").unwrap();
    let mut seen = vec![base.run().unwrap()];
    for settings in [
        "grains.kind=hexagonal",
        "grains.kind=graded",
        "grains.kind=graded;grains.ratio=2",
        "grains.kind=graded;grains.fine_wall=top",
        "grains.size=80 um",
        "grains.seed=2",
        "grains.periodic=true",
        "grains.aspect_ratio=2",
        "grains.minimum_distance=50 um",
        "grains.lloyd_iterations=2",
        "alloy.preset=Al-Mg",
        "alloy.composition=2",
        "alloy.partition_coefficient=0.2",
        "alloy.liquidus_slope=-3",
        "alloy.melting_temperature=930",
        "alloy.eutectic_temperature=900",
        "alloy.solid_diffusivity=0",
        "alloy.liquid_diffusivity=1e-9",
        "alloy.gibbs_thomson=1e-7",
        "alloy.viscosity=2 mPa s",
        "alloy.impregnation_factor=1e-9",
        "alloy.impregnation_factor=1e-9;test.stop_at_pore=false",
        "solidification.cooling_rate=5",
        "solidification.cooling_history=[[0, 940], [60, 800]]",
        "solidification.solid_fraction=90 %",
        "solidification.rounded_corners=false",
        "solidification.thermal_gradient=[0, \"5 K/mm\"]",
        "channel.pipe_radius=0",
        "channel.coalescence_distance=1 um",
        "channel.slip_length=1 um",
        "test.kind=compression",
        "test.kind=shear",
        "test.kind=biaxial",
        "test.kind=biaxial;test.strain_rate_y=-1e-3",
        "test.kind=creep",
        "test.kind=creep;test.stress=1",
        "test.feeding=none",
        "test.feeder_resistance=1e10 Pa s/m2",
        "test.strain_rate=1e-3",
        "test.duration=0.1",
        "test.steps=3",
        "grains.seed=2;test.pressure=-10 bar",
        "numerics.stepper=explicit",
        "numerics.max_steps=1",
        "numerics.step_tolerance=1e-5",
        "test.kind=cooling;test.duration=1",
        "test.kind=cooling;test.duration=1;alloy.shrinkage=3 %",
        "test.kind=cooling;test.strain_rate=1e-3",
        "test.kind=cooling;test.until_solid_fraction=0.945",
        "test.kind=homogenize;grains.periodic=true",
    ] {
        let pairs = settings
            .split(';')
            .filter_map(|setting| setting.split_once('='));
        let case = pairs.fold(base.clone(), |case, (key, value)| {
            case.with(key, value).unwrap()
        });
        let mut summary = case.run().unwrap();
        let mut again = Case::parse(case.prepare().unwrap().case().to_toml())
            .unwrap()
            .run()
            .unwrap();
        summary.warnings.clear();
        again.warnings.clear();
        assert_eq!(summary, again, "{settings}");
        assert!(!seen.contains(&summary), "{settings} changes nothing");
        seen.push(summary);
    }
}
