//! Brackets and quotes that go on with too little indentation, which PyYAML allows and the parser does not.
//!
//! Inside them, spaces at the start of a line mean nothing, so the parser is given a copy with more of those.

use std::collections::BTreeSet;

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
        let (mut margins, mut latest, mut reparsed) = (
            Self {
                width,
                ..Self::default()
            },
            Vec::new(),
            0,
        );
        while reparsed < MOST_REPARSED {
            let widened = margins.apply(text);
            reparsed += widened.len();
            let Some(error) = Parser::new_from_str(&widened).find_map(Result::err) else {
                break;
            };
            let (line, column) = (error.marker().line(), error.marker().col());
            let column = column.saturating_sub(margins.of_line(line));
            let is_in_quotes =
                !error.info().ends_with("indentation") && !error.info().ends_with("construct");
            let last = match error.info().starts_with("tab") {
                true => Some(line),
                false => last_line(&lines, line, column, is_in_quotes),
            };
            let needed = last
                .filter(|_| is_about_margin(&error))
                .map_or(0..0, |last| line + usize::from(is_in_quotes)..last + 1);
            let is_marker = |line: usize| {
                lines
                    .get(line - 1)
                    .is_none_or(|text| text.starts_with("---"))
            };
            let added: Vec<usize> = needed
                .filter(|&line| !is_marker(line) && !margins.lines.contains(&line))
                .collect();
            if added.is_empty() {
                // A fault right there shows that a quote or bracket was left open, which the earlier error points at.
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

/// The line that ends the quoted text that starts at a position, or else the brackets around that position.
fn last_line(lines: &[&str], first: usize, column: usize, is_in_quotes: bool) -> Option<usize> {
    let (mut depth, mut quote, mut before) = (0, None, ',');
    for (index, line) in lines.iter().enumerate().skip(first.saturating_sub(1)) {
        let mut characters = line
            .chars()
            .skip(if index + 1 == first { column } else { 0 })
            .peekable();
        let mut follows_space = true;
        while let Some(character) = characters.next() {
            match (quote, character) {
                (Some('"'), '\\') => drop(characters.next()),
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
            before = if follows_space { before } else { character };
        }
    }
    None
}
