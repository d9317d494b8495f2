//! `unawaited-assertion`: an assertion in a promise or a timer that the test does not wait for.
//!
//! ```js
//! test(() => { setTimeout(() => assert_true(hasFired), 100); });
//! promise_test(async t => { promise_rejects_js(t, TypeError, f()); });
//! ```

use oxc_ast::AstKind;
use oxc_ast::ast::{CallExpression, Expression, IdentifierReference, UnaryOperator};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};

use crate::code_rules::Check;
use crate::harness::{
    Ending, Test, argument, defines_subtest, is_assertion, is_timer, is_trap, method_name,
};
use crate::page::Code;
use crate::rules::UNAWAITED_ASSERTION;

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    let promise_test = match check.page.origin {
        Some(_) => "set `test_type: promise`",
        None => "use `promise_test`",
    };
    for (node, call) in code.calls() {
        if method_name(call) == Some("step_func_done")
            && let Some(late) = argument(call, 0).and_then(|step| assertion_after_await(code, step))
        {
            let message =
                "`step_func_done` ends the test at the first `await`, before this assertion";
            check.add(&UNAWAITED_ASSERTION, late, message, promise_test);
        }
        let assertion = match argument(call, 0) {
            Some(callback) if is_timer(call) => assertion_in_callback(code, callback),
            _ => first_late_assertion(code, call),
        };
        let Some((assertion, test)) =
            assertion.and_then(|late| Some((late, Test::around(code, node)?)))
        else {
            continue;
        };
        if is_of_other_test(code, assertion, &test) {
            continue;
        }
        if is_timer(call) {
            if test.ending == Ending::Return {
                let message = "the test has passed before a timer gets to this assertion";
                check.add(
                    &UNAWAITED_ASSERTION,
                    assertion,
                    message,
                    format!("{promise_test}, and `await` the delay"),
                );
            }
        } else if is_dropped(code, node, &test) && !may_be_waited_for(code, node, &test) {
            let help = match test.ending {
                Ending::Promise if is_for_each(node) => {
                    "`forEach` drops each promise; write a `for` loop and `await` in it".into()
                }
                Ending::Promise => "put `await` before the promise".into(),
                Ending::Return => format!("{promise_test}, and put `await` before the promise"),
                Ending::Done => {
                    "call `t.done()` after the assertion, or `await` it in a promise test".into()
                }
            };
            let message =
                "nothing awaits the promise of this assertion, so the test can pass before it";
            check.add(&UNAWAITED_ASSERTION, assertion, message, help);
        }
    }
}

/// Whether the assertion stands in a subtest of its own, or in a step of one other than `test`.
fn is_of_other_test(code: &Code<'_>, assertion: Span, test: &Test) -> bool {
    let Some(node) = code.nodes_in(assertion).next() else {
        return false;
    };
    let calls = code
        .semantic
        .nodes()
        .ancestor_kinds(node.id())
        .filter_map(AstKind::as_call_expression);
    calls.take_while(|call| call.span != test.call).any(|call| {
        let owner = code
            .text(call.callee.span())
            .split('.')
            .next()
            .unwrap_or_default();
        let is_step = method_name(call).is_some_and(|name| name.starts_with("step"));
        defines_subtest(call) || (is_step && owner != test.variable && owner != "this")
    })
}

/// The first assertion that `call` leaves to a promise.
fn first_late_assertion<'a>(code: &Code<'a>, call: &'a CallExpression<'a>) -> Option<Span> {
    let in_arguments = |assertion_in: fn(&Code<'a>, &'a Expression<'a>) -> Option<Span>| {
        let mut arguments = call.arguments.iter();
        arguments.find_map(|argument| assertion_in(code, argument.as_expression()?))
    };
    match &call.callee {
        Expression::Identifier(name) if name.name.starts_with("promise_rejects") => Some(call.span),
        Expression::StaticMemberExpression(member) => match member.property.name.as_str() {
            "then" | "catch" | "finally" => {
                let earlier = match &member.object {
                    Expression::CallExpression(earlier) => first_late_assertion(code, earlier),
                    _ => None,
                };
                earlier.or_else(|| in_arguments(assertion_in_callback))
            }
            "forEach" | "map" => in_arguments(assertion_after_await),
            "all" | "allSettled" if member.object.is_specific_id("Promise") => {
                in_arguments(assertion_in_promises)
            }
            _ => None,
        },
        callee => assertion_after_await(code, callee),
    }
}

fn assertion_in_callback<'a>(code: &Code<'a>, callback: &'a Expression<'a>) -> Option<Span> {
    first_assertion(code, written_at(code, callback))
}

/// An async function runs at once up to its first `await`.
fn assertion_after_await<'a>(code: &Code<'a>, function: &'a Expression<'a>) -> Option<Span> {
    let place = written_at(code, function);
    if !code.text(place).starts_with("async") {
        return None;
    }
    let is_await = |node: &&AstNode<'_>| matches!(node.kind(), AstKind::AwaitExpression(_));
    let pause = code.nodes_in(place).find(is_await)?.span();
    code.nodes_in(place)
        .filter(|node| node.span().end > pause.end)
        .find_map(|node| as_assertion(node))
}

/// `promises` is what `Promise.all` takes.
fn assertion_in_promises<'a>(code: &Code<'a>, promises: &'a Expression<'a>) -> Option<Span> {
    first_assertion(code, promises.span())
}

/// Where a function is written: in place, or in the declaration of its name.
fn written_at<'a>(code: &Code<'a>, function: &'a Expression<'a>) -> Span {
    let declaration = function
        .get_identifier_reference()
        .and_then(|name| code.declaration_of(name));
    match declaration.map(AstNode::kind) {
        Some(AstKind::Function(declared)) => declared.span,
        Some(AstKind::VariableDeclarator(variable)) if let Some(value) = &variable.init => {
            value.span()
        }
        _ => function.span(),
    }
}

fn first_assertion(code: &Code<'_>, place: Span) -> Option<Span> {
    code.nodes_in(place).find_map(|node| as_assertion(node))
}

/// `assert_unreached` is left out, since it guards promises that must never settle.
fn as_assertion(node: &AstNode<'_>) -> Option<Span> {
    let call = node.kind().as_call_expression()?;
    (is_assertion(call) && !is_trap(call)).then_some(call.span)
}

/// Whether nothing receives the promise that `node` gives.
fn is_dropped(code: &Code<'_>, node: &AstNode<'_>, test: &Test) -> bool {
    let nodes = code.semantic.nodes();
    let parent = nodes.parent_node(node.id());
    let is_returned_in_vain =
        || test.ending != Ending::Promise && function_around(code, node) == Some(test.function);
    match parent.kind() {
        _ if is_for_each(node) => true,
        // The body of `() => value` may be held as a statement too.
        AstKind::ExpressionStatement(_) => {
            let owner = nodes.ancestor_kinds(parent.id()).nth(1);
            let is_arrow_body = matches!(owner, Some(AstKind::ArrowFunctionExpression(arrow))
                if arrow.span.end == node.span().end);
            !is_arrow_body || is_returned_in_vain()
        }
        AstKind::ReturnStatement(_) | AstKind::ArrowFunctionExpression(_) => is_returned_in_vain(),
        AstKind::UnaryExpression(unary) => unary.operator == UnaryOperator::Void,
        AstKind::VariableDeclarator(variable) => variable
            .id
            .get_binding_identifier()
            .is_some_and(|name| code.semantic.scoping().symbol_is_unused(name.symbol_id())),
        _ => false,
    }
}

fn is_for_each(node: &AstNode<'_>) -> bool {
    let call = node.kind().as_call_expression();
    call.is_some_and(|call| call.callee_name() == Some("forEach"))
}

fn function_around(code: &Code<'_>, node: &AstNode<'_>) -> Option<Span> {
    code.function_around(node).map(GetSpan::span)
}

/// Whether the test may learn in another way that the promise has settled.
fn may_be_waited_for(code: &Code<'_>, promise: &AstNode<'_>, test: &Test) -> bool {
    match test.ending {
        Ending::Return => false,
        // Without any ending, the test has another fault.
        Ending::Done => {
            let mut endings = code
                .nodes_in(test.function)
                .filter(|node| test.may_be_ended_by(code, node))
                .peekable();
            let is_at_once = |node: &AstNode<'_>| {
                function_around(code, node) == Some(test.function)
                    && !promise.span().contains_inclusive(node.span())
                    && code.text(node.span()) == "done"
            };
            endings.peek().is_none() || !endings.all(is_at_once)
        }
        Ending::Promise => code.nodes_in(promise.span()).any(|node| {
            matches!(node.kind(), AstKind::IdentifierReference(name) if settles_promise(code, name))
        }),
    }
}

/// Whether `name` is the `resolve` of another promise.
fn settles_promise(code: &Code<'_>, name: &IdentifierReference<'_>) -> bool {
    let is_of_executor = |parameter: &AstNode<'_>| {
        let nodes = code.semantic.nodes();
        let mut ancestors = nodes.ancestors(parameter.id());
        let function = ancestors.find(|ancestor| ancestor.kind().is_function_like());
        function.is_some_and(|function| {
            matches!(nodes.parent_kind(function.id()), AstKind::NewExpression(new) if new.callee.is_specific_id("Promise"))
        })
    };
    name.name.to_lowercase().contains("resolve")
        || code.declaration_of(name).is_some_and(|declaration| {
            matches!(declaration.kind(), AstKind::FormalParameter(_)) && is_of_executor(declaration)
        })
}
