//! The conformance checks of the four traits.

use nalgebra::Matrix6;
use proptest::prelude::*;

use super::sampled::Sampled;
use super::search::{find_violation, with_sample};
use super::{MushesIn, Violation, channel_geometries, liquids, mushes};
use crate::assembly::AssemblerIn;
use crate::boundary::{BoundaryCondition, ConditionsIn, Feeding, StandardTestIn};
use crate::element::{ChannelElement, ChannelGeometry, Onsager, WallSlip};
use crate::microstructure::{Microstructure, Tessellation};
use crate::mush::{Mush, MushIn};
use crate::solver::Solver;

pub(super) const STATELESS_ELEMENT: &str =
    "an element must depend on its arguments alone, but two calls differ; keep no state";
pub(super) const RESISTS: &str = "a bearing film must resist squeezing and shear, or nothing may \
    hold a grain; make both resistances above zero";

/// Checks a family of microstructures. `make` gets a number of grains, from 1 to 60, and a seed,
/// and is free to ignore either.
///
/// Each must give grains that tile their box, and the same grains every time.
///
/// ```
/// use mushnet::{microstructure::RandomGrains, testing::check_microstructure};
///
/// check_microstructure(|grains, seed| RandomGrains::new(grains, 100e-6).with_seed(seed))?;
/// # Ok::<(), mushnet::testing::Violation>(())
/// ```
///
/// # Errors
///
/// The first law that is broken.
pub fn check_microstructure<M: Microstructure>(
    make: impl FnMut(usize, u64) -> M,
) -> Result<(), Violation> {
    microstructure_laws(make, M::tessellate, Tessellation::check)
}

pub(super) fn microstructure_laws<M, T: PartialEq>(
    mut make: impl FnMut(usize, u64) -> M,
    tessellate: fn(&M) -> crate::Result<T>,
    check: fn(&T) -> crate::Result<()>,
) -> Result<(), Violation> {
    const TILES: &str = "a microstructure must give grains that tile their box";
    let describe = |(grains, seed)| (format!("grains = {grains}, seed = {seed}"), None);
    find_violation(
        (1..=60_usize, any::<u64>()),
        48,
        describe,
        |&(grains, seed)| {
            let microstructure = make(grains, seed);
            let first = tessellate(&microstructure).map_err(Violation::of(TILES))?;
            check(&first).map_err(Violation::of(TILES))?;
            require(
                first == tessellate(&microstructure).map_err(Violation::of(TILES))?,
                "a microstructure must give the same grains every time, but two calls differ; store \
             a seed, and start the generator inside `tessellate`",
            )
        },
    )
}

/// Checks an element on [`channel_geometries`] and [`liquids`].
///
/// Its matrix must obey the laws of [`Onsager::check`], so its dissipation is never negative.
/// It must also be the same every time, resist all relative motion in a bearing film, and not
/// depend on which grain is called a.
///
/// # Errors
///
/// The first law that is broken.
pub fn check_element(element: &(impl ChannelElement + ?Sized)) -> Result<(), Violation> {
    let describe = |(channel, liquid)| (format!("{channel:?}, {liquid:?}"), None);
    let inputs = (channel_geometries(), liquids());
    find_violation(inputs, 512, describe, |(channel, liquid)| {
        let lawful = |channel: &ChannelGeometry| {
            let matrix = element.matrix(channel, liquid);
            matrix
                .and_then(|matrix| matrix.check(channel).map(|()| matrix))
                .map_err(Violation::of("every channel must get a lawful matrix"))
        };
        let (first, turned) = (lawful(channel)?, lawful(&half_turn(channel))?);
        require(first == lawful(channel)?, STATELESS_ELEMENT)?;
        let entries = first.matrix();
        require(
            !channel.is_bearing() || (entries[(2, 2)] > 0.0 && entries[(4, 4)] > 0.0),
            RESISTS,
        )?;
        require(
            agree_after_half_turn(&first, &turned),
            "which grain is called a must not matter, but the matrix changes with it; treat both \
             faces alike, and both ends",
        )
    })
}

/// The same channel with a and b exchanged, and therefore i and j.
fn half_turn(channel: &ChannelGeometry) -> ChannelGeometry {
    let [[ia, ja], [ib, jb]] = channel.arms;
    ChannelGeometry {
        arms: [[jb, ib], [ja, ia]],
        ..*channel
    }
}

fn agree_after_half_turn(first: &Onsager, turned: &Onsager) -> bool {
    // U becomes (Pj, Pi, −Vnb, −Vna, −Vtb, −Vta), so S keeps its sign and A changes it.
    let exchanged =
        |part: Matrix6<f64>| Matrix6::from_fn(|row, column| part[(row ^ 1, column ^ 1)]);
    let (s, a) = (first.symmetric(), first.antisymmetric());
    let scales = s.diagonal().map(f64::sqrt);
    let defect = (exchanged(turned.symmetric()) - s).abs();
    defect <= 1e-9 * scales * scales.transpose()
        && (exchanged(turned.antisymmetric()) + a).amax() <= 1e-9 * a.amax()
}

/// Checks a boundary condition on `samples`, at times from 0 to 10 s.
///
/// It must state valid ids and values that do not conflict, leave no load unbalanced, and depend
/// on its arguments alone. It may lock a sample. Pass [`mushes()`](mushes) for a condition that
/// suits any sample between walls, or `Just(mush)` for one that is made for one sample.
///
/// ```
/// use mushnet::boundary::StandardTest;
/// use mushnet::testing::{check_boundary, mushes};
///
/// check_boundary(&StandardTest::shear(1e-3), mushes().with_periodic(true))?;
/// # Ok::<(), mushnet::testing::Violation>(())
/// ```
///
/// # Errors
///
/// The first law that is broken.
pub fn check_boundary(
    boundary: &dyn BoundaryCondition,
    samples: impl Strategy<Value = Mush>,
) -> Result<(), Violation> {
    boundary_laws(boundary, samples)
}

pub(super) fn boundary_laws<S: Sampled>(
    boundary: &dyn BoundaryCondition<S>,
    samples: impl Strategy<Value = MushIn<S>>,
) -> Result<(), Violation> {
    let times = (0..=1000).prop_map(|hundredths| f64::from(hundredths) / 100.0);
    let describe = |(time, mush)| with_sample(format!("time = {time} s, {mush:?}"), mush);
    find_violation((times, samples), 32, describe, |(time, mush)| {
        let stated = |time| {
            ConditionsIn::gather(boundary, time, mush)
                .map(|conditions| format!("{conditions:?}"))
                .map_err(Violation::of("a condition must state valid ids and values"))
        };
        // A stepper goes back in time whenever it rejects a step.
        let (early, late) = (stated(0.5 * time)?, stated(*time)?);
        require(
            early == stated(0.5 * time)? && late == stated(*time)?,
            "a condition must depend on its arguments alone, but two calls differ; keep no \
             state, since it is also called for steps that are rejected",
        )?;
        S::solve(&mut S::assembler(), mush, boundary, *time)
            .map_err(Violation::of("the stated conditions must have a solution"))
    })
}

/// Checks a solver on the systems of [`mushes`]. `make` gives a new solver for each sample.
///
/// The solver's answers must be close enough for iterative refinement to balance the fluxes and
/// forces: for a first matrix, for another right-hand side, for new values in the same pattern, and
/// for a new pattern.
///
/// ```
/// mushnet::testing::check_solver(mushnet::solver::DenseLu::new)?;
/// # Ok::<(), mushnet::testing::Violation>(())
/// ```
///
/// # Errors
///
/// The first law that is broken.
pub fn check_solver<S: Solver + 'static>(make: impl FnMut() -> S) -> Result<(), Violation> {
    solver_laws(make, mushes().with_grains(4..=40))
}

pub(super) fn solver_laws<S: Sampled, T: Solver + 'static>(
    mut make: impl FnMut() -> T,
    samples: MushesIn<S>,
) -> Result<(), Violation> {
    let describe = |mush| with_sample(format!("a tension test on {mush:?}"), mush);
    find_violation(samples, 24, describe, |mush| {
        let solve = |assembler: &mut AssemblerIn<S>, test: StandardTestIn<S>, law| {
            S::solve(assembler, mush, &test, 0.0).map_err(Violation::of(law))
        };
        let (fed, mut assembler) = (
            StandardTestIn::tension(4e-3),
            S::assembler().with_solver(make()),
        );
        solve(
            &mut assembler,
            fed,
            "a solver must solve the matrix that it has factored",
        )?;
        let faster = StandardTestIn::tension(1.0);
        solve(
            &mut assembler,
            faster,
            "`solve` must keep the factors for the next call",
        )?;
        let slip = WallSlip::new(1e-4).map_err(Violation::of("a slip length must be valid"))?;
        assembler = S::with_slip(assembler, slip);
        solve(
            &mut assembler,
            fed,
            "`factor` must replace the earlier factors",
        )?;
        let sealed = fed.with_feeding(Feeding::None);
        solve(
            &mut assembler,
            sealed,
            "`analyze` must replace the earlier pattern",
        )
    })
}

pub(super) fn require(holds: bool, law: &str) -> Result<(), Violation> {
    holds.then_some(()).ok_or_else(|| Violation::new(law))
}
