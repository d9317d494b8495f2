//! A template that an author copied before format 2 would silently leave out what that format adds.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::definition::Cell;
use crate::suites::general::pages::kind;

/// Each setting that changes what a page does, with the field of `page` or of a subtest that a template prints it from.
const FIELDS: [(&str, &str); 5] = [
    ("head", "page.head"),
    ("stylesheets", "page.stylesheets"),
    ("setup", "page.setup"),
    ("module", "page.is_module"),
    ("quirks", "page.has_quirks"),
];

/// Refuses a setting that neither the author's `template` nor anything that it may import can print.
pub fn check(cell: &Arc<Cell>, template: &str) -> Result<()> {
    let (variant, templates) = (&cell.variant, cell.variant.engine.templates());
    let own = [template, "parts.jinja"]
        .into_iter()
        .find_map(|name| templates.own(name));
    let Some(own) = own.filter(|_| cell.vocabulary().is_format_2) else {
        return Ok(());
    };
    let mut needed: Vec<_> = FIELDS
        .into_iter()
        .filter(|(key, _)| variant.filled_entry(key).is_some())
        .collect();
    if kind::test_type(cell)? == "none" {
        needed.push(("test_type", "'none'"));
    }
    if variant.definition.has_queries() {
        needed.push(("variants_layout", "page.queries"));
    }
    let may_be_used = |name: &&str| {
        [template, "parts.jinja"].contains(name)
            || (template.contains(".svg.") && *name == "svg-parts.jinja")
            || templates.own(name).is_some()
    };
    let sources = || {
        templates
            .names()
            .filter(may_be_used)
            .filter_map(|name| templates.get(name)?.as_ref().ok())
    };
    match needed
        .iter()
        .find(|(_, field)| !sources().any(|source| source.text().contains(field)))
    {
        None => Ok(()),
        Some((key, field)) => {
            let message = format!(
                "{} leaves out `{key}`, since it never reads `{field}`",
                own.name()
            );
            let help = "delete the template to use the default, or compare it with what `wptsmith template` prints";
            Err(Diagnostic::error(variant.span_of(key), message)
                .help(help)
                .into())
        }
    }
}
