//! Telling the results: to people while and after the tests run, and in files for other programs.

mod html;
mod junit;
pub mod origins;
pub mod progress;
mod raw;
mod tap;
pub mod text;
mod wptreport;

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::ensure;
use wptsmith_browser::verbose::printable;
use wptsmith_core::source::{Span, display_path};
use wptsmith_core::staging;

use crate::result::{Status, TestResult, Verdict};
use crate::run_info::RunInfo;

/// The results of one browser, in the order of the tests.
pub struct BrowserReport {
    pub browser: String,
    /// Empty unless a report needs it.
    pub run_info: RunInfo,
    pub started: SystemTime,
    pub duration: Duration,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub result: TestResult,
    /// Where a generated test with an unexpected result is defined.
    pub definition: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Tap,
    Junit,
    Wptreport,
    Raw,
    Html,
}

/// A report that was asked for.
pub struct Log {
    pub format: Format,
    /// `-` is standard output.
    pub path: PathBuf,
}

impl Log {
    pub fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    /// Fails before the run, if writing would fail after it.
    pub fn check(&self) -> anyhow::Result<()> {
        ensure!(
            !self.path.is_dir(),
            "cannot write {}: it is a folder",
            display_path(&self.path)
        );
        if !self.is_stdout() {
            staging::stage_at(&self.path, b"")?;
        }
        Ok(())
    }

    /// The paths and texts. A wptreport holds one browser, so with several each gets a file with its name.
    pub fn render(&self, reports: &[BrowserReport]) -> Vec<(PathBuf, String)> {
        let text = match self.format {
            Format::Tap => tap::render(reports),
            Format::Junit => junit::render(reports),
            Format::Html => html::render(reports),
            Format::Raw => reports
                .iter()
                .map(raw::render)
                .collect::<Vec<_>>()
                .join("\n"),
            Format::Wptreport => {
                if let [only] = reports {
                    wptreport::render(only)
                } else {
                    let file = |report: &BrowserReport| {
                        (self.path_for(&report.browser), wptreport::render(report))
                    };
                    return reports.iter().map(file).collect();
                }
            }
        };
        vec![(self.path.clone(), text)]
    }

    /// `report.json` becomes `report-firefox.json`.
    fn path_for(&self, browser: &str) -> PathBuf {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{}", browser.replace('/', "-")));
        let extension = self.path.extension().unwrap_or_default();
        self.path
            .with_file_name(name)
            .with_added_extension(extension)
    }
}

/// Text for HTML or XML, in an element or a double-quoted attribute.
pub fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The status, and what was expected unless that goes without saying.
fn status_line(verdict: &Verdict) -> String {
    match verdict.expected[..] {
        [Status::Ok | Status::Pass] => verdict.status.to_string(),
        _ if verdict.is_expected() => verdict.status.to_string(),
        _ => format!(
            "{} (expected {})",
            verdict.status,
            itertools::join(&verdict.expected, " or ")
        ),
    }
}

/// A result in one word.
fn headline(result: &TestResult) -> String {
    let blames_subtests = result.verdict.is_expected() && !result.is_expected();
    let fails = result
        .subtests
        .iter()
        .any(|subtest| !subtest.verdict.is_expected() && subtest.verdict.status != Status::Pass);
    if !blames_subtests {
        status_line(&result.verdict)
    } else if fails {
        Status::Fail.to_string()
    } else {
        "UNEXPECTED PASS".into()
    }
}
