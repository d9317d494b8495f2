//! Turns values into text: `str` and `repr`.

use wptsmith_python::spec::{Scalar, Spec};
use wptsmith_python::{numbers, repr};

use crate::error::{Result, fail};
use crate::language::Value;
use crate::limits::{append, descend, spend, spend_on_text};
use crate::pycairo::matrix_components;

const STEPS_PER_REPR: usize = 8;

pub fn str(value: &Value) -> Result<String> {
    match value {
        Value::Str(text) => {
            spend_on_text(text.len())?;
            Ok(text.to_string())
        }
        _ => repr(value),
    }
}

pub fn repr(value: &Value) -> Result<String> {
    let mut text = String::new();
    write_repr(&mut text, value)?;
    Ok(text)
}

/// Applies the conversion `!s`, `!r` or `!a`.
pub fn convert(value: &Value, conversion: char) -> Result<Value> {
    if conversion == 's' {
        return Value::string(str(value)?);
    }
    let mut text = repr(value)?;
    if conversion == 'a' {
        spend(2 * text.len())?;
        text = repr::to_ascii(&text);
    }
    Value::string(text)
}

fn write_repr(text: &mut String, value: &Value) -> Result<()> {
    let _level = descend()?;
    match value {
        Value::List(items) => write_items(text, "[", &items.borrow(), "]"),
        Value::Tuple(items, _) => {
            let items = items.borrow();
            write_items(text, "(", &items, if items.len() == 1 { ",)" } else { ")" })
        }
        Value::Set(table) if value.is_true() => {
            write_items(text, "{", &table.borrow().members()?, "}")
        }
        Value::Dict(table) => {
            append(text, "{")?;
            for (index, (key, value)) in table.borrow().entries()?.iter().enumerate() {
                append(text, if index == 0 { "" } else { ", " })?;
                write_repr(text, key)?;
                append(text, ": ")?;
                write_repr(text, value)?;
            }
            append(text, "}")
        }
        _ => append(text, &simple_repr(value)?),
    }
}

fn write_items(text: &mut String, open: &str, items: &[Value], close: &str) -> Result<()> {
    append(text, open)?;
    for (index, item) in items.iter().enumerate() {
        append(text, if index == 0 { "" } else { ", " })?;
        write_repr(text, item)?;
    }
    append(text, close)
}

fn simple_repr(value: &Value) -> Result<String> {
    spend(STEPS_PER_REPR)?;
    Ok(match value {
        Value::None => "None".to_owned(),
        Value::Bool(flag) => if *flag { "True" } else { "False" }.to_owned(),
        Value::Int(number) => number.to_string(),
        Value::Float(number) => repr::float(*number),
        Value::Str(text) => {
            spend(text.len())?;
            let mut quoted = String::new();
            repr::write_quoted(&mut quoted, text);
            quoted
        }
        Value::Set(_) => "set()".to_owned(),
        Value::Range(range) if range.step == 1 => format!("range({}, {})", range.start, range.stop),
        Value::Range(range) => format!("range({}, {}, {})", range.start, range.stop, range.step),
        Value::Matrix(matrix) => {
            let general = Spec {
                kind: Some('g'),
                ..Spec::default()
            };
            let parts = matrix_components(matrix.get())
                .map(|part| general.apply(Scalar::Float(part)).unwrap_or_default());
            format!("Matrix({})", parts.join(", "))
        }
        Value::Native(native) => format!("<{}>", native.name),
        _ => format!("<{}>", value.type_name()),
    })
}

pub fn character(code: i64) -> Result<String> {
    match numbers::character(code.into()) {
        Some(character) => Ok(character.into()),
        None => fail!("{code} is not the code of a character"),
    }
}
