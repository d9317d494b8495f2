//! Conditions: reading, evaluating and writing them. Values compare as Python's do.

use std::borrow::Cow;
use std::fmt;

use itertools::Itertools;
use serde_json::Value as Json;

use crate::Properties;
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::quoted;

const DEEPEST: usize = 64;

#[derive(Clone, PartialEq)]
pub enum Condition {
    Literal(Json),
    Variable(String),
    /// `version[0]`
    Index(Box<Self>, Box<Self>),
    Equal(Box<Self>, Box<Self>),
    Unequal(Box<Self>, Box<Self>),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
}

impl Condition {
    /// Leaves the cursor on the first thing that is no part of the condition.
    pub fn parse(cursor: &mut Cursor<'_>) -> Parsed<Self> {
        disjunction(cursor, 0)
    }

    /// The plainest way to say that a variable has a value, if the syntax can say it.
    pub fn that(name: &str, value: &Json) -> Option<Self> {
        let variable = Box::new(Self::Variable(name.to_owned()));
        match value {
            Json::Bool(true) => Some(*variable),
            Json::Bool(false) => Some(Self::Not(variable)),
            _ if is_nameable(value) => Some(Self::Equal(
                variable,
                Box::new(Self::Literal(value.clone())),
            )),
            _ => None,
        }
    }

    /// A variable that the run lacks is false, and equal to no literal.
    pub fn holds(&self, properties: &Properties) -> bool {
        match self {
            Self::Equal(left, right) => {
                are_equal(&left.value(properties), &right.value(properties))
            }
            Self::Unequal(left, right) => {
                !are_equal(&left.value(properties), &right.value(properties))
            }
            Self::Not(inner) => !inner.holds(properties),
            Self::And(parts) => parts.iter().all(|part| part.holds(properties)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(properties)),
            Self::Literal(_) | Self::Variable(_) | Self::Index(..) => {
                is_truthy(&self.value(properties))
            }
        }
    }

    fn value<'a>(&'a self, properties: &'a Properties) -> Cow<'a, Json> {
        match self {
            Self::Literal(value) => Cow::Borrowed(value),
            Self::Variable(name) => properties
                .get(name)
                .map_or_else(Cow::default, Cow::Borrowed),
            Self::Index(whole, index) => {
                let part = part_of(&whole.value(properties), &index.value(properties));
                Cow::Owned(part.unwrap_or_default())
            }
            _ => Cow::Owned(self.holds(properties).into()),
        }
    }

    /// Each use of a variable, with the literal that it is compared to.
    pub fn mentions(&self) -> Vec<(&str, Option<&Json>)> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Variable(name) => vec![(name, None)],
            Self::Not(inner) => inner.mentions(),
            Self::Index(whole, index) => [whole.mentions(), index.mentions()].concat(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::mentions).collect(),
            Self::Equal(left, right) | Self::Unequal(left, right) => {
                let literal = left.literal().or(right.literal());
                let uses = left.mentions().into_iter().chain(right.mentions());
                uses.map(|(name, inner)| (name, inner.or(literal)))
                    .collect()
            }
        }
    }

    /// For `"linux"[0]` it is the whole text, which is a value that `os[0] == "linux"[0]` singles out.
    fn literal(&self) -> Option<&Json> {
        match self {
            Self::Literal(value) => Some(value),
            Self::Index(whole, _) => whole.literal(),
            _ => None,
        }
    }

    fn as_operand(&self) -> String {
        match self {
            Self::Equal(..) | Self::Unequal(..) | Self::And(_) | Self::Or(_) => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |side: &Self| {
            if matches!(side, Self::Not(_)) {
                format!("({side})")
            } else {
                side.as_operand()
            }
        };
        match self {
            Self::Literal(Json::String(text)) => f.write_str(&quoted(text)),
            Self::Literal(number) => write!(f, "{number}"),
            Self::Variable(name) => f.write_str(name),
            Self::Index(whole, index) => write!(f, "{whole}[{index}]"),
            Self::Equal(left, right) => write!(f, "{} == {}", side(left), side(right)),
            Self::Unequal(left, right) => write!(f, "{} != {}", side(left), side(right)),
            Self::Not(inner) => write!(f, "not {}", inner.as_operand()),
            Self::And(parts) => f.write_str(&parts.iter().map(Self::as_operand).join(" and ")),
            Self::Or(parts) => f.write_str(&parts.iter().map(Self::as_operand).join(" or ")),
        }
    }
}

/// Whether a condition can single out this value. There are no negative numbers and no exponents.
pub fn is_nameable(value: &Json) -> bool {
    match value {
        Json::Bool(_) | Json::String(_) => true,
        Json::Number(number) => number
            .to_string()
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.'),
        _ => false,
    }
}

pub fn is_variable_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.bytes().all(is_word_byte)
        && !["and", "or", "not", "if"].contains(&name)
}

pub fn is_truthy(value: &Json) -> bool {
    match value {
        Json::Null => false,
        Json::String(text) => !text.is_empty(),
        Json::Array(items) => !items.is_empty(),
        Json::Object(entries) => !entries.is_empty(),
        other => number(other) != Some(0.0),
    }
}

/// `whole[index]`
fn part_of(whole: &Json, index: &Json) -> Option<Json> {
    let position = || usize::try_from(index.as_u64()?).ok();
    match whole {
        Json::String(text) => Some(text.chars().nth(position()?)?.to_string().into()),
        Json::Array(items) => items.get(position()?).cloned(),
        other => other.get(index.as_str()?).cloned(),
    }
}

fn number(value: &Json) -> Option<f64> {
    value.as_f64().or(value.as_bool().map(f64::from))
}

fn are_equal(left: &Json, right: &Json) -> bool {
    left == right || number(left).is_some_and(|left| Some(left) == number(right))
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-') || !byte.is_ascii()
}

fn eat_keyword(cursor: &mut Cursor<'_>, keyword: &str) -> bool {
    cursor.skip_spaces();
    let mut ahead = *cursor;
    ahead.take_while(is_word_byte) == keyword && cursor.eat(keyword)
}

fn disjunction(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Condition> {
    let conjunction = |cursor: &mut Cursor<'_>| {
        joined(cursor, "and", Condition::And, |cursor| {
            negation(cursor, depth)
        })
    };
    joined(cursor, "or", Condition::Or, conjunction)
}

fn joined(
    cursor: &mut Cursor<'_>,
    keyword: &str,
    join: fn(Vec<Condition>) -> Condition,
    part: impl Fn(&mut Cursor<'_>) -> Parsed<Condition>,
) -> Parsed<Condition> {
    let mut parts = vec![part(cursor)?];
    while eat_keyword(cursor, keyword) {
        parts.push(part(cursor)?);
    }
    Ok(if parts.len() == 1 {
        parts.remove(0)
    } else {
        join(parts)
    })
}

fn deeper(cursor: &Cursor<'_>, depth: usize) -> Parsed<usize> {
    if depth < DEEPEST {
        Ok(depth + 1)
    } else {
        cursor.fault(format!(
            "the condition exceeds the nesting limit of {DEEPEST}"
        ))
    }
}

fn negation(cursor: &mut Cursor<'_>, mut depth: usize) -> Parsed<Condition> {
    if eat_keyword(cursor, "not") {
        let inner = negation(cursor, deeper(cursor, depth)?)?;
        return Ok(Condition::Not(Box::new(inner)));
    }
    let mut left = operand(cursor, depth)?;
    loop {
        cursor.skip_spaces();
        let compare = match cursor.rest() {
            [b'=', b'=', ..] => Condition::Equal,
            [b'!', b'=', ..] => Condition::Unequal,
            _ => return Ok(left),
        };
        cursor.at += "==".len();
        depth = deeper(cursor, depth)?;
        left = compare(Box::new(left), Box::new(operand(cursor, depth)?));
    }
}

fn operand(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Condition> {
    cursor.skip_spaces();
    let start = *cursor;
    match cursor.peek() {
        Some(quote @ (b'"' | b'\'')) => {
            let text = Condition::Literal(cursor.enclosed(quote)?.into());
            with_any_index(text, cursor, depth)
        }
        Some(b'(') => bracketed(cursor, ")", depth),
        Some(b'0'..=b'9') => {
            let digits = cursor.take_while(|byte| is_word_byte(byte) || byte == b'.');
            match plain_number(digits) {
                Some(number) => Ok(Condition::Literal(number)),
                None => start.fault(format!(
                    "`{digits}` is not a plain number; quote it if it is text"
                )),
            }
        }
        _ => {
            let name = cursor.take_while(is_word_byte);
            if !is_variable_name(name) {
                return start.fault("expected a variable, a number or quoted text");
            }
            with_any_index(Condition::Variable(name.to_owned()), cursor, depth)
        }
    }
}

fn with_any_index(whole: Condition, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Condition> {
    if cursor.peek() != Some(b'[') {
        return Ok(whole);
    }
    let index = bracketed(cursor, "]", depth)?;
    Ok(Condition::Index(Box::new(whole), Box::new(index)))
}

/// A whole number or a decimal fraction, without an exponent.
fn plain_number(digits: &str) -> Option<Json> {
    if let Ok(whole) = digits.parse::<u64>() {
        return Some(whole.into());
    }
    if digits.contains(['e', 'E']) {
        return None;
    }
    digits.parse::<f64>().ok().map(Json::from)
}

fn bracketed(cursor: &mut Cursor<'_>, close: &str, depth: usize) -> Parsed<Condition> {
    cursor.at += 1;
    let inner = disjunction(cursor, deeper(cursor, depth)?)?;
    if cursor.eat(close) {
        Ok(inner)
    } else {
        cursor.fault(format!("expected `{close}`"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use serde_json::json;

    fn parsed(text: &str) -> Result<Condition, String> {
        Condition::parse(&mut Cursor { text, at: 0 }).map_err(|fault| fault.message)
    }

    fn holds(text: &str) -> bool {
        let run = json!({"os": "linux", "debug": true, "bits": 64, "version": "10.2", "empty": ""});
        parsed(text).unwrap().holds(run.as_object().unwrap())
    }

    #[test]
    fn and_binds_tighter_than_or_and_comparison_tighter_than_not() {
        assert!(holds("debug or empty and empty"));
        assert!(!holds("(debug or empty) and empty"));
        assert!(holds("not os == 'mac'"));
    }

    #[test]
    fn values_compare_as_in_python() {
        assert!(holds("bits == 64.0 and debug == 1 and version[0] == '1'"));
        assert!(holds("os[1] == 'win'[1] and os[0] != 'win'[0]"));
        assert!(!holds("bits == '64'"));
    }

    #[test]
    fn a_missing_variable_is_false_and_equal_to_no_literal() {
        assert!(holds("not missing and missing != '' and missing != 0"));
        assert!(!holds("notable"));
    }

    #[test]
    fn comparisons_are_written_in_brackets_when_joined() {
        let written = parsed("os=='mac' and not debug").unwrap().to_string();
        assert_eq!(written, r#"(os == "mac") and not debug"#);
    }

    #[test]
    fn a_value_without_a_literal_gets_no_condition() {
        assert!(Condition::that("n", &json!(-1)).is_none());
        assert_eq!(
            Condition::that("n", &json!(false)).unwrap().to_string(),
            "not n"
        );
    }

    #[test]
    fn faults_are_named() {
        for (text, fault) in [
            ("n == 1e3", "not a plain number"),
            ("(a", "expected `)`"),
            (&"(".repeat(DEEPEST + 1), "nesting limit"),
        ] {
            assert!(parsed(text).err().unwrap().contains(fault), "{text}");
        }
    }
}
