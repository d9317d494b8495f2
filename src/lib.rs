//! Generate, review and run web-platform-tests.

pub mod generate;
