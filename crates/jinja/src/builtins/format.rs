//! Python's `%` and `str.format` on the engine's values: their arguments, errors and prices.

use minijinja::value::ValueKind;
use minijinja::{Error, Value};
use wptsmith_python::braces::{self, Key, Malformed, Step};
use wptsmith_python::percent::{self, Piece, Problem};
use wptsmith_python::repr;
use wptsmith_python::spec::{Scalar, Spec};

use crate::builtins::call::{
    Call, Outcome, charge_items, check_length, invalid, items_of, needs_numbers, text_of,
};
use crate::builtins::{markup, numbers};
use crate::python::{self, describe, integer, real};

/// The largest width or precision.
const WIDEST: usize = 10_000;
const STEPS_PER_FIELD: u64 = 4;

pub fn filter(call: &mut Call) -> Outcome {
    match call.keywords {
        Some(_) if !call.positional.is_empty() => Err(invalid(
            "`format` takes values by position or by name, not both",
        )),
        Some(_) => percent(call, call.arguments),
        None => percent(call, call.positional),
    }
}

/// `text % operand`
pub fn operator(call: &Call, operand: &Value) -> Outcome {
    if operand.is_tuple() {
        return percent(call, &items_of(call.state, operand)?);
    }
    percent(call, std::slice::from_ref(operand))
}

fn percent(call: &Call, values: &[Value]) -> Outcome {
    let template = call.text()?;
    let mut out = String::with_capacity(template.len());
    let mut unused = values.iter();
    let mut next = || {
        unused
            .next()
            .ok_or_else(|| invalid("the format has more `%` fields than values"))
    };
    for piece in percent::pieces(&template) {
        match piece.map_err(|error| malformed_percent(&template, error))? {
            Piece::Text(text) => out.push_str(text),
            Piece::Percent => {
                call.state.consume_fuel(STEPS_PER_FIELD)?;
                out.push('%');
            }
            Piece::Field(field) => {
                call.state.consume_fuel(STEPS_PER_FIELD)?;
                let spec = field.spec(|| {
                    integer(next()?).ok_or_else(|| invalid("`*` in a format takes a whole number"))
                })?;
                let value = match field.name {
                    Some(name) => look_up(values.first(), name)?,
                    None => next()?.clone(),
                };
                out.push_str(&percent_field(call, &spec, field.kind, &value)?);
                check_length(out.len())?;
            }
        }
    }
    if unused.next().is_some() && !is_one_collection(values) {
        return Err(invalid("the format has fewer `%` fields than values"));
    }
    Ok(call.changed(out))
}

/// Python takes a lone map or list for a source of named values, which need not be used.
fn is_one_collection(values: &[Value]) -> bool {
    let [only] = values else { return false };
    matches!(only.kind(), ValueKind::Map | ValueKind::Seq) && !only.is_tuple()
}

fn malformed_percent(template: &str, error: percent::Error) -> Error {
    if error.problem == Problem::Unfinished && error.range.end == template.len() {
        return invalid("the format ends in a lone `%`; write `%%`");
    }
    let field = &template[error.range];
    invalid(format!(
        "`{field}` is not a format; write `%%` for a percent sign"
    ))
}

fn percent_field(call: &Call, spec: &Spec, kind: char, value: &Value) -> Outcome<String> {
    check_size(spec)?;
    let operand = match (kind, scalar(value)) {
        ('s', _) if call.subject.is_safe() => markup::escape(value)?,
        ('s' | 'r' | 'a', _) => converted(call, value, kind)?,
        ('d' | 'i' | 'u', Some(Scalar::Float(number))) => numbers::truncated(number)?,
        _ => value.clone(),
    };
    let Some(text) = scalar(&operand).and_then(|operand| percent::apply(spec, operand)) else {
        let expected = match kind {
            'c' => "a character or its code",
            'o' | 'x' | 'X' => "a whole number",
            _ => "a number",
        };
        let found = describe(value);
        let error = invalid(format!("`%{kind}` takes {expected}, but this is {found}"));
        return Err(needs_numbers(error, &[value]));
    };
    // Text was paid for when it was made, and a bare `%d` is short.
    let is_bare = spec.width == 0 && spec.precision.is_none();
    let is_free =
        matches!(kind, 's' | 'r' | 'a' | 'c') || (is_bare && matches!(kind, 'd' | 'i' | 'u'));
    if !is_free {
        charge_items(call.state, text.len())?;
    }
    Ok(text)
}

fn scalar(value: &Value) -> Option<Scalar<'_>> {
    if let Some(text) = value.as_str() {
        return Some(Scalar::Text(text));
    }
    match integer(value) {
        Some(number) => Some(Scalar::Int(number)),
        None => real(value).map(Scalar::Float),
    }
}

fn check_size(spec: &Spec) -> Outcome<()> {
    if spec.width > WIDEST || spec.precision.is_some_and(|precision| precision > WIDEST) {
        return Err(invalid(format!(
            "a width or precision exceeds the limit of {WIDEST}"
        )));
    }
    Ok(())
}

/// Python's `str`, `repr` or `ascii`.
fn converted(call: &Call, value: &Value, conversion: char) -> Outcome {
    if conversion == 's' {
        return Ok(Value::from(&*text_of(call.state, value)?));
    }
    let mut text = python::repr(value)?;
    charge_items(call.state, text.len())?;
    if conversion == 'a' {
        text = repr::to_ascii(&text);
    }
    Ok(Value::from(text))
}

fn look_up(names: Option<&Value>, name: &str) -> Outcome {
    let value = names.and_then(|names| names.as_object()?.get_value(&Value::from(name)));
    value.ok_or_else(|| invalid(format!("the format is given no value named `{name}`")))
}

/// `str.format`
pub fn braces(call: &Call, names: Option<&Value>) -> Outcome {
    braces::fill(&call.text()?, &Arguments { call, names }).map(Value::from)
}

struct Arguments<'c, 'a, 't, 'e> {
    call: &'c Call<'a, 't, 'e>,
    names: Option<&'c Value>,
}

impl braces::Arguments for Arguments<'_, '_, '_, '_> {
    type Value = Value;
    type Error = Error;

    fn argument(&self, key: Key, _: &str) -> Outcome {
        match key {
            Key::Name(name) => look_up(self.names, name),
            Key::Index(index) => {
                let value = self.call.positional.get(index).cloned();
                value.ok_or_else(|| invalid("the format has more fields than values"))
            }
        }
    }

    fn follow(&self, value: &Value, step: Step, path: &str) -> Outcome {
        let key = match step {
            Step::Attribute(name) | Step::Item(Key::Name(name)) => Value::from(name),
            Step::Item(Key::Index(index)) => Value::from(index),
        };
        let item = value.get_item(&key)?;
        if item.is_undefined() {
            return Err(invalid(format!("the format's `{path}` does not exist")));
        }
        Ok(item)
    }

    fn convert(&self, value: &Value, conversion: char) -> Outcome {
        converted(self.call, value, conversion)
    }

    fn format(&self, value: &Value, options: &str) -> Outcome<String> {
        if options.is_empty() {
            return Ok(text_of(self.call.state, value)?.into_owned());
        }
        let unsuited = || {
            let found = describe(value);
            invalid(format!(
                "the format `{{:{options}}}` does not apply to {found}"
            ))
        };
        let spec = Spec::parse(options).ok_or_else(unsuited)?;
        check_size(&spec)?;
        let text = scalar(value)
            .and_then(|value| spec.apply(value))
            .ok_or_else(unsuited)?;
        charge_items(self.call.state, text.len())?;
        Ok(text)
    }

    fn append(&self, out: &mut String, text: &str) -> Outcome<()> {
        check_length(out.len() + text.len())?;
        out.push_str(text);
        Ok(())
    }

    fn charge(&self) -> Outcome<()> {
        self.call.state.consume_fuel(STEPS_PER_FIELD)
    }

    fn malformed(&self, problem: Malformed) -> Error {
        match problem {
            Malformed::LoneBrace(_) => invalid("the format has a lone brace; write `{{` or `}}`"),
            Malformed::Field(field) => invalid(format!("`{{{field}}}` is not a format field")),
            Malformed::Conversion(letter) => invalid(format!("`!{letter}` is not a conversion")),
            Malformed::MixedNumbering => invalid("a format cannot mix `{}` with numbered fields"),
        }
    }
}
