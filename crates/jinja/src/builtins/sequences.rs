//! Filters on lists and maps. Where Jinja2 gives a generator, these give a list.

use std::sync::Arc;

use indexmap::IndexSet;
use minijinja::value::{Enumerator, Object, ObjectRepr, ValueKind};
use minijinja::{Error, ErrorKind, Value};

use crate::builtins::call::{
    ANY, Builtin, Call, Outcome, charge_bytes, charge_items, check_length, invalid, pairs_of,
    text_of,
};
use crate::builtins::collections::{self, list, pair, weighed};
use crate::builtins::{compare, operators};
use crate::error::{raise, reword};
use crate::undefined;

const BY_KEY: &[&str] = &["case_sensitive", "attribute"];

pub const FILTERS: &[Builtin] = &[
    ("attr", &["name"], 1, |call| {
        call.subject.get_attr(&call.needed_string(0)?)
    }),
    ("batch", &["linecount", "fill_with"], 1, batch),
    ("count", &[], 0, length),
    ("d", &["default_value", "boolean"], 0, default),
    ("default", &["default_value", "boolean"], 0, default),
    (
        "dictsort",
        &["case_sensitive", "by", "reverse"],
        0,
        dictsort,
    ),
    ("first", &[], 0, first),
    (
        "groupby",
        &["attribute", "default", "case_sensitive"],
        1,
        group_by,
    ),
    ("items", &[], 0, |call| {
        undefined::refuse(call.subject)?;
        if call.subject.is_undefined() {
            Ok(list(Vec::new()))
        } else {
            collections::items(call)
        }
    }),
    ("join", &["d", "attribute"], 0, join),
    ("last", &[], 0, last),
    ("length", &[], 0, length),
    ("list", &[], 0, |call| call.items().map(list)),
    ("map", ANY, 0, map),
    ("max", BY_KEY, 0, |call| extreme(call, ">")),
    ("min", BY_KEY, 0, |call| extreme(call, "<")),
    ("random", ANY, 0, crate::builtins::globals::refuse_chance),
    ("reject", ANY, 0, select),
    ("rejectattr", ANY, 1, select),
    ("reverse", &[], 0, reverse),
    ("select", ANY, 0, select),
    ("selectattr", ANY, 1, select),
    ("slice", &["slices", "fill_with"], 1, slice),
    ("sort", &["reverse", "case_sensitive", "attribute"], 0, sort),
    ("sum", &["attribute", "start"], 0, sum),
    ("unique", BY_KEY, 0, unique),
];

fn default(call: &mut Call) -> Outcome {
    let is_missing = call.subject.is_undefined() || (call.flag(1) && !call.subject.is_true());
    Ok(if is_missing {
        call.get(0).unwrap_or(Value::from(""))
    } else {
        call.subject.clone()
    })
}

fn length(call: &mut Call) -> Outcome {
    undefined::refuse(call.subject)?;
    let length = if call.subject.is_undefined() {
        Some(0)
    } else {
        call.subject.len()
    };
    length
        .map(Value::from)
        .ok_or_else(|| call.wrong_subject("text, a list or a map"))
}

fn first(call: &mut Call) -> Outcome {
    match call.subject.kind() {
        ValueKind::Seq | ValueKind::String => call.subject.get_item_by_index(0),
        _ => Ok(call.items()?.into_iter().next().unwrap_or_default()),
    }
}

fn last(call: &mut Call) -> Outcome {
    match call.subject.kind() {
        ValueKind::Seq | ValueKind::String => call.subject.get_item(&Value::from(-1)),
        _ => Ok(call.items()?.pop().unwrap_or_default()),
    }
}

fn reverse(call: &mut Call) -> Outcome {
    match call.subject.as_str() {
        Some(text) => Ok(call.changed(text.chars().rev().collect::<String>())),
        None => Ok(list(call.items()?.into_iter().rev().collect())),
    }
}

/// Follows an `attribute` argument: an index, or names and indices joined by dots.
fn follow(call: &Call, item: &Value, path: Option<&Value>, default: Option<&Value>) -> Outcome {
    let Some(path) = path else {
        return Ok(item.clone());
    };
    let step = |item: Value, key: &Value| {
        charge_bytes(call.state, 64 + item.as_str().map_or(0, str::len))?;
        compare::charge_whole(call.state, key, 0)?;
        let found = item
            .get_item(key)
            .map_err(|_| invalid(format!("an item has no `{path}`")))?;
        Ok(default
            .filter(|_| found.is_undefined())
            .cloned()
            .unwrap_or(found))
    };
    let Some(names) = path.as_str() else {
        return step(item.clone(), path);
    };
    charge_bytes(call.state, names.len())?;
    let key = |name: &str| {
        name.parse::<u64>()
            .map_or_else(|_| Value::from(name), Value::from)
    };
    names
        .split('.')
        .try_fold(item.clone(), |item, name| step(item, &key(name)))
}

/// The subject's items, or the attribute of each that the argument at `index` names.
fn attributes(call: &Call, index: usize) -> Outcome<Vec<Value>> {
    let Some(path) = call.given(index) else {
        return call.items();
    };
    call.items()?
        .iter()
        .map(|item| follow(call, item, Some(&path), None))
        .collect()
}

fn fold_case(call: &Call, key: Value, is_case_sensitive: bool) -> Outcome {
    match key.as_str().filter(|_| !is_case_sensitive) {
        Some(text) => {
            call.state.consume_fuel(1)?;
            charge_bytes(call.state, text.len())?;
            Ok(Value::from(text.to_lowercase()))
        }
        None => Ok(key),
    }
}

/// Each item after the key by which it is compared.
fn keyed(
    call: &Call,
    path: Option<Value>,
    default: Option<Value>,
    has_case: bool,
) -> Outcome<Vec<(Value, Value)>> {
    let key = |item: &Value| {
        fold_case(
            call,
            follow(call, item, path.as_ref(), default.as_ref())?,
            has_case,
        )
    };
    call.items()?
        .into_iter()
        .map(|item| Ok((key(&item)?, item)))
        .collect()
}

fn join(call: &mut Call) -> Outcome {
    joined(
        call,
        &attributes(call, 1)?,
        &text_of(call.state, &call.get(0).unwrap_or_else(|| Value::from("")))?,
    )
}

pub fn joined(call: &Call, items: &[Value], separator: &str) -> Outcome {
    let mut out = String::new();
    for (index, item) in items.iter().enumerate() {
        check_length(out.len())?;
        out.push_str(if index > 0 { separator } else { "" });
        out.push_str(&text_of(call.state, item)?);
    }
    Ok(Value::from(out))
}

fn sum(call: &mut Call) -> Outcome {
    let start = call.get(1).unwrap_or(Value::from(0));
    attributes(call, 0)?.iter().try_fold(start, |sum, item| {
        charge_bytes(call.state, sum.as_str().map_or(0, str::len))?;
        operators::add(call.state, &sum, item)
    })
}

fn extreme(call: &Call, beats: &str) -> Outcome {
    let mut pairs = keyed(call, call.given(1), None, call.flag(0))?.into_iter();
    let mut best = pairs.next().unwrap_or_default();
    for pair in pairs {
        if compare::holds(call.state, &pair.0, beats, &best.0)? {
            best = pair;
        }
    }
    Ok(best.1)
}

fn unique(call: &mut Call) -> Outcome {
    let mut seen = IndexSet::new();
    let mut kept = Vec::new();
    for (key, item) in keyed(call, call.given(1), None, call.flag(0))? {
        if seen.insert(compare::as_key(call.state, &key)?.clone()) {
            kept.push(item);
        }
    }
    Ok(list(kept))
}

fn sort(call: &mut Call) -> Outcome {
    let path = call.given(2);
    let paths: Vec<_> = match path.as_ref().and_then(Value::as_str) {
        Some(paths) => paths
            .split(',')
            .map(|path| Some(Value::from(path)))
            .collect(),
        None => vec![path],
    };
    let mut pairs = Vec::new();
    for item in call.items()? {
        let key = |path: &Option<Value>| {
            fold_case(
                call,
                follow(call, &item, path.as_ref(), None)?,
                call.flag(1),
            )
        };
        pairs.push((paths.iter().map(key).collect::<Outcome<Value>>()?, item));
    }
    in_order(call, pairs, call.flag(0))
}

fn in_order(call: &Call, pairs: Vec<(Value, Value)>, is_reversed: bool) -> Outcome {
    Ok(list(
        compare::sorted(call.state, pairs, is_reversed)?
            .into_iter()
            .map(|pair| pair.1)
            .collect(),
    ))
}

fn dictsort(call: &mut Call) -> Outcome {
    let is_by_key = match call.string(1)?.as_deref() {
        None | Some("key") => true,
        Some("value") => false,
        Some(_) => return Err(invalid("`by` of `dictsort` must be `key` or `value`")),
    };
    let mut pairs = Vec::new();
    for entry in pairs_of(call.state, call.subject)? {
        let key = if is_by_key { &entry.0 } else { &entry.1 };
        pairs.push((fold_case(call, key.clone(), call.flag(0))?, pair(entry)));
    }
    weighed(call.state, in_order(call, pairs, call.flag(2))?)
}

/// A pair whose halves also have names.
#[derive(Debug)]
pub struct Group([Value; 2]);

impl Object for Group {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let index = ["grouper", "list"]
            .iter()
            .position(|name| Some(*name) == key.as_str());
        self.0.get(index.or(key.as_usize())?).cloned()
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(2)
    }
}

fn group_by(call: &mut Call) -> Outcome {
    let (path, default) = (call.get(0), call.given(1));
    let pairs = keyed(call, path.clone(), default.clone(), call.flag(2))?;
    let mut groups: Vec<(Value, Vec<Value>)> = Vec::new();
    for (key, item) in compare::sorted(call.state, pairs, false)? {
        match groups.last_mut() {
            Some((last, members)) if compare::holds(call.state, last, "==", &key)? => {
                members.push(item)
            }
            _ => groups.push((key, vec![item])),
        }
    }
    let group = |(_, members): (Value, Vec<Value>)| {
        Ok(Value::from_object(Group([
            follow(call, &members[0], path.as_ref(), default.as_ref())?,
            list(members),
        ])))
    };
    weighed(
        call.state,
        list(groups.into_iter().map(group).collect::<Outcome<_>>()?),
    )
}

/// The first argument of `batch` and `slice`.
fn portions(call: &Call) -> Outcome<usize> {
    Some(call.count(0, 0)?)
        .filter(|&count| count > 0)
        .ok_or_else(|| call.mismatch(0, "above 0"))
}

fn batch(call: &mut Call) -> Outcome {
    let size = portions(call)?;
    let mut batches = Vec::new();
    for items in call.items()?.chunks(size) {
        let mut items = items.to_vec();
        if let Some(filler) = call.given(1) {
            charge_items(call.state, size)?;
            items.resize(size, filler);
        }
        call.state.consume_fuel(1)?;
        batches.push(list(items));
    }
    weighed(call.state, list(batches))
}

fn slice(call: &mut Call) -> Outcome {
    let (count, items) = (portions(call)?, call.items()?);
    call.state.consume_fuel(count as u64)?;
    let (size, longer) = (items.len() / count, items.len() % count);
    let mut items = items.into_iter();
    let column = |index| {
        let filler = call.given(1).filter(|_| index >= longer);
        list(
            items
                .by_ref()
                .take(size + usize::from(index < longer))
                .chain(filler)
                .collect(),
        )
    };
    weighed(call.state, list((0..count).map(column).collect()))
}

/// The name of a filter or test, and the arguments for it with a place for each item in front.
fn delegate(call: &Call, index: usize) -> Outcome<(String, Vec<Value>)> {
    let name = call.positional.get(index).and_then(Value::as_str);
    let name =
        name.ok_or_else(|| invalid(format!("`{}` needs a name in quotes here", call.name)))?;
    Ok((name.to_owned(), call.arguments[index..].to_vec()))
}

/// The engine names an unknown filter or test only where a template writes it out.
fn naming(error: Error, name: &str) -> Error {
    match (error.kind(), error.detail()) {
        (kind @ (ErrorKind::UnknownFilter | ErrorKind::UnknownTest), None) => {
            raise(reword(kind, "", name).suggest(name, super::names_for(kind)))
        }
        _ => error,
    }
}

fn map(call: &mut Call) -> Outcome {
    let mut items = if call.subject.is_true() {
        call.items()?
    } else {
        Vec::new()
    };
    if let Some(path) = call
        .keyword("attribute")
        .filter(|_| call.positional.is_empty())
    {
        let default = call.keyword("default").filter(|default| !default.is_none());
        let attribute = |item| follow(call, item, Some(&path), default.as_ref());
        return items
            .iter()
            .map(attribute)
            .collect::<Outcome<_>>()
            .map(list);
    }
    let (filter, mut arguments) = delegate(call, 0)?;
    if arguments
        .iter()
        .filter(|argument| argument.as_str() == Some("map"))
        .count()
        > 8
    {
        return Err(invalid("`map` inside `map` exceeds the limit of 8 levels"));
    }
    for item in &mut items {
        charge_bytes(call.state, 64 + item.as_str().map_or(0, str::len))?;
        arguments[0] = item.clone();
        *item = call
            .state
            .apply_filter(&filter, &arguments)
            .map_err(|error| naming(error, &filter))?;
        charge_bytes(call.state, item.as_str().map_or(0, str::len))?;
    }
    Ok(list(items))
}

/// `select`, `reject`, `selectattr` and `rejectattr`.
fn select(call: &mut Call) -> Outcome {
    let path = if call.name.ends_with("attr") {
        call.positional.first()
    } else {
        None
    };
    let index = usize::from(path.is_some());
    let mut test = if call.positional.len() > index {
        Some(delegate(call, index)?)
    } else {
        None
    };
    let mut kept = Vec::new();
    let items = if call.subject.is_true() {
        call.items()?
    } else {
        Vec::new()
    };
    for item in items {
        call.state.consume_fuel(1)?;
        let tested = follow(call, &item, path, None)?;
        let passes = match &mut test {
            Some((name, arguments)) => {
                arguments[0] = tested;
                call.state
                    .perform_test(name, arguments)
                    .map_err(|error| naming(error, name))?
            }
            None => tested.is_true(),
        };
        if passes == call.name.starts_with("select") {
            kept.push(item);
        }
    }
    Ok(list(kept))
}
