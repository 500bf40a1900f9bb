//! The results of the test `"homogenize"`, as `summary.json` holds them.

use nalgebra::SMatrix;
use serde::{Deserialize, Serialize};

use crate::analysis::Homogenized;

/// The values of a [`Homogenized`] cell, which defines them. Matrices are lists of rows.
///
/// A viscosity is `None` if a cluster wraps round the cell and bars its strain rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tensors {
    /// Undrained, as a mean over directions, in Pa s.
    pub shear_viscosity: Option<f64>,
    /// Drained, in Pa s.
    pub bulk_viscosity: Option<f64>,
    /// On the rates that keep the area, in Pa s.
    pub undrained_viscosity: Option<[[f64; 2]; 2]>,
    /// With every junction at zero pressure, in Pa s.
    pub drained_viscosity: Option<[[f64; 3]; 3]>,
    /// Of films and pipes, in m².
    pub permeability: [[f64; 2]; 2],
    /// Of the films alone, in m².
    pub film_permeability: [[f64; 2]; 2],
    /// The unit directions along which a cluster wraps round the cell.
    pub locked_directions: Vec<[f64; 2]>,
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
            locked_directions: cell
                .locked_directions()
                .iter()
                .map(|along| [along.x, along.y])
                .collect(),
        }
    }
}

fn rows<const N: usize>(matrix: SMatrix<f64, N, N>) -> [[f64; N]; N] {
    matrix.transpose().into()
}
