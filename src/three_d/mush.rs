//! The changing state of a sample: where its grains and fronts are, and what has welded.

pub use crate::mush::three_d::{Contact, Film, Mush, MushBuilder};
pub use crate::mush::{ChannelState, Clusters, Pore};
