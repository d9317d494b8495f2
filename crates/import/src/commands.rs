//! The command line that imports a set of files, short enough to read and safe to paste into a shell.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use wptsmith_core::source::display_path;

use crate::model::file_names::{shared_ends, without_endings};

/// Each command gets a definition file that no other has.
#[derive(Default)]
pub struct Commands {
    definitions: BTreeSet<PathBuf>,
    names_by_folder: BTreeMap<PathBuf, Vec<String>>,
}

impl Commands {
    /// `files` are absolute, and at least two. The definition goes to `tools/` beside them, where WPT seeks no tests.
    pub fn importing(&mut self, files: &[PathBuf]) -> String {
        let folder = files[0].with_file_name("");
        let names = files
            .iter()
            .map(|file| file.file_name().unwrap_or_default().to_string_lossy())
            .collect_vec();
        let names = names.iter().map(|name| &**name).collect_vec();
        let stem = stem(&names);
        let stems = [stem.clone()]
            .into_iter()
            .chain((2..).map(|number| format!("{stem}-{number}")));
        let mut paths = stems.map(|stem| folder.join(format!("tools/{stem}.yaml")));
        let definition = paths.find(|path| !path.exists() && self.definitions.insert(path.clone()));
        let definition = definition.expect("there is no last number");

        let is_one_folder = files.iter().all(|file| file.with_file_name("") == folder);
        let arguments = if is_one_folder && names.iter().all(|name| is_plain(name)) {
            self.abridged(&folder, &names)
        } else {
            files.iter().map(|file| shell_path(file)).join(" ")
        };
        format!(
            "wptsmith import {arguments} --out {}",
            shell_path(&definition)
        )
    }

    /// A wildcard if one matches just these names, or else a list in braces.
    fn abridged(&mut self, folder: &Path, names: &[&str]) -> String {
        let (start, end) = shared_ends(names);
        let all = self
            .names_by_folder
            .entry(folder.into())
            .or_insert_with(|| {
                let entries = fs::read_dir(folder).into_iter().flatten().flatten();
                entries
                    .map(|entry| entry.file_name().to_string_lossy().into_owned())
                    .collect()
            });
        let matches = all.iter().filter(|name| {
            name.strip_prefix(start)
                .is_some_and(|rest| rest.ends_with(end))
        });
        let middle = if matches.count() == names.len() {
            "*".into()
        } else {
            format!(
                "{{{}}}",
                names
                    .iter()
                    .map(|name| &name[start.len()..name.len() - end.len()])
                    .join(",")
            )
        };
        let folder = match shell_path(folder).trim_end_matches('/') {
            "." if !names.iter().any(|name| name.starts_with('-')) => String::new(),
            folder => format!("{folder}/"),
        };
        format!("{folder}{start}{middle}{end}")
    }
}

/// What the names share at their start, or else the first name.
fn stem(names: &[&str]) -> String {
    let stems = without_endings(names);
    let (start, _) = shared_ends(&stems.iter().map(String::as_str).collect_vec());
    match start.trim_end_matches(['-', '_', '.']) {
        "" => stems[0].clone(),
        start => start.into(),
    }
}

fn is_plain(text: &str) -> bool {
    text.chars()
        .all(|c| c.is_ascii_alphanumeric() || "-_./+@=".contains(c))
}

/// A path as one word of a shell.
pub fn shell_path(path: &Path) -> String {
    let shown = match display_path(path) {
        shown if shown.is_empty() => ".".into(),
        shown if shown.starts_with('-') => format!("./{shown}"),
        shown => shown,
    };
    if is_plain(&shown) {
        shown
    } else {
        format!("'{}'", shown.replace('\'', r"'\''"))
    }
}
