//! Filters and methods on numbers.

use minijinja::Value;
use wptsmith_python::numbers::{IntError, parse_float, parse_int, round_float, round_int};

use crate::builtins::call::{Builtin, Call, Outcome, invalid};
use crate::python::{self, integer, real};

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
    let number = number.ok_or_else(too_large)?;
    Ok(i64::try_from(number).map_or_else(|_| Value::from(number), Value::from))
}

pub fn truncated(number: f64) -> Outcome {
    if number.abs() < i128::MAX as f64 {
        whole(Some(number as i128))
    } else {
        Err(too_large())
    }
}

fn too_large() -> minijinja::Error {
    invalid("the number exceeds the limit of 128 bits")
}

fn abs(call: &mut Call) -> Outcome {
    match (integer(call.subject), real(call.subject)) {
        (Some(number), _) => whole(number.checked_abs()),
        (_, Some(number)) => Ok(Value::from(number.abs())),
        _ => Err(call.wrong_subject("a number")),
    }
}

/// Python's `float`.
fn read_float(call: &Call) -> Outcome<Option<f64>> {
    match call.subject.as_str() {
        Some(text) => Ok(parse_float(text)),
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
    if let Some(text) = call.subject.as_str() {
        match parse_int(text, call.integer(1, 10)?) {
            Ok(number) => return whole(Some(number)),
            Err(IntError::TooLarge) => return Err(too_large()),
            // Jinja2 then tries the text as a float.
            Err(IntError::Base | IntError::Digits(_)) => {}
        }
    }
    match read_float(call)? {
        Some(number) if number.is_finite() => truncated(number),
        _ => Ok(call.get(0).unwrap_or(Value::from(0))),
    }
}

fn round(call: &mut Call) -> Outcome {
    let number = real(call.subject).ok_or_else(|| call.wrong_subject("a number"))?;
    let precision = call.integer(0, 0)?;
    let scale: f64 = format!("1e{precision}").parse().unwrap_or(1.0);
    match (
        call.string(1)?.as_deref().unwrap_or("common"),
        integer(call.subject),
    ) {
        // Python passes through a whole number here, which has no negative zero.
        ("ceil", _) => Ok(Value::from(((number * scale).ceil() + 0.0) / scale)),
        ("floor", _) => Ok(Value::from(((number * scale).floor() + 0.0) / scale)),
        ("common", Some(number)) => whole(round_int(number, precision)),
        ("common", None) => Ok(Value::from(round_float(number, precision))),
        _ => Err(invalid(
            "`method` of `round` must be `common`, `ceil` or `floor`",
        )),
    }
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
