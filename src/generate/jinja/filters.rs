//! Filters that minijinja lacks or that differ from Jinja2's.

use std::borrow::Cow;

use minijinja::formatting::{FormatStyle, format};
use minijinja::value::{Kwargs, Rest, ValueKind};
use minijinja::{Environment, Error, ErrorKind, State, Value};

use super::json;
use super::python::{self, is_space, to_text};

/// For suggestions.
pub const NAMES: &[&str] = &[
    "abs",
    "attr",
    "batch",
    "capitalize",
    "count",
    "default",
    "dictsort",
    "double_quote_escape",
    "escape",
    "first",
    "float",
    "format",
    "groupby",
    "indent",
    "int",
    "items",
    "join",
    "last",
    "length",
    "list",
    "lower",
    "map",
    "max",
    "min",
    "reject",
    "rejectattr",
    "replace",
    "reverse",
    "round",
    "safe",
    "select",
    "selectattr",
    "slice",
    "sort",
    "string",
    "sum",
    "title",
    "tojson",
    "trim",
    "unique",
    "upper",
    "urlencode",
];

pub fn install(environment: &mut Environment<'static>) {
    environment.set_unknown_method_callback(minijinja_contrib::pycompat::unknown_method_callback);
    environment.add_filter("double_quote_escape", double_quote_escape);
    environment.add_filter("e", escape);
    environment.add_filter("escape", escape);
    environment.add_filter("float", float);
    environment.add_filter("format", printf);
    environment.add_filter("indent", indent);
    environment.add_filter("int", int);
    environment.add_filter("round", round);
    environment.add_filter("string", |value: &Value| to_text(value).map(Cow::into_owned));
    environment.add_filter("tojson", json::tojson);
    environment.add_filter("trim", trim);
}

/// An argument given by position or by name.
pub(super) fn argument(positional: Option<Value>, options: &Kwargs, name: &str) -> Result<Option<Value>, Error> {
    Ok(options.get::<Option<Value>>(name)?.or(positional))
}

/// An indentation given as text or as a number of spaces.
pub(super) fn padding(width: &Value) -> Result<String, Error> {
    const WIDEST: i64 = 10_000;
    match (width.as_str(), width.as_i64()) {
        (Some(text), _) => Ok(text.to_owned()),
        (_, Some(count @ ..=WIDEST)) => Ok(" ".repeat(count.max(0) as usize)),
        _ => Err(Error::new(
            ErrorKind::InvalidOperation,
            format!("an indentation is text, or a number up to the limit of {WIDEST}"),
        )),
    }
}

fn double_quote_escape(value: &Value) -> Result<String, Error> {
    Ok(to_text(value)?.replace('\\', "\\\\").replace('"', "\\\""))
}

fn escape(value: &Value) -> Result<Value, Error> {
    if value.is_safe() {
        return Ok(value.clone());
    }
    let text = to_text(value)?.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    Ok(Value::from_safe_string(text.replace('"', "&#34;").replace('\'', "&#39;")))
}

fn trim(value: &Value, characters: Option<&str>) -> Result<Value, Error> {
    let text = to_text(value)?;
    Ok(Value::from(text.trim_matches(|c| characters.map_or_else(|| is_space(c), |set| set.contains(c)))))
}

fn indent(state: &State, value: &Value, arguments: Rest<Value>) -> Result<String, Error> {
    let (width, first, blank, options): (_, _, _, Kwargs) = minijinja::value::from_args(&arguments)?;
    let padding = padding(&argument(width, &options, "width")?.unwrap_or(Value::from(4)))?;
    let first = argument(first, &options, "first")?.is_some_and(|flag| flag.is_true());
    let blank = argument(blank, &options, "blank")?.is_some_and(|flag| flag.is_true());
    options.assert_all_used()?;
    let text = to_text(value)?;
    let mut out = String::with_capacity(text.len() + text.len() / 4);
    for (index, line) in python::lines_with_ends(&text).enumerate() {
        if (index > 0 || first) && (blank || !line.chars().all(is_space)) {
            state.consume_fuel(padding.len() as u64 / 64)?;
            out.push_str(&padding);
        }
        out.push_str(line);
    }
    Ok(out)
}

fn number(value: &Value) -> Option<f64> {
    match value.as_str() {
        Some(text) => text.trim_matches(is_space).parse().ok(),
        None if value.kind() == ValueKind::Bool => Some(f64::from(value.is_true())),
        None => f64::try_from(value.clone()).ok(),
    }
}

fn float(value: &Value, default: Option<Value>) -> Value {
    number(value).map_or_else(|| default.unwrap_or(Value::from(0.0)), Value::from)
}

fn int(value: &Value, default: Option<Value>) -> Value {
    if value.is_integer() {
        return value.clone();
    }
    number(value).map_or_else(|| default.unwrap_or(Value::from(0)), |number| Value::from(number as i64))
}

fn round(value: &Value, precision: Option<usize>) -> Result<Value, Error> {
    if value.is_integer() {
        return Ok(value.clone());
    }
    let number = f64::try_from(value.clone())?;
    Ok(Value::from(format!("{number:.*}", precision.unwrap_or(0).min(400)).parse().unwrap_or(number)))
}

fn printf(template: &str, arguments: Rest<Value>) -> Result<String, Error> {
    let conversions = template.replace("%%", "");
    let conversions = conversions.split('%').skip(1).map(|spec| spec.chars().find(char::is_ascii_alphabetic));
    let convert = |(argument, conversion): (&Value, _)| match conversion {
        Some('d' | 'i') if argument.is_number() => Ok(int(argument, None)),
        Some('s') => to_text(argument).map(Value::from),
        _ => Ok(argument.clone()),
    };
    let arguments: Vec<Value> = arguments.iter().zip(conversions).map(convert).collect::<Result<_, _>>()?;
    format(FormatStyle::Printf, template, &arguments)
}
