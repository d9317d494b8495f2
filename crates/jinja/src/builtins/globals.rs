//! The functions that every template can call.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use minijinja::value::{Object, ObjectRepr, ValueKind};
use minijinja::{ErrorKind, State, Value};

use crate::builtins::call::{ANY, Builtin, Call, Outcome, invalid};
use crate::builtins::collections::{self, STEPS_PER_NESTING, given_entries, weighed};

const LONGEST_RANGE: i128 = 100_000;

pub const GLOBALS: &[Builtin] = &[
    ("cycler", ANY, 1, |call| {
        call.state.consume_fuel(STEPS_PER_NESTING)?;
        Ok(Value::from_object(Cycler {
            items: call.positional.to_vec(),
            position: AtomicUsize::new(0),
        }))
    }),
    ("dict", ANY, 0, dict),
    ("joiner", &["sep"], 0, |call| {
        let separator = Value::from(call.string(0)?.as_deref().unwrap_or(", "));
        Ok(Value::from_object(Joiner {
            separator,
            is_used: AtomicBool::new(false),
        }))
    }),
    ("lipsum", ANY, 0, refuse_chance),
    ("namespace", ANY, 0, |call| {
        call.state.consume_fuel(if call.arguments.is_empty() {
            0
        } else {
            STEPS_PER_NESTING / 5
        })?;
        minijinja::functions::namespace(Some(dict(call)?.into()))
    }),
    ("range", &["start", "stop", "step"], 1, range),
];

pub fn refuse_chance(call: &mut Call) -> Outcome {
    Err(invalid(format!(
        "`{}` is not supported, because every run must give the same output",
        call.name
    )))
}

pub fn is_callable(value: &Value) -> bool {
    let has = |name| {
        value
            .get_attr(name)
            .is_ok_and(|found| !found.is_undefined())
    };
    match value.kind() {
        ValueKind::Plain => value.downcast_object_ref::<Cycler>().is_none(),
        // The engine shows a macro as a map.
        ValueKind::Map => has("arguments") && has("caller"),
        _ => false,
    }
}

fn dict(call: &mut Call) -> Outcome {
    weighed(
        call.state,
        collections::map(call.state, given_entries(call)?)?,
    )
}

fn range(call: &mut Call) -> Outcome {
    let (first, step) = (call.integer(0, 0)?, i128::from(call.integer(2, 1)?));
    let (start, stop) = if call.given(1).is_some() {
        (first, call.integer(1, 0)?)
    } else {
        (0, first)
    };
    let distance = i128::from(stop) - i128::from(start) + step - step.signum();
    let length = distance
        .checked_div(step)
        .ok_or_else(|| invalid("`step` of `range` cannot be 0"))?
        .max(0);
    if length > LONGEST_RANGE {
        return Err(invalid(format!(
            "the range exceeds the limit of {LONGEST_RANGE} numbers"
        )));
    }
    let number = move |index: usize| (i128::from(start) + index as i128 * step) as i64;
    Ok(Value::make_iterable(move || {
        (0..length as usize).map(number)
    }))
}

#[derive(Debug)]
struct Cycler {
    items: Vec<Value>,
    position: AtomicUsize,
}

impl Object for Cycler {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        if key.as_str() != Some("current") {
            return None;
        }
        let index = self.position.load(Relaxed) % self.items.len();
        Some(self.items[index].clone())
    }

    fn call_method(self: &Arc<Self>, _: &mut State, name: &str, _: &[Value]) -> Outcome {
        match name {
            "next" => {
                Ok(self.items[self.position.fetch_add(1, Relaxed) % self.items.len()].clone())
            }
            "reset" => {
                self.position.store(0, Relaxed);
                Ok(Value::from(()))
            }
            _ => Err(ErrorKind::UnknownMethod.into()),
        }
    }
}

#[derive(Debug)]
struct Joiner {
    separator: Value,
    is_used: AtomicBool,
}

impl Object for Joiner {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn call(self: &Arc<Self>, _: &mut State, _: &[Value]) -> Outcome {
        Ok(if self.is_used.swap(true, Relaxed) {
            self.separator.clone()
        } else {
            Value::from("")
        })
    }
}
