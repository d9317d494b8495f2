//! Each file that differs, once, whatever groups it is in.

use std::collections::BTreeMap;

use wptsmith_generate::output::Output;

use crate::baseline::Difference;
use crate::causes::Names;

pub struct FileChange {
    pub path: String,
    /// `changed`, `added`, `removed` or `renamed`.
    pub change: &'static str,
    pub old_path: Option<String>,
    /// A removed file has neither a role nor a definition.
    pub role: Option<&'static str>,
    pub definition: Option<String>,
}

/// Sorted by path.
pub fn list(difference: &Difference<'_>, names: &Names<'_>) -> Vec<FileChange> {
    let planned = |output: &Output, change, old_path: Option<&String>| FileChange {
        path: output.path.clone(),
        change,
        old_path: old_path.cloned(),
        role: Some(output.role.name()),
        definition: Some(names.definition(output)),
    };
    let mut files = Vec::new();
    files.extend(
        difference
            .changed
            .iter()
            .map(|pair| planned(pair.output, "changed", None)),
    );
    files.extend(
        difference
            .added
            .iter()
            .map(|output| planned(output, "added", None)),
    );
    files.extend(
        difference
            .renamed
            .iter()
            .map(|(old, new)| planned(new, "renamed", Some(old))),
    );
    files.extend(difference.removed.iter().map(|file| FileChange {
        path: file.path.clone(),
        change: "removed",
        old_path: None,
        role: None,
        definition: None,
    }));
    // A file that is both changed and renamed counts as the latter.
    let by_path: BTreeMap<_, _> = files
        .into_iter()
        .map(|file| (file.path.clone(), file))
        .collect();
    by_path.into_values().collect()
}
