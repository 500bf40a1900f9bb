//! The SVG pictures and `report.html`.

mod charts;
mod page;
mod tables;

use rayon::prelude::*;

use super::folder::Folder;
use super::frames::Pace;
use crate::io::case::words::state;
use crate::io::results::REPORT;
use crate::io::{Result, Setup, Summary};
use crate::plot::{Picture, View};
use crate::simulation::{Record, Simulation};

/// What all views of the sample may take in the report. The rest of it stays under 1.5 MB.
const VIEW_BYTES: usize = 8_000_000;
/// What a picture in a file of its own may take.
const FILE_BYTES: usize = 4_000_000;
/// About what a grain takes in one view. Larger samples get fewer frames, to be shown whole.
const BYTES_PER_GRAIN: usize = 150;
const FEWEST_FRAMES: usize = 3;
const MOST_FRAMES: usize = 21;

/// One stop of the slider.
struct Frame {
    /// `None` if the sample was locked from the start.
    row: Option<Record>,
    /// The SVG of each view.
    views: Vec<(View, String)>,
}

/// Draws the frames as the run goes, so that no earlier state is kept.
pub(super) struct Report {
    setup: Setup,
    pace: Pace,
    bytes_per_view: usize,
    frames: Vec<Frame>,
}

impl Report {
    pub fn new(setup: &Setup, most_frames: usize) -> Self {
        let per_view = VIEW_BYTES / View::ALL.len();
        let grains = setup.mush().tessellation().grains().len().max(1);
        let fitting = (per_view / BYTES_PER_GRAIN / grains).clamp(FEWEST_FRAMES, MOST_FRAMES);
        let frames = fitting.min(most_frames).max(2);
        Self {
            setup: setup.clone(),
            pace: Pace::new(frames),
            bytes_per_view: per_view / frames,
            frames: Vec::new(),
        }
    }

    /// Draws the present state, if it is to be a frame.
    pub fn offer(&mut self, simulation: &Simulation, last: bool) {
        if self.pace.takes(simulation, last) {
            let views = draw(simulation, |_, picture| {
                picture.with_max_bytes(self.bytes_per_view)
            });
            self.frames.push(Frame {
                row: simulation.history().last().copied(),
                views,
            });
        }
    }

    pub fn write(
        &self,
        folder: &mut Folder,
        simulation: &Simulation,
        summary: &Summary,
    ) -> Result<()> {
        let curves = charts::Curves::new(&self.setup, simulation.history());
        let page = page::page(&self.setup, summary, &self.frames, &curves);
        folder.write(REPORT, |file| file.write_all(page.as_bytes()))?;

        let mut save = |name: &str, svg: String| {
            folder
                .write(&format!("{name}.svg"), |file| {
                    file.write_all(svg.as_bytes())
                })
                .map(drop)
        };
        let when = simulation
            .history()
            .last()
            .map_or_else(|| "locked from the start".to_owned(), state);
        let views = draw(simulation, |view, picture| {
            picture
                .with_title(format!("{}: {when}", title(view)))
                .with_max_bytes(FILE_BYTES)
        });
        for (view, svg) in views {
            save(view.name(), svg)?;
        }
        curves
            .all()
            .try_for_each(|(name, chart)| save(name, chart.to_svg()))
    }
}

/// Every view, or the grains alone if nothing was solved.
fn draw(
    simulation: &Simulation,
    style: impl Fn(View, Picture<'_>) -> Picture<'_> + Sync,
) -> Vec<(View, String)> {
    let (mush, solution) = (simulation.mush(), simulation.solution());
    View::ALL
        .par_iter()
        .filter(|view| solution.is_some() || **view == View::Grains)
        .map(|&view| {
            (
                view,
                style(view, Picture::new(mush, solution, view)).to_svg(),
            )
        })
        .collect()
}

fn title(view: View) -> String {
    let (initial, rest) = view.name().split_at(1);
    initial.to_uppercase() + rest
}
