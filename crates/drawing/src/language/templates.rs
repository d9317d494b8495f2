//! Fills in templates: `text % values` and `text.format(…)`.

use wptsmith_python::braces::{self, Key, Malformed, Step};
use wptsmith_python::percent::{self, Piece, Problem};
use wptsmith_python::spec::Spec;

use crate::error::{Fault, Result, fail};
use crate::language::arithmetic::{overflow, truncate};
use crate::language::subscript::{self, Subscript};
use crate::language::{Call, Value, format, spec};
use crate::library;
use crate::limits::{append, spend};

pub fn percent(template: &str, operand: &Value) -> Result<String> {
    let values = match operand {
        Value::Tuple(items, _) => items.borrow().clone(),
        single => vec![single.clone()],
    };
    spend(values.len() + template.len() / 2)?;
    let mut unused = values.into_iter();
    let mut next = || {
        unused
            .next()
            .ok_or_else(|| Fault::new("too few values for the format string"))
    };
    let mut text = String::new();
    for piece in percent::pieces(template) {
        match piece.map_err(malformed_percent)? {
            Piece::Text(literal) => append(&mut text, literal)?,
            Piece::Percent => text.push('%'),
            Piece::Field(field) => {
                let spec = field.spec(|| next()?.int().map(i128::from))?;
                let value = match field.name {
                    Some(name) => subscript::get(operand, &Subscript::Index(Value::text(name)?))?,
                    None => next()?,
                };
                append(&mut text, &percent_field(&spec, field.kind, &value)?)?;
            }
        }
    }
    // Python takes these for a source of named values, which need not be used.
    let may_be_unused = matches!(operand, Value::Dict(_) | Value::List(_) | Value::Range(_));
    if unused.next().is_some() && !may_be_unused {
        fail!("too many values for the format string");
    }
    Ok(text)
}

fn malformed_percent(error: percent::Error) -> Fault {
    match error.problem {
        Problem::UnknownKind(kind) => Fault::new(format!("`%{kind}` is not a format")),
        _ => Fault::new("`%` is not a format"),
    }
}

fn percent_field(spec: &Spec, kind: char, value: &Value) -> Result<String> {
    let operand = match (kind, value) {
        ('s' | 'r' | 'a', _) => format::convert(value, kind)?,
        ('c', Value::Str(text)) if text.chars().count() == 1 => value.clone(),
        ('c', _) => Value::Int(value.int()?),
        ('d' | 'i' | 'u', Value::Float(number)) => Value::Int(truncate(*number)?),
        _ => value.clone(),
    };
    match spec::lay_out(spec, &operand, percent::apply)? {
        Some(formatted) => Ok(formatted),
        None => fail!("`%{kind}` does not apply to `{}`", value.type_name()),
    }
}

/// `str.format`, with the arguments of `call`.
pub fn braces(template: &str, call: &Call) -> Result<String> {
    spend(1 + template.len())?;
    braces::fill(template, call)
}

impl braces::Arguments for Call<'_> {
    type Value = Value;
    type Error = Fault;

    fn argument(&self, key: Key, written: &str) -> Result<Value> {
        let found = match key {
            Key::Index(index) => self.rest.get(index),
            Key::Name(name) => {
                spend(self.keywords.len())?;
                let pair = self.keywords.iter().find(|(keyword, _)| keyword == name);
                pair.map(|(_, value)| value)
            }
        };
        match found {
            Some(value) => Ok(value.clone()),
            None => fail!("`format` has no argument for `{{{written}}}`"),
        }
    }

    fn follow(&self, value: &Value, step: Step, _: &str) -> Result<Value> {
        let key = match step {
            Step::Attribute(name) => return library::attribute(value, name),
            Step::Item(Key::Name(name)) => Value::text(name)?,
            Step::Item(Key::Index(index)) => Value::Int(index.try_into().map_err(|_| overflow())?),
        };
        subscript::get(value, &Subscript::Index(key))
    }

    fn convert(&self, value: &Value, conversion: char) -> Result<Value> {
        format::convert(value, conversion)
    }

    fn format(&self, value: &Value, spec: &str) -> Result<String> {
        spec::format(value, spec)
    }

    fn append(&self, out: &mut String, text: &str) -> Result<()> {
        append(out, text)
    }

    fn charge(&self) -> Result<()> {
        spend(1)
    }

    fn malformed(&self, problem: Malformed) -> Fault {
        Fault::new(match problem {
            Malformed::LoneBrace(brace) => format!("the format string has an unmatched `{brace}`"),
            Malformed::Field(field) => format!("`{{{field}}}` is not a format field"),
            Malformed::Conversion(letter) => format!("`!{letter}` is not a conversion"),
            Malformed::MixedNumbering => {
                "a format string cannot mix `{}` with numbered fields".to_owned()
            }
        })
    }
}
