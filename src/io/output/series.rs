//! The ParaView series: per frame, the grains as polygons and the channels as lines.

use std::io;

use super::folder::Folder;
use super::frames::Pace;
use super::vtu::{Shape, Xml, array, document, element, piece};
use crate::assembly::{ChannelFlow, Solution};
use crate::io::Result;
use crate::io::results::{FRAMES, PARTS, SERIES};
use crate::mush::{ChannelState, Film, Mush};
use crate::simulation::Simulation;
use crate::{GrainId, Vector};

pub(super) struct Series {
    pace: Pace,
    /// The time, the part and the name of each file.
    files: Vec<(f64, usize, String)>,
    /// How many of them the series file lists.
    listed: usize,
}

impl Series {
    pub fn new(frames: usize) -> Self {
        Self {
            pace: Pace::new(frames),
            files: Vec::new(),
            listed: 0,
        }
    }

    /// Writes the present state, if it is to be a frame.
    pub fn offer(
        &mut self,
        folder: &mut Folder,
        simulation: &Simulation,
        last: bool,
    ) -> Result<()> {
        if self.pace.takes(simulation, last) {
            let (mush, solution) = (simulation.mush(), simulation.solution());
            let row = simulation.history().len().saturating_sub(1);
            // Readers refuse a file with no cells, and a lone grain has no channel.
            let parts = if mush.tessellation().channels().is_empty() {
                1
            } else {
                2
            };
            for (part, write) in [grains, channels].into_iter().enumerate().take(parts) {
                let name = format!("{FRAMES}/{}_{row:06}.vtu", PARTS[part]);
                folder.write(&name, |file| {
                    document(file, "UnstructuredGrid", |xml| {
                        element(xml, "FieldData", &[], |xml| {
                            array(xml, "TimeValue", 1, [simulation.time()])?;
                            array(xml, "strain", 1, [simulation.strain()])
                        })?;
                        write(xml, mush, solution)
                    })
                })?;
                self.files.push((simulation.time(), part, name));
            }
        }
        // A killed run leaves a valid series. A long list is rewritten less often.
        if self.files.len() > self.listed + if last { 0 } else { self.listed / 100 } {
            folder.write(SERIES, |file| {
                document(file, "Collection", |xml| self.list(xml))
            })?;
            self.listed = self.files.len();
        }
        Ok(())
    }

    fn list(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        for (time, part, file) in &self.files {
            xml.create_element("DataSet")
                .with_attribute(("timestep", &*format!("{time:?}")))
                .with_attribute(("part", &*part.to_string()))
                .with_attributes([("name", PARTS[*part]), ("file", file)])
                .write_empty()?;
        }
        Ok(())
    }
}

fn grains(xml: &mut Xml<'_>, mush: &Mush, solution: Option<&Solution>) -> io::Result<()> {
    let cells = mush.tessellation().grains();
    let count = cells.len();
    let ids = || (0..count).map(GrainId::new);
    let sizes: Vec<usize> = ids().map(|grain| mush.outline(grain).len()).collect();
    let points = ids()
        .flat_map(|grain| mush.outline(grain))
        .map(|point| point.coords);
    let clusters = || ids().map(|grain| mush.clusters().of(grain).index());
    let members = mush.clusters().sizes();
    let velocity = |grain| solution.map_or(Vector::zeros(), |solution| solution.velocity(grain));
    piece(xml, Shape::Polygon, &sizes, points, |xml| {
        element(
            xml,
            "CellData",
            &[("Scalars", "cluster"), ("Vectors", "velocity")],
            |xml| {
                array(xml, "grain", count, 0..count as i32)?;
                array(
                    xml,
                    "cluster",
                    count,
                    clusters().map(|cluster| cluster as i32),
                )?;
                array(
                    xml,
                    "cluster_size",
                    count,
                    clusters().map(|cluster| members[cluster] as i32),
                )?;
                array(xml, "area", count, cells.iter().map(|cell| cell.area()))?;
                array(
                    xml,
                    "displacement",
                    count,
                    mush.displacements().iter().copied(),
                )?;
                array(xml, "velocity", count, ids().map(velocity))
            },
        )
    })
}

fn channels(xml: &mut Xml<'_>, mush: &Mush, solution: Option<&Solution>) -> io::Result<()> {
    let (sample, junctions) = (mush.tessellation(), mush.junction_positions());
    let (channels, count) = (sample.channels(), sample.channels().len());
    let ends = || {
        channels
            .iter()
            .flat_map(|channel| channel.junctions().into_iter().zip(channel.ends()))
    };
    let points = ends().map(|(junction, end)| {
        // In a periodic cell a channel may end at an image of its junction.
        let lattice = end - sample.junctions()[junction.index()].position();
        junctions[junction.index()].coords + lattice + mush.displacement_gradient() * lattice
    });
    let pressures = || ends().map(|(junction, _)| solution?.pressure(junction));
    let flows = || (0..count).map(|index| solution.map(|solution| &solution.channels()[index]));
    let lowest = || flows().map(|flow| flow?.min_pressure());
    let ambient = solution.map_or(0.0, Solution::ambient_pressure);
    let known = |pressure: Option<f64>| u8::from(pressure.is_some());
    let films: Vec<Film> = mush.films().collect();
    let mut pores = vec![0_u8; count];
    mush.pores()
        .iter()
        .for_each(|pore| pores[pore.channel.index()] = 1);

    piece(xml, Shape::Line, &vec![2; count], points, |xml| {
        element(xml, "PointData", &[], |xml| {
            array(
                xml,
                "pressure",
                2 * count,
                pressures().map(|pressure| pressure.unwrap_or(ambient)),
            )?;
            array(
                xml,
                "pressure_determined",
                2 * count,
                pressures().map(known),
            )?;
            array(
                xml,
                "porosity",
                2 * count,
                ends().map(|(junction, _)| mush.porosity(junction)),
            )
        })?;
        element(xml, "CellData", &[("Scalars", "half_width")], |xml| {
            array(xml, "channel", count, 0..count as i32)?;
            array(
                xml,
                "state",
                count,
                films.iter().map(|film| code(film.state)),
            )?;
            array(
                xml,
                "half_width",
                count,
                films.iter().map(|film| film.half_width),
            )?;
            array(xml, "overlap", count, films.iter().map(|film| film.overlap))?;
            array(xml, "pore", count, pores)?;
            array(
                xml,
                "min_pressure",
                count,
                lowest().map(|pressure| pressure.unwrap_or(ambient)),
            )?;
            array(xml, "min_pressure_determined", count, lowest().map(known))?;
            let fluxes = flows()
                .zip(channels)
                .map(|(flow, channel)| flow.map_or(0.0, ChannelFlow::flux) * channel.tangent());
            array(xml, "flux", count, fluxes)?;
            FLOW_FIELDS.iter().try_for_each(|(name, field)| {
                array(
                    xml,
                    name,
                    count,
                    flows().map(|flow| flow.map_or(0.0, field)),
                )
            })
        })
    })
}

type FlowField = (&'static str, fn(&ChannelFlow) -> f64);

const FLOW_FIELDS: [FlowField; 5] = [
    ("normal_force", ChannelFlow::normal_force),
    ("shear_force", ChannelFlow::shear_force),
    ("opening_speed", ChannelFlow::opening_speed),
    ("sliding_speed", ChannelFlow::sliding_speed),
    ("dissipation", |flow| flow.dissipation().total()),
];

fn code(state: ChannelState) -> u8 {
    match state {
        ChannelState::Bearing => 0,
        ChannelState::Tip => 1,
        ChannelState::Closed => 2,
    }
}
