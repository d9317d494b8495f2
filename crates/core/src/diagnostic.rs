//! Messages with their source spans.

use std::path::Path;
use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use itertools::Itertools;

use crate::source::{Span, display_path};

pub type Result<T> = std::result::Result<T, Diagnostics>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// One error or warning. It displays as the compiler's do, with an excerpt of the source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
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
    let source = span.source();
    let line_start = source.line_starts()[span.line() - 1];
    let line = source.text()[line_start..]
        .lines()
        .next()
        .unwrap_or_default();
    let start = span.range().start - line_start;
    let end = (span.range().end - line_start).min(line.len());
    // The renderer leaves out the position of an empty text.
    Snippet::source(if line.is_empty() { " " } else { line })
        .path(source.name())
        .line_start(span.line())
        .annotation(AnnotationKind::Primary.span(start..end))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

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

    /// Whether one of the latest faults is of the kind that may have taken seconds to find.
    pub fn exceeds_limit(&self) -> bool {
        self.0
            .iter()
            .rev()
            .take(8)
            .any(|diagnostic| diagnostic.message.contains("limit"))
    }

    /// Whether one of them is about Jinja's or a script's steps.
    pub fn exceeds_steps(&self) -> bool {
        self.0
            .iter()
            .rev()
            .take(8)
            .any(|diagnostic| diagnostic.message.ends_with(" steps"))
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    pub fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    /// Keeps a failure, so that work can go on and find more.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|failure| self.append(failure)).ok()
    }

    /// `value` if nothing has been collected.
    pub fn or<T>(self, value: T) -> Result<T> {
        if self.0.is_empty() {
            Ok(value)
        } else {
            Err(self)
        }
    }

    pub fn in_context(mut self, context: Option<String>) -> Self {
        for diagnostic in self
            .0
            .iter_mut()
            .filter(|diagnostic| diagnostic.context.is_none())
        {
            diagnostic.context.clone_from(&context);
        }
        self
    }

    /// Keeps only the first that says `message`, for a fault of the whole run that comes up in many places.
    pub fn say_once(&mut self, message: &str) {
        let mut is_said = false;
        self.0.retain(|diagnostic| {
            diagnostic.message != message || !std::mem::replace(&mut is_said, true)
        });
    }

    /// Sorts by position and keeps the first of those that several variants raise at one place.
    pub fn tidied(mut self) -> Self {
        const MOST_AT_ONE_PLACE: usize = 10;
        self.0.sort_by(|a, b| {
            a.span
                .as_ref()
                .map(Span::sort_key)
                .cmp(&b.span.as_ref().map(Span::sort_key))
        });
        let mut kept: Vec<Diagnostic> = Vec::new();
        for next in self.0 {
            let place = next.span.as_ref().map(Span::sort_key);
            let mut here = kept
                .iter()
                .rev()
                .take_while(|other| other.span.as_ref().map(Span::sort_key) == place);
            let repeats = |other: &Diagnostic| {
                other.message == next.message
                    || (other.context != next.context && other.is_worded_like(&next))
            };
            let is_crowded = place.is_some() && here.clone().count() >= MOST_AT_ONE_PLACE;
            if !is_crowded && !here.any(repeats) {
                kept.push(next);
            }
        }
        Self(kept)
    }
}

impl Diagnostic {
    /// Whether two messages differ only in the values that they quote.
    fn is_worded_like(&self, other: &Self) -> bool {
        self.message
            .split('`')
            .step_by(2)
            .eq(other.message.split('`').step_by(2))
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

/// The candidate that `word` is a slip or a shortening of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_WORD: usize = 200;
    let lower = Some(word)
        .filter(|word| word.len() <= LONGEST_WORD)?
        .to_lowercase();
    let allowed = (lower.chars().count() / 3).clamp(1, 3);
    let closeness = |candidate: &'a str| {
        let other = candidate.to_lowercase();
        let distance = strsim::osa_distance(&lower, &other);
        let is_shortened = lower.len() >= 4 && other.starts_with(&lower);
        ((distance <= allowed && distance < lower.len()) || is_shortened)
            .then_some((distance, candidate))
    };
    let others = candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len() <= LONGEST_WORD);
    others
        .filter_map(closeness)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Words as a message lists them: `` `a`, `b` or `c` ``.
pub fn alternatives<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let words = words
        .into_iter()
        .map(|word| format!("`{word}`"))
        .collect_vec();
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// A count with its noun: `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
