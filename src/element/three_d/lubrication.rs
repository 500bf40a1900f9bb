//! The built-in elements, as laws of a film.

use super::{EdgeGeometry, FilmElement, FilmGeometry, Onsager};
use crate::Result;
use crate::element::{Liquid, Lubrication, WallSlip};

fn with_slip(film: &FilmGeometry, liquid: &Liquid, slip_length: f64) -> Onsager {
    let (width, viscosity) = (film.width(), liquid.viscosity());
    let cube = width * width * (width + 6.0 * slip_length);
    Onsager::from_coefficients(
        film,
        cube / (12.0 * viscosity),
        3.0 * viscosity * film.torsion_constant() / cube,
        viscosity * film.area() / (width + 2.0 * slip_length),
    )
}

/// `C1 = w³ / (12 μ)`, `C2 = 3 μ J / w³` and `C3 = μ A / w`.
impl FilmElement for Lubrication {
    fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> Result<Onsager> {
        Ok(with_slip(film, liquid, 0.0))
    }
}

/// As [`Lubrication`], with `w² (w + 6b)` for `w³` and `w + 2b` for `w`. The edges slip too.
impl FilmElement for WallSlip {
    fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> Result<Onsager> {
        Ok(with_slip(film, liquid, self.slip_length()))
    }

    fn edge_conductance(&self, edge: &EdgeGeometry, liquid: &Liquid) -> Result<f64> {
        Ok(edge.conductance_with_slip(liquid, self.slip_length()))
    }
}
