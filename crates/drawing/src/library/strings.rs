//! The methods of strings.

use crate::error::{Result, fail};
use crate::language::subscript::slice;
use crate::language::{Call, Native, Value, format, native, templates};
use crate::limits::{append, check_string, spend};

pub static METHODS: &[Native] = &[
    native("format", "*values **named", |call| {
        Value::string(templates::braces(this(call)?, call)?)
    }),
    native("join", "iterable", join),
    native("split", "sep? maxsplit?", |call| split(call, false)),
    native("rsplit", "sep? maxsplit?", |call| split(call, true)),
    native("splitlines", "keepends?", split_lines),
    native("partition", "sep", |call| {
        let (text, separator) = (this(call)?, separator(call)?);
        triple(
            text.split_once(separator)
                .map_or([text, "", ""], |(before, after)| [before, separator, after]),
        )
    }),
    native("rpartition", "sep", |call| {
        let (text, separator) = (this(call)?, separator(call)?);
        triple(
            text.rsplit_once(separator)
                .map_or(["", "", text], |(before, after)| [before, separator, after]),
        )
    }),
    native("strip", "chars?", |call| strip(call, true, true)),
    native("lstrip", "chars?", |call| strip(call, true, false)),
    native("rstrip", "chars?", |call| strip(call, false, true)),
    native("removeprefix", "prefix", |call| {
        this(call)?
            .strip_prefix(call.text(0)?)
            .map_or(Ok(call.this.clone()), Value::text)
    }),
    native("removesuffix", "suffix", |call| {
        this(call)?
            .strip_suffix(call.text(0)?)
            .map_or(Ok(call.this.clone()), Value::text)
    }),
    native("replace", "old new count?", |call| {
        let (text, old, new) = (this(call)?, call.text(0)?, call.text(1)?);
        let count = text.matches(old).take(most(call, 2)?).count();
        check_string(
            (text.len() - count * old.len()).saturating_add(count.saturating_mul(new.len())),
        )?;
        Value::string(text.replacen(old, new, count))
    }),
    native("startswith", "prefix start? end?", |call| {
        has_end(call, |text, part| text.starts_with(part))
    }),
    native("endswith", "suffix start? end?", |call| {
        has_end(call, |text, part| text.ends_with(part))
    }),
    native("find", "sub start? end?", |call| {
        Ok(Value::Int(find(call, false)?.unwrap_or(-1)))
    }),
    native("rfind", "sub start? end?", |call| {
        Ok(Value::Int(find(call, true)?.unwrap_or(-1)))
    }),
    native("index", "sub start? end?", |call| index(call, false)),
    native("rindex", "sub start? end?", |call| index(call, true)),
    native("count", "sub start? end?", |call| {
        let part = call.text(0)?;
        Ok(Value::count(
            window(call)?.map_or(0, |(_, text)| text.matches(part).count()),
        ))
    }),
    native("upper", "", |call| {
        Value::string(this(call)?.to_uppercase())
    }),
    native("lower", "", |call| {
        Value::string(this(call)?.to_lowercase())
    }),
    native("casefold", "", |call| {
        Value::string(this(call)?.to_uppercase().to_lowercase())
    }),
    native("capitalize", "", |call| {
        recase(call, |previous, _| previous.is_none())
    }),
    native("title", "", |call| {
        recase(call, |previous, _| !previous.is_some_and(is_cased))
    }),
    native("swapcase", "", |call| {
        recase(call, |_, character| character.is_lowercase())
    }),
    native("ljust", "width fillchar?", |call| justify(call, |_, _| 0)),
    native("rjust", "width fillchar?", |call| {
        justify(call, |spare, _| spare)
    }),
    native("center", "width fillchar?", |call| {
        justify(call, |spare, width| spare / 2 + (spare & width & 1))
    }),
    native("zfill", "width", |call| {
        let text = this(call)?;
        let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
        Value::string([sign, &"0".repeat(spare_width(call)?), digits].concat())
    }),
    native("isdigit", "", |call| {
        consists_of(call, |character| character.is_ascii_digit())
    }),
    native("isdecimal", "", |call| {
        consists_of(call, |character| character.is_ascii_digit())
    }),
    native("isnumeric", "", |call| consists_of(call, char::is_numeric)),
    native("isalpha", "", |call| consists_of(call, char::is_alphabetic)),
    native("isalnum", "", |call| {
        consists_of(call, char::is_alphanumeric)
    }),
    native("isspace", "", |call| consists_of(call, char::is_whitespace)),
    native("isascii", "", |call| {
        Ok(Value::Bool(this(call)?.is_ascii()))
    }),
    native("isupper", "", |call| has_one_case(call, char::is_uppercase)),
    native("islower", "", |call| has_one_case(call, char::is_lowercase)),
];

/// The receiver, paid for as if each character were looked at.
fn this<'a>(call: &Call<'a>) -> Result<&'a str> {
    let Value::Str(text) = call.this else {
        unreachable!("a method of strings")
    };
    spend(text.len())?;
    Ok(text)
}

/// A count for which a negative number means no bound.
fn most(call: &Call, index: usize) -> Result<usize> {
    Ok(usize::try_from(call.int_or(index, -1)?).unwrap_or(usize::MAX))
}

fn separator<'a>(call: &'a Call) -> Result<&'a str> {
    match call.text(0)? {
        "" => Err(call.invalid(0, "must not be empty")),
        separator => Ok(separator),
    }
}

fn triple(parts: [&str; 3]) -> Result<Value> {
    Value::tuple(parts.into_iter().map(Value::text).collect::<Result<_>>()?)
}

fn join(call: &Call) -> Result<Value> {
    let separator = this(call)?;
    let mut text = String::new();
    for (index, item) in call.items(0)?.iter().enumerate() {
        let Value::Str(part) = item else {
            fail!(
                "`join` takes strings, but item {index} is `{}`",
                item.type_name()
            )
        };
        append(&mut text, if index == 0 { "" } else { separator })?;
        append(&mut text, part)?;
    }
    Value::string(text)
}

fn split(call: &Call, from_end: bool) -> Result<Value> {
    let separator = if call.has(0) {
        Some(separator(call)?)
    } else {
        None
    };
    let (mut rest, most) = (this(call)?, most(call, 1)?);
    let mut parts = Vec::new();
    loop {
        if separator.is_none() {
            rest = if from_end {
                rest.trim_end()
            } else {
                rest.trim_start()
            };
            if rest.is_empty() {
                break;
            }
        }
        let halves = match separator {
            _ if parts.len() == most => None,
            Some(separator) if from_end => rest.rsplit_once(separator),
            Some(separator) => rest.split_once(separator),
            None if from_end => rest.rsplit_once(char::is_whitespace),
            None => rest.split_once(char::is_whitespace),
        };
        let Some((before, after)) = halves else {
            parts.push(Value::text(rest)?);
            break;
        };
        parts.push(Value::text(if from_end { after } else { before })?);
        rest = if from_end { before } else { after };
    }
    if from_end {
        parts.reverse();
    }
    Value::list(parts)
}

fn split_lines(call: &Call) -> Result<Value> {
    let is_break =
        |c: char| matches!(c, '\n'..='\r' | '\x1c'..='\x1e' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let mut rest = this(call)?;
    let mut lines = Vec::new();
    while !rest.is_empty() {
        let end = rest.find(is_break).unwrap_or(rest.len());
        let next = if rest[end..].starts_with("\r\n") {
            end + 2
        } else {
            rest.ceil_char_boundary(end + 1)
        };
        lines.push(Value::text(
            &rest[..if call.value(0).is_true() { next } else { end }],
        )?);
        rest = &rest[next..];
    }
    Value::list(lines)
}

fn strip(call: &Call, start: bool, end: bool) -> Result<Value> {
    let (mut text, characters) = (this(call)?, call.text_or(0, "")?);
    spend(text.len().saturating_mul(characters.len() / 64))?;
    let unwanted = |character: char| {
        if call.has(0) {
            characters.contains(character)
        } else {
            character.is_whitespace()
        }
    };
    if start {
        text = text.trim_start_matches(unwanted);
    }
    if end {
        text = text.trim_end_matches(unwanted);
    }
    Value::text(text)
}

/// The part between the arguments `start` and `end`, with the index of its first character.
fn window<'a>(call: &Call<'a>) -> Result<Option<(i64, &'a str)>> {
    let (text, start, length) = (this(call)?, call.int_or(1, 0)?, call.this.length()?);
    let range = slice(Some(start), Some(call.int_or(2, length)?), None, length)?;
    let offset = |index: i64| {
        text.char_indices()
            .nth(index as usize)
            .map_or(text.len(), |(offset, _)| offset)
    };
    Ok((start <= length && range.start <= range.stop)
        .then(|| (range.start, &text[offset(range.start)..offset(range.stop)])))
}

fn has_end(call: &Call, test: fn(&str, &str) -> bool) -> Result<Value> {
    let window = window(call)?;
    let choices = if let Value::Tuple(..) = call.value(0) {
        call.items(0)?
    } else {
        vec![call.value(0).clone()]
    };
    for choice in choices {
        let Value::Str(part) = choice else {
            return Err(call.expected(0, "a string or a tuple of strings"));
        };
        spend(part.len() / 16)?;
        if window.is_some_and(|(_, text)| test(text, &part)) {
            return Ok(Value::Bool(true));
        }
    }
    Ok(Value::Bool(false))
}

fn find(call: &Call, from_end: bool) -> Result<Option<i64>> {
    let part = call.text(0)?;
    Ok(window(call)?.and_then(|(start, text)| {
        let offset = if from_end {
            text.rfind(part)
        } else {
            text.find(part)
        }?;
        Some(start + text[..offset].chars().count() as i64)
    }))
}

fn index(call: &Call, from_end: bool) -> Result<Value> {
    match find(call, from_end)? {
        Some(index) => Ok(Value::Int(index)),
        None => fail!("{} is not in the string", format::repr(call.value(0))?),
    }
}

fn is_cased(character: char) -> bool {
    character.is_lowercase() || character.is_uppercase()
}

/// `upper` is given each character after the one before it.
fn recase(call: &Call, upper: fn(Option<char>, char) -> bool) -> Result<Value> {
    let (mut text, mut previous) = (String::new(), None);
    for character in this(call)?.chars() {
        if upper(previous.replace(character), character) {
            text.extend(character.to_uppercase());
        } else {
            text.extend(character.to_lowercase());
        }
    }
    Value::string(text)
}

fn spare_width(call: &Call) -> Result<usize> {
    let spare = call.int(0)?.saturating_sub(call.this.length()?).max(0) as usize;
    check_string(spare).map(|()| spare)
}

/// `on_left` is given the room to fill and the whole width.
fn justify(call: &Call, on_left: fn(usize, usize) -> usize) -> Result<Value> {
    let (fill, spare) = (call.text_or(1, " ")?, spare_width(call)?);
    if fill.chars().count() != 1 {
        return Err(call.invalid(1, "must be one character"));
    }
    let left = on_left(spare, call.int(0)? as usize);
    Value::string([&fill.repeat(left), this(call)?, &fill.repeat(spare - left)].concat())
}

fn consists_of(call: &Call, test: fn(char) -> bool) -> Result<Value> {
    Ok(Value::Bool(
        call.this.is_true() && this(call)?.chars().all(test),
    ))
}

fn has_one_case(call: &Call, case: fn(char) -> bool) -> Result<Value> {
    let text = this(call)?;
    Ok(Value::Bool(
        text.contains(case)
            && text
                .chars()
                .all(|character| case(character) || !is_cased(character)),
    ))
}
