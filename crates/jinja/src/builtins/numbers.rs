//! Filters and methods on numbers.

use minijinja::Value;

use crate::builtins::call::{Builtin, Call, Outcome, invalid};
use crate::python::{self, integer, is_space, real};

pub const FILTERS: &[Builtin] = &[
    ("abs", &[], 0, abs),
    ("filesizeformat", &["binary"], 0, file_size),
    ("float", &["default"], 0, float),
    ("int", &["default", "base"], 0, int),
    ("round", &["precision", "method"], 0, round),
];

pub const METHODS: &[Builtin] = &[
    ("bit_length", &[], 0, |call| {
        let number = integer(call.subject).ok_or_else(|| call.wrong_subject("a whole number"))?;
        Ok(Value::from(
            u128::BITS - number.unsigned_abs().leading_zeros(),
        ))
    }),
    ("is_integer", &[], 0, |call| {
        Ok(Value::from(
            real(call.subject).is_some_and(|number| number.fract() == 0.0),
        ))
    }),
];

/// The result of checked arithmetic, in the smallest form that holds it.
pub fn whole(number: Option<i128>) -> Outcome {
    let number = number.ok_or_else(|| invalid("the number exceeds the limit of 128 bits"))?;
    Ok(i64::try_from(number).map_or_else(|_| Value::from(number), Value::from))
}

pub fn truncated(number: f64) -> Outcome {
    whole((number.abs() < i128::MAX as f64).then_some(number as i128))
}

fn abs(call: &mut Call) -> Outcome {
    match (integer(call.subject), real(call.subject)) {
        (Some(number), _) => whole(number.checked_abs()),
        (_, Some(number)) => Ok(Value::from(number.abs())),
        _ => Err(call.wrong_subject("a number")),
    }
}

/// A number's text without its padding, and without the underscores that Python allows between digits.
fn bare(text: &str, radix: u32) -> Option<String> {
    let text = text.trim_matches(is_space);
    let is_digit = |character: char| character.is_digit(radix);
    let is_between =
        |(at, _)| text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit);
    text.match_indices('_')
        .all(is_between)
        .then(|| text.replace('_', ""))
}

/// Python's `float`.
fn read_float(call: &Call) -> Outcome<Option<f64>> {
    match call.subject.as_str() {
        Some(text) => Ok(bare(text, 10).and_then(|text| text.parse().ok())),
        None if call.subject.is_undefined() => Err(call.wrong_subject("a number or text")),
        None => Ok(real(call.subject)),
    }
}

fn float(call: &mut Call) -> Outcome {
    Ok(read_float(call)?.map_or_else(|| call.get(0).unwrap_or(Value::from(0.0)), Value::from))
}

fn int(call: &mut Call) -> Outcome {
    if let Some(number) = integer(call.subject) {
        return whole(Some(number));
    }
    if let Some(text) = call.subject.as_str()
        && let Some(number) = read_integer(text, call.integer(1, 10)?)
    {
        return whole(number);
    }
    match read_float(call)? {
        Some(number) if number.is_finite() => truncated(number),
        _ => Ok(call.get(0).unwrap_or(Value::from(0))),
    }
}

/// The inner none is a number that is too large.
fn read_integer(text: &str, base: i64) -> Option<Option<i128>> {
    let text = text.trim_matches(is_space).to_ascii_lowercase();
    let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let mut prefixes = [("0b", 2), ("0o", 8), ("0x", 16)]
        .into_iter()
        .filter(|&(_, radix)| base == radix || base == 0);
    let prefixed = prefixes.find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((digits, if base == 0 { 10 } else { base }));
    let radix = (2..=36).contains(&radix).then_some(radix as u32)?;
    let digits = bare(digits, radix)
        .filter(|digits| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)))?;
    Some(
        i128::from_str_radix(&digits, radix)
            .ok()
            .map(|size| if text.starts_with('-') { -size } else { size }),
    )
}

fn round(call: &mut Call) -> Outcome {
    let number = real(call.subject).ok_or_else(|| call.wrong_subject("a number"))?;
    let precision = call.integer(0, 0)?.clamp(-400, 400) as i32;
    let scale: f64 = format!("1e{precision}").parse().unwrap_or(1.0);
    match (
        call.string(1)?.as_deref().unwrap_or("common"),
        integer(call.subject),
    ) {
        // Python passes through a whole number here, which has no negative zero.
        ("ceil", _) => Ok(Value::from(((number * scale).ceil() + 0.0) / scale)),
        ("floor", _) => Ok(Value::from(((number * scale).floor() + 0.0) / scale)),
        ("common", Some(number)) => whole(round_whole(number, (-precision).max(0) as u32)),
        ("common", None) if precision < 0 => {
            let unit = 10_f64.powi((-precision).min(308));
            Ok(Value::from((number / unit).round_ties_even() * unit))
        }
        ("common", None) => Ok(Value::from(
            format!("{number:.*}", precision as usize)
                .parse()
                .unwrap_or(number),
        )),
        _ => Err(invalid(
            "`method` of `round` must be `common`, `ceil` or `floor`",
        )),
    }
}

/// Rounds away `places` digits, a half to the even side.
fn round_whole(number: i128, places: u32) -> Option<i128> {
    let Some(unit) = 10_i128.checked_pow(places) else {
        return Some(0);
    };
    let (units, rest) = (number.div_euclid(unit), number.rem_euclid(unit));
    let is_up = rest > unit - rest || (rest == unit - rest && units % 2 != 0);
    (units + i128::from(is_up)).checked_mul(unit)
}

fn file_size(call: &mut Call) -> Outcome {
    let bytes = read_float(call)?.ok_or_else(|| call.wrong_subject("a number"))?;
    let (base, prefixes, suffix) = if call.flag(0) {
        (1024.0_f64, "KMGTPEZY", "iB")
    } else {
        (1000.0, "kMGTPEZY", "B")
    };
    if bytes == 1.0 {
        return Ok(Value::from("1 Byte"));
    }
    if bytes < base {
        return Ok(Value::from(python::repr(&truncated(bytes)?)? + " Bytes"));
    }
    let step = (0..prefixes.len() - 1)
        .take_while(|&step| bytes >= base.powi(step as i32 + 2))
        .count();
    Ok(Value::from(format!(
        "{:.1} {}{suffix}",
        base * bytes / base.powi(step as i32 + 2),
        &prefixes[step..=step]
    )))
}
