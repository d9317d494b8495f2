//! The part of a page that decides its result: its text without titles, metadata, comments and labels.
//!
//! White space is kept, since many tests are about it.

use std::ops::Range;

use memchr::memmem;
use oxc_ast::ast::Expression;
use oxc_span::GetSpan;
use wptsmith_pages::{name, script};

use crate::harness::label;
use crate::helpers;
use crate::page::{Code, Element, Page, Site};

/// A shorter name or title may stand in the page by chance.
const SHORTEST_REPEATED_NAME: usize = 8;

pub struct Body {
    pub text: String,
    /// The stretches of the page that make up the text.
    pub parts: Vec<Range<usize>>,
}

/// The comments of a script, and the strings that only name its subtests and assertions.
pub fn remarks(code: &Code<'_>) -> Vec<Range<usize>> {
    let comments = code.semantic.comments().iter().map(|comment| comment.span);
    let comments = comments.filter(|span| {
        let setting = code
            .text(*span)
            .split_once("META:")
            .and_then(|(_, rest)| script::name_and_value(rest));
        matches!(setting, None | Some(("title" | "timeout", _)))
    });
    let labels = code
        .calls()
        .filter_map(|(_, call)| label(call))
        .filter(|label| is_plain_text(label));
    comments
        .chain(labels.map(GetSpan::span))
        .map(|span| code.range(span))
        .collect()
}

fn is_plain_text(expression: &Expression<'_>) -> bool {
    match expression {
        Expression::BinaryExpression(sum) => is_plain_text(&sum.left) && is_plain_text(&sum.right),
        _ => {
            expression.is_string_literal()
                && !matches!(expression, Expression::TemplateLiteral(own) if !own.expressions.is_empty())
        }
    }
}

fn is_metadata(element: &Element) -> bool {
    const RELATIONS: [&str; 6] = [
        "author", "reviewer", "help", "bookmark", "match", "mismatch",
    ];
    const NAMES: [&str; 7] = [
        "assert",
        "flags",
        "description",
        "author",
        "copyright",
        "fuzzy",
        "timeout",
    ];
    element.name == "title"
        || element.is("link", "rel", &RELATIONS)
        || element.is("meta", "name", &NAMES)
}

impl Body {
    /// `left_out` has the [`remarks`] of the page's scripts.
    pub fn of(page: &Page, mut left_out: Vec<Range<usize>>) -> Self {
        let (text, document) = (page.text(), &page.document);
        left_out.extend(document.comments.iter().cloned());
        let metadata = document
            .elements
            .iter()
            .filter(|element| is_metadata(element));
        left_out.extend(metadata.map(|element| element.extent.clone()));
        for style in document.named("style") {
            // Within a line, a comment may be what a test of CSS's syntax is about.
            let comments = css_comments(text, style.content.clone());
            left_out.extend(
                comments.filter(|comment| with_own_line(text, comment.clone()) != *comment),
            );
        }
        left_out.extend(repeated_names(page));
        left_out.sort_by_key(|range| range.start);

        let mut parts = Vec::new();
        let mut from = 0;
        for range in left_out.into_iter().map(|range| with_own_line(text, range)) {
            parts.push(from..range.start.max(from));
            from = from.max(range.end);
        }
        parts.push(from..text.trim_end().len().max(from));
        Self {
            text: parts.iter().map(|part| &text[part.clone()]).collect(),
            parts,
        }
    }
}

fn css_comments(text: &str, within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut from = within.start;
    std::iter::from_fn(move || {
        let start = from + text[from..within.end].find("/*")?;
        from = start + 2 + text[start + 2..within.end].find("*/")? + 2;
        Some(start..from)
    })
}

/// Where the page shows its own name or description as the whole text of an element.
fn repeated_names(page: &Page) -> Vec<Range<usize>> {
    let stem = page.file_name().rsplit_once('.').map(|(stem, _)| stem);
    let described = page.markup.values("assert");
    let names = stem.into_iter().chain(page.title()).chain(described);
    let mut places = Vec::new();
    for name in names.filter(|name| name.len() >= SHORTEST_REPEATED_NAME) {
        for level in ["h1", "h2", "h3"] {
            let heading = format!("<{level}>{name}</{level}>");
            let found = memmem::find_iter(page.text().as_bytes(), &heading);
            places.extend(found.map(|at| at..at + heading.len()));
        }
    }
    places
}

/// What stands alone on its lines takes them with it.
fn with_own_line(text: &str, range: Range<usize>) -> Range<usize> {
    let before = text[..range.start].trim_end_matches([' ', '\t']);
    let after = text[range.end..].trim_start_matches([' ', '\t', '\r']);
    match after.strip_prefix('\n') {
        Some(rest) if before.is_empty() || before.ends_with('\n') => {
            before.len()..text.len() - rest.len()
        }
        _ => range,
    }
}

/// What sets two pages with one body apart: how they are served and run.
#[derive(PartialEq, Eq, Hash)]
pub struct Serving {
    flags: Vec<&'static str>,
    is_html: bool,
    is_utf8: bool,
    headers: [Option<Vec<u8>>; 4],
}

impl Serving {
    pub fn of(page: &Page, site: &Site<'_>) -> Self {
        let has_effect = |flag: &&str| {
            !["tentative", "optional"].contains(flag) && name::has_flag(&page.path, flag)
        };
        Self {
            flags: name::FLAGS
                .into_iter()
                .filter(has_effect)
                .chain(script::test_flag(&page.path))
                .collect(),
            is_html: name::is_html(&page.path),
            is_utf8: page.is_utf8,
            headers: site.headers(&page.path),
        }
    }
}

/// Whether it or one of its scripts may look at its name or title, and act on that.
pub fn may_read_own_name(page: &Page, body: &Body, site: &Site<'_>) -> bool {
    const IN_HELPER: [&str; 3] = ["location.pathname", "document.title", "document.URL"];
    const IN_PAGE: [&str; 4] = [
        "location.href",
        "location.search",
        "location.hash",
        "baseURI",
    ];
    let has = |text: &str, words: &[&str]| words.iter().any(|word| text.contains(word));
    has(&body.text, &IN_PAGE)
        || has(&body.text, &IN_HELPER)
        || helpers::of(page, site)
            .texts
            .iter()
            .any(|text| has(text, &IN_HELPER))
}
