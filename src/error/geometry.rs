//! Why nuclei or polygons do not make a sample.

/// Why nuclei or polygons do not make a sample.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {}
