//! `uncalled-step`: a step that is made and never called.
//!
//! `t.step_func(f)` only returns a function. As a statement, or as the result of a callback, it does nothing:
//!
//! ```js
//! port.onmessage = event => { t.step_func(() => assert_equals(event.data, 1)); t.done(); };
//! request.onerror = () => t.unreached_func('no error');
//! ```

use oxc_ast::AstKind;
use oxc_semantic::AstNode;
use oxc_span::GetSpan;

use crate::code_rules::Check;
use crate::harness::{is_callback, method_name};
use crate::page::Code;
use crate::rules::UNCALLED_STEP;

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    for (node, call) in code.calls() {
        let (name, instead) = match method_name(call) {
            Some(name @ "step_func") => (name, "`step`"),
            Some(name @ "step_func_done") => (name, "`step`, and then `done`,"),
            Some(name @ "unreached_func") => (name, "`assert_unreached` in a `step`"),
            _ => continue,
        };
        if is_dropped(code, node) {
            let message = format!("nothing calls the function that `{name}` returns");
            let help = format!("pass that function as the callback itself, or call {instead} here");
            check.add(&UNCALLED_STEP, call.callee.span(), message, help);
        }
    }
}

fn is_dropped(code: &Code<'_>, node: &AstNode<'_>) -> bool {
    let parent = code.semantic.nodes().parent_node(node.id());
    match parent.kind() {
        AstKind::ExpressionStatement(_) => true,
        AstKind::ArrowFunctionExpression(_) => is_callback(code, parent),
        _ => false,
    }
}
