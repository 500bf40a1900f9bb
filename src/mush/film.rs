//! The geometry of each film, from the fronts and the displacements.

use super::Mush;
use crate::element::{ChannelGeometry, Liquid};
use crate::microstructure::{Channel, Wall};
use crate::space::{Both, perp};
use crate::{ChannelId, Point, Vector};

/// What a channel does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChannelState {
    /// A film that conducts and carries load.
    Bearing,
    /// The faces barely overlap. The film conducts and carries no load.
    Tip,
    /// The grains are welded for good. Only the pipe conducts.
    Closed,
}

/// One channel as it is now.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Film {
    /// Whether it bears, is a tip or is closed.
    pub state: ChannelState,
    /// `h`: half the distance between the faces, in m. Negative only in a tip.
    pub half_width: f64,
    /// `Lc`: the overlap of the faces, in m. Negative once they have slid past each other.
    pub overlap: f64,
    /// `[[L_ia, L_ja], [L_ib, L_jb]]`: signed distances from the centre to the corners, in m.
    pub arms: [[f64; 2]; 2],
    /// The centre, seen from the starting position of the channel's end i, in m.
    pub(crate) offset: Vector,
}

impl Film {
    /// `2h`, in m.
    #[inline]
    pub fn width(&self) -> f64 {
        2.0 * self.half_width
    }

    /// Whether the channel still has a film.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.state != ChannelState::Closed
    }

    /// `Lc` after face b has slid by `slide` along the channel, in m.
    pub(crate) fn overlap_after(&self, slide: f64) -> f64 {
        let [[ia, ja], [ib, jb]] = self.arms;
        ja.min(jb + slide) + ia.min(ib - slide)
    }
}

impl Mush {
    /// One channel as it is now.
    pub fn film(&self, channel: ChannelId) -> Film {
        self.film_at(channel.index())
    }

    /// Every channel as it is now, by channel index.
    pub fn films(&self) -> impl ExactSizeIterator<Item = Film> + '_ {
        (0..self.states.len()).map(|channel| self.film_at(channel))
    }

    /// The middle of a film, in m.
    pub fn film_middle(&self, channel: ChannelId) -> Point {
        self.tessellation.channels()[channel.index()].ends()[0] + self.film(channel).offset
    }

    /// The largest half-width of an open channel, in m; 0 if none is open.
    pub fn widest_half_width(&self) -> f64 {
        let open = self.films().filter(Film::is_open);
        open.fold(0.0, |widest, film| widest.max(film.half_width))
    }

    /// The pressure `−I / h` at which the widest film cavitates, in Pa; `None` if none is open.
    pub fn cavitation_pressure(&self) -> Option<f64> {
        self.cavitation_pressure_at(self.widest_half_width())
    }

    /// What an element is told about a channel.
    pub fn channel_geometry(&self, channel: ChannelId) -> ChannelGeometry {
        self.geometry_of(&self.film(channel))
    }

    /// What an element is told about the liquid.
    pub fn liquid(&self) -> Liquid {
        Liquid {
            viscosity: self.alloy().viscosity(),
            temperature: Some(self.temperature()),
        }
    }

    /// Where each junction is now, in m, by junction index.
    pub fn junction_positions(&self) -> Vec<Point> {
        let mut moved = Vec::new();
        self.junction_displacements(&mut moved);
        let junctions = self.tessellation.junctions().iter().zip(moved);
        junctions
            .map(|(junction, by)| junction.position() + by)
            .collect()
    }

    pub(crate) fn cavitation_pressure_at(&self, half_width: f64) -> Option<f64> {
        let pressure = -self.alloy().impregnation_factor() / half_width;
        (half_width > 0.0 && pressure.is_finite()).then_some(pressure)
    }

    #[inline]
    pub(crate) fn states(&self) -> &[ChannelState] {
        &self.states
    }

    #[inline]
    pub(crate) fn geometry_of(&self, film: &Film) -> ChannelGeometry {
        ChannelGeometry {
            half_width: film.half_width.max(0.0),
            length: film.overlap.max(self.bearing_length()),
            arms: film.arms,
            pipe_radius: self.pipe_radius(),
            pipe_spacing: self.grain_size,
            bearing: film.state == ChannelState::Bearing,
        }
    }

    /// The displacements of grain a and of the image of grain b that borders it.
    #[inline]
    fn moves_of(&self, channel: &Channel) -> [Vector; 2] {
        let [a, b] = channel
            .grains()
            .both(|grain| self.displacements[grain.index()]);
        if channel.lattice_shift() == [0, 0] {
            [a, b]
        } else {
            [a, b + self.displacement_gradient * channel.shift()]
        }
    }

    /// The distance from each face of a channel to the side of its cell, m.
    #[inline]
    pub(super) fn depths(&self, index: usize) -> [f64; 2] {
        let heights = self.tessellation.channels()[index].heights();
        let x = self.fronts[index].position;
        [(1.0 - x[0]) * heights[0], (1.0 - x[1]) * heights[1]]
    }

    /// Works from end i and relative to grain a, so that a nanometre film keeps its digits in
    /// a metre-wide sample.
    #[inline(always)]
    pub(crate) fn film_at(&self, index: usize) -> Film {
        let channel = &self.tessellation.channels()[index];
        let (normal, state) = (channel.normal(), self.states[index]);
        let tangent = perp(normal);
        let [move_a, move_b] = self.moves_of(channel);
        let relative = move_b - move_a;

        let (x, feet) = (self.fronts[index].position, channel.feet());
        let starts = [
            (1.0 - x[0]) * feet[0],
            (1.0 - x[1]) * feet[1] + relative.dot(&tangent),
        ];
        let ends = [0, 1].both(|face| starts[face] + x[face] * channel.length());
        let (low, high) = (starts[0].max(starts[1]), ends[0].min(ends[1]));
        let middle = 0.5 * (low + high);

        let depths = self.depths(index);
        let half_width = 0.5 * (depths[0] + depths[1] + relative.dot(&normal));
        Film {
            state,
            half_width: if state == ChannelState::Closed {
                0.0
            } else {
                half_width
            },
            overlap: high - low,
            arms: [0, 1].both(|face| [middle - starts[face], ends[face] - middle]),
            offset: move_a + middle * tangent + (half_width - depths[0]) * normal,
        }
    }

    /// The move of each junction's point q: the mean move of the grains on its channels.
    pub(crate) fn junction_displacements(&self, moved: &mut Vec<Vector>) {
        let tessellation = &self.tessellation;
        let periodic = tessellation.domain().is_periodic();
        moved.clear();
        moved.resize(tessellation.junctions().len(), Vector::zeros());
        let mut counts = vec![0_u32; moved.len()];
        for channel in tessellation.channels() {
            let [a, b] = self.moves_of(channel);
            for (end, junction) in channel.junctions().into_iter().enumerate() {
                let mut mean = 0.5 * (a + b);
                if periodic {
                    mean -=
                        self.displacement_gradient * self.lattice(channel.junction_shifts()[end]);
                }
                moved[junction.index()] += mean;
                counts[junction.index()] += 1;
            }
        }
        for (sum, count) in moved.iter_mut().zip(counts) {
            *sum /= f64::from(count.max(1));
        }
        for &wall in Wall::ALL {
            self.keep_on_wall(wall, moved);
        }
    }

    /// Across a wall, a junction follows that wall's grains alone. A grain that touches the
    /// wall in one point would otherwise kink it, and let a rigid wall do work.
    fn keep_on_wall(&self, wall: Wall, moved: &mut [Vector]) {
        let axis = wall.normal().iamax();
        let mut ends = Vec::new();
        for &grain in self.tessellation.wall_grains(wall) {
            let sides = self.tessellation.sides(grain);
            for (k, side) in sides
                .iter()
                .enumerate()
                .filter(|(_, s)| s.wall() == Some(wall))
            {
                let junctions = [side.junction(), sides[(k + 1) % sides.len()].junction()];
                let across = self.displacements[grain.index()][axis];
                ends.extend(
                    junctions
                        .into_iter()
                        .flatten()
                        .map(|id| (id.index(), across)),
                );
            }
        }
        ends.sort_by_key(|&(junction, _)| junction);
        for group in ends.chunk_by(|a, b| a.0 == b.0) {
            let sum: f64 = group.iter().map(|&(_, across)| across).sum();
            moved[group[0].0][axis] = sum / group.len() as f64;
        }
    }
}
