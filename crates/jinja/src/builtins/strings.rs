//! The methods of Python's `str`: their arguments, errors and prices.

use minijinja::Value;
use minijinja::value::Tuple;
use wptsmith_python::case;
use wptsmith_python::text::{self as methods, Align, Side, Window, is_space};

use crate::builtins::call::{
    ANY, Builtin, Call, Outcome, charge_bytes, charge_items, check_length, invalid, items_of,
};
use crate::builtins::collections::list;
use crate::builtins::{format, text};
use crate::python::{self, describe};

const SEARCH: &[&str] = &["sub", "start", "end"];
const JUSTIFY: &[&str] = &["width", "fillchar"];

pub const METHODS: &[Builtin] = &[
    ("capitalize", &[], 0, capitalize),
    ("casefold", &[], 0, |call| {
        Ok(call.changed(case::fold(&call.text()?)))
    }),
    ("center", JUSTIFY, 1, |call| {
        justify(call, call.count(0, 0)?)
    }),
    ("count", SEARCH, 1, count),
    ("endswith", SEARCH, 1, has_affix),
    ("expandtabs", &["tabsize"], 0, expand_tabs),
    ("find", SEARCH, 1, find),
    ("format", ANY, 0, |call| format::braces(call, call.keywords)),
    ("format_map", &["mapping"], 1, |call| {
        format::braces(call, call.positional.first())
    }),
    ("index", SEARCH, 1, find),
    ("isalnum", &[], 0, |call| {
        consists_of(call, char::is_alphanumeric)
    }),
    ("isalpha", &[], 0, |call| {
        consists_of(call, char::is_alphabetic)
    }),
    ("isascii", &[], 0, |call| {
        Ok(Value::from(call.text()?.is_ascii()))
    }),
    ("isdecimal", &[], 0, |call| {
        consists_of(call, |c| c.is_ascii_digit())
    }),
    ("isdigit", &[], 0, |call| {
        consists_of(call, |c| c.is_ascii_digit())
    }),
    ("isidentifier", &[], 0, is_identifier),
    ("islower", &[], 0, is_lower),
    ("isnumeric", &[], 0, |call| {
        consists_of(call, char::is_numeric)
    }),
    ("isspace", &[], 0, |call| consists_of(call, is_space)),
    ("istitle", &[], 0, |call| {
        Ok(Value::from(
            call.text()?.contains(case::is_cased) && title(call)? == *call.subject,
        ))
    }),
    ("isupper", &[], 0, is_upper),
    ("join", &["iterable"], 1, join),
    ("ljust", JUSTIFY, 1, |call| justify(call, call.count(0, 0)?)),
    ("lower", &[], 0, lower),
    ("lstrip", &["chars"], 0, strip),
    ("partition", &["sep"], 1, partition),
    ("removeprefix", &["prefix"], 1, remove_affix),
    ("removesuffix", &["suffix"], 1, remove_affix),
    ("replace", &["old", "new", "count"], 2, |call| {
        call.needed_string(0).and(call.needed_string(1))?;
        text::replace(call)
    }),
    ("rfind", SEARCH, 1, find),
    ("rindex", SEARCH, 1, find),
    ("rjust", JUSTIFY, 1, |call| justify(call, call.count(0, 0)?)),
    ("rpartition", &["sep"], 1, partition),
    ("rsplit", &["sep", "maxsplit"], 0, split),
    ("rstrip", &["chars"], 0, strip),
    ("split", &["sep", "maxsplit"], 0, split),
    ("splitlines", &["keepends"], 0, split_lines),
    ("startswith", SEARCH, 1, has_affix),
    ("strip", &["chars"], 0, strip),
    ("swapcase", &[], 0, |call| recase(call, case::swap)),
    ("title", &[], 0, title),
    ("upper", &[], 0, upper),
    ("zfill", &["width"], 1, zero_fill),
];

pub fn lower(call: &mut Call) -> Outcome {
    Ok(call.changed(call.text()?.to_lowercase()))
}

pub fn upper(call: &mut Call) -> Outcome {
    Ok(call.changed(call.text()?.to_uppercase()))
}

pub fn capitalize(call: &mut Call) -> Outcome {
    Ok(call.changed(case::capitalize(&call.text()?)))
}

fn title(call: &mut Call) -> Outcome {
    recase(call, case::title)
}

fn recase(call: &Call, change: fn(&str) -> String) -> Outcome {
    let text = call.text()?;
    charge_items(call.state, text.len())?;
    Ok(call.changed(change(&text)))
}

fn has_case(call: &Call, test: fn(&str) -> bool) -> Outcome {
    let text = call.text()?;
    charge_bytes(call.state, text.len())?;
    Ok(Value::from(test(&text)))
}

/// The end that the method works from: `rfind`, `rsplit` and their like start at the right.
fn side(call: &Call) -> Side {
    if call.name.starts_with('r') {
        Side::End
    } else {
        Side::Start
    }
}

fn consists_of(call: &Call, test: fn(char) -> bool) -> Outcome {
    let text = call.text()?;
    Ok(Value::from(methods::consists_of(&text, test)))
}

fn is_identifier(call: &mut Call) -> Outcome {
    if call.text()?.starts_with(char::is_numeric) {
        return Ok(Value::from(false));
    }
    consists_of(call, python::is_word)
}

pub fn is_lower(call: &mut Call) -> Outcome {
    has_case(call, case::is_lower)
}

pub fn is_upper(call: &mut Call) -> Outcome {
    has_case(call, case::is_upper)
}

/// `trim`, `strip`, `lstrip` and `rstrip`.
pub fn strip(call: &mut Call) -> Outcome {
    let (text, characters) = (call.text()?, call.string(0)?);
    let characters = characters.as_deref();
    let comparisons = characters.map_or(0, str::len).saturating_mul(text.len());
    charge_bytes(call.state, comparisons)?;
    let sides: &[Side] = match call.name {
        "lstrip" => &[Side::Start],
        "rstrip" => &[Side::End],
        _ => &[Side::Start, Side::End],
    };
    let kept = methods::strip(&text, characters, sides);
    Ok(if kept.len() == text.len() {
        text::unchanged(call, text)
    } else {
        call.changed(kept)
    })
}

/// `center`, `ljust` and `rjust`.
pub fn justify(call: &Call, width: usize) -> Outcome {
    let text = call.text()?;
    let Ok(fill) = call.string(1)?.as_deref().unwrap_or(" ").parse() else {
        return Err(call.mismatch(1, "one character"));
    };
    check_length(width)?;
    let align = match call.name {
        "ljust" => Align::Left,
        "rjust" => Align::Right,
        _ => Align::Center,
    };
    Ok(call.changed(methods::justify(&text, width, fill, align)))
}

fn zero_fill(call: &mut Call) -> Outcome {
    let (text, width) = (call.text()?, call.count(0, 0)?);
    check_length(width)?;
    Ok(call.changed(methods::zero_fill(&text, width)))
}

fn expand_tabs(call: &mut Call) -> Outcome {
    const DEFAULT_TAB_SIZE: i64 = 8;
    let size = call.count(0, DEFAULT_TAB_SIZE)?;
    let mut out = String::new();
    let mut column = 0_usize;
    for character in call.text()?.chars() {
        if character == '\t' {
            let spaces = column.checked_rem(size).map_or(0, |used| size - used);
            check_length(out.len().saturating_add(spaces))?;
            out.push_str(&" ".repeat(spaces));
            column += spaces;
        } else {
            out.push(character);
            column = if matches!(character, '\n' | '\r') {
                0
            } else {
                column + 1
            };
        }
    }
    Ok(call.changed(out))
}

/// The part of `text` between the arguments `start` and `end`.
fn window<'t>(call: &Call, text: &'t str) -> Outcome<Option<Window<'t>>> {
    let start = call.integer(1, 0)?;
    let end = call.integer(2, i64::MAX)?;
    Ok(Window::new(text, start, end))
}

fn count(call: &mut Call) -> Outcome {
    let (text, sought) = (call.text()?, call.needed_string(0)?);
    let count = window(call, &text)?.map_or(0, |part| part.text.matches(&*sought).count());
    charge_items(call.state, count)?;
    Ok(Value::from(count))
}

/// `find`, `rfind`, `index` and `rindex`.
fn find(call: &mut Call) -> Outcome {
    let (text, sought) = (call.text()?, call.needed_string(0)?);
    let found = window(call, &text)?.and_then(|part| part.find(&sought, side(call)));
    match found {
        Some(index) => Ok(Value::from(index)),
        None if call.name.ends_with("find") => Ok(Value::from(-1)),
        None => Err(invalid(format!("`{}` did not find the text", call.name))),
    }
}

fn has_affix(call: &mut Call) -> Outcome {
    let (text, sought) = (call.text()?, call.value(0));
    let Some(part) = window(call, &text)? else {
        return Ok(Value::from(false));
    };
    let affixes = if sought.is_tuple() {
        items_of(call.state, &sought)?
    } else {
        vec![sought]
    };
    for affix in affixes {
        let affix = affix
            .as_str()
            .ok_or_else(|| call.mismatch(0, "text or a tuple of texts"))?;
        charge_bytes(call.state, affix.len())?;
        let is_found = if call.name == "startswith" {
            part.text.starts_with(affix)
        } else {
            part.text.ends_with(affix)
        };
        if is_found {
            return Ok(Value::from(true));
        }
    }
    Ok(Value::from(false))
}

fn remove_affix(call: &mut Call) -> Outcome {
    let (text, affix) = (call.text()?, call.needed_string(0)?);
    let rest = if call.name == "removeprefix" {
        text.strip_prefix(&*affix)
    } else {
        text.strip_suffix(&*affix)
    };
    Ok(call.changed(rest.unwrap_or(&text)))
}

fn join(call: &mut Call) -> Outcome {
    let items = items_of(call.state, &call.value(0))?;
    if let Some(other) = items.iter().find(|item| item.as_str().is_none()) {
        let found = describe(other);
        return Err(invalid(format!(
            "the method `join` takes only texts, not {found}; the filter `join` takes any value"
        )));
    }
    crate::builtins::sequences::joined(call, &items, &call.text()?)
}

fn partition(call: &mut Call) -> Outcome {
    let (text, separator) = (call.text()?, call.needed_string(0)?);
    if separator.is_empty() {
        return Err(invalid("the separator is empty"));
    }
    let parts = methods::partition(&text, &separator, side(call));
    Ok(Value::from(Tuple::from(parts.map(Value::from))))
}

fn split(call: &mut Call) -> Outcome {
    let (text, separator) = (call.text()?, call.string(0)?);
    let most_splits = call.integer(1, -1)?;
    if separator.as_deref() == Some("") {
        return Err(invalid("the separator is empty"));
    }
    let from = side(call);
    let mut parts = collect(
        call,
        &mut methods::split(&text, separator.as_deref(), most_splits, from),
    )?;
    if from == Side::End {
        parts.reverse();
    }
    Ok(list(parts))
}

fn split_lines(call: &mut Call) -> Outcome {
    let text = call.text()?;
    let keeps_ends = call.flag(0);
    let lines = if keeps_ends {
        collect(call, &mut methods::lines_with_ends(&text))?
    } else {
        collect(call, &mut methods::lines(&text))?
    };
    Ok(list(lines))
}

fn collect(call: &Call, parts: &mut dyn Iterator<Item = &str>) -> Outcome<Vec<Value>> {
    let mut values = Vec::new();
    for part in parts {
        charge_items(call.state, 1)?;
        values.push(Value::from(part));
    }
    Ok(values)
}
