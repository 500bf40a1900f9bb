//! Turns the keys of a case into the library's own types.

use super::choice::{FeedingKind, Grains, SolverKind, Test};
use super::{Case, Key, Value};
use crate::Vector;
use crate::assembly::Assembler;
use crate::boundary::{Feeding, StandardTest};
use crate::element::WallSlip;
use crate::io::{Reading, Result};
use crate::microstructure::{
    GradedGrains, HexagonalGrains, Microstructure, RandomGrains, Tessellation,
};
use crate::mush::{Mush, MushBuilder};
use crate::simulation::{Simulation, SimulationBuilder};
use crate::solidification::{Alloy, Solidification};
use crate::solver::{DenseLu, SparseLu};

/// Calls a setter only where there is a value, so that the library's defaults hold elsewhere.
pub(super) trait SetIfSome: Sized {
    fn set<T>(self, value: Option<T>, setter: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => setter(self, value),
            None => self,
        }
    }
}

impl<T> SetIfSome for T {}

type Property = (Key, fn(Alloy, f64) -> Alloy);

const PROPERTIES: &[Property] = &[
    (Key::Solute, Alloy::with_composition),
    (Key::Partition, Alloy::with_partition_coefficient),
    (Key::Slope, Alloy::with_liquidus_slope),
    (Key::Melting, Alloy::with_melting_temperature),
    (Key::Eutectic, Alloy::with_eutectic_temperature),
    (Key::LiquidDiffusivity, Alloy::with_liquid_diffusivity),
    (Key::Capillarity, Alloy::with_gibbs_thomson),
    (Key::LiquidViscosity, Alloy::with_viscosity),
    (Key::LiquidDensity, Alloy::with_density),
    (Key::Shrinkage, Alloy::with_shrinkage),
    (Key::Impregnation, Alloy::with_impregnation_factor),
];

impl Case {
    /// The alloy whose properties are the defaults.
    pub(super) fn preset(&self) -> Alloy {
        // A stated diffusivity is a constant: the activation energy of the preset does not apply.
        let stated = self
            .given
            .get(&Key::SolidDiffusivity)
            .and_then(|(value, _)| value.number());
        let preset = Alloy::preset(self.word(Key::AlloyPreset)).unwrap_or_default();
        preset.set(stated, Alloy::with_solid_diffusivity)
    }

    pub(super) fn alloy(&self) -> Alloy {
        let diffusion = self
            .number(Key::SolidDiffusivity)
            .zip(self.number(Key::ActivationEnergy));
        let alloy = self.preset().set(diffusion, |alloy, (prefactor, energy)| {
            alloy.with_arrhenius_diffusivity(prefactor, energy)
        });
        PROPERTIES.iter().fold(alloy, |alloy, &(key, setter)| {
            alloy.set(self.number(key), setter)
        })
    }

    /// Makes or reads the grains, and adds the notes on any file to `readings`.
    pub(super) fn grains(&self, readings: &mut Vec<Reading<()>>) -> Result<Tessellation> {
        let periodic = self.flag(Key::Periodic);
        if let Some(sample) = self.read_grains(readings)? {
            return Ok(sample);
        }
        let count = self.count(Key::Count).unwrap_or_default();
        let size = self.number(Key::Size).unwrap_or_default();
        let seed = self.integer(Key::Seed);
        let sample = match self.grains_kind() {
            Grains::Hexagonal => HexagonalGrains::approximately(count, size)
                .set(periodic, HexagonalGrains::with_periodic)
                .tessellate(),
            Grains::Graded => {
                GradedGrains::new(count, size, self.number(Key::Ratio).unwrap_or_default())
                    .set(seed, GradedGrains::with_seed)
                    .set(self.choice(Key::FineWall), GradedGrains::with_fine_wall)
                    .tessellate()
            }
            // A file was read above: `check` refuses that kind without one.
            Grains::Random | Grains::File => RandomGrains::new(count, size)
                .set(seed, RandomGrains::with_seed)
                .set(periodic, RandomGrains::with_periodic)
                .set(
                    self.number(Key::AspectRatio),
                    RandomGrains::with_aspect_ratio,
                )
                .set(
                    self.number(Key::MinimumDistance),
                    RandomGrains::with_minimum_distance,
                )
                .set(
                    self.count(Key::LloydIterations),
                    RandomGrains::with_lloyd_iterations,
                )
                .tessellate(),
        };
        sample.map_err(|error| self.attribute_to_key(error))
    }

    /// The alloy and how it cools. It adds the notes on any file to `readings`.
    pub(super) fn solidification(&self, readings: &mut Vec<Reading<()>>) -> Result<Solidification> {
        let (history, curve) = (self.read_history(readings)?, self.read_curve(readings)?);
        let gradient = self.get(Key::Gradient).as_ref().and_then(pair);
        Ok(Solidification::new(self.alloy())
            .set(self.number(Key::Cooling), Solidification::with_cooling_rate)
            .set(history, Solidification::with_cooling_history)
            .set(
                gradient.map(|(x, y)| Vector::new(x, y)),
                Solidification::with_thermal_gradient,
            )
            .set(curve, Solidification::with_curve)
            .set(
                self.flag(Key::RoundedCorners),
                Solidification::with_rounded_corners,
            )
            .set(
                self.number(Key::EutecticDuration),
                Solidification::with_eutectic_duration,
            ))
    }

    pub(super) fn mush(
        &self,
        grains: Tessellation,
        solidification: Solidification,
    ) -> Result<Mush> {
        Mush::builder(grains)
            .solidification(solidification)
            .set(self.number(Key::SolidFraction), MushBuilder::solid_fraction)
            .set(self.number(Key::PipeRadius), MushBuilder::pipe_radius)
            .set(
                self.number(Key::Coalescence),
                MushBuilder::coalescence_distance,
            )
            .tip_contacts(self.flag(Key::TipContacts) == Some(true))
            .build()
            .map_err(|error| self.attribute_to_key(error))
    }

    fn boundary(&self) -> StandardTest {
        let number = |key| self.number(key).unwrap_or_default();
        let rate = number(Key::Rate);
        let test = match self.test() {
            Test::Compression => StandardTest::compression(rate.abs()),
            Test::Shear | Test::Homogenize => StandardTest::shear(rate),
            Test::Biaxial => StandardTest::biaxial(rate, number(Key::RateY)),
            Test::Creep => StandardTest::creep(number(Key::Stress)),
            Test::Tension | Test::Cooling => StandardTest::tension(rate),
        };
        test.with_pressure(number(Key::Ambient))
            .with_feeding(match self.choice(Key::Feeding) {
                Some(FeedingKind::Ideal) => Feeding::Ideal,
                Some(FeedingKind::Resistance) => Feeding::Resistance(number(Key::Resistance)),
                Some(FeedingKind::Sealed) | None => Feeding::None,
            })
    }

    pub(super) fn assembler(&self) -> crate::Result<Assembler> {
        let slip = self.number(Key::SlipLength).filter(|length| *length > 0.0);
        let assembler = Assembler::new()
            .set(
                slip.map(WallSlip::new).transpose()?,
                Assembler::with_element,
            )
            .set(self.choice(Key::Enforcement), Assembler::with_enforcement);
        Ok(match self.choice(Key::Solver) {
            Some(SolverKind::Lu) => assembler.with_solver(SparseLu::new()),
            Some(SolverKind::Dense) => assembler.with_solver(DenseLu::new()),
            Some(SolverKind::Ldlt) | None => assembler,
        })
    }

    /// Solves the initial state. For `"homogenize"` that is all: the sealed cell in pure shear.
    pub(super) fn simulation(&self, mush: Mush) -> crate::Result<Simulation> {
        let at_once = (self.test() == Test::Homogenize).then_some(0.0);
        Simulation::builder(mush)
            .boundary(self.boundary())
            .cooling(self.cools())
            .assembler(self.assembler()?)
            .set(self.choice(Key::Stepper), SimulationBuilder::stepper)
            .set(
                self.number(Key::StepTolerance),
                SimulationBuilder::step_tolerance,
            )
            .set(self.count(Key::Steps), SimulationBuilder::steps)
            .set(self.count(Key::MaxSteps), SimulationBuilder::max_steps)
            .set(
                self.number(Key::Strain).or(at_once),
                SimulationBuilder::until_strain,
            )
            .set(self.number(Key::Duration), SimulationBuilder::duration)
            .set(
                self.number(Key::FinalFraction),
                SimulationBuilder::until_solid_fraction,
            )
            .set(self.flag(Key::StopAtPore), SimulationBuilder::stop_at_pore)
            .build()
    }

    pub(crate) fn count(&self, key: Key) -> Option<usize> {
        self.integer(key)
            .and_then(|integer| integer.try_into().ok())
    }
}

pub(super) fn pair(value: &Value) -> Option<(f64, f64)> {
    let mut numbers = value.items().iter().filter_map(Value::number);
    numbers.next().zip(numbers.next())
}
