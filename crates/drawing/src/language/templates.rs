//! Fills in templates: `text % values` and `text.format(…)`.

use crate::error::{Fault, Result, fail};
use crate::language::arithmetic::truncate;
use crate::language::spec::{self, Spec, take, take_number};
use crate::language::subscript::{self, Subscript};
use crate::language::{Call, Value, format};
use crate::library;
use crate::limits::{append, check_string, descend, spend};

pub fn percent(template: &str, operand: &Value) -> Result<String> {
    let values = match operand {
        Value::Tuple(items, _) => items.borrow().clone(),
        single => vec![single.clone()],
    };
    spend(values.len() + template.len() / 2)?;
    let mut values = values.into_iter();
    let mut next = || {
        values
            .next()
            .ok_or_else(|| Fault::new("too few values for the format string"))
    };
    let mut text = String::new();
    let mut rest = template;
    while let Some((literal, after)) = rest.split_once('%') {
        append(&mut text, literal)?;
        rest = after;
        if take(&mut rest, "%").is_some() {
            text.push('%');
            continue;
        }
        let mut named = None;
        if let Some((key, after)) = rest
            .strip_prefix('(')
            .and_then(|inside| inside.split_once(')'))
        {
            named = Some(subscript::get(
                operand,
                &Subscript::Index(Value::text(key)?),
            )?);
            rest = after;
        }
        let spec = percent_spec(&mut rest, &mut next)?;
        append(
            &mut text,
            &percent_field(spec, &named.map_or_else(&mut next, Ok)?)?,
        )?;
    }
    if next().is_ok() && !matches!(operand, Value::Dict(_)) {
        fail!("too many values for the format string");
    }
    append(&mut text, rest)?;
    Ok(text)
}

/// Reads the flags, width, precision and letter after a `%`.
fn percent_spec(rest: &mut &str, next: &mut dyn FnMut() -> Result<Value>) -> Result<Spec> {
    let mut spec = Spec::default();
    while let Some(flag) = take(rest, "-+ #0") {
        match flag {
            '-' => spec.align = Some('<'),
            '#' => spec.alternate = true,
            '0' => spec.zero = true,
            _ => spec.sign = spec.sign.max(Some(flag)),
        }
    }
    let mut number = |rest: &mut &str| match take(rest, "*") {
        Some(_) => next()?.int(),
        None => Ok(take_number(rest).map_or(0, |number| number.try_into().unwrap_or(i64::MAX))),
    };
    let width = number(rest)?;
    spec.width = width.unsigned_abs() as usize;
    if width < 0 {
        spec.align = Some('<');
    }
    spec.zero &= spec.align.is_none();
    if take(rest, ".").is_some() {
        spec.precision = Some(number(rest)?.max(0) as usize);
    }
    take(rest, "hlL");
    spec.kind = take(rest, "sracdiuoxXeEfFgG");
    if spec.kind.is_none() {
        fail!(
            "`%{}` is not a format",
            rest.chars().take(1).collect::<String>()
        );
    }
    Ok(spec)
}

fn percent_field(spec: Spec, value: &Value) -> Result<String> {
    let kind = spec.kind.unwrap_or('s');
    let as_text = Spec {
        align: spec.align.or(Some('>')),
        width: spec.width,
        precision: spec.precision,
        ..Spec::default()
    };
    let formatted = match (kind, value) {
        ('s' | 'r' | 'a', _) => as_text.apply(&format::convert(value, &kind.to_string())?)?,
        ('c', Value::Str(text)) if text.chars().count() == 1 => as_text.apply(value)?,
        ('c', _) => as_text.apply(&Value::string(format::character(value.int()?)?)?)?,
        ('d' | 'i' | 'u', Value::Float(number)) => {
            return percent_field(spec, &Value::Int(truncate(*number)?));
        }
        ('d' | 'i' | 'u' | 'o' | 'x' | 'X', _) => {
            let digits = spec.precision.unwrap_or(0);
            check_string(digits.max(spec.width))?;
            spend(16 + digits + spec.width)?;
            value.as_int().map(|number| spec.integer(number, digits))
        }
        _ => spec.apply(value)?,
    };
    formatted.ok_or_else(|| format!("`%{kind}` does not apply to `{}`", value.type_name()).into())
}

/// `str.format`, with the arguments of `call`.
pub fn braces(template: &str, call: &Call) -> Result<String> {
    Filler {
        call,
        automatic: 0,
        manual: false,
    }
    .fill(template)
}

struct Filler<'a> {
    call: &'a Call<'a>,
    /// How many `{}` have been filled.
    automatic: usize,
    /// Whether a `{0}` has been.
    manual: bool,
}

impl Filler<'_> {
    fn fill(&mut self, mut rest: &str) -> Result<String> {
        let _level = descend()?;
        spend(rest.len())?;
        let mut text = String::new();
        while let Some(start) = rest.find(['{', '}']) {
            append(&mut text, &rest[..start])?;
            rest = &rest[start..];
            if rest.starts_with("{{") || rest.starts_with("}}") {
                text.push_str(&rest[..1]);
                rest = &rest[2..];
                continue;
            }
            let mut depth = 0;
            let end = rest.bytes().position(|byte| {
                depth += i32::from(byte == b'{') - i32::from(byte == b'}');
                depth <= 0
            });
            let Some(end @ 1..) = end else {
                fail!("the format string has an unmatched `{}`", &rest[..1])
            };
            append(&mut text, &self.field(&rest[1..end])?)?;
            rest = &rest[end + 1..];
        }
        append(&mut text, rest)?;
        Ok(text)
    }

    /// Fills `name.attribute[index]!conversion:spec`.
    fn field(&mut self, field: &str) -> Result<String> {
        let (path, spec) = field.split_once(':').unwrap_or((field, ""));
        let (path, conversion) = path
            .split_once('!')
            .map_or((path, None), |(path, letter)| (path, Some(letter)));
        let word_end = |text: &str| text.find(['.', '[']).unwrap_or(text.len());
        let (name, mut path) = path.split_at(word_end(path));
        let mut value = self.argument(name)?;
        while !path.is_empty() {
            if let Some(after) = path.strip_prefix('.') {
                let (attribute, after) = after.split_at(word_end(after));
                (value, path) = (library::attribute(&value, attribute)?, after);
            } else if let Some((key, after)) = path
                .strip_prefix('[')
                .and_then(|inside| inside.split_once(']'))
            {
                let key = key
                    .parse::<u32>()
                    .map_or_else(|_| Value::text(key), |index| Ok(Value::Int(index.into())))?;
                (value, path) = (subscript::get(&value, &Subscript::Index(key))?, after);
            } else {
                fail!("`{{{field}}}` is not a format field");
            }
        }
        if let Some(conversion) = conversion {
            value = format::convert(&value, conversion)?;
        }
        spec::format(&value, &self.fill(spec)?)
    }

    fn argument(&mut self, name: &str) -> Result<Value> {
        let found = if name.is_empty() {
            self.automatic += 1;
            self.call.rest.get(self.automatic - 1)
        } else if let Ok(index) = name.parse::<usize>() {
            self.manual = true;
            self.call.rest.get(index)
        } else {
            spend(self.call.keywords.len())?;
            self.call
                .keywords
                .iter()
                .find(|(keyword, _)| keyword == name)
                .map(|(_, value)| value)
        };
        if self.manual && self.automatic > 0 {
            fail!("a format string cannot mix `{{}}` with numbered fields");
        }
        found
            .cloned()
            .ok_or_else(|| format!("`format` has no argument for `{{{name}}}`").into())
    }
}
