//! Medians with their bands against each swept number, and single runs.

use super::{Estimate, MEASURES, Measure, Report, Row, SERIES, key_label};
use crate::io::axis::{Axis, STRESS, is_wide};
use crate::io::case::words::{capital, celsius};
use crate::io::case::{Key, SweptKey, Test, Value};
use crate::plot::Chart;

/// The most keys that serve as an x axis.
const SECTIONS: usize = 3;

pub(super) struct Section {
    pub heading: String,
    pub note: Option<String>,
    /// The name of each file, and its SVG.
    pub charts: Vec<(String, String)>,
    /// The same for what the swept key does not change, which the page folds away.
    pub level: Vec<(String, String)>,
}

/// The groups that differ only in the key along x, and their name.
type RowSeries<'a> = (String, Vec<&'a Row>);

impl Report<'_> {
    pub(super) fn sections(&self) -> Vec<Section> {
        let is_curve = |axis: &&SweptKey| {
            let is_choice = [Key::Seed, Key::Dimensions].contains(&axis.key);
            !is_choice && axis.values.len() > 1 && number(&axis.values[0]).is_some()
        };
        let mut axes: Vec<_> = self.sweep.grid.axes().iter().filter(is_curve).collect();
        axes.sort_by_key(|axis| axis.key != Key::SolidFraction);
        let mut sections: Vec<_> = (axes.iter().take(SECTIONS))
            .map(|axis| self.section_against(axis))
            .collect();
        if axes.is_empty() {
            sections.push(self.single_runs());
        }
        sections.push(self.histories());
        sections.retain(|section| !(section.charts.is_empty() && section.level.is_empty()));
        sections
    }

    fn section_against(&self, axis: &SweptKey) -> Section {
        let x = |row: &Row| {
            let mut settings = self.sweep.grid.settings(row.first);
            number(settings.find(|(own, _)| own.key == axis.key)?.1)
        };
        let mut series = self.series(&[axis.key]);
        let mut paths = self.series(&[axis.key, Key::SolidFraction]);
        let count = series.len();
        let note = format!("The charts show the first {SERIES} of {count} series.");
        series.truncate(SERIES);
        paths.truncate(SERIES);
        let label = match axis.key.unit(self.sweep.grid.case(1).dimensions()).trim() {
            "" => capital(&key_label(axis)),
            unit => format!("{} ({unit})", capital(&key_label(axis))),
        };
        let (mut charts, mut level) = (Vec::new(), Vec::new());
        for (index, measure) in MEASURES.iter().enumerate() {
            let is_level = |(_, rows): &RowSeries<'_>| {
                let first = rows[0].estimates[index];
                rows.len() > 1 && rows.iter().all(|row| row.estimates[index] == first)
            };
            // That all samples tear, or none, is an answer.
            let charts = match measure.name != "torn" && series.iter().all(is_level) {
                true => &mut level,
                false => &mut charts,
            };
            let mut add = |name: &str, chart: Option<Chart>| {
                let name = format!("{}_{}", measure.name, name.replace('.', "_"));
                charts.extend(chart.map(|chart| (name, chart.to_svg())));
            };
            let is_freezing = axis.key == Key::SolidFraction;
            // The indices belong to the whole path, wherever the test starts.
            if !measure.name.ends_with("_index") {
                add(axis.key.name(), median_chart(&series, index, &label, x));
            } else if !is_freezing {
                add(axis.key.name(), median_chart(&paths, index, &label, x));
            }
            if is_freezing && measure.name == "ductility" {
                let x = |row: &Row| row.temperature.map(celsius);
                let chart = median_chart(&series, index, "Temperature (°C)", x);
                add("temperature", chart);
            }
        }
        Section {
            heading: format!("Against {}", axis.key.name()),
            note: (count > SERIES).then_some(note),
            charts,
            level,
        }
    }

    fn series(&self, without: &[Key]) -> Vec<RowSeries<'_>> {
        let mut series = Vec::<RowSeries<'_>>::new();
        for row in &self.rows {
            let name = self.label(row.first, without);
            match series.iter().position(|(own, _)| *own == name) {
                Some(index) => series[index].1.push(row),
                None => series.push((name, vec![row])),
            }
        }
        series
    }

    /// For a sweep of seeds, choices or files, which make no axis.
    fn single_runs(&self) -> Section {
        let seeds = self.sweep.grid.seeds;
        let groups: Vec<_> = (self.runs)
            .chunk_by(|a, b| (a.0 - 1) / seeds == (b.0 - 1) / seeds)
            .collect();
        let chart = |(index, measure): (usize, &Measure)| {
            let all = Vec::from_iter(self.runs.iter().filter_map(|run| run.1[index]));
            let axis = Axis::of_values(measure.label, &all);
            let mut chart = axis.chart("Run").with_title(measure.title);
            for runs in &groups {
                let name = match groups.len() <= SERIES {
                    true => self.label(runs[0].0, &[]),
                    false => "all runs".to_owned(),
                };
                let points = runs.iter().filter_map(|(run, values)| {
                    Some((*run as f64, axis.shown(measure.scale * values[index]?)))
                });
                chart = chart.with_points(name, points);
            }
            let name = format!("{}_run", measure.name);
            (!all.is_empty()).then(|| (name, chart.to_svg()))
        };
        Section {
            heading: "Run by run".to_owned(),
            note: Some("A run that has no value has no marker.".to_owned()),
            charts: MEASURES.iter().enumerate().filter_map(chart).collect(),
            level: Vec::new(),
        }
    }

    fn histories(&self) -> Section {
        let test = self.sweep.grid.case(1).test();
        let axes = [("Time (s)", 1.0), ("Strain (%)", 100.0), (STRESS, 1.0)];
        let (x, y) = match test {
            Test::Creep => (0, 1),
            test if test.cools() => (0, 2),
            _ => (1, 2),
        };
        let point = |row: &[f64; 3]| (axes[x].1 * row[x], axes[y].1 * row[y]);
        let lines = self.curves.iter().map(|(_, rows)| rows.iter().map(point));
        let lines: Vec<Vec<_>> = lines.map(Iterator::collect).collect();
        let axis = Axis::of_curves(axes[y].0, &lines);
        let mut chart = axis.chart(axes[x].0);
        for ((run, _), line) in self.curves.iter().zip(&lines) {
            chart = chart.with_line(self.label(*run, &[]), axis.line(line));
        }
        let chart = (!lines.is_empty()).then(|| chart.to_svg());
        Section {
            heading: "Histories".to_owned(),
            note: Some(format!("The first seed of up to {SERIES} combinations.")),
            charts: Vec::from_iter(chart.map(|svg| ("histories".to_owned(), svg))),
            level: Vec::new(),
        }
    }
}

/// One measure of each family, unless no group has a figure to show.
fn median_chart(
    series: &[RowSeries<'_>],
    index: usize,
    label: &str,
    x: impl Fn(&Row) -> Option<f64>,
) -> Option<Chart> {
    let measure = &MEASURES[index];
    let lines = series.iter().map(|(name, rows)| {
        let points = rows
            .iter()
            .filter_map(|row| x(row).zip(row.estimates[index]));
        let mut points: Vec<(f64, Estimate)> = points.filter(|(x, _)| x.is_finite()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let unnamed = if measure.name == "torn" {
            "share"
        } else {
            "median"
        };
        (if name.is_empty() { unnamed } else { name }, points)
    });
    let lines: Vec<_> = lines.collect();
    let all = || lines.iter().flat_map(|(_, points)| points);
    let ys = all().flat_map(|(_, y)| [y.median, y.band[0], y.band[1]]);
    let ys: Vec<f64> = ys.filter(|y| y.is_finite()).collect();
    if !all().any(|(_, y)| y.median.is_finite() && (y.is_exact || y.median != 0.0)) {
        return None;
    }
    // A band with an open end runs to the furthest value in the chart.
    let bottom = ys.iter().copied().reduce(f64::min)?;
    let top = ys.iter().copied().reduce(f64::max)?;
    let high = match measure.name {
        "torn" | "open_fraction" => Some(100.0),
        "ductility" if top > 0.0 => Some(1.1 * measure.scale * top),
        "ductility" => Some(1.0),
        _ => None,
    };
    let axis = Axis::of_values(measure.label, if high.is_some() { &[] } else { &ys });
    let shown = |y: f64| axis.shown(measure.scale * y.clamp(bottom, top));

    let mut chart = axis.chart(label).with_title(measure.title);
    for (name, points) in &lines {
        let stretches = points.split(|(_, y)| !y.median.is_finite());
        for stretch in stretches.filter(|stretch| !stretch.is_empty()) {
            let band = stretch
                .iter()
                .map(|(x, y)| (*x, shown(y.band[0]), shown(y.band[1])));
            let line = |part: &[(f64, Estimate)]| {
                Vec::from_iter(part.iter().map(|(x, y)| (*x, shown(y.median))))
            };
            chart = chart.with_band(*name, band);
            // The thin line with open markers shows wherever the full one does not cover it.
            if stretch.iter().any(|(_, y)| !y.is_exact) {
                chart = chart.with_twin_line("", line(stretch));
            }
            for part in stretch.split(|(_, y)| !y.is_exact) {
                chart = chart.with_line(*name, line(part));
            }
        }
    }
    if is_wide(&Vec::from_iter(all().map(|(x, _)| *x))) {
        chart = chart.with_log_x();
    }
    match high {
        Some(high) => chart.with_y_range(0.0, high).ok(),
        None => Some(chart),
    }
}

fn number(value: &Value) -> Option<f64> {
    match *value {
        Value::Integer(integer) => Some(integer as f64),
        _ => value.number(),
    }
}
