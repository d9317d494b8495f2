//! One file under judgement, and the places in the YAML at which its faults are reported.

use std::sync::Arc;

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::source::Span;
use wptsmith_pages::SourceFile;

use crate::definition::Cell;
use crate::suites::general::writer::{File, Writer};

pub const MISTAKEN_PAGE: &str = "mistaken-page";

pub const RENAME: &str =
    "change the name; `{{ value | slug }}` or `{{ serial }}` can stand for a value";

pub fn fault(rule: &'static str, span: &Span, message: String, help: &str) -> Diagnostic {
    Diagnostic {
        rule: Some(rule),
        ..Diagnostic::error(span, message).help(help)
    }
}

/// One file, beside WPT's view of it.
pub struct Case<'a> {
    pub writer: &'a Writer<'a>,
    pub file: &'a File,
    pub source: SourceFile<'a>,
}

impl Case<'_> {
    pub fn cell(&self) -> &Arc<Cell> {
        &self.file.cells[0]
    }

    pub fn file_name(&self) -> &str {
        self.source.path.rsplit('/').next().unwrap_or_default()
    }

    /// A path in the same folder whose name means nothing to WPT. A fault that it has too is the folder's.
    pub fn plain_neighbour(&self) -> String {
        let folder = self.source.path.strip_suffix(self.file_name());
        format!("{}a.html", folder.unwrap_or_default())
    }

    pub fn at_name(&self, rule: &'static str, message: String, help: &str) -> Diagnostic {
        fault(rule, &self.file.named_at, message, help)
    }

    /// The message names no file, so that it is printed once for all tests in the folder.
    pub fn at_directory(&self, rule: &'static str, message: String, help: &str) -> Diagnostic {
        let Some(span) = self.writer.directory_span else {
            let help = format!("{help}; without that key, the folder is named after this file");
            return self.at_name(rule, message, &help);
        };
        fault(rule, span, message, help).related(&self.file.named_at, "this goes there")
    }

    /// The parameter that holds `text`, or else the name.
    pub fn place_of(&self, text: &str) -> &Span {
        const KEYS: [&str; 6] = [
            "scripts",
            "stylesheets",
            "head",
            "html",
            "reference",
            "mismatch",
        ];
        let entries = KEYS.iter().filter_map(|key| self.cell().variant.entry(key));
        let mut spans = entries.map(|entry| entry.value.span());
        spans
            .find(|span| span.text().contains(text))
            .unwrap_or(&self.file.named_at)
    }

    /// Whether the author typed `word` into `name` after `separator`, rather than have a value supply it.
    pub fn is_typed(&self, separator: char, word: &str) -> bool {
        let name = self.cell().variant.entry("name");
        let written = name.map_or("", |entry| entry.value.written());
        let mut rests = written.split(separator).skip(1);
        rests.any(|rest| {
            let after = rest.strip_prefix(word);
            after.is_some_and(|after| after.is_empty() || after.starts_with(['.', '{', '\'', '"']))
        })
    }
}
