//! The rules of `wpt lint` that wptsmith knows. Each summary says what is wrong and, after its `;`, what to do.

use crate::rules::{Rule, warning};

pub const PATH_LENGTH: Rule = warning(
    "PATH LENGTH",
    "A path of more than 150 characters with its leading `/`; shorten the name, where `{{ serial }}` can stand for a long value",
);
pub const WORKER_COLLISION: Rule = warning(
    "WORKER COLLISION",
    "A name that wptserve keeps for the page of a script; end the name with another word",
);
pub const TENTATIVE_DIRECTORY_NAME: Rule = warning(
    "TENTATIVE-DIRECTORY-NAME",
    "A folder with `tentative` in a longer name; name it just `tentative`, or write `flags: [tentative]`",
);
pub const AHEM_COPY: Rule = warning(
    "AHEM COPY",
    "A copy of the font Ahem; use `/fonts/ahem.css`",
);
pub const MOJOM_JS: Rule = warning(
    "MOJOM-JS",
    "Bindings for Chromium's Mojo; leave them out of WPT",
);
pub const DUPLICATE_BASENAME_PATH: Rule = warning(
    "DUPLICATE-BASENAME-PATH",
    "A name that differs from another test's only in its ending; rename one of them",
);
pub const MISSING_LINK: Rule = warning(
    "MISSING-LINK",
    "A test under `css/` with no link to a specification; set `help`, or for a script, which has no links, add a line to `lint.ignore`",
);
pub const TRAILING_WHITESPACE: Rule = warning(
    "TRAILING WHITESPACE",
    "White space at the end of a line; remove it, also where a value is empty",
);
pub const INDENT_TABS: Rule = warning(
    "INDENT TABS",
    "A line that starts with a tab; indent with spaces",
);
pub const CR_AT_EOL: Rule = warning(
    "CR AT EOL",
    "A carriage return at the end of a line; end lines with a line feed alone",
);
pub const SET_TIMEOUT: Rule = warning(
    "SET TIMEOUT",
    "A call of `setTimeout`; use `t.step_timeout`, or wait for an event",
);
pub const CONSOLE: Rule = warning("CONSOLE", "A call of a `console` method; remove it");
pub const GENERATE_TESTS: Rule = warning(
    "GENERATE_TESTS",
    "A call of `generate_tests`; use `variants`, or call `test` in a loop",
);
pub const ASSERT_THROWS: Rule = warning(
    "ASSERT_THROWS",
    "A call of `assert_throws`, which is gone; use `assert_throws_js` or `assert_throws_dom`",
);
pub const PROMISE_REJECTS: Rule = warning(
    "PROMISE_REJECTS",
    "A call of `promise_rejects`, which is gone; use `promise_rejects_js` or `promise_rejects_dom`",
);
pub const ASSERT_PRECONDITION: Rule = warning(
    "ASSERT-PRECONDITION",
    "A call of `assert_precondition`, which is gone; use `assert_implements`",
);
pub const LAYOUTTESTS_APIS: Rule = warning(
    "LAYOUTTESTS APIS",
    "An object that only Blink's and WebKit's own runners have; use testdriver.js",
);
pub const SPECIALPOWERS_API: Rule = warning(
    "SPECIALPOWERS API",
    "An object that only Gecko's own runner has; use testdriver.js",
);
pub const TEST_DRIVER_INTERNAL: Rule = warning(
    "TEST DRIVER INTERNAL",
    "A use of `test_driver_internal`; use `test_driver`",
);
pub const MISSING_DEPENDENCY: Rule = warning(
    "MISSING DEPENDENCY",
    "A path under `/gen/`, which only Chromium's build has; use a file of WPT",
);
pub const W3C_TEST_ORG: Rule = warning(
    "W3C-TEST.ORG",
    "A fixed host name of WPT's public server; use `{{host}}` with the flag `sub`",
);
pub const WEB_PLATFORM_TEST: Rule = warning(
    "WEB-PLATFORM.TEST",
    "A fixed host name of wptserve; use `{{host}}` with the flag `sub`",
);
pub const WEBIDL2_JS: Rule = warning(
    "WEBIDL2.JS",
    "The old URL of the Web IDL parser; load `/resources/WebIDLParser.js`",
);
pub const PRINT_STATEMENT: Rule = warning("PRINT STATEMENT", "A `print` in Python; remove it");
pub const HTML_INVALID_SYNTAX: Rule = warning(
    "HTML INVALID SYNTAX",
    "A `/>` on an element that needs an end tag; write the end tag",
);
pub const AHEM_SYSTEM_FONT: Rule = warning(
    "AHEM SYSTEM FONT",
    "The font Ahem without its style sheet; link `/fonts/ahem.css`",
);
pub const CONTENT_MANUAL: Rule = warning(
    "CONTENT-MANUAL",
    "A manual test whose name does not say so; end the name with `-manual`",
);
pub const CONTENT_VISUAL: Rule = warning(
    "CONTENT-VISUAL",
    "A page with a `help` link that is no automated test; link a reference, load testharness.js, or end the name with `-visual`",
);
pub const ABSOLUTE_URL_REF: Rule = warning(
    "ABSOLUTE-URL-REF",
    "A reference with a scheme or a host; link it by its path",
);
pub const SAME_FILE_REF: Rule = warning(
    "SAME-FILE-REF",
    "A test that is its own reference; link another file",
);
pub const NON_EXISTENT_REF: Rule = warning(
    "NON-EXISTENT-REF",
    "A link to a reference with a `%` escape, which `wpt lint` does not decode; give the reference a name that needs none",
);
pub const REFERENCE_IN_OTHER_TYPE: Rule = warning(
    "REFERENCE-IN-OTHER-TYPE",
    "A link to a reference in a page that is no reftest; remove the link, or rename the page",
);
pub const TESTHARNESS_IN_OTHER_TYPE: Rule = warning(
    "TESTHARNESS-IN-OTHER-TYPE",
    "A page that loads testharness.js and is another type of test; remove the script, or rename the page",
);
pub const TESTDRIVER_IN_UNSUPPORTED_TYPE: Rule = warning(
    "TESTDRIVER-IN-UNSUPPORTED-TYPE",
    "A test for people that loads testdriver.js; remove the script, or rename the page",
);
pub const MULTIPLE_TIMEOUT: Rule = warning(
    "MULTIPLE-TIMEOUT",
    "A second `<meta name=timeout>`; keep one",
);
pub const INVALID_TIMEOUT: Rule = warning(
    "INVALID-TIMEOUT",
    "A `<meta name=timeout>` other than `long`; write `long`, or remove it",
);
pub const LATE_TIMEOUT: Rule = warning(
    "LATE-TIMEOUT",
    "A `<meta name=timeout>` after testharness.js; set the parameter `timeout`, or move it up",
);
pub const VARIANT_MISSING: Rule = warning(
    "VARIANT-MISSING",
    "A `<meta name=variant>` without `content`; give it a query",
);
pub const MALFORMED_VARIANT: Rule = warning(
    "MALFORMED-VARIANT",
    "A variant that is no query or fragment; write it as `?name`",
);
pub const MULTIPLE_TESTHARNESS: Rule = warning(
    "MULTIPLE-TESTHARNESS",
    "A second testharness.js; remove it, since a testharness test gets one anyway",
);
pub const MULTIPLE_TESTHARNESSREPORT: Rule = warning(
    "MULTIPLE-TESTHARNESSREPORT",
    "A second testharnessreport.js; remove it, since a testharness test gets one anyway",
);
pub const MISSING_TESTHARNESSREPORT: Rule = warning(
    "MISSING-TESTHARNESSREPORT",
    "A page with testharness.js but no testharnessreport.js; load that next",
);
pub const EARLY_TESTHARNESSREPORT: Rule = warning(
    "EARLY-TESTHARNESSREPORT",
    "A testharnessreport.js before testharness.js; swap them",
);
pub const MULTIPLE_TESTDRIVER: Rule =
    warning("MULTIPLE-TESTDRIVER", "A second testdriver.js; keep one");
pub const MULTIPLE_TESTDRIVER_VENDOR: Rule = warning(
    "MULTIPLE-TESTDRIVER-VENDOR",
    "A second testdriver-vendor.js; keep one",
);
pub const MISSING_TESTDRIVER_VENDOR: Rule = warning(
    "MISSING-TESTDRIVER-VENDOR",
    "A page with testdriver.js but no testdriver-vendor.js; load `/resources/testdriver-vendor.js` next",
);
pub const EARLY_TESTDRIVER_VENDOR: Rule = warning(
    "EARLY-TESTDRIVER-VENDOR",
    "A testdriver-vendor.js before testdriver.js; swap them",
);
pub const TESTHARNESS_PATH: Rule = warning(
    "TESTHARNESS-PATH",
    "Another URL for testharness.js; write `/resources/testharness.js`",
);
pub const TESTHARNESSREPORT_PATH: Rule = warning(
    "TESTHARNESSREPORT-PATH",
    "Another URL for testharnessreport.js; write `/resources/testharnessreport.js`",
);
pub const TESTDRIVER_PATH: Rule = warning(
    "TESTDRIVER-PATH",
    "Another URL for testdriver.js; write `/resources/testdriver.js`",
);
pub const TESTDRIVER_VENDOR_PATH: Rule = warning(
    "TESTDRIVER-VENDOR-PATH",
    "Another URL for testdriver-vendor.js; write `/resources/testdriver-vendor.js`",
);
pub const TESTDRIVER_UNSUPPORTED_QUERY_PARAMETER: Rule = warning(
    "TESTDRIVER-UNSUPPORTED-QUERY-PARAMETER",
    "An unknown query for testdriver.js; write `?feature=bidi`, or a vendor's `?feature=vendor:name`",
);
pub const MISSING_REFTESTWAIT: Rule = warning(
    "MISSING-REFTESTWAIT",
    "A page that loads reftest-wait.js without the class `reftest-wait`; give its root element that class, or leave the script out",
);
pub const UNKNOWN_METADATA: Rule = warning(
    "UNKNOWN-METADATA",
    "An unknown name in a `META:` line; use `global`, `script`, `timeout`, `title`, `variant` or `quic`",
);
pub const UNKNOWN_GLOBAL_METADATA: Rule = warning(
    "UNKNOWN-GLOBAL-METADATA",
    "An unknown scope in `META: global`; name one such as `window` or `worker`",
);
pub const UNKNOWN_TIMEOUT_METADATA: Rule = warning(
    "UNKNOWN-TIMEOUT-METADATA",
    "A `META: timeout` other than `long`; write `long`, or remove it",
);
pub const STRAY_METADATA: Rule = warning(
    "STRAY-METADATA",
    "A `META:` line below other lines, where WPT does not read it; move it to the top, or set the parameter of that name",
);
pub const INDENTED_METADATA: Rule = warning(
    "INDENTED-METADATA",
    "A `META:` comment that does not start its line; move it to the top, or set the parameter of that name",
);
pub const BROKEN_METADATA: Rule = warning(
    "BROKEN-METADATA",
    "A `META:` comment of the wrong form; write `META: name=value`",
);

pub const RULES: &[Rule] = &[
    PATH_LENGTH,
    WORKER_COLLISION,
    TENTATIVE_DIRECTORY_NAME,
    AHEM_COPY,
    MOJOM_JS,
    DUPLICATE_BASENAME_PATH,
    MISSING_LINK,
    TRAILING_WHITESPACE,
    INDENT_TABS,
    CR_AT_EOL,
    SET_TIMEOUT,
    CONSOLE,
    GENERATE_TESTS,
    ASSERT_THROWS,
    PROMISE_REJECTS,
    ASSERT_PRECONDITION,
    LAYOUTTESTS_APIS,
    SPECIALPOWERS_API,
    TEST_DRIVER_INTERNAL,
    MISSING_DEPENDENCY,
    W3C_TEST_ORG,
    WEB_PLATFORM_TEST,
    WEBIDL2_JS,
    PRINT_STATEMENT,
    HTML_INVALID_SYNTAX,
    AHEM_SYSTEM_FONT,
    CONTENT_MANUAL,
    CONTENT_VISUAL,
    ABSOLUTE_URL_REF,
    SAME_FILE_REF,
    NON_EXISTENT_REF,
    REFERENCE_IN_OTHER_TYPE,
    TESTHARNESS_IN_OTHER_TYPE,
    TESTDRIVER_IN_UNSUPPORTED_TYPE,
    MULTIPLE_TIMEOUT,
    INVALID_TIMEOUT,
    LATE_TIMEOUT,
    VARIANT_MISSING,
    MALFORMED_VARIANT,
    MULTIPLE_TESTHARNESS,
    MULTIPLE_TESTHARNESSREPORT,
    MISSING_TESTHARNESSREPORT,
    EARLY_TESTHARNESSREPORT,
    MULTIPLE_TESTDRIVER,
    MULTIPLE_TESTDRIVER_VENDOR,
    MISSING_TESTDRIVER_VENDOR,
    EARLY_TESTDRIVER_VENDOR,
    TESTHARNESS_PATH,
    TESTHARNESSREPORT_PATH,
    TESTDRIVER_PATH,
    TESTDRIVER_VENDOR_PATH,
    TESTDRIVER_UNSUPPORTED_QUERY_PARAMETER,
    MISSING_REFTESTWAIT,
    UNKNOWN_METADATA,
    UNKNOWN_GLOBAL_METADATA,
    UNKNOWN_TIMEOUT_METADATA,
    STRAY_METADATA,
    INDENTED_METADATA,
    BROKEN_METADATA,
];

/// These follow from the type that WPT gives a page.
pub const ABOUT_TYPE: [Rule; 5] = [
    WORKER_COLLISION,
    CONTENT_MANUAL,
    CONTENT_VISUAL,
    REFERENCE_IN_OTHER_TYPE,
    TESTHARNESS_IN_OTHER_TYPE,
];
