//! The laws that every solution obeys, on random samples with unequal fronts and displaced grains.

use mushnet::assembly::Enforcement;
use mushnet::element::Lubrication;
use mushnet::mush::ChannelState;
use mushnet::nalgebra::{DMatrix, Vector6};
use mushnet::prelude::*;
use mushnet::solver::{DenseLu, SparseLu};
use mushnet::testing::mushes;
use proptest::prelude::*;

use crate::common::{RATE, close, feedings, pull, seeded};

fn samples() -> impl Strategy<Value = Mush> {
    mushes().with_grains(8..=60)
}

/// The solution; a locked sample is rejected.
fn flowing(
    assembler: &mut Assembler,
    mush: &Mush,
    test: &dyn BoundaryCondition,
) -> Result<Solution, TestCaseError> {
    let solution = assembler.solve(mush, test)?.into_solution();
    solution.ok_or_else(|| TestCaseError::reject("locked"))
}

fn element(mush: &Mush, channel: usize) -> Onsager {
    let geometry = mush.channel_geometry(ChannelId::new(channel));
    let liquid = mush.liquid();
    Lubrication::new().matrix(&geometry, &liquid).unwrap()
}

/// A sum, the sum of the sizes of its terms, and whether one has an undetermined pressure.
#[derive(Clone, Copy, Default)]
struct Tally<T>(T, f64, bool);

/// The flux out of each junction and the force of each cluster on the liquid. They come from the
/// 6×6 matrices and one term per corner, not from the reduced form that the assembler uses.
fn tallies(mush: &Mush, solution: &Solution) -> (Vec<Tally<f64>>, Vec<Tally<Vector>>) {
    let points = mush.junction_positions();
    let mut fluxes = vec![Tally::<f64>::default(); points.len()];
    let mut forces = vec![Tally::<Vector>::default(); mush.clusters().count()];
    for (index, channel) in mush.tessellation().channels().iter().enumerate() {
        let (id, n, t) = (ChannelId::new(index), channel.normal(), channel.tangent());
        let (film, centre) = (mush.film(id), mush.film_middle(id));
        let ends = channel.junctions();
        let p = ends.map(|end| solution.pressure(end).unwrap_or_default());
        let undetermined = ends.iter().any(|&end| solution.pressure(end).is_none());
        let v = channel.grains().map(|grain| solution.velocity(grain));
        let [vn, vt] = [n, t].map(|axis| v.map(|v| v.dot(&axis)));
        let state = Vector6::new(p[0], p[1], vn[0], vn[1], vt[0], vt[1]);
        let matrix = element(mush, index).matrix();
        let (w, size) = (matrix * state, matrix.abs() * state.abs());
        let half_width = mush.channel_geometry(id).half_width();
        for face in 0..2 {
            let force = &mut forces[mush.clusters().of(channel.grains()[face]).index()];
            force.0 += w[2 + face] * n + w[4 + face] * t;
            force.1 += size[2 + face] + size[4 + face];
            force.2 |= undetermined;
            if film.state == ChannelState::Tip {
                // The drag of 1e-3 μ that holds a grain with no bearing film.
                force.1 += 1e8 * 1e-3 * mush.alloy().viscosity() * (v[1] - v[0]).norm();
            }
            fluxes[ends[face].index()].0 += w[face];
            fluxes[ends[face].index()].1 += size[face];
            fluxes[ends[face].index()].2 |= undetermined;
            for end in 0..2 {
                let along = [-1.0, 1.0][end] * film.arms[face][end];
                let corner = centre + along * t + [-1.0, 1.0][face] * half_width * n;
                let arm = corner - points[ends[end].index()];
                let outline = if face == end { -1.0 } else { 1.0 } * Vector::new(-arm.y, arm.x);
                force.0 += p[end] * outline;
                force.1 += (p[end] * outline).norm();
                fluxes[ends[end].index()].0 -= outline.dot(&v[face]);
                fluxes[ends[end].index()].1 += outline.norm() * v[face].norm();
            }
        }
    }
    (fluxes, forces)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn s_is_semi_definite_and_a_is_antisymmetric(mush in samples(), feeding in feedings()) {
        let mut assembler = Assembler::new();
        flowing(&mut assembler, &mush, &pull(feeding))?;
        let system = assembler.system().unwrap();
        let [e, s, a] = [system.matrix(), system.symmetric(), system.antisymmetric()]
            .map(|sparse| DMatrix::from(&sparse));
        prop_assert!(s == s.transpose() && a == -a.transpose() && e == &s + &a);
        let (signed, load) = system.quasi_definite();
        let signed = DMatrix::from(&signed);
        prop_assert!(signed == signed.transpose() && load.abs() == system.load().abs());
        let scales = s.diagonal().map(|entry| entry.abs().sqrt().max(1e-150));
        let unit = s.map_with_location(|i, j, entry| entry / scales[i] / scales[j]);
        prop_assert!(unit.symmetric_eigenvalues().iter().all(|value| *value >= -1e-12));
    }

    #[test]
    fn dissipation_is_positive_and_equals_the_boundary_power(
        mush in samples(),
        feeding in feedings(),
    ) {
        let solution = flowing(&mut Assembler::new(), &mush, &pull(feeding))?;
        for parts in solution.channels().iter().map(|flow| flow.dissipation()) {
            prop_assert!(parts.flow >= 0.0 && parts.squeeze >= 0.0 && parts.shear >= 0.0);
        }
        let total = solution.dissipation().total();
        close(total, solution.boundary_power(), 1e-7)?;
        close(total, solution.stress() * RATE * mush.tessellation().domain().area(), 1e-7)?;
    }

    #[test]
    fn mass_and_force_balance(mush in samples(), feeding in feedings()) {
        let solution = flowing(&mut Assembler::new(), &mush, &pull(feeding))?;
        prop_assert!(solution.mass_residual() <= 1e-8 && solution.force_residual() <= 1e-8);

        let (fluxes, mut forces) = tallies(&mush, &solution);
        let cluster = |grain| mush.clusters().of(grain).index();
        for grain in (0..mush.displacements().len()).map(GrainId::new) {
            forces[cluster(grain)].0 -= solution.force_on(grain);
        }
        for (contact, push) in mush.contacts().iter().zip(solution.contact_forces()) {
            forces[cluster(contact.grains[0])].0 += *push * contact.normal;
            forces[cluster(contact.grains[1])].0 -= *push * contact.normal;
        }
        let (d, width) = (mush.tessellation().grain_size(), mush.tessellation().domain().width());
        prop_assert!(fluxes.iter().any(|tally| !tally.2) && forces.iter().any(|tally| !tally.2));
        for (index, Tally(net, size, undetermined)) in fluxes.into_iter().enumerate() {
            let miss = net - solution.inflow_at(JunctionId::new(index));
            let limit = 1e-8 * (size + RATE * width * d);
            prop_assert!(miss.is_finite() && limit.is_finite(), "junction {index}");
            prop_assert!(undetermined || miss.abs() <= limit, "junction {index}: {miss:e}");
        }
        for (index, Tally(net, size, undetermined)) in forces.into_iter().enumerate() {
            let limit = 1e-8 * (size + solution.stress() * d);
            prop_assert!(net.norm().is_finite() && limit.is_finite(), "cluster {index}");
            prop_assert!(undetermined || net.norm() <= limit, "cluster {index}: {net:?}");
        }
    }

    #[test]
    fn no_other_motion_dissipates_less(
        mush in samples(),
        feeding in feedings(),
        grain in any::<prop::sample::Index>(),
        angle in 0.0..std::f64::consts::TAU,
    ) {
        let free = flowing(&mut Assembler::new(), &mush, &pull(feeding))?;
        let grain = GrainId::new(grain.index(mush.displacements().len()));
        let held = |wall| mush.tessellation().wall_grains(wall).contains(&grain);
        prop_assume!(![Wall::Left, Wall::Right, Wall::Bottom].into_iter().any(held));
        let direction = Vector::new(angle.cos(), angle.sin());
        let speed = free.velocity(grain).dot(&direction) + 0.01 * RATE * 100e-6;
        let pushed = pull(feeding).and(boundary::velocity(grain, direction, speed));
        let pushed = flowing(&mut Assembler::new(), &mush, &pushed)?;
        prop_assert!(pushed.dissipation().total() >= (1.0 - 1e-9) * free.dissipation().total());
    }

    /// A flow round a grain keeps every balance. Its first-order cost, Σ q / C1, must vanish.
    #[test]
    fn no_other_flow_dissipates_less(mush in samples(), feeding in feedings()) {
        let solution = flowing(&mut Assembler::new(), &mush, &pull(feeding))?;
        let pressures = solution.relative_pressures().iter().flatten();
        let scale = pressures.fold(solution.stress(), |most, p| p.abs().max(most));
        for grain in (0..mush.displacements().len()).map(GrainId::new) {
            let costs = mush.tessellation().sides(grain).iter().map(|side| {
                let (id, face) = side.channel()?;
                let (flow, c1) = (solution.channel(id), element(&mush, id.index()).matrix().m11);
                let q_by_c1 = (flow.dissipation().flow / c1).sqrt().copysign(flow.pressure_drop());
                (c1 != 0.0).then_some([1.0, -1.0][face] * q_by_c1)
            });
            let cost: Option<f64> = costs.sum();
            prop_assert!(cost.is_none_or(|cost| cost.abs() <= 1e-8 * scale), "{grain}: {cost:?}");
        }
    }

    #[test]
    fn the_walls_of_a_sealed_sample_sweep_no_area(mush in samples()) {
        let solution = flowing(&mut Assembler::new(), &mush, &pull(Feeding::None))?;
        let (sample, points) = (mush.tessellation(), mush.junction_positions());
        let mut swept = 0.0;
        for channel in sample.channels() {
            // Each outline is closed, so what its channels sweep, its wall sides sweep back.
            let [a, b] = channel.grains().map(|grain| solution.velocity(grain));
            let [i, j] = channel.junctions().map(|end| points[end.index()]);
            swept += (b - a).perp(&(j - i));
        }
        let pulled = RATE * sample.domain().area();
        prop_assert!(swept.abs() <= 1e-8 * pulled, "{swept:e}");
        prop_assert!(solution.swept_area_rate().abs() <= 1e-8 * pulled);
    }

    #[test]
    fn a_uniform_pressure_moves_nothing(mush in samples()) {
        let bath = Wall::ALL.iter().map(|&wall| boundary::pressure(wall, 1e5));
        let held = boundary::symmetry(Wall::Left).and(boundary::symmetry(Wall::Bottom));
        let solution = flowing(&mut Assembler::new(), &mush, &bath.fold(held, |a, b| a.and(b)))?;
        // A force of 1e5 Pa on a grain would drive it at about 1e-2 m/s.
        prop_assert!(solution.velocities().iter().all(|velocity| velocity.norm() <= 1e-11));
    }

    #[test]
    fn a_rigid_translation_costs_nothing(mush in samples(), x in -1e-6..1e-6, y in 1e-7..1e-6) {
        let carried = boundary::velocity(Wall::Left, Vector::x(), x)
            .and(boundary::velocity(Wall::Left, Vector::y(), y));
        let solution = flowing(&mut Assembler::new(), &mush, &carried)?;
        let mut lags = solution.velocities().iter().map(|v| (v - Vector::new(x, y)).norm());
        prop_assert!(lags.all(|lag| lag <= 1e-14));
        // Sliding one ordinary film at that speed takes 1e-14 W/m.
        prop_assert!(solution.dissipation().total() <= 1e-24);
    }

    #[test]
    fn stress_is_linear_in_the_rate_and_ignores_the_ambient_pressure(
        mush in samples(),
        feeding in feedings(),
        factor in 1e-3..1e3,
        pressure in -2e5..1e7,
    ) {
        let plain = flowing(&mut Assembler::new(), &mush, &pull(feeding))?;
        let test = StandardTest::tension(factor * RATE).with_feeding(feeding);
        let scaled = flowing(&mut Assembler::new(), &mush, &test.with_pressure(pressure))?;
        close(scaled.stress(), factor * plain.stress(), 1e-7)?;
    }

    #[test]
    fn the_solvers_and_both_ways_to_enforce_agree(mush in samples(), feeding in feedings()) {
        let test = pull(feeding);
        let expected = flowing(&mut Assembler::new(), &mush, &test)?.stress();
        for mut assembler in [
            Assembler::new().with_solver(SparseLu::new()),
            Assembler::new().with_solver(DenseLu::new()),
            Assembler::new().with_enforcement(Enforcement::Penalty),
        ] {
            let solution = assembler.solve(&mush, &test)?.into_solution();
            close(solution.map_or(f64::NAN, |found| found.stress()), expected, 1e-7)?;
        }
    }
}
