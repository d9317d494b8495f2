//! `unawaited-assertion` for a check that another script defines as an `async function`.
//!
//! ```js
//! promise_test(async t => { assertBFCacheEligibility(page, true); });
//! ```

use std::ops::Range;

use oxc_ast::AstKind;
use wptsmith_core::diagnostic::Diagnostic;

use crate::harness::{ASSERTIONS, Ending, Test};
use crate::helpers::{self, whole_words};
use crate::page::{Code, Page, Site};
use crate::rules::UNAWAITED_ASSERTION;

/// Where a promise test drops the result of a function from elsewhere that is named like a check.
pub fn suspects(code: &Code<'_>) -> Vec<Range<usize>> {
    let suspects = code.calls().filter_map(|(node, call)| {
        let callee = call.callee.get_identifier_reference()?;
        let name = callee.name.as_str();
        let is_suspect = ["assert", "check", "verify"]
            .iter()
            .any(|start| name.starts_with(start))
            && ASSERTIONS.iter().all(|(own, _)| *own != name)
            && code.declaration_of(callee).is_none()
            && matches!(
                code.semantic.nodes().parent_kind(node.id()),
                AstKind::ExpressionStatement(_)
            )
            && Test::around(code, node)?.ending == Ending::Promise;
        is_suspect.then(|| code.range(callee.span))
    });
    suspects.collect()
}

/// `suspects` are those of all the page's scripts.
pub fn check(page: &Page, mut suspects: Vec<Range<usize>>, site: &Site<'_>) -> Vec<Diagnostic> {
    if !suspects.is_empty() {
        let helpers = helpers::of(page, site).texts;
        suspects.retain(|call| {
            let name = &page.text()[call.clone()];
            helpers.iter().any(|text| {
                whole_words(text, name).any(|at| text[..at].ends_with("async function "))
            })
        });
    }
    let finding = |call| {
        let message = "nothing awaits this `async` check, so the test can pass before it";
        page.finding(&UNAWAITED_ASSERTION, call, message)
            .help("put `await` before it")
    };
    suspects.into_iter().map(finding).collect()
}
