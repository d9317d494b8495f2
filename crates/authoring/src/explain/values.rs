//! Resolved parameters as YAML.

use std::sync::Arc;

use minijinja::Value as Jinja;
use minijinja::value::ValueKind;
use serde_yaml::{Mapping, Value};
use wptsmith_generate::definition::{Cell, Kind};
use wptsmith_generate::draft::Page;

/// The parameters of one page, or of one cell in it.
pub struct Row {
    pub label: String,
    pub parameters: Mapping,
}

pub fn rows(page: &Page<'_>) -> Vec<Row> {
    if page.cells.is_empty() {
        let parameters = yaml(page.context).as_mapping().cloned().unwrap_or_default();
        return vec![Row {
            label: page.output.path.clone(),
            parameters,
        }];
    }
    let row = |cell: &Arc<Cell>| {
        let mut label = cell
            .target
            .map_or(page.output.path.as_str(), |target| target.name)
            .to_owned();
        if page.cells.len() > 1 || cell.variant.definition.cells > 1 {
            label += &format!(", cell {}", cell.variant.label(Some(true)));
        }
        Row {
            label,
            parameters: cell
                .keys()
                .filter(|key| is_worth_showing(cell, key))
                .filter_map(|key| Some((key.into(), parameter(cell, key)?)))
                .collect(),
        }
    };
    page.cells.iter().map(row).collect()
}

/// Data can be a whole table, and the expressions and files are in the excerpt of the definition.
fn is_worth_showing(cell: &Cell, key: &str) -> bool {
    let is_data =
        cell.variant.definition.data.contains_key(key) && cell.variant.entry(key).is_none();
    let is_recipe = matches!(
        cell.vocabulary().kind_of(key),
        Some(Kind::Expression | Kind::Expressions | Kind::Files)
    );
    !is_data && !is_recipe
}

fn parameter(cell: &Arc<Cell>, key: &str) -> Option<Value> {
    let written = || cell.variant.entry(key).map(|entry| entry.value.constant());
    match cell.variable(key) {
        // Macros for importing render to nothing, and what no page reads may not render at all.
        Ok(Some(value)) if value.as_str().is_some_and(|text| text.trim().is_empty()) => {
            let has_macros =
                |text: &&Jinja| text.as_str().is_some_and(|text| text.contains("endmacro"));
            Some(yaml(written().filter(has_macros).unwrap_or(&value)))
        }
        Ok(value) => value.as_ref().map(yaml),
        Err(_) => written().map(yaml),
    }
}

fn yaml(value: &Jinja) -> Value {
    let items = || value.try_iter().into_iter().flatten();
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => Value::Null,
        ValueKind::Bool => value.is_true().into(),
        ValueKind::Number => match value.as_i64() {
            Some(whole) if value.is_integer() => whole.into(),
            _ => {
                f64::try_from(value.clone()).map_or_else(|_| value.to_string().into(), Value::from)
            }
        },
        ValueKind::Seq | ValueKind::Iterable => items().map(|item| yaml(&item)).collect(),
        ValueKind::Map => Value::Mapping(
            items()
                .map(|key| (yaml(&key), yaml(&value.get_item(&key).unwrap_or_default())))
                .collect(),
        ),
        _ => match value.to_string() {
            // With spaces at the end of a line, the writer would put all on one quoted line.
            text if text.contains('\n') => text
                .split('\n')
                .map(str::trim_end)
                .collect::<Vec<_>>()
                .join("\n")
                .into(),
            text => text.into(),
        },
    }
}

/// What all rows share, and for each row what it has beyond that.
pub fn factor(mut rows: Vec<Row>) -> (Mapping, Vec<Row>) {
    let mut shared = rows
        .first()
        .map(|row| row.parameters.clone())
        .unwrap_or_default();
    shared.retain(|key, value| {
        rows.iter()
            .all(|row| row.parameters.get(key) == Some(value))
    });
    for row in &mut rows {
        row.parameters.retain(|key, _| !shared.contains_key(key));
    }
    rows.retain(|row| !row.parameters.is_empty());
    (shared, rows)
}
