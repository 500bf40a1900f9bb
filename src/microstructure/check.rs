//! Verifies a finished tessellation, independently of the code that built it.

use std::f64::consts::TAU;
use std::fmt::Display;

use super::{Channel, Grain, Side, Tessellation, Wall};
use crate::error::GeometryError;
use crate::{ChannelId, GrainId, JunctionId, Point, Result};

/// The error allowed, in vertex tolerances. Merging along a chain of short sides can move a vertex
/// by several.
const SLACK: f64 = 16.0;

impl Tessellation {
    /// Verifies every invariant, in time proportional to the number of sides.
    ///
    /// The grains are star-shaped and cover the box once. Each channel is a side of its two
    /// grains, with the stated normal, length, heights and feet. Each junction joins at least two
    /// channels, or a channel and a wall. The constructors ensure all this, so it is for tests.
    ///
    /// # Errors
    /// Names the first invariant that is broken, and where.
    pub fn check(&self) -> Result<()> {
        let mut checker = Checker {
            sample: self,
            slack: SLACK * self.network().tolerance,
            faces: vec![[0; 2]; self.channels().len()],
            degrees: vec![0; self.junctions().len()],
            wall_lengths: [0.0; 4],
        };
        for (index, channel) in self.channels().iter().enumerate() {
            checker.channel(ChannelId::new(index), channel)?;
        }
        for (index, grain) in self.grains().iter().enumerate() {
            checker.grain(GrainId::new(index), grain)?;
        }
        checker.junctions()?;
        checker.totals()
    }
}

fn ensure(holds: bool, subject: impl Display, fault: &str) -> Result<()> {
    if holds {
        return Ok(());
    }
    let reason = format!("{subject} {fault}");
    Err(GeometryError::Inconsistent { reason }.into())
}

struct Checker<'a> {
    sample: &'a Tessellation,
    slack: f64,
    /// How many sides claim each face of each channel.
    faces: Vec<[u32; 2]>,
    /// How many channels end in each junction.
    degrees: Vec<u32>,
    wall_lengths: [f64; 4],
}

impl Checker<'_> {
    fn same(&self, a: Point, b: Point) -> bool {
        (a - b).norm() <= self.slack
    }

    fn distance_outside(&self, wall: Wall, point: Point) -> f64 {
        let domain = self.sample.domain();
        wall.distance_outside(domain.size(), point - domain.origin().coords)
    }

    fn channel(&mut self, id: ChannelId, channel: &Channel) -> Result<()> {
        let (sample, domain) = (self.sample, self.sample.domain());
        let known = channel
            .grains()
            .iter()
            .all(|g| g.index() < sample.grains().len())
            && channel
                .junctions()
                .iter()
                .all(|j| j.index() < self.degrees.len());
        ensure(known, id, "names a grain or junction that does not exist")?;
        let (normal, tangent, ends) = (channel.normal(), channel.tangent(), channel.ends());
        ensure(
            (normal.norm() - 1.0).abs() <= 1e-12,
            id,
            "has no unit normal",
        )?;
        let spans =
            channel.length() > 0.0 && self.same(ends[0] + tangent * channel.length(), ends[1]);
        ensure(spans, id, "does not run its length along its tangent")?;
        let shifted = channel.shift() == domain.lattice(channel.lattice_shift())
            && (domain.is_periodic() || channel.lattice_shift() == [0, 0]);
        ensure(shifted, id, "has a shift that is no lattice vector")?;
        for (k, sign) in [-1.0, 1.0].into_iter().enumerate() {
            let apex = sample.grains()[channel.grains()[k].index()].apex();
            let (height, foot) = (channel.heights()[k], channel.feet()[k]);
            let tip = ends[0] + tangent * foot + normal * (sign * height);
            let stands = height > 0.0 && self.same(tip, apex + channel.shift() * k as f64);
            ensure(stands, id, "has a triangle whose tip is not the apex")?;
            let junction = channel.junctions()[k].index();
            let image = sample.junctions()[junction].position()
                + domain.lattice(channel.junction_shifts()[k]);
            ensure(
                self.same(image, ends[k]),
                id,
                "does not end at its junction",
            )?;
            self.degrees[junction] += 1;
        }
        Ok(())
    }

    fn grain(&mut self, id: GrainId, grain: &Grain) -> Result<()> {
        let sides = self.sample.sides(id);
        ensure(sides.len() >= 3, id, "has fewer than three sides")?;
        let (mut area, mut perimeter, mut angle) = (0.0, 0.0, 0.0);
        for (side, next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
            let (from, to) = (side.start() - grain.apex(), next.start() - grain.apex());
            area += from.perp(&(to - from)) / 2.0;
            perimeter += (to - from).norm();
            if let Some(wall) = side.wall() {
                self.wall_side(id, wall, side, next)?;
            } else {
                angle += from.perp(&to).atan2(from.dot(&to));
                self.face(id, side, next)?;
            }
        }
        ensure(
            angle <= 1.01 * TAU,
            id,
            "winds round its apex more than once",
        )?;
        let measured = grain.area() > 0.0 && (area - grain.area()).abs() <= self.slack * perimeter;
        ensure(measured, id, "does not have the area of its outline")
    }

    fn face(&mut self, grain: GrainId, side: &Side, next: &Side) -> Result<()> {
        let known = side
            .channel()
            .filter(|(id, _)| id.index() < self.faces.len());
        let Some((id, face)) = known else {
            return ensure(false, grain, "names a channel that does not exist");
        };
        let channel = &self.sample.channels()[id.index()];
        self.faces[id.index()][face] += 1;
        let meets = |side: &Side, k: usize| {
            side.junction() == Some(channel.junctions()[k])
                && self.same(
                    side.start() + channel.shift() * face as f64,
                    channel.ends()[k],
                )
        };
        let fits = channel.grains()[face] == grain && meets(side, face) && meets(next, 1 - face);
        ensure(fits, id, "is not the side that its grain takes it for")
    }

    fn wall_side(&mut self, id: GrainId, wall: Wall, side: &Side, next: &Side) -> Result<()> {
        let on_wall = |side: &Side| {
            let junctions = self.sample.junctions();
            let flagged = |j: JunctionId| junctions.get(j.index()).is_some_and(|j| j.is_on(wall));
            self.distance_outside(wall, side.start()).abs() <= self.slack
                && side.junction().is_none_or(flagged)
        };
        let length = wall.normal().perp(&(next.start() - side.start()));
        let lies = length > 0.0 && on_wall(side) && on_wall(next) && next.wall() != Some(wall);
        ensure(
            lies,
            id,
            "has a wall side that is not one stretch of that wall",
        )?;
        let listed = self.sample.wall_grains(wall).binary_search(&id).is_ok();
        self.wall_lengths[wall.index()] += length;
        ensure(listed, id, "is not listed on its wall")
    }

    fn junctions(&self) -> Result<()> {
        for (index, junction) in self.sample.junctions().iter().enumerate() {
            let id = JunctionId::new(index);
            let joins = self.degrees[index] + u32::from(junction.is_boundary()) >= 2;
            ensure(joins, id, "is a dead end")?;
            for &wall in Wall::ALL {
                let distance_outside = self.distance_outside(wall, junction.position());
                ensure(distance_outside <= self.slack, id, "lies outside the box")?;
                let listed = self.sample.wall_junctions(wall).binary_search(&id).is_ok();
                let agrees =
                    listed == junction.is_on(wall) && (!listed || distance_outside >= -self.slack);
                ensure(agrees, id, "is not on the wall that it is said to be on")?;
            }
        }
        Ok(())
    }

    fn totals(&self) -> Result<()> {
        let (sample, domain) = (self.sample, self.sample.domain());
        for (index, faces) in self.faces.iter().enumerate() {
            ensure(
                *faces == [1, 1],
                ChannelId::new(index),
                "lacks its two faces",
            )?;
        }
        for wall in Wall::ALL {
            let length = if domain.is_periodic() {
                0.0
            } else {
                domain.size()[1 - wall.axis()]
            };
            let lined = (self.wall_lengths[wall.index()] - length).abs() <= self.slack;
            ensure(lined, wall, "wall is not lined once with grains")?;
        }
        let area: f64 = sample.grains().iter().map(Grain::area).sum();
        let fills = (area - domain.area()).abs() <= self.slack * domain.size().sum();
        ensure(fills, "the box", "does not have the area of its grains")?;
        // Euler: vertices − edges + faces is 0 on a torus and 1 on a disc. The rim has as many
        // vertices as edges, so both are left out.
        let inner = sample
            .junctions()
            .iter()
            .filter(|j| !j.is_boundary())
            .count();
        let edges = sample.channels().len() + usize::from(!domain.is_periodic());
        ensure(
            inner + sample.grains().len() == edges,
            "the network",
            "breaks Euler's formula",
        )
    }
}

#[cfg(test)]
mod tests {
    use super::super::tessellation::Network;
    use super::super::{Microstructure, RandomGrains};
    use super::*;

    #[test]
    fn every_kind_of_damage_is_found() {
        let damages: [fn(&mut Network); 11] = [
            |n| n.channels[3].normal *= -1.0,
            |n| n.channels[3].length *= 1.001,
            |n| n.channels[3].heights[1] *= 1.001,
            |n| n.channels[3].feet[0] = f64::NAN,
            |n| n.channels[3].grains.reverse(),
            |n| n.channels[3].junctions[0] = JunctionId::new(9999),
            |n| n.channels[3].junction_shifts[1][0] += 1,
            |n| n.grains[5].area *= 1.001,
            |n| n.junctions[7].walls ^= 8,
            |n| n.sides[9].start.x += 1e-9,
            |n| n.sides.swap(0, 1),
        ];
        for periodic in [false, true] {
            let grains = RandomGrains::new(30, 1e-4).with_periodic(periodic);
            let sample = grains.tessellate().unwrap();
            sample.check().unwrap();
            for (index, damage) in damages.iter().enumerate() {
                let mut network = sample.network().clone();
                damage(&mut network);
                assert!(Tessellation::new(network).check().is_err(), "{index}");
            }
        }
    }
}
