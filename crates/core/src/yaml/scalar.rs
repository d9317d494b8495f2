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
        _ if text.contains(is_letter_of_no_number) => "str",
        _ if INT.is_match(text) => "int",
        _ if FLOAT.is_match(text) => "float",
        _ => "str",
    }
}

fn is_letter_of_no_number(c: char) -> bool {
    // Hexadecimal digits, `0x`, `.inf` and `.nan`.
    const LETTERS_OF_NUMBERS: &str = "abcdefinxABCDEFIN";
    c.is_ascii_alphabetic() && !LETTERS_OF_NUMBERS.contains(c)
}

fn sign_and_digits(text: &str) -> (i8, String) {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    (sign, unsigned.replace('_', ""))
}

fn int(text: &str) -> Option<i128> {
    let (sign, digits) = sign_and_digits(text);
    let magnitude = match digits.as_bytes() {
        [b'0', b'b', ..] => i128::from_str_radix(&digits[2..], 2).ok(),
        [b'0', b'x', ..] => i128::from_str_radix(&digits[2..], 16).ok(),
        [b'0', ..] => i128::from_str_radix(&digits, 8).ok(),
        // Colons separate digits of base sixty: `1:30` is 90.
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

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(text: &str) -> Data {
        resolve(text, ScalarStyle::Plain, None).unwrap()
    }

    #[test]
    fn integers_come_in_five_bases() {
        for (text, expected) in [
            ("-1_000", -1000),
            ("0b101", 5),
            ("017", 15),
            ("0xFf", 255),
            ("1:30", 90),
        ] {
            assert!(
                matches!(plain(text), Data::Int(found) if found == expected),
                "{text}"
            );
        }
    }

    #[test]
    fn floats_have_a_dot() {
        for (text, expected) in [
            (".5", 0.5),
            ("1.e+3", 1000.0),
            ("1:30.5", 90.5),
            ("-.inf", f64::NEG_INFINITY),
        ] {
            assert!(
                matches!(plain(text), Data::Float(found) if found == expected),
                "{text}"
            );
        }
    }

    #[test]
    fn near_misses_are_text() {
        for text in ["1e3", "1.0e3", "09", "-.5", "2d.fill", "y", "tRUE"] {
            assert!(matches!(plain(text), Data::Str(..)), "{text}");
        }
    }

    #[test]
    fn quotes_and_tags_override_the_implied_type() {
        let quoted = |text, tag| resolve(text, ScalarStyle::SingleQuoted, tag);
        assert!(matches!(plain("Off"), Data::Bool(false)));
        assert!(matches!(plain("~"), Data::Null));
        assert!(matches!(quoted("Off", None), Ok(Data::Str(..))));
        assert!(matches!(quoted("7", Some("int")), Ok(Data::Int(7))));
        assert!(quoted("maybe", Some("bool")).is_err());
        assert!(quoted(&"9".repeat(40), Some("int")).is_err());
    }
}
