//! The scripts that a page loads, apart from the harness, as far as its text shows them.

use std::collections::HashSet;
use std::sync::Arc;

use memchr::memmem;
use wptsmith_jinja::is_word;
use wptsmith_pages::name::file_name;
use wptsmith_pages::{name, server};

use crate::page::{Page, Site};

const MOST_SCRIPTS: usize = 100;

#[derive(Default)]
pub struct Helpers {
    pub texts: Vec<Arc<str>>,
    /// Whether there may be others, because one could not be read.
    pub is_incomplete: bool,
}

/// Any script that is named in quotes counts, since it may be imported, or be loaded into a worker or a frame.
pub fn of(page: &Page, site: &Site<'_>) -> Helpers {
    let mut helpers = Helpers::default();
    let mut seen = HashSet::new();
    let in_svg = page
        .document
        .named("script")
        .filter_map(|script| script.attribute("href").or(script.attribute("xlink:href")));
    let loaded = page.markup.scripts.iter().map(String::as_str).chain(in_svg);
    // Each has the file that names it, and whether it is certain to be loaded.
    let mut queue: Vec<_> = quoted_scripts(page.text())
        .map(|url| (page.path.clone(), url.to_owned(), false))
        .collect();
    queue.extend(loaded.map(|url| (page.path.clone(), url.trim().to_owned(), true)));
    while let Some((from, url, is_certain)) = queue.pop() {
        let path = server::resolve(&from, &url);
        if path.as_deref().is_some_and(is_of_runner) || !seen.insert(path.unwrap_or(url.clone())) {
            continue;
        }
        match site.helper(&from, &url) {
            Some((path, text)) if seen.len() <= MOST_SCRIPTS && !path.ends_with(".py") => {
                // `importScripts` and a new `<script>` go by the page's URL, and `import` by the script's.
                for url in quoted_scripts(&text) {
                    queue.extend(
                        [&path, &page.path].map(|from| (from.clone(), url.to_owned(), false)),
                    );
                }
                helpers.texts.push(text);
            }
            Some(_) => helpers.is_incomplete = true,
            None => helpers.is_incomplete |= is_certain,
        }
    }
    helpers
}

/// These define no assertion beyond the known ones, and do not tell tests apart by their names.
fn is_of_runner(path: &str) -> bool {
    let file = file_name(path);
    file.starts_with("testharness") && file.len() <= "testharnessreport.js".len()
        || file.starts_with("testdriver")
        || (name::is_support(path) && file == "WebIDLParser.js")
}

fn quoted_scripts(text: &str) -> impl Iterator<Item = &str> {
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    memmem::find_iter(text.as_bytes(), "js").filter_map(move |at| {
        let (before, after) = text.split_at(at + "js".len());
        let is_script = before.ends_with(".js") || before.ends_with(".mjs");
        if !is_script || !after.starts_with(['"', '\'', '`', '?']) {
            return None;
        }
        before
            .rsplit(|c: char| QUOTES.contains(&c) || c.is_whitespace())
            .next()
    })
}

/// Where `word` stands in `text`, and is no part of a longer name.
pub fn whole_words<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> {
    let places = memmem::find_iter(text.as_bytes(), word);
    places.filter(move |&at| {
        !text[..at].ends_with(is_word) && !text[at + word.len()..].starts_with(is_word)
    })
}
