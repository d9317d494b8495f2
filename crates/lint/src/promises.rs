//! Assertions in a promise that the test does not wait for.

use oxc_ast::AstKind;
use oxc_ast::ast::{CallExpression, Expression, IdentifierReference, UnaryOperator};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};

use crate::Found;
use crate::endings::{Ending, Test, may_end_test};
use crate::javascript::{Code, MOST_ERRORS};
use crate::rules::UNAWAITED_ASSERTION;

pub fn check(code: &Code<'_>, found: &mut Found) {
    let promises = code.nodes.iter().filter_map(|node| {
        let call = node.kind().as_call_expression()?;
        Some((node, first_late_assertion(code, call)?))
    });
    let unawaited = promises.filter_map(|(node, assertion)| {
        let test = Test::around(code, node)?;
        let is_lost = is_dropped(code, node, &test) && !may_be_waited_for(code, node, &test);
        is_lost.then_some((node, assertion, test.ending))
    });
    for (promise, assertion, ending) in unawaited.take(MOST_ERRORS) {
        let help = match ending {
            Ending::Promise if is_for_each(promise) => {
                "`forEach` drops each promise; write a `for` loop and `await` in it"
            }
            Ending::Promise => "put `await` before the promise",
            Ending::Return => "set `test_type: promise`, and put `await` before the promise",
            Ending::Done => "call `t.done()` after the assertion, or `await` it in a promise test",
        };
        let message =
            "nothing awaits the promise of this assertion, so the test can pass before it";
        let finding = UNAWAITED_ASSERTION.at(&code.trace(assertion), message);
        found.report(code.cell, finding.help(help));
    }
}

/// The first assertion that `call` leaves to a promise.
fn first_late_assertion<'a>(code: &Code<'a>, call: &'a CallExpression<'a>) -> Option<Span> {
    let in_arguments = |assertion_in: fn(&Code<'a>, &'a Expression<'a>) -> Option<Span>| {
        let mut arguments = call.arguments.iter();
        arguments.find_map(|argument| assertion_in(code, argument.as_expression()?))
    };
    match &call.callee {
        Expression::Identifier(name) if name.name.starts_with("promise_rejects_") => {
            Some(call.span)
        }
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
        .and_then(|name| declaration_of(code, name));
    match declaration.map(AstNode::kind) {
        Some(AstKind::Function(declared)) => declared.span,
        Some(AstKind::VariableDeclarator(variable)) if let Some(value) = &variable.init => {
            value.span()
        }
        _ => function.span(),
    }
}

fn declaration_of<'a>(code: &Code<'a>, name: &IdentifierReference<'_>) -> Option<&'a AstNode<'a>> {
    let reference = code.semantic.scoping().get_reference(name.reference_id());
    Some(code.semantic.symbol_declaration(reference.symbol_id()?))
}

fn first_assertion(code: &Code<'_>, place: Span) -> Option<Span> {
    code.nodes_in(place).find_map(|node| as_assertion(node))
}

/// `assert_unreached` is left out, since it guards promises that must never settle.
fn as_assertion(node: &AstNode<'_>) -> Option<Span> {
    let call = node.kind().as_call_expression()?;
    let name = call.callee.get_identifier_reference()?.name.as_str();
    let is_assertion = name.starts_with("_assert") || name.starts_with("assert_");
    (is_assertion && name != "assert_unreached").then_some(call.span)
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
    let mut ancestors = code.semantic.nodes().ancestor_kinds(node.id());
    let function = ancestors.find(|ancestor| ancestor.is_function_like())?;
    Some(function.span())
}

/// Whether the test may learn in another way that the promise has settled.
fn may_be_waited_for(code: &Code<'_>, promise: &AstNode<'_>, test: &Test) -> bool {
    match test.ending {
        Ending::Return => false,
        // Without any ending, the test has another fault.
        Ending::Done => {
            let mut endings = code
                .nodes_in(test.function)
                .filter(|node| may_end_test(code, node, test))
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
        || declaration_of(code, name).is_some_and(|declaration| {
            matches!(declaration.kind(), AstKind::FormalParameter(_)) && is_of_executor(declaration)
        })
}
