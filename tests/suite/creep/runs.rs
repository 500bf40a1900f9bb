//! The end of a run, its symmetries, its cost, and what it refuses or warns of.

use approx::assert_relative_eq;
use mushnet::analysis::{Axis, film_permeability};
use mushnet::assembly::Enforcement;
use mushnet::error::SimulationError;
use mushnet::prelude::*;
use mushnet::simulation::{Assumption, SimulationBuilder, Stepper};
use mushnet::solid::{CreepLaw, Pores, PowerLaw};
use mushnet::solver::SparseLu;

use super::{pull, start, tearing, warns};
use crate::common::{RATE, SIZE, random};

fn sample(solid_fraction: f64) -> SimulationBuilder {
    Simulation::builder(random(30, 1, solid_fraction).build().unwrap())
}

fn sealed(solid_fraction: f64) -> SimulationBuilder {
    tearing(sample(solid_fraction), pull(Feeding::None))
}

fn assert_same_curve(found: &Simulation, wanted: &Simulation, tolerance: f64) {
    assert_eq!(
        (found.stop(), found.history().len()),
        (wanted.stop(), wanted.history().len())
    );
    let peak = wanted.peak().unwrap().stress;
    for (found, wanted) in found.history().iter().zip(wanted.history()) {
        assert!(
            (found.stress - wanted.stress).abs() <= tolerance * peak,
            "{found:?} {wanted:?}"
        );
    }
}

#[test]
fn a_run_is_torn_once_it_has_borne_next_to_nothing_for_a_percent() {
    // Bonds fail in this sample. Some so small let go of a wall instead.
    let builder = Simulation::builder(random(30, 3, 0.985).build().unwrap());
    let run = tearing(builder, pull(Feeding::None))
        .until_strain(0.3)
        .run()
        .unwrap();
    let (rows, peak) = (run.history(), run.peak().unwrap());
    let (last, loaded) = (
        rows[rows.len() - 1],
        rows.iter().rfind(|row| row.stress >= 0.05 * peak.stress),
    );
    assert_eq!((run.stop(), last.strain), (Some(Stop::Torn), run.strain()));
    assert!((0.01..0.012).contains(&(last.strain - loaded.unwrap().strain)));

    assert!((0.0..1e-3).contains(&(run.fracture_strain().unwrap() - loaded.unwrap().strain)));

    // The work is the area under the curve.
    let areas = rows
        .windows(2)
        .map(|it| 0.5 * (it[0].stress + it[1].stress) * (it[1].strain - it[0].strain));
    assert_relative_eq!(
        last.work.unwrap() / (30.0 * SIZE * SIZE),
        areas.sum::<f64>(),
        max_relative = 0.02
    );
    let channels = || (0..run.mush().films().len()).map(ChannelId::new);
    assert_eq!(
        channels().filter(|&it| run.mush().is_broken(it)).count(),
        last.broken_bonds
    );
    assert!(last.broken_bonds > 0 && channels().any(|it| run.mush().fill(it) == 0.0));
}

#[test]
fn the_weakest_section_is_sound_in_a_solid_and_is_a_neck_in_a_chain() {
    let tear = start(sealed(1.0)).tear().unwrap();
    assert_eq!(
        (tear.open_fraction(), tear.released_grains()),
        (0.0, &[][..])
    );

    // Every cut of a chain of bricks passes one bond, or a wall.
    let nuclei = [0.5, 1.5, 2.5].map(|x| Point::new(x * SIZE, 0.5 * SIZE));
    let cells = Tessellation::from_nuclei(Domain::new(3.0 * SIZE, SIZE), &nuclei).unwrap();
    let mush = Mush::builder(cells).solid_fraction(1.0).build().unwrap();
    let run = tearing(Simulation::builder(mush), pull(Feeding::Ideal));
    let run = run.until_strain(0.01).run().unwrap();
    let necks = [0, 1].map(|it| run.mush().neck(ChannelId::new(it)).unwrap());
    let tear = run.tear().unwrap();
    assert_eq!(tear.channels().len(), 1);
    assert_relative_eq!(
        tear.open_fraction(),
        1.0 - necks[0].min(necks[1]),
        max_relative = 1e-6
    );
    assert!(
        start(sample(0.9).boundary(pull(Feeding::Ideal)))
            .tear()
            .is_none()
    );
}

#[test]
fn a_wet_sample_flows_and_does_not_tear() {
    let run = tearing(sample(0.92), pull(Feeding::Ideal))
        .until_strain(0.04)
        .run()
        .unwrap();
    assert_eq!((run.stop(), run.strain()), (Some(Stop::Completed), 0.04));
    assert!(run.peak().unwrap().stress < 1.0 && run.first_pore().is_none());
}

#[test]
fn the_peak_leaves_out_a_first_row_that_pores_relieve() {
    let run = sealed(0.99).until_strain(0.002).run().unwrap();
    assert!(run.peak().unwrap().stress < run.history()[0].stress);
    assert!(warns(&run, Assumption::NoCavitationAtStart));
    assert_eq!(run.first_pore().unwrap().strain, 0.0);
    assert!(start(sealed(0.99)).peak().is_none());
}

#[test]
fn pressure_solver_penalty_and_a_closure_change_no_curve() {
    let run = |builder: SimulationBuilder| builder.until_strain(0.3).run().unwrap();
    let plain = run(sealed(0.985));
    let pressed = tearing(sample(0.985), pull(Feeding::None).with_pressure(1e5));
    assert_same_curve(&run(pressed), &plain, 0.0);
    assert_same_curve(&run(sealed(0.985).solver(SparseLu::new())), &plain, 1e-4);
    assert_same_curve(
        &run(sealed(0.985).enforcement(Enforcement::Penalty)),
        &plain,
        1e-4,
    );
    let closure = |stress: f64, kelvin: f64| PowerLaw::al_cu().strain_rate(stress, kelvin);
    assert_same_curve(&run(sealed(0.985).creep(closure)), &plain, 1e-4);
}

#[test]
fn a_sample_tears_alike_wherever_its_box_lies() {
    let cells = RandomGrains::new(30, SIZE).tessellate().unwrap();
    let [here, there] = [0.0, -0.02].map(|by| {
        let shift = Vector::new(by, -by);
        let nuclei = Vec::from_iter(cells.nuclei().map(|it| it + shift));
        let moved = Tessellation::from_nuclei(cells.domain().with_origin(shift.into()), &nuclei);
        let mush = Mush::builder(moved.unwrap())
            .solid_fraction(0.985)
            .build()
            .unwrap();
        let builder = tearing(Simulation::builder(mush), pull(Feeding::None));
        builder.until_strain(0.02).run().unwrap()
    });
    assert_same_curve(&there, &here, 1e-4);
}

#[test]
fn a_mush_from_an_earlier_run_goes_on_creeping() {
    let fed = |builder: SimulationBuilder| builder.boundary(pull(Feeding::Ideal));
    let first = |strain| {
        fed(sample(0.99))
            .creep(PowerLaw::al_cu())
            .until_strain(strain)
            .run()
            .unwrap()
    };
    let half = first(0.005).mush().clone();
    assert!(film_permeability(&half, Axis::X).unwrap() >= 0.0);
    let rest = fed(Simulation::builder(half))
        .until_strain(0.01)
        .run()
        .unwrap();
    let [found, wanted] =
        [rest, first(0.01)].map(|run| start(fed(Simulation::builder(run.mush().clone()))));
    assert_relative_eq!(
        found.stress().unwrap(),
        wanted.stress().unwrap(),
        max_relative = 0.005
    );
}

#[test]
fn halving_the_steps_hardly_moves_the_peak() {
    for solid_fraction in [0.97, 0.98, 0.99] {
        let [coarse, fine] = [(15, 0.005), (30, 0.00125)].map(|(steps, tolerance)| {
            let builder = sealed(solid_fraction)
                .steps(steps)
                .step_tolerance(tolerance);
            builder
                .until_strain(0.015)
                .run()
                .unwrap()
                .peak()
                .unwrap()
                .stress
        });
        assert_relative_eq!(coarse, fine, max_relative = 0.03);
    }
}

#[test]
fn a_tear_takes_few_solves() {
    for (solid_fraction, feeding, most) in
        [(0.985, Feeding::Ideal, 340), (0.98, Feeding::None, 660)]
    {
        let mush = random(200, 1, solid_fraction).build().unwrap();
        let builder = tearing(Simulation::builder(mush), pull(feeding));
        let run = builder.until_strain(0.1).run().unwrap();
        assert_eq!(run.stop(), Some(Stop::Torn));
        assert!(run.work().solves <= most, "{} solves", run.work().solves);
    }
}

#[test]
fn shear_bending_and_too_slow_a_creep_get_a_warning() {
    let of = |builder: SimulationBuilder| start(builder.creep(PowerLaw::al_cu()));
    let pulled = of(sample(0.99).boundary(pull(Feeding::Ideal)));
    assert_eq!(pulled.warnings(), []);
    let sheared = of(sample(0.99).boundary(StandardTest::shear(RATE)));
    assert!(warns(&sheared, Assumption::NoRotation));
    let on_one_grain = boundary::force([GrainId::new(7)], Vector::y(), 1.0);
    let bent = of(sample(0.99).boundary(pull(Feeding::Ideal).and(on_one_grain)));
    assert!(warns(&bent, Assumption::NoRotation));
    let stretched = sample(1.0)
        .boundary(pull(Feeding::Ideal))
        .creep(PowerLaw::al_cu());
    let stretched = stretched
        .step_tolerance(1.0)
        .until_strain(0.3)
        .run()
        .unwrap();
    assert!(warns(&stretched, Assumption::SmallStrain));
    let barely_loaded = of(sample(0.995).boundary(StandardTest::creep(1e3)));
    assert!(warns(&barely_loaded, Assumption::ResolvedCreep));
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let fed = || sample(0.99).boundary(pull(Feeding::Ideal));
    let enclosed = StandardTest::biaxial(RATE, RATE).with_feeding(Feeding::None);
    for (builder, words) in [
        (fed().pores(Pores::Grow), "rigid grains"),
        (sealed(0.99).stop_at_pore(true), "stop_at_pore"),
        (sealed(0.99).stepper(Stepper::Explicit), "implicit"),
        (tearing(sample(0.99), enclosed), "volume is fixed"),
    ] {
        let error = builder.until_strain(0.01).build().unwrap_err();
        assert!(matches!(
            error,
            Error::Simulation(SimulationError::Incompatible { .. })
        ));
        assert!(error.to_string().contains(words), "{error}");
    }
    for rate in [f64::NAN, -1.0] {
        let error = fed().creep(move |_, _| rate).until_strain(0.01).build();
        assert!(matches!(
            error,
            Err(Error::Simulation(SimulationError::CreepLaw { .. }))
        ));
    }
    assert!(PowerLaw::new(0.0, 3.0).is_err() && PowerLaw::new(1e-8, 0.5).is_err());
}

#[test]
fn each_contact_keeps_its_own_force_as_others_come_and_go() {
    let mush = Mush::builder(RandomGrains::new(60, 100e-6)).solid_fraction(0.94);
    let builder = tearing(
        Simulation::builder(mush.build().unwrap()),
        pull(Feeding::None),
    );
    let mut run = builder.until_strain(0.04).build().unwrap();
    let (mut new, mut loaded) = (0, 0);
    while run.stop().is_none() {
        let before = Vec::from_iter(run.mush().contacts().iter().map(|it| it.grains));
        run.step().unwrap();
        let (contacts, solution) = (run.mush().contacts(), run.solution().unwrap());
        assert_eq!(contacts.len(), solution.contact_forces().len());
        for (contact, &force) in contacts.iter().zip(solution.contact_forces()) {
            let is_new = !before.contains(&contact.grains);
            assert!(force == 0.0 || !is_new);
            (new, loaded) = (new + usize::from(is_new), loaded + usize::from(force > 0.0));
        }
    }
    assert!(new > 0 && loaded > 0, "{new} new, {loaded} loaded");
}
