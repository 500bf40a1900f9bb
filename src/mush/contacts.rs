//! Finds the grains that nearly touch with no bearing film between them.
//!
//! A film with a long overlap keeps the grains at its two ends apart. So two grains can meet
//! only if they border the same opening: junctions joined by channels that are short or wide.

use rayon::prelude::*;

use super::separation::separation;
use super::{ChannelState, Mush};
use crate::components::{Components, Periods, add, in_space, subtract};
use crate::dimension::{Dim2, Space};
use crate::space::Both;
use crate::{GrainId, Vector};

/// Outlines closer than this are in contact, in grain sizes. There a contact resists about
/// 5 % as much as an ordinary film.
pub(super) const RANGE: f64 = 0.03;

/// Two grains that nearly touch with no bearing film between them. A contact resists approach,
/// as a cylinder in liquid does near a plane. It passes no liquid and never welds.
pub type Contact = ContactIn<Dim2>;

/// A [`Contact`] in any dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactIn<S: Space> {
    /// The two grains.
    pub grains: [GrainId; 2],
    /// The unit normal, from the first grain to the second.
    pub normal: S::Vector,
    /// The distance between their outlines, in m.
    pub gap: f64,
    /// The radius of the cylinder, in m.
    pub radius: f64,
    /// The lattice vector to the image of the second grain, in m. Zero unless periodic.
    pub shift: S::Vector,
    pub(crate) cells: Periods,
}

impl<S: Space> ContactIn<S> {
    /// The order of the list of contacts.
    pub(crate) fn pair(&self) -> ([GrainId; 2], Periods) {
        (self.grains, self.cells)
    }
}

/// Grains a and b, and the image of b.
type Pair = (u32, u32, Periods<2>);

/// An opening, a grain that borders it, and that grain's image.
type Member = (u32, u32, Periods<2>);

impl Mush {
    pub(super) fn find_contacts(&self) -> Vec<Contact> {
        let range = RANGE * self.grain_size;
        let members = self.opening_members(range);
        let mut pairs = Vec::new();
        let mut spans = Vec::new();
        for opening in members.chunk_by(|a, b| a.0 == b.0) {
            self.near_pairs(opening, range, &mut spans, &mut pairs);
        }
        pairs.sort_unstable();
        pairs.dedup();

        let outlines = self.outlines();
        let contact = |&(a, b, cells): &Pair| {
            let offset = self.image_position(b, cells) - self.image_position(a, [0, 0]);
            let near = separation(
                outlines.of(a as usize),
                outlines.of(b as usize),
                offset,
                range,
            )?;
            Some(Contact {
                grains: [a, b].map(|grain| GrainId::new(grain as usize)),
                normal: near.normal,
                gap: near.gap,
                // A sharp corner would resist nothing.
                radius: near.radius.max(self.bearing_length()),
                shift: self.lattice(cells),
                cells: in_space(cells),
            })
        };
        let pairs = pairs.par_iter().with_min_len(512);
        pairs.filter_map(contact).collect()
    }

    pub(super) fn normal_after(&self, contact: &Contact, by: Vector) -> Option<Vector> {
        let ([a, b], outlines) = (contact.grains.both(|id| id.index() as u32), self.outlines());
        let cells = [contact.cells[0], contact.cells[1]];
        let offset = self.image_position(b, cells) - self.image_position(a, [0, 0]) + by;
        let [a, b] = [a, b].map(|grain| outlines.of(grain as usize));
        separation(a, b, offset, f64::INFINITY).map(|near| near.normal)
    }

    fn image_position(&self, grain: u32, cells: Periods<2>) -> Vector {
        let shift = self.lattice(cells);
        self.grain_position(GrainId::new(grain as usize)).coords
            + shift
            + self.displacement_gradient * shift
    }

    /// The grains round each opening that has more than the three of a plain junction, sorted.
    fn opening_members(&self, range: f64) -> Vec<Member> {
        let (channels, junctions) = (self.tessellation.channels(), self.tessellation.junctions());
        // A corner of 30° reaches about two widths into a film.
        let passable = channels.iter().enumerate().filter(|&(index, _)| {
            let film = self.gap(index);
            film.state == ChannelState::Tip || film.overlap < range + 2.0 * film.width()
        });
        let mut crowded = vec![0_u8; junctions.len()];
        let edges = passable.map(|(_, channel)| {
            let ([i, j], [at_i, at_j]) = (channel.junctions(), channel.junction_shifts());
            (crowded[i.index()], crowded[j.index()]) = (4, 4);
            (i.index(), j.index(), subtract(at_j, at_i))
        });
        let openings = Components::new(junctions.len(), edges);
        for (count, junction) in crowded.iter_mut().zip(junctions) {
            *count += 2 * u8::from(junction.is_boundary());
        }
        for junction in channels.iter().flat_map(|channel| channel.junctions()) {
            crowded[junction.index()] = crowded[junction.index()].saturating_add(1);
        }

        let mut members = Vec::new();
        for channel in channels {
            // Going round a junction, each grain is face a at an end i or face b at an end j.
            // On a wall the round is cut short, so both faces count.
            for (end, junction) in channel
                .junctions()
                .both(|id| id.index())
                .into_iter()
                .enumerate()
            {
                if crowded[junction] > 3 {
                    let at_a = subtract(openings.offset(junction), channel.junction_shifts()[end]);
                    let images = [at_a, add(at_a, channel.lattice_shift())];
                    for face in (0..2).filter(|&f| f == end || junctions[junction].is_boundary()) {
                        let grain = channel.grains()[face].index() as u32;
                        members.push((openings.labels[junction], grain, images[face]));
                    }
                }
            }
        }
        // An opening that runs round the cell also borders the next images of its grains.
        for k in 0..members.len() {
            let (opening, grain, image) = members[k];
            let first = openings.wraps.partition_point(|wrap| wrap.0 < opening);
            let wraps = openings.wraps[first..]
                .iter()
                .take_while(|wrap| wrap.0 == opening);
            members.extend(wraps.map(|wrap| (opening, grain, add(image, wrap.1))));
        }
        members.sort_unstable();
        members.dedup();
        members
    }

    /// The pairs of one opening that no film or weld holds apart and whose boxes come in range.
    fn near_pairs(
        &self,
        opening: &[Member],
        range: f64,
        spans: &mut Vec<(Vector, Vector, u32, Periods<2>)>,
        pairs: &mut Vec<Pair>,
    ) {
        let mut consider = |a: (u32, Periods<2>), b: (u32, Periods<2>)| {
            let (a, b) = (a.min(b), a.max(b));
            let pair = (a.0, b.0, subtract(b.1, a.1));
            if !self.holds_apart(pair) {
                pairs.push(pair);
            }
        };
        if opening.len() <= 8 {
            for (k, a) in opening.iter().enumerate() {
                opening[..k]
                    .iter()
                    .for_each(|b| consider((a.1, a.2), (b.1, b.2)));
            }
            return;
        }
        // A long crack: sweep along x.
        spans.clear();
        spans.extend(opening.iter().map(|&(_, grain, image)| {
            let (mut low, mut high) = (
                Vector::repeat(f64::INFINITY),
                Vector::repeat(f64::NEG_INFINITY),
            );
            for corner in self.outlines().of(grain as usize) {
                low = low.inf(&corner.centre.add_scalar(-corner.radius));
                high = high.sup(&corner.centre.add_scalar(corner.radius + range));
            }
            let apex = self.image_position(grain, image);
            (apex + low, apex + high, grain, image)
        }));
        spans.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        for (k, a) in spans.iter().enumerate() {
            let ahead = spans[k + 1..].iter().take_while(|b| b.0.x < a.1.x);
            for b in ahead.filter(|b| b.0.y < a.1.y && a.0.y < b.1.y) {
                consider((a.2, a.3), (b.2, b.3));
            }
        }
    }

    /// Whether a bearing film lies between two grains, or they are one rigid body.
    fn holds_apart(&self, (a, b, cells): Pair) -> bool {
        let (a, b) = (a as usize, b as usize);
        let welded = self.clusters.joins(a, b, in_space(cells));
        let mut shared = self
            .tessellation
            .sides(GrainId::new(a))
            .iter()
            .filter_map(|s| s.channel());
        welded
            || shared.any(|(id, face)| {
                let channel = &self.tessellation.channels()[id.index()];
                let towards = if face == 0 {
                    cells
                } else {
                    subtract([0, 0], cells)
                };
                channel.grains()[1 - face].index() == b
                    && channel.lattice_shift() == towards
                    && self.states[id.index()] != ChannelState::Tip
            })
    }
}
