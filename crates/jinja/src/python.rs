//! Values as Python prints them.

use std::borrow::Cow;
use std::fmt::Write;

use minijinja::value::ValueKind;
use minijinja::{Error, ErrorKind, Value};
use wptsmith_core::limits;

use crate::builtins::Group;

/// Python's `str`. An undefined value gives nothing.
pub fn to_text(value: &Value) -> Result<Cow<'_, str>, Error> {
    match value.as_str() {
        Some(text) => Ok(Cow::Borrowed(text)),
        None if value.is_undefined() => Ok(Cow::Borrowed("")),
        None => repr(value).map(Cow::Owned),
    }
}

/// Python's `repr`.
pub fn repr(value: &Value) -> Result<String, Error> {
    let mut out = String::new();
    write_repr(&mut out, value, false, 0)?;
    Ok(out)
}

/// The same with the keys of maps in order.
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
        _ => value
            .is_integer()
            .then(|| i128::try_from(value.clone()).ok())?,
    }
}

/// Any number as a float.
pub(super) fn real(value: &Value) -> Option<f64> {
    integer(value).map(|number| number as f64).or_else(|| {
        value
            .is_number()
            .then(|| f64::try_from(value.clone()).ok())?
    })
}

/// A template can nest a list in itself often enough to fill the stack or the memory.
pub(super) fn check_size(out: &str, depth: usize) -> Result<(), Error> {
    if out.len() > limits::PARAMETER_BYTES {
        let message = format!(
            "the value prints as more than the limit of {}",
            limits::mib(limits::PARAMETER_BYTES)
        );
        return Err(Error::new(ErrorKind::InvalidOperation, message));
    }
    check_depth(depth)
}

pub(super) fn check_depth(depth: usize) -> Result<(), Error> {
    const DEEPEST: usize = 2 * limits::YAML_DEPTH;
    if depth > DEEPEST {
        let message = format!("lists and maps nest beyond the limit of {DEEPEST} levels");
        return Err(Error::new(ErrorKind::InvalidOperation, message));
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
        ValueKind::Undefined => out.push_str("Undefined"),
        ValueKind::None => out.push_str("None"),
        ValueKind::Bool => out.push_str(if value.is_true() { "True" } else { "False" }),
        ValueKind::Number if !value.is_integer() => {
            out.push_str(&float_repr(f64::try_from(value.clone())?))
        }
        ValueKind::String => write_quoted(out, value.as_str().unwrap_or_default()),
        ValueKind::Seq | ValueKind::Iterable => {
            let is_tuple = value.is_tuple() || value.downcast_object_ref::<Group>().is_some();
            out.push(if is_tuple { '(' } else { '[' });
            for (index, item) in value.try_iter()?.checked().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                write_repr(out, &item?, sorts_keys, depth + 1)?;
            }
            out.push_str(match (is_tuple, value.len()) {
                (true, Some(1)) => ",)",
                (true, _) => ")",
                (false, _) => "]",
            });
        }
        ValueKind::Map => {
            out.push('{');
            let mut keys: Vec<Value> = value.try_iter()?.collect();
            if sorts_keys {
                keys.sort_by_cached_key(|key| (integer(key), key.as_str().map(str::to_owned)));
            }
            for (index, key) in keys.into_iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                write_repr(out, &key, sorts_keys, depth + 1)?;
                out.push_str(": ");
                write_repr(out, &value.get_item(&key)?, sorts_keys, depth + 1)?;
            }
            out.push('}');
        }
        ValueKind::Plain => {
            return Err(Error::new(
                ErrorKind::InvalidOperation,
                "a function cannot be printed; call it with `()`",
            ));
        }
        _ => write!(out, "{value}")?,
    }
    Ok(())
}

/// The shortest digits that read back as `value`, with an exponent outside 1e-4 to 1e16.
pub(super) fn float_repr(value: f64) -> String {
    if value.is_nan() {
        return "nan".into();
    }
    // Rust's debug format switches to an exponent at the same bounds.
    let text = format!("{value:?}");
    match text
        .split_once('e')
        .and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?)))
    {
        Some((digits, exponent)) => format!("{digits}e{exponent:+03}"),
        None => text,
    }
}

fn write_quoted(out: &mut String, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') {
        '"'
    } else {
        '\''
    };
    out.push(quote);
    for character in text.chars() {
        match character {
            '\\' | '\n' | '\r' | '\t' => out.extend(character.escape_default()),
            _ if character == quote => out.extend(['\\', quote]),
            _ if is_printable(character) => out.push(character),
            _ => out.push_str(&escape(character)),
        }
    }
    out.push(quote);
}

pub(super) fn escape(character: char) -> String {
    match u32::from(character) {
        code @ ..0x100 => format!("\\x{code:02x}"),
        code @ ..0x10000 => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    }
}

/// Rust's debug escapes follow Python's definition, except for a combining mark at the start of a string.
fn is_printable(character: char) -> bool {
    matches!(character, ' '..='~') || format!("a{character}").escape_debug().count() == 2
}

/// Python's `str.isspace`.
pub(super) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\x1C'..='\x1F')
}

/// Python's `\w`.
pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The runs of such characters.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty())
}

fn is_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\x1C'..='\x1E' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Python's `str.splitlines()`.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    lines_with_ends(text).map(|line| line.trim_end_matches(is_break))
}

/// Python's `str.splitlines(keepends=True)`.
pub(super) fn lines_with_ends(mut text: &str) -> impl Iterator<Item = &str> {
    // `indent` runs over the code of every page, which hardly ever has another line end than `\n`.
    // Without an early exit, this test takes many bytes at a time.
    let may_be_other_end = |byte: u8| matches!(byte, 0x0B..=0x1E | 0xC2 | 0xE2);
    let has_other_ends = text
        .bytes()
        .fold(false, |found, byte| found | may_be_other_end(byte));
    std::iter::from_fn(move || {
        let bytes = text.as_bytes();
        let end = if has_other_ends {
            end_of_line(bytes)
        } else {
            memchr::memchr(b'\n', bytes).map(|at| at + 1)
        };
        let (line, rest) = text.split_at(end.unwrap_or(bytes.len()));
        text = rest;
        (!line.is_empty()).then_some(line)
    })
}

fn end_of_line(bytes: &[u8]) -> Option<usize> {
    (0..bytes.len()).find_map(|at| match bytes[at..] {
        [b'\r', b'\n', ..] | [0xC2, 0x85, ..] => Some(at + 2),
        [b'\n'..=b'\r' | 0x1C..=0x1E, ..] => Some(at + 1),
        [0xE2, 0x80, 0xA8 | 0xA9, ..] => Some(at + 3),
        _ => None,
    })
}
