//! The test runner: arguments become tests, a loopback server serves them, browsers run them, reporters tell.
#![cfg(unix)]

pub mod execute;
pub mod expectations;
pub mod fuzzy;
pub mod policy;
mod reftest;
pub mod report;
pub mod result;
pub mod run_info;
pub mod schedule;
pub mod select;
pub mod server;
pub mod tap;

/// An expression that calls the function `name` of a page script and leaves no globals behind.
fn page_call(source: &str, name: &str, argument: &serde_json::Value) -> String {
    format!("(() => {{\n{source}\nreturn {name}({argument});\n}})()")
}
