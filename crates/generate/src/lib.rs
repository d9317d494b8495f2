//! The generator. A suite turns its sources into a [`plan`], and [`tree`] compares that with the output and writes it.
//!
//! Each module uses only those before it in this order: `suite`, `workspace`, `macros`, `definition`, `content`, `output`,
//! `draft`, `description`, `suites`, `discovery`, `claims`, `plan`, `tree`, `cargo_watch`, `build_script`.

pub mod build_script;
mod cargo_watch;
mod claims;
mod content;
pub mod definition;
pub mod description;
mod discovery;
pub mod draft;
pub mod macros;
pub mod output;
pub mod plan;
pub mod suite;
mod suites;
pub mod tree;
pub mod workspace;

pub use crate::suites::{is_built_in, needs_format_2};
