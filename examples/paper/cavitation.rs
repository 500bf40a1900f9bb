//! The cavitation pressure of the widest film, and the pores that open under suction.

use std::path::Path;

use mushnet::plot::{Chart, Figure, View};
use mushnet::prelude::*;
use mushnet::simulation::Record;

use crate::Outcome;
use crate::tension::{SEED, SETTING, common_scales, curve, picture, pull, reached, test};

/// The ambient pressure of the paper's test with pores, in Pa.
const SUCTION: f64 = -120e3;

pub fn pressure_against_strain(folder: &Path) -> Outcome {
    println!("\nCavitation pressure of the widest film, fed, in kPa.");
    println!("In the paper it rises with strain, and most at a high solid fraction.");
    println!("solid fraction    start      end  at strain");
    let kilopascals = |row: &Record| {
        row.cavitation_pressure
            .map_or(f64::NAN, |pressure| 1e-3 * pressure)
    };
    let mut chart = Chart::new("Strain (%)", "Cavitation pressure (kPa)")
        .with_title("Cavitation pressure of the widest film, I = 1 J/m²");
    for solid_fraction in [0.92, 0.94, 0.96, 0.975] {
        let run = pull(SEED, solid_fraction, test(Feeding::Ideal), 0.02)?
            .steps(50)
            .stop_at_pore(false)
            .run()?;
        chart = chart.with_line(
            format!("solid fraction {solid_fraction}"),
            curve(&run, kilopascals),
        );
        if let [first, .., last] = run.history() {
            let (start, end) = (kilopascals(first), kilopascals(last));
            println!(
                "{solid_fraction:<14} {start:8.0} {end:8.0} {:>10}",
                reached(&run)
            );
        }
    }
    Ok(chart.save(folder.join("cavitation-pressure.svg"))?)
}

pub fn pores(folder: &Path) -> Outcome {
    let test = test(Feeding::None).with_pressure(SUCTION);
    let run = |strain| {
        pull(SEED, 0.92, test.clone(), strain)?
            .stop_at_pore(false)
            .run()
    };
    let runs = [run(0.01)?, run(0.02)?, run(0.04)?];
    let scales = common_scales(&runs);
    let mut figure = Figure::new(3)
        .with_title("Pores in a sealed sample at −120 kPa")
        .with_caption(format!("{SETTING}. The solid fraction is 0.92."));
    for (letter, run) in ('a'..).zip(&runs) {
        let title = format!(
            "({letter}) {} strain, pores: {}",
            reached(run),
            run.mush().pores().len()
        );
        figure = figure.with_picture(
            &picture(run, View::Flow)
                .with_arrows(true)
                .with_title(title)
                .with_scales(scales),
        );
    }
    figure.save(folder.join("pores.svg"))?;

    println!("\nFirst pore at -120 kPa, sealed, at a solid fraction of 0.92.");
    let expected = runs[2].mush().alloy().impregnation_factor() / -SUCTION;
    println!(
        "paper    in the widest film, at a half-width of I / |P0| = {:.2} µm",
        1e6 * expected
    );
    match runs[2].first_pore() {
        Some(pore) => println!(
            "mushnet  at a half-width of {:.2} µm, at {:.2} % strain",
            1e6 * pore.half_width,
            100.0 * pore.strain
        ),
        None => println!("mushnet  none up to {} strain", reached(&runs[2])),
    }
    Ok(())
}
