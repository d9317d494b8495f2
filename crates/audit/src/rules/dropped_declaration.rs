//! `dropped-declaration`: a property that a reftest and its reference both set, in a way that the browser refuses.
//!
//! With `background: linear-gradient(to middle, …)` in both pages, neither shows a gradient, and they match.

use itertools::Itertools;
use wptsmith_lint::page::Page as File;
use wptsmith_lint::rules::DROPPED_DECLARATION;

use crate::declarations::Declaration;
use crate::findings::{Findings, Rank};
use crate::{Page, Rendering};

/// A test of what browsers must refuse has one of these in its name, title, flags or assertion.
const WORDS_OF_REFUSAL: [&str; 8] = [
    "invalid",
    "ignore",
    "illegal",
    "pars",
    "unknown",
    "unsupported",
    "malformed",
    "not support",
];
const VENDOR_PREFIXES: [&str; 6] = ["-webkit-", "-moz-", "-ms-", "-o-", "-khtml-", "-epub-"];

pub(super) fn check(page: &Page, renderings: &[&Rendering], findings: &mut Findings<'_>) {
    let Some(reftest) = page
        .reftest
        .as_ref()
        .filter(|_| !is_about_refusal(&page.file))
    else {
        return;
    };
    let is_dropped = |one: &Declaration| {
        let mut renderings = renderings.iter();
        renderings.all(|rendering| rendering.dropped.contains(&one.text))
    };
    let in_references: Vec<_> = reftest
        .of_references
        .iter()
        .map(|all| lost(all, is_dropped))
        .collect();
    let in_test = lost(&reftest.declarations, is_dropped).into_iter();
    for declaration in in_test.unique_by(|one| &one.property) {
        let has_lost_it =
            |lost: &Vec<&Declaration>| lost.iter().any(|one| one.property == declaration.property);
        if !in_references.is_empty() && in_references.iter().all(has_lost_it) {
            let message = format!(
                "the browser drops this declaration, and the reference's `{}` too",
                declaration.property
            );
            let finding = page
                .file
                .finding(&DROPPED_DECLARATION, declaration.range.clone(), message)
                .help("the pages match without it; mend it in both, or delete it");
            findings.add(Rank::ProvesLess, page, finding);
        }
    }
}

/// Those that are dropped, are meant for all browsers, and have no fallback beside them.
fn lost(all: &[Declaration], is_dropped: impl Fn(&Declaration) -> bool) -> Vec<&Declaration> {
    let has_fallback = |own: &Declaration| {
        all.iter().any(|other| {
            other.block == own.block
                && unprefixed(&other.property) == own.property
                && !is_dropped(other)
        })
    };
    let has_prefix = |own: &Declaration| VENDOR_PREFIXES.iter().any(|one| own.text.contains(one));
    all.iter()
        .filter(|one| {
            is_dropped(one) && !has_prefix(one) && !one.text.contains("{{") && !has_fallback(one)
        })
        .collect()
}

fn unprefixed(property: &str) -> &str {
    let mut prefixes = VENDOR_PREFIXES.iter();
    prefixes
        .find_map(|prefix| property.strip_prefix(prefix))
        .unwrap_or(property)
}

fn is_about_refusal(file: &File) -> bool {
    let elements = file.document.elements.iter();
    let descriptions = elements
        .filter(|element| element.is("meta", "name", &["assert", "flags"]))
        .filter_map(|element| element.attribute("content"));
    let about = descriptions
        .chain([file.file_name()])
        .chain(file.title())
        .join(" ");
    let about = about.to_lowercase();
    WORDS_OF_REFUSAL.iter().any(|word| about.contains(word))
}
