//! The curves of a run.

use std::collections::BTreeSet;

use crate::assembly::Dissipation;
use crate::io::axis::{self, Axis};
use crate::io::case::words::celsius;
use crate::io::case::{Prepared, Test};
use crate::plot::Chart;
use crate::simulation::Record;

/// A line has at most about this many points, however long the run.
const POINTS: usize = 600;

/// A column of the history, in the unit of its label.
#[derive(Clone, Copy)]
struct Quantity {
    /// Names the chart's file.
    name: &'static str,
    label: &'static str,
    value: fn(&Record) -> f64,
}

const fn quantity(name: &'static str, label: &'static str, value: fn(&Record) -> f64) -> Quantity {
    Quantity { name, label, value }
}

const TIME: Quantity = quantity("time", "Time (s)", |row| row.time);
const STRAIN: Quantity = quantity("strain", "Strain (%)", |row| 100.0 * row.strain);
const STRESS: Quantity = quantity("stress", axis::STRESS, |row| row.stress);
const SOLID: Quantity = quantity("solid_fraction", "Solid fraction", |row| row.solid_fraction);
const WIDTH: Quantity = quantity("widest_half_width", "Half-width (µm)", |row| {
    1e6 * row.widest_half_width
});
const CLOSED: Quantity = quantity("closed_channels", "Closed channels", |row| {
    row.closed_channels as f64
});
const BROKEN: Quantity = quantity("broken_bonds", "Failed bonds", |row| {
    row.broken_bonds as f64
});

/// A chart, and the name of its file.
pub(super) type NamedChart = (&'static str, Chart);

pub(super) struct Curves<'a> {
    prepared: &'a Prepared,
    history: &'a [Record],
    /// The axes of the main curve. The other curves share its x.
    x: Quantity,
    y: Quantity,
    y_axis: Axis,
    /// Thinned once, since every frame draws it.
    main: Chart,
}

impl<'a> Curves<'a> {
    pub fn new(prepared: &'a Prepared, history: &'a [Record]) -> Self {
        let strains = history.last().is_some_and(|row| row.strain != 0.0);
        let (x, y) = match prepared.case.test() {
            Test::Creep => (TIME, STRAIN),
            test if test.cools() => (SOLID, STRESS),
            _ if strains => (STRAIN, STRESS),
            _ => (TIME, STRESS),
        };
        let line = thinned(history.iter().map(|row| ((x.value)(row), (y.value)(row))));
        let y_axis = Axis::of_curves(y.label, &[&line]);
        Self {
            prepared,
            history,
            x,
            y,
            main: y_axis.chart(x.label).with_line("", y_axis.line(&line)),
            y_axis,
        }
    }

    /// Whether there is more than one row to draw.
    pub fn exist(&self) -> bool {
        self.history.len() > 1
    }

    pub fn all(&self) -> Vec<NamedChart> {
        let mut charts = Vec::new();
        if self.exist() {
            charts.push((self.y.name, self.main.clone()));
            charts.push(("residuals", self.residuals()));
            charts.extend(self.details());
        }
        charts.push(("solidification", self.solidification()));
        charts
    }

    /// The main curve, with a mark at one row.
    pub fn main_with_mark(&self, row: &Record) -> Chart {
        let mark = ((self.x.value)(row), (self.y.value)(row));
        let mark = self.y_axis.line(&[mark]);
        self.main.clone().with_points("this frame", mark)
    }

    pub fn details(&self) -> Vec<NamedChart> {
        let mut charts = Vec::new();
        if self.prepared.case.creeps() {
            charts.push(("dissipation", self.dissipation()));
        }
        if self.any_row(|row| row.broken_bonds > 0) {
            charts.push(self.single_curve("Bonds that have failed", BROKEN));
        }
        if self.any_row(|row| row.porosity > 0.0) && !self.prepared.case.cools() {
            let (label, percent) = self.share_of_sample();
            let gas = self.line(|row| Some(percent * row.porosity));
            charts.push(("gas", self.chart("Gas", label).with_line("", gas)));
        }
        charts.push(self.single_curve("The widest film", WIDTH));
        // Pores that grow open by the pressures at the junctions, and not by this one.
        if self.any_row(|row| row.min_pressure.is_some()) && !self.prepared.case.pores_grow() {
            charts.push(("min_pressure", self.pressure()));
        }
        if self.any_row(|row| row.closed_channels != self.history[0].closed_channels) {
            charts.push(self.single_curve("Channels that are closed", CLOSED));
        }
        if self.any_row(|row| row.solid_formed > 0.0) {
            charts.push(("shrinkage", self.shrinkage()));
        }
        charts
    }

    fn single_curve(&self, title: &str, y: Quantity) -> NamedChart {
        let line = self.line(|row| Some((y.value)(row)));
        (y.name, self.chart(title, y.label).with_line("", line))
    }

    fn pressure(&self) -> Chart {
        let mut lines = vec![self.line(|row| row.min_pressure)];
        // Far from a pore, the cavitation pressure would flatten the other curve.
        let is_near = |(low, limit): (f64, f64)| low < 0.1 * limit;
        let mut names = ["", ""];
        if self.any_row(|row| {
            row.min_pressure
                .zip(row.cavitation_pressure)
                .is_some_and(is_near)
        }) {
            lines.push(self.line(|row| row.cavitation_pressure));
            names = ["lowest pressure", "cavitation of the widest film"];
        }
        let axis = Axis::of_curves(axis::PRESSURE, &lines);
        let chart = axis.chart(self.x.label);
        let chart = chart.with_title("The lowest pressure in the liquid");
        let named = names.into_iter().zip(&lines);
        named.fold(chart, |chart, (name, line)| {
            chart.with_line(name, axis.line(line))
        })
    }

    fn dissipation(&self) -> Chart {
        let share = |part: fn(&Dissipation) -> f64| {
            self.line(
                |Record {
                     dissipation: power, ..
                 }| {
                    (power.total() > 0.0).then(|| 100.0 * part(power) / power.total())
                },
            )
        };
        self.chart("Where the power goes", "Share of the dissipation (%)")
            .with_line("films", share(Dissipation::films))
            .with_line("bonds", share(|power| power.bonds))
            .with_line("grains", share(|power| power.grains))
            .with_line("pores", share(|power| power.pores))
    }

    /// The label of an axis, and the factor that takes a volume to it.
    fn share_of_sample(&self) -> (&'static str, f64) {
        let sizes = self.prepared.sample.sizes();
        let label = match sizes.sides.len() {
            2 => "Share of the sample's area (%)",
            _ => "Share of the sample's volume (%)",
        };
        (label, 100.0 / sizes.volume())
    }

    fn shrinkage(&self) -> Chart {
        let (label, percent) = self.share_of_sample();
        let share = |area: fn(&Record) -> f64| self.line(|row| Some(percent * area(row)));
        let title = "What makes up for the shrinkage";
        self.chart(title, label)
            .with_line("walls moving in", share(|row| -row.swept_area))
            .with_line("liquid fed", share(|row| row.liquid_drawn))
            .with_line("porosity", share(|row| row.porosity))
    }

    pub fn residuals(&self) -> Chart {
        // A logarithmic axis has no place for an exact balance.
        let shown = |residual: f64| (residual > 0.0).then_some(residual);
        self.chart("Balances", "Relative residual")
            .with_line("mass", self.line(|row| shown(row.mass_residual)))
            .with_line("force", self.line(|row| shown(row.force_residual)))
            .with_log_y()
    }

    pub fn solidification(&self) -> Chart {
        let (sample, path) = (&self.prepared.sample, self.prepared.sample.freezing_path());
        let (start, span) = (path.start_time(), path.end_time() - path.start_time());
        // Most solid forms just below the liquidus, so the points crowd there.
        let times = (0..=POINTS).map(|index| start + span * (index as f64 / POINTS as f64).powi(2));
        let curve = times.map(|time| (celsius(path.temperature(time)), path.solid_fraction(time)));
        let start = (celsius(sample.temperature()), sample.solid_fraction());
        Chart::new("Temperature (°C)", SOLID.label)
            .with_title("Solidification")
            .with_line("", curve)
            .with_points("start of the test", [start])
    }

    fn chart(&self, title: &str, label: &str) -> Chart {
        Chart::new(self.x.label, label).with_title(title)
    }

    fn any_row(&self, test: impl Fn(&Record) -> bool) -> bool {
        self.history.iter().any(test)
    }

    /// The rows that have a value.
    fn line(&self, value: impl Fn(&Record) -> Option<f64>) -> Vec<(f64, f64)> {
        let rows = self.history.iter();
        thinned(rows.filter_map(|row| Some(((self.x.value)(row), value(row)?))))
    }
}

/// Thins a long line to its ends and the extremes of each stretch. A chart would thin it too, but
/// only after it has copied every point several times.
fn thinned(points: impl Iterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let points: Vec<_> = points.collect();
    if points.len() <= POINTS {
        return points;
    }
    let stretch = points.len().div_ceil(POINTS / 2);
    let by_value = |a: &usize, b: &usize| points[*a].1.total_cmp(&points[*b].1);
    let mut kept = BTreeSet::from([0, points.len() - 1]);
    for start in (0..points.len()).step_by(stretch) {
        let rows = start..points.len().min(start + stretch);
        kept.extend(rows.clone().min_by(by_value));
        kept.extend(rows.max_by(by_value));
    }
    kept.into_iter().map(|index| points[index]).collect()
}
