//! Bytes to values with spans, typed as PyYAML types them.

mod loader;
mod margins;
mod node;
mod position;
mod scalar;

pub use loader::{load, words};
pub use node::{Data, Entry, Layers, Map, Node};
