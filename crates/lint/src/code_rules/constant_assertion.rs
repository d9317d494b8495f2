//! `constant-assertion`: an assertion whose outcome does not depend on the browser.
//!
//! ```js
//! assert_equals(actual, actual);
//! assert_not_equals(typeof value, undefined);
//! test(() => { list.append(item); assert_true(true, 'the item is added'); });
//! ```
//!
//! Many tests write `assert_true(true)` to mark a place, or to say that getting there is the point. So that counts only as
//! the one check of a subtest that claims something else.

use oxc_ast::ast::{BinaryOperator, CallExpression, Expression, UnaryOperator};
use oxc_semantic::AstNode;
use oxc_span::GetSpan;

use crate::code_rules::Check;
use crate::harness::{Ending, Test, argument, function_name, is_assertion, label};
use crate::page::Code;
use crate::rules::CONSTANT_ASSERTION;

/// These hold whenever their first two arguments are the same.
const COMPARISONS: [&str; 8] = [
    "assert_equals",
    "assert_approx_equals",
    "assert_array_equals",
    "assert_array_approx_equals",
    "assert_object_equals",
    "assert_greater_than_equal",
    "assert_less_than_equal",
    "_assertSame",
];

/// A subtest with one of these in its text, or a page with one in its name, means only to get to its end.
const WORDS_OF_SURVIVAL: [&str; 12] = [
    "crash",
    "throw",
    "exception",
    "error",
    "hang",
    "reach",
    "dummy",
    "pass",
    "succe",
    "fail",
    "support",
    "allow",
];

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    for (node, call) in code.calls().filter(|(_, call)| is_assertion(call)) {
        // An author who allows for a placeholder has written no constant.
        if check.page.text()[code.range(call.span)].contains("{{") {
            continue;
        }
        let (message, help) = if compares_with_itself(code, call) {
            (
                "both sides of this assertion are the same, so it cannot fail",
                "compare the actual value with the expected one",
            )
        } else if compares_type_with_no_name(call) {
            (
                "`typeof` always gives a string, so this assertion cannot fail",
                "put the name of the type in quotes",
            )
        } else if differs_from_new_object(call) {
            (
                "a new object or array equals nothing, so this assertion cannot fail",
                "compare its length or its properties",
            )
        } else if states_the_obvious(call) && is_only_check(check, node, call) {
            (
                "the only assertion of this subtest is a constant, so it cannot fail",
                "assert what the subtest claims, or remove it if only an exception can fail the test",
            )
        } else {
            continue;
        };
        check.add(&CONSTANT_ASSERTION, call.span, message, help);
    }
}

/// Whether it is `assert_true(true)` or the like.
pub fn states_the_obvious(call: &CallExpression<'_>) -> bool {
    let flag = |index| match argument(call, index)? {
        Expression::BooleanLiteral(literal) => Some(literal.value),
        _ => None,
    };
    match function_name(call) {
        Some("assert_true") => flag(0) == Some(true),
        Some("assert_false") => flag(0) == Some(false),
        Some("assert_equals") => flag(0).is_some() && flag(0) == flag(1),
        _ => false,
    }
}

/// The two values that an assertion says are equal, or that it says differ.
fn operands<'a, 'b>(
    call: &'b CallExpression<'a>,
    must_differ: bool,
) -> Option<[&'b Expression<'a>; 2]> {
    use BinaryOperator::{Equality, Inequality, StrictEquality, StrictInequality};
    let name = function_name(call)?;
    if (must_differ && name == "assert_not_equals") || (!must_differ && COMPARISONS.contains(&name))
    {
        return Some([argument(call, 0)?, argument(call, 1)?]);
    }
    let Expression::BinaryExpression(comparison) = argument(call, 0)? else {
        return None;
    };
    let says_differ = match (name, comparison.operator) {
        ("assert_true", Equality | StrictEquality)
        | ("assert_false", Inequality | StrictInequality) => false,
        ("assert_true", StrictInequality) | ("assert_false", StrictEquality) => true,
        _ => return None,
    };
    (says_differ == must_differ).then_some([&comparison.left, &comparison.right])
}

fn compares_with_itself(code: &Code<'_>, call: &CallExpression<'_>) -> bool {
    let Some([one, other]) = operands(call, false).filter(|_| !states_the_obvious(call)) else {
        return false;
    };
    // Reading a property or a global twice tests that it gives the same object.
    let cannot_change = match one {
        Expression::Identifier(name) => code.declaration_of(name).is_some(),
        _ => one.is_literal(),
    };
    cannot_change && code.text(one.span()) == code.text(other.span())
}

fn compares_type_with_no_name(call: &CallExpression<'_>) -> bool {
    matches!(operands(call, true), Some([Expression::UnaryExpression(unary), other])
        if unary.operator == UnaryOperator::Typeof && other.is_null_or_undefined())
}

fn differs_from_new_object(call: &CallExpression<'_>) -> bool {
    let is_new = |value: &&Expression<'_>| {
        matches!(
            value,
            Expression::ArrayExpression(_) | Expression::ObjectExpression(_)
        )
    };
    operands(call, true).is_some_and(|values| values.iter().any(is_new))
}

fn is_only_check(check: &Check<'_>, node: &AstNode<'_>, call: &CallExpression<'_>) -> bool {
    let code = check.code;
    // A marker stands alone in its subtest, or claims nothing.
    let statements = code
        .semantic
        .nodes()
        .ancestor_kinds(node.id())
        .find_map(|own| own.as_function_body());
    if label(call).is_none() || statements.is_none_or(|body| body.statements.len() < 2) {
        return false;
    }
    let Some(test) = Test::around(code, node).filter(|test| test.ending == Ending::Return) else {
        return false;
    };
    let words = format!("{} {}", check.page.file_name(), code.text(test.call)).to_lowercase();
    let is_other_check = |other: &AstNode<'_>| {
        other.kind().as_call_expression().is_some_and(|call| {
            let name = call.callee_name().unwrap_or_default().to_lowercase();
            ["assert", "check", "verify", "test", "expect"]
                .iter()
                .any(|word| name.contains(word))
                && !states_the_obvious(call)
        })
    };
    !WORDS_OF_SURVIVAL.iter().any(|word| words.contains(word))
        && !code.nodes_in(test.function).any(is_other_check)
}
