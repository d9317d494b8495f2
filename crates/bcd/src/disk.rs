//! Reading JSON files, and replacing files so that none is ever seen in part.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::{Source, display_path};
use wptsmith_core::staging::stage;

/// A JSON file's exact text, with its line ends and any byte-order mark, and its value.
pub fn read_json(path: &Path) -> Result<(Arc<Source>, Value)> {
    let text = fs::read_to_string(path).map_err(|error| Diagnostic::io("read", path, &error))?;
    let source = Source::new(display_path(path), text);
    match serde_json::from_str(source.text().trim_start_matches('\u{FEFF}')) {
        Ok(value) => Ok((source, value)),
        Err(error) => {
            let line = source
                .line_starts()
                .get(error.line().saturating_sub(1))
                .copied()
                .unwrap_or_default();
            let at = (line + error.column().saturating_sub(1)).min(source.text().trim_end().len());
            let message = error.to_string();
            let reason = message
                .rsplit_once(" at line ")
                .map_or(&*message, |(reason, _)| reason);
            Err(Diagnostic::error(&source.span(at..at), format!("invalid JSON: {reason}")).into())
        }
    }
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    write_all([(path, text)])
}

/// Renames no file into place until all are written. A file keeps its permissions, and a link stays a link.
pub fn write_all<'a>(files: impl IntoIterator<Item = (&'a Path, &'a str)>) -> Result<()> {
    let mut staged = Vec::new();
    for (path, text) in files {
        // A pipe or a device must not be replaced.
        let written = if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            fs::write(path, text)
        } else {
            let target = path.canonicalize().or_else(|_| std::path::absolute(path));
            target.and_then(|target| {
                stage(&target, text).map(|temporary| staged.push((temporary, target)))
            })
        };
        written.map_err(|error| Diagnostic::io("write", path, &error))?;
    }
    for (temporary, target) in staged {
        temporary
            .persist(&target)
            .map_err(|failure| Diagnostic::io("write", &target, &failure.error))?;
    }
    Ok(())
}
