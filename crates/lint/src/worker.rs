//! The globals of a page, used in a worker.

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, Statement, UnaryOperator};
use oxc_semantic::AstNode;
use oxc_span::GetSpan;
use wptsmith_generate::output::Role;

use crate::Found;
use crate::code_rules::MOST_ERRORS;
use crate::javascript::CellCode;
use crate::rules::DOM_IN_WORKER;

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    // A worker test's reference is drawn in a page.
    let globals = code
        .cell
        .vocabulary()
        .kind_of("globals")
        .and_then(|_| code.cell.text("globals").ok()?);
    let has_worker_global = globals.is_some_and(|globals| globals.contains("worker"));
    let is_in_worker = has_worker_global || code.cell.target.is_some_and(|target| target.is_worker);
    if !is_in_worker || code.page.output.role != Role::Test {
        return;
    }
    let help = [
        (
            "document",
            if has_worker_global {
                "leave the workers out of `globals`"
            } else {
                "leave `Worker` out of `canvas_types`, or branch on `canvas_type`"
            },
        ),
        ("window", "write `self`, which pages have too"),
    ];
    for (name, help) in help {
        let is_global = |node: &&&AstNode<'_>| {
            matches!(node.kind(), AstKind::IdentifierReference(reference)
                if reference.name == name && code.semantic.is_reference_to_global_variable(reference))
        };
        for node in code
            .nodes
            .iter()
            .filter(is_global)
            .filter(|node| !is_guarded(code, node))
            .take(MOST_ERRORS)
        {
            let finding = DOM_IN_WORKER.at(
                &code.trace(node.span()),
                format!("a worker has no `{name}`"),
            );
            found.report(code.cell, finding.help(help));
        }
    }
}

/// Whether the code reckons with the name's absence.
fn is_guarded<'a>(code: &CellCode<'a>, node: &AstNode<'a>) -> bool {
    let (nodes, place) = (code.semantic.nodes(), node.span());
    // `passes` says which outcome of the test leads to the name.
    let guards = |test: &'a Expression<'a>, passes: bool| {
        test.span().end <= place.start
            && asks_for_scope(code.text(core_of(code, test).0.span()))
            && holds_in_worker(code, test) != Some(passes)
    };
    let returns_early = |statement: &'a Statement<'a>| {
        matches!(statement, Statement::IfStatement(branch)
            if guards(&branch.test, false) && branch.span.end <= place.start && code.text(branch.span).contains("return"))
    };
    let is_typeof = matches!(nodes.parent_kind(node.id()), AstKind::UnaryExpression(unary) if unary.operator == UnaryOperator::Typeof);
    is_typeof
        || nodes
            .ancestor_kinds(node.id())
            .any(|ancestor| match ancestor {
                AstKind::IfStatement(branch) => guards(
                    &branch.test,
                    branch.consequent.span().contains_inclusive(place),
                ),
                AstKind::ConditionalExpression(choice) => guards(
                    &choice.test,
                    choice.consequent.span().contains_inclusive(place),
                ),
                AstKind::LogicalExpression(pair) => guards(&pair.left, pair.operator.is_and()),
                AstKind::FunctionBody(body) => body.statements.iter().any(returns_early),
                AstKind::BlockStatement(block) => block.body.iter().any(returns_early),
                AstKind::CallExpression(call) => {
                    code.text(call.callee.span()) == "assert_throws_js"
                        && call
                            .arguments
                            .first()
                            .is_some_and(|class| code.text(class.span()) == "ReferenceError")
                }
                _ => false,
            })
}

/// Strips each `!` from a condition and follows variables to their initial values. Also returns
/// whether the result is negated.
fn core_of<'a>(code: &CellCode<'a>, mut test: &'a Expression<'a>) -> (&'a Expression<'a>, bool) {
    const MOST_STEPS: usize = 10;
    let mut is_negated = false;
    for _ in 0..MOST_STEPS {
        match test {
            Expression::UnaryExpression(unary) if unary.operator == UnaryOperator::LogicalNot => {
                test = &unary.argument;
                is_negated = !is_negated;
            }
            Expression::Identifier(name)
                if let Some(symbol) = code
                    .semantic
                    .scoping()
                    .get_reference(name.reference_id())
                    .symbol_id()
                    && let AstKind::VariableDeclarator(variable) =
                        code.semantic.symbol_declaration(symbol).kind()
                    && let Some(value) = &variable.init =>
            {
                test = value;
            }
            _ => break,
        }
    }
    (test, is_negated)
}

/// The value of a plain comparison of `typeof document` or `typeof window` with `'undefined'`.
fn holds_in_worker<'a>(code: &CellCode<'a>, test: &'a Expression<'a>) -> Option<bool> {
    let (Expression::BinaryExpression(pair), is_negated) = core_of(code, test) else {
        return None;
    };
    let is_about_dom = matches!(
        code.text(pair.left.span()),
        "typeof document" | "typeof window"
    );
    let is_plain = is_about_dom
        && pair.operator.is_equality()
        && pair.right.is_specific_string_literal("undefined");
    is_plain.then(|| pair.operator.as_str().starts_with('=') != is_negated)
}

/// Whether a condition tells a page from a worker.
fn asks_for_scope(condition: &str) -> bool {
    let words: Vec<&str> = condition
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    words
        .iter()
        .any(|word| word.ends_with("WorkerGlobalScope") || *word == "importScripts")
        || words.windows(2).any(|pair| {
            matches!(
                pair,
                ["typeof" | "self" | "globalThis", "document" | "window"]
                    | ["document" | "window", "in"]
            )
        })
}
