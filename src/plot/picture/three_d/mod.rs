//! A sample in space, seen on the planes that cut it.

mod block;
mod camera;
mod cutting;
mod draw;
mod pane;
mod section;

use std::io;
use std::path::Path;

use super::layout::{Layout, Style};
use super::scales::Values;
use super::{Scales, View};
use crate::assembly::three_d::{ChannelFlow, Solution};
use crate::error::finite;
use crate::mush::three_d::Mush;
use crate::plot::page::{self, Page};
use crate::space::three_d::Point;
use crate::{ChannelId, Result};
use block::Block;
use cutting::Cutting;

/// How a [`Picture`] opens the sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cut {
    /// The block without its corner at the greatest x, y and z, seen from beyond that corner.
    #[default]
    Corner,
    /// The three sections below, side by side.
    Sections,
    /// A section seen from the right, with y up.
    AcrossX,
    /// A section seen from the top, with x to the right.
    AcrossY,
    /// A section seen from the front, with x to the right and y up.
    AcrossZ,
}

/// One view of a sample in space, with axes, a scale and a legend.
///
/// Each face of the block is a true section, a little inside the walls. A film shows as a line, and
/// an edge as a point. Arrows and ribbons show the part of a velocity or a flux that lies in the
/// section.
///
/// ```
/// use mushnet::three_d::plot::{Cut, Picture, View};
/// use mushnet::three_d::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(100, 100e-6)).solid_fraction(0.94).build()?;
/// let picture = Picture::new(&mush, None, View::Grains).with_cut(Cut::Sections);
/// assert!(picture.with_max_bytes(20_000).to_svg().len() <= 20_000);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Picture<'a> {
    mush: &'a Mush,
    solution: Option<&'a Solution>,
    style: Style,
    cut: Cut,
    through: Option<Point>,
}

impl<'a> Picture<'a> {
    /// A cut-away of the whole sample. With no solution, as for a locked sample, it shows the
    /// grains and the pores alone. So it does if the solution is of another sample, and says so.
    pub fn new(mush: &'a Mush, solution: Option<&'a Solution>, view: View) -> Self {
        Self {
            mush,
            solution,
            style: Style::new(view),
            cut: Cut::default(),
            through: None,
        }
    }

    /// Sets the heading.
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.style.title = title.into();
        self
    }

    /// Fixes the scales of arrows, widths and colours, so that pictures compare. Those that are
    /// not set come from [this state](Scales::of_3d).
    pub fn with_scales(mut self, scales: Scales) -> Self {
        self.style.scales = scales;
        self
    }

    /// Whether the grains carry velocity arrows. By default they do in [`View::Grains`] alone.
    pub fn with_arrows(mut self, on: bool) -> Self {
        self.style.arrows = on;
        self
    }

    /// Chooses between the cut-away, which is the default, and sections.
    pub fn with_cut(mut self, cut: Cut) -> Self {
        self.cut = cut;
        self
    }

    /// Lays the cuts through a point, in m. One outside the block counts as the nearest one in
    /// it, or in a periodic sample as its image. By default they pass 0.2 grain sizes from the
    /// middle, where a lattice may have a film.
    ///
    /// # Errors
    ///
    /// The point is not finite.
    pub fn with_cut_through(mut self, point: Point) -> Result<Self> {
        for coordinate in point.iter() {
            finite("the point of the cut", *coordinate)?;
        }
        self.through = Some(point);
        Ok(self)
    }

    /// Bounds the length of the SVG. Default 1,000,000 bytes; less than 1,000 counts as 1,000.
    ///
    /// A picture that would be longer gets coarser outlines. If that is not enough, it shows a
    /// smaller block round the point of the cuts, and says so.
    pub fn with_max_bytes(mut self, bytes: usize) -> Self {
        self.style.limit_bytes(bytes);
        self
    }

    /// The picture as an SVG element, which is also a whole file.
    #[must_use]
    pub fn to_svg(&self) -> String {
        self.svg_of(&self.cutting())
    }

    /// Writes [the SVG](Self::to_svg) to a file, and replaces one that is there.
    ///
    /// # Errors
    ///
    /// The file cannot be written. The message names it.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        page::save(path.as_ref(), &self.to_svg())
    }

    /// Most of the work. It serves every view of the same sample and cut.
    pub(crate) fn cutting(&self) -> Cutting {
        Cutting::new(self.mush, Block::new(self.mush, self.through), self.cut)
    }

    pub(crate) fn svg_of(&self, cutting: &Cutting) -> String {
        self.page_of(cutting).into_svg()
    }

    pub(in crate::plot) fn page(&self) -> Page {
        self.page_of(&self.cutting())
    }

    fn page_of(&self, whole: &Cutting) -> Page {
        let edges = self.mush.tessellation().edges().len();
        let layout = Layout::new(&self.style, self.mush, self.solution, Scales::of_3d)
            .requiring(|solution| solution.edge_fluxes().len() == edges);
        let shrink = |smaller: &Option<Cutting>| {
            let block = smaller.as_ref().unwrap_or(whole).block;
            let block = block.shrunk(self.mush.grain_size())?;
            Some(Some(Cutting::new(self.mush, block, self.cut)))
        };
        layout.fit(None, shrink, |smaller, detail| {
            draw::page(self, &layout, smaller.as_ref().unwrap_or(whole), detail)
        })
    }
}

impl Scales {
    /// As [`of`](Self::of), for a sample in space.
    pub fn of_3d(mush: &Mush, solution: &Solution) -> Self {
        let channels = solution.channels().iter();
        let films = solution.channels().len().min(mush.films().len());
        let force = |index| pane::film_force(mush, solution, ChannelId::new(index));
        let values = Values {
            fluxes: channels.clone().map(|flow| flow.flux().norm()).collect(),
            edge_fluxes: solution.edge_fluxes().to_vec(),
            forces: (0..films).map(force).collect(),
            pressures: channels.filter_map(ChannelFlow::mean_pressure).collect(),
        };
        Self::holding(mush, solution, values)
    }
}
