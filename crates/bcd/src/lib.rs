//! Feature detection for browser-compat-data (BCD): probes from specifications, results from browsers,
//! support statements from results.
#![cfg(unix)]

mod agent;
pub mod build;
mod checkout;
pub mod collect;
pub mod coverage;
pub mod disk;
pub mod idl;
mod json_text;
pub mod pages;
mod probe_file;
pub mod report;
pub mod selection;
pub mod serve;
pub mod update;

/// Whether the BCD path `path` is `ancestor` or lies under it. Everything lies under the empty path.
pub fn is_under(path: &str, ancestor: &str) -> bool {
    ancestor.is_empty()
        || path
            .strip_prefix(ancestor)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
