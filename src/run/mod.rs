//! The test runner: arguments become tests, a loopback server serves them, browsers run them, reporters tell.

pub mod browser;
pub mod cleanup;
pub mod config;
pub mod execute;
pub mod expectations;
pub mod fuzzy;
pub mod http;
pub mod policy;
mod reftest;
pub mod report;
pub mod result;
pub mod run_info;
pub mod schedule;
pub mod select;
pub mod server;
mod tap;
pub mod url;

use std::fmt::Display;
use std::io::Write;
use std::sync::OnceLock;
use std::time::Instant;

static VERBOSE_SINCE: OnceLock<Instant> = OnceLock::new();

/// Turns on [`trace`] for the rest of the process.
pub fn be_verbose() {
    VERBOSE_SINCE.get_or_init(Instant::now);
}

/// Prints a line for `--verbose`.
pub fn trace(text: impl Display) {
    if let Some(start) = VERBOSE_SINCE.get() {
        let line = format!("[{:7.3}] {}\n", start.elapsed().as_secs_f64(), report::printable(&text.to_string()));
        drop(std::io::stderr().write_all(line.as_bytes()));
    }
}

/// An expression that calls the function `name` of a page script and leaves no globals behind.
fn page_call(source: &str, name: &str, argument: &serde_json::Value) -> String {
    format!("(() => {{\n{source}\nreturn {name}({argument});\n}})()")
}
