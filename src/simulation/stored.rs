//! The layouts of a run's rows, warnings, state and end in a checkpoint.

use super::state::State;
use super::{Assumption, Record, Stop, Warning};
use crate::assembly::{Dissipation, Lock, SolutionIn};
use crate::dimension::Space;
use crate::error::CheckpointError;
use crate::mush::Shrinkage;
use crate::stored::{Reader, Stored, Writer, stored, stored_as_byte};

stored!(Record {
    time: f64,
    strain: f64,
    strain_y: Option<f64>,
    strain_z: Option<f64>,
    stress: f64,
    strain_rate: f64,
    solid_fraction: f64,
    temperature: f64,
    widest_half_width: f64,
    cavitation_pressure: Option<f64>,
    min_pressure: Option<f64>,
    closed_channels: usize,
    broken_bonds: usize,
    clusters: usize,
    contacts: usize,
    pores: usize,
    mass_residual: f64,
    force_residual: f64,
    dissipation: Dissipation,
    boundary_power: f64,
    work: Option<f64>,
    liquid_drawn: f64,
    porosity: f64,
    swept_area: f64,
    solid_formed: f64,
    reynolds: f64,
    film_aspect_ratio: f64,
});

stored!(Warning {
    assumption: Assumption,
    value: f64,
    time: f64,
    strain: f64,
    strain_y: Option<f64>,
    strain_z: Option<f64>,
    solid_fraction: Option<f64>,
});

stored_as_byte!(Assumption {
    NoInertia = 0,
    ThinFilms = 1,
    NoOpenCrack = 2,
    RigidGrains = 3,
    NoPores = 4,
    NarrowPipes = 5,
    LiquidFillsPipes = 6,
    NoPoreInPipes = 7,
    GentleGradient = 8,
    ConvergedPeak = 9,
    ConvergedEnd = 10,
    NoStrayNuclei = 11,
    FilledBox = 12,
    DistinctNuclei = 13,
    ConvexGrains = 14,
    WithinHistory = 15,
    DeterminedStress = 16,
    NoRotation = 17,
    OrthogonalFaces = 18,
    ResolvedCreep = 19,
    NoCavitationAtStart = 20,
    SmallStrain = 21,
});

impl Stored for Stop {
    fn write(&self, to: &mut Writer<'_>) {
        to.put::<u8>(&match self {
            Self::Completed => 0,
            Self::Locked(_) => 1,
            Self::Pore => 2,
            Self::Frozen => 3,
            Self::Torn => 4,
            Self::AtRest => 5,
            Self::StepLimit => 6,
            Self::Observer => 7,
            Self::HistoryEnded => 8,
            Self::CurveEnded => 9,
            Self::Distorted => 10,
        });
        if let Self::Locked(lock) = self {
            to.put::<Lock>(lock);
        }
    }

    fn read(from: &mut Reader<'_>) -> Self {
        match from.get::<u8>() {
            0 => Self::Completed,
            1 => Self::Locked(from.get()),
            2 => Self::Pore,
            3 => Self::Frozen,
            4 => Self::Torn,
            5 => Self::AtRest,
            6 => Self::StepLimit,
            7 => Self::Observer,
            8 => Self::HistoryEnded,
            9 => Self::CurveEnded,
            10 => Self::Distorted,
            _ => from.unknown(Self::Completed),
        }
    }
}

impl<S: Space> State<S> {
    /// The solution is stored and not found again, since its last digits depend on the guess from
    /// which it was found.
    pub(super) fn write(&self, to: &mut Writer<'_>) {
        to.put::<[f64; 2]>(&[self.time, self.strain]);
        self.mush.write_state(to);
        to.put_list::<Shrinkage>(&self.shrinkage);
        to.put::<SolutionIn<S>>(&self.solution);
    }

    /// The stored state of the run to which this one belongs.
    pub(super) fn read_other(&self, from: &mut Reader<'_>) -> Result<Self, CheckpointError> {
        let [time, strain] = from.get::<[f64; 2]>();
        let mush = self.mush.with_state(from)?;
        let shrinkage: Vec<Shrinkage> = from.get();
        let solution = self.solution.read_other(&mush, from);
        let fits = shrinkage.len() == self.shrinkage.len() && (time + strain).is_finite();
        from.require(fits, "its state does not fit its sample");
        from.check()?;
        let films = Vec::from_iter(mush.gaps());
        Ok(Self {
            strain,
            ..Self::new(mush, films, time, shrinkage, solution)
        })
    }
}
