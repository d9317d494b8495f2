//! Equality, order, membership and sorting.

use std::cmp::Ordering;

use ruff_python_ast::CmpOp;

use crate::error::{Result, fail};
use crate::language::arithmetic::exact_int;
use crate::language::{Machine, Table, Value, iterate};
use crate::limits::{descend, spend, spend_on_text};
use crate::pycairo::matrix_components;

pub fn holds(machine: &Machine, operator: CmpOp, left: &Value, right: &Value) -> Result<bool> {
    Ok(match operator {
        CmpOp::Eq => equal(left, right)?,
        CmpOp::NotEq => !equal(left, right)?,
        CmpOp::Lt => less(left, right)?,
        CmpOp::LtE => order(left, right)?.is_some_and(Ordering::is_le),
        CmpOp::Gt => order(left, right)?.is_some_and(Ordering::is_gt),
        CmpOp::GtE => order(left, right)?.is_some_and(Ordering::is_ge),
        CmpOp::Is => identical(left, right)?,
        CmpOp::IsNot => !identical(left, right)?,
        CmpOp::In => contains(machine, right, left)?,
        CmpOp::NotIn => !contains(machine, right, left)?,
    })
}

fn identical(left: &Value, right: &Value) -> Result<bool> {
    match (left, right) {
        (Value::Float(a), Value::Float(b)) => Ok(a.to_bits() == b.to_bits()),
        // Python shares equal string literals, and scripts come to rely on it.
        (Value::Str(_), Value::Str(_)) => equal(left, right),
        _ if left.address().is_some() => Ok(left.address() == right.address()),
        _ => Ok(left.type_name() == right.type_name() && equal(left, right)?),
    }
}

/// The equality of items in containers, by which even NaN is itself.
pub fn same(left: &Value, right: &Value) -> Result<bool> {
    spend(2)?;
    Ok(identical(left, right)? || equal(left, right)?)
}

fn equal(left: &Value, right: &Value) -> Result<bool> {
    if let Some(order) = order_numbers(left, right) {
        return Ok(order == Some(Ordering::Equal));
    }
    let _level = descend()?;
    Ok(match (left, right) {
        (Value::None, Value::None) => true,
        (Value::Module(a), Value::Module(b)) => a == b,
        (Value::Str(a), Value::Str(b)) => {
            spend_on_text(a.len().min(b.len()))?;
            a == b
        }
        (Value::List(a), Value::List(b)) | (Value::Tuple(a, _), Value::Tuple(b, _)) => {
            let (a, b) = (a.borrow(), b.borrow());
            a.len() == b.len() && first_difference(&a, &b)?.is_none()
        }
        (Value::Dict(a), Value::Dict(b)) | (Value::Set(a), Value::Set(b)) => {
            let (a, b) = (a.borrow(), b.borrow());
            a.count() == b.count() && is_subset(&a, &b)?
        }
        (Value::Range(a), Value::Range(b)) => {
            let count = a.count()?;
            count == b.count()?
                && (count == 0 || a.start == b.start)
                && (count <= 1 || a.step == b.step)
        }
        (Value::Matrix(a), Value::Matrix(b)) => {
            matrix_components(a.get()) == matrix_components(b.get())
        }
        _ => left.address().is_some() && left.address() == right.address(),
    })
}

fn first_difference(left: &[Value], right: &[Value]) -> Result<Option<usize>> {
    for (index, (a, b)) in left.iter().zip(right).enumerate() {
        if !same(a, b)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

pub fn is_subset(part: &Table, whole: &Table) -> Result<bool> {
    for (key, value) in part.entries()? {
        match whole.get(&key)? {
            Some(other) if same(&value, &other)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

/// `None` unless both are numbers; `Some(None)` if either is NaN.
fn order_numbers(left: &Value, right: &Value) -> Option<Option<Ordering>> {
    // An int can be rounded on its way to a float, so a tie is checked as integers.
    let mixed = |int: i64, float: f64| match (int as f64).partial_cmp(&float) {
        Some(Ordering::Equal) => {
            Some(exact_int(float).map_or(Ordering::Less, |exact| int.cmp(&exact)))
        }
        order => order,
    };
    Some(match (left, right) {
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        (_, Value::Float(b)) => mixed(left.as_int()?, *b),
        (Value::Float(a), _) => mixed(right.as_int()?, *a).map(Ordering::reverse),
        _ => Some(left.as_int()?.cmp(&right.as_int()?)),
    })
}

fn order(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if let Some(order) = order_numbers(left, right) {
        return Ok(order);
    }
    let _level = descend()?;
    match (left, right) {
        (Value::Str(a), Value::Str(b)) => {
            spend_on_text(a.len().min(b.len()))?;
            Ok(Some(a.cmp(b)))
        }
        (Value::List(a), Value::List(b)) | (Value::Tuple(a, _), Value::Tuple(b, _)) => {
            let (a, b) = (a.borrow(), b.borrow());
            match first_difference(&a, &b)? {
                Some(index) => order(&a[index], &b[index]),
                None => Ok(Some(a.len().cmp(&b.len()))),
            }
        }
        (Value::Set(a), Value::Set(b)) => {
            let (a, b) = (a.borrow(), b.borrow());
            let nested = is_subset(&a, &b)? || is_subset(&b, &a)?;
            if !nested {
                return Ok(None);
            }
            Ok(Some(a.count().cmp(&b.count())))
        }
        _ => fail!(
            "cannot order `{}` and `{}`",
            left.type_name(),
            right.type_name()
        ),
    }
}

pub fn less(left: &Value, right: &Value) -> Result<bool> {
    Ok(order(left, right)? == Some(Ordering::Less))
}

fn contains(machine: &Machine, container: &Value, item: &Value) -> Result<bool> {
    match (container, item) {
        (Value::Str(text), Value::Str(part)) => {
            spend_on_text(text.len() + part.len())?;
            Ok(text.contains(part.as_str()))
        }
        (Value::Str(_), _) => fail!(
            "only a string can be in a string, not `{}`",
            item.type_name()
        ),
        (Value::Dict(table) | Value::Set(table), _) => table.borrow().contains(item),
        (Value::Range(range), Value::Int(number)) => {
            let (offset, step) = (
                i128::from(*number) - i128::from(range.start),
                i128::from(range.step),
            );
            Ok(offset % step == 0 && (0..i128::from(range.count()?)).contains(&(offset / step)))
        }
        _ => {
            let candidates = iterate(container)?;
            while let Some(candidate) = machine.next(&candidates)? {
                if same(&candidate, item)? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
}

/// Sorts stably by `key`, which is a function or `None`.
pub fn sort(machine: &Machine, items: &[Value], key: &Value, reverse: bool) -> Result<Vec<Value>> {
    let mut keys = Vec::new();
    for item in items {
        keys.push(machine.apply(key, item)?);
    }
    // A merge sort, because the standard one can neither fail nor bear the partial order of NaN.
    let mut order: Vec<usize> = (0..items.len()).collect();
    let mut run = 1;
    while run < order.len() {
        spend(2 * order.len())?;
        let mut merged = Vec::with_capacity(order.len());
        for pair in order.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while let ([a, ..], [b, ..]) = (left, right) {
                let (a, b) = (&keys[*a], &keys[*b]);
                let overtakes = if reverse { less(a, b)? } else { less(b, a)? };
                let source = if overtakes { &mut right } else { &mut left };
                merged.extend(source.split_off_first());
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        order = merged;
        run *= 2;
    }
    Ok(order
        .into_iter()
        .map(|index| items[index].clone())
        .collect())
}
