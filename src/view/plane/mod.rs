//! The views of a plane sample and of its run.

mod cells;
mod run;
mod sample;

pub(crate) use sample::flow_through_fixed_grains;
