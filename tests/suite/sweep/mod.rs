//! Sweeps: their tables, and what they resume, refuse and replace.

#[cfg(feature = "cli")]
mod program;
mod recovery;
#[cfg(all(feature = "cli", unix))]
mod slurm;

use std::collections::HashMap;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use mushnet::io::{Case, Output, Result, Shard, Sweep, SweepSummary};
use tempfile::tempdir;

use crate::outputs::{NUCLEI, SMALL, read};

/// Twelve runs. Those with 50 % of copper fail, and the others are locked at 0.999.
pub const MIXED: &str = "grains.count = 12\ntest.strain = 0.002\ntest.steps = 2\n[sweep]\n\
    grains.seed = [1, 2, 3]\nalloy.composition = [1, 50]\nsolidification.solid_fraction = [0.9, 0.999]\n";

fn sweep(text: &str) -> Sweep {
    Sweep::new(&Case::parse(text).unwrap()).unwrap()
}

fn write_file(case: &Path, folder: &Path) -> Result<SweepSummary> {
    Sweep::new(&Case::load(case)?)?.write(folder)
}

pub fn tables(folder: &Path) -> [String; 2] {
    ["runs.csv", "statistics.csv"].map(|name| read(folder, name))
}

pub fn rows(folder: &Path, name: &str) -> Vec<HashMap<String, String>> {
    let mut table = csv::Reader::from_path(folder.join(name)).unwrap();
    table.deserialize().map(|row| row.unwrap()).collect()
}

#[test]
fn each_row_is_the_single_run_of_its_keys() {
    let folder = tempdir().unwrap();
    let summary = sweep(MIXED).write(folder.path()).unwrap();
    assert_eq!(
        summary.tally.to_string(),
        "3 locked, 0 with a pore, 3 survived, 6 failed"
    );
    assert!(summary.warnings[0].starts_with("runs 7, 8, 9, 10, 11, 12 failed"));
    let runs = rows(folder.path(), "runs.csv");
    assert_eq!(runs.len(), 12);
    for row in runs {
        let keys = row.iter().filter(|(name, _)| name.contains('.'));
        let case = keys.fold(Case::parse(MIXED).unwrap(), |case, (key, value)| {
            case.with(key, value).unwrap()
        });
        match case.run() {
            Ok(single) => {
                assert_eq!(row["stop"], single.stop);
                assert_eq!(row["final_stress"].parse().ok(), single.final_stress);
                assert_eq!(row["ductility"].parse().ok(), single.locking_strain);
            }
            Err(error) => {
                assert_eq!(
                    (&*row["stop"], &row["stop_reason"]),
                    ("failed", &error.to_string())
                );
            }
        }
    }
}

#[test]
fn statistics_count_every_run() {
    let folder = tempdir().unwrap();
    sweep(MIXED).write(folder.path()).unwrap();
    let all = rows(folder.path(), "statistics.csv");
    let cells = |quantity: &str, group: usize, names: &str| {
        let mut own = all.iter().filter(|row| row["quantity"] == quantity);
        let row = own.nth(group).unwrap();
        Vec::from_iter(names.split(' ').map(|name| &*row[name])).join(",")
    };
    let counts = "runs locked survived failed values censored unknown median";
    assert_eq!(cells("ductility", 0, counts), "3,0,3,0,0,3,0,");
    assert_eq!(cells("ductility", 1, counts), "3,3,0,0,3,0,0,0.0");
    assert_eq!(cells("peak_stress", 1, counts), "3,3,0,0,0,3,0,");
    assert_eq!(cells("ductility", 2, counts), "3,0,0,3,0,0,3,");

    let runs = rows(folder.path(), "runs.csv");
    let stresses = [0, 1, 2].map(|run| runs[run]["final_stress"].parse::<f64>().unwrap());
    let mean = stresses.iter().sum::<f64>() / 3.0;
    let variance = stresses.iter().map(|s| (s - mean).powi(2)).sum::<f64>() / 2.0;
    // Student's t for two degrees of freedom, from tables.
    let high = mean + 4.302_653 * (variance / 3.0).sqrt();
    for (name, expected) in [("mean", mean), ("mean_high", high)] {
        let found: f64 = cells("final_stress", 0, name).parse().unwrap();
        approx::assert_relative_eq!(found, expected, max_relative = 1e-6);
    }
}

#[test]
fn shards_breaks_and_damage_leave_the_same_tables() {
    let [whole, parts, broken] = [(); 3].map(|()| tempdir().unwrap());
    sweep(MIXED).write(whole.path()).unwrap();

    let shard = |k, n| sweep(MIXED).with_shard(Shard::new(k, n).unwrap());
    assert_eq!(shard(3, 3).write(parts.path()).unwrap().done, 4);
    assert_eq!(rows(parts.path(), "statistics.csv")[0]["pending"], "2");
    assert_eq!(shard(99, 100).write(parts.path()).unwrap().computed, 0);
    assert_eq!(shard(2, 2).write(parts.path()).unwrap().computed, 4);
    assert_eq!(shard(1, 2).write(parts.path()).unwrap().done, 12);
    assert_eq!(tables(parts.path()), tables(whole.path()));

    // With no memory to spare, the runs go one by one.
    let stopped = sweep(MIXED)
        .with_memory(0)
        .write_with(broken.path(), |now| match now.done {
            5 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        });
    assert_eq!(stopped.unwrap().done, 5);
    let run = |number: usize| broken.path().join(format!("runs/000/run_{number:06}.json"));
    fs::write(run(1), "{\"format\":1,").unwrap();
    fs::copy(run(2), run(3)).unwrap();
    assert_eq!(sweep(MIXED).write(broken.path()).unwrap().computed, 9);
    assert_eq!(tables(broken.path()), tables(whole.path()));
}

#[test]
fn a_changed_case_is_never_mixed_with_old_runs() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let base =
        format!("{SMALL}sweep.alloy.preset = ['Al-Cu', 'Al-Mg']\nsweep.grains.seed = [1, 2]\n");
    sweep(&base).write(folder).unwrap();
    let before = tables(folder);
    let same = format!("# Again\ngrains.size = '0.1 mm'\noutput.vtk = false\n{base}");
    assert_eq!(
        sweep(&same)
            .with_force(true)
            .write(folder)
            .unwrap()
            .computed,
        0
    );
    for (text, cause) in [
        (
            base.replace("0.002", "0.003"),
            "test.strain was 0.002, and is 0.003",
        ),
        (base.replace("[1, 2]", "[1, 3]"), "[sweep] table differs"),
        (base.replace("Al-Mg", "Al-Si"), "alloy.preset was Al-Mg"),
        // This is the default of the first preset alone.
        (
            format!("{base}alloy.liquidus_slope = -3.4"),
            "alloy.liquidus_slope was",
        ),
    ] {
        let error = sweep(&text).write(folder).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(cause),
            "{error}"
        );
        assert_eq!(tables(folder), before);
    }

    let old = read(folder, "runs/000/run_000001.json");
    let other = sweep(&format!("{SMALL}sweep.grains.seed = [5]"));
    assert_eq!(
        other
            .clone()
            .with_force(true)
            .write(folder)
            .unwrap()
            .computed,
        1
    );
    assert_eq!(fs::read_dir(folder.join("runs/000")).unwrap().count(), 1);
    fs::write(folder.join("runs/000/run_000001.json"), old).unwrap();
    assert_eq!(other.write(folder).unwrap().computed, 1);

    let later = read(folder, "sweep.json").replace("\"format\": 1", "\"format\": 2");
    fs::write(folder.join("sweep.json"), later).unwrap();
    assert!(
        other
            .write(folder)
            .unwrap_err()
            .to_string()
            .contains("later release")
    );
}

#[test]
fn data_files_count_by_content_and_stay_text() {
    let make = || {
        let home = tempdir().unwrap();
        let case = "test.strain = 0\nsweep.grains.file = ['=1+1&.csv', 'bad.csv']";
        fs::write(home.path().join("case.toml"), case).unwrap();
        fs::write(home.path().join("=1+1&.csv"), NUCLEI).unwrap();
        fs::write(home.path().join("bad.csv"), format!("{NUCLEI}<b>,1")).unwrap();
        write_file(&home.path().join("case.toml"), home.path()).unwrap();
        home
    };
    let (home, elsewhere) = (make(), make());
    let (home, case) = (home.path(), home.path().join("case.toml"));
    assert_eq!(tables(home), tables(elsewhere.path()));
    let runs = rows(home, "runs.csv");
    assert_eq!(runs[0]["grains.file"], "'=1+1&.csv");
    assert!(runs[1]["stop_reason"].starts_with("bad.csv, line 8, column 1"));
    if cfg!(feature = "plot") {
        let report = read(home, "report.html");
        assert!(
            report.contains("&lt;b&gt;") && !report.contains("<b>") && !report.contains("1&.csv")
        );
    }
    assert_eq!(
        write_file(&home.join("case.full.toml"), home)
            .unwrap()
            .computed,
        0
    );

    let started = Sweep::new(&Case::load(&case).unwrap()).unwrap();
    fs::write(home.join("bad.csv"), NUCLEI).unwrap();
    let error = write_file(&case, home).unwrap_err().to_string();
    assert!(error.contains("the content of grains.file"), "{error}");
    fs::remove_file(home.join("runs/000/run_000002.json")).unwrap();
    let error = started.write(home).unwrap_err().to_string();
    assert!(error.contains("changed during the sweep"), "{error}");
    assert!(!home.join("runs/000/run_000002.json").exists());
}

#[test]
fn runs_and_sweeps_replace_each_other_only_by_force_and_never_an_input() {
    let home = tempdir().unwrap();
    let (home, many) = (
        home.path(),
        sweep(&format!("{SMALL}sweep.grains.seed = [1]")),
    );
    let setup = many.case(1).unwrap().prepare().unwrap();
    let (gentle, forced) = (Output::new(home), Output::new(home).with_force(true));
    gentle.write(&setup).unwrap();
    assert!(
        many.write(home)
            .unwrap_err()
            .to_string()
            .contains("--force")
    );
    let summary = many.with_force(true).write_with(home, |_| {
        assert!(
            forced
                .write(&setup)
                .unwrap_err()
                .to_string()
                .contains("another run")
        );
        ControlFlow::Continue(())
    });
    assert!(summary.is_ok() && !home.join("history.csv").exists());
    assert!(
        gentle
            .write(&setup)
            .unwrap_err()
            .to_string()
            .contains("--force")
    );
    forced.write(&setup).unwrap();
    assert!(
        ["runs", "charts", "runs.csv"]
            .iter()
            .all(|name| !home.join(name).exists())
    );

    fs::write(home.join("runs.csv"), NUCLEI).unwrap();
    let case = Case::parse("sweep.test.strain = [0]").unwrap();
    let case = case
        .with("grains.file", home.join("runs.csv").display())
        .unwrap();
    let error = Sweep::new(&case)
        .unwrap()
        .with_force(true)
        .write(home)
        .unwrap_err();
    assert!(error.to_string().contains("the input"), "{error}");
    assert_eq!(read(home, "runs.csv"), NUCLEI);
}

#[test]
fn what_fails_every_run_is_refused_at_once() {
    for (text, expected) in [
        ("", "[sweep] table is missing"),
        (
            "sweep.alloy.composition = [50, 60]",
            "line 1: alloy.composition is 50",
        ),
        (
            "sweep.grains.file = ['absent.csv']",
            "line 1: grains.file names",
        ),
    ] {
        let error = Sweep::new(&Case::parse(text).unwrap()).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(expected),
            "{error}"
        );
    }
    for text in ["0/2", "3/2", "1/0", "2", "-1/2", "1/2/3"] {
        assert!(text.parse::<Shard>().unwrap_err().is_bad_input());
    }
}

#[test]
fn only_a_key_with_no_effect_in_any_run_gets_a_warning() {
    let idle = sweep("grains.kind = 'hexagonal'\nsweep.grains.seed = [1, 2]");
    assert!(idle.warnings()[0].contains("line 2: grains.seed has no effect"));
    let used = sweep("test.stress = 1\nsweep.test.kind = ['tension', 'creep']");
    assert_eq!(used.warnings(), [""; 0]);
}

/// The fixture was written by 0.1.0, and must never be written again. It holds the odd runs.
#[test]
fn a_folder_of_format_1_resumes() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
    let [resumed, fresh] = [(); 2].map(|()| tempdir().unwrap());
    let (resumed, fresh) = (resumed.path(), fresh.path());
    fs::create_dir_all(resumed.join("runs/000")).unwrap();
    let runs = [1, 3, 5, 7].map(|run| format!("runs/000/run_{run:06}.json"));
    let names = runs.iter().map(String::as_str);
    for name in names.chain(["sweep.json", "runs.csv", "statistics.csv"]) {
        fs::copy(fixtures.join("sweep").join(name), resumed.join(name)).unwrap();
    }
    let old = rows(resumed, "runs.csv");
    let summary = write_file(&fixtures.join("case.toml"), resumed).unwrap();
    assert_eq!((summary.runs, summary.done, summary.computed), (8, 8, 4));

    // Old rows keep every cell. New columns may come, and new runs may differ in their last digits.
    write_file(&fixtures.join("case.toml"), fresh).unwrap();
    let (resumed, fresh) = (rows(resumed, "runs.csv"), rows(fresh, "runs.csv"));
    assert_eq!(old.len(), 4);
    for (old, (kept, new)) in old.iter().zip(resumed.iter().zip(&fresh).step_by(2)) {
        assert!(old.iter().all(|(name, cell)| kept[name] == *cell));
        for name in ["run", "grains.seed", "test.feeding", "stop", "channels"] {
            assert_eq!(old[name], new[name]);
        }
        let [old, new] = [old, new].map(|row| row["initial_stress"].parse::<f64>().unwrap());
        approx::assert_relative_eq!(old, new, max_relative = 1e-2);
    }
}

#[cfg(feature = "plot")]
#[test]
fn the_report_has_the_ductility_curve_and_its_band() {
    let folder = tempdir().unwrap();
    sweep(MIXED).write(folder.path()).unwrap();
    for x in ["solidification_solid_fraction", "temperature"] {
        let chart = read(folder.path(), &format!("charts/sweep_ductility_{x}.svg"));
        assert!(chart.contains("Ductility (%)") && chart.contains("fill-opacity"));
        assert!(read(folder.path(), "report.html").contains(&chart));
    }
    let plain = sweep(&format!("output.pictures = false\n{MIXED}"));
    assert_eq!(plain.write(folder.path()).unwrap().computed, 0);
    assert!(!folder.path().join("report.html").exists());
}
