//! An ID that stands in the `html` of several subtests of one page.
//!
//! Each distinct `html` goes into the same body, so code that looks the ID up always finds the first subtest's element.

use std::collections::{BTreeMap, BTreeSet};

use wptsmith_generate::draft::Page;
use wptsmith_generate::output::Role;
use wptsmith_jinja::is_word;
use wptsmith_pages::markup::ids;

use crate::Found;
use crate::rules::SHARED_ID;

pub fn check(page: &Page<'_>, found: &mut Found) {
    let variant = &page.cells[0].variant;
    if page.cells.len() < 2
        || page.output.role != Role::Test
        || !variant.definition.vocabulary.has_markup
        || variant.entry("files").is_some()
        // Under the layout `query`, a variant sees only its own `html`.
        || variant.definition.has_queries()
    {
        return;
    }
    // For each ID, the first `html` that has it.
    let mut owners = BTreeMap::new();
    let mut reported = BTreeSet::new();
    for cell in page.cells {
        let text = |key| cell.text(key).ok().flatten().unwrap_or_default();
        let (html, code) = (text("html"), text("code"));
        for id in ids(&html) {
            let owner = owners.entry(id.clone()).or_insert_with(|| html.clone());
            // A style sheet reaches every element with the ID, so only code is misled.
            if *owner == html || mention(&code, &id).is_none() || !reported.insert(id.clone()) {
                continue;
            }
            let place = match mention(&html, &id) {
                Some(at) => cell.trace("html", at..at + id.len()),
                None => cell.variant.span_of("html").clone(),
            };
            let message =
                format!("an earlier subtest has the ID `{id}` too, so the code finds its element");
            let help = format!(
                "write `{id}{{{{ serial }}}}`, or give each variant its own markup with the layout `multi_files` or format 2's `query`"
            );
            found.report(cell, SHARED_ID.at(&place, message).help(help));
        }
    }
}

/// Where `text` has `id` as a whole word.
fn mention(text: &str, id: &str) -> Option<usize> {
    let is_in_name = |c| is_word(c) || c == '-';
    text.match_indices(id).map(|(at, _)| at).find(|&at| {
        !text[..at].ends_with(is_in_name) && !text[at + id.len()..].starts_with(is_in_name)
    })
}
