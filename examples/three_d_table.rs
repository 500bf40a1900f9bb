//! The figures of the model in three dimensions, as medians with the range between samples.
//!
//! `cargo run --release --example three_d_table [SAMPLES]`
//!
//! Al-1 wt% Cu, in grains of 100 µm without tip contacts, is cooled at 1 K/s and pulled at
//! 4e-3 /s. The default is three samples.

use std::process::ExitCode;

use anstream::{eprintln, println};
use mushnet::three_d::analysis::*;
use mushnet::three_d::prelude::*;

const SOLID_FRACTIONS: [f64; 5] = [0.85, 0.9, 0.92, 0.94, 0.96];

fn sample(grains: RandomGrains, seed: u64, solid_fraction: f64) -> Result<Mush> {
    let mush = Mush::builder(grains.with_seed(seed)).solid_fraction(solid_fraction);
    mush.tip_contacts(false).build()
}

fn grains(count: usize) -> RandomGrains {
    RandomGrains::new(count, 100e-6)
}

fn pull(feeding: Feeding) -> StandardTest {
    StandardTest::tension(4e-3).with_feeding(feeding)
}

/// Prints one line per name, for what `measure` gives for each seed.
fn print<const N: usize>(
    samples: u64,
    names: [&str; N],
    measure: impl Fn(u64) -> Result<[f64; N]> + Sync,
) {
    let ensemble = Ensemble::run(1..=samples, measure);
    for (k, name) in names.into_iter().enumerate() {
        let statistics = ensemble.statistics(|values| values[k]);
        let [least, median, most] = [0.0, 0.5, 1.0].map(|share| match statistics.quantile(share) {
            Some(value) if value.is_finite() => {
                let places = 3.0 - value.abs().max(1e-9).log10().floor();
                format!("{value:.0$}", places.max(0.0) as usize)
            }
            _ => "-".into(),
        });
        println!("  {name:<48} {median} ({least} to {most})");
    }
    for (seed, error) in ensemble.failures() {
        println!("  seed {seed} failed: {error}");
    }
}

fn between_walls(samples: u64, solid_fraction: f64) {
    let names = [
        "fed stress at zero strain, Pa",
        "sealed stress at zero strain, Pa",
        "permeability, 1e-14 m²",
        "the same over Kozeny-Carman",
        "films closed, %",
    ];
    print(samples, names, |seed| {
        let mush = sample(grains(500), seed, solid_fraction)?;
        let stress = |feeding| -> Result<f64> {
            let response = Assembler::new().solve(&mush, &pull(feeding))?;
            Ok(response.solution().map_or(f64::INFINITY, Solution::stress))
        };
        let permeability = permeability(&mush, Axis::X)?;
        Ok([
            stress(Feeding::Ideal)?,
            stress(Feeding::None)?,
            1e14 * permeability,
            permeability / kozeny_carman(&mush),
            100.0 * mush.closed_channels() as f64 / mush.films().len() as f64,
        ])
    });
}

fn periodic(samples: u64, solid_fraction: f64) {
    let names = [
        "periodic: shear viscosity, Pa s",
        "periodic: bulk viscosity, Pa s",
        "periodic: permeability, 1e-14 m²",
        "periodic: film permeability, 1e-14 m²",
    ];
    print(samples, names, |seed| {
        let cell = homogenize(&sample(
            grains(500).with_periodic(true),
            seed,
            solid_fraction,
        )?)?;
        Ok([
            cell.shear_viscosity().unwrap_or(f64::INFINITY),
            cell.bulk_viscosity().unwrap_or(f64::INFINITY),
            1e14 * cell.permeability().trace() / 3.0,
            1e14 * cell.film_permeability().trace() / 3.0,
        ])
    });
}

/// Runs a fed and a sealed test side by side, and no further than their split.
fn split(mush: &Mush) -> Result<f64> {
    let start = |feeding| {
        let run = Simulation::builder(mush.clone()).boundary(pull(feeding));
        run.until_strain(0.04).steps(40).build()
    };
    let (mut fed, mut sealed) = (start(Feeding::Ideal)?, start(Feeding::None)?);
    loop {
        if let Some(strain) = split_strain(fed.history(), sealed.history()) {
            return Ok(strain);
        }
        let behind = if fed.strain() < sealed.strain() {
            &mut fed
        } else {
            &mut sealed
        };
        if behind.stop().is_some() {
            return Ok(f64::INFINITY);
        }
        behind.step()?;
    }
}

fn main() -> ExitCode {
    let Ok(samples @ 1..) = std::env::args()
        .nth(1)
        .map_or(Ok(3), |it| it.parse::<u64>())
    else {
        eprintln!("usage: three_d_table [SAMPLES]");
        return ExitCode::FAILURE;
    };
    println!(
        "Median and range of {samples} samples of 500 grains. A dash is locked, or not found."
    );
    for solid_fraction in SOLID_FRACTIONS {
        println!("Solid fraction {solid_fraction}");
        between_walls(samples, solid_fraction);
        periodic(samples, solid_fraction);
        if (0.9..=0.94).contains(&solid_fraction) {
            print(samples, ["split strain of 200 grains, %"], |seed| {
                Ok([100.0 * split(&sample(grains(200), seed, solid_fraction)?)?])
            });
        }
    }
    println!("Solid fraction at which, in 1,500 grains,");
    print(
        samples,
        [
            "the solid spans along x",
            "1 % of the open films are cut off",
        ],
        |seed| {
            let mush = sample(grains(1500), seed, 0.9)?;
            let found = [
                spanning_solid_fraction(&mush, Axis::X),
                isolation_solid_fraction(&mush, 0.01)?,
            ];
            Ok(found.map(|solid| solid.unwrap_or(f64::INFINITY)))
        },
    );
    ExitCode::SUCCESS
}
