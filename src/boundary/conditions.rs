//! The data that boundary conditions state.

use std::fmt::Debug;

use nalgebra::Matrix2;

use super::{BoundaryCondition, Gauge, Grains, Junctions};
use crate::error::{BoundaryError, finite, non_negative, require};
use crate::microstructure::{Tessellation, Wall};
use crate::mush::Mush;
use crate::{GrainId, Result, Vector};

/// Who made a statement, so that its reaction can be reported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Source {
    pub wall: Option<Wall>,
    /// An index into the names.
    pub name: Option<usize>,
}

/// One statement about one grain or junction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stated<T> {
    pub index: usize,
    pub source: Source,
    pub value: T,
}

/// Fixes the velocity along a unit direction: to `speed`, plus a platen's if there is one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hold {
    pub direction: Vector,
    pub speed: f64,
    pub platen: Option<usize>,
}

/// Everything that is stated for one instant.
///
/// Pressures are absolute, and forces and reactions are on top of the ambient pressure. Forces
/// and fluxes on the same grain or junction add up. Two different velocities or pressures for
/// it are an error, except that a grain which touches two walls moving apart locks the sample.
///
/// The methods chain. A bad value or id is reported when the conditions are used.
#[derive(Clone, Debug)]
pub struct Conditions {
    tessellation: Tessellation,
    name: Option<usize>,
    error: Option<crate::Error>,
    free_walls: Vec<Wall>,
    pub(crate) names: Vec<String>,
    pub(crate) holds: Vec<Stated<Hold>>,
    /// The direction and the load of each platen.
    pub(crate) platens: Vec<(Vector, f64)>,
    pub(crate) forces: Vec<Stated<Vector>>,
    pub(crate) solid_pressures: Vec<Stated<f64>>,
    pub(crate) liquid_pressures: Vec<Stated<f64>>,
    pub(crate) fluxes: Vec<Stated<f64>>,
    /// The pressure and the conductance of each feeder.
    pub(crate) feeders: Vec<Stated<(f64, f64)>>,
    pub(crate) ambient: Option<f64>,
    pub(crate) strain_rate: Option<Matrix2<f64>>,
    pub(crate) gradient: Option<Vector>,
    pub(crate) unloaded: Option<Vector>,
    pub(crate) gauge: Option<Gauge>,
    pub(crate) reports_strain_y: bool,
}

impl Conditions {
    pub(crate) fn gather(boundary: &dyn BoundaryCondition, time: f64, mush: &Mush) -> Result<Self> {
        let mut conditions = Self {
            tessellation: mush.tessellation().clone(),
            name: None,
            error: None,
            free_walls: Vec::new(),
            names: Vec::new(),
            holds: Vec::new(),
            platens: Vec::new(),
            forces: Vec::new(),
            solid_pressures: Vec::new(),
            liquid_pressures: Vec::new(),
            fluxes: Vec::new(),
            feeders: Vec::new(),
            ambient: None,
            strain_rate: None,
            gradient: None,
            unloaded: None,
            gauge: None,
            reports_strain_y: false,
        };
        boundary.apply(time, mush, &mut conditions)?;
        conditions.attempt(|this| this.check_free_walls());
        conditions.error.take().map_or(Ok(conditions), Err)
    }

    /// The ambient pressure, Pa.
    pub(crate) fn ambient(&self) -> f64 {
        self.ambient.unwrap_or(0.0)
    }

    /// The mean strain rate, 1/s.
    pub(crate) fn rate(&self) -> Matrix2<f64> {
        self.strain_rate.unwrap_or_default()
    }

    /// Each grain moves at `speed` (m/s) along `direction`, and is free across it.
    pub fn velocity(
        &mut self,
        grains: impl Into<Grains>,
        direction: Vector,
        speed: f64,
    ) -> &mut Self {
        self.attempt(|this| {
            let hold = Hold {
                direction: unit(direction)?,
                speed: finite("speed", speed)?,
                platen: None,
            };
            let stated = this.on_grains(&grains.into(), hold)?;
            this.holds.extend(stated);
            Ok(())
        })
    }

    /// Nothing holds this wall. Every wall starts so; saying it makes a velocity or a platen on
    /// the wall a conflict.
    pub fn free_wall(&mut self, wall: Wall) -> &mut Self {
        self.attempt(|this| {
            Grains::from(wall).resolve(&this.tessellation)?;
            this.free_walls.push(wall);
            Ok(())
        })
    }

    /// A force acts on each grain, in N/m.
    pub fn force(&mut self, grains: impl Into<Grains>, force: Vector) -> &mut Self {
        self.attempt(|this| {
            all_finite("force", force.as_slice())?;
            let stated = this.on_grains(&grains.into(), force)?;
            this.forces.extend(stated);
            Ok(())
        })
    }

    /// The grains share one velocity along `direction`, and `force` (N/m) pulls them that way
    /// in total. They are free across it.
    pub fn platen(
        &mut self,
        grains: impl Into<Grains>,
        direction: Vector,
        force: f64,
    ) -> &mut Self {
        self.attempt(|this| {
            let hold = Hold {
                direction: unit(direction)?,
                speed: 0.0,
                platen: Some(this.platens.len()),
            };
            let stated = this.on_grains(&grains.into(), hold)?;
            if stated.is_empty() {
                let what = "a platen".to_owned();
                return Err(BoundaryError::EmptySelection { what }.into());
            }
            this.platens.push((hold.direction, finite("force", force)?));
            this.holds.extend(stated);
            Ok(())
        })
    }

    /// A pressure (Pa) takes the place of the ambient one on the outer sides of the grains: on
    /// the wall that is named, or else on any wall that they touch. At least one must touch a wall.
    pub fn solid_pressure(&mut self, grains: impl Into<Grains>, pressure: f64) -> &mut Self {
        self.attempt(|this| {
            let stated = this.on_grains(&grains.into(), finite("pressure", pressure)?)?;
            let exposed = |stated: &Stated<f64>| {
                let sides = this.tessellation.sides(GrainId::new(stated.index));
                sides.iter().any(|side| side.wall().is_some())
            };
            if !stated.is_empty() && !stated.iter().any(exposed) {
                let what = "a solid pressure, which acts only on grains at a wall,".to_owned();
                return Err(BoundaryError::EmptySelection { what }.into());
            }
            this.solid_pressures.extend(stated);
            Ok(())
        })
    }

    /// Each junction is held at a pressure, in Pa, and passes whatever liquid that takes.
    pub fn liquid_pressure(&mut self, junctions: impl Into<Junctions>, pressure: f64) -> &mut Self {
        self.attempt(|this| {
            let stated = this.on_junctions(&junctions.into(), finite("pressure", pressure)?)?;
            this.liquid_pressures.extend(stated);
            Ok(())
        })
    }

    /// Liquid enters at each junction, in m²/s relative to the solid there.
    pub fn flux(&mut self, junctions: impl Into<Junctions>, inflow: f64) -> &mut Self {
        self.attempt(|this| {
            let stated = this.on_junctions(&junctions.into(), finite("inflow", inflow)?)?;
            this.fluxes.extend(stated);
            Ok(())
        })
    }

    /// Each junction draws `(pressure − P) / resistance` from a reservoir. The pressure is in Pa
    /// and the resistance in Pa s/m², from 0 (ideal) to infinity (sealed).
    pub fn feeder(
        &mut self,
        junctions: impl Into<Junctions>,
        pressure: f64,
        resistance: f64,
    ) -> &mut Self {
        if (0.0..f64::MIN_POSITIVE).contains(&resistance) {
            return self.liquid_pressure(junctions, pressure);
        }
        self.attempt(|this| {
            let pressure = finite("pressure", pressure)?;
            if resistance != f64::INFINITY {
                non_negative("resistance", resistance)?;
            }
            let stated = this.on_junctions(&junctions.into(), (pressure, resistance.recip()))?;
            if resistance.is_finite() {
                this.feeders.extend(stated);
            }
            Ok(())
        })
    }

    /// The pressure of the surroundings on every wall, in Pa. Default 0.
    pub fn ambient_pressure(&mut self, pressure: f64) -> &mut Self {
        self.attempt(|this| {
            once(
                &mut this.ambient,
                "the ambient pressure",
                finite("pressure", pressure)?,
            )
        })
    }

    /// The mean velocity gradient `∂Vi/∂xj` of a periodic sample, in 1/s on its starting size.
    /// Default zero. Grains cannot turn, so a gradient that is not symmetric dissipates by spin.
    pub fn mean_strain_rate(&mut self, rate: Matrix2<f64>) -> &mut Self {
        self.attempt(|this| {
            all_finite("mean_strain_rate", rate.as_slice())?;
            let what = this.periodic("the mean strain rate")?;
            once(&mut this.strain_rate, what, rate)
        })
    }

    /// The mean pressure gradient of a periodic sample, in Pa/m. Default zero. Along a direction
    /// that nothing holds, a uniform body force on the grains balances it.
    pub fn mean_pressure_gradient(&mut self, gradient: Vector) -> &mut Self {
        self.attempt(|this| {
            all_finite("mean_pressure_gradient", gradient.as_slice())?;
            let what = this.periodic("the mean pressure gradient")?;
            once(&mut this.gradient, what, gradient)
        })
    }

    /// A sealed periodic sample bears only the ambient pressure along `direction`, as under a
    /// free wall. This fixes its level of pressure, which is otherwise undetermined.
    pub fn unloaded_direction(&mut self, direction: Vector) -> &mut Self {
        self.attempt(|this| {
            let what = this.periodic("the unloaded direction")?;
            once(&mut this.unloaded, what, unit(direction)?)
        })
    }

    /// What the history calls strain and stress. Default [`Gauge::AlongX`].
    pub fn gauge(&mut self, gauge: Gauge) -> &mut Self {
        self.attempt(|this| once(&mut this.gauge, "the gauge", gauge))
    }

    /// Has the run report the strain along y beside that of the gauge, as a biaxial test does.
    pub fn report_strain_y(&mut self) -> &mut Self {
        self.reports_strain_y = true;
        self
    }

    /// Labels the statements that `state` makes, so that
    /// [`Solution::named_reaction`](crate::assembly::Solution::named_reaction) can report them.
    /// Where names nest, the innermost counts.
    pub fn named<T>(&mut self, name: &str, state: impl FnOnce(&mut Self) -> T) -> T {
        let known = self.names.iter().position(|known| known == name);
        let index = known.unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        });
        let outer = self.name.replace(index);
        let result = state(self);
        self.name = outer;
        result
    }

    /// Keeps the first error.
    fn attempt(&mut self, state: impl FnOnce(&mut Self) -> Result<()>) -> &mut Self {
        if self.error.is_none() {
            self.error = state(self).err();
        }
        self
    }

    fn check_free_walls(&self) -> Result<()> {
        let mut held = self.holds.iter().filter_map(|stated| stated.source.wall);
        match held.find(|wall| self.free_walls.contains(wall)) {
            None => Ok(()),
            Some(wall) => Err(BoundaryError::Conflict {
                target: format!("the {wall:?} wall").to_lowercase(),
                first: "a free wall".to_owned(),
                second: "a velocity or a platen".to_owned(),
            }
            .into()),
        }
    }

    fn periodic(&self, what: &'static str) -> Result<&'static str> {
        if self.tessellation.domain().is_periodic() {
            Ok(what)
        } else {
            Err(BoundaryError::NotPeriodic { what }.into())
        }
    }

    fn on_grains<T: Copy>(&self, grains: &Grains, value: T) -> Result<Vec<Stated<T>>> {
        Ok(self.on(grains.resolve(&self.tessellation)?, grains.wall(), value))
    }

    fn on_junctions<T: Copy>(&self, junctions: &Junctions, value: T) -> Result<Vec<Stated<T>>> {
        Ok(self.on(
            junctions.resolve(&self.tessellation)?,
            junctions.wall(),
            value,
        ))
    }

    fn on<T: Copy>(&self, indices: Vec<usize>, wall: Option<Wall>, value: T) -> Vec<Stated<T>> {
        let source = Source {
            wall,
            name: self.name,
        };
        indices
            .into_iter()
            .map(|index| Stated {
                index,
                source,
                value,
            })
            .collect()
    }
}

fn all_finite(name: &'static str, values: &[f64]) -> Result<()> {
    values
        .iter()
        .try_for_each(|&value| finite(name, value).map(drop))
}

pub(super) fn unit(direction: Vector) -> Result<Vector> {
    let length = direction.x.hypot(direction.y);
    let length = require(
        "the length of direction",
        length,
        length > 0.0,
        "finite and above zero",
    )?;
    Ok(direction / length)
}

fn once<T: PartialEq + Debug>(slot: &mut Option<T>, target: &str, value: T) -> Result<()> {
    match slot {
        Some(first) if *first != value => Err(BoundaryError::Conflict {
            target: target.to_owned(),
            first: format!("{first:?}"),
            second: format!("{value:?}"),
        }
        .into()),
        _ => {
            *slot = Some(value);
            Ok(())
        }
    }
}
