//! From the parser's lines and columns, which count characters, to offsets in bytes.

use saphyr_parser::Marker;

use crate::source::Source;
use crate::yaml::margins::Margins;

/// Remembers the latest position, so that a long line is not counted from its start each time.
pub struct Offsets<'a> {
    source: &'a Source,
    margins: &'a Margins,
    line: usize,
    column: usize,
    offset: usize,
}

impl<'a> Offsets<'a> {
    /// The parser reads `source` with `margins` applied.
    pub fn new(source: &'a Source, margins: &'a Margins) -> Self {
        Self {
            source,
            margins,
            line: 0,
            column: 0,
            offset: 0,
        }
    }

    pub fn of(&mut self, marker: Marker) -> usize {
        let text = self.source.text();
        if marker.line() != self.line {
            self.line = marker.line();
            self.column = 0;
            let start = self.source.line_starts().get(self.line.saturating_sub(1));
            self.offset = start.copied().unwrap_or(text.len());
        }
        let column = marker.col().saturating_sub(self.margins.of_line(self.line));
        self.offset = if column >= self.column {
            forward(text, self.offset, column - self.column)
        } else {
            backward(text, self.offset, self.column - column)
        };
        self.column = column;
        self.offset
    }
}

fn forward(text: &str, from: usize, characters: usize) -> usize {
    let bytes = text.as_bytes().get(from..from + characters);
    if bytes.is_some_and(<[u8]>::is_ascii) {
        return from + characters;
    }
    match text[from..].char_indices().nth(characters) {
        Some((at, _)) => from + at,
        None => text.len(),
    }
}

fn backward(text: &str, from: usize, characters: usize) -> usize {
    match text[..from].char_indices().nth_back(characters - 1) {
        Some((at, _)) => at,
        None => 0,
    }
}
