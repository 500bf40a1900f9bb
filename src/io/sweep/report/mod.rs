//! The charts and `report.html` of a sweep.

mod answer;
mod charts;
mod page;

use statrs::distribution::{Beta, ContinuousCDF};

use super::group::Group;
use super::record::Record;
use super::store::Store;
use super::{Sweep, SweepSummary};
use crate::analysis::{Statistics, Tally};
use crate::figures::rounded;
use crate::io::Result;
use crate::io::case::{Key, SweptKey, Value};
use crate::io::error::quoted;
use crate::io::results::{CHARTS, REPORT, remove_report};

/// The report keeps this many groups and this many single runs, which bounds its size.
const MOST_KEPT: usize = 2000;
/// The most series in a chart.
const SERIES: usize = 8;

/// A quantity that the report shows.
#[derive(Clone, Copy)]
struct Measure {
    name: &'static str,
    title: &'static str,
    label: &'static str,
    /// From SI to the unit of the label.
    scale: f64,
}

macro_rules! measures {
    ($($name:literal, $title:literal, $label:literal, $scale:literal;)*) => {
        &[$(Measure { name: $name, title: $title, label: $label, scale: $scale }),*]
    };
}

const MEASURES: &[Measure] = measures! {
    "ductility", "Strain to failure", "Ductility (%)", 100.0;
    "torn", "Samples that tear", "Torn (%)", 100.0;
    "open_fraction", "Share of the weakest section that is open", "Open section (%)", 100.0;
    "first_pore_solid_fraction", "Solid fraction at the first pore", "Solid fraction", 1.0;
    "porosity_fraction", "Gas, and shrinkage that could not be fed", "Porosity (%)", 100.0;
    "initial_stress", "Stress at the start", "Initial stress (Pa)", 1.0;
    "peak_stress", "Peak stress", "Peak stress (Pa)", 1.0;
    "peak_strain", "Strain at the peak stress", "Strain at the peak (%)", 100.0;
    "work_per_volume", "Work done on the sample", "Work (J/m³)", 1.0;
    "shear_viscosity", "Undrained shear viscosity", "Shear viscosity (Pa s)", 1.0;
    "bulk_viscosity", "Drained bulk viscosity", "Bulk viscosity (Pa s)", 1.0;
    "mean_permeability", "Permeability of films and pipes or edges", "Permeability (m²)", 1.0;
    "film_permeability_x", "Permeability of the films along x", "Film permeability (m²)", 1.0;
    "permeability_x", "Permeability of films and edges along x", "Permeability (m²)", 1.0;
    "kou_index", "Kou's index", "Kou (K)", 1.0;
    "clyne_davies_index", "The index of Clyne and Davies", "Clyne-Davies", 1.0;
};

/// The median of a group and its band. An end that the runs do not bound is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Estimate {
    /// The least that the median can be.
    median: f64,
    is_exact: bool,
    band: [f64; 2],
}

impl Estimate {
    fn of(figures: &Statistics) -> Option<Self> {
        let (least, most) = (figures.quantile_bounds(0.0)?, figures.quantile_bounds(1.0)?);
        let interval = figures.median_interval();
        Some(Self {
            median: figures.quantile_bounds(0.5)?.low,
            is_exact: figures.median().is_some(),
            band: interval.map_or([least.low, most.high], |ends| [ends.low, ends.high]),
        })
    }

    /// The share of the runs that tore, with the 95 % interval of Clopper and Pearson. A run that
    /// failed may have torn or not.
    fn of_torn(group: &Group) -> Option<Self> {
        let [runs, torn, failed] =
            [group.runs, group.tally.torn, group.tally.failed].map(|it| it as f64);
        let end = |a: f64, b: f64, share: f64| Some(Beta::new(a, b).ok()?.inverse_cdf(share));
        let low = end(torn, runs - torn + 1.0, 0.025).unwrap_or(0.0);
        let high = end(torn + failed + 1.0, runs - torn - failed, 0.975).unwrap_or(1.0);
        (failed < runs).then_some(Self {
            median: torn / runs,
            is_exact: failed == 0.0,
            band: [low, high],
        })
    }
}

/// The figures that the report keeps of a group of runs.
struct Row {
    first: usize,
    tally: Tally,
    /// In K.
    temperature: Option<f64>,
    /// By measure.
    estimates: Vec<Option<Estimate>>,
}

pub(super) struct Report<'a> {
    sweep: &'a Sweep,
    rows: Vec<Row>,
    /// The number of each run, and its value by measure.
    runs: Vec<(usize, Vec<Option<f64>>)>,
    /// The first seed of the first groups: its number, and rows of time, strain and stress.
    curves: Vec<(usize, Vec<[f64; 3]>)>,
}

impl<'a> Report<'a> {
    pub fn new(sweep: &'a Sweep) -> Self {
        Self {
            sweep,
            rows: Vec::new(),
            runs: Vec::new(),
            curves: Vec::new(),
        }
    }

    pub fn add_run(&mut self, run: usize, record: &Record, group: &Group) {
        if self.runs.len() < MOST_KEPT && !record.is_failure() {
            let names = MEASURES.iter().map(|measure| measure.name);
            let values = names.map(|name| record.number(name).filter(|_| group.gives(name)));
            self.runs.push((run, values.collect()));
        }
        if self.curves.len() < SERIES && (run - 1).is_multiple_of(self.sweep.grid.seeds) {
            let curve = record.curve();
            self.curves
                .extend((curve.len() > 1).then_some((run, curve)));
        }
    }

    pub fn add_group(&mut self, group: &Group, all: &[(&str, Statistics)]) {
        let find = |name: &str| Some(&all.iter().find(|(own, _)| *own == name)?.1);
        let estimate = |measure: &Measure| match measure.name {
            "torn" => Estimate::of_torn(group).filter(|_| group.gives("open_fraction")),
            name => Estimate::of(find(name)?),
        };
        if self.rows.len() < MOST_KEPT {
            let temperatures = find("temperature").map_or(&[][..], Statistics::values);
            self.rows.push(Row {
                first: group.first,
                tally: group.tally,
                temperature: Statistics::of(temperatures.iter().copied()).median(),
                estimates: MEASURES.iter().map(estimate).collect(),
            });
        }
    }

    pub fn write(&self, store: &Store, summary: &mut SweepSummary) -> Result<()> {
        if self.sweep.grid.whole.flag(Key::Pictures) != Some(true) {
            // Those of an earlier start would no longer match the tables.
            return remove_report(&store.folder);
        }
        let sections = self.sections();
        let (report, page) = (store.folder.join(REPORT), self.page(summary, &sections));
        store.write(&report, |file| file.write_all(page.as_bytes()))?;
        summary.files.push(report);
        let charts = sections
            .iter()
            .flat_map(|it| it.charts.iter().chain(&it.level));
        for (name, svg) in charts {
            let file = store.folder.join(CHARTS).join(format!("sweep_{name}.svg"));
            store.write(&file, |file| file.write_all(svg.as_bytes()))?;
        }
        Ok(())
    }

    /// The settings of a run's group apart from some keys, such as `feeding none, size 5e-5 m`.
    fn label(&self, run: usize, without: &[Key]) -> String {
        let settings = self.sweep.grid.settings(run);
        let varied =
            settings.filter(|(axis, _)| axis.values.len() > 1 && !without.contains(&axis.key));
        let parts = varied
            .map(|(axis, value)| format!("{} {}", key_label(axis), self.shown(run, axis, value)));
        parts.collect::<Vec<_>>().join(", ")
    }

    fn shown(&self, run: usize, axis: &SweptKey, value: &Value) -> String {
        let unit = || axis.key.unit(self.sweep.grid.case(run).dimensions());
        match value.number() {
            Some(number) => format!("{}{}", rounded(number, 6), unit()),
            None => quoted(&value.unquoted()).trim_matches('"').to_owned(),
        }
    }
}

/// The name of a swept key without its table.
fn key_label(axis: &SweptKey) -> String {
    axis.key.parts().1.replace('_', " ")
}
