//! The `query` layout: variants that share a file, and of which the URL's query chooses one.

use std::sync::Arc;

use foldhash::HashMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_jinja as jinja;

use crate::definition::{Cell, index_name};

/// Browsers leave the rest as it is, so `location.search` is exactly what the page declares.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// For each cell, the query that runs it, such as `?narrow&side=top`. Without that layout, each is empty.
pub fn of_each(cells: &[Arc<Cell>]) -> Result<Vec<String>> {
    let mut queries = Vec::with_capacity(cells.len());
    let mut choices = HashMap::default();
    for cell in cells {
        let (query, choice) = of(cell);
        // Such as `1` and `'1'`, or a value that a list repeats.
        if *choices.entry(query.clone()).or_insert(choice.clone()) != choice {
            let span = cell.variant.definition.variants_span();
            let error = Diagnostic::error(span, format!("two variants have the query `{query}`"));
            return Err(cell.blame(error.help("give them different values").into()));
        }
        queries.push(query);
    }
    Ok(queries)
}

/// The query, and what the cell takes from the dimensions that make it.
fn of(cell: &Cell) -> (String, Vec<minijinja::Value>) {
    let variant = &cell.variant;
    let escaped = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
    let (mut fields, mut choice) = (Vec::new(), Vec::new());
    for (dimension, position) in variant.definition.dimensions.iter().zip(variant.choices()) {
        if !dimension.is_query {
            continue;
        }
        let Some(head) = &dimension.head else {
            fields.push(escaped(dimension.variants[*position].key.written()));
            choice.push((*position).into());
            continue;
        };
        let values = head
            .variables
            .iter()
            .filter_map(|name| variant.binding(name));
        choice.extend(values.cloned());
        let name = &head.variables[0];
        let scalar = variant
            .binding(name)
            .filter(|value| value.as_object().is_none());
        fields.push(match scalar.and_then(|value| jinja::to_text(value).ok()) {
            Some(text) => format!("{}={}", escaped(name), escaped(&text)),
            None => format!("{}={position}", escaped(&index_name(head))),
        });
    }
    let start = if fields.is_empty() { "" } else { "?" };
    ([start, &fields.join("&")].concat(), choice)
}
