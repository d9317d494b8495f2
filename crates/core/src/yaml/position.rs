//! From an offset in a string's value to its place in the file.
//!
//! Indentation and folding change only whitespace, so the n-th other character of the value is the
//! n-th of the source, once quotes and escapes are accounted for.

use std::ops::Range;

use saphyr_parser::ScalarStyle;

use crate::source::Span;

pub fn locate(value: &str, style: ScalarStyle, span: &Span, range: Range<usize>) -> Span {
    let visible_before = |offset| {
        value[..value.floor_char_boundary(offset)]
            .chars()
            .filter(|c| !c.is_whitespace())
            .count()
    };
    let places = visible_places(span.text(), style);
    let first = visible_before(range.start);
    let Some(start) = places.get(first).or(places.last()) else {
        return span.clone();
    };
    let last = visible_before(range.end).saturating_sub(1).max(first);
    let end = places.get(last).or(places.last()).unwrap_or(start);
    let base = span.range().start;
    span.source().span(base + start.start..base + end.end)
}

/// The stretch of `source` that gives each character of the value other than whitespace.
fn visible_places(source: &str, style: ScalarStyle) -> Vec<Range<usize>> {
    let mut places = Vec::new();
    let mut at = match style {
        ScalarStyle::Plain => 0,
        ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted => 1,
        ScalarStyle::Literal | ScalarStyle::Folded => source.find('\n').unwrap_or(source.len()),
    };
    while let Some(rest) = source.get(at..)
        && let Some(first) = rest.chars().next()
    {
        let (length, is_visible) = match (style, first) {
            (ScalarStyle::SingleQuoted, '\'') if rest.starts_with("''") => (2, true),
            (ScalarStyle::SingleQuoted, '\'') | (ScalarStyle::DoubleQuoted, '"') => break,
            (ScalarStyle::DoubleQuoted, '\\') => escape(&rest[1..]),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        if is_visible {
            places.push(at..at + length);
        }
        at += length;
    }
    places
}

/// The length of the escape whose backslash precedes `rest`, and whether it gives other than whitespace.
fn escape(rest: &str) -> (usize, bool) {
    /// What follows the backslash in the escapes that give whitespace or nothing.
    const BLANK: &[u8] = b"tnvfrN_LP \t\n";
    const BACKSLASH_AND_LETTER: usize = 2;
    let digits = match rest.bytes().next() {
        Some(b'x') => 2,
        Some(b'u') => 4,
        Some(b'U') => 8,
        Some(letter) => return (BACKSLASH_AND_LETTER, !BLANK.contains(&letter)),
        None => return (BACKSLASH_AND_LETTER, false),
    };
    let code = rest
        .get(1..=digits)
        .and_then(|hex| u32::from_str_radix(hex, 16).ok());
    let is_blank = code
        .and_then(char::from_u32)
        .is_some_and(char::is_whitespace);
    (BACKSLASH_AND_LETTER + digits, !is_blank)
}
