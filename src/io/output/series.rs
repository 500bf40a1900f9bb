//! The ParaView series: per frame, the grains as polygons and the channels as lines.

use std::io;

use super::folder::Folder;
use super::frames::Pace;
use super::vtu::{Shape, Xml, array, document, piece, section};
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
            let parts = 1 + usize::from(!mush.tessellation().channels().is_empty());
            for (part, write) in [grains, channels].into_iter().enumerate().take(parts) {
                let name = format!("{FRAMES}/{}_{row:06}.vtu", PARTS[part]);
                let instant = vec![
                    array("TimeValue", [simulation.time()]),
                    array("strain", [simulation.strain()]),
                ];
                folder.write(&name, |file| {
                    document(file, "UnstructuredGrid", |xml| {
                        section(xml, "FieldData", &[], 1, instant)?;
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
    let fields = vec![
        array("grain", 0..count as i32),
        array("cluster", clusters().map(|cluster| cluster as i32)),
        array("cluster_size", clusters().map(|own| members[own] as i32)),
        array("area", cells.iter().map(|cell| cell.area())),
        array("displacement", mush.displacements().iter().copied()),
        array("velocity", ids().map(velocity)),
    ];
    let shown = [("Scalars", "cluster"), ("Vectors", "velocity")];
    piece(xml, Shape::Polygon, &sizes, points, |xml| {
        section(xml, "CellData", &shown, count, fields)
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
    let or_ambient = |pressure: Option<f64>| pressure.unwrap_or(ambient);
    let known = |pressure: Option<f64>| u8::from(pressure.is_some());
    let field = |of: fn(&ChannelFlow) -> f64| flows().map(move |flow| flow.map_or(0.0, of));
    let fluxes = field(ChannelFlow::flux).zip(channels);
    let films: Vec<Film> = mush.films().collect();
    let mut pores = vec![0_u8; count];
    for pore in mush.pores() {
        pores[pore.channel.index()] = 1;
    }

    let at_ends = vec![
        array("pressure", pressures().map(or_ambient)),
        array("pressure_determined", pressures().map(known)),
        array("porosity", ends().map(|(at, _)| mush.porosity(at))),
    ];
    let fields = vec![
        array("channel", 0..count as i32),
        array("state", films.iter().map(|film| code(film.state))),
        array("half_width", films.iter().map(|film| film.half_width)),
        array("overlap", films.iter().map(|film| film.overlap)),
        array("pore", pores),
        array("min_pressure", lowest().map(or_ambient)),
        array("min_pressure_determined", lowest().map(known)),
        array("flux", fluxes.map(|(flux, along)| flux * along.tangent())),
        array("normal_force", field(ChannelFlow::normal_force)),
        array("shear_force", field(ChannelFlow::shear_force)),
        array("opening_speed", field(ChannelFlow::opening_speed)),
        array("sliding_speed", field(ChannelFlow::sliding_speed)),
        array("dissipation", field(|flow| flow.dissipation().total())),
    ];
    piece(xml, Shape::Line, &vec![2; count], points, |xml| {
        section(xml, "PointData", &[], 2 * count, at_ends)?;
        section(xml, "CellData", &[("Scalars", "half_width")], count, fields)
    })
}

fn code(state: ChannelState) -> u8 {
    match state {
        ChannelState::Bearing => 0,
        ChannelState::Tip => 1,
        ChannelState::Closed => 2,
    }
}
