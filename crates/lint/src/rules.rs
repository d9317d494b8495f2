//! The rules by name, and the `lint` key that switches them off.

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Severity};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::Map;
use wptsmith_generate::draft::allowed_rules;

use crate::upstream;

pub struct Rule {
    pub name: &'static str,
    /// An error makes a test wrong; a warning is untidiness.
    pub severity: Severity,
    pub summary: &'static str,
}

const fn error(name: &'static str, summary: &'static str) -> Rule {
    Rule {
        name,
        severity: Severity::Error,
        summary,
    }
}

pub(crate) const fn warning(name: &'static str, summary: &'static str) -> Rule {
    Rule {
        name,
        severity: Severity::Warning,
        summary,
    }
}

pub const JS_SYNTAX: Rule = error(
    "js-syntax",
    "JavaScript that does not parse where the page puts it",
);
pub const SCRIPT_END_TAG: Rule = error(
    "script-end-tag",
    "`</script` or `<!--<script` in code that goes into an HTML page",
);
pub const DOM_IN_WORKER: Rule = error(
    "dom-in-worker",
    "`document` or `window` in code that runs in a worker",
);
pub const UNDEFINED_VARIABLE: Rule = error(
    "undefined-variable",
    "An undefined Jinja variable that is printed",
);
pub const MISSPELLED_KEY: Rule = error(
    "misspelled-key",
    "A key that nothing reads, and that is nearly a known one",
);
pub const MISSING_RESOURCE: Rule = error(
    "missing-resource",
    "An image, font or script that does not exist",
);
pub const MALFORMED_FUZZY: Rule = error(
    "malformed-fuzzy",
    "A `fuzzy` that a test runner cannot read",
);
pub const PIXEL_OUTSIDE: Rule = error(
    "pixel-outside",
    "An assertion about a pixel outside the canvas",
);
pub const SAME_REFERENCE: Rule = error(
    "same-reference",
    "A reference with the same code as its test",
);
pub const SWALLOWED_STATEMENT: Rule = error(
    "swallowed-statement",
    "A comment that makes `@assert throws` take in the next statement",
);
pub const FOLDED_COMMENT: Rule =
    error("folded-comment", "Code that YAML folds into a `//` comment");
pub const LOST_VALUE: Rule = error(
    "lost-value",
    "A value that an unquoted `#` turns into a YAML comment",
);
pub const PYTHON_VALUE: Rule = error(
    "python-value",
    "Python's `True`, `False` or `None` in JavaScript",
);
pub const EXCEPTION_NAME: Rule = error(
    "exception-name",
    "`@assert throws` with a DOM exception's modern name",
);
pub const UNAWAITED_ASSERTION: Rule = error(
    "unawaited-assertion",
    "An assertion in a promise that nothing awaits",
);
pub const NEVER_DONE: Rule = error("never-done", "An asynchronous test that never calls `done`");
pub const OVERRIDDEN_PARAMETER: Rule = error(
    "overridden-parameter",
    "A variant's parameter that a later dimension always sets again",
);
pub const UNDEFINED_ENABLED: Rule = error(
    "undefined-enabled",
    "An `enabled` that reads an undefined name",
);
pub const SHARED_ID: Rule = error(
    "shared-id",
    "An ID that the markup of several subtests has, and that their code looks up",
);
/// The generator raises this one.
pub const PATH_AS_REFERENCE: Rule = error(
    "path-as-reference",
    "A `reference` or `mismatch` that is only a path, and not a page's body",
);
/// The generator raises this one.
pub const ALTERED_SCALAR: Rule = warning(
    "altered-scalar",
    "A YAML scalar that prints otherwise than it was typed",
);
pub const NESTED_TEST: Rule = warning(
    "nested-test",
    "A subtest inside `code` that is already wrapped in one",
);
pub const GREEN_BUT_CLEAR: Rule = warning(
    "green-but-clear",
    "`expected: green` beside an assertion of transparent black",
);
pub const IGNORED_PARAMETER: Rule = warning(
    "ignored-parameter",
    "A `timeout` or `html_lang` that has no effect on the page",
);
pub const MISSING_REFERENCE: Rule = error(
    "missing-reference",
    "A link to a reference page that does not exist",
);
pub const UNUSED_KEY: Rule = warning("unused-key", "Any other key that nothing reads");
/// The YAML loader raises this one.
pub const REPEATED_KEY: Rule = warning("repeated-key", "A key that stands twice in one map");
pub const INVALID_ALLOW: Rule = warning(
    "invalid-allow",
    "A `lint` key of the wrong shape, or with an unknown rule",
);
/// The general suite raises these three, and refuses them in format 2.
pub const MISTAKEN_PAGE: Rule = error(
    "mistaken-page",
    "A page that WPT would take for something else, or not serve",
);
pub const BROKEN_MANIFEST: Rule = error(
    "broken-manifest",
    "A file that would make `wpt manifest` fail",
);
pub const UNPORTABLE_NAME: Rule = error(
    "unportable-name",
    "A name that Windows or macOS cannot hold",
);
pub const UNCALLED_STEP: Rule = error(
    "uncalled-step",
    "A `step_func` or `unreached_func` whose function nothing calls",
);
pub const EARLY_CALL: Rule = error(
    "early-call",
    "A call of `done` or of an assertion where a callback belongs",
);
pub const CAUGHT_ASSERTION: Rule = error(
    "caught-assertion",
    "An assertion whose failure a `catch` ignores",
);
pub const CONSTANT_ASSERTION: Rule = error(
    "constant-assertion",
    "An assertion that holds whatever the browser does",
);
pub const UNUSED_LOOP_VARIABLE: Rule = error(
    "unused-loop-variable",
    "A loop whose subtests differ only in their names",
);
pub const DUPLICATE_TEST: Rule = warning(
    "duplicate-test",
    "A test that does exactly what another does",
);
pub const MISNAMED_TEST: Rule = warning(
    "misnamed-test",
    "A test that has a sibling's word in the place of its own",
);
pub const UNKNOWN_ASSERTION: Rule = warning(
    "unknown-assertion",
    "A call of an assertion that nothing defines",
);
pub const MISSING_BRACES: Rule = warning(
    "missing-braces",
    "An assertion or `done` that is only indented as part of an `if`",
);
pub const MISSING_WAIT: Rule = error(
    "missing-wait",
    "A reftest or crash test whose class for waiting is missing or wrong",
);
pub const UNUSED_REFERENCE: Rule = warning(
    "unused-reference",
    "A page that does not link the reference which is named after it",
);

pub const RULES: [Rule; 42] = [
    JS_SYNTAX,
    SCRIPT_END_TAG,
    DOM_IN_WORKER,
    UNDEFINED_VARIABLE,
    MISSPELLED_KEY,
    MISSING_RESOURCE,
    MISSING_REFERENCE,
    MALFORMED_FUZZY,
    PIXEL_OUTSIDE,
    SAME_REFERENCE,
    SWALLOWED_STATEMENT,
    FOLDED_COMMENT,
    LOST_VALUE,
    PYTHON_VALUE,
    EXCEPTION_NAME,
    UNAWAITED_ASSERTION,
    NEVER_DONE,
    OVERRIDDEN_PARAMETER,
    UNDEFINED_ENABLED,
    SHARED_ID,
    PATH_AS_REFERENCE,
    ALTERED_SCALAR,
    NESTED_TEST,
    GREEN_BUT_CLEAR,
    IGNORED_PARAMETER,
    UNUSED_KEY,
    REPEATED_KEY,
    INVALID_ALLOW,
    MISTAKEN_PAGE,
    BROKEN_MANIFEST,
    UNPORTABLE_NAME,
    UNCALLED_STEP,
    EARLY_CALL,
    CAUGHT_ASSERTION,
    CONSTANT_ASSERTION,
    UNUSED_LOOP_VARIABLE,
    DUPLICATE_TEST,
    MISNAMED_TEST,
    UNKNOWN_ASSERTION,
    MISSING_BRACES,
    MISSING_WAIT,
    UNUSED_REFERENCE,
];

pub const UNREACHED_ASSERTION: Rule = error(
    "unreached-assertion",
    "An assertion that never ran in a test that passed",
);
pub const SWALLOWED_FAILURE: Rule = error(
    "swallowed-failure",
    "An assertion that failed in a test that passed",
);
pub const NO_ASSERTION: Rule = error(
    "no-assertion",
    "A passing subtest that made no assertion, although its definition has one",
);
pub const BLANK_REFTEST: Rule = error("blank-reftest", "A passing reftest that shows nothing");
pub const EMPTY_COMPARISON: Rule = error(
    "empty-comparison",
    "An assertion that ran and had nothing to compare",
);
pub const DROPPED_DECLARATION: Rule = error(
    "dropped-declaration",
    "CSS that the browser drops from both a reftest and its reference",
);
pub const OFFSCREEN_DIFFERENCE: Rule = error(
    "offscreen-difference",
    "A reftest that differs from its reference outside the screenshot",
);
pub const LATE_CHANGE: Rule = error(
    "late-change",
    "Code that still waits to change a reftest when it is captured",
);
pub const NEEDLESS_TEST_STYLE: Rule = error(
    "needless-test-style",
    "A test that passes without its `test_style`",
);

/// These need a browser, so `run --audit` raises them.
pub const AUDIT_RULES: [Rule; 9] = [
    UNREACHED_ASSERTION,
    SWALLOWED_FAILURE,
    NO_ASSERTION,
    BLANK_REFTEST,
    EMPTY_COMPARISON,
    DROPPED_DECLARATION,
    OFFSCREEN_DIFFERENCE,
    LATE_CHANGE,
    NEEDLESS_TEST_STYLE,
];

/// A second name that `allow` takes for a rule, and the rule.
const ALIASES: [(&str, &str); 2] = [
    ("long-path", upstream::rules::PATH_LENGTH.name),
    (
        upstream::rules::NON_EXISTENT_REF.name,
        MISSING_REFERENCE.name,
    ),
];

/// The names that `allow` takes.
pub fn names() -> Vec<&'static str> {
    let rules = RULES
        .iter()
        .chain(&AUDIT_RULES)
        .chain(upstream::rules::RULES);
    let aliases = ALIASES.map(|(alias, _)| alias);
    rules
        .map(|rule| rule.name)
        .chain(aliases)
        .unique()
        .collect()
}

impl Rule {
    pub fn at(&self, span: &Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: self.severity,
            rule: Some(self.name),
            ..Diagnostic::error(span, message)
        }
    }
}

/// Whether a definition's or variant's own parameters switch off the rule behind `finding`.
pub(super) fn allows(layer: &Map, finding: &Diagnostic) -> bool {
    let Some(rule) = finding.rule else {
        return false;
    };
    allowed_rules(layer)
        .unwrap_or_default()
        .iter()
        .any(|name| name.written() == rule || ALIASES.contains(&(name.written(), rule)))
}

/// What is wrong with the `lint` key of a definition or variant.
pub(super) fn check_settings(layer: &Map) -> Vec<Diagnostic> {
    let Some(entry) = layer.entry("lint") else {
        return Vec::new();
    };
    let is_alone = entry
        .value
        .as_map()
        .is_some_and(|settings| settings.iter().len() == 1);
    let mut findings = Vec::new();
    if !is_alone || allowed_rules(layer).is_none() {
        let message = "`lint` takes one key, `allow`, with a list of rules";
        let finding = INVALID_ALLOW.at(entry.key.span(), message);
        findings.push(finding.help("write `lint: {allow: [unused-key]}`"));
    }
    let listed = allowed_rules(layer).unwrap_or_default().iter();
    findings.extend(listed.filter_map(|node| unknown_name(node.written(), node.span())));
    findings
}

/// The finding for an allowed name that is no rule's.
pub(crate) fn unknown_name(name: &str, span: &Span) -> Option<Diagnostic> {
    let names = names();
    (!names.contains(&name)).then(|| {
        INVALID_ALLOW
            .at(span, format!("there is no rule `{name}`"))
            .help("`wptsmith lint --list-rules` names them")
            .suggest(name, names.iter().copied())
    })
}
