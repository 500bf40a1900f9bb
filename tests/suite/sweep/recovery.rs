//! A folder whose `sweep.json` is empty, cut or gone, as after a power cut.

use std::fs;

use mushnet::io::{Case, Output, Shard};
use tempfile::tempdir;

use super::{sweep, tables, write_file};
use crate::outputs::{NUCLEI, read};

const CASE: &str = "grains.count = 9\ntest.strain = 0\nsweep.grains.seed = [1, 2, 3, 4]\n";

fn other() -> String {
    CASE.replace('9', "10")
}

#[test]
fn the_runs_are_kept_for_their_own_case_and_for_no_other() {
    let folder = tempdir().unwrap();
    let (folder, file) = (folder.path(), folder.path().join("sweep.json"));
    sweep(CASE).write(folder).unwrap();
    let (before, manifest) = (tables(folder), read(folder, "sweep.json"));
    let same = format!("grains.size = '0.1 mm'\noutput.pictures = false\n{CASE}");
    let cut = &manifest.as_bytes()[..60];
    for remains in [
        None,
        Some(&[][..]),
        Some(cut),
        Some(&[0; 99]),
        Some(&[255; 9]),
    ] {
        for (case, force) in [(CASE, false), (CASE, true), (&same, false), (&same, true)] {
            match remains {
                Some(bytes) => fs::write(&file, bytes).unwrap(),
                None => fs::remove_file(&file).unwrap(),
            }
            let error = sweep(&other()).write(folder).unwrap_err().to_string();
            assert!(error.contains("not of this case"), "{error}");
            let summary = sweep(case).with_force(force).write(folder).unwrap();
            assert_eq!((summary.done, summary.computed), (4, 0));
            assert_eq!(
                (&tables(folder), &read(folder, "sweep.json")),
                (&before, &manifest)
            );
        }
    }
}

#[test]
fn runs_of_two_cases_are_never_mixed() {
    let [mixed, fresh] = [(); 2].map(|()| tempdir().unwrap());
    let forced = sweep(CASE).with_force(true);
    sweep(&other()).write(mixed.path()).unwrap();
    let half = forced.clone().with_shard(Shard::new(1, 2).unwrap());
    assert_eq!(half.write(mixed.path()).unwrap().done, 2);
    fs::write(mixed.path().join("sweep.json"), "").unwrap();
    let error = sweep(CASE).write(mixed.path()).unwrap_err().to_string();
    assert!(error.contains("which --force keeps"), "{error}");
    assert_eq!(forced.write(mixed.path()).unwrap().computed, 2);
    forced.write(fresh.path()).unwrap();
    assert_eq!(tables(mixed.path()), tables(fresh.path()));
}

#[test]
fn runs_on_other_data_are_not_taken_up() {
    let home = tempdir().unwrap();
    let [case, data, out] = ["a.toml", "n.csv", "out"].map(|name| home.path().join(name));
    fs::write(&case, "grains.file = 'n.csv'\nsweep.test.strain = [0]").unwrap();
    fs::write(&data, NUCLEI).unwrap();
    write_file(&case, &out).unwrap();
    fs::write(out.join("sweep.json"), "").unwrap();
    fs::write(&data, NUCLEI.replace("250", "251")).unwrap();
    assert!(write_file(&case, &out).unwrap_err().is_bad_input());
    fs::write(&data, NUCLEI).unwrap();
    assert_eq!(write_file(&case, &out).unwrap().computed, 0);
}

#[test]
fn the_runs_of_release_1_are_known_without_their_manifest() {
    let tests = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    for (case, stored, missing) in [
        ("fixtures/format-1/case.toml", "fixtures/format-1/sweep", 4),
        ("release-1/stored/sweep.toml", "release-1/stored/sweep", 3),
    ] {
        let folder = tempdir().unwrap();
        let batch = folder.path().join("runs/000");
        fs::create_dir_all(&batch).unwrap();
        for run in fs::read_dir(tests.join(stored).join("runs/000"))
            .unwrap()
            .flatten()
        {
            fs::copy(run.path(), batch.join(run.file_name())).unwrap();
        }
        fs::write(folder.path().join("sweep.json"), "").unwrap();
        let summary = write_file(&tests.join(case), folder.path()).unwrap();
        assert_eq!(summary.computed, missing);
    }
}

#[test]
fn someone_elses_file_of_that_name_stays() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("sweep.json"), "{\"mine\": 1}").unwrap();
    let error = sweep(CASE).write(folder.path()).unwrap_err().to_string();
    assert!(error.contains("not from mushnet"), "{error}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_mark_that_a_single_run_has_left_gives_it_no_right_to_a_sweep() {
    let folder = tempdir().unwrap();
    let setup = Case::parse("grains.count = 9\ntest.strain = 0")
        .unwrap()
        .prepare()
        .unwrap();
    let output = Output::new(folder.path());
    output.write(&setup).unwrap();
    let mark = read(folder.path(), ".mushnet-run");
    sweep(CASE).with_force(true).write(folder.path()).unwrap();
    fs::write(folder.path().join(".mushnet-run"), mark).unwrap();
    let error = output.write(&setup).unwrap_err().to_string();
    assert!(error.contains("it holds a sweep"), "{error}");
}

#[test]
fn a_run_that_could_not_read_its_data_is_tried_again() {
    let folder = tempdir().unwrap();
    sweep(CASE).write(folder.path()).unwrap();
    let (before, name) = (tables(folder.path()), "runs/000/run_000002.json");
    let mut run: serde_json::Value = serde_json::from_str(&read(folder.path(), name)).unwrap();
    let reason = format!(
        "cannot read n.csv: {}",
        std::io::Error::from_raw_os_error(5)
    );
    run["results"] = serde_json::json!({ "outcome": "failed", "stop_reason": reason });
    fs::write(folder.path().join(name), run.to_string()).unwrap();
    assert_eq!(sweep(CASE).write(folder.path()).unwrap().computed, 1);
    assert_eq!(tables(folder.path()), before);
}
