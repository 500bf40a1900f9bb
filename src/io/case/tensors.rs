//! The results of the test `"homogenize"`, as `summary.json` holds them.

use nalgebra::SMatrix;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};

use super::Summary;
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

/// The figures of a homogenised cell that are read alike in any dimension.
pub(crate) struct CellFigures<'a> {
    pub shear_viscosity: Option<f64>,
    pub bulk_viscosity: Option<f64>,
    /// By rows.
    pub permeability: Vec<&'a [f64]>,
}

impl<'a> CellFigures<'a> {
    fn new<const D: usize>(viscosities: [Option<f64>; 2], permeability: &'a [[f64; D]; D]) -> Self {
        Self {
            shear_viscosity: viscosities[0],
            bulk_viscosity: viscosities[1],
            permeability: permeability.iter().map(|row| &row[..]).collect(),
        }
    }

    pub fn mean_permeability(&self) -> f64 {
        let diagonal = self.permeability.iter().enumerate().map(|(k, row)| row[k]);
        diagonal.sum::<f64>() / self.permeability.len() as f64
    }
}

impl Summary {
    /// `None` unless the test is `"homogenize"`.
    pub(crate) fn cell(&self) -> Option<CellFigures<'_>> {
        let plane = (self.tensors.as_ref())
            .map(|it| CellFigures::new([it.shear_viscosity, it.bulk_viscosity], &it.permeability));
        let space = (self.tensors_3d.as_ref())
            .map(|it| CellFigures::new([it.shear_viscosity, it.bulk_viscosity], &it.permeability));
        plane.or(space)
    }
}

/// Reads flattened tensors if they have the sizes of `T`. Unlike a struct, a map leaves the fields
/// for the tensors of the other dimension.
pub(super) fn if_they_fit<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    fields: D,
) -> Result<Option<T>, D::Error> {
    let fields = serde_json::Map::deserialize(fields)?;
    Ok(serde_json::from_value(fields.into()).ok())
}

pub(super) fn rows<const N: usize>(matrix: SMatrix<f64, N, N>) -> [[f64; N]; N] {
    matrix.transpose().into()
}
