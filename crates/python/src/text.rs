//! The methods of `str` that search, split and pad. Positions count characters.

use std::iter::repeat_n;

/// The end of a text that a method works from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Start,
    End,
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Center,
    Right,
}

/// Python's `str.isspace`.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\x1C'..='\x1F')
}

/// Python's `\w`.
pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The runs of word characters.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty())
}

fn is_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\x1C'..='\x1E' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Python's `str.splitlines()`.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    lines_with_ends(text).map(|line| line.trim_end_matches(is_break))
}

/// Python's `str.splitlines(keepends=True)`.
pub fn lines_with_ends(mut text: &str) -> impl Iterator<Item = &str> {
    // `indent` runs over the code of every page, which hardly ever has another line end than `\n`.
    // `fold` has no early exit, unlike `any`, so the compiler can test many bytes at a time.
    let may_be_other_end = |byte: u8| matches!(byte, 0x0B..=0x1E | 0xC2 | 0xE2);
    let has_other_ends = text
        .bytes()
        .fold(false, |found, byte| found | may_be_other_end(byte));
    std::iter::from_fn(move || {
        let bytes = text.as_bytes();
        let end = if has_other_ends {
            end_of_line(bytes)
        } else {
            memchr::memchr(b'\n', bytes).map(|at| at + 1)
        };
        let (line, rest) = text.split_at(end.unwrap_or(bytes.len()));
        text = rest;
        if line.is_empty() { None } else { Some(line) }
    })
}

/// The offset after the first line end. The longer byte sequences are U+0085, U+2028 and U+2029.
fn end_of_line(bytes: &[u8]) -> Option<usize> {
    (0..bytes.len()).find_map(|at| match bytes[at..] {
        [b'\r', b'\n', ..] | [0xC2, 0x85, ..] => Some(at + 2),
        [b'\n'..=b'\r' | 0x1C..=0x1E, ..] => Some(at + 1),
        [0xE2, 0x80, 0xA8 | 0xA9, ..] => Some(at + 3),
        _ => None,
    })
}

/// The offset of the character at `index`, or else the end.
pub fn offset_of(text: &str, index: usize) -> usize {
    text.char_indices()
        .nth(index)
        .map_or(text.len(), |(at, _)| at)
}

/// The rule of `isalpha` and its like: there are characters, and all pass.
pub fn consists_of(text: &str, test: fn(char) -> bool) -> bool {
    !text.is_empty() && text.chars().all(test)
}

/// Strips `characters`, or else whitespace, from the given sides.
pub fn strip<'t>(mut text: &'t str, characters: Option<&str>, sides: &[Side]) -> &'t str {
    let is_stripped = |character| match characters {
        Some(characters) => characters.contains(character),
        None => is_space(character),
    };
    for side in sides {
        text = match side {
            Side::Start => text.trim_start_matches(is_stripped),
            Side::End => text.trim_end_matches(is_stripped),
        };
    }
    text
}

/// `ljust`, `center` and `rjust`.
pub fn justify(text: &str, width: usize, fill: char, align: Align) -> String {
    let spare = width.saturating_sub(text.chars().count());
    let before = match align {
        Align::Left => 0,
        Align::Right => spare,
        // Python puts an odd character on the left only if the width is odd too.
        Align::Center if width % 2 == 1 => spare.div_ceil(2),
        Align::Center => spare / 2,
    };
    let mut out = String::with_capacity(text.len() + spare * fill.len_utf8());
    out.extend(repeat_n(fill, before));
    out.push_str(text);
    out.extend(repeat_n(fill, spare - before));
    out
}

/// `zfill`
pub fn zero_fill(text: &str, width: usize) -> String {
    let sign_length = usize::from(text.starts_with(['+', '-']));
    let (sign, digits) = text.split_at(sign_length);
    let zeros = "0".repeat(width.saturating_sub(text.chars().count()));
    [sign, &zeros, digits].concat()
}

/// The part of a text between the arguments `start` and `end` of `find` and its like.
#[derive(Clone, Copy)]
pub struct Window<'t> {
    pub text: &'t str,
    /// The position of its first character in the whole text.
    start: usize,
}

impl<'t> Window<'t> {
    /// A negative position counts from the end. `None` if `start` is beyond `end`, where not even `''` is found.
    pub fn new(text: &'t str, start: i64, end: i64) -> Option<Self> {
        let length = text.chars().count() as i64;
        let position = |index: i64| {
            if index < 0 {
                (index + length).max(0)
            } else {
                index
            }
        };
        let start = position(start);
        let end = position(end).min(length);
        if start > end {
            return None;
        }
        let offset = |index: i64| {
            if index == length {
                text.len()
            } else {
                offset_of(text, index as usize)
            }
        };
        Some(Self {
            text: &text[offset(start)..offset(end)],
            start: start as usize,
        })
    }

    /// The position of `sought` in the whole text.
    pub fn find(self, sought: &str, from: Side) -> Option<usize> {
        let offset = match from {
            Side::Start => self.text.find(sought)?,
            Side::End => self.text.rfind(sought)?,
        };
        Some(self.start + self.text[..offset].chars().count())
    }
}

/// `partition` and `rpartition`.
pub fn partition<'t>(text: &'t str, separator: &'t str, from: Side) -> [&'t str; 3] {
    let around = |(before, after)| [before, separator, after];
    match from {
        Side::Start => text.split_once(separator).map_or([text, "", ""], around),
        Side::End => text.rsplit_once(separator).map_or(["", "", text], around),
    }
}

/// `split` and `rsplit`, with the parts in the order in which they are found.
///
/// A negative `most_splits` sets no bound. The caller has refused an empty separator.
pub fn split<'t>(
    text: &'t str,
    separator: Option<&str>,
    most_splits: i64,
    from: Side,
) -> impl Iterator<Item = &'t str> {
    let mut splits_left = usize::try_from(most_splits).unwrap_or(usize::MAX);
    let mut remaining = Some(text);
    std::iter::from_fn(move || {
        let mut rest = remaining.take()?;
        if separator.is_none() {
            rest = strip(rest, None, &[from]);
            if rest.is_empty() {
                return None;
            }
        }
        if splits_left == 0 {
            return Some(rest);
        }
        splits_left -= 1;
        let halves = match (separator, from) {
            (Some(separator), Side::Start) => rest.split_once(separator),
            (Some(separator), Side::End) => rest.rsplit_once(separator),
            (None, Side::Start) => rest.split_once(is_space),
            (None, Side::End) => rest.rsplit_once(is_space),
        };
        let Some((before, after)) = halves else {
            return Some(rest);
        };
        let (part, others) = match from {
            Side::Start => (before, after),
            Side::End => (after, before),
        };
        remaining = Some(others);
        Some(part)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_split_as_in_python() {
        let parts =
            |text, separator, most, from| split(text, separator, most, from).collect::<Vec<_>>();
        assert_eq!(parts(" a\x1cb  c ", None, -1, Side::Start), ["a", "b", "c"]);
        assert_eq!(parts(" a b  c ", None, 1, Side::Start), ["a", "b  c "]);
        assert_eq!(parts(" a b  c ", None, 1, Side::End), ["c", " a b"]);
        assert_eq!(parts(",a,", Some(","), -1, Side::Start), ["", "a", ""]);
        assert_eq!(partition("ab", "=", Side::End), ["", "", "ab"]);
        assert_eq!(
            lines("a\r\nb\u{2028}\nc").collect::<Vec<_>>(),
            ["a", "b", "", "c"]
        );
        assert_eq!(
            lines_with_ends("a\n\nb").collect::<Vec<_>>(),
            ["a\n", "\n", "b"]
        );
    }

    #[test]
    fn positions_count_characters() {
        let find = |sought, start, end, from| Window::new("éaéa", start, end)?.find(sought, from);
        assert_eq!(find("a", 2, 99, Side::Start), Some(3));
        assert_eq!(find("a", -99, -1, Side::End), Some(1));
        assert_eq!(find("", 4, 99, Side::Start), Some(4));
        assert_eq!(find("", 5, 99, Side::Start), None);
    }

    #[test]
    fn texts_are_padded_and_stripped_as_in_python() {
        assert_eq!(justify("ab", 5, '·', Align::Center), "··ab·");
        assert_eq!(justify("é", 4, '*', Align::Center), "*é**");
        assert_eq!(zero_fill("-1", 4), "-001");
        assert_eq!(strip("xyaxy", Some("yx"), &[Side::End]), "xya");
    }
}
