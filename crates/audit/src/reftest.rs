//! What is known of a reftest and its references before they run, and what is left to ask the browser.

use std::collections::BTreeSet;

use wptsmith_lint::page::{Page, Site};
use wptsmith_pages::server;

use crate::declarations::{self, Declaration};

/// A reference that has one of these means to show something.
const PICTURES: [&str; 4] = ["canvas", "img", "video", "image"];

#[derive(Clone, Default)]
pub struct Questions {
    /// Which of these does the browser refuse?
    pub declarations: BTreeSet<String>,
    /// Whether a blank screenshot would be a fault.
    pub may_be_blank: bool,
    /// Whether the template's labels are marked in the page.
    pub has_labels: bool,
}

pub struct Reftest {
    pub questions: Questions,
    pub declarations: Vec<Declaration>,
    /// The declarations of each page that it may match.
    pub of_references: Vec<Vec<Declaration>>,
}

impl Reftest {
    pub fn new(test: &Page, site: &Site<'_>) -> Self {
        let links = test.markup.references.iter();
        let paths: Vec<String> = links
            .filter(|(_, must_match)| *must_match)
            .filter_map(|(url, _)| server::resolve(&test.path, url))
            .collect();
        let references: Vec<Page> = paths.iter().filter_map(|one| site.page(one).ok()).collect();
        let has_picture = |page: &Page| {
            let mut elements = page.document.elements.iter();
            elements.any(|element| PICTURES.contains(&element.name.as_str()))
        };
        // Many tests that were written by hand pass by showing nothing.
        let may_be_blank = match test.origin {
            Some(_) => !paths.is_empty(),
            None => references.iter().any(has_picture),
        };
        let declarations = declarations::all_in(test);
        let of_references: Vec<_> = references.iter().map(declarations::all_in).collect();
        let all = declarations.iter().chain(of_references.iter().flatten());
        Self {
            questions: Questions {
                declarations: all.map(|one| one.text.clone()).collect(),
                may_be_blank,
                has_labels: false,
            },
            declarations,
            of_references,
        }
    }
}
