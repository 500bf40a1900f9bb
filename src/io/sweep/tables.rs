//! `runs.csv` and `statistics.csv`, streamed from the stored runs one group at a time.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::Value as Json;

use super::group::{Group, count};
use super::record::Record;
use super::store::Store;
use super::{Sweep, SweepSummary};
use crate::analysis::{Interval, Statistics};
use crate::io::Result;
use crate::io::case::{SweptKey, Value};
use crate::io::reading::ShortList;
use crate::io::results::{RUNS_TABLE, STATISTICS};

/// The columns of `runs.csv` after the number and the swept keys: fields of a [`Record`].
const RUN_COLUMNS: &str = "stop outcome ductility first_pore_strain locking_strain initial_stress \
    peak_stress peak_strain final_time final_strain final_stress final_solid_fraction \
    final_temperature grains grain_size channels closed_channels clusters liquidus_temperature \
    temperature solid_fraction isolated_fraction film_permeability_x shear_viscosity \
    bulk_viscosity mean_permeability permeability_xx permeability_xy permeability_yy kou_index \
    clyne_davies_index steps solves mass_residual force_residual version stop_reason warnings \
    final_strain_y first_pore_strain_y first_pore_time first_pore_solid_fraction feeding_loss_time \
    feeding_loss_solid_fraction porosity_fraction solver";
/// These follow if any run is in 3D.
const COLUMNS_3D: &str = "dimensions permeability_x permeability_xz permeability_yz permeability_zz \
    final_strain_z first_pore_strain_z";
/// And these, if the grains of any run creep.
const COLUMNS_OF_CREEP: &str = "fracture_strain open_fraction broken_bonds work work_per_volume";

/// The columns of `statistics.csv` after the swept keys.
const STATISTICS_COLUMNS: &str = "quantity runs pending locked pore torn survived failed values censored \
    unknown mean standard_deviation mean_low mean_high median median_low median_high \
    mean_of_values min_of_values max_of_values";

/// Rewrites the tables and the report from all runs that are stored.
pub(super) fn write(store: &Store, sweep: &Sweep) -> Result<SweepSummary> {
    let _turn = store.wait_for_turn()?;
    let summary = write_once(store, sweep)?;
    if summary.done == summary.runs {
        return Ok(summary);
    }
    for run in (1..=summary.runs).rev() {
        if store.load(run)?.is_none() {
            return Ok(summary);
        }
    }
    // Without locks, these tables may just have replaced those of the shard that finished last.
    write_once(store, sweep)
}

fn write_once(store: &Store, sweep: &Sweep) -> Result<SweepSummary> {
    let files = [RUNS_TABLE, STATISTICS].map(|name| store.folder.join(name));
    let mut writer = TableWriter {
        store,
        sweep,
        summary: SweepSummary {
            runs: sweep.runs(),
            files: files.to_vec(),
            ..SweepSummary::default()
        },
        run_warnings: RunWarnings::default(),
        #[cfg(feature = "plot")]
        report: super::report::Report::new(sweep),
    };
    store.write(&files[1], |statistics| {
        let written = store.write(&files[0], |runs| writer.write(runs, statistics));
        written.map_err(io::Error::other)
    })?;
    writer.summary.warnings = writer.run_warnings.warnings();
    #[cfg(feature = "plot")]
    writer.report.write(store, &mut writer.summary)?;
    Ok(writer.summary)
}

struct TableWriter<'a> {
    store: &'a Store,
    sweep: &'a Sweep,
    summary: SweepSummary,
    run_warnings: RunWarnings,
    #[cfg(feature = "plot")]
    report: super::report::Report<'a>,
}

impl TableWriter<'_> {
    fn write(&mut self, runs: &mut dyn Write, statistics: &mut dyn Write) -> io::Result<()> {
        let grid = &self.sweep.grid;
        let mut runs = csv::Writer::from_writer(runs);
        let mut statistics = csv::Writer::from_writer(statistics);
        let in_space = grid.groups().any(|run| grid.case(run).dimensions() == 3);
        let creeps = grid.groups().any(|run| grid.case(run).creeps());
        let more = (COLUMNS_3D.split(' ').filter(|_| in_space))
            .chain(COLUMNS_OF_CREEP.split(' ').filter(|_| creeps));
        let columns: Vec<&str> = RUN_COLUMNS.split(' ').chain(more).collect();
        let name = |(axis, _): (&SweptKey, &Value)| axis.key.name();
        let keys = ["run"].into_iter().chain(grid.values(1).map(name));
        runs.write_record(keys.chain(columns.iter().copied()))?;
        let keys = grid.settings(1).map(name);
        statistics.write_record(keys.chain(STATISTICS_COLUMNS.split(' ')))?;

        for first in grid.groups() {
            let mut group = Group::new(first, &grid.case(first));
            for run in first..first + grid.seeds {
                let Some(record) = self.store.load(run).map_err(io::Error::other)? else {
                    continue;
                };
                let keys = [run.to_string()].into_iter();
                let keys = keys.chain(grid.values(run).map(setting));
                let fields = columns.iter().map(|name| field(&record, name));
                runs.write_record(keys.chain(fields))?;
                group.add(&record);
                count(&mut self.summary.tally, &record);
                self.run_warnings.add(run, &record);
                #[cfg(feature = "plot")]
                self.report.add_run(run, &record, &group);
            }
            if group.runs == 0 {
                continue;
            }
            self.summary.done += group.runs;
            let all = group.statistics();
            for (name, figures) in &all {
                let keys = grid.settings(group.first).map(setting);
                let cells = row(&group, grid.seeds, figures);
                statistics.write_record(keys.chain([name.to_string()]).chain(cells))?;
            }
            #[cfg(feature = "plot")]
            self.report.add_group(&group, &all);
        }
        runs.flush().and(statistics.flush())
    }
}

fn row(group: &Group, seeds: usize, figures: &Statistics) -> impl Iterator<Item = String> + use<> {
    let (tally, values) = (group.tally, figures.values());
    let counts = [
        group.runs,
        seeds - group.runs,
        tally.locked,
        tally.pore,
        tally.torn,
        tally.survived,
        tally.failed,
        values.len(),
        figures.censored(),
        figures.unknown(),
    ];
    let ends = |interval: Option<Interval>| interval.map(|ends| (ends.low, ends.high)).unzip();
    let (mean, median) = (figures.mean_interval(), figures.median_interval());
    let numbers = [
        figures.mean(),
        figures.standard_deviation(),
        ends(mean).0,
        ends(mean).1,
        figures.median(),
        ends(median).0,
        ends(median).1,
        Statistics::of(values.iter().copied()).mean(),
        values.first().copied(),
        values.last().copied(),
    ];
    let counts = counts.map(|count| count.to_string());
    counts.into_iter().chain(numbers.map(real))
}

/// The shortest text that reads back as the same number, or an empty cell.
fn real(value: Option<f64>) -> String {
    let finite = value.filter(|value| value.is_finite());
    finite.map_or_else(String::new, |value| format!("{:?}", value + 0.0))
}

/// A spreadsheet would take a cell that starts with one of these signs for a formula.
fn text(text: &str) -> String {
    let line = text.replace(char::is_control, " ");
    match line.trim_start().starts_with(['=', '+', '-', '@']) {
        true => format!("'{line}"),
        false => line,
    }
}

fn setting((_, value): (&SweptKey, &Value)) -> String {
    match value {
        Value::Number(_) => value.unquoted(),
        _ => text(&value.unquoted()),
    }
}

fn field(record: &Record, name: &str) -> String {
    match record.field(name) {
        _ if name == "warnings" => text(&Vec::from_iter(record.warnings()).join(" | ")),
        Some(Json::String(string)) => text(string),
        Some(Json::Number(number)) if number.is_f64() => real(number.as_f64()),
        Some(Json::Number(number)) => number.to_string(),
        _ => String::new(),
    }
}

/// What the user should hear about the runs.
#[derive(Default)]
struct RunWarnings {
    /// The runs, and the message of the first.
    failed: (ShortList, String),
    warned: (ShortList, String),
    versions: BTreeSet<String>,
}

impl RunWarnings {
    fn add(&mut self, run: usize, record: &Record) {
        let failure = record.is_failure().then(|| record.text("stop_reason"));
        let warning = record.warnings().next();
        for ((runs, first), message) in [(&mut self.failed, failure), (&mut self.warned, warning)] {
            let Some(message) = message else { continue };
            if runs.is_empty() {
                *first = format!("in run {run}, {message}");
            }
            runs.push(run);
        }
        self.versions.insert(record.text("version").to_owned());
    }

    fn warnings(&self) -> Vec<String> {
        let kinds = [
            (&self.failed, "failed"),
            (
                &self.warned,
                "left the range of the model, or did not converge",
            ),
        ];
        let mut warnings: Vec<_> = (kinds.into_iter())
            .filter(|((runs, _), _)| !runs.is_empty())
            .map(|((runs, first), what)| format!("{} {what}: {first}", runs.named("run")))
            .collect();
        if self.versions.len() > 1 {
            let versions = ShortList::from_iter(&self.versions);
            warnings.push(format!(
                "the runs come from mushnet {versions}, whose results may differ; the changelog \
                 lists what was corrected"
            ));
        }
        warnings
    }
}
