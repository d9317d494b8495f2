//! Reading a format from the front, one part at a time.

/// Takes the next character if it is one of `choices`.
pub fn take(rest: &mut &str, choices: &str) -> Option<char> {
    let character = rest.chars().next()?;
    if !choices.contains(character) {
        return None;
    }
    *rest = &rest[character.len_utf8()..];
    Some(character)
}

/// Takes the digits that come next. A number too large to hold becomes the largest one.
pub fn take_number(rest: &mut &str) -> Option<usize> {
    let (digits, after) = split_digits(rest);
    if digits.is_empty() {
        return None;
    }
    *rest = after;
    Some(digits.parse().unwrap_or(usize::MAX))
}

/// The digits that `text` starts with, and what follows them.
pub fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// The offset of the bracket that closes the one that `text` starts with.
pub fn closing_bracket(text: &str, open: u8, close: u8) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, byte) in text.bytes().enumerate() {
        if byte == open {
            depth += 1;
        } else if byte == close {
            depth = depth.checked_sub(1)?;
            if depth == 0 {
                return Some(at);
            }
        }
    }
    None
}
