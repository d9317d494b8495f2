//! Messages with their source spans.

use std::path::Path;
use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use itertools::Itertools;

use crate::source::{Span, display_path};
pub use crate::wording::{alternatives, counted, nearest};

pub type Result<T> = std::result::Result<T, Diagnostics>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// What code may ask about a fault. Its message is for people, and quotes their text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A limit on work or memory, which takes long to reach and which similar input would reach again.
    Limit,
    /// A name without a value. Another name at the same place is another fault.
    Undefined,
    /// JavaScript's `await`, in a function that is not `async`.
    MisplacedAwait,
    Other,
}

/// One error or warning. It displays as the compiler's do, with an excerpt of the source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub kind: Kind,
    pub message: String,
    pub span: Option<Span>,
    /// The lint rule that raised it.
    pub rule: Option<&'static str>,
    pub help: Option<String>,
    /// The variant and canvas type in which it first came up.
    pub context: Option<String>,
    pub related: Vec<(Span, String)>,
}

impl Diagnostic {
    pub fn error(span: &Span, message: impl Into<String>) -> Self {
        Self {
            span: Some(span.clone()),
            ..Self::unlocated(message)
        }
    }

    pub fn warning(span: &Span, message: impl Into<String>) -> Self {
        Self::error(span, message).into_warning()
    }

    /// An error that no line of input causes.
    pub fn unlocated(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            kind: Kind::Other,
            message: message.into(),
            span: None,
            rule: None,
            help: None,
            context: None,
            related: Vec::new(),
        }
    }

    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Self {
        Self::unlocated(format!("cannot {verb} {}: {error}", display_path(path)))
    }

    pub fn into_warning(self) -> Self {
        Self {
            severity: Severity::Warning,
            ..self
        }
    }

    pub fn of_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// Replaces the help with the candidate that `word` nearly is, if there is one.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(word, candidates) {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub fn related(mut self, span: &Span, note: impl Into<String>) -> Self {
        self.related.push((span.clone(), note.into()));
        self
    }

    /// Whether this stops generation, as opposed to a warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file, line and column, both counted from 1, if a place in the input is at fault.
    pub fn location(&self) -> Option<(&str, usize, usize)> {
        self.span
            .as_ref()
            .map(|span| (span.source().name(), span.line(), span.column()))
    }

    /// Orders diagnostics by file, then by position.
    fn place(&self) -> Option<(&str, u32)> {
        self.span.as_ref().map(Span::sort_key)
    }

    /// Whether this says the same as `other`, or does so of another variant's values.
    fn repeats(&self, other: &Self) -> bool {
        let may_vary = self.context != other.context && self.kind != Kind::Undefined;
        self.message == other.message
            || (may_vary && self.unquoted_text().eq(other.unquoted_text()))
    }

    /// The parts of the message that are outside backticks.
    fn unquoted_text(&self) -> impl Iterator<Item = &str> {
        self.message.split('`').step_by(2)
    }

    pub fn render(&self, renderer: &Renderer) -> String {
        let level = if self.is_error() {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let mut title = level.primary_title(&self.message);
        if let Some(rule) = self.rule {
            title = title.id(rule);
        }
        let first = Group::with_title(title)
            .elements(self.span.iter().map(excerpt))
            .elements(
                self.context
                    .iter()
                    .map(|context| Level::NOTE.message(context)),
            )
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let related = self
            .related
            .iter()
            .map(|(span, note)| Level::NOTE.primary_title(note).element(excerpt(span)));
        renderer.render(&std::iter::once(first).chain(related).collect_vec())
    }
}

/// The first line of a span, underlined.
fn excerpt(span: &Span) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let line_start = span.line_start();
    let line = span.line_text();
    let start = span.range().start - line_start;
    let end = (span.range().end - line_start).min(line.len());
    // The renderer leaves out the position of an empty text.
    Snippet::source(if line.is_empty() { " " } else { line })
        .path(span.source().name())
        .line_start(span.line())
        .annotation(AnnotationKind::Primary.span(start..end))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Diagnostic {}

/// All that went wrong in one run, each fault once and in the order of the sources.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// The errors and warnings.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().any(Diagnostic::is_error)
    }

    /// Whether one of the latest faults is of [`Kind::Limit`]. A loop may ask after each fault, so it looks no further.
    pub fn exceeds_limit(&self) -> bool {
        let mut latest = self.0.iter().rev().take(8);
        latest.any(|fault| fault.kind == Kind::Limit)
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    pub fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    /// Keeps a failure, so that work can go on and find more.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(failure) => {
                self.append(failure);
                None
            }
        }
    }

    /// `value` if nothing has been collected.
    pub fn or<T>(self, value: T) -> Result<T> {
        if self.0.is_empty() {
            Ok(value)
        } else {
            Err(self)
        }
    }

    /// Sets the context of each diagnostic that has none yet.
    pub fn in_context(mut self, context: Option<String>) -> Self {
        for diagnostic in &mut self.0 {
            if diagnostic.context.is_none() {
                diagnostic.context.clone_from(&context);
            }
        }
        self
    }

    /// Sorts by position and keeps the first of those that several variants raise at one place.
    pub fn tidied(mut self) -> Self {
        const MOST_AT_ONE_PLACE: usize = 10;
        self.0.sort_by(|a, b| a.place().cmp(&b.place()));
        let mut kept: Vec<Diagnostic> = Vec::new();
        for next in self.0 {
            let place = next.place();
            let mut here = kept.iter().rev().take_while(|other| other.place() == place);
            let is_crowded = place.is_some() && here.clone().count() >= MOST_AT_ONE_PLACE;
            if !is_crowded && !here.any(|other| next.repeats(other)) {
                kept.push(next);
            }
        }
        Self(kept)
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(diagnostics: I) -> Self {
        Self(diagnostics.into_iter().collect())
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.iter().format("\n\n"))
    }
}

impl std::error::Error for Diagnostics {}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::source::Source;

    fn messages(diagnostics: &Diagnostics) -> Vec<&str> {
        diagnostics.iter().map(Diagnostic::message).collect()
    }

    #[test]
    fn tidying_sorts_and_drops_what_other_variants_repeat() {
        let source = Source::new("t.yaml", "one two");
        let error = |at: usize, message: &str, variant: &str| Diagnostic {
            context: Some(variant.into()),
            ..Diagnostic::error(&source.span(at..at), message)
        };
        let all = Diagnostics::from_iter([
            error(4, "`a` is bad", "first"),
            error(4, "`b` is bad", "first"),
            error(4, "`c` is bad", "second"),
            error(0, "early", "first"),
            error(0, "early", "first"),
        ]);
        assert_eq!(
            messages(&all.tidied()),
            ["early", "`a` is bad", "`b` is bad"]
        );
    }
}
