//! The methods of lists, tuples, dicts and sets.

use ruff_python_ast::Operator;

use crate::error::{Result, fail};
use crate::language::subscript::{missing_key, remove_at, slice};
use crate::language::{
    Call, Machine, Native, Shared, Table, Value, compare, format, iterate, native, operators,
};
use crate::limits::spend;

pub static SEQUENCE: &[Native] = &[
    native("index", "value start? stop?", |call| {
        let range = slice(
            Some(call.int_or(1, 0)?),
            Some(call.int_or(2, i64::MAX)?),
            None,
            call.this.length()?,
        )?;
        index_of(call, range.start as usize..range.stop as usize).map(Value::count)
    }),
    native("count", "value", |call| {
        let mut count = 0;
        for item in items(call).borrow().iter() {
            count += i64::from(compare::same(item, call.value(0))?);
        }
        Ok(Value::Int(count))
    }),
];

pub static LIST: &[Native] = &[
    native("append", "value", |call| {
        operators::extend(items(call), vec![call.value(0).clone()]).map(none)
    }),
    native("extend", "iterable", |call| {
        operators::extend(items(call), call.items(0)?).map(none)
    }),
    native("insert", "index value", |call| {
        let after = slice(Some(call.int(0)?), None, None, call.this.length()?)?;
        spend(after.count()? as usize / 16)?;
        operators::make_room(items(call), 1)?;
        items(call)
            .borrow_mut()
            .insert(after.start as usize, call.value(1).clone());
        Ok(Value::None)
    }),
    native("pop", "index?", |call| {
        remove_at(&mut items(call).borrow_mut(), call.int_or(0, -1)?)
    }),
    native("remove", "value", |call| {
        let index = index_of(call, 0..call.this.length()? as usize)?;
        remove_at(&mut items(call).borrow_mut(), index as i64).map(none)
    }),
    native("sort", "| key? reverse?", |call| {
        let sorted = compare::sort(
            call.machine,
            &call.machine.collect(call.this)?,
            call.value(0),
            call.value(1).is_true(),
        )?;
        Ok(none(items(call).replace(sorted)))
    }),
    native("reverse", "", |call| {
        spend(items(call).borrow().len())?;
        items(call).borrow_mut().reverse();
        Ok(Value::None)
    }),
    native("copy", "", |call| {
        Value::list(call.machine.collect(call.this)?)
    }),
    native("clear", "", |call| Ok(none(items(call).take()))),
];

pub static DICT: &[Native] = &[
    native("get", "key default?", |call| {
        Ok(table(call)
            .borrow()
            .get(call.value(0))?
            .unwrap_or_else(|| call.value(1).clone()))
    }),
    native("keys", "", |call| Value::list(table(call).borrow().keys()?)),
    native("values", "", |call| {
        Value::list(
            table(call)
                .borrow()
                .entries()?
                .into_iter()
                .map(|entry| entry.1)
                .collect(),
        )
    }),
    native("items", "", |call| {
        let entries = table(call).borrow().entries()?;
        Value::list(
            entries
                .into_iter()
                .map(|(key, value)| Value::tuple(vec![key, value]))
                .collect::<Result<_>>()?,
        )
    }),
    native("setdefault", "key default?", |call| {
        if let Some(value) = table(call).borrow().get(call.value(0))? {
            return Ok(value);
        }
        Table::store(table(call), call.value(0).clone(), call.value(1).clone())?;
        Ok(call.value(1).clone())
    }),
    native("pop", "key default?", |call| {
        remove(call, call.value(0), call.passed(1))
    }),
    native("popitem", "", |call| {
        let Some(key) = table(call).borrow().last_key() else {
            fail!("the dict is empty")
        };
        Value::tuple(vec![key.clone(), remove(call, &key, None)?])
    }),
    native("update", "*source **entries", |call| {
        update_dict(call.this, call).map(none)
    }),
    native("fromkeys", "iterable value?", |call| {
        let mut table = Table::default();
        for key in call.items(0)? {
            table.insert(key, call.value(1).clone())?;
        }
        Value::dict(table)
    }),
    native("copy", "", |call| Value::dict(table(call).borrow().copy()?)),
    native("clear", "", |call| Ok(none(table(call).take()))),
];

pub static SET: &[Native] = &[
    native("add", "member", |call| {
        Table::store(table(call), call.value(0).clone(), Value::None).map(none)
    }),
    native("remove", "member", |call| remove(call, call.value(0), None)),
    native("discard", "member", |call| {
        remove(call, call.value(0), Some(&Value::None))
    }),
    native("pop", "", |call| {
        let Some(first) = table(call).borrow().members()?.into_iter().next() else {
            fail!("the set is empty")
        };
        remove(call, &first, None).map(|_| first)
    }),
    native("union", "*others", |call| {
        Value::set(combine(call, Operator::BitOr)?)
    }),
    native("intersection", "*others", |call| {
        Value::set(combine(call, Operator::BitAnd)?)
    }),
    native("difference", "*others", |call| {
        Value::set(combine(call, Operator::Sub)?)
    }),
    native("symmetric_difference", "*others", |call| {
        Value::set(combine(call, Operator::BitXor)?)
    }),
    native("update", "*others", |call| {
        for other in &call.rest {
            for member in call.machine.collect(other)? {
                Table::store(table(call), member, Value::None)?;
            }
        }
        Ok(Value::None)
    }),
    native("intersection_update", "*others", |call| {
        Ok(none(table(call).replace(combine(call, Operator::BitAnd)?)))
    }),
    native("difference_update", "*others", |call| {
        Ok(none(table(call).replace(combine(call, Operator::Sub)?)))
    }),
    native("issubset", "other", |call| relate(call, compare::is_subset)),
    native("issuperset", "other", |call| {
        relate(call, |this, other| compare::is_subset(other, this))
    }),
    native("isdisjoint", "other", |call| {
        relate(call, |this, other| {
            Ok(operators::combine(Operator::BitAnd, this, other)?.count() == 0)
        })
    }),
    native("copy", "", |call| Value::set(table(call).borrow().copy()?)),
    native("clear", "", |call| Ok(none(table(call).take()))),
];

fn none<T>(_: T) -> Value {
    Value::None
}

fn items<'a>(call: &Call<'a>) -> &'a Shared<Vec<Value>> {
    match call.this {
        Value::List(items) | Value::Tuple(items, _) => items,
        _ => unreachable!("a method of sequences"),
    }
}

fn table<'a>(call: &Call<'a>) -> &'a Shared<Table> {
    match call.this {
        Value::Dict(table) | Value::Set(table) => table,
        _ => unreachable!("a method of dicts and sets"),
    }
}

fn index_of(call: &Call, among: std::ops::Range<usize>) -> Result<usize> {
    for index in among {
        if compare::same(&items(call).borrow()[index], call.value(0))? {
            return Ok(index);
        }
    }
    fail!(
        "{} is not in the {}",
        format::repr(call.value(0))?,
        call.this.type_name()
    )
}

fn remove(call: &Call, key: &Value, default: Option<&Value>) -> Result<Value> {
    let removed = table(call).borrow_mut().remove(key)?;
    removed
        .or_else(|| default.cloned())
        .ok_or_else(|| missing_key(&table(call).borrow(), key))
}

fn combine(call: &Call, operator: Operator) -> Result<Table> {
    let mut result = table(call).borrow().copy()?;
    for other in &call.rest {
        result = operators::combine(
            operator,
            &result,
            &Table::of_members(call.machine.collect(other)?)?,
        )?;
    }
    Ok(result)
}

fn relate(call: &Call, relation: fn(&Table, &Table) -> Result<bool>) -> Result<Value> {
    let other = Table::of_members(call.items(0)?)?;
    relation(&table(call).borrow(), &other).map(Value::Bool)
}

/// Makes a dict from another, or from pairs.
pub fn dict_from(machine: &Machine, source: &Value) -> Result<Value> {
    if let Value::Dict(table) = source {
        return Value::dict(table.borrow().copy()?);
    }
    let mut table = Table::default();
    let pairs = iterate(source)?;
    while let Some(pair) = machine.next(&pairs)? {
        let Ok([key, value]) = <[Value; 2]>::try_from(machine.collect(&pair)?) else {
            fail!("a dict is made from pairs");
        };
        table.insert(key, value)?;
    }
    Value::dict(table)
}

/// Adds the arguments of `dict(…)` or `update(…)` to `dict`.
pub fn update_dict(dict: &Value, call: &Call) -> Result<()> {
    let Value::Dict(target) = dict else {
        unreachable!("only dicts are updated")
    };
    if call.rest.len() > 1 {
        fail!(
            "`{}` takes at most 1 argument, not {}",
            call.native.name,
            call.rest.len()
        );
    }
    if let Some(Value::Dict(source)) = call
        .rest
        .first()
        .map(|source| dict_from(call.machine, source))
        .transpose()?
    {
        for (key, value) in source.borrow().entries()? {
            Table::store(target, key, value)?;
        }
    }
    for (keyword, value) in &call.keywords {
        Table::store(target, Value::text(keyword)?, value.clone())?;
    }
    Ok(())
}
