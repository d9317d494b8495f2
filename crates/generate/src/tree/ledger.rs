//! The ledger, `.wptsmith-files`: the generated files that a notice in a suite's own folder does not account for.
//!
//! This is only its format, which `docs/ownership.md` describes. `bookkeeping.rs` says what goes in, and `ownership.rs` what follows from it.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

pub const LEDGER_NAME: &str = ".wptsmith-files";
/// A second ledger, which exists only while a run writes, and after one was killed.
pub const JOURNAL_NAME: &str = ".wptsmith-pending";
/// An image's bytes depend on the machine that encoded it, so it has no checksum.
pub const ANY_CONTENT: &str = "-";
/// The notice proves this file. A checksum would only make the ledger change with each edit.
pub const BY_NOTICE: &str = "notice";
/// The name of the workspace whose own output root this is.
pub const HOST: &str = "";

const HEADING: &str =
    "# Generated files that carry no notice, so that wptsmith may delete them later. Format ";
const NEWEST_FORMAT: usize = 2;
const WORKSPACE_HEADING: &str = "# Workspace: ";
const SUITE_HEADING: &str = "# Suite: ";
const CARRIAGE_RETURN_MARK: &str = "+cr";

/// One workspace's entries, by their path from the output root.
pub type Entries = BTreeMap<String, Entry>;

#[derive(Clone, Default, PartialEq)]
pub struct Ledger {
    pub workspaces: BTreeMap<String, Entries>,
    pub has_conflict_markers: bool,
}

#[derive(Clone, Default, PartialEq)]
pub struct Entry {
    /// Checksums, [`ANY_CONTENT`] or [`BY_NOTICE`]. There are several only after a merge or a kill.
    pub proofs: BTreeSet<String>,
    /// Whether the generator wrote carriage returns into the file.
    pub has_carriage_returns: bool,
    /// Without a name, it is the suite whose folder holds the file.
    pub suite: Option<String>,
}

impl Ledger {
    /// It takes both sides of a conflict. It gives nothing for the format of a later release.
    pub fn parse(text: &str) -> Option<Self> {
        let mut ledger = Self::default();
        let (mut section, mut before_conflict) = ((HOST, None), (HOST, None));
        for line in text.trim_start_matches('\u{FEFF}').lines() {
            if let Some(format) = line.strip_prefix(HEADING) {
                if format
                    .trim_end_matches('.')
                    .parse()
                    .is_ok_and(|format: usize| format > NEWEST_FORMAT)
                {
                    return None;
                }
            } else if let Some(name) = line.strip_prefix(WORKSPACE_HEADING) {
                section = (name, None);
            } else if let Some(name) = line.strip_prefix(SUITE_HEADING) {
                section.1 = Some(name.trim());
            } else if line.starts_with("<<<<<<<") {
                before_conflict = section;
                ledger.has_conflict_markers = true;
            } else if line.starts_with("|||||||") || line.starts_with("=======") {
                section = before_conflict;
                ledger.has_conflict_markers = true;
            } else if line.starts_with(">>>>>>>") {
                ledger.has_conflict_markers = true;
            } else if !line.starts_with('#')
                && let Some((proof, path)) = line.split_once(' ')
            {
                let entry = Entry {
                    proofs: [proof.trim_end_matches(CARRIAGE_RETURN_MARK).to_owned()].into(),
                    has_carriage_returns: proof.ends_with(CARRIAGE_RETURN_MARK),
                    suite: section.1.map(String::from),
                };
                ledger.add(section.0, path, entry);
            }
        }
        Some(ledger)
    }

    /// A file that is listed already keeps its proofs, and gets those of `entry` too.
    pub fn add(&mut self, workspace: &str, path: &str, mut entry: Entry) {
        let entries = self.workspaces.entry(workspace.to_owned()).or_default();
        let present = entries.entry(path.to_owned()).or_default();
        present.proofs.append(&mut entry.proofs);
        present.has_carriage_returns |= entry.has_carriage_returns;
        present.suite = entry.suite.or(present.suite.take());
    }

    /// As [`add`](Self::add) for each. There may be thousands, and few are listed already.
    pub fn add_all(&mut self, workspace: &str, entries: Entries) {
        let listed = self.workspaces.insert(workspace.to_owned(), entries);
        for (path, mut entry) in listed.into_iter().flatten() {
            entry.suite = entry
                .suite
                .filter(|_| !self.workspaces[workspace].contains_key(&path));
            self.add(workspace, &path, entry);
        }
    }

    /// Each entry with its workspace and its path.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &str, &Entry)> {
        self.workspaces.iter().flat_map(|(workspace, entries)| {
            entries
                .iter()
                .map(|(path, entry)| (workspace.as_str(), path.as_str(), entry))
        })
    }

    /// It is empty if there are no entries.
    pub fn to_text(&self) -> String {
        let (mut text, mut format) = (String::new(), 1);
        let mut section = (HOST, None);
        let in_order = self
            .entries()
            .sorted_by_key(|&(workspace, _, entry)| (workspace, &entry.suite));
        for (workspace, path, entry) in in_order {
            if workspace != section.0 {
                text.extend([WORKSPACE_HEADING, workspace, "\n"]);
            }
            if let Some(name) = &entry.suite
                && section != (workspace, Some(name))
            {
                text.extend([SUITE_HEADING, name, "\n"]);
            }
            section = (workspace, entry.suite.as_ref());
            let mark = if entry.has_carriage_returns {
                CARRIAGE_RETURN_MARK
            } else {
                ""
            };
            for proof in &entry.proofs {
                text.extend([proof, mark, " ", path, "\n"]);
            }
            if workspace != HOST || entry.has_carriage_returns {
                format = NEWEST_FORMAT;
            }
        }
        if text.is_empty() {
            text
        } else {
            format!("{HEADING}{format}.\n{text}")
        }
    }
}

/// FNV-1a, which stays the same on every platform and in every release. Line ends do not count.
pub fn checksum(bytes: &[u8]) -> String {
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
    fn a_ledger_has_the_oldest_format_that_can_hold_it() {
        let first = "- a/b c.png\n0123 d.txt\n# Suite: x\nnotice b.html\n";
        for text in [
            format!("{HEADING}1.\n{first}"),
            format!("{HEADING}2.\n{first}45+cr e\n# Workspace: ../p\n# Suite: x\nnotice b.html\n"),
        ] {
            assert_eq!(Ledger::parse(&text).unwrap().to_text(), text);
        }
        assert!(Ledger::parse(&format!("{HEADING}3.\n")).is_none());
    }

    #[test]
    fn each_side_of_a_conflict_starts_in_the_section_before_it() {
        let text = "<<<<<<< a\n1 x\n# Workspace: w\n3 y\n=======\n2 x\n>>>>>>> b\n";
        let merged = format!("{HEADING}2.\n1 x\n2 x\n# Workspace: w\n3 y\n");
        assert_eq!(Ledger::parse(text).unwrap().to_text(), merged);
    }
}
