//! The sections of the report, in order.

use std::sync::Arc;

use maud::{Markup, PreEscaped, html};

use super::charts::Curves;
use super::{Drawing, Frame, tables};
use crate::figures::pascals;
use crate::io::Summary;
use crate::io::case::Prepared;
use crate::io::case::words::{capital, describe_row};
use crate::io::html::{CALIBRATION, CREEP, document, inputs, outcome_box};
use crate::plot::Chart;

const CAPTION: &str = "The case, with every default filled in (SI units)";
const CAVEAT: &str = "The model is two-dimensional and its grains are rigid. Its stress level and the shape of its \
                      curves differ from experiment: compare cases with it, and do not read it as a measurement.";
const CAVEAT_3D: &str = "The grains are rigid, and the stress is not checked against experiment: compare cases \
                         with it, and do not read it as a measurement.";

pub(super) fn page(
    prepared: &Prepared,
    summary: &Summary,
    frames: &[Arc<Frame>],
    curves: &Curves<'_>,
) -> String {
    let ended_well = summary.stop == "completed" || summary.stop == "frozen";
    let body = html! {
        (outcome_box(ended_well, &summary.outcome(), &summary.findings().join(" "), &summary.warnings))
        @if let Some(tensors) = &summary.tensors {
            h2 { "Effective properties" }
            div.columns { (tables::tensors(tensors)) }
        }
        @if let Some(tensors) = &summary.tensors_3d {
            h2 { "Effective properties" }
            div.columns { (tables::tensors_3d(tensors)) }
        }
        h2 { "The sample" }
        (viewer(summary, frames, curves))
        @if curves.exist() {
            h2 { "Curves" }
            div.columns { @for (_, chart) in curves.details() { (panel(&chart)) } }
        }
        h2 { "Initial state" }
        div.columns { div { (tables::initial(prepared, summary)) } (panel(&curves.solidification())) }
        @if summary.final_time.is_some() {
            h2 { "Run and balances" }
            div.columns {
                div { (tables::run(summary)) }
                @if curves.exist() { (panel(&curves.residuals())) }
            }
        }
        (inputs(&prepared.readings, &prepared.case, CAPTION))
        script { (PreEscaped(include_str!("slider.js"))) }
    };
    let caveat = match (summary.dimensions, summary.grains_creep) {
        (2, false) => CAVEAT.to_owned(),
        (2, true) => format!("The model is two-dimensional, in plane strain. {CREEP}"),
        (_, false) => format!("{CAVEAT_3D} {CALIBRATION}"),
        (_, true) => format!("{CREEP} {CALIBRATION}"),
    };
    document(&prepared.case, &summary.heading(), body, &caveat)
}

fn panel(chart: &Chart) -> Markup {
    html! { div { (PreEscaped(chart.to_svg())) } }
}

/// Every frame is in the page. Without the script, the last one shows.
fn viewer(summary: &Summary, frames: &[Arc<Frame>], curves: &Curves<'_>) -> Markup {
    let last = frames.len().saturating_sub(1);
    let views = frames.last().map_or(&[][..], |frame| &frame.views);
    html! {
        div.controls hidden[views.len() < 2] {
            div role="radiogroup" aria-label="View" {
                @for (index, Drawing { view, .. }) in views.iter().enumerate() {
                    label {
                        input type="radio" name="view" value=(view.name()) checked[index == 0];
                        (capital(view.name()))
                    }
                }
            }
            div.slider hidden[last == 0] {
                button #play type="button" { "Play" }
                input #slider type="range" min="0" max=(last) value=(last) aria-label="Strain";
            }
        }
        @for (index, frame) in frames.iter().enumerate() {
            figure.frame hidden[index != last] {
                figcaption { @match &frame.row {
                    Some(_) if summary.cell().is_some() => "The sealed cell in pure shear",
                    Some(row) => {
                        "At " (describe_row(row)) ", the stress is " (pascals(row.stress, 3))
                    }
                    None => "Locked from the start",
                } }
                div.columns {
                    div { @for (index, Drawing { view, svg, .. }) in frame.views.iter().enumerate() {
                        div data-view=(view.name()) hidden[index > 0] { (PreEscaped(svg)) }
                    } }
                    @if let Some(row) = frame.row.filter(|_| curves.exist()) {
                        (panel(&curves.main_with_mark(&row)))
                    }
                }
                @for (index, Drawing { view, sections, .. }) in frame.views.iter().enumerate() {
                    @if let Some(svg) = sections {
                        div.wide data-view=(view.name()) hidden[index > 0] { (PreEscaped(svg)) }
                    }
                }
            }
        }
        @if last > 0 { p.note { "Each frame has its own scales for arrows, widths and colours." } }
    }
}
