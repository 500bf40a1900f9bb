//! The conformance checks of the four traits in space.

use nalgebra::{DMatrix, Matrix3};
use proptest::prelude::*;

use super::{edge_geometries, film_geometries, mushes};
use crate::boundary::BoundaryCondition;
use crate::dimension::Dim3;
use crate::element::three_d::{FilmElement, FilmGeometry, Onsager};
use crate::microstructure::three_d::{Microstructure, Tessellation};
use crate::mush::three_d::Mush;
use crate::solver::Solver;
use crate::testing::checks::{
    RESISTS, STATELESS_ELEMENT, boundary_laws, microstructure_laws, require, solver_laws,
};
use crate::testing::search::find_violation;
use crate::testing::{Violation, liquids};

/// Checks a family of microstructures. `make` gets a number of grains, from 1 to 60, and a seed,
/// and is free to ignore either.
///
/// Each must give grains that tile their box, and the same grains every time.
///
/// # Errors
///
/// The first law that is broken.
pub fn check_microstructure<M: Microstructure>(
    make: impl FnMut(usize, u64) -> M,
) -> Result<(), Violation> {
    microstructure_laws(make, M::tessellate, Tessellation::check)
}

/// Checks an element on [`film_geometries`], [`edge_geometries`] and [`liquids`].
///
/// Its matrix must obey the laws of [`Onsager::check`], and no edge may have a negative
/// conductance, so its dissipation is never negative. It must also be the same every time, resist
/// all relative motion in a bearing film, and not depend on which grain is called a, which corner
/// comes first or where the two tangents point.
///
/// # Errors
///
/// The first law that is broken.
pub fn check_element(element: &(impl FilmElement + ?Sized)) -> Result<(), Violation> {
    check_films(element)?;
    check_edges(element)
}

fn check_films(element: &(impl FilmElement + ?Sized)) -> Result<(), Violation> {
    let describe = |(film, liquid)| (format!("{}, {liquid:?}", in_words(&film)), None);
    find_violation(
        (film_geometries(), liquids()),
        512,
        describe,
        |(film, liquid)| {
            let lawful = |film: &FilmGeometry| {
                let matrix = element.matrix(film, liquid);
                matrix
                    .and_then(|matrix| matrix.check(film).map(|()| matrix))
                    .map_err(Violation::of("every film must get a lawful matrix"))
            };
            let (first, other_side) = (lawful(film)?, OtherSide::of(film));
            require(first == lawful(film)?, STATELESS_ELEMENT)?;
            require(
                !film.is_bearing() || first.resistance.diagonal().min() > 0.0,
                RESISTS,
            )?;
            require(
                other_side.agrees(&first, &lawful(&other_side.film(film))?),
                "which grain is called a must not matter, but the matrix changes with it; treat both \
             faces alike, all corners, and both tangents",
            )
        },
    )
}

fn check_edges(element: &(impl FilmElement + ?Sized)) -> Result<(), Violation> {
    let describe = |(edge, liquid)| (format!("{edge:?}, {liquid:?}"), None);
    find_violation(
        (edge_geometries(), liquids()),
        256,
        describe,
        |(edge, liquid)| {
            let conductance = || {
                (element.edge_conductance(edge, liquid))
                    .map_err(Violation::of("every edge must get a conductance"))
            };
            let first = conductance()?;
            require(
                (0.0..f64::INFINITY).contains(&first),
                &format!(
                    "the conductance of an edge is {first:e}; make it finite, and zero or more"
                ),
            )?;
            require(first == conductance()?, STATELESS_ELEMENT)
        },
    )
}

/// Without the matrices, which would fill a screen.
fn in_words(film: &FilmGeometry) -> String {
    format!(
        "a {} with {} corners, width: {:e}, area: {:e}, torsion_constant: {:e}",
        if film.bearing { "bearing film" } else { "tip" },
        film.corner_count(),
        film.width,
        film.area,
        film.torsion_constant
    )
}

/// How a film looks with a and b exchanged.
struct OtherSide {
    /// The corners run the other way round.
    corners: DMatrix<f64>,
    /// The normal and the relative velocity both turn round, which leaves a mirror of the tangents.
    frame: Matrix3<f64>,
}

impl OtherSide {
    fn of(film: &FilmGeometry) -> Self {
        let n = film.corner_count();
        Self {
            corners: DMatrix::from_fn(n, n, |k, l| f64::from(u8::from(k + l + 1 == n))),
            frame: Matrix3::new(1.0, 0.0, 0.0, 0.0, 0.6, 0.8, 0.0, 0.8, -0.6),
        }
    }

    fn film(&self, film: &FilmGeometry) -> FilmGeometry {
        FilmGeometry {
            flow_matrix: &self.corners * &film.flow_matrix * &self.corners,
            coupling: self.frame * &film.coupling * &self.corners,
            ..*film
        }
    }

    /// Whether `other` is `first` as seen from this side.
    fn agrees(&self, first: &Onsager, other: &Onsager) -> bool {
        let conductance = &self.corners * &other.conductance * &self.corners - &first.conductance;
        let coupling = self.frame * &other.coupling * &self.corners - &first.coupling;
        let resistance = self.frame * other.resistance * self.frame - first.resistance;
        let scales = first.resistance.diagonal().map(f64::sqrt);
        conductance.amax() <= 1e-9 * first.conductance.amax()
            && coupling.amax() <= 1e-9 * first.coupling.amax()
            && resistance.abs() <= 1e-9 * scales * scales.transpose()
    }
}

/// Checks a boundary condition on `samples`, for the same laws
/// [as in the plane](crate::testing::check_boundary).
///
/// Pass [`mushes()`](mushes) for a condition that suits any sample between walls, or `Just(mush)`
/// for one that is made for one sample.
///
/// # Errors
///
/// The first law that is broken.
pub fn check_boundary(
    boundary: &dyn BoundaryCondition<Dim3>,
    samples: impl Strategy<Value = Mush>,
) -> Result<(), Violation> {
    boundary_laws(boundary, samples)
}

/// Checks a solver on the systems of [`mushes`], for the same laws
/// [as in the plane](crate::testing::check_solver). `make` gives a new solver for each sample.
///
/// # Errors
///
/// The first law that is broken.
pub fn check_solver<S: Solver + 'static>(make: impl FnMut() -> S) -> Result<(), Violation> {
    solver_laws(make, mushes().with_grains(4..=20))
}
