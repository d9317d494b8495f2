//! When a testharness.js test ends, and the test that never does.

use oxc_ast::AstKind;
use oxc_ast::ast::{CallExpression, Expression};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};

use crate::Found;
use crate::javascript::{Code, MOST_ERRORS};
use crate::rules::NEVER_DONE;

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// When its function returns.
    Return,
    /// When the promise that its function returns has settled.
    Promise,
    /// When something calls `done`.
    Done,
}

/// The test around a piece of code.
pub struct Test {
    pub ending: Ending,
    /// The call that defines it.
    pub call: Span,
    pub function: Span,
    /// What the code calls the test object.
    variable: String,
}

impl Test {
    /// This is read from the page, so it holds for any template that uses the usual functions.
    pub fn around(code: &Code<'_>, node: &AstNode<'_>) -> Option<Self> {
        let ancestors = code.semantic.nodes().ancestor_kinds(node.id());
        ancestors
            .filter_map(|ancestor| Self::defined_by(code, ancestor.as_call_expression()?))
            .next()
    }

    fn defined_by(code: &Code<'_>, call: &CallExpression<'_>) -> Option<Self> {
        let function = call.arguments.first()?.as_expression()?;
        let ending = match code.text(call.callee.span()) {
            "promise_test" => Ending::Promise,
            "async_test" => Ending::Done,
            "_legacyTest" | "_addTest" if deferral(code, function.span()).is_some() => Ending::Done,
            "test" | "_legacyTest" | "_addTest" => Ending::Return,
            // WPT's offscreen templates run the code in one step and then end the test, deferred or not.
            "t.step" if !code.holds(call.span) && ends_with_done(code.text(function.span())) => {
                Ending::Return
            }
            _ => return None,
        };
        let parameters = match function {
            Expression::ArrowFunctionExpression(arrow) => &arrow.params,
            Expression::FunctionExpression(plain) => &plain.params,
            _ => return None,
        };
        let variable = match parameters.items.first() {
            // `_addTest` passes the canvas, and leaves the test in a global.
            Some(first) if !call.callee.is_specific_id("_addTest") => code.text(first.span),
            _ => "t",
        };
        Some(Self {
            variable: variable.to_owned(),
            ending,
            call: call.span,
            function: function.span(),
        })
    }
}

pub fn check(code: &Code<'_>, found: &mut Found) {
    let Some(first) = code.nodes.first().filter(|_| code.key() == "code") else {
        return;
    };
    // The template defines one test around the code, or the code defines its own.
    let own = code
        .nodes
        .iter()
        .filter_map(|node| Test::defined_by(code, node.kind().as_call_expression()?));
    let tests = Test::around(code, first).into_iter().chain(own);
    for test in tests
        .filter(|test| test.ending == Ending::Done)
        .take(MOST_ERRORS)
    {
        if code
            .nodes_in(test.function)
            .any(|node| may_end_test(code, node, &test))
        {
            continue;
        }
        // A template's own `async_test` may call `done` after the code, unless it is asked not to.
        let is_async = code.cell.text("test_type").ok().flatten().as_deref() == Some("async");
        let (place, help) = match deferral(code, test.function) {
            Some(call) => (code.trace(call), "remove `deferTest()`"),
            None if code.holds(test.call) => (code.trace(test.call), "use `test`"),
            None if !is_async => continue,
            None => (
                code.cell.variant.span_of("test_type").clone(),
                "set `test_type: sync`",
            ),
        };
        let message = "nothing calls `t.done()`, so the test can only fail or time out";
        let help = format!("call it when the test is over; if nothing is to be waited for, {help}");
        found.report(code.cell, NEVER_DONE.at(&place, message).help(help));
    }
}

fn ends_with_done(function: &str) -> bool {
    function
        .trim_end_matches([' ', '\n', '}', ';'])
        .ends_with("t.done()")
}

/// The call of `deferTest` within `function`.
fn deferral(code: &Code<'_>, function: Span) -> Option<Span> {
    code.nodes.iter().find_map(|node| {
        let call = node.kind().as_call_expression()?;
        (call.callee.is_specific_id("deferTest") && function.contains_inclusive(call.span))
            .then_some(call.span)
    })
}

/// Whether `node` names a way to end a test, or hands the test to code that might.
pub fn may_end_test(code: &Code<'_>, node: &AstNode<'_>, test: &Test) -> bool {
    let is_handed_on = || {
        let parent = code.semantic.nodes().parent_kind(node.id());
        !matches!(parent, AstKind::StaticMemberExpression(_))
    };
    let is_ending = |name: &str| name == "done" || name.ends_with("_done") || name == "t_pass";
    match node.kind() {
        AstKind::IdentifierName(name) => is_ending(&name.name),
        AstKind::IdentifierReference(name) => {
            is_ending(&name.name) || (name.name == test.variable.as_str() && is_handed_on())
        }
        AstKind::ThisExpression(_) => is_handed_on(),
        _ => false,
    }
}
