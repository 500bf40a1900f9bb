//! The SVG pictures and `report.html`.

mod charts;
mod page;
mod tables;

use rayon::prelude::*;

use super::folder::Folder;
use super::frames::FramePicker;
use crate::io::case::Prepared;
use crate::io::case::words::{capital, describe_row};
use crate::io::results::REPORT;
use crate::io::{Result, Summary};
use crate::plot::{Picture, View};
use crate::simulation::Record;
use crate::view::{RunView, Scene};

/// What all views of the sample may take in the report. The rest of it stays under 1.5 MB.
const VIEW_BYTES: usize = 8_000_000;
/// What a picture in a file of its own may take.
const FILE_BYTES: usize = 4_000_000;
/// About what a grain takes in one view. Larger samples get fewer frames, to be shown whole.
const BYTES_PER_GRAIN: usize = 150;
const FEWEST_FRAMES: usize = 3;
const MOST_FRAMES: usize = 21;

/// One position of the slider in the report.
struct Frame {
    /// `None` if the sample was locked from the start.
    row: Option<Record>,
    /// The SVG of each view.
    views: Vec<(View, String)>,
}

/// Draws the frames as the run goes, so that no earlier state is kept.
pub(super) struct Report {
    picker: FramePicker,
    bytes_per_view: usize,
    frames: Vec<Frame>,
}

impl Report {
    pub fn new(prepared: &Prepared, most_frames: usize) -> Self {
        let per_view = VIEW_BYTES / View::ALL.len();
        let grains = prepared.sample.sizes().grains.max(1);
        let fitting = (per_view / BYTES_PER_GRAIN / grains).clamp(FEWEST_FRAMES, MOST_FRAMES);
        let frames = fitting.min(most_frames).max(2);
        Self {
            picker: FramePicker::new(frames),
            bytes_per_view: per_view / frames,
            frames: Vec::new(),
        }
    }

    /// Draws the present state, if it is to be a frame.
    pub fn add_frame_if_due(&mut self, run: &dyn RunView, last: bool) {
        if self.picker.take_frame(run, last) {
            self.frames.push(Frame {
                row: run.history().last().copied(),
                views: draw(run, self.bytes_per_view, None),
            });
        }
    }

    pub fn write(
        &self,
        folder: &mut Folder,
        prepared: &Prepared,
        run: &dyn RunView,
        summary: &Summary,
    ) -> Result<()> {
        let curves = charts::Curves::new(prepared, run.history());
        let mut save = |name: &str, text: String| {
            let saved = folder.write(name, |file| file.write_all(text.as_bytes()));
            saved.map(drop)
        };
        save(REPORT, page::page(prepared, summary, &self.frames, &curves))?;
        let row = run.history().last();
        let when = row.map_or_else(|| "locked from the start".to_owned(), describe_row);
        let views = draw(run, FILE_BYTES, Some(&when));
        let views = views.into_iter().map(|(view, svg)| (view.name(), svg));
        let charts = curves.all().into_iter();
        let mut files = views.chain(charts.map(|(name, chart)| (name, chart.to_svg())));
        files.try_for_each(|(name, svg)| save(&format!("{name}.svg"), svg))
    }
}

/// Every view, or the grains alone if nothing was solved. They have titles if `when` is given.
fn draw(run: &dyn RunView, bytes: usize, when: Option<&str>) -> Vec<(View, String)> {
    let Scene::Plane(mush, solution) = run.scene() else {
        return Vec::new();
    };
    View::ALL
        .par_iter()
        .filter(|view| solution.is_some() || **view == View::Grains)
        .map(|&view| {
            let mut picture = Picture::new(mush, solution, view).with_max_bytes(bytes);
            if let Some(when) = when {
                picture = picture.with_title(format!("{}: {when}", capital(view.name())));
            }
            (view, picture.to_svg())
        })
        .collect()
}
