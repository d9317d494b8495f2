//! The rules that need only one page and the files that it names.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_pages::name::TestType;
use wptsmith_pages::server;

use crate::code_rules::{self, unawaited_helper, unknown_assertion};
use crate::copies::body::{self, Body};
use crate::copies::references;
use crate::page::code::SyntaxError;
use crate::page::{Page, Site};
use crate::rules::JS_SYNTAX;
use crate::{comments, missing_wait, urls};

pub struct Examination {
    /// They still point into the page.
    pub findings: Vec<Diagnostic>,
    pub body: Body,
    /// Whether a script was passed over without a finding, because it does not parse.
    pub is_partial: bool,
}

pub fn examine(page: &Page, site: &Site<'_>) -> Examination {
    let mut findings = Vec::from_iter(comments::check(page));
    let (mut remarks, mut unknown, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
    let mut is_partial = false;
    for script in &page.scripts {
        let parse = script.parse(page.test_type.is_none(), |code| {
            remarks.extend(body::remarks(&code));
            findings.extend(code_rules::check(page, &code));
            unknown.extend(unknown_assertion::suspects(&code));
            dropped.extend(unawaited_helper::suspects(&code));
        });
        // A definition's own rules have already said what is wrong with its syntax.
        if parse.has_stopped && page.origin.is_none() {
            // Some tests of markup fill a script with text that was never meant as code.
            match parse
                .errors
                .first()
                .filter(|_| page.is_reftest() && script.code.contains('('))
            {
                Some(error) => findings.push(silent_syntax_error(page, error)),
                None => is_partial = true,
            }
        }
    }
    let body = Body::of(page, remarks);
    findings.extend(missing_wait::check(page, &body));
    if page.test_type == Some(TestType::Testharness) {
        findings.extend(unknown_assertion::check(page, unknown, site));
        findings.extend(unawaited_helper::check(page, dropped, site));
    }
    let links = page.markup.references.iter();
    for (url, _) in links.filter(|(_, must_match)| *must_match && page.is_reftest()) {
        if let Some(reference) =
            server::resolve(&page.path, url).and_then(|path| site.page(&path).ok())
        {
            findings.extend(references::check(page, &body, url, &reference, site));
            findings.extend(urls::check(page, &body, &reference, site));
        }
    }
    Examination {
        findings,
        body,
        is_partial,
    }
}

/// The harness reports a script that does not parse, and many of its tests have one on purpose. A reftest just goes on.
fn silent_syntax_error(page: &Page, error: &SyntaxError) -> Diagnostic {
    let message = format!(
        "invalid JavaScript: {}",
        error.message.trim_end_matches('.')
    );
    let finding = page.finding(&JS_SYNTAX, error.range.clone(), message);
    finding.help("a browser skips the whole script, and the reftest is compared without it")
}
