//! The built-in elements, against the paper's matrix and a numerical solution of the film.

use std::f64::consts::PI;

use mushnet::element::{Lubrication, WallSlip};
use mushnet::nalgebra::{DMatrix, DVector, Matrix6, Vector6};
use mushnet::prelude::*;

use crate::boundary::samples::{assert_close, assert_says, lattice, solve};

const MU: f64 = 1.5e-3;
const H: f64 = 2e-6;
const LC: f64 = 50e-6;
const RADIUS: f64 = 3e-6;
const SPACING: f64 = 110e-6;
const ARMS: [[f64; 2]; 2] = [[31e-6, 24e-6], [26e-6, 43e-6]];

fn film() -> ChannelGeometry {
    let film = ChannelGeometry::new(H, LC).unwrap();
    film.with_arms(ARMS)
        .unwrap()
        .with_pipe(RADIUS, SPACING)
        .unwrap()
}

fn matrix(element: impl ChannelElement, channel: ChannelGeometry) -> Onsager {
    element.matrix(&channel, &Liquid::new(MU).unwrap()).unwrap()
}

/// The matrix E as Vernède, Dantzig and Rappaz print it.
#[rustfmt::skip]
fn printed() -> Matrix6<f64> {
    let [[ia, ja], [ib, jb]] = ARMS;
    let c1 = 2.0 * H.powi(3) / (3.0 * MU * LC) + PI * RADIUS.powi(4) / (8.0 * MU * SPACING * LC);
    let c2 = MU * (LC / (2.0 * H)).powi(3);
    let c3 = MU * LC / (2.0 * H);
    Matrix6::new(
         c1, -c1, -ia,  ib,   H,   H,
        -c1,  c1, -ja,  jb,  -H,  -H,
         ia,  ja,  c2, -c2, 0.0, 0.0,
        -ib, -jb, -c2,  c2, 0.0, 0.0,
         -H,   H, 0.0, 0.0,  c3, -c3,
         -H,   H, 0.0, 0.0, -c3,  c3,
    )
}

#[track_caller]
fn assert_entries(found: Matrix6<f64>, expected: Matrix6<f64>) {
    approx::assert_relative_eq!(found, expected, epsilon = 0.0, max_relative = 1e-14);
}

#[test]
fn the_element_is_the_printed_matrix() {
    let (element, e) = (matrix(Lubrication::new(), film()), printed());
    assert_entries(element.matrix(), e);
    assert_entries(element.symmetric(), (e + e.transpose()) / 2.0);
    assert_entries(element.antisymmetric(), (e - e.transpose()) / 2.0);
    assert_entries(Onsager::try_from(e).unwrap().into(), e);

    let state = Vector6::new(3.0, -20.0, 1e-6, 4e-6, -2e-5, 7e-5);
    assert_close(element.dissipation(&state), state.dot(&(e * state)));
    assert_eq!(
        element.dissipation(&Vector6::new(1e5, 1e5, 0.3, 0.3, 0.7, 0.7)),
        0.0
    );
}

#[test]
fn a_tip_only_conducts_and_a_closed_channel_keeps_its_pipe() {
    for (half_width, film) in [(H, 2.0 * H.powi(3) / (3.0 * MU * LC)), (0.0, 0.0)] {
        let tip = ChannelGeometry::tip(half_width, LC).unwrap();
        let s = matrix(Lubrication::new(), tip.with_pipe(RADIUS, SPACING).unwrap()).symmetric();
        assert_close(
            s.m11,
            film + PI * RADIUS.powi(4) / (8.0 * MU * SPACING * LC),
        );
        assert_eq!(s.fixed_view::<4, 4>(2, 2).norm(), 0.0);
    }
}

#[test]
fn wall_slip_of_zero_is_the_printed_matrix() {
    assert_entries(
        matrix(WallSlip::new(0.0).unwrap(), film()).matrix(),
        printed(),
    );
}

/// Solves (w u′)′ = −w `source` on 0 < y < 1 by finite volumes, with w = 1 (a slit) or y (a pipe).
/// Navier's condition holds at both ends, and the wall at y = 1 moves at `wall_speed`. Gives
/// ∫ w u dy, and u′ in the middle.
fn profile(weight: fn(f64) -> f64, slip: f64, source: f64, wall_speed: f64) -> (f64, f64) {
    const N: usize = 200;
    let step = 1.0 / N as f64;
    let volumes = DVector::from_fn(N, |k, _| weight((k as f64 + 0.5) * step) * step);
    let (mut stiffness, mut load) = (DMatrix::zeros(N, N), source * &volumes);
    for k in 1..N {
        let link = weight(k as f64 * step) / step;
        for (row, column, sign) in [
            (k, k, 1.0),
            (k - 1, k - 1, 1.0),
            (k, k - 1, -1.0),
            (k - 1, k, -1.0),
        ] {
            stiffness[(row, column)] += sign * link;
        }
    }
    // The profile would reach the wall's speed one slip length inside the wall.
    let grip = 1.0 / (0.5 * step + slip);
    stiffness[(0, 0)] += weight(0.0) * grip;
    stiffness[(N - 1, N - 1)] += grip;
    load[N - 1] += grip * wall_speed;
    let u = stiffness.lu().solve(&load).unwrap();
    (u.dot(&volumes), (u[N / 2] - u[N / 2 - 1]) / step)
}

#[test]
fn wall_slip_agrees_with_a_numerical_solution_of_the_film() {
    let (slit, width): (fn(f64) -> f64, f64) = (|_| 1.0, 2.0 * H);
    for slip in [0.0, 0.1 * H, 5.0 * H] {
        // Fluxes per pressure gradient.
        let in_film = profile(slit, slip / width, 1.0, 0.0).0 * width.powi(3) / MU;
        let in_pipe = 2.0 * PI * profile(|r| r, slip / RADIUS, 1.0, 0.0).0 * RADIUS.powi(4) / MU;
        // Reynolds' equation, in_film P″ = Vn, with no pressure at the ends.
        let squeeze = profile(slit, 0.0, 1.0, 0.0).0 * LC.powi(3) / in_film;
        let shear = MU * LC * profile(slit, slip / width, 0.0, 1.0).1 / width;

        let element = matrix(WallSlip::new(slip).unwrap(), film());
        let s = element.symmetric();
        let conductance = (in_film + in_pipe / SPACING) / LC;
        for (found, expected) in [(s.m11, conductance), (s.m33, squeeze), (s.m55, shear)] {
            assert!((found / expected - 1.0).abs() <= 1e-4, "{found} {expected}");
        }
        // A sliding face drags the same flux with or without slip.
        let dragged = profile(slit, slip / width, 0.0, 1.0).0 * width;
        assert_close(element.antisymmetric().m16, dragged);
    }
}

#[test]
fn a_sample_feels_every_entry_of_a_full_matrix() {
    /// A film whose sliding pushes its faces apart.
    struct Dilatant;
    impl ChannelElement for Dilatant {
        fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> Result<Onsager> {
            let mut e = Lubrication::new().matrix(channel, liquid)?.matrix();
            let opening = Vector6::new(0.0, 0.0, -1.0, 1.0, 0.0, 0.0);
            let sliding = Vector6::new(0.0, 0.0, 0.0, 0.0, -1.0, 1.0);
            e -= e.m55 * (opening * sliding.transpose() + sliding * opening.transpose());
            e.try_into()
        }
    }
    let pair = lattice(2, 1);
    let slide = crate::boundary::samples::drained()
        .and(boundary::symmetry(Wall::Left))
        .and(boundary::velocity(Wall::Left, Vector::y(), 0.0))
        .and(boundary::velocity(Wall::Right, Vector::y(), 1e-6));
    let response = Assembler::new()
        .with_element(Dilatant)
        .solve(&pair.mush, &slide);
    let dilatant = response.unwrap().into_solution().unwrap();
    // No normal force: C2 Vn − C3 Vt = 0.
    let ratio = pair.shear / pair.squeeze;
    assert_close(dilatant.velocity(GrainId::new(1)).x, ratio * 1e-6);
    let plain = solve(&pair.mush, &slide).dissipation().total();
    assert_close(dilatant.dissipation().total(), (1.0 - ratio) * plain);
}

#[test]
fn the_whole_system_splits_into_s_and_a() {
    let mut assembler = Assembler::new();
    let mush = crate::boundary::samples::random(1, 0.9);
    assembler.solve(&mush, &StandardTest::creep(0.1)).unwrap();
    let system = assembler.system().unwrap();
    let [e, s, a] =
        [system.matrix(), system.symmetric(), system.antisymmetric()].map(|m| DMatrix::from(&m));
    assert!(s.amax() > 0.0 && a.amax() > 0.0);
    assert!(s == s.transpose() && a == -a.transpose() && e == s + a);
}

#[test]
fn bad_sizes_and_properties_are_named() {
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        for (error, name) in [
            (Liquid::new(bad).err(), "viscosity"),
            (WallSlip::new(bad).err(), "slip_length"),
            (ChannelGeometry::new(bad, LC).err(), "half_width"),
            (ChannelGeometry::tip(H, bad).err(), "length"),
            (film().with_pipe(bad, SPACING).err(), "pipe_radius"),
            (film().with_pipe(RADIUS, bad).err(), "pipe_spacing"),
        ] {
            assert_says(error.unwrap(), &[name, &format!("{bad:?}")]);
        }
    }
}
