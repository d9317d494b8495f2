//! The built-in functions on numbers, and the methods of `int` and `float`.

use std::num::IntErrorKind;

use ruff_python_ast::Operator;

use crate::error::{Result, fail};
use crate::language::arithmetic::{overflow, truncate};
use crate::language::{Call, Native, Value, format, native, operators, spec};
use crate::limits::spend;

pub static FUNCTIONS: &[Native] = &[
    native("int", "x? base?", |call| match call.passed(0) {
        Some(Value::Str(_)) => parse_int(call),
        _ if call.has(1) => Err(call.expected(0, "a string when there is a base")),
        Some(Value::Float(number)) => truncate(*number).map(Value::Int),
        Some(other) => other
            .as_int()
            .map(Value::Int)
            .ok_or_else(|| call.expected(0, "a number or a string")),
        None => Ok(Value::Int(0)),
    }),
    native("float", "x?", |call| match call.passed(0) {
        Some(Value::Str(_)) => {
            match without_underscores(call.text(0)?.trim(), 10)?.map(|text| text.parse()) {
                Some(Ok(number)) => Ok(Value::Float(number)),
                _ => fail!("{} is not a number", format::repr(call.value(0))?),
            }
        }
        Some(_) => call.float(0).map(Value::Float),
        None => Ok(Value::Float(0.0)),
    }),
    native("abs", "x", |call| match call.value(0).as_int() {
        Some(number) => number.checked_abs().map(Value::Int).ok_or_else(overflow),
        None => Ok(Value::Float(call.float(0)?.abs())),
    }),
    native("round", "number ndigits?", round),
    native("divmod", "a b", |call| {
        let apply = |operator| operators::binary(operator, call.value(0), call.value(1));
        Value::tuple(vec![apply(Operator::FloorDiv)?, apply(Operator::Mod)?])
    }),
    native("pow", "base exp mod?", |call| {
        if call.has(2) {
            modular_power(call)
        } else {
            operators::binary(Operator::Pow, call.value(0), call.value(1))
        }
    }),
    native("bin", "x", |call| in_base(call, "#b")),
    native("oct", "x", |call| in_base(call, "#o")),
    native("hex", "x", |call| in_base(call, "#x")),
];

pub static INT: &[Native] = &[
    native("bit_length", "", |call| {
        Ok(Value::Int(
            (64 - call.this.int()?.unsigned_abs().leading_zeros()).into(),
        ))
    }),
    native("bit_count", "", |call| {
        Ok(Value::Int(
            call.this.int()?.unsigned_abs().count_ones().into(),
        ))
    }),
];

pub static FLOAT: &[Native] = &[native("is_integer", "", |call| {
    Ok(Value::Bool(call.this.float()?.fract() == 0.0))
})];

fn in_base(call: &Call, spec: &str) -> Result<Value> {
    Value::string(spec::format(&Value::Int(call.int(0)?), spec)?)
}

/// `None` if an underscore is anywhere but between two digits.
fn without_underscores(text: &str, radix: u32) -> Result<Option<String>> {
    spend(text.len())?;
    let is_digit = |character: char| character.is_digit(radix);
    let mut gaps = text.match_indices('_');
    let valid = gaps.all(|(index, _)| {
        text[..index].ends_with(is_digit) && text[index + 1..].starts_with(is_digit)
    });
    Ok(valid.then(|| text.replace('_', "")))
}

fn parse_int(call: &Call) -> Result<Value> {
    let Ok(base @ (0 | 2..=36)) = u32::try_from(call.int_or(1, 10)?) else {
        return Err(call.invalid(1, "must be 0 or from 2 to 36"));
    };
    let text = call.text(0)?.trim().to_ascii_lowercase();
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let prefixed = [("0b", 2), ("0o", 8), ("0x", 16)]
        .into_iter()
        .filter(|(_, radix)| base == 0 || base == *radix)
        .find_map(|(prefix, radix)| Some((unsigned.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((unsigned, if base == 0 { 10 } else { base }));
    let digits =
        without_underscores(digits, radix)?.filter(|digits| !digits.starts_with(['+', '-']));
    match digits.map(|digits| i64::from_str_radix(&format!("{sign}{digits}"), radix)) {
        Some(Ok(number)) => Ok(Value::Int(number)),
        Some(Err(error))
            if matches!(
                error.kind(),
                IntErrorKind::PosOverflow | IntErrorKind::NegOverflow
            ) =>
        {
            Err(overflow())
        }
        _ => fail!(
            "{} is not an int in base {radix}",
            format::repr(call.value(0))?
        ),
    }
}

/// Rounds half to even.
fn round(call: &Call) -> Result<Value> {
    let digits = call.int_or(1, 0)?.clamp(-308, 400) as i32;
    if let Some(number) = call.value(0).as_int() {
        let unit = 10_i128.pow((-digits).clamp(0, 20) as u32);
        let (quotient, remainder) = (
            i128::from(number).div_euclid(unit),
            i128::from(number).rem_euclid(unit),
        );
        let up = 2 * remainder > unit || (2 * remainder == unit && quotient % 2 != 0);
        return i64::try_from((quotient + i128::from(up)) * unit)
            .map(Value::Int)
            .map_err(|_| overflow());
    }
    let number = call.float(0)?;
    if !call.has(1) {
        return truncate(number.round_ties_even()).map(Value::Int);
    }
    // Through decimal text, because scaling would itself round: 2.675 is a little less than that.
    let text = match usize::try_from(digits) {
        Ok(decimals) => format!("{number:.decimals$}"),
        Err(_) => format!(
            "{}e{}",
            (number / 10_f64.powi(-digits)).round_ties_even(),
            -digits
        ),
    };
    spend(text.len())?;
    Ok(Value::Float(text.parse().unwrap_or(number)))
}

fn modular_power(call: &Call) -> Result<Value> {
    let (mut exponent, modulus) = (call.int(1)?, i128::from(call.int(2)?));
    if exponent < 0 || modulus == 0 {
        fail!(
            "`pow` with a modulus needs one that is not zero, and an exponent that is not negative"
        );
    }
    spend(16)?;
    let (mut square, mut result) = (i128::from(call.int(0)?), 1);
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * square % modulus;
        }
        (square, exponent) = (square * square % modulus, exponent / 2);
    }
    operators::binary(Operator::Mod, &Value::Int(result as i64), call.value(2))
}
