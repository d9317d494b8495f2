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
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "the command line uses the rest"))]

mod api;
#[cfg(feature = "bcd")]
mod bcd;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod defaults;
#[cfg(feature = "cli")]
#[cfg_attr(not(feature = "run"), allow(dead_code, unused_imports, reason = "the runner uses the rest"))]
mod expectations;
#[cfg(feature = "cli")]
mod fuzzy;
mod generate;
#[cfg(feature = "cli")]
mod review;
#[cfg(feature = "run")]
mod run;
#[cfg(feature = "cli")]
mod staging;
#[cfg(feature = "cli")]
mod watch;

use defaults::embedded;

pub use api::{Generator, Report, build};
pub use generate::diagnostic::{Diagnostic, Diagnostics};
pub use generate::workspace::Suite;
