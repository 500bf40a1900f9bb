//! Grains in three dimensions.
