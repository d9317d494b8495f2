//! Iteration. Generator expressions, `map`, `filter`, `zip` and `enumerate` are lazy, as in Python.

use std::cell::RefCell;

use ruff_text_size::{Ranged, TextRange};

use crate::error::{Result, fail};
use crate::heap::{self, Tracked};
use crate::language::arithmetic::overflow;
use crate::language::machine::Env;
use crate::language::program::Code;
use crate::language::value::share;
use crate::language::{Arguments, Machine, Range, Shared, Value};
use crate::limits::{check_items, descend, spend};
use crate::pycairo::matrix_components;

pub enum Iter {
    Finished,
    /// Reads a list as it is at each step, so that a loop sees the items appended to it.
    Items(Shared<Vec<Value>>, usize),
    Characters(std::rc::Rc<String>, usize),
    Range(Range),
    Enumerate(Shared<Iter>, i64),
    Zip {
        sources: Vec<Shared<Iter>>,
        strict: bool,
    },
    Map(Value, Vec<Shared<Iter>>),
    Filter(Value, Shared<Iter>),
    /// `loops` has an iterator for each `for` clause that has been entered.
    Generator {
        scope: usize,
        env: Env,
        loops: Vec<Shared<Iter>>,
    },
}

impl Iter {
    pub fn into_value(self) -> Result<Value> {
        Ok(Value::Iterator(heap::allocate(RefCell::new(self))?))
    }
}

impl Tracked for RefCell<Iter> {
    fn clear(&self) {
        self.replace(Iter::Finished);
    }
}

pub fn iterate(value: &Value) -> Result<Shared<Iter>> {
    let iterator = match value {
        Value::Iterator(iterator) => return Ok(iterator.clone()),
        Value::List(items) | Value::Tuple(items, _) => Iter::Items(items.clone(), 0),
        Value::Str(text) => Iter::Characters(text.clone(), 0),
        Value::Range(range) => Iter::Range(**range),
        Value::Dict(table) => Iter::Items(share(table.borrow().keys()?)?, 0),
        Value::Set(table) => Iter::Items(share(table.borrow().members()?)?, 0),
        Value::Matrix(matrix) => Iter::Items(
            share(matrix_components(matrix.get()).map(Value::Float).into())?,
            0,
        ),
        _ => fail!("`{}` is not iterable", value.type_name()),
    };
    heap::allocate(RefCell::new(iterator))
}

impl Machine<'_> {
    pub fn collect(&self, value: &Value) -> Result<Vec<Value>> {
        if let Value::List(items) | Value::Tuple(items, _) = value {
            spend(items.borrow().len())?;
            return Ok(items.borrow().clone());
        }
        let iterator = iterate(value)?;
        let mut items = Vec::new();
        while let Some(item) = self.next(&iterator)? {
            check_items(items.len() + 1)?;
            items.push(item);
        }
        Ok(items)
    }

    pub fn next(&self, iterator: &Shared<Iter>) -> Result<Option<Value>> {
        let _level = descend()?;
        let Ok(mut state) = iterator.try_borrow_mut() else {
            fail!("an iterator cannot read from itself");
        };
        let item = match &mut *state {
            Iter::Finished => Ok(None),
            Iter::Items(items, index) => {
                *index += 1;
                Ok(items.borrow().get(*index - 1).cloned())
            }
            Iter::Characters(text, offset) => next_character(text, offset),
            Iter::Range(range) => Ok(next_number(range)),
            Iter::Enumerate(source, count) => self.next_numbered(source, count),
            Iter::Zip { sources, strict } => self
                .next_of_each(sources, *strict)
                .and_then(|items| items.map(Value::tuple).transpose()),
            Iter::Map(function, sources) => self.next_mapped(function, sources),
            Iter::Filter(test, source) => self.next_passing(test, source),
            Iter::Generator { scope, env, loops } => self.resume(*scope, env, loops),
        };
        if let Ok(None) = item {
            *state = Iter::Finished;
        }
        item
    }

    fn next_numbered(&self, source: &Shared<Iter>, count: &mut i64) -> Result<Option<Value>> {
        let Some(item) = self.next(source)? else {
            return Ok(None);
        };
        let number = std::mem::replace(count, count.checked_add(1).ok_or_else(overflow)?);
        Value::tuple(vec![Value::Int(number), item]).map(Some)
    }

    fn next_of_each(&self, sources: &[Shared<Iter>], strict: bool) -> Result<Option<Vec<Value>>> {
        let mut items = Vec::new();
        for source in sources {
            match self.next(source)? {
                Some(item) => items.push(item),
                None if strict => {}
                None => return Ok(None),
            }
        }
        if !items.is_empty() && items.len() < sources.len() {
            fail!("the arguments of `zip` differ in length");
        }
        Ok(Some(items).filter(|items| !items.is_empty()))
    }

    fn next_mapped(&self, function: &Value, sources: &[Shared<Iter>]) -> Result<Option<Value>> {
        let items = self.next_of_each(sources, false)?;
        items
            .map(|items| self.call(function, Arguments::of(items)))
            .transpose()
    }

    fn next_passing(&self, test: &Value, source: &Shared<Iter>) -> Result<Option<Value>> {
        while let Some(item) = self.next(source)? {
            if self.apply(test, &item)?.is_true() {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }

    /// Calls a `key` function or a test. `None` stands for the item itself.
    pub fn apply(&self, function: &Value, item: &Value) -> Result<Value> {
        match function {
            Value::None => Ok(item.clone()),
            _ => self.call(function, Arguments::of(vec![item.clone()])),
        }
    }

    /// Starts the comprehension at `range`. A dict's yields pairs.
    pub(super) fn generator(&self, range: TextRange, outer: &Env) -> Result<Value> {
        spend(4)?;
        let scope = self.program.scope_at[&range];
        let Code::Comprehension { clauses, .. } = self.program.scopes[scope].code else {
            unreachable!("only comprehensions are generators");
        };
        let loops = vec![self.enter_loop(&clauses[0].iter, outer)?];
        Iter::Generator {
            scope,
            env: self.new_frame(scope, outer)?,
            loops,
        }
        .into_value()
    }

    fn enter_loop(&self, iterable: &ruff_python_ast::Expr, env: &Env) -> Result<Shared<Iter>> {
        iterate(&self.evaluate(iterable, env)?).map_err(|fault| fault.at(iterable.range()))
    }

    fn resume(
        &self,
        scope: usize,
        env: &Env,
        loops: &mut Vec<Shared<Iter>>,
    ) -> Result<Option<Value>> {
        let Code::Comprehension {
            clauses,
            key,
            element,
        } = self.program.scopes[scope].code
        else {
            unreachable!("only comprehensions are generators");
        };
        'items: while let Some(innermost) = loops.last() {
            let Some(item) = self.next(innermost)? else {
                loops.pop();
                continue;
            };
            let clause = &clauses[loops.len() - 1];
            self.assign(&clause.target, item, env)?;
            for condition in &clause.ifs {
                if !self.evaluate(condition, env)?.is_true() {
                    continue 'items;
                }
            }
            match (clauses.get(loops.len()), key) {
                (Some(inner), _) => loops.push(self.enter_loop(&inner.iter, env)?),
                (None, None) => return self.evaluate(element, env).map(Some),
                (None, Some(key)) => {
                    return Value::tuple(vec![
                        self.evaluate(key, env)?,
                        self.evaluate(element, env)?,
                    ])
                    .map(Some);
                }
            }
        }
        Ok(None)
    }
}

fn next_character(text: &str, offset: &mut usize) -> Result<Option<Value>> {
    let Some(character) = text[*offset..].chars().next() else {
        return Ok(None);
    };
    *offset += character.len_utf8();
    Value::string(character.into()).map(Some)
}

fn next_number(range: &mut Range) -> Option<Value> {
    let number = range.start;
    let more = if range.step > 0 {
        number < range.stop
    } else {
        number > range.stop
    };
    range.start = number.saturating_add(range.step);
    if more { Some(Value::Int(number)) } else { None }
}
