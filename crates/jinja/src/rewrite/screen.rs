//! A quick look at a template's bytes for anything that may need an edit. A false alarm costs only time.

use crate::rewrite::expressions::SMALL_DIGITS;

/// A shorter text cannot nest deeply enough, or hold a constant long enough, to matter.
const LONG: usize = 8 << 10;

pub const CHANGING_METHODS: &[&str] = &[
    "append",
    "clear",
    "extend",
    "insert",
    "pop",
    "remove",
    "reverse",
    "setdefault",
    "sort",
    "update",
];

pub fn may_need_edits(text: &str, (open, close): (&str, &str)) -> bool {
    if text.len() > LONG {
        return true;
    }
    let bytes = text.as_bytes();
    let mut checked = 0;
    for at in memchr::memchr2_iter(b'{', open.as_bytes()[0], bytes) {
        let close = match &text[at..] {
            _ if at < checked => continue,
            // A comment holds no code, and may look like the start of a tag or a string.
            rest if rest.starts_with("{#") => {
                checked = rest.find("#}").map_or(text.len(), |end| at + end);
                continue;
            }
            rest if rest.starts_with("{%") => "%}",
            rest if rest.starts_with(open) => close,
            _ => continue,
        };
        match plain_tag(&bytes[at + 2..], close.as_bytes()) {
            Some(length) => checked = at + 2 + length,
            None => return true,
        }
    }
    false
}

/// The length of a tag, or `None` if it may need an edit.
fn plain_tag(tag: &[u8], close: &[u8]) -> Option<usize> {
    let mut at = 0;
    let mut depth = 0_usize;
    // The first byte of the previous token.
    let mut before = b' ';
    // Whether this is between `for` and `in`.
    let mut is_in_target = false;
    let is_constant_next = |from: usize| {
        matches!(
            tag[from..].trim_ascii_start(),
            [b'\'' | b'"' | b'0'..=b'9', ..]
        )
    };
    // Whether a bracket here would call or index what precedes it.
    let mut follows_operand = false;
    let mut is_macro = false;
    while !tag[at..].starts_with(close) {
        let byte = *tag.get(at)?;
        let mut length = 1;
        match byte {
            b'\'' | b'"' => {
                length = 2 + memchr::memchr2(byte, b'\\', &tag[at + 1..])?;
                let has_escape = tag[at + length - 1] != byte;
                if has_escape {
                    return None;
                }
            }
            _ if is_word(&byte) => {
                length = tag[at..].iter().take_while(|byte| is_word(byte)).count();
                match &tag[at..at + length] {
                    b"changed" | b"last" | b"length" | b"revindex" | b"revindex0"
                        if before == b'.' =>
                    {
                        return None;
                    }
                    [b'0'..=b'9', ..] if before == b'.' && length > SMALL_DIGITS => return None,
                    b"macro" => is_macro = true,
                    b"for" => is_in_target = true,
                    b"in" if is_in_target => is_in_target = false,
                    b"in" if !matches!(before, b'\'' | b'"') => return None,
                    b"attr" | b"import" | b"include" | b"varargs" | b"kwargs" | b"cycle"
                    | b"raw" => {
                        return None;
                    }
                    b"set" if is_attribute_target(&tag[at + length..]) => return None,
                    word if before == b'.'
                        && CHANGING_METHODS.iter().any(|name| name.as_bytes() == word) =>
                    {
                        return None;
                    }
                    _ => {}
                }
            }
            b'=' | b'!' if tag.get(at + 1) == Some(&b'=') => {
                length = 2;
                if !is_constant_next(at + 2) {
                    return None;
                }
            }
            b'=' if is_macro => return None,
            b'[' if !follows_operand || !is_small_index(&tag[at + 1..]) => return None,
            b'(' | b'[' if follows_operand => depth += 1,
            b')' | b']' => depth = depth.saturating_sub(1),
            // Outside a call, a comma makes a tuple.
            b',' if depth == 0 && !is_in_target => return None,
            b'(' if depth > 0 => return None,
            b'%' | b'*' | b'~' | b'<' | b'>' | b'+' | b'{' => return None,
            _ => {}
        }
        let is_keyword = matches!(
            &tag[at..at + length],
            b"if" | b"else" | b"and" | b"or" | b"in"
        );
        follows_operand = (is_word(&byte) && !is_keyword) || matches!(byte, b')' | b']');
        if !byte.is_ascii_whitespace() {
            before = byte;
        }
        at += length;
    }
    Some(at + close.len())
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii()
}

/// Whether the text after `set` assigns to an attribute, as in `set state.count = 1`.
fn is_attribute_target(text: &[u8]) -> bool {
    let is_in_name = |byte: &u8| is_word(byte) || byte.is_ascii_whitespace() || *byte == b'(';
    text.iter().find(|byte| !is_in_name(byte)) == Some(&b'.')
}

/// Whether `text` starts with a few digits and a closing bracket.
fn is_small_index(text: &[u8]) -> bool {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits <= SMALL_DIGITS && text.get(digits) == Some(&b']')
}

#[cfg(test)]
mod tests {
    use super::*;

    const BRACES: (&str, &str) = ("{{", "}}");

    #[test]
    fn plain_tags_need_no_edit() {
        for text in [
            "f({a: 1 + 2})",
            "{{ size[0] | indent(2) }}",
            "{% if a == 'x+y' %}",
            "{% for a, b in pairs %}",
            "{# {{ a + b }} #}",
        ] {
            assert!(!may_need_edits(text, BRACES), "{text}");
        }
    }

    #[test]
    fn what_the_engine_treats_unlike_python_is_noticed() {
        for text in [
            "{{ a % 2 }}",
            "{{ a == b }}",
            r"{{ 'a\/' }}",
            "{{ a, b }}",
            "{{ items.append(1) }}",
            "{% set state.count = 1 %}",
            "{{ a",
        ] {
            assert!(may_need_edits(text, BRACES), "{text}");
        }
    }
}
