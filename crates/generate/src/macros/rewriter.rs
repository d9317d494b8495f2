//! Replaces stretches of a text from left to right, and remembers where the result came from.

use std::borrow::Cow;
use std::ops::Range;

pub struct Rewriter<'a> {
    input: &'a str,
    output: Cow<'a, str>,
    edits: Vec<Edit>,
}

struct Edit {
    input: Range<usize>,
    output: Range<usize>,
}

impl<'a> Rewriter<'a> {
    pub fn new(input: &'a str) -> Self {
        Self {
            input,
            output: Cow::Borrowed(""),
            edits: Vec::new(),
        }
    }

    /// The end of the last stretch replaced.
    pub fn consumed(&self) -> usize {
        self.edits.last().map_or(0, |edit| edit.input.end)
    }

    pub fn replace(&mut self, range: Range<usize>, replacement: &str) {
        let kept = &self.input[self.consumed()..range.start];
        let output = self.output.to_mut();
        output.push_str(kept);
        let start = output.len();
        output.push_str(replacement);
        self.edits.push(Edit {
            input: range,
            output: start..output.len(),
        });
    }

    pub fn finish(mut self) -> Self {
        let rest = &self.input[self.consumed()..];
        self.output += rest;
        self
    }

    pub fn output(&self) -> &str {
        &self.output
    }

    pub fn into_output(self) -> String {
        self.output.into_owned()
    }

    /// The input behind a stretch of the output. Any part of a replacement stands for all that it replaced.
    pub fn origin(&self, range: Range<usize>) -> Range<usize> {
        let last = range.end.saturating_sub(1).max(range.start);
        self.origin_of_byte(range.start).start..self.origin_of_byte(last).end.min(self.input.len())
    }

    fn origin_of_byte(&self, offset: usize) -> Range<usize> {
        match self.edits[..self
            .edits
            .partition_point(|edit| edit.output.start <= offset)]
            .last()
        {
            Some(edit) if offset < edit.output.end => edit.input.clone(),
            edit => {
                let start = edit.map_or(offset, |edit| edit.input.end + offset - edit.output.end);
                start..start + 1
            }
        }
    }
}
