//! The report's tables of numbers.

use crate::io::case::Key;
use crate::io::case::words::{celsius, percent, rounded};
use crate::io::html::{columns, table, tag};
use crate::io::{Setup, Summary, Tensors};

fn with_unit(value: f64, unit: &str) -> String {
    format!("{} {unit}", rounded(value, 4))
}

fn temperature(kelvin: f64) -> String {
    format!("{:.1} °C ({kelvin:.1} K)", celsius(kelvin))
}

pub(super) fn initial(setup: &Setup, summary: &Summary) -> String {
    let (case, domain) = (setup.case(), setup.mush().tessellation().domain());
    let alloy = match case.number(Key::Solute) {
        Some(solute) => format!("{} preset, {solute} wt%", case.word(Key::AlloyPreset)),
        None => "the curve of solidification.curve".to_owned(),
    };
    let cooling = case.number(Key::Cooling).map(|rate| with_unit(rate, "K/s"));
    let sides = [domain.width(), domain.height()].map(|side| rounded(1e3 * side, 4));
    let edges = if domain.is_periodic() {
        "periodic"
    } else {
        "between walls"
    };
    table(
        "Before the test",
        &[
            ("Alloy", alloy),
            (
                "Cooling",
                cooling.unwrap_or_else(|| "along the given history".to_owned()),
            ),
            ("Liquidus", temperature(summary.liquidus_temperature)),
            ("Temperature", temperature(summary.temperature)),
            ("Solid fraction", rounded(summary.solid_fraction, 4)),
            ("Sample", format!("{} × {} mm, {edges}", sides[0], sides[1])),
            (
                "Grains",
                format!(
                    "{} of {}",
                    summary.grains,
                    with_unit(1e6 * summary.grain_size, "µm")
                ),
            ),
            ("Rigid clusters", summary.clusters.to_string()),
            (
                "Channels",
                format!(
                    "{}, of which {} closed",
                    summary.channels, summary.closed_channels
                ),
            ),
            (
                "Open films cut off from the main network",
                percent(summary.isolated_fraction),
            ),
            (
                "Permeability of the films along x",
                with_unit(summary.film_permeability_x, "m²"),
            ),
        ],
    )
}

pub(super) fn run(summary: &Summary) -> String {
    let stress = |value: Option<f64>| value.map(|value| with_unit(value, "Pa"));
    let residual = |value: Option<f64>| value.map(|value| rounded(value, 2));
    let rows = [
        ("Stop", Some(summary.stop.clone())),
        (
            "Steps",
            Some(format!(
                "{}, in {} linear solves",
                summary.steps, summary.solves
            )),
        ),
        ("Initial stress", stress(summary.initial_stress)),
        (
            "Peak stress",
            stress(summary.peak_stress)
                .or(summary.final_stress.map(|_| "not converged".to_owned())),
        ),
        ("Final stress", stress(summary.final_stress)),
        ("Final strain", summary.final_strain.map(percent)),
        ("Final strain along y", summary.final_strain_y.map(percent)),
        (
            "Final temperature",
            summary.final_temperature.map(temperature),
        ),
        ("First pore", summary.first_pore()),
        ("Loss of feeding", summary.feeding_loss()),
        (
            "Porosity",
            summary
                .porosity_fraction
                .filter(|_| summary.cools())
                .map(percent),
        ),
        (
            "Largest mass residual, relative",
            residual(summary.mass_residual),
        ),
        (
            "Largest force residual, relative",
            residual(summary.force_residual),
        ),
    ];
    let rows: Vec<_> = rows
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .collect();
    table("The run", &rows)
}

pub(super) fn tensors(tensors: &Tensors) -> String {
    columns([
        matrix(
            "Undrained viscosity (Pa s)",
            ["(xx − yy)/√2", "√2 xy"],
            tensors.undrained_viscosity,
        ),
        matrix(
            "Drained viscosity (Pa s)",
            ["xx", "yy", "√2 xy"],
            tensors.drained_viscosity,
        ),
        matrix(
            "Permeability of films and pipes (m²)",
            ["x", "y"],
            Some(tensors.permeability),
        ),
        matrix(
            "Permeability of the films alone (m²)",
            ["x", "y"],
            Some(tensors.film_permeability),
        ),
    ])
}

fn matrix<const N: usize>(caption: &str, basis: [&str; N], rows: Option<[[f64; N]; N]>) -> String {
    let Some(rows) = rows else {
        return table(caption, &[("None", "the cell is locked".to_owned())]);
    };
    let head: String = [""]
        .iter()
        .chain(&basis)
        .map(|name| tag("th", name))
        .collect();
    let rows = basis.iter().zip(rows).map(|(name, row)| {
        let cells: String = row
            .iter()
            .map(|value| tag("td", &rounded(*value, 4)))
            .collect();
        format!("<tr>{}{cells}</tr>\n", tag("th", name))
    });
    format!(
        "<table class=\"matrix\">\n{}<tr>{head}</tr>\n{}</table>\n",
        tag("caption", caption),
        rows.collect::<String>()
    )
}
