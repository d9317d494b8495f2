//! The built-in functions on numbers, and the methods of `int` and `float`.

use ruff_python_ast::Operator;
use wptsmith_python::numbers::{self, IntError};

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
            let text = call.text(0)?;
            spend(text.len())?;
            match numbers::parse_float(text) {
                Some(number) => Ok(Value::Float(number)),
                None => fail!("{} is not a number", format::repr(call.value(0))?),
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
            (u64::BITS - call.this.int()?.unsigned_abs().leading_zeros()).into(),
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

fn parse_int(call: &Call) -> Result<Value> {
    let text = call.text(0)?;
    spend(text.len())?;
    match numbers::parse_int(text, call.int_or(1, 10)?) {
        Ok(number) => narrowed(number),
        Err(IntError::TooLarge) => Err(overflow()),
        Err(IntError::Base) => Err(call.invalid(1, "must be 0 or from 2 to 36")),
        Err(IntError::Digits(radix)) => fail!(
            "{} is not an int in base {radix}",
            format::repr(call.value(0))?
        ),
    }
}

fn narrowed(number: i128) -> Result<Value> {
    i64::try_from(number)
        .map(Value::Int)
        .map_err(|_| overflow())
}

/// Rounds half to even.
fn round(call: &Call) -> Result<Value> {
    let decimals = call.int_or(1, 0)?;
    if let Some(number) = call.value(0).as_int() {
        return narrowed(numbers::round_int(number.into(), decimals).ok_or_else(overflow)?);
    }
    let number = call.float(0)?;
    if !call.has(1) {
        return truncate(number.round_ties_even()).map(Value::Int);
    }
    // The price is about the length of the decimal text that the rounding goes through.
    let whole_digits = number.abs().clamp(1.0, f64::MAX).log10() as usize + 1;
    spend(whole_digits + 1 + decimals.clamp(0, numbers::MOST_DECIMALS) as usize)?;
    Ok(Value::Float(numbers::round_float(number, decimals)))
}

fn modular_power(call: &Call) -> Result<Value> {
    let mut exponent = call.int(1)?;
    let modulus = i128::from(call.int(2)?);
    if exponent < 0 || modulus == 0 {
        fail!(
            "`pow` with a modulus needs one that is not zero, and an exponent that is not negative"
        );
    }
    spend(16)?;
    let mut square = i128::from(call.int(0)?);
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * square % modulus;
        }
        square = square * square % modulus;
        exponent /= 2;
    }
    operators::binary(Operator::Mod, &Value::Int(result as i64), call.value(2))
}
