//! A report opens with the answer, and draws the stress so that it can be read.

use std::path::Path;

use mushnet::io::{Case, Output, Sweep};
use tempfile::tempdir;

use crate::outputs::read;
use crate::plot::{parse, texts};

const SEALED: &str = "grains.count = 30\noutput.frames = 2\ntest.feeding = 'none'\n";
const TEARS: &str = "solid.law = 'creep'\ntest.pores = 'grow'\ntest.strain = 0.3\n";

fn case(keys: &str) -> Case {
    Case::parse(format!("{SEALED}{keys}")).unwrap()
}

fn answer(folder: &Path) -> String {
    let page = read(folder, "report.html");
    let (_, rest) = page.split_once("<strong>").unwrap();
    rest.split_once("</strong>").unwrap().0.to_owned()
}

/// The answer of a run, and the words of its chart of stress.
fn run(keys: &str) -> (String, Vec<String>) {
    let home = tempdir().unwrap();
    let output = Output::new(home.path());
    output.write(&case(keys).prepare().unwrap()).unwrap();
    let chart = read(home.path(), "stress.svg");
    let words = texts(&parse(&chart))
        .iter()
        .map(|it| it.to_string())
        .collect();
    (answer(home.path()), words)
}

fn sweep(keys: &str) -> String {
    let home = tempdir().unwrap();
    Sweep::new(&case(keys)).unwrap().write(home.path()).unwrap();
    answer(home.path())
}

fn has(words: &[String], wanted: &[&str]) -> bool {
    wanted.iter().all(|it| words.iter().any(|word| word == it))
}

#[test]
fn a_stress_that_soars_toward_a_pore_is_drawn_by_decades() {
    let (answer, words) = run("solidification.solid_fraction = 0.94\ntest.strain = 0.1");
    assert!(answer.starts_with("The first pore opened at "), "{answer}");
    assert!(answer.ends_with(" kPa."), "{answer}");
    assert!(has(&words, &["Stress (Pa)", "10¹", "10³"]), "{words:?}");
}

#[test]
fn a_tear_is_drawn_on_a_linear_axis_in_its_own_unit() {
    let (answer, words) = run(&format!("{TEARS}solidification.solid_fraction = 0.995"));
    assert!(answer.starts_with("The sample tore at "), "{answer}");
    assert!(answer.ends_with(" MPa."), "{answer}");
    assert!(has(&words, &["Stress (MPa)", "0"]), "{words:?}");
}

#[test]
fn a_sample_that_has_not_torn_says_so() {
    let keys = TEARS.replace("0.3", "0.001") + "solidification.solid_fraction = 0.995";
    let (answer, _) = run(&keys);
    assert!(answer.starts_with("The sample had not torn "), "{answer}");
}

#[test]
fn a_sweep_says_how_many_tore_and_where() {
    let keys = TEARS.replace("test.strain = 0.3", "solidification.solid_fraction = 0.995");
    let answer = sweep(&(keys + "[sweep]\n'test.strain' = [0.3, 0.001]\n'grains.seed' = [1, 2]"));
    let start = "2 of 4 samples tore, from 0 of 2 (strain 0.001) to 2 of 2 (strain 0.3), and the median peak";
    assert!(answer.starts_with(start), "{answer}");
}

#[test]
fn a_sweep_of_rigid_grains_gives_the_range_of_their_ductility() {
    let answer =
        sweep("test.strain = 0.02\n[sweep]\n'solidification.solid_fraction' = [0.9, 0.97]");
    let end = "(solid fraction 0.97) to at least 2 % (solid fraction 0.9).";
    assert!(
        answer.starts_with("The strain to failure runs from "),
        "{answer}"
    );
    assert!(answer.ends_with(end), "{answer}");
}
