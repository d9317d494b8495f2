//! Web IDL, reduced to what scripts can observe: names, and where they are exposed.

mod lexer;
mod parser;

use wptsmith_core::source::Span;

pub use crate::idl::parser::parse;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Interface,
    CallbackInterface,
    Mixin,
    Namespace,
}

pub enum Item<'a> {
    Definition(Definition<'a>),
    Includes {
        interface: &'a str,
        mixin: &'a str,
        span: Span,
    },
}

pub struct Definition<'a> {
    pub kind: Kind,
    pub is_partial: bool,
    pub name: &'a str,
    /// The interface from which it inherits.
    pub parent: Option<&'a str>,
    pub span: Span,
    pub attributes: Attributes<'a>,
    pub members: Vec<Member<'a>>,
}

/// One property that a declaration puts on an object. `iterable<T>` makes several.
pub struct Member<'a> {
    pub role: Role,
    /// Empty for a constructor, and `@@iterator` for `Symbol.iterator`.
    pub name: &'a str,
    /// The first word of an attribute's type. It is empty for other members.
    pub type_name: &'a str,
    pub attributes: Attributes<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Constructor,
    Constant,
    Static,
    EventHandler,
    Regular,
}

/// Extended attributes, each with the words after its `=`.
#[derive(Clone, Default)]
pub struct Attributes<'a>(Vec<(&'a str, Vec<&'a str>)>);

impl<'a> Attributes<'a> {
    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(own, _)| *own == name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|(name, _)| *name)
    }

    pub fn values(&self, name: &str) -> Vec<&'a str> {
        self.0
            .iter()
            .filter(|(own, _)| *own == name)
            .flat_map(|(_, values)| values)
            .copied()
            .collect()
    }
}
