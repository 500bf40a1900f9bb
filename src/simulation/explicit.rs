//! The paper's scheme: Euler steps, shortened so that no film is crossed.

use super::motion::{Attempt, CRUSH, Step};
use super::state::{Model, State};
use crate::Result;
use crate::assembly::Settling;
use crate::mush::ChannelState;

/// The share of its width by which a film may close in one step.
const CLOSING: f64 = 0.5;

/// The longest step in which no film or contact closes too far, s.
pub(super) fn limit(state: &State) -> f64 {
    let bearing = state
        .channels()
        .filter(|(film, _)| film.state == ChannelState::Bearing);
    let films = bearing.map(|(film, flow)| (film.width(), flow.opening_speed()));
    let (velocities, crush) = (
        state.solution.motion(),
        CRUSH * state.mush.tessellation().grain_size(),
    );
    let contacts = state
        .mush
        .contacts()
        .iter()
        .map(|contact| (contact.gap.max(crush), velocities.parting(contact)));
    let closing = films.chain(contacts).filter(|&(_, speed)| speed < 0.0);
    closing
        .map(|(gap, speed)| -CLOSING * gap / speed)
        .fold(f64::INFINITY, f64::min)
}

pub(super) fn attempt(model: &mut Model, start: &State, time: f64) -> Result<Attempt> {
    let step = Step::new(model, start, time);
    if !model.cooling {
        return Ok(step.coast());
    }
    // The ledger of shrinkage needs the mean rate of freezing over the step.
    let settling = Settling::Near(&start.solution.motion());
    match model.assembler.settle(
        &start.mush,
        &model.boundary,
        start.time,
        &step.shrinkage,
        settling,
    )? {
        Ok(problem) => step.finish(model, &start.mush, &problem),
        Err(lock) => Ok(Attempt::Locked(lock)),
    }
}
