//! The report's tables of numbers.

use maud::{Markup, Render, html};

use crate::figures::{pascals, rounded};
use crate::io::case::words::{celsius, percent};
use crate::io::case::{Key, Prepared, Tensors3d};
use crate::io::{Summary, Tensors};

/// A table takes all the columns of its grid.
const ACROSS: &str = "grid-column: 1 / -1";

fn with_unit(value: f64, unit: &str) -> String {
    format!("{} {unit}", rounded(value, 4))
}

fn temperature(kelvin: f64) -> String {
    format!("{:.1} °C ({kelvin:.1} K)", celsius(kelvin))
}

fn row(name: &str, value: impl Render) -> Markup {
    html! { tr { th { (name) } td { (value) } } }
}

fn row_if(name: &str, value: Option<String>) -> Markup {
    value.map(|value| row(name, value)).unwrap_or_default()
}

pub(super) fn initial(prepared: &Prepared, summary: &Summary) -> Markup {
    let (case, sizes) = (&prepared.case, prepared.sample.sizes());
    let alloy = match case.number(Key::Solute) {
        Some(solute) => format!("{} preset, {solute} wt%", case.word(Key::AlloyPreset)),
        None => "the curve of solidification.curve".to_owned(),
    };
    let cooling = case.number(Key::Cooling).map(|rate| with_unit(rate, "K/s"));
    let sides = Vec::from_iter(sizes.sides.iter().map(|side| rounded(1e3 * side, 4)));
    let edges = match sizes.is_periodic {
        true => "periodic",
        false => "between walls",
    };
    let size = with_unit(1e6 * summary.grain_size, "µm");
    let (channels, closed) = (summary.channels, summary.closed_channels);
    html! { table {
        caption { "Before the test" }
        (row("Alloy", alloy))
        (row("Cooling", cooling.as_deref().unwrap_or("along the given history")))
        (row("Liquidus", temperature(summary.liquidus_temperature)))
        (row("Temperature", temperature(summary.temperature)))
        (row("Solid fraction", rounded(summary.solid_fraction, 4)))
        (row("Sample", format!("{} mm, {edges}", sides.join(" × "))))
        (row("Grains", format!("{} of {size}", summary.grains)))
        (row("Clusters", summary.clusters))
        (row("Channels", format!("{channels}, of which {closed} closed")))
        (row("Open films cut off from the main network", percent(summary.isolated_fraction)))
        (row_if("Permeability of films and edges along x", summary.permeability_x.map(|it| with_unit(it, "m²"))))
        (row("Permeability of the films along x", with_unit(summary.film_permeability_x, "m²")))
    } }
}

pub(super) fn run(summary: &Summary) -> Markup {
    let stress = |value: Option<f64>| value.map(|value| pascals(value, 4));
    let residual = |value: Option<f64>| value.map(|value| rounded(value, 2));
    html! { table {
        caption { "The run" }
        (row("Stop", &summary.stop))
        (row("Steps", format!("{}, in {} linear solves", summary.steps, summary.solves)))
        (row_if("Linear solver", summary.solver.clone()))
        (row_if("Initial stress", stress(summary.initial_stress)))
        (row("Peak stress", stress(summary.peak_stress).as_deref().unwrap_or("not converged")))
        (row_if("Final stress", stress(summary.final_stress)))
        (row_if("Final strain", summary.final_strain.map(percent)))
        (row_if("Final strain along y", summary.final_strain_y.map(percent)))
        (row_if("Final strain along z", summary.final_strain_z.map(percent)))
        (row_if("Final temperature", summary.final_temperature.map(temperature)))
        (row_if("First pore", summary.first_pore()))
        (row_if("Loss of feeding", summary.feeding_loss()))
        (row_if("Strain to fracture", summary.fracture_strain.map(percent)))
        (row_if("Work done", summary.work_per_volume.map(|it| with_unit(it, "J/m³"))))
        (row_if("Failed bonds", summary.broken_bonds.map(|it| it.to_string())))
        (row_if("Open share of the weakest section", summary.open_fraction.map(percent)))
        @if summary.cools() || summary.pores_grow { (row_if("Porosity", summary.porosity_fraction.map(percent))) }
        (row_if("Largest mass residual, relative", residual(summary.mass_residual)))
        (row_if("Largest force residual, relative", residual(summary.force_residual)))
    } }
}

pub(super) fn tensors(cell: &Tensors) -> Markup {
    html! {
        (matrix("Undrained viscosity (Pa s)", ["(xx − yy)/√2", "√2 xy"], cell.undrained_viscosity))
        (matrix("Drained viscosity (Pa s)", ["xx", "yy", "√2 xy"], cell.drained_viscosity))
        (matrix("Permeability of films and pipes (m²)", ["x", "y"], Some(cell.permeability)))
        (matrix("Permeability of the films alone (m²)", ["x", "y"], Some(cell.film_permeability)))
    }
}

pub(super) fn tensors_3d(cell: &Tensors3d) -> Markup {
    let [yz, xz, xy] = ["√2 yz", "√2 xz", "√2 xy"];
    let undrained = ["(xx − yy)/√2", "(xx + yy − 2 zz)/√6", yz, xz, xy];
    let (drained, axes) = (["xx", "yy", "zz", yz, xz, xy], ["x", "y", "z"]);
    html! {
        div.wide style=(ACROSS) { (matrix("Undrained viscosity (Pa s)", undrained, cell.undrained_viscosity)) }
        div.wide style=(ACROSS) { (matrix("Drained viscosity (Pa s)", drained, cell.drained_viscosity)) }
        (matrix("Permeability of films and edges (m²)", axes, Some(cell.permeability)))
        (matrix("Permeability of the films alone (m²)", axes, Some(cell.film_permeability)))
    }
}

fn matrix<const N: usize>(caption: &str, basis: [&str; N], rows: Option<[[f64; N]; N]>) -> Markup {
    html! { div { table.matrix[rows.is_some()] {
        caption { (caption) }
        @if let Some(rows) = rows {
            tr { th {} @for name in basis { th { (name) } } }
            @for (name, row) in basis.iter().zip(rows) {
                tr { th { (name) } @for value in row { td { (rounded(value, 4)) } } }
            }
        } @else {
            (row("None", "the cell is locked"))
        }
    } } }
}
