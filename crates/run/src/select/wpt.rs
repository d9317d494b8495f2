//! Which WPT tests a file holds, by WPT's rules for names and contents.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use wptsmith_browser::url;
use wptsmith_core::source::display_path;

use crate::fuzzy::Fuzzy;
use crate::select::markup::{self, Markup};
use crate::select::names::{folders, has_flag, has_type, is_html, is_manual};
use crate::select::{Kind, Obstacle, Reference, Test, script};

/// Text that shows that a test asks for one of wptserve's handlers or pipes.
const HANDLER_MARKS: [&str; 7] = [
    "?pipe=", "&pipe=", ".py?", ".py\"", ".py'", ".asis\"", ".asis'",
];

/// `file` is a path from `root`.
pub fn tests(root: &Arc<Path>, file: &str) -> anyhow::Result<Vec<Test>> {
    let ending = file.rsplit('.').next().unwrap_or_default();
    let is_xml = ["xhtml", "xht", "xml", "svg"].contains(&ending);
    if is_manual(file) || !(is_xml || is_html(file) || script::is_test(file)) {
        return Ok(Vec::new());
    }
    let path = root.join(file);
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", display_path(&path)))?;
    let text = String::from_utf8_lossy(&bytes);

    let (markup, pages) = if script::is_test(file) {
        let metadata = script::metadata(&text);
        let scripts = script::values(&metadata, "script")
            .map(Into::into)
            .collect();
        let pages = script::pages(file, &metadata);
        (
            Markup {
                references: Vec::new(),
                metadata,
                scripts,
            },
            pages,
        )
    } else {
        (markup::read(&text, is_xml), vec![file.to_owned()])
    };
    let loads = |name: &str| {
        markup
            .scripts
            .iter()
            .any(|script| url::split(script).0.ends_with(name))
    };
    let base = format!("/{}", url::encode_path(file));
    let mut obstacle = need_of_wptserve(&path, file, &text, &markup).map(Obstacle::Wptserve);
    if loads("/resources/testdriver.js") {
        obstacle = Some(Obstacle::Unsupported("needs testdriver.js"));
    }
    let kind = if script::is_test(file) || loads("resources/testharness.js") {
        Kind::Testharness
    } else if !markup.references.is_empty() {
        if has_type(file, "-print") || folders(file).any(|folder| folder == "print") {
            obstacle = Some(Obstacle::Unsupported("is a print reftest"));
        }
        let resolve = |url: &str| url::resolve(&base, &url::encode(url));
        let reference = |(url, must_match): &(String, bool)| Reference {
            url: resolve(url),
            must_match: *must_match,
        };
        let mut fuzzy = Vec::new();
        for entry in script::values(&markup.metadata, "fuzzy").map(Fuzzy::parse) {
            match entry {
                Ok(entry) => fuzzy.push(Fuzzy {
                    reference: entry.reference.as_deref().map(resolve),
                    ..entry
                }),
                Err(fault) => obstacle = Some(Obstacle::Invalid(fault)),
            }
        }
        Kind::Reftest {
            references: markup.references.iter().map(reference).collect(),
            fuzzy,
        }
    } else if has_type(file, "-crash") || folders(file).any(|folder| folder == "crashtests") {
        Kind::Crashtest
    } else {
        return Ok(Vec::new());
    };

    let mut variants: Vec<&str> = script::values(&markup.metadata, "variant").collect();
    if let Some(wrong) = variants
        .iter()
        .find(|variant| !variant.is_empty() && !variant.starts_with(['?', '#']))
    {
        obstacle = Some(Obstacle::Invalid(format!(
            "the variant `{wrong}` does not start with `?` or `#`"
        )));
        variants.clear();
    }
    if variants.is_empty() {
        variants.push("");
    }
    let is_long = script::values(&markup.metadata, "timeout")
        .any(|timeout| timeout.eq_ignore_ascii_case("long"));
    let test = |(page, variant): (&String, &&str)| {
        let mut kind = kind.clone();
        // A variant of a reftest is compared with the same variant of its references.
        if let Kind::Reftest { references, .. } = &mut kind {
            for reference in references
                .iter_mut()
                .filter(|reference| url::split(&reference.url).1.is_empty())
            {
                reference.url += &url::encode(variant);
            }
        }
        Test {
            is_long,
            obstacle: obstacle.clone(),
            ..Test::new(root, file, page, variant, kind)
        }
    };
    Ok(itertools::iproduct!(&pages, &variants).map(test).collect())
}

/// What can be told beforehand. The server notices the rest when a page asks for it.
fn need_of_wptserve(path: &Path, file: &str, text: &str, markup: &Markup) -> Option<String> {
    let mut loaded = markup
        .scripts
        .iter()
        .chain(markup.references.iter().map(|(url, _)| url));
    let has_substituted_headers = path.with_added_extension("sub.headers").is_file();
    let need = if has_flag(file, "sub")
        || has_substituted_headers
        || loaded.any(|url| has_flag(url::split(url).0, "sub"))
    {
        "substitutions"
    } else if has_flag(file, "h2") || has_flag(file, "www") {
        "other origins"
    } else if HANDLER_MARKS.iter().any(|mark| text.contains(mark)) {
        "handlers"
    } else {
        return None;
    };
    Some(need.into())
}
