//! Python's format specification language, as in `f"{x:>8.2f}"`.

use std::iter::repeat_n;

use crate::scan::{split_digits, take, take_number};
use crate::{numbers, repr, text};

/// The most digits of a float that are laid out. Rust's own formatting panics not far above it.
pub const MAX_PRECISION: usize = 60_000;
pub const DEFAULT_PRECISION: usize = 6;
/// Without a precision, a float takes an exponent from this power of ten.
const REPR_DIGITS: i32 = 16;
/// A float below this power of ten takes an exponent.
const SMALLEST_FIXED_EXPONENT: i32 = -4;

/// A value that a specification can lay out. A boolean counts as an `Int`.
#[derive(Clone, Copy, Debug)]
pub enum Scalar<'a> {
    Text(&'a str),
    Int(i128),
    Float(f64),
}

/// `[[fill]align][sign][z][#][0][width][grouping][.precision][type]`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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

impl Spec {
    /// `None` if `text` is not a specification.
    pub fn parse(text: &str) -> Option<Self> {
        let mut spec = Self::default();
        let mut rest = text;
        let mut characters = text.chars();
        let first = characters.next();
        if characters.as_str().starts_with(['<', '>', '^', '=']) {
            spec.fill = first;
            rest = characters.as_str();
        }
        spec.align = take(&mut rest, "<>^=");
        spec.sign = take(&mut rest, "+- ");
        spec.no_negative_zero = take(&mut rest, "z").is_some();
        spec.alternate = take(&mut rest, "#").is_some();
        spec.zero = take(&mut rest, "0").is_some();
        spec.width = take_number(&mut rest).unwrap_or(0);
        spec.grouping = take(&mut rest, ",_");
        if take(&mut rest, ".").is_some() {
            spec.precision = Some(take_number(&mut rest)?);
        }
        spec.kind = take(&mut rest, "sbcdoxXneEfFgG%");
        if rest.is_empty() { Some(spec) } else { None }
    }

    /// Whether the type letter is one that turns an integer into a float.
    pub fn has_float_kind(&self) -> bool {
        matches!(self.kind, Some('e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%'))
    }

    /// Python's `format`. `None` if the specification does not suit the value.
    pub fn apply(&self, value: Scalar) -> Option<String> {
        if !self.allows_its_grouping() {
            return None;
        }
        let has_number_flags = self.sign.is_some() || self.alternate || self.no_negative_zero;
        match (value, self.kind) {
            (Scalar::Text(_), _)
                if has_number_flags || self.grouping.is_some() || self.align == Some('=') =>
            {
                None
            }
            (Scalar::Text(text), None | Some('s')) => Some(self.text(text, '<')),
            (Scalar::Int(number), _) if self.has_float_kind() => self.float(number as f64),
            (Scalar::Int(_), _) if self.precision.is_some() || self.no_negative_zero => None,
            (Scalar::Int(code), Some('c')) if !has_number_flags => {
                let character = numbers::character(code)?;
                Some(self.pad("", character.encode_utf8(&mut [0; 4]), '>'))
            }
            (Scalar::Int(number), None | Some('d' | 'n' | 'b' | 'o' | 'x' | 'X')) => {
                Some(self.integer(number, 0))
            }
            (Scalar::Float(number), None | Some('n')) => self.float(number),
            (Scalar::Float(number), _) if self.has_float_kind() => self.float(number),
            _ => None,
        }
    }

    fn allows_its_grouping(&self) -> bool {
        match self.kind {
            Some('c' | 'n') => self.grouping.is_none(),
            Some('b' | 'o' | 'x' | 'X') => self.grouping != Some(','),
            _ => true,
        }
    }

    pub(crate) fn text(&self, text: &str, default_align: char) -> String {
        let end = match self.precision {
            Some(characters) => text::offset_of(text, characters),
            None => text.len(),
        };
        self.pad("", &text[..end], default_align)
    }

    pub(crate) fn integer(&self, number: i128, least_digits: usize) -> String {
        let size = number.unsigned_abs();
        let (prefix, mut digits) = match self.kind {
            Some('b') => ("0b", format!("{size:b}")),
            Some('o') => ("0o", format!("{size:o}")),
            Some('x') => ("0x", format!("{size:x}")),
            Some('X') => ("0X", format!("{size:X}")),
            _ => ("", size.to_string()),
        };
        if digits.len() < least_digits {
            digits.insert_str(0, &"0".repeat(least_digits - digits.len()));
        }
        let group_size = if prefix.is_empty() { 3 } else { 4 };
        let prefix = if self.alternate { prefix } else { "" };
        self.number(number < 0, prefix, &digits, "", group_size)
    }

    pub(crate) fn float(&self, number: f64) -> Option<String> {
        let precision = self.precision.unwrap_or(DEFAULT_PRECISION);
        if precision > MAX_PRECISION {
            return None;
        }
        let mut size = number.abs();
        if self.kind == Some('%') {
            size *= 100.0;
        }
        let point = if self.alternate && precision == 0 {
            "."
        } else {
            ""
        };
        let mut text = match self.kind {
            _ if !size.is_finite() => repr::float(size),
            Some('f' | 'F' | '%') => format!("{size:.precision$}{point}"),
            Some('e' | 'E') => {
                let (mantissa, exponent) = scientific(size, Some(precision));
                format!("{mantissa}{point}e{exponent:+03}")
            }
            Some(_) => self.general(size, Some(precision)),
            None => self.general(size, self.precision),
        };
        let drops_sign = number.is_nan() || (self.no_negative_zero && text.parse() == Ok(0.0));
        match self.kind {
            Some('E' | 'F' | 'G') => text.make_ascii_uppercase(),
            Some('%') => text.push('%'),
            _ => {}
        }
        let (whole, fraction) = split_digits(&text);
        let is_negative = number.is_sign_negative() && !drops_sign;
        Some(self.number(is_negative, "", whole, fraction, 3))
    }

    /// A finite number in the `g` format, or in the one without a letter, which keeps a `.0` as `repr` does.
    fn general(&self, number: f64, precision: Option<usize>) -> String {
        let is_like_repr = self.kind.is_none();
        let digits = precision.map(|precision| precision.max(1));
        let (mantissa, exponent) = scientific(number, digits.map(|digits| digits - 1));
        let exponent_from = match digits {
            Some(digits) if is_like_repr => digits as i32 - 1,
            Some(digits) => digits as i32,
            None => REPR_DIGITS,
        };
        let is_fixed = (SMALLEST_FIXED_EXPONENT..exponent_from).contains(&exponent);
        let mut text = match digits {
            _ if !is_fixed => mantissa,
            Some(digits) => format!("{number:.*}", (digits as i32 - 1 - exponent) as usize),
            None => number.to_string(),
        };
        if !self.alternate && text.contains('.') {
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        if !text.contains('.') {
            if is_fixed && is_like_repr {
                text.push_str(".0");
            } else if self.alternate {
                text.push('.');
            }
        }
        if is_fixed {
            text
        } else {
            format!("{text}e{exponent:+03}")
        }
    }

    /// Adds the sign, the separators and the padding.
    fn number(
        &self,
        is_negative: bool,
        prefix: &str,
        whole: &str,
        fraction: &str,
        group_size: usize,
    ) -> String {
        let mut lead = String::new();
        if is_negative {
            lead.push('-');
        } else if let Some(sign @ ('+' | ' ')) = self.sign {
            lead.push(sign);
        }
        lead.push_str(prefix);
        let default_align = if self.zero { '=' } else { '>' };
        match self.grouping {
            Some(separator) if !whole.is_empty() => {
                // Leading zeros are grouped like any other digits.
                let has_zeros = self.fill() == '0' && self.align.unwrap_or(default_align) == '=';
                let width = if has_zeros { self.width } else { 0 };
                let least = width.saturating_sub(lead.len() + fraction.len());
                let body = grouped(whole, separator, group_size, least) + fraction;
                self.pad(&lead, &body, default_align)
            }
            _ if fraction.is_empty() => self.pad(&lead, whole, default_align),
            _ => self.pad(&lead, &[whole, fraction].concat(), default_align),
        }
    }

    fn fill(&self) -> char {
        self.fill.unwrap_or(if self.zero { '0' } else { ' ' })
    }

    /// `lead` is a number's sign and prefix, which the alignment `=` pads after.
    fn pad(&self, lead: &str, body: &str, default_align: char) -> String {
        let spare = self.width.saturating_sub(lead.len() + body.chars().count());
        let (before, inside, after) = match self.align.unwrap_or(default_align) {
            '<' => (0, 0, spare),
            '^' => (spare / 2, 0, spare - spare / 2),
            '=' => (0, spare, 0),
            _ => (spare, 0, 0),
        };
        let fill = self.fill();
        let mut out = String::with_capacity(lead.len() + body.len() + spare * fill.len_utf8());
        out.extend(repeat_n(fill, before));
        out.push_str(lead);
        out.extend(repeat_n(fill, inside));
        out.push_str(body);
        out.extend(repeat_n(fill, after));
        out
    }
}

/// `digits` in groups, with as many leading zeros as make it `least` long.
fn grouped(digits: &str, separator: char, group_size: usize, least: usize) -> String {
    let mut reversed = String::new();
    let from_the_end = digits.chars().rev().chain(std::iter::repeat('0'));
    for (index, digit) in from_the_end.enumerate() {
        if index >= digits.len() && reversed.len() >= least {
            break;
        }
        if index > 0 && index.is_multiple_of(group_size) {
            reversed.push(separator);
        }
        reversed.push(digit);
    }
    reversed.chars().rev().collect()
}

/// The mantissa and the exponent of a finite number. Without `decimals`, the mantissa is the shortest exact one.
fn scientific(number: f64, decimals: Option<usize>) -> (String, i32) {
    let text = match decimals {
        Some(decimals) => format!("{number:.decimals$e}"),
        None => format!("{number:e}"),
    };
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use Scalar::{Float, Int, Text};

    #[test]
    fn values_are_laid_out_as_python_does() {
        for (value, spec, expected) in [
            (Text("éab"), "·^5.2", "·éa··"),
            (Text("a"), "03", "a00"),
            (Int(255), "#06X", "0X00FF"),
            (Int(-1234567), "012,", "-001,234,567"),
            (Int(255), "_b", "1111_1111"),
            (Int(233), "3c", "  é"),
            (Float(1234.5678), ".4", "1.235e+03"),
            (Float(999999.5), "g", "1e+06"),
            (Float(10.0), ".3", "10.0"),
            (Float(-0.001), "z.1f", "0.0"),
            (Float(0.125), "+.1%", "+12.5%"),
            (Float(f64::INFINITY), "06F", "000INF"),
        ] {
            assert_eq!(Spec::parse(spec).unwrap().apply(value).unwrap(), expected);
        }
    }

    #[test]
    fn what_python_refuses_is_refused() {
        for spec in ["5.", "dd", ",_", "q"] {
            assert_eq!(Spec::parse(spec), None, "{spec}");
        }
        for (value, spec) in [
            (Text("a"), "+"),
            (Text("a"), "d"),
            (Int(1), ".2"),
            (Int(1), ",x"),
            (Int(1), "z"),
            (Int(-1), "c"),
            (Float(1.5), "d"),
            (Float(1.5), ".99999999999f"),
        ] {
            assert_eq!(Spec::parse(spec).unwrap().apply(value), None, "{spec}");
        }
    }
}
