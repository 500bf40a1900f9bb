//! The balances of a sample between walls, summed from the model's formulas and public geometry.

use mushnet::three_d::prelude::*;
use proptest::prelude::*;

/// The pressures act on the polygon of the junctions, and the films and edges pass what is left.
pub fn check(mush: &Mush, solution: &Solution) -> Result<(), TestCaseError> {
    let (cells, viscosity) = (mush.tessellation(), mush.alloy().viscosity());
    let pressure = |junction: JunctionId| solution.relative_pressures()[junction.index()].unwrap();
    let mut fluxes = Vec::from_iter(
        (0..cells.junctions().len()).map(|k| -solution.inflow_at(JunctionId::new(k))),
    );
    let mut forces = vec![Vector::zeros(); mush.clusters().count()];
    let (mut largest_flux, mut largest_force) = (0.0_f64, 0.0_f64);
    let mut push = |[a, b]: [GrainId; 2], force: Vector| {
        forces[mush.clusters().of(a).index()] += force;
        forces[mush.clusters().of(b).index()] -= force;
        largest_force = largest_force.max(force.norm());
    };

    let (points, films) = (mush.junction_positions(), mush.film_geometries());
    for (index, (channel, film)) in cells.channels().iter().zip(films).enumerate() {
        // A closed film lies within one cluster.
        let (Some(film), id) = (film, ChannelId::new(index)) else {
            continue;
        };
        let junctions = Vec::from_iter(
            cells
                .channel_corners(id)
                .iter()
                .map(|it| it.junction().unwrap()),
        );
        let (count, corners) = (junctions.len(), cells.channel_corners(id));
        let place = |k: usize| corners[k % count].position() - channel.centroid();
        let fan = |k: usize| 0.5 * place(k).cross(&place(k + 1)).norm();
        let point = |k: usize| points[junctions[k % count].index()] - mush.film_middle(id);
        let share = |k: usize| (fan(k + count - 1) + fan(k)) / (2.0 * channel.area());
        let centre = -(0..count).map(|k| share(k) * point(k)).sum::<Vector>();

        let [a, b] = channel.grains().map(|grain| solution.velocity(grain));
        let (normal, width) = (channel.normal(), film.width());
        let opening = normal * normal.dot(&(b - a));
        let mut force = 3.0 * viscosity * film.torsion_constant() / width.powi(3) * opening
            + viscosity * film.area() / width * (b - a - opening);
        for (k, &junction) in junctions.iter().enumerate() {
            let coupling = (point(k) - centre).cross(&(point(k + 1) - point(k + count - 1))) / 4.0;
            let drops = (0..count).map(|l| {
                film.flow_matrix()[(k, l)] * (pressure(junctions[l]) - pressure(junction))
            });
            let flux =
                width.powi(3) / (12.0 * viscosity) * drops.sum::<f64>() + coupling.dot(&(b - a));
            fluxes[junction.index()] += flux;
            largest_flux = largest_flux.max(flux.abs());
            force -= coupling * pressure(junction);
        }
        push(channel.grains(), force);
    }
    for (edge, geometry) in cells.edges().iter().zip(mush.edge_geometries()) {
        let ([i, j], side) = (edge.junctions(), geometry.section().sqrt());
        let widened = (side + 0.7 * geometry.total_film_width()).powi(3);
        let flux =
            0.0201 * side * widened / (viscosity * geometry.length()) * (pressure(i) - pressure(j));
        fluxes[i.index()] += flux;
        fluxes[j.index()] -= flux;
    }
    for (contact, force) in mush.contacts().iter().zip(solution.contact_forces()) {
        push(contact.grains, -*force * contact.normal);
    }
    for grain in (0..cells.grains().len()).map(GrainId::new) {
        forces[mush.clusters().of(grain).index()] += solution.force_on(grain);
    }
    prop_assert!(fluxes.iter().all(|left| left.abs() <= 1e-7 * largest_flux));
    prop_assert!(
        forces
            .iter()
            .all(|left| left.norm() <= 1e-7 * largest_force)
    );
    Ok(())
}
