//! Fed and sealed tension of many samples: where their stresses part, and how large they are.

use std::path::Path;

use anstream::println;
use mushnet::analysis::{Ensemble, Observation, split_strain};
use mushnet::plot::Chart;
use mushnet::prelude::*;

use crate::Done;
use crate::print::{number, report_failures, with_interval};
use crate::tension::{pull, sample, test};

const SAMPLES: u64 = 100;

/// The solid fraction, the paper's split strain in percent, and the strain to which we pull.
const CASES: [(f64, f64, f64); 4] = [
    (0.92, 2.5, 0.04),
    (0.94, 1.2, 0.03),
    (0.96, 0.3, 0.01),
    (0.975, 0.0, 0.002),
];

/// What is kept of one sample's two runs. Stresses are in Pa, and infinite if it is locked.
struct Pair {
    /// In percent. A pair that does not split still counts, as a bound.
    split: Observation,
    fed_start: f64,
    sealed_start: f64,
    fed_end: f64,
    /// Whether the fed stress ends at least 5 % below its maximum.
    has_fallen: bool,
}

fn pair(mush: Mush, strain: f64) -> Result<Pair> {
    let fed = pull(mush.clone(), test(Feeding::Ideal), strain).run()?;
    let mut sealed = pull(mush, test(Feeding::None), strain).build()?;
    // Past the split the sealed stress soars, which takes most of the steps.
    while split_strain(fed.history(), sealed.history()).is_none() && sealed.step()?.is_none() {}
    // A sample that locks only when sealed has split there: its stress has no bound.
    let has_locked =
        matches!(sealed.stop(), Some(Stop::Locked(_))) && sealed.strain() < fed.strain();
    let split = match split_strain(fed.history(), sealed.history()) {
        Some(split) => Observation::Value(100.0 * split),
        None if has_locked => Observation::Value(100.0 * sealed.strain()),
        // One that locks even when fed never splits, and counts as the largest.
        None if matches!(fed.stop(), Some(Stop::Locked(_))) => Observation::AtLeast(f64::INFINITY),
        None => Observation::AtLeast(100.0 * fed.strain().min(sealed.strain())),
    };
    let start = |run: &Simulation| {
        run.history()
            .first()
            .map_or(f64::INFINITY, |row| row.stress)
    };
    let completed = fed.stress().filter(|_| fed.stop() == Some(Stop::Completed));
    let fed_end = completed.unwrap_or(f64::INFINITY);
    Ok(Pair {
        split,
        fed_start: start(&fed),
        sealed_start: start(&sealed),
        fed_end,
        has_fallen: fed.history().iter().any(|row| fed_end < 0.95 * row.stress),
    })
}

/// Runs every case, and prints its split strain.
fn splits(title: &str, prepare: fn(Mush) -> Mush) -> [Ensemble<Pair>; 4] {
    println!("\nSplit strain in %, of {SAMPLES} samples, {title}.");
    println!("solid fraction  paper  median (95 % interval)      quartiles         never split");
    CASES.map(|(solid_fraction, paper, strain)| {
        let pairs = Ensemble::run(1..=SAMPLES, |seed| {
            pair(prepare(sample(seed, solid_fraction)?), strain)
        });
        let split = pairs.statistics(|pair| pair.split);
        let [low, high] = [0.25, 0.75].map(|share| number(split.quantile(share)));
        println!(
            "{solid_fraction:<15} {paper:<6} {:<27} {:<17} {}",
            with_interval(&split),
            format!("{low} to {high}"),
            split.censored(),
        );
        report_failures(&pairs);
        pairs
    })
}

fn stresses(title: &str, ensembles: &[Ensemble<Pair>]) {
    println!("\nMedian stress in Pa, {title}. The paper's text gives none.");
    println!("solid fraction  start: fed  sealed   end: strain  fed      fed past a maximum");
    for ((solid_fraction, _, strain), pairs) in CASES.iter().zip(ensembles) {
        let median = |stress: fn(&Pair) -> f64| number(pairs.statistics(stress).median());
        let runs = pairs.runs().iter();
        let fallen = runs.filter(|(_, pair)| pair.as_ref().is_ok_and(|pair| pair.has_fallen));
        println!(
            "{solid_fraction:<15} {:<11} {:<8} {:<12} {:<8} {} of {SAMPLES}",
            median(|pair| pair.fed_start),
            median(|pair| pair.sealed_start),
            format!("{} %", 100.0 * strain),
            median(|pair| pair.fed_end),
            fallen.count(),
        );
    }
}

pub fn ensemble(folder: &Path) -> Done {
    let (default, plain) = ("with default settings", "without tip contacts");
    let ensembles = splits(default, |mush| mush);
    stresses(default, &ensembles);
    stresses(plain, &splits(plain, Mush::without_tip_contacts));

    let rows = CASES.iter().zip(&ensembles).map(|(case, pairs)| {
        let split = pairs.statistics(|pair| pair.split);
        let quartiles = [0.25, 0.5, 0.75].map(|share| split.quantile(share).unwrap_or(f64::NAN));
        (case.0, quartiles)
    });
    let name = format!("mushnet: median and quartiles of {SAMPLES} samples");
    let chart = Chart::new("Solid fraction", "Split strain (%)")
        .with_title("Strain at which sealed and fed samples part")
        .with_band(
            &name,
            rows.clone().map(|(x, [low, _, high])| (x, low, high)),
        )
        .with_line(&name, rows.map(|(x, [_, median, _])| (x, median)))
        .with_points("Vernède et al. (2009)", CASES.map(|case| (case.0, case.1)));
    Ok(chart.save(folder.join("split-strain.svg"))?)
}
