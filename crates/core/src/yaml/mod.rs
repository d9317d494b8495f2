//! Bytes to values with spans, typed as PyYAML types them.

mod loader;
mod margins;
mod node;
mod position;
mod scalar;

pub use crate::yaml::loader::{load, words};
pub use crate::yaml::node::{Data, Entry, Layers, Map, Node};
