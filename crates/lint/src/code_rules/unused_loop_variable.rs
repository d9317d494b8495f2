//! `unused-loop-variable`: a loop that gives several subtests which differ only in their names.
//!
//! ```js
//! for (const side of ['Top', 'Left']) {
//!   test(() => assert_equals(style.paddingTop, '3px'), `padding${side}`);
//! }
//! ```

use oxc_ast::AstKind;
use oxc_ast::ast::{BindingIdentifier, Expression};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};

use crate::code_rules::Check;
use crate::harness::{Callback, argument, defines_subtest, label, method_name};
use crate::page::Code;
use crate::rules::UNUSED_LOOP_VARIABLE;

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    for node in &code.nodes {
        let (head, items) = match node.kind() {
            AstKind::ForOfStatement(own) => (own.left.span(), &own.right),
            AstKind::CallExpression(call) if method_name(call) == Some("forEach") => {
                let callback = argument(call, 0).and_then(Callback::of);
                let (Some(callback), Some(member)) = (callback, call.callee.as_member_expression())
                else {
                    continue;
                };
                (callback.parameters.span, member.object())
            }
            _ => continue,
        };
        if matches!(items, Expression::ArrayExpression(list) if list.elements.len() < 2) {
            continue;
        }
        let variables: Vec<_> = code
            .nodes_in(head)
            .filter_map(|own| own.kind().as_binding_identifier())
            .collect();
        let uses = || {
            variables
                .iter()
                .flat_map(|variable| uses_of(code, variable, node.span()))
        };
        if uses().all(|used| used != Use::Other)
            && let Some(variable) = variables
                .iter()
                .find(|own| uses_of(code, own, node.span()).any(|used| used == Use::Name))
        {
            let message = format!(
                "`{}` reaches only the names of these subtests, so they all check the same",
                variable.name
            );
            check.add(
                &UNUSED_LOOP_VARIABLE,
                variable.span,
                message,
                "use it in the subtest's code",
            );
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// In the name of a subtest.
    Name,
    /// In the description of an assertion.
    Description,
    Other,
}

fn uses_of(
    code: &Code<'_>,
    variable: &BindingIdentifier<'_>,
    whole_loop: Span,
) -> impl Iterator<Item = Use> {
    let references = code.semantic.symbol_references(variable.symbol_id());
    references.map(move |reference| {
        let node = code.semantic.nodes().get_node(reference.node_id());
        use_at(code, node)
            .filter(|_| whole_loop.contains_inclusive(node.span()))
            .unwrap_or(Use::Other)
    })
}

fn use_at(code: &Code<'_>, node: &AstNode<'_>) -> Option<Use> {
    let ancestors = code.semantic.nodes().ancestor_kinds(node.id());
    ancestors
        .take_while(|ancestor| !ancestor.is_function_like())
        .find_map(|ancestor| {
            let call = ancestor.as_call_expression()?;
            // Without a function, `async_test` returns a subtest whose steps come from elsewhere.
            let is_label = (!defines_subtest(call)
                || argument(call, 0).and_then(Callback::of).is_some())
                && label(call)?.span().contains_inclusive(node.span());
            is_label.then(|| {
                if defines_subtest(call) {
                    Use::Name
                } else {
                    Use::Description
                }
            })
        })
}
