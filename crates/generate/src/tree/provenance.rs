//! Proof that a file was generated, without which it is never deleted.
//!
//! A page proves it with a notice near its top. A ledger lists the other outputs of a project, and all
//! outputs of a suite that writes anywhere.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use wptsmith_core::files;

use crate::output::{Output, Role};
use crate::plan::Plan;
use crate::suite::Suite;
use crate::workspace::Shape;

pub const LEDGER_NAME: &str = ".wptsmith-files";
const LEDGER_HEADING: &str =
    "# Generated files that carry no notice, so that wptsmith may delete them later. Format 1.";
/// An image's bytes depend on the machine that encoded it, so it has no checksum.
const ANY_CONTENT: &str = "-";
/// The notice proves this file. A checksum would only make the ledger change with each edit.
const BY_NOTICE: &str = "notice";
/// Starts the line above the entries of a suite that writes anywhere.
const SUITE_HEADING: &str = "# Suite: ";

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

/// Entries by their path from the output root.
#[derive(Default, PartialEq)]
pub struct Ledger(BTreeMap<String, Entry>);

#[derive(Clone, PartialEq)]
struct Entry {
    /// A checksum of the content, [`ANY_CONTENT`] or [`BY_NOTICE`].
    proof: String,
    /// The name of a suite that writes anywhere. Any other is known by its folders.
    suite: Option<Arc<str>>,
}

impl Ledger {
    pub fn parse(text: &str) -> Self {
        let mut entries = BTreeMap::new();
        let mut suite = None;
        for line in text.lines() {
            if let Some(name) = line.strip_prefix(SUITE_HEADING) {
                suite = Some(Arc::from(name.trim()));
            } else if !line.starts_with('#')
                && let Some((proof, path)) = line.split_once(' ')
            {
                entries.insert(
                    path.to_owned(),
                    Entry {
                        proof: proof.to_owned(),
                        suite: suite.clone(),
                    },
                );
            }
        }
        Self(entries)
    }

    /// Whether a run of `plan` reads and writes a ledger.
    pub fn is_kept_by(plan: &Plan) -> bool {
        plan.workspace.shape == Shape::Project
            || plan
                .workspace
                .suites
                .iter()
                .any(|suite| suite.describe().writes_anywhere())
    }

    /// This ledger once `plan` is written and only the orphans in `left`, which is sorted, remain.
    pub(super) fn after(&self, plan: &Plan, left: &[String]) -> Self {
        let mut entries = BTreeMap::new();
        for (path, entry) in &self.0 {
            let stays =
                self.suite_answering_for(plan, path).is_none() || left.binary_search(path).is_ok();
            if stays && plan.output(path).is_none() {
                entries.insert(path.clone(), entry.clone());
            }
        }
        let planned = plan
            .outputs
            .par_iter()
            .filter_map(|output| Some((output.path.clone(), entry_for(plan, output)?)));
        entries.par_extend(planned);
        Self(entries)
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Takes back what has changed for `paths` since `earlier`, because their files stay as they were.
    pub(super) fn restore<'a>(&mut self, earlier: &Self, paths: impl Iterator<Item = &'a String>) {
        for path in paths {
            match earlier.0.get(path) {
                Some(entry) => self.0.insert(path.clone(), entry.clone()),
                None => self.0.remove(path),
            };
        }
    }

    pub(super) fn to_text(&self) -> String {
        let mut text = format!("{LEDGER_HEADING}\n");
        for suite in self
            .0
            .values()
            .map(|entry| &entry.suite)
            .collect::<BTreeSet<_>>()
        {
            if let Some(name) = suite {
                text.extend([SUITE_HEADING, name, "\n"]);
            }
            for (path, entry) in self.0.iter().filter(|(_, entry)| entry.suite == *suite) {
                text.extend([&entry.proof, " ", path, "\n"]);
            }
        }
        text
    }

    /// The paths that the plan's suites write or have written outside folders of their own.
    pub fn scattered_paths<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = &'a str> {
        let planned = plan
            .outputs
            .iter()
            .filter(|output| output.origin.suite.describe().writes_anywhere());
        // The ledger is a file like any other, so it may name a path outside the output.
        let is_inside = |path: &str| {
            path.split('/')
                .all(|part| files::name_fault(part).is_none())
        };
        let earlier = self.0.iter().filter(move |(path, entry)| {
            entry.suite.is_some()
                && self.suite_answering_for(plan, path).is_some()
                && is_inside(path)
        });
        planned
            .map(|output| output.path.as_str())
            .chain(earlier.map(|(path, _)| path.as_str()))
    }

    /// The suite that should have planned `path`, were it still generated. With named files there is none.
    pub fn suite_answering_for(&self, plan: &Plan, path: &str) -> Option<Suite> {
        if !plan.workspace.named_files.is_empty() {
            return None;
        }
        match self.0.get(path).and_then(|entry| entry.suite.as_deref()) {
            Some(name) => plan
                .workspace
                .suites
                .iter()
                .copied()
                .find(|suite| suite.name() == name),
            None => plan.suite_holding(path),
        }
    }

    /// Whether `existing`, which stands where `output` is to go, was written by wptsmith.
    pub(super) fn has_written(&self, output: &Output, existing: &[u8]) -> bool {
        self.0.contains_key(&output.path) || has_notice(output.origin.suite, &output.path, existing)
    }

    /// Whether the file at `path` was generated and `plan` no longer gives it.
    /// `read` returns its content, or with a limit at least that much of it.
    pub fn is_orphan(
        &self,
        plan: &Plan,
        path: &str,
        read: impl Fn(Option<u64>) -> Option<Vec<u8>>,
    ) -> bool {
        let Some(suite) = self.suite_answering_for(plan, path) else {
            return false;
        };
        if plan.output(path).is_some() {
            return false;
        }
        match self.0.get(path).map(|entry| entry.proof.as_str()) {
            // A definition may have adopted the image as its `img_reference`.
            Some(ANY_CONTENT) => !is_linked(plan, path),
            None | Some(BY_NOTICE) => {
                !files::is_litter(Path::new(path))
                    && read(Some(NOTICE_BYTES as u64))
                        .is_some_and(|top| has_notice(suite, path, &top))
            }
            Some(recorded) => read(None).is_some_and(|bytes| checksum(&bytes) == recorded),
        }
    }
}

/// What the ledger says of an output, if it needs to list it.
fn entry_for(plan: &Plan, output: &Output) -> Option<Entry> {
    let suite = output.origin.suite;
    let writes_anywhere = suite.describe().writes_anywhere();
    if !writes_anywhere && plan.workspace.shape != Shape::Project {
        return None;
    }
    let proof = if matches!(output.role, Role::Image { .. }) {
        ANY_CONTENT.to_owned()
    } else if !has_notice(suite, &output.path, &output.bytes) {
        checksum(&output.bytes)
    } else if writes_anywhere {
        BY_NOTICE.to_owned()
    } else {
        return None;
    };
    Some(Entry {
        proof,
        suite: writes_anywhere.then(|| suite.name().into()),
    })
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
        let text =
            format!("{LEDGER_HEADING}\n- a/b c.png\n0123 d.txt\n{SUITE_HEADING}x\nnotice b.html\n");
        assert_eq!(Ledger::parse(&text).to_text(), text);
        assert_eq!(Ledger::parse(&text).0["a/b c.png"].proof, ANY_CONTENT);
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
