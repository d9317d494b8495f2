//! Bytes to values with spans, typed as PyYAML types them.

mod errors;
mod loader;
mod map;
mod margins;
mod node;
mod offsets;
mod position;
mod scalar;

pub use crate::yaml::errors::words;
pub use crate::yaml::loader::load;
pub use crate::yaml::map::{Entry, Layers, Map};
pub use crate::yaml::node::{Data, Node};
