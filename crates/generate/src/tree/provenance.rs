//! Proof that a file was generated, without which it is never deleted.
//!
//! A page proves it with a notice near its top. A project lists its other outputs in a ledger.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use wptsmith_core::files;

use crate::plan::{Plan, Role};
use crate::suites::Suite;

pub const LEDGER_NAME: &str = ".wptsmith-files";
const LEDGER_HEADING: &str =
    "# Generated files that carry no notice, so that wptsmith may delete them later. Format 1.";
/// An image's bytes depend on the machine that encoded it, so it has no checksum.
const ANY_CONTENT: &str = "-";

/// Whether a suite's notice starts a comment line near the top, as opposed to being quoted somewhere.
fn has_notice(suite: Suite, path: &str, bytes: &[u8]) -> bool {
    const TOP_BYTES: usize = 1024;
    const TOP_LINES: usize = 10;
    let is_prose = [".md", ".txt", ".rst"]
        .iter()
        .any(|ending| path.ends_with(ending));
    let top = String::from_utf8_lossy(&bytes[..bytes.len().min(TOP_BYTES)]);
    let mut lines = top
        .lines()
        .take(TOP_LINES)
        .map(|line| line.trim_start_matches(|c: char| "\u{FEFF}<!-/*# \t".contains(c)));
    !is_prose && lines.any(|line| suite.describe().is_notice(line))
}

/// Paths from the output root, each with a checksum of its content.
#[derive(Default, PartialEq)]
pub struct Ledger(BTreeMap<String, String>);

impl Ledger {
    pub fn parse(text: &str) -> Self {
        let entries = text
            .lines()
            .filter(|line| !line.starts_with('#'))
            .filter_map(|line| line.split_once(' '));
        Self(
            entries
                .map(|(checksum, path)| (path.to_owned(), checksum.to_owned()))
                .collect(),
        )
    }

    /// This ledger once `plan` is written and only the orphans in `left` remain.
    pub(super) fn after(&self, plan: &Plan, left: &[String]) -> Self {
        let is_beyond_plan = |path: &String| {
            plan.output(path).is_none()
                && (plan.suite_answering_for(path).is_none() || left.contains(path))
        };
        let kept = self
            .0
            .iter()
            .filter(|(path, _)| is_beyond_plan(path))
            .map(|(path, checksum)| (path.clone(), checksum.clone()));
        let planned = plan.outputs.iter().filter_map(|output| match output.role {
            Role::Image { .. } => Some((output.path.clone(), ANY_CONTENT.to_owned())),
            _ if has_notice(output.origin.suite, &output.path, &output.bytes) => None,
            _ => Some((output.path.clone(), checksum(&output.bytes))),
        });
        Self(kept.chain(planned).collect())
    }

    pub(super) fn to_text(&self) -> String {
        format!(
            "{LEDGER_HEADING}\n{}",
            self.0
                .iter()
                .format_with("", |(path, checksum), f| f(&format_args!(
                    "{checksum} {path}\n"
                )))
        )
    }

    /// Whether the file at `path` was generated and `plan` no longer gives it.
    /// `read` returns its content, or with a limit at least that much of it.
    pub fn is_orphan(
        &self,
        plan: &Plan,
        path: &str,
        read: impl Fn(Option<u64>) -> Option<Vec<u8>>,
    ) -> bool {
        let Some(suite) = plan
            .suite_answering_for(path)
            .filter(|_| plan.output(path).is_none())
        else {
            return false;
        };
        match self.0.get(path).map(String::as_str) {
            // A definition may have adopted the image as its `img_reference`.
            Some(ANY_CONTENT) => !is_linked(plan, path),
            Some(recorded) => read(None).is_some_and(|bytes| checksum(&bytes) == recorded),
            None => {
                !files::is_litter(Path::new(path))
                    && read(Some(1024)).is_some_and(|top| has_notice(suite, path, &top))
            }
        }
    }
}

/// Whether a planned reference page in the image's folder names it.
fn is_linked(plan: &Plan, image: &str) -> bool {
    let (folder, name) = image.split_at(image.rfind('/').map_or(0, |slash| slash + 1));
    let start = plan
        .outputs
        .partition_point(|output| output.path.as_str() < folder);
    let neighbours = plan.outputs[start..]
        .iter()
        .take_while(|output| output.path.starts_with(folder));
    let finder = memchr::memmem::Finder::new(name);
    neighbours
        .filter(|output| output.role == Role::Reference)
        .any(|page| {
            finder
                .find_iter(&page.bytes)
                .any(|at| at > 0 && b"\"'(/=".contains(&page.bytes[at - 1]))
        })
}

/// FNV-1a, which stays the same on every platform and in every release. Line ends do not count.
fn checksum(bytes: &[u8]) -> String {
    let mix = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x0100_0000_01B3);
    format!(
        "{:016x}",
        bytes
            .iter()
            .filter(|&&byte| byte != b'\r')
            .fold(0xCBF2_9CE4_8422_2325, mix)
    )
}
