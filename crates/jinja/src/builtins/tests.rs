//! What follows `is`. The engine's own `filter` and `test` are right as they are.

use minijinja::Value;
use minijinja::value::ValueKind;

use crate::builtins::call::{Builtin, Call, Outcome, charge_bytes};
use crate::builtins::{compare, globals, operators, strings};
use crate::python::real;

const OTHER: &[&str] = &["other"];

pub const TESTS: &[Builtin] = &[
    ("!=", OTHER, 1, |call| compares(call, "!=")),
    ("<", OTHER, 1, |call| compares(call, "<")),
    ("<=", OTHER, 1, |call| compares(call, "<=")),
    ("==", OTHER, 1, |call| compares(call, "==")),
    (">", OTHER, 1, |call| compares(call, ">")),
    (">=", OTHER, 1, |call| compares(call, ">=")),
    ("boolean", &[], 0, |call| {
        is(call.subject.kind() == ValueKind::Bool)
    }),
    ("callable", &[], 0, |call| {
        is(globals::is_callable(call.subject))
    }),
    ("defined", &[], 0, |call| is(!call.subject.is_undefined())),
    ("divisibleby", &["num"], 1, |call| {
        leaves(call, &call.value(0), 0)
    }),
    ("eq", OTHER, 1, |call| compares(call, "==")),
    ("equalto", OTHER, 1, |call| compares(call, "==")),
    ("escaped", &[], 0, |call| is(call.subject.is_safe())),
    ("even", &[], 0, |call| leaves(call, &Value::from(2), 0)),
    ("false", &[], 0, |call| {
        is(call.subject.kind() == ValueKind::Bool && !call.subject.is_true())
    }),
    ("float", &[], 0, |call| {
        is(call.subject.is_number() && !call.subject.is_integer())
    }),
    ("ge", OTHER, 1, |call| compares(call, ">=")),
    ("greaterthan", OTHER, 1, |call| compares(call, ">")),
    ("gt", OTHER, 1, |call| compares(call, ">")),
    ("in", &["seq"], 1, |call| compares(call, "in")),
    ("integer", &[], 0, |call| is(call.subject.is_integer())),
    ("iterable", &[], 0, is_collection),
    ("le", OTHER, 1, |call| compares(call, "<=")),
    ("lessthan", OTHER, 1, |call| compares(call, "<")),
    ("lower", &[], 0, strings::is_lower),
    ("lt", OTHER, 1, |call| compares(call, "<")),
    ("mapping", &[], 0, |call| {
        is(call.subject.kind() == ValueKind::Map && !globals::is_callable(call.subject))
    }),
    ("ne", OTHER, 1, |call| compares(call, "!=")),
    ("none", &[], 0, |call| is(call.subject.is_none())),
    ("number", &[], 0, |call| is(real(call.subject).is_some())),
    ("odd", &[], 0, |call| leaves(call, &Value::from(2), 1)),
    ("sameas", OTHER, 1, |call| {
        charge_bytes(call.state, call.subject.as_str().map_or(0, str::len))?;
        is(compare::is_same_object(call.subject, &call.value(0)))
    }),
    ("sequence", &[], 0, is_collection),
    ("string", &[], 0, |call| is(call.subject.as_str().is_some())),
    ("true", &[], 0, |call| {
        is(call.subject.kind() == ValueKind::Bool && call.subject.is_true())
    }),
    ("undefined", &[], 0, |call| is(call.subject.is_undefined())),
    ("upper", &[], 0, strings::is_upper),
];

fn is(answer: bool) -> Outcome {
    Ok(Value::from(answer))
}

fn compares(call: &Call, operator: &str) -> Outcome {
    is(compare::holds(
        call.state,
        call.subject,
        operator,
        &call.value(0),
    )?)
}

fn leaves(call: &Call, divisor: &Value, remainder: i64) -> Outcome {
    real(call.subject).ok_or_else(|| call.wrong_subject("a number"))?;
    is(operators::remainder(call.subject, divisor)? == Value::from(remainder))
}

/// Python can loop over and index each of these, an undefined value too.
fn is_collection(call: &mut Call) -> Outcome {
    is(!matches!(
        call.subject.kind(),
        ValueKind::None | ValueKind::Bool | ValueKind::Number | ValueKind::Plain
    ))
}
