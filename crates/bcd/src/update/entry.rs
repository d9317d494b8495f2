//! One browser's entry in a feature's `support`: a statement, a list of them, or `"mirror"`.

use std::cmp::Reverse;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::agent::{self, Version};

pub const ADDED: &str = "version_added";
pub const REMOVED: &str = "version_removed";

pub fn is_mirror(entry: Option<&Value>) -> bool {
    entry.is_some_and(|entry| entry == "mirror")
}

pub fn unsupported() -> Value {
    json!({ ADDED: false })
}

pub fn statements(entry: Option<&Value>) -> &[Value] {
    match entry {
        Some(Value::Array(list)) => list,
        Some(statement) => std::slice::from_ref(statement),
        None => &[],
    }
}

/// The entry with these statements, in BCD's order.
pub fn from_statements(mut statements: Vec<Value>) -> Value {
    statements.sort_by_key(|statement| {
        (
            statement.get(REMOVED).is_some(),
            Reverse(rank(&statement[REMOVED])),
            has_flags(statement),
            statement["partial_implementation"] == true,
            has_other_name(statement),
            Reverse(rank(&statement[ADDED])),
        )
    });
    from_ordered(statements)
}

pub fn from_ordered(mut statements: Vec<Value>) -> Value {
    match statements.len() {
        0 => unsupported(),
        1 => statements.remove(0),
        _ => statements.into(),
    }
}

/// What orders versions. `≤18` counts as 18, and `preview` follows every release.
pub fn rank(version: &Value) -> Option<Version> {
    match version.as_str()? {
        "preview" => Some(vec![u32::MAX]),
        text => agent::version(text.trim_start_matches('≤')),
    }
}

pub fn is_ranged(version: &Value) -> bool {
    version.as_str().is_some_and(|text| text.starts_with('≤'))
}

pub fn has_flags(statement: &Value) -> bool {
    statement.get("flags").is_some()
}

fn has_other_name(statement: &Value) -> bool {
    statement.get("prefix").is_some() || statement.get("alternative_name").is_some()
}

/// Whether a statement is about the feature under its own name, as shipped.
pub fn is_plain(statement: &Value) -> bool {
    !has_flags(statement) && !has_other_name(statement)
}

pub fn was_added(statement: &Value) -> bool {
    statement[ADDED].is_string() || statement[ADDED] == true
}

/// Whether support began, if only in a preview, and has not ended.
pub fn is_lasting(statement: &Value) -> bool {
    was_added(statement) && !statement[REMOVED].is_string()
}

/// An entry's plain versions in a few characters: `66`, `≤18–79`, `false`.
pub fn summary(entry: Option<&Value>) -> String {
    let text = |version: &Value| match version.as_str() {
        Some(text) => text.to_owned(),
        None => version.to_string(),
    };
    let period = |statement: &Value| match statement.get(REMOVED) {
        Some(removed) => format!("{}–{}", text(&statement[ADDED]), text(removed)),
        None => text(&statement[ADDED]),
    };
    let plain = statements(entry).iter().filter(|one| is_plain(one));
    let periods = plain.map(period).join(", ");
    if periods.is_empty() {
        "none".into()
    } else {
        periods
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lasting_support_comes_first_and_the_plainest_of_it() {
        let ordered = vec![
            json!({ADDED: "preview"}),
            json!({"prefix": "moz", ADDED: "10"}),
            json!({"prefix": "webkit", ADDED: "≤9"}),
            json!({ADDED: "11", "partial_implementation": true}),
            json!({ADDED: "12", "flags": []}),
            json!({ADDED: "1", REMOVED: "10"}),
            json!({ADDED: "2", REMOVED: "9"}),
        ];
        let reversed = ordered.iter().rev().cloned().collect();
        assert_eq!(from_statements(reversed), json!(ordered));
    }
}
