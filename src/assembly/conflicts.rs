//! Finds the statements that contradict each other.

use std::fmt::Display;

use super::frame::Frame;
use crate::boundary::{Conditions, Hold, Source, Stated};
use crate::error::BoundaryError;
use crate::{GrainId, JunctionId, Result};

pub(super) fn check(conditions: &Conditions) -> Result<()> {
    for holds in sorted(&conditions.holds).chunk_by(|a, b| a.index == b.index) {
        velocities(holds)?;
    }
    let pressures = sorted(&conditions.liquid_pressures);
    let pressure = |stated: &Stated<f64>| format!("a liquid pressure of {:?} Pa", stated.value);
    for pair in pressures.windows(2) {
        if pair[0].index == pair[1].index && pair[0].value != pair[1].value {
            let id = JunctionId::new(pair[0].index);
            return conflict(
                id,
                [pair[0].source, pair[1].source],
                [&pair[0], &pair[1]].map(pressure),
            );
        }
    }
    for flux in &conditions.fluxes {
        if let Ok(k) = pressures.binary_search_by_key(&flux.index, |stated| stated.index) {
            let words = [
                pressure(&pressures[k]),
                format!("a flux of {:?} m²/s", flux.value),
            ];
            return conflict(
                JunctionId::new(flux.index),
                [pressures[k].source, flux.source],
                words,
            );
        }
    }
    for group in sorted(&conditions.solid_pressures).chunk_by(|a, b| a.index == b.index) {
        for (k, second) in group.iter().enumerate() {
            let differs = |first: &&Stated<f64>| {
                first.value != second.value && overlap(first.source, second.source)
            };
            if let Some(first) = group[..k].iter().find(differs) {
                let words = [first, second]
                    .map(|stated| format!("a solid pressure of {:?} Pa", stated.value));
                return conflict(
                    GrainId::new(first.index),
                    [first.source, second.source],
                    words,
                );
            }
        }
    }
    Ok(())
}

/// The holds of one grain. Two walls that disagree are no conflict: they lock the sample.
fn velocities(holds: &[Stated<Hold>]) -> Result<()> {
    for source in holds.iter().map(|stated| stated.source) {
        let together = || {
            holds.iter().filter(|stated| {
                stated
                    .source
                    .wall
                    .is_none_or(|wall| source.wall == Some(wall))
            })
        };
        let mut frame = Frame::default();
        let Some(position) = together().position(|stated| !frame.add(stated.value)) else {
            continue;
        };
        let mut earlier: Vec<_> = together().take(position + 1).collect();
        let second = earlier.remove(position);
        let alignment =
            |stated: &Stated<Hold>| stated.value.direction.dot(&second.value.direction).abs();
        let first = earlier
            .into_iter()
            .max_by(|a, b| alignment(a).total_cmp(&alignment(b)))
            .unwrap_or(second);
        let words = [first, second].map(|Stated { value, .. }| {
            let what = value.platen.map_or_else(
                || format!("a speed of {:?} m/s", value.speed),
                |_| "a platen".to_owned(),
            );
            format!(
                "{what} along ({:.3}, {:.3})",
                value.direction.x, value.direction.y
            )
        });
        return conflict(
            GrainId::new(first.index),
            [first.source, second.source],
            words,
        );
    }
    Ok(())
}

fn overlap(first: Source, second: Source) -> bool {
    first.wall.is_none() || second.wall.is_none() || first.wall == second.wall
}

fn sorted<T: Copy>(stated: &[Stated<T>]) -> Vec<Stated<T>> {
    let mut sorted = stated.to_vec();
    sorted.sort_by_key(|stated| stated.index);
    sorted
}

fn conflict(id: impl Display, sources: [Source; 2], [first, second]: [String; 2]) -> Result<()> {
    let target = match sources.map(|source| source.wall) {
        [Some(wall), Some(other)] if wall == other => format!("the {wall:?} wall").to_lowercase(),
        _ => id.to_string(),
    };
    Err(BoundaryError::Conflict {
        target,
        first,
        second,
    }
    .into())
}
