//! Material data for a continuum model: viscosity and permeability against solid fraction, their
//! scatter against the size of the sample, and ductility against copper content.
//!
//! `cargo run --release --features plot --example material_data`
//!
//! The charts go to `target/material-data`. They are predictions for rigid grains in 2D, and have
//! not been checked against experiment.

use std::path::Path;

use anstream::println;
use mushnet::analysis::{
    Ductility, DuctilityCurve, DuctilityPoint, Ensemble, Homogenized, Statistics, homogenize,
};
use mushnet::plot::{Chart, Figure};
use mushnet::prelude::*;

/// In m.
const GRAIN_SIZE: f64 = 100e-6;
/// The strain at which a sample counts as having survived.
const STRAIN_LIMIT: f64 = 0.15;

/// A name, and how to read the value from a cell. A locked cell's viscosity is infinite.
type Property = (&'static str, fn(&Homogenized) -> f64);

const VISCOSITIES: [Property; 2] = [
    ("shear viscosity", |cell| {
        cell.shear_viscosity().unwrap_or(f64::INFINITY)
    }),
    ("bulk viscosity", |cell| {
        cell.bulk_viscosity().unwrap_or(f64::INFINITY)
    }),
];
const PERMEABILITIES: [Property; 2] = [
    ("permeability", |cell| cell.permeability().trace() / 2.0),
    ("film permeability", |cell| {
        cell.film_permeability().trace() / 2.0
    }),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new("target/material-data");
    std::fs::create_dir_all(folder)?;
    properties().save(folder.join("properties.svg"))?;
    scatter().save(folder.join("scatter.svg"))?;
    ductility()?.save(folder.join("ductility.svg"))?;
    println!("\nThe charts are in {}.", folder.display());
    Ok(())
}

/// Forty periodic cells of Al-1 wt% Cu.
fn cells(grains: usize, solid_fraction: f64) -> Ensemble<Homogenized> {
    let cells = Ensemble::run(1..=40, |seed| {
        let grains = RandomGrains::new(grains, GRAIN_SIZE)
            .with_seed(seed)
            .with_periodic(true);
        let mush = Mush::builder(grains).solid_fraction(solid_fraction);
        homogenize(&mush.tip_contacts(false).build()?)
    });
    report_failures(&cells);
    cells
}

fn properties() -> Figure {
    println!("40 cells of 400 grains: median (95 % interval), in Pa s and m².");
    let solid_fractions = [0.86, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.975, 0.98];
    let ensembles = solid_fractions.map(|solid| (solid, cells(400, solid)));
    let mut figure = Figure::new(2).with_caption(
        "Al-1 wt% Cu, 40 periodic cells of 400 grains of 100 µm: medians with 95 % intervals.",
    );
    for (label, properties) in [
        ("Viscosity (Pa s)", VISCOSITIES),
        ("Permeability (m²)", PERMEABILITIES),
    ] {
        let mut chart = Chart::new("Solid fraction", label).with_log_y();
        for (name, property) in properties {
            println!("\n{name}");
            let rows = ensembles
                .each_ref()
                .map(|(solid, cells)| (*solid, cells.statistics(property)));
            for (solid, values) in &rows {
                let [median, low, high] = summary(values);
                let locked = values.censored();
                println!("  {solid:<6} {median:.2e} ({low:.2e} to {high:.2e}), {locked} locked");
            }
            chart = with_median(chart, name, &rows, 1.0);
        }
        figure = figure.with_chart(&chart);
    }
    figure
}

fn scatter() -> Chart {
    println!("\n40 cells at a solid fraction of 0.94: mean, and standard deviation over mean.");
    let ensembles = [25, 100, 400, 1600, 6400].map(|grains| (grains, cells(grains, 0.94)));
    let mut chart = Chart::new("Grains in the cell", "Standard deviation / mean (%)")
        .with_title("Scatter of 40 cells at a solid fraction of 0.94")
        .with_log_x()
        .with_log_y();
    for (name, property) in VISCOSITIES.into_iter().chain(PERMEABILITIES) {
        println!("\n{name}");
        let points = ensembles.each_ref().map(|(grains, cells)| {
            let values = cells.statistics(property);
            let mean = values.mean().unwrap_or(f64::NAN);
            let scatter = 100.0 * values.standard_deviation().unwrap_or(f64::NAN) / mean;
            println!("  {grains:4} grains  {mean:.2e}  {scatter:.2} %");
            (*grains as f64, scatter)
        });
        chart = chart.with_line(name, points);
    }
    chart
}

fn ductility() -> Result<Figure> {
    println!("\n20 sealed samples of 100 grains: strain in % to locking or to the first pore.");
    let label = "Strain to locking or first pore (%)";
    let mut by_solid = Chart::new("Solid fraction", label);
    let mut by_temperature = Chart::new("Temperature (°C)", label);
    let mut curves = Vec::new();
    for copper in [0.25, 0.5, 1.0, 2.0, 4.0] {
        let alloy = Alloy::al_cu().with_composition(copper);
        let curve = Ductility::new([0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99])
            .with_strain_limit(STRAIN_LIMIT)
            .run(1..=20, |seed| {
                let grains = RandomGrains::new(100, GRAIN_SIZE).with_seed(seed);
                Mush::builder(grains).alloy(alloy.clone()).build()
            })?;
        let name = format!("{copper} wt% Cu");
        print_curve(&name, &curve);
        let rows = |x: fn(&DuctilityPoint) -> f64| -> Vec<_> {
            curve
                .points()
                .iter()
                .map(|point| (x(point), point.strain()))
                .collect()
        };
        by_solid = with_median(
            by_solid,
            &name,
            &rows(DuctilityPoint::solid_fraction),
            100.0,
        );
        by_temperature = with_median(by_temperature, &name, &rows(celsius), 100.0);
        curves.push((copper, curve));
    }
    let index = |label: &str, of: fn(&DuctilityCurve) -> &Ensemble<f64>| {
        let rows = curves
            .iter()
            .map(|(copper, curve)| (*copper, of(curve).statistics(|&index| index)));
        with_median(
            Chart::new("Copper (wt%)", label),
            "Al-Cu",
            &Vec::from_iter(rows),
            1.0,
        )
    };
    let (kou, clyne_davies) = (curves[0].1.kou(), curves[0].1.clyne_davies());
    Ok(Figure::new(2)
        .with_caption(format!(
            "20 sealed samples of 100 grains of 100 µm, pulled at 0.004 /s: medians with 95 % \
             intervals. {kou}. {clyne_davies}."
        ))
        .with_chart(&by_solid)
        .with_chart(&by_temperature)
        .with_chart(&index("Kou index (K)", DuctilityCurve::kou_indices))
        .with_chart(&index(
            "Clyne-Davies index",
            DuctilityCurve::clyne_davies_indices,
        )))
}

fn print_curve(name: &str, curve: &DuctilityCurve) {
    let [kou, clyne_davies] = [curve.kou_indices(), curve.clyne_davies_indices()]
        .map(|indices| summary(&indices.statistics(|&index| index))[0]);
    println!("\n{name}: Kou {kou:.0} K, Clyne-Davies {clyne_davies:.2}");
    for point in curve.points() {
        let [median, low, high] = summary(&point.strain()).map(|strain| 100.0 * strain);
        println!(
            "  {:<5} {:.1} °C  {median:5.2} ({low:5.2} to {high:5.2})  {}",
            point.solid_fraction(),
            celsius(point),
            point.runs().tally()
        );
        report_failures(point.runs());
    }
}

fn celsius(point: &DuctilityPoint) -> f64 {
    summary(point.temperature())[0] - 273.15
}

/// The median and the ends of its interval. What the runs leave open is not finite.
fn summary(values: &Statistics) -> [f64; 3] {
    let interval = values.median_interval();
    [
        values.median(),
        interval.map(|ends| ends.low),
        interval.map(|ends| ends.high),
    ]
    .map(|value| value.unwrap_or(f64::NAN))
}

/// Adds the medians as a line and their intervals as a band, each multiplied by `scale`.
fn with_median(chart: Chart, name: &str, rows: &[(f64, Statistics)], scale: f64) -> Chart {
    let rows = rows
        .iter()
        .map(|(x, values)| (*x, summary(values).map(|y| scale * y)));
    chart
        .with_band(name, rows.clone().map(|(x, [_, low, high])| (x, low, high)))
        .with_line(name, rows.map(|(x, [median, ..])| (x, median)))
}

fn report_failures<T>(ensemble: &Ensemble<T>) {
    for (seed, error) in ensemble.failures() {
        println!("  seed {seed} failed: {error}");
    }
}
