//! Follows `docs/tutorial.md` in an empty folder. Its Rust program is a doctest.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use tempfile::tempdir;

use crate::outputs::read;
use crate::program::{PROGRAM, expect};

/// Small samples amplify the last digits, in which processors differ.
const TOLERANCE: f64 = 0.2;
/// The warnings that the page tells its reader to expect.
const EXPLAINED: [&str; 2] = ["its peak changes with the steps", "has no effect"];

/// Runs commands with the program on the path, and gives what they say.
fn run(script: &str, folder: &Path) -> String {
    let program = Path::new(PROGRAM).parent().unwrap().to_owned();
    let others = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([program].into_iter().chain(env::split_paths(&others)));
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).env("PATH", path.unwrap());
    let (_, said) = expect(0, shell.current_dir(folder));
    for warning in said.lines().filter(|line| line.starts_with("warning")) {
        assert!(EXPLAINED.iter().any(|it| warning.contains(it)), "{warning}");
    }
    said
}

fn reads_alike(quoted: &str, said: &str) -> bool {
    let [quoted, said] = [quoted, said].map(|line| {
        let words = line.split_whitespace();
        Vec::from_iter(words.map(|word| word.trim_matches(['(', ')', ',', '.', ':'])))
    });
    let agree = |(a, b): (&&str, &&str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= TOLERANCE * a.abs(),
        _ => a == b,
    };
    quoted.len() == said.len() && quoted.iter().zip(&said).all(agree)
}

#[test]
fn the_commands_run_and_say_what_the_page_quotes() {
    let page = read(Path::new(env!("CARGO_MANIFEST_DIR")), "docs/tutorial.md");
    let parts = Vec::from_iter(page.split("```"));
    let (home, mut said, mut quoted) = (tempdir().unwrap(), String::new(), 0);
    for [prose, block] in parts.as_chunks().0 {
        let (language, text) = block.split_once('\n').unwrap();
        match language.trim() {
            // The last name before a file is the one to save it under.
            "csv" | "toml" => {
                let name = prose.rsplit('`').nth(1).unwrap();
                fs::write(home.path().join(name), text).unwrap();
            }
            "sh" => said = run(text, home.path()),
            "text" => {
                for line in text.lines() {
                    let is_said = said.lines().any(|it| reads_alike(line, it));
                    assert!(is_said, "\"{line}\" is not in:\n{said}");
                    quoted += 1;
                }
            }
            other => assert_eq!(other, "rust"),
        }
    }
    assert!(quoted >= 5);
    let chart = read(home.path(), "study/charts/sweep_torn_test_restraint.svg");
    assert!(chart.contains("Samples that tear"));
}
