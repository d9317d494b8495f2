//! `same-reference`: a reftest whose reference is a copy of it, so that it passes in any browser.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files::folder_of;

use crate::copies::body::{self, Body, Serving, may_read_own_name};
use crate::page::{Page, Site};
use crate::rules::SAME_REFERENCE;
use crate::urls;

/// For a page whose scripts have not been parsed yet.
pub fn body_of(page: &Page) -> Body {
    let mut remarks = Vec::new();
    for script in &page.scripts {
        script.parse(false, |code| remarks.extend(body::remarks(&code)));
    }
    Body::of(page, remarks)
}

/// `url` leads from `test` to `reference`, which it must match.
pub fn check(
    test: &Page,
    body: &Body,
    url: &str,
    reference: &Page,
    site: &Site<'_>,
) -> Option<Diagnostic> {
    // A canvas test and its reference come from different templates, and have a rule of their own.
    if test
        .origin
        .as_ref()
        .is_some_and(|origin| !origin.has_markup())
        || url.contains(['?', '#'])
        || body_of(reference).text != body.text
        || Serving::of(test, site) != Serving::of(reference, site)
        || may_read_own_name(test, body, site)
    {
        return None;
    }
    let leads_elsewhere = folder_of(&test.path) != folder_of(&reference.path)
        && urls::loaded_by(test).any(|(_, url)| !url.starts_with('/'));
    if leads_elsewhere {
        return None;
    }
    let link = test
        .document
        .named("link")
        .find(|link| link.attribute("href").map(str::trim) == Some(url));
    let place = match link.filter(|_| test.origin.is_none()) {
        Some(link) => test.source.span(link.extent.clone()),
        None => test.heading("reference"),
    };
    let finding = SAME_REFERENCE.at(
        &place,
        "the reference is a copy of the test, so the test cannot fail",
    );
    Some(finding.help("show the same picture without the feature under test"))
}
