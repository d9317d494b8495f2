//! What calls of testharness.js mean: which are assertions, which define subtests, and when those end.

use oxc_ast::AstKind;
use oxc_ast::ast::{
    Argument, CallExpression, Expression, FormalParameters, FunctionBody, Statement,
};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};

use crate::page::Code;

/// The assertions of testharness.js, each with the number of arguments before its description.
pub const ASSERTIONS: [(&str, usize); 34] = [
    ("assert_any", usize::MAX),
    ("assert_approx_equals", 3),
    ("assert_array_approx_equals", 3),
    ("assert_array_equals", 2),
    ("assert_between_exclusive", 3),
    ("assert_between_inclusive", 3),
    ("assert_class_string", 2),
    ("assert_equals", 2),
    ("assert_false", 1),
    ("assert_greater_than", 2),
    ("assert_greater_than_equal", 2),
    ("assert_idl_attribute", 2),
    ("assert_implements", 1),
    ("assert_implements_optional", 1),
    ("assert_in_array", 2),
    ("assert_inherits", 2),
    ("assert_less_than", 2),
    ("assert_less_than_equal", 2),
    ("assert_not_equals", 2),
    ("assert_not_own_property", 2),
    ("assert_object_equals", 2),
    ("assert_own_property", 2),
    ("assert_readonly", 2),
    ("assert_regexp_match", 2),
    ("assert_throws_dom", usize::MAX),
    ("assert_throws_exactly", 2),
    ("assert_throws_js", 2),
    ("assert_throws_quotaexceedederror", usize::MAX),
    ("assert_true", 1),
    ("assert_unreached", 0),
    ("promise_rejects_dom", usize::MAX),
    ("promise_rejects_exactly", 3),
    ("promise_rejects_js", 3),
    ("promise_rejects_quotaexceedederror", usize::MAX),
];

/// The name of a function that is called by a bare name.
pub fn function_name<'a>(call: &CallExpression<'a>) -> Option<&'a str> {
    Some(call.callee.get_identifier_reference()?.name.as_str())
}

/// The name of a method that is called.
pub fn method_name<'a>(call: &CallExpression<'a>) -> Option<&'a str> {
    match &call.callee {
        Expression::StaticMemberExpression(member) => Some(member.property.name.as_str()),
        _ => None,
    }
}

pub fn argument<'a, 'b>(call: &'b CallExpression<'a>, index: usize) -> Option<&'b Expression<'a>> {
    call.arguments.get(index)?.as_expression()
}

/// Whether it calls an assertion of the harness, or a helper that is named like one.
pub fn is_assertion(call: &CallExpression<'_>) -> bool {
    function_name(call)
        .is_some_and(|name| name.starts_with("_assert") || name.starts_with("assert_"))
}

/// Whether it fails whenever it runs, so that a passing test does not reach it.
pub fn is_trap(call: &CallExpression<'_>) -> bool {
    let condition = match call.arguments.first() {
        Some(Argument::BooleanLiteral(literal)) => Some(literal.value),
        Some(Argument::NumericLiteral(literal)) => Some(literal.value != 0.0),
        _ => None,
    };
    matches!(
        (
            function_name(call)
                .unwrap_or_default()
                .trim_start_matches('_'),
            condition
        ),
        ("assert_unreached", _)
            | ("assert" | "assert_true", Some(false))
            | ("assert_false", Some(true))
    )
}

/// The argument that is only text for people: a subtest's name, or an assertion's description.
pub fn label<'a, 'b>(call: &'b CallExpression<'a>) -> Option<&'b Expression<'a>> {
    let name = function_name(call)?;
    if defines_subtest(call) {
        return argument(call, usize::from(call.arguments.len() > 1));
    }
    let (_, index) = ASSERTIONS.iter().find(|(own, _)| *own == name)?;
    argument(call, *index)
}

pub fn defines_subtest(call: &CallExpression<'_>) -> bool {
    matches!(
        function_name(call),
        Some("test" | "async_test" | "promise_test")
    )
}

/// A function that is written in place.
pub struct Callback<'a, 'b> {
    pub parameters: &'b FormalParameters<'a>,
    /// Nothing for `() => value`.
    pub body: Option<&'b FunctionBody<'a>>,
}

impl<'a, 'b> Callback<'a, 'b> {
    pub fn of(expression: &'b Expression<'a>) -> Option<Self> {
        Some(match expression {
            Expression::ArrowFunctionExpression(arrow) => Self {
                parameters: &arrow.params,
                body: arrow.get_function_body(),
            },
            Expression::FunctionExpression(plain) => Self {
                parameters: &plain.params,
                body: plain.body.as_deref(),
            },
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// When its function returns.
    Return,
    /// When the promise that its function returns has settled.
    Promise,
    /// When something calls `done`.
    Done,
}

/// The subtest around a piece of code.
pub struct Test {
    pub ending: Ending,
    /// The call that defines it.
    pub call: Span,
    pub function: Span,
    /// What the code calls the test object.
    pub variable: String,
}

impl Test {
    /// This is read from the page, so it holds for any template that uses the usual functions.
    pub fn around(code: &Code<'_>, node: &AstNode<'_>) -> Option<Self> {
        let mut ancestors = code.semantic.nodes().ancestor_kinds(node.id());
        ancestors.find_map(|ancestor| Self::defined_by(code, ancestor.as_call_expression()?))
    }

    pub fn defined_by(code: &Code<'_>, call: &CallExpression<'_>) -> Option<Self> {
        let function = argument(call, 0)?;
        let callback = Callback::of(function)?;
        let ending = match code.text(call.callee.span()) {
            "promise_test" => Ending::Promise,
            "async_test" => Ending::Done,
            "_legacyTest" | "_addTest" if deferral(code, function.span()).is_some() => Ending::Done,
            "test" | "_legacyTest" | "_addTest" => Ending::Return,
            // WPT's offscreen templates run the code in one step and then end the test, deferred or not.
            "t.step" if callback.body.is_some_and(|body| ends_with_done(code, body)) => {
                Ending::Return
            }
            _ => return None,
        };
        let variable = match callback.parameters.items.first() {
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

    /// Whether `node` names a way to end it, or hands it to code that might.
    pub fn may_be_ended_by(&self, code: &Code<'_>, node: &AstNode<'_>) -> bool {
        let is_handed_on = || {
            let parent = code.semantic.nodes().parent_kind(node.id());
            !matches!(parent, AstKind::StaticMemberExpression(_))
        };
        let is_ending = |name: &str| name == "done" || name.ends_with("_done") || name == "t_pass";
        match node.kind() {
            AstKind::IdentifierName(name) => is_ending(&name.name),
            AstKind::IdentifierReference(name) => {
                is_ending(&name.name) || (name.name == self.variable.as_str() && is_handed_on())
            }
            AstKind::ThisExpression(_) => is_handed_on(),
            _ => false,
        }
    }
}

fn ends_with_done(code: &Code<'_>, body: &FunctionBody<'_>) -> bool {
    matches!(body.statements.last(), Some(Statement::ExpressionStatement(last))
        if code.text(last.expression.span()) == "t.done()")
}

/// The call of `deferTest` within `function`.
pub fn deferral(code: &Code<'_>, function: Span) -> Option<Span> {
    code.nodes_in(function).find_map(|node| {
        let call = node.kind().as_call_expression()?;
        call.callee.is_specific_id("deferTest").then_some(call.span)
    })
}

/// Whether `expression` is called later: as an event handler, by a timer, or by a promise.
pub fn is_callback(code: &Code<'_>, expression: &AstNode<'_>) -> bool {
    let is_argument = |call: &CallExpression<'_>, index| {
        argument(call, index).is_some_and(|own| own.span() == expression.span())
    };
    match code.semantic.nodes().parent_kind(expression.id()) {
        AstKind::AssignmentExpression(assignment) => {
            let name = code.text(assignment.left.span()).rsplit('.').next();
            let event = name.and_then(|name| name.strip_prefix("on"));
            assignment.right.span() == expression.span()
                && event.is_some_and(|event| {
                    event.len() > "ce".len() && event.bytes().all(|byte| byte.is_ascii_lowercase())
                })
        }
        AstKind::CallExpression(call) => match call.callee_name() {
            Some("then") => is_argument(call, 0) || is_argument(call, 1),
            Some("addEventListener") => is_argument(call, 1),
            Some("catch" | "finally" | "step_func" | "step_func_done" | "add_cleanup") => {
                is_argument(call, 0)
            }
            _ => is_timer(call) && is_argument(call, 0),
        },
        _ => false,
    }
}

/// Whether it calls its first argument, but never before the running script has ended.
pub fn is_timer(call: &CallExpression<'_>) -> bool {
    const TIMERS: [&str; 6] = [
        "setTimeout",
        "setInterval",
        "step_timeout",
        "requestAnimationFrame",
        "requestIdleCallback",
        "queueMicrotask",
    ];
    call.callee_name()
        .is_some_and(|name| TIMERS.contains(&name))
}
