//! Keeps the features of the generator's dependencies the same in every build.
//!
//! Cargo compiles a crate again, with all that depends on it, whenever its features differ. Without this crate, the
//! generator would be compiled once for `build.rs` and once for the binary, and again with the linter or the tests.
