//! Curves on labelled axes.

mod axis;
mod draw;
mod series;
mod style;

use std::io;
use std::path::Path;

use super::page;
use crate::Result;
use crate::error::{finite, require};
use axis::AxisOptions;
use series::{Kind, Series};
use style::Style;

/// Lines, points and bands on labelled axes.
///
/// Series differ in colour, dash and marker. Those of one name share a style and one key in the
/// legend, as a median does with its band; one with an empty name has no key. A value that is not
/// finite, or not above zero on a logarithmic axis, breaks its line and is counted in a note.
///
/// ```
/// use mushnet::plot::Chart;
///
/// let svg = Chart::new("Solid fraction", "Permeability (m²)")
///     .with_band("films", [(0.92, 2e-15, 4e-15), (0.96, 1e-16, 5e-16)])
///     .with_line("films", [(0.92, 3e-15), (0.96, 3e-16)])
///     .with_log_y()
///     .to_svg();
/// assert!(svg.contains("10⁻¹⁵"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    title: String,
    axes: [AxisOptions; 2],
    series: Vec<Series>,
}

impl Chart {
    /// An empty chart. Put the units in the labels.
    pub fn new(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        let axes = [x_label.into(), y_label.into()].map(|label| AxisOptions {
            label,
            ..AxisOptions::default()
        });
        Self {
            title: String::new(),
            axes,
            series: Vec::new(),
        }
    }

    /// Sets the heading.
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds a line through (x, y) points in their order, with markers on a few of them.
    pub fn with_line(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with_series(
            name.into(),
            Kind::Line,
            points.into_iter().map(|(x, y)| [x, y, y]),
        )
    }

    /// Adds a line that makes a pair with the series before it, as a fed test does with a sealed
    /// one. It has the same colour and dash, but is thinner and has open markers.
    pub fn with_twin_line(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let index = self.series.last().map_or(0, |series| series.style.index);
        let mut chart = self.with_line(name, points);
        if let Some(series) = chart.series.last_mut() {
            series.style = Style { index, twin: true };
        }
        chart
    }

    /// Adds a marker at each (x, y) point.
    pub fn with_points(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with_series(
            name.into(),
            Kind::Points,
            points.into_iter().map(|(x, y)| [x, y, y]),
        )
    }

    /// Adds a shaded band through (x, low, high) points, behind all lines.
    pub fn with_band(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64, f64)>,
    ) -> Self {
        self.with_series(name.into(), Kind::Band, points.into_iter().map(Into::into))
    }

    /// Makes the x axis logarithmic.
    pub fn with_log_x(mut self) -> Self {
        self.axes[0].log = true;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn with_log_y(mut self) -> Self {
        self.axes[1].log = true;
        self
    }

    /// Fixes the ends of the x axis, which otherwise holds all data. A logarithmic axis takes
    /// them only if they are above zero.
    ///
    /// # Errors
    ///
    /// The ends are not finite, or not in rising order.
    pub fn with_x_range(self, low: f64, high: f64) -> Result<Self> {
        self.with_range(0, "x_range", low, high)
    }

    /// Fixes the ends of the y axis.
    ///
    /// # Errors
    ///
    /// As [`with_x_range`](Self::with_x_range).
    pub fn with_y_range(self, low: f64, high: f64) -> Result<Self> {
        self.with_range(1, "y_range", low, high)
    }

    /// The chart as an SVG element, which is also a whole file.
    #[must_use]
    pub fn to_svg(&self) -> String {
        self.page().into_svg()
    }

    /// Writes [the SVG](Self::to_svg) to a file, and replaces one that is there.
    ///
    /// # Errors
    ///
    /// The file cannot be written. The message names it.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        page::save(path.as_ref(), &self.to_svg())
    }

    fn with_range(mut self, axis: usize, name: &'static str, low: f64, high: f64) -> Result<Self> {
        let expected = "finite and above the low end";
        self.axes[axis].range = Some([
            finite(name, low)?,
            require(name, high, high > low, expected)?,
        ]);
        Ok(self)
    }

    fn with_series(
        mut self,
        name: String,
        kind: Kind,
        rows: impl Iterator<Item = [f64; 3]>,
    ) -> Self {
        let namesake = self
            .series
            .iter()
            .find(|series| series.name == name && !name.is_empty());
        let index = self
            .series
            .iter()
            .map(|series| series.style.index + 1)
            .max()
            .unwrap_or(0);
        let style = namesake.map_or(Style { index, twin: false }, |series| series.style);
        self.series.push(Series {
            name,
            kind,
            style,
            rows: rows.collect(),
        });
        self
    }
}
