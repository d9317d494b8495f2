//! What `wpt lint` would reject in a file of the general suite, under the names that it uses.
//!
//! `paths`, `lines`, `elements` and `metadata` each look at a finished file, as `wpt lint` does, and know nothing of
//! definitions. `places` traces what they find back to the YAML. `lint.ignore` has the last word.

mod elements;
mod lines;
mod metadata;
mod paths;
pub(crate) mod places;
pub mod rules;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files;
use wptsmith_core::source::Span;
use wptsmith_generate::definition::Definition;
use wptsmith_generate::draft::Page;
use wptsmith_generate::plan::Plan;
use wptsmith_pages::name::file_name;
use wptsmith_pages::{Rules, SourceFile, name};

use crate::ignore::IgnoreList;
use crate::rules::{MISSING_REFERENCE, MISTAKEN_PAGE, Rule};
use crate::{Found, in_variant, resources};

/// Tracing takes time, and a file may break one rule on every line.
const MOST_OF_ONE_RULE: usize = 20;

/// One thing that `wpt lint` would reject.
struct Breach {
    rule: &'static Rule,
    place: Place,
}

/// What in a file shows where its breach was written.
pub(crate) enum Place {
    /// A stretch of one line. Only these have a line number in `lint.ignore`.
    Line(Range<usize>),
    /// The parameter that holds this text.
    Text(String),
    Path,
}

/// A finding that `lint.ignore` may still take back.
pub(crate) struct Rejection {
    finding: Diagnostic,
    line: Option<usize>,
}

pub(crate) fn check(page: &Page<'_>, source: &SourceFile<'_>, found: &mut Found) {
    let text = String::from_utf8_lossy(&page.output.bytes);
    let mut breaches = paths::check(source);
    breaches.extend(lines::check(source.path, &text));
    breaches.extend(metadata::check(source.path, &text));
    breaches.extend(elements::check(source));

    let mut counts = HashMap::new();
    for Breach { rule, place } in breaches {
        let count = counts.entry(rule.name).or_insert(0);
        *count += 1;
        if *count > MOST_OF_ONE_RULE {
            continue;
        }
        let (cell, span) = places::trace(page, &text, &place);
        let line = match place {
            Place::Line(range) => Some(text[..range.start].matches('\n').count() + 1),
            _ => None,
        };
        let finding = in_variant(cell, rejection(rule, &span, source.path));
        found
            .rejections
            .extend(finding.map(|finding| Rejection { finding, line }));
    }
    if paths::may_be_testharness(source.path) {
        let (cell, span) = places::trace(page, &text, &Place::Path);
        found.if_name_is_shared = in_variant(
            cell,
            rejection(&rules::DUPLICATE_BASENAME_PATH, &span, source.path),
        );
    }
    note_escaped_references(page, source, &text, found);
}

fn rejection(rule: &Rule, span: &Span, path: &str) -> Diagnostic {
    let (fault, help) = rule.summary.split_once("; ").unwrap_or((rule.summary, ""));
    let (first, rest) = fault.split_at(1);
    let message = format!(
        "`wpt lint` would reject `{path}`: {}{rest}",
        first.to_lowercase()
    );
    rule.at(span, message).help(help)
}

/// `wpt lint` looks for a reference without decoding its URL. The rule `missing-reference` has all other links.
fn note_escaped_references(
    page: &Page<'_>,
    source: &SourceFile<'_>,
    text: &str,
    found: &mut Found,
) {
    for (url, _) in &source.markup.references {
        let path = wptsmith_pages::server::resolve(source.path, url);
        if let Some(path) =
            path.filter(|path| path.contains('%') && name::is_among_tests(source.path))
        {
            let (cell, span) = places::trace(page, text, &Place::Text(url.clone()));
            let finding = in_variant(
                cell,
                rejection(&rules::NON_EXISTENT_REF, &span, source.path),
            );
            let link = |finding| resources::Link::new(path, finding, !url.starts_with('/'));
            found.links.extend(finding.map(link));
        }
    }
}

/// Adds what needs the whole plan, and keeps what `lint.ignore` does not take back. `pages` are by their paths.
pub(crate) fn finish(plan: &Plan, pages: &mut BTreeMap<String, Found>) {
    let ignored = IgnoreList::read(&plan.workspace);
    let (root, sources) = (plan.workspace.own_output_root(), &plan.workspace.sources);
    let mut on_disk = HashMap::new();
    for (path, found) in pages {
        if let Some(finding) = found.if_name_is_shared.take() {
            let folder = files::folder_of(path);
            let names = on_disk.entry(folder).or_insert_with(|| {
                let names = sources.names_in(&root.join(folder));
                names.into_iter().sorted().collect_vec()
            });
            let exists = |other: &String| {
                let name = file_name(other);
                plan.output(other).is_some()
                    || names.binary_search_by(|own| own.as_str().cmp(name)).is_ok()
            };
            if paths::namesakes(path).any(|other| exists(&other)) {
                found.rejections.push(Rejection {
                    finding,
                    line: None,
                });
            }
        }
        for Rejection { finding, line } in found.rejections.drain(..) {
            if !ignored.covers(finding.rule.unwrap_or_default(), path, line) {
                found.diagnostics.push(finding);
            }
        }
        let name = rules::NON_EXISTENT_REF.name;
        found.links.retain(|link| {
            ![Some(name), Some(MISSING_REFERENCE.name)].contains(&link.rule())
                || !ignored.covers(name, path, None)
        });
    }
}

/// Drops the warnings that only say again that WPT takes a page for something else.
pub(crate) fn remove_echoes(findings: &mut Vec<Diagnostic>, definitions: &[Arc<Definition>]) {
    let mistakes = findings
        .iter()
        .filter(|finding| finding.rule == Some(MISTAKEN_PAGE.name));
    let places = mistakes.flat_map(|finding| {
        finding
            .span
            .iter()
            .chain(finding.related.iter().map(|(span, _)| span))
    });
    let places = places.unique_by(|span| span.sort_key()).collect_vec();
    let mistaken = definitions.iter().map(|definition| definition.node.span());
    let mistaken = mistaken
        .filter(|whole| places.iter().any(|place| whole.holds(place)))
        .collect_vec();
    findings.retain(|finding| {
        let is_about_type = rules::ABOUT_TYPE
            .iter()
            .any(|rule| finding.rule == Some(rule.name));
        let is_in_mistaken = |span| mistaken.iter().any(|whole| whole.holds(span));
        !(is_about_type && finding.span.as_ref().is_some_and(is_in_mistaken))
    });
}

/// WPT's view of a page, if it is one of the general suite.
pub(crate) fn source_file<'a>(page: &Page<'a>) -> Option<SourceFile<'a>> {
    let (output, cell) = (page.output, page.cells.first()?);
    let read = || SourceFile::new(&output.path, &output.bytes, Rules::Manifest);
    cell.vocabulary().has_markup.then(read)
}

/// Each line with its offset, and without its `\n`.
fn lines_of(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split('\n').scan(0, |next, line| {
        let start = *next;
        *next += line.len() + 1;
        Some((start, line))
    })
}
