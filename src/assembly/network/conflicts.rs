//! Finds the statements that contradict each other.

use super::frame::Frame;
use crate::boundary::{Hold, Stated, Statements};
use crate::error::BoundaryError;
use crate::space::{Spatial, in_words};
use crate::{GrainId, JunctionId, Result};

pub(super) fn check<V: Spatial>(stated: &Statements<V>) -> Result<()> {
    for holds in sorted(&stated.holds).chunk_by(|a, b| a.index == b.index) {
        if holds.len() > 1 {
            check_holds(holds)?;
        }
    }
    let junction = |index| JunctionId::new(index).to_string();
    let liquid = |it: &Stated<f64>| it.with(format!("a liquid pressure of {:?} Pa", it.value));
    let pressures = sorted(&stated.liquid_pressures);
    for pair in pressures.windows(2) {
        if pair[0].index == pair[1].index && pair[0].value != pair[1].value {
            return conflict(junction, [&pair[0], &pair[1]].map(liquid));
        }
    }
    for flux in &stated.fluxes {
        if let Ok(k) = pressures.binary_search_by_key(&flux.index, |it| it.index) {
            let words = format!("a flux of {:?} {}", flux.value, V::FLUX_UNIT);
            return conflict(junction, [liquid(&pressures[k]), flux.with(words)]);
        }
    }
    let solid = |it: &Stated<f64>| it.with(format!("a solid pressure of {:?} Pa", it.value));
    for group in sorted(&stated.solid_pressures).chunk_by(|a, b| a.index == b.index) {
        for (k, second) in group.iter().enumerate() {
            let differs = |first: &&Stated<f64>| {
                let walls = first.source.wall.zip(second.source.wall);
                first.value != second.value && walls.is_none_or(|(a, b)| a == b)
            };
            if let Some(first) = group[..k].iter().find(differs) {
                return conflict(grain, [first, second].map(solid));
            }
        }
    }
    Ok(())
}

/// The holds of one grain. Two walls that disagree are no conflict: they lock the sample.
fn check_holds<V: Spatial>(holds: &[Stated<Hold<V>>]) -> Result<()> {
    for wall in holds.iter().map(|it| it.source.wall) {
        let together =
            (holds.iter()).filter(|it| it.source.wall.is_none() || it.source.wall == wall);
        let mut frame = Frame::default();
        let Some((k, second)) = (together.clone().enumerate()).find(|it| !frame.add(it.1.value))
        else {
            continue;
        };
        let alignment =
            |it: &Stated<Hold<V>>| it.value.direction.dot(&second.value.direction).abs();
        let first = (together.take(k)).max_by(|a, b| alignment(a).total_cmp(&alignment(b)));
        let words = [first.unwrap_or(second), second].map(|it| {
            let along = in_words(3, it.value.direction.split_z());
            it.with(match it.value.platen {
                None => format!("a speed of {:?} m/s along {along}", it.value.speed),
                Some(_) => format!("a platen along {along}"),
            })
        });
        return conflict(grain, words);
    }
    Ok(())
}

fn grain(index: usize) -> String {
    GrainId::new(index).to_string()
}

fn sorted<T: Copy>(stated: &[Stated<T>]) -> Vec<Stated<T>> {
    let mut sorted = stated.to_vec();
    sorted.sort_by_key(|stated| stated.index);
    sorted
}

/// Takes both statements in words. `name` gives that of their grain or junction.
fn conflict(name: fn(usize) -> String, [first, second]: [Stated<String>; 2]) -> Result<()> {
    let shared = (first.source.wall).filter(|&wall| second.source.wall == Some(wall));
    Err(BoundaryError::Conflict {
        target: shared.map_or_else(|| name(first.index), |wall| format!("the {wall} wall")),
        first: first.value,
        second: second.value,
    })?
}
