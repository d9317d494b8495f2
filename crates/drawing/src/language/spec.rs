//! Python's `format` on a script's values: its errors and prices.

use wptsmith_python::spec::{DEFAULT_PRECISION, Scalar, Spec};

use crate::error::{Result, fail};
use crate::language::Value;
use crate::language::format::{character, str};
use crate::limits::{check_string, spend};

/// More digits than any float has.
const MAX_PRECISION: usize = 2_000;
const STEPS_PER_FIELD: usize = 16;

pub fn format(value: &Value, text: &str) -> Result<String> {
    if text.is_empty() {
        return str(value);
    }
    spend(text.len())?;
    let Some(spec) = Spec::parse(text) else {
        fail!("`{text}` is not a format specification");
    };
    match lay_out(&spec, value, Spec::apply)? {
        Some(formatted) => Ok(formatted),
        None => fail!(
            "the format `{text}` does not apply to `{}`",
            value.type_name()
        ),
    }
}

/// Runs `apply` within the limits. `None` if the specification does not suit the value's type.
pub fn lay_out(
    spec: &Spec,
    value: &Value,
    apply: fn(&Spec, Scalar) -> Option<String>,
) -> Result<Option<String>> {
    check_string(spec.width)?;
    spend(STEPS_PER_FIELD + spec.width)?;
    let scalar = match value {
        Value::Str(text) => Scalar::Text(text),
        Value::Int(_) | Value::Bool(_) => Scalar::Int(value.int()?.into()),
        Value::Float(number) => Scalar::Float(*number),
        _ => return Ok(None),
    };
    match scalar {
        Scalar::Text(text) => spend(text.len() / 2)?,
        // A code that is out of range has a message of its own.
        Scalar::Int(_) if spec.kind == Some('c') => {
            character(value.int()?)?;
        }
        Scalar::Int(_) if !spec.has_float_kind() => {
            let least_digits = spec.precision.unwrap_or(0);
            check_string(least_digits)?;
            spend(least_digits)?;
        }
        Scalar::Int(_) | Scalar::Float(_) => {
            let precision = spec.precision.unwrap_or(DEFAULT_PRECISION);
            if precision > MAX_PRECISION {
                fail!("the precision passes the limit of {MAX_PRECISION} digits");
            }
            let text = apply(spec, scalar);
            let length = text.as_ref().map_or(0, String::len);
            // The width is paid for already.
            spend(length.saturating_sub(spec.width).max(precision))?;
            return Ok(text);
        }
    }
    Ok(apply(spec, scalar))
}
