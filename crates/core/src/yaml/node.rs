//! A YAML value that knows where it was written.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use minijinja::Value;
use saphyr_parser::ScalarStyle;

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::source::Span;
use crate::yaml::map::{Entry, Map};
use crate::yaml::position;

/// Cheap to clone: an alias is the very node that its anchor names.
#[derive(Clone)]
pub struct Node(Arc<Inner>);

struct Inner {
    data: Data,
    span: Span,
    size: Size,
    has_jinja: bool,
    constant: OnceLock<Value>,
}

pub enum Data {
    Null,
    Bool(bool),
    Int(i128),
    Float(f64),
    Str(Arc<str>, ScalarStyle),
    List(Vec<Node>),
    Map(Box<Map>),
}

/// How large a value is with its aliases written out.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub values: usize,
    pub text_bytes: usize,
    pub depth: usize,
}

impl Size {
    pub fn include(&mut self, child: Self) {
        self.values += child.values;
        self.text_bytes += child.text_bytes;
        self.depth = self.depth.max(child.depth + 1);
    }
}

impl Node {
    pub fn new(data: Data, span: Span) -> Self {
        let mut size = Size {
            values: 1,
            ..Size::default()
        };
        let mut has_jinja = false;
        match &data {
            Data::Str(text, _) => {
                size.text_bytes = text.len();
                has_jinja = holds_jinja(text.as_bytes());
            }
            Data::List(items) => {
                for item in items {
                    size.include(item.size());
                    has_jinja |= item.has_jinja();
                }
            }
            Data::Map(map) => {
                for Entry { key, value } in map.iter() {
                    size.include(key.size());
                    size.include(value.size());
                    has_jinja |= value.has_jinja();
                }
            }
            _ => {}
        }
        Self(Arc::new(Inner {
            data,
            span,
            size,
            has_jinja,
            constant: OnceLock::new(),
        }))
    }

    pub fn data(&self) -> &Data {
        &self.0.data
    }

    pub fn span(&self) -> &Span {
        &self.0.span
    }

    pub(super) fn size(&self) -> Size {
        self.0.size
    }

    /// How many values it holds, itself included.
    pub fn value_count(&self) -> usize {
        self.0.size.values
    }

    /// Tells this node from all others that are alive.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether a string in it, at any depth, holds `{{` or `{%`.
    pub fn has_jinja(&self) -> bool {
        self.0.has_jinja
    }

    pub fn is_null(&self) -> bool {
        matches!(self.data(), Data::Null)
    }

    pub fn as_str(&self) -> Option<&str> {
        match self.data() {
            Data::Str(text, _) => Some(text),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Node]> {
        match self.data() {
            Data::List(items) => Some(items),
            _ => None,
        }
    }

    pub fn as_map(&self) -> Option<&Map> {
        match self.data() {
            Data::Map(map) => Some(map),
            _ => None,
        }
    }

    /// A scalar as its author typed it, so that the key `0.50` names a variant `0.50`.
    pub fn written(&self) -> &str {
        self.as_str().unwrap_or_else(|| self.span().text())
    }

    /// The value for Jinja, with no string rendered.
    pub fn constant(&self) -> &Value {
        self.0.constant.get_or_init(|| match self.data() {
            Data::Null => Value::from(()),
            Data::Bool(value) => Value::from(*value),
            Data::Int(value) => {
                i64::try_from(*value).map_or_else(|_| Value::from(*value), Value::from)
            }
            Data::Float(value) => Value::from(*value),
            Data::Str(text, _) => Value::from(Arc::clone(text)),
            Data::List(items) => items.iter().map(|item| item.constant().clone()).collect(),
            Data::Map(map) => Value::from_pairs(
                map.iter()
                    .map(|entry| (entry.key.constant().clone(), entry.value.constant().clone())),
            ),
        })
    }

    /// Where a stretch of this string stands in the file.
    pub fn locate(&self, range: Range<usize>) -> Span {
        match self.data() {
            Data::Str(text, style) => position::locate(text, *style, self.span(), range),
            _ => self.span().clone(),
        }
    }

    /// The error that `subject` must be `expected`, and is this instead.
    pub fn mismatch(&self, subject: &str, expected: &str) -> Diagnostics {
        let found = match self.data() {
            Data::Null => "empty",
            Data::Bool(_) => "a boolean",
            Data::Int(_) | Data::Float(_) => "a number",
            Data::Str(..) => "text",
            Data::List(_) => "a list",
            Data::Map(_) => "a map",
        };
        let error = Diagnostic::error(
            self.span(),
            format!("{subject} must be {expected}, but is {found}"),
        );
        match (expected, self.data()) {
            ("text", Data::List(_) | Data::Map(_)) => {
                error.help("quote text that starts with `{` or `[` or holds `: `, or write it as a `|` block").into()
            }
            _ => error.into(),
        }
    }

    pub fn expect_str(&self, subject: &str) -> Result<&str> {
        self.as_str().ok_or_else(|| self.mismatch(subject, "text"))
    }

    pub fn expect_list(&self, subject: &str) -> Result<&[Node]> {
        self.as_list()
            .ok_or_else(|| self.mismatch(subject, "a list"))
    }

    pub fn expect_map(&self, subject: &str) -> Result<&Map> {
        self.as_map().ok_or_else(|| self.mismatch(subject, "a map"))
    }
}

fn holds_jinja(text: &[u8]) -> bool {
    memchr::memchr_iter(b'{', text).any(|at| matches!(text.get(at + 1), Some(b'{' | b'%')))
}
