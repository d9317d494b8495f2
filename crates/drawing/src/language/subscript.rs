//! Reads, writes and deletes items and slices.

use crate::error::{Fault, Result, fail};
use crate::language::arithmetic::overflow;
use crate::language::operators::make_room;
use crate::language::{Machine, Range, Table, Value, format};
use crate::limits::spend;
use crate::pycairo::matrix_components;

pub enum Subscript {
    Index(Value),
    Slice(Option<i64>, Option<i64>, Option<i64>),
}

/// The position that `index` means among `length` items, counting from the end if it is negative.
pub fn position(index: i64, length: i64) -> Result<usize> {
    let position = if index < 0 { index + length } else { index };
    if !(0..length).contains(&position) {
        fail!("index {index} is out of range for a length of {length}");
    }
    Ok(position as usize)
}

/// The positions that a slice selects among `length` items.
pub fn slice(
    start: Option<i64>,
    stop: Option<i64>,
    step: Option<i64>,
    length: i64,
) -> Result<Range> {
    let step = step.unwrap_or(1);
    if step == 0 {
        fail!("the step of a slice must not be zero");
    }
    let (low, high) = if step > 0 {
        (0, length)
    } else {
        (-1, length - 1)
    };
    let clamp = |bound: i64| if bound < 0 { bound + length } else { bound }.clamp(low, high);
    let (first, last) = if step > 0 { (low, high) } else { (high, low) };
    Ok(Range {
        start: start.map_or(first, clamp),
        stop: stop.map_or(last, clamp),
        step,
    })
}

fn positions(range: Range) -> Result<impl Iterator<Item = usize>> {
    let count = range.count()?;
    spend(count as usize)?;
    Ok((0..count).map(move |index| (range.start + index * range.step) as usize))
}

pub fn missing_key(table: &Table, key: &Value) -> Fault {
    let describe = || {
        let fault = Fault::new(format!("the key {} is missing", format::repr(key)?));
        let Value::Str(name) = key else {
            return Ok(fault);
        };
        let keys = table.keys()?;
        let names = keys.iter().take(1000).filter_map(|key| match key {
            Value::Str(name) => Some(name.as_str()),
            _ => None,
        });
        Ok(fault.suggest(name, &names.collect::<Vec<_>>()))
    };
    describe().unwrap_or_else(|limit: Fault| limit)
}

pub fn get(container: &Value, subscript: &Subscript) -> Result<Value> {
    let index = match subscript {
        Subscript::Index(index) => index,
        Subscript::Slice(start, stop, step) => {
            return get_slice(container, slice(*start, *stop, *step, container.length()?)?);
        }
    };
    let position = || position(index.int()?, container.length()?);
    match container {
        Value::List(items) | Value::Tuple(items, _) => Ok(items.borrow()[position()?].clone()),
        Value::Str(text) => {
            spend(text.len() / 8)?;
            Value::string(text.chars().nth(position()?).into_iter().collect())
        }
        Value::Range(range) => range.nth(position()? as i64).map(Value::Int),
        Value::Dict(table) => table
            .borrow()
            .get(index)?
            .ok_or_else(|| missing_key(&table.borrow(), index)),
        Value::Matrix(matrix) => Ok(Value::Float(
            matrix_components(matrix.get())[self::position(index.int()?, 6)?],
        )),
        _ => fail!("`{}` cannot be indexed", container.type_name()),
    }
}

fn get_slice(container: &Value, slice: Range) -> Result<Value> {
    let pick = |items: &[Value]| {
        Ok(positions(slice)?
            .map(|index| items[index].clone())
            .collect())
    };
    match container {
        Value::List(items) => pick(&items.borrow()).and_then(Value::list),
        Value::Tuple(items, _) => pick(&items.borrow()).and_then(Value::tuple),
        Value::Str(text) => {
            spend(text.len() / 2)?;
            let characters: Vec<char> = text.chars().collect();
            Value::string(positions(slice)?.map(|index| characters[index]).collect())
        }
        Value::Range(range) => Value::range(Range {
            start: range.nth(slice.start)?,
            stop: range.nth(slice.stop)?,
            step: range.step.checked_mul(slice.step).ok_or_else(overflow)?,
        }),
        _ => fail!("`{}` cannot be sliced", container.type_name()),
    }
}

pub fn set(
    machine: &Machine,
    container: &Value,
    subscript: &Subscript,
    value: Value,
) -> Result<()> {
    match (container, subscript) {
        (Value::Dict(table), Subscript::Index(key)) => Table::store(table, key.clone(), value)?,
        (Value::List(list), Subscript::Index(index)) => {
            let position = position(index.int()?, container.length()?)?;
            list.borrow_mut()[position] = value;
        }
        (Value::List(list), Subscript::Slice(start, stop, step)) => {
            let items = machine.collect(&value)?;
            let slice = slice(*start, *stop, *step, container.length()?)?;
            let count = slice.count()? as usize;
            if slice.step == 1 {
                make_room(list, items.len().saturating_sub(count))?;
                spend(list.borrow().len() / 16)?;
                let start = slice.start as usize;
                list.borrow_mut().splice(start..start + count, items);
            } else if count == items.len() {
                positions(slice)?
                    .zip(items)
                    .for_each(|(index, item)| list.borrow_mut()[index] = item);
            } else {
                fail!("cannot assign {} items to a slice of {count}", items.len());
            }
        }
        _ => fail!(
            "cannot assign to this part of a `{}`",
            container.type_name()
        ),
    }
    Ok(())
}

pub fn delete(container: &Value, subscript: &Subscript) -> Result<()> {
    match (container, subscript) {
        (Value::Dict(table), Subscript::Index(key)) => {
            let removed = table.borrow_mut().remove(key)?;
            removed.ok_or_else(|| missing_key(&table.borrow(), key))?;
        }
        (Value::List(list), Subscript::Index(index)) => {
            remove_at(&mut list.borrow_mut(), index.int()?)?;
        }
        (Value::List(list), Subscript::Slice(start, stop, step)) => {
            let mut kept = vec![true; list.borrow().len()];
            spend(kept.len())?;
            positions(slice(*start, *stop, *step, container.length()?)?)?
                .for_each(|index| kept[index] = false);
            let mut kept = kept.into_iter();
            list.borrow_mut().retain(|_| kept.next() == Some(true));
        }
        _ => fail!("cannot delete this part of a `{}`", container.type_name()),
    }
    Ok(())
}

pub fn remove_at(items: &mut Vec<Value>, index: i64) -> Result<Value> {
    let position = position(index, items.len() as i64)?;
    spend((items.len() - position) / 16)?;
    Ok(items.remove(position))
}
