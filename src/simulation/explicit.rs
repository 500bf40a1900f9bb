//! Chooses the length of the paper's Euler step, so that no film is crossed.

use super::motion::CRUSH;
use super::state::State;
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
