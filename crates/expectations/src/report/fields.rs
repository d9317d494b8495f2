//! What both formats say about results, checked as it is read.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, Visitor};
use serde_derive::Deserialize;

use crate::condition::is_truthy;
use crate::keys::STATUSES;
use crate::location::{TestId, check_path};

#[derive(Deserialize)]
#[serde(expecting = "a result: an object with `test` and `status`")]
pub struct TestResult<'a> {
    #[serde(borrow)]
    pub test: CheckedId<'a>,
    pub subsuite: Option<String>,
    /// `None` if the test never ended.
    #[serde(deserialize_with = "status_if_any")]
    pub status: Option<Status>,
    #[serde(default, borrow)]
    pub subtests: Vec<SubtestResult<'a>>,
    pub asserts: Option<Asserts>,
}

#[derive(Deserialize)]
#[serde(expecting = "a subtest: an object with `name` and `status`")]
pub struct SubtestResult<'a> {
    #[serde(borrow)]
    pub name: Text<'a>,
    #[serde(deserialize_with = "status_if_any")]
    pub status: Option<Status>,
}

#[derive(Deserialize)]
pub struct Asserts {
    pub count: u64,
}

/// A leak beyond what the metadata allowed, in the tests of one folder.
pub struct Leak {
    pub scope: Scope,
    pub kind: LeakKind,
}

pub enum LeakKind {
    /// The innermost frame of a stack that LeakSanitizer reported.
    Frame(String),
    Bytes {
        process: String,
        bytes: u64,
    },
}

#[derive(Deserialize)]
pub struct LsanLeak {
    frames: Vec<String>,
    #[serde(default)]
    scope: Option<Scope>,
    allowed_match: Option<serde_json::Value>,
    pub subsuite: Option<String>,
}

#[derive(Deserialize)]
pub struct LeakTotal {
    process: String,
    /// Missing or negative if the process left no count.
    bytes: Option<i64>,
    threshold: Option<i64>,
    #[serde(default)]
    pub scope: Option<Scope>,
    pub subsuite: Option<String>,
}

impl LsanLeak {
    pub fn unless_allowed(self) -> Option<Leak> {
        if self.allowed_match.as_ref().is_some_and(is_truthy) {
            return None;
        }
        Some(Leak {
            scope: self.scope.unwrap_or_default(),
            kind: LeakKind::Frame(self.frames.into_iter().next()?),
        })
    }
}

impl LeakTotal {
    pub fn unless_allowed(self) -> Option<Leak> {
        let threshold = self.threshold.unwrap_or_default();
        let bytes = self.bytes.filter(|bytes| *bytes > threshold)?;
        Some(Leak {
            scope: self.scope.unwrap_or_default(),
            kind: LeakKind::Bytes {
                process: self.process,
                bytes: bytes.try_into().ok()?,
            },
        })
    }
}

/// A folder of tests, as `a/b/`. It is empty for the whole run.
#[derive(Clone, Default)]
pub struct Scope(pub String);

impl<'de> Deserialize<'de> for Scope {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let scope = String::deserialize(deserializer)?;
        let path = scope.trim_matches('/');
        if path.is_empty() {
            return Ok(Self::default());
        }
        check_path(path).map_err(|why| {
            let scope = scope.escape_debug();
            D::Error::custom(format!("the folder `{scope}` can have no metadata: {why}"))
        })?;
        Ok(Self(format!("{path}/")))
    }
}

/// An index into [`STATUSES`], since millions are kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Status(u8);

impl Status {
    pub fn name(self) -> &'static str {
        STATUSES[usize::from(self.0)]
    }
}

/// What has not ended has an empty status.
pub fn status_if_any<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<Status>, D::Error> {
    let word = Option::<Text<'_>>::deserialize(deserializer)?;
    let Some(Text(word)) = word.filter(|word| !word.0.is_empty()) else {
        return Ok(None);
    };
    match STATUSES.iter().position(|status| *status == word) {
        Some(index) => Ok(Some(Status(index as u8))),
        None => Err(D::Error::custom(format!(
            "`{}` is not a status",
            word.escape_debug()
        ))),
    }
}

/// Text that [`TestId::parse`] accepts.
pub struct CheckedId<'a>(pub Cow<'a, str>);

impl<'a> CheckedId<'a> {
    pub fn new(id: Cow<'a, str>) -> Result<Self, String> {
        match TestId::parse(&id) {
            Ok(_) if id.starts_with('/') => Ok(Self(id)),
            Ok(_) => Ok(Self(format!("/{id}").into())),
            Err(why) => Err(format!(
                "the test `{}` can have no metadata: {why}",
                id.escape_debug()
            )),
        }
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for CheckedId<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Text::deserialize(deserializer)?.0).map_err(D::Error::custom)
    }
}

/// A JSON string. Python's may hold half of a surrogate pair, which becomes `U+d800`, as in a wptreport.
pub struct Text<'a>(pub Cow<'a, str>);

impl<'de: 'a, 'a> Deserialize<'de> for Text<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Only as bytes does serde_json give such a string.
        deserializer.deserialize_bytes(TextVisitor)
    }
}

struct TextVisitor;

impl<'de> Visitor<'de> for TextVisitor {
    type Value = Text<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_borrowed_bytes<E: Error>(self, bytes: &'de [u8]) -> Result<Self::Value, E> {
        match str::from_utf8(bytes) {
            Ok(text) => Ok(Text(text.into())),
            Err(_) => self.visit_bytes(bytes),
        }
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        match naming_surrogates(bytes) {
            Some(text) => Ok(Text(text.into())),
            None => Err(E::custom("the text is not UTF-8")),
        }
    }
}

/// `bytes` is UTF-8 in which surrogates are encoded like any other three-byte character.
fn naming_surrogates(mut bytes: &[u8]) -> Option<String> {
    const PAYLOAD: u8 = 0b11_1111;
    let mut text = String::new();
    while let Some(chunk) = bytes.utf8_chunks().next() {
        text += chunk.valid();
        bytes = match &bytes[chunk.valid().len()..] {
            [] => break,
            [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, rest @ ..] => {
                let unit = 0xD000 | (u16::from(high & PAYLOAD) << 6) | u16::from(low & PAYLOAD);
                text += &format!("U+{unit:04x}");
                rest
            }
            _ => return None,
        };
    }
    Some(text)
}
