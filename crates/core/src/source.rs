//! Input files as text, and positions in them.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{env, fmt};

use crate::diagnostic::{Diagnostic, Result};
use crate::limits;

/// A named text.
pub struct Source {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
        })
    }

    /// Reads a file of the disk as people save it; see [`Source::decode`]. The generator reads through `Sources` instead.
    pub fn read(path: &Path) -> Result<Arc<Self>> {
        let bytes = read_up_to(path, limits::FILE_BYTES + 1)
            .map_err(|error| Diagnostic::io("read", path, &error))?;
        Self::decode(display_path(path), bytes)
    }

    /// Decodes UTF-8 or UTF-16, drops a byte-order mark and turns every line end into `\n`.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Arc<Self>> {
        if bytes.len() > limits::FILE_BYTES {
            let message = format!(
                "the file exceeds the size limit of {}",
                limits::mib(limits::FILE_BYTES)
            );
            return Err(Diagnostic::error(&Self::new(name, "").span(0..0), message).into());
        }
        // UTF-16 shows in its byte-order mark, or else in the zero halves of two ASCII characters.
        let decoded = match bytes[..] {
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, 1..=0xFF, 0, ..] => {
                decode_utf16(&bytes, u16::from_le_bytes)
            }
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, 0, 1..=0xFF, ..] => {
                decode_utf16(&bytes, u16::from_be_bytes)
            }
            _ => String::from_utf8(bytes)
                .map_err(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
        };
        let is_valid = decoded.is_ok();
        let (Ok(mut text) | Err(mut text)) = decoded;
        if text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let fault = if is_valid {
            text.find('\0')
        } else {
            text.find(['\u{FFFD}', '\0'])
        };
        let source = Self::new(name, text);
        if let Some(at) = fault {
            let error =
                Diagnostic::error(&source.span(at..at), "the file is not UTF-8 or UTF-16 text");
            let help = "save it as UTF-8; a legacy code page cannot be told from the bytes";
            return Err(error.help(help).into());
        }
        Ok(source)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The span of `range`, cut to fit the text and its characters.
    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let start = self.text.floor_char_boundary(range.start);
        let end = self
            .text
            .ceil_char_boundary(range.end.clamp(start, self.text.len()));
        Span {
            source: Arc::clone(self),
            start: start as u32,
            end: end as u32,
        }
    }

    /// The offset at which each line starts.
    pub fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let later = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1);
            std::iter::once(0).chain(later).collect()
        })
    }
}

pub fn read_up_to(path: &Path, most_bytes: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    // The spare byte lets the read find the end of the file without growing the buffer.
    let capacity = (file.metadata()?.len() + 1).min(most_bytes as u64);
    let mut bytes = Vec::with_capacity(capacity as usize);
    file.take(most_bytes as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The error holds the text with a replacement character for each fault.
fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> std::result::Result<String, String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let mut units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    if !rest.is_empty() {
        const LONE_SURROGATE: u16 = 0xD800;
        units.push(LONE_SURROGATE);
    }
    String::from_utf16(&units).map_err(|_| String::from_utf16_lossy(&units))
}

/// A path as messages show it: relative when it lies under the working directory.
pub fn display_path(path: &Path) -> String {
    let relative = env::current_dir()
        .ok()
        .and_then(|here| path.strip_prefix(here).ok());
    match relative {
        Some(relative) if relative.as_os_str().is_empty() => ".".into(),
        _ => relative.unwrap_or(path).display().to_string(),
    }
}

/// A stretch of a [`Source`]. It displays as `file:line:column`.
#[derive(Clone)]
pub struct Span {
    source: Arc<Source>,
    start: u32,
    end: u32,
}

impl Span {
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.range()]
    }

    /// Whether `other` starts within this.
    pub fn holds(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.source(), other.source()) && self.range().contains(&other.range().start)
    }

    /// The line of the start, from 1.
    pub fn line(&self) -> usize {
        self.source
            .line_starts()
            .partition_point(|&start| start <= self.start as usize)
    }

    /// The column of the start in characters, from 1.
    pub fn column(&self) -> usize {
        let before = &self.source.text[self.line_start()..self.start as usize];
        before.chars().count() + 1
    }

    /// The offset of the line on which this starts.
    pub fn line_start(&self) -> usize {
        self.source.line_starts()[self.line() - 1]
    }

    /// The whole line on which this starts, without its line end.
    pub fn line_text(&self) -> &str {
        let rest = &self.source.text[self.line_start()..];
        rest.lines().next().unwrap_or_default()
    }

    /// Orders spans by file, then by position.
    pub fn sort_key(&self) -> (&str, u32) {
        (&self.source.name, self.start)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source.name, self.line(), self.column())
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        Source::decode("t".into(), bytes.to_vec())
            .unwrap()
            .text()
            .to_owned()
    }

    #[test]
    fn decoding_drops_the_byte_order_mark_and_unifies_line_ends() {
        assert_eq!(decoded(b"\xEF\xBB\xBFa\r\nb\rc\n"), "a\nb\nc\n");
    }

    #[test]
    fn utf16_is_read_with_or_without_a_mark() {
        for text in ["\u{FEFF}a: é😀", "a: é😀"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decoded(&bytes), "a: é😀");
            }
        }
    }

    #[test]
    fn what_is_not_text_is_refused_at_its_place() {
        let cases: [(&[u8], _); 3] = [
            (b"a\ncaf\xE9", ("t", 2, 4)),
            (b"abc\0", ("t", 1, 4)),
            (b"\xFF\xFEa\0b", ("t", 1, 2)),
        ];
        for (bytes, place) in cases {
            let errors = Source::decode("t".into(), bytes.to_vec()).err().unwrap();
            assert_eq!(errors.iter().next().unwrap().location(), Some(place));
        }
    }

    #[test]
    fn a_span_counts_columns_in_characters() {
        let span = Source::new("t", "a\néé x\nb").span(7..8);
        assert_eq!(span.text(), "x");
        assert_eq!(span.to_string(), "t:2:4");
        assert_eq!(span.line_text(), "éé x");
    }

    #[test]
    fn a_span_is_fitted_to_whole_characters_within_the_text() {
        let source = Source::new("t", "éé");
        assert_eq!(source.span(1..3).text(), "éé");
        assert_eq!(source.span(9..99).range(), 4..4);
    }
}
