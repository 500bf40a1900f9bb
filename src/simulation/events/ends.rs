//! Whether a run ends at its last row, and why.

use crate::assembly::Lock;
use crate::boundary::Gauge;
use crate::dimension::Space;
use crate::mush::Geometry;
use crate::simulation::Stop;
use crate::simulation::log::{Log, TORN};
use crate::simulation::plan::Plan;
use crate::simulation::state::State;
use crate::space::Spatial;

/// Below this share of its peak, a strain rate is rest.
const REST: f64 = 1e-12;
/// Below this share of its peak, a load is gone.
const UNLOADED: f64 = 1e-6;
/// A sample has torn once it has borne next to nothing over this strain.
const SLACK_STRAIN: f64 = 0.01;
/// Under a stated load, it has once its stress per strain rate has fallen to this share.
const RUNAWAY: f64 = 1e-4;
/// Creeping grains keep the first sizes of their faces, which means nothing past this strain.
const DISTORTED: f64 = 0.5;

pub(in crate::simulation) fn stop_at(
    state: &State<impl Space>,
    plan: &Plan,
    log: &Log,
) -> Option<Stop> {
    let widest = log.rows.last().map_or(0.0, |row| row.widest_half_width);
    // Among creeping grains, liquid can lift a small one far off a sample that still holds.
    let (stress, is_pulled) = (state.solution.stress().abs(), state.solution.is_pulled);
    let holds = state.mush.creeps() && !is_pulled && stress > TORN * log.largest_stress();
    let torn = !holds && 2.0 * widest > state.mush.tessellation().extents().amax();
    let reached = plan.reached(state);
    let is_parted = || !state.mush.holds_together(state.solution.gauge().axes().0);
    // A stated load does not fall. The strain runs away instead.
    let runs_away = is_pulled && stress < RUNAWAY * log.stiffest * state.solution.strain_rate();
    let may_part = state.mush.creeps() && (runs_away || reached == Some(Stop::Frozen));
    let has_torn = has_given_way(state, log) || (may_part && is_parted());
    let mut strains = state
        .strains_across()
        .into_iter()
        .flatten()
        .chain([state.strain]);
    let is_distorted = strains.any(|strain| strain.abs() >= DISTORTED);
    // In a timed run the load may yet change, so rest is judged at its end.
    let rest = rest(state, log).filter(|&rest| match plan.time {
        None => reached.is_none(),
        Some(_) => reached.is_some() && state.solution.is_pulled && rest != Stop::AtRest,
    });
    (plan.stop_at_pore && !state.mush.pores().is_empty())
        .then_some(Stop::Pore)
        .or(has_torn.then_some(Stop::Torn))
        .or(rest)
        .or(reached)
        .or(torn.then_some(Stop::Torn))
        .or((state.mush.creeps() && is_distorted).then_some(Stop::Distorted))
        .or((log.rows.len() > plan.max_steps).then_some(Stop::StepLimit))
}

/// Whether creeping grains have given way. The first drop of the stress does not tell, since a
/// sealed sample can lock again.
pub(in crate::simulation) fn has_given_way(state: &State<impl Space>, log: &Log) -> bool {
    let (mush, gauge) = (&state.mush, state.solution.gauge());
    let is_pulled = |stress: f64| stress > 0.0 || gauge == Gauge::Shear;
    let capillary = mush.alloy().impregnation_factor() / mush.grain_size();
    let has_peaked =
        (log.highest_row()).is_some_and(|it| is_pulled(it.stress) && it.stress.abs() > capillary);
    let slack = (state.strain - log.last_loaded).abs();
    mush.creeps() && has_peaked && slack >= SLACK_STRAIN * (1.0 - 1e-9)
}

/// Why the strain no longer grows, if it does not.
fn rest(state: &State<impl Space>, log: &Log) -> Option<Stop> {
    let solution = &state.solution;
    let (rate, stress) = (solution.strain_rate().abs(), solution.stress().abs());
    let is_stuck = solution.is_pulled && rate * state.rigid_viscosity() < stress;
    let still = match state.mush.creeps() {
        // Creep goes on under any load, however slowly.
        true => {
            rate <= REST * log.peak_rate
                && stress <= UNLOADED * log.largest_stress()
                && log.peak_rate > 0.0
        }
        false => rate < REST * log.peak_rate || is_stuck,
    };
    still.then_some(if stress > UNLOADED * log.largest_stress() {
        Stop::Locked(Lock::Seized)
    } else {
        Stop::AtRest
    })
}
