//! The grains of a sample in space as polyhedra, its channels as polygons and its edges as lines.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::assembly::three_d::{ChannelFlow, Solution};
use crate::components::Periods;
use crate::mush::three_d::Mush;
use crate::space::three_d::Vector;
use crate::view::cells::{Cells, Field, Polyhedra, Shape};
use crate::view::liquid::{junction_fields, pore_field, pressure_fields};
use crate::{ChannelId, GrainId, JunctionId};

/// The vertices of a grain, and its faces as indices of those.
fn polyhedron(mush: &Mush, grain: GrainId) -> (Vec<[f64; 3]>, Vec<u32>) {
    let (mut vertices, mut indices, mut faces) = (Vec::new(), HashMap::new(), Vec::new());
    for polygon in mush.surface(grain) {
        faces.push(polygon.len() as u32);
        for corner in polygon.into_iter().map(<[f64; 3]>::from) {
            faces.push(*indices.entry(corner.map(f64::to_bits)).or_insert_with(|| {
                vertices.push(corner);
                vertices.len() as u32 - 1
            }));
        }
    }
    (vertices, faces)
}

pub(super) fn grains<'a>(mush: &'a Mush, solution: Option<&'a Solution>) -> Cells<'a> {
    let grains = mush.tessellation().grains();
    let mut shapes: Vec<_> = (0..grains.len())
        .into_par_iter()
        .map(|index| (index, polyhedron(mush, GrainId::new(index))))
        .collect();
    // meshio gives the values to the wrong polyhedra unless their numbers of vertices rise.
    shapes.sort_by_key(|(_, (vertices, _))| vertices.len());
    let (order, (vertices, faces)): (Vec<_>, (Vec<_>, Vec<_>)) = shapes.into_iter().unzip();
    let indices = || order.clone().into_iter();
    let displacement = |index: usize| mush.displacements()[index].into();
    let velocity =
        move |index: usize| solution.map_or([0.0; 3], |it| it.velocities()[index].into());
    Cells {
        sizes: vertices.iter().map(Vec::len).collect(),
        points: Box::new(vertices.into_iter().flatten()),
        point_fields: Vec::new(),
        cell_fields: vec![
            Field::reals("volume", indices().map(|index| grains[index].volume())),
            Field::vectors("displacement", indices().map(displacement)),
            Field::vectors("velocity", indices().map(velocity)),
        ],
        shape: Shape::Polyhedron(Polyhedra { order, faces }),
    }
}

/// Where the image of a junction at so many periods is now.
fn junction_places(mush: &Mush) -> impl Fn((JunctionId, Periods)) -> [f64; 3] {
    let junctions = mush.junction_positions();
    move |(junction, periods)| {
        let lattice = mush.lattice(periods);
        (junctions[junction.index()] + lattice + mush.displacement_gradient() * lattice).into()
    }
}

pub(super) fn channels<'a>(mush: &'a Mush, solution: Option<&'a Solution>) -> Cells<'a> {
    let (sample, count) = (mush.tessellation(), mush.states().len());
    let polygons = (0..count).map(|index| sample.channel_corners(ChannelId::new(index)));
    let corners = (polygons.clone().flatten()).map(|it| (it.film_junction(), it.junction_shift()));
    let flows = (0..count).map(move |index| Some(&solution?.channels()[index]));
    let real = |of: fn(&ChannelFlow) -> f64| flows.clone().map(move |flow| flow.map_or(0.0, of));
    let vector = |of: fn(&ChannelFlow) -> Vector| {
        (flows.clone()).map(move |flow| flow.map_or(Vector::zeros(), of).into())
    };
    let mut cell_fields = vec![
        Field::reals("half_width", (0..count).map(|it| mush.half_width(it))),
        Field::reals("overlap", mush.films().map(|film| film.overlap)),
        Field::reals("overlap_area", mush.films().map(|film| film.area)),
        pore_field(mush),
        Field::vectors("flux", vector(ChannelFlow::flux)),
        Field::reals("normal_force", real(ChannelFlow::normal_force)),
        Field::vectors("shear_force", vector(ChannelFlow::shear_force)),
        Field::reals("opening_speed", real(ChannelFlow::opening_speed)),
        Field::vectors("sliding_velocity", vector(ChannelFlow::sliding_velocity)),
        Field::reals("dissipation", real(|flow| flow.dissipation().total())),
    ];
    let names = ["min_pressure", "min_pressure_determined"];
    let lowest = flows.map(|flow| flow?.min_pressure());
    cell_fields.extend(pressure_fields(names, solution, lowest));
    Cells {
        shape: Shape::Polygon,
        sizes: polygons.map(<[_]>::len).collect(),
        points: Box::new(corners.clone().map(junction_places(mush))),
        point_fields: junction_fields(mush, solution, corners.map(|(junction, _)| junction)),
        cell_fields,
    }
}

pub(super) fn edges<'a>(mush: &'a Mush, solution: Option<&'a Solution>) -> Cells<'a> {
    let (edges, junctions) = (mush.tessellation().edges(), mush.tessellation().junctions());
    let ends = (edges.iter()).flat_map(|edge| {
        edge.junctions()
            .into_iter()
            .zip([[0; 3], edge.lattice_shift()])
    });
    let fluxes = edges.iter().enumerate().map(move |(index, edge)| {
        let [from, to] = edge.junctions().map(|it| junctions[it.index()].position());
        let tangent = (to - from + mush.lattice(edge.lattice_shift())) / edge.length();
        (solution.map_or(0.0, |it| it.edge_fluxes()[index]) * tangent).into()
    });
    let sections = mush.edge_geometries().into_iter().map(|it| it.section());
    Cells {
        shape: Shape::Line,
        sizes: vec![2; edges.len()],
        points: Box::new(ends.clone().map(junction_places(mush))),
        point_fields: junction_fields(mush, solution, ends.map(|(junction, _)| junction)),
        cell_fields: vec![
            Field::reals("section", sections),
            Field::vectors("flux", fluxes),
        ],
    }
}
