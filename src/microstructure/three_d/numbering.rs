//! Numbers the channels, edges and junctions along a space-filling curve, and measures them.

use std::collections::HashMap;

use super::outline::Measures;
use super::parts::FaceKind;
use super::surfaces::{Flaw, Node, SideKey, Surfaces, side_key, sides};
use super::tessellation::Network;
use super::{Channel, Corner, Edge, Face, Grain, Junction, Wall};
use crate::microstructure::{NONE, morton};
use crate::space::three_d::Point;
use crate::{ChannelId, GrainId, JunctionId};

impl Surfaces {
    /// The network of mended surfaces that face outwards. `apexes` are in the user's coordinates.
    pub fn into_network(mut self, apexes: &[Point]) -> Result<Network, Flaw> {
        let twins = self.pair_faces()?;
        let beyond = self.faces_beyond()?;
        let origin = self.domain.origin().coords;
        let corner = |(&node, beyond): (&Node, u32)| Corner {
            position: self.position(node) + origin,
            junction: NONE,
            edge: NONE,
            beyond,
            junction_shift: node.shift,
        };
        let faces = self.facets.iter().map(|facet| Face {
            corners: facet.nodes,
            // Each face of a channel gets its kind when the channel is numbered.
            kind: FaceKind::Wall(facet.wall.unwrap_or(Wall::Left)),
        });
        let network = Network {
            domain: self.domain,
            tolerance: self.tolerance,
            grains: (apexes.iter().map(|&apex| Grain { apex, volume: 0.0 })).collect(),
            offsets: self.offsets(),
            faces: faces.collect(),
            corners: self.nodes.iter().zip(beyond).map(corner).collect(),
            channels: Vec::with_capacity(twins.iter().filter(|&&twin| twin != NONE).count() / 2),
            edges: Vec::new(),
            junctions: Vec::new(),
            wall_grains: Default::default(),
            wall_junctions: Default::default(),
            merged: Vec::new(),
        };
        let mut numbering = Numbering {
            surfaces: &self,
            apexes: apexes.iter().map(|apex| apex - origin).collect(),
            network,
            junctions: vec![NONE; self.vertices.len()],
            edges: HashMap::new(),
            points: Vec::new(),
        };
        for cell in morton::order(&numbering.apexes, self.domain.size()) {
            let offsets = &numbering.network.offsets[cell as usize..];
            for face in offsets[0]..offsets[1] {
                let twin = twins[face as usize];
                if twin != NONE && numbering.network.faces[face as usize].channel().is_none() {
                    numbering.add_channel([face, twin]);
                }
            }
        }
        Ok(numbering.with_walls())
    }
}

struct Numbering<'a> {
    surfaces: &'a Surfaces,
    /// Relative to the origin.
    apexes: Vec<Point>,
    network: Network,
    /// The junction of each vertex.
    junctions: Vec<u32>,
    edges: HashMap<SideKey, u32>,
    points: Vec<Point>,
}

impl Numbering<'_> {
    fn add_channel(&mut self, faces: [u32; 2]) {
        let (surfaces, domain) = (self.surfaces, self.surfaces.domain);
        let [a, b] = faces.map(|face| &surfaces.facets[face as usize]);
        let nodes = surfaces.outline(a);
        let count = nodes.len();
        for (k, (from, to)) in sides(nodes).enumerate() {
            let (junction, edge) = (self.junction(from), self.edge(from, to));
            let [own, twin] = [a, b].map(|facet| facet.nodes[0] as usize);
            let corners = &mut self.network.corners;
            (corners[own + k].junction, corners[own + k].edge) = (junction, edge);
            corners[twin + count - 1 - k].junction = junction;
            corners[twin + (2 * count - 2 - k) % count].edge = edge;
        }

        surfaces.trace(a, &mut self.points);
        let face = Measures::of(&self.points, a.normal());
        let lattice_shift = nodes[0].periods_from(surfaces.outline(b)[count - 1]);
        let shift = domain.lattice(lattice_shift);
        let cells = [a.cell as usize, b.cell as usize];
        let apexes = [self.apexes[cells[0]], self.apexes[cells[1]] + shift];
        let heights = match a.foot {
            Some(foot) => [foot.norm(); 2],
            None => [face.centroid - apexes[0], apexes[1] - face.centroid]
                .map(|way| way.dot(&face.normal)),
        };
        let network = &mut self.network;
        network.grains[cells[0]].volume += face.cone(apexes[0]);
        network.grains[cells[1]].volume -= face.cone(apexes[1]);
        let id = ChannelId::new(network.channels.len());
        for (index, face) in faces.into_iter().zip(0..) {
            network.faces[index as usize].kind = FaceKind::Channel { id, face };
        }
        network.channels.push(Channel {
            grains: cells.map(GrainId::new),
            faces,
            normal: face.normal,
            centroid: face.centroid + domain.origin().coords,
            area: face.area,
            heights,
            shift,
            lattice_shift,
        });
    }

    fn junction(&mut self, node: Node) -> u32 {
        let (surfaces, number) = (self.surfaces, &mut self.junctions[node.vertex as usize]);
        if *number == NONE {
            *number = self.network.junctions.len() as u32;
            let position =
                surfaces.vertices[node.vertex as usize] + surfaces.domain.origin().coords;
            self.network.junctions.push(Junction { position, walls: 0 });
        }
        *number
    }

    fn edge(&mut self, from: Node, to: Node) -> u32 {
        let junctions = [from, to].map(|end| JunctionId::new(self.junction(end) as usize));
        *self.edges.entry(side_key(from, to).0).or_insert_with(|| {
            self.network.edges.push(Edge {
                junctions,
                length: (self.surfaces.position(to) - self.surfaces.position(from)).norm(),
                lattice_shift: to.periods_from(from),
            });
            self.network.edges.len() as u32 - 1
        })
    }

    /// Finishes the faces on walls, whose corners and sides may also be those of channels.
    fn with_walls(mut self) -> Network {
        let (surfaces, mut network) = (self.surfaces, self.network);
        for facet in &surfaces.facets {
            let Some(wall) = facet.wall else { continue };
            let corners = &mut network.corners[facet.range()];
            for (corner, (from, to)) in corners.iter_mut().zip(sides(surfaces.outline(facet))) {
                corner.junction = self.junctions[from.vertex as usize];
                corner.edge = *self.edges.get(&side_key(from, to).0).unwrap_or(&NONE);
                if let Some(junction) = network.junctions.get_mut(corner.junction as usize) {
                    junction.walls |= 1 << wall.index();
                }
            }
            let cell = facet.cell as usize;
            surfaces.trace(facet, &mut self.points);
            network.grains[cell].volume += Measures::of(&self.points, None).cone(self.apexes[cell]);
            network.wall_grains[wall.index()].push(GrainId::new(cell));
        }
        network.wall_grains.iter_mut().for_each(Vec::dedup);
        for &wall in Wall::ALL {
            let on_wall =
                (0..network.junctions.len()).filter(|&k| network.junctions[k].is_on(wall));
            network.wall_junctions[wall.index()] = on_wall.map(JunctionId::new).collect();
        }
        network.edges.shrink_to_fit();
        network.junctions.shrink_to_fit();
        network
    }
}
