//! The generator.

pub mod drawing;
