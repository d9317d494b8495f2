//! The keys that have a meaning, and the values that each allows.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, alternatives};

use crate::Properties;
use crate::file::File;
use crate::fuzzy::Fuzzy;
use crate::syntax::{Item, Rule, Section, Value};

pub const EXPECTED: &str = "expected";
pub const DISABLED: &str = "disabled";
pub const RESTART_AFTER: &str = "restart-after";
pub const FUZZY: &str = "fuzzy";
pub const IMPLEMENTATION_STATUS: &str = "implementation-status";
pub const TAGS: &str = "tags";
pub const KNOWN: [&str; 6] = [
    EXPECTED,
    DISABLED,
    RESTART_AFTER,
    FUZZY,
    IMPLEMENTATION_STATUS,
    TAGS,
];

/// Of equally frequent results, the earlier here is taken as the usual one.
pub const STATUSES: [&str; 12] = [
    "PASS",
    "OK",
    "FAIL",
    "ERROR",
    "TIMEOUT",
    "CRASH",
    "NOTRUN",
    "PRECONDITION_FAILED",
    "SKIP",
    "ASSERT",
    "EXTERNAL-TIMEOUT",
    "INTERNAL-ERROR",
];
/// The first is the default.
pub const IMPLEMENTATION_STATUSES: [&str; 3] = ["implementing", "not-implementing", "backlog"];

impl Rule<'_> {
    pub fn applies(&self, properties: &Properties) -> bool {
        self.condition
            .as_ref()
            .is_none_or(|condition| condition.holds(properties))
    }
}

pub fn validate(file: &File, section: &Section<'_>, errors: &mut Diagnostics) {
    for key in section.keys() {
        for rule in &key.rules {
            if let Some(fault) = fault_in(&key.name, &rule.value) {
                errors.push(Diagnostic {
                    span: Some(file.span(rule.value_range())),
                    ..fault
                });
            }
        }
    }
    section
        .sections()
        .for_each(|child| validate(file, child, errors));
}

fn fault_in(key: &str, value: &Value<'_>) -> Option<Diagnostic> {
    let choice = |noun: &str, allowed: &[&'static str]| {
        let is_text = !value.items().is_empty() && value.texts().count() == value.items().len();
        let wrong = if is_text {
            value.texts().find(|text| !allowed.contains(text))?.into()
        } else {
            value.to_string()
        };
        let fault = Diagnostic::unlocated(format!("`{wrong}` is not {noun}"));
        Some(
            fault
                .help(format!("use {}", alternatives(allowed.iter().copied())))
                .suggest(&wrong, allowed.iter().copied()),
        )
    };
    match key {
        EXPECTED => choice("a status", &STATUSES),
        IMPLEMENTATION_STATUS if value.items().len() > 1 => {
            Some(Diagnostic::unlocated(format!("`{key}` takes one value")))
        }
        IMPLEMENTATION_STATUS => choice("an implementation status", &IMPLEMENTATION_STATUSES),
        FUZZY | TAGS
            if value
                .items()
                .iter()
                .any(|item| matches!(item, Item::True | Item::False)) =>
        {
            Some(Diagnostic::unlocated(format!(
                "`{key}` takes text, not `@True` or `@False`"
            )))
        }
        FUZZY => value
            .texts()
            .find_map(|text| Fuzzy::parse(text).err())
            .map(|message| {
                Diagnostic::unlocated(message)
                    .help("write `0-2;0-300`, `ref.html:2;300` or `a.html==b.html:2;300`")
            }),
        _ => None,
    }
}
