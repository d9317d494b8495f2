//! Proof that a file was generated, without which it is never deleted.
//!
//! A page proves it with a notice near its top. A project lists its other outputs in a ledger.

use std::collections::BTreeMap;
use std::path::Path;

use wptsmith_core::files;

use crate::plan::{Plan, Role};
use crate::suites::Suite;

pub const LEDGER_NAME: &str = ".wptsmith-files";
const LEDGER_HEADING: &str =
    "# Generated files that carry no notice, so that wptsmith may delete them later. Format 1.";
/// An image's bytes depend on the machine that encoded it, so it has no checksum.
const ANY_CONTENT: &str = "-";

/// How far into a file a notice is looked for.
pub const NOTICE_BYTES: usize = 1024;
const NOTICE_LINES: usize = 10;

/// Whether a suite's notice starts a comment line near the top, as opposed to being quoted somewhere.
fn has_notice(suite: Suite, path: &str, bytes: &[u8]) -> bool {
    const COMMENT_MARKS: &str = "\u{FEFF}<!-/*# \t";
    let is_prose = [".md", ".txt", ".rst"]
        .iter()
        .any(|ending| path.ends_with(ending));
    if is_prose {
        return false;
    }
    let top = String::from_utf8_lossy(&bytes[..bytes.len().min(NOTICE_BYTES)]);
    top.lines()
        .take(NOTICE_LINES)
        .map(|line| line.trim_start_matches(|c| COMMENT_MARKS.contains(c)))
        .any(|line| suite.describe().is_notice(line))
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
        let mut entries = BTreeMap::new();
        for (path, checksum) in &self.0 {
            let stays = plan.suite_answering_for(path).is_none() || left.contains(path);
            if stays && plan.output(path).is_none() {
                entries.insert(path.clone(), checksum.clone());
            }
        }
        for output in &plan.outputs {
            if matches!(output.role, Role::Image { .. }) {
                entries.insert(output.path.clone(), ANY_CONTENT.to_owned());
            } else if !has_notice(output.origin.suite, &output.path, &output.bytes) {
                entries.insert(output.path.clone(), checksum(&output.bytes));
            }
        }
        Self(entries)
    }

    pub(super) fn to_text(&self) -> String {
        let mut text = format!("{LEDGER_HEADING}\n");
        for (path, checksum) in &self.0 {
            text.extend([checksum, " ", path, "\n"]);
        }
        text
    }

    /// Whether the file at `path` was generated and `plan` no longer gives it.
    /// `read` returns its content, or with a limit at least that much of it.
    pub fn is_orphan(
        &self,
        plan: &Plan,
        path: &str,
        read: impl Fn(Option<u64>) -> Option<Vec<u8>>,
    ) -> bool {
        let Some(suite) = plan.suite_answering_for(path) else {
            return false;
        };
        if plan.output(path).is_some() {
            return false;
        }
        match self.0.get(path).map(String::as_str) {
            // A definition may have adopted the image as its `img_reference`.
            Some(ANY_CONTENT) => !is_linked(plan, path),
            Some(recorded) => read(None).is_some_and(|bytes| checksum(&bytes) == recorded),
            None => {
                !files::is_litter(Path::new(path))
                    && read(Some(NOTICE_BYTES as u64))
                        .is_some_and(|top| has_notice(suite, path, &top))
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
    const OFFSET_BASIS: u64 = 0xCBF2_9CE4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01B3;
    let mut hash = OFFSET_BASIS;
    for &byte in bytes {
        if byte != b'\r' {
            hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
        }
    }
    format!("{hash:016x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checksums_are_those_of_fnv_1a() {
        assert_eq!(checksum(b""), "cbf29ce484222325");
        assert_eq!(checksum(b"foobar"), "85944171f73967e8");
        assert_eq!(checksum(b"a\r\nb"), checksum(b"a\nb"));
    }

    #[test]
    fn a_ledger_keeps_paths_with_spaces() {
        let text = format!("{LEDGER_HEADING}\n- a/b c.png\n0123 d.txt\n");
        assert_eq!(Ledger::parse(&text).to_text(), text);
        assert_eq!(Ledger::parse(&text).0["a/b c.png"], ANY_CONTENT);
    }

    #[test]
    fn a_notice_counts_only_at_the_start_of_an_early_comment() {
        let notice = "DO NOT EDIT! This test has been generated by wptsmith.";
        let counts = |path, text: String| has_notice(Suite::Canvas, path, text.as_bytes());
        assert!(counts(
            "a.html",
            format!("<!DOCTYPE html>\n<!-- {notice} -->")
        ));
        assert!(!counts("a.html", format!("<p>It says {notice}")));
        assert!(!counts(
            "a.html",
            format!("{}// {notice}", "\n".repeat(NOTICE_LINES))
        ));
        assert!(!counts("README.md", notice.to_owned()));
    }
}
