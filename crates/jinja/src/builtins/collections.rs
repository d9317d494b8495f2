//! The lists and maps that a template makes and may change, and the methods of all lists and maps.
//!
//! A parameter is shared between variants, so it cannot be changed. No lock is held while other code runs.

use std::sync::{Arc, Mutex, MutexGuard};

use indexmap::IndexMap;
use minijinja::value::{Enumerator, Object, ObjectRepr, Tuple, ValueKind};
use minijinja::{Error, State, Value};
use wptsmith_core::threads::lock;

use crate::builtins::call::{
    ANY, Builtin, Call, Outcome, charge_items, invalid, items_of, pairs_of,
};
use crate::builtins::compare::{self, as_key, is_same_object, is_sequence};
use crate::python;
use crate::scope::is_rendered_on_demand;

/// Putting one collection into another deepens values that [`weigh`] never sees whole. This price bounds how far.
pub const STEPS_PER_NESTING: u64 = 50;

pub const LIST_METHODS: &[Builtin] = &[
    ("append", &["object"], 1, |call| {
        insert(call, vec![call.value(0)], i64::MAX)
    }),
    ("clear", &[], 0, |call| {
        own_list(call)
            .map(|mut items| items.clear())
            .map(Value::from)
    }),
    ("copy", &[], 0, |call| call.items().map(list)),
    ("count", &["value"], 1, count),
    ("extend", &["iterable"], 1, |call| {
        insert(call, items_of(call.state, &call.value(0))?, i64::MAX)
    }),
    ("index", &["value"], 1, |call| index(call).map(Value::from)),
    ("insert", &["index", "object"], 2, |call| {
        insert(call, vec![call.value(1)], call.integer(0, 0)?)
    }),
    ("pop", &["index"], 0, |call| {
        take(call, call.integer(0, -1)?)
    }),
    ("remove", &["value"], 1, |call| {
        take(call, index(call)? as i64).map(|_| Value::from(()))
    }),
    ("reverse", &[], 0, |call| {
        replace(call, call.items()?.into_iter().rev().collect())
    }),
    ("sort", &["reverse"], 0, sort),
];

pub const MAP_METHODS: &[Builtin] = &[
    ("clear", &[], 0, |call| {
        own_map(call)
            .map(|mut entries| entries.clear())
            .map(Value::from)
    }),
    ("copy", &[], 0, |call| {
        map(call.state, pairs_of(call.state, call.subject)?)
    }),
    ("get", &["key", "default"], 1, |call| {
        Ok(entry(call)?.or(call.get(1)).unwrap_or(Value::from(())))
    }),
    ("items", &[], 0, items),
    ("keys", &[], 0, |call| call.items().map(list)),
    ("pop", &["key", "default"], 1, pop_entry),
    ("setdefault", &["key", "default"], 1, set_default),
    ("update", ANY, 0, |call| update(call, given_entries(call)?)),
    ("values", &[], 0, |call| {
        Ok(list(
            pairs_of(call.state, call.subject)?
                .into_iter()
                .map(|pair| pair.1)
                .collect(),
        ))
    }),
];

#[derive(Debug)]
struct List(Mutex<Vec<Value>>);

impl Object for List {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        lock(&self.0).get(key.as_usize()?).cloned()
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(lock(&self.0).len())
    }
}

#[derive(Debug)]
struct Map(Mutex<IndexMap<Value, Value>>);

impl Object for Map {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        // Hashing a list or map would take its lock, which may be this one.
        if key.as_object().is_some() && !key.is_tuple() {
            return None;
        }
        self.0.try_lock().ok()?.get(key).cloned()
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(
            self.0
                .try_lock()
                .map(|entries| entries.keys().cloned().collect())
                .unwrap_or_default(),
        )
    }

    fn enumerator_len(self: &Arc<Self>) -> Option<usize> {
        Some(self.0.try_lock().ok()?.len())
    }
}

pub fn list(items: Vec<Value>) -> Value {
    Value::from_object(List(Mutex::new(items)))
}

pub fn map(state: &State, pairs: Vec<(Value, Value)>) -> Outcome {
    pairs
        .iter()
        .try_for_each(|(key, _)| as_key(state, key).map(drop))?;
    Ok(Value::from_object(Map(Mutex::new(
        pairs.into_iter().collect(),
    ))))
}

pub fn pair((first, second): (Value, Value)) -> Value {
    Value::from(Tuple::from([first, second]))
}

/// Charges for all that a new collection holds, so that none can double in size or deepen at each step.
pub fn weighed(state: &State, value: Value) -> Outcome {
    weigh(state, &value, None, 0)?;
    Ok(value)
}

/// A namespace, or a loop or module, which may hold one. Other maps are parameters, which hold nothing changeable.
fn is_engine_map(value: &Value) -> bool {
    value.kind() == ValueKind::Map
        && value
            .as_object()
            .is_some_and(|map| map.type_name().starts_with("minijinja::"))
}

/// The same for a value that goes into `owner`, which it must not hold.
pub fn weigh(state: &State, value: &Value, owner: Option<&Value>, depth: usize) -> Outcome<()> {
    if value.as_object().is_none() {
        return Ok(());
    }
    python::check_depth(depth)?;
    if owner.is_some_and(|owner| is_same_object(owner, value)) {
        return Err(invalid("a list, map or namespace cannot hold itself"));
    }
    let children = match value.downcast_object_ref::<Map>() {
        Some(map) => lock(&map.0)
            .iter()
            .flat_map(|(key, item)| [key.clone(), item.clone()])
            .collect(),
        None if is_sequence(value) && !is_rendered_on_demand(value) => items_of(state, value)?,
        None if is_engine_map(value) => pairs_of(state, value)?
            .into_iter()
            .map(|pair| pair.1)
            .collect(),
        None => Vec::new(),
    };
    charge_items(
        state,
        if is_sequence(value) {
            0
        } else {
            children.len()
        },
    )?;
    children
        .iter()
        .try_for_each(|child| weigh(state, child, owner, depth + 1))
}

/// Checks a value that goes into the subject.
fn admit(call: &Call, value: &Value) -> Outcome<()> {
    call.state.consume_fuel(if value.as_object().is_some() {
        STEPS_PER_NESTING
    } else {
        0
    })?;
    weigh(call.state, value, Some(call.subject), 0)
}

fn unchangeable(call: &Call, copy: &str) -> Error {
    if call.subject.is_tuple() {
        return invalid(format!("a tuple has no method `{}`", call.name));
    }
    invalid(format!(
        "`{}` can change only what this template has made; make a copy with `{copy}`",
        call.name
    ))
}

fn own_list<'a>(call: &Call<'a, '_, '_>) -> Outcome<MutexGuard<'a, Vec<Value>>> {
    call.subject
        .downcast_object_ref::<List>()
        .map(|list| lock(&list.0))
        .ok_or_else(|| unchangeable(call, "| list"))
}

fn own_map<'a>(call: &Call<'a, '_, '_>) -> Outcome<MutexGuard<'a, IndexMap<Value, Value>>> {
    call.subject
        .downcast_object_ref::<Map>()
        .map(|map| lock(&map.0))
        .ok_or_else(|| unchangeable(call, "dict(…)"))
}

fn insert(call: &Call, new: Vec<Value>, index: i64) -> Outcome {
    new.iter().try_for_each(|item| admit(call, item))?;
    let mut items = own_list(call)?;
    let length = items.len() as i64;
    let at = if index < 0 {
        (index + length).max(0)
    } else {
        index.min(length)
    } as usize;
    charge_items(call.state, (items.len() - at) / 16)?;
    items.splice(at..at, new);
    Ok(Value::from(()))
}

fn take(call: &Call, index: i64) -> Outcome {
    let mut items = own_list(call)?;
    let at = usize::try_from(if index < 0 {
        index + items.len() as i64
    } else {
        index
    })
    .ok();
    let at = at
        .filter(|&at| at < items.len())
        .ok_or_else(|| invalid(format!("the list has no item {index}")))?;
    charge_items(call.state, (items.len() - at) / 16)?;
    Ok(items.remove(at))
}

fn replace(call: &Call, items: Vec<Value>) -> Outcome {
    *own_list(call)? = items;
    Ok(Value::from(()))
}

fn sort(call: &mut Call) -> Outcome {
    let pairs = call
        .items()?
        .into_iter()
        .map(|item| (item.clone(), item))
        .collect();
    replace(
        call,
        compare::sorted(call.state, pairs, call.flag(0))?
            .into_iter()
            .map(|pair| pair.1)
            .collect(),
    )
}

fn count(call: &mut Call) -> Outcome {
    let sought = call.value(0);
    let mut count = 0;
    for item in call.items()? {
        count += usize::from(compare::holds(call.state, &item, "==", &sought)?);
    }
    Ok(Value::from(count))
}

fn index(call: &Call) -> Outcome<usize> {
    let found = compare::position(call.state, &call.items()?, &call.value(0))?;
    found.ok_or_else(|| {
        invalid(format!(
            "`{}` did not find the value in the list",
            call.name
        ))
    })
}

pub fn items(call: &mut Call) -> Outcome {
    weighed(
        call.state,
        list(
            pairs_of(call.state, call.subject)?
                .into_iter()
                .map(pair)
                .collect(),
        ),
    )
}

fn entry(call: &Call) -> Outcome<Option<Value>> {
    let key = call.value(0);
    as_key(call.state, &key).map(|key| call.subject.as_object()?.get_value(key))
}

fn pop_entry(call: &mut Call) -> Outcome {
    charge_items(call.state, call.subject.len().unwrap_or(0) / 4)?;
    let key = call.value(0);
    let key = as_key(call.state, &key)?;
    let removed = own_map(call)?.shift_remove(key);
    removed
        .or(call.get(1))
        .ok_or_else(|| invalid(format!("the map has no key `{key}`")))
}

fn set_default(call: &mut Call) -> Outcome {
    let default = call.get(1).unwrap_or(Value::from(()));
    entry(call)?.map_or_else(
        || update(call, vec![(call.value(0), default.clone())]).map(|_| default),
        Ok,
    )
}

fn update(call: &Call, pairs: Vec<(Value, Value)>) -> Outcome {
    pairs
        .iter()
        .try_for_each(|(key, item)| as_key(call.state, key).and_then(|_| admit(call, item)))?;
    own_map(call)?.extend(pairs);
    Ok(Value::from(()))
}

/// The entries of a map, or of a list of pairs.
pub fn entries(state: &State, value: &Value) -> Outcome<Vec<(Value, Value)>> {
    if value.kind() == ValueKind::Map {
        return pairs_of(state, value);
    }
    let halves = |item: &Value| match <[Value; 2]>::try_from(items_of(state, item)?) {
        Ok(halves) => Ok(halves.into()),
        Err(_) => Err(invalid("expected a map or a list of pairs")),
    };
    items_of(state, value)?.iter().map(halves).collect()
}

/// The arguments of `dict`, `namespace` or `update`.
pub fn given_entries(call: &Call) -> Outcome<Vec<(Value, Value)>> {
    if call.positional.len() > 1 {
        return Err(invalid(format!(
            "`{}` takes one map, and values by name",
            call.name
        )));
    }
    let mut all = Vec::new();
    for argument in call.arguments {
        all.extend(entries(call.state, argument)?);
    }
    Ok(all)
}
