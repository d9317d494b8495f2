//! What the two ways to write a test, `files` and `pages`, both start from and both give.

use std::path::Path;
use std::sync::Arc;

use minijinja::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::{Span, display_path};
use wptsmith_jinja::Engine;

use crate::definition::Cell;
use crate::draft::Run;
use crate::output::{Origin, Output};
use crate::suite::Suite;

/// An output just rendered, while its parameters can still be read.
pub struct File {
    pub output: Output,
    /// What gives it its path.
    pub named_at: Span,
    pub context: Value,
    pub cells: Vec<Arc<Cell>>,
}

/// What all outputs of one definition file have in common.
pub struct Writer<'a> {
    pub run: &'a Run<'a>,
    pub directory: &'a str,
    /// Where the file sets it, if it does.
    pub directory_span: Option<&'a Span>,
    /// The definition file, as a notice names it.
    pub source_name: &'a str,
    pub templates_folder: &'a Path,
    pub engine: &'a Engine,
}

impl Writer<'_> {
    pub fn origin(&self, cell: &Arc<Cell>, template: Option<String>) -> Result<Origin> {
        Ok(Origin {
            suite: Suite::General,
            definition: cell.variant.definition.span.clone(),
            test: cell.name()?.into(),
            variant: cell.variant.label(Some(false)).into(),
            target: None,
            template,
        })
    }

    pub fn require_template(&self, name: &str, span: &Span) -> Result<()> {
        if self.engine.templates().get(name).is_some() {
            return Ok(());
        }
        let names = self.run.workspace.sources.names_in(self.templates_folder);
        let error = Diagnostic::error(
            span,
            format!("there is no template `{}`", name.escape_debug()),
        )
        .help(format!(
            "templates are read from {}",
            display_path(self.templates_folder)
        ));
        Err(error.suggest(name, names.iter().map(String::as_str)).into())
    }
}
