//! Parses a script, refusing one whose tree would be too deep to build or drop.

use ruff_python_ast::ModModule;
use ruff_python_ast::token::TokenKind;
use ruff_python_parser::{Mode, lexer, parse_module, parse_unchecked};
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::error::{Fault, Result, fail};
use crate::limits::{SOURCE_BYTES, SOURCE_NESTING};

/// Far enough above `SOURCE_NESTING` that the exact check, on the tree, is the one authors meet.
const MAX_OPEN_TOKENS: usize = 10_000;

pub fn parse(script: &str) -> Result<ModModule> {
    if script.len() > SOURCE_BYTES {
        fail!(
            "the script passes the size limit of {} MiB",
            SOURCE_BYTES >> 20
        );
    }
    if nests_too_deeply(script) {
        // The lexer gives no positions, so look for the first line at which it objects.
        let ends: Vec<usize> = script
            .match_indices('\n')
            .map(|(index, _)| index + 1)
            .collect();
        let line = ends.partition_point(|&end| !nests_too_deeply(&script[..end]));
        let start = line.checked_sub(1).map_or(0, |previous| ends[previous]);
        return Err(too_deep().at(TextRange::at(TextSize::new(start as u32), TextSize::new(1))));
    }
    match parse_module(script) {
        Ok(parsed) => Ok(parsed.into_syntax()),
        Err(error) => Err(
            match unclosed_bracket(script).filter(|open| open.end() <= error.location.start()) {
                Some(open) => Fault::new(format!(
                    "invalid Python: this `{}` is never closed",
                    &script[open]
                ))
                .at(open),
                None => Fault::new(format!("invalid Python: {}", error.error)).at(error.location),
            },
        ),
    }
}

/// The parser notices one only where the next statement fails to continue it.
fn unclosed_bracket(script: &str) -> Option<TextRange> {
    let mut open = Vec::new();
    for token in parse_unchecked(script, Mode::Module.into()).tokens().iter() {
        match token.kind() {
            TokenKind::Lpar | TokenKind::Lsqb | TokenKind::Lbrace => open.push(token.range()),
            TokenKind::Rpar | TokenKind::Rsqb | TokenKind::Rbrace => drop(open.pop()),
            // A string that lacks its quote hides the brackets after it.
            TokenKind::Unknown if !token.range().is_empty() => return None,
            _ => {}
        }
    }
    open.pop()
}

pub fn too_deep() -> Fault {
    Fault::new(format!(
        "the script's nesting passes the limit of {SOURCE_NESTING} levels"
    ))
}

/// Bounds the depth of the tree by the tokens of the expressions that are still open.
fn nests_too_deeply(script: &str) -> bool {
    if script.len() <= MAX_OPEN_TOKENS {
        return false;
    }
    let mut lexer = lexer::lex(script, Mode::Module);
    // For each open bracket: its closer, and the two counts below as they stood outside it.
    let mut brackets = Vec::new();
    let mut open = 0;
    // What `open` falls back to at a comma.
    let mut floor = 0;
    let mut indentation = 0_usize;
    while open + indentation <= MAX_OPEN_TOKENS {
        let token = lexer.next_token();
        let closer = match token {
            TokenKind::Lpar => Some(TokenKind::Rpar),
            TokenKind::Lsqb => Some(TokenKind::Rsqb),
            TokenKind::Lbrace => Some(TokenKind::Rbrace),
            _ => None,
        };
        if let Some(closer) = closer {
            open += 1;
            brackets.push((closer, open, floor));
            floor = open;
            continue;
        }
        if let Some((_, outer, outer_floor)) = brackets.pop_if(|(closer, ..)| *closer == token) {
            open = outer;
            floor = outer_floor;
            continue;
        }
        match token {
            TokenKind::EndOfFile => return false,
            TokenKind::Indent => indentation += 1,
            TokenKind::Dedent => indentation = indentation.saturating_sub(1),
            TokenKind::Newline | TokenKind::Semi if brackets.is_empty() => (open, floor) = (0, 0),
            TokenKind::Comma => open = floor,
            // The commas among a lambda's parameters do not end it.
            TokenKind::Lambda => (open, floor) = (open + 1, open + 1),
            TokenKind::String | TokenKind::Comment | TokenKind::NonLogicalNewline => {}
            _ => open += 1,
        }
    }
    true
}
