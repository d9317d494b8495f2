//! The contents of a dict or a set.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::error::{Result, fail};
use crate::heap::{self, Tracked};
use crate::language::Value;
use crate::language::arithmetic::exact_int;
use crate::limits::{descend, spend, spend_on_text};

const ENTRY_BYTES: usize = 200;
/// The price of searching both trees.
const LOOKUP_STEPS: usize = 12;

/// A value in a form that is equal exactly when Python's values are.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    None,
    Int(i64),
    Float(u64),
    Str(Rc<String>),
    Tuple(Rc<[Key]>),
    Module(&'static str),
    Object(usize),
}

impl Key {
    fn of(value: &Value) -> Result<Self> {
        let _level = descend()?;
        spend(LOOKUP_STEPS)?;
        Ok(match value {
            Value::None => Self::None,
            Value::Bool(_) | Value::Int(_) => Self::Int(value.int()?),
            Value::Float(number) => {
                exact_int(*number).map_or(Self::Float(number.to_bits()), Self::Int)
            }
            Value::Str(text) => {
                spend_on_text(text.len())?;
                Self::Str(text.clone())
            }
            Value::Tuple(items, _) => {
                let mut keys = Vec::new();
                for item in items.borrow().iter() {
                    keys.push(Self::of(item)?);
                }
                Self::Tuple(keys.into())
            }
            Value::Module(name) => Self::Module(name),
            Value::List(_)
            | Value::Dict(_)
            | Value::Set(_)
            | Value::Range(_)
            | Value::Matrix(_) => {
                fail!(
                    "a `{}` cannot be a dict's key or a set's member",
                    value.type_name()
                )
            }
            _ => Self::Object(value.address().unwrap_or_default()),
        })
    }
}

/// Entries in the order of insertion. A set's values are all `None`.
#[derive(Clone, Default)]
pub struct Table {
    positions: BTreeMap<Key, usize>,
    entries: BTreeMap<usize, (Value, Value)>,
}

impl Table {
    pub fn of_members(members: Vec<Value>) -> Result<Self> {
        let mut table = Self::default();
        for member in members {
            table.insert(member, Value::None)?;
        }
        Ok(table)
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, key: &Value) -> Result<Option<Value>> {
        let position = self.positions.get(&Key::of(key)?);
        Ok(position.map(|position| self.entries[position].1.clone()))
    }

    pub fn contains(&self, key: &Value) -> Result<bool> {
        Ok(self.positions.contains_key(&Key::of(key)?))
    }

    pub fn insert(&mut self, key: Value, value: Value) -> Result<()> {
        let next = self
            .entries
            .last_key_value()
            .map_or(0, |(last, _)| last + 1);
        let position = *self.positions.entry(Key::of(&key)?).or_insert(next);
        self.entries.entry(position).or_insert((key, Value::None)).1 = value;
        Ok(())
    }

    /// Inserts into a table that is already on the heap.
    pub fn store(table: &RefCell<Self>, key: Value, value: Value) -> Result<()> {
        heap::reserve(ENTRY_BYTES)?;
        table.borrow_mut().insert(key, value)
    }

    pub fn remove(&mut self, key: &Value) -> Result<Option<Value>> {
        let position = self.positions.remove(&Key::of(key)?);
        Ok(position
            .and_then(|position| self.entries.remove(&position))
            .map(|entry| entry.1))
    }

    pub fn last_key(&self) -> Option<Value> {
        self.entries
            .last_key_value()
            .map(|(_, entry)| entry.0.clone())
    }

    pub fn copy(&self) -> Result<Self> {
        spend(self.count() * LOOKUP_STEPS)?;
        Ok(self.clone())
    }

    pub fn entries(&self) -> Result<Vec<(Value, Value)>> {
        spend(self.count() * 2)?;
        Ok(self.entries.values().cloned().collect())
    }

    pub fn keys(&self) -> Result<Vec<Value>> {
        Ok(self.entries()?.into_iter().map(|entry| entry.0).collect())
    }

    /// A set's members: integers ascending, as Python gives small ones, then the rest as inserted.
    pub fn members(&self) -> Result<Vec<Value>> {
        spend(self.count() * LOOKUP_STEPS)?;
        let mut members = self.keys()?;
        members.sort_by_key(|member| member.as_int().map_or((1, 0), |number| (0, number)));
        Ok(members)
    }
}

impl Tracked for RefCell<Table> {
    fn bytes(&self) -> usize {
        // A tree allocates a node of eleven entries at a time.
        self.try_borrow()
            .map_or(0, |table| (table.count() + 5) * ENTRY_BYTES)
    }

    fn clear(&self) {
        self.take();
    }
}
