//! Every key of a case file: its name, values, default, scope and help.

use super::Case;
use super::choice::{Choice as _, FeedingKind, Grains, SolidLaw, SolverKind, Test};
use super::names::normalized;
use super::spec::{Condition, Fallback, Spec};
use super::value::{Range, Type, Value};
use crate::assembly::Enforcement;
use crate::io::error::quoted;
use crate::io::grains::MAX_GRAINS;
use crate::io::quantity::Quantity::{self, *};
use crate::io::{Error, Result};
use crate::microstructure::three_d::Wall;
use crate::simulation::Stepper;
use crate::solid::Pores;
use crate::solidification::Alloy;
use Condition::{Absent, Dimensions, Is, IsNot, NamesFile, Present};
use Fallback::{Computed, Preset, Text, Unset};
use Type::{Choice, Flag, Integer, Pair, PerAxis};

/// Declares the keys. The comment on each is its help, which `mushnet example defaults` prints.
macro_rules! keys {
    ($(
        $(#[doc = $help:literal])+
        $key:ident $name:literal: $values:expr, $default:expr, [$($scope:expr),*];
    )*) => {
        /// A key of a case file.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Key { $($key),* }

        impl Key {
            /// In the order in which a case lists them.
            pub(crate) const ALL: &[Self] = &[$(Self::$key),*];
        }

        static SPECS: &[Spec] = &[$(Spec {
            name: $name, values: $values, default: $default, scope: &[$($scope),*],
            help: &[$($help),+],
        }),*];
    };
}

const fn number(quantity: Quantity, least: f64, most: f64) -> Type {
    Type::Number(Range::new(quantity, least, most))
}

const GENERATED: Condition = IsNot(Key::GrainsKind, Grains::File.word());
const SEEDED: Condition = Is(
    Key::GrainsKind,
    &[Grains::Random.word(), Grains::Graded.word()],
);
const RANDOM: Condition = Is(Key::GrainsKind, &[Grains::Random.word()]);
const GRADED: Condition = Is(Key::GrainsKind, &[Grains::Graded.word()]);
const FILE: Condition = Is(Key::GrainsKind, &[Grains::File.word()]);
const CURVE: Condition = NamesFile(Key::Curve);
const LOG: Condition = NamesFile(Key::CoolingHistory);
const BINARY: Condition = Absent(Key::Curve);
const TIMED: Condition = IsNot(Key::TestKind, Test::Homogenize.word());
const CREEPING: Condition = Is(Key::SolidLaw, &[SolidLaw::Creep.word()]);
const RESTRAINED: Condition = Is(Key::TestKind, &[Test::Restrained.word()]);
const COLUMNS: Type = Pair(&Type::Column, &Type::Column);
const KELVIN: Type = number(Temperature, 1.0, 5000.0);
const RATE: Type = number(StrainRate, -1e4, 1e4);
const GRADIENT: Type = number(ThermalGradient, -1e8, 1e8);
const RESISTANCE: Type = Type::ByDimension([
    Range::new(FlowResistance, 0.0, 1e30),
    Range::new(FlowResistance3d, 0.0, 1e30),
]);
const POINTS: Type = Type::ListOrFile(&Pair(&number(Time, -1e9, 1e9), &KELVIN));

keys! {
    /// 2 makes the grains polygons in a plane, as in the paper, and results are then per metre of
    /// depth. 3 makes them polyhedra in space.
    Dimensions "grains.dimensions": Integer(2, 3), Text("2"), [];
    /// How the grains are made. The default is "file" if grains.file is given, and otherwise
    /// "random".
    /// - "random": each grain is the region nearest to a nucleus (its Voronoi cell), and nuclei lie
    ///   at random.
    /// - "graded": the same, but the grain size rises linearly across the sample, as it does away
    ///   from a chill.
    /// - "hexagonal": equal hexagons, in 2D only.
    /// - "cubic", "bcc", "fcc": equal grains whose nuclei lie on that lattice, in 3D only.
    /// - "file": your own grains. This requires grains.file.
    GrainsKind "grains.kind": Choice(Grains::WORDS),
        Computed(|case| Some(if case.is_given(Key::File) { Grains::File } else { Grains::Random }.word())), [];
    /// The number of grains in the sample, in 3D at most 200000. Hexagons and lattices come as near
    /// to it as whole rows allow. Larger samples scatter less from seed to seed, and take longer.
    Count "grains.count": Integer(1, MAX_GRAINS as u64), Text("200"), [GENERATED];
    /// The mean grain size: the square root of the mean area of a grain, or in 3D the cube root of
    /// its mean volume. With grains.count, it sets the size of the sample.
    Size "grains.size": number(Length, 1e-8, 0.09), Text("100 um"), [GENERATED];
    /// The seed of the random numbers that place the nuclei. Another seed gives another sample of
    /// the same material, and one seed gives the same grains on every machine.
    Seed "grains.seed": Integer(0, i64::MAX as u64), Text("1"), [SEEDED];
    /// Whether opposite sides of the sample are joined, so that it is one cell of an endless
    /// material and has no walls. The default is false, except that a Neper tessellation is
    /// periodic if its file says so.
    Periodic "grains.periodic": Flag,
        Computed(|case| (case.grains_kind() != Grains::File).then_some("false")),
        [IsNot(Key::GrainsKind, Grains::Graded.word())];
    /// The width of the sample (along x) over its height, and in 3D over its depth too. Its area or
    /// volume is kept.
    AspectRatio "grains.aspect_ratio": number(Fraction, 1e-3, 1e3), Text("1"), [RANDOM];
    /// The least distance between two nuclei, which removes the smallest grains. Up to 0.75 times
    /// grains.size can be reached; a distance that leaves no room for all nuclei is an error.
    MinimumDistance "grains.minimum_distance": number(Length, 0.0, 0.09), Text("0"), [RANDOM];
    /// How many times each nucleus is moved to the centroid of its grain (Lloyd's method). Each
    /// pass makes the grains more alike in size and shape. It comes after grains.minimum_distance,
    /// and need not keep that.
    LloydIterations "grains.lloyd_iterations": Integer(0, 1000), Text("0"), [RANDOM];
    /// The grain size at the coarse wall of a graded sample, divided by that at its fine wall.
    Ratio "grains.ratio": number(Fraction, 1.0, 1e3), Text("3"), [GRADED];
    /// The wall of a graded sample that has the smallest grains. Left and right lie across x,
    /// bottom and top across y, and back and front (in 3D only) across z.
    FineWall "grains.fine_wall": Choice(Wall::WORDS), Text("left"), [GRADED];
    /// The file that holds your grains: a table with the position of one nucleus or grain centre in
    /// each row, or a Neper tessellation (.tess). The path is relative to the case file.
    File "grains.file": Type::File, Unset("\"nuclei.csv\""), [FILE];
    /// The length that a coordinate of 1 in grains.file stands for, such as "mm" or the size of a
    /// pixel. Left out, it is read from the headings. State it for files that give no unit, such as
    /// those of ImageJ and Neper.
    Unit "grains.unit": Type::Unit(Range::new(Length, 1e-12, 10.0)), Unset("\"0.65 um\""), [FILE];
    /// The size of the sample along x, which then runs from 0 to this length. Left out, the sample
    /// is fitted round the nuclei with a margin of half their mean spacing. A Neper tessellation
    /// has its own size.
    Width "grains.width": number(Length, 1e-8, 1.9), Unset("\"2 mm\""), [FILE];
    /// The size of the sample along y. See grains.width.
    Height "grains.height": number(Length, 1e-8, 1.9), Unset("\"2 mm\""), [FILE];
    /// The size of the sample along z. See grains.width.
    Depth "grains.depth": number(Length, 1e-8, 1.9), Unset("\"2 mm\""), [Dimensions(3), FILE];
    /// The columns of the table that hold x and y, and in 3D z. Left out, they are recognised by
    /// their headings.
    Columns "grains.columns": PerAxis(&Type::Column), Unset("[\"XM\", \"YM\"]"), [FILE];
    /// Whether a comma in the table is a decimal mark: true reads 1,234 as 1.234, and false as
    /// 1234. Left out, this is inferred from the other numbers in the table.
    DecimalComma "grains.decimal_comma": Flag, Unset("true"), [FILE];

    /// The binary alloy whose typical properties are the defaults of all other keys in [alloy]. The
    /// values shown below are those of Al-Cu. For another alloy, state its properties, or give
    /// solidification.curve.
    AlloyPreset "alloy.preset": Choice(&["Al-Cu", "Al-Si", "Al-Mg"]), Text("Al-Cu"), [];
    /// The nominal solute content C0 of the alloy. It must be below the eutectic composition.
    Solute "alloy.composition": number(Composition, 1e-6, 100.0), Preset(Alloy::composition), [BINARY];
    /// The partition coefficient k: the solute content of the solid divided by that of the liquid,
    /// where the two meet. It must be below 1.
    Partition "alloy.partition_coefficient": number(Fraction, 1e-6, 1.0),
        Preset(Alloy::partition_coefficient), [BINARY];
    /// The slope m of the liquidus, which is taken as straight. Freezing starts at
    /// melting_temperature + m C0.
    Slope "alloy.liquidus_slope": number(LiquidusSlope, -1e4, -1e-6),
        Preset(Alloy::liquidus_slope), [BINARY];
    /// The melting point of the pure base metal.
    Melting "alloy.melting_temperature": KELVIN, Preset(Alloy::melting_temperature), [BINARY];
    /// The eutectic temperature, at which all remaining liquid freezes. It must be below the
    /// liquidus.
    Eutectic "alloy.eutectic_temperature": KELVIN, Preset(Alloy::eutectic_temperature), [BINARY];
    /// The diffusion coefficient Ds of the solute in the solid, which governs back-diffusion. 0
    /// gives Scheil's law, and a large value the lever rule. With an activation energy, this is the
    /// prefactor D0.
    SolidDiffusivity "alloy.solid_diffusivity": number(Diffusivity, 0.0, 1.0),
        Preset(Alloy::solid_diffusivity), [BINARY];
    /// The activation energy Q of that diffusion, in Ds = D0 exp(-Q / RT). At 0, Ds is constant.
    /// The default is that of the preset, or 0 if you state alloy.solid_diffusivity.
    ActivationEnergy "alloy.activation_energy": number(MolarEnergy, 0.0, 2e6),
        Preset(Alloy::activation_energy), [BINARY];
    /// The diffusion coefficient Dl of the solute in the liquid. It only sets how far the corners
    /// of the grains are rounded, and with that the default of channel.pipe_radius. A larger value
    /// gives rounder grains.
    LiquidDiffusivity "alloy.liquid_diffusivity": number(Diffusivity, 1e-15, 1e-3),
        Preset(Alloy::liquid_diffusivity), [];
    /// The Gibbs-Thomson coefficient: the energy of the solid-liquid interface over the entropy of
    /// fusion per volume. It acts as alloy.liquid_diffusivity does, since only the product of the
    /// two counts.
    Capillarity "alloy.gibbs_thomson": number(GibbsThomson, 1e-12, 1e-3),
        Preset(Alloy::gibbs_thomson), [];
    /// The dynamic viscosity of the liquid. The stress between rigid grains is proportional to it.
    LiquidViscosity "alloy.viscosity": number(Viscosity, 1e-6, 1e3), Preset(Alloy::viscosity), [];
    /// The density of the liquid. It is used only for the Reynolds number, by which a run checks
    /// that inertia is negligible. It changes no stress or flow.
    LiquidDensity "alloy.density": number(Density, 100.0, 3e4), Preset(Alloy::density), [];
    /// The solidification shrinkage: the density of the solid divided by that of the liquid, minus
    /// 1. It draws in liquid in the tests that go on freezing, which are "cooling" and
    /// "restrained".
    Shrinkage "alloy.shrinkage": number(Fraction, 0.0, 0.5), Preset(Alloy::shrinkage), [];
    /// The impregnation factor I, a surface energy that says how firmly the liquid holds in a film
    /// between two grains. A pore opens in a film of half-width h when its pressure falls below -I
    /// / h, so wide films go first.
    Impregnation "alloy.impregnation_factor": number(SurfaceTension, 1e-12, 1e3),
        Preset(Alloy::impregnation_factor), [];

    /// The constant rate at which the sample cools from the liquidus. Faster cooling leaves less
    /// time for back-diffusion, and gives sharper corners. It does not change the grain size.
    Cooling "solidification.cooling_rate": number(CoolingRate, 1e-6, 1e7), Text("1"),
        [Absent(Key::CoolingHistory)];
    /// The temperature at the centre of the sample against time, in place of a constant cooling
    /// rate. Give a list of [time, temperature] points, or the path of a thermocouple log such as
    /// "log.csv". The sample cannot reheat, so noise and recalescence are held level.
    CoolingHistory "solidification.cooling_history": POINTS,
        Unset("[[0, \"660 C\"], [\"2 min\", \"540 C\"]]"), [];
    /// The unit of the temperatures in the cooling log. It is required unless the file gives the
    /// unit.
    LogUnit "solidification.cooling_history_unit": Type::TemperatureUnit, Unset("\"C\""), [LOG];
    /// The time that a value of 1 in the cooling log stands for, such as "min" or "0.1 s". Left
    /// out, it is read from the file, or else taken to be a second.
    LogTimeUnit "solidification.cooling_history_time_unit": Type::Unit(Range::new(Time, 1e-12, 1e9)),
        Unset("\"min\""), [LOG];
    /// The columns of the cooling log that hold the time and the temperature. Left out, they are
    /// recognised by their headings. State them if the log has several thermocouples.
    LogColumns "solidification.cooling_history_columns": COLUMNS, Unset("[\"Time\", \"TC2\"]"), [LOG];
    /// Whether a comma in the cooling log is a decimal mark. See grains.decimal_comma.
    LogDecimalComma "solidification.cooling_history_decimal_comma": Flag, Unset("true"), [LOG];
    /// The volume fraction of solid to which the sample is frozen before the test. It stays at this
    /// value, except in the tests "cooling" and "restrained". The solid joins up across the sample
    /// near 0.98 in 2D and 0.95 in 3D, and rigid grains are locked from there on.
    SolidFraction "solidification.solid_fraction": number(Fraction, 1e-3, 1.0), Text("0.94"), [];
    /// Whether the corners of the grains (in 3D, their edges) are rounded. Liquid then gathers
    /// there, so at the same solid fraction the films are thinner and close sooner. With false, all
    /// liquid lies in the films.
    RoundedCorners "solidification.rounded_corners": Flag, Text("true"), [];
    /// The temperature gradient along x, y and, in 3D, z (0 if left out). A positive entry makes
    /// the right, top or front side hotter, so that it freezes later. A periodic sample cannot have
    /// a gradient.
    Gradient "solidification.thermal_gradient": PerAxis(&GRADIENT), Text("[0, 0]"), [];
    /// How long the temperature holds while the eutectic freezes. Left out, it is the time in which
    /// the sample cools by 5 K at its mean rate since the liquidus.
    EutecticDuration "solidification.eutectic_duration": number(Time, 1e-9, 1e9), Unset("\"5 s\""), [];
    /// A file of solid fraction against temperature, such as a Scheil curve from Thermo-Calc,
    /// JMatPro or pycalphad. It replaces the phase diagram and back-diffusion of [alloy]; the
    /// liquid's properties there still apply.
    Curve "solidification.curve": Type::File, Unset("\"scheil.exp\""), [];
    /// The unit of the temperatures in the curve's file. It is required unless the file gives the
    /// unit.
    CurveUnit "solidification.curve_unit": Type::TemperatureUnit, Unset("\"C\""), [CURVE];
    /// The columns of the curve's file that hold the temperature and the fraction of solid or of
    /// liquid. Left out, they are recognised by their headings.
    CurveColumns "solidification.curve_columns": COLUMNS, Unset("[\"T\", \"fs\"]"), [CURVE];
    /// Whether a comma in the curve's file is a decimal mark. See grains.decimal_comma.
    CurveDecimalComma "solidification.curve_decimal_comma": Flag, Unset("true"), [CURVE];

    /// How the grains deform. The default is "creep" in the test "restrained", and otherwise
    /// "rigid".
    /// - "rigid": they do not, as in the paper. The sample locks once solid joins its loaded walls.
    /// - "creep": they flow by a power law, and the solid bonds between them can thin and break.
    SolidLaw "solid.law": Choice(SolidLaw::WORDS),
        Computed(|case| Some(if case.test() == Test::Restrained { SolidLaw::Creep } else { SolidLaw::Rigid }.word())),
        [TIMED];
    /// The exponent N in the creep law of the solid: strain rate = B stress^N. The default is
    /// typical of Al-Cu. Without solid.creep_factor, changing N keeps the built-in law's rate at
    /// 4.77 MPa.
    StressExponent "solid.stress_exponent": number(Fraction, 1.0, 20.0), Text("3.8"), [CREEPING];
    /// The factor B in that creep law, in 1/(s Pa^N); divide a factor for stresses in MPa by
    /// 10^(6N). Left out, the grains follow a typical law for Al-Cu, with an activation energy of
    /// 154 kJ/mol, which has not been checked against measurements. The other presets have no law
    /// of their own, and require this key.
    CreepFactor "solid.creep_factor": number(CreepFactor, 1e-200, 1e30), Unset("1e-29"), [CREEPING];
    /// The activation energy Q of creep: B = creep_factor exp(-Q / RT). At 0, B is the same at
    /// every temperature.
    CreepEnergy "solid.creep_activation_energy": number(MolarEnergy, 0.0, 2e6), Text("0"),
        [CREEPING, Present(Key::CreepFactor)];
    /// The linear thermal expansion coefficient of the solid, by which it contracts as it cools.
    /// The default is that of aluminium at room temperature.
    Expansion "solid.thermal_expansion": number(ThermalExpansion, 0.0, 1e-3), Text("23e-6"), [RESTRAINED];

    /// Whether grains that meet at a corner, with no flat film between them, resist being pushed
    /// together. The paper has no such contacts, and without them grains can overlap as the strain
    /// grows.
    TipContacts "channel.tip_contacts": Flag, Text("true"), [TIMED];
    /// The radius of a pipe of liquid beside each film, which stands for the flow along grain edges
    /// that a plane lacks. It sets how easily liquid is fed, and 0 removes the pipes. Left out, it
    /// is half the radius of a rounded 120° corner (15 um at the defaults), a rule that was
    /// calibrated on the paper's results.
    PipeRadius "channel.pipe_radius": number(Length, 0.0, 0.01), Unset("\"15 um\""), [Dimensions(2)];
    /// The width below which a liquid film closes, and its two grains join into one solid. The
    /// stress just before a sample locks depends strongly on it, and the strain at which it locks
    /// hardly at all.
    Coalescence "channel.coalescence_distance": number(Length, 1e-12, 1e-5), Text("2 nm"), [];
    /// The Navier slip length of the liquid on the grains: the depth inside the solid at which its
    /// velocity would fall to zero. 0 means no slip. Films that are not much wider than this flow
    /// and open more easily.
    SlipLength "channel.slip_length": number(Length, 0.0, 0.01), Text("0"), [];

    /// What is done to the sample. Only "cooling" and "restrained" go on freezing during the test.
    /// - "tension", "compression": the right wall moves out or in at test.strain_rate, and the top
    ///   wall is free.
    /// - "shear": the top wall slides over the bottom wall at test.strain_rate.
    /// - "biaxial": the right and top walls move at test.strain_rate and test.strain_rate_y.
    /// - "creep": the constant test.stress pulls the right wall. It needs walls, and does not
    ///   change solid.law.
    /// - "cooling": the sample freezes further, and its shrinkage draws on the liquid.
    /// - "restrained": the ring-mould test. As "cooling", but the walls also hinder thermal
    ///   contraction.
    /// - "homogenize": computes the viscosity and permeability tensors. It requires a periodic
    ///   sample.
    TestKind "test.kind": Choice(Test::WORDS), Text(Test::Tension.word()), [];
    /// How liquid enters or leaves: at the top wall (in shear, the sides), in 3D at the front too,
    /// and everywhere in a periodic sample. The default is "resistance" if test.feeder_resistance
    /// is given, and otherwise "ideal".
    /// - "ideal": freely, from a feeder at the ambient pressure.
    /// - "none": not at all. The sample is sealed, as a hot spot is once it is cut off from its
    ///   feeder.
    /// - "resistance": through test.feeder_resistance, which is then required.
    Feeding "test.feeding": Choice(FeedingKind::WORDS),
        Computed(|case| Some(if case.is_given(Key::Resistance) { FeedingKind::Resistance } else { FeedingKind::Ideal }.word())),
        [TIMED];
    /// The hydraulic resistance between the feeder and each junction of films that it feeds: the
    /// drop in pressure divided by the flow into that junction. 0 is ideal feeding, and a very
    /// large value seals the sample.
    Resistance "test.feeder_resistance": RESISTANCE, Unset("1e10"),
        [TIMED, Is(Key::Feeding, &[FeedingKind::Resistance.word()])];
    /// The engineering strain rate along x, or in shear the engineering shear rate. It cannot be
    /// negative in "tension", and its sign is ignored in "compression". In "cooling" the default is
    /// 0, and another value strains the sample as it freezes. In "homogenize" it changes no tensor,
    /// only the state that is shown.
    Rate "test.strain_rate": RATE, Computed(|case| Some(if case.cools() { "0" } else { "4e-3" })),
        [IsNot(Key::TestKind, Test::Creep.word()), IsNot(Key::TestKind, Test::Restrained.word())];
    /// The engineering strain rate along y; a positive value stretches. A sealed sample whose walls
    /// all move at set rates is locked unless the rates add up to zero.
    RateY "test.strain_rate_y": RATE, Text("4e-3"), [Is(Key::TestKind, &[Test::Biaxial.word()])];
    /// The engineering strain rate along z, which makes the test triaxial. Left out, the front wall
    /// is free, and a periodic sample keeps its volume.
    RateZ "test.strain_rate_z": RATE, Unset("4e-3"),
        [Dimensions(3), Is(Key::TestKind, &[Test::Biaxial.word()])];
    /// The constant stress on the right wall, as the force over the starting cross-section. A
    /// positive value pulls. The default suits rigid grains on liquid films, which flow under a
    /// fraction of a pascal.
    Stress "test.stress": number(Pressure, -1e9, 1e9), Text("0.1"),
        [Is(Key::TestKind, &[Test::Creep.word()])];
    /// How far the walls hinder thermal contraction along x. At 0 the sample contracts freely, and
    /// at 1 the walls are at rest. At n above 1, the sample is a hot spot that takes up the
    /// contraction of a held bar n times its length. The sample is strained by restraint times
    /// solid.thermal_expansion for each kelvin of cooling.
    Restraint "test.restraint": number(Fraction, 0.0, 1e4), Text("1"), [RESTRAINED];
    /// The run ends when the strain along x, or the shear strain, reaches this magnitude. 0 solves
    /// the starting state only. The default does not apply in "cooling" and "restrained", or if
    /// test.duration is given.
    Strain "test.strain": number(Fraction, 0.0, 1.0),
        Computed(|case| (!case.cools() && !case.is_given(Key::Duration)).then_some("4 %")), [TIMED];
    /// The run ends after this much simulated time, unless test.strain or another end comes first.
    Duration "test.duration": number(Time, 0.0, 1e9), Unset("\"10 s\""), [TIMED];
    /// The run ends when the sample has frozen to this solid fraction, which cannot be below the
    /// starting one. Left out, cooling goes on until the last liquid has frozen, unless another end
    /// comes first.
    FinalFraction "test.until_solid_fraction": number(Fraction, 1e-3, 1.0), Unset("0.98"),
        [Is(Key::TestKind, &[Test::Cooling.word(), Test::Restrained.word()])];
    /// The number of equal intervals into which the run is divided. Shorter steps are added where
    /// accuracy needs them, and each step is a row of history.csv. Raise it for a smoother curve.
    Steps "test.steps": Integer(1, 1_000_000), Text("20"), [TIMED];
    /// The pressure of the surroundings and of the feeder. Stresses are given net of it, so it only
    /// changes when a pore opens: a negative value brings that sooner. With test.pores = "grow" it
    /// changes no result.
    Ambient "test.pressure": number(Pressure, -1e10, 1e10), Text("0"), [TIMED];
    /// What a pore does. The default is "grow" if the grains creep in the test "restrained", and
    /// otherwise "mark".
    /// - "mark": it is recorded as damage, but takes no volume and does not relieve the suction, as
    ///   in the paper.
    /// - "grow": gas takes the place of liquid, so that the sample can tear. This requires
    ///   solid.law = "creep".
    Pores "test.pores": Choice(Pores::WORDS),
        Computed(|case| Some(if case.test() == Test::Restrained && case.creeps() { "grow" } else { "mark" })),
        [TIMED];
    /// Whether the run ends when the first pore opens. The default is true, but pores that grow
    /// require false, which is then the default.
    StopAtPore "test.stop_at_pore": Flag,
        Computed(|case| Some(if case.pores_grow() { "false" } else { "true" })), [TIMED];

    /// The method for the linear equations. It changes the time and the memory of a run, and only
    /// the last digits of its results. The default is "ldlt" in 2D, and "automatic" in 3D.
    /// - "automatic": in 3D, takes "iterative" for a large sample or where memory is short.
    ///   Otherwise "ldlt".
    /// - "ldlt": factors the whole sparse matrix. "iterative" factors only a part, and needs less
    ///   memory.
    /// - "lu": sparse LU, the paper's method, which is slower. "dense": for checks, on up to 6000
    ///   unknowns.
    Solver "numerics.solver": Choice(SolverKind::WORDS),
        Computed(|case| Some(if case.dimensions() == 2 { "ldlt" } else { "automatic" })), [];
    /// How the velocities and pressures at the walls are imposed. "elimination" imposes them
    /// exactly. "penalty" uses very stiff terms in the equations, as the paper does, and is there
    /// for comparison.
    Enforcement "numerics.enforcement": Choice(Enforcement::WORDS), Text("elimination"), [TIMED];
    /// How the run advances in time. "implicit" takes steps of second order, and chooses their
    /// length to meet numerics.step_tolerance. "explicit" takes the paper's Euler steps, which need
    /// a far larger test.steps for the same accuracy, and cannot be used with grains that creep.
    Stepper "numerics.stepper": Choice(Stepper::WORDS), Text("implicit"), [TIMED];
    /// The relative error that one time step may make. The default usually keeps the stress within
    /// about 0.5 %. Lower it to check a result: with grains that creep, a quarter of it halves the
    /// steps. inf turns this control off, and steps are then equal except where they locate an
    /// event such as a pore.
    StepTolerance "numerics.step_tolerance": number(Fraction, 1e-6, f64::INFINITY), Text("0.005"),
        [TIMED, Is(Key::Stepper, &["implicit"])];
    /// A guard against endless runs: after this many steps the run ends, with "step_limit" as its
    /// reason.
    MaxSteps "numerics.max_steps": Integer(1, 2_000_000), Text("1000000"), [TIMED];

    /// Whether to write the SVG pictures, the charts and report.html.
    Pictures "output.pictures": Flag, Text("true"), [];
    /// Whether to write series.pvd and the folder frames, which show the run in ParaView.
    Vtk "output.vtk": Flag, Text("true"), [];
    /// The largest number of states that are kept for ParaView and for the report. Left out, it is
    /// 100 in 2D and 11 in 3D, and fewer for samples of over 20,000 grains in 2D or about 4,500 in
    /// 3D.
    Frames "output.frames": Integer(2, 10_000), Unset("100"), [];
}

impl Key {
    /// The key of this name, in any letter case.
    pub(crate) fn named(name: &str) -> Result<Self> {
        let wanted = normalized(name);
        let found = Self::ALL.iter().copied().find(|key| key.name() == wanted);
        found.ok_or_else(|| {
            let reason = format!("is not a key: did you mean {}?", suggestion(&wanted).name());
            Error::setting(quoted(name).trim_matches('"'), reason)
        })
    }

    pub(super) fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    /// Such as `grains.size`.
    pub(crate) fn name(self) -> &'static str {
        self.spec().name
    }

    /// Such as (`grains`, `size`).
    pub(crate) fn parts(self) -> (&'static str, &'static str) {
        self.name().split_once('.').unwrap_or_default()
    }

    /// Whether it only chooses the files to write, and changes no result.
    pub(crate) fn is_output(self) -> bool {
        self.parts().0 == "output"
    }

    /// The unit of its number after a space, if it has one.
    pub(crate) fn unit(self, dimensions: usize) -> &'static str {
        match self.spec().values {
            Type::ByDimension(ranges) => ranges[dimensions - 2].unit(),
            Type::Number(range) | Type::Unit(range) => range.unit(),
            _ => "",
        }
    }

    pub(super) fn fallback(self, case: &Case) -> Option<Value> {
        let text = match self.spec().default {
            Text(text) => text,
            Computed(rule) => rule(case)?,
            Preset(property) => return Some(Value::Number(property(&case.preset()))),
            Unset(_) => return None,
        };
        self.spec().values.read_typed(self.name(), text).ok()
    }
}

pub(super) fn is_table(name: &str) -> bool {
    let name = normalized(name);
    Key::ALL.iter().any(|key| key.parts().0 == name)
}

/// The key most like a name. The table counts least, since keys are often put in the wrong one.
fn suggestion(name: &str) -> Key {
    let name: String = name.chars().take(60).collect();
    let (table, leaf) = name.rsplit_once('.').unwrap_or(("", &name));
    let likeness = |key: &Key| {
        let (own_table, own_leaf) = key.parts();
        let is_part = own_leaf.split('_').any(|word| word == leaf)
            || leaf.split('_').any(|word| word == own_leaf);
        let spelling = strsim::normalized_damerau_levenshtein(leaf, own_leaf);
        let place = strsim::normalized_damerau_levenshtein(table, own_table);
        spelling + if is_part { 0.3 } else { 0.0 } + 0.25 * place
    };
    let keys = Key::ALL.iter().copied().rev();
    keys.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .unwrap_or(Key::GrainsKind)
}
