//! Stress against strain, below and above a solid fraction of 0.97.

use std::path::Path;

use anstream::println;
use mushnet::plot::{Chart, Figure};
use mushnet::prelude::*;

use crate::Done;
use crate::tension::{SEED, curve, pull, reached, sample, test};

pub fn stress_against_strain(folder: &Path) -> Done {
    println!("\nStress of one sample, in Pa. The paper's text gives none to compare.");
    println!("solid fraction  fed, start   fed, end  sealed, end  at strain");
    let panels: [(_, &[f64], _); 2] = [
        ("(a) Solid fraction below 0.97", &[0.92, 0.94, 0.96], 0.04),
        ("(b) Solid fraction above 0.97", &[0.972, 0.975], 0.002),
    ];
    let mut figure = Figure::new(2);
    for (title, solid_fractions, strain) in panels {
        let mut chart = Chart::new("Strain (%)", "Stress (Pa)")
            .with_title(title)
            .with_log_y();
        for &solid_fraction in solid_fractions {
            let run = |feeding| {
                pull(sample(SEED, solid_fraction)?, test(feeding), strain)
                    .steps(40)
                    .run()
            };
            let (fed, sealed) = (run(Feeding::Ideal)?, run(Feeding::None)?);
            chart = chart
                .with_line(
                    format!("{solid_fraction} sealed"),
                    curve(&sealed, |row| row.stress),
                )
                .with_twin_line(
                    format!("{solid_fraction} fed"),
                    curve(&fed, |row| row.stress),
                );

            let stresses = [
                fed.history().first().map(|row| row.stress),
                fed.stress(),
                sealed.stress(),
            ];
            let [start, end, sealed_end] = stresses
                .map(|stress| stress.map_or("locked".into(), |stress| format!("{stress:.3}")));
            println!(
                "{solid_fraction:<14} {start:>11} {end:>10} {sealed_end:>12} {:>10}",
                reached(&sealed)
            );
        }
        figure = figure.with_chart(&chart);
    }
    Ok(figure.save(folder.join("stress-strain.svg"))?)
}
