//! Turns values into text: `str` and `repr`.

use crate::error::{Result, fail};
use crate::language::Value;
use crate::limits::{append, descend, spend, spend_on_text};
use crate::pycairo::matrix_components;

pub fn str(value: &Value) -> Result<String> {
    match value {
        Value::Str(text) => spend_on_text(text.len()).map(|()| text.to_string()),
        _ => repr(value),
    }
}

pub fn repr(value: &Value) -> Result<String> {
    let mut text = String::new();
    write_repr(&mut text, value)?;
    Ok(text)
}

/// Applies the conversion `!s`, `!r` or `!a`.
pub fn convert(value: &Value, conversion: &str) -> Result<Value> {
    let ascii = |character: char| {
        if character.is_ascii() {
            character.into()
        } else {
            escape(character)
        }
    };
    Value::string(match conversion {
        "s" => str(value)?,
        "r" => repr(value)?,
        "a" => {
            let text = repr(value)?;
            spend(2 * text.len())?;
            text.chars().map(ascii).collect()
        }
        _ => fail!("`!{conversion}` is not a conversion"),
    })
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
    spend(8)?;
    Ok(match value {
        Value::None => "None".to_owned(),
        Value::Bool(flag) => if *flag { "True" } else { "False" }.to_owned(),
        Value::Int(number) => number.to_string(),
        Value::Float(number) => float_repr(*number),
        Value::Str(text) => spend(text.len()).map(|()| quote(text))?,
        Value::Set(_) => "set()".to_owned(),
        Value::Range(range) if range.step == 1 => format!("range({}, {})", range.start, range.stop),
        Value::Range(range) => format!("range({}, {}, {})", range.start, range.stop, range.step),
        Value::Matrix(matrix) => {
            let parts =
                matrix_components(matrix.get()).map(|part| general(part, Some(6), false, false));
            format!("Matrix({})", parts.join(", "))
        }
        Value::Native(native) => format!("<{}>", native.name),
        _ => format!("<{}>", value.type_name()),
    })
}

fn quote(text: &str) -> String {
    let mark = if text.contains('\'') && !text.contains('"') {
        '"'
    } else {
        '\''
    };
    let mut quoted = String::from(mark);
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' => quoted.extend(character.escape_default()),
            _ if character == mark => quoted.extend(['\\', mark]),
            ' ' => quoted.push(' '),
            _ if character.is_control() || character.is_whitespace() => {
                quoted.push_str(&escape(character))
            }
            _ => quoted.push(character),
        }
    }
    quoted.push(mark);
    quoted
}

fn escape(character: char) -> String {
    match u32::from(character) {
        code @ ..0x100 => format!("\\x{code:02x}"),
        code @ ..0x10000 => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    }
}

pub fn float_repr(number: f64) -> String {
    general(number, None, true, false)
}

/// The digits and the exponent of a finite number: the shortest exact ones, or `decimals` + 1.
pub(super) fn scientific(number: f64, decimals: Option<usize>) -> (String, i32) {
    let text = match decimals {
        Some(decimals) => format!("{number:.decimals$e}"),
        None => format!("{number:e}"),
    };
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

/// The `g` format or, with `like_repr`, the one that has no letter.
pub(super) fn general(
    number: f64,
    precision: Option<usize>,
    like_repr: bool,
    alternate: bool,
) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let digits = precision.map(|precision| precision.max(1));
    let (mantissa, exponent) = scientific(number, digits.map(|digits| digits - 1));
    let fixed =
        (-4..digits.map_or(16, |digits| digits as i32 - i32::from(like_repr))).contains(&exponent);
    let mut text = match digits {
        _ if !fixed => mantissa,
        Some(digits) => format!("{number:.*}", (digits as i32 - 1 - exponent) as usize),
        None => number.to_string(),
    };
    if !alternate && text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    if !text.contains('.') {
        text += if fixed && like_repr {
            ".0"
        } else if alternate {
            "."
        } else {
            ""
        };
    }
    if fixed {
        text
    } else {
        format!("{text}e{exponent:+03}")
    }
}

pub fn character(code: i64) -> Result<String> {
    match u32::try_from(code).ok().and_then(char::from_u32) {
        Some(character) => Ok(character.into()),
        None => fail!("{code} is not the code of a character"),
    }
}
