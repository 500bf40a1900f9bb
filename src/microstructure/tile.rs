//! Repeats a periodic cell.

use super::parts::SideKind;
use super::tessellation::Network;
use super::{Channel, Domain, Side, Tessellation, grain_count};
use crate::error::GeometryError;
use crate::{ChannelId, GrainId, JunctionId, Result};

impl Tessellation {
    /// A periodic cell made of `columns` × `rows` copies of this one. It is the same endless
    /// material, so it has the same effective properties.
    ///
    /// Copies are counted row by row from the bottom left. In copy k, grain g has the index
    /// k × grains + g, and likewise for channels and junctions.
    ///
    /// # Errors
    /// If the sample has walls, or the result would have no grains or too many.
    pub fn tiled(&self, columns: usize, rows: usize) -> Result<Self> {
        let cell = self.network();
        if !cell.domain.is_periodic() {
            return Err(GeometryError::NotPeriodic.into());
        }
        let copies = columns.saturating_mul(rows);
        let count = grain_count(copies.saturating_mul(cell.grains.len()))?;
        let counts = [columns as i32, rows as i32];
        let size = cell.domain.lattice(counts);
        let domain = Domain::new(size.x, size.y).with_periodic(true);
        let domain = domain.with_origin(cell.domain.origin());
        let tiling = Tiling {
            cell,
            counts,
            domain,
        };
        let mut whole = Network {
            domain,
            tolerance: domain.vertex_tolerance(count)?.max(cell.tolerance),
            grains: cell.grains.repeat(copies),
            offsets: vec![0],
            sides: Vec::with_capacity(copies * cell.sides.len()),
            channels: Vec::with_capacity(copies * cell.channels.len()),
            junctions: cell.junctions.repeat(copies),
            merged: Vec::new(),
        };
        for copy in 0..copies {
            let tile = [(copy % columns) as i32, (copy / columns) as i32];
            let offset = cell.domain.lattice(tile);
            let (grains, junctions) = (cell.grains.len(), cell.junctions.len());
            for grain in &mut whole.grains[copy * grains..][..grains] {
                grain.apex += offset;
            }
            for junction in &mut whole.junctions[copy * junctions..][..junctions] {
                junction.position += offset;
            }
            let first = whole.sides.len() as u32;
            whole
                .offsets
                .extend(cell.offsets[1..].iter().map(|end| first + end));
            whole
                .sides
                .extend(cell.sides.iter().map(|side| tiling.side(side, tile)));
            whole.channels.extend(
                cell.channels
                    .iter()
                    .map(|channel| tiling.channel(channel, tile)),
            );
        }
        let tiled = Self::new(whole);
        Ok(if self.is_generated() {
            tiled.marked_as_generated()
        } else {
            tiled
        })
    }
}

struct Tiling<'a> {
    cell: &'a Network,
    counts: [i32; 2],
    domain: Domain,
}

impl Tiling<'_> {
    /// The copy that lies `step` tiles from `tile`, and how often that wraps round the whole.
    fn copy_at(&self, tile: [i32; 2], step: [i32; 2]) -> (usize, [i8; 2]) {
        let [x, y] = [0, 1].map(|k| (tile[k] + step[k]).rem_euclid(self.counts[k]));
        let wraps = [0, 1].map(|k| (tile[k] + step[k]).div_euclid(self.counts[k]) as i8);
        ((y * self.counts[0] + x) as usize, wraps)
    }

    fn channel(&self, channel: &Channel, tile: [i32; 2]) -> Channel {
        let cell = self.cell;
        let grains = [[0, 0], channel.lattice_shift()].map(|step| self.copy_at(tile, step));
        let junctions = channel
            .junction_shifts()
            .map(|step| self.copy_at(tile, step));
        let grain = |k: usize| grains[k].0 * cell.grains.len() + channel.grains[k].index();
        let junction =
            |k: usize| junctions[k].0 * cell.junctions.len() + channel.junctions[k].index();
        Channel {
            grains: [0, 1].map(grain).map(GrainId::new),
            junctions: [0, 1].map(junction).map(JunctionId::new),
            ends: channel.ends.map(|end| end + cell.domain.lattice(tile)),
            shift: self.domain.lattice(grains[1].1.map(i32::from)),
            lattice_shift: grains[1].1,
            junction_shifts: junctions.map(|(_, wraps)| wraps),
            ..*channel
        }
    }

    fn side(&self, side: &Side, tile: [i32; 2]) -> Side {
        let SideKind::Channel { id, face } = side.kind else {
            return *side;
        };
        // A channel belongs to the tile of its grain a.
        let channel = &self.cell.channels[id.index()];
        let step = channel
            .lattice_shift()
            .map(|cells| -cells * i32::from(face));
        let home = [tile[0] + step[0], tile[1] + step[1]];
        let index = self.copy_at(tile, step).0 * self.cell.channels.len() + id.index();
        Side {
            start: side.start + self.cell.domain.lattice(tile),
            junction: self.channel(channel, home).junctions[usize::from(face)].index() as u32,
            kind: SideKind::Channel {
                id: ChannelId::new(index),
                face,
            },
        }
    }
}
