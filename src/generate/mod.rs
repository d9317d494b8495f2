//! The generator. `regenerate/build.rs` compiles this folder too, so it imports nothing from outside it.

pub mod build_script;
pub mod canvas;
mod claims;
mod content;
pub mod diagnostic;
pub mod drawing;
mod fetch;
pub mod files;
pub mod jinja;
pub mod limits;
pub mod plan;
pub mod source;
pub mod threads;
pub mod tree;
pub mod workspace;
pub mod yaml;
