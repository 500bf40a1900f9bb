//! The results of the test `"homogenize"` in space, as `summary.json` holds them.

use serde::{Deserialize, Serialize};

use super::tensors::rows;
use crate::analysis::three_d::Homogenized;

/// The values of a [`Homogenized`] cell in space, which defines them. Matrices are lists of rows.
///
/// A viscosity is `None` if a cluster wraps round the cell and bars its strain rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tensors {
    /// Undrained, as a mean over directions, in Pa s.
    pub shear_viscosity: Option<f64>,
    /// Drained, in Pa s.
    pub bulk_viscosity: Option<f64>,
    /// On the rates that keep the volume, in Pa s.
    pub undrained_viscosity: Option<[[f64; 5]; 5]>,
    /// With every junction at zero pressure, in Pa s.
    pub drained_viscosity: Option<[[f64; 6]; 6]>,
    /// Of films and edges, in m².
    pub permeability: [[f64; 3]; 3],
    /// Of the films alone, in m².
    pub film_permeability: [[f64; 3]; 3],
    /// The unit directions along which a cluster wraps round the cell.
    pub locked_directions: Vec<[f64; 3]>,
}

impl From<&Homogenized> for Tensors {
    fn from(cell: &Homogenized) -> Self {
        Self {
            shear_viscosity: cell.shear_viscosity(),
            bulk_viscosity: cell.bulk_viscosity(),
            undrained_viscosity: cell.undrained_viscosity().map(rows),
            drained_viscosity: cell.drained_viscosity().map(rows),
            permeability: rows(cell.permeability()),
            film_permeability: rows(cell.film_permeability()),
            locked_directions: Vec::from_iter(cell.locked_directions().iter().map(|&it| it.into())),
        }
    }
}
