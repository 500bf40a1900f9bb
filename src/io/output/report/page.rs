//! The sections of the report, in order.

use super::charts::Curves;
use super::{Frame, tables, title};
use crate::io::case::words::{rounded, state};
use crate::io::html::{columns, document, inputs, note, tag, warnings};
use crate::io::{Setup, Summary};

const SCRIPT: &str = include_str!("slider.js");
const CAVEAT: &str = "The model is two-dimensional and its grains are rigid. Its stress level and the shape of its \
                      curves differ from experiment: compare cases with it, and do not read it as a measurement.";

pub(super) fn page(
    setup: &Setup,
    summary: &Summary,
    frames: &[Frame],
    curves: &Curves<'_>,
) -> String {
    let name = setup.case().file_name();
    let heading = summary.heading();
    let mut body = tag("h1", &heading);
    body += &note(&format!("{name} · mushnet {}", summary.version));
    let class = if summary.stop == "completed" || summary.stop == "frozen" {
        "verdict"
    } else {
        "verdict early"
    };
    body += &format!(
        "<div class=\"{class}\">\n{}",
        tag("strong", &summary.outcome())
    );
    body += &format!("{}</div>\n", tag("p", &summary.findings().join(" ")));
    body += &warnings(&summary.warnings);
    if let Some(tensors) = &summary.tensors {
        body += &(tag("h2", "Effective properties") + &tables::tensors(tensors));
    }
    body += &(tag("h2", "The sample") + &viewer(summary, frames, curves));
    if curves.exist() {
        body += &tag("h2", "Curves");
        body += &columns(curves.details().iter().map(|(_, chart)| chart.to_svg()));
    }
    body += &tag("h2", "Initial state");
    body += &columns([
        tables::initial(setup, summary),
        curves.solidification().1.to_svg(),
    ]);
    if summary.final_time.is_some() {
        body += &tag("h2", "Run and balances");
        let residuals = curves.exist().then(|| curves.residuals().1.to_svg());
        body += &columns([tables::run(summary)].into_iter().chain(residuals));
    }
    let caption = "The case, with every default filled in (SI units)";
    body += &(tag("h2", "Inputs") + &inputs(setup.readings(), setup.case(), caption));
    body += &format!("<p class=\"note\">{CAVEAT}</p>\n<script>\n{SCRIPT}</script>\n");
    document(&format!("{name}: {heading}"), &body)
}

/// Every frame is in the page. Without the script, the last one shows.
fn viewer(summary: &Summary, frames: &[Frame], curves: &Curves<'_>) -> String {
    let last = frames.len().saturating_sub(1);
    let hidden = |hide: bool| if hide { " hidden" } else { "" };
    let views = frames.last().map_or(&[][..], |frame| &frame.views);
    let mut html = format!(
        "<div class=\"controls\"{}>\n<div role=\"radiogroup\" aria-label=\"View\">\n",
        hidden(views.len() < 2)
    );
    for (index, (view, _)) in views.iter().enumerate() {
        let checked = if index == 0 { " checked" } else { "" };
        html += &format!(
            "<label><input type=\"radio\" name=\"view\" value=\"{}\"{checked}>{}</label>\n",
            view.name(),
            title(*view)
        );
    }
    html += &format!(
        "</div>\n<div class=\"slider\"{}>\n<button id=\"play\" type=\"button\">Play</button>\n\
         <input id=\"slider\" type=\"range\" min=\"0\" max=\"{last}\" value=\"{last}\" aria-label=\"Strain\">\n</div>\n</div>\n",
        hidden(last == 0)
    );
    for (index, frame) in frames.iter().enumerate() {
        let caption = match frame.row {
            _ if summary.tensors.is_some() && frame.row.is_some() => {
                "The sealed cell in pure shear".to_owned()
            }
            Some(row) => format!(
                "At {}, the stress is {} Pa",
                state(&row),
                rounded(row.stress, 3)
            ),
            None => "Locked from the start".to_owned(),
        };
        let views = frame.views.iter().enumerate().map(|(index, (view, svg))| {
            format!(
                "<div data-view=\"{}\"{}>{svg}</div>\n",
                view.name(),
                hidden(index > 0)
            )
        });
        let curve = frame
            .row
            .filter(|_| curves.exist())
            .map(|row| curves.marked(&row).to_svg());
        let panels = columns([views.collect()].into_iter().chain(curve));
        html += &format!(
            "<figure class=\"frame\"{}>\n{}{panels}</figure>\n",
            hidden(index != last),
            tag("figcaption", &caption)
        );
    }
    if last > 0 {
        html +=
            "<p class=\"note\">Each frame has its own scales for arrows, widths and colours.</p>\n";
    }
    html
}
