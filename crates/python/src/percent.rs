//! Python's `%` formatting.
//!
//! [`fill_named`] fills a template with named strings. A language with values of its own walks the
//! [`pieces`] of a template, and hands each field's value to [`apply`].

use std::fmt;
use std::ops::Range;

use crate::repr;
use crate::scan::{closing_bracket, take, take_number};
use crate::spec::{Scalar, Spec};

/// The largest width that [`fill_named`] pads to.
const WIDEST: usize = 10_000;

#[derive(Debug)]
pub enum Piece<'t> {
    Text(&'t str),
    /// `%%`
    Percent,
    Field(Field<'t>),
}

/// `%[(name)][flags][width][.precision]type`
#[derive(Debug)]
pub struct Field<'t> {
    /// Its bytes in the template.
    pub range: Range<usize>,
    pub name: Option<&'t str>,
    /// The type letter.
    pub kind: char,
    spec: Spec,
    has_star_width: bool,
    has_star_precision: bool,
}

/// A placeholder that cannot be filled.
#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    /// Its bytes in the template.
    pub range: Range<usize>,
    pub problem: Problem,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Problem {
    /// The template ends inside it.
    Unfinished,
    /// It ends in this character, which is no type letter.
    UnknownKind(char),
    /// It has no name, or has a `*`. This and the following come from [`fill_named`] alone.
    Positional,
    UnknownName(String),
    /// Its type letter does not suit the string.
    Unsuited(char),
    TooWide,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const HINT: &str = "write `%%` for a percent sign";
        match &self.problem {
            Problem::Unfinished => write!(out, "the placeholder is not finished; {HINT}"),
            Problem::UnknownKind(kind) => {
                write!(out, "a placeholder cannot end in {kind:?}; {HINT}")
            }
            Problem::Positional => write!(out, "a placeholder needs the form `%(name)s`; {HINT}"),
            Problem::UnknownName(name) => write!(out, "there is no value named `{name}`"),
            Problem::Unsuited(kind) => write!(out, "`%{kind}` does not apply to this text"),
            Problem::TooWide => write!(out, "the width exceeds the limit of {WIDEST}"),
        }
    }
}

impl std::error::Error for Error {}

/// `template % values`, for a dictionary of strings. Unlike Python, it refuses a field without a name,
/// which would print the whole dictionary.
pub fn fill_named<V: AsRef<str>>(
    template: &str,
    mut value_of: impl FnMut(&str) -> Option<V>,
) -> Result<String, Error> {
    let mut out = String::with_capacity(template.len());
    for piece in pieces(template) {
        match piece? {
            Piece::Text(text) => out.push_str(text),
            Piece::Percent => out.push('%'),
            Piece::Field(field) => match named_field(&field, &mut value_of) {
                Ok(text) => out.push_str(&text),
                Err(problem) => {
                    return Err(Error {
                        range: field.range,
                        problem,
                    });
                }
            },
        }
    }
    Ok(out)
}

fn named_field<V: AsRef<str>>(
    field: &Field,
    value_of: impl FnOnce(&str) -> Option<V>,
) -> Result<String, Problem> {
    let name = field.name.ok_or(Problem::Positional)?;
    let value = value_of(name).ok_or_else(|| Problem::UnknownName(name.to_owned()))?;
    let spec = field.spec(|| Err(Problem::Positional))?;
    if spec.width > WIDEST {
        return Err(Problem::TooWide);
    }
    let mut text = value.as_ref();
    let mut quoted = String::new();
    if matches!(field.kind, 'r' | 'a') {
        repr::write_quoted(&mut quoted, text);
        if field.kind == 'a' {
            quoted = repr::to_ascii(&quoted);
        }
        text = &quoted;
    }
    apply(&spec, Scalar::Text(text)).ok_or(Problem::Unsuited(field.kind))
}

/// The parts of a template, in order.
pub fn pieces(template: &str) -> impl Iterator<Item = Result<Piece<'_>, Error>> {
    let mut rest = template;
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        if let Some(after) = rest.strip_prefix("%%") {
            rest = after;
            return Some(Ok(Piece::Percent));
        }
        if rest.starts_with('%') {
            return Some(take_field(&mut rest, template.len()).map(Piece::Field));
        }
        let (text, after) = rest.split_at(rest.find('%').unwrap_or(rest.len()));
        rest = after;
        Some(Ok(Piece::Text(text)))
    })
}

/// Takes the field that `rest` starts with.
fn take_field<'t>(rest: &mut &'t str, template_length: usize) -> Result<Field<'t>, Error> {
    let start = template_length - rest.len();
    *rest = &rest[1..];
    let mut name = None;
    if rest.starts_with('(') {
        let Some(end) = closing_bracket(rest, b'(', b')') else {
            *rest = "";
            return Err(Error {
                range: start..start + "%(".len(),
                problem: Problem::Unfinished,
            });
        };
        name = Some(&rest[1..end]);
        *rest = &rest[end + 1..];
    }

    let mut spec = Spec::default();
    while let Some(flag) = take(rest, "-+ #0") {
        match flag {
            '-' => spec.align = Some('<'),
            '#' => spec.alternate = true,
            '0' => spec.zero = true,
            ' ' if spec.sign.is_some() => {}
            _ => spec.sign = Some(flag),
        }
    }
    let has_star_width = take(rest, "*").is_some();
    if !has_star_width {
        spec.width = take_number(rest).unwrap_or(0);
    }
    let mut has_star_precision = false;
    if take(rest, ".").is_some() {
        has_star_precision = take(rest, "*").is_some();
        if !has_star_precision {
            spec.precision = Some(take_number(rest).unwrap_or(0));
        }
    }
    // Python ignores C's length modifiers.
    take(rest, "hlL");

    let mut characters = rest.chars();
    spec.kind = characters.next();
    *rest = characters.as_str();
    let range = start..template_length - rest.len();
    match spec.kind {
        Some(kind) if "sracdiuoxXeEfFgG".contains(kind) => Ok(Field {
            range,
            name,
            kind,
            spec,
            has_star_width,
            has_star_precision,
        }),
        Some(other) => Err(Error {
            range,
            problem: Problem::UnknownKind(other),
        }),
        None => Err(Error {
            range,
            problem: Problem::Unfinished,
        }),
    }
}

impl Field<'_> {
    /// How to lay out the value. `next_number` is asked for the number behind each `*`.
    pub fn spec<E>(&self, mut next_number: impl FnMut() -> Result<i128, E>) -> Result<Spec, E> {
        let size = |number: i128| usize::try_from(number.unsigned_abs()).unwrap_or(usize::MAX);
        let mut spec = self.spec;
        if self.has_star_width {
            let width = next_number()?;
            spec.width = size(width);
            if width < 0 {
                spec.align = Some('<');
            }
        }
        if self.has_star_precision {
            spec.precision = Some(size(next_number()?.max(0)));
        }
        if spec.align.is_some() {
            spec.zero = false;
        }
        Ok(spec)
    }
}

/// Lays out a field's value, or gives `None` if the type letter does not suit it.
///
/// For `%s`, `%r` and `%a` the caller has made the value text, and for `%d` it has truncated a float.
pub fn apply(spec: &Spec, value: Scalar) -> Option<String> {
    let for_text = Spec {
        zero: false,
        ..*spec
    };
    let for_character = Spec {
        precision: None,
        ..for_text
    };
    match (spec.kind?, value) {
        ('s' | 'r' | 'a', Scalar::Text(text)) => Some(for_text.text(text, '>')),
        ('c', Scalar::Text(text)) if text.chars().count() == 1 => {
            Some(for_character.text(text, '>'))
        }
        ('c', Scalar::Int(code)) => {
            let character = crate::numbers::character(code)?;
            Some(for_character.text(character.encode_utf8(&mut [0; 4]), '>'))
        }
        ('d' | 'i' | 'u' | 'o' | 'x' | 'X', Scalar::Int(number)) => {
            Some(spec.integer(number, spec.precision.unwrap_or(0)))
        }
        (_, Scalar::Int(number)) if spec.has_float_kind() => spec.float(number as f64),
        (_, Scalar::Float(number)) if spec.has_float_kind() => spec.float(number),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(template: &str) -> Result<String, Error> {
        fill_named(template, |name| match name {
            "a" | "f(x)" => Some("é"),
            _ => None,
        })
    }

    #[test]
    fn named_strings_are_filled_in() {
        let filled = fill("%(a)s 5%% %(a)03s|%(a)-2s|%(a)r %(a)a %(f(x))s");
        assert_eq!(filled.unwrap(), r"é 5%   é|é |'é' '\xe9' é");
    }

    #[test]
    fn a_faulty_placeholder_is_located() {
        for (template, faulty, problem) in [
            ("é %(b)s.", "%(b)s", Problem::UnknownName("b".into())),
            ("width: 100%; x", "%;", Problem::UnknownKind(';')),
            ("%(a)é.", "%(a)é", Problem::UnknownKind('é')),
            ("100%", "%", Problem::Unfinished),
            ("x %(a s", "%(", Problem::Unfinished),
            ("5 % sum", "% s", Problem::Positional),
            ("%(a)*s", "%(a)*s", Problem::Positional),
            ("%(a)d.", "%(a)d", Problem::Unsuited('d')),
            ("%(a)99999s", "%(a)99999s", Problem::TooWide),
        ] {
            let error = fill(template).unwrap_err();
            assert_eq!((&template[error.range], error.problem), (faulty, problem));
        }
    }

    #[test]
    fn numbers_are_laid_out_as_python_does() {
        for (template, value, expected) in [
            ("%+ 05d", Scalar::Int(3), "+0003"),
            ("%#.4x", Scalar::Int(-255), "-0x00ff"),
            ("%0*d", Scalar::Int(1), "1   "),
            ("%.*f", Scalar::Float(2.5), "2"),
            ("%#g", Scalar::Float(1.5), "1.50000"),
            ("%3c", Scalar::Int(65), "  A"),
        ] {
            let Some(Ok(Piece::Field(field))) = pieces(template).next() else {
                panic!("{template}")
            };
            let spec = field.spec(|| Ok::<_, ()>(-4)).unwrap();
            assert_eq!(apply(&spec, value).unwrap(), expected);
        }
    }
}
