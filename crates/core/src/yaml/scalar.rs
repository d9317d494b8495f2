//! The types of YAML 1.1 scalars, as PyYAML resolves them.

use std::sync::LazyLock;

use regex::Regex;
use saphyr_parser::ScalarStyle;

use crate::yaml::node::Data;

static INT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new("^[-+]?(?:0b[01_]+|0x[0-9a-fA-F_]+|0[0-7_]*|[1-9][0-9_]*(?::[0-5]?[0-9])*)$")
        .expect("a valid pattern")
});
/// A float needs its dot, and an exponent its sign: `1e3` is text.
static FLOAT: LazyLock<Regex> = LazyLock::new(|| {
    let decimal = r"(?:[-+]?[0-9][0-9_]*\.|\.[0-9])[0-9_]*(?:[eE][-+][0-9]+)?";
    let base_sixty = r"[-+]?[0-9][0-9_]*(?::[0-5]?[0-9])+\.[0-9_]*";
    Regex::new(&format!(
        r"^(?:{decimal}|{base_sixty}|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$"
    ))
    .expect("a valid pattern")
});

/// Types a scalar. `tag` is the name after `!!`.
pub fn resolve(text: &str, style: ScalarStyle, tag: Option<&str>) -> Result<Data, String> {
    let tag = tag.unwrap_or_else(|| {
        if style == ScalarStyle::Plain {
            implied_tag(text)
        } else {
            "str"
        }
    });
    let data = match tag {
        "str" | "timestamp" => Some(Data::Str(text.into(), style)),
        "null" => Some(Data::Null),
        "bool" => match text.to_ascii_lowercase().as_str() {
            "yes" | "true" | "on" => Some(Data::Bool(true)),
            "no" | "false" | "off" => Some(Data::Bool(false)),
            _ => None,
        },
        "int" => int(text).map(Data::Int),
        "float" => float(text).map(Data::Float),
        _ => return Err(format!("the tag `!!{tag}` is not supported here")),
    };
    data.ok_or_else(|| match tag {
        "int" => format!(
            "`{text}` is no integer within the limit of 128 bits; quote it to keep it as text"
        ),
        _ => format!("`{text}` is not a valid `!!{tag}`"),
    })
}

fn implied_tag(text: &str) -> &'static str {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => "null",
        "yes" | "Yes" | "YES" | "true" | "True" | "TRUE" | "on" | "On" | "ON" => "bool",
        "no" | "No" | "NO" | "false" | "False" | "FALSE" | "off" | "Off" | "OFF" => "bool",
        _ if !text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) => "str",
        // Every test name starts with `2d.`, and matching the patterns is slow.
        _ if text
            .contains(|c: char| c.is_ascii_alphabetic() && !"abcdefinxABCDEFIN".contains(c)) =>
        {
            "str"
        }
        _ if INT.is_match(text) => "int",
        _ if FLOAT.is_match(text) => "float",
        _ => "str",
    }
}

fn sign_and_digits(text: &str) -> (i8, String) {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    (
        sign,
        text.strip_prefix(['-', '+'])
            .unwrap_or(text)
            .replace('_', ""),
    )
}

fn int(text: &str) -> Option<i128> {
    let (sign, digits) = sign_and_digits(text);
    let magnitude = match digits.as_bytes() {
        [b'0', b'b', ..] => i128::from_str_radix(&digits[2..], 2).ok(),
        [b'0', b'x', ..] => i128::from_str_radix(&digits[2..], 16).ok(),
        [b'0', ..] => i128::from_str_radix(&digits, 8).ok(),
        _ => digits.split(':').try_fold(0_i128, |sum, part| {
            sum.checked_mul(60)?.checked_add(part.parse().ok()?)
        }),
    };
    magnitude?.checked_mul(sign.into())
}

fn float(text: &str) -> Option<f64> {
    let (sign, digits) = sign_and_digits(text);
    let magnitude = match digits.to_ascii_lowercase().as_str() {
        ".inf" => f64::INFINITY,
        ".nan" => f64::NAN,
        digits => digits.split(':').try_fold(0.0, |sum, part| {
            Some(sum * 60.0 + part.parse::<f64>().ok()?)
        })?,
    };
    Some(magnitude * f64::from(sign))
}
