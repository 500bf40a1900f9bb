//! Two trials that are too long for the tests. Each fails if the product does.
//!
//! - `cargo run --release --features io --example soak -- cases [COUNT] [FIRST]` runs random case
//!   files, by default 10,000, and checks each against the documented laws. It prints each one
//!   that fails.
//! - `cargo run --release --features io --example soak -- steps [SEEDS] [TEST...]` runs samples of
//!   each kind of test, by default 100, at the default steps and at 400, and compares their ends.

mod draw;
mod keys;
mod laws;
mod steps;

use std::collections::BTreeMap;
use std::panic::catch_unwind;
use std::process::ExitCode;

use anstream::println;
use rayon::prelude::*;

/// Runs `count` random cases, and counts how they end. One that fails counts as `"FAILED"`.
fn cases(first: u64, count: u64) -> BTreeMap<String, usize> {
    let end = |seed| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let text = draw::case(seed, folder.path());
        let end = catch_unwind(|| laws::check(&text)).unwrap_or(Err("a panic".into()));
        end.unwrap_or_else(|fault| {
            // The case may name files in there.
            let _ = folder.keep();
            println!("# Case {seed} FAILED: {fault}\n{text}");
            "FAILED".to_owned()
        })
    };
    let seeds = (first..first.saturating_add(count)).into_par_iter();
    let mut ends = BTreeMap::new();
    for end in seeds.map(end).collect::<Vec<_>>() {
        *ends.entry(end).or_default() += 1;
    }
    ends
}

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let number = |place: usize| words.get(place).and_then(|word| word.parse().ok());
    let passed = if words.first().is_some_and(|trial| trial == "steps") {
        let tests = &words[1 + usize::from(number(1).is_some())..];
        steps::compare(number(1).unwrap_or(100), tests)
    } else {
        let ends = cases(number(2).unwrap_or(1), number(1).unwrap_or(10_000));
        println!("{ends:?}");
        !ends.contains_key("FAILED")
    };
    ExitCode::from(u8::from(!passed))
}

#[test]
fn random_cases_end_with_a_reason_and_keep_the_laws() {
    let ends = cases(1, 40);
    assert!(!ends.contains_key("FAILED"), "{ends:?}");
    assert!(
        ends.len() >= 4 && ends.get("refused") < Some(&15),
        "{ends:?}"
    );
}
