//! Nuclei or polygons become a checked tessellation.
