//! The filters that [`rewrite`](crate::rewrite) puts in the place of operators and other syntax.

use std::sync::Arc;

use minijinja::value::{Kwargs, Object, ObjectRepr, Tuple, ValueKind};
use minijinja::{State, Value};

use crate::builtins::call::{
    ANY, Builtin, Call, Outcome, charge_items, check_length, invalid, items_of, needs_numbers,
    pairs_of, split_keywords, text_of,
};
use crate::builtins::collections::{self, list, weighed};
use crate::builtins::compare::{self, is_sequence};
use crate::builtins::{format, markup, numbers};
use crate::python::{self, describe, integer, real};
use crate::rewrite::ISOLATION_MARK;
use crate::scope::is_rendered_on_demand;

pub const FILTERS: &[Builtin] = &[
    ("_add", &["right"], 1, |call| {
        add(call.state, call.subject, &call.value(0))
    }),
    ("_compare", ANY, 2, compare_chain),
    ("_concat", ANY, 1, concatenate),
    ("_counted", &[], 0, |call| match call.subject.kind() {
        ValueKind::String | ValueKind::Undefined => call.items().map(list),
        _ => Ok(call.subject.clone()),
    }),
    ("_cycle", ANY, 0, cycle),
    ("_isolate", &[], 0, isolate),
    ("_keep", ANY, 0, keep),
    ("_literal", &[], 0, literal),
    ("_multiply", &["right"], 1, multiply),
    ("_percent", &["right"], 1, |call| {
        match call.subject.as_str() {
            Some(_) => format::operator(call, &call.value(0)),
            None => remainder(call.subject, &call.value(0)),
        }
    }),
    ("_variadic", &["varargs", "kwargs"], 2, |call| {
        call.state.consume_fuel(collections::STEPS_PER_NESTING)?;
        Ok(Value::from_object(Variadic {
            inner: call.subject.clone(),
            varargs: call.flag(0),
            kwargs: call.flag(1),
        }))
    }),
    ("_whole", &[], 0, |call| {
        compare::charge_whole(call.state, call.subject, 0)?;
        Ok(call.subject.clone())
    }),
];

fn operands(operator: char, left: &Value, right: &Value) -> Outcome<(f64, f64)> {
    real(left).zip(real(right)).ok_or_else(|| {
        let (first, second) = (describe(left), describe(right));
        let error = invalid(format!("`{operator}` cannot take {first} and {second}"));
        needs_numbers(error, &[left, right])
    })
}

pub fn add(state: &State, left: &Value, right: &Value) -> Outcome {
    if let (Some(left), Some(right)) = (integer(left), integer(right)) {
        return numbers::whole(left.checked_add(right));
    }
    if let (Some(first), Some(second)) = (left.as_str(), right.as_str()) {
        check_length(first.len() + second.len())?;
        if left.is_safe() || right.is_safe() {
            return Ok(Value::from_safe_string(format!(
                "{}{}",
                markup::escape(left)?,
                markup::escape(right)?
            )));
        }
        return Ok(Value::from([first, second].concat()));
    }
    if is_sequence(left) && is_sequence(right) && left.is_tuple() == right.is_tuple() {
        let mut items = items_of(state, left)?;
        items.extend(items_of(state, right)?);
        return Ok(if left.is_tuple() {
            Value::from(Tuple::from(items))
        } else {
            list(items)
        });
    }
    operands('+', left, right).map(|(left, right)| Value::from(left + right))
}

/// The engine repeats a list lazily, and later walks it for free.
fn multiply(call: &mut Call) -> Outcome {
    let (left, right) = (call.subject, &call.value(0));
    let (repeated, count) = match (integer(left), integer(right)) {
        (Some(left), Some(right)) => return numbers::whole(left.checked_mul(right)),
        (Some(count), None) => (right, count),
        (None, Some(count)) => (left, count),
        (None, None) => (&Value::UNDEFINED, 0),
    };
    let count = usize::try_from(count.max(0)).unwrap_or(usize::MAX);
    if let Some(text) = repeated.as_str() {
        check_length(text.len().saturating_mul(count))?;
        let text = text.repeat(count);
        return Ok(if repeated.is_safe() {
            Value::from_safe_string(text)
        } else {
            Value::from(text)
        });
    }
    if !is_sequence(repeated) {
        return operands('*', left, right).map(|(left, right)| Value::from(left * right));
    }
    let items = items_of(call.state, repeated)?;
    let length = items.len().saturating_mul(count);
    charge_items(call.state, length)?;
    let items: Vec<Value> = items.iter().cycle().take(length).cloned().collect();
    weighed(
        call.state,
        if repeated.is_tuple() {
            Value::from(Tuple::from(items))
        } else {
            list(items)
        },
    )
}

/// The remainder has the sign of the divisor.
pub fn remainder(left: &Value, right: &Value) -> Outcome {
    let (dividend, divisor) = operands('%', left, right)?;
    if divisor == 0.0 {
        return Err(invalid("division by zero"));
    }
    if let (Some(dividend), Some(divisor)) = (integer(left), integer(right)) {
        let rest = dividend.wrapping_rem(divisor);
        return numbers::whole(Some(if rest != 0 && (rest < 0) != (divisor < 0) {
            rest + divisor
        } else {
            rest
        }));
    }
    Ok(Value::from(match dividend % divisor {
        0.0 => 0.0_f64.copysign(divisor),
        rest if (rest < 0.0) != (divisor < 0.0) => rest + divisor,
        rest => rest,
    }))
}

fn concatenate(call: &mut Call) -> Outcome {
    let parts = || std::iter::once(call.subject).chain(call.positional);
    let length = parts().filter_map(Value::as_str).map(str::len).sum();
    check_length(length)?;
    let mut out = String::with_capacity(length);
    for part in parts() {
        out.push_str(&text_of(call.state, part)?);
    }
    Ok(Value::from(out))
}

/// The arguments are operators and their right operands, in turn.
fn compare_chain(call: &mut Call) -> Outcome {
    let mut left = call.subject;
    for [operator, right] in call.positional.as_chunks().0 {
        if !compare::holds(
            call.state,
            left,
            operator.as_str().unwrap_or_default(),
            right,
        )? {
            return Ok(Value::from(false));
        }
        left = right;
    }
    Ok(Value::from(true))
}

/// The engine's `loop.cycle()` divides by the number of its arguments.
fn cycle(call: &mut Call) -> Outcome {
    if call.positional.is_empty() {
        return Err(invalid("`cycle` needs at least one value"));
    }
    call.subject
        .call_method(call.state, "cycle", call.positional)
}

/// Marks the name of a template, or each of a list of names, as not to see the importer's variables.
fn isolate(call: &mut Call) -> Outcome {
    let mark = |name: &Value| {
        name.as_str().map_or_else(
            || name.clone(),
            |name| format!("{ISOLATION_MARK}{name}").into(),
        )
    };
    Ok(if is_sequence(call.subject) {
        call.items()?.iter().map(mark).collect()
    } else {
        mark(call.subject)
    })
}

/// Turns a view of a list into a list of its own: a slice must not follow later changes, nor views pile up in a loop.
/// The arguments are the namespaces that it goes into.
fn keep(call: &mut Call) -> Outcome {
    call.positional
        .iter()
        .try_for_each(|owner| collections::weigh(call.state, call.subject, Some(owner), 0))?;
    if call.subject.kind() == ValueKind::Iterable {
        call.items().map(list)
    } else {
        Ok(call.subject.clone())
    }
}

/// Makes what a pair of brackets has built changeable, and bounds it.
fn literal(call: &mut Call) -> Outcome {
    let value = match call.subject.kind() {
        ValueKind::Map => collections::map(call.state, pairs_of(call.state, call.subject)?)?,
        _ if is_sequence(call.subject)
            && !call.subject.is_tuple()
            && !is_rendered_on_demand(call.subject) =>
        {
            list(call.items()?)
        }
        _ => call.subject.clone(),
    };
    weighed(call.state, value)
}

/// A macro that has been given `varargs` or `kwargs` as its last parameters.
#[derive(Debug)]
struct Variadic {
    inner: Value,
    varargs: bool,
    kwargs: bool,
}

impl Object for Variadic {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.inner.get_item(key).ok()
    }

    fn call(self: &Arc<Self>, state: &mut State, arguments: &[Value]) -> Outcome {
        let mut declared = items_of(state, &self.inner.get_attr("arguments")?)?;
        declared.truncate(
            declared
                .len()
                .saturating_sub(usize::from(self.varargs) + usize::from(self.kwargs)),
        );
        let (positional, keywords) = split_keywords(arguments);
        let (own, extra) = positional.split_at(positional.len().min(declared.len()));
        if !self.varargs && !extra.is_empty() {
            return Err(minijinja::ErrorKind::TooManyArguments.into());
        }
        let keywords = keywords
            .map(|keywords| pairs_of(state, keywords))
            .transpose()?
            .unwrap_or_default();
        let is_own =
            |key: &Value| !self.kwargs || declared.contains(key) || key.as_str() == Some("caller");
        let (mut named, others): (Vec<_>, Vec<_>) =
            keywords.into_iter().partition(|(key, _)| is_own(key));
        if self.varargs {
            named.push((
                "varargs".into(),
                weighed(state, Value::from(Tuple::from(extra.to_vec())))?,
            ));
        }
        if self.kwargs {
            named.push((
                "kwargs".into(),
                weighed(state, collections::map(state, others)?)?,
            ));
        }
        let named = named
            .into_iter()
            .map(|(key, value)| Ok((python::to_text(&key)?.into_owned(), value)));
        let named = Value::from(named.collect::<Outcome<Kwargs>>()?);
        self.inner.call(state, &[own, &[named]].concat())
    }
}
