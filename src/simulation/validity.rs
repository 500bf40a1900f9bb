//! The range in which the model holds, and warnings for a sample or a run that leaves it.

use std::fmt;

use super::Record;
use super::state::State;
use crate::assembly::Flow;
use crate::dimension::Space;
use crate::figures::pascals;
use crate::microstructure::survey::Oddity;
use crate::mush::{Gap, Geometry, MushIn};
use crate::space::Spatial;
use crate::{GrainId, JunctionId};

/// Half the radius of the largest corner that fits a hexagonal grain, in grain sizes.
const WIDEST_PIPE: f64 = 0.2686;
/// The largest `2h / Lc` of a thin film: √0.1.
const THIN: f64 = 0.316_227_766_016_837_9;
/// The least share of a grain that its convex shape may hold.
const CONVEX: f64 = 0.8;

/// The sine of the largest mean slant of faces between creeping grains.
const SLANT: f64 = 0.05;

/// The assumption that a run has broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assumption {
    /// The Reynolds number of every film is below 0.1.
    NoInertia,
    /// `(2h / Lc)²` is below 0.1.
    ThinFilms,
    /// No film is wider than half a grain.
    NoOpenCrack,
    /// The stress is below 1 MPa, about where hot solid starts to creep.
    RigidGrains,
    /// No pore has opened before this row. Pores do not relieve the pressure.
    NoPores,
    /// The pipes fit the corners of the grains: their radius is below 0.27 grain sizes.
    NarrowPipes,
    /// The pipes hold no more than all the liquid. It is asked of a permeability alone.
    LiquidFillsPipes,
    /// A run without a pore stays above the pressure `−2 I / r` at which a pipe would cavitate.
    /// In 3D the edges stand for the pipes.
    NoPoreInPipes,
    /// The thermal gradient takes no part of the sample below absolute zero.
    GentleGradient,
    /// The stress between two rows has not passed the peak of the rows. Where creeping grains cool,
    /// the peak does not stand in one row alone.
    ConvergedPeak,
    /// Shorter steps would give the same end.
    ConvergedEnd,
    /// No few nuclei lie far from all the others.
    NoStrayNuclei,
    /// The nuclei spread over their box.
    FilledBox,
    /// The nuclei do not come in close pairs or threes, as when each grain is listed twice.
    DistinctNuclei,
    /// With tip contacts, four fifths of each grain lie behind all of its sides.
    ConvexGrains,
    /// The cooling history starts before the state of the test.
    WithinHistory,
    /// No rigid cluster joins the two walls of the gauge, or wraps round a periodic cell along it.
    DeterminedStress,
    /// Creeping grains are only pressed or pulled, evenly and across whole walls. They cannot
    /// rotate, so shear and bending are wrong.
    NoRotation,
    /// Each face between creeping grains lies at right angles to the line between their apexes, as
    /// in a Voronoi or a Laguerre structure.
    OrthogonalFaces,
    /// Creeping grains have a greatest viscosity, which keeps the equations solvable. The extra
    /// creep that it allows takes under 2 % of the work, and of the power at the peak.
    ResolvedCreep,
    /// Where pores grow, the suction in the first row is nowhere enough to let gas in. Otherwise
    /// pores relieve that stress at once, and the peak leaves it out.
    NoCavitationAtStart,
    /// The strain of creeping grains is below 25 %. Their faces keep their first sizes.
    SmallStrain,
}

/// Says where a run first left the range in which the model holds, or that a result has not
/// converged.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// What no longer holds.
    pub assumption: Assumption,
    /// The Reynolds number, `2h / Lc`, the width or the radius in grain sizes, the stress in Pa,
    /// the number of pores, the pipes' share of the area, the pressure over that at which a pipe
    /// or a corner cavitates, a temperature or its spread in K, a number of nuclei, the share of the
    /// box, of a grain or of the power, the strain, or the sine of the faces' slant.
    pub value: f64,
    /// When, in s.
    pub time: f64,
    /// The strain then.
    pub strain: f64,
    /// The strain along y then, if the test reports it.
    pub strain_y: Option<f64>,
    /// The same along z.
    pub strain_z: Option<f64>,
    /// The solid fraction then, if the sample is freezing.
    pub solid_fraction: Option<f64>,
}

impl Warning {
    /// One that holds for the sample, whatever the test.
    pub(super) fn of_sample(assumption: Assumption, value: f64) -> Self {
        Self {
            assumption,
            value,
            time: 0.0,
            strain: 0.0,
            strain_y: None,
            strain_z: None,
            solid_fraction: None,
        }
    }

    pub(crate) fn of_nuclei(oddity: &Oddity) -> Self {
        match *oddity {
            Oddity::Strays(ref all) => Self::of_sample(Assumption::NoStrayNuclei, all.len() as f64),
            Oddity::EmptyBox(share) => Self::of_sample(Assumption::FilledBox, share),
            Oddity::Twins(ref all) => Self::of_sample(Assumption::DistinctNuclei, all.len() as f64),
        }
    }

    pub(super) fn at(row: &Record, cooling: bool, assumption: Assumption, value: f64) -> Self {
        Self {
            assumption,
            value,
            time: row.time,
            strain: row.strain,
            strain_y: row.strain_y,
            strain_z: row.strain_z,
            solid_fraction: cooling.then_some(row.solid_fraction),
        }
    }

    /// Such as `a strain of 0.400 % (1.0000 s)`.
    fn state_in_words(&self) -> String {
        let along_x = 100.0 * self.strain;
        let across = strains_across([self.strain_y, self.strain_z], |it| {
            format!("{:.3} %", 100.0 * it)
        });
        let strain = match &across[..] {
            "" => format!("a strain of {along_x:.3} %"),
            _ => format!("strains of {along_x:.3} %{across}"),
        };
        let state = match self.solid_fraction {
            None => strain,
            Some(solid) if self.strain == 0.0 && across.is_empty() => {
                format!("a solid fraction of {solid:.4}")
            }
            Some(solid) => format!("a solid fraction of {solid:.4} and {strain}"),
        };
        format!("{state} ({:.4} s)", self.time)
    }
}

/// What follows the strain along x, such as ` along x and 1 % along y`. Empty if there is no other.
pub(crate) fn strains_across(strains: [Option<f64>; 2], show: impl Fn(f64) -> String) -> String {
    match strains.map(|strain| strain.map(&show)) {
        [Some(y), Some(z)] => format!(" along x, {y} along y and {z} along z"),
        [Some(y), None] => format!(" along x and {y} along y"),
        [None, Some(z)] => format!(" along x and {z} along z"),
        [None, None] => String::new(),
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, at) = (self.value, self.state_in_words());
        match self.assumption {
            Assumption::NoInertia => write!(
                f,
                "from {at}, the Reynolds number is {value:.2}, but the model has no inertia"
            ),
            Assumption::ThinFilms => write!(
                f,
                "from {at}, 2h/Lc is {value:.2}, but the model takes the films to be thin"
            ),
            Assumption::NoOpenCrack => write!(
                f,
                "from {at}, a film is {value:.2} grain sizes wide, which is a crack and no thin film"
            ),
            Assumption::RigidGrains => write!(
                f,
                "from {at}, the stress is {}, under which real grains would not stay rigid",
                pascals(value, 2)
            ),
            Assumption::NoPores => write!(
                f,
                "from {at}, the run goes on past a pore, which would relieve the suction but here does not"
            ),
            Assumption::NarrowPipes => write!(
                f,
                "the pipes have a radius of {value:.2} grain sizes, but at most {WIDEST_PIPE:.2} fits \
                 between the grains, so liquid flows too easily; set a smaller pipe radius"
            ),
            Assumption::LiquidFillsPipes => write!(
                f,
                "the pipes would hold {:.1} % of the sample, more than all its liquid, so the \
                 permeability with pipes is too high; use that of the films, or set a smaller pipe radius",
                100.0 * value
            ),
            Assumption::NoPoreInPipes => write!(
                f,
                "from {at}, the suction is {} times that at which a pipe or an edge would cavitate, \
                 but the model opens pores in films alone",
                if value < 1e3 {
                    format!("{value:.1}")
                } else {
                    format!("{value:.1e}")
                }
            ),
            Assumption::GentleGradient => write!(
                f,
                "the temperature differs by {value:.0} K across the sample, which takes its cold \
                 side below absolute zero; set a smaller thermal gradient"
            ),
            Assumption::ConvergedPeak => write!(
                f,
                "the stress spikes faster than the steps follow as films close, most of all near \
                 {at}, so its peak changes with the steps and is not reported"
            ),
            Assumption::ConvergedEnd => write!(
                f,
                "the end is unsure: near {at} it hangs on films of nanometres, so the stop and the \
                 final stress may change with the steps; compare a run with a smaller step tolerance"
            ),
            Assumption::NoStrayNuclei => f.write_str(
                "a stray nucleus lies far from all the others, and leaves much of the box to a few \
                 large grains",
            ),
            Assumption::FilledBox => write!(
                f,
                "the nuclei fill {:.1} % of the box, and leave the rest to a few large grains",
                100.0 * value
            ),
            Assumption::DistinctNuclei => write!(
                f,
                "{value} nuclei lie far closer to another than their spacing, as if grains were \
                 listed twice, which cuts each of them in two"
            ),
            Assumption::ConvexGrains => write!(
                f,
                "a grain is concave, and its tip contacts are those of a convex shape that holds \
                 {:.0} % of it, so it may pass into grains with which it shares no film",
                100.0 * value
            ),
            Assumption::WithinHistory => write!(
                f,
                "the cooling history starts at {value} K, colder than the state of the test, so all \
                 cooling up to that is extrapolated; start it above the liquidus, and check that \
                 its temperatures were not meant in °C"
            ),
            Assumption::DeterminedStress => write!(
                f,
                "from {at}, a rigid cluster spans the sample and could carry any force, so the \
                 stress is not determined"
            ),
            Assumption::NoRotation => f.write_str(
                "the conditions may shear or bend the sample, but creeping grains cannot rotate \
                 and their bonds cannot hinge, so do not trust the result",
            ),
            Assumption::OrthogonalFaces => write!(
                f,
                "the faces slant by about {:.0}° to the lines between the grains' centres, but creep \
                 is exact only where they lie square, as between Voronoi cells",
                value.asin().to_degrees()
            ),
            Assumption::ResolvedCreep => write!(
                f,
                "the solid creeps too slowly to resolve, and the cap on its viscosity accounts for \
                 {:.0} % of the deformation, so the sample seems softer than it is",
                100.0 * value
            ),
            Assumption::SmallStrain => write!(
                f,
                "from {at}, the sample has changed its shape too much for grains whose faces keep \
                 their first sizes"
            ),
            Assumption::NoCavitationAtStart => write!(
                f,
                "at the start the suction is {value:.1} times that at which gas enters, so pores \
                 relieve the initial stress at once, and the peak leaves it out"
            ),
        }
    }
}

/// The warnings whose value is over its limit.
fn broken<const N: usize>(
    checks: [(Assumption, f64, f64); N],
) -> impl Iterator<Item = (Assumption, f64)> {
    let broken = checks.into_iter().filter(|(_, value, limit)| value > limit);
    broken.map(|(assumption, value, _)| (assumption, value))
}

/// What is out of range before any test.
pub(super) fn of_sample(mush: &MushIn<impl Space>) -> Vec<Warning> {
    let (path, sample) = (mush.freezing_path(), mush.tessellation());
    let checks = broken([
        (
            Assumption::NarrowPipes,
            mush.bypass_radius() / mush.grain_size(),
            WIDEST_PIPE,
        ),
        (
            Assumption::GentleGradient,
            path.temperature_spread(),
            path.final_temperature(),
        ),
    ]);
    let slant = mush.creeping().map_or(0.0, |solid| solid.layout.obliquity);
    let late = (path.first_stated_temperature()).filter(|first| first + 1.0 < mush.temperature());
    let grains = (0..mush.displacements().len()).filter(|_| mush.has_tip_contacts());
    let shares = grains.map(|grain| sample.convex_part(GrainId::new(grain)));
    let concave = shares.reduce(f64::min).filter(|&share| share < CONVEX);
    (checks.chain(late.map(|first| (Assumption::WithinHistory, first))))
        .chain(broken([(Assumption::OrthogonalFaces, slant, SLANT)]))
        .chain(concave.map(|share| (Assumption::ConvexGrains, share)))
        .map(|(assumption, value)| Warning::of_sample(assumption, value))
        .chain(sample.oddities().iter().map(Warning::of_nuclei))
        .collect()
}

/// What is out of range for the permeability and the viscosity of a sample, of which pipes take up
/// this share.
pub(crate) fn of_tensors(mush: &MushIn<impl Space>, pipes: f64) -> Vec<Warning> {
    let liquid = 1.0 - mush.solid_fraction();
    let checks = broken([
        (Assumption::LiquidFillsPipes, pipes, liquid.max(0.0)),
        (Assumption::ThinFilms, aspect_ratio(mush.gaps()), THIN),
    ]);
    let mut warnings = of_sample(mush);
    warnings.extend(checks.map(|(assumption, value)| Warning::of_sample(assumption, value)));
    warnings
}

/// `2h / Lc` of the bearing films, as the ratio of the sums.
fn aspect_ratio(films: impl Iterator<Item = Gap>) -> f64 {
    let bearing = films.filter(Gap::bears);
    let (widths, overlaps) = bearing.fold((0.0, f64::MIN_POSITIVE), |sums, film| {
        (sums.0 + film.width(), sums.1 + film.overlap)
    });
    widths / overlaps
}

/// The largest Reynolds number, and the aspect ratio. Gas counts for neither.
pub(super) fn reynolds_and_aspect_ratio<S: Space>(state: &State<S>) -> (f64, f64) {
    let (viscosity, density) = (state.mush.alloy().viscosity(), state.mush.alloy().density());
    let bearing = (state.channels().enumerate()).filter(|(_, (film, _))| film.bears());
    let numbers = bearing.map(|(index, (film, flow))| {
        // In space the pressure falls along the whole face, however little of it overlaps.
        let way = match S::Vector::D {
            2 => film.overlap,
            _ => state
                .mush
                .tessellation()
                .shared_face(index)
                .area
                .sqrt()
                .max(film.overlap),
        };
        let (h, motion) = (film.half_width, flow.motion());
        // h²V/Lc, for the mean speeds of the flow by pressure, by sliding and by squeezing.
        let driven = (h / way).powi(2) * h * flow.pressure_drop().abs() / (3.0 * viscosity);
        let speed = driven + h / film.overlap * motion.tangential() + 0.25 * motion[0].abs();
        state.mush.fill_at(index) * h * speed
    });
    let wet =
        (state.films.iter().enumerate()).filter(|(index, _)| state.mush.fill_at(*index) > 0.0);
    (
        4.0 * density * numbers.fold(0.0, f64::max) / viscosity,
        aspect_ratio(wet.map(|(_, film)| *film)),
    )
}

/// The assumptions that a row breaks, each with its value. `pores` counts those of the row before.
pub(super) fn of_row<S: Space>(
    state: &State<S>,
    row: &Record,
    pores: usize,
    is_peak: bool,
) -> impl Iterator<Item = (Assumption, f64)> + use<S> {
    let (mush, solution) = (&state.mush, &state.solution);
    let widest = 2.0 * row.widest_half_width / mush.grain_size();
    let suction = |junction| -solution.pressure(JunctionId::new(junction)).unwrap_or(0.0);
    let in_pipes =
        0.5 * S::Tessellation::bypass_tension(mush, suction) / mush.alloy().impregnation_factor();
    // A stated load is known, whatever carries it.
    let is_spanned = !solution.is_pulled && mush.solid_spans(solution.gauge().axes().0);
    let only = |applies: bool, value: f64| if applies { value } else { 0.0 };
    let (is_rigid, marks) = (!mush.creeps(), !mush.pores_grow());
    // Past their peak, creeping grains are meant to open a crack, which bears next to nothing.
    let bears = is_rigid || is_peak;
    broken([
        (Assumption::NoInertia, only(bears, row.reynolds), 0.1),
        (
            Assumption::ThinFilms,
            only(bears, row.film_aspect_ratio),
            THIN,
        ),
        (Assumption::NoOpenCrack, only(bears, widest), 0.5),
        (
            Assumption::RigidGrains,
            only(is_rigid, row.stress.abs()),
            1e6,
        ),
        (Assumption::NoPores, only(marks, pores as f64), 0.0),
        (Assumption::NoPoreInPipes, only(marks, in_pipes), 1.0),
        (
            Assumption::DeterminedStress,
            f64::from(is_rigid && is_spanned),
            0.0,
        ),
        (
            Assumption::NoRotation,
            f64::from(!is_rigid && solution.may_turn),
            0.0,
        ),
        (
            Assumption::SmallStrain,
            only(!is_rigid, row.strain.abs()),
            0.25,
        ),
    ])
}
