//! What the source says about why a piece of code might not run. That tells a slip from the other branch of a feature check.

use oxc_ast::AstKind;
use oxc_ast::ast::{CallExpression, Expression};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};
use wptsmith_lint::harness;
use wptsmith_lint::page::Code;

/// A handler of an event with one of these in its name is for the case that the test does not hope for.
const WORDS_OF_FAILURE: [&str; 7] = [
    "error", "abort", "fail", "timeout", "blocked", "reject", "cancel",
];
/// A helper with one of these in its name may run its argument in another window or worker, or not at all.
const WORDS_OF_SENDING: [&str; 8] = [
    "exec", "eval", "run", "script", "worker", "frame", "test", "assert",
];

/// What stands between the start of a function and some code in it. A later one outweighs an earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gate {
    Open,
    Loop,
    /// A condition, a `try` or `catch`, or an earlier way out.
    Branch,
}

/// What a function is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Subtest,
    /// A step of a subtest, which is called at once.
    Step,
    /// An event, a timer or a promise calls it.
    Callback {
        is_step: bool,
        may_be_unwanted: bool,
    },
    /// It is called for each item of a list.
    Iteration,
    /// It is written as the argument of a function that is not known here.
    Argument,
    /// A helper, a whole script, or a function that may run in another place.
    Other,
}

impl Role {
    /// Whether the harness calls it on behalf of one subtest.
    pub fn is_step(self) -> bool {
        matches!(
            self,
            Self::Subtest | Self::Step | Self::Callback { is_step: true, .. }
        )
    }
}

pub fn gate_before(code: &Code<'_>, node: &AstNode<'_>) -> Gate {
    let span = node.span();
    let is_outside = |part: Span| !part.contains_inclusive(span);
    let mut gate = Gate::Open;
    for ancestor in code.semantic.nodes().ancestors(node.id()) {
        gate = gate.max(match ancestor.kind() {
            AstKind::IfStatement(branch) if is_outside(branch.test.span()) => Gate::Branch,
            AstKind::ConditionalExpression(_)
            | AstKind::LogicalExpression(_)
            | AstKind::SwitchCase(_)
            | AstKind::TryStatement(_) => Gate::Branch,
            kind if kind.is_iteration_statement() => Gate::Loop,
            kind if kind.is_function_like() || matches!(kind, AstKind::Program(_)) => {
                let may_leave = has_exit_before(code, ancestor, span);
                return if may_leave { Gate::Branch } else { gate };
            }
            _ => Gate::Open,
        });
    }
    gate
}

fn has_exit_before(code: &Code<'_>, function: &AstNode<'_>, place: Span) -> bool {
    let own = Some(function.id()).filter(|_| function.kind().is_function_like());
    let before = Span::new(function.span().start, place.start);
    code.nodes_in(before).any(|node| {
        matches!(
            node.kind(),
            AstKind::ReturnStatement(_)
                | AstKind::ContinueStatement(_)
                | AstKind::BreakStatement(_)
                | AstKind::ThrowStatement(_)
        ) && code.function_around(node).map(AstNode::id) == own
    })
}

/// The role of a function, and what stands before the place that hands it on.
pub fn role_of(code: &Code<'_>, function: &AstNode<'_>) -> (Role, Gate) {
    if matches!(function.kind(), AstKind::Program(_)) {
        return (Role::Other, Gate::Open);
    }
    let value = only_use(code, function).unwrap_or(function);
    (role_of_value(code, value), gate_before(code, value))
}

/// For a function that is declared by name and then used once, beside its declaration.
fn only_use<'a>(code: &Code<'a>, function: &AstNode<'_>) -> Option<&'a AstNode<'a>> {
    let nodes = code.semantic.nodes();
    let name = match (function.kind(), nodes.parent_kind(function.id())) {
        (AstKind::Function(own), _) if own.is_declaration() => own.id.as_ref()?,
        (_, AstKind::VariableDeclarator(variable)) => variable.id.get_binding_identifier()?,
        _ => return None,
    };
    let scoping = code.semantic.scoping();
    let [only] = scoping.get_resolved_reference_ids(name.symbol_id()) else {
        return None;
    };
    let used = nodes.get_node(scoping.get_reference(*only).node_id());
    let around = |node| code.function_around(node).map(AstNode::id);
    (around(used) == code.function_around(function).map(AstNode::id)).then_some(used)
}

fn role_of_value(code: &Code<'_>, value: &AstNode<'_>) -> Role {
    let parent = code.semantic.nodes().parent_node(value.id());
    if let AstKind::CallExpression(call) = parent.kind()
        && is_argument(call, 0, value)
    {
        match call.callee_name().unwrap_or_default() {
            _ if harness::defines_subtest(call) => return Role::Subtest,
            "step" => return Role::Step,
            "forEach" | "map" => return Role::Iteration,
            "step_func" | "step_func_done" => {
                return Role::Callback {
                    is_step: true,
                    may_be_unwanted: is_for_failure(code, parent) || keeps_count(code, value),
                };
            }
            _ => {}
        }
    }
    let is_observer = matches!(parent.kind(), AstKind::NewExpression(made)
        if code.text(made.callee.span()).ends_with("Observer"));
    if harness::is_callback(code, value) || is_observer {
        Role::Callback {
            is_step: false,
            may_be_unwanted: is_for_failure(code, value) || keeps_count(code, value),
        }
    } else if value.kind().is_function_like() && is_local_call(code, parent) {
        Role::Argument
    } else {
        Role::Other
    }
}

fn is_local_call(code: &Code<'_>, node: &AstNode<'_>) -> bool {
    node.kind().as_call_expression().is_some_and(|call| {
        let name = call
            .callee_name()
            .unwrap_or_else(|| code.text(call.callee.span()));
        let name = name.to_ascii_lowercase();
        !WORDS_OF_SENDING.iter().any(|word| name.contains(word))
    })
}

fn is_argument(call: &CallExpression<'_>, index: usize, value: &AstNode<'_>) -> bool {
    harness::argument(call, index).is_some_and(|own| own.span() == value.span())
}

/// A test that counts or lists the calls of a callback may expect none.
fn keeps_count(code: &Code<'_>, callback: &AstNode<'_>) -> bool {
    code.nodes_in(callback.span())
        .any(|node| match node.kind() {
            AstKind::ExpressionStatement(statement) => match &statement.expression {
                Expression::CallExpression(call) => harness::method_name(call) == Some("push"),
                other => matches!(other, Expression::UpdateExpression(_)),
            },
            _ => false,
        })
}

fn is_for_failure(code: &Code<'_>, callback: &AstNode<'_>) -> bool {
    let event = match code.semantic.nodes().parent_kind(callback.id()) {
        AstKind::AssignmentExpression(assignment) => {
            let target = code.text(assignment.left.span());
            target.rsplit('.').next().unwrap_or_default()
        }
        AstKind::CallExpression(call) => match (call.callee_name(), call.arguments.first()) {
            (Some("addEventListener"), Some(event)) => code.text(event.span()),
            (Some("catch"), _) => return true,
            // As in `then`, the second of two callbacks is for failure.
            _ => return !is_argument(call, 0, callback),
        },
        _ => "",
    };
    WORDS_OF_FAILURE.iter().any(|word| event.contains(word))
}
