//! The `tojson` filter: Python's `json.dumps` with sorted keys, safe inside HTML.

use std::fmt::Write;

use minijinja::value::ValueKind;
use minijinja::{Error, Value};

use crate::builtins::call::{Call, Outcome, charge_bytes, check_length, invalid};
use crate::python;

pub fn tojson(call: &mut Call) -> Outcome {
    let indent = call.padding(0)?;
    let mut writer = Writer {
        out: String::new(),
        indent: indent.as_deref(),
    };
    writer.value(call.subject, 0)?;
    // Writing a value takes longer than copying text.
    charge_bytes(call.state, 3 * writer.out.len())?;
    Ok(Value::from_safe_string(writer.out))
}

struct Writer<'a> {
    out: String,
    indent: Option<&'a str>,
}

impl Writer<'_> {
    fn value(&mut self, value: &Value, depth: usize) -> Result<(), Error> {
        python::check_size(&self.out, depth)?;
        match value.kind() {
            ValueKind::String => self.string(value.as_str().unwrap_or_default()),
            ValueKind::Seq | ValueKind::Iterable => {
                let items = value.try_iter()?.checked().map(|item| Ok((None, item?)));
                self.collection(['[', ']'], items, depth)
            }
            ValueKind::Map => {
                let mut keys: Vec<Value> = value.try_iter()?.collect();
                if keys.iter().any(|key| key.as_object().is_some()) {
                    return Err(invalid(
                        "`tojson` cannot write a key that is a tuple, list or map",
                    ));
                }
                keys.sort();
                let entries = keys
                    .into_iter()
                    .map(|key| value.get_item(&key).map(|item| (Some(key), item)));
                self.collection(['{', '}'], entries, depth)
            }
            _ => Ok(self.out.write_str(&scalar(value)?)?),
        }
    }

    fn collection(
        &mut self,
        [open, close]: [char; 2],
        entries: impl Iterator<Item = Result<(Option<Value>, Value), Error>>,
        depth: usize,
    ) -> Result<(), Error> {
        self.out.push(open);
        let mut is_empty = true;
        for entry in entries {
            let (key, item) = entry?;
            if !is_empty {
                self.out
                    .push_str(if self.indent.is_some() { "," } else { ", " });
            }
            is_empty = false;
            self.new_line(depth + 1)?;
            if let Some(key) = key {
                self.string(
                    &key.as_str()
                        .map_or_else(|| scalar(&key), |text| Ok(text.to_owned()))?,
                )?;
                self.out.push_str(": ");
            }
            self.value(&item, depth + 1)?;
        }
        if !is_empty {
            self.new_line(depth)?;
        }
        self.out.push(close);
        Ok(())
    }

    fn new_line(&mut self, depth: usize) -> Result<(), Error> {
        if let Some(indent) = self.indent {
            check_length(self.out.len() + indent.len() * depth)?;
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n(indent, depth));
        }
        Ok(())
    }

    fn string(&mut self, text: &str) -> Result<(), Error> {
        self.out.reserve(text.len() + 2);
        self.out.push('"');
        for character in text.chars() {
            match character {
                '"' | '\\' | '\n' | '\r' | '\t' => self.out.extend(character.escape_default()),
                '\x08' => self.out.push_str("\\b"),
                '\x0C' => self.out.push_str("\\f"),
                ' '..='~' if !matches!(character, '<' | '>' | '&' | '\'') => {
                    self.out.push(character)
                }
                _ => {
                    check_length(self.out.len())?;
                    for unit in character.encode_utf16(&mut [0; 2]) {
                        write!(self.out, "\\u{unit:04x}")?;
                    }
                }
            }
        }
        self.out.push('"');
        Ok(())
    }
}

fn scalar(value: &Value) -> Result<String, Error> {
    match value.kind() {
        ValueKind::None => Ok("null".into()),
        ValueKind::Bool => Ok(value.is_true().to_string()),
        ValueKind::Number => Ok(python::repr(value)?
            .replace("inf", "Infinity")
            .replace("nan", "NaN")),
        _ => Err(invalid(format!(
            "`tojson` cannot write a value that is {}",
            python::describe(value)
        ))),
    }
}
