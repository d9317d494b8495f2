//! Filters that write for HTML, URLs and JSON.

use std::fmt::Write;

use itertools::Itertools;
use minijinja::Value;
use minijinja::value::ValueKind;
use wptsmith_python::text::is_space;

use crate::builtins::call::{
    ANY, Builtin, Call, Outcome, charge_items, check_length, invalid, pairs_of, text_of,
};
use crate::builtins::{collections, json};
use crate::python::to_text;

pub const FILTERS: &[Builtin] = &[
    ("e", &[], 0, escape_filter),
    ("escape", &[], 0, escape_filter),
    ("forceescape", &[], 0, |call| {
        escaped(&call.text()?).map(Value::from_safe_string)
    }),
    ("safe", &[], 0, |call| {
        Ok(Value::from_safe_string(call.text()?.into_owned()))
    }),
    ("striptags", &[], 0, strip_tags),
    ("tojson", &["indent"], 0, json::tojson),
    ("urlencode", &[], 0, url_encode),
    ("urlize", ANY, 0, |_| {
        Err(invalid("`urlize` is not supported; write the link out"))
    }),
    ("xmlattr", &["autospace"], 0, xml_attributes),
];

fn escape_filter(call: &mut Call) -> Outcome {
    if call.subject.is_safe() {
        return Ok(call.subject.clone());
    }
    escaped(&call.text()?).map(Value::from_safe_string)
}

/// Escapes a value for HTML, unless that has been done.
pub fn escape(value: &Value) -> Outcome {
    if value.is_safe() {
        Ok(value.clone())
    } else {
        escaped(&to_text(value)?).map(Value::from_safe_string)
    }
}

fn escaped(text: &str) -> Outcome<String> {
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for (at, byte) in text.bytes().enumerate() {
        let entity = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&#34;",
            b'\'' => "&#39;",
            _ => continue,
        };
        check_length(out.len())?;
        out.push_str(&text[copied..at]);
        out.push_str(entity);
        copied = at + 1;
    }
    Ok(out + &text[copied..])
}

fn strip_tags(call: &mut Call) -> Outcome {
    let text = call.text()?;
    charge_items(call.state, text.len())?;
    let bare = without(&without(&text, "<!--", "-->"), "<", ">");
    let bare = bare
        .split(is_space)
        .filter(|word| !word.is_empty())
        .join(" ");
    let mut pieces = bare.split('&');
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_name = |name: &str| {
            name.len() > 1 && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#')
        };
        match piece.split_once(';').filter(|(name, _)| is_name(name)) {
            Some((name, rest)) => {
                let unknown = || {
                    invalid(format!(
                        "`striptags` does not know the entity `&{name};`; write it as a number"
                    ))
                };
                write!(out, "{}{rest}", entity(name).ok_or_else(unknown)?)?;
            }
            None => write!(out, "&{piece}")?,
        }
    }
    Ok(Value::from(out))
}

fn without(mut text: &str, open: &str, close: &str) -> String {
    let mut out = String::new();
    while let Some((before, rest)) = text.split_once(open)
        && let Some((_, after)) = rest.split_once(close)
    {
        out.push_str(before);
        text = after;
    }
    out + text
}

fn entity(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "apos" => Some('\''),
        "gt" => Some('>'),
        "lt" => Some('<'),
        "nbsp" => Some('\u{A0}'),
        "quot" => Some('"'),
        _ => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number
                .strip_prefix(['x', 'X'])
                .map_or((number, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
    }
}

fn xml_attributes(call: &mut Call) -> Outcome {
    let mut out = String::new();
    for (key, value) in pairs_of(call.state, call.subject)? {
        if value.is_none() || value.is_undefined() {
            continue;
        }
        if to_text(&key)?.contains(|c: char| c.is_ascii_whitespace() || "/>=".contains(c)) {
            return Err(invalid(format!("`{key}` cannot name an attribute")));
        }
        write!(out, " {}=\"{}\"", escape(&key)?, escape(&value)?)?;
        check_length(out.len())?;
    }
    let has_space = call.get(0).is_none_or(|flag| flag.is_true());
    Ok(Value::from(
        out.strip_prefix(' ').filter(|_| !has_space).unwrap_or(&out),
    ))
}

fn url_encode(call: &mut Call) -> Outcome {
    let mut out = String::new();
    if !matches!(
        call.subject.kind(),
        ValueKind::Map | ValueKind::Seq | ValueKind::Iterable
    ) {
        quote(call, &mut out, call.subject, false)?;
        return Ok(Value::from(out));
    }
    for (key, value) in collections::entries(call.state, call.subject)? {
        out.push_str(if out.is_empty() { "" } else { "&" });
        quote(call, &mut out, &key, true)?;
        out.push('=');
        quote(call, &mut out, &value, true)?;
    }
    Ok(Value::from(out))
}

fn quote(call: &Call, out: &mut String, value: &Value, is_query: bool) -> Outcome<()> {
    let text = text_of(call.state, value)?;
    charge_items(call.state, text.len())?;
    for byte in text.bytes() {
        match byte {
            b' ' if is_query => out.push('+'),
            b'/' if !is_query => out.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"_.-~".contains(&byte) => out.push(byte.into()),
            _ => write!(out, "%{byte:02X}")?,
        }
    }
    Ok(())
}
