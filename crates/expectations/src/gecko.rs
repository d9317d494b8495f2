//! The keys that only Gecko's test harness reads, and the form of their values.

use serde_json::Value as Json;

use crate::syntax::Value;

pub const PREFS: &str = "prefs";
pub const MIN_ASSERTS: &str = "min-asserts";
pub const MAX_ASSERTS: &str = "max-asserts";
pub const LSAN_ALLOWED: &str = "lsan-allowed";
pub const LSAN_MAX_STACK_DEPTH: &str = "lsan-max-stack-depth";
pub const LEAK_ALLOWED: &str = "leak-allowed";
pub const LEAK_THRESHOLD: &str = "leak-threshold";
pub const KEYS: [&str; 8] = [
    PREFS,
    MIN_ASSERTS,
    MAX_ASSERTS,
    "lsan-disabled",
    LSAN_ALLOWED,
    LSAN_MAX_STACK_DEPTH,
    LEAK_ALLOWED,
    LEAK_THRESHOLD,
];
/// The lists to which every level adds.
pub const MERGED: [&str; 4] = [PREFS, LSAN_ALLOWED, LEAK_ALLOWED, LEAK_THRESHOLD];

/// What an item of a merged list is about. Of items with one subject, only the nearest counts.
pub fn subject<'t>(key: &str, item: &'t str) -> &'t str {
    let name = match key {
        PREFS => pref(item).map(|(name, _)| name),
        LEAK_THRESHOLD => threshold(item).map(|(process, _)| process),
        _ => None,
    };
    name.unwrap_or(item)
}

/// `name:value`. Firefox's preferences are switches, 32-bit integers or text.
pub fn pref(item: &str) -> Option<(&str, Json)> {
    let (name, value) = item.split_once(':')?;
    let value = value.trim();
    let value = if let Ok(switch) = value.to_ascii_lowercase().parse::<bool>() {
        switch.into()
    } else if let Ok(number) = value.parse::<i32>() {
        number.into()
    } else {
        let unquoted = value
            .strip_prefix('\'')
            .and_then(|rest| rest.strip_suffix('\''));
        unquoted.unwrap_or(value).into()
    };
    Some((name.trim(), value))
}

/// `process:bytes`
pub fn threshold(item: &str) -> Option<(&str, u64)> {
    let (process, bytes) = item.rsplit_once(':')?;
    Some((process.trim(), bytes.trim().parse().ok()?))
}

pub fn count(value: &Value<'_>) -> Option<u64> {
    value.texts().next()?.parse().ok()
}

/// Why Gecko could not use the value, if it could not.
pub fn fault_in(key: &str, value: &Value<'_>) -> Option<String> {
    let (wrong, form) = match key {
        PREFS => (
            value.texts().find(|item| pref(item).is_none())?.into(),
            "`name:value`",
        ),
        LEAK_THRESHOLD => (
            value.texts().find(|item| threshold(item).is_none())?.into(),
            "`process:bytes`",
        ),
        MIN_ASSERTS | MAX_ASSERTS | LSAN_MAX_STACK_DEPTH if count(value).is_none() => {
            (value.to_string(), "a whole number")
        }
        _ => return None,
    };
    Some(format!("`{wrong}` is not {form}, so it has no effect"))
}

#[cfg(test)]
mod tests {
    use super::*;

    use serde_json::json;

    #[test]
    fn a_preference_takes_the_type_that_its_value_looks_like() {
        for (item, value) in [
            ("a.b: True", json!(true)),
            ("a.b:-3", json!(-3)),
            ("a.b:1.5", json!("1.5")),
            ("a.b:'7'", json!("7")),
            ("a.b :http://x/", json!("http://x/")),
            ("a.b:", json!("")),
        ] {
            assert_eq!(pref(item), Some(("a.b", value)));
        }
        assert_eq!(pref("a.b"), None);
    }
}
