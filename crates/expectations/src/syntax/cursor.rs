//! A position in a file, and the smallest things to read there: spaces, line ends and escaped text.

use std::borrow::Cow;

/// What is wrong at an offset.
pub struct Fault {
    pub at: usize,
    pub message: String,
}

pub type Parsed<T> = Result<T, Fault>;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn fault<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(Fault {
            at: self.at,
            message: message.into(),
        })
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let is_there = self.rest().starts_with(word.as_bytes());
        if is_there {
            self.at += word.len();
        }
        is_there
    }

    pub fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self
            .rest()
            .iter()
            .take_while(|&&byte| belongs(byte))
            .count();
        self.since(start)
    }

    pub fn skip_spaces(&mut self) {
        while let Some(b' ' | b'\t') = self.peek() {
            self.at += 1;
        }
    }

    pub fn is_at_line_end(&self) -> bool {
        matches!(self.rest(), [] | [b'\n', ..] | [b'\r', b'\n', ..] | [b'\r'])
    }

    /// Whether the line holds no more than a comment from here on.
    pub fn is_line_spent(&self) -> bool {
        self.peek() == Some(b'#') || self.is_at_line_end()
    }

    /// Moves to the next line, and returns what it passed.
    pub fn skip_line(&mut self) -> &'a str {
        let start = self.at;
        self.at = match self.peek() {
            Some(b'\n') => start + 1,
            _ => memchr::memchr(b'\n', self.rest()).map_or(self.text.len(), |end| start + end + 1),
        };
        self.since(start)
    }

    /// Passes spaces, a comment and the line end, which is all that may follow `what`.
    pub fn finish_line(&mut self, what: &str) -> Parsed<&'a str> {
        let start = self.at;
        self.skip_spaces();
        if !self.is_line_spent() {
            return self.fault(format!("unexpected text after {what}"));
        }
        self.skip_line();
        Ok(self.since(start))
    }

    /// Passes spaces, line ends and comments, and collects the comments.
    pub fn skip_gap(&mut self, comments: &mut Vec<&'a str>) {
        self.skip_spaces();
        while self.peek().is_some() && self.is_line_spent() {
            let passed = self.skip_line();
            if passed.starts_with('#') {
                comments.push(passed.trim_end());
            }
            self.skip_spaces();
        }
    }

    /// Reads from an opening bracket or quote to `close` on the same line.
    pub fn enclosed(&mut self, close: u8) -> Parsed<Cow<'a, str>> {
        let opening = *self;
        self.at += 1;
        let mut text = Cow::Borrowed("");
        loop {
            let start = self.at;
            self.at +=
                memchr::memchr3(close, b'\\', b'\n', self.rest()).unwrap_or(self.rest().len());
            append(&mut text, self.since(start));
            match self.peek() {
                Some(b'\\') => text.to_mut().push(self.escape()?),
                Some(b'\n') | None => {
                    return opening
                        .fault(format!("no `{}` closes this on its line", close as char));
                }
                Some(_) => {
                    self.at += 1;
                    return Ok(text);
                }
            }
        }
    }

    /// Reads unquoted text up to the line end or a byte that `stops`. Spaces at its end stay unread.
    pub fn bare(&mut self, stops: impl Fn(u8) -> bool) -> Parsed<Cow<'a, str>> {
        let mut text = Cow::Borrowed("");
        loop {
            let start = self.at;
            let run = self.take_while(|byte| byte != b'\\' && byte != b'\n' && !stops(byte));
            if self.peek() != Some(b'\\') {
                self.at = start + run.trim_end_matches([' ', '\t', '\r']).len();
                append(&mut text, self.since(start));
                return Ok(text);
            }
            append(&mut text, run);
            text.to_mut().push(self.escape()?);
        }
    }

    fn escape(&mut self) -> Parsed<char> {
        let backslash = *self;
        self.at += 1;
        let letter = match self.text[self.at..].chars().next() {
            Some(letter) if !self.is_at_line_end() => letter,
            _ => return backslash.fault("the line ends in a backslash; write `\\\\` for one"),
        };
        self.at += letter.len_utf8();
        let digits = match letter {
            'a' => return Ok('\x07'),
            'b' => return Ok('\x08'),
            'f' => return Ok('\x0c'),
            'n' => return Ok('\n'),
            'r' => return Ok('\r'),
            't' => return Ok('\t'),
            'v' => return Ok('\x0b'),
            'x' => 2,
            'u' => 4,
            'U' => 6,
            other => return Ok(other),
        };
        let Some(code) = self.hexadecimal(digits) else {
            return backslash.fault(format!("`\\{letter}` needs {digits} hexadecimal digits"));
        };
        let character = char::from_u32(code).or_else(|| self.finish_surrogate_pair(code));
        Ok(character.unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    /// Reads a `\u` escape if it forms a UTF-16 surrogate pair with `high`.
    fn finish_surrogate_pair(&mut self, high: u32) -> Option<char> {
        let mut ahead = *self;
        if !ahead.eat("\\u") {
            return None;
        }
        let low = ahead.hexadecimal(4)?;
        let units = [u16::try_from(high).ok()?, u16::try_from(low).ok()?];
        let character = char::decode_utf16(units).next()?.ok()?;
        *self = ahead;
        Some(character)
    }

    fn hexadecimal(&mut self, digits: usize) -> Option<u32> {
        let mut bytes = self.rest().get(..digits)?.iter();
        let code = bytes.try_fold(0, |code, &byte| {
            Some(code * 16 + char::from(byte).to_digit(16)?)
        })?;
        self.at += digits;
        Some(code)
    }
}

/// Text without an escape stays borrowed.
fn append<'a>(text: &mut Cow<'a, str>, more: &'a str) {
    match text {
        Cow::Borrowed("") => *text = Cow::Borrowed(more),
        _ => text.to_mut().push_str(more),
    }
}
