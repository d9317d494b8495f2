//! What the default templates see: `page`, and the parameters of the page's first variant.

use std::sync::Arc;

use itertools::Itertools;
use minijinja::Value;
use minijinja::value::{Enumerator, Object};
use wptsmith_core::diagnostic::Result;

use crate::definition::Cell;
use crate::suites::general::pages::outline::Outline;
use crate::suites::general::pages::subtests::{self, Subtest};
use crate::suites::general::settings;
use crate::suites::general::writer::Writer;

/// `links` has the `rel` and the file name of each reference.
pub fn of_test<'a>(
    writer: &Writer<'_>,
    outline: &Outline,
    cells: &[Arc<Cell>],
    links: impl Iterator<Item = (&'a str, &'a str)>,
) -> Result<Value> {
    let subtests = subtests::read(outline, cells)?;
    let desc = subtests
        .iter()
        .map(|subtest| &subtest.desc)
        .all_equal_value()
        .ok()
        .cloned()
        .flatten();
    let link =
        |(relation, name): (&str, &str)| Value::from_pairs([("rel", relation), ("name", name)]);
    let bodies = subtests
        .iter()
        .filter_map(|subtest| subtest.html.clone())
        .unique();
    let blocks = subtests
        .iter()
        .map(|subtest| subtest.html.clone().unwrap_or_default());

    let mut page = shared_with_reference(writer, outline);
    page.extend([
        ("name", Value::from(outline.name.as_str())),
        ("desc", Value::from(desc)),
        ("help", Value::from(outline.help.clone())),
        ("globals", Value::from(outline.globals.clone())),
        ("is_long", Value::from(outline.is_long)),
        ("fuzzy", Value::from(outline.fuzzy.clone())),
        ("test_style", Value::from(outline.test_style.clone())),
        ("links", links.map(link).collect()),
        ("bodies", bodies.collect()),
        ("blocks", blocks.collect()),
        (
            "subtests",
            subtests
                .iter()
                .filter(|subtest| subtest.code.is_some())
                .map(subtest)
                .collect(),
        ),
    ]);
    Ok(with_page(&cells[0], page))
}

/// It has nothing that names the test, so that tests can share it.
pub fn of_reference(
    writer: &Writer<'_>,
    outline: &Outline,
    cells: &[Arc<Cell>],
    key: &str,
) -> Result<Value> {
    let mut blocks = Vec::with_capacity(cells.len());
    for cell in cells {
        let entry = cell.variant.required(key)?;
        blocks.push(
            settings::scalar(cell, &entry.key, &entry.value)
                .map_err(|faults| cell.blame(faults))?,
        );
    }
    let mut page = shared_with_reference(writer, outline);
    page.push(("blocks", blocks.into_iter().collect()));
    Ok(with_page(&cells[0], page))
}

fn shared_with_reference(writer: &Writer<'_>, outline: &Outline) -> Vec<(&'static str, Value)> {
    vec![
        ("source", Value::from(writer.source_name)),
        ("style", Value::from(outline.style.clone())),
        ("scripts", Value::from(outline.scripts.clone())),
    ]
}

fn subtest(subtest: &Subtest) -> Value {
    Value::from_pairs([
        ("title", Value::from(subtest.title.as_str())),
        ("code", Value::from(subtest.code.clone())),
        ("test_type", Value::from(subtest.test_type)),
    ])
}

fn with_page(cell: &Arc<Cell>, page: Vec<(&'static str, Value)>) -> Value {
    Value::from_object(Context {
        cell: Arc::clone(cell),
        page: Value::from_pairs(page),
    })
}

#[derive(Debug)]
struct Context {
    cell: Arc<Cell>,
    page: Value,
}

impl Object for Context {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        match key.as_str()? {
            "page" => Some(self.page.clone()),
            name => self.cell.get_value_by_str(name),
        }
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.cell.keys().chain(["page"]).map(Value::from).collect())
    }
}
