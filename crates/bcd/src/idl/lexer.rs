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
    while start < text.len() {
        let rest = &text[start..];
        let piece = first_piece(rest).map_err(|what| {
            let span = source.span(start..start + 1);
            Diagnostic::error(&span, format!("this {what} is never closed"))
        })?;
        let is_skipped =
            piece.trim().is_empty() || piece.starts_with("//") || piece.starts_with("/*");
        if !is_skipped {
            tokens.push(Token { text: piece, start });
        }
        start += piece.len();
    }
    tokens.push(Token {
        text: "",
        start: text.trim_end().len(),
    });
    Ok(tokens)
}

/// The token, comment or white space that `text` starts with. The error names what is never closed.
fn first_piece(text: &str) -> std::result::Result<&str, &'static str> {
    let enclosed = |open: &str, close: &str| {
        let inner = text[open.len()..].find(close)?;
        Some(open.len() + inner + close.len())
    };
    let alphanumeric_or = |marks: &[u8]| {
        text.bytes()
            .take_while(|byte| byte.is_ascii_alphanumeric() || marks.contains(byte))
            .count()
    };
    let length = match text.as_bytes() {
        [b'/', b'/', ..] => text.find('\n').unwrap_or(text.len()),
        [b'/', b'*', ..] => enclosed("/*", "*/").ok_or("comment")?,
        [b'"', ..] => enclosed("\"", "\"").ok_or("string")?,
        [b'.', b'.', b'.', ..] => "...".len(),
        // A number.
        [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..] | [b'-', b'.', ..] => {
            alphanumeric_or(b".+-")
        }
        // A word.
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'-', ..] => alphanumeric_or(b"_-"),
        _ => text.chars().next().map_or(0, char::len_utf8),
    };
    Ok(&text[..length])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> Vec<String> {
        let source = Source::new("a.idl", text);
        let tokens = tokens(&source).unwrap();
        tokens.iter().map(|token| token.text.to_owned()).collect()
    }

    #[test]
    fn comments_and_white_space_are_skipped() {
        assert_eq!(
            texts("a/*/ b */c // d\n\u{A0}\"// e\"é"),
            ["a", "c", "\"// e\"", "é", ""]
        );
    }

    #[test]
    fn numbers_and_words_keep_their_marks() {
        assert_eq!(
            texts("long... _a-b=-1.5e+3,.5 -Infinity"),
            [
                "long",
                "...",
                "_a-b",
                "=",
                "-1.5e+3",
                ",",
                ".5",
                "-Infinity",
                ""
            ]
        );
    }

    #[test]
    fn what_is_never_closed_is_located() {
        for (text, what) in [("a\n /*/", "comment"), ("a\n \"b", "string")] {
            let error = tokens(&Source::new("a.idl", text))
                .err()
                .unwrap()
                .to_string();
            assert!(error.contains(&format!("this {what} is never closed")));
            assert!(error.contains("a.idl:2:2"), "{error}");
        }
    }
}
