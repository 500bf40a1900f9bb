//! A run of a case is stopped, and resumed in its folder.

use std::collections::BTreeMap;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mushnet::io::{Case, Error, Interrupt, Output, Result, Setup, Written};
use tempfile::{TempDir, tempdir};

use crate::outputs::read;

pub const CHECKPOINT: &str = "mushnet.checkpoint";
const PLAIN: &str =
    "grains.count = 9\ntest = { strain = 0.004, steps = 6 }\noutput.pictures = false\n";

/// Every file under a folder, by its path from there.
pub fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut all = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().flatten() {
        let (path, name) = (entry.path(), PathBuf::from(entry.file_name()));
        match path.is_dir() {
            true => all.extend(files(&path).into_iter().map(|it| (name.join(it.0), it.1))),
            false => drop(all.insert(name, fs::read(path).unwrap())),
        }
    }
    all
}

#[track_caller]
pub fn assert_same_files(found: &Path, expected: &Path) {
    let [found, expected] = [found, expected].map(files);
    assert_eq!(
        Vec::from_iter(found.keys()),
        Vec::from_iter(expected.keys())
    );
    for (name, bytes) in found {
        assert!(bytes == expected[&name], "{} differs", name.display());
    }
}

/// Runs a case, and interrupts it once it has taken so many steps.
pub fn write_until(output: &Output, case: &Case, steps: usize) -> Result<Written> {
    let interrupt = Interrupt::new();
    let output = output.clone().with_interrupt(interrupt.clone());
    let look = |rows: usize| {
        if rows > steps {
            interrupt.request();
            assert!(!interrupt.is_saved());
        }
        ControlFlow::Continue(())
    };
    let outcome = match case.dimensions() {
        2 => output.write_with(&case.prepare()?, |run| look(run.history().len())),
        _ => output.write_with_3d(&case.prepare_3d()?, |run| look(run.history().len())),
    };
    assert_eq!(
        interrupt.is_saved(),
        matches!(outcome, Err(Error::Interrupted { .. }))
    );
    outcome
}

pub fn resuming(folder: &TempDir) -> Output {
    Output::new(folder.path()).with_resume(true)
}

pub fn unbroken(case: &Case) -> TempDir {
    let folder = tempdir().unwrap();
    write_until(&Output::new(folder.path()), case, usize::MAX).unwrap();
    folder
}

fn stopped(case: &Case, steps: usize) -> TempDir {
    let folder = tempdir().unwrap();
    let error = write_until(&resuming(&folder), case, steps).unwrap_err();
    assert!(matches!(error, Error::Interrupted { .. }), "{error}");
    folder
}

fn plain() -> (Case, Setup) {
    let case = Case::parse(PLAIN).unwrap();
    (case.clone(), case.prepare().unwrap())
}

#[test]
fn a_run_that_is_stopped_at_every_step_writes_the_same_files() {
    for text in [
        "grains.count = 9\ntest = { strain = 0.004, steps = 6 }\noutput.frames = 4",
        "grains = { count = 8, dimensions = 3 }\nsolidification.solid_fraction = 0.98\n\
         solid.law = 'creep'\ntest = { strain = 0.0005, steps = 2, pores = 'grow' }\n\
         numerics.step_tolerance = 0.5\noutput.frames = 3",
    ] {
        let (case, folder) = (Case::parse(text).unwrap(), tempdir().unwrap());
        let finishes = |steps: &usize| write_until(&resuming(&folder), &case, *steps).is_ok();
        assert!((0..100).find(finishes) > Some(2));
        assert_same_files(folder.path(), unbroken(&case).path());
    }
}

#[test]
fn only_the_checkpoint_and_the_frames_need_survive() {
    let (case, setup) = plain();
    let folder = stopped(&case, 3);
    assert!(!folder.path().join("summary.json").exists());
    for name in [
        "history.csv",
        "series.pvd",
        ".mushnet-run",
        "frames/grains_000077.vtu",
    ] {
        fs::write(folder.path().join(name), "0.1,0.").unwrap();
    }
    resuming(&folder).write(&setup).unwrap();
    assert_same_files(folder.path(), unbroken(&case).path());
}

#[test]
fn the_output_table_may_change_and_lost_frames_leave_the_series() {
    let (case, _) = plain();
    let folder = stopped(&case, 3);
    fs::remove_file(folder.path().join("frames/grains_000001.vtu")).unwrap();
    let fewer = case.with("output.frames", 2).unwrap().prepare().unwrap();
    resuming(&folder).write(&fewer).unwrap();
    let series = read(folder.path(), "series.pvd");
    let rows = (0..=6).filter(|row| series.contains(&format!("grains_00000{row}")));
    assert_eq!(Vec::from_iter(rows), [0, 2, 3, 6]);
    assert_eq!(
        read(folder.path(), "history.csv"),
        read(unbroken(&case).path(), "history.csv")
    );
}

#[test]
fn with_no_checkpoint_a_run_starts_afresh_and_a_finished_one_stays() {
    let ((_, setup), folder) = (plain(), tempdir().unwrap());
    let output = resuming(&folder);
    let start = output.find_start(&setup).unwrap();
    assert!(start.to_string().contains("starts afresh"), "{start}");
    let first = output.write(&setup).unwrap();

    assert!(output.find_start(&setup).unwrap().is_finished);
    let again = output
        .write_with(&setup, |_| panic!("it ran again"))
        .unwrap();
    assert_eq!(again.summary(), first.summary());
    assert_eq!(again.files().len(), first.files().len());
}

#[test]
fn a_run_that_an_observer_has_ended_is_not_finished() {
    let ((case, setup), folder) = (plain(), tempdir().unwrap());
    let output = resuming(&folder).with_checkpoint_interval(Duration::ZERO);
    let ended = output.write_with(&setup, |run| match run.history().len() {
        3 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(ended.unwrap().summary().stop, "observer");
    assert_eq!(output.find_start(&setup).unwrap().steps, 2);
    output.write(&setup).unwrap();
    assert_same_files(folder.path(), unbroken(&case).path());
}

#[test]
fn a_start_without_resume_keeps_the_checkpoint_until_it_has_passed_it() {
    let (case, setup) = plain();
    let folder = stopped(&case, 4);
    let afresh = Output::new(folder.path()).with_checkpoint_interval(Duration::ZERO);
    let start = afresh.find_start(&setup).unwrap();
    assert!(
        start.steps == 0 && start.warnings[0].contains("--resume"),
        "{start:?}"
    );
    for (stop, kept) in [(2, 4), (5, 5)] {
        write_until(&afresh, &case, stop).unwrap_err();
        assert_eq!(resuming(&folder).find_start(&setup).unwrap().steps, kept);
    }
    resuming(&folder).write(&setup).unwrap();
    assert_same_files(folder.path(), unbroken(&case).path());
}

#[test]
fn another_case_is_refused_by_its_key_or_its_file() {
    let home = tempdir().unwrap();
    let with_curve = |name: &str, middle: f64| {
        let file = home.path().join(name);
        fs::write(&file, format!("T (K),fs\n930,0\n900,{middle}\n820,1\n")).unwrap();
        plain()
            .0
            .with("solidification.curve", file.display())
            .unwrap()
    };
    let case = with_curve("a.csv", 0.8);
    let folder = stopped(&case, 2);
    let before = files(folder.path());
    for (other, difference) in [
        (
            case.with("grains.seed", 5).unwrap(),
            "grains.seed was 1, and is 5",
        ),
        (
            case.with("numerics.solver", "lu").unwrap(),
            "numerics.solver",
        ),
        (
            with_curve("b.csv", 0.81),
            "the content of solidification.curve",
        ),
    ] {
        for output in [resuming(&folder), Output::new(folder.path())] {
            let error = write_until(&output, &other, 9).unwrap_err();
            let text = error.to_string();
            assert!(error.is_bad_input() && text.contains(difference), "{text}");
            assert!(
                text.contains("mushnet.checkpoint is of another case"),
                "{text}"
            );
        }
    }
    assert!(files(folder.path()) == before);

    // Neither a file's name counts, nor the last digits of a default that is computed.
    let moved = with_curve("c.csv", 0.8);
    let radius = moved.prepare().unwrap().mush().pipe_radius() * (1.0 + 1e-14);
    let moved = moved.with("channel.pipe_radius", radius).unwrap();
    assert_eq!(
        resuming(&folder)
            .find_start(&moved.prepare().unwrap())
            .unwrap()
            .steps,
        2
    );
    write_until(&resuming(&folder), &moved, 9).unwrap();
}

#[test]
fn a_damaged_checkpoint_is_refused_by_name_until_it_is_forced_out() {
    let (case, setup) = plain();
    let folder = stopped(&case, 2);
    let file = folder.path().join(CHECKPOINT);
    let whole = fs::read(&file).unwrap();
    for (bytes, reason) in [
        (
            whole[..whole.len() / 2].to_vec(),
            "is damaged: it is cut short",
        ),
        (
            [&whole[..], b"\n"].concat(),
            "is damaged: something follows",
        ),
        (vec![0; whole.len()], "is no checkpoint"),
    ] {
        fs::write(&file, &bytes).unwrap();
        let error = resuming(&folder).write(&setup).unwrap_err();
        let text = error.to_string();
        assert!(error.is_bad_input() && text.contains("--force"), "{text}");
        assert!(text.contains(&format!("{CHECKPOINT} {reason}")), "{text}");
        assert_eq!(fs::read(&file).unwrap(), bytes);
    }
    let forced = resuming(&folder).with_force(true);
    assert!(forced.find_start(&setup).unwrap().warnings[0].contains("discarded"));
    forced.write(&setup).unwrap();
    assert_same_files(folder.path(), unbroken(&case).path());
}

#[test]
fn a_program_can_restore_the_checkpoint_of_a_folder() {
    let (case, setup) = plain();
    let mut run = setup.start().unwrap();
    let folder = stopped(&case, 2);
    (run.simulation_mut().restore(folder.path().join(CHECKPOINT))).unwrap();
    assert_eq!(run.summary().steps, 2);
    run.simulation_mut().run().unwrap();
    assert_eq!(run.summary(), case.run().unwrap());
}
