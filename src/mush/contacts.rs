//! Finds the grains that nearly touch with no bearing film between them.
//!
//! A film with a long overlap keeps the grains at its two ends apart. So two grains can meet
//! only if they border the same pocket: junctions joined by channels that are short or wide.

use rayon::prelude::*;

use super::components::{Cells, add, subtract};
use super::separation::separation;
use super::{ChannelState, Components, Mush};
use crate::space::Both;
use crate::{GrainId, Vector};

/// Outlines closer than this are in contact, in grain sizes. There a contact resists about
/// 5 % as much as an ordinary film.
const RANGE: f64 = 0.03;

/// Two grains that nearly touch with no bearing film between them. A contact resists approach,
/// as a cylinder in liquid does near a plane. It passes no liquid and never welds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The two grains.
    pub grains: [GrainId; 2],
    /// The unit normal, from the first grain to the second.
    pub normal: Vector,
    /// The distance between their outlines, in m.
    pub gap: f64,
    /// The radius of the cylinder, in m.
    pub radius: f64,
    /// The lattice vector to the image of the second grain, in m. Zero unless periodic.
    pub shift: Vector,
    pub(crate) cells: Cells,
}

/// Grains a and b, and the image of b.
pub(crate) type Pair = (u32, u32, Cells);

impl Contact {
    /// The order of the list of contacts.
    pub(crate) fn pair(&self) -> Pair {
        let [a, b] = self.grains.both(|grain| grain.index() as u32);
        (a, b, self.cells)
    }
}

/// A pocket, a grain that borders it, and that grain's image.
type Member = (u32, u32, Cells);

impl Mush {
    pub(super) fn revise_contacts(&mut self) {
        if !self.tip_contacts {
            return;
        }
        let range = RANGE * self.grain_size;
        let members = self.pocket_members(range);
        let mut pairs = Vec::new();
        let mut spans = Vec::new();
        for pocket in members.chunk_by(|a, b| a.0 == b.0) {
            self.near_pairs(pocket, range, &mut spans, &mut pairs);
        }
        pairs.sort_unstable();
        pairs.dedup();

        let outlines = self.outlines();
        let touch = |&(a, b, cells): &Pair| {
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
                cells,
            })
        };
        self.contacts = pairs
            .par_iter()
            .with_min_len(512)
            .filter_map(touch)
            .collect();
    }

    /// The normal that a contact would have if its second grain moved by `by`, in m.
    pub(crate) fn normal_after(&self, contact: &Contact, by: Vector) -> Vector {
        let ((a, b, cells), outlines) = (contact.pair(), self.outlines());
        let offset = self.image_position(b, cells) - self.image_position(a, [0, 0]) + by;
        let [a, b] = [a, b].map(|grain| outlines.of(grain as usize));
        separation(a, b, offset, f64::INFINITY).map_or(contact.normal, |near| near.normal)
    }

    fn image_position(&self, grain: u32, cells: Cells) -> Vector {
        let shift = self.lattice(cells);
        self.grain_position(GrainId::new(grain as usize)).coords
            + shift
            + self.displacement_gradient * shift
    }

    /// The grains round each pocket that has more than the three of a plain junction, sorted.
    fn pocket_members(&self, range: f64) -> Vec<Member> {
        let (channels, junctions) = (self.tessellation.channels(), self.tessellation.junctions());
        // A corner of 30° reaches about two widths into a film.
        let passable = channels.iter().zip(self.films()).filter(|(_, film)| {
            film.state == ChannelState::Tip || film.overlap < range + 2.0 * film.width()
        });
        let mut crowded = vec![0_u8; junctions.len()];
        let edges = passable.map(|(channel, _)| {
            let ([i, j], [at_i, at_j]) = (channel.junctions(), channel.junction_shifts());
            (crowded[i.index()], crowded[j.index()]) = (4, 4);
            (i.index(), j.index(), subtract(at_j, at_i))
        });
        let pockets = Components::new(junctions.len(), edges);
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
                    let at_a = subtract(pockets.offset(junction), channel.junction_shifts()[end]);
                    let images = [at_a, add(at_a, channel.lattice_shift())];
                    for face in (0..2).filter(|&f| f == end || junctions[junction].is_boundary()) {
                        let grain = channel.grains()[face].index() as u32;
                        members.push((pockets.labels[junction], grain, images[face]));
                    }
                }
            }
        }
        // A pocket that runs round the cell also borders the next images of its grains.
        for k in 0..members.len() {
            let (pocket, grain, image) = members[k];
            let first = pockets.wraps.partition_point(|wrap| wrap.0 < pocket);
            let wraps = pockets.wraps[first..]
                .iter()
                .take_while(|wrap| wrap.0 == pocket);
            members.extend(wraps.map(|wrap| (pocket, grain, add(image, wrap.1))));
        }
        members.sort_unstable();
        members.dedup();
        members
    }

    /// The pairs of one pocket that no film or weld holds apart and whose boxes come in range.
    fn near_pairs(
        &self,
        pocket: &[Member],
        range: f64,
        spans: &mut Vec<(Vector, Vector, u32, Cells)>,
        pairs: &mut Vec<Pair>,
    ) {
        let mut consider = |a: (u32, Cells), b: (u32, Cells)| {
            let (a, b) = (a.min(b), a.max(b));
            let pair = (a.0, b.0, subtract(b.1, a.1));
            if !self.holds_apart(pair) {
                pairs.push(pair);
            }
        };
        if pocket.len() <= 8 {
            for (k, a) in pocket.iter().enumerate() {
                pocket[..k]
                    .iter()
                    .for_each(|b| consider((a.1, a.2), (b.1, b.2)));
            }
            return;
        }
        // A long crack: sweep along x.
        spans.clear();
        spans.extend(pocket.iter().map(|&(_, grain, image)| {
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
        let (a, b, clusters) = (a as usize, b as usize, &self.clusters);
        let welded = clusters.labels()[a] == clusters.labels()[b]
            && subtract(clusters.offset(b), clusters.offset(a)) == cells;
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
