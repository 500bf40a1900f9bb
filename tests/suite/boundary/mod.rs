//! Each kind of condition, against closed forms and balances.

mod errors;
#[cfg(feature = "proptest")]
mod mixes;
pub mod samples;
mod standard;
mod time;

use mushnet::assembly::Enforcement;
use mushnet::boundary::*;
use mushnet::prelude::*;

use crate::boundary::samples::*;

fn fixed(grains: impl Into<Grains>) -> Boundary {
    let grains = grains.into();
    velocity(grains.clone(), Vector::x(), 0.0).and(velocity(grains, Vector::y(), 0.0))
}

#[test]
fn every_wall_moves_outward_against_films_in_series() {
    let sample = lattice(5, 3);
    for (moving, opposite, in_series, side_by_side) in [
        (Wall::Right, Wall::Left, 4.0, 3.0),
        (Wall::Left, Wall::Right, 4.0, 3.0),
        (Wall::Top, Wall::Bottom, 2.0, 5.0),
        (Wall::Bottom, Wall::Top, 2.0, 5.0),
    ] {
        let pull = moving_wall(moving, SPEED).and(symmetry(opposite));
        let solution = solve(&sample.mush, &pull.and(drained()));
        let force = sample.squeeze * SPEED * side_by_side / in_series * moving.normal();
        assert_close_vector(solution.reaction(moving).force, force);
        assert_close_vector(solution.reaction(opposite).force, -force);
        assert_close(solution.inflow(), SPEED * side_by_side * D);
    }
}

#[test]
fn a_wall_a_region_and_ids_select_the_same_grains() {
    let mush = lattice(4, 3).mush;
    let pull = |grains: Grains| {
        let pulled = velocity(grains, Vector::x(), SPEED).named("grip");
        solve(&mush, &corner().and(pulled))
    };
    let by_wall = pull(Wall::Right.into());
    let ids = [3, 7, 11, 7].map(GrainId::new);
    let region = Region::new(Point::new(4.0 * D, 0.0), Point::new(3.0 * D, 3.0 * D));
    let collected = ids.into_iter().collect();
    for grains in [
        region.into(),
        ids.into(),
        ids[..].into(),
        ids.to_vec().into(),
        collected,
    ] {
        let solution = pull(grains);
        assert_same_motion(&solution, &by_wall);
        assert_close(solution.stress(), by_wall.stress());
        let grip = solution.named_reaction("grip").unwrap();
        assert_close_vector(grip.force, by_wall.reaction(Wall::Right).force);
    }
}

#[test]
fn fluxes_drive_poiseuille_flow_however_the_junctions_are_selected() {
    let (sample, inflow) = (lattice(5, 3), 1e-9);
    let inlets = sample.mush.tessellation().wall_junctions(Wall::Left);
    let strip = Region::new(Point::new(-D, 0.0), Point::new(0.5 * D, 3.0 * D));
    for junctions in [Junctions::from(Wall::Left), strip.into(), inlets.into()] {
        // Fluxes on one junction add up.
        let both = flux(junctions.clone(), 0.25 * inflow).and(flux(junctions, 0.75 * inflow));
        let held = fixed(Grains::all()).and(liquid_pressure(Wall::Right, 7.0));
        let solution = solve(&sample.mush, &held.and(both.named("pump")));
        for &inlet in inlets {
            let drop = solution.pressure(inlet).unwrap() - 7.0;
            assert_close(drop, 5.0 * inflow / sample.conductance);
            assert_close(solution.inflow_at(inlet), inflow);
        }
        assert_close(
            solution.named_reaction("pump").unwrap().inflow,
            2.0 * inflow,
        );
        assert_close(solution.reaction(Wall::Right).inflow, -2.0 * inflow);
    }
}

#[test]
fn liquid_pumped_into_a_sealed_sample_lifts_its_free_wall() {
    let mush = random(1, 0.92);
    let inlet = mush.tessellation().wall_junctions(Wall::Bottom)[2];
    let walls = corner()
        .and(symmetry(Wall::Right))
        .and(free_wall(Wall::Top));
    let solution = solve(&mush, &walls.and(flux(inlet, 1e-10)));
    assert_close(solution.swept_area_rate(), 1e-10);
    assert_eq!(solution.reaction(Wall::Top).force, Vector::zeros());
}

#[test]
fn a_feeder_adds_its_resistance_to_that_of_the_film() {
    let pair = lattice(2, 1);
    // The film draws D V through the feeder, and half of that passes its middle.
    let own = pair.squeeze + D * D / (4.0 * pair.conductance);
    for resistance in [0.0, -0.0, 1e-320, 1e6, 1e9, 1e15] {
        let pull = corner().and(moving_wall(Wall::Right, SPEED));
        let solution = solve(&pair.mush, &pull.and(feeder(Wall::Top, 0.0, resistance)));
        let force = solution.reaction(Wall::Right).force.x;
        assert_close(force, (own + resistance * D * D) * SPEED);
        assert_close(solution.reaction(Wall::Top).inflow, D * SPEED);
    }
}

#[test]
fn an_oblique_hold_leaves_the_motion_of_least_dissipation() {
    let pair = lattice(2, 1);
    let grain = GrainId::new(1);
    for degrees in [0.0, 20.0, 90.0, 135.0, 260.0] {
        let (sin, cos) = f64::to_radians(degrees).sin_cos();
        let along = Vector::new(cos, sin);
        // The length of a direction does not count.
        let hold = velocity(grain, 3.0 * along, SPEED);
        let solution = solve(&pair.mush, &fixed(Wall::Left).and(drained()).and(hold));
        let mobility = Vector::new(cos / pair.squeeze, sin / pair.shear);
        let force = SPEED / mobility.dot(&along);
        assert_close_vector(solution.velocity(grain), force * mobility);
        assert_close_vector(solution.force_on(grain), force * along);
    }
}

#[test]
fn two_oblique_holds_fix_a_velocity_and_split_its_force() {
    let pair = lattice(2, 1);
    let (grain, target) = (GrainId::new(1), Vector::new(SPEED, -2.0 * SPEED));
    let [first, second] = [Vector::new(0.6, 0.8), Vector::new(-5.0, 12.0) / 13.0];
    let hold = |along: Vector| velocity(grain, along, along.dot(&target));
    let holds = hold(first).named("first").and(hold(second).named("second"));
    let solution = solve(&pair.mush, &fixed(Wall::Left).and(drained()).and(holds));
    assert_close_vector(solution.velocity(grain), target);

    let total = Vector::new(pair.squeeze * target.x, pair.shear * target.y);
    for (name, along, other) in [("first", first, second), ("second", second, first)] {
        let share = total.perp(&other) / along.perp(&other);
        assert_close_vector(solution.named_reaction(name).unwrap().force, share * along);
    }
    assert_eq!(solution.named_reaction("third"), None);
}

#[test]
fn forces_solid_pressures_and_platens_load_a_lattice_alike() {
    let sample = lattice(4, 3);
    let last = Region::new(Point::new(3.0 * D, D), Point::new(4.0 * D, 2.0 * D));
    let stress = FORCE / D;
    // The middle grain of the last column touches the right wall alone.
    let outer = [3, 11].map(GrainId::new);
    for load in [
        force(Wall::Right, Vector::new(2.0, 0.0), FORCE),
        solid_pressure(Wall::Right, -stress),
        solid_pressure(last, -stress).and(force(outer, Vector::x(), FORCE)),
        platen(Wall::Right, stress),
    ] {
        let solution = solve(&sample.mush, &corner().and(drained()).and(load));
        let speed = 3.0 * FORCE / sample.squeeze;
        assert_close_vector(solution.velocity(GrainId::new(7)), speed * Vector::x());
        assert_close(solution.strain_rate(), speed / (4.0 * D));
        assert_close(solution.stress(), stress);
        assert_close(solution.reaction(Wall::Left).force.x, -3.0 * FORCE);
    }
}

#[test]
fn an_oblique_platen_shares_one_speed_and_carries_its_load() {
    let (mush, along) = (random(2, 0.9), Vector::new(0.8, 0.6));
    let pull = from_fn(move |_, _, conditions| {
        conditions.platen(Wall::Right, along, FORCE);
        Ok(())
    });
    let solution = solve(&mush, &fixed(Wall::Left).and(pull));
    assert_close_vector(solution.reaction(Wall::Right).force, FORCE * along);
    assert_close_vector(solution.reaction(Wall::Left).force, -FORCE * along);
    for &grain in mush.tessellation().wall_grains(Wall::Right) {
        let power = FORCE * solution.velocity(grain).dot(&along);
        assert_close(power, solution.dissipation().total());
    }
}

#[test]
fn a_bath_moves_nothing_and_presses_on_the_mirror_planes() {
    let mush = random(3, 0.94);
    let bath = pressure(Wall::Top, 2e5).and(pressure(Wall::Right, 2e5));
    let solution = solve(&mush, &corner().and(bath).and(ambient_pressure(1e5)));
    assert!(solution.velocities().iter().all(|v| v.norm() <= 1e-18));
    for pressure in solution.relative_pressures().iter().flatten() {
        assert_close(*pressure, 1e5);
    }
    let domain = mush.tessellation().domain();
    let sideways = 1e5 * domain.height() * Vector::x();
    assert_close_vector(solution.reaction(Wall::Left).force, sideways);
    assert_close_vector(solution.reaction(Wall::Right).force, -sideways);
    assert_close(
        solution.reaction(Wall::Bottom).force.y,
        1e5 * domain.width(),
    );
}

#[test]
fn the_reactions_of_mixed_conditions_balance_by_either_method() {
    for (seed, solid_fraction) in [(4, 0.88), (5, 0.93), (6, 0.96)] {
        let mush = random(seed, solid_fraction);
        let middle = Region::new(Point::new(4.0 * D, 3.0 * D), Point::new(6.0 * D, 5.0 * D));
        let parts = [
            ("planes", corner()),
            ("platen", platen(Wall::Right, 0.05)),
            ("lid", solid_pressure(Wall::Top, 0.01)),
            ("riser", feeder(Wall::Top, 0.02, 1e8)),
            ("drain", liquid_pressure(Wall::Bottom, -0.01)),
            ("pump", flux(middle, 1e-11)),
            ("weight", force(Grains::all(), -Vector::y(), 0.1 * FORCE)),
        ];
        let named = parts.iter().map(|(name, part)| part.clone().named(*name));
        let all = named.fold(Boundary::default(), Boundary::and);
        let solution = solve(&mush, &all);

        let reactions = parts.map(|(name, _)| solution.named_reaction(name).unwrap());
        let others = |skip| reactions.iter().skip(skip);
        assert_close_vector(others(1).map(|r| r.force).sum(), -reactions[0].force);
        assert_close(
            others(0).map(|r| r.inflow).sum(),
            solution.swept_area_rate(),
        );

        let mut penalty = Assembler::new().with_enforcement(Enforcement::Penalty);
        let response = penalty.solve(&mush, &all).unwrap();
        assert_same_motion(response.solution().unwrap(), &solution);
    }
}

#[test]
fn the_innermost_name_gets_the_reaction() {
    let inner = moving_wall(Wall::Right, SPEED).named("inner");
    let solution = solve(
        &random(1, 0.9),
        &symmetry(Wall::Left).and(inner).named("outer"),
    );
    for (name, wall) in [("inner", Wall::Right), ("outer", Wall::Left)] {
        assert_eq!(solution.named_reaction(name), Some(solution.reaction(wall)));
    }
}

#[test]
fn balanced_loads_on_a_loose_sample_leave_no_drift() {
    let pair = lattice(2, 1);
    let load = FORCE * Vector::new(0.6, 0.8);
    let apart = force(Wall::Right, load, FORCE).and(force(Wall::Left, -load, FORCE));
    let solution = solve(&pair.mush, &apart.and(drained()));
    let half = Vector::new(load.x / pair.squeeze, load.y / pair.shear) / 2.0;
    assert_close_vector(solution.velocity(GrainId::new(0)), -half);
    assert_close_vector(solution.velocity(GrainId::new(1)), half);

    // Two platens, and nothing else: the same flow as with one wall at rest.
    let mush = random(7, 0.92);
    let loose = solve(
        &mush,
        &platen(Wall::Left, 0.1).and(platen(Wall::Right, 0.1)),
    );
    let held = solve(&mush, &symmetry(Wall::Left).and(platen(Wall::Right, 0.1)));
    assert_close(loose.strain_rate(), held.strain_rate());
    let grains = mush.tessellation().grains().iter().zip(loose.velocities());
    let drift: Vector = grains
        .map(|(grain, velocity)| grain.area() * velocity)
        .sum();
    assert!(drift.norm() <= 1e-9 * loose.strain_rate() * D.powi(3));
}

#[test]
fn a_mirror_plane_stands_for_the_mirrored_half() {
    let half = random(8, 0.92);
    let domain = half.tessellation().domain();
    let nuclei: Vec<_> = half.tessellation().nuclei().collect();
    let images = nuclei.iter().map(|point| Point::new(point.x, -point.y));
    let both: Vec<_> = nuclei.iter().copied().chain(images).collect();
    let doubled = Domain::new(domain.width(), 2.0 * domain.height())
        .with_origin(Point::new(0.0, -domain.height()));
    let freeze = |grains: Tessellation| {
        let scheil = Solidification::new(Alloy::al_cu().with_solid_diffusivity(0.0));
        let builder = Mush::builder(grains).solidification(scheil.with_rounded_corners(false));
        builder.tip_contacts(false).build().unwrap()
    };
    let whole = freeze(Tessellation::from_nuclei(doubled, &both).unwrap());

    // The whole has films along the plane. Held shut and drained, they carry no shear.
    let rim = half.tessellation().wall_grains(Wall::Bottom).iter();
    let rim: Grains = rim
        .flat_map(|&id| [id, GrainId::new(id.index() + nuclei.len())])
        .collect();
    let pull = symmetry(Wall::Left)
        .and(moving_wall(Wall::Right, SPEED))
        .and(drained());
    let expected = solve(&whole, &pull.clone().and(velocity(rim, Vector::y(), 0.0)));
    let found = solve(
        &freeze(half.tessellation().clone()),
        &pull.and(symmetry(Wall::Bottom)),
    );
    assert_same_motion(&found, &expected);
    assert_close(found.stress(), expected.stress());
}
