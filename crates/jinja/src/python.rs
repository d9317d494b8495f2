//! Values as Python prints them.

use std::borrow::Cow;
use std::fmt::Write;

use minijinja::value::ValueKind;
use minijinja::{Error, Value};
use wptsmith_core::limits;
use wptsmith_python::repr;
pub use wptsmith_python::text::{is_word, words};

use crate::builtins::Group;
use crate::error::{invalid, too_much};
use crate::undefined;

/// Python's `str`. An undefined value gives nothing.
pub fn to_text(value: &Value) -> Result<Cow<'_, str>, Error> {
    match value.as_str() {
        Some(text) => Ok(Cow::Borrowed(text)),
        None if value.is_undefined() => undefined::refuse(value).map(|()| Cow::Borrowed("")),
        None => repr(value).map(Cow::Owned),
    }
}

/// Python's `repr`.
pub fn repr(value: &Value) -> Result<String, Error> {
    let mut out = String::new();
    write_repr(&mut out, value, false, 0)?;
    Ok(out)
}

/// Python's `repr`, with the keys of maps in order.
pub(super) fn sorted_repr(value: &Value) -> Result<String, Error> {
    let mut out = String::new();
    write_repr(&mut out, value, true, 0)?;
    Ok(out)
}

/// A value's type, as messages name it.
pub(super) fn describe(value: &Value) -> &'static str {
    match value.kind() {
        ValueKind::Undefined => "an undefined value",
        ValueKind::None => "none",
        ValueKind::Bool => "a boolean",
        ValueKind::Number if value.is_integer() => "a whole number",
        ValueKind::Number => "a decimal number",
        ValueKind::String => "text",
        ValueKind::Seq if value.is_tuple() => "a tuple",
        ValueKind::Seq | ValueKind::Iterable => "a list",
        ValueKind::Map => "a map",
        _ => "an object",
    }
}

/// A value that Python takes for an `int`, as it does a boolean.
pub(super) fn integer(value: &Value) -> Option<i128> {
    match value.kind() {
        ValueKind::Bool => Some(value.is_true().into()),
        _ if value.is_integer() => i128::try_from(value.clone()).ok(),
        _ => None,
    }
}

/// Any number as a float.
pub(super) fn real(value: &Value) -> Option<f64> {
    match integer(value) {
        Some(number) => Some(number as f64),
        None if value.is_number() => f64::try_from(value.clone()).ok(),
        None => None,
    }
}

/// A template can nest a list in itself often enough to fill the stack or the memory.
pub(super) fn check_size(out: &str, depth: usize) -> Result<(), Error> {
    if out.len() > limits::PARAMETER_BYTES {
        let message = format!(
            "the value prints as more than the limit of {}",
            limits::mib(limits::PARAMETER_BYTES)
        );
        return Err(too_much(message));
    }
    check_depth(depth)
}

pub(super) fn check_depth(depth: usize) -> Result<(), Error> {
    const DEEPEST: usize = 2 * limits::YAML_DEPTH;
    if depth > DEEPEST {
        let message = format!("lists and maps nest beyond the limit of {DEEPEST} levels");
        return Err(too_much(message));
    }
    Ok(())
}

fn write_repr(
    out: &mut String,
    value: &Value,
    sorts_keys: bool,
    depth: usize,
) -> Result<(), Error> {
    check_size(out, depth)?;
    match value.kind() {
        ValueKind::Undefined => {
            undefined::refuse(value)?;
            out.push_str("Undefined");
        }
        ValueKind::None => out.push_str("None"),
        ValueKind::Bool => out.push_str(if value.is_true() { "True" } else { "False" }),
        ValueKind::Number if !value.is_integer() => {
            out.push_str(&repr::float(f64::try_from(value.clone())?))
        }
        ValueKind::String => repr::write_quoted(out, value.as_str().unwrap_or_default()),
        ValueKind::Seq | ValueKind::Iterable => {
            let is_tuple = value.is_tuple() || value.downcast_object_ref::<Group>().is_some();
            out.push(if is_tuple { '(' } else { '[' });
            for (index, item) in value.try_iter()?.checked().enumerate() {
                if index > 0 {
                    out.push_str(", ");
                }
                write_repr(out, &item?, sorts_keys, depth + 1)?;
            }
            if is_tuple && value.len() == Some(1) {
                out.push(',');
            }
            out.push(if is_tuple { ')' } else { ']' });
        }
        ValueKind::Map => {
            out.push('{');
            let mut keys: Vec<Value> = value.try_iter()?.collect();
            if sorts_keys {
                keys.sort_by_cached_key(|key| (integer(key), key.as_str().map(str::to_owned)));
            }
            for (index, key) in keys.into_iter().enumerate() {
                if index > 0 {
                    out.push_str(", ");
                }
                write_repr(out, &key, sorts_keys, depth + 1)?;
                out.push_str(": ");
                write_repr(out, &value.get_item(&key)?, sorts_keys, depth + 1)?;
            }
            out.push('}');
        }
        ValueKind::Plain => {
            return Err(invalid("a function cannot be printed; call it with `()`"));
        }
        _ => write!(out, "{value}")?,
    }
    Ok(())
}
