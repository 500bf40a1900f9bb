//! The curves of a run.

use crate::io::Setup;
use crate::io::case::Test;
use crate::io::case::words::celsius;
use crate::plot::Chart;
use crate::simulation::Record;

/// A line has at most about this many points, however long the run.
const POINTS: usize = 600;

/// A column of the history, in the unit of its label.
#[derive(Clone, Copy)]
struct Measure {
    /// Names the chart's file.
    name: &'static str,
    label: &'static str,
    value: fn(&Record) -> f64,
}

const fn measure(name: &'static str, label: &'static str, value: fn(&Record) -> f64) -> Measure {
    Measure { name, label, value }
}

const TIME: Measure = measure("time", "Time (s)", |row| row.time);
const STRAIN: Measure = measure("strain", "Strain (%)", |row| 100.0 * row.strain);
const STRESS: Measure = measure("stress", "Stress (Pa)", |row| row.stress);
const SOLID: Measure = measure("solid_fraction", "Solid fraction", |row| row.solid_fraction);
const WIDTH: Measure = measure("widest_half_width", "Half-width (µm)", |row| {
    1e6 * row.widest_half_width
});
const CLOSED: Measure = measure("closed_channels", "Closed channels", |row| {
    row.closed_channels as f64
});

/// A chart, and the name of its file.
pub(super) type Named = (&'static str, Chart);

pub(super) struct Curves<'a> {
    setup: &'a Setup,
    history: &'a [Record],
    /// The axes of the main curve. The other curves share its x.
    x: Measure,
    y: Measure,
    /// Thinned once, since every frame draws it.
    main: Vec<(f64, f64)>,
}

impl<'a> Curves<'a> {
    pub fn new(setup: &'a Setup, history: &'a [Record]) -> Self {
        let strains = history.last().is_some_and(|row| row.strain != 0.0);
        let (x, y) = match setup.case().test() {
            Test::Creep => (TIME, STRAIN),
            Test::Cooling => (SOLID, STRESS),
            _ if strains => (STRAIN, STRESS),
            _ => (TIME, STRESS),
        };
        let mut curves = Self {
            setup,
            history,
            x,
            y,
            main: Vec::new(),
        };
        curves.main = curves.line(|row| Some((y.value)(row)));
        curves
    }

    /// Whether there is more than one row to draw.
    pub fn exist(&self) -> bool {
        self.history.len() > 1
    }

    pub fn all(&self) -> impl Iterator<Item = Named> {
        let histories = self.exist().then(|| {
            [self.main(), self.residuals()]
                .into_iter()
                .chain(self.details())
        });
        histories
            .into_iter()
            .flatten()
            .chain([self.solidification()])
    }

    /// The main curve, with a mark at one row.
    pub fn marked(&self, row: &Record) -> Chart {
        self.main()
            .1
            .with_points("this frame", [((self.x.value)(row), (self.y.value)(row))])
    }

    fn main(&self) -> Named {
        let chart = Chart::new(self.x.label, self.y.label).with_line("", self.main.iter().copied());
        (self.y.name, chart)
    }

    pub fn details(&self) -> Vec<Named> {
        let single = |title: &str, y: Measure| {
            (
                y.name,
                self.chart(title, y.label)
                    .with_line("", self.line(|row| Some((y.value)(row)))),
            )
        };
        let mut charts = vec![single("The widest film", WIDTH)];
        if self.history.iter().any(|row| row.min_pressure.is_some()) {
            charts.push(self.pressure());
        }
        if self
            .history
            .windows(2)
            .any(|pair| pair[0].closed_channels != pair[1].closed_channels)
        {
            charts.push(single("Films that have closed", CLOSED));
        }
        if self
            .history
            .last()
            .is_some_and(|row| row.solid_formed > 0.0)
        {
            charts.push(self.shrinkage());
        }
        charts
    }

    fn pressure(&self) -> Named {
        // Far from a pore, the cavitation pressure would flatten the other curve.
        let is_near = |row: &Record| {
            row.min_pressure
                .zip(row.cavitation_pressure)
                .is_some_and(|(low, limit)| low < 0.1 * limit)
        };
        let near = self.history.iter().any(is_near);
        let is_large = |row: &Record| {
            row.min_pressure
                .is_some_and(|pressure| pressure.abs() >= 1e4)
        };
        let (label, unit) = if self.history.iter().any(is_large) {
            ("Pressure (kPa)", 1e3)
        } else {
            ("Pressure (Pa)", 1.0)
        };
        let name = if near { "lowest in the liquid" } else { "" };
        let mut chart = self
            .chart("The lowest pressure in the liquid", label)
            .with_line(name, self.line(|row| Some(row.min_pressure? / unit)));
        if near {
            chart = chart.with_line(
                "cavitation of the widest film",
                self.line(|row| Some(row.cavitation_pressure? / unit)),
            );
        }
        ("min_pressure", chart)
    }

    fn shrinkage(&self) -> Named {
        let percent = 100.0 / self.setup.mush().tessellation().domain().area();
        let chart = self
            .chart(
                "What makes up for the shrinkage",
                "Share of the sample's area (%)",
            )
            .with_line(
                "walls moving in",
                self.line(|row| Some(-percent * row.swept_area)),
            )
            .with_line(
                "liquid fed",
                self.line(|row| Some(percent * row.liquid_drawn)),
            )
            .with_line("porosity", self.line(|row| Some(percent * row.porosity)));
        ("shrinkage", chart)
    }

    pub fn residuals(&self) -> Named {
        // A logarithmic axis has no place for an exact balance.
        let shown = |residual: f64| (residual > 0.0).then_some(residual);
        let chart = self
            .chart("Balances", "Relative residual")
            .with_line("mass", self.line(|row| shown(row.mass_residual)))
            .with_line("force", self.line(|row| shown(row.force_residual)))
            .with_log_y();
        ("residuals", chart)
    }

    pub fn solidification(&self) -> Named {
        let (mush, path) = (self.setup.mush(), self.setup.mush().freezing_path());
        let (start, span) = (path.start_time(), path.end_time() - path.start_time());
        // Most solid forms just below the liquidus, so the points crowd there.
        let times = (0..=POINTS).map(|index| start + span * (index as f64 / POINTS as f64).powi(2));
        let chart = Chart::new("Temperature (°C)", SOLID.label)
            .with_title("Solidification")
            .with_line(
                "",
                times.map(|time| (celsius(path.temperature(time)), path.solid_fraction(time))),
            )
            .with_points(
                "start of the test",
                [(celsius(mush.temperature()), mush.solid_fraction())],
            );
        ("solidification", chart)
    }

    fn chart(&self, title: &str, label: &str) -> Chart {
        Chart::new(self.x.label, label).with_title(title)
    }

    /// The rows that have a value. Of a long run it keeps the ends, and the extremes of each stretch.
    fn line(&self, value: impl Fn(&Record) -> Option<f64>) -> Vec<(f64, f64)> {
        let points: Vec<_> = self
            .history
            .iter()
            .filter_map(|row| Some(((self.x.value)(row), value(row)?)))
            .collect();
        if points.len() <= POINTS {
            return points;
        }
        let stretch = points.len().div_ceil(POINTS / 2);
        let mut kept = vec![0, points.len() - 1];
        for start in (0..points.len()).step_by(stretch) {
            let rows = start..points.len().min(start + stretch);
            let by_value = |a: &usize, b: &usize| points[*a].1.total_cmp(&points[*b].1);
            kept.extend(
                rows.clone()
                    .min_by(by_value)
                    .into_iter()
                    .chain(rows.max_by(by_value)),
            );
        }
        kept.sort_unstable();
        kept.dedup();
        kept.into_iter().map(|index| points[index]).collect()
    }
}
