//! An `@assert throws` that runs on past a comment.

use oxc_ast::AstKind;
use oxc_span::GetSpan;

use crate::Found;
use crate::code_rules::MOST_ERRORS;
use crate::javascript::CellCode;
use crate::rules::SWALLOWED_STATEMENT;

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let calls = code.nodes.iter().filter_map(|node| match node.kind() {
        AstKind::CallExpression(call)
            if code.text(call.callee.span()).starts_with("assert_throws_") =>
        {
            Some(call.span)
        }
        _ => None,
    });
    let suspects = calls.filter(|&call| has_comment_after_semicolon(code, call));
    for call in suspects.take(MOST_ERRORS) {
        let place = code.trace(call);
        if place.text().contains("@assert") {
            let message =
                "a comment follows the `;`, so `@assert throws` takes in the next statement";
            let finding = SWALLOWED_STATEMENT.at(&place, message);
            found.report(code.cell, finding.help("put the comment on the line above"));
        }
    }
}

/// Only the first line of a call that has several counts.
fn has_comment_after_semicolon(code: &CellCode<'_>, call: oxc_span::Span) -> bool {
    let Some((first_line, _)) = code.text(call).split_once('\n') else {
        return false;
    };
    let line_end = call.start + first_line.len() as u32;
    code.semantic
        .comments_range(call.start..line_end)
        .any(|comment| {
            let before = &first_line[..(comment.span.start - call.start) as usize];
            before.trim_end().ends_with(';')
        })
}
