//! The usual kinds of test, from the default templates.

mod context;
mod outline;
mod subtests;

use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use minijinja::Value;
use wptsmith_core::diagnostic::Result;

use crate::definition::Cell;
use crate::output::Role;
use crate::suites::general::pages::outline::{Kind, Outline};
use crate::suites::general::parameters::REFERENCES;
use crate::suites::general::paths;
use crate::suites::general::writer::{File, Writer};

/// The names of the default templates end in this, so that no test beside a definition is taken for one.
pub const TEMPLATE_ENDING: &str = ".jinja";
const REFERENCE_TEMPLATE: &str = "reference.html.jinja";

/// A test whose own page waits for the names of its references.
pub struct Test {
    outline: Outline,
    cells: Vec<Arc<Cell>>,
    references: Vec<Reference>,
}

struct Reference {
    /// The `rel` of the link to it.
    relation: &'static str,
    name: String,
    text: Arc<str>,
    context: Value,
    /// Whether an earlier test writes the file.
    is_shared: bool,
}

/// The name of each distinct reference of a definition, by its content and whether the server fills in placeholders.
#[derive(Default)]
pub struct SharedReferences(HashMap<(Arc<str>, bool), String>);

impl Test {
    /// Reads the parameters, and renders the references.
    pub fn prepare(writer: &Writer<'_>, cells: Vec<Arc<Cell>>) -> Result<Self> {
        let outline = Outline::read(&cells)?;
        let mut references = Vec::new();
        for key in REFERENCES {
            if outline.kind != Kind::Reftest || cells[0].variant.entry(key).is_none() {
                continue;
            }
            let (relation, suffix) = if key == "reference" {
                ("match", "ref")
            } else {
                ("mismatch", "notref")
            };
            let flag = if outline.has_substitutions() {
                ".sub"
            } else {
                ""
            };
            let context = context::of_reference(writer, &outline, &cells, key)?;
            references.push(Reference {
                relation,
                name: format!("{}-{suffix}{flag}.html", outline.name),
                text: render(REFERENCE_TEMPLATE, &context, &cells)?.into(),
                context,
                is_shared: false,
            });
        }
        Ok(Self {
            outline,
            cells,
            references,
        })
    }

    /// Takes the name of an earlier test's reference wherever that is the same.
    pub fn share_references(&mut self, shared: &mut SharedReferences) {
        for reference in &mut self.references {
            let key = (
                Arc::clone(&reference.text),
                self.outline.has_substitutions(),
            );
            if let Some(name) = shared.0.get(&key) {
                reference.name.clone_from(name);
                reference.is_shared = true;
            } else {
                shared.0.insert(key, reference.name.clone());
            }
        }
    }

    pub fn files(&self, writer: &Writer<'_>) -> Result<Vec<File>> {
        let outline = &self.outline;
        let (template, suffix, ending) = match outline.kind {
            Kind::Testharness => ("testharness.html.jinja", "", "html"),
            Kind::AnyScript => ("any.js.jinja", "", "any.js"),
            Kind::Reftest => ("reftest.html.jinja", "", "html"),
            Kind::Crash => ("crash.html.jinja", "-crash", "html"),
        };
        let links = self
            .references
            .iter()
            .map(|reference| (reference.relation, reference.name.as_str()));
        let context = context::of_test(writer, outline, &self.cells, links)?;
        let text = render(template, &context, &self.cells)?;
        let flags_and_ending = outline
            .flags
            .iter()
            .map(String::as_str)
            .chain([ending])
            .join(".");
        let name = format!("{}{suffix}.{flags_and_ending}", outline.name);

        let mut files = vec![self.file(writer, &name, &text, Role::Test, template, context)?];
        for Reference {
            name,
            text,
            context,
            ..
        } in self
            .references
            .iter()
            .filter(|reference| !reference.is_shared)
        {
            files.push(self.file(
                writer,
                name,
                text,
                Role::Reference,
                REFERENCE_TEMPLATE,
                context.clone(),
            )?);
        }
        Ok(files)
    }

    fn file(
        &self,
        writer: &Writer<'_>,
        name: &str,
        text: &str,
        role: Role,
        template: &str,
        context: Value,
    ) -> Result<File> {
        let cell = &self.cells[0];
        let named_at = cell.variant.span_of("name").clone();
        let path =
            paths::file(writer.directory, name, &named_at).map_err(|faults| cell.blame(faults))?;
        let origin = writer.origin(cell, Some(template.to_owned()))?;
        let output = writer
            .run
            .output(path, text.as_bytes().into(), role, origin)?;
        Ok(File {
            output,
            named_at,
            context,
            cells: self.cells.clone(),
        })
    }
}

fn render(template: &str, context: &Value, cells: &[Arc<Cell>]) -> Result<String> {
    let cell = &cells[0];
    let page = cell.variant.engine.render_page(
        template,
        context.clone(),
        Some(cell.scope()),
        &cell.variant.definition.span,
    );
    page.map_err(|faults| cell.blame(faults))
}
