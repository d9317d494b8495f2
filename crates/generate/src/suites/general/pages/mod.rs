//! The usual kinds of test, from the default templates.

mod additions;
mod context;
mod kind;
mod outline;
mod own_templates;
mod query;
mod subtests;

use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use minijinja::Value;
use wptsmith_core::diagnostic::Result;

use crate::definition::Cell;
use crate::output::Role;
use crate::suites::general::pages::kind::Kind;
use crate::suites::general::pages::outline::Outline;
use crate::suites::general::parameters::REFERENCES;
use crate::suites::general::writer::{File, Writer};
use crate::suites::general::{paths, settings};

/// The names of the default templates end in this, so that no test beside a definition is taken for one.
pub const TEMPLATE_ENDING: &str = ".jinja";

/// A test whose own page waits for the names of its references.
pub struct Test {
    outline: Outline,
    cells: Vec<Arc<Cell>>,
    references: Vec<Reference>,
    /// The `rel` and the URL of each reference that exists already.
    linked: Vec<(&'static str, String)>,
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
        let (mut references, mut linked) = (Vec::new(), Vec::new());
        for key in REFERENCES {
            if outline.kind != Kind::Reftest || cells[0].variant.entry(key).is_none() {
                continue;
            }
            let (relation, suffix) = if key == "reference" {
                ("match", "ref")
            } else {
                ("mismatch", "notref")
            };
            if let Some(urls) =
                settings::same(&cells, key, |cell| additions::linked_urls(cell, key))?
            {
                linked.extend(urls.into_iter().map(|url| (relation, url)));
                continue;
            }
            let flag = if outline.has_substitutions() {
                ".sub"
            } else {
                ""
            };
            let context = context::of_reference(writer, &outline, &cells, key)?;
            references.push(Reference {
                relation,
                name: format!("{}-{suffix}{flag}.{}", outline.name, outline.page_ending()),
                text: render(&reference_template(&outline), &context, &cells)?.into(),
                context,
                is_shared: false,
            });
        }
        Ok(Self {
            outline,
            cells,
            references,
            linked,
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
        let page = outline.page_ending();
        let (template, suffix, ending) = match outline.kind {
            Kind::Testharness => ("testharness.", "", page),
            Kind::AnyScript => ("", "", "any.js"),
            Kind::WindowScript => ("", "", "window.js"),
            Kind::WorkerScript => ("", "", "worker.js"),
            Kind::Reftest => ("reftest.", "", page),
            Kind::Crash => ("crash.", "-crash", page),
        };
        let template = &format!("{template}{ending}{TEMPLATE_ENDING}");
        let links = self.references.iter().map(|reference| {
            (
                reference.relation,
                reference.name.as_str(),
                url_of(&reference.name),
            )
        });
        let linked = self
            .linked
            .iter()
            .map(|(relation, url)| (*relation, url.as_str(), url.clone()));
        let context = context::of_test(writer, outline, &self.cells, links.chain(linked))?;
        let text = render(template, &context, &self.cells)?;
        own_templates::check(&self.cells[0], template)?;
        let flags_and_ending = outline
            .flags
            .iter()
            .map(String::as_str)
            .chain([ending])
            .join(".");
        let name = format!("{}{suffix}.{flags_and_ending}", outline.name);

        let mut files = vec![self.file(writer, &name, &text, Role::Test, template, context)?];
        let headers = outline.additions.headers.concat();
        if !headers.is_empty() {
            // The server fills in placeholders only under this name.
            let is_template = outline.has_substitutions() && headers.contains("{{");
            let name = format!("{name}{}.headers", if is_template { ".sub" } else { "" });
            let mut file = self.file(
                writer,
                &name,
                &headers,
                Role::Support,
                template,
                files[0].context.clone(),
            )?;
            file.output.origin.template = None;
            files.push(file);
        }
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
                &reference_template(outline),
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

fn reference_template(outline: &Outline) -> String {
    format!("reference.{}{TEMPLATE_ENDING}", outline.page_ending())
}

/// WPT's lint does not decode the link to a reference, so only what a browser would misread is escaped.
fn url_of(name: &str) -> String {
    let escaped = |(at, c): (usize, char)| {
        let starts_escape = name.as_bytes()[at + c.len_utf8()..]
            .first_chunk::<2>()
            .is_some_and(|next| next.iter().all(u8::is_ascii_hexdigit));
        if matches!(c, '#' | '?' | ':') || (c == '%' && starts_escape) {
            format!("%{:02X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    name.char_indices().map(escaped).collect()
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
