//! The probes of a reftest: a pair around each wait for a timer or a promise, if the page is changed after it.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::{CallExpression, Expression, Statement};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};
use wptsmith_lint::harness;
use wptsmith_lint::page::Code;

use crate::probes::{Authored, PROBES, Probes, statements_of};

/// A reftest has no harness to bring the probes. The runner's `audit/inspect.js` reads what these note.
const DEFINITION: &str = "{reached: new Set(), enter(number) { this.reached.add(number); } }";
/// The methods that change a page start with one of these.
const VERBS_OF_CHANGE: [&str; 17] = [
    "add", "append", "clear", "draw", "fill", "focus", "hide", "insert", "prepend", "put",
    "remove", "replace", "scroll", "set", "show", "stroke", "toggle",
];
/// Code that has one of these may end or cancel the wait in another way.
const WORDS_OF_RELEASE: [&str; 3] = ["reftest-wait", "takeScreenshot", "documentElement.class"];
const WORDS_OF_CANCELLING: [&str; 3] = ["clearTimeout", "clearInterval", "cancelAnimationFrame"];

pub struct Wait {
    /// The probe that runs when it begins.
    pub begin: usize,
    /// The probe that runs when it is over.
    pub end: usize,
    /// Within the page.
    pub range: Range<usize>,
}

impl Probes {
    pub(super) fn add_waits(&mut self, script: &Authored<'_, '_>) {
        let code = script.code;
        let (known, inserted) = (self.waits.len(), self.insertions.len());
        let text = script.page.text();
        let may_cancel = WORDS_OF_CANCELLING.iter().any(|word| text.contains(word));
        let has_class = script.page.markup.root_class.contains("reftest-wait");
        // If the page is waited for, such code is only a way out after a failure.
        let is_change = |span| {
            let releases = WORDS_OF_RELEASE
                .iter()
                .any(|word| code.text(span).contains(word));
            changes_page(code, span) && !(has_class && releases)
        };
        for (_, call) in code.calls().filter(|(_, call)| script.holds(call.span)) {
            if (harness::method_name(call) == Some("then")
                || harness::is_timer(call) && !may_cancel)
                && let Some(argument) = harness::argument(call, 0)
                && let Some(callback) = function_behind(code, argument)
                && is_change(callback.span())
            {
                let (begin, end) = self.add_wait(code, name_of(call));
                self.insert_before_value(code, argument.span(), &begin);
                self.insert_on_entry(code, callback.kind(), &end);
            }
        }
        for statements in code.nodes.iter().map(|node| statements_of(node.kind())) {
            for (index, statement) in statements.iter().enumerate() {
                if let [next, .., last] | [next @ last] = &statements[index + 1..]
                    && is_await(statement)
                    && script.holds(last.span())
                    && is_change(next.span().merge(last.span()))
                {
                    let (begin, end) = self.add_wait(code, statement.span());
                    self.insert_before_statement(code, statement.span(), &begin);
                    self.insert_before_statement(code, next.span(), &end);
                }
            }
        }
        if self.waits.len() > known
            && let Some(first) = code.semantic.nodes().program().body.first()
        {
            let start = code.range(first.span()).start;
            let definition = format!("{PROBES} ??= {DEFINITION}; ");
            self.insertions.insert(inserted, (start, definition));
        }
    }

    /// Returns the calls for its beginning and its end.
    fn add_wait(&mut self, code: &Code<'_>, span: Span) -> (String, String) {
        let (begin, end) = (self.next_number(), self.next_number());
        let range = code.range(span);
        self.waits.push(Wait { begin, end, range });
        (format!("enter({begin})"), format!("enter({end})"))
    }
}

fn name_of(call: &CallExpression<'_>) -> Span {
    match &call.callee {
        Expression::StaticMemberExpression(member) => member.property.span,
        other => other.span(),
    }
}

fn is_await(statement: &Statement<'_>) -> bool {
    let is_awaited = |value: &Expression<'_>| matches!(value, Expression::AwaitExpression(_));
    match statement {
        Statement::ExpressionStatement(plain) => is_awaited(&plain.expression),
        Statement::VariableDeclaration(variables) => {
            let variables = variables.declarations.iter();
            variables
                .filter_map(|one| one.init.as_ref())
                .any(is_awaited)
        }
        _ => false,
    }
}

/// The function that is written there, or that the script declares by that name.
fn function_behind<'a>(code: &Code<'a>, value: &Expression<'_>) -> Option<&'a AstNode<'a>> {
    let node = match value {
        Expression::Identifier(name) => code.declaration_of(name)?,
        _ => code
            .nodes_in(value.span())
            .find(|node| node.span() == value.span())?,
    };
    node.kind().is_function_like().then_some(node)
}

/// It looks into the functions that are called, but not into those that they call.
fn changes_page(code: &Code<'_>, span: Span) -> bool {
    let is_change = |node: &AstNode<'_>| match node.kind() {
        AstKind::AssignmentExpression(assignment) => assignment.left.is_member_expression(),
        AstKind::CallExpression(call) => harness::method_name(call).is_some_and(|name| {
            VERBS_OF_CHANGE.iter().any(|verb| name.starts_with(verb))
                && !name.ends_with("EventListener")
                && !harness::is_timer(call)
        }),
        _ => false,
    };
    code.nodes_in(span).any(|node| {
        let call = node.kind().as_call_expression();
        let called = call.and_then(|call| function_behind(code, &call.callee));
        is_change(node) || called.is_some_and(|own| code.nodes_in(own.span()).any(is_change))
    })
}
