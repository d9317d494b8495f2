//! The rules that read the JavaScript of any page. Each file is one rule.

mod caught_assertion;
mod constant_assertion;
mod early_call;
mod missing_braces;
mod unawaited;
pub mod unawaited_helper;
mod uncalled_step;
pub mod unknown_assertion;
mod unused_loop_variable;

use oxc_span::Span;
use wptsmith_core::diagnostic::Diagnostic;

use crate::page::{Code, Page};
use crate::rules::Rule;

/// For one script and rule. Tracing each is slow, and later ones tend to follow from the first.
pub const MOST_ERRORS: usize = 50;

/// One script of a page, and the findings in it so far.
pub struct Check<'a> {
    pub page: &'a Page,
    pub code: &'a Code<'a>,
    findings: Vec<Diagnostic>,
}

impl Check<'_> {
    fn add(
        &mut self,
        rule: &Rule,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        if self.findings.len() < MOST_ERRORS {
            let finding = self.page.finding(rule, self.code.range(span), message);
            self.findings.push(finding.help(help));
        }
    }
}

pub fn check<'a>(page: &'a Page, code: &'a Code<'a>) -> Vec<Diagnostic> {
    let rules: [fn(&mut Check<'_>); 7] = [
        caught_assertion::check,
        constant_assertion::check,
        early_call::check,
        missing_braces::check,
        unawaited::check,
        uncalled_step::check,
        unused_loop_variable::check,
    ];
    let run = |rule: fn(&mut Check<'_>)| {
        let findings = Vec::new();
        let mut check = Check {
            page,
            code,
            findings,
        };
        rule(&mut check);
        check.findings
    };
    rules.into_iter().flat_map(run).collect()
}
