//! Keeps deeply nested JavaScript from overflowing the stack of a parser that has no limit of its own.

use std::thread;

pub const LIMIT: usize = 10_000;
/// What the generator's threads have room for.
const SHALLOW: usize = 1_000;
/// Enough for a debug build, whose frames are the largest.
const STACK_BYTES_PER_LEVEL: usize = 32 << 10;

/// Runs `work` with enough stack to parse `script`, unless that is beyond the limit.
pub fn with_stack_for<T: Send>(script: &str, work: impl FnOnce() -> T + Send) -> Option<T> {
    match depth_bound(script.as_bytes()) {
        ..=SHALLOW => Some(work()),
        depth @ ..=LIMIT => thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(depth * STACK_BYTES_PER_LEVEL);
            builder.spawn_scoped(scope, work).ok()?.join().ok()
        }),
        _ => None,
    }
}

/// Overestimates the depth of the syntax tree. Each bracket, operator and nesting keyword counts as a
/// level until its statement, list item or enclosing bracket ends.
fn depth_bound(mut rest: &[u8]) -> usize {
    const KEYWORDS: [&str; 13] = [
        "await",
        "delete",
        "do",
        "for",
        "if",
        "in",
        "instanceof",
        "new",
        "typeof",
        "void",
        "while",
        "with",
        "yield",
    ];
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..);
    let until = |text: &[u8], end: &[u8]| memchr::memmem::find(text, end).unwrap_or(text.len());
    // For each open bracket, the depth just inside it.
    let mut floors = Vec::new();
    let (mut depth, mut deepest) = (0, 0);
    while let [first, after @ ..] = rest {
        let mut length = 1;
        match first {
            b'/' if after.starts_with(b"/") => length = until(rest, b"\n"),
            b'/' if after.starts_with(b"*") => length = until(rest, b"*/"),
            b'"' | b'\'' => length += string_length(after, *first),
            b'(' | b'[' | b'{' => {
                depth += 1;
                floors.push(depth);
            }
            b')' | b']' | b'}' => depth = floors.pop().unwrap_or(depth),
            b';' if after.trim_ascii_start().starts_with(b"else") => {}
            b';' | b',' => depth = floors.last().copied().unwrap_or(0),
            _ if is_word(first) => {
                length = rest.iter().take_while(|byte| is_word(byte)).count();
                let word = &rest[..length];
                if KEYWORDS.iter().any(|keyword| keyword.as_bytes() == word) {
                    depth += 1;
                }
            }
            _ if first.is_ascii_whitespace() => {}
            _ => depth += 1,
        }
        deepest = deepest.max(depth);
        rest = &rest[length..];
    }
    deepest
}

/// Up to and with the closing quote. Without one on its line, the quote opened no string.
fn string_length(text: &[u8], quote: u8) -> usize {
    let mut at = 0;
    loop {
        match text.get(at) {
            None | Some(b'\n') => return 0,
            Some(b'\\') => at += 2,
            Some(&byte) if byte == quote => return at + 1,
            Some(_) => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_nesting_adds_depth() {
        assert_eq!(depth_bound(b"f(g([x]))"), 3);
        assert_eq!(depth_bound(b"f('(('); g(x); // (("), 1);
    }
}
