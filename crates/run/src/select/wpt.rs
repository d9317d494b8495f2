//! Which WPT tests a file holds, by the rules of WPT's manifest.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use wptsmith_browser::url;
use wptsmith_core::source::display_path;

use crate::fuzzy::Fuzzy;
use crate::print::Print;
use crate::select::markup::{self, Markup};
use crate::select::names::{self, has_flag, is_html};
use crate::select::{Kind, Obstacle, Reference, Test, script};

/// The values of `<meta name=flags>` that call for a person.
const MANUAL_FLAGS: [&str; 7] = [
    "animated",
    "font",
    "history",
    "interact",
    "paged",
    "speech",
    "userstyle",
];

/// The script that has the address of WPT's WebTransport server, which is not started.
const WEBTRANSPORT_HELPERS: &str = "webtransport-test-helpers.sub.js";

/// `file` is a path from `root`. If `is_strict`, a page must load testharness.js by its usual URL.
pub fn tests(root: &Arc<Path>, file: &str, is_strict: bool) -> anyhow::Result<Vec<Test>> {
    let for_people = |type_name| {
        Ok(vec![Test {
            obstacle: Some(Obstacle::ForPeople(type_name)),
            ..Test::new(root, file, file, "", Kind::Crashtest)
        }])
    };
    if let Some(type_name) = names::type_for_people(file) {
        return for_people(type_name);
    }
    let is_xml = [".xhtml", ".xht", ".xml", ".svg"]
        .iter()
        .any(|ending| file.ends_with(ending));
    let is_script = script::is_test(file);
    if !(is_xml || is_html(file) || is_script) || names::is_for_checker(file) {
        return Ok(Vec::new());
    }
    let path = root.join(file);
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", display_path(&path)))?;
    let text = markup::decode(&bytes);
    if is_script {
        return Ok(script_tests(root, file, &text));
    }

    let markup = markup::read(&text, is_xml);
    let names_wait_class = text.contains("test-wait");
    let page = Page {
        root,
        file,
        markup,
        names_wait_class,
    };
    let is_harness = |src: &String| {
        src == "/resources/testharness.js"
            || (!is_strict && url::split(src).0.ends_with("resources/testharness.js"))
    };
    let mut flags = page.values("flags").flat_map(str::split_whitespace);
    if names::is_crash_test(file) {
        Ok(vec![page.test(file, "", Kind::Crashtest)])
    } else if names::is_print_test(file) && !page.markup.references.is_empty() {
        Ok(vec![page.reftest("")])
    } else if flags.any(|flag| MANUAL_FLAGS.contains(&flag)) && !names::is_reference(file) {
        for_people("manual")
    } else if page.markup.scripts.iter().any(is_harness) {
        Ok(page.variants(|variant| page.test(file, variant, Kind::Testharness)))
    } else if !page.markup.references.is_empty() {
        Ok(page.variants(|variant| page.reftest(variant)))
    } else if page.markup.has_help_link && !names::is_reference(file) {
        for_people("visual")
    } else {
        Ok(Vec::new())
    }
}

fn script_tests(root: &Arc<Path>, file: &str, text: &str) -> Vec<Test> {
    let metadata = script::metadata(text);
    let markup = Markup {
        scripts: script::values(&metadata, "script")
            .map(Into::into)
            .collect(),
        metadata,
        ..Markup::default()
    };
    let source = Page {
        root,
        file,
        markup,
        names_wait_class: false,
    };
    let mut tests = Vec::new();
    for page in script::pages(file, &source.markup.metadata) {
        tests.extend(source.variants(|variant| source.test(&page, variant, Kind::Testharness)));
    }
    tests
}

/// A file, and what it says about itself.
struct Page<'a> {
    root: &'a Arc<Path>,
    file: &'a str,
    markup: Markup,
    /// `reftest-wait` or `test-wait`.
    names_wait_class: bool,
}

impl Page<'_> {
    fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        script::values(&self.markup.metadata, name)
    }

    fn variants(&self, test: impl Fn(&str) -> Test) -> Vec<Test> {
        let variants: Vec<&str> = self.values("variant").collect();
        let is_wrong = |variant: &&&str| !variant.is_empty() && !variant.starts_with(['?', '#']);
        if let Some(wrong) = variants.iter().find(is_wrong) {
            let fault = format!("the variant `{wrong}` does not start with `?` or `#`");
            return vec![Test {
                obstacle: Some(Obstacle::Invalid(fault)),
                ..test("")
            }];
        }
        if variants.is_empty() {
            return vec![test("")];
        }
        variants.into_iter().map(test).collect()
    }

    /// Only a name tells beforehand that a test needs wptserve. The server notices the rest.
    fn test(&self, page: &str, variant: &str, kind: Kind) -> Test {
        let test = Test::new(self.root, self.file, page, variant, kind);
        let scripts = || self.markup.scripts.iter().map(|src| url::split(src).0);
        let obstacle = if page.ends_with(".js") {
            Some(Obstacle::Unsupported("is for a JavaScript shell"))
        } else if self.values("pac").next().is_some() {
            Some(Obstacle::Unsupported("needs a proxy configuration (PAC)"))
        } else if scripts().any(|path| path.ends_with(WEBTRANSPORT_HELPERS)) {
            Some(Obstacle::Unsupported("needs WPT's WebTransport server"))
        } else if has_flag(page, "sub") {
            Some(Obstacle::Wptserve("substitutions"))
        } else if test.has_flag("h2") || test.has_flag("www") {
            Some(Obstacle::Wptserve("other origins"))
        } else {
            None
        };
        Test {
            is_long: self
                .values("timeout")
                .any(|timeout| timeout.eq_ignore_ascii_case("long")),
            may_wait: self.names_wait_class || matches!(test.kind, Kind::Testharness),
            loads_testdriver: scripts().any(|path| path.ends_with("/resources/testdriver.js")),
            loads_template: scripts().any(|path| has_flag(path, "sub")),
            obstacle,
            ..test
        }
    }

    /// A variant of a reftest is compared with the same variant of its references.
    fn reftest(&self, variant: &str) -> Test {
        let base = format!("/{}", url::encode_path(self.file));
        let resolve = |url: &str| url::resolve(&base, &url::encode(url)) + &url::encode(variant);
        let references = self
            .markup
            .references
            .iter()
            .map(|(url, must_match)| Reference {
                url: resolve(url),
                must_match: *must_match,
            });
        let mut fuzzy = Vec::new();
        let mut invalid = None;
        for entry in self.values("fuzzy").map(Fuzzy::parse) {
            match entry {
                Ok(entry) => fuzzy.push(Fuzzy {
                    reference: entry.reference.as_deref().map(resolve),
                    ..entry
                }),
                Err(fault) => invalid = Some(Obstacle::Invalid(fault)),
            }
        }
        let references: Vec<_> = references.collect();
        let mut print = None;
        if names::is_print_test(self.file) {
            let mut pages = Print::default();
            for value in self.values("reftest-pages") {
                if let Err(fault) = limit_pages(&mut pages, value, &base, &references) {
                    invalid = Some(Obstacle::Invalid(fault));
                }
            }
            print = Some(pages);
        }
        let kind = Kind::Reftest {
            references,
            fuzzy,
            print,
        };
        let mut test = self.test(self.file, variant, kind);
        test.obstacle = invalid.or(test.obstacle);
        test
    }
}

/// Applies one `reftest-pages` value of the test at `base`. A reference's URL and a colon may come before the pages.
fn limit_pages(
    print: &mut Print,
    value: &str,
    base: &str,
    references: &[Reference],
) -> Result<(), String> {
    let (url, pages) = match value.rsplit_once(':') {
        Some((url, pages)) => (url::resolve(base, &url::encode(url)), pages),
        None => (base.to_owned(), value),
    };
    if url != base && !references.iter().any(|reference| reference.url == url) {
        return Err(format!(
            "the reftest-pages value `{value}` names no reference"
        ));
    }
    print.limit(url, pages)
}
