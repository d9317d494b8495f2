//! The test runner: arguments become tests, a loopback server serves them, browsers run them, reporters tell.
//!
//! Fill in [`Options`], and give them to a [`Runner`].
#![cfg(unix)]

mod audit;
mod execute;
mod expectations;
mod fuzzy;
mod host;
mod listen;
mod page;
mod policy;
mod print;
mod reftest;
mod render;
mod report;
mod result;
mod run_info;
mod runner;
mod schedule;
mod select;
mod server;
pub mod tap;
mod testdriver;
mod usual_ports;
mod wptserve;

use std::panic::resume_unwind;
use std::thread::ScopedJoinHandle;

pub use wptsmith_browser::url::Url;

pub use crate::execute::Timeouts;
pub use crate::host::{Address, Host};
pub use crate::render::render;
pub use crate::report::{Format, Log};
pub use crate::runner::{
    BrowserOptions, MetadataOptions, Options, Outcome, Output, Rounds, Runner, ServerOptions, list,
    watch,
};
pub use crate::select::{Kind, Obstacle, Shard, Test};

/// An expression that calls the function `name` of a page script and leaves no globals behind.
fn page_call(source: &str, name: &str, argument: &serde_json::Value) -> String {
    format!("(() => {{\n{source}\nreturn {name}({argument});\n}})()")
}

/// Waits for a thread, and passes its panic on.
fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}
