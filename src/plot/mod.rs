//! Pictures of a sample and charts of curves, as SVG (feature `plot`).
//!
//! The SVG has no ids, classes, scripts or links, so any number can stand inline in one web page.
//! Nothing is told apart by hue alone.
//!
//! ```
//! use mushnet::plot::{Chart, Figure, Picture, View};
//! use mushnet::prelude::*;
//!
//! let mush = Mush::builder(RandomGrains::new(50, 100e-6)).build()?;
//! let test = StandardTest::tension(4e-3);
//! let run = Simulation::builder(mush).boundary(test).until_strain(0.002).run()?;
//!
//! let flow = Picture::new(run.mush(), run.solution(), View::Flow);
//! let curve = run.history().iter().map(|row| (100.0 * row.strain, row.stress));
//! let chart = Chart::new("Strain (%)", "Stress (Pa)").with_line("fed", curve);
//! let svg = Figure::new(2).with_picture(&flow).with_chart(&chart).to_svg();
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), Error>(())
//! ```

mod chart;
mod figure;
mod legend;
mod number;
mod page;
mod path;
mod picture;
mod text;

pub use chart::Chart;
pub use figure::Figure;
pub(crate) use picture::three_d;
pub use picture::{Picture, Scales, View};
