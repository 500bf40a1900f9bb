//! The sections of a sweep's report, in order.

use super::charts::{Section, capital};
use super::{Estimate, KEPT, MEASURES, Report, Row, leaf, shown};
use crate::analysis::{ClyneDavies, Kou};
use crate::io::SweepSummary;
use crate::io::case::words::rounded;
use crate::io::html::{columns, document, inputs, note, tag, warnings};

/// The most groups in the table.
const TABLE_ROWS: usize = 200;
const CAVEAT: &str = "These are predictions of a two-dimensional model with rigid grains, and are not checked \
                      against experiment: compare cases with them.";

impl Report<'_> {
    pub(super) fn page(&self, summary: &SweepSummary, sections: &[Section]) -> String {
        let grid = &self.sweep.grid;
        let name = grid.whole.file_name();
        let keys = grid.axes().iter().map(leaf).collect::<Vec<_>>().join(", ");
        let heading = format!("Sweep over {keys}");
        let mut body = tag("h1", &heading);
        body += &note(&format!("{name} · mushnet {}", env!("CARGO_PKG_VERSION")));
        let is_sound = summary.done == summary.runs && summary.tally.failed == 0;
        body += &format!(
            "<div class=\"verdict{}\">\n{}{}</div>\n",
            if is_sound { "" } else { " early" },
            tag("strong", &summary.to_string()),
            tag("p", &self.method())
        );
        body += &warnings(&[self.sweep.warnings(), &summary.warnings].concat());
        for section in sections {
            body += &tag("h2", &section.heading);
            body.extend(section.notes.iter().map(|text| note(text)));
            body += &columns(section.charts.iter().map(|(_, svg)| svg.clone()));
        }
        body += &(tag("h2", "Medians") + &self.table());
        let (kou, clyne_davies) = (Kou::default(), ClyneDavies::default());
        body += &note(&format!("The indices are: {kou}; {clyne_davies}."));
        body += &tag("h2", "Inputs");
        body += &inputs(self.sweep.readings(), &grid.whole, "The case (SI units)");
        document(&format!("{name}: {heading}"), &(body + &note(CAVEAT)))
    }

    fn method(&self) -> String {
        let band = match self.sweep.grid.seeds {
            1 => "Each point is one sample: sweep grains.seed to see the scatter.".to_owned(),
            seeds => format!(
                "A line is the median of {seeds} seeds. Its band is the 95 % confidence interval of \
                 the median, or the range of the runs where there are fewer than six."
            ),
        };
        let cut = match self.rows.len() == KEPT {
            true => format!(" The charts draw on the first {KEPT} combinations."),
            false => String::new(),
        };
        format!(
            "{band} An open marker, or ≥, is a lower bound: runs that ended with neither a lock nor \
             a pore, or that failed, leave the median open.{cut}"
        )
    }

    fn table(&self) -> String {
        let grid = &self.sweep.grid;
        let used = (0..MEASURES.len())
            .filter(|&index| self.rows.iter().any(|row| row.estimates[index].is_some()));
        let used: Vec<usize> = used.collect();
        let headings = (grid.settings(1).map(|(axis, _)| capital(&leaf(axis))))
            .chain(["Locked", "Pore", "Torn", "Survived", "Failed"].map(String::from))
            .chain(used.iter().map(|&index| MEASURES[index].label.to_owned()));
        let headings: String = headings.map(|text| tag("th", &text)).collect();
        let row = |row: &Row| {
            let tally = row.tally;
            let counts = [
                tally.locked,
                tally.pore,
                tally.torn,
                tally.survived,
                tally.failed,
            ];
            let medians = (used.iter()).map(|&i| median(row.estimates[i], MEASURES[i].scale));
            let cells = (grid
                .settings(row.first)
                .map(|(axis, value)| shown(axis, value)))
            .chain(counts.map(|count| count.to_string()))
            .chain(medians);
            let cells: String = cells.map(|text| tag("td", &text)).collect();
            format!("<tr>{cells}</tr>\n")
        };
        let rows: String = self.rows.iter().take(TABLE_ROWS).map(row).collect();
        let cut = match self.rows.len() > TABLE_ROWS {
            true => format!("These are the first {TABLE_ROWS} combinations. "),
            false => String::new(),
        };
        format!("<div class=\"wide\"><table>\n<tr>{headings}</tr>\n{rows}</table></div>\n")
            + &note(&format!(
                "{cut}statistics.csv has the means and the intervals, and runs.csv every run."
            ))
    }
}

fn median(estimate: Option<Estimate>, scale: f64) -> String {
    match estimate {
        Some(estimate) if estimate.median == f64::INFINITY => "locked".to_owned(),
        Some(estimate) if estimate.median.is_finite() => {
            let sign = if estimate.is_exact { "" } else { "≥\u{A0}" };
            format!("{sign}{}", rounded(scale * estimate.median, 3))
        }
        _ => "–".to_owned(),
    }
}
