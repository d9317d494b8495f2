//! An `enabled` that reads an undefined name, and so drops or keeps tests without a word.

use std::sync::Arc;

use wptsmith_generate::definition::{Cell, enabled, lets};

use crate::Found;
use crate::rules::UNDEFINED_ENABLED;

pub fn check(cell: &Arc<Cell>, found: &mut Found) {
    let Some(node) = cell.variant.entry(enabled::KEY).map(|entry| &entry.value) else {
        return;
    };
    for (name, place) in enabled::required_names(&cell.variant.engine, node) {
        if cell.vocabulary().kind_of(&name).is_some() || !matches!(cell.variable(&name), Ok(None)) {
            continue;
        }
        // `{{ not skip }}` is a fair way to read what only some variants set. `{{ keep }}` gives no answer.
        let definition = &cell.variant.definition;
        let mut layers = definition.layers().chain(lets::maps(definition.layers()));
        if !prints_only(node.written(), &name) && layers.any(|layer| layer.get(&name).is_some()) {
            continue;
        }
        let finding = UNDEFINED_ENABLED
            .at(
                &place,
                format!("`enabled` reads `{name}`, which is undefined"),
            )
            .help(format!("if that is meant, write `{name} | default(false)`"))
            .suggest(&name, cell.keys());
        found.report(cell, finding);
    }
}

fn prints_only(template: &str, name: &str) -> bool {
    let inside = template.trim().strip_prefix("{{");
    let inside = inside.and_then(|rest| rest.strip_suffix("}}"));
    inside.is_some_and(|inside| inside.trim_matches(['-', '+']).trim() == name)
}
