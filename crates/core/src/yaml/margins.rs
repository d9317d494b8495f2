//! Brackets and quotes that go on with too little indentation, which PyYAML allows and the parser does not.
//!
//! Inside them, spaces at the start of a line mean nothing, so the parser is given a copy with more of those.

use std::collections::BTreeSet;
use std::ops::Range;

use saphyr_parser::{Parser, ScanError};

/// Each repair parses the file again, up to this many bytes in all.
const MOST_REPARSED: usize = 32 << 20;
const WIDEST: usize = 200;

/// The lines, from 1, that get a margin of `width` spaces.
#[derive(Default)]
pub struct Margins {
    lines: BTreeSet<usize>,
    width: usize,
}

pub fn is_about_margin(error: &ScanError) -> bool {
    error.info().starts_with("invalid indentation")
        || error.info() == "tab cannot be used as indentation"
}

impl Margins {
    /// The margins with which `text` parses, or parses up to a fault of another kind.
    pub fn needed_by(text: &str) -> Self {
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let indentation =
            |line: &&str| line.len() - line.trim_start_matches([' ', '-', '?', ':']).len();
        let width = lines.iter().map(indentation).max().unwrap_or(0).min(WIDEST) + 1;
        let mut margins = Self {
            width,
            lines: BTreeSet::new(),
        };
        // The lines that the latest repair added, in order.
        let mut latest = Vec::new();
        let mut reparsed = 0;
        while reparsed < MOST_REPARSED {
            let widened = margins.apply(text);
            reparsed += widened.len();
            let Some(error) = Parser::new_from_str(&widened).find_map(Result::err) else {
                break;
            };
            let line = error.marker().line();
            let column = error.marker().col().saturating_sub(margins.of_line(line));
            let is_marker = |line: usize| {
                lines
                    .get(line - 1)
                    .is_none_or(|text| text.starts_with("---"))
            };
            let added: Vec<usize> = lines_to_widen(&lines, &error, column)
                .filter(|&line| !is_marker(line) && !margins.lines.contains(&line))
                .collect();
            if added.is_empty() {
                // A fault within the latest repair shows that a quote or bracket was left open.
                // Undoing that repair brings back the earlier error, which points at the opening.
                if latest.last().is_some_and(|&last| line <= last) {
                    margins
                        .lines
                        .retain(|line| latest.binary_search(line).is_err());
                }
                break;
            }
            margins.lines.extend(&added);
            latest = added;
        }
        margins
    }

    pub fn of_line(&self, line: usize) -> usize {
        if self.lines.contains(&line) {
            self.width
        } else {
            0
        }
    }

    pub fn apply(&self, text: &str) -> String {
        let mut out = String::with_capacity(text.len());
        for (index, line) in text.split_inclusive('\n').enumerate() {
            out.extend(std::iter::repeat_n(' ', self.of_line(index + 1)));
            out.push_str(line);
        }
        out
    }
}

/// The lines that need a margin for the parser to get past `error`, which is at `column`.
fn lines_to_widen(lines: &[&str], error: &ScanError, column: usize) -> Range<usize> {
    if !is_about_margin(error) {
        return 0..0;
    }
    let line = error.marker().line();
    let info = error.info();
    if info.starts_with("tab") {
        return line..line + 1;
    }
    let is_in_quotes = !info.ends_with("indentation") && !info.ends_with("construct");
    // For quoted text the parser points at the opening quote, whose own line is fine.
    let first = if is_in_quotes { line + 1 } else { line };
    match last_line(lines, line, column, is_in_quotes) {
        Some(last) => first..last + 1,
        None => 0..0,
    }
}

/// The line that ends the quoted text that starts at a position, or else the brackets around that position.
fn last_line(lines: &[&str], first: usize, column: usize, is_in_quotes: bool) -> Option<usize> {
    let mut depth = 0;
    let mut quote = None;
    // The latest character other than whitespace. Scanning starts where a value can, as after a comma.
    let mut before = ',';
    for (index, line) in lines.iter().enumerate().skip(first.saturating_sub(1)) {
        let start = if index + 1 == first { column } else { 0 };
        let mut characters = line.chars().skip(start).peekable();
        let mut follows_space = true;
        while let Some(character) = characters.next() {
            match (quote, character) {
                (Some('"'), '\\') => {
                    characters.next();
                }
                (Some('\''), '\'') if characters.next_if_eq(&'\'').is_some() => {}
                (Some(open), _) if open == character && is_in_quotes => return Some(index + 1),
                (Some(open), _) if open == character => quote = None,
                (None, '"' | '\'') if "[{,:".contains(before) => quote = Some(character),
                (None, '#') if follows_space => break,
                (None, '[' | '{') => depth += 1,
                (None, ']' | '}') if depth == 0 => return Some(index + 1),
                (None, ']' | '}') => depth -= 1,
                _ => {}
            }
            follows_space = character.is_whitespace();
            if !follows_space {
                before = character;
            }
        }
    }
    None
}
