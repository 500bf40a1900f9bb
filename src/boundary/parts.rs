//! Ready-made conditions, to be combined with [`and`](super::BoundaryCondition::and).
//!
//! Each dimension compiles this file with its own names. Generic functions would leave the
//! dimension of a condition such as `ambient_pressure(0.0)` to be guessed.

use super::{
    Boundary, BoundaryCondition, Conditions, Grains, Junctions, Mush, Value, Vector, Wall,
};
use crate::Result;
use crate::boundary::conditions::unit;
use crate::error::finite;

/// A condition from a closure of the time (s), the state and the conditions to add to. Unlike a
/// bare closure, it needs no type annotations.
pub fn from_fn(
    apply: impl Fn(f64, &Mush, &mut Conditions) -> Result<()> + Send + Sync + 'static,
) -> Boundary {
    Boundary::from_fn(apply)
}

/// Makes one statement about `selection`, with the value of the moment.
fn timed<S: Clone + Send + Sync + 'static>(
    selection: S,
    value: impl Into<Value>,
    state: impl Fn(&mut Conditions, S, f64) -> &mut Conditions + Send + Sync + 'static,
) -> Boundary {
    let value = value.into();
    from_fn(move |time, _, conditions| {
        state(conditions, selection.clone(), value.at(time));
        Ok(())
    })
}

/// A mirror plane: the wall's grains slide along it, and no liquid crosses it.
pub fn symmetry(wall: Wall) -> Boundary {
    moving_wall(wall, 0.0)
}

/// The wall's grains move outward at `speed` (m/s), and slide freely along it.
pub fn moving_wall(wall: Wall, speed: impl Into<Value>) -> Boundary {
    velocity(wall, wall.normal(), speed)
}

/// Nothing holds the wall. Every wall starts so; saying it makes a velocity or a platen on the
/// wall a conflict.
pub fn free_wall(wall: Wall) -> Boundary {
    from_fn(move |_, _, conditions| {
        conditions.free_wall(wall);
        Ok(())
    })
}

/// Each grain moves at `speed` (m/s) along `direction`, and is free across it.
pub fn velocity(grains: impl Into<Grains>, direction: Vector, speed: impl Into<Value>) -> Boundary {
    timed(grains.into(), speed, move |conditions, grains, speed| {
        conditions.velocity(grains, direction, speed)
    })
}

/// A force of `size` (N, or N/m in the plane) acts on each grain along `direction`.
pub fn force(grains: impl Into<Grains>, direction: Vector, size: impl Into<Value>) -> Boundary {
    let (grains, size) = (grains.into(), size.into());
    from_fn(move |time, _, conditions| {
        conditions.force(grains.clone(), size.at(time) * unit(direction)?);
        Ok(())
    })
}

/// A rigid, frictionless platen pulls the wall outward with `stress`, in Pa.
///
/// The total force is that stress times the wall's starting size. To state the force itself,
/// use [`Conditions::platen`].
pub fn platen(wall: Wall, stress: impl Into<Value>) -> Boundary {
    let stress = stress.into();
    from_fn(move |time, mush, conditions| {
        let size = mush.cross_section(wall.normal().iamax());
        let stress = finite("stress", stress.at(time))?;
        conditions.platen(wall, wall.normal(), stress * size);
        Ok(())
    })
}

/// A pressure (Pa) acts on the outer sides of the grains, and no liquid passes.
pub fn solid_pressure(grains: impl Into<Grains>, pressure: impl Into<Value>) -> Boundary {
    timed(grains.into(), pressure, |conditions, grains, pressure| {
        conditions.solid_pressure(grains, pressure)
    })
}

/// Each junction is held at a pressure, in Pa.
pub fn liquid_pressure(junctions: impl Into<Junctions>, pressure: impl Into<Value>) -> Boundary {
    feeder(junctions, pressure, 0.0)
}

/// A pressure (Pa) acts on both the solid and the liquid of a wall: a bath.
pub fn pressure(wall: Wall, pressure: impl Into<Value>) -> Boundary {
    let pressure = pressure.into();
    solid_pressure(wall, pressure.clone()).and(liquid_pressure(wall, pressure))
}

/// Liquid enters at each junction, in m³/s, or m²/s in the plane.
pub fn flux(junctions: impl Into<Junctions>, inflow: impl Into<Value>) -> Boundary {
    timed(junctions.into(), inflow, |conditions, junctions, inflow| {
        conditions.flux(junctions, inflow)
    })
}

/// Each junction is fed from a reservoir at `pressure` (Pa) through its own `resistance`
/// (Pa s/m³, or Pa s/m² in the plane).
pub fn feeder(
    junctions: impl Into<Junctions>,
    pressure: impl Into<Value>,
    resistance: f64,
) -> Boundary {
    timed(
        junctions.into(),
        pressure,
        move |conditions, junctions, pressure| conditions.feeder(junctions, pressure, resistance),
    )
}

/// The pressure of the surroundings on every wall, in Pa.
pub fn ambient_pressure(pressure: impl Into<Value>) -> Boundary {
    timed((), pressure, |conditions, (), pressure| {
        conditions.ambient_pressure(pressure)
    })
}
