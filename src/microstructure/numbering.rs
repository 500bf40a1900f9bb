//! From outlines with twinned sides to numbered junctions and channels.

use super::cells::{Across, Cells};
use super::parts::SideKind;
use super::tessellation::Network;
use super::{Channel, Grain, Junction, NONE, Side, Wall, morton};
use crate::space::perp;
use crate::{ChannelId, JunctionId, Point};

/// The junctions, and the one at the start of each side.
struct JunctionTable {
    junctions: Vec<Junction>,
    at_start: Vec<u32>,
}

impl Cells {
    /// Numbers the junctions and channels. `apexes` are those of the grains, as the user gave them.
    pub fn into_network(mut self, apexes: impl Iterator<Item = Point>) -> Network {
        let order = morton::order(&self.apexes, self.size);
        self.remove_needless_sides();
        // Finding the junctions moves vertices, which can leave another side without length.
        let mut table = self.find_junctions(&order);
        while self.remove_needless_sides() {
            table = self.find_junctions(&order);
        }

        let origin = self.domain.origin().coords;
        let blank = |(start, &junction): (&Point, &u32)| Side {
            start: start + origin,
            junction,
            kind: SideKind::Wall(Wall::Left),
        };
        let mut sides: Vec<Side> = self.starts.iter().zip(&table.at_start).map(blank).collect();
        let mut channels = Vec::with_capacity(sides.len() / 2);
        for side in order.iter().flat_map(|&cell| self.sides(cell as usize)) {
            match self.across[side] {
                Across::Wall(wall) => sides[side].kind = SideKind::Wall(wall),
                Across::Twin(twin) if self.is_face_a(side, twin as usize) => {
                    let id = ChannelId::new(channels.len());
                    sides[side].kind = SideKind::Channel { id, face: 0 };
                    sides[twin as usize].kind = SideKind::Channel { id, face: 1 };
                    channels.push(self.channel(side, twin as usize, &table));
                }
                _ => {}
            }
        }
        for junction in &mut table.junctions {
            junction.position += origin;
        }
        let mut grains: Vec<Grain> = apexes.map(|apex| Grain { apex, area: 0.0 }).collect();
        for (cell, &grain) in self.grains.iter().enumerate() {
            grains[grain as usize].area = self.area_and_centroid(cell).0;
        }
        let (offsets, sides) = self.by_grain(sides);
        Network {
            domain: self.domain,
            tolerance: self.tolerance,
            grains,
            offsets,
            sides,
            channels,
            junctions: table.junctions,
            merged: Vec::new(),
        }
    }

    /// Grain a of a channel is the one with the lower number.
    fn is_face_a(&self, side: usize, twin: usize) -> bool {
        (self.grain(side), side) < (self.grain(twin), twin)
    }

    /// Puts the outlines in the order of the grains, and gives their offsets.
    fn by_grain(&self, sides: Vec<Side>) -> (Vec<u32>, Vec<Side>) {
        if self.grains.is_sorted() {
            return (self.offsets.clone(), sides);
        }
        let mut outlines = vec![&sides[..0]; self.grains.len()];
        for (cell, &grain) in self.grains.iter().enumerate() {
            outlines[grain as usize] = &sides[self.sides(cell)];
        }
        let mut offsets = vec![0; outlines.len() + 1];
        for (grain, outline) in outlines.iter().enumerate() {
            offsets[grain + 1] = offsets[grain] + outline.len() as u32;
        }
        (offsets, outlines.concat())
    }

    /// Finds the junctions, and moves the sides that meet at each onto one point.
    fn find_junctions(&mut self, order: &[u32]) -> JunctionTable {
        let mut table = JunctionTable {
            junctions: Vec::with_capacity(2 * order.len()),
            at_start: vec![NONE; self.starts.len()],
        };
        let mut fan = Vec::new();
        for &cell in order {
            for side in self.sides(cell as usize) {
                if table.at_start[side] != NONE {
                    continue;
                }
                let walls = self.sides_at_vertex(side, &mut fan);
                let junction = self.make_junction(&fan, walls);
                // Two walls that meet within one cell are a plain corner.
                if fan.len() > 1 || matches!(self.across[side], Across::Twin(_)) {
                    for &member in &fan {
                        table.at_start[member] = table.junctions.len() as u32;
                    }
                    table.junctions.push(junction);
                }
            }
        }
        table
    }

    /// Lists the sides that start where `first` does, by turning about that point. Gives the
    /// walls that stop the turn, as bits.
    fn sides_at_vertex(&self, first: usize, fan: &mut Vec<usize>) -> u8 {
        fan.clear();
        let mut side = first;
        let mut walls = 0;
        loop {
            fan.push(side);
            match self.across[side] {
                Across::Twin(twin) => side = self.next(twin as usize),
                Across::Wall(wall) => break walls |= 1 << wall.index(),
                Across::Nothing => break,
            }
            if side == first {
                return 0;
            }
        }
        side = first;
        loop {
            let sides = self.sides(self.owner(side));
            let previous = if side > sides.start { side } else { sides.end } - 1;
            match self.across[previous] {
                Across::Twin(twin) => side = twin as usize,
                Across::Wall(wall) => return walls | 1 << wall.index(),
                Across::Nothing => return walls,
            }
            fan.push(side);
        }
    }

    /// Makes the junction at which the sides in `fan` start, and moves their starts exactly onto it
    /// or its periodic images.
    fn make_junction(&mut self, fan: &[usize], walls: u8) -> Junction {
        let mut junction = Junction {
            position: self.starts[fan[0]],
            walls,
        };
        if self.domain.is_periodic() {
            let centre = Point::from(self.size / 2.0);
            junction.position -= self.lattice(self.periods(junction.position - centre));
        } else if junction.is_boundary() {
            for &wall in Wall::ALL {
                if junction.is_on(wall) {
                    junction.position[wall.axis()] = wall.coordinate(self.size);
                }
            }
        }
        for &side in fan {
            let periods = self.periods(self.starts[side] - junction.position);
            self.starts[side] = junction.position + self.lattice(periods);
        }
        junction
    }

    fn channel(&self, side: usize, twin: usize, table: &JunctionTable) -> Channel {
        let corners = [side, self.next(side)];
        let ends = corners.map(|corner| self.starts[corner]);
        let junctions = corners.map(|corner| table.at_start[corner] as usize);
        let (lattice_shift, neighbour) = self.neighbour(side, twin);
        let (outward, apex) = (self.outward(side, neighbour), self.apexes[self.owner(side)]);
        let norm = outward.norm();
        let normal = outward / norm;
        let tangent = perp(normal);
        let [to_a, to_b] = [apex - ends[0], neighbour - ends[0]];
        let (heights, feet) = if self.voronoi {
            ([norm / 2.0; 2], [to_a.dot(&tangent); 2])
        } else {
            let heights = [-to_a.dot(&normal), to_b.dot(&normal)];
            (heights, [to_a.dot(&tangent), to_b.dot(&tangent)])
        };
        let from_junction = |k: usize| ends[k] - table.junctions[junctions[k]].position;
        Channel {
            grains: [self.grain(side), self.grain(twin)],
            junctions: junctions.map(JunctionId::new),
            normal,
            ends: ends.map(|end| end + self.domain.origin().coords),
            length: (ends[1] - ends[0]).dot(&tangent),
            heights,
            feet,
            shift: self.domain.lattice(lattice_shift.map(i32::from)),
            lattice_shift,
            junction_shifts: [0, 1].map(|k| self.periods(from_junction(k))),
        }
    }
}
