//! `caught-assertion`: an assertion whose failure a `catch` takes and ignores.
//!
//! An assertion fails by throwing, so this passes whatever `f` does:
//!
//! ```js
//! try { f(); assert_unreached('f must throw'); } catch (error) {}
//! ```

use oxc_ast::AstKind;
use oxc_ast::ast::{CallExpression, Expression};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};

use crate::code_rules::Check;
use crate::code_rules::constant_assertion::states_the_obvious;
use crate::harness::{Callback, argument, function_name, is_assertion, method_name};
use crate::page::Code;
use crate::rules::CAUGHT_ASSERTION;

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    for node in &code.nodes {
        let (assertion, help) = match node.kind() {
            AstKind::TryStatement(statement) => {
                let ignores = statement
                    .handler
                    .as_ref()
                    .is_some_and(|own| ignores_error(code, own.body.span));
                let function = code.function_around(node).map(|function| function.span());
                (
                    ignores
                        .then(|| first_assertion(code, statement.block.span, function))
                        .flatten(),
                    "move the assertion out of the `try`; if an error is expected, use `assert_throws_js` or `assert_throws_dom`",
                )
            }
            AstKind::CallExpression(call) if method_name(call) == Some("catch") => {
                let handler = argument(call, 0).filter(|own| Callback::of(own).is_some());
                let ignores = handler.is_some_and(|own| ignores_error(code, own.span()));
                (
                    ignores.then(|| assertion_before(code, call)).flatten(),
                    "remove the `catch`; if a rejection is expected, use `promise_rejects_js` or `promise_rejects_dom`",
                )
            }
            _ => continue,
        };
        if let Some(assertion) = assertion {
            let message = "if this assertion fails, a `catch` takes its error and the test goes on";
            check.add(&CAUGHT_ASSERTION, assertion, message, help);
        }
    }
}

/// Whether the code in `handler` can neither fail the test nor remember that it ran.
fn ignores_error(code: &Code<'_>, handler: Span) -> bool {
    code.nodes_in(handler).all(|node| match node.kind() {
        AstKind::CallExpression(call) => {
            call.callee_name() == Some("done")
                || code.text(call.callee.span()).starts_with("console.")
                || states_the_obvious(call)
        }
        AstKind::ReturnStatement(own) => own.argument.is_none(),
        AstKind::ArrowFunctionExpression(arrow) => {
            matches!(
                arrow.get_expression(),
                None | Some(Expression::CallExpression(_))
            )
        }
        AstKind::ThrowStatement(_)
        | AstKind::AssignmentExpression(_)
        | AstKind::UpdateExpression(_)
        | AstKind::ContinueStatement(_)
        | AstKind::BreakStatement(_) => false,
        _ => true,
    })
}

/// The first assertion within `place` that `function` itself makes. One in a step would fail the test by itself.
fn first_assertion(code: &Code<'_>, place: Span, function: Option<Span>) -> Option<Span> {
    let is_own = |node: &&AstNode<'_>| code.function_around(node).map(|own| own.span()) == function;
    code.nodes_in(place).filter(is_own).find_map(|node| {
        let call = node.kind().as_call_expression()?;
        let is_precondition = function_name(call)?.starts_with("assert_implements");
        (is_assertion(call) && !is_precondition && !states_the_obvious(call))
            .then(|| call.callee.span())
    })
}

/// The first assertion in the `then` callbacks that directly precede `call` in its chain.
fn assertion_before(code: &Code<'_>, call: &CallExpression<'_>) -> Option<Span> {
    let Expression::CallExpression(earlier) = call.callee.as_member_expression()?.object() else {
        return None;
    };
    if method_name(earlier) != Some("then") {
        return None;
    }
    let callback = argument(earlier, 0)?.span();
    let own = first_assertion(code, callback, Some(callback));
    own.or_else(|| assertion_before(code, earlier).filter(|_| earlier.arguments.len() == 1))
}
