//! One rectangle of a picture, and the way from metres to its pixels.

use svg::node::element::Element;

use super::sample::{Image, Sample};
use super::window::Window;
use crate::plot::legend::LegendEntry;
use crate::plot::path::Path;
use crate::{ChannelId, Point, Vector};

/// One thing that a picture shows.
pub(super) trait Layer {
    fn draw(&mut self, pane: &Pane<'_>) -> Vec<Element>;

    /// Explains what has been drawn.
    fn legend(&self) -> Vec<LegendEntry>;
}

/// A channel as a pane shows it.
pub(super) struct ChannelInPane {
    pub id: ChannelId,
    /// The image of its grain a.
    pub image: Image,
    /// Its junctions i and j, in pixels.
    pub ends: [Point; 2],
}

pub(super) struct Pane<'a> {
    pub sample: &'a Sample<'a>,
    pub window: Window,
    pub images: Vec<Image>,
    /// Pixels per metre.
    pub zoom: f64,
    /// The steps per pixel to which points are rounded.
    pub grid: f64,
    /// The length that marks are sized by, in pixels: a grain size, unless that is large.
    pub mark_size: f64,
}

impl Pane<'_> {
    pub fn size(&self) -> Vector {
        self.zoom * self.window.size()
    }

    pub fn path(&self) -> Path {
        Path::new(self.grid)
    }

    pub fn pixel(&self, point: Point) -> Point {
        self.zoom * Point::new(point.x - self.window.low.x, self.window.high.y - point.y)
    }

    /// The pixel of a point that belongs to a grain, in one image of that grain.
    pub fn place(&self, image: Image, point: Point) -> Point {
        self.pixel(point + self.sample.stretch * image.lattice)
    }

    /// The channels of the grains in sight, each once.
    pub fn channels(&self) -> impl Iterator<Item = ChannelInPane> {
        self.images.iter().flat_map(move |&image| {
            let sides = self.sample.mush.tessellation().sides(image.grain).iter();
            let owned = sides
                .filter_map(|side| side.channel())
                .filter(|&(_, face)| face == 0);
            owned.map(move |(id, _)| ChannelInPane {
                id,
                image,
                ends: self.sample.ends(id).map(|end| self.place(image, end)),
            })
        })
    }

    /// The ends of the stretch over which a channel's faces overlap, in pixels.
    pub fn film_ends(&self, shown: &ChannelInPane) -> [Point; 2] {
        let mush = self.sample.mush;
        let tangent = mush.tessellation().channels()[shown.id.index()].tangent();
        let reach = 0.5 * mush.film(shown.id).overlap.max(0.0) * tangent;
        [-reach, reach].map(|offset| self.place(shown.image, mush.film_middle(shown.id) + offset))
    }
}
