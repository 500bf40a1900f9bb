//! The parts of a case that differ between the plane and space.

use std::path::Path;

use super::build::SetIfSome;
use super::choice::Grains;
use super::{Case, Key, Prepared, Summary, Tensors, Tensors3d, Test, Value};
use crate::assembly::AssemblerIn;
use crate::boundary::StandardTestIn;
use crate::dimension::{Dim2, Dim3};
use crate::element::WallSlip;
use crate::io::{GrainsReader, Reading, Result};
use crate::microstructure::{self, HexagonalGrains, Microstructure as _};
use crate::mush::{Mush, MushBuilder, MushBuilderIn, MushIn};
use crate::simulation::{Simulation, SimulationBuilderIn};
use crate::three_d::microstructure::{Lattice, LatticeGrains, Microstructure as _};
use crate::view::Shapes;
use crate::{analysis, three_d};

pub(crate) trait Parts: Shapes {
    fn read(reader: &GrainsReader, file: &Path) -> Result<Reading<Self::Tessellation>>;
    /// The grains of any kind but a file.
    fn generate(case: &Case, count: usize, size: f64) -> crate::Result<Self::Tessellation>;
    fn mush(case: &Case, grains: Self::Tessellation) -> MushBuilderIn<Self>;
    /// The default of a key that only this dimension has, and that depends on the sample.
    fn default_of(_mush: &MushIn<Self>) -> Option<(Key, Value)> {
        None
    }
    fn biaxial(_case: &Case, x: f64, y: f64) -> StandardTestIn<Self> {
        StandardTestIn::biaxial(x, y)
    }
    fn with_slip(assembler: AssemblerIn<Self>, slip: WallSlip) -> AssemblerIn<Self>;
    fn simulation(mush: MushIn<Self>) -> SimulationBuilderIn<Self>;
    /// What is known before the test.
    fn analyse(prepared: &Prepared<MushIn<Self>>) -> crate::Result<Summary>;
}

/// Tessellates random or graded grains, whose generators have the same setters in each module.
macro_rules! seeded {
    ($($module:ident)::+, $case:ident, $count:ident, $size:ident) => {{
        use $($module)::+::{GradedGrains, RandomGrains};
        let (seed, ratio) = ($case.integer(Key::Seed), $case.number(Key::Ratio));
        let (aspect, distance) = (Key::AspectRatio, Key::MinimumDistance);
        match $case.grains_kind() {
            Grains::Graded => GradedGrains::new($count, $size, ratio.unwrap_or_default())
                .set(seed, GradedGrains::with_seed)
                .set($case.choice(Key::FineWall), GradedGrains::with_fine_wall)
                .tessellate(),
            _ => RandomGrains::new($count, $size)
                .set(seed, RandomGrains::with_seed)
                .set($case.flag(Key::Periodic), RandomGrains::with_periodic)
                .set($case.number(aspect), RandomGrains::with_aspect_ratio)
                .set($case.number(distance), RandomGrains::with_minimum_distance)
                .set($case.count(Key::LloydIterations), RandomGrains::with_lloyd_iterations)
                .tessellate(),
        }
    }};
}

impl Parts for Dim2 {
    fn read(reader: &GrainsReader, file: &Path) -> Result<Reading<Self::Tessellation>> {
        reader.read(file)
    }

    fn generate(case: &Case, count: usize, size: f64) -> crate::Result<Self::Tessellation> {
        match case.grains_kind() {
            Grains::Hexagonal => HexagonalGrains::approximately(count, size)
                .set(case.flag(Key::Periodic), HexagonalGrains::with_periodic)
                .tessellate(),
            _ => seeded!(microstructure, case, count, size),
        }
    }

    fn mush(case: &Case, grains: Self::Tessellation) -> MushBuilder {
        Mush::builder(grains).set(case.number(Key::PipeRadius), MushBuilder::pipe_radius)
    }

    fn default_of(mush: &Mush) -> Option<(Key, Value)> {
        Some((Key::PipeRadius, Value::Number(mush.pipe_radius())))
    }

    fn with_slip(assembler: AssemblerIn<Self>, slip: WallSlip) -> AssemblerIn<Self> {
        assembler.with_element(slip)
    }

    fn simulation(mush: Mush) -> SimulationBuilderIn<Self> {
        Simulation::builder(mush)
    }

    fn analyse(prepared: &Prepared<Mush>) -> crate::Result<Summary> {
        use analysis::{Axis, film_permeability, homogenize_with};
        let (case, mush) = (&prepared.case, &prepared.sample);
        let mut initial = Summary::initial(prepared, film_permeability(mush, Axis::X)?);
        if case.test() == Test::Homogenize {
            let cell = homogenize_with(mush, &mut case.assembler()?)?;
            initial.tensors = Some(Tensors::from(&cell));
            initial.warn(cell.warnings());
        }
        Ok(initial)
    }
}

impl Parts for Dim3 {
    fn read(reader: &GrainsReader, file: &Path) -> Result<Reading<Self::Tessellation>> {
        reader.read_3d(file)
    }

    fn generate(case: &Case, count: usize, size: f64) -> crate::Result<Self::Tessellation> {
        let lattice = match case.grains_kind() {
            Grains::Cubic => Lattice::Cubic,
            Grains::Bcc => Lattice::BodyCentred,
            Grains::Fcc => Lattice::FaceCentred,
            _ => return seeded!(three_d::microstructure, case, count, size),
        };
        LatticeGrains::approximately(lattice, count, size)
            .set(case.flag(Key::Periodic), LatticeGrains::with_periodic)
            .tessellate()
    }

    fn mush(_case: &Case, grains: Self::Tessellation) -> MushBuilderIn<Self> {
        three_d::mush::Mush::builder(grains)
    }

    fn biaxial(case: &Case, x: f64, y: f64) -> StandardTestIn<Self> {
        match case.number(Key::RateZ) {
            Some(z) => StandardTestIn::triaxial(x, y, z),
            None => StandardTestIn::biaxial(x, y),
        }
    }

    fn with_slip(assembler: AssemblerIn<Self>, slip: WallSlip) -> AssemblerIn<Self> {
        assembler.with_element(slip)
    }

    fn simulation(mush: MushIn<Self>) -> SimulationBuilderIn<Self> {
        three_d::simulation::Simulation::builder(mush)
    }

    fn analyse(prepared: &Prepared<MushIn<Self>>) -> crate::Result<Summary> {
        use three_d::analysis::{Axis, film_permeability, homogenize_with, permeability};
        let (case, mush) = (&prepared.case, &prepared.sample);
        let mut initial = Summary::initial(prepared, film_permeability(mush, Axis::X)?);
        initial.permeability_x = Some(permeability(mush, Axis::X)?);
        if case.test() == Test::Homogenize {
            let cell = homogenize_with(mush, &mut case.assembler()?)?;
            initial.tensors_3d = Some(Tensors3d::from(&cell));
            initial.warn(cell.warnings());
        }
        Ok(initial)
    }
}
