//! What `explain` shows of a page: its scenarios, each under the pattern that gave it.

use std::sync::Arc;

use itertools::Itertools;
use minijinja::Value;

use crate::suites::security::axis::Axis;
use crate::suites::security::expansion::{self, Place};
use crate::suites::security::pages::Page;
use crate::suites::security::region::Selection;
use crate::suites::security::spec::Spec;

/// It is worked out only if someone reads it.
pub fn parameters(spec: &Arc<Spec>, page: &Page<'_>) -> Value {
    let spec = Arc::clone(spec);
    let scenarios = page
        .scenarios
        .iter()
        .map(|scenario| (scenario.place, scenario.selection))
        .collect_vec();
    let patterns = Value::make_iterable(move || by_pattern(&spec, &scenarios).into_iter());
    Value::from_pairs([("patterns", patterns)])
}

fn by_pattern(spec: &Spec, scenarios: &[(Place, Selection)]) -> Vec<Value> {
    let places = scenarios.iter().map(|(place, _)| *place).sorted().dedup();
    let describe = |place: Place| {
        let own = scenarios.iter().filter(|(other, _)| *other == place);
        let lines: Value = own
            .map(|&(_, selection)| line(spec, place, selection))
            .collect();
        Value::from_pairs([
            (
                "pattern",
                Value::from(place.pattern_in(spec).node.span().to_string()),
            ),
            (
                "title",
                Value::from(spec.sections[place.section].title.as_str()),
            ),
            ("scenarios", lines),
        ])
    };
    places.map(describe).collect()
}

fn line(spec: &Spec, place: Place, selection: Selection) -> String {
    let value = |axis| spec.axes.value(axis, selection).node.written();
    let mut line = format!(
        "{} for {} from {} to {} with {}",
        value(Axis::Expectation),
        value(Axis::Subresource),
        value(Axis::Scheme),
        value(Axis::Origin),
        value(Axis::Redirection),
    );
    let overridden = expansion::overridden(spec, place, selection);
    if !overridden.is_empty() {
        let lines = overridden
            .iter()
            .map(|pattern| format!("line {}", pattern.node.span().line()));
        line += &format!(" (overrides {})", lines.format(", "));
    }
    line
}
