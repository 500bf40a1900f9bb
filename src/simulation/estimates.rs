//! Estimates the error of a step, from its mean speeds and those at its two ends.

use super::motion::Motion;
use super::state::State;
use crate::assembly::Velocities;
use crate::mush::ChannelState;

/// A load that follows the strain, as a spring's does, can go unstable long before any film
/// changes. The step's strain rate then departs from the mean of its ends. A steady rate gives 0.
pub(super) fn rate_error(start: &State, motion: &Motion, end: &State) -> f64 {
    let (sample, Velocities { grains, rate }) = (start.mush.tessellation(), &motion.velocities);
    let middle = start.solution.gauge().read(sample, grains, rate);
    let [before, after] = [start, end].map(|state| state.solution.strain_rate());
    // A strain rate that is slight beside the motion of the grains does not matter.
    let fastest = grains.iter().fold(0.0, |most, v| v.amax().max(most));
    let scale = before.abs().max(after.abs()) + 0.1 * fastest / sample.domain().area().sqrt();
    (middle - 0.5 * (before + after)).abs() / scale.max(f64::MIN_POSITIVE)
}

/// The relative error in stress that the films' geometry makes.
///
/// The step's speeds are those of the midpoint rule, and the mean of the two ends gives the
/// trapezoidal rule. Their difference is an error in each film's width and overlap. A resistance
/// goes as the cube of both, and moves the stress by the film's share of the dissipation.
pub(super) fn film_error(start: &State, motion: &Motion, end: &State) -> f64 {
    let (time, least) = (end.time - start.time, start.mush.bearing_length());
    let totals = [start, end].map(|state| {
        // In a biaxial test the stress may take a small part of the power, and a film that takes
        // a large one then moves it all the more.
        let (solution, area) = (&state.solution, state.mush.tessellation().domain().area());
        let (total, own) = (
            solution.dissipation().total(),
            solution.stress() * solution.strain_rate() * area,
        );
        if solution.reports_strain_y {
            own.abs().clamp(0.01 * total, total)
        } else {
            total
        }
    });
    if !totals.iter().all(|total| total.is_normal()) {
        return 0.0;
    }
    let channels = start.channels().zip(end.channels()).zip(&motion.speeds);
    let errors = channels
        .filter(|(((film, _), _), _)| film.state != ChannelState::Closed)
        .map(|(((film, before), (later, after)), speeds)| {
            let share = (before.dissipation().total() / totals[0])
                .max(after.dissipation().total() / totals[1])
                .min(1.0);
            let across = speeds[0] - 0.5 * (before.opening_speed() + after.opening_speed());
            let along = speeds[1] - 0.5 * (before.sliding_speed() + after.sliding_speed());
            let width = if film.state == ChannelState::Bearing {
                film.width().max(later.width())
            } else {
                // A tip only conducts, and beside a pipe it hardly does.
                film.width()
                    .max(later.width())
                    .max(start.mush.pipe_radius().min(least))
                    .max(start.mush.coalescence_distance())
            };
            share * (time * (across.abs() / width + along.abs() / film.overlap.max(least))).min(1.0)
        });
    errors.sum()
}

/// The mean relative error in the films' widths.
///
/// As a sample closes up, any film may be the one that locks it or cuts off its feeding later on.
/// Its present share of the dissipation does not tell which.
pub(super) fn width_error(start: &State, motion: &Motion, end: &State) -> f64 {
    let (mut error, mut widths) = (0.0, f64::MIN_POSITIVE);
    let channels = start.channels().zip(end.channels()).zip(&motion.speeds);
    for (((film, before), (later, after)), speeds) in channels {
        if film.state == ChannelState::Bearing && later.state == film.state {
            error += (speeds[0] - 0.5 * (before.opening_speed() + after.opening_speed())).abs();
            widths += film.width();
        }
    }
    (end.time - start.time) * error / widths
}
