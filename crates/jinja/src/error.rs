//! Jinja's errors as diagnostics that point into the user's files.

use std::error::Error as _;

use itertools::Itertools;
use minijinja::{Error, ErrorKind, Value};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, nearest};
use wptsmith_core::limits;
use wptsmith_core::source::Span;

use crate::engine::Engine;
use crate::python::words;
use crate::rewrite::ISOLATION_MARK;
use crate::templates::EMBEDDED;
use crate::{blocks, builtins};

pub fn explain(engine: &Engine, error: &Error, context: &Value, origin: &Span) -> Diagnostics {
    // An included template's fault is wrapped once for each include.
    let mut error = error;
    let mut span = place(engine, error);
    while let Some(cause) = error.source() {
        if let Some(failure) = cause.downcast_ref::<Diagnostics>() {
            return failure.clone();
        }
        let Some(cause) = cause.downcast_ref::<Error>() else {
            break;
        };
        error = cause;
        span = place(engine, error).or(span);
    }

    if let Some(diagnostic) = unclosed_block(engine, error) {
        return diagnostic.into();
    }

    let span = span.as_ref().unwrap_or(origin);
    let detail = error
        .detail()
        .map_or_else(|| error.kind().to_string(), str::to_owned);
    let detail = detail
        .replace("\\u{1}", "")
        .replace("\\x01", "")
        .replace("`(...).", "`");
    // The engine may add which variable was undefined.
    let undefined = detail
        .rsplit_once("` is undefined")
        .and_then(|(before, _)| before.rsplit('`').next());
    let written = written_name(error.kind(), &detail, span);
    let message = match undefined {
        Some(name) => format!("`{name}` is undefined"),
        // The engine knows no name for a computed value, or for an argument that a macro did not get.
        None if engine.is_strict()
            && detail == ErrorKind::UndefinedError.to_string()
            && !written.contains('\n') =>
        {
            format!("`{written}` is undefined")
        }
        None => reword(error.kind(), &detail, written),
    };
    // The user can neither open a default template nor be at fault in it.
    let mut diagnostic = if span.source().name().starts_with(EMBEDDED) {
        Diagnostic::error(origin, message).related(span, "it comes up here, in a default template")
    } else {
        Diagnostic::error(span, message)
    };

    let names: Vec<String> = context
        .try_iter()
        .into_iter()
        .flatten()
        .map(|name| name.to_string())
        .collect();
    let names = names.iter().map(String::as_str);
    let missing = undefined.or((error.kind() == ErrorKind::UnknownFunction).then_some(written));
    if takes_text_for_number(&diagnostic.message) {
        diagnostic = diagnostic.help(
            "a parameter that holds Jinja is text: convert with `| int`, `| float` or `| string`",
        );
    }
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
        (kind @ (ErrorKind::UnknownFilter | ErrorKind::UnknownTest), _) => {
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

/// The error that the expression `text` has no value.
pub fn undefined(text: &str, span: &Span, context: &Value) -> Diagnostic {
    let error = Diagnostic::error(span, format!("`{text}` is undefined"));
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

fn takes_text_for_number(message: &str) -> bool {
    let is_mix = [
        "text and a",
        "text with a",
        "number and text",
        "number with text",
    ]
    .iter()
    .any(|mix| message.contains(mix));
    message.contains(" number") && (is_mix || message.ends_with(" is text"))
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

/// The name that an error is about.
fn written_name<'a>(kind: ErrorKind, detail: &'a str, span: &'a Span) -> &'a str {
    let name = match kind {
        ErrorKind::UnknownFilter | ErrorKind::UnknownTest => detail
            .strip_suffix(" is unknown")
            .and_then(|rest| rest.rsplit(' ').next()),
        ErrorKind::SyntaxError => detail.strip_prefix("unknown statement "),
        ErrorKind::UnknownFunction => detail.split(' ').next(),
        ErrorKind::UnknownMethod => detail.split('`').nth(1),
        ErrorKind::TemplateNotFound => detail.split(['"', '\'']).nth(1),
        _ => None,
    };
    name.unwrap_or(span.text())
}

/// Says in an author's terms what the engine says in its own.
fn reword(kind: ErrorKind, detail: &str, name: &str) -> String {
    match kind {
        _ if detail.contains("recursion") => "Jinja nests or recurses beyond its limit".into(),
        ErrorKind::SyntaxError if detail.starts_with("Too many") => {
            "a call exceeds the limit of 2000 arguments".into()
        }
        ErrorKind::SyntaxError if detail.contains("too large") => {
            "the number exceeds the limit of 128 bits".into()
        }
        ErrorKind::SyntaxError if detail.starts_with("unknown statement") => {
            match is_statement(name) {
                true => format!("invalid Jinja: `{name}` belongs to no block that is open here"),
                false => format!("invalid Jinja: there is no statement `{name}`"),
            }
        }
        ErrorKind::SyntaxError if detail.starts_with(ENDS_EARLY) => {
            "invalid Jinja: the text ends inside a tag".into()
        }
        ErrorKind::SyntaxError => {
            let detail = detail
                .replace("end of variable block", "end of the expression")
                .replace("end of block", "`%}`");
            format!(
                "invalid Jinja: {}",
                detail
                    .replace("end of input", "end of the text")
                    .replace("identifier", "name")
            )
        }
        ErrorKind::BadEscape => "invalid Jinja: a string has a faulty escape".into(),
        ErrorKind::OutOfFuel => format!(
            "rendering exceeds the limit of {} Jinja steps",
            limits::JINJA_STEPS
        ),
        ErrorKind::UnknownFilter => format!("there is no filter `{name}`"),
        ErrorKind::UnknownTest => format!("there is no test `{name}`"),
        ErrorKind::UnknownFunction => format!("there is no macro or function `{name}`"),
        ErrorKind::TemplateNotFound => format!("there is no template or text parameter `{name}`"),
        ErrorKind::TooManyArguments if detail == kind.to_string() => {
            "the macro takes fewer arguments".into()
        }
        ErrorKind::CannotUnpack => {
            match detail
                .split_once("(expected ")
                .and_then(|(_, counts)| counts.split_once(", got "))
            {
                Some((names, values)) => {
                    format!(
                        "cannot unpack {} values into {names} names",
                        values.trim_end_matches(')')
                    )
                }
                None => "only a list or a tuple can be unpacked".into(),
            }
        }
        ErrorKind::InvalidOperation if detail == kind.to_string() => {
            "this takes another type of value".into()
        }
        _ if detail.contains("too large") => format!("rendering exceeds a size limit: {detail}"),
        _ if detail.starts_with("unable to calculate") => {
            let mut words = detail.rsplit(' ');
            match (
                words.next().and_then(|divisor| divisor.parse::<f64>().ok()),
                words.next(),
            ) {
                (Some(0.0), _) | (Some(..0.0), Some("**")) => "division by zero".into(),
                _ => "the number exceeds the limit of 128 bits".into(),
            }
        }
        _ => match detail
            .strip_prefix("tried to use ")
            .and_then(|rest| rest.split_once(" operator on unsupported types "))
        {
            Some((operator, types)) => {
                format!(
                    "`{operator}` cannot take {}",
                    types.split(' ').map(type_name).join(" ")
                )
            }
            None => match detail.strip_suffix(" is not iterable") {
                Some(kind) => format!("cannot loop over {}", type_name(kind)),
                None => detail.into(),
            },
        },
    }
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
    failure
        .cloned()
        .unwrap_or_else(|| Diagnostic::error(span, error.to_string()).into())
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
