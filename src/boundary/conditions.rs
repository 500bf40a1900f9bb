//! Checks what boundary conditions state about a sample.

use std::fmt::Debug;

use super::{BoundaryCondition, Gauge, GrainsIn, Hold, JunctionsIn, Source, Stated, Statements};
use crate::dimension::{Dim2, Space};
use crate::error::{BoundaryError, finite, non_negative, require};
use crate::mush::{Geometry, MushIn};
use crate::space::{Spatial, Tensor, WallIndex};
use crate::{GrainId, Result};

/// Everything that is stated for one instant. Forces and fluxes are per metre of depth.
pub type Conditions = ConditionsIn<Dim2>;

/// Everything that is stated for one instant, in any dimension. In the plane, forces and fluxes are
/// per metre of depth.
///
/// Pressures are absolute, and forces and reactions are on top of the ambient pressure. Forces
/// and fluxes on the same grain or junction add up. Two different velocities or pressures for
/// it are an error, except that a grain which touches two walls moving apart locks the sample.
///
/// The methods chain. A bad value or id is reported when the conditions are used.
#[derive(Clone, Debug)]
pub struct ConditionsIn<S: Space> {
    tessellation: S::Tessellation,
    name: Option<usize>,
    error: Option<crate::Error>,
    free_walls: Vec<WallIndex>,
    stated: Statements<S::Vector>,
}

impl<S: Space> ConditionsIn<S> {
    pub(crate) fn gather(
        boundary: &dyn BoundaryCondition<S>,
        time: f64,
        mush: &MushIn<S>,
    ) -> Result<Statements<S::Vector>> {
        let mut conditions = Self {
            tessellation: mush.tessellation().clone(),
            name: None,
            error: None,
            free_walls: Vec::new(),
            stated: Statements::default(),
        };
        boundary.apply(time, mush, &mut conditions)?;
        conditions.attempt(|this| this.check_free_walls());
        conditions.error.map_or(Ok(conditions.stated), Err)
    }

    /// Each grain moves at `speed` (m/s) along `direction`, and is free across it.
    pub fn velocity(
        &mut self,
        grains: impl Into<GrainsIn<S>>,
        direction: S::Vector,
        speed: f64,
    ) -> &mut Self {
        self.attempt(|this| {
            let hold = Hold {
                direction: unit(direction)?,
                speed: finite("speed", speed)?,
                platen: None,
            };
            let stated = this.on_grains(&grains.into(), hold)?;
            this.stated.holds.extend(stated);
            Ok(())
        })
    }

    /// Nothing holds this wall. Every wall starts so; saying it makes a velocity or a platen on
    /// the wall a conflict.
    pub fn free_wall(&mut self, wall: S::Wall) -> &mut Self {
        self.attempt(|this| {
            GrainsIn::<S>::on(wall.into()).resolve(&this.tessellation)?;
            this.free_walls.push(wall.into());
            Ok(())
        })
    }

    /// A force acts on each grain, in N.
    pub fn force(&mut self, grains: impl Into<GrainsIn<S>>, force: S::Vector) -> &mut Self {
        self.attempt(|this| {
            all_finite("force", force.components())?;
            let stated = this.on_grains(&grains.into(), force)?;
            this.stated.forces.extend(stated);
            Ok(())
        })
    }

    /// The grains share one velocity along `direction`, and `force` pulls them that way. They are
    /// free across it.
    ///
    /// `force` is the total on all of them, in N, and not a stress. To state a
    /// stress in Pa, multiply it by the size of the wall, as [`platen`](super::platen) does.
    pub fn platen(
        &mut self,
        grains: impl Into<GrainsIn<S>>,
        direction: S::Vector,
        force: f64,
    ) -> &mut Self {
        self.attempt(|this| {
            let hold = Hold {
                direction: unit(direction)?,
                speed: 0.0,
                platen: Some(this.stated.platens.len()),
            };
            let stated = this.on_grains(&grains.into(), hold)?;
            if stated.is_empty() {
                let what = "a platen".to_owned();
                return Err(BoundaryError::EmptySelection { what }.into());
            }
            this.stated
                .platens
                .push((hold.direction, finite("force", force)?));
            this.stated.holds.extend(stated);
            Ok(())
        })
    }

    /// A pressure (Pa) takes the place of the ambient one on the outer sides of the grains: on
    /// the wall that is named, or else on any wall that they touch. At least one must touch a wall.
    pub fn solid_pressure(&mut self, grains: impl Into<GrainsIn<S>>, pressure: f64) -> &mut Self {
        self.attempt(|this| {
            let stated = this.on_grains(&grains.into(), finite("pressure", pressure)?)?;
            let exposed = |stated: &Stated<f64>| {
                let mut walls = (0..S::Vector::D).flat_map(WallIndex::across);
                let grain = GrainId::new(stated.index);
                walls.any(|wall| {
                    this.tessellation
                        .grains_on(wall)
                        .binary_search(&grain)
                        .is_ok()
                })
            };
            if !stated.is_empty() && !stated.iter().any(exposed) {
                let what = "a solid pressure, which acts only on grains at a wall,".to_owned();
                return Err(BoundaryError::EmptySelection { what }.into());
            }
            this.stated.solid_pressures.extend(stated);
            Ok(())
        })
    }

    /// Each junction is held at a pressure, in Pa, and passes whatever liquid that takes.
    pub fn liquid_pressure(
        &mut self,
        junctions: impl Into<JunctionsIn<S>>,
        pressure: f64,
    ) -> &mut Self {
        self.attempt(|this| {
            let stated = this.on_junctions(&junctions.into(), finite("pressure", pressure)?)?;
            this.stated.liquid_pressures.extend(stated);
            Ok(())
        })
    }

    /// Liquid enters at each junction, in m³/s relative to the solid there.
    pub fn flux(&mut self, junctions: impl Into<JunctionsIn<S>>, inflow: f64) -> &mut Self {
        self.attempt(|this| {
            let stated = this.on_junctions(&junctions.into(), finite("inflow", inflow)?)?;
            this.stated.fluxes.extend(stated);
            Ok(())
        })
    }

    /// Each junction draws `(pressure − P) / resistance` from a reservoir. The pressure is in Pa
    /// and the resistance in Pa s/m³, from 0 (ideal) to infinity (sealed).
    pub fn feeder(
        &mut self,
        junctions: impl Into<JunctionsIn<S>>,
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
                this.stated.feeders.extend(stated);
            }
            Ok(())
        })
    }

    /// The pressure of the surroundings on every wall, in Pa. Default 0.
    pub fn ambient_pressure(&mut self, pressure: f64) -> &mut Self {
        self.attempt(|this| {
            once(
                &mut this.stated.ambient,
                "the ambient pressure",
                finite("pressure", pressure)?,
            )
        })
    }

    /// The mean velocity gradient `∂Vi/∂xj` of a periodic sample, in 1/s on its starting size.
    /// Default zero. Grains cannot turn, so a gradient that is not symmetric dissipates by spin.
    pub fn mean_strain_rate(&mut self, rate: S::Matrix) -> &mut Self {
        self.attempt(|this| {
            all_finite("mean_strain_rate", rate.entries())?;
            let what = this.periodic("the mean strain rate")?;
            once(&mut this.stated.strain_rate, what, rate)
        })
    }

    /// The mean pressure gradient of a periodic sample, in Pa/m. Default zero. Along a direction
    /// that nothing holds, a uniform body force on the grains balances it.
    pub fn mean_pressure_gradient(&mut self, gradient: S::Vector) -> &mut Self {
        self.attempt(|this| {
            all_finite("mean_pressure_gradient", gradient.components())?;
            let what = this.periodic("the mean pressure gradient")?;
            once(&mut this.stated.gradient, what, gradient)
        })
    }

    /// A sealed periodic sample bears only the ambient pressure along `direction`, as under a
    /// free wall. This fixes its level of pressure, which is otherwise undetermined.
    pub fn unloaded_direction(&mut self, direction: S::Vector) -> &mut Self {
        self.attempt(|this| {
            let direction = unit(direction)?;
            this.unload(direction.outer(&direction))
        })
    }

    /// As [`unloaded_direction`](Self::unloaded_direction), but for the mean of the normal stresses
    /// at right angles to `direction`, as in a bar that is pulled along it.
    pub fn unloaded_across(&mut self, direction: S::Vector) -> &mut Self {
        self.attempt(|this| {
            let (direction, others) = (unit(direction)?, S::Vector::D as f64 - 1.0);
            this.unload((S::Matrix::unit() - direction.outer(&direction)) / others)
        })
    }

    /// What the history calls strain and stress. Default [`Gauge::AlongX`].
    pub fn gauge(&mut self, gauge: Gauge) -> &mut Self {
        self.attempt(|this| {
            if !gauge.fits::<S>() {
                Err(BoundaryError::NoDepth)?;
            }
            once(&mut this.stated.gauge, "the gauge", gauge)
        })
    }

    /// Has the run report the strain along y beside that of the gauge, as a biaxial test does.
    pub fn report_strain_y(&mut self) -> &mut Self {
        self.report_strain(1)
    }

    /// Along y or z.
    pub(super) fn report_strain(&mut self, axis: usize) -> &mut Self {
        self.stated.is_driven_across[axis - 1] = true;
        self
    }

    /// Labels the statements that `state` makes, so that
    /// [`Solution::named_reaction`](crate::assembly::Solution::named_reaction) can report them.
    /// Where names nest, the innermost counts.
    pub fn named<T>(&mut self, name: &str, state: impl FnOnce(&mut Self) -> T) -> T {
        let known = self.stated.names.iter().position(|known| known == name);
        let index = known.unwrap_or_else(|| {
            self.stated.names.push(name.to_owned());
            self.stated.names.len() - 1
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

    fn unload(&mut self, weights: S::Matrix) -> Result<()> {
        let what = self.periodic("the unloaded direction")?;
        once(&mut self.stated.unloaded, what, weights)
    }

    fn check_free_walls(&self) -> Result<()> {
        let mut held = self
            .stated
            .holds
            .iter()
            .filter_map(|stated| stated.source.wall);
        match held.find(|wall| self.free_walls.contains(wall)) {
            None => Ok(()),
            Some(wall) => Err(BoundaryError::Conflict {
                target: format!("the {wall} wall"),
                first: "a free wall".to_owned(),
                second: "a velocity or a platen".to_owned(),
            }
            .into()),
        }
    }

    fn periodic(&self, what: &'static str) -> Result<&'static str> {
        if self.tessellation.is_periodic() {
            Ok(what)
        } else {
            Err(BoundaryError::NotPeriodic { what }.into())
        }
    }

    fn on_grains<T: Copy>(&self, grains: &GrainsIn<S>, value: T) -> Result<Vec<Stated<T>>> {
        Ok(self.on(grains.resolve(&self.tessellation)?, grains.wall(), value))
    }

    fn on_junctions<T: Copy>(
        &self,
        junctions: &JunctionsIn<S>,
        value: T,
    ) -> Result<Vec<Stated<T>>> {
        Ok(self.on(
            junctions.resolve(&self.tessellation)?,
            junctions.wall(),
            value,
        ))
    }

    fn on<T: Copy>(
        &self,
        indices: Vec<usize>,
        wall: Option<WallIndex>,
        value: T,
    ) -> Vec<Stated<T>> {
        let source = Source {
            wall,
            name: self.name,
        };
        Vec::from_iter(indices.into_iter().map(|it| source.states(it, value)))
    }
}

fn all_finite(name: &'static str, values: &[f64]) -> Result<()> {
    values
        .iter()
        .try_for_each(|&value| finite(name, value).map(drop))
}

pub(super) fn unit<V: Spatial>(direction: V) -> Result<V> {
    let length = (direction.components().iter()).fold(0.0, |length, it| it.hypot(length));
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
