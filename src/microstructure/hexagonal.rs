//! A honeycomb of equal grains.

use super::{Domain, Microstructure, Tessellation, grain_count};
use crate::error::{positive, require};
use crate::{Point, Result};

/// The distance between rows over the spacing, √3/2.
const ROW_PITCH: f64 = 0.866_025_403_784_438_6;

/// Regular hexagons in rows along x, so that one film of each grain is normal to x.
///
/// The box is `columns` spacings wide and `rows` √3/2 spacings high. Grains are numbered row by
/// row from the bottom left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HexagonalGrains {
    columns: usize,
    rows: usize,
    spacing: f64,
    periodic: bool,
}

impl HexagonalGrains {
    /// `rows` rows of `columns` grains, whose nuclei lie `spacing` apart, in m.
    pub fn new(columns: usize, rows: usize, spacing: f64) -> Self {
        Self {
            columns,
            rows,
            spacing,
            periodic: false,
        }
    }

    /// About `count` grains of area `size`² in a nearly square box, with `size` in m. The number
    /// of rows is even, so the sample can be periodic.
    pub fn approximately(count: usize, size: f64) -> Self {
        let pairs = ((count as f64 / ROW_PITCH).sqrt() / 2.0).round().max(1.0);
        let columns = (count as f64 / (2.0 * pairs)).round();
        Self::new(
            columns as usize,
            2 * pairs as usize,
            size / ROW_PITCH.sqrt(),
        )
    }

    /// Makes an endless honeycomb, which needs an even number of rows. The default has walls.
    #[must_use]
    pub fn with_periodic(self, periodic: bool) -> Self {
        Self { periodic, ..self }
    }

    /// The number of grains in a row.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The distance between neighbouring nuclei, in m.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// Whether the sample is periodic.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }
}

impl Microstructure for HexagonalGrains {
    fn tessellate(&self) -> Result<Tessellation> {
        let count = grain_count(self.columns.saturating_mul(self.rows))?;
        let spacing = positive("spacing", self.spacing)?;
        let closes = !self.periodic || self.rows.is_multiple_of(2);
        let rows = require(
            "rows",
            self.rows as f64,
            closes,
            "even in a periodic honeycomb",
        )?;
        let nucleus = |index: usize| {
            let (column, row) = (index % self.columns, index / self.columns);
            let x = column as f64 + 0.25 + 0.5 * (row % 2) as f64;
            Point::new(x, (row as f64 + 0.5) * ROW_PITCH) * spacing
        };
        let nuclei: Vec<Point> = (0..count).map(nucleus).collect();
        let domain = Domain::new(self.columns as f64 * spacing, rows * ROW_PITCH * spacing);
        Tessellation::from_nuclei(domain.with_periodic(self.periodic), &nuclei)
            .map(Tessellation::marked_as_generated)
    }
}
