//! The places of the nonzero entries, and where each link writes. Built once, refilled often.

use nalgebra_sparse::pattern::SparsityPattern;

use super::network::Network;
use super::numbering::{Numbering, STATED};
use crate::Result;
use crate::error::Error;
use crate::mush::Mush;
use crate::space::Both;

/// A link's entries off the diagonal blocks: i with j, then each of (i, j) with each of
/// (a₀, a₁, b₀, b₁), then each of (a₀, a₁) with each of (b₀, b₁).
pub(super) const LINK_ENTRIES: usize = 13;

/// Slots index the values of the lower triangle. One more value takes what has no place.
#[derive(Debug, Default)]
pub(super) struct Slots {
    pub numbering: Numbering,
    pub labels: Vec<u32>,
    pub links: Vec<[u32; LINK_ENTRIES]>,
    /// By cluster: the entry between its two unknowns.
    pub bodies: Vec<u32>,
    /// By contact: each of (a₀, a₁) with each of (b₀, b₁).
    pub touches: Vec<[u32; 4]>,
}

impl Slots {
    /// Whether these slots serve the state. Contacts that need no new entry are taken in.
    pub fn adopt(
        &mut self,
        mush: &Mush,
        numbering: &Numbering,
        network: &Network,
        pattern: &SparsityPattern,
    ) -> bool {
        if self.numbering != *numbering || self.labels != mush.clusters().labels() {
            return false;
        }
        let find = |[u, v]: [u32; 2]| {
            let (row, column) = (u.max(v), u.min(v) as usize);
            if row == STATED {
                return Some(pattern.nnz() as u32);
            }
            let place = pattern.lane(column).binary_search(&(row as usize)).ok()?;
            Some((pattern.major_offsets()[column] + place) as u32)
        };
        let slots = network.touches.iter().map(|touch| {
            let [a, b, c, d] = self.between(touch.contact.grains.both(|id| id.index() as u32));
            Some([find(a)?, find(b)?, find(c)?, find(d)?])
        });
        let Some(touches) = slots.collect() else {
            return false;
        };
        self.touches = touches;
        true
    }

    /// Lays out the lower triangle by columns, and finds every slot in it.
    pub fn rebuild(
        &mut self,
        mush: &Mush,
        numbering: &Numbering,
        network: &Network,
    ) -> Result<SparsityPattern> {
        self.numbering.clone_from(numbering);
        mush.clusters().labels().clone_into(&mut self.labels);
        let count = numbering.count;

        // Bucket the entries by column, each as its row and its turn in `for_each_entry`.
        let mut ends = vec![0_usize; count + 1];
        self.for_each_entry(network, |row, column| {
            if row != STATED {
                ends[column as usize + 1] += 1;
            }
        });
        (0..count).for_each(|column| ends[column + 1] += ends[column]);
        let (mut entries, mut turns) = (vec![[0_u32; 2]; ends[count]], 0);
        self.for_each_entry(network, |row, column| {
            if row != STATED {
                entries[ends[column as usize]] = [row, turns];
                ends[column as usize] += 1;
            }
            turns += 1;
        });

        let mut slots = vec![STATED; turns as usize];
        let (mut offsets, mut rows) = (vec![0], Vec::with_capacity(entries.len()));
        let (mut slot_of, mut start) = (vec![0_u32; count], 0);
        for (column, &end) in ends[..count].iter().enumerate() {
            // Slots are stored from 1, so one from an earlier column is at most `first`.
            let first = rows.len();
            rows.push(column);
            slot_of[column] = first as u32 + 1;
            for &[row, _] in &entries[start..end] {
                if slot_of[row as usize] as usize <= first {
                    slot_of[row as usize] = u32::MAX;
                    rows.push(row as usize);
                }
            }
            rows[first + 1..].sort_unstable();
            for (slot, &row) in rows.iter().enumerate().skip(first) {
                slot_of[row] = slot as u32 + 1;
            }
            for &[row, turn] in &entries[start..end] {
                slots[turn as usize] = slot_of[row as usize] - 1;
            }
            offsets.push(rows.len());
            start = end;
        }
        drop(entries);
        rows.shrink_to_fit();
        slots
            .iter_mut()
            .for_each(|slot| *slot = (*slot).min(rows.len() as u32));

        let (links, rest) = slots.split_at(LINK_ENTRIES * network.links.len());
        let (bodies, touches) = rest.split_at(numbering.velocities.len());
        links.as_chunks().0.clone_into(&mut self.links);
        bodies.clone_into(&mut self.bodies);
        touches.as_chunks().0.clone_into(&mut self.touches);
        SparsityPattern::try_from_offsets_and_indices(count, count, offsets, rows)
            .map_err(Error::custom)
    }

    /// Calls `visit(row, column)` in the order of the slots. The row is `STATED` for an entry
    /// that has no place.
    #[inline]
    fn for_each_entry(&self, network: &Network, mut visit: impl FnMut(u32, u32)) {
        let mut visit = |[u, v]: [u32; 2]| visit(u.max(v), u.min(v));
        for link in &network.links {
            let pressures = link
                .junctions
                .both(|junction| self.numbering.pressures[junction as usize]);
            visit(pressures);
            let velocities = self.unknowns_of(link.grains);
            for pressure in pressures {
                velocities
                    .as_flattened()
                    .iter()
                    .for_each(|&velocity| visit([pressure, velocity]));
            }
            pairs(velocities).into_iter().for_each(&mut visit);
        }
        self.numbering
            .velocities
            .iter()
            .copied()
            .for_each(&mut visit);
        for touch in &network.touches {
            let grains = touch.contact.grains.both(|id| id.index() as u32);
            self.between(grains).into_iter().for_each(&mut visit);
        }
    }

    /// Within one cluster nothing moves, so nothing is written.
    #[inline]
    fn unknowns_of(&self, grains: [u32; 2]) -> [[u32; 2]; 2] {
        let [a, b] = grains.both(|grain| self.labels[grain as usize] as usize);
        if a == b {
            [[STATED; 2]; 2]
        } else {
            [self.numbering.velocities[a], self.numbering.velocities[b]]
        }
    }

    fn between(&self, grains: [u32; 2]) -> [[u32; 2]; 4] {
        pairs(self.unknowns_of(grains))
    }
}

#[inline]
fn pairs([a, b]: [[u32; 2]; 2]) -> [[u32; 2]; 4] {
    [[a[0], b[0]], [a[0], b[1]], [a[1], b[0]], [a[1], b[1]]]
}

/// The position and the lasting identity of each unknown, for the solver's ordering.
pub(super) fn describe(mush: &Mush, numbering: &Numbering) -> (Vec<[f64; 3]>, Vec<u32>) {
    let sample = mush.tessellation();
    let (junctions, grains) = (sample.junctions().len(), sample.grains().len());
    let mut positions = vec![[0.0; 3]; numbering.count];
    // A platen keeps this key; every other unknown gets its own below.
    let platen = |unknown: usize| {
        (junctions + 2 * grains + unknown.saturating_sub(numbering.first_platen)) as u32
    };
    let mut keys: Vec<u32> = (0..numbering.count).map(platen).collect();
    let mut place = |unknown: u32, point: crate::Point, key: usize| {
        if unknown != STATED {
            positions[unknown as usize] = [point.x, point.y, 0.0];
            if (unknown as usize) < numbering.first_platen {
                keys[unknown as usize] = key as u32;
            }
        }
    };
    for (index, (&unknown, junction)) in numbering
        .pressures
        .iter()
        .zip(sample.junctions())
        .enumerate()
    {
        place(unknown, junction.position(), index);
    }
    for (unknowns, &root) in numbering.velocities.iter().zip(mush.clusters().roots()) {
        for (k, &unknown) in unknowns.iter().enumerate() {
            place(
                unknown,
                sample.grains()[root as usize].apex(),
                junctions + 2 * root as usize + k,
            );
        }
    }
    (positions, keys)
}
