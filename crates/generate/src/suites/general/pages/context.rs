//! What the default templates see: `page`, and the parameters of the page's first variant.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use minijinja::Value;
use minijinja::value::{Enumerator, Object};
use wptsmith_core::diagnostic::Result;

use crate::definition::Cell;
use crate::suites::general::pages::outline::Outline;
use crate::suites::general::pages::subtests::{self, Subtest};
use crate::suites::general::settings;
use crate::suites::general::writer::Writer;

/// `links` has the `rel`, the file name and the URL of each reference.
pub fn of_test<'a>(
    writer: &Writer<'_>,
    outline: &Outline,
    cells: &[Arc<Cell>],
    links: impl Iterator<Item = (&'a str, &'a str, String)>,
) -> Result<Value> {
    let subtests = subtests::read(outline, cells)?;
    let desc = subtests
        .iter()
        .map(|subtest| &subtest.desc)
        .all_equal_value()
        .ok()
        .cloned()
        .flatten();
    let link = |(relation, name, url): (&str, &str, String)| {
        Value::from_pairs([("rel", relation), ("name", name), ("url", &url)])
    };
    let blocks = subtests
        .iter()
        .map(|subtest| subtest.html.clone().unwrap_or_default());

    let all = subtests.iter().collect_vec();
    let mut by_query: IndexMap<&str, Vec<&Subtest>> = IndexMap::new();
    for subtest in subtests.iter().filter(|subtest| !subtest.query.is_empty()) {
        by_query.entry(&subtest.query).or_default().push(subtest);
    }
    let query = |(query, own): (&&str, &Vec<&Subtest>)| {
        Value::from_pairs([
            ("query", Value::from(*query)),
            ("bodies", Value::from(bodies(own))),
            ("subtests", with_code(own)),
        ])
    };
    let author = |[name, url]: &[Option<String>; 2]| {
        Value::from_pairs([
            ("name", Value::from(name.clone())),
            ("url", Value::from(url.clone())),
        ])
    };
    let (additions, is_format_2) = (&outline.additions, cells[0].vocabulary().is_format_2);
    let waits = subtests
        .iter()
        .any(|subtest| subtest.code.is_some() && subtest.test_type != "none")
        || (is_format_2
            && outline
                .scripts
                .iter()
                .any(|url| url == "/common/reftest-wait.js"));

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
        ("bodies", Value::from(bodies(&all))),
        ("blocks", blocks.collect()),
        ("subtests", with_code(&all)),
        ("title", Value::from(outline.title())),
        ("authors", additions.authors.iter().map(author).collect()),
        ("head", Value::from(additions.head.clone())),
        ("setup", Value::from(additions.setup.clone())),
        (
            "root",
            Value::from_pairs(additions.svg.iter().flatten().cloned()),
        ),
        ("is_module", Value::from(additions.is_module)),
        ("is_reference", Value::from(false)),
        ("waits", Value::from(waits)),
        ("queries", by_query.iter().map(query).collect()),
        (
            "queries_share_markup",
            Value::from(by_query.values().map(|own| bodies(own)).all_equal()),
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
    page.push(("is_reference", Value::from(true)));
    Ok(with_page(&cells[0], page))
}

fn shared_with_reference(writer: &Writer<'_>, outline: &Outline) -> Vec<(&'static str, Value)> {
    vec![
        ("source", Value::from(writer.source_name)),
        ("style", Value::from(outline.style.clone())),
        ("scripts", Value::from(outline.scripts.clone())),
        (
            "stylesheets",
            Value::from(outline.additions.stylesheets.clone()),
        ),
        ("has_quirks", Value::from(outline.additions.has_quirks)),
    ]
}

/// Each distinct `html`.
fn bodies(subtests: &[&Subtest]) -> Vec<Arc<str>> {
    subtests
        .iter()
        .filter_map(|subtest| subtest.html.clone())
        .unique()
        .collect()
}

fn with_code(subtests: &[&Subtest]) -> Value {
    subtests
        .iter()
        .copied()
        .filter(|subtest| subtest.code.is_some())
        .map(subtest)
        .collect()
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
