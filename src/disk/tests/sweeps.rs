//! The shards of a sweep.

use std::cell::RefCell;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::rc::Rc;

use super::hooks::{NthCall, for_each_call, on_one_thread, with_hook, without_locks};
use super::{Files, SystemCall, files, folder_with, is_draft, quota};
use crate::io::{Case, Error, Result, Shard, Sweep, SweepSummary};

fn sweep(grains: usize, seeds: usize) -> Sweep {
    let keys = format!("grains.count = {grains}\nsweep.grains.seed = {{ from = 1, to = {seeds} }}");
    let text = format!("test.strain = 0\noutput.pictures = false\n{keys}");
    Sweep::new(&Case::parse(&text).unwrap()).unwrap()
}

fn new() -> Sweep {
    sweep(9, 2)
}

fn old() -> Sweep {
    sweep(10, 3)
}

fn half(number: usize) -> Sweep {
    new().with_shard(Shard::new(number, 2).unwrap())
}

fn written_by(sweep: &Sweep) -> Files {
    let folder = tempfile::tempdir().unwrap();
    sweep.write(folder.path()).unwrap();
    files(folder.path())
}

fn runs(mut files: Files) -> Files {
    files.retain(|name, _| name.starts_with("runs"));
    files
}

fn with_manifest(mut files: Files, text: &str) -> Files {
    files.insert("sweep.json".into(), text.to_owned());
    files
}

/// Pauses `first` at the chosen call, while all of `second` runs. It panics if `first` then removes
/// or replaces a run that `second` has stored.
fn interleave(
    nth_call: NthCall,
    folder: &Path,
    first: &Sweep,
    second: Sweep,
) -> [Result<SweepSummary>; 2] {
    let (outcome, home) = (Rc::new(RefCell::new(None)), folder.to_owned());
    let (noted, rival, mut finished) = (outcome.clone(), second.clone(), Files::new());
    let hook = move |_, _: &Path| {
        if nth_call.count_call().is_eq() {
            let before = files(&home);
            noted.replace(Some(without_locks(|| rival.write(&home))));
            finished = runs(files(&home));
            finished.retain(|name, text| before.get(name) != Some(text));
        }
        for (name, text) in &finished {
            assert_eq!(
                fs::read_to_string(home.join(name)).ok().as_ref(),
                Some(text)
            );
        }
        Ok(())
    };
    let first = with_hook(hook, || first.write(folder));
    [
        first,
        outcome.take().unwrap_or_else(|| second.write(folder)),
    ]
}

#[test]
fn a_shard_that_stalls_anywhere_costs_the_others_no_run() {
    let whole = written_by(&new());
    for (start, force) in [
        (Files::new(), false),
        (Files::new(), true),
        (written_by(&old()), true),
        (with_manifest(written_by(&old()), ""), true),
        (with_manifest(Files::new(), ""), false),
    ] {
        for_each_call(|nth_call| {
            let folder = folder_with(&start);
            let [first, second] = [1, 2].map(|number| half(number).with_force(force));
            for outcome in interleave(nth_call, folder.path(), &first, second) {
                assert_eq!(outcome.unwrap().computed, 1);
            }
            assert_eq!(files(folder.path()), whole);
        });
    }
}

#[test]
fn of_two_cases_that_start_together_one_gets_the_folder() {
    let wholes = [old(), new()].map(|sweep| written_by(&sweep));
    for_each_call(|nth_call| {
        let folder = tempfile::tempdir().unwrap();
        let (winner, error) = match interleave(nth_call, folder.path(), &old(), new()) {
            [Ok(_), Err(error)] => (0, error),
            [Err(error), Ok(_)] => (1, error),
            both => panic!("{both:?}"),
        };
        assert!(matches!(error, Error::Occupied { .. }), "{error}");
        assert_eq!(files(folder.path()), wholes[winner]);
    });
}

#[test]
fn a_sweep_that_has_lost_its_folder_changes_nothing_of_the_new_one() {
    let whole = written_by(&new());
    // Damaged files make it replace, and not only add.
    let mut start = written_by(&old());
    for (name, _) in runs(start.clone()) {
        start.insert(name, String::new());
    }
    for_each_call(|nth_call| {
        let folder = folder_with(&start);
        let [_, second] = interleave(nth_call, folder.path(), &old(), new().with_force(true));
        assert_eq!(second.unwrap().done, 2);
        let found = files(folder.path());
        assert!(
            whole
                .iter()
                .all(|(name, text)| found.get(name) == Some(text))
        );
    });
}

#[test]
fn a_call_that_fails_is_an_error_and_never_an_absence() {
    let (whole, part) = (written_by(&new()), written_by(&half(1)));
    for (start, force) in [
        (part.clone(), false),
        (part.clone(), true),
        (with_manifest(part.clone(), ""), true),
    ] {
        for_each_call(|nth_call| {
            let folder = folder_with(&start);
            let counted = nth_call.clone();
            // A draft that stays does no harm, and a link has a fallback.
            let hook = move |kind, path: &Path| {
                let is_optional = kind == SystemCall::Link
                    || (kind == SystemCall::Remove && (is_draft(path) || path.ends_with("frames")));
                match !is_optional && counted.count_call().is_eq() {
                    true => Err(io::Error::other("the disk failed")),
                    false => Ok(()),
                }
            };
            let outcome = with_hook(hook, || new().with_force(force).write(folder.path()));
            assert_eq!(outcome.is_err(), nth_call.was_reached());
            if let Err(error) = outcome {
                assert!(!error.is_bad_input() && error.to_string().contains("the disk failed"));
            }
            assert!(new().write(folder.path()).unwrap().computed <= 1);
            assert_eq!(files(folder.path()), whole);
        });
    }
}

#[test]
fn a_stale_handle_is_tried_again_but_not_for_ever() {
    let start = written_by(&old());
    on_one_thread(|| {
        for (mut faults, expected) in [(2, "another case"), (usize::MAX, "cannot read")] {
            let hook = move |_, path: &Path| {
                if path.ends_with("sweep.json") && faults > 0 {
                    faults -= 1;
                    return Err(ErrorKind::StaleNetworkFileHandle.into());
                }
                Ok(())
            };
            let folder = folder_with(&start);
            let error = with_hook(hook, || new().write(folder.path())).unwrap_err();
            assert!(error.to_string().contains(expected), "{error}");
            assert_eq!(files(folder.path()), start);
        }
    });
}

#[test]
fn a_sweep_that_dies_anywhere_resumes_with_the_runs_that_it_stored() {
    let whole = written_by(&new());
    for (start, force) in [(Files::new(), false), (written_by(&old()), true)] {
        for_each_call(|nth_call| {
            let (folder, sweep) = (folder_with(&start), new().with_force(force));
            let hook = move |_, _: &Path| match nth_call.count_call().is_lt() {
                true => Ok(()),
                false => Err(io::Error::other("killed")),
            };
            with_hook(hook, || drop(sweep.write(folder.path())));
            let mut stored = runs(files(folder.path()));
            stored.retain(|name, text| whole.get(name) == Some(text));
            assert_eq!(
                sweep.write(folder.path()).unwrap().computed,
                2 - stored.len()
            );
            assert_eq!(files(folder.path()), whole);
        });
    }
}

#[test]
fn files_that_do_not_show_yet_are_not_lost() {
    let start = written_by(&new());
    on_one_thread(|| {
        for (sweep, hidden) in [
            (new(), "sweep.json"),
            (new().with_force(true), "sweep.json"),
            (new().with_force(true), "run_000001.json"),
            (old(), "sweep.json"),
            (old(), ""),
        ] {
            let hook = move |kind, path: &Path| match kind == SystemCall::Read
                && path.is_file()
                && path.ends_with(hidden)
            {
                true => Err(ErrorKind::NotFound.into()),
                false => Ok(()),
            };
            let folder = folder_with(&start);
            with_hook(hook, || drop(sweep.write(folder.path())));
            assert_eq!(new().write(folder.path()).unwrap().computed, 0);
            assert_eq!(files(folder.path()), start);
        }
    });
}

#[test]
fn a_file_system_without_links_or_flushes_serves() {
    on_one_thread(|| {
        let folder = tempfile::tempdir().unwrap();
        let hook = |kind, _: &Path| match kind {
            SystemCall::Link | SystemCall::Flush => Err(ErrorKind::Unsupported.into()),
            _ => Ok(()),
        };
        with_hook(hook, || new().write(folder.path())).unwrap();
        assert_eq!(files(folder.path()), written_by(&new()));
    });
}

#[test]
fn over_quota_no_file_is_cut() {
    let whole = written_by(&new());
    on_one_thread(|| {
        for size in whole.values().filter_map(|text| text.len().checked_sub(1)) {
            let folder = tempfile::tempdir().unwrap();
            let error = with_hook(quota(size as u64), || new().write(folder.path())).unwrap_err();
            assert!(matches!(error, Error::Write { .. }), "{error}");
            let found = files(folder.path());
            assert!(found.iter().all(|(name, text)| whole[name] == *text));
        }
    });
}

#[cfg(unix)]
#[test]
fn every_file_and_its_name_are_flushed() {
    let folder = tempfile::tempdir().unwrap();
    on_one_thread(|| super::assert_flushes(|| drop(new().write(folder.path()).unwrap())));
}
