//! The generator. A suite turns its sources into a [`plan`], and [`tree`] compares that with the disk and writes it.

pub mod build_script;
mod claims;
mod content;
pub mod definition;
pub mod description;
pub mod draft;
pub mod macros;
pub mod output;
pub mod plan;
pub mod settings;
pub mod suite;
mod suites;
pub mod tree;
pub mod workspace;
