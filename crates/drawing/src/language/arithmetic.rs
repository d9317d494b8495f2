//! Python's arithmetic, on 64-bit integers and on floats.

use ruff_python_ast::Operator;

use crate::error::{Fault, Result, fail};
use crate::language::Value;

/// 2⁶³, the first float that no `i64` holds.
const INT_END: f64 = -(i64::MIN as f64);

pub fn overflow() -> Fault {
    Fault::new("integer overflow: the value passes the limit of 64 bits")
        .help("use a float, such as `2.0 ** 70`")
}

fn division_by_zero() -> Fault {
    Fault::new("division by zero")
}

/// The integer equal to `number`, if there is one.
pub fn exact_int(number: f64) -> Option<i64> {
    if number.fract() == 0.0 && (-INT_END..INT_END).contains(&number) {
        Some(number as i64)
    } else {
        None
    }
}

pub fn truncate(number: f64) -> Result<i64> {
    if !number.is_finite() {
        fail!(
            "cannot convert {} to an int",
            wptsmith_python::repr::float(number)
        );
    }
    exact_int(number.trunc()).ok_or_else(overflow)
}

pub fn ints(operator: Operator, left: i64, right: i64) -> Result<Value> {
    // Rust rounds a quotient toward zero, and Python toward minus infinity.
    let rounds_down = || left.wrapping_rem(right) != 0 && (left < 0) != (right < 0);
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Sub => left.checked_sub(right),
        Operator::Mult => left.checked_mul(right),
        Operator::Div | Operator::FloorDiv | Operator::Mod if right == 0 => {
            return Err(division_by_zero());
        }
        Operator::Div => return Ok(Value::Float(divide(left, right))),
        Operator::FloorDiv => left
            .checked_div(right)
            .map(|quotient| quotient - i64::from(rounds_down())),
        Operator::Mod => Some(left.wrapping_rem(right) + if rounds_down() { right } else { 0 }),
        Operator::Pow if right < 0 => return floats(operator, left as f64, right as f64),
        // Past 64 only the exponent's parity matters: the result is 0, 1, -1 or too large.
        Operator::Pow => left.checked_pow(right.min(64 + right % 2) as u32),
        Operator::LShift | Operator::RShift if right < 0 => {
            fail!("a shift count must not be negative")
        }
        Operator::LShift => i64::try_from(i128::from(left) << right.min(64)).ok(),
        Operator::RShift => Some(left >> right.min(63)),
        Operator::BitAnd => Some(left & right),
        Operator::BitOr => Some(left | right),
        Operator::BitXor => Some(left ^ right),
        Operator::MatMult => fail!("`@` does not apply to numbers"),
    };
    result.map(Value::Int).ok_or_else(overflow)
}

/// Divides with one rounding, also when the operands are too large for floats to hold exactly.
fn divide(left: i64, right: i64) -> f64 {
    let (dividend, divisor) = (
        u128::from(left.unsigned_abs()),
        u128::from(right.unsigned_abs()),
    );
    if dividend.max(divisor) <= 1 << 53 || dividend == 0 {
        return left as f64 / right as f64;
    }
    let shift = dividend.leading_zeros();
    let scaled = dividend << shift;
    // The lowest bit records any remainder, which decides a tie.
    let quotient = (scaled / divisor) | u128::from(!scaled.is_multiple_of(divisor));
    quotient as f64 / (1_u128 << shift) as f64 * (left.signum() * right.signum()) as f64
}

pub fn floats(operator: Operator, left: f64, right: f64) -> Result<Value> {
    Ok(Value::Float(match operator {
        Operator::Add => left + right,
        Operator::Sub => left - right,
        Operator::Mult => left * right,
        Operator::Div | Operator::FloorDiv | Operator::Mod if right == 0.0 => {
            return Err(division_by_zero());
        }
        Operator::Div => left / right,
        Operator::FloorDiv => floor_divide(left, right).0,
        Operator::Mod => floor_divide(left, right).1,
        Operator::Pow => power(left, right)?,
        _ => fail!("`{operator}` does not apply to floats"),
    }))
}

/// The quotient, and a remainder with the sign of `right`.
fn floor_divide(left: f64, right: f64) -> (f64, f64) {
    let mut remainder = left % right;
    let mut quotient = ((left - remainder) / right).round();
    if remainder == 0.0 {
        remainder = remainder.copysign(right);
    } else if (remainder < 0.0) != (right < 0.0) {
        remainder += right;
        quotient -= 1.0;
    }
    (
        if quotient == 0.0 {
            quotient.copysign(left / right)
        } else {
            quotient
        },
        remainder,
    )
}

pub fn power(base: f64, exponent: f64) -> Result<f64> {
    let result = base.powf(exponent);
    if result.is_finite() || !base.is_finite() || !exponent.is_finite() {
        Ok(result)
    } else if base == 0.0 {
        Err(division_by_zero())
    } else if result.is_nan() {
        fail!("a negative number to a fractional power is complex, which is not supported")
    } else {
        fail!("float overflow: the result is too large")
    }
}
