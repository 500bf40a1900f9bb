//! Where the liquid breaks up, where the solid spans, and the permeability on the way there.

use std::path::Path;

use anstream::println;
use mushnet::analysis::{
    Axis, Ensemble, film_permeability, isolation_solid_fraction, kozeny_carman,
    spanning_solid_fraction,
};
use mushnet::plot::Chart;
use mushnet::prelude::*;

use crate::Done;
use crate::print::{number, report_failures, with_range};
use crate::tension::GRAIN_SIZE;

const SAMPLES: u64 = 5;
const SOLID_FRACTIONS: [f64; 8] = [0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99];

fn large(grains: usize, seed: u64, rounded: bool) -> Result<Mush> {
    Mush::builder(RandomGrains::new(grains, GRAIN_SIZE).with_seed(seed))
        .solidification(Solidification::default().with_rounded_corners(rounded))
        .tip_contacts(false)
        .build()
}

pub fn thresholds() {
    println!("\nThresholds in solid fraction: median and range of {SAMPLES} samples.");
    let print = |name: &str, found: Ensemble<Option<f64>>, paper: &str| {
        let threshold = found.statistics(|solid| solid.unwrap_or(f64::INFINITY));
        println!("{name:<45} {}  paper: {paper}", with_range(&threshold));
        report_failures(&found);
    };
    let isolated = Ensemble::run(1..=SAMPLES, |seed| {
        isolation_solid_fraction(&large(10_000, seed, true)?, 0.01)
    });
    print("1 % of open films cut off, 10,000 grains", isolated, "0.97");
    let spanning = Ensemble::run(1..=SAMPLES, |seed| {
        Ok(spanning_solid_fraction(
            &large(20_000, seed, true)?,
            Axis::X,
        ))
    });
    print("solid spans along x, 20,000 grains", spanning, "not given");
}

pub fn permeability(folder: &Path) -> Done {
    println!(
        "\nFilm permeability over Kozeny-Carman: median of {SAMPLES} samples of 10,000 grains."
    );
    println!("In the paper the two part at 0.97.");
    let headings = SOLID_FRACTIONS.map(|solid| format!("{solid:<7}"));
    println!("solid fraction   {}", headings.join(" "));
    let mut chart = Chart::new("Solid fraction", "Film permeability / Kozeny-Carman")
        .with_title("Permeability of 10,000 grains");
    for (name, rounded) in [("sharp corners", false), ("rounded corners", true)] {
        let ratios = Ensemble::run(1..=SAMPLES, |seed| {
            let mush = large(10_000, seed, rounded)?;
            let ratio = |&solid: &f64| {
                let mush = mush.at_solid_fraction(solid)?;
                Ok(film_permeability(&mush, Axis::X)? / kozeny_carman(&mush))
            };
            SOLID_FRACTIONS
                .iter()
                .map(ratio)
                .collect::<Result<Vec<_>>>()
        });
        let medians: [_; SOLID_FRACTIONS.len()] =
            std::array::from_fn(|k| ratios.statistics(|ratios| ratios[k]).median());
        let cells = medians.map(|median| format!("{:<7}", number(median)));
        println!("{name:<16} {}", cells.join(" "));
        report_failures(&ratios);
        let medians = medians.map(|median| median.unwrap_or(f64::NAN));
        chart = chart.with_line(name, SOLID_FRACTIONS.into_iter().zip(medians));
    }
    Ok(chart.save(folder.join("permeability.svg"))?)
}
