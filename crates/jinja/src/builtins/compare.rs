//! Python's comparisons, at a price, and refusing to order values of different types.

use std::cmp::Ordering;

use minijinja::value::ValueKind;
use minijinja::{State, Value};

use crate::builtins::call::{Outcome, charge_bytes, invalid, items_of, needs_numbers, pairs_of};
use crate::python::{self, describe, integer, real};

pub fn is_sequence(value: &Value) -> bool {
    matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable)
}

pub fn is_same_object(left: &Value, right: &Value) -> bool {
    minijinja::tests::is_sameas(left, right)
}

/// Applies one of `==`, `!=`, `<`, `<=`, `>`, `>=`, `in` and `not in`.
pub fn holds(state: &State, left: &Value, operator: &str, right: &Value) -> Outcome<bool> {
    let is = |test: fn(Ordering) -> bool| Ok(order(state, left, right, 0)?.is_some_and(test));
    match operator {
        "==" => equal(state, left, right, 0),
        "!=" => equal(state, left, right, 0).map(|is_equal| !is_equal),
        "<" => is(Ordering::is_lt),
        "<=" => is(Ordering::is_le),
        ">" => is(Ordering::is_gt),
        ">=" => is(Ordering::is_ge),
        _ => Ok(contains(state, right, left)? == (operator == "in")),
    }
}

fn equal(state: &State, left: &Value, right: &Value, depth: usize) -> Outcome<bool> {
    if left.as_object().is_none() || right.as_object().is_none() {
        charge_bytes(state, left.as_str().map_or(0, str::len))?;
        return Ok(left == right);
    }
    python::check_depth(depth)?;
    if is_same_object(left, right) {
        return Ok(true);
    }
    if left.is_tuple() != right.is_tuple() || left.len() != right.len() {
        return Ok(false);
    }
    if is_sequence(left) && is_sequence(right) {
        return Ok(first_difference(state, left, right, depth)?.is_none());
    }
    let Some(other) = right
        .as_object()
        .filter(|_| (left.kind(), right.kind()) == (ValueKind::Map, ValueKind::Map))
    else {
        return Ok(false);
    };
    for key in items_of(state, left)? {
        match other.get_value(&key) {
            Some(item) if equal(state, &left.get_item(&key)?, &item, depth + 1)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn first_difference(
    state: &State,
    left: &Value,
    right: &Value,
    depth: usize,
) -> Outcome<Option<(Value, Value)>> {
    for (left, right) in items_of(state, left)?
        .into_iter()
        .zip(items_of(state, right)?)
    {
        if !equal(state, &left, &right, depth + 1)? {
            return Ok(Some((left, right)));
        }
    }
    Ok(None)
}

/// None if a number is NaN.
fn order(state: &State, left: &Value, right: &Value, depth: usize) -> Outcome<Option<Ordering>> {
    if let (Some(left), Some(right)) = (left.as_str(), right.as_str()) {
        charge_bytes(state, left.len().min(right.len()))?;
        return Ok(Some(left.cmp(right)));
    }
    if let (Some(left), Some(right)) = (integer(left), integer(right)) {
        return Ok(Some(left.cmp(&right)));
    }
    if let (Some(left), Some(right)) = (real(left), real(right)) {
        return Ok(left.partial_cmp(&right));
    }
    if !is_sequence(left) || !is_sequence(right) || left.is_tuple() != right.is_tuple() {
        let (first, second) = (describe(left), describe(right));
        let error = invalid(format!("cannot compare {first} with {second}"));
        return Err(needs_numbers(error, &[left, right]));
    }
    python::check_depth(depth)?;
    match first_difference(state, left, right, depth)? {
        Some((left, right)) => order(state, &left, &right, depth + 1),
        None => Ok(Some(left.len().cmp(&right.len()))),
    }
}

fn contains(state: &State, whole: &Value, part: &Value) -> Outcome<bool> {
    match (whole.as_str(), part.as_str(), whole.as_object()) {
        (Some(whole), Some(part), _) => {
            charge_bytes(state, whole.len() + part.len())?;
            Ok(whole.contains(part))
        }
        (Some(_), None, _) => Err(invalid(format!(
            "cannot look for {} in text",
            describe(part)
        ))),
        (.., Some(map)) if whole.kind() == ValueKind::Map => {
            Ok(map.get_value(as_key(state, part)?).is_some())
        }
        _ => Ok(position(state, &items_of(state, whole)?, part)?.is_some()),
    }
}

/// Checks that Python could hash `value`, and charges for that.
pub fn as_key<'v>(state: &State, value: &'v Value) -> Outcome<&'v Value> {
    if value.is_tuple() {
        items_of(state, value)?
            .iter()
            .try_for_each(|item| as_key(state, item).map(drop))?;
    } else if value.as_object().is_some() {
        return Err(invalid(format!("{} cannot be a key", describe(value))));
    }
    charge_bytes(state, value.as_str().map_or(0, str::len))?;
    Ok(value)
}

/// Pays for hashing or comparing all that `value` holds.
pub fn charge_whole(state: &State, value: &Value, depth: usize) -> Outcome<()> {
    python::check_depth(depth)?;
    let parts = match value.kind() {
        ValueKind::Map => pairs_of(state, value)?
            .into_iter()
            .flat_map(<[Value; 2]>::from)
            .collect(),
        ValueKind::Seq | ValueKind::Iterable => items_of(state, value)?,
        _ => return charge_bytes(state, value.as_str().map_or(0, str::len)),
    };
    parts
        .iter()
        .try_for_each(|part| charge_whole(state, part, depth + 1))
}

pub fn position(state: &State, items: &[Value], sought: &Value) -> Outcome<Option<usize>> {
    for (index, item) in items.iter().enumerate() {
        if equal(state, item, sought, 0)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// A stable merge sort of pairs by their first half. The standard one cannot stop at an error.
pub fn sorted(
    state: &State,
    mut pairs: Vec<(Value, Value)>,
    is_reversed: bool,
) -> Outcome<Vec<(Value, Value)>> {
    if pairs.len() < 2 {
        return Ok(pairs);
    }
    state.consume_fuel(pairs.len() as u64 / 2)?;
    let later = pairs.split_off(pairs.len() / 2);
    let mut later = sorted(state, later, is_reversed)?.into_iter().peekable();
    let mut merged = Vec::new();
    for pair in sorted(state, pairs, is_reversed)? {
        while let Some((key, _)) = later.peek()
            && holds(state, key, if is_reversed { ">" } else { "<" }, &pair.0)?
        {
            merged.extend(later.next());
        }
        merged.push(pair);
    }
    merged.extend(later);
    Ok(merged)
}
