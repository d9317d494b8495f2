//! Web IDL text to tokens.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::Source;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    /// Empty at the end of the file.
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn is_word(self) -> bool {
        self.text
            .strip_prefix(['_', '-'])
            .unwrap_or(self.text)
            .starts_with(|c: char| c.is_ascii_alphabetic())
    }

    pub fn is_string(self) -> bool {
        self.text.starts_with('"')
    }

    pub fn is_number(self) -> bool {
        self.text
            .trim_start_matches(['-', '.'])
            .starts_with(|c: char| c.is_ascii_digit())
    }
}

/// The last token is empty.
pub fn tokens(source: &Arc<Source>) -> Result<Vec<Token<'_>>> {
    let text = source.text();
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let unclosed = |what| {
            Diagnostic::error(
                &source.span(start..start + 1),
                format!("this {what} is never closed"),
            )
        };
        let run = |fits: fn(u8) -> bool| rest.bytes().take_while(|&byte| fits(byte)).count();
        let (length, is_token) = match rest.as_bytes() {
            _ if first.is_whitespace() => (first.len_utf8(), false),
            [b'/', b'/', ..] => (rest.find('\n').unwrap_or(rest.len()), false),
            [b'/', b'*', ..] => (
                rest[2..].find("*/").ok_or_else(|| unclosed("comment"))? + 4,
                false,
            ),
            [b'"', ..] => (
                rest[1..].find('"').ok_or_else(|| unclosed("string"))? + 2,
                true,
            ),
            [b'.', b'.', b'.', ..] => (3, true),
            [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..] | [b'-', b'.', ..] => (
                run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'+' | b'-')),
                true,
            ),
            _ => (
                run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
                    .max(first.len_utf8()),
                true,
            ),
        };
        if is_token {
            tokens.push(Token {
                text: &rest[..length],
                start,
            });
        }
        start += length;
    }
    tokens.push(Token {
        text: "",
        start: text.trim_end().len(),
    });
    Ok(tokens)
}
