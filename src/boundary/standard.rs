//! The standard mechanical tests.

use nalgebra::Matrix2;

use super::{BoundaryCondition, Conditions, Gauge, Junctions};
use crate::error::finite;
use crate::microstructure::Wall;
use crate::mush::Mush;
use crate::{Result, Vector};

/// How liquid reaches a sample under test.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Feeding {
    /// The fed junctions are held at the ambient pressure.
    #[default]
    Ideal,
    /// The sample is sealed.
    None,
    /// Each fed junction draws on the ambient pressure through this resistance, in Pa s/m².
    Resistance(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Loading {
    Uniaxial(f64),
    Biaxial(f64, f64),
    Shear(f64),
    Creep(f64),
}

/// A standard test, fed ideally at zero pressure unless told otherwise.
///
/// Except in shear, the left and bottom walls are mirror planes, the right wall is loaded, and the
/// top wall is where liquid is fed. Rates are on the starting size of the sample.
///
/// A periodic sample has no walls. There tension and compression keep its area, shear is pure,
/// and feeding reaches every junction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct StandardTest {
    loading: Loading,
    feeding: Feeding,
    pressure: f64,
}

impl StandardTest {
    fn new(loading: Loading) -> Self {
        Self {
            loading,
            feeding: Feeding::Ideal,
            pressure: 0.0,
        }
    }

    /// The paper's test: the right wall moves out at `strain_rate` (1/s), under a free top wall.
    pub fn tension(strain_rate: f64) -> Self {
        Self::new(Loading::Uniaxial(strain_rate))
    }

    /// The right wall moves in at `strain_rate` (1/s). Strain and stress are negative.
    pub fn compression(strain_rate: f64) -> Self {
        Self::tension(-strain_rate)
    }

    /// The top wall slides along x over the fixed bottom wall at the engineering `strain_rate`
    /// (1/s). The side walls are free, and liquid is fed there.
    pub fn shear(strain_rate: f64) -> Self {
        Self::new(Loading::Shear(strain_rate))
    }

    /// The right and top walls move out at these strain rates (1/s). A sealed sample is locked
    /// unless they are equal and opposite. The rate along y then adapts to keep its area.
    pub fn biaxial(strain_rate_x: f64, strain_rate_y: f64) -> Self {
        Self::new(Loading::Biaxial(strain_rate_x, strain_rate_y))
    }

    /// A test at constant load: a rigid platen pulls the right wall with `stress`, in Pa on its
    /// starting length. The mush creeps, and its grains stay rigid. It needs a sample with walls.
    pub fn creep(stress: f64) -> Self {
        Self::new(Loading::Creep(stress))
    }

    /// The walls of the tension test, at rest. Use it with
    /// [`cooling`](crate::simulation::SimulationBuilder::cooling).
    pub fn cooling() -> Self {
        Self::tension(0.0)
    }

    /// Sets how liquid reaches the sample.
    pub fn with_feeding(mut self, feeding: Feeding) -> Self {
        self.feeding = feeding;
        self
    }

    /// Sets the ambient pressure `P0`, in Pa. It moves the pores, and no stress.
    pub fn with_pressure(mut self, pressure: f64) -> Self {
        self.pressure = pressure;
        self
    }

    /// How liquid reaches the sample.
    pub fn feeding(&self) -> Feeding {
        self.feeding
    }

    /// The ambient pressure, in Pa.
    pub fn pressure(&self) -> f64 {
        self.pressure
    }

    fn resistance(&self) -> f64 {
        match self.feeding {
            Feeding::Ideal => 0.0,
            Feeding::None => f64::INFINITY,
            Feeding::Resistance(resistance) => resistance,
        }
    }

    /// Loads the walls, and gives those that are fed.
    fn between_walls(&self, mush: &Mush, conditions: &mut Conditions) -> &'static [Wall] {
        let domain = mush.tessellation().domain();
        let (x, y, width, height) = (Vector::x(), Vector::y(), domain.width(), domain.height());
        conditions.velocity(Wall::Bottom, y, 0.0);
        match self.loading {
            Loading::Uniaxial(rate) => conditions.velocity(Wall::Right, x, rate * width),
            Loading::Biaxial(along, across) => conditions
                .velocity(Wall::Right, x, along * width)
                .velocity(Wall::Top, y, self.rate_across(mush, along, across) * height),
            Loading::Creep(stress) => conditions.platen(Wall::Right, x, stress * height),
            Loading::Shear(rate) => {
                conditions
                    .velocity(Wall::Bottom, x, 0.0)
                    .velocity(Wall::Top, x, rate * height)
                    .velocity(Wall::Top, y, 0.0);
                return &[Wall::Left, Wall::Right];
            }
        }
        .velocity(Wall::Left, x, 0.0);
        &[Wall::Top]
    }

    /// Steady opposite rates keep the area only at first, so a sealed sample would lock at once.
    fn rate_across(&self, mush: &Mush, along: f64, across: f64) -> f64 {
        let sealed = self.resistance() == f64::INFINITY;
        if sealed && (along + across).abs() <= 1e-12 * along.abs() {
            -along * (1.0 + Gauge::AlongY.strain(mush)) / (1.0 + Gauge::AlongX.strain(mush))
        } else {
            across
        }
    }

    fn periodic(&self, mush: &Mush, conditions: &mut Conditions) {
        // Completes a rate with the stretch along y that keeps the deformed cell's area.
        let cofactor = mush.cofactor();
        let isochoric = |rate: Matrix2<f64>| {
            rate - Matrix2::new(0.0, 0.0, 0.0, cofactor.dot(&rate) / cofactor.m22)
        };
        match self.loading {
            Loading::Uniaxial(rate) => conditions
                .mean_strain_rate(isochoric(Matrix2::new(rate, 0.0, 0.0, 0.0)))
                .unloaded_direction(Vector::y()),
            Loading::Biaxial(along, across) => {
                let across = self.rate_across(mush, along, across);
                conditions.mean_strain_rate(Matrix2::new(along, 0.0, 0.0, across))
            }
            Loading::Shear(rate) => conditions
                .mean_strain_rate(isochoric(Matrix2::new(0.0, rate, rate, 0.0) / 2.0))
                .unloaded_direction(Vector::y()),
            // Reports that there are no walls.
            Loading::Creep(stress) => conditions.platen(Wall::Right, Vector::x(), stress),
        };
    }
}

impl BoundaryCondition for StandardTest {
    fn apply(&self, _time: f64, mush: &Mush, conditions: &mut Conditions) -> Result<()> {
        match self.loading {
            Loading::Uniaxial(rate) | Loading::Shear(rate) => finite("strain_rate", rate)?,
            Loading::Biaxial(x, y) => finite("strain_rate_x", x).and(finite("strain_rate_y", y))?,
            Loading::Creep(stress) => finite("stress", stress)?,
        };
        conditions.ambient_pressure(self.pressure);
        match self.loading {
            Loading::Shear(_) => conditions.gauge(Gauge::Shear),
            Loading::Biaxial(..) => conditions.report_strain_y(),
            Loading::Uniaxial(_) | Loading::Creep(_) => conditions,
        };
        let fed: Vec<Junctions> = if mush.tessellation().domain().is_periodic() {
            self.periodic(mush, conditions);
            vec![Junctions::all()]
        } else {
            self.between_walls(mush, conditions)
                .iter()
                .map(|&wall| wall.into())
                .collect()
        };

        for junctions in fed {
            conditions.feeder(junctions, self.pressure, self.resistance());
        }
        Ok(())
    }
}
