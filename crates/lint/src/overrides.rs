//! A variant's parameter that a later dimension always sets again.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::yaml::Entry;
use wptsmith_generate::definition::{Definition, Dimension, Kind, Vocabulary, holds_used_anchor};

use crate::rules::OVERRIDDEN_PARAMETER;

pub fn check(definitions: &[Arc<Definition>]) -> Vec<Diagnostic> {
    // Merge keys and aliases put one key into several places. It is enough that it counts in one.
    let (mut overridden, mut effective) = (BTreeMap::new(), BTreeSet::new());
    for definition in definitions {
        effective.extend(definition.parameters().iter().map(|entry| entry.key.id()));
        for (index, dimension) in definition.dimensions.iter().enumerate() {
            let later = &definition.dimensions[index + 1..];
            let layers = dimension.variants.iter();
            let layers = layers.filter_map(|variant| variant.value.as_map());
            for entry in layers.flat_map(|layer| layer.iter()) {
                if let Some(finding) = judge(entry, later, definition.vocabulary) {
                    overridden.entry(entry.key.id()).or_insert(finding);
                } else {
                    effective.insert(entry.key.id());
                }
            }
        }
    }
    overridden.retain(|id, _| !effective.contains(id));
    overridden.into_values().collect()
}

fn judge(entry: &Entry, later: &[Dimension], vocabulary: &Vocabulary) -> Option<Diagnostic> {
    let name = entry.key.written();
    let (dimension, winner) = later
        .iter()
        .find_map(|dimension| Some((dimension, set_by_all(dimension, name)?)))?;
    // These count in each dimension that sets them.
    let is_cumulative = name == "append_variants_to_name"
        || matches!(
            vocabulary.kind_of(name),
            Some(Kind::Lint | Kind::Expressions)
        );
    if is_cumulative || holds_used_anchor(entry) {
        return None;
    }
    let help = if dimension.variants.len() == 1 {
        "each `-` starts a dimension; variants that are alternatives stand under one `-`"
    } else {
        "remove it, or give the two parameters different names"
    };
    let message = format!("no test gets this `{name}`, since a later dimension always sets it");
    let finding = OVERRIDDEN_PARAMETER.at(entry.key.span(), message);
    Some(
        finding
            .help(help)
            .related(winner.key.span(), "it is set again here"),
    )
}

/// The first variant's entry for `name`, if every variant has one.
fn set_by_all<'a>(dimension: &'a Dimension, name: &str) -> Option<&'a Entry> {
    let entry_of = |variant: &'a Entry| variant.value.as_map()?.entry(name);
    let mut entries = dimension.variants.iter().map(entry_of);
    let first = entries.next()??;
    entries.all(|entry| entry.is_some()).then_some(first)
}
