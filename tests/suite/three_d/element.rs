//! The law of one film, and the assembler's refusal of a broken one.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use mushnet::error::ElementError;
use mushnet::nalgebra::{DMatrix, DVector};
use mushnet::three_d::element::{EdgeGeometry, Lubrication, WallSlip};
use mushnet::three_d::prelude::*;

use super::common::{pull, random};

fn regular(corners: usize, radius: f64) -> Vec<[f64; 2]> {
    let angles = (0..corners).map(|k| TAU * k as f64 / corners as f64);
    angles
        .map(|it| [radius * it.cos(), radius * it.sin()])
        .collect()
}

fn rectangle(length: f64) -> Vec<[f64; 2]> {
    vec![[0.0, 0.0], [length, 0.0], [length, 1.0], [0.0, 1.0]]
}

#[test]
fn the_torsion_constant_is_exact_for_a_disc_a_triangle_and_a_strip() {
    for (corners, expected, tolerance) in [
        (regular(400, 1.0), PI / 2.0, 2e-4),
        (regular(3, 3_f64.sqrt().recip()), 3_f64.sqrt() / 80.0, 2e-3),
        (rectangle(1e7), 1e7 / 3.0, 1e-3),
        (rectangle(1.0), 0.142730, 4e-6),
    ] {
        let found = FilmGeometry::new(0.5, &corners).unwrap().torsion_constant();
        assert_relative_eq!(found, expected, max_relative = tolerance);
    }
}

#[test]
fn a_uniform_gradient_dissipates_by_the_area() {
    let corners = [[0.0, 0.0], [5.0, 0.2], [5.5, 1.0], [4.0, 1.4], [0.1, 0.5]];
    let film = FilmGeometry::new(0.5, &corners).unwrap();
    let pressures = DVector::from_iterator(5, corners.iter().map(|[x, y]| 3.0 * x - 4.0 * y));
    let power = pressures.dot(&(film.flow_matrix() * &pressures));
    assert_relative_eq!(power, 25.0 * film.area(), max_relative = 1e-12);
    assert_relative_eq!(
        film.coupling().column_sum(),
        film.area() * Vector::x(),
        epsilon = 1e-12
    );
}

#[test]
fn a_polygon_that_is_not_convex_and_anticlockwise_is_refused() {
    let clockwise = Vec::from_iter(rectangle(2.0).into_iter().rev());
    let dart = vec![[0.0, 0.0], [2.0, 1.0], [0.0, 2.0], [1.0, 1.0]];
    for corners in [clockwise, dart, Vec::new(), rectangle(f64::NAN)] {
        assert!(matches!(
            FilmGeometry::new(0.5, &corners),
            Err(Error::InvalidValue { .. })
        ));
    }
}

#[test]
fn slip_matches_the_plane_along_a_strip() {
    use mushnet::element::{ChannelElement, ChannelGeometry};

    let (liquid, slip, length) = (Liquid::new(2.0).unwrap(), WallSlip::new(0.03).unwrap(), 1e7);
    let strip = FilmGeometry::new(0.05, &rectangle(length)).unwrap();
    let found = FilmElement::matrix(&slip, &strip, &liquid)
        .unwrap()
        .matrix()
        / length;
    let channel = ChannelGeometry::new(0.05, 1.0).unwrap();
    assert_eq!([strip.half_width(), strip.width()], [0.05, 0.1]);
    assert_eq!([channel.half_width(), channel.width()], [0.05, 0.1]);
    let expected = ChannelElement::matrix(&slip, &channel, &liquid)
        .unwrap()
        .matrix();
    assert_relative_eq!(
        found.view((0, 0), (2, 2)).sum(),
        expected[(0, 0)],
        max_relative = 1e-3
    );
    assert_relative_eq!(found[(4, 4)], expected[(2, 2)], max_relative = 1e-3);
    assert_relative_eq!(found[(5, 5)], expected[(4, 4)], max_relative = 1e-12);
}

/// The built-in element, with its whole matrix changed. The change is told the number of corners.
struct Changed(fn(&mut DMatrix<f64>, usize));

impl FilmElement for Changed {
    fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> Result<Onsager> {
        let mut matrix = Lubrication::new().matrix(film, liquid)?.matrix();
        self.0(&mut matrix, film.corner_count());
        matrix.try_into()
    }
}

fn stress_with(element: impl FilmElement + 'static) -> Result<f64> {
    let mush = random(30, 1, 0.9).build()?;
    let response = Assembler::new()
        .with_element(element)
        .solve(&mush, &pull(Feeding::None))?;
    Ok(response.solution().unwrap().stress())
}

#[test]
fn a_matrix_passes_through_unchanged() {
    let expected = stress_with(Lubrication::new()).unwrap();
    assert_relative_eq!(
        stress_with(Changed(|_, _| {})).unwrap(),
        expected,
        max_relative = 1e-10
    );
}

#[test]
fn the_assembler_names_the_channel_and_the_broken_law() {
    use ElementError::*;
    type IsLaw = fn(ElementError) -> bool;
    let broken: [(Changed, IsLaw); 9] = [
        (Changed(|e, _| e[(0, 0)] = f64::NAN), |law| law == NotFinite),
        (Changed(|e, _| e[(0, 1)] += e[(0, 0)]), |law| {
            matches!(
                law,
                NotSymmetric {
                    row: 0,
                    column: 1,
                    ..
                }
            )
        }),
        (Changed(|e, n| e[(0, n)] *= -1.0), |law| {
            matches!(law, NotAntisymmetric { .. })
        }),
        (
            Changed(|e, n| e.view_mut((0, 0), (n, n)).neg_mut()),
            |law| matches!(law, NegativeConductance { .. }),
        ),
        (Changed(|e, _| e[(0, 0)] *= 1.001), |law| {
            law == FlowAtUniformPressure
        }),
        (
            Changed(|e, n| e[(n + 2, n + 2)] *= -1.0),
            |law| matches!(law, NegativeResistance { shear, .. } if shear < 0.0),
        ),
        (
            Changed(|e, n| {
                let cross = 1.001 * (e[(n, n)] * e[(n + 2, n + 2)]).sqrt();
                (e[(n, n + 2)], e[(n + 2, n)]) = (cross, cross);
            }),
            |law| matches!(law, NegativeResistance { squeeze, shear, cross, .. } if cross * cross > squeeze * shear),
        ),
        (Changed(|e, n| (e[(0, n)], e[(n, 0)]) = (0.0, 0.0)), |law| {
            matches!(law, LeaksMass { .. })
        }),
        (Changed(|e, n| *e = DMatrix::zeros(n + 4, n + 4)), |law| {
            matches!(law, WrongCorners { .. })
        }),
    ];
    for (element, is_law) in broken {
        let error = stress_with(element).unwrap_err();
        assert!(
            matches!(error, Error::Element { channel: Some(_), law, .. } if is_law(law)),
            "{error}"
        );
    }
}

#[test]
fn an_edge_that_pumps_uphill_is_refused() {
    struct Uphill;
    impl FilmElement for Uphill {
        fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> Result<Onsager> {
            Lubrication::new().matrix(film, liquid)
        }

        fn edge_conductance(&self, edge: &EdgeGeometry, liquid: &Liquid) -> Result<f64> {
            Ok(-edge.conductance(liquid))
        }
    }
    let error = stress_with(Uphill).unwrap_err();
    assert!(matches!(
        error,
        Error::Element {
            law: ElementError::NegativeConductance { .. },
            ..
        }
    ));
}
