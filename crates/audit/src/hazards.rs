//! The tests whose verdict might change if their scripts did. They are served without probes.

use wptsmith_lint::page::{Page, Site};

use crate::page::Insertion;

/// In lower case. A policy or a header that holds one of these describes the exact bytes.
const WORDS_OF_HASHES: [&str; 3] = ["'sha256-", "'sha384-", "'sha512-"];
const HEADERS_OF_BYTES: [&str; 3] = ["content-length", "digest:", "content-encoding"];
const WORDS_OF_COLUMNS: [&str; 5] = [
    "colno",
    "columnnumber",
    "column-number",
    "sourcecharposition",
    "script-sample",
];
const WORDS_OF_OWN_SOURCE: [&str; 7] = [
    "currentscript.text",
    "currentscript.inner",
    "currentscript.outer",
    "currentscript.firstchild",
    "'report-sample'",
    "encodedbodysize",
    "decodedbodysize",
];
/// A browser looks only so far for the declaration of an encoding.
const PRESCAN_BYTES: usize = 1024;

/// Why the `insertions` are not safe, worded for several tests.
pub fn find(page: &Page, site: &Site<'_>, insertions: &[Insertion]) -> Option<&'static str> {
    let headers = site.headers(&page.path).into_iter().flatten().flatten();
    let headers = String::from_utf8_lossy(&headers.collect::<Vec<_>>()).to_ascii_lowercase();
    let text = page.text().to_ascii_lowercase() + &headers;
    let has_any = |text: &str, words: &[&str]| words.iter().any(|word| text.contains(word));
    if has_any(&text, &WORDS_OF_HASHES) || has_any(&headers, &HEADERS_OF_BYTES) {
        Some("a hash or a header may describe their bytes, which probes would change")
    } else if has_any(&text, &WORDS_OF_COLUMNS) {
        Some("they may read column numbers, which probes would change")
    } else if has_any(&text, &WORDS_OF_OWN_SOURCE) || may_show_scripts(page) {
        Some("they may read or show their own source, which probes would change")
    } else if moves_encoding(page, insertions) {
        Some("probes would move the declaration of their encoding")
    } else {
        None
    }
}

fn may_show_scripts(page: &Page) -> bool {
    let mut sheets = page.document.named("style");
    page.is_reftest()
        && sheets.any(|sheet| {
            let mut words = page.text()[sheet.content.clone()].split([' ', '\n', ',', '{', '>']);
            words.any(|word| word == "script")
        })
}

fn moves_encoding(page: &Page, insertions: &[Insertion]) -> bool {
    page.document.named("meta").any(|meta| {
        let start = meta.extent.start;
        (meta.attribute("charset").is_some() || meta.is("meta", "http-equiv", &["content-type"]))
            && start < PRESCAN_BYTES
            && insertions.iter().any(|(offset, _)| *offset < start)
    })
}
