//! `lint.ignore`, whose lines read `RULE, RULE: PATTERN` or `RULE: PATTERN: LINE`. The rule `*` stands for all.
//!
//! `wpt lint` passes over names that it does not know, so the file serves for wptsmith's own rules too.

use glob::Pattern;
use itertools::Itertools;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files;
use wptsmith_generate::workspace::Workspace;

use crate::page::{Page, Site};

const FILE_NAME: &str = "lint.ignore";

pub struct IgnoreList {
    entries: Vec<Entry>,
    /// The output root from the project's root, with which a pattern may start too.
    output_folder: String,
}

struct Entry {
    rules: Vec<String>,
    /// Its `*` matches `/` too.
    paths: Pattern,
    line: Option<usize>,
}

impl IgnoreList {
    pub fn read(workspace: &Workspace) -> Self {
        let output_root = workspace.own_output_root();
        let mut entries = Vec::new();
        for folder in [&workspace.root, &output_root].into_iter().dedup() {
            let bytes = workspace
                .sources
                .bytes(&folder.join(FILE_NAME))
                .unwrap_or_default();
            entries.extend(Entry::all_in(&bytes));
        }
        let output_folder = output_root
            .strip_prefix(&workspace.root)
            .map(files::slashed);
        Self {
            entries,
            output_folder: output_folder.unwrap_or_default(),
        }
    }

    /// For tests that belong to no workspace.
    pub fn of_site(site: &Site<'_>) -> Self {
        Self {
            entries: Entry::all_in(&site.bytes(FILE_NAME).unwrap_or_default()),
            output_folder: String::new(),
        }
    }

    /// Whether no rule applies to the file.
    pub fn skips(&self, path: &str) -> bool {
        self.covers("*", path, None)
    }

    /// `finding` still points into `page`.
    pub fn covers_finding(&self, page: &Page, finding: &Diagnostic) -> bool {
        let line = finding.span.as_ref().map(|span| span.line());
        self.covers(finding.rule.unwrap_or_default(), &page.path, line)
    }

    pub fn covers(&self, rule: &str, path: &str, line: Option<usize>) -> bool {
        let from_project = format!("{}/{path}", self.output_folder);
        self.entries.iter().any(|entry| {
            entry.rules.iter().any(|own| own == rule || own == "*")
                && (entry.line.is_none() || entry.line == line)
                && (entry.paths.matches(path)
                    || (!self.output_folder.is_empty() && entry.paths.matches(&from_project)))
        })
    }
}

impl Entry {
    fn all_in(bytes: &[u8]) -> Vec<Self> {
        String::from_utf8_lossy(bytes)
            .lines()
            .filter_map(Self::parse)
            .collect()
    }

    fn parse(line: &str) -> Option<Self> {
        let mut fields = line.split(':').map(str::trim);
        let rules = fields.next().filter(|rules| !rules.starts_with('#'))?;
        // Two stars mean no more than one here, but `glob` would give them a meaning of their own.
        let pattern: String = fields
            .next()?
            .chars()
            .dedup_by(|a, b| (*a, *b) == ('*', '*'))
            .collect();
        Some(Self {
            rules: rules
                .split(',')
                .map(|rule| rule.trim().to_owned())
                .collect(),
            paths: Pattern::new(&pattern).ok()?,
            line: fields.next().map(str::parse).transpose().ok()?,
        })
    }
}
