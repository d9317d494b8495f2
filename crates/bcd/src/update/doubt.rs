//! When results contradict BCD, the probe may be the one at fault.

use serde_json::Value;

use crate::checkout::Feature;
use crate::update::entry::{self, REMOVED};
use crate::update::matrix::Results;
use crate::update::releases::Releases;
use crate::update::{hardware, statement};

/// Why `results` cannot be trusted against `old`, which is the feature's entry for one browser.
pub fn reason(
    feature: &Feature,
    old: Option<&Value>,
    parent_entry: Option<&Value>,
    results: &Results,
    releases: &Releases,
) -> Option<&'static str> {
    let was_found = results.preview == Some(true) || results.seen.values().any(|seen| *seen);
    if !was_found && feature.path.ends_with("_event") {
        return Some("an event may exist without its `on` handler");
    }
    let loses_support = !statement::disputed(old, &results.seen, releases).is_empty();
    if loses_support && hardware::is_needed_by(&feature.path) {
        return Some("the reporting machine may lack the hardware or driver");
    }
    if loses_support && has_only_qualified_support(parent_entry) {
        return Some(
            "its parent has a prefix, another name or a flag, which the probe does not use",
        );
    }
    if !loses_support && is_attribute(feature) && was_removed(old) {
        return Some("an attribute may be reflected after it has lost its effect");
    }
    None
}

/// Whether there is support today, but only with a prefix, another name or a flag.
fn has_only_qualified_support(entry: Option<&Value>) -> bool {
    let statements = entry::statements(entry).iter();
    let lasting: Vec<&Value> = statements.filter(|one| entry::is_lasting(one)).collect();
    !lasting.is_empty() && !lasting.into_iter().any(entry::is_plain)
}

fn was_removed(entry: Option<&Value>) -> bool {
    let mut statements = entry::statements(entry).iter();
    statements.any(|one| one.get(REMOVED).is_some())
}

fn is_attribute(feature: &Feature) -> bool {
    let keys: Vec<&str> = feature.keys.iter().map(String::as_str).collect();
    matches!(
        keys[..],
        ["html" | "svg", "elements", _, _, ..] | ["html" | "svg", "global_attributes", _, ..]
    )
}
