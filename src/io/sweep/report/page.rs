//! The sections of a sweep's report, in order.

use maud::{Markup, PreEscaped, html};

use super::charts::Section;
use super::{Estimate, MEASURES, MOST_KEPT, Measure, Report, key_label};
use crate::analysis::{ClyneDavies, Kou, Tally};
use crate::figures::{pascals, rounded};
use crate::io::SweepSummary;
use crate::io::axis::IN_PASCALS;
use crate::io::case::words::capital;
use crate::io::html::{CALIBRATION, CREEP, document, inputs, outcome_box};

/// The most groups in the table.
const TABLE_ROWS: usize = 200;

impl Report<'_> {
    pub(super) fn page(&self, summary: &SweepSummary, sections: &[Section]) -> String {
        let grid = &self.sweep.grid;
        let keys = grid
            .axes()
            .iter()
            .map(key_label)
            .collect::<Vec<_>>()
            .join(", ");
        let ended_well = summary.done == summary.runs && summary.tally.failed == 0;
        let warnings = [self.sweep.warnings(), &summary.warnings].concat();
        let (kou, clyne_davies) = (Kou::default(), ClyneDavies::default());
        let (answer, status) = match self.answer() {
            Some(answer) => (answer, summary.to_string()),
            None => (summary.to_string(), String::new()),
        };
        let body = html! {
            (outcome_box(ended_well, &answer, &status, &warnings))
            p.note { (self.method()) }
            @for section in sections {
                h2 { (section.heading) }
                @if let Some(note) = &section.note { p.note { (note) } }
                (panels(&section.charts))
                @if !section.level.is_empty() {
                    details { summary { "What does not change with it" } (panels(&section.level)) }
                }
            }
            h2 { "Medians" }
            (self.table())
            p.note { "The indices are: " (kou) "; " (clyne_davies) "." }
            (inputs(self.sweep.readings(), &grid.whole, "The case (SI units)"))
        };
        document(
            &grid.whole,
            &format!("Sweep over {keys}"),
            body,
            &self.caveat(),
        )
    }

    fn creeps(&self) -> bool {
        let grid = &self.sweep.grid;
        grid.groups().any(|run| grid.case(run).creeps())
    }

    fn caveat(&self) -> String {
        let grid = &self.sweep.grid;
        let has = |count| {
            grid.groups()
                .any(|run| grid.case(run).dimensions() == count)
        };
        let (model, calibration) = match (has(2), has(3)) {
            (_, false) => ("a two-dimensional model", None),
            (false, true) => ("a three-dimensional model", Some(CALIBRATION)),
            (true, true) => ("models in 2D and 3D", Some(CALIBRATION)),
        };
        let caveat = match self.creeps() {
            true => format!("These are predictions of {model}. {CREEP}"),
            false => format!(
                "These are predictions of {model} with rigid grains, and are not checked against \
                 experiment: compare cases with them."
            ),
        };
        Vec::from_iter([&*caveat].into_iter().chain(calibration)).join(" ")
    }

    fn method(&self) -> String {
        let band = match self.sweep.grid.seeds {
            1 => "Each point is one sample: sweep grains.seed to see the scatter.".to_owned(),
            seeds => format!(
                "A line is the median of {seeds} seeds. Its band is the 95 % confidence interval of \
                 the median, or the range of the runs where there are fewer than six."
            ),
        };
        let cut = match self.rows.len() == MOST_KEPT {
            true => format!(" The charts draw on the first {MOST_KEPT} combinations."),
            false => String::new(),
        };
        let failure = match self.creeps() {
            true => {
                "A sample fails as it tears or locks, or at its first pore unless pores grow. The \
                     share that tears has the 95 % interval of Clopper and Pearson."
            }
            false => "A sample fails as it locks or opens its first pore.",
        };
        format!(
            "{band} {failure} An open marker, or ≥, is a lower bound: runs that ended before that, \
             or with an error, leave the median open.{cut}"
        )
    }

    fn table(&self) -> Markup {
        let grid = &self.sweep.grid;
        let is_used = |&index: &usize| self.rows.iter().any(|row| row.estimates[index].is_some());
        let used: Vec<usize> = (0..MEASURES.len()).filter(is_used).collect();
        html! {
            div.wide { table {
                tr {
                    @for (axis, _) in grid.settings(1) { th { (capital(&key_label(axis))) } }
                    @for name in ["Locked", "Pore", "Torn", "Survived", "Failed"] { th { (name) } }
                    @for &index in &used { th { (MEASURES[index].label.trim_end_matches(IN_PASCALS)) } }
                }
                @for row in self.rows.iter().take(TABLE_ROWS) { tr {
                    @let Tally { locked, pore, torn, survived, failed } = row.tally;
                    @for (axis, value) in grid.settings(row.first) { td { (self.shown(row.first, axis, value)) } }
                    @for count in [locked, pore, torn, survived, failed] { td { (count) } }
                    @for &i in &used { td { (median(row.estimates[i], &MEASURES[i])) } }
                } }
            } }
            p.note {
                @if self.rows.len() > TABLE_ROWS {
                    "These are the first " (TABLE_ROWS) " combinations. "
                }
                "statistics.csv has the means and the intervals, and runs.csv every run."
            }
        }
    }
}

fn panels(charts: &[(String, String)]) -> Markup {
    html! { div.columns { @for (_, svg) in charts { div { (PreEscaped(svg)) } } } }
}

fn median(estimate: Option<Estimate>, measure: &Measure) -> String {
    match estimate {
        Some(estimate) if estimate.median == f64::INFINITY => "locked".to_owned(),
        Some(estimate) if estimate.median.is_finite() => {
            let sign = if estimate.is_exact { "" } else { "≥\u{A0}" };
            let show = if measure.label.ends_with(IN_PASCALS) {
                pascals
            } else {
                rounded
            };
            format!("{sign}{}", show(measure.scale * estimate.median, 3))
        }
        _ => "–".to_owned(),
    }
}
