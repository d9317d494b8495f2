//! `unknown-assertion`: a call of an assertion that neither the page nor any of its scripts defines.
//!
//! It mostly stands where a passing test does not go, so nobody has seen it fail:
//!
//! ```js
//! request.onerror = () => assert_unreachable('no error');
//! ```

use std::ops::Range;

use itertools::Itertools;
use oxc_span::GetSpan;
use wptsmith_core::diagnostic::Diagnostic;

use crate::harness::ASSERTIONS;
use crate::helpers::{self, whole_words};
use crate::page::{Code, Page, Site};
use crate::rules::UNKNOWN_ASSERTION;

/// Where the script calls a name that looks like an assertion, and that neither it nor the harness declares.
pub fn suspects(code: &Code<'_>) -> Vec<Range<usize>> {
    let callees = code
        .calls()
        .filter_map(|(_, call)| call.callee.get_identifier_reference());
    callees
        .filter(|callee| {
            let name = callee.name.as_str();
            (name.starts_with("assert") || name.starts_with("promise_rejects"))
                && ASSERTIONS.iter().all(|(own, _)| *own != name)
                && code.declaration_of(callee).is_none()
        })
        .map(|callee| code.range(callee.span()))
        .collect()
}

/// `suspects` are those of all the page's scripts.
pub fn check(page: &Page, suspects: Vec<Range<usize>>, site: &Site<'_>) -> Vec<Diagnostic> {
    let text = page.text();
    let mut by_name = suspects
        .into_iter()
        .into_group_map_by(|range| &text[range.clone()]);
    // Any other mention may be what defines it.
    by_name.retain(|name, calls| whole_words(text, name).count() == calls.len());
    if by_name.is_empty() {
        return Vec::new();
    }
    let helpers = helpers::of(page, site);
    let may_be_defined = |name: &str| {
        helpers.is_incomplete
            || helpers
                .texts
                .iter()
                .any(|text| whole_words(text, name).next().is_some())
    };
    by_name
        .into_iter()
        .filter(|(name, _)| !may_be_defined(name))
        .map(|(name, calls)| {
            let message = format!("there is no function `{name}`");
            page.finding(&UNKNOWN_ASSERTION, calls[0].clone(), message)
                .help("use an assertion of testharness.js, or load the script that defines it")
                .suggest(name, ASSERTIONS.iter().map(|(own, _)| *own))
        })
        .collect()
}
