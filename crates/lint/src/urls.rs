//! The files that a page's markup and CSS load, and `missing-resource` for one that a reftest and its reference both lack.
//!
//! Both then show the same gap, and the test passes without what it was to show.

use std::ops::Range;

use itertools::Itertools;
use memchr::memmem;
use wptsmith_core::diagnostic::{Diagnostic, Severity, counted};
use wptsmith_core::files::folder_of;
use wptsmith_pages::name::file_name;
use wptsmith_pages::{name, script, server};

use crate::copies::body::Body;
use crate::page::{Page, Site};
use crate::rules::MISSING_RESOURCE;

/// Tests of what happens when a file is missing have one of these in their name, their title or the URL.
pub const WORDS_OF_ABSENCE: [&str; 17] = [
    "exist", "missing", "broken", "invalid", "404", "found", "error", "bogus", "fail", "fallback",
    "dummy", "fake", "nosuch", "no-such", "no_such", "unknown", "alt",
];

/// Each URL, with its place in the page.
pub fn loaded_by(page: &Page) -> impl Iterator<Item = (Range<usize>, &str)> {
    let text = page.text();
    let in_attributes = page.document.elements.iter().flat_map(move |element| {
        let names: &[&str] = match element.name.as_str() {
            "link" if element.is("link", "rel", &["stylesheet"]) => &["href"],
            "image" | "use" | "feimage" | "script" => &["src", "href", "xlink:href"],
            _ => &["src", "data", "poster", "background"],
        };
        names.iter().filter_map(move |name| {
            let url = element.attribute(name)?.trim();
            let at = element.extent.start + text[element.extent.clone()].find(url)?;
            Some((at..at + url.len(), url))
        })
    });
    let in_css = memmem::find_iter(text.as_bytes(), "url(").filter_map(move |at| {
        let rest = text[at + "url(".len()..].trim_start_matches([' ', '"', '\'']);
        let url = rest.split([')', '"', '\'', '\n']).next()?.trim_end();
        let start = text.len() - rest.len();
        Some((start..start + url.len(), url))
    });
    in_attributes
        .chain(in_css)
        .filter(|(_, url)| server::resolve("", url).is_some_and(|path| !path.is_empty()))
}

pub fn check(test: &Page, body: &Body, reference: &Page, site: &Site<'_>) -> Vec<Diagnostic> {
    let about = format!("{} {}", test.path, test.title().unwrap_or_default()).to_lowercase();
    let is_meant = |text: &str| WORDS_OF_ABSENCE.iter().any(|word| text.contains(word));
    if is_meant(&about) || test.document.named("base").next().is_some() {
        return Vec::new();
    }
    let is_in_body =
        |place: &Range<usize>| body.parts.iter().any(|part| part.contains(&place.start));
    loaded_by(test)
        .filter(|(place, url)| is_in_body(place) && !is_meant(&url.to_lowercase()))
        .unique_by(|(_, url)| *url)
        .filter_map(|(place, url)| {
            let path = missing_file(test, url, site)?;
            let mut others =
                loaded_by(reference).filter_map(|(_, url)| missing_file(reference, url, site));
            others.find(|other| file_name(other) == file_name(&path))?;
            let message = format!("there is no file `{url}`, for the test or for its reference");
            let beside = site.files_in(folder_of(&path));
            let names = beside.iter().map(|path| file_name(path));
            let finding = test
                .finding(&MISSING_RESOURCE, place, message)
                .help("add the file, or mend the URL in both pages");
            Some(finding.suggest(file_name(&path), names))
        })
        .collect()
}

/// The path that `url` leads to, if it is certain that nothing is there.
fn missing_file(page: &Page, url: &str, site: &Site<'_>) -> Option<String> {
    let path = server::resolve(&page.path, url)?;
    let (_, ending) = path.rsplit_once('.')?;
    let is_plain = ending.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && !path.contains(['%', '{', '$', '\\', '+']);
    // A project leaves `/images` and `/fonts` to the WPT that it runs in.
    let top = path.split('/').next()?;
    let can_tell = !url.starts_with('/') || (site.is_checkout() && site.kind(top).is_some());
    let is_made_up = script::source_of(&path).is_some()
        || (name::is_support(&path) && path.starts_with("resources/"));
    (is_plain && can_tell && !is_made_up && !site.exists(&path)).then_some(path)
}

/// A browser puts another font in the place of a missing one, so the tests still compare something. Many share one font.
pub fn keep_one_for_each_font(findings: &mut Vec<Diagnostic>) {
    let font = |finding: &Diagnostic| {
        let url = finding
            .span
            .as_ref()
            .filter(|_| finding.rule == Some(MISSING_RESOURCE.name))?
            .text();
        let is_font = [".ttf", ".otf", ".woff", ".woff2"]
            .iter()
            .any(|ending| url.ends_with(ending));
        is_font.then(|| url.to_owned())
    };
    let mut counts = findings.iter().filter_map(font).counts();
    findings.retain_mut(|finding| {
        let Some(url) = font(finding) else {
            return true;
        };
        let Some(count) = counts.remove(&url) else {
            return false;
        };
        finding.severity = Severity::Warning;
        if count > 1 {
            finding.message += &format!(
                ", and likewise for {} in this folder",
                counted(count - 1, "other test")
            );
        }
        true
    });
}
