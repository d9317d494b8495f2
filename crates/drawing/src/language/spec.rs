//! Python's format specification language, as in `f"{x:>8.2f}"`.

use crate::error::{Result, fail};
use crate::language::Value;
use crate::language::format::{character, float_repr, general, scientific, str};
use crate::limits::{check_string, spend};

/// More digits than any float has.
const MAX_PRECISION: usize = 2_000;

/// `[[fill]align][sign][z][#][0][width][grouping][.precision][type]`
#[derive(Default)]
pub struct Spec {
    pub fill: Option<char>,
    pub align: Option<char>,
    pub sign: Option<char>,
    pub no_negative_zero: bool,
    pub alternate: bool,
    pub zero: bool,
    pub width: usize,
    pub grouping: Option<char>,
    pub precision: Option<usize>,
    pub kind: Option<char>,
}

/// Takes the next character if it is one of `choices`.
pub fn take(rest: &mut &str, choices: &str) -> Option<char> {
    let character = rest
        .chars()
        .next()
        .filter(|character| choices.contains(*character))?;
    *rest = &rest[character.len_utf8()..];
    Some(character)
}

pub fn take_number(rest: &mut &str) -> Option<usize> {
    let (digits, after) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len()),
    );
    *rest = after;
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

pub fn format(value: &Value, text: &str) -> Result<String> {
    if text.is_empty() {
        return str(value);
    }
    spend(text.len())?;
    let mut spec = Spec::default();
    let mut characters = text.chars();
    let mut rest = text;
    if let Some(fill) = characters
        .next()
        .filter(|_| characters.as_str().starts_with(['<', '>', '^', '=']))
    {
        (spec.fill, rest) = (Some(fill), characters.as_str());
    }
    spec.align = take(&mut rest, "<>^=");
    spec.sign = take(&mut rest, "+- ");
    spec.no_negative_zero = take(&mut rest, "z").is_some();
    spec.alternate = take(&mut rest, "#").is_some();
    spec.zero = take(&mut rest, "0").is_some();
    spec.width = take_number(&mut rest).unwrap_or(0);
    spec.grouping = take(&mut rest, ",_");
    let has_point = take(&mut rest, ".").is_some();
    spec.precision = if has_point {
        take_number(&mut rest)
    } else {
        None
    };
    spec.kind = take(&mut rest, "sbcdoxXneEfFgG%");
    if !rest.is_empty() || has_point != spec.precision.is_some() {
        fail!("`{text}` is not a format specification");
    }
    match spec.apply(value)? {
        Some(formatted) => Ok(formatted),
        None => fail!(
            "the format `{text}` does not apply to `{}`",
            value.type_name()
        ),
    }
}

impl Spec {
    /// `None` if the specification does not suit the value's type.
    pub fn apply(&self, value: &Value) -> Result<Option<String>> {
        check_string(self.width)?;
        spend(16 + self.width)?;
        let numeric = self.sign.is_some()
            || self.alternate
            || self.grouping.is_some()
            || self.align == Some('=');
        Ok(Some(match (value, self.kind) {
            (_, Some('b' | 'o' | 'x' | 'X')) if self.grouping == Some(',') => return Ok(None),
            (Value::Str(text), None | Some('s')) if !numeric => {
                spend(text.len() / 2)?;
                let text: String = text
                    .chars()
                    .take(self.precision.unwrap_or(usize::MAX))
                    .collect();
                self.pad("", &text, '<')
            }
            (Value::Int(_) | Value::Bool(_), Some('c')) => {
                self.pad("", &character(value.int()?)?, '>')
            }
            (Value::Int(_) | Value::Bool(_), None | Some('d' | 'n' | 'b' | 'o' | 'x' | 'X'))
                if self.precision.is_none() =>
            {
                self.integer(value.int()?, 0)
            }
            (Value::Float(_), None | Some('n'))
            | (
                Value::Float(_) | Value::Int(_) | Value::Bool(_),
                Some('e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%'),
            ) => self.float(value.float()?)?,
            _ => return Ok(None),
        }))
    }

    pub fn integer(&self, number: i64, least_digits: usize) -> String {
        let size = number.unsigned_abs();
        let (prefix, digits) = match self.kind {
            Some('b') => ("0b", format!("{size:b}")),
            Some('o') => ("0o", format!("{size:o}")),
            Some('x') => ("0x", format!("{size:x}")),
            Some('X') => ("0X", format!("{size:X}")),
            _ => ("", size.to_string()),
        };
        let digits = "0".repeat(least_digits.saturating_sub(digits.len())) + &digits;
        let group = if prefix.is_empty() { 3 } else { 4 };
        self.number(
            number < 0,
            if self.alternate { prefix } else { "" },
            &digits,
            "",
            group,
        )
    }

    fn float(&self, number: f64) -> Result<String> {
        let precision = self.precision.unwrap_or(6);
        if precision > MAX_PRECISION {
            fail!("the precision passes the limit of {MAX_PRECISION} digits");
        }
        let size = number.abs() * if self.kind == Some('%') { 100.0 } else { 1.0 };
        let point = if self.alternate && precision == 0 {
            "."
        } else {
            ""
        };
        let mut text = match self.kind {
            _ if !size.is_finite() => float_repr(size),
            Some('f' | 'F' | '%') => format!("{size:.precision$}{point}"),
            Some('e' | 'E') => {
                let (mantissa, exponent) = scientific(size, Some(precision));
                format!("{mantissa}{point}e{exponent:+03}")
            }
            Some(_) => general(size, Some(precision), false, self.alternate),
            None => general(size, self.precision, true, self.alternate),
        };
        spend(text.len().max(precision))?;
        let dropped = number.is_nan() || (self.no_negative_zero && text.parse() == Ok(0.0));
        match self.kind {
            Some('E' | 'F' | 'G') => text.make_ascii_uppercase(),
            Some('%') => text.push('%'),
            _ => {}
        }
        let mut fraction = text.as_str();
        take_number(&mut fraction);
        let whole = &text[..text.len() - fraction.len()];
        Ok(self.number(
            number.is_sign_negative() && !dropped,
            "",
            whole,
            fraction,
            3,
        ))
    }

    fn number(
        &self,
        negative: bool,
        prefix: &str,
        whole: &str,
        fraction: &str,
        group: usize,
    ) -> String {
        let sign = if negative {
            Some('-')
        } else {
            self.sign.filter(|sign| *sign != '-')
        };
        let lead: String = sign.into_iter().chain(prefix.chars()).collect();
        let default = if self.zero { '=' } else { '>' };
        let Some(separator) = self.grouping.filter(|_| !whole.is_empty()) else {
            return self.pad(&lead, &[whole, fraction].concat(), default);
        };
        // Leading zeros are grouped like any other digits.
        let zeros = self.fill() == '0' && self.align.unwrap_or(default) == '=';
        let least = if zeros {
            self.width.saturating_sub(lead.len() + fraction.len())
        } else {
            0
        };
        let mut reversed = String::new();
        for (index, digit) in whole
            .chars()
            .rev()
            .chain(std::iter::repeat('0'))
            .enumerate()
        {
            if index >= whole.len() && reversed.len() >= least {
                break;
            }
            if index > 0 && index.is_multiple_of(group) {
                reversed.push(separator);
            }
            reversed.push(digit);
        }
        self.pad(
            &lead,
            &reversed
                .chars()
                .rev()
                .chain(fraction.chars())
                .collect::<String>(),
            default,
        )
    }

    fn fill(&self) -> char {
        self.fill.unwrap_or(if self.zero { '0' } else { ' ' })
    }

    fn pad(&self, lead: &str, body: &str, default_align: char) -> String {
        let spare = self.width.saturating_sub(lead.len() + body.chars().count());
        let (before, inside, after) = match self.align.unwrap_or(default_align) {
            '<' => (0, 0, spare),
            '^' => (spare / 2, 0, spare - spare / 2),
            '=' => (0, spare, 0),
            _ => (spare, 0, 0),
        };
        let fill = self.fill().to_string();
        [
            &fill.repeat(before),
            lead,
            &fill.repeat(inside),
            body,
            &fill.repeat(after),
        ]
        .concat()
    }
}
