//! What the surroundings do to a sample. A wall on which nothing is stated is free to move, bears
//! the ambient pressure and passes no liquid.
//!
//! ```
//! use mushnet::three_d::prelude::*;
//!
//! /// Pulls the right wall through a spring, whose far end moves at a steady speed.
//! struct Spring {
//!     stiffness: f64, // N/m
//!     speed: f64,     // m/s
//! }
//!
//! impl BoundaryCondition<Dim3> for Spring {
//!     fn apply(&self, time: f64, mush: &Mush, conditions: &mut Conditions) -> Result<()> {
//!         let moved = Gauge::AlongX.strain_3d(mush) * mush.tessellation().domain().width();
//!         let force = self.stiffness * (self.speed * time - moved);
//!         conditions.platen(Wall::Right, Vector::x(), force);
//!         Ok(())
//!     }
//! }
//!
//! let mush = Mush::builder(RandomGrains::new(30, 100e-6)).solid_fraction(0.90).build()?;
//! let pulled = boundary::symmetry(Wall::Left).and(Spring { stiffness: 3e-3, speed: 1e-6 });
//! let run = Simulation::builder(mush).boundary(pulled).duration(1.0).run()?;
//! assert!(run.strain() > 0.0);
//! # Ok::<(), Error>(())
//! ```

pub use crate::boundary::three_d::*;
pub use crate::boundary::{BoundaryCondition, Feeding, Gauge, Value};
