//! Unary and binary operators, chosen by the types of their operands.

use ruff_python_ast::{Operator, UnaryOp};

use crate::error::{Result, fail};
use crate::heap;
use crate::language::{Machine, Shared, Table, Value, arithmetic, templates};
use crate::limits::{check_items, check_string, spend};

pub fn unary(operator: UnaryOp, operand: &Value) -> Result<Value> {
    match (operator, operand, operand.as_int()) {
        (UnaryOp::Not, ..) => Ok(Value::Bool(!operand.is_true())),
        (UnaryOp::USub, Value::Float(number), _) => Ok(Value::Float(-number)),
        (UnaryOp::UAdd, Value::Float(_), _) => Ok(operand.clone()),
        (UnaryOp::USub, _, Some(number)) => arithmetic::ints(Operator::Sub, 0, number),
        (UnaryOp::UAdd, _, Some(number)) => Ok(Value::Int(number)),
        (UnaryOp::Invert, _, Some(number)) => Ok(Value::Int(!number)),
        _ => fail!("`{operator}` does not apply to `{}`", operand.type_name()),
    }
}

pub fn binary(operator: Operator, left: &Value, right: &Value) -> Result<Value> {
    use Operator::{Add, BitAnd, BitOr, BitXor, Mod, Mult, Sub};
    if let (Some(a), Some(b)) = (left.as_int(), right.as_int()) {
        let result = arithmetic::ints(operator, a, b)?;
        return Ok(match (operator, left, right) {
            (BitAnd | BitOr | BitXor, Value::Bool(_), Value::Bool(_)) => {
                Value::Bool(result.is_true())
            }
            _ => result,
        });
    }
    if let (Some(a), Some(b)) = (left.as_float(), right.as_float()) {
        return arithmetic::floats(operator, a, b);
    }
    let joined = |a: &Shared<Vec<Value>>, b: &Shared<Vec<Value>>| {
        [a.borrow().as_slice(), &b.borrow()].concat()
    };
    match (operator, left, right) {
        (Add, Value::Str(a), Value::Str(b)) => Value::string([a.as_str(), b].concat()),
        (Add, Value::List(a), Value::List(b)) => Value::list(joined(a, b)),
        (Add, Value::Tuple(a, _), Value::Tuple(b, _)) => Value::tuple(joined(a, b)),
        (
            Mult,
            sequence @ (Value::Str(_) | Value::List(_) | Value::Tuple(..)),
            times @ (Value::Int(_) | Value::Bool(_)),
        )
        | (
            Mult,
            times @ (Value::Int(_) | Value::Bool(_)),
            sequence @ (Value::Str(_) | Value::List(_) | Value::Tuple(..)),
        ) => repeat(sequence, usize::try_from(times.int()?).unwrap_or(0)),
        (Mod, Value::Str(template), _) => Value::string(templates::percent(template, right)?),
        (Mult, Value::Matrix(a), Value::Matrix(b)) => {
            Value::matrix(cairo::Matrix::multiply(&a.get(), &b.get()))
        }
        (BitOr, Value::Dict(a), Value::Dict(b)) => {
            Value::dict(combine(operator, &a.borrow(), &b.borrow())?)
        }
        (BitOr | BitAnd | BitXor | Sub, Value::Set(a), Value::Set(b)) => {
            Value::set(combine(operator, &a.borrow(), &b.borrow())?)
        }
        _ => fail!(
            "`{operator}` does not apply to `{}` and `{}`",
            left.type_name(),
            right.type_name()
        ),
    }
}

/// `left += right` and its kin, which change a list, a dict or a set where it is.
pub fn in_place(
    machine: &Machine,
    operator: Operator,
    left: Value,
    right: &Value,
) -> Result<Value> {
    if let (Operator::Add, Value::List(list)) = (operator, &left) {
        extend(list, machine.collect(right)?)?;
        return Ok(left);
    }
    match (&left, binary(operator, &left, right)?) {
        (Value::List(old), Value::List(new)) => old.swap(&new),
        (Value::Dict(old), Value::Dict(new)) | (Value::Set(old), Value::Set(new)) => old.swap(&new),
        (_, result) => return Ok(result),
    }
    Ok(left)
}

/// Checks and pays for `more` items in a list.
pub fn make_room(list: &Shared<Vec<Value>>, more: usize) -> Result<()> {
    check_items(list.borrow().len() + more)?;
    heap::reserve(more * size_of::<Value>())
}

pub fn extend(list: &Shared<Vec<Value>>, items: Vec<Value>) -> Result<()> {
    make_room(list, items.len())?;
    list.borrow_mut().extend(items);
    Ok(())
}

fn repeat(sequence: &Value, times: usize) -> Result<Value> {
    let repeated = |items: &[Value]| {
        let count = items.len().saturating_mul(times);
        check_items(count)?;
        spend(count)?;
        Result::<Vec<Value>>::Ok(items.iter().cycle().take(count).cloned().collect())
    };
    match sequence {
        Value::Str(text) => {
            check_string(text.len().saturating_mul(times))?;
            Value::string(text.repeat(times))
        }
        Value::List(items) => Value::list(repeated(&items.borrow())?),
        Value::Tuple(items, _) => Value::tuple(repeated(&items.borrow())?),
        _ => unreachable!("only sequences are repeated"),
    }
}

/// The union (`|`), intersection (`&`), difference (`-`) or symmetric difference (`^`).
pub fn combine(operator: Operator, left: &Table, right: &Table) -> Result<Table> {
    let mut result = Table::default();
    for (key, value) in left.entries()? {
        if operator == Operator::BitOr || right.contains(&key)? == (operator == Operator::BitAnd) {
            result.insert(key, value)?;
        }
    }
    for (key, value) in right.entries()? {
        if operator == Operator::BitOr || (operator == Operator::BitXor && !left.contains(&key)?) {
            result.insert(key, value)?;
        }
    }
    Ok(result)
}
