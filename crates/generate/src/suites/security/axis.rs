//! The eight axes along which the tests of a security feature vary.

use crate::suites::security::names;

/// The keys of a pattern: the axes in their order, then `expansion`.
pub const PATTERN_KEYS: [&str; 9] = [
    "source_scheme",
    "source_context_list",
    "redirection",
    "origin",
    "subresource",
    "delivery_type",
    "delivery_value",
    "expectation",
    "expansion",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Scheme,
    ContextList,
    Redirection,
    Origin,
    Subresource,
    DeliveryType,
    DeliveryValue,
    Expectation,
}

impl Axis {
    pub const ALL: [Self; 8] = [
        Self::Scheme,
        Self::ContextList,
        Self::Redirection,
        Self::Origin,
        Self::Subresource,
        Self::DeliveryType,
        Self::DeliveryValue,
        Self::Expectation,
    ];

    pub fn name(self) -> &'static str {
        PATTERN_KEYS[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|axis| axis.name() == name)
    }

    /// The names that it is limited to, if it is.
    pub fn known_values(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Scheme => Some(names::SCHEMES),
            Self::Redirection => Some(names::REDIRECTIONS),
            Self::Origin => Some(names::ORIGINS),
            Self::Subresource => Some(names::SUBRESOURCES),
            _ => None,
        }
    }
}
