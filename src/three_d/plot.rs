//! Cut-away views and sections of a sample, as SVG (feature `plot`).
//!
//! ```
//! use mushnet::three_d::plot::{Cut, Figure, Picture, View};
//! use mushnet::three_d::prelude::*;
//!
//! let mush = Mush::builder(RandomGrains::new(50, 100e-6)).solid_fraction(0.92).build()?;
//! let response = Assembler::new().solve(&mush, &StandardTest::tension(4e-3))?;
//!
//! let block = Picture::new(&mush, response.solution(), View::Grains);
//! let section = Picture::new(&mush, response.solution(), View::Flow).with_cut(Cut::AcrossZ);
//! let svg = Figure::new(2).with_picture_3d(&block).with_picture_3d(&section).to_svg();
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), Error>(())
//! ```

pub use crate::plot::three_d::{Cut, Picture};
pub use crate::plot::{Chart, Figure, Scales, View};
