//! The parameters that mean something to a suite.

use std::sync::Arc;

use minijinja::Value;
use wptsmith_core::diagnostic::Result;

use crate::definition::Cell;
use crate::macros::Assertions;

pub const TEST_TYPES: [&str; 3] = ["sync", "async", "promise"];

/// Reads a parameter of a cell, which may be undefined.
type Reader = fn(&Arc<Cell>, &str) -> Result<Option<Value>>;

pub struct Vocabulary {
    pub parameters: &'static [Parameter],
    /// The parameters that make a test a reftest.
    pub references: &'static [&'static str],
    /// The parameters in which macros are expanded.
    pub scripts: &'static [&'static str],
    pub assertions: Assertions,
    /// Whether a definition may have loops as dimensions, and `let`.
    pub has_expressions: bool,
    /// Whether a definition chooses the path and the markup of its pages, rather than only the code in them.
    pub has_markup: bool,
    /// Gives the values that the suite makes itself, and leaves the rest to [`Cell::common_value`].
    pub value: Reader,
    /// Gives the value of a parameter that a definition leaves out, unless it is undefined.
    pub default: fn(&str) -> Option<Value>,
}

impl Vocabulary {
    pub fn kind_of(&self, name: &str) -> Option<Kind> {
        let parameter = self
            .parameters
            .iter()
            .find(|parameter| parameter.name == name)?;
        Some(parameter.kind)
    }
}

/// What a parameter holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// Text in which macros are expanded.
    Script,
    Flag,
    /// Only its presence counts.
    Marker,
    Size,
    Count,
    Names,
    /// A list of some of these words.
    Choices(&'static [&'static str]),
    /// One text or a list of them.
    Texts,
    Expression,
    /// Names, each with an expression.
    Expressions,
    /// A list of files to write.
    Files,
    TestType,
    Variants,
    Layout,
    /// Read by `wptsmith lint` alone.
    Lint,
    /// Set by the generator; a definition may not.
    Generated,
}

pub struct Parameter {
    pub name: &'static str,
    pub kind: Kind,
    pub description: &'static str,
}

impl Parameter {
    pub const fn new(name: &'static str, kind: Kind, description: &'static str) -> Self {
        Self {
            name,
            kind,
            description,
        }
    }
}
