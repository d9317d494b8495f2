//! The parameters that mean something to a suite.

use minijinja::Value;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::yaml::{Entry, Map};

use crate::definition::enabled;
use crate::macros::Assertions;

pub const TEST_TYPES: [&str; 3] = ["sync", "async", "promise"];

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
    /// Whether an `enabled` that is neither true nor false is an error, and not just false.
    pub has_strict_flags: bool,
    pub order: Order,
    /// Whether the file has opted in to format 2, which has more built in and refuses doubtful input.
    pub is_format_2: bool,
    /// Gives the value of a parameter that a definition leaves out, unless it is undefined.
    pub default: fn(&str) -> Option<Value>,
}

impl Vocabulary {
    /// The words of `variants_layout`.
    pub fn layouts(&self) -> &'static [&'static str] {
        if self.is_format_2 {
            &["multi_files", "single_file", "query"]
        } else {
            &["multi_files", "single_file"]
        }
    }

    /// The words of `test_type`.
    pub fn test_types(&self) -> &'static [&'static str] {
        if self.is_format_2 {
            &["sync", "async", "promise", "none"]
        } else {
            &TEST_TYPES
        }
    }

    pub fn kind_of(&self, name: &str) -> Option<Kind> {
        let parameter = self
            .parameters
            .iter()
            .find(|parameter| parameter.name == name)?;
        Some(parameter.kind)
    }

    /// Reports what a definition or a variant must not set.
    pub fn check_keys(&self, map: &Map, diagnostics: &mut Diagnostics) {
        for Entry { key, value } in map.iter() {
            let name = key.written();
            // Only the suite that WPT once ran as Python gave `meta` a meaning.
            if name == "meta" && !self.has_expressions {
                let error = Diagnostic::error(
                    key.span(),
                    "`meta` would run arbitrary Python and is not supported",
                );
                diagnostics
                    .push(error.help("use `variants` to make several tests from one definition"));
            } else if self.kind_of(name) == Some(Kind::Generated) {
                let error = Diagnostic::error(
                    key.span(),
                    format!("`{name}` is set by the generator, so a definition may not set it"),
                );
                diagnostics.push(error.help("give the parameter another name"));
            } else if name == enabled::KEY
                && let Some(warning) = enabled::slip(value)
            {
                diagnostics.push(warning);
            }
        }
    }
}

/// The order of a definition's variants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// As in nested loops. So a loop can read the dimensions before it.
    FirstSlowest,
    /// The variants of one file follow each other. Among them and among the files, earlier dimensions vary fastest.
    FirstFastest,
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
    /// A map of `name` and `url`, or a list of them.
    Authors,
    /// Names, each with one text or a list.
    Headers,
    /// A flag, or else the attributes of an element.
    Attributes,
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
