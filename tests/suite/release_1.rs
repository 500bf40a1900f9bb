//! What 0.1.0 computed and stored, in `tests/release-1`. `.ci/release-1` runs its program.

use std::fs;
use std::path::{Path, PathBuf};

use mushnet::io::{Case, Error, Output, Summary, Sweep};
use serde_json::{Map, Value as Json};
use tempfile::{TempDir, tempdir};

use crate::outputs::read;

/// Of every figure, relative. Counts are exact.
const TOLERANCE: f64 = 0.005;
/// These must stay, with their types, but may take any value.
const NOT_PROMISED: [&str; 7] = [
    "version",
    "steps",
    "solves",
    "mass_residual",
    "force_residual",
    "stop_reason",
    "warnings",
];

type Fields = Map<String, Json>;

fn release(name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    root.join("tests/release-1").join(name)
}

fn copy_of(name: &str) -> TempDir {
    fn copy(from: &Path, to: &Path) {
        if from.is_file() {
            return fs::write(to, fs::read(from).unwrap()).unwrap();
        }
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            copy(&entry.path(), &to.join(entry.file_name()));
        }
    }
    let folder = tempdir().unwrap();
    copy(&release(name), folder.path());
    folder
}

fn fields(folder: &Path, name: &str) -> Fields {
    serde_json::from_str(&read(folder, name)).unwrap()
}

/// The headings of a table, and its rows with each cell as the JSON value that it spells.
fn table(folder: &Path, name: &str) -> (Vec<String>, Vec<Fields>) {
    let mut reader = csv::Reader::from_path(folder.join(name)).unwrap();
    let headings: Vec<String> = reader.headers().unwrap().deserialize(None).unwrap();
    let value = |cell: &str| serde_json::from_str(cell).unwrap_or_else(|_| Json::from(cell));
    let row = |cells: csv::StringRecord| {
        let values = cells.iter().map(value);
        headings.iter().cloned().zip(values).collect()
    };
    let rows = reader.records().map(Result::unwrap).map(row).collect();
    (headings, rows)
}

fn same_type(old: &Json, new: &Json) -> bool {
    std::mem::discriminant(old) == std::mem::discriminant(new) && old.is_f64() == new.is_f64()
}

fn agrees(old: &Json, new: &Json) -> bool {
    match (old, new) {
        (Json::Array(old), Json::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| agrees(old, new))
        }
        _ if old.is_f64() && new.is_f64() => {
            let [old, new] = [old, new].map(|number| number.as_f64().unwrap());
            (new - old).abs() <= TOLERANCE * old.abs()
        }
        _ => old == new,
    }
}

/// A line for each old field that is gone or has changed. New fields may come.
fn changes(place: &str, old: &Fields, new: &Fields) -> Vec<String> {
    let change = |(name, old): (&String, &Json)| {
        let promised = !NOT_PROMISED.contains(&name.as_str());
        match new.get(name) {
            None => Some(format!("{place}: {name} is gone")),
            Some(new) if same_type(old, new) && (!promised || agrees(old, new)) => None,
            Some(new) => Some(format!("{place}: {name} was {old}, and is {new}")),
        }
    };
    old.iter().filter_map(change).collect()
}

#[track_caller]
fn assert_in_order(old: &[String], new: &[String]) {
    let kept: Vec<&String> = new.iter().filter(|name| old.contains(name)).collect();
    assert_eq!(kept, Vec::from_iter(old));
}

/// A part of the dissipation that vanishes by symmetry is 1e-28 of the whole, and has no digits.
fn without_round_off(mut row: Fields) -> Fields {
    let noise = 1e-20 * row["dissipation"].as_f64().unwrap();
    for (name, part) in &mut row {
        if name.starts_with("dissipation_") && part.as_f64().unwrap().abs() <= noise {
            *part = 0.0.into();
        }
    }
    row
}

/// Compares the summary, the columns and the first row in `folder` with the stored ones.
fn changes_of_run(summary: &str, history: &str, folder: &Path) -> Vec<String> {
    let root = release("");
    let (old, new) = (table(&root, history), table(folder, "history.csv"));
    assert_in_order(&old.0, &new.0);
    let [old, new] = [old, new].map(|(_, rows)| without_round_off(rows[0].clone()));
    let mut found = changes(history, &old, &new);
    let (old, new) = (fields(&root, summary), fields(folder, "summary.json"));
    found.extend(changes(summary, &old, &new));
    found
}

/// Runs a case file into a folder, without force.
fn run(case: &Path, folder: &Path) -> Result<(), Error> {
    let case = Case::load(case)?;
    assert_eq!(case.warnings(), [""; 0]);
    Output::new(folder).write(&case.prepare()?).map(drop)
}

/// Nothing here pins a dimension, so a type parameter with a default would leave it ambiguous.
#[test]
fn methods_named_by_their_type_are_those_of_the_plane() {
    use mushnet::{mush::Contact, prelude::*};

    let _ = (Solution::stress, Assembler::work, Simulation::step);
    let _ = |&Contact { normal, .. }| normal.x;
    let first_move = |mush| Mush::displacements(mush)[0].norm();
    let mush = Mush::builder(RandomGrains::new(9, 1e-4)).build().unwrap();
    assert_eq!(first_move(&mush), 0.0);
}

#[test]
fn the_cases_give_their_stored_results() {
    let (mut count, mut found) = (0, Vec::new());
    for entry in fs::read_dir(release("cases")).unwrap().map(Result::unwrap) {
        let file = entry.file_name().into_string().unwrap();
        if let Some(name) = file.strip_suffix(".toml") {
            let out = tempdir().unwrap();
            run(&entry.path(), out.path()).unwrap();
            let [summary, history] = ["json", "csv"].map(|kind| format!("cases/{name}.{kind}"));
            found.extend(changes_of_run(&summary, &history, out.path()));
            count += 1;
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
    assert_eq!(count, 12);
}

#[test]
fn stored_summaries_open_and_lose_nothing() {
    let opens = |place: &str, old: Fields| {
        let summary: Summary = serde_json::from_value(old.clone().into()).unwrap();
        let new = serde_json::to_value(summary).unwrap();
        for (name, value) in &old {
            assert_eq!(new.get(name), Some(value), "{place}: {name}");
        }
    };
    let mut files = vec![release("stored/run/summary.json")];
    let cases = fs::read_dir(release("cases")).unwrap();
    files.extend(cases.map(|entry| entry.unwrap().path()));
    files.retain(|file| file.extension().is_some_and(|kind| kind == "json"));
    assert_eq!(files.len(), 13);
    for file in files {
        let old = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
        opens(&file.to_string_lossy(), old);
    }
}

#[test]
fn the_stored_run_is_known_as_the_same_case() {
    for case in ["stored/run.toml", "stored/run/case.toml"] {
        let folder = copy_of("stored/run");
        let other = run(&release("cases/shear.toml"), folder.path());
        assert!(matches!(other, Err(Error::Occupied { .. })), "{other:?}");
        fs::remove_file(folder.path().join("summary.json")).unwrap();
        run(&release(case), folder.path()).unwrap();
        let [summary, history] = ["stored/run/summary.json", "stored/run/history.csv"];
        assert_eq!(changes_of_run(summary, history, folder.path()), [""; 0]);
    }
}

#[test]
fn the_stored_sweep_keeps_its_runs_and_computes_the_others() {
    let stored = release("stored/sweep");
    let (old_columns, old_rows) = table(&stored, "runs.csv");
    assert_eq!(old_rows.len(), 3);
    for case in ["stored/sweep.toml", "stored/sweep/case.toml"] {
        let sweep = Sweep::new(&Case::load(release(case)).unwrap()).unwrap();
        let folder = copy_of("stored/sweep");
        let folder = folder.path();
        let summary = sweep.write(folder).unwrap();
        let counts = (summary.runs, summary.done, summary.computed);
        assert_eq!((counts, summary.tally.failed), ((6, 6, 3), 0));

        let (columns, rows) = table(folder, "runs.csv");
        assert_in_order(&old_columns, &columns);
        for (old, run) in old_rows.iter().zip([1, 3, 5]) {
            let file = format!("runs/000/run_{run:06}.json");
            assert_eq!(read(folder, &file), read(&stored, &file));
            for (name, cell) in old {
                assert_eq!(rows[run - 1][name], *cell, "run {run}: {name}");
            }
        }
        let [old, new] = [&stored, folder].map(|folder| table(folder, "statistics.csv").0);
        assert_in_order(&old, &new);
    }
}

/// Otherwise a resumed sweep would mix results that do not belong together.
#[test]
fn the_stored_runs_of_the_sweep_are_what_it_computes_now() {
    let folder = tempdir().unwrap();
    let case = Case::load(release("stored/sweep.toml")).unwrap();
    Sweep::new(&case).unwrap().write(folder.path()).unwrap();
    let (_, old) = table(&release("stored/sweep"), "runs.csv");
    let (_, new) = table(folder.path(), "runs.csv");
    let pairs = old.iter().zip(new.iter().step_by(2));
    let found = pairs.flat_map(|(old, new)| changes("runs.csv", old, new));
    assert_eq!(found.collect::<Vec<_>>(), [""; 0]);
}
