//! Whether a run ends at its last row, and why.

use crate::assembly::Lock;
use crate::dimension::Space;
use crate::mush::Geometry;
use crate::simulation::Stop;
use crate::simulation::log::Log;
use crate::simulation::plan::Plan;
use crate::simulation::state::State;
use crate::space::Spatial;

/// Below this share of its peak, a strain rate is rest.
const REST: f64 = 1e-12;
/// Below this share of its peak, a load is gone.
const UNLOADED: f64 = 1e-6;

pub(in crate::simulation) fn stop_at(
    state: &State<impl Space>,
    plan: &Plan,
    log: &Log,
) -> Option<Stop> {
    let widest = log.rows.last().map_or(0.0, |row| row.widest_half_width);
    let torn = 2.0 * widest > state.mush.tessellation().extents().amax();
    let reached = plan.reached(state);
    // In a timed run the load may yet change, so rest is judged at its end.
    let rest = rest(state, log).filter(|&rest| match plan.time {
        None => reached.is_none(),
        Some(_) => reached.is_some() && state.solution.is_pulled && rest != Stop::AtRest,
    });
    (plan.stop_at_pore && !state.mush.pores().is_empty())
        .then_some(Stop::Pore)
        .or(rest)
        .or(reached)
        .or(torn.then_some(Stop::Torn))
        .or((log.rows.len() > plan.max_steps).then_some(Stop::StepLimit))
}

/// Why the strain no longer grows, if it does not.
fn rest(state: &State<impl Space>, log: &Log) -> Option<Stop> {
    let solution = &state.solution;
    let (rate, stress) = (solution.strain_rate().abs(), solution.stress().abs());
    let still = rate < REST * log.peak_rate
        || (solution.is_pulled && rate * state.rigid_viscosity() < stress);
    still.then_some(if stress > UNLOADED * log.largest_stress() {
        Stop::Locked(Lock::Seized)
    } else {
        Stop::AtRest
    })
}
