//! A window onto a large JSON file, from which one value or line at a time is taken.
//!
//! serde_json can read from a stream too, but byte by byte, which is several times slower than from a slice.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use serde::de::DeserializeOwned;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;

use crate::file::BYTE_ORDER_MARK;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const CHUNK_BYTES: usize = 1 << 20;

pub struct Stream {
    pub path: PathBuf,
    input: Box<dyn Read>,
    buffer: Vec<u8>,
    /// The offset of the first byte in the buffer that is not yet taken.
    at: usize,
    /// How many lines precede the buffer, and how many bytes of the buffer's first line do.
    lines_before: usize,
    columns_before: usize,
    is_looking_ahead: bool,
    has_ended: bool,
}

impl Stream {
    pub fn open(path: &Path) -> Result<Self> {
        let input = decompressed(path).map_err(|error| Diagnostic::io("read", path, &error))?;
        let mut stream = Self {
            path: path.to_owned(),
            input,
            buffer: Vec::new(),
            at: 0,
            lines_before: 0,
            columns_before: 0,
            is_looking_ahead: false,
            has_ended: false,
        };
        stream.read_more()?;
        if stream.buffer.starts_with(BYTE_ORDER_MARK.as_bytes()) {
            stream.buffer.drain(..BYTE_ORDER_MARK.len());
        }
        Ok(stream)
    }

    /// At least doubles what is at hand, so that trying a long value again and again takes linear time.
    fn read_more(&mut self) -> Result<()> {
        if !self.is_looking_ahead {
            (self.lines_before, self.columns_before) = self.position();
            self.buffer.drain(..self.at);
            self.at = 0;
        }
        let wanted = CHUNK_BYTES.max(self.buffer.len());
        self.buffer.reserve(wanted);
        let mut chunk = self.input.by_ref().take(wanted as u64);
        match chunk.read_to_end(&mut self.buffer) {
            Ok(count) => self.has_ended = count < wanted,
            // A compressed file that was cut off is read as far as it goes.
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => self.has_ended = true,
            Err(error) => return Err(Diagnostic::io("read", &self.path, &error).into()),
        }
        Ok(())
    }

    /// The lines before the next byte, and the bytes before it on its own line.
    fn position(&self) -> (usize, usize) {
        let taken = &self.buffer[..self.at];
        let lines = self.lines_before + memchr::memchr_iter(b'\n', taken).count();
        match memchr::memrchr(b'\n', taken) {
            Some(line_end) => (lines, taken.len() - line_end - 1),
            None => (lines, self.columns_before + taken.len()),
        }
    }

    /// The number of the line that is next.
    pub fn line_number(&self) -> usize {
        self.position().0 + 1
    }

    /// An error at the last byte that was taken.
    pub fn error(&self, message: &str) -> Diagnostic {
        let (lines, columns) = self.position();
        located(&self.path, lines + 1, columns, message)
    }

    /// Whatever `look` takes is still there afterwards.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.at;
        self.is_looking_ahead = true;
        let found = look(self);
        self.is_looking_ahead = false;
        self.at = start;
        found
    }

    pub fn buffered_lines(&self) -> impl Iterator<Item = &[u8]> {
        self.buffer[self.at..].split(|&byte| byte == b'\n')
    }

    /// Takes the next line, with its line end if it has one.
    pub fn line(&mut self) -> Result<Option<&[u8]>> {
        let length = loop {
            let rest = &self.buffer[self.at..];
            match memchr::memchr(b'\n', rest) {
                Some(line_end) => break line_end + 1,
                None if !self.has_ended => self.read_more()?,
                None if rest.is_empty() => return Ok(None),
                None => break rest.len(),
            }
        };
        self.at += length;
        Ok(Some(&self.buffer[self.at - length..self.at]))
    }

    /// Takes white space, and returns the byte after it.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.buffer.get(self.at) {
                Some(byte) if byte.is_ascii_whitespace() => self.at += 1,
                None if !self.has_ended => self.read_more()?,
                next => return Ok(next.copied()),
            }
        }
    }

    pub fn eat(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        if is_next {
            self.at += 1;
        }
        Ok(is_next)
    }

    /// `what` names `byte` in the error.
    pub fn expect(&mut self, byte: u8, what: &str) -> Result<()> {
        match self.peek()? {
            Some(next) => {
                self.at += 1;
                if next != byte {
                    return Err(self.error(&format!("expected {what}")).into());
                }
                Ok(())
            }
            None => Err(self.cut_off().into()),
        }
    }

    fn cut_off(&self) -> Diagnostic {
        self.error("the file ends in the middle of a value")
    }

    /// Whether the list or object that is being read has another item. If not, `close` is taken.
    pub fn has_item(&mut self, close: u8, is_first: &mut bool) -> Result<bool> {
        if self.eat(close)? {
            return Ok(false);
        }
        if !std::mem::take(is_first) {
            self.expect(b',', "a comma or a closing bracket")?;
        }
        Ok(true)
    }

    /// Takes a key and its colon.
    pub fn key(&mut self) -> Result<String> {
        let key = self.value()?;
        self.expect(b':', "`:`")?;
        Ok(key)
    }

    pub fn value<T: DeserializeOwned>(&mut self) -> Result<T> {
        loop {
            let (value, length) = self.parse(|bytes| first_value(bytes))?;
            // A number may go on beyond the buffer.
            if length < self.buffer.len() - self.at || self.has_ended {
                self.at += length;
                return Ok(value);
            }
            self.read_more()?;
        }
    }

    /// Takes an object that borrows from the buffer. `use_object` parses it with [`first_value`], uses it,
    /// and returns its length.
    pub fn object(
        &mut self,
        use_object: impl FnMut(&[u8]) -> serde_json::Result<usize>,
    ) -> Result<()> {
        self.at += self.parse(use_object)?;
        Ok(())
    }

    /// Calls `parse` with more and more of the file, until it no longer runs out of input. Takes nothing.
    fn parse<T>(&mut self, mut parse: impl FnMut(&[u8]) -> serde_json::Result<T>) -> Result<T> {
        loop {
            let error = match parse(&self.buffer[self.at..]) {
                Ok(parsed) => return Ok(parsed),
                Err(error) => error,
            };
            if !self.has_ended && self.is_at_end_of_buffer(&error) {
                self.read_more()?;
            } else if error.is_eof() {
                self.at = self.buffer.len();
                return Err(self.cut_off().into());
            } else {
                let (lines, columns) = self.position();
                let line = error.line().max(1);
                let column = error.column() + if line == 1 { columns } else { 0 };
                return Err(
                    located(&self.path, lines + line, column, &json_message(&error)).into(),
                );
            }
        }
    }

    /// serde_json calls some numbers invalid that are merely incomplete, such as `1.`.
    fn is_at_end_of_buffer(&self, error: &serde_json::Error) -> bool {
        if error.is_eof() {
            return true;
        }
        let last_line = self.buffered_lines().enumerate().last();
        last_line.is_some_and(|(index, line)| error.line() > index && error.column() >= line.len())
    }
}

/// The value at the start of `bytes`, and its length.
pub fn first_value<'a, T: serde::Deserialize<'a>>(
    bytes: &'a [u8],
) -> serde_json::Result<(T, usize)> {
    let mut values = serde_json::Deserializer::from_slice(bytes).into_iter();
    // Where there is only white space, parsing it as a whole file gives the right error.
    let value = values
        .next()
        .unwrap_or_else(|| serde_json::from_slice(bytes))?;
    Ok((value, values.byte_offset()))
}

fn decompressed(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut file = File::open(path)?;
    let mut start = Vec::new();
    file.by_ref()
        .take(GZIP_MAGIC.len() as u64)
        .read_to_end(&mut start)?;
    let is_gzip = start == GZIP_MAGIC;
    // A pipe cannot be rewound.
    let whole = io::Cursor::new(start).chain(file);
    if is_gzip {
        Ok(Box::new(MultiGzDecoder::new(whole)))
    } else {
        Ok(Box::new(whole))
    }
}

/// The error's text without its position.
pub fn json_message(error: &serde_json::Error) -> String {
    let text = error.to_string();
    let position = format!(" at line {} column {}", error.line(), error.column());
    text.strip_suffix(&position).unwrap_or(&text).to_owned()
}

/// It shows no excerpt, as a report is often one line of many megabytes.
pub fn located(path: &Path, line: usize, column: usize, message: &str) -> Diagnostic {
    let (path, column) = (display_path(path), column.max(1));
    Diagnostic::unlocated(format!("{path}:{line}:{column}: {message}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    use serde::de::IgnoredAny;
    use serde_json::{Value, json};

    /// A stream whose buffer ends after `split` bytes of `text`.
    fn split_at(text: &str, split: usize) -> Stream {
        let (buffer, rest) = text.as_bytes().split_at(split);
        Stream {
            path: "r.json".into(),
            input: Box::new(io::Cursor::new(rest.to_vec())),
            buffer: buffer.to_vec(),
            at: 0,
            lines_before: 0,
            columns_before: 0,
            is_looking_ahead: false,
            has_ended: false,
        }
    }

    #[test]
    fn the_buffer_may_end_anywhere() {
        let text = "12345 -1.5e+3\n {\"é\\ud83d\\ude00\": [true,\n null, -2.5e1]} \n [1, x]";
        let values = [
            json!(12345),
            json!(-1500.0),
            json!({"é😀": [true, null, -25.0]}),
        ];
        for split in 0..=text.len() {
            let (mut read, mut skipped) = (split_at(text, split), split_at(text, split));
            for value in &values {
                assert_eq!(read.value::<Value>().ok().as_ref(), Some(value), "{split}");
                assert!(skipped.value::<IgnoredAny>().is_ok(), "{split}");
            }
            let error = read.value::<Value>().unwrap_err().to_string();
            assert!(
                error.contains("r.json:4:6: expected value"),
                "{split}: {error}"
            );
        }
    }
}
