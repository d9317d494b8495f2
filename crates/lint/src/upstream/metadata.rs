//! The rules for the `META:` comments of a script test, or of a Python file.

use wptsmith_pages::script;

use crate::rules::Rule;
use crate::upstream::elements::is_malformed_variant;
use crate::upstream::{Breach, Place, lines_of, rules};

pub(super) fn check(path: &str, text: &str) -> Vec<Breach> {
    let sign = match path {
        _ if script::is_test(path) => "//",
        _ if path.ends_with(".py") => "#",
        _ => return Vec::new(),
    };
    let mut breaches = Vec::new();
    let mut is_at_top = true;
    for (start, line) in lines_of(text) {
        let comment = line.match_indices("META:").find_map(|(at, word)| {
            let before = line[..at].trim_ascii_end().strip_suffix(sign)?;
            Some((
                before.len(),
                script::name_and_value(&line[at + word.len()..]),
            ))
        });
        is_at_top &= matches!(comment, Some((0, Some(_))));
        let Some((indent, pair)) = comment else {
            continue;
        };
        let rule = match pair {
            None => Some(&rules::BROKEN_METADATA),
            Some(_) if indent > 0 => Some(&rules::INDENTED_METADATA),
            Some(_) if !is_at_top => Some(&rules::STRAY_METADATA),
            Some((name, value)) => broken_rule(name, value),
        };
        // The value may be a parameter's, and the rest of the line the template's.
        let value = pair
            .map(|(_, value)| value)
            .filter(|value| is_at_top && !value.is_empty());
        let from = value.map_or(indent, |value| line.len() - value.len());
        let place = Place::Line(start + from..start + line.len());
        breaches.extend(rule.map(|rule| Breach { rule, place }));
    }
    breaches
}

fn broken_rule(name: &str, value: &str) -> Option<&'static Rule> {
    let is_unknown = |scope: &str| !scope.is_empty() && !script::GLOBALS.contains(&scope);
    match (name, value) {
        ("global", _) if value.split(',').map(str::trim).any(is_unknown) => {
            Some(&rules::UNKNOWN_GLOBAL_METADATA)
        }
        ("timeout", _) if value != "long" => Some(&rules::UNKNOWN_TIMEOUT_METADATA),
        ("variant", _) if is_malformed_variant(value) => Some(&rules::MALFORMED_VARIANT),
        ("script", "/resources/testharness.js") => Some(&rules::MULTIPLE_TESTHARNESS),
        ("script", "/resources/testharnessreport.js") => Some(&rules::MULTIPLE_TESTHARNESSREPORT),
        ("global" | "timeout" | "variant" | "script" | "title" | "quic", _) => None,
        _ => Some(&rules::UNKNOWN_METADATA),
    }
}
