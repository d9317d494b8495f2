//! Images and fonts that a page loads and that are not there.

use std::path::Path;
use std::sync::Arc;

use oxc_ast::AstKind;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files;
use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft::Page;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::Shape;
use wptsmith_jinja as jinja;

use crate::javascript::CellCode;
use crate::rules::{MISSING_RESOURCE, Rule};
use crate::{Found, in_variant};

/// A file that a page loads.
pub struct Link {
    /// Relative to the output root.
    path: String,
    finding: Diagnostic,
    /// Whether the author chose the page's place and linked from there, rather than from the root.
    is_relative: bool,
}

/// The findings for those of `links` that lead to no file.
pub fn broken(links: Vec<Link>, plan: &Plan) -> Vec<Diagnostic> {
    links
        .into_iter()
        .filter_map(|link| link.if_broken(plan))
        .collect()
}

impl Link {
    pub fn new(path: String, finding: Diagnostic, is_relative: bool) -> Self {
        Self {
            path,
            finding,
            is_relative,
        }
    }

    pub fn rule(&self) -> Option<&'static str> {
        self.finding.rule
    }

    fn if_broken(self, plan: &Plan) -> Option<Diagnostic> {
        let (root, sources) = (plan.workspace.own_output_root(), &plan.workspace.sources);
        let (folder, name) = self.path.rsplit_once('/').unwrap_or(("", &self.path));
        let top = folder.split('/').next()?;
        // A project leaves `/images` and `/fonts` to the WPT that it runs in.
        let is_planned = plan
            .folders
            .iter()
            .any(|(_, own)| Path::new(&self.path).starts_with(own));
        let can_tell = self.is_relative
            || is_planned
            || (plan.workspace.shape == Shape::Checkout && sources.is_folder(&root.join(top)));
        if !can_tell || plan.output(&self.path).is_some() || sources.is_file(&root.join(&self.path))
        {
            return None;
        }
        let on_disk = sources.names_in(&root.join(folder));
        let planned = plan
            .outputs
            .iter()
            .filter_map(|output| output.path.strip_prefix(folder)?.strip_prefix('/'));
        Some(
            self.finding
                .suggest(name, planned.chain(on_disk.iter().map(String::as_str))),
        )
    }
}

fn note(page: &Page<'_>, cell: &Cell, url: &str, span: &Span, found: &mut Found) {
    note_link(page, cell, url, span, &MISSING_RESOURCE, found);
}

/// Notes that `rule` is broken unless the file at `url` exists.
pub fn note_link(
    page: &Page<'_>,
    cell: &Cell,
    url: &str,
    span: &Span,
    rule: &Rule,
    found: &mut Found,
) {
    let url = url.split(['?', '#']).next().unwrap_or_default();
    let is_elsewhere = url.is_empty() || url.starts_with("//") || url.contains([':', '%', '{']);
    // WPT puts "nonexistent" in the name of a test of what happens when a file is missing.
    if is_elsewhere || page.output.origin.test.contains("nonexistent") {
        return;
    }
    let joined = Path::new("/")
        .join(&page.output.path)
        .with_file_name("")
        .join(url);
    let path = files::slashed(
        files::normalized(&joined)
            .strip_prefix("/")
            .unwrap_or(&joined),
    );
    let finding = in_variant(cell, rule.at(span, format!("there is no file `{url}`")));
    let is_relative = !url.starts_with('/') && cell.vocabulary().has_markup;
    found.links.extend(finding.map(|finding| Link {
        path,
        finding,
        is_relative,
    }));
}

pub fn note_parameters(page: &Page<'_>, found: &mut Found) {
    // In a suite without these parameters, the names are free.
    for cell in page
        .cells
        .iter()
        .filter(|cell| cell.vocabulary().kind_of("images").is_some())
    {
        for (key, folder, ending) in [
            ("images", "images", ""),
            ("svgimages", "images", ""),
            ("fonts", "fonts", ".ttf"),
        ] {
            for (name, span) in items(cell, key) {
                let url = if name.starts_with('/') {
                    name
                } else {
                    format!("/{folder}/{name}{ending}")
                };
                note(page, cell, &url, span, found);
            }
        }
        for key in ["img_reference", "expected_img"] {
            if let (Some(entry), Ok(Some(url))) = (cell.variant.entry(key), cell.text(key)) {
                note(page, cell, url.trim(), entry.value.span(), found);
            }
        }
    }
}

/// The items of a parameter that is a list or one text, each with its place.
pub fn items<'a>(cell: &'a Arc<Cell>, key: &str) -> Vec<(String, &'a Span)> {
    let Some(entry) = cell.variant.entry(key) else {
        return Vec::new();
    };
    let rendered = |item| {
        Some(
            jinja::value_of(&cell.scope(), &entry.key, item)
                .ok()?
                .to_string()
                .trim()
                .to_owned(),
        )
    };
    entry
        .value
        .as_list()
        .unwrap_or(std::slice::from_ref(&entry.value))
        .iter()
        .filter(|item| !item.is_null())
        .filter_map(|item| Some((rendered(item)?, item.span())))
        .collect()
}

/// Notes the strings in code that are the whole URL of a file, bare or in a CSS `url()`.
pub fn note_literals(code: &CellCode<'_>, found: &mut Found) {
    const FOLDERS: [&str; 3] = ["/images/", "/fonts/", "/html/canvas/resources/"];
    for node in &code.nodes {
        let AstKind::StringLiteral(literal) = node.kind() else {
            continue;
        };
        let text = literal.value.as_str();
        let inner = text
            .strip_prefix("url(")
            .and_then(|rest| rest.split(')').next());
        let url = inner.map_or(text, |inner| inner.trim_matches([' ', '"', '\'']));
        let is_part = matches!(
            code.semantic.nodes().parent_kind(node.id()),
            AstKind::BinaryExpression(_)
        );
        if FOLDERS.iter().any(|folder| url.starts_with(folder))
            && Path::new(url).extension().is_some()
            && !is_part
        {
            note(code.page, code.cell, url, &code.trace(literal.span), found);
        }
    }
}
