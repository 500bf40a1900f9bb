//! Space as a network. A film is one link, and one conduit per pair of its corners. The edges are
//! the last conduits.

use std::f64::consts::{PI, SQRT_2};

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::ChannelFlow;
use crate::assembly::describe::{FilmLaws, Flows, in_channel};
use crate::assembly::network::{
    Conduit, Corner, Lattice, Link, Network, NetworkSolver, Sink, WallFace,
};
use crate::components::subtract;
use crate::dimension::Dim3;
use crate::element::three_d::FilmElement;
use crate::error::ElementError;
use crate::microstructure::three_d::Wall;
use crate::mush::three_d::{Contact, Mush};
use crate::mush::{Geometry, Shrinkage};
use crate::space::three_d::Vector;
use crate::space::{Both, Spatial};
use crate::threads::{self, is_large, join_if};
use crate::{ChannelId, Result};

/// The fewest films that are worth handing to another thread.
const MIN_PARALLEL_FILMS: usize = 256;

/// The length of a contact's cylinder, in grain sizes: about the mean edge of random cells.
const CONTACT_LENGTH: f64 = 0.4;

pub(super) struct Films(pub Box<dyn FilmElement>);

/// The pairs of so many corners, in the order of their conduits.
pub(super) fn pairs(corners: usize) -> impl Iterator<Item = [usize; 2]> {
    (1..corners).flat_map(|second| (0..second).map(move |first| [first, second]))
}

fn pair_count(link: &Link<Vector>) -> usize {
    link.corners().len() * (link.corners().len() - 1) / 2
}

impl FilmLaws<Dim3> for Films {
    fn lay_out(&self, mush: &Mush) -> Network<Vector> {
        let sample = mush.tessellation();
        let mut network = Network {
            films: sample.channels().len(),
            junctions: sample.junction_places().collect(),
            grains: sample.apexes().collect(),
            volumes: sample.grains().iter().map(|grain| grain.volume()).collect(),
            lattice: sample.domain().is_periodic().then(Lattice::default),
            ..Network::default()
        };
        let (conductance, coupling) = (0.0, Vector::zeros());
        for (index, channel) in sample.channels().iter().enumerate() {
            let corners = sample.channel_corners(ChannelId::new(index));
            let junction = |k: usize| corners[k].film_junction().index() as u32;
            network.links.push(Link {
                grains: channel.grains().both(|id| id.index() as u32),
                corners: [0, corners.len()].both(|k| (network.corners.len() + k) as u32),
                normal: channel.normal(),
                ..Link::default()
            });
            let junctions = (0..corners.len()).map(junction);
            (network.corners).extend(junctions.map(|junction| Corner { junction, coupling }));
            let ends = pairs(corners.len()).map(|pair| pair.both(junction));
            (network.conduits).extend(ends.map(|ends| Conduit { ends, conductance }));
            if let Some(lattice) = &mut network.lattice {
                let shift = |k: usize| corners[k].junction_shift();
                let spans = pairs(corners.len()).map(|[k, l]| subtract(shift(l), shift(k)));
                lattice.links.push(channel.shift());
                (lattice.corners).extend((0..corners.len()).map(|k| mush.lattice(shift(k))));
                lattice.conduits.extend(spans.map(|by| mush.lattice(by)));
            }
        }
        for edge in sample.edges() {
            let ends = edge.junctions().both(|id| id.index() as u32);
            network.conduits.push(Conduit { ends, conductance });
            if let Some(lattice) = &mut network.lattice {
                lattice.conduits.push(mush.lattice(edge.lattice_shift()));
            }
        }
        network
    }

    fn evaluate(
        &self,
        mush: &Mush,
        half_widths: &[f64],
        shrinkage: &[Shrinkage],
        network: &mut Network<Vector>,
    ) -> Result<()> {
        let stand_in = |index: usize| half_widths.get(index).copied().filter(|it| *it > 0.0);
        let (large, liquid) = (is_large(network.films), mush.liquid());
        let (moved, edges) = join_if(
            large,
            || mush.junction_displacements(),
            || mush.edges_with(|index| stand_in(index).unwrap_or_else(|| mush.half_width(index))),
        );
        let (mut corners, mut conduits) = (&mut network.corners[..], &mut network.conduits[..]);
        let parts = Vec::from_iter(network.links[..network.films].iter_mut().map(|link| {
            let own = corners.split_off_mut(..link.corners().len());
            (
                own.unwrap_or_default(),
                conduits
                    .split_off_mut(..pair_count(link))
                    .unwrap_or_default(),
                link,
            )
        }));
        let fill =
            |index, corners: &mut [Corner<_>], conduits: &mut [Conduit], link: &mut Link<_>| {
                (link.resistance, link.preload, link.area) =
                    (Matrix3::zeros(), Vector::zeros(), 0.0);
                let coupling = match mush.geometry_of(index, &moved) {
                    None => {
                        conduits.iter_mut().for_each(|it| it.conductance = 0.0);
                        mush.coupling(index, &moved)
                    }
                    Some(mut film) => {
                        film.width = stand_in(index).map_or(film.width, |half| 2.0 * half);
                        let law = self.0.matrix(&film, &liquid)?;
                        law.check(&film)?;
                        if film.bearing {
                            (link.resistance, link.area) = (law.resistance, film.area);
                        }
                        let fill = mush.fill_at(index);
                        for (conduit, [k, l]) in conduits.iter_mut().zip(pairs(corners.len())) {
                            conduit.conductance = -fill * law.conductance[(k, l)];
                        }
                        law.coupling
                    }
                };
                for (corner, local) in corners.iter_mut().zip(coupling.column_iter()) {
                    corner.coupling = local.into_owned().to_global(&link.normal);
                }
                Ok(())
            };
        let parts = parts
            .into_par_iter()
            .with_min_len(MIN_PARALLEL_FILMS)
            .enumerate();
        let failure = parts.find_map_first(|(index, (corners, conduits, link))| {
            (fill(index, corners, conduits, link).err()).map(|error| in_channel(index, error))
        });
        failure.map_or(Ok(()), Err)?;

        for (conduit, edge) in conduits.iter_mut().zip(edges) {
            let conducts = edge.section > 0.0 && !mush.has_films_alone();
            let conductance = conducts.then(|| self.0.edge_conductance(&edge, &liquid));
            conduit.conductance = match conductance.transpose()?.unwrap_or(0.0) {
                conductance if !conductance.is_finite() => Err(ElementError::NotFinite),
                conductance if conductance < 0.0 => {
                    Err(ElementError::NegativeConductance { conductance })
                }
                conductance => Ok(conductance),
            }?;
        }

        network.sinks.clear();
        for (index, freezing) in shrinkage.iter().enumerate() {
            let drawn = mush.alloy().shrinkage() * freezing.solid;
            (network.sinks).extend(mush.freezing_shares(index).into_iter().map(|share| Sink {
                shrinkage: share * drawn,
                transfer: 0.0,
            }));
        }
        network.wall_faces.clear();
        for &wall in Wall::ALL {
            let grains = mush.tessellation().wall_grains(wall).iter();
            network.wall_faces.extend(grains.map(|&grain| WallFace {
                grain: grain.index(),
                wall: wall.into(),
                outward: mush.outward_area(grain, wall, &moved),
            }));
        }
        Ok(())
    }

    // A cylinder of length L near a plane: F = 3√2 π μ V L (R / gap)^(3/2).
    fn contact_resistance(&self, mush: &Mush, contact: &Contact, gap: f64) -> f64 {
        let (slenderness, length) = (contact.radius / gap, CONTACT_LENGTH * mush.grain_size());
        3.0 * SQRT_2 * PI * mush.alloy().viscosity() * length * slenderness * slenderness.sqrt()
    }

    fn flows(&self, mush: &Mush, solved: &NetworkSolver<Vector>) -> Flows<Dim3> {
        let (sample, network) = (mush.tessellation(), solved.network());
        let mut first_conduit = 0;
        let firsts = Vec::from_iter(network.links[..network.films].iter().map(|link| {
            first_conduit += pair_count(link);
            first_conduit - pair_count(link)
        }));
        let channels = threads::collect(network.films, |index| {
            ChannelFlow::new(mush, solved, index, firsts[index])
        });
        let parts = channels.iter().zip(sample.channels());
        let mut carried: Vector = parts
            .map(|(flow, channel)| flow.flux() * channel.area())
            .sum();
        let conduits = network.conduits.iter().zip(&solved.values().drops);
        let edges =
            Vec::from_iter((conduits.skip(first_conduit)).map(|(it, drop)| it.conductance * drop));
        for (edge, flux) in sample.edges().iter().zip(&edges) {
            let [from, to] = edge.junctions().both(|id| network.junctions[id.index()]);
            carried += *flux * (to - from + mush.lattice(edge.lattice_shift()));
        }
        Flows {
            channels,
            edges,
            mean_flux: carried / mush.volume(),
        }
    }
}
