//! From the tests that WPT finds in a file to what the runner needs to know about each.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use wptsmith_browser::url;
use wptsmith_core::source::display_path;
use wptsmith_pages::name::{TestType, has_substitutions};
use wptsmith_pages::{Rules, SourceFile};

use crate::fuzzy::Fuzzy;
use crate::print::Print;
use crate::select::{Kind, Obstacle, Reference, Test};

/// The script that has the address of WPT's WebTransport server, which is not started.
const WEBTRANSPORT_HELPERS: &str = "webtransport-test-helpers.sub.js";

/// `file` is a path from `root`.
pub fn tests(root: &Arc<Path>, file: &str, rules: Rules) -> anyhow::Result<Vec<Test>> {
    let mut bytes = Vec::new();
    if SourceFile::needs_bytes(file) {
        let path = root.join(file);
        bytes = fs::read(&path).with_context(|| format!("cannot read {}", display_path(&path)))?;
    }
    let source = SourceFile::new(file, &bytes, rules);
    let maker = TestMaker {
        root,
        source: &source,
    };
    let mut tests = Vec::new();
    let fault = source.fault().map(Obstacle::Invalid);
    for page in source.pages() {
        if fault.is_some() {
            tests.extend(maker.make(&page, "").map(|test| Test {
                obstacle: fault.clone(),
                ..test
            }));
        } else {
            let variants = source.variants().into_iter();
            tests.extend(variants.filter_map(|variant| maker.make(&page, variant)));
        }
    }
    Ok(tests)
}

struct TestMaker<'a> {
    root: &'a Arc<Path>,
    source: &'a SourceFile<'a>,
}

impl TestMaker<'_> {
    /// Gives nothing for a test that is no page.
    fn make(&self, page: &str, variant: &str) -> Option<Test> {
        Some(match self.source.test_type? {
            TestType::Testharness => self.test(page, variant, Kind::Testharness),
            TestType::Reftest | TestType::PrintReftest => self.reftest(variant),
            TestType::Crashtest => self.test(page, variant, Kind::Crashtest),
            test_type @ (TestType::Manual | TestType::Visual) => Test {
                obstacle: Some(Obstacle::ForPeople(test_type)),
                ..Test::new(self.root, page, page, variant, Kind::Crashtest)
            },
            TestType::Wdspec => return None,
        })
    }

    /// Only a name tells beforehand that a test needs wptserve. The server notices the rest.
    fn test(&self, page: &str, variant: &str, kind: Kind) -> Test {
        let test = Test::new(self.root, self.source.path, page, variant, kind);
        let markup = &self.source.markup;
        let scripts = || markup.scripts.iter().map(|src| url::split(src).0);
        let obstacle = if page.ends_with(".js") {
            Some(Obstacle::Unsupported("is for a JavaScript shell"))
        } else if markup.values("pac").next().is_some() {
            Some(Obstacle::Unsupported("needs a proxy configuration (PAC)"))
        } else if scripts().any(|path| path.ends_with(WEBTRANSPORT_HELPERS)) {
            Some(Obstacle::Unsupported("needs WPT's WebTransport server"))
        } else if has_substitutions(page) {
            Some(Obstacle::Wptserve("substitutions"))
        } else if test.has_flag("h2") || test.has_flag("www") {
            Some(Obstacle::Wptserve("other origins"))
        } else {
            None
        };
        Test {
            is_long: self.source.has_long_timeout(),
            may_wait: markup.names_wait_class || matches!(test.kind, Kind::Testharness),
            loads_testdriver: scripts().any(|path| path.ends_with("/resources/testdriver.js")),
            loads_template: scripts().any(has_substitutions),
            obstacle,
            ..test
        }
    }

    /// A variant of a reftest is compared with the same variant of its references.
    fn reftest(&self, variant: &str) -> Test {
        let markup = &self.source.markup;
        let base = format!("/{}", url::encode_path(self.source.path));
        let resolve = |url: &str| url::resolve(&base, &url::encode(url)) + &url::encode(variant);
        let references = markup.references.iter().map(|(url, must_match)| Reference {
            url: resolve(url),
            must_match: *must_match,
        });
        let mut fuzzy = Vec::new();
        let mut invalid = None;
        for entry in markup.values("fuzzy").map(Fuzzy::parse) {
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
        if self.source.test_type == Some(TestType::PrintReftest) {
            let mut pages = Print::default();
            for value in markup.values("reftest-pages") {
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
        let mut test = self.test(self.source.path, variant, kind);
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
