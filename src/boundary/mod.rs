//! What the surroundings do to a sample.
//!
//! A [`BoundaryCondition`] only states data, into [`Conditions`]; the assembler applies it. A wall
//! on which nothing is stated is free to move, bears the ambient pressure and passes no liquid.
//!
//! ```
//! use mushnet::boundary::{self, BoundaryCondition, Value};
//! use mushnet::microstructure::Wall;
//!
//! let shaken = boundary::symmetry(Wall::Left)
//!     .and(boundary::symmetry(Wall::Bottom))
//!     .and(boundary::moving_wall(Wall::Right, Value::of_time(|t| 1e-6 * t.cos())))
//!     .and(boundary::feeder(Wall::Top, 0.0, 1e10).named("riser"));
//! ```

mod conditions;
mod gauge;
mod parts;
mod selection;
mod standard;
mod statements;
pub(crate) mod three_d;
mod value;

use std::fmt;
use std::sync::Arc;

pub use conditions::{Conditions, ConditionsIn};
pub use gauge::Gauge;
pub use parts::{
    ambient_pressure, feeder, flux, force, free_wall, from_fn, liquid_pressure, moving_wall,
    platen, pressure, solid_pressure, symmetry, velocity,
};
pub use selection::{Grains, GrainsIn, Junctions, JunctionsIn, Region, RegionIn};
pub use standard::{Feeding, StandardTest, StandardTestIn};
pub use value::Value;

pub(crate) use gauge::largest_strain;
pub(crate) use statements::{Hold, Source, Stated, Statements};

use crate::dimension::{Dim2, Space};
use crate::microstructure::Wall;
use crate::mush::{Mush, MushIn};
use crate::{Result, Vector};

/// Reads the time and the state, and states velocities, forces, pressures and fluxes.
///
/// It is called several times per step, also for trial states that are then rejected, so it
/// must depend on its arguments alone. Closures are conditions too: see [`from_fn`].
///
/// For grains in space, implement `BoundaryCondition<Dim3>` with the names of
/// [`three_d`](crate::three_d::boundary).
///
/// ```
/// use mushnet::prelude::*;
///
/// /// Pulls the right wall through a spring, whose far end moves at a steady speed.
/// struct Spring {
///     stiffness: f64, // N/m per m
///     speed: f64,     // m/s
/// }
///
/// impl BoundaryCondition for Spring {
///     fn apply(&self, time: f64, mush: &Mush, conditions: &mut Conditions) -> Result<()> {
///         let moved = Gauge::AlongX.strain(mush) * mush.tessellation().domain().width();
///         let force = self.stiffness * (self.speed * time - moved);
///         conditions
///             .velocity(Wall::Left, Vector::x(), 0.0)
///             .platen(Wall::Right, Vector::x(), force);
///         Ok(())
///     }
/// }
///
/// let mush = Mush::builder(RandomGrains::new(60, 100e-6)).solid_fraction(0.92).build()?;
/// let spring = Spring { stiffness: 10.0, speed: 1e-6 };
/// let run = Simulation::builder(mush).boundary(spring).duration(1.0).run()?;
/// assert!(run.strain() > 0.0);
/// # Ok::<(), Error>(())
/// ```
pub trait BoundaryCondition<S: Space = Dim2>: Send + Sync {
    /// States what holds at `time`, in s from the start of the run.
    ///
    /// # Errors
    ///
    /// Your own error, wrapped by [`Error::custom`](crate::Error::custom), ends the run.
    fn apply(&self, time: f64, mush: &MushIn<S>, conditions: &mut ConditionsIn<S>) -> Result<()>;

    /// This condition and another, together.
    fn and(self, other: impl BoundaryCondition<S> + 'static) -> BoundaryIn<S>
    where
        Self: Sized + 'static,
    {
        BoundaryIn(vec![Arc::new(self), Arc::new(other)])
    }

    /// Labels this condition, so that
    /// [`Solution::named_reaction`](crate::assembly::Solution::named_reaction) can report it.
    fn named(self, name: impl Into<String>) -> BoundaryIn<S>
    where
        Self: Sized + 'static,
    {
        let name = name.into();
        BoundaryIn::from_fn(move |time, mush, conditions| {
            conditions.named(&name, |conditions| self.apply(time, mush, conditions))
        })
    }
}

impl<S: Space, F> BoundaryCondition<S> for F
where
    F: Fn(f64, &MushIn<S>, &mut ConditionsIn<S>) -> Result<()> + Send + Sync,
{
    fn apply(&self, time: f64, mush: &MushIn<S>, conditions: &mut ConditionsIn<S>) -> Result<()> {
        self(time, mush, conditions)
    }
}

impl<S: Space> BoundaryCondition<S> for Box<dyn BoundaryCondition<S> + '_> {
    fn apply(&self, time: f64, mush: &MushIn<S>, conditions: &mut ConditionsIn<S>) -> Result<()> {
        (**self).apply(time, mush, conditions)
    }
}

/// Any boundary condition, behind a cheap clone. The default states nothing.
pub type Boundary = BoundaryIn<Dim2>;

/// A [`Boundary`] in any dimension.
#[derive(Clone, Default)]
#[must_use]
pub struct BoundaryIn<S: Space>(Vec<Arc<dyn BoundaryCondition<S>>>);

impl<S: Space> BoundaryIn<S> {
    fn from_fn(
        apply: impl Fn(f64, &MushIn<S>, &mut ConditionsIn<S>) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self(vec![Arc::new(apply)])
    }
}

impl<S: Space> BoundaryCondition<S> for BoundaryIn<S> {
    fn apply(&self, time: f64, mush: &MushIn<S>, conditions: &mut ConditionsIn<S>) -> Result<()> {
        self.0
            .iter()
            .try_for_each(|part| part.apply(time, mush, conditions))
    }

    // A flat list: one condition per grain would overflow the stack if they nested.
    fn and(mut self, other: impl BoundaryCondition<S> + 'static) -> BoundaryIn<S> {
        self.0.push(Arc::new(other));
        self
    }
}

impl<S: Space> fmt::Debug for BoundaryIn<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundary").finish_non_exhaustive()
    }
}
