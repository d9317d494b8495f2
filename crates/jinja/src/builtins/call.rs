//! One call of a built-in: its arguments, bound as Python binds them, and what it may spend.

use std::borrow::Cow;

use minijinja::value::{ArgType, ValueKind};
use minijinja::{Error, State, Value};
use wptsmith_core::diagnostic::{alternatives, counted};
use wptsmith_core::limits;

pub use crate::error::{invalid, needs_numbers, too_much};
use crate::python::{self, describe};
use crate::undefined;

pub type Outcome<T = Value> = Result<T, Error>;

/// Its name, its parameters after the subject, how many of those it needs, and its code.
pub type Builtin = (
    &'static str,
    &'static [&'static str],
    usize,
    fn(&mut Call) -> Outcome,
);

/// The parameters of a built-in that takes whatever it is given.
pub const ANY: &[&str] = &["*"];

const BYTES_PER_STEP: usize = 64;
const ITEMS_PER_STEP: usize = 4;

/// Comes before building a text whose length the template controls. The engine charges for it afterwards.
pub fn check_length(bytes: usize) -> Outcome<()> {
    if bytes > limits::PARAMETER_BYTES {
        return Err(too_much(format!(
            "the text would exceed the limit of {}",
            limits::mib(limits::PARAMETER_BYTES)
        )));
    }
    Ok(())
}

pub fn charge_bytes(state: &State, bytes: usize) -> Outcome<()> {
    state.consume_fuel((bytes / BYTES_PER_STEP) as u64)
}

pub fn charge_items(state: &State, items: usize) -> Outcome<()> {
    state.consume_fuel(items.div_ceil(ITEMS_PER_STEP) as u64)
}

/// Python's `str`, at a price if the text has to be made.
pub fn text_of<'v>(state: &State, value: &'v Value) -> Outcome<Cow<'v, str>> {
    let text = python::to_text(value)?;
    if let Cow::Owned(made) = &text {
        charge_items(state, made.len())?;
    }
    Ok(text)
}

/// What a loop over `value` would visit.
pub fn items_of(state: &State, value: &Value) -> Outcome<Vec<Value>> {
    let refuse = || invalid(format!("cannot loop over {}", describe(value)));
    if value.is_none() {
        return Err(refuse());
    }
    undefined::refuse(value)?;
    charge_items(state, value.len().unwrap_or(0))?;
    value.try_iter().map_err(|_| refuse())?.checked().collect()
}

pub fn pairs_of(state: &State, map: &Value) -> Outcome<Vec<(Value, Value)>> {
    if map.kind() != ValueKind::Map {
        return Err(invalid(format!(
            "expected a map, but this is {}",
            describe(map)
        )));
    }
    items_of(state, map)?
        .into_iter()
        .map(|key| map.get_item(&key).map(|item| (key, item)))
        .collect()
}

/// The engine's own slice of arguments, which spares each call a copy.
pub struct Arguments<'a>(pub &'a [Value]);

impl<'a> ArgType<'a> for Arguments<'_> {
    type Output = Arguments<'a>;

    fn from_value(value: Option<&'a Value>) -> Outcome<Self::Output> {
        Ok(Arguments(value.map_or(&[], std::slice::from_ref)))
    }

    fn from_state_and_values_mut(
        _: Option<&State>,
        values: &'a [Value],
        at: usize,
    ) -> Outcome<(Self::Output, usize)> {
        let rest = values.get(at..).unwrap_or_default();
        Ok((Arguments(rest), rest.len()))
    }
}

/// Parts the positional arguments from the map of the named ones.
pub fn split_keywords(arguments: &[Value]) -> (&[Value], Option<&Value>) {
    match arguments.split_last() {
        Some((last, before)) if last.is_kwargs() => (before, Some(last)),
        _ => (arguments, None),
    }
}

pub struct Call<'a, 'template, 'environment> {
    pub state: &'a mut State<'template, 'environment>,
    pub name: &'static str,
    /// What is filtered or tested, or has the method.
    pub subject: &'a Value,
    /// The positional arguments, and then the map of the named ones if there is any.
    pub arguments: &'a [Value],
    pub positional: &'a [Value],
    pub keywords: Option<&'a Value>,
    parameters: &'static [&'static str],
}

pub fn run(builtin: &Builtin, state: &mut State, subject: &Value, arguments: &[Value]) -> Outcome {
    let &(name, parameters, required, code) = builtin;
    let (positional, keywords) = split_keywords(arguments);
    let mut call = Call {
        state,
        name,
        subject,
        arguments,
        positional,
        keywords,
        parameters,
    };
    if keywords.is_some() || !(required..=parameters.len()).contains(&positional.len()) {
        call.check(required)?;
    }
    code(&mut call)
}

impl<'a> Call<'a, '_, '_> {
    fn check(&self, required: usize) -> Outcome<()> {
        let Self {
            name, parameters, ..
        } = *self;
        if parameters == ANY {
            let is_short = self.positional.len() < required;
            return if is_short {
                Err(invalid(format!(
                    "`{name}` needs {}",
                    counted(required, "argument")
                )))
            } else {
                Ok(())
            };
        }
        if self.positional.len() > parameters.len() {
            return Err(invalid(match parameters.len() {
                0 => format!("`{name}` takes no arguments"),
                count => format!("`{name}` takes at most {}", counted(count, "argument")),
            }));
        }
        for key in self
            .keywords
            .into_iter()
            .flat_map(Value::try_iter)
            .flatten()
        {
            return Err(invalid(
                match parameters
                    .iter()
                    .position(|parameter| Some(*parameter) == key.as_str())
                {
                    Some(index) if index >= self.positional.len() => continue,
                    Some(_) => format!("`{name}` is given `{key}` twice"),
                    None if parameters.is_empty() => format!("`{name}` takes no arguments"),
                    None => format!(
                        "`{name}` takes no `{key}`, only {}",
                        alternatives(parameters.iter().copied())
                    ),
                },
            ));
        }
        match (0..required).find(|&index| self.get(index).is_none()) {
            Some(index) => Err(invalid(format!(
                "`{name}` needs the argument `{}`",
                parameters[index]
            ))),
            None => Ok(()),
        }
    }

    pub fn keyword(&self, name: &str) -> Option<Value> {
        self.keywords?.as_object()?.get_value(&Value::from(name))
    }

    /// The argument for the parameter at `index`, given by position or by name.
    pub fn get(&self, index: usize) -> Option<Value> {
        self.positional
            .get(index)
            .cloned()
            .or_else(|| self.keyword(self.parameters.get(index)?))
    }

    /// The same, where none stands for the default.
    pub fn given(&self, index: usize) -> Option<Value> {
        self.get(index).filter(|value| !value.is_none())
    }

    pub fn value(&self, index: usize) -> Value {
        self.get(index).unwrap_or_default()
    }

    pub fn flag(&self, index: usize) -> bool {
        self.get(index).is_some_and(|value| value.is_true())
    }

    pub fn integer(&self, index: usize, default: i64) -> Outcome<i64> {
        let Some(value) = self.given(index) else {
            return Ok(default);
        };
        let refuse = || needs_numbers(self.mismatch(index, "a whole number"), &[&value]);
        let number = python::integer(&value).ok_or_else(refuse)?;
        Ok(number.clamp((i64::MIN + 1).into(), i64::MAX.into()) as i64)
    }

    /// A number of things, where a negative one counts as zero.
    pub fn count(&self, index: usize, default: i64) -> Outcome<usize> {
        Ok(usize::try_from(self.integer(index, default)?.max(0)).unwrap_or(usize::MAX))
    }

    /// An argument that must be text.
    pub fn string(&self, index: usize) -> Outcome<Option<Cow<'a, str>>> {
        let text = match self.positional.get(index) {
            Some(value) => value.as_str().map(Cow::Borrowed),
            None => self
                .get(index)
                .and_then(|value| Some(Cow::Owned(value.as_str()?.into()))),
        };
        match text {
            None if self.given(index).is_some() => Err(self.mismatch(index, "text")),
            text => {
                charge_bytes(self.state, text.as_deref().map_or(0, str::len))?;
                Ok(text)
            }
        }
    }

    pub fn needed_string(&self, index: usize) -> Outcome<Cow<'a, str>> {
        self.string(index)?
            .ok_or_else(|| self.mismatch(index, "text"))
    }

    /// An indentation, given as text or as a number of spaces.
    pub fn padding(&self, index: usize) -> Outcome<Option<Cow<'a, str>>> {
        const SPACES: &str = "                                ";
        match self.given(index) {
            Some(width) if width.as_str().is_none() => {
                let count = self.count(index, 0)?;
                check_length(count)?;
                charge_bytes(self.state, count)?;
                Ok(Some(SPACES.get(..count).map_or_else(
                    || Cow::Owned(" ".repeat(count)),
                    Cow::Borrowed,
                )))
            }
            _ => self.string(index),
        }
    }

    pub fn mismatch(&self, index: usize, expected: &str) -> Error {
        let (parameter, found) = (
            self.parameters.get(index).unwrap_or(&"*"),
            describe(&self.value(index)),
        );
        invalid(format!(
            "`{parameter}` of `{}` must be {expected}, but is {found}",
            self.name
        ))
    }

    pub fn wrong_subject(&self, expected: &str) -> Error {
        let (name, found) = (self.name, describe(self.subject));
        let error = invalid(format!("`{name}` takes {expected}, but this is {found}"));
        needs_numbers(error, &[self.subject])
    }

    /// The subject as it prints.
    pub fn text(&self) -> Outcome<Cow<'a, str>> {
        text_of(self.state, self.subject)
    }

    pub fn items(&self) -> Outcome<Vec<Value>> {
        items_of(self.state, self.subject)
    }

    /// A changed subject, which stays marked as escaped if it was.
    pub fn changed(&self, text: impl Into<String> + Into<Value>) -> Value {
        if self.subject.is_safe() {
            Value::from_safe_string(text.into())
        } else {
            text.into()
        }
    }
}
