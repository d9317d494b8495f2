//! `wptsmith import`: from hand-written tests to a definition that gives them back byte for byte.
//!
//! `request` leads the way. It reads each `original` and its `companions` into a `family`. `align` finds what the files share,
//! `model` turns their differences into variables, `print` writes those down, and `draft` judges whether the result is plain
//! enough. None of these needs to be trusted: `destination` has the real generator prove the result before anything is written.
//!
//! `find` lists the families in folders, by the `kinship` of their words.

mod align;
mod column;
mod commands;
mod companions;
mod destination;
mod draft;
mod family;
mod find;
mod kinship;
mod limits;
mod model;
mod original;
mod print;
mod request;
mod settings;

pub use crate::commands::{Commands, shell_path};
pub use crate::find::{FEWEST_FILES, Found, find};
pub use crate::request::{Imported, Outcome, Request, import};
