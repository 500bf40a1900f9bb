//! Strategies for what an element in space is given.

use std::f64::consts::TAU;

use nalgebra::DVector;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::element::three_d::{EdgeGeometry, FilmGeometry, polygon};
use crate::space::three_d::Vector;
use crate::testing::channels::{signed_values, three_digit_values};

const MOST_CORNERS: usize = 12;

/// Open films as the assembler meets them: bearing ones, and tips.
///
/// Widths run from 1 nm to 100 µm. The faces are convex polygons of 3 to 12 corners, with a radius
/// of 0.1 µm to 1 mm, up to 16 times as long as broad, and offset. They shrink to a bearing film of
/// 1 µm between aligned equilateral triangles, with a radius of 10 µm.
pub fn film_geometries() -> impl Strategy<Value = FilmGeometry> + Clone {
    let sizes = (
        three_digit_values(-9..=-5, -6),
        three_digit_values(-7..=-4, -5),
    );
    let outlines = (vec(1..=30, 3..=MOST_CORNERS), 0..=4);
    let offsets = [-50..=50, -50..=50];
    (0..4, sizes, outlines, offsets).prop_filter_map(
        "a convex film",
        |(kind, (width, radius), (arcs, flatness), offset)| {
            let corners = on_ellipse(&arcs, radius, radius / f64::from(flatness).exp2());
            let make = [FilmGeometry::new, FilmGeometry::tip][usize::from(kind == 3)];
            let film = make(
                0.5 * width,
                &Vec::from_iter(corners.iter().map(|it| [it.x, it.y])),
            )
            .ok()?;
            Some(slid(
                film,
                &corners,
                offset.map(|it| f64::from(it) / 100.0),
                radius,
            ))
        },
    )
}

/// Corners whose angles lie apart in the proportions of `arcs`.
fn on_ellipse(arcs: &[i32], long: f64, short: f64) -> Vec<crate::Vector> {
    let (step, mut angle) = (TAU / f64::from(arcs.iter().sum::<i32>()), 0.0);
    Vec::from_iter(arcs.iter().map(|&arc| {
        angle += step * f64::from(arc);
        crate::Vector::new(long * angle.cos(), short * angle.sin())
    }))
}

/// The film with its middle moved by `offset` radii, which also takes some of its overlap.
fn slid(
    mut film: FilmGeometry,
    corners: &[crate::Vector],
    offset: [f64; 2],
    radius: f64,
) -> FilmGeometry {
    let centroid = polygon::centroid(corners);
    let corners = Vec::from_iter(corners.iter().map(|corner| corner - centroid));
    let points = Vec::from_iter(corners.iter().map(|it| Vector::new(0.0, it.x, it.y)));
    let middle = Vector::new(0.0, offset[0], offset[1]);
    let kept = 1.0 - middle.norm();
    film.coupling =
        polygon::corner_vectors(&points, &polygon::corner_shares(&corners), radius * middle);
    film.area *= kept;
    film.torsion_constant *= kept * kept;
    film
}

/// Edges that hold liquid, with sections of 10⁻¹⁸ to 10⁻⁸ m² and lengths of 0.1 µm to 1 mm. Their
/// films are closed, or together up to 100 µm wide. They shrink to 1 µm² and 10 µm, with no film.
pub fn edge_geometries() -> impl Strategy<Value = EdgeGeometry> + Clone {
    let widths = prop_oneof![1 => Just(0.0), 3 => three_digit_values(-9..=-5, -6)];
    let sizes = (
        three_digit_values(-18..=-9, -12),
        three_digit_values(-7..=-4, -5),
    );
    (sizes, widths).prop_map(|((section, length), total_film_width)| EdgeGeometry {
        section,
        length,
        total_film_width,
    })
}

/// Pressures and a velocity that suit a film of any shape. [`element_states`] makes them.
#[derive(Clone, Debug, PartialEq)]
pub struct ElementState {
    pressures: Vec<f64>,
    velocity: [f64; 3],
}

impl ElementState {
    /// The vector `U = (P1 … Pn, Vn, Vt1, Vt2)` for a film with n corners, in Pa and m/s.
    pub fn of(&self, film: &FilmGeometry) -> DVector<f64> {
        let pressures = self.pressures.iter().cycle().take(film.corner_count());
        DVector::from_vec(pressures.chain(&self.velocity).copied().collect())
    }
}

/// States of an element.
///
/// Pressures are of 10⁻³ to 10⁶ Pa and speeds of 10⁻⁹ to 10⁻² m/s, with either sign. Some states
/// have equal pressures, or grains that move together. They shrink to rest.
pub fn element_states() -> impl Strategy<Value = ElementState> + Clone {
    let (pressure, speed) = (signed_values(-3..=5, 0), signed_values(-9..=-3, -6));
    let velocities = [speed.clone(), speed.clone(), speed];
    (
        pressure.clone(),
        vec(pressure, 1..=MOST_CORNERS),
        velocities,
    )
        .prop_map(|(level, above, velocity)| ElementState {
            pressures: above.iter().map(|more| level + more).collect(),
            velocity,
        })
}
