//! Compares the ends of runs at the default steps and at fine ones.

use anstream::println;
use mushnet::io::{Case, Result, Summary};
use rayon::prelude::*;

const FINE: usize = 400;
/// The share of the samples that must agree.
const AGREEING: f64 = 0.97;

/// Each is run fed and sealed.
const TESTS: &[(&str, &str)] = &[
    ("tension", ""),
    ("compression", "test.kind = 'compression'"),
    ("shear", "test.kind = 'shear'"),
    (
        "biaxial",
        "test.kind = 'biaxial'\ntest.strain_rate_y = -4e-3",
    ),
    ("creep", "test.kind = 'creep'"),
    (
        "cooling",
        "test.kind = 'cooling'\nsolidification.solid_fraction = 0.9",
    ),
    (
        "quench",
        "test.kind = 'cooling'\nsolidification.cooling_rate = 100",
    ),
    (
        "pulled-cooling",
        "test.kind = 'cooling'\ntest.strain_rate = 1e-4",
    ),
    ("late-tension", "solidification.solid_fraction = 0.97"),
    ("periodic", "grains.periodic = true"),
    ("no-pipes", "channel.pipe_radius = 0"),
];

/// What changes in 3D, where the solid spans at 0.95 and the edges stand for the pipes.
const IN_3D: &[(&str, &str)] = &[
    ("solid_fraction = 0.97", "solid_fraction = 0.94"),
    (
        "channel.pipe_radius = 0",
        "solidification.rounded_corners = false",
    ),
];

/// A test's case. 3D samples have 100 grains, and start at 0.92 unless the test says otherwise.
fn case(keys: &str, dimensions: usize) -> Result<Case> {
    if dimensions == 2 {
        return Case::parse(keys);
    }
    let mut keys = (IN_3D.iter()).fold(keys.to_owned(), |keys, (old, new)| keys.replace(old, new));
    if !keys.contains("solid_fraction") {
        keys += "\nsolidification.solid_fraction = 0.92";
    }
    Case::parse(format!("grains.dimensions = 3\ngrains.count = 100\n{keys}"))
}

fn agree(a: &Summary, b: &Summary) -> bool {
    let near = |value: fn(&Summary) -> Option<f64>, relative: f64, absolute: f64| match (
        value(a),
        value(b),
    ) {
        (Some(a), Some(b)) => (a - b).abs() <= relative * b.abs() + absolute,
        (a, b) => a.is_none() && b.is_none(),
    };
    a.stop == b.stop
        && near(|run| run.final_solid_fraction, 0.0, 0.002)
        && near(|run| run.final_stress, 0.1, 0.0)
}

/// Prints a line for each test that `chosen` names, or for all. Returns whether they pass.
pub fn compare(dimensions: usize, seeds: u64, chosen: &[String]) -> bool {
    let wanted =
        |test: &&(&str, &str)| chosen.is_empty() || chosen.iter().any(|name| name == test.0);
    let mut passed = TESTS.iter().filter(wanted).count() >= chosen.len();
    for (name, keys) in TESTS.iter().filter(wanted) {
        for feeding in ["ideal", "none"] {
            let pair = |seed| -> Result<[Summary; 2]> {
                let case = case(keys, dimensions)?.with("test.feeding", feeding)?;
                let case = case.with("grains.seed", seed)?;
                Ok([case.run()?, case.with("test.steps", FINE)?.run()?])
            };
            let pairs: Result<Vec<_>> = (1..=seeds).into_par_iter().map(pair).collect();
            let line = pairs.map(|pairs| line(&pairs));
            let (line, passes) = line.unwrap_or_else(|error| (error.to_string(), false));
            println!("{name}, feeding {feeding}: {line}");
            passed &= passes;
        }
    }
    passed
}

fn line(pairs: &[[Summary; 2]]) -> (String, bool) {
    let count = |holds: &dyn Fn(&Summary, &Summary) -> bool| {
        pairs.iter().filter(|[a, b]| holds(a, b)).count()
    };
    let unsure = |run: &Summary| run.warnings.iter().any(|text| text.contains("unsure"));
    let peaks_differ = |a: &Summary, b: &Summary| {
        let peaks = a.peak_stress.zip(b.peak_stress);
        peaks.is_some_and(|(a, b)| (a - b).abs() > 0.1 * b.abs())
    };
    let (same, solves) = (count(&agree), pairs.iter().map(|[run, _]| run.solves));
    let line = format!(
        "{same} of {} agree; {} are unsure, {} of which differ; {} give no peak, and {} peaks differ; {} solves",
        pairs.len(),
        count(&|a, _| unsure(a)),
        count(&|a, b| unsure(a) && !agree(a, b)),
        count(&|a, _| a.peak_stress.is_none() && a.final_stress.is_some()),
        count(&peaks_differ),
        solves.sum::<usize>() / pairs.len().max(1),
    );
    (line, same as f64 >= AGREEING * pairs.len() as f64)
}
