//! The built-in functions that are not about numbers.

use ruff_python_ast::Operator;

use crate::error::{Result, fail};
use crate::language::subscript::{self, Subscript};
use crate::language::{
    Call, Iter, Native, Range, Shared, Table, Value, compare, format, iterate, native, operators,
    spec,
};
use crate::library::collections;
use crate::limits::descend;

pub static FUNCTIONS: &[Native] = &[
    native("range", "start stop? step?", range),
    native("len", "object", |call| {
        call.value(0).length().map(Value::Int)
    }),
    native("bool", "x?", |call| {
        Ok(Value::Bool(call.value(0).is_true()))
    }),
    native("str", "object?", |call| {
        Value::string(call.passed(0).map_or(Ok(String::new()), format::str)?)
    }),
    native("repr", "object", |call| format::convert(call.value(0), 'r')),
    native("ascii", "object", |call| {
        format::convert(call.value(0), 'a')
    }),
    native("format", "value format_spec?", |call| {
        Value::string(spec::format(call.value(0), call.text_or(1, "")?)?)
    }),
    native("chr", "code", |call| {
        Value::string(format::character(call.int(0)?)?)
    }),
    native("ord", "character", |call| {
        match call.text(0)?.parse::<char>() {
            Ok(character) => Ok(Value::Int(u32::from(character).into())),
            Err(_) => Err(call.invalid(0, "must be one character")),
        }
    }),
    native("list", "iterable?", |call| {
        Value::list(optional_items(call)?)
    }),
    native("tuple", "iterable?", |call| {
        Value::tuple(optional_items(call)?)
    }),
    native("set", "iterable?", |call| {
        Value::set(Table::of_members(optional_items(call)?)?)
    }),
    native("dict", "*source **entries", |call| {
        let dict = Value::dict(Table::default())?;
        collections::update_dict(&dict, call).map(|_| dict)
    }),
    native("enumerate", "iterable start?", |call| {
        Iter::Enumerate(iterate(call.value(0))?, call.int_or(1, 0)?).into_value()
    }),
    native("zip", "*iterables strict?", |call| {
        Iter::Zip {
            sources: iterators(&call.rest)?,
            strict: call.value(0).is_true(),
        }
        .into_value()
    }),
    native("map", "function iterable *more", |call| {
        let sources = [vec![iterate(call.value(1))?], iterators(&call.rest)?].concat();
        Iter::Map(call.value(0).clone(), sources).into_value()
    }),
    native("filter", "function iterable", |call| {
        Iter::Filter(call.value(0).clone(), iterate(call.value(1))?).into_value()
    }),
    native("reversed", "sequence", |call| {
        let reversed = match call.value(0) {
            Value::Dict(_) => Value::list(call.items(0)?.into_iter().rev().collect())?,
            Value::Iterator(_) | Value::Set(_) => return Err(call.expected(0, "a sequence")),
            sequence => subscript::get(sequence, &Subscript::Slice(None, None, Some(-1)))?,
        };
        iterate(&reversed).map(Value::Iterator)
    }),
    native("iter", "iterable", |call| {
        iterate(call.value(0)).map(Value::Iterator)
    }),
    native("next", "iterator default?", |call| {
        let Value::Iterator(iterator) = call.value(0) else {
            return Err(call.expected(0, "an iterator"));
        };
        let item = call
            .machine
            .next(iterator)?
            .or_else(|| call.passed(1).cloned());
        item.ok_or_else(|| call.invalid(0, "has no more items"))
    }),
    native("sorted", "iterable | key? reverse?", |call| {
        Value::list(compare::sort(
            call.machine,
            &call.items(0)?,
            call.value(1),
            call.value(2).is_true(),
        )?)
    }),
    native("min", "first *more key? default?", |call| {
        extreme(call, false)
    }),
    native("max", "first *more key? default?", |call| {
        extreme(call, true)
    }),
    native("sum", "iterable start?", |call| {
        fold(call, Operator::Add, 0)
    }),
    native("any", "iterable", |call| {
        has_item(call, true).map(Value::Bool)
    }),
    native("all", "iterable", |call| {
        has_item(call, false).map(|found| Value::Bool(!found))
    }),
    native("isinstance", "object class", |call| {
        is_instance(call.value(0), call.value(1)).map(Value::Bool)
    }),
    native("type", "object", |call| {
        let name = call.value(0).type_name();
        match crate::library::builtin(name) {
            Some(class) => Ok(class),
            None => crate::library::look_up(&Value::Module("cairo"), name)?
                .map_or_else(|| Value::text(name), Ok),
        }
    }),
    native("callable", "object", |call| {
        Ok(Value::Bool(matches!(
            call.value(0),
            Value::Function(_) | Value::Native(_) | Value::Method(_)
        )))
    }),
    native("getattr", "object name default?", |call| {
        match call.passed(2) {
            Some(default) => Ok(crate::library::look_up(call.value(0), call.text(1)?)?
                .unwrap_or_else(|| default.clone())),
            None => crate::library::attribute(call.value(0), call.text(1)?),
        }
    }),
    native("hasattr", "object name", |call| {
        Ok(Value::Bool(
            crate::library::look_up(call.value(0), call.text(1)?)?.is_some(),
        ))
    }),
    // A script runs once for many pages and on any thread, so its output would belong nowhere.
    native("print", "*values sep? end? flush?", |_| Ok(Value::None)),
];

fn range(call: &Call) -> Result<Value> {
    let (start, stop) = match call.passed(1) {
        Some(_) => (call.int(0)?, call.int(1)?),
        None => (0, call.value(0).int()?),
    };
    match call.int_or(2, 1)? {
        0 => Err(call.invalid(2, "must not be zero")),
        step => Value::range(Range { start, stop, step }),
    }
}

fn optional_items(call: &Call) -> Result<Vec<Value>> {
    call.passed(0).map_or(Ok(Vec::new()), |_| call.items(0))
}

fn iterators(iterables: &[Value]) -> Result<Vec<Shared<Iter>>> {
    iterables.iter().map(iterate).collect()
}

fn extreme(call: &Call, greatest: bool) -> Result<Value> {
    let items = if call.rest.is_empty() {
        call.items(0)?
    } else {
        [std::slice::from_ref(call.value(0)), &call.rest].concat()
    };
    let mut best: Option<(Value, Value)> = None;
    for item in items {
        let key = call.machine.apply(call.value(1), &item)?;
        let better = match &best {
            None => true,
            Some((record, _)) if greatest => compare::less(record, &key)?,
            Some((record, _)) => compare::less(&key, record)?,
        };
        if better {
            best = Some((key, item));
        }
    }
    match best
        .map(|(_, item)| item)
        .or_else(|| call.passed(2).cloned())
    {
        Some(item) => Ok(item),
        None => fail!("`{}` needs at least one item", call.native.name),
    }
}

/// Combines the items of the first argument, starting from the second or else from `start`.
pub fn fold(call: &Call, operator: Operator, start: i64) -> Result<Value> {
    let items = iterate(call.value(0))?;
    let mut total = call.passed(1).cloned().unwrap_or(Value::Int(start));
    while let Some(item) = call.machine.next(&items)? {
        total = operators::binary(operator, &total, &item)?;
    }
    Ok(total)
}

fn has_item(call: &Call, truth: bool) -> Result<bool> {
    let items = iterate(call.value(0))?;
    while let Some(item) = call.machine.next(&items)? {
        if item.is_true() == truth {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_instance(value: &Value, class: &Value) -> Result<bool> {
    let _level = descend()?;
    match class {
        Value::Native(class) => Ok(match (class.name, value) {
            ("int", Value::Bool(_))
            | ("Pattern", Value::Pattern(_))
            | ("Surface", Value::Surface(_) | Value::Recording(_)) => true,
            ("Gradient", _) => value.type_name().ends_with("Gradient"),
            (name, _) => name == value.type_name(),
        }),
        Value::Tuple(classes, _) => {
            for class in classes.borrow().iter() {
                if is_instance(value, class)? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
        _ => fail!(
            "`isinstance` takes a class or a tuple of classes, not `{}`",
            class.type_name()
        ),
    }
}
