//! Several pictures and charts on one sheet.

use std::io;
use std::path::Path;

use super::page::{self, MARGIN, Page};
use super::{Chart, Picture, three_d};
use crate::Point;

/// Pictures and charts in a grid, filled row by row. Each is drawn as it is added, so a figure
/// can collect the states of a run. Its size in bytes is about the sum of its panels'.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    columns: usize,
    title: String,
    caption: String,
    panels: Vec<Page>,
}

impl Figure {
    /// An empty figure with so many panels in a row, and at least one.
    pub fn new(columns: usize) -> Self {
        Self {
            columns: columns.max(1),
            title: String::new(),
            caption: String::new(),
            panels: Vec::new(),
        }
    }

    /// Sets the heading above all panels.
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Sets the text under the heading. It is cut at 600 characters.
    pub fn with_caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = caption.into();
        self
    }

    /// Adds a picture as the next panel.
    pub fn with_picture(mut self, picture: &Picture<'_>) -> Self {
        self.panels.push(picture.page());
        self
    }

    /// Adds a picture of a sample in space as the next panel.
    pub fn with_picture_3d(mut self, picture: &three_d::Picture<'_>) -> Self {
        self.panels.push(picture.page());
        self
    }

    /// Adds a chart as the next panel.
    pub fn with_chart(mut self, chart: &Chart) -> Self {
        self.panels.push(chart.page());
        self
    }

    /// The figure as an SVG element, which is also a whole file.
    #[must_use]
    pub fn to_svg(&self) -> String {
        let rows = self.panels.chunks(self.columns);
        let widths = rows
            .clone()
            .map(|row| row.iter().map(|panel| panel.width).sum());
        let mut page = Page::new(widths.fold(320.0, f64::max), &self.title);
        page.title(&self.title, 20.0);
        page.note(&self.caption, 15.0);
        for row in rows {
            let (mut x, mut height) = (0.0, 0.0_f64);
            for panel in row {
                page.paste(panel.clone(), Point::new(x, page.cursor));
                (x, height) = (x + panel.width, height.max(panel.size().y));
            }
            page.cursor += height - MARGIN;
        }
        page.into_svg()
    }

    /// Writes [the SVG](Self::to_svg) to a file, and replaces one that is there.
    ///
    /// # Errors
    ///
    /// The file cannot be written. The message names it.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        page::save(path.as_ref(), &self.to_svg())
    }
}
