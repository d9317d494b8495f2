//! Python's two template languages, `%` and `str.format`. The engine lays out each single value.

use minijinja::Value;
use minijinja::formatting::{self, FormatStyle};
use minijinja::value::ValueKind;

use crate::builtins::call::{
    Call, Outcome, charge_items, check_length, invalid, items_of, text_of,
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
    let (mut out, mut rest, mut unused) = (
        String::with_capacity(template.len()),
        &*template,
        values.iter(),
    );
    let mut next = || {
        unused
            .next()
            .cloned()
            .ok_or_else(|| invalid("the format has more `%` fields than values"))
    };
    while let Some((before, after)) = rest.split_once('%') {
        out.push_str(before);
        rest = after;
        call.state.consume_fuel(STEPS_PER_FIELD)?;
        if let Some(after) = rest.strip_prefix('%') {
            out.push('%');
            rest = after;
            continue;
        }
        let mut named = None;
        if let Some((name, after)) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            named = Some(look_up(values.first(), name)?);
            rest = after;
        }
        let (options, after) = rest.split_at(
            rest.find(|c| !"-+ #0123456789.*".contains(c))
                .unwrap_or(rest.len()),
        );
        let mut after = after.strip_prefix(['h', 'l', 'L']).unwrap_or(after).chars();
        let kind = after
            .next()
            .ok_or_else(|| invalid("the format ends in a lone `%`; write `%%`"))?;
        rest = after.as_str();
        let mut options = options.to_owned();
        for _ in 0..options.matches('*').count().min(2) {
            let number =
                integer(&next()?).ok_or_else(|| invalid("`*` in a format takes a whole number"))?;
            options = options.replacen('*', &number.to_string(), 1);
        }
        out.push_str(&percent_field(
            call,
            &options,
            kind,
            &named.map_or_else(&mut next, Ok)?,
        )?);
        check_length(out.len())?;
    }
    let may_stay = matches!(values, [only] if matches!(only.kind(), ValueKind::Map | ValueKind::Seq) && !only.is_tuple());
    if unused.next().is_some() && !may_stay {
        return Err(invalid("the format has fewer `%` fields than values"));
    }
    Ok(call.changed(out + rest))
}

fn percent_field(call: &Call, options: &str, kind: char, value: &Value) -> Outcome<String> {
    let wrong = |expected| {
        invalid(format!(
            "`%{kind}` takes {expected}, but this is {}",
            describe(value)
        ))
    };
    let (kind, value) = match (kind, integer(value), real(value)) {
        ('s', ..) if call.subject.is_safe() => ('s', markup::escape(value)?),
        ('s' | 'r' | 'a', ..) => ('s', converted(call, value, kind)?),
        ('c', code, _) => {
            let text = value.as_str().and_then(|text| text.parse().ok());
            let character = text.or_else(|| char::from_u32(code?.try_into().ok()?));
            (
                's',
                Value::from(character.ok_or_else(|| wrong("a character or its code"))?),
            )
        }
        ('d' | 'i' | 'u', Some(number), _) => ('d', numbers::whole(Some(number))?),
        ('d' | 'i' | 'u', _, Some(number)) => ('d', numbers::truncated(number)?),
        ('o' | 'x' | 'X', Some(number), _) => (kind, numbers::whole(Some(number))?),
        ('e' | 'E' | 'f' | 'F' | 'g' | 'G', _, Some(number)) => (kind, Value::from(number)),
        ('o' | 'x' | 'X', ..) => return Err(wrong("a whole number")),
        ('d' | 'i' | 'u' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G', ..) => return Err(wrong("a number")),
        _ => {
            return Err(invalid(format!(
                "`%{options}{kind}` is not a format; write `%%` for a percent sign"
            )));
        }
    };
    if options.is_empty() && matches!(kind, 's' | 'd') {
        return Ok(python::to_text(&value)?.into_owned());
    }
    // The engine takes the flags in one order only.
    let (flags, size) = options.split_at(
        options
            .find(|c| !"-+ #0".contains(c))
            .unwrap_or(options.len()),
    );
    let counts = |flag| flags.contains(flag) && (kind != 's' || flag == '-');
    let flags: String = "#0- +".chars().filter(|&flag| counts(flag)).collect();
    check_numbers(size)?;
    let (width, precision) = size
        .split_once('.')
        .map_or((size, None), |(width, digits)| (width, Some(digits)));
    let core = |precision: &str| {
        lay_out(
            call,
            FormatStyle::Printf,
            &format!("%{flags}{precision}{kind}"),
            value.clone(),
        )
    };
    let text = match (kind, precision.map(|digits| digits.parse().unwrap_or(0))) {
        ('s', most) => python::to_text(&value)?
            .chars()
            .take(most.unwrap_or(usize::MAX))
            .collect(),
        (_, None) => core("")?,
        ('d' | 'o' | 'x' | 'X', Some(least)) => {
            let text = core("")?;
            padded(&text, least + lead_length(&text), '0', '=')
        }
        (_, Some(digits)) => core(&format!(".{digits}"))?,
    };
    let width = width.parse().unwrap_or(0);
    Ok(match (flags.contains('-'), flags.contains('0')) {
        (true, _) => padded(&text, width, ' ', '<'),
        (_, true) => padded(&text, width, '0', '='),
        _ => padded(&text, width, ' ', '>'),
    })
}

/// The length of a number's sign and prefix.
fn lead_length(number: &str) -> usize {
    let sign = usize::from(number.starts_with(['+', '-', ' ']));
    sign + if matches!(number.get(sign..sign + 2), Some("0b" | "0o" | "0x" | "0X")) {
        2
    } else {
        0
    }
}

/// The engine counts bytes, and cannot pad after a sign.
fn padded(text: &str, width: usize, fill: char, align: char) -> String {
    let spare = width.saturating_sub(text.chars().count());
    let (lead, body) = text.split_at(if align == '=' { lead_length(text) } else { 0 });
    let before = match align {
        '<' => 0,
        '^' => spare / 2,
        _ => spare,
    };
    let fill = fill.to_string();
    [
        lead,
        &fill.repeat(before),
        body,
        &fill.repeat(spare - before),
    ]
    .concat()
}

fn check_numbers(options: &str) -> Outcome<()> {
    let mut numbers = options
        .split(|c: char| !c.is_ascii_digit())
        .filter(|digits| !digits.is_empty());
    if numbers.any(|digits| !digits.parse().is_ok_and(|number: usize| number <= WIDEST)) {
        return Err(invalid(format!(
            "a width or precision exceeds the limit of {WIDEST}"
        )));
    }
    Ok(())
}

/// Applies `[[fill]align][sign][#][0][width][grouping][.precision][type]`.
fn with_options(call: &Call, value: Value, options: &str) -> Outcome<String> {
    check_numbers(options)?;
    let is_align = |character| "<>^=".contains(character);
    let mut characters = options.chars();
    let (fill, align, rest) = match (characters.next(), characters.next()) {
        (fill, Some(align)) if is_align(align) => (fill, Some(align), characters.as_str()),
        (Some(align), _) if is_align(align) => (None, Some(align), &options[1..]),
        _ => (None, None, options),
    };
    let (flags, rest) = rest.split_at(rest.find(|c| !"+- #".contains(c)).unwrap_or(rest.len()));
    let (width, rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len()),
    );
    let has_zeros = width.starts_with('0');
    let core = |rest: &str, value| {
        lay_out(
            call,
            FormatStyle::StrFormat,
            &format!("{{:{flags}{rest}}}"),
            value,
        )
    };
    let (text, usual) = match (real(&value), rest.strip_suffix('%')) {
        (Some(number), Some(rest)) => (
            core(&format!("{rest}f"), Value::from(number * 100.0))? + "%",
            '>',
        ),
        // Leading zeros are grouped like other digits.
        (Some(_), _) if has_zeros && align.is_none() => {
            return core(&format!("{width}{rest}"), value);
        }
        (Some(_), _) => (core(rest, value)?, '>'),
        (None, _) => (core(rest, value)?, '<'),
    };
    let align = align.unwrap_or(if has_zeros && usual == '>' {
        '='
    } else {
        usual
    });
    Ok(padded(
        &text,
        width.parse().unwrap_or(0),
        fill.unwrap_or(if has_zeros { '0' } else { ' ' }),
        align,
    ))
}

fn lay_out(call: &Call, style: FormatStyle, field: &str, value: Value) -> Outcome<String> {
    let found = describe(&value);
    let text = formatting::format(style, field, &[value]);
    let text =
        text.map_err(|_| invalid(format!("the format `{field}` does not apply to {found}")))?;
    charge_items(call.state, text.len()).map(|()| text)
}

/// Python's `str`, `repr` or `ascii`.
fn converted(call: &Call, value: &Value, conversion: char) -> Outcome {
    if conversion == 's' {
        return Ok(Value::from(&*text_of(call.state, value)?));
    }
    let text = python::repr(value)?;
    charge_items(call.state, text.len())?;
    let ascii = |c: char| {
        if c.is_ascii() {
            c.to_string()
        } else {
            python::escape(c)
        }
    };
    Ok(Value::from(if conversion == 'a' {
        text.chars().map(ascii).collect()
    } else {
        text
    }))
}

fn look_up(names: Option<&Value>, name: &str) -> Outcome {
    let value = names.and_then(|names| names.as_object()?.get_value(&Value::from(name)));
    value.ok_or_else(|| invalid(format!("the format is given no value named `{name}`")))
}

/// `str.format`
pub fn braces(call: &Call, names: Option<&Value>) -> Outcome {
    Braces {
        call,
        names,
        next: 0,
    }
    .expand(&call.text()?, false)
    .map(Value::from)
}

struct Braces<'c, 'a, 't, 'e> {
    call: &'c Call<'a, 't, 'e>,
    names: Option<&'c Value>,
    /// The position that an empty field stands for.
    next: usize,
}

impl Braces<'_, '_, '_, '_> {
    fn expand(&mut self, mut rest: &str, is_nested: bool) -> Outcome<String> {
        let lone = || invalid("the format has a lone brace; write `{{` or `}}`");
        let mut out = String::new();
        while let Some(at) = rest.find(['{', '}']) {
            self.call.state.consume_fuel(STEPS_PER_FIELD)?;
            out.push_str(&rest[..at]);
            let (brace, after) = rest[at..].split_at(1);
            if let Some(after) = after.strip_prefix(brace) {
                out.push_str(brace);
                rest = after;
                continue;
            }
            let mut depth = 1;
            let end = after.find(|character| {
                depth += i32::from(character == '{') - i32::from(character == '}');
                depth == 0
            });
            let end = end
                .filter(|&end| brace == "{" && !(is_nested && after[..end].contains('{')))
                .ok_or_else(lone)?;
            out.push_str(&self.field(&after[..end])?);
            check_length(out.len())?;
            rest = &after[end + 1..];
        }
        Ok(out + rest)
    }

    fn field(&mut self, field: &str) -> Outcome<String> {
        let (head, options) = field.split_once(':').unwrap_or((field, ""));
        let value = match head.split_once('!') {
            None => self.value(head)?,
            Some((path, conversion)) => match conversion.parse() {
                Ok(conversion @ ('s' | 'r' | 'a')) => {
                    converted(self.call, &self.value(path)?, conversion)?
                }
                _ => return Err(invalid(format!("`!{conversion}` is not a conversion"))),
            },
        };
        let options = self.expand(options, true)?;
        if options.is_empty() {
            return Ok(text_of(self.call.state, &value)?.into_owned());
        }
        let value = match (integer(&value), real(&value)) {
            (Some(number), _) => numbers::whole(Some(number))?,
            (_, None) if value.as_str().is_none() => {
                return Err(invalid(format!(
                    "the format `{{:{options}}}` does not apply to {}",
                    describe(&value)
                )));
            }
            _ => value,
        };
        with_options(self.call, value, &options)
    }

    fn value(&mut self, path: &str) -> Outcome {
        let mut steps = path
            .split(['.', '['])
            .map(|step| step.trim_end_matches(']'));
        let first = steps.next().unwrap_or_default();
        let position = if first.is_empty() {
            Some(self.next)
        } else {
            first.parse().ok()
        };
        self.next += usize::from(first.is_empty());
        let mut value = match position.map(|position| self.call.positional.get(position)) {
            Some(value) => value
                .cloned()
                .ok_or_else(|| invalid("the format has more fields than values"))?,
            None => look_up(self.names, first)?,
        };
        for step in steps {
            value = value.get_item(
                &step
                    .parse()
                    .map_or_else(|_| Value::from(step), |index: u64| Value::from(index)),
            )?;
            if value.is_undefined() {
                return Err(invalid(format!("the format's `{path}` does not exist")));
            }
        }
        Ok(value)
    }
}
