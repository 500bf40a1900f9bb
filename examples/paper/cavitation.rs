//! The cavitation pressure of the widest film, and the pores that open under suction.

use std::path::Path;

use anstream::println;
use mushnet::analysis::{Ensemble, Outcome, Statistics};
use mushnet::plot::{Chart, Figure, View};
use mushnet::prelude::*;
use mushnet::simulation::Record;

use crate::Done;
use crate::print::{report_failures, with_interval, with_range};
use crate::tension::{SEED, SETTING, common_scales, curve, picture, pull, reached, sample, test};

/// The ambient pressure of the paper's test with pores, in Pa.
const SUCTION: f64 = -120e3;
const SAMPLES: u64 = 100;

pub fn pressure_against_strain(folder: &Path) -> Done {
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
        let run = pull(sample(SEED, solid_fraction)?, test(Feeding::Ideal), 0.02)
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

pub fn pores(folder: &Path) -> Done {
    let test = test(Feeding::None).with_pressure(SUCTION);
    let run = |strain| {
        pull(sample(SEED, 0.92)?, test, strain)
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
    Ok(figure.save(folder.join("pores.svg"))?)
}

pub fn first_pores() {
    let test = test(Feeding::None).with_pressure(SUCTION);
    let runs = Ensemble::run(1..=SAMPLES, |seed| {
        let run = pull(sample(seed, 0.92)?, test, 0.06).run()?;
        Ok((Outcome::of(&run), run.mush().widest_half_width()))
    });
    let strain = runs.statistics(|(outcome, _)| match *outcome {
        Outcome::Pore(strain) => 100.0 * strain,
        _ => f64::INFINITY,
    });
    // A film that is too wide from the start says nothing of the width at which a pore opens.
    let widths = Statistics::of(runs.runs().iter().filter_map(|(_, run)| match run {
        Ok((Outcome::Pore(strain), widest)) if *strain > 0.0 => Some(1e6 * widest),
        _ => None,
    }));
    let at_start = strain.values().len() - widths.count();
    let expected = 1e6 * Alloy::al_cu().impregnation_factor() / -SUCTION;

    println!(
        "\nFirst pore at -120 kPa, sealed, at a solid fraction of 0.92, in {SAMPLES} samples."
    );
    println!(
        "open at the start: {at_start}, opened by strain: {}, none: {}",
        widths.count(),
        strain.censored()
    );
    println!(
        "strain in %, median (95 % interval): {}",
        with_interval(&strain)
    );
    println!(
        "widest half-width then in µm, median (range): {}",
        with_range(&widths)
    );
    println!("the paper's I / |P0| in µm: {expected:.4}");
    report_failures(&runs);
}
