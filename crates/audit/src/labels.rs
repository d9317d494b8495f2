//! Telling a reftest's content from what its template puts around it.
//!
//! The template's elements get an attribute, which the runner's `audit/blank.js` reads.

use std::ops::Range;
use std::sync::Arc;

use html5gum::{DefaultEmitter, Token, Tokenizer};
use wptsmith_generate::definition::Cell;
use wptsmith_lint::scripts;

use crate::page::{Insertion, has_all};

/// The parameter that holds a test's markup, in the suites that have one. Otherwise the content is on a canvas.
const MARKUP: &str = "html";
/// These show nothing of their own.
const UNSEEN: [&str; 7] = ["base", "head", "link", "meta", "script", "style", "title"];
const PICTURES: [&str; 2] = ["img", "image"];
const VOID: [&str; 7] = ["base", "br", "hr", "img", "input", "link", "meta"];

/// An element that the template wrote.
struct Element {
    name: String,
    /// Where its name ends in the start tag.
    offset: usize,
    has_text: bool,
    holds_content: bool,
}

pub fn mark(text: &str, cells: &[Arc<Cell>]) -> Result<Vec<Insertion>, &'static str> {
    let content = content_of(text, cells).ok_or("the page holds no canvas or `html` to look at")?;
    Ok(marks(text, &content))
}

/// The stretches of the page that the definition wrote as markup.
fn content_of(text: &str, cells: &[Arc<Cell>]) -> Option<Vec<Range<usize>>> {
    let cell = &cells[0];
    if cell.vocabulary().kind_of(MARKUP).is_none() || cell.variant.entry(MARKUP).is_none() {
        let has_canvas = cell.target.is_some() && text.contains("<canvas");
        return has_canvas.then(Vec::new);
    }
    let regions = scripts::regions(
        text,
        std::slice::from_ref(&(0..text.len())),
        cells,
        &[MARKUP],
    );
    if !has_all(cells, &regions, MARKUP) {
        return None;
    }
    let mut content = Vec::new();
    for region in regions {
        // A region leaves out the `<` of its first tag.
        let start = text[..region.range.start].trim_end_matches('<').len();
        content.push(start..region.range.end);
        // A short text may have been found in a label first.
        let written = region.cell.text(MARKUP).ok()??;
        let copies = text.match_indices(written.trim());
        content.extend(copies.map(|(at, copy)| at..at + copy.len()));
    }
    Some(content)
}

fn marks(text: &str, content: &[Range<usize>]) -> Vec<Insertion> {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut elements: Vec<Element> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for token in Tokenizer::new_with_emitter(text, emitter).flatten() {
        match token {
            Token::StartTag(tag) if !content.iter().any(|one| one.contains(&tag.span.start)) => {
                let name = String::from_utf8_lossy(&tag.name).into_owned();
                if !tag.self_closing && !VOID.contains(&name.as_str()) {
                    open.push(elements.len());
                }
                elements.push(Element {
                    offset: tag.span.start + "<".len() + tag.name.len(),
                    name,
                    has_text: false,
                    holds_content: false,
                });
            }
            Token::StartTag(_) => {
                if let Some(&parent) = open.last() {
                    elements[parent].holds_content = true;
                }
            }
            Token::EndTag(tag) if !content.iter().any(|one| one.contains(&tag.span.start)) => {
                let is_closed = |&index: &usize| elements[index].name.as_bytes() == *tag.name;
                open.truncate(open.iter().rposition(is_closed).unwrap_or(open.len()));
            }
            Token::String(words) if !words.trim_ascii().is_empty() => {
                let overlaps =
                    |one: &Range<usize>| one.start < words.span.end && words.span.start < one.end;
                if let Some(&parent) = open.last() {
                    elements[parent].has_text = true;
                    elements[parent].holds_content |= content.iter().any(overlaps);
                }
            }
            _ => {}
        }
    }
    elements.iter().filter_map(Element::mark).collect()
}

impl Element {
    fn mark(&self) -> Option<Insertion> {
        let name = self.name.rsplit(':').next().unwrap_or_default();
        if UNSEEN.contains(&name) {
            return None;
        }
        let is_text = self.has_text && !self.holds_content && name != "canvas";
        // Only a definition's own style paints these, so they are marked just to show that the page is.
        let part = if ["html", "body"].contains(&name) {
            "page"
        } else if is_text || PICTURES.contains(&name) {
            "label"
        } else {
            "frame"
        };
        Some((self.offset, format!(" data-wptsmith=\"{part}\"")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The name and part of each marked element, where the content is `content`.
    fn parts(page: &str, content: &str) -> Vec<String> {
        let content: Vec<_> = page
            .match_indices(content)
            .map(|(at, text)| at..at + text.len())
            .collect();
        let describe = |(offset, attribute): Insertion| {
            let name = page[..offset].rsplit('<').next().unwrap();
            format!("{name} {}", attribute.split('"').nth(1).unwrap())
        };
        marks(page, &content).into_iter().map(describe).collect()
    }

    #[test]
    fn text_and_pictures_of_the_template_are_labels() {
        let page = "<title>a</title><h1>a</h1><p><b>b</b> c</p><canvas>d</canvas><img src=e>";
        assert_eq!(
            parts(page, "none"),
            [
                "h1 label",
                "p label",
                "b label",
                "canvas frame",
                "img label"
            ]
        );
    }

    #[test]
    fn content_is_not_marked_and_what_holds_it_is_no_label() {
        let page = "<p>a</p><div>b <i>c</i></div>";
        assert_eq!(parts(page, "<i>c</i>"), ["p label", "div frame"]);
        assert_eq!(parts("<p>a</p><div>b</div>", "b"), ["p label", "div frame"]);
    }
}
