//! Keys that nothing reads.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, nearest};
use wptsmith_core::yaml::{Entry, Map};
use wptsmith_generate::definition::{Definition, Kind, Vocabulary, holds_used_anchor};
use wptsmith_generate::needs_format_2;
use wptsmith_jinja::Engine;

use crate::reads::{Reads, jinja_strings};
use crate::rules::{self, MISSPELLED_KEY, UNUSED_KEY};

/// `engines` has one for each definition file, by the file's name.
pub fn check(
    engines: &BTreeMap<String, Arc<Engine>>,
    definitions: &[Arc<Definition>],
) -> Vec<Diagnostic> {
    let mut by_templates = BTreeMap::new();
    // Merge keys and aliases put one key into several definitions. It is enough that one reads it.
    let (mut unread, mut read) = (BTreeMap::new(), BTreeSet::new());
    let mut findings = Vec::new();
    for definition in definitions {
        let vocabulary = definition.vocabulary;
        let engine = &engines[definition.node.span().source().name()];
        let in_templates = by_templates
            .entry(Arc::as_ptr(engine.templates()))
            .or_insert_with(|| template_reads(engine));
        let mut own = Reads::default();
        for expression in definition.expressions() {
            own.add_text(engine.environment(), &expression.template());
        }
        for node in jinja_strings(&definition.node)
            .into_iter()
            .unique_by(|node| node.id())
        {
            own.add_text(engine.environment(), node.written());
        }
        let is_reftest = definition.layers().any(|layer| {
            vocabulary
                .references
                .iter()
                .any(|key| layer.get(key).is_some())
        });
        let in_own_files = definition
            .layers()
            .any(|layer| layer.get("files").is_some())
            && vocabulary.kind_of("files").is_some();
        let imports_by_value = own.imports_by_value || in_templates.imports_by_value;
        for (index, layer) in definition.layers().enumerate() {
            let is_wanted = |finding: &Diagnostic| {
                !rules::allows(layer, finding) && !rules::allows(definition.parameters(), finding)
            };
            findings.extend(rules::check_settings(layer).into_iter().filter(is_wanted));
            for entry in layer.iter() {
                let name = entry.key.written();
                let idle = |reason| {
                    UNUSED_KEY.at(entry.key.span(), format!("`{name}` has no effect {reason}"))
                };
                let finding = match name {
                    _ if own.contains(name) => None,
                    "variants" | "variants_layout" | "grid_width" | "DISABLED" if index > 0 => {
                        Some(idle("in a variant"))
                    }
                    _ if is_idle_beside_files(definition, name) && !in_templates.contains(name) => {
                        Some(idle("beside `files`, unless they print it"))
                    }
                    "fuzzy" if !is_reftest && !in_own_files => {
                        Some(idle("in a test without a reference"))
                    }
                    _ if vocabulary.kind_of(name).is_some() || in_templates.contains(name) => None,
                    _ if imports_by_value && entry.value.as_str().is_some() => None,
                    _ if !in_own_files && is_of_format_2(entry, vocabulary) => {
                        Some(idle("in format 1").help("write `format: 2` at the top of this file"))
                    }
                    _ => Some(unknown(entry, layer, &own, vocabulary)),
                };
                if let Some(finding) =
                    finding.filter(|finding| is_wanted(finding) && !holds_used_anchor(entry))
                {
                    unread.entry(entry.key.id()).or_insert(finding);
                } else {
                    read.insert(entry.key.id());
                }
            }
        }
    }
    findings.extend(
        unread
            .into_iter()
            .filter(|(id, _)| !read.contains(id))
            .map(|(_, finding)| finding),
    );
    findings
}

/// Whether only the default templates would use the parameter `name`, and `files` takes their place.
fn is_idle_beside_files(definition: &Definition, name: &str) -> bool {
    const ALWAYS_USED: [&str; 3] = ["name", "enabled", "append_variants_to_name"];
    let vocabulary = definition.vocabulary;
    let shapes_a_page = matches!(
        vocabulary.kind_of(name),
        Some(Kind::Text | Kind::Texts | Kind::Script | Kind::Flag | Kind::TestType)
    );
    // A description is of use to the reader too.
    let is_used = ALWAYS_USED.contains(&name) || name == "desc";
    vocabulary.kind_of("files").is_some()
        && definition.parameters().get("files").is_some()
        && shapes_a_page
        && !is_used
}

/// Whether the entry would mean something if its file opted in to format 2.
fn is_of_format_2(Entry { key, value }: &Entry, vocabulary: &Vocabulary) -> bool {
    // With a URL, it is a slip for `scripts`.
    let is_slip = key.written() == "script" && value.written().contains(['.', '/']);
    vocabulary.has_markup && needs_format_2(key.written()) && !is_slip
}

fn template_reads(engine: &Engine) -> Reads {
    let mut reads = Reads::default();
    let templates = engine.templates();
    for name in templates.names() {
        // A strict suite's defaults read only what the generator hands them, under names such as `page.title`.
        if engine.is_strict() && templates.own(name).is_none() {
            continue;
        }
        if let Some(Ok(source)) = templates.get(name) {
            reads.add_text(engine.environment(), source.text());
        }
    }
    reads
}

fn unknown(
    Entry { key, .. }: &Entry,
    layer: &Map,
    own: &Reads,
    vocabulary: &Vocabulary,
) -> Diagnostic {
    let name = key.written();
    let known = vocabulary
        .parameters
        .iter()
        .filter(|parameter| parameter.kind != Kind::Generated)
        .map(|parameter| parameter.name);
    let variables = own
        .variables
        .iter()
        .map(String::as_str)
        .filter(|name| vocabulary.kind_of(name).is_none());
    // A key that is already set is not suggested: next to `code`, `mode` is no misspelling of it.
    let is_open = |other: &&str| layer.get(other).is_none() || other.eq_ignore_ascii_case(name);
    let message = format!("nothing reads the key `{name}`");
    if let Some(meant) = nearest(name, known.clone().chain(variables).filter(is_open)) {
        return MISSPELLED_KEY
            .at(key.span(), message)
            .help(match vocabulary.kind_of(meant) {
                Some(_) => format!("did you mean `{meant}`?"),
                None => format!("the definition reads `{meant}`; spell the two alike"),
            });
    }
    let finding = UNUSED_KEY.at(key.span(), message);
    match known.filter(is_open).find(|other| name.starts_with(other)) {
        Some(meant) => finding.help(format!("did you mean `{meant}`?")),
        None => finding.help("remove it, or keep its text as a `#` comment"),
    }
}
