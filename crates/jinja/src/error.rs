//! Jinja's errors as diagnostics that point into the user's files.
//!
//! An error of our built-ins carries its diagnostic through the engine. The engine's own have only a kind and a
//! wording. That wording may quote the user's text, so it is matched from its start, and only for the kind that has it.

use std::error::Error as _;

use itertools::Itertools;
use minijinja::{Error, ErrorKind, Value};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Kind, nearest};
use wptsmith_core::limits;
use wptsmith_core::source::Span;

use crate::engine::Engine;
use crate::python::{real, words};
use crate::rewrite::ISOLATION_MARK;
use crate::templates::EMBEDDED;
use crate::{blocks, builtins};

const CONVERT_TEXT: &str =
    "a parameter that holds Jinja is text: convert with `| int`, `| float` or `| string`";

/// An error of ours, for which [`explain`] has only the place to add.
pub fn raise(diagnostic: Diagnostic) -> Error {
    Error::new(ErrorKind::InvalidOperation, diagnostic.message.clone()).with_source(diagnostic)
}

pub fn invalid(message: impl Into<String>) -> Error {
    raise(Diagnostic::unlocated(message))
}

pub fn too_much(message: String) -> Error {
    raise(Diagnostic::unlocated(message).of_kind(Kind::Limit))
}

/// Adds advice to an error that `values` are not all numbers, if only text is in the way.
pub fn needs_numbers(error: Error, values: &[&Value]) -> Error {
    let mut others = values.iter().filter(|value| real(value).is_none());
    let is_text = |value: &&Value| value.as_str().is_some();
    let is_only_text = values.iter().any(is_text) && others.all(is_text);
    let own = raised(&error).filter(|_| is_only_text);
    own.map_or(error, |own| raise(own.help(CONVERT_TEXT)))
}

fn raised(error: &Error) -> Option<Diagnostic> {
    error.source()?.downcast_ref().cloned()
}

/// An included template's fault is wrapped once for each include.
fn causes(error: &Error) -> impl Iterator<Item = &Error> {
    std::iter::successors(Some(error), |&error| error.source()?.downcast_ref())
}

pub fn lacks_fuel(error: &Error) -> bool {
    causes(error).any(|cause| cause.kind() == ErrorKind::OutOfFuel)
}

pub fn explain(engine: &Engine, error: &Error, context: &Value, origin: &Span) -> Diagnostics {
    let span = causes(error)
        .filter_map(|cause| place(engine, cause))
        .last();
    let error = causes(error).last().unwrap_or(error);
    if let Some(failure) = error.source().and_then(|cause| cause.downcast_ref()) {
        return Diagnostics::clone(failure);
    }
    if let Some(diagnostic) =
        unclosed_block(engine, error).or_else(|| unclosed_comment(engine, error))
    {
        return diagnostic.into();
    }

    let span = span.as_ref().unwrap_or(origin);
    // The user can neither open a default template nor be at fault in it.
    let locate = |diagnostic| {
        let is_default = span.source().name().starts_with(EMBEDDED);
        let note = "it comes up here, in a default template";
        Diagnostic {
            span: Some(if is_default { origin } else { span }.clone()),
            related: Vec::from_iter(is_default.then(|| (span.clone(), note.into()))),
            ..diagnostic
        }
    };
    if let Some(own) = raised(error) {
        return locate(own).into();
    }

    let detail = error
        .detail()
        .map_or_else(|| error.kind().to_string(), str::to_owned);
    let detail = detail
        .replace("\\u{1}", "")
        .replace("\\x01", "")
        .replace("`(...).", "`");
    let undefined = undefined_name(error.kind(), &detail);
    let written = written_name(error.kind(), &detail, span);
    let diagnostic = locate(match undefined {
        Some(name) => lacks_value(name),
        // The engine knows no name for a computed value, or for an argument that a macro did not get.
        None if engine.is_strict()
            && error.kind() == ErrorKind::UndefinedError
            && !written.contains('\n') =>
        {
            lacks_value(written)
        }
        None => reword(error.kind(), &detail, written),
    });

    let names: Vec<String> = context
        .try_iter()
        .into_iter()
        .flatten()
        .map(|name| name.to_string())
        .collect();
    let names = names.iter().map(String::as_str);
    let missing = undefined.or((error.kind() == ErrorKind::UnknownFunction).then_some(written));
    match (error.kind(), missing) {
        (_, Some(name)) if is_isolated(error) && names.clone().any(|known| known == name) => {
            diagnostic
                .help("an imported template sees parameters only if it is imported `with context`")
        }
        (kind, Some(name)) if !name.contains(['.', '[']) => {
            let functions = builtins::names_for(ErrorKind::UnknownFunction)
                .filter(|_| kind == ErrorKind::UnknownFunction);
            let assigned = assigned_names(span.source().text());
            diagnostic.suggest(
                name,
                names
                    .chain(assigned)
                    .chain(functions.map(|name| -> &str { name })),
            )
        }
        (_, Some(path)) => match nearest_attribute(context, path) {
            Some(meant) => diagnostic.help(format!("did you mean `{meant}`?")),
            None => diagnostic,
        },
        (ErrorKind::UnknownFilter, _) => {
            diagnostic.suggest(written, builtins::filter_names(engine.library.dialect))
        }
        (kind @ ErrorKind::UnknownTest, _) => {
            diagnostic.suggest(written, builtins::names_for(kind))
        }
        (kind @ ErrorKind::UnknownMethod, _) => {
            let macros = macro_heads(engine, span).filter_map(|head| words(head).next());
            diagnostic.suggest(
                written,
                macros.chain(builtins::names_for(kind).map(|name| -> &str { name })),
            )
        }
        (ErrorKind::TooManyArguments, _) if let Some(keyword) = detail.split('`').nth(1) => {
            diagnostic.suggest(
                keyword,
                macro_heads(engine, span).flat_map(|head| words(head).skip(1)),
            )
        }
        (ErrorKind::TemplateNotFound, _) => {
            diagnostic.suggest(written, names.chain(engine.library.templates.names()))
        }
        (ErrorKind::SyntaxError, _)
            if detail.starts_with("unknown statement") && !is_statement(written) =>
        {
            diagnostic.suggest(written, STATEMENTS.split(' '))
        }
        _ => diagnostic,
    }
    .into()
}

fn lacks_value(name: &str) -> Diagnostic {
    Diagnostic::unlocated(format!("`{name}` is undefined")).of_kind(Kind::Undefined)
}

/// The error that the expression `text` has no value.
pub fn undefined(text: &str, span: &Span, context: &Value) -> Diagnostic {
    let error = Diagnostic {
        span: Some(span.clone()),
        ..lacks_value(text)
    };
    if let Some(meant) = nearest_attribute(context, text) {
        return error.help(format!("did you mean `{meant}`?"));
    }
    let names: Vec<Value> = context.try_iter().into_iter().flatten().collect();
    error.suggest(text, names.iter().filter_map(Value::as_str))
}

fn unclosed_block(engine: &Engine, error: &Error) -> Option<Diagnostic> {
    let name = error.name().filter(|_| {
        error
            .detail()
            .is_some_and(|detail| detail.starts_with(ENDS_EARLY))
    })?;
    let text = engine.library.written(name)?.ok()?;
    let (keyword, range) = blocks::unclosed(&text, engine.environment.syntax())?;
    let message = format!("invalid Jinja: this `{keyword}` has no `{{% end{keyword} %}}`");
    Some(Diagnostic::error(
        &engine.library.locate_written(name, range)?,
        message,
    ))
}

/// The engine points at the end of the text, far from the CSS that is the usual cause.
fn unclosed_comment(engine: &Engine, error: &Error) -> Option<Diagnostic> {
    if error.kind() != ErrorKind::SyntaxError || error.detail()? != "unexpected end of comment" {
        return None;
    }
    let name = error.name()?;
    let text = engine.library.written(name)?.ok()?;
    let range = blocks::unclosed_comment(&text, engine.environment.syntax())?;
    let place = engine.library.locate_written(name, range)?;
    let error = Diagnostic::error(&place, "invalid Jinja: this comment has no `#}`");
    Some(error.help("`{#` starts a Jinja comment; in CSS, write `{ #` with a space"))
}

/// For a path such as `box.size.widht`, the one that `context` has and that differs by a slip in its last name.
pub fn nearest_attribute(context: &Value, path: &str) -> Option<String> {
    let (owner, name) = path.rsplit_once('.')?;
    let value = owner
        .split('.')
        .try_fold(context.clone(), |value, name| value.get_attr(name).ok())?;
    let keys: Vec<Value> = value.as_object()?.try_iter()?.collect();
    nearest(name, keys.iter().filter_map(Value::as_str)).map(|meant| format!("{owner}.{meant}"))
}

const ENDS_EARLY: &str = "unexpected end of input, expected end of block";

const STATEMENTS: &str = "autoescape block call elif else endautoescape endblock endcall endfilter endfor endif \
    endmacro endraw endset endwith extends filter for from if import include macro raw set with";

fn is_statement(word: &str) -> bool {
    STATEMENTS.split(' ').any(|statement| statement == word)
}

fn is_isolated(error: &Error) -> bool {
    error
        .name()
        .is_some_and(|name| name.starts_with(ISOLATION_MARK))
}

/// The name and parameters of each macro in the file of `span` or in a template.
fn macro_heads<'a>(engine: &'a Engine, span: &'a Span) -> impl Iterator<Item = &'a str> {
    let templates = &engine.library.templates;
    let files = templates
        .names()
        .filter_map(|name| templates.get(name)?.as_ref().ok())
        .chain([span.source()]);
    files
        .flat_map(|file| file.text().split(" macro ").skip(1))
        .filter_map(|rest| Some(rest.split_once("%}")?.0))
}

/// What follows `set`, `macro` and `for` in a file.
fn assigned_names(text: &str) -> impl Iterator<Item = &str> {
    words(text)
        .tuple_windows()
        .filter(|(keyword, _)| matches!(*keyword, "set" | "macro" | "for"))
        .map(|(_, name)| name)
}

/// The variable that was undefined, which the engine puts first or adds in brackets.
fn undefined_name(kind: ErrorKind, detail: &str) -> Option<&str> {
    let (before, _) = detail.rsplit_once("` is undefined")?;
    match kind {
        ErrorKind::TemplateNotFound | ErrorKind::TooManyArguments => None,
        _ => before
            .strip_prefix('`')
            .or_else(|| Some(before.split_once(" (`")?.1)),
    }
}

/// The name that an error is about.
fn written_name<'a>(kind: ErrorKind, detail: &'a str, span: &'a Span) -> &'a str {
    let name = match kind {
        ErrorKind::UnknownFilter | ErrorKind::UnknownTest => detail.split(' ').nth(1),
        ErrorKind::SyntaxError => detail.strip_prefix("unknown statement "),
        ErrorKind::UnknownFunction => detail.split(' ').next(),
        ErrorKind::UnknownMethod => words(span.text()).next(),
        ErrorKind::TemplateNotFound => detail
            .matches(['"', '\''])
            .next()
            .and_then(|quote| detail.split(quote).nth(1)),
        _ => None,
    };
    name.unwrap_or(span.text())
}

/// Says in an author's terms what the engine says in its own.
pub fn reword(kind: ErrorKind, detail: &str, name: &str) -> Diagnostic {
    use ErrorKind::{InvalidOperation, SyntaxError};
    let limit = |message: &str| Diagnostic::unlocated(message).of_kind(Kind::Limit);
    let says = |start: &str| detail.starts_with(start);
    Diagnostic::unlocated(match kind {
        InvalidOperation | SyntaxError
            if says("recursion limit") || says("template exceeds maximum recursion") =>
        {
            return limit("Jinja nests or recurses beyond its limit");
        }
        InvalidOperation if says("repeated ") => {
            return limit(&format!("rendering exceeds a size limit: {detail}"));
        }
        ErrorKind::OutOfFuel => {
            let steps = limits::JINJA_STEPS;
            return limit(&format!(
                "rendering exceeds the limit of {steps} Jinja steps"
            ));
        }
        SyntaxError if says("Too many") => "a call exceeds the limit of 2000 arguments".into(),
        SyntaxError if says("invalid integer (too large)") => {
            "the number exceeds the limit of 128 bits".into()
        }
        SyntaxError if says("unknown statement") => match is_statement(name) {
            true => format!("invalid Jinja: `{name}` belongs to no block that is open here"),
            false => format!("invalid Jinja: there is no statement `{name}`"),
        },
        SyntaxError if says(ENDS_EARLY) => "invalid Jinja: the text ends inside a tag".into(),
        SyntaxError if says("unexpected") || says("unknown") => format!("invalid Jinja: {detail}")
            .replace("end of variable block", "end of the expression")
            .replace("end of block", "`%}`")
            .replace("end of input", "end of the text")
            .replace("identifier", "name"),
        SyntaxError => format!("invalid Jinja: {detail}"),
        ErrorKind::BadEscape => "invalid Jinja: a string has a faulty escape".into(),
        ErrorKind::UnknownFilter => format!("there is no filter `{name}`"),
        ErrorKind::UnknownTest => format!("there is no test `{name}`"),
        ErrorKind::UnknownFunction => format!("there is no macro or function `{name}`"),
        ErrorKind::TemplateNotFound => format!("there is no template or text parameter `{name}`"),
        ErrorKind::TooManyArguments if detail == kind.to_string() => {
            "the macro takes fewer arguments".into()
        }
        ErrorKind::CannotUnpack => {
            let counts = detail.trim_end_matches(')').split_once("(expected ");
            match counts.and_then(|(_, counts)| counts.split_once(", got ")) {
                Some((names, values)) => {
                    format!("cannot unpack {values} values into {names} names")
                }
                None => "only a list or a tuple can be unpacked".into(),
            }
        }
        InvalidOperation if detail == kind.to_string() => "this takes another type of value".into(),
        InvalidOperation if says("unable to calculate") => {
            let mut words = detail.rsplit(' ');
            let divisor = words.next().and_then(|word| word.parse::<f64>().ok());
            match (divisor, words.next()) {
                (Some(0.0), _) | (Some(..0.0), Some("**")) => "division by zero".into(),
                _ => "the number exceeds the limit of 128 bits".into(),
            }
        }
        InvalidOperation
            if let Some(rest) = detail.strip_prefix("tried to use ")
                && let Some((operator, types)) =
                    rest.split_once(" operator on unsupported types ") =>
        {
            let names = types.split(' ').map(type_name).join(" ");
            let error = Diagnostic::unlocated(format!("`{operator}` cannot take {names}"));
            return match types {
                "string and number" | "number and string" | "string and string" => {
                    error.help(CONVERT_TEXT)
                }
                _ => error,
            };
        }
        InvalidOperation if let Some(kind) = detail.strip_suffix(" is not iterable") => {
            format!("cannot loop over {}", type_name(kind))
        }
        _ => detail.into(),
    })
}

fn type_name(kind: &str) -> &str {
    match kind {
        "string" => "text",
        "number" => "a number",
        "bool" => "a boolean",
        "sequence" | "iterator" => "a list",
        "map" => "a map",
        "undefined" => "an undefined value",
        other => other,
    }
}

/// The failure of a parameter that `error` stems from, or else the error itself at `span`.
pub fn failure_behind(error: &Error, span: &Span) -> Diagnostics {
    let failure = error
        .source()
        .and_then(|cause| cause.downcast_ref::<Diagnostics>());
    failure.cloned().unwrap_or_else(|| {
        let kind = raised(error).map_or(Kind::Other, |own| own.kind);
        Diagnostic::error(span, error.to_string())
            .of_kind(kind)
            .into()
    })
}

fn place(engine: &Engine, error: &Error) -> Option<Span> {
    let name = error.name()?;
    let range = match error.range() {
        Some(range) => range,
        None => {
            let text = engine.library.text(name)?.ok()?;
            let lines_before = text
                .split_inclusive('\n')
                .take(error.line()?.saturating_sub(1));
            let start = lines_before.map(str::len).sum();
            start..start
        }
    };
    engine.library.locate(name, range)
}
