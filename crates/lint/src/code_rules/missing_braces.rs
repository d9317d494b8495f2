//! `missing-braces`: an assertion or `done()` that is indented as part of an `if` or a loop, and is not.
//!
//! ```js
//! if (request.readyState === 4)
//!   assert_equals(request.responseText, 'a');
//!   t.done();  // Ends the test at the first change of state.
//! ```

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, Statement};
use oxc_span::{GetSpan, Span};

use crate::code_rules::Check;
use crate::harness::is_assertion;
use crate::page::Code;
use crate::rules::MISSING_BRACES;

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    for node in &code.nodes {
        let statements = match node.kind() {
            AstKind::Program(program) => &program.body,
            AstKind::FunctionBody(body) => &body.statements,
            AstKind::BlockStatement(block) => &block.body,
            _ => continue,
        };
        for (head, next) in statements.iter().zip(statements.iter().skip(1)) {
            let Some((word, body)) = bare_body(head).filter(|_| decides_result(next)) else {
                continue;
            };
            let indents = [head, body, next].map(|statement| indent(code, statement.span()));
            if let [Some(outer), Some(inner), Some(following)] = indents
                && inner == following
                && inner.strip_prefix(outer).is_some_and(|more| more.len() > 1)
            {
                let message = format!(
                    "this is indented as part of the `{word}` above, but is not part of it"
                );
                check.add(
                    &MISSING_BRACES,
                    next.span(),
                    message,
                    "add braces, or indent it less",
                );
            }
        }
    }
}

/// The keyword of a statement, and the single statement that it governs.
fn bare_body<'a, 'b>(statement: &'b Statement<'a>) -> Option<(&'static str, &'b Statement<'a>)> {
    let (word, body) = match statement {
        Statement::IfStatement(own) => match &own.alternate {
            Some(other) => ("else", other),
            None => ("if", &own.consequent),
        },
        Statement::ForStatement(own) => ("for", &own.body),
        Statement::ForInStatement(own) => ("for", &own.body),
        Statement::ForOfStatement(own) => ("for", &own.body),
        Statement::WhileStatement(own) => ("while", &own.body),
        _ => return None,
    };
    matches!(body, Statement::ExpressionStatement(_)).then_some((word, body))
}

fn decides_result(statement: &Statement<'_>) -> bool {
    matches!(statement, Statement::ExpressionStatement(own)
        if matches!(&own.expression, Expression::CallExpression(call) if is_assertion(call) || call.callee_name() == Some("done")))
}

/// Nothing unless `span` starts its line.
fn indent<'a>(code: &Code<'a>, span: Span) -> Option<&'a str> {
    let (_, start) = code.text(Span::new(0, span.start)).rsplit_once('\n')?;
    start.trim().is_empty().then_some(start)
}
