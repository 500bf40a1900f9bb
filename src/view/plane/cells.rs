//! The grains of a plane sample as polygons, and its channels as lines, at z = 0.

use crate::assembly::{ChannelFlow, Solution};
use crate::mush::Mush;
use crate::view::cells::{Cells, Field, Shape};
use crate::view::liquid::{junction_fields, pore_field, pressure_fields};
use crate::{GrainId, Vector};

fn in_space(vector: Vector) -> [f64; 3] {
    [vector.x, vector.y, 0.0]
}

pub(super) fn grains<'a>(mush: &'a Mush, solution: Option<&'a Solution>) -> Cells<'a> {
    let grains = mush.tessellation().grains();
    let ids = || (0..grains.len()).map(GrainId::new);
    let outlines = || ids().map(|grain| mush.outline(grain));
    let displacements = mush.displacements().iter().copied();
    let velocity = move |grain| solution.map_or(Vector::zeros(), |it| it.velocity(grain));
    Cells {
        shape: Shape::Polygon,
        sizes: outlines().map(|outline| outline.len()).collect(),
        points: Box::new(outlines().flatten().map(|point| in_space(point.coords))),
        point_fields: Vec::new(),
        cell_fields: vec![
            Field::reals("area", grains.iter().map(|grain| grain.area())),
            Field::vectors("displacement", displacements.map(in_space)),
            Field::vectors("velocity", ids().map(velocity).map(in_space)),
        ],
    }
}

pub(super) fn channels<'a>(mush: &'a Mush, solution: Option<&'a Solution>) -> Cells<'a> {
    let (sample, junctions) = (mush.tessellation(), mush.junction_positions());
    let (channels, count) = (sample.channels(), sample.channels().len());
    let ends = || {
        channels
            .iter()
            .flat_map(|channel| channel.junctions().into_iter().zip(channel.ends()))
    };
    let points = ends().map(move |(junction, end)| {
        // In a periodic cell a channel may end at an image of its junction.
        let lattice = end - sample.junctions()[junction.index()].position();
        junctions[junction.index()].coords + lattice + mush.displacement_gradient() * lattice
    });
    let flows = || (0..count).map(move |index| Some(&solution?.channels()[index]));
    let names = ["min_pressure", "min_pressure_determined"];
    let lowest = flows().map(|flow| flow?.min_pressure());
    let [lowest, is_determined] = pressure_fields(names, solution, lowest);
    let field = |of: fn(&ChannelFlow) -> f64| flows().map(move |flow| flow.map_or(0.0, of));
    let fluxes = field(ChannelFlow::flux).zip(channels);
    let fluxes = fluxes.map(|(flux, channel)| in_space(flux * channel.tangent()));
    Cells {
        shape: Shape::Line,
        sizes: vec![2; count],
        points: Box::new(points.map(in_space)),
        point_fields: junction_fields(mush, solution, ends().map(|(junction, _)| junction)),
        cell_fields: vec![
            Field::reals("half_width", mush.films().map(|film| film.half_width)),
            Field::reals("overlap", mush.films().map(|film| film.overlap)),
            pore_field(mush),
            lowest,
            is_determined,
            Field::vectors("flux", fluxes),
            Field::reals("normal_force", field(ChannelFlow::normal_force)),
            Field::reals("shear_force", field(ChannelFlow::shear_force)),
            Field::reals("opening_speed", field(ChannelFlow::opening_speed)),
            Field::reals("sliding_speed", field(ChannelFlow::sliding_speed)),
            Field::reals("dissipation", field(|flow| flow.dissipation().total())),
        ],
    }
}
