//! The strain at which the sealed stress reaches 1.5 times the fed one, over many samples.

use std::path::Path;

use mushnet::analysis::{Observation, Statistics, split_strain};
use mushnet::plot::Chart;
use mushnet::prelude::*;
use rayon::prelude::*;

use crate::Outcome;
use crate::tension::{pull, test};

const SAMPLES: u64 = 100;

/// The solid fraction, the paper's split strain in percent, and the strain to which we pull.
const CASES: [(f64, f64, f64); 4] = [
    (0.92, 2.5, 0.06),
    (0.94, 1.2, 0.03),
    (0.96, 0.3, 0.01),
    (0.975, 0.0, 0.002),
];

/// In percent. A pair that does not split still counts, as a bound.
fn observe(seed: u64, solid_fraction: f64, strain: f64) -> Result<Observation> {
    let run = |feeding| pull(seed, solid_fraction, test(feeding), strain)?.run();
    let (fed, sealed) = (run(Feeding::Ideal)?, run(Feeding::None)?);
    // A sample that locks only when sealed has split there: its stress has no bound.
    let has_locked =
        matches!(sealed.stop(), Some(Stop::Locked(_))) && sealed.strain() < fed.strain();
    Ok(match split_strain(fed.history(), sealed.history()) {
        Some(split) => Observation::Value(100.0 * split),
        None if has_locked => Observation::Value(100.0 * sealed.strain()),
        None => Observation::AtLeast(100.0 * fed.strain().min(sealed.strain())),
    })
}

pub fn ensemble(folder: &Path) -> Outcome {
    println!(
        "\nSplit strain in %, over {SAMPLES} samples. Pairs that never split count as the largest."
    );
    println!(
        "solid fraction  paper  median    95 % interval        quartiles  never split  failed"
    );
    let (mut medians, mut quartiles) = (Vec::new(), Vec::new());
    for (solid_fraction, paper, strain) in CASES {
        let observe = |seed| {
            observe(seed, solid_fraction, strain).unwrap_or_else(|error| {
                eprintln!("seed {seed} at {solid_fraction}: {error}");
                Observation::Unknown
            })
        };
        let splits = Statistics::of(
            (1..=SAMPLES)
                .into_par_iter()
                .map(observe)
                .collect::<Vec<_>>(),
        );
        let [low, median, high] = [0.25, 0.5, 0.75].map(|share| splits.quantile(share));
        let interval = splits.median_interval();
        let show = |value: Option<f64>| {
            value
                .filter(|value| value.is_finite())
                .map_or("open".into(), |value| format!("{value:.3}"))
        };
        println!(
            "{solid_fraction:<14} {paper:6} {:>7} {:>7} to {:<5} {:>7} to {:<5} {:12} {:7}",
            show(median),
            show(interval.map(|interval| interval.low)),
            show(interval.map(|interval| interval.high)),
            show(low),
            show(high),
            splits.censored(),
            splits.unknown(),
        );
        medians.extend(median.map(|median| (solid_fraction, median)));
        quartiles.extend(low.zip(high).map(|(low, high)| (solid_fraction, low, high)));
    }
    let name = format!("mushnet: median and quartiles of {SAMPLES} samples");
    let chart = Chart::new("Solid fraction", "Split strain (%)")
        .with_title("Strain at which sealed and fed samples part")
        .with_band(&name, quartiles)
        .with_line(&name, medians)
        .with_points("Vernède et al. (2009)", CASES.map(|case| (case.0, case.1)));
    Ok(chart.save(folder.join("split-strain.svg"))?)
}
