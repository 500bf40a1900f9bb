//! What an element is told: the shape of a film, and that of an edge.

use nalgebra::{DMatrix, Matrix3xX};

use super::polygon;
use crate::element::Liquid;
use crate::error::{finite, non_negative, positive, require};
use crate::space::three_d::Vector as Vector3;
use crate::{Result, Vector};

/// Times a², the no-slip conductance of the space between three touching cylinders.
const CUSPS: f64 = 0.0201;
/// How much of each open film's width widens an edge. It is this crate's own assumption.
const WIDENING: f64 = 0.7;

/// The shape of one open film, as an element sees it.
///
/// Vectors are in the film's own frame: the normal from grain a to grain b, and then two tangents.
/// The rules for tips are already applied, so the width is always above zero.
#[derive(Clone, Debug, PartialEq)]
pub struct FilmGeometry {
    pub(crate) width: f64,
    pub(crate) area: f64,
    pub(crate) torsion_constant: f64,
    pub(crate) bearing: bool,
    pub(crate) flow_matrix: DMatrix<f64>,
    pub(crate) coupling: Matrix3xX<f64>,
}

impl FilmGeometry {
    /// A bearing film of half-width `h` between two aligned faces, which are `w = 2h` apart. The
    /// corners run anticlockwise round a convex polygon. All is in m.
    ///
    /// # Errors
    ///
    /// A number is not finite, the half-width is not above zero, or the corners are not as stated.
    pub fn new(half_width: f64, corners: &[[f64; 2]]) -> Result<Self> {
        for &coordinate in corners.as_flattened() {
            finite("corners", coordinate)?;
        }
        let mut corners: Vec<Vector> = corners.iter().copied().map(Vector::from).collect();
        let (area, perimeter) = polygon::area_and_perimeter(&corners);
        let is_convex = polygon::sides(&corners).all(|(from, to)| {
            let is_within = |it: &Vector| (to - from).perp(&(it - from)) >= -1e-9 * area;
            from != to && corners.iter().all(is_within)
        });
        let expected = "that of a convex polygon: list its corners anticlockwise, each once";
        require("the area", area, is_convex && area > 0.0, expected)?;

        let centroid = polygon::centroid(&corners);
        corners.iter_mut().for_each(|corner| *corner -= centroid);
        let points = Vec::from_iter(corners.iter().map(|it| Vector3::new(0.0, it.x, it.y)));
        let shares = polygon::corner_shares(&corners);
        Ok(Self {
            width: 2.0 * positive("half_width", half_width)?,
            area,
            torsion_constant: polygon::torsion_constant(&corners, perimeter),
            bearing: true,
            flow_matrix: polygon::flow_matrix(&corners),
            coupling: polygon::corner_vectors(&points, &shares, Vector3::zeros()),
        })
    }

    /// A tip: a film that conducts but bears no load. It takes what [`new`](Self::new) does. Unlike
    /// in the plane, the half-width cannot be 0, since no closed film reaches an element.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn tip(half_width: f64, corners: &[[f64; 2]]) -> Result<Self> {
        let mut film = Self::new(half_width, corners)?;
        (film.bearing, film.area, film.torsion_constant) = (false, 0.0, 0.0);
        Ok(film)
    }

    /// `h`: half the distance between the faces, in m.
    #[inline]
    pub fn half_width(&self) -> f64 {
        0.5 * self.width
    }

    /// `w = 2h`: the distance between the faces, in m.
    #[inline]
    pub fn width(&self) -> f64 {
        self.width
    }

    /// `A`: the area over which the faces overlap, in m². It is 0 in a tip.
    #[inline]
    pub fn area(&self) -> f64 {
        self.area
    }

    /// `J`: Saint-Venant's torsion constant of the overlap, in m⁴, since squeezed liquid obeys the
    /// same Poisson equation. It comes from a fit, good to 2 % as a rule and 8 % at worst. It is 0
    /// in a tip.
    #[inline]
    pub fn torsion_constant(&self) -> f64 {
        self.torsion_constant
    }

    /// Whether the film carries load. If not, the assembler ignores the element's resistances.
    #[inline]
    pub fn is_bearing(&self) -> bool {
        self.bearing
    }

    /// The number of corners. Each has a pressure.
    #[inline]
    pub fn corner_count(&self) -> usize {
        self.coupling.ncols()
    }

    /// `M`: the fluxes into the corners per pressure at them, for a sheet of unit conductance. It
    /// is the Laplace stiffness of the face of the cells, and has no unit.
    #[inline]
    pub fn flow_matrix(&self) -> &DMatrix<f64> {
        &self.flow_matrix
    }

    /// One column `gk` per corner: its flux per velocity of grain b past grain a, in m². Together
    /// they are the film's area vector.
    #[inline]
    pub fn coupling(&self) -> &Matrix3xX<f64> {
        &self.coupling
    }
}

/// The liquid along an edge, where the rounded grains leave room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeGeometry {
    pub(crate) section: f64,
    pub(crate) length: f64,
    pub(crate) total_film_width: f64,
}

impl EdgeGeometry {
    /// An edge with this [section](Self::section) in m², and this [length](Self::length) and [total
    /// film width](Self::total_film_width) in m.
    ///
    /// # Errors
    ///
    /// A number is negative or not finite, or the length is zero.
    pub fn new(section: f64, length: f64, total_film_width: f64) -> Result<Self> {
        Ok(Self {
            section: non_negative("section", section)?,
            length: positive("length", length)?,
            total_film_width: non_negative("total_film_width", total_film_width)?,
        })
    }

    /// `a`: the cross-section of the liquid between the rounded grains, in m². The assembler asks
    /// for no edge that has none.
    pub fn section(&self) -> f64 {
        self.section
    }

    /// `L`: its length, or the bearing length if that is greater, in m.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// `Σ w`: the sum of the full widths of the open films that meet at it, in m.
    pub fn total_film_width(&self) -> f64 {
        self.total_film_width
    }

    /// The flux along it per drop in pressure: `0.0201 √a (√a + 0.7 Σ w)³ / (μ L)`, in m³/(Pa s).
    /// With no open film, that is the flow between three touching cylinders.
    pub fn conductance(&self, liquid: &Liquid) -> f64 {
        self.conductance_with_slip(liquid, 0.0)
    }

    /// Slip by `b` adds the plug flow `b a² / perimeter`. The perimeter of the three cusps is
    /// 7.823 √a.
    pub(super) fn conductance_with_slip(&self, liquid: &Liquid, slip_length: f64) -> f64 {
        let side = self.section.sqrt();
        let widened = side + WIDENING * self.total_film_width;
        side * widened.powi(2) * (CUSPS * widened + slip_length / 7.823)
            / (liquid.viscosity() * self.length)
    }
}
