//! Printing: results to standard output, diagnostics and progress to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use annotate_snippets::Renderer;
use anyhow::Context;
use clap::ValueEnum;
use serde_json::json;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, counted};
use wptsmith_core::source::Span;

use crate::annotations;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With source excerpts
    #[default]
    Human,
    /// One JSON object to a line
    Json,
    /// Workflow commands that annotate a pull request
    Github,
}

pub struct Console {
    format: MessageFormat,
}

impl Console {
    pub fn new(format: MessageFormat) -> Self {
        Self { format }
    }

    pub fn is_for_people(&self) -> bool {
        self.format == MessageFormat::Human
    }

    pub fn is_for_github(&self) -> bool {
        self.format == MessageFormat::Github
    }

    /// Prints a result and a line end. A reader that has gone away is no error.
    pub fn print(&self, text: impl Display) -> anyhow::Result<()> {
        Self::printed(writeln!(anstream::stdout().lock(), "{text}"))
    }

    /// Prints a file's content, with nothing added or removed.
    #[cfg(feature = "cli")]
    pub fn print_bytes(&self, bytes: &[u8]) -> anyhow::Result<()> {
        let mut out = std::io::stdout().lock();
        Self::printed(out.write_all(bytes).and_then(|()| out.flush()))
    }

    fn printed(result: std::io::Result<()>) -> anyhow::Result<()> {
        match result {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(error).context("cannot write to standard output")
            }
            _ => Ok(()),
        }
    }

    /// Prints progress, unless a program reads standard error.
    pub fn note(&self, text: impl Display) {
        if self.format != MessageFormat::Json {
            complain(text);
        }
    }

    pub fn diagnostics(&self, diagnostics: &Diagnostics) {
        for diagnostic in diagnostics.iter() {
            complain(match self.format {
                MessageFormat::Human => diagnostic.render(&Renderer::styled()) + "\n",
                MessageFormat::Json => as_json(diagnostic).to_string(),
                MessageFormat::Github => {
                    annotations::workflow_command(diagnostic, severity(diagnostic))
                }
            });
        }
        let errors = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count();
        if errors > 1 {
            self.note(format_args!("Found {}.", counted(errors, "error")));
        }
    }
}

/// There is nowhere left to report a failure of standard error.
fn complain(text: impl Display) {
    drop(anstream::stderr().write_all(format!("{text}\n").as_bytes()));
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() {
        "error"
    } else {
        "warning"
    }
}

fn as_json(diagnostic: &Diagnostic) -> serde_json::Value {
    let located = |message: &str, span: Option<&Span>| {
        json!({
            "message": message,
            "file": span.map(|span| span.source().name()),
            "line": span.map(Span::line),
            "column": span.map(Span::column),
        })
    };
    let mut object = located(&diagnostic.message, diagnostic.span.as_ref());
    object["severity"] = json!(severity(diagnostic));
    object["rule"] = json!(diagnostic.rule);
    object["context"] = json!(diagnostic.context);
    object["help"] = json!(diagnostic.help);
    object["related"] = diagnostic
        .related
        .iter()
        .map(|(span, note)| located(note, Some(span)))
        .collect();
    object["rendered"] = json!(diagnostic.to_string());
    object
}
