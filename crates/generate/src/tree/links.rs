//! The orphans that other files still need, such as a reference that a hand-written test links.
//!
//! It looks for URLs as text, in pages, scripts and style sheets alike. To keep a file too many does no harm.

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::HashSet;
use itertools::Itertools;
use memchr::memmem::Finder;
use rayon::prelude::*;
use wptsmith_core::diagnostic::Result;
use wptsmith_core::files;
use wptsmith_sources::{Reader, View};

use crate::plan::Plan;
use crate::tree::survey::Survey;

const ENDINGS: [&str; 9] = [
    ".html", ".htm", ".xhtml", ".xht", ".svg", ".xml", ".js", ".mjs", ".css",
];
const LONGEST_URL: usize = 500;

/// For each of `orphans` that a file under `root` still needs, the first such file.
pub fn users<'a>(
    plan: &Plan,
    view: &View,
    root: &Path,
    orphans: &[&'a str],
) -> Result<BTreeMap<&'a str, String>> {
    let mut survey = Survey::new(view, root)?;
    survey.list_below(|_| true)?;
    let planned = plan.outputs.iter().map(|output| output.path.as_str());
    let pages = survey
        .files()
        .filter(|path| plan.output(path).is_none())
        .chain(planned);
    let pages = pages.filter(|path| ENDINGS.iter().any(|ending| path.ends_with(ending)));

    let search = Search::new(orphans);
    let links_of = |reader: &mut Reader<'_>, page: &str| match plan.output(page) {
        Some(output) => search.targets(page, &output.bytes),
        None => search.targets(
            page,
            reader.read(page, 16 << 10, 16 << 20).unwrap_or_default(),
        ),
    };
    let pages = pages.sorted().collect_vec();
    let targets = pages.par_iter().map_init(
        || Reader::new(view, root),
        |reader, page| links_of(reader, page),
    );
    let mut links: Vec<(&str, &str)> = Vec::new();
    for (page, targets) in pages.iter().zip(targets.collect::<Vec<_>>()) {
        links.extend(targets.into_iter().map(|target| (*page, target)));
    }
    // A page that stays needs its headers.
    links.extend(
        orphans
            .iter()
            .filter_map(|path| Some((path.strip_suffix(".headers")?, *path)))
            .filter(|(page, _)| search.orphans.contains(page)),
    );

    let mut users = BTreeMap::new();
    loop {
        let count = users.len();
        for &(page, target) in &links {
            if !search.orphans.contains(page) || users.contains_key(page) {
                users
                    .entry(
                        *search
                            .orphans
                            .get(target)
                            .expect("only orphans are targets"),
                    )
                    .or_insert_with(|| page.to_owned());
            }
        }
        if users.len() == count {
            return Ok(users);
        }
    }
}

struct Search<'a> {
    orphans: HashSet<&'a str>,
    /// How their names end. Searching for these few is much quicker than searching for each name.
    endings: Vec<Finder<'a>>,
}

impl<'a> Search<'a> {
    fn new(orphans: &[&'a str]) -> Self {
        let ending = |path: &&'a str| {
            &path[path
                .rfind(['.', '/'])
                .map_or(0, |at| at + usize::from(path[at..].starts_with('/')))..]
        };
        Self {
            orphans: orphans.iter().copied().collect(),
            endings: orphans
                .iter()
                .map(ending)
                .unique()
                .map(Finder::new)
                .collect(),
        }
    }

    /// The orphans that `text`, the content of `page`, names in quotes, in brackets or after `=`.
    fn targets(&self, page: &str, text: &[u8]) -> Vec<&'a str> {
        let mut targets = Vec::new();
        for finder in &self.endings {
            for end in finder
                .find_iter(text)
                .map(|start| start + finder.needle().len())
            {
                if text.get(end).is_some_and(u8::is_ascii_alphanumeric) {
                    continue;
                }
                let before = &text[end.saturating_sub(LONGEST_URL)..end];
                // A name in quotes may hold the other marks.
                let starts = [
                    memchr::memrchr2(b'"', b'\'', before),
                    memchr::memrchr2(b'=', b'(', before),
                ];
                for start in starts.into_iter().flatten() {
                    let path = resolve(page, before[start + 1..].trim_ascii_start());
                    targets.extend(
                        self.orphans
                            .get(path.as_str())
                            .filter(|target| **target != page),
                    );
                }
            }
        }
        targets
    }
}

/// The path from the root that `url` means in `page`.
fn resolve(page: &str, url: &[u8]) -> String {
    let url = percent_encoding::percent_decode(url).decode_utf8_lossy();
    let base = if url.starts_with('/') {
        ""
    } else {
        files::folder_of(page)
    };
    let mut parts = Vec::new();
    for part in base.split('/').chain(url.split('/')) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            name => parts.push(name),
        }
    }
    parts.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_counts_in_any_spelling_and_a_mention_does_not() {
        let search = Search::new(&["a/b (1).html", "a/r.html"]);
        let first = |text: &str| {
            search
                .targets("a/c/t.html", text.as_bytes())
                .first()
                .copied()
        };
        for text in [
            "<link href=../r.html>",
            "href = '/a/r.html?x'",
            "url( ./../r.html#y)",
        ] {
            assert_eq!(first(text), Some("a/r.html"), "{text}");
        }
        for text in ["href=\"../b (1).html\"", "href=../b%20%281%29.html"] {
            assert_eq!(first(text), Some("a/b (1).html"), "{text}");
        }
        for text in [
            "href=r.html",
            "href=../r.html5",
            "See ../r.html",
            "href=../for.html",
        ] {
            assert_eq!(first(text), None, "{text}");
        }
    }
}
