//! The `mushnet` program, as a user runs it.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use mushnet::io::{Case, Example};
use serde_json::Value as Json;
use tempfile::tempdir;

use crate::outputs::{SMALL, column, read};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_mushnet");
const LONG: &str =
    "grains.count = 9\ntest.steps = 500000\noutput = { vtk = false, pictures = false }";

pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// Checks the exit code, and gives standard output and standard error.
#[track_caller]
pub fn expect(code: i32, command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{errors}");
    (out, errors)
}

pub fn with_case(text: &str) -> tempfile::TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("case.toml"), text).unwrap();
    folder
}

#[test]
fn two_commands_give_a_report() {
    let (example, _) = expect(0, &mut command(Path::new("."), "example tension"));
    let home = with_case(&example);
    let (out, errors) = expect(
        0,
        &mut command(
            home.path(),
            "run case.toml --out out --set test.strain=0.1% --set test.steps=2",
        ),
    );
    assert!(
        out.is_empty()
            && errors.contains("[100 %]")
            && errors.contains("completed at 0.1 % strain"),
        "{errors}"
    );
    assert!(read(home.path(), "out/report.html").contains("type=\"range\""));
}

#[test]
fn the_reference_cases_pass_through_the_program() {
    let reference = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference");
    let expected: Json = serde_json::from_str(&read(&reference, "expected.json")).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), 16);
    for (name, expected) in expected.as_object().unwrap() {
        let out = tempdir().unwrap();
        let arguments =
            format!("run {name}.toml --set output.pictures=false --set output.vtk=false --out");
        let (_, errors) = expect(0, command(&reference, &arguments).arg(out.path()));
        assert!(!errors.contains("no effect"), "{errors}");
        let summary: Json = serde_json::from_str(&read(out.path(), "summary.json")).unwrap();
        let number = |of: &Json, key: &str| of[key].as_f64().unwrap();
        let close = |found: f64, wanted: f64, tolerance: f64| {
            assert!(
                (found - wanted).abs() <= tolerance * wanted,
                "{name}: {found}, not {wanted}"
            );
        };
        for key in ["channels", "closed_channels", "clusters"] {
            let slack = f64::from(name.contains("diffusion") && key != "channels");
            assert!(
                (number(&summary, key) - number(expected, key)).abs() <= slack,
                "{name}: {key}"
            );
        }
        let (key, start, end) = ("film_permeability_x", &expected["start"], &expected["end"]);
        close(
            number(&summary, key),
            number(expected, key),
            3.0 * number(start, "tolerance"),
        );
        for key in ["stress", "widest_half_width"] {
            let values = column(out.path(), key);
            close(values[0], number(start, key), number(start, "tolerance"));
            close(
                values[values.len() - 1],
                number(end, key),
                number(end, "tolerance"),
            );
        }
    }
}

#[test]
fn the_completed_case_gives_the_same_numbers_from_anywhere() {
    let home = with_case(
        "grains.file = 'data\\n.csv'\ngrains.unit = \"um\"\nsolidification.curve = \"data/fs.csv\"\ntest.strain = 0.002",
    );
    fs::create_dir(home.path().join("data")).unwrap();
    fs::write(
        home.path().join("data/n.csv"),
        "50 50\n150 60\n250 40\n60 150\n140 140\n240 160",
    )
    .unwrap();
    fs::write(
        home.path().join("data/fs.csv"),
        "T (C),fs\n650,0\n630,0.8\n550,1",
    )
    .unwrap();
    expect(0, &mut command(home.path(), "run case.toml --out out"));
    let elsewhere = with_case(&read(home.path(), "out/case.toml"));
    expect(
        0,
        &mut command(elsewhere.path(), "run case.toml --out out --threads 1"),
    );
    for name in ["out/history.csv", "out/summary.json", "out/case.toml"] {
        assert_eq!(read(home.path(), name), read(elsewhere.path(), name));
    }
}

#[test]
fn every_example_is_listed_and_starts() {
    let (list, _) = expect(0, &mut command(Path::new("."), "example"));
    for example in Example::all() {
        assert!(list.contains(example.description()));
        let case = Case::parse(example.text()).unwrap();
        assert_eq!(case.warnings(), [""; 0], "{}", example.name());
        let summary = match case.dimensions() {
            2 => case.prepare().unwrap().start().unwrap().summary(),
            _ => case.prepare_3d().unwrap().start().unwrap().summary(),
        };
        assert_eq!(
            (summary.steps, summary.final_time),
            (0, Some(0.0)),
            "{}",
            example.name()
        );
    }
}

#[test]
fn the_manual_lists_every_key_as_the_program_does() {
    let manual = read(Path::new(env!("CARGO_MANIFEST_DIR")), "docs/case-keys.md").replace('\r', "");
    assert!(
        manual.contains(Example::named("defaults").unwrap().text()),
        "paste `mushnet example defaults` into docs/case-keys.md"
    );
}

#[test]
fn every_case_in_the_manual_is_read_without_a_warning() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let mut count = 0;
    for page in [
        "case-file",
        "case-keys",
        "command-line",
        "input-files",
        "outputs",
        "sweeps",
    ] {
        let text = read(&docs, &format!("{page}.md"));
        for block in text.split("```toml").skip(1) {
            let case = Case::parse(block.split("```").next().unwrap()).unwrap();
            assert_eq!(case.warnings(), [""; 0], "{page}");
            count += 1;
        }
    }
    assert!(count >= 3);
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let home = with_case("[grains]\nsize = 100\n");
    for (arguments, expected) in [
        (
            "run case.toml --out out",
            "case.toml, line 2: grains.size is 100 m",
        ),
        ("run absent.toml --out out", "absent.toml"),
        ("run case.toml", "--out"),
        ("example tensoin", "\"tension\""),
    ] {
        let (_, errors) = expect(2, &mut command(home.path(), arguments));
        assert!(errors.contains(expected), "{errors}");
    }
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_is_no_panic_and_loses_no_run() {
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    let home = with_case(SMALL);
    let (_, errors) = expect(1, command(home.path(), "example tension").stdout(closed()));
    assert!(errors.starts_with("error: cannot write"), "{errors}");
    expect(
        0,
        command(home.path(), "run case.toml --out out").stderr(closed()),
    );
    assert!(home.path().join("out/report.html").exists());
}

#[test]
fn a_killed_run_leaves_whole_rows_and_can_be_repeated() {
    let home = with_case(LONG);
    let out = home.path().join("out");
    let mut child = command(home.path(), "run case.toml --out out --quiet")
        .spawn()
        .unwrap();
    let size = || fs::metadata(out.join("history.csv")).map_or(0, |file| file.len());
    while size() < 10_000 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(column(&out, "strain").len() > 10 && !out.join("summary.json").exists());
    expect(
        0,
        &mut command(
            home.path(),
            "run case.toml --out out --force --set test.strain=0",
        ),
    );
}

/// A limit on the size of files fails a write half-way, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_is_a_clean_error() {
    let home = with_case(LONG);
    let script = "trap '' XFSZ; ulimit -f 16; exec \"$0\" run case.toml --out out";
    let (_, errors) = expect(
        1,
        Command::new("sh")
            .current_dir(home.path())
            .args(["-c", script, PROGRAM]),
    );
    assert!(
        errors.contains("error: cannot write out/history.csv"),
        "{errors}"
    );
    assert!(column(&home.path().join("out"), "strain").len() > 5);
}
