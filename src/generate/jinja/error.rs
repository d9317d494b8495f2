//! Jinja's errors as diagnostics that point into the user's files.

use std::error::Error as _;

use minijinja::{Error, ErrorKind, Value};

use super::super::diagnostic::{Diagnostic, Diagnostics};
use super::super::limits;
use super::super::source::Span;
use super::engine::Engine;
use super::filters;

pub fn explain(engine: &Engine, error: &Error, context: &Value, origin: &Span) -> Diagnostics {
    // An included template's fault is wrapped once for each include.
    let mut error = error;
    let mut span = place(engine, error);
    while let Some(cause) = error.source() {
        if let Some(failure) = cause.downcast_ref::<Diagnostics>() {
            return failure.clone();
        }
        let Some(cause) = cause.downcast_ref::<Error>() else { break };
        error = cause;
        span = place(engine, error).or(span);
    }

    let detail = error.detail().map_or_else(|| error.kind().to_string(), str::to_owned);
    let message = match error.kind() {
        ErrorKind::SyntaxError if detail.contains("recursion") => "Jinja nesting exceeds its limit".into(),
        ErrorKind::SyntaxError => format!("invalid Jinja: {detail}"),
        ErrorKind::OutOfFuel => format!("rendering exceeds the limit of {} Jinja steps", limits::JINJA_STEPS),
        _ if detail.contains("too large") || detail.contains("too many elements") => {
            format!("rendering exceeds a size limit: {detail}")
        }
        _ => detail.clone(),
    };
    let diagnostic = Diagnostic::error(span.as_ref().unwrap_or(origin), message);

    let names: Vec<String> = context.try_iter().into_iter().flatten().map(|name| name.to_string()).collect();
    let names = names.iter().map(String::as_str);
    let word = |index| detail.split(' ').nth(index).unwrap_or_default();
    let quoted = |quote| detail.split(quote).nth(1).unwrap_or_default();
    match error.kind() {
        ErrorKind::UnknownFilter => diagnostic.suggest(word(1), filters::NAMES.iter().copied()),
        ErrorKind::TemplateNotFound => diagnostic.suggest(quoted('"'), names.chain(engine.library.templates.names())),
        _ if detail.contains("is undefined") => diagnostic.suggest(quoted('`'), names),
        _ => diagnostic,
    }
    .into()
}

/// The failure of a parameter that `error` stems from, or else the error itself at `span`.
pub fn failure_behind(error: &Error, span: &Span) -> Diagnostics {
    let failure = error.source().and_then(|cause| cause.downcast_ref::<Diagnostics>());
    failure.cloned().unwrap_or_else(|| Diagnostic::error(span, error.to_string()).into())
}

fn place(engine: &Engine, error: &Error) -> Option<Span> {
    let name = error.name()?;
    let range = match error.range() {
        Some(range) => range,
        None => {
            let text = engine.library.text(name)?.ok()?;
            let lines_before = text.split_inclusive('\n').take(error.line()?.saturating_sub(1));
            let start = lines_before.map(str::len).sum();
            start..start
        }
    };
    engine.library.locate(name, range)
}
