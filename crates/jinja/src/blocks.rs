//! Finding the block that a template leaves open. The engine reports only the end of the text.

use std::ops::Range;

use itertools::Itertools;
use minijinja::machinery::{Token, tokenize};
use minijinja::syntax::SyntaxConfig;

const BLOCKS: [&str; 9] = [
    "autoescape",
    "block",
    "call",
    "filter",
    "for",
    "if",
    "macro",
    "set",
    "with",
];

/// The keyword of the innermost block without an end, and its place. None if the text ends inside a tag.
pub fn unclosed<'s>(text: &'s str, syntax: &SyntaxConfig) -> Option<(&'s str, Range<usize>)> {
    let tokens: Vec<_> = tokenize(text, false, syntax.clone()).try_collect().ok()?;
    let mut open = Vec::new();
    let mut is_in_tag = false;
    for (index, (token, _)) in tokens.iter().enumerate() {
        match token {
            Token::BlockStart | Token::VariableStart => is_in_tag = true,
            Token::BlockEnd | Token::VariableEnd => is_in_tag = false,
            _ => {}
        }
        let [
            (Token::BlockStart, _),
            (Token::Ident(keyword), span),
            rest @ ..,
        ] = &tokens[index..]
        else {
            continue;
        };
        let mut head = rest
            .iter()
            .map(|(token, _)| token)
            .take_while(|token| !matches!(token, Token::BlockEnd | Token::Pipe));
        let is_assignment = *keyword == "set" && head.any(|token| matches!(token, Token::Assign));
        if keyword.starts_with("end") {
            open.pop();
        } else if BLOCKS.contains(keyword) && !is_assignment {
            open.push((
                *keyword,
                span.start_offset as usize..span.end_offset as usize,
            ));
        }
    }
    if is_in_tag { None } else { open.pop() }
}

/// The `{#` at which the lexer gives up.
pub fn unclosed_comment(text: &str, syntax: &SyntaxConfig) -> Option<Range<usize>> {
    let tokens = tokenize(text, false, syntax.clone()).map_while(Result::ok);
    let read = tokens
        .last()
        .map_or(0, |(_, span)| span.end_offset as usize);
    // Whole comments give no tokens.
    let from = read.max(text.rfind("#}").unwrap_or(0));
    let start = from + text.get(from..)?.find("{#")?;
    Some(start..start + "{#".len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_innermost_open_block_is_found() {
        let unclosed = |text| unclosed(text, &SyntaxConfig::default());
        assert_eq!(
            unclosed("{% for a in b %}{% if a %}{% endif %}"),
            Some(("for", 3..6))
        );
        assert_eq!(
            unclosed("{% if a %}{% set b | f(c=1) %}"),
            Some(("set", 13..16))
        );
        assert_eq!(unclosed("{% set a = 1 %}"), None);
        assert_eq!(unclosed("{% if a %}{{ b"), None);
    }
}
