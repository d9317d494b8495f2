//! A package needs a target. `build.rs` does the work.
