//! `early-call`: a call where a callback belongs, so that it happens at once and nothing happens later.
//!
//! ```js
//! image.onload = t.done();
//! requestAnimationFrame(takeScreenshot());
//! ```

use oxc_ast::AstKind;
use oxc_ast::ast::CallExpression;
use oxc_semantic::AstNode;
use oxc_span::GetSpan;

use crate::code_rules::Check;
use crate::harness::{ASSERTIONS, Callback, argument, function_name, is_callback, method_name};
use crate::page::Code;
use crate::rules::EARLY_CALL;

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    for (node, call) in code.calls() {
        // Only these are known to return no function.
        let returns_nothing = match (function_name(call), method_name(call)) {
            (Some("done" | "resolve" | "takeScreenshot"), _) | (_, Some("done" | "step")) => true,
            (Some(name), _) => {
                name.starts_with("assert_") && ASSERTIONS.iter().any(|(own, _)| *own == name)
            }
            _ => false,
        };
        if returns_nothing && (is_callback(code, node) || is_step_kept_for_later(code, node, call))
        {
            let name = code.text(call.callee.span());
            let message =
                format!("`{name}` is called at once, where a function to call later is expected");
            let help = match method_name(call) {
                Some("step") => "use `step_func`".into(),
                _ => format!("write `() => {name}(…)`"),
            };
            check.add(&EARLY_CALL, call.callee.span(), message, help);
        }
    }
}

/// Whether it is `name = t.step(f)` with an `f` that returns nothing, so that `step_func` was meant.
fn is_step_kept_for_later(code: &Code<'_>, node: &AstNode<'_>, call: &CallExpression<'_>) -> bool {
    let is_kept = matches!(
        code.semantic.nodes().parent_kind(node.id()),
        AstKind::AssignmentExpression(_) | AstKind::VariableDeclarator(_)
    );
    let body = argument(call, 0)
        .and_then(Callback::of)
        .and_then(|step| step.body);
    let returns = |own: &AstNode<'_>| matches!(own.kind(), AstKind::ReturnStatement(statement) if statement.argument.is_some());
    is_kept
        && method_name(call) == Some("step")
        && body.is_some_and(|body| !code.nodes_in(body.span).any(returns))
}
