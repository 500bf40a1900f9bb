//! What the reports of a run and of a sweep share. `html!` escapes all text that it is given.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Case, Reading};

/// The most of a case that is shown, in bytes, and the most items of a list and files.
const CASE_BYTES: usize = 50_000;
const ITEMS: usize = 50;
/// The page may load nothing.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// What the report of anything in 3D must admit.
pub(crate) const CALIBRATION: &str = "The limit of 0.18 grain sizes on the radius of a rounded edge is the one \
    calibrated number in 3D. It makes the solid span the sample at a solid fraction of about 0.95.";

/// The same for grains that creep.
pub(crate) const CREEP: &str = "The rules by which bonds fail and pores grow are chosen, not derived, and no \
    strength is checked against experiment. The built-in creep constants are typical values: replace them with \
    those of your alloy.";

/// A whole page, with `body` between its heading and its caveat.
pub(crate) fn document(case: &Case, heading: &str, body: Markup, caveat: &str) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (case.file_name()) ": " (heading) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body { main {
                h1 { (heading.replace(" °C", "\u{A0}°C")) }
                p.note { (case.file_name()) " · mushnet " (env!("CARGO_PKG_VERSION")) }
                (body)
                p.note { (caveat) }
            } }
        }
    };
    // HTML has no escape for the control characters that users' files may hold.
    page.0.replace(|c: char| c.is_control() && c != '\n', " ")
}

/// The outcome in a box, and any warnings in another.
pub(crate) fn outcome_box(
    ended_well: bool,
    outcome: &str,
    details: &str,
    warnings: &[String],
) -> Markup {
    html! {
        div.verdict.early[!ended_well] { strong { (outcome) } p { (details) } }
        @if !warnings.is_empty() {
            div.warnings { strong { "Check these" } (list(warnings)) }
        }
    }
}

/// How each file was read, and the case under a caption.
pub(crate) fn inputs(readings: &[Reading<()>], case: &Case, caption: &str) -> Markup {
    let case = case.to_toml();
    let shown = &case[..case.floor_char_boundary(CASE_BYTES)];
    html! {
        h2 { "Inputs" }
        @for reading in readings.iter().take(ITEMS) {
            h3 { "How " (reading.file().display()) " was read" }
            (list(&[reading.notes(), reading.warnings()].concat()))
        }
        (more(readings.len()))
        @if readings.is_empty() { p { "No data file was read." } }
        details { summary { (caption) } pre { (shown) @if shown.len() < case.len() { " …" } } }
    }
}

fn list(items: &[String]) -> Markup {
    html! { ul { @for item in items.iter().take(ITEMS) { li { (item) } } } (more(items.len())) }
}

fn more(count: usize) -> Markup {
    html! { @if count > ITEMS { p.note { "And " (count - ITEMS) " more." } } }
}
