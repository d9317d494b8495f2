//! The methods of strings: their arguments, errors and prices.

use wptsmith_python::case;
use wptsmith_python::text::{self, Align, Side, Window};

use crate::error::{Result, fail};
use crate::language::{Call, Native, Value, format, native, templates};
use crate::limits::{append, check_string, spend, spend_on_text};

pub static METHODS: &[Native] = &[
    native("format", "*values **named", |call| {
        Value::string(templates::braces(this(call)?, call)?)
    }),
    native("join", "iterable", join),
    native("split", "sep? maxsplit?", |call| split(call, Side::Start)),
    native("rsplit", "sep? maxsplit?", |call| split(call, Side::End)),
    native("splitlines", "keepends?", split_lines),
    native("partition", "sep", |call| partition(call, Side::Start)),
    native("rpartition", "sep", |call| partition(call, Side::End)),
    native("strip", "chars?", |call| {
        strip(call, &[Side::Start, Side::End])
    }),
    native("lstrip", "chars?", |call| strip(call, &[Side::Start])),
    native("rstrip", "chars?", |call| strip(call, &[Side::End])),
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
        Ok(Value::Int(find(call, Side::Start)?.unwrap_or(-1)))
    }),
    native("rfind", "sub start? end?", |call| {
        Ok(Value::Int(find(call, Side::End)?.unwrap_or(-1)))
    }),
    native("index", "sub start? end?", |call| index(call, Side::Start)),
    native("rindex", "sub start? end?", |call| index(call, Side::End)),
    native("count", "sub start? end?", |call| {
        let part = call.text(0)?;
        Ok(Value::count(
            window(call)?.map_or(0, |window| window.text.matches(part).count()),
        ))
    }),
    native("upper", "", |call| {
        Value::string(this(call)?.to_uppercase())
    }),
    native("lower", "", |call| {
        Value::string(this(call)?.to_lowercase())
    }),
    native("casefold", "", |call| {
        Value::string(case::fold(this(call)?))
    }),
    native("capitalize", "", |call| {
        Value::string(case::capitalize(this(call)?))
    }),
    native("title", "", |call| Value::string(case::title(this(call)?))),
    native("swapcase", "", |call| {
        Value::string(case::swap(this(call)?))
    }),
    native("ljust", "width fillchar?", |call| {
        justify(call, Align::Left)
    }),
    native("rjust", "width fillchar?", |call| {
        justify(call, Align::Right)
    }),
    native("center", "width fillchar?", |call| {
        justify(call, Align::Center)
    }),
    native("zfill", "width", |call| {
        Value::string(text::zero_fill(this(call)?, width(call)?))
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
    native("isspace", "", |call| consists_of(call, text::is_space)),
    native("isascii", "", |call| {
        Ok(Value::Bool(this(call)?.is_ascii()))
    }),
    native("isupper", "", |call| {
        Ok(Value::Bool(case::is_upper(this(call)?)))
    }),
    native("islower", "", |call| {
        Ok(Value::Bool(case::is_lower(this(call)?)))
    }),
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

fn partition(call: &Call, from: Side) -> Result<Value> {
    let parts = text::partition(this(call)?, separator(call)?, from);
    Value::tuple(values(parts.into_iter())?)
}

fn values<'t>(parts: impl Iterator<Item = &'t str>) -> Result<Vec<Value>> {
    parts.map(Value::text).collect()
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

fn split(call: &Call, from: Side) -> Result<Value> {
    let separator = if call.has(0) {
        Some(separator(call)?)
    } else {
        None
    };
    let most_splits = call.int_or(1, -1)?;
    let mut parts = values(text::split(this(call)?, separator, most_splits, from))?;
    if from == Side::End {
        parts.reverse();
    }
    Value::list(parts)
}

fn split_lines(call: &Call) -> Result<Value> {
    let keeps_ends = call.value(0).is_true();
    let lines = if keeps_ends {
        values(text::lines_with_ends(this(call)?))?
    } else {
        values(text::lines(this(call)?))?
    };
    Value::list(lines)
}

fn strip(call: &Call, sides: &[Side]) -> Result<Value> {
    const BYTES_SEARCHED_PER_STEP: usize = 64;
    let whole = this(call)?;
    let characters = if call.has(0) {
        Some(call.text(0)?)
    } else {
        None
    };
    let steps_per_character = characters.map_or(0, str::len) / BYTES_SEARCHED_PER_STEP;
    spend(whole.len().saturating_mul(steps_per_character))?;
    Value::text(text::strip(whole, characters, sides))
}

/// The part between the arguments `start` and `end`.
fn window<'a>(call: &Call<'a>) -> Result<Option<Window<'a>>> {
    let start = call.int_or(1, 0)?;
    let end = call.int_or(2, call.this.length()?)?;
    Ok(Window::new(this(call)?, start, end))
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
        spend_on_text(part.len())?;
        if window.is_some_and(|window| test(window.text, &part)) {
            return Ok(Value::Bool(true));
        }
    }
    Ok(Value::Bool(false))
}

fn find(call: &Call, from: Side) -> Result<Option<i64>> {
    let part = call.text(0)?;
    let position = window(call)?.and_then(|window| window.find(part, from));
    Ok(position.map(|position| position as i64))
}

fn index(call: &Call, from: Side) -> Result<Value> {
    match find(call, from)? {
        Some(index) => Ok(Value::Int(index)),
        None => fail!("{} is not in the string", format::repr(call.value(0))?),
    }
}

/// The argument `width`, if padding to it stays within the limit.
fn width(call: &Call) -> Result<usize> {
    let width = call.int(0)?.max(0) as usize;
    check_string(width.saturating_sub(call.this.length()? as usize))?;
    Ok(width)
}

fn justify(call: &Call, align: Align) -> Result<Value> {
    let width = width(call)?;
    let Ok(fill) = call.text_or(1, " ")?.parse() else {
        return Err(call.invalid(1, "must be one character"));
    };
    Value::string(text::justify(this(call)?, width, fill, align))
}

fn consists_of(call: &Call, test: fn(char) -> bool) -> Result<Value> {
    Ok(Value::Bool(text::consists_of(this(call)?, test)))
}
