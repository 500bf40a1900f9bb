//! Runs many random samples, and fails if any ends without a stop reason.
//!
//! `cargo run --release --example soak [SEEDS] [TEST...]`
//!
//! The default is 200 seeds of `tension`. The other tests are `compression`, `shear`, `biaxial`,
//! `creep`, `cooling`, `periodic` and `no-pipes`.

use std::collections::BTreeMap;
use std::process::ExitCode;

use anstream::println;
use mushnet::prelude::*;
use rayon::prelude::*;

const RATE: f64 = 4e-3;

fn run(kind: &str, solid_fraction: f64, feeding: Feeding, seed: u64) -> Result<Simulation> {
    let grains = RandomGrains::new(200, 100e-6)
        .with_seed(seed)
        .with_periodic(kind == "periodic");
    let mut mush = Mush::builder(grains)
        .solid_fraction(solid_fraction)
        .build()?;
    if kind == "no-pipes" {
        mush = mush.without_pipes();
    }
    let test = match kind {
        "tension" | "periodic" | "no-pipes" => StandardTest::tension(RATE),
        "compression" => StandardTest::compression(RATE),
        "shear" => StandardTest::shear(RATE),
        "biaxial" => StandardTest::biaxial(RATE, 0.5 * RATE),
        "creep" => StandardTest::creep(1.0),
        "cooling" => StandardTest::cooling(),
        _ => return Err(Error::custom(format!("there is no test {kind:?}"))),
    };
    // Going on past the first pore is the harder trial.
    let builder = Simulation::builder(mush)
        .boundary(test.with_feeding(feeding))
        .stop_at_pore(false);
    builder
        .cooling(kind == "cooling")
        .until_strain(0.04)
        .max_steps(5000)
        .run()
}

fn main() -> ExitCode {
    let mut kinds: Vec<String> = std::env::args().skip(1).collect();
    let seeds = kinds.first().and_then(|first| first.parse::<u64>().ok());
    kinds.drain(..usize::from(seeds.is_some()));
    if kinds.is_empty() {
        kinds.push("tension".to_owned());
    }
    let mut failures = 0;
    for kind in &kinds {
        for solid_fraction in [0.90, 0.94, 0.97, 0.985] {
            for feeding in [Feeding::Ideal, Feeding::None] {
                failures += soak(kind, solid_fraction, feeding, seeds.unwrap_or(200));
            }
        }
    }
    println!("{failures} failures");
    if failures == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn soak(kind: &str, solid_fraction: f64, feeding: Feeding, seeds: u64) -> usize {
    let outcome = |seed| {
        let run = run(kind, solid_fraction, feeding, seed)?;
        match run.stop() {
            Some(Stop::StepLimit) | None => Err(Error::custom(format!(
                "stalled at a strain of {}",
                run.strain()
            ))),
            Some(stop) => Ok((stop.name(), run.history().len(), run.work().solves)),
        }
    };
    let outcomes: Vec<Result<_>> = (1..=seeds).into_par_iter().map(outcome).collect();
    let (mut stops, mut rows, mut solves, mut most) = (BTreeMap::new(), 0, 0, 0);
    for (seed, outcome) in (1..).zip(&outcomes) {
        match *outcome {
            Ok((stop, its_rows, its_solves)) => {
                *stops.entry(stop).or_insert(0) += 1;
                (rows, solves, most) = (rows + its_rows, solves + its_solves, its_solves.max(most));
            }
            Err(ref error) => println!("  seed {seed} FAILED: {error}"),
        }
    }
    let (rows, solves) = (rows / outcomes.len().max(1), solves / outcomes.len().max(1));
    println!(
        "{kind} {solid_fraction} {feeding:?}: {stops:?}; mean {rows} rows, {solves} solves; most {most}"
    );
    outcomes.iter().filter(|outcome| outcome.is_err()).count()
}
