//! Expectation metadata: the `.ini` files that record what each browser does. Nothing here knows the runner.

pub mod check;
mod condition;
mod file;
pub mod fuzzy;
mod gecko;
mod gone;
mod keys;
pub mod location;
pub mod lookup;
pub mod report;
mod roots;
pub mod syntax;
pub mod update;

/// The variables of conditions: a report's `run_info`.
pub type Properties = serde_json::Map<String, serde_json::Value>;
