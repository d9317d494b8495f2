//! Values: reading and writing text, atoms and lists.

use std::borrow::Cow;
use std::fmt;

use itertools::Itertools;

use crate::syntax::cursor::{Cursor, Parsed};

#[derive(Clone, PartialEq, Eq)]
pub enum Item<'a> {
    Text(Cow<'a, str>),
    True,
    False,
    /// In a list, drops what the folders and the file give.
    Reset,
}

#[derive(Clone)]
pub enum Value<'a> {
    One(Item<'a>),
    List(Vec<Item<'a>>),
}

impl<'a> Value<'a> {
    pub fn of(texts: impl IntoIterator<Item = impl Into<Cow<'a, str>>>) -> Self {
        let items = texts.into_iter().map(|text| Item::Text(text.into()));
        match items.exactly_one() {
            Ok(item) => Self::One(item),
            Err(items) => Self::List(items.collect()),
        }
    }

    /// In brackets, even if there is only one.
    pub fn list(texts: impl IntoIterator<Item = impl Into<Cow<'a, str>>>) -> Self {
        Self::List(
            texts
                .into_iter()
                .map(|text| Item::Text(text.into()))
                .collect(),
        )
    }

    pub fn items(&self) -> &[Item<'a>] {
        match self {
            Self::One(item) => std::slice::from_ref(item),
            Self::List(items) => items,
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.items().iter().filter_map(|item| {
            if let Item::Text(text) = item {
                Some(&**text)
            } else {
                None
            }
        })
    }

    /// Anything but `@False` turns a switch on.
    pub fn is_on(&self) -> bool {
        !matches!(self, Self::One(Item::False))
    }

    pub(super) fn parse(cursor: &mut Cursor<'a>, comments: &mut Vec<&'a str>) -> Parsed<Self> {
        let opening = *cursor;
        if cursor.rest().starts_with(b"if ") {
            return cursor.fault(
                "a condition starts on a line of its own; quote text that starts with `if `",
            );
        }
        if !cursor.eat("[") {
            return Item::parse(cursor, |byte| byte == b'#').map(Self::One);
        }
        let mut items = Vec::new();
        loop {
            cursor.skip_gap(comments);
            match cursor.peek() {
                Some(b']') => break,
                Some(b',') => return cursor.fault("an item is missing before this comma"),
                Some(_) => items.push(Item::parse(cursor, |byte| {
                    matches!(byte, b'#' | b',' | b']')
                })?),
                None => {}
            }
            cursor.skip_gap(comments);
            if cursor.peek() != Some(b']') && !cursor.eat(",") {
                return opening.fault("this list lacks a `,` between items or its closing `]`");
            }
        }
        cursor.at += 1;
        Ok(Self::List(items))
    }
}

/// `[FAIL]` means what `FAIL` does.
impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.items() == other.items()
    }
}

impl<'a> Item<'a> {
    fn parse(cursor: &mut Cursor<'a>, stops: impl Fn(u8) -> bool) -> Parsed<Self> {
        let start = *cursor;
        match cursor.peek() {
            Some(quote @ (b'"' | b'\'')) => cursor.enclosed(quote).map(Self::Text),
            Some(b'@') => match &*cursor.bare(stops)? {
                "@True" => Ok(Self::True),
                "@False" => Ok(Self::False),
                "@Reset" => Ok(Self::Reset),
                other => start.fault(format!(
                    "`{other}` is not `@True`, `@False` or `@Reset`; quote it if it is text"
                )),
            },
            _ => cursor.bare(stops).map(Self::Text),
        }
    }

    fn written(&self, special: &[char]) -> Cow<'_, str> {
        let text = match self {
            Self::Text(text) => text,
            Self::True => return "@True".into(),
            Self::False => return "@False".into(),
            Self::Reset => return "@Reset".into(),
        };
        let is_plain = text.starts_with(char::is_alphanumeric)
            && text.trim_end() == text
            && text != "if"
            && !text.starts_with("if ")
            && !text.contains(|c: char| c.is_control() || c == '\\' || special.contains(&c));
        if is_plain {
            Cow::Borrowed(text)
        } else {
            quoted(text).into()
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(item) => f.write_str(&item.written(&['#'])),
            Self::List(items) => {
                let mut written = items.iter().map(|item| item.written(&['#', ',', ']']));
                write!(f, "[{}]", written.join(", "))
            }
        }
    }
}

pub fn quoted(text: &str) -> String {
    enclose('"', text, '"')
}

pub fn enclose(open: char, text: &str, close: char) -> String {
    let mut result = String::from(open);
    for character in text.chars() {
        match character {
            '\n' => result += "\\n",
            '\r' => result += "\\r",
            '\t' => result += "\\t",
            '\0'..' ' => result += &format!("\\x{:02x}", u32::from(character)),
            _ if character == '\\' || character == close => result.extend(['\\', character]),
            _ => result.push(character),
        }
    }
    result.push(close);
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Value<'_>, String> {
        Value::parse(&mut Cursor { text, at: 0 }, &mut Vec::new()).map_err(|fault| fault.message)
    }

    fn texts(text: &str) -> Vec<String> {
        parsed(text).unwrap().texts().map(str::to_owned).collect()
    }

    #[test]
    fn a_list_may_span_lines_with_comments() {
        assert_eq!(texts("[PASS, # usual\n  'a, b',\n]"), ["PASS", "a, b"]);
        assert_eq!(texts("two words  # why"), ["two words"]);
    }

    #[test]
    fn escapes_are_decoded() {
        assert_eq!(texts(r#""\x41\n\ud83d\ude00\ud83d""#), ["A\n😀\u{FFFD}"]);
    }

    #[test]
    fn any_text_reads_back_as_written() {
        for text in ["", "@False", "if x", "a # b", "a, b]", " a ", "\"\\\n\0é"] {
            assert_eq!(texts(&Value::of([text]).to_string()), [text]);
            assert_eq!(texts(&Value::of([text, text]).to_string()), [text, text]);
        }
    }

    #[test]
    fn only_the_false_atom_is_off() {
        assert!(!parsed("@False").unwrap().is_on());
        assert!(parsed("false").unwrap().is_on());
    }

    #[test]
    fn malformed_values_are_refused() {
        for text in ["[a,,b]", "[a", "@Maybe", "'open", "if a: b", r"\x4"] {
            assert!(parsed(text).is_err(), "{text}");
        }
    }
}
