//! The tests that one file gives, as WPT's manifest would list them.

use std::collections::HashSet;

use crate::markup::Markup;
use crate::name::{self, TestType};
use crate::script;

const HARNESS: &str = "/resources/testharness.js";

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    /// Those of WPT's manifest.
    Manifest,
    /// For a file that was asked for by name, or that lies outside a checkout. It may be in any folder, and load
    /// testharness.js by any URL. `print` without a reference, or `worker` in `pdf.worker.min.js`, is just a word.
    Lenient,
}

pub struct SourceFile<'a> {
    /// From the root, with `/` between its parts.
    pub path: &'a str,
    /// Nothing for a support file.
    pub test_type: Option<TestType>,
    pub markup: Markup,
}

impl<'a> SourceFile<'a> {
    /// `bytes` may be left empty for a path that does not [need them](Self::needs_bytes).
    pub fn new(path: &'a str, bytes: &[u8], rules: Rules) -> Self {
        let markup = Markup::read(path, bytes);
        Self {
            path,
            test_type: test_type(path, &markup, rules),
            markup,
        }
    }

    /// Whether the content of the file can change which tests it gives.
    pub fn needs_bytes(path: &str) -> bool {
        (name::is_markup(path) || script::test_flag(path).is_some())
            && !name::is_for_validator(path)
            && !name::test_type(path).is_some_and(TestType::is_for_people)
    }

    /// The paths to load, which differ from the file's own if it is a script.
    pub fn pages(&self) -> Vec<String> {
        match self.test_type {
            None => Vec::new(),
            Some(TestType::Testharness) if self.is_script() => {
                script::pages(self.path, &self.markup.metadata)
            }
            Some(_) => vec![self.path.to_owned()],
        }
    }

    /// What follows the path of each page. Without variants, that is one empty text.
    pub fn variants(&self) -> Vec<&str> {
        let variants: Vec<&str> = self.markup.values("variant").collect();
        match self.test_type {
            None | Some(TestType::Testharness | TestType::Reftest) if !variants.is_empty() => {
                variants
            }
            _ => vec![""],
        }
    }

    /// The IDs of its tests, such as `/dom/a.any.worker.html?b`.
    pub fn urls(&self) -> Vec<String> {
        let variants = self.variants();
        let mut urls = Vec::new();
        for page in self.pages() {
            urls.extend(variants.iter().map(|variant| format!("/{page}{variant}")));
        }
        urls
    }

    pub fn has_long_timeout(&self) -> bool {
        let mut timeouts = self.markup.values("timeout");
        if self.is_script() {
            return timeouts.any(|timeout| timeout == "long");
        }
        let first = timeouts.next();
        first.is_some_and(|timeout| timeout.eq_ignore_ascii_case("long"))
    }

    /// Why its name or its variants would make `wpt manifest` fail.
    pub fn fault(&self) -> Option<String> {
        let test_type = self.test_type.filter(|_| !self.pages().is_empty())?;
        if test_type == TestType::PrintReftest && self.markup.references.is_empty() {
            return Some("its path makes it a print reftest, but it has no reference".into());
        }
        if test_type == TestType::Testharness
            && let Some(flag @ ("worker" | "window")) = script::test_flag(self.path)
            && !self.path.ends_with(&format!(".{flag}.js"))
        {
            return Some(format!("the flag `{flag}` is not the last one in its name"));
        }
        let mut seen = HashSet::new();
        self.variants().into_iter().find_map(|variant| {
            let fault = if !variant.is_empty() && !variant.starts_with(['?', '#']) {
                "does not start with `?` or `#`"
            } else if variant.len() == 1 || variant.starts_with("?#") {
                "has an empty query or fragment"
            } else if !seen.insert(variant) {
                "is repeated"
            } else {
                return None;
            };
            Some(format!("the variant `{variant}` {fault}"))
        })
    }

    fn is_script(&self) -> bool {
        self.path.ends_with(".js")
    }
}

fn test_type(path: &str, markup: &Markup, rules: Rules) -> Option<TestType> {
    let is_lenient = rules == Rules::Lenient;
    if !is_lenient && !name::is_among_tests(path) {
        return None;
    }
    match name::test_type(path) {
        Some(TestType::PrintReftest) if is_lenient && markup.references.is_empty() => {}
        Some(by_name) => return Some(by_name),
        None if name::is_for_validator(path) => return None,
        None => {}
    }
    if !name::is_markup(path) {
        let is_test = script::test_flag(path).is_some() && (!is_lenient || script::is_test(path));
        return is_test.then_some(TestType::Testharness);
    }

    let is_harness = |src: &String| {
        let path = src.trim().split(['?', '#']).next().unwrap_or_default();
        src == HARNESS || (is_lenient && path.ends_with(&HARNESS[1..]))
    };
    let mut flags = markup.values("flags").flat_map(str::split_whitespace);
    let may_be_for_people = !name::mentions_reference(path);
    if may_be_for_people && flags.any(|flag| MANUAL_FLAGS.contains(&flag)) {
        Some(TestType::Manual)
    } else if markup.scripts.iter().any(is_harness) {
        Some(TestType::Testharness)
    } else if !markup.references.is_empty() {
        Some(TestType::Reftest)
    } else if may_be_for_people && markup.has_help_link {
        Some(TestType::Visual)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGE: &str = "<script src=/resources/testharness.js></script>";

    /// The type and the URLs, or the fault. Each value expected below is what WPT's own `SourceFile` gives.
    fn listed(path: &str, content: impl AsRef<[u8]>) -> String {
        let file = SourceFile::new(path, content.as_ref(), Rules::Manifest);
        let mut words = vec![file.test_type.map_or("support", TestType::name).to_owned()];
        words.extend(file.urls());
        file.fault().unwrap_or(words.join(" "))
    }

    fn utf16(text: &str) -> Vec<u8> {
        let units = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
        units.flat_map(u16::to_le_bytes).collect()
    }

    #[test]
    fn a_path_can_overrule_the_content() {
        for (path, expected) in [
            ("a.html", "support"),
            ("common/a.html", "support"),
            ("css21/archive/a.html", "support"),
            ("t/MANIFEST-a.html", "support"),
            ("t/a-manual.html.headers", "support"),
            ("conformance-checkers/a-visual.html", "support"),
            ("t/common/a.html", "testharness /t/common/a.html"),
            ("t/a-ref.html", "testharness /t/a-ref.html"),
            ("t/a-manual", "manual /t/a-manual"),
            ("t/a-visual.any.js", "visual /t/a-visual.any.js"),
            ("t/crashtests/a.svg", "crashtest /t/crashtests/a.svg"),
            ("t/a-crash.window.js", "testharness /t/a-crash.window.html"),
            ("webdriver/a.py", "wdspec /webdriver/a.py"),
        ] {
            assert_eq!(listed(path, PAGE), expected);
        }
    }

    #[test]
    fn each_global_gets_a_page() {
        for (path, globals, pages) in [
            ("t/a.any.js", "", " /t/a.any.html /t/a.any.worker.html"),
            ("t/a.any.js", "default", ""),
            (
                "t/a.any.js",
                "jsshell, sharedworker",
                " /t/a.any.sharedworker.html /t/a.any.js",
            ),
            (
                "t/a.any.js",
                "worker-module,dedicatedworker-module",
                " /t/a.any.worker-module.html",
            ),
            ("t/a.any.https.js", "window", " /t/a.https.any.html"),
            (
                "t/a.https.sub.any.js",
                "shadowrealm-in-audioworklet",
                " /t/a.sub.https.any.shadowrealm-in-audioworklet.html",
            ),
        ] {
            let listed = listed(
                path,
                format!("// META: global={globals}\n// META: global=worker"),
            );
            assert_eq!(listed, format!("testharness{pages}"));
        }
    }

    #[test]
    fn a_page_may_be_utf16_but_a_script_may_not() {
        let page = format!("{PAGE}<meta name=variant content=?a>");
        assert_eq!(listed("t/a.html", utf16(&page)), "testharness /t/a.html?a");
        let script = "// META: variant=?a";
        for bytes in [utf16(script), format!("\u{FEFF}{script}").into()] {
            assert_eq!(
                listed("t/a.window.js", bytes),
                "testharness /t/a.window.html"
            );
        }
    }

    #[test]
    fn only_testharness_tests_and_reftests_have_variants() {
        let page = "<link rel=match href=b.html><meta name=variant content=#a>";
        assert_eq!(listed("t/a.html", page), "reftest /t/a.html#a");
        assert_eq!(
            listed("t/a-print.html", page),
            "print-reftest /t/a-print.html"
        );
        assert_eq!(listed("t/a-crash.html", page), "crashtest /t/a-crash.html");
    }

    #[test]
    fn some_files_break_the_manifest() {
        assert!(listed("t/print/a.html", PAGE).contains("no reference"));
        assert!(listed("t/a.worker.min.js", "").contains("not the last"));
        for (variant, fault) in [
            ("a", "start"),
            ("?", "empty"),
            ("?#a", "empty"),
            ("?a", "repeated"),
        ] {
            let script = format!("// META: variant=?a\n// META: variant={variant}");
            assert!(listed("t/a.any.js", script).contains(fault), "{variant}");
        }
    }

    #[test]
    fn lenient_rules_take_a_test_from_anywhere() {
        let page = b"<script src=../resources/testharness.js></script>";
        let test_type = |path, rules| SourceFile::new(path, page, rules).test_type;
        assert_eq!(test_type("t/a.html", Rules::Manifest), None);
        for path in ["a.html", "support/a.html", "print/a.html"] {
            assert_eq!(test_type(path, Rules::Lenient), Some(TestType::Testharness));
        }
        assert_eq!(test_type("t/a.worker.min.js", Rules::Lenient), None);
    }
}
