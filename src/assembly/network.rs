//! Every element, turned to the global frame and completed by its corner terms.

use std::f64::consts::{PI, SQRT_2};

use rayon::prelude::*;

use super::link::{Draw, Link};
use crate::element::{ChannelElement, Liquid, reduce};
use crate::mush::{ChannelState, Components, Contact, Mush, Shrinkage};
use crate::space::{Both, perp};
use crate::{ChannelId, Error, Result, Vector};

/// The fewest channels worth a thread.
const CHUNK: usize = 1024;

/// The resistance of a tip on a grain that no film holds, in viscosities. Without it that
/// grain's velocity could be anything. An ordinary film resists a million times more.
const LOOSE_DRAG: f64 = 1e-3;

/// Below this gap, in grain sizes, a contact's resistance rises no further. It is then about that
/// of a film of ten nanometres.
const GAP_FLOOR: f64 = 1e-8;

/// One contact, with a resistance that is zero while its grains move apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub contact: Contact,
    /// The gap that sets the resistance, m. Never below the floor.
    pub gap: f64,
    pub floor: f64,
    /// The resistance to approach at that gap, Pa s.
    pub approach: f64,
    pub resistance: f64,
    pub preload: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Network {
    pub links: Vec<Link>,
    pub touches: Vec<Touch>,
    /// Empty unless the sample is freezing.
    pub draws: Vec<Draw>,
    /// How far each junction's point q has moved, m.
    pub moved: Vec<Vector>,
    loose: Vec<usize>,
    /// The states for which `loose` was found.
    states: Vec<ChannelState>,
}

impl Network {
    /// Asks the element about every channel. `half_widths`, if not empty, stands in for those
    /// of the bearing films.
    pub fn evaluate(
        &mut self,
        mush: &Mush,
        element: &dyn ChannelElement,
        half_widths: &[f64],
        shrinkage: &[Shrinkage],
    ) -> Result<()> {
        mush.junction_displacements(&mut self.moved);
        let source = Source {
            mush,
            element,
            liquid: mush.liquid(),
            moved: &self.moved,
            half_widths,
        };
        self.links.resize(mush.states().len(), Link::default());
        let chunks = self.links.par_chunks_mut(CHUNK).enumerate();
        let failure = chunks.find_map_first(|(chunk, links)| {
            let mut indexed = links.iter_mut().zip(chunk * CHUNK..);
            indexed
                .try_for_each(|(link, index)| source.fill(index, link))
                .err()
        });
        failure.map_or(Ok(()), Err)?;

        self.find_loose_tips(mush);
        for &index in &self.loose {
            let link = &mut self.links[index];
            link.squeeze = LOOSE_DRAG * mush.alloy().viscosity();
            link.shear = link.squeeze;
        }
        self.draws.clear();
        let draws = shrinkage.iter().zip(&self.links).enumerate();
        self.draws
            .extend(draws.map(|(index, (shrinkage, link))| draw(mush, index, shrinkage, link)));
        Ok(())
    }

    /// Takes the contacts of a mush, none of them resisting yet.
    pub fn touch(&mut self, mush: &Mush) {
        let floor = GAP_FLOOR * mush.tessellation().grain_size();
        self.touches.clear();
        self.touches.extend(mush.contacts().iter().map(|&contact| {
            let gap = contact.gap.max(floor);
            let slenderness = contact.radius / gap;
            Touch {
                contact,
                gap,
                floor,
                // A cylinder near a plane: F = 3√2 π μ V (R / gap)^(3/2).
                approach: 3.0
                    * SQRT_2
                    * PI
                    * mush.alloy().viscosity()
                    * slenderness
                    * slenderness.sqrt(),
                resistance: 0.0,
                preload: 0.0,
            }
        }));
    }

    /// Whether a pass over the links is worth a thread.
    pub fn is_large(&self) -> bool {
        self.links.len() >= 2 * CHUNK
    }

    #[inline]
    pub fn draw(&self, index: usize) -> Draw {
        self.draws.get(index).copied().unwrap_or_default()
    }

    /// Finds the tips between groups of grains that no film or weld joins.
    fn find_loose_tips(&mut self, mush: &Mush) {
        if self.states == mush.states() {
            return;
        }
        mush.states().clone_into(&mut self.states);
        let pairs = || {
            self.links
                .iter()
                .map(|link| link.grains.both(|grain| grain as usize))
        };
        let held = pairs()
            .zip(&self.states)
            .filter(|(_, state)| **state != ChannelState::Tip);
        let groups = Components::new(
            mush.displacements().len(),
            held.map(|([a, b], _)| (a, b, [0, 0])),
        );
        self.loose.clear();
        if groups.roots.len() > 1 {
            let apart = pairs()
                .enumerate()
                .filter(|(_, [a, b])| groups.labels[*a] != groups.labels[*b]);
            self.loose.extend(apart.map(|(index, _)| index));
        }
    }
}

struct Source<'a> {
    mush: &'a Mush,
    element: &'a dyn ChannelElement,
    liquid: Liquid,
    moved: &'a [Vector],
    half_widths: &'a [f64],
}

impl Source<'_> {
    #[inline]
    fn fill(&self, index: usize, link: &mut Link) -> Result<()> {
        let mush = self.mush;
        let (channel, film) = (&mush.tessellation().channels()[index], mush.film_at(index));
        let mut geometry = mush.geometry_of(&film);
        if let (Some(&half_width), true) = (self.half_widths.get(index), geometry.bearing) {
            geometry.half_width = half_width;
        }
        let coefficients = (self.element.matrix(&geometry, &self.liquid))
            .and_then(|matrix| Ok(reduce(&matrix, &geometry)?))
            .map_err(|error| match error {
                Error::Element { law, .. } => Error::Element {
                    channel: Some(ChannelId::new(index)),
                    law,
                },
                other => other,
            })?;

        // The points q, seen like the centre from the starting position of end i.
        let junctions = channel.junctions().both(|id| id.index());
        let mut points = junctions.both(|junction| self.moved[junction]);
        points[1] += channel.ends()[1] - channel.ends()[0];
        for (point, cells) in points.iter_mut().zip(channel.junction_shifts()) {
            if cells != [0, 0] {
                *point += mush.displacement_gradient() * mush.lattice(cells);
            }
        }
        let normal = channel.normal();
        let pumping = coefficients.pumping[0] * normal + coefficients.pumping[1] * perp(normal);
        *link = Link {
            grains: channel.grains().both(|id| id.index() as u32),
            junctions: junctions.both(|junction| junction as u32),
            normal,
            coupling: [
                pumping - perp(film.offset - points[0]),
                -pumping - perp(points[1] - film.offset),
            ],
            conductance: coefficients.conductance,
            squeeze: coefficients.squeeze,
            shear: coefficients.shear,
            cross: coefficients.cross,
            preload: 0.0,
            length: geometry.length,
        };
        Ok(())
    }
}

/// The faces draw through the film. The solid that forms in the pockets draws at the junctions.
fn draw(mush: &Mush, index: usize, shrinkage: &Shrinkage, link: &Link) -> Draw {
    let [a, b] = shrinkage.suctions;
    let [[ia, ja], [ib, jb]] = mush.film_at(index).arms;
    let total = mush.alloy().shrinkage() * shrinkage.solid;
    let uneven = if link.conductance > 0.0 {
        a * (ia - ja) + b * (ib - jb)
    } else {
        0.0
    };
    Draw {
        sinks: [0.5 * (total + uneven), 0.5 * (total - uneven)],
        suction: a + b,
    }
}
