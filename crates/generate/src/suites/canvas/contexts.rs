//! What the template of a page sees: one cell, or a grid of them.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use minijinja::Value;
use minijinja::value::{Enumerator, Object};
use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_jinja as jinja;

use crate::definition::Cell;
use crate::definition::agreed;

/// The context for `cells`, all of one canvas type.
pub fn of_page(cells: &[Arc<Cell>]) -> Result<Value> {
    let variant = &cells[0].variant;
    if variant.definition.cells == 1 {
        return Ok(Value::from_dyn_object(Arc::clone(&cells[0])));
    }
    let mut faults = Diagnostics::default();
    let mut context = vec![
        (
            "variants",
            cells.iter().cloned().map(Value::from_dyn_object).collect(),
        ),
        ("grid_width", Value::from(variant.definition.grid_width)),
    ];
    let description = variant.reference_key.map(|_| "desc");
    for key in ["name", "test_type", "fuzzy", "timeout", "notes"]
        .into_iter()
        .chain(description)
    {
        let read = |cell: &Arc<Cell>| Ok(cell.get(key)?.unwrap_or(Value::from(())));
        let show = |value: &Value| jinja::to_text(value).map(Into::into).unwrap_or_default();
        context.extend(
            faults
                .keep(agreed(cells, key, read, show))
                .map(|value| (key, value)),
        );
    }
    // A page has one language, so cells that differ in it leave it undefined. Lint reports that.
    let mut languages = cells
        .iter()
        .map(|cell| cell.get("html_lang").ok().flatten());
    if let Ok(Some(language)) = languages.all_equal_value() {
        context.push(("html_lang", language));
    }
    for key in ["images", "svgimages", "fonts"] {
        context.extend(faults.keep(union(cells, key)).map(|value| (key, value)));
    }
    faults.or(Value::from_pairs(context))
}

/// The items of the cells' lists, in the order of their first appearance.
fn union(cells: &[Arc<Cell>], key: &str) -> Result<Value> {
    let mut items = IndexSet::<Value, foldhash::fast::RandomState>::default();
    for cell in cells {
        let Some(entry) = cell.variant.entry(key) else {
            continue;
        };
        for item in entry.value.as_list().unwrap_or_default() {
            items.insert(
                jinja::value_of(&cell.scope(), &entry.key, item)
                    .map_err(|faults| cell.blame(faults))?,
            );
        }
    }
    Ok(items.into_iter().collect())
}

/// The context of a reftest's own page, which alone links to the reference.
pub fn with_link(context: &Value, link: &str) -> Value {
    Value::from_object(Linked {
        context: context.clone(),
        link: Value::from(link),
    })
}

#[derive(Debug)]
struct Linked {
    context: Value,
    link: Value,
}

impl Object for Linked {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.get_value_by_str(key.as_str()?)
    }

    fn get_value_by_str(self: &Arc<Self>, key: &str) -> Option<Value> {
        match key {
            "reference_file_link" => Some(self.link.clone()),
            _ => self.context.as_object()?.get_value_by_str(key),
        }
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        self.context
            .as_object()
            .map_or(Enumerator::Empty, |context| context.enumerate())
    }
}
