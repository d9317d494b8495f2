//! Reading JSON files.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::{Source, display_path};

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
