//! The methods of Python's `str`. Positions count characters.

use minijinja::Value;
use minijinja::value::Tuple;

use crate::builtins::call::{
    ANY, Builtin, Call, Outcome, charge_bytes, charge_items, check_length, invalid, items_of,
};
use crate::builtins::collections::list;
use crate::builtins::{format, text};
use crate::python::{self, describe, is_space};

const SEARCH: &[&str] = &["sub", "start", "end"];
const JUSTIFY: &[&str] = &["width", "fillchar"];

pub const METHODS: &[Builtin] = &[
    ("capitalize", &[], 0, capitalize),
    ("casefold", &[], 0, |call| {
        Ok(call.changed(
            call.text()?
                .to_lowercase()
                .replace('ß', "ss")
                .replace('ς', "σ"),
        ))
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
            call.text()?.contains(is_cased) && title(call)? == *call.subject,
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
    ("swapcase", &[], 0, |call| {
        recase(call, |_, character| !character.is_uppercase())
    }),
    ("title", &[], 0, title),
    ("upper", &[], 0, upper),
    ("zfill", &["width"], 1, zero_fill),
];

/// The offset of the character at `index`, or else the end.
pub fn offset_of(text: &str, index: usize) -> usize {
    text.char_indices()
        .nth(index)
        .map_or(text.len(), |(at, _)| at)
}

pub fn lower(call: &mut Call) -> Outcome {
    Ok(call.changed(call.text()?.to_lowercase()))
}

pub fn upper(call: &mut Call) -> Outcome {
    Ok(call.changed(call.text()?.to_uppercase()))
}

pub fn capitalize(call: &mut Call) -> Outcome {
    Ok(call.changed(capitalized(&call.text()?)))
}

pub fn capitalized(word: &str) -> String {
    let (first, rest) = word.split_at(offset_of(word, 1));
    first.to_uppercase() + &rest.to_lowercase()
}

fn is_cased(character: char) -> bool {
    character.is_lowercase() || character.is_uppercase()
}

fn title(call: &mut Call) -> Outcome {
    recase(call, |before, _| !is_cased(before))
}

/// `is_raised` sees each character after the one before it.
fn recase(call: &Call, is_raised: fn(char, char) -> bool) -> Outcome {
    let (text, mut out, mut before) = (call.text()?, String::new(), ' ');
    charge_items(call.state, text.len())?;
    for character in text.chars() {
        match is_raised(before, character) {
            true => out.extend(character.to_uppercase()),
            false => out.extend(character.to_lowercase()),
        }
        before = character;
    }
    Ok(call.changed(out))
}

fn consists_of(call: &Call, test: fn(char) -> bool) -> Outcome {
    let text = call.text()?;
    Ok(Value::from(!text.is_empty() && text.chars().all(test)))
}

fn is_identifier(call: &mut Call) -> Outcome {
    if call.text()?.starts_with(char::is_numeric) {
        return Ok(Value::from(false));
    }
    consists_of(call, python::is_word)
}

pub fn is_lower(call: &mut Call) -> Outcome {
    has_only(call, char::is_lowercase, char::is_uppercase)
}

pub fn is_upper(call: &mut Call) -> Outcome {
    has_only(call, char::is_uppercase, char::is_lowercase)
}

fn has_only(call: &Call, wanted: fn(char) -> bool, unwanted: fn(char) -> bool) -> Outcome {
    let text = call.text()?;
    charge_bytes(call.state, text.len())?;
    Ok(Value::from(
        text.contains(wanted) && !text.contains(unwanted),
    ))
}

/// `trim`, `strip`, `lstrip` and `rstrip`.
pub fn strip(call: &mut Call) -> Outcome {
    let (text, characters) = (call.text()?, call.string(0)?);
    charge_bytes(
        call.state,
        characters
            .as_deref()
            .map_or(0, str::len)
            .saturating_mul(text.len()),
    )?;
    let is_stripped = |c| {
        characters
            .as_ref()
            .map_or_else(|| is_space(c), |set| set.contains(c))
    };
    let kept = match call.name {
        "lstrip" => text.trim_start_matches(is_stripped),
        "rstrip" => text.trim_end_matches(is_stripped),
        _ => text.trim_matches(is_stripped),
    };
    Ok(if kept.len() == text.len() {
        text::unchanged(call, text)
    } else {
        call.changed(kept)
    })
}

/// `center`, `ljust` and `rjust`.
pub fn justify(call: &Call, width: usize) -> Outcome {
    let (text, fill) = (call.text()?, call.string(1)?.unwrap_or(" ".into()));
    if fill.chars().count() != 1 {
        return Err(call.mismatch(1, "one character"));
    }
    check_length(width)?;
    let spare = width.saturating_sub(text.chars().count());
    let before = match call.name {
        "ljust" => 0,
        "rjust" => spare,
        _ => spare / 2 + (spare & width & 1),
    };
    Ok(call.changed(fill.repeat(before) + &text + &fill.repeat(spare - before)))
}

fn zero_fill(call: &mut Call) -> Outcome {
    let (text, width) = (call.text()?, call.count(0, 0)?);
    check_length(width)?;
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    Ok(call.changed(
        [
            sign,
            &"0".repeat(width.saturating_sub(text.chars().count())),
            digits,
        ]
        .concat(),
    ))
}

fn expand_tabs(call: &mut Call) -> Outcome {
    let (size, mut out, mut column) = (call.count(0, 8)?, String::new(), 0_usize);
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

/// The part of `text` between the arguments `start` and `end`, and the position of its first character.
fn window<'t>(call: &Call, text: &'t str) -> Outcome<Option<(usize, &'t str)>> {
    let length = text.chars().count() as i64;
    let position = |index: i64| {
        if index < 0 {
            (index + length).max(0)
        } else {
            index
        }
    };
    let (start, end) = (
        position(call.integer(1, 0)?),
        position(call.integer(2, length)?).min(length),
    );
    let offset = |index| {
        if index == length {
            text.len()
        } else {
            offset_of(text, index as usize)
        }
    };
    Ok((start <= end).then(|| (start as usize, &text[offset(start)..offset(end)])))
}

fn count(call: &mut Call) -> Outcome {
    let (text, sought) = (call.text()?, call.needed_string(0)?);
    let count = window(call, &text)?.map_or(0, |(_, part)| part.matches(&*sought).count());
    charge_items(call.state, count).map(|()| Value::from(count))
}

/// `find`, `rfind`, `index` and `rindex`.
fn find(call: &mut Call) -> Outcome {
    let (text, sought) = (call.text()?, call.needed_string(0)?);
    let found = window(call, &text)?.and_then(|(start, part)| {
        let at = if call.name.starts_with('r') {
            part.rfind(&*sought)
        } else {
            part.find(&*sought)
        };
        Some(start + part[..at?].chars().count())
    });
    match found {
        Some(index) => Ok(Value::from(index)),
        None if call.name.ends_with("find") => Ok(Value::from(-1)),
        None => Err(invalid(format!("`{}` did not find the text", call.name))),
    }
}

fn has_affix(call: &mut Call) -> Outcome {
    let (text, sought) = (call.text()?, call.value(0));
    let Some((_, part)) = window(call, &text)? else {
        return Ok(Value::from(false));
    };
    for affix in if sought.is_tuple() {
        items_of(call.state, &sought)?
    } else {
        vec![sought]
    } {
        let affix = affix
            .as_str()
            .ok_or_else(|| call.mismatch(0, "text or a tuple of texts"))?;
        charge_bytes(call.state, affix.len())?;
        if if call.name == "startswith" {
            part.starts_with(affix)
        } else {
            part.ends_with(affix)
        } {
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
    let (text, separator) = (&*text, &*separator);
    let around = |(before, after)| [before, separator, after];
    let parts = match call.name {
        _ if separator.is_empty() => return Err(invalid("the separator is empty")),
        "partition" => text.split_once(separator).map_or([text, "", ""], around),
        _ => text.rsplit_once(separator).map_or(["", "", text], around),
    };
    Ok(Value::from(Tuple::from(parts.map(Value::from))))
}

fn split(call: &mut Call) -> Outcome {
    let (text, separator) = (call.text()?, call.string(0)?);
    let most =
        usize::try_from(call.integer(1, -1)?).map_or(usize::MAX, |splits| splits.saturating_add(1));
    let is_backwards = call.name == "rsplit";
    let mut parts = match separator.as_deref() {
        Some("") => return Err(invalid("the separator is empty")),
        Some(separator) if is_backwards => collect(call, &mut text.rsplitn(most, separator))?,
        Some(separator) => collect(call, &mut text.splitn(most, separator))?,
        None => collect(call, &mut words(&text, most, is_backwards))?,
    };
    if is_backwards {
        parts.reverse();
    }
    Ok(list(parts))
}

/// Up to `most` words, of which the last is all that remains.
fn words(mut rest: &str, mut most: usize, is_backwards: bool) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = if is_backwards {
            rest.trim_end_matches(is_space)
        } else {
            rest.trim_start_matches(is_space)
        };
        most = most.checked_sub(1)?;
        let parts = match is_backwards {
            _ if most == 0 => None,
            true => rest
                .rsplit_once(is_space)
                .map(|(before, word)| (word, before)),
            false => rest.split_once(is_space),
        };
        let word;
        (word, rest) = parts.unwrap_or((rest, ""));
        (!word.is_empty()).then_some(word)
    })
}

fn split_lines(call: &mut Call) -> Outcome {
    let text = call.text()?;
    match call.flag(0) {
        true => collect(call, &mut python::lines_with_ends(&text)).map(list),
        false => collect(call, &mut python::lines(&text)).map(list),
    }
}

fn collect(call: &Call, parts: &mut dyn Iterator<Item = &str>) -> Outcome<Vec<Value>> {
    parts
        .map(|part| charge_items(call.state, 1).map(|()| Value::from(part)))
        .collect()
}
