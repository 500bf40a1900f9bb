//! The path along which a sample parts.

use super::cut::cheapest_cut;
use crate::dimension::Space;
use crate::mush::MushIn;
use crate::space::{Spatial, WallIndex};
use crate::{ChannelId, GrainId};

/// What a cut pays for a whole section of solid, and of films that have not parted.
const COSTS: [f64; 2] = [1e15, 1e7];

/// The weakest section of a sample of creeping grains: the cut between its two loaded walls that
/// passes through the least solid. Of equal cuts it is the one that has parted most.
///
/// A sound sample has one too. [`open_fraction`](Self::open_fraction) tells how far it has torn.
#[derive(Clone, Debug, PartialEq)]
pub struct Tear {
    channels: Vec<ChannelId>,
    released: Vec<GrainId>,
    open_fraction: f64,
}

impl Tear {
    /// The channels that it runs through, in rising order. In a sound solid there may be none.
    pub fn channels(&self) -> &[ChannelId] {
        &self.channels
    }

    /// The grains that it parts from a wall, whose grip they have lost.
    pub fn released_grains(&self) -> &[GrainId] {
        &self.released
    }

    /// The share of the sample's cross-section that no solid neck bridges here. It is 0 in a sound
    /// solid, and 1 once no bond holds the sample together.
    pub fn open_fraction(&self) -> f64 {
        self.open_fraction
    }
}

/// A place at which the sample could part: a channel, or a face on a loaded wall.
struct Seam {
    /// Two grains, or a grain and a wall. The walls follow the grains.
    nodes: [usize; 2],
    /// The area of its solid.
    bridge: f64,
    /// Its area, less the further it has parted. It only chooses among cuts through no more solid.
    closeness: f64,
}

impl<S: Space> MushIn<S> {
    /// The tear across an axis. `None` for rigid grains, and without walls.
    pub(crate) fn tear(&self, axis: usize) -> Option<Tear> {
        let solid = self.creeping().filter(|solid| !solid.grips.is_empty())?;
        let (grains, walls) = (self.displacements().len(), WallIndex::across(axis));
        let channels = (solid.layout.channels.iter().enumerate()).map(|(index, joint)| {
            let neck = self.neck(ChannelId::new(index)).unwrap_or(0.0);
            let parted = self.parting(solid, index).max(0.0) / self.bearing_length();
            Seam {
                nodes: joint.grains,
                bridge: joint.area * neck.powi(S::Vector::D as i32 - 1),
                closeness: joint.area / (1.0 + parted),
            }
        });
        let faces = (solid.layout.walls.iter().zip(&solid.grips)).filter_map(|(face, &grip)| {
            Some(Seam {
                nodes: [
                    face.grain,
                    grains + walls.iter().position(|it| *it == face.wall)?,
                ],
                bridge: face.area * f64::from(grip > 0.0),
                closeness: 0.0,
            })
        });
        let (seams, section) = (
            Vec::from_iter(channels.chain(faces)),
            self.cross_section(axis),
        );
        let cost = |it: &Seam| (COSTS[0] * it.bridge + COSTS[1] * it.closeness) / section;
        let edges = seams.iter().map(|it| (it.nodes, cost(it) as u64));
        let sides = cheapest_cut(grains + 2, [grains, grains + 1], edges);

        let (mut channels, mut released, mut bridged) = (Vec::new(), Vec::new(), 0.0);
        for (
            index,
            &Seam {
                nodes: [a, b],
                bridge,
                ..
            },
        ) in seams.iter().enumerate()
        {
            if sides[a] != sides[b] {
                bridged += bridge;
                channels.extend((b < grains).then(|| ChannelId::new(index)));
                released.extend((b >= grains && bridge == 0.0).then(|| GrainId::new(a)));
            }
        }
        // The faces of a wall add up to the section, but for round-off.
        let open_fraction = Some(1.0 - bridged / section).filter(|open| *open > 1e-9);
        Some(Tear {
            channels,
            released,
            open_fraction: open_fraction.unwrap_or(0.0),
        })
    }
}
