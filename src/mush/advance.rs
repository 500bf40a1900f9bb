//! Moves grains and fronts, and applies the rules that close films and make tips.

use std::sync::Arc;

use nalgebra::Matrix2;

use super::{ChannelState, Clusters, Mush};
use crate::error::{SimulationError, finite};
use crate::solidification::Front;
use crate::space::Both;
use crate::{ChannelId, Result, Vector};

/// A tip bears again only once its width is this share of the bearing length. Without the
/// threshold, faces that slide back over each other would weld at random.
const REBEARING_WIDTH: f64 = 0.1;

/// The liquid that one channel's two triangles draw as they freeze.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shrinkage {
    /// β v* of faces a and b, m/s.
    pub suction: [f64; 2],
    /// v* of both faces together, m/s.
    pub growth: f64,
    /// The rate at which solid forms, faces and pockets together, m²/s.
    pub solid: f64,
}

impl Mush {
    /// Moves each cluster by its displacement, in m, by cluster index. Films then close or
    /// become tips as they do in a run.
    ///
    /// # Errors
    ///
    /// There is not one finite displacement per cluster, or a bearing film would be crossed.
    /// The mush is then unchanged.
    pub fn displace(&mut self, displacements: &[Vector]) -> Result<()> {
        let (given, expected) = (displacements.len(), self.clusters.count());
        if given != expected {
            return Err(SimulationError::WrongLength { given, expected }.into());
        }
        for &component in displacements.iter().flatten() {
            finite("displacements", component)?;
        }
        let of_grain = |&cluster: &u32| displacements[cluster as usize];
        let moves: Vec<Vector> = self.clusters.labels().iter().map(of_grain).collect();
        let mut moved = self.clone();
        moved.translate(&moves, &Matrix2::zeros(), 1.0);
        if let Some(channel) = moved.crossed_film() {
            let width = moved.film(channel).width();
            return Err(SimulationError::FilmCrossed { channel, width }.into());
        }
        moved.settle(None);
        *self = moved;
        Ok(())
    }

    /// Moves the grains at these velocities for `time`, and changes nothing else.
    pub(crate) fn translate(&mut self, velocities: &[Vector], rate: &Matrix2<f64>, time: f64) {
        for (displacement, velocity) in self.displacements.iter_mut().zip(velocities) {
            *displacement += time * velocity;
        }
        self.displacement_gradient += time * rate;
    }

    /// A bearing film whose faces have passed through each other.
    pub(crate) fn crossed_film(&self) -> Option<ChannelId> {
        let length = self.bearing_length();
        let mut films = self.films();
        let crossed = films.position(|film| {
            film.state == ChannelState::Bearing && film.overlap > length && film.half_width < 0.0
        });
        crossed.map(ChannelId::new)
    }

    /// Advances the fronts of the open channels by `time`, and changes nothing else.
    pub(crate) fn freeze(&mut self, time: f64) {
        let (later, end) = (self.freezing_time + time, self.path.end_time());
        // The sum of the steps must not stop a round-off short of the end.
        self.freezing_time = if later < end - 1e-12 * end.abs() {
            later
        } else {
            end
        };
        let mut fronts = Vec::new();
        self.path.fronts(self.freezing_time, &mut fronts);
        for ((new, old), state) in fronts.iter_mut().zip(self.fronts.iter()).zip(&self.states) {
            if *state == ChannelState::Closed {
                new.position = old.position;
            }
        }
        self.fronts = Arc::new(fronts);
        self.outlines = Arc::default();
    }

    /// The mean shrinkage of each channel from this state to `later`, `time` apart.
    pub(crate) fn shrinkage_until(&self, later: &Self, time: f64) -> Vec<Shrinkage> {
        let beta = self.alloy().shrinkage();
        let channels = self.tessellation.channels().iter().enumerate();
        let shrinkage = channels.map(|(index, channel)| {
            let (now, then, heights) = (self.fronts[index], later.fronts[index], channel.heights());
            let formed = |face: usize| heights[face] * (then.solid[face] - now.solid[face]);
            let mut shrinkage = Shrinkage {
                solid: 0.5 * channel.length() * (formed(0) + formed(1)) / time,
                ..Shrinkage::default()
            };
            if self.states[index] == ChannelState::Bearing {
                let advances = [0, 1].both(|k| heights[k] * (then.position[k] - now.position[k]));
                // A film freezes no more liquid than it holds; the pockets take the rest.
                let wanted = advances[0] + advances[1];
                let held = self.film_at(index).width() / (1.0 + beta);
                let share = if wanted > held { held / wanted } else { 1.0 };
                // In starved liquid the void grows where the solid forms, so the faces draw nothing.
                if !self.is_starved(channel.junctions()[0].index()) {
                    shrinkage.suction = advances.both(|advance| beta * share * advance / time);
                }
                shrinkage.growth = share * wanted / time;
            }
            shrinkage
        });
        shrinkage.collect()
    }

    /// Closes films, makes and restores tips, and revises clusters and contacts. `unfrozen` is
    /// the state before the fronts last moved, if they did.
    pub(crate) fn settle(&mut self, unfrozen: Option<&Self>) {
        let (length, distance) = (self.bearing_length(), self.coalescence_distance);
        let mut welded = false;
        for index in 0..self.states.len() {
            if self.states[index] == ChannelState::Closed {
                continue;
            }
            let film = self.film_at(index);
            let before = unfrozen.map(|earlier| earlier.fronts[index]);
            let grown = before.filter(|front| front.position != self.fronts[index].position);
            let bears = film.overlap > length
                && (film.state == ChannelState::Bearing || film.width() > REBEARING_WIDTH * length);
            // Motion never closes a tip. Growth does, if it brings the faces together or fills the cell.
            let frozen_shut = || {
                let [a, b] = self.depths(index);
                let [deep_a, deep_b] = unfrozen.map_or([a, b], |earlier| earlier.depths(index));
                let apart = film.width() + (deep_a - a) + (deep_b - b) >= distance;
                grown.is_some() && ((apart && film.overlap > 0.0) || a + b < distance)
            };
            self.states[index] = if film.width() < distance && (bears || frozen_shut()) {
                if let Some(before) = grown {
                    self.stop_at_contact(index, before, film.width());
                }
                welded = true;
                ChannelState::Closed
            } else if bears {
                ChannelState::Bearing
            } else {
                ChannelState::Tip
            };
        }
        if welded {
            self.clusters = Arc::new(Clusters::new(&self.tessellation, &self.states));
        }
        self.revise_contacts();
    }

    /// Takes back the growth by which two faces passed each other.
    fn stop_at_contact(&mut self, index: usize, before: Front, width: f64) {
        let heights = self.tessellation.channels()[index].heights();
        let position = &mut Arc::make_mut(&mut self.fronts)[index].position;
        let advances = [0, 1].both(|face| position[face] - before.position[face]);
        let closing = heights[0] * advances[0] + heights[1] * advances[1];
        if width < 0.0 && closing > 0.0 {
            let excess = (-width / closing).min(1.0);
            *position = [0, 1].both(|face| position[face] - excess * advances[face]);
            self.outlines = Arc::default();
        }
    }
}
