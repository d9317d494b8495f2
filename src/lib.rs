//! Generate, review and run web-platform-tests.
//!
//! The library is the generator. In a crate whose root holds `yaml/canvas/`, this `build.rs` keeps
//! `generated/` up to date:
//!
//! ```no_run
//! wptsmith::build();
//! ```
//!
//! [`Generator`] does the same from any program.

#![deny(missing_docs)]

mod api;
#[cfg(feature = "minimal-cli")]
#[doc(hidden)]
pub mod cli {
    /// Runs the command line of this process.
    pub fn main() -> std::process::ExitCode {
        wptsmith_cli::main(crate::defaults::embedded())
    }
}
mod defaults;
mod diagnostics;

pub use wptsmith_generate::suite::Suite;

pub use crate::api::{Generator, Report, build};
pub use crate::diagnostics::{Diagnostic, Diagnostics};
