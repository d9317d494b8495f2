//! Jinja2's filters, tests and globals, and Python's methods and operators, with Python's results.

mod call;
mod collections;
mod compare;
mod format;
mod globals;
mod json;
mod markup;
mod numbers;
mod operators;
mod sequences;
mod strings;
mod tests;
mod text;
mod wrap;

use minijinja::value::ValueKind;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, Output, State, Value};

use crate::builtins::call::{Arguments, Builtin, Outcome};
pub use crate::builtins::sequences::Group;
use crate::engine::Dialect;
use crate::python;

const FILTERS: &[&[Builtin]] = &[
    text::FILTERS,
    markup::FILTERS,
    numbers::FILTERS,
    sequences::FILTERS,
    operators::FILTERS,
];

pub fn install(environment: &mut Environment<'static>, dialect: Dialect) {
    environment.set_formatter(print);
    environment.set_unknown_method_callback(method);
    // Only minijinja has these.
    for name in ["bool", "chain", "lines", "split", "zip"] {
        environment.remove_filter(name);
    }
    environment.remove_global("debug");
    for builtin in FILTERS.iter().copied().flatten() {
        environment.add_filter(builtin.0, adapt(builtin));
    }
    if dialect.is_strict() {
        environment.add_filter(text::SLUG.0, adapt(&text::SLUG));
    }
    for builtin in tests::TESTS {
        environment.add_test(builtin.0, adapt(builtin));
    }
    for builtin in globals::GLOBALS {
        environment.add_function(
            builtin.0,
            move |state: &mut State, arguments: Arguments<'_>| {
                call::run(builtin, state, &Value::UNDEFINED, arguments.0)
            },
        );
    }
}

/// All filters and tests share this one type, so the engine's generic glue is compiled once.
fn adapt(builtin: &'static Builtin) -> impl Fn(&mut State, Arguments<'_>) -> Outcome + Send + Sync {
    move |state, arguments| {
        let (subject, rest) = arguments
            .0
            .split_first()
            .ok_or(ErrorKind::MissingArgument)?;
        call::run(builtin, state, subject, rest)
    }
}

fn print(out: &mut Output, state: &mut State, value: &Value) -> Result<(), Error> {
    if !matches!(state.auto_escape(), AutoEscape::None) {
        return Ok(out.write_str(&python::to_text(&markup::escape(value)?)?)?);
    }
    match value.as_str() {
        Some(text) => out.write_str(text)?,
        None if value.is_integer() => write!(out, "{value}")?,
        None => out.write_str(&call::text_of(state, value)?)?,
    }
    Ok(())
}

fn method(state: &mut State, subject: &Value, name: &str, arguments: &[Value]) -> Outcome {
    let methods = match subject.kind() {
        ValueKind::String => strings::METHODS,
        ValueKind::Seq | ValueKind::Iterable => collections::LIST_METHODS,
        ValueKind::Map => collections::MAP_METHODS,
        ValueKind::Number => numbers::METHODS,
        _ => &[],
    };
    match methods.iter().find(|builtin| builtin.0 == name) {
        Some(builtin) => call::run(builtin, state, subject, arguments),
        None => {
            let message = format!("{} has no method `{name}`", python::describe(subject));
            Err(Error::new(ErrorKind::UnknownMethod, message))
        }
    }
}

fn names(tables: &'static [&'static [Builtin]]) -> impl Iterator<Item = &'static str> {
    tables
        .iter()
        .copied()
        .flatten()
        .map(|builtin| builtin.0)
        .filter(|name| !name.starts_with('_'))
}

/// The names that an error of this kind may have been a slip for.
pub fn names_for(kind: ErrorKind) -> impl Iterator<Item = &'static str> {
    names(match kind {
        ErrorKind::UnknownFilter => FILTERS,
        ErrorKind::UnknownTest => &[tests::TESTS],
        ErrorKind::UnknownMethod => &[
            strings::METHODS,
            collections::LIST_METHODS,
            collections::MAP_METHODS,
        ],
        _ => &[globals::GLOBALS],
    })
}

/// The filters that a dialect has.
pub fn filter_names(dialect: Dialect) -> impl Iterator<Item = &'static str> {
    names(FILTERS).chain(dialect.is_strict().then_some(text::SLUG.0))
}

pub fn is_global(name: &str) -> bool {
    globals::GLOBALS.iter().any(|builtin| builtin.0 == name)
}
