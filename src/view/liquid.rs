//! The fields of the liquid that are the same in any dimension.

use super::cells::Field;
use crate::JunctionId;
use crate::assembly::SolutionIn;
use crate::dimension::Space;
use crate::mush::MushIn;

/// A pressure and its flag. One that is undetermined is stored as the ambient one.
pub(super) fn pressure_fields<'a, S: Space>(
    [name, flag]: [&'static str; 2],
    solution: Option<&SolutionIn<S>>,
    pressures: impl Iterator<Item = Option<f64>> + Clone + 'a,
) -> [Field<'a>; 2] {
    let ambient = solution.map_or(0.0, SolutionIn::ambient_pressure);
    [
        Field::reals(name, pressures.clone().map(move |it| it.unwrap_or(ambient))),
        Field::bytes(flag, pressures.map(|it| u8::from(it.is_some()))),
    ]
}

/// The fields of points that lie at these junctions.
pub(super) fn junction_fields<'a, S: Space>(
    mush: &'a MushIn<S>,
    solution: Option<&'a SolutionIn<S>>,
    junctions: impl Iterator<Item = JunctionId> + Clone + 'a,
) -> Vec<Field<'a>> {
    let pressures = junctions.clone().map(move |at| solution?.pressure(at));
    let names = ["pressure", "pressure_determined"];
    let mut fields = Vec::from(pressure_fields(names, solution, pressures));
    fields.push(Field::reals(
        "porosity",
        junctions.map(|at| mush.porosity(at)),
    ));
    fields
}

/// By channel: whether it has cavitated.
pub(super) fn pore_field<'a, S: Space>(mush: &MushIn<S>) -> Field<'a> {
    let mut pores = vec![0; mush.states().len()];
    for pore in mush.pores() {
        pores[pore.channel.index()] = 1;
    }
    Field::bytes("pore", pores.into_iter())
}
