//! The rules for a page's `<link>`, `<meta>` and `<script>` elements. A page among helpers is free of them.

use wptsmith_pages::name::{self, TestType};
use wptsmith_pages::{SourceFile, server};

use crate::rules::Rule;
use crate::upstream::{Breach, Place, rules};

const HARNESS: &str = "/resources/testharness.js";
const REPORT: &str = "/resources/testharnessreport.js";
const DRIVER: &str = "/resources/testdriver.js";
const VENDOR: &str = "/resources/testdriver-vendor.js";

/// The breaches so far.
#[derive(Default)]
struct List(Vec<Breach>);

impl List {
    /// `text` leads to the parameter at fault.
    fn add_if(&mut self, is_broken: bool, rule: &'static Rule, text: &str) {
        if is_broken {
            let place = Place::Text(text.to_owned());
            self.0.push(Breach { rule, place });
        }
    }
}

pub(super) fn check(source: &SourceFile<'_>) -> Vec<Breach> {
    let mut list = List::default();
    if name::is_markup(source.path) && name::is_among_tests(source.path) {
        check_type(source, &mut list);
        check_meta(source, &mut list);
        check_pairs(source, &mut list);
        for url in &source.markup.scripts {
            check_script(source, url, &mut list);
        }
    }
    list.0
}

fn check_type(source: &SourceFile<'_>, list: &mut List) {
    let by_content = source
        .test_type
        .filter(|_| name::test_type(source.path).is_none());
    list.add_if(
        by_content == Some(TestType::Manual),
        &rules::CONTENT_MANUAL,
        "flags",
    );
    list.add_if(
        by_content == Some(TestType::Visual),
        &rules::CONTENT_VISUAL,
        "help",
    );

    let is_reftest = matches!(
        source.test_type,
        Some(TestType::Reftest | TestType::PrintReftest)
    );
    for (url, _) in &source.markup.references {
        list.add_if(!is_reftest, &rules::REFERENCE_IN_OTHER_TYPE, url);
        match server::resolve(source.path, url) {
            None => list.add_if(url != "about:blank", &rules::ABSOLUTE_URL_REF, url),
            Some(path) => list.add_if(
                path == source.path && !url.contains(['?', '#']),
                &rules::SAME_FILE_REF,
                url,
            ),
        }
    }
}

fn check_meta(source: &SourceFile<'_>, list: &mut List) {
    let markup = &source.markup;
    let lacking = |name| {
        markup
            .names_without_content
            .iter()
            .filter(|own| *own == name)
            .count()
    };
    let timeouts: Vec<&str> = markup.values("timeout").collect();
    let is_invalid = lacking("timeout") > 0
        || timeouts
            .iter()
            .any(|value| !value.eq_ignore_ascii_case("long"));
    list.add_if(
        timeouts.len() + lacking("timeout") > 1,
        &rules::MULTIPLE_TIMEOUT,
        "timeout",
    );
    list.add_if(is_invalid, &rules::INVALID_TIMEOUT, "timeout");

    let harness = markup.scripts.iter().position(|url| url == HARNESS);
    let is_late = harness
        .zip(markup.scripts_before_timeout)
        .is_some_and(|(harness, before)| harness < before);
    list.add_if(is_late, &rules::LATE_TIMEOUT, "timeout");
    if harness.is_some() || !markup.references.is_empty() {
        list.add_if(lacking("variant") > 0, &rules::VARIANT_MISSING, "variant");
        // A variant that breaks the manifest is reported as that.
        let is_malformed =
            markup.values("variant").any(is_malformed_variant) && source.fault().is_none();
        list.add_if(is_malformed, &rules::MALFORMED_VARIANT, "variant");
    }
}

pub fn is_malformed_variant(variant: &str) -> bool {
    let rest = variant.strip_prefix(['?', '#']);
    rest.is_none_or(str::is_empty) || variant.starts_with("?#")
}

/// testharness.js and testdriver.js each need a second script after them.
fn check_pairs(source: &SourceFile<'_>, list: &mut List) {
    let places = |wanted: &str| -> Vec<usize> {
        let is_wanted = |url: &str| {
            url == wanted || (wanted == DRIVER && url.split('?').next() == Some(DRIVER))
        };
        let scripts = source.markup.scripts.iter().enumerate();
        scripts
            .filter(|(_, url)| is_wanted(url))
            .map(|(at, _)| at)
            .collect()
    };
    let (harness, report) = (places(HARNESS), places(REPORT));
    if let Some(first) = harness.first() {
        let is_fit = matches!(
            source.test_type,
            Some(TestType::Testharness | TestType::Manual)
        );
        list.add_if(!is_fit, &rules::TESTHARNESS_IN_OTHER_TYPE, HARNESS);
        list.add_if(harness.len() > 1, &rules::MULTIPLE_TESTHARNESS, HARNESS);
        list.add_if(
            report.is_empty(),
            &rules::MISSING_TESTHARNESSREPORT,
            HARNESS,
        );
        list.add_if(report.len() > 1, &rules::MULTIPLE_TESTHARNESSREPORT, REPORT);
        list.add_if(
            report.iter().any(|at| at < first),
            &rules::EARLY_TESTHARNESSREPORT,
            REPORT,
        );
    }
    let (driver, vendor) = (places(DRIVER), places(VENDOR));
    if let Some(first) = driver.first() {
        let is_unfit = source.test_type.is_some_and(TestType::is_for_people);
        list.add_if(is_unfit, &rules::TESTDRIVER_IN_UNSUPPORTED_TYPE, DRIVER);
        list.add_if(driver.len() > 1, &rules::MULTIPLE_TESTDRIVER, DRIVER);
        list.add_if(vendor.is_empty(), &rules::MISSING_TESTDRIVER_VENDOR, DRIVER);
        list.add_if(vendor.len() > 1, &rules::MULTIPLE_TESTDRIVER_VENDOR, VENDOR);
        list.add_if(
            vendor.iter().any(|at| at < first),
            &rules::EARLY_TESTDRIVER_VENDOR,
            VENDOR,
        );
    }
}

fn check_script(source: &SourceFile<'_>, url: &str, list: &mut List) {
    let (path, query) = url.split_once('?').unwrap_or((url, ""));
    for (right, rule) in [
        (HARNESS, &rules::TESTHARNESS_PATH),
        (REPORT, &rules::TESTHARNESSREPORT_PATH),
        (DRIVER, &rules::TESTDRIVER_PATH),
        (VENDOR, &rules::TESTDRIVER_VENDOR_PATH),
    ] {
        let ending = &right["/resources".len()..];
        let is_elsewhere = url == &ending[1..] || (url.contains(ending) && !url.starts_with(right));
        let has_query = path == right && right != DRIVER && !query.is_empty();
        list.add_if(is_elsewhere || has_query, rule, url);
    }
    let is_known = |field: &str| {
        let feature = field.strip_prefix("feature=");
        field.is_empty()
            || feature.is_some_and(|feature| feature == "bidi" || feature.contains(':'))
    };
    list.add_if(
        path == DRIVER && !query.split('&').all(is_known),
        &rules::TESTDRIVER_UNSUPPORTED_QUERY_PARAMETER,
        url,
    );

    let waits =
        server::resolve(source.path, url).is_some_and(|path| path == "common/reftest-wait.js");
    let has_class = source
        .markup
        .root_class
        .split_whitespace()
        .any(|class| class == "reftest-wait");
    list.add_if(waits && !has_class, &rules::MISSING_REFTESTWAIT, url);
}
