//! `lint.ignore`, whose lines read `RULE, RULE: PATTERN` or `RULE: PATTERN: LINE`. The rule `*` stands for all.

use glob::Pattern;
use itertools::Itertools;
use wptsmith_core::files;
use wptsmith_generate::workspace::Workspace;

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
            entries.extend(
                String::from_utf8_lossy(&bytes)
                    .lines()
                    .filter_map(Entry::parse),
            );
        }
        let output_folder = output_root
            .strip_prefix(&workspace.root)
            .map(files::slashed);
        Self {
            entries,
            output_folder: output_folder.unwrap_or_default(),
        }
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
