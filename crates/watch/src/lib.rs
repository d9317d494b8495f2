//! Waiting for files to change. The runner names the paths that it wants to [`Watch`]. The generator names none:
//! [`wait_for_change`] follows whatever a run has read or looked for.

mod inputs;
mod paths;

pub use crate::inputs::{Change, wait_for_change};
pub use crate::paths::Watch;
