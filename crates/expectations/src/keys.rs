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
    for child in section.sections() {
        validate(file, child, errors);
    }
}

fn fault_in(key: &str, value: &Value<'_>) -> Option<Diagnostic> {
    let is_boolean = |item: &Item<'_>| matches!(item, Item::True | Item::False);
    match key {
        EXPECTED => fault_in_choice(value, "a status", &STATUSES),
        IMPLEMENTATION_STATUS if value.items().len() > 1 => {
            Some(Diagnostic::unlocated(format!("`{key}` takes one value")))
        }
        IMPLEMENTATION_STATUS => {
            fault_in_choice(value, "an implementation status", &IMPLEMENTATION_STATUSES)
        }
        FUZZY | TAGS if value.items().iter().any(is_boolean) => {
            let message = format!("`{key}` takes text, not `@True` or `@False`");
            Some(Diagnostic::unlocated(message))
        }
        FUZZY => {
            let message = value.texts().find_map(|text| Fuzzy::parse(text).err())?;
            let help = "write `0-2;0-300`, `ref.html:2;300` or `a.html==b.html:2;300`";
            Some(Diagnostic::unlocated(message).help(help))
        }
        _ => None,
    }
}

/// `value` must be one or more of the `allowed` words.
fn fault_in_choice(value: &Value<'_>, noun: &str, allowed: &[&str]) -> Option<Diagnostic> {
    let is_text = !value.items().is_empty() && value.texts().count() == value.items().len();
    let wrong = if is_text {
        value.texts().find(|text| !allowed.contains(text))?.into()
    } else {
        value.to_string()
    };
    let fault = Diagnostic::unlocated(format!("`{wrong}` is not {noun}"))
        .help(format!("use {}", alternatives(allowed.iter().copied())))
        .suggest(&wrong, allowed.iter().copied());
    Some(fault)
}
