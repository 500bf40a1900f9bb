//! Step one: the solid fraction of a triangle, from its place, its height and the time.

use rayon::prelude::*;

use super::cooling::{LocalCooling, LocalState};
use super::curve::Jump;
use super::sample::Dimensions;
use super::table::{BackDiffusionTable, HeightLevels, solid_at};
use super::{Alloy, SolidFractionCurve, lerp};

/// The relative error in the liquid's concentration Cl that dropping points of a dense history may
/// cause.
const THINNING_TOLERANCE: f64 = 2e-5;

#[derive(Debug)]
pub(super) enum SolidFractionLaw {
    Scheil(Alloy),
    Curve(SolidFractionCurve, Vec<Jump>),
    BackDiffusion {
        /// When each place reaches the liquidus.
        starts: Vec<f64>,
        /// One per place, or one for all if they cool alike.
        tables: Vec<BackDiffusionTable>,
    },
}

impl SolidFractionLaw {
    /// Solves back-diffusion for places with these offsets. At a `steady` rate they differ only
    /// by a delay.
    pub fn back_diffusion(
        alloy: &Alloy,
        cooling: &LocalCooling,
        offsets: &[f64],
        levels: HeightLevels,
        steady: bool,
        dimensions: Dimensions,
    ) -> Self {
        let (liquidus, eutectic) = (alloy.liquidus_temperature(), alloy.eutectic_temperature());
        let table = |&offset: &f64| {
            let tolerance =
                |centre| THINNING_TOLERANCE * (alloy.melting_temperature() - offset - centre);
            let mut history =
                cooling
                    .schedule
                    .thinned_between(liquidus - offset, eutectic - offset, tolerance);
            history.iter_mut().for_each(|knot| knot.1 += offset);
            BackDiffusionTable::new(alloy, &history, levels, dimensions)
        };
        let start = |offset| cooling.schedule.arrival_or_end(liquidus - offset);
        Self::BackDiffusion {
            starts: offsets.iter().map(start).collect(),
            tables: if steady || offsets.len() == 1 {
                vec![table(&offsets[0])]
            } else {
                offsets.par_iter().map(table).collect()
            },
        }
    }

    /// Appends the solid fraction at each of the `levels` of one place.
    pub fn append_solid_fractions(
        &self,
        place: usize,
        state: LocalState,
        levels: &[u32],
        scratch: &mut Vec<f64>,
        out: &mut Vec<f64>,
    ) {
        let with_eutectic = |primary| match state.arrests_finished {
            0 => lerp(primary, 1.0, state.progress),
            _ => 1.0,
        };
        let uniform = match self {
            Self::Scheil(alloy) => {
                let exponent = 1.0 / (alloy.partition_coefficient() - 1.0);
                with_eutectic(1.0 - alloy.enrichment(state.temperature).powf(exponent))
            }
            Self::Curve(curve, jumps) => on_curve(curve, jumps, state),
            Self::BackDiffusion { starts, tables } => {
                let table = tables.get(place).unwrap_or(&tables[0]);
                table.coefficients(state.time - starts[place], scratch);
                let solid = |&level: &u32| with_eutectic(solid_at(scratch, level as usize));
                return out.extend(levels.iter().map(solid));
            }
        };
        out.extend(levels.iter().map(|_| uniform));
    }
}

fn on_curve(curve: &SolidFractionCurve, jumps: &[Jump], state: LocalState) -> f64 {
    // The count of arrests decides which side of a jump this is. The temperature could be off by
    // round-off.
    let floor = jumps[..state.arrests_finished]
        .last()
        .map_or(0.0, |jump| jump.to);
    let solid = curve.solid_fraction(state.temperature).max(floor);
    match jumps.get(state.arrests_finished) {
        Some(jump) if state.progress > 0.0 => lerp(jump.from, jump.to, state.progress),
        Some(jump) => solid.min(jump.from),
        None => solid,
    }
}
