//! What a sweep has found, in one sentence.

use super::{MEASURES, Report, Row};
use crate::analysis::Tally;
use crate::figures::{pascals, rounded};
use crate::io::case::words::percent;

/// The measure that answers for a sweep in which tearing makes no difference is the first of these
/// that it has. Each has its words, and its way to show a value.
type Headline = (&'static str, &'static str, fn(f64) -> String);
const HEADLINES: [Headline; 5] = [
    ("ductility", "strain to failure", percent),
    (
        "first_pore_solid_fraction",
        "solid fraction at the first pore",
        |it| rounded(it, 4),
    ),
    STRENGTH,
    ("shear_viscosity", "shear viscosity", |it| {
        rounded(it, 3) + " Pa s"
    }),
    ("mean_permeability", "permeability", |it| {
        rounded(it, 3) + " m²"
    }),
];
const STRENGTH: Headline = ("peak_stress", "peak stress", |it| pascals(it, 3));

/// The runs that ended without an error.
fn samples(tally: Tally) -> usize {
    tally.locked + tally.pore + tally.torn + tally.survived
}

impl Report<'_> {
    /// `None` if no run has given a figure.
    pub(super) fn answer(&self) -> Option<String> {
        let can_tear = |row: &&Row| self.sweep.grid.case(row.first).pores_grow();
        let rows = self.rows.iter().filter(|row| samples(row.tally) > 0);
        let rows: Vec<&Row> = rows.filter(can_tear).collect();
        let share = |row: &Row| row.tally.torn as f64 / samples(row.tally) as f64;
        let Some([least, most]) = extremes(rows.iter().map(|row| (*row, share(row)))) else {
            let range = HEADLINES.into_iter().find_map(|it| self.range_of(it))?;
            return Some(format!("The {range}."));
        };
        let torn: usize = rows.iter().map(|row| row.tally.torn).sum();
        let all: usize = rows.iter().map(|row| samples(row.tally)).sum();
        let mut answer = format!("{torn} of {all} samples tore");
        if least.1 < most.1 {
            let [least, most] = [least.0, most.0].map(|row| {
                let (torn, all) = (row.tally.torn, samples(row.tally));
                format!("{torn} of {all}{}", self.setting(row))
            });
            answer += &format!(", from {least} to {most}");
        }
        // Where the load is what tears a sample, its strength is the other half of the answer.
        let is_pulled = rows
            .iter()
            .all(|row| !self.sweep.grid.case(row.first).cools());
        if let Some(range) = self.range_of(STRENGTH).filter(|_| is_pulled) {
            answer += &format!(", and the {range}");
        }
        Some(answer + ".")
    }

    /// From the least median of a measure to the largest. `None` if none is known exactly.
    fn range_of(&self, (name, words, show): Headline) -> Option<String> {
        let index = MEASURES.iter().position(|measure| measure.name == name)?;
        let estimates = self
            .rows
            .iter()
            .filter_map(|row| Some((row, row.estimates[index]?)));
        let estimates = estimates.filter(|(_, it)| it.median.is_finite());
        estimates.clone().find(|(_, it)| it.is_exact)?;
        let ends = extremes(estimates.map(|(row, it)| ((row, it.is_exact), it.median)))?;
        let [least, most] = ends.map(|((row, is_exact), median)| {
            let bound = if is_exact { "" } else { "at least " };
            format!("{bound}{}{}", show(median), self.setting(row))
        });
        let median = if self.sweep.grid.seeds > 1 {
            "median "
        } else {
            ""
        };
        Some(match least == most {
            true => format!("{median}{words} is {least}"),
            false => format!("{median}{words} runs from {least} to {most}"),
        })
    }

    /// Such as ` (restraint 10)`, or nothing if there is one combination.
    fn setting(&self, row: &Row) -> String {
        match &self.label(row.first, &[])[..] {
            "" => String::new(),
            label => format!(" ({label})"),
        }
    }
}

/// The first item with the least value, and the last with the largest.
fn extremes<T>(items: impl Iterator<Item = (T, f64)> + Clone) -> Option<[(T, f64); 2]> {
    let order = |a: &(T, f64), b: &(T, f64)| a.1.total_cmp(&b.1);
    Some([items.clone().min_by(order)?, items.max_by(order)?])
}
