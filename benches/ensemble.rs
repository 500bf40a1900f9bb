//! How an ensemble of small samples scales with threads, and its memory with the number of runs.
//!
//!     cargo bench --bench ensemble

use std::time::Instant;

use anstream::println;
use mushnet::analysis::{Ensemble, Outcome};
use mushnet::prelude::*;
use rayon::ThreadPoolBuilder;

const RUNS: u64 = 64;
const ROUNDS: usize = 5;

/// The paper's sealed test on 200 grains, to 1 % strain. Gives each run's outcome and stress.
fn ensemble(runs: u64) -> Vec<(Outcome, Option<f64>)> {
    let test = StandardTest::tension(4e-3).with_feeding(Feeding::None);
    let ensemble = Ensemble::run(1..=runs, |seed| {
        let mush = Mush::builder(RandomGrains::new(200, 100e-6).with_seed(seed)).build()?;
        let run = Simulation::builder(mush).boundary(test).until_strain(0.01);
        run.run().map(|run| (Outcome::of(&run), run.stress()))
    });
    let results = ensemble.runs().iter();
    results
        .map(|(_, result)| result.clone().expect("every run ends"))
        .collect()
}

/// The peak resident memory of this process so far, in MiB, where Linux reports it.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    let kibibytes: f64 = line.split_whitespace().nth(1)?.parse().ok()?;
    Some(kibibytes / 1024.0)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut counts = vec![1, 2, std::thread::available_parallelism()?.get().max(2)];
    counts.dedup();
    let pools = (counts.iter())
        .map(|&threads| ThreadPoolBuilder::new().num_threads(threads).build())
        .collect::<Result<Vec<_>, _>>()?;

    // Memory comes first, since the peak can only rise.
    println!("runs  peak memory on 2 threads");
    for runs in [RUNS / 4, RUNS, 4 * RUNS, 16 * RUNS] {
        pools[1].install(|| ensemble(runs));
        let peak = peak_memory().map_or("not known here".into(), |peak| format!("{peak:.1} MiB"));
        println!("{runs:4}  {peak}");
    }

    // The rounds take turns, so that a busy moment hits every pool alike.
    let expected = pools[0].install(|| ensemble(RUNS));
    let mut best = vec![f64::INFINITY; pools.len()];
    for _ in 0..ROUNDS {
        for (pool, best) in pools.iter().zip(&mut best) {
            let start = Instant::now();
            let found = pool.install(|| ensemble(RUNS));
            *best = best.min(start.elapsed().as_secs_f64());
            assert_eq!(found, expected, "the results depend on the threads");
        }
    }
    println!("\nthreads  {RUNS} runs, best of {ROUNDS}  speed-up");
    for (threads, seconds) in counts.iter().zip(&best) {
        println!("{threads:7}  {seconds:16.3} s  {:8.2}", best[0] / seconds);
    }
    Ok(())
}
