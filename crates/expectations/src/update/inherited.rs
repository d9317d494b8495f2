//! The `expected` values that a section inherits, and which of them an update may rely on.
//!
//! wptsmith reads `expected` at the top of a file and in `__dir__.ini`. `wpt run` reads the former only for a
//! test or subtest that has a section, and the latter never. Where it does not, it expects the default, so the two
//! runners disagree. Such a value is *disputed*. It is marked, so that it equals no value that a result asks for.

use crate::syntax::{Item, Rule, Value};

/// A valid `expected` cannot hold this.
const MARK: Item<'static> = Item::Reset;

/// `rules`, as rules that only wptsmith reads.
pub fn disputed<'a>(rules: &[Rule<'a>], default: &str) -> Vec<Rule<'a>> {
    let mut rules = rules.to_vec();
    for rule in &mut rules {
        if !rule.value.texts().eq([default]) {
            rule.value = Value::List([rule.value.items(), &[MARK]].concat());
        }
    }
    rules
}

/// Whether both runners take `status` as expected.
pub fn foresees(value: &Value<'_>, status: &str, default: &str) -> bool {
    value.texts().any(|listed| listed == status)
        && (status == default || !value.items().contains(&MARK))
}

/// The value as it can be written.
pub fn unmarked<'a>(value: &Value<'a>) -> Value<'a> {
    if value.items().contains(&MARK) {
        Value::of(value.texts().map(str::to_owned))
    } else {
        value.clone()
    }
}
