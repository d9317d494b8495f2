//! An `@assert throws` that runs on past a comment.

use oxc_ast::AstKind;
use oxc_span::GetSpan;

use crate::lint::Found;
use crate::lint::javascript::{Code, MOST_ERRORS};
use crate::lint::rules::SWALLOWED_STATEMENT;

pub fn check(code: &Code<'_>, found: &mut Found) {
    let calls = code.nodes.iter().filter_map(|node| match node.kind() {
        AstKind::CallExpression(call)
            if code.text(call.callee.span()).starts_with("assert_throws_") =>
        {
            Some(call.span)
        }
        _ => None,
    });
    let has_comment = |call: &oxc_span::Span| {
        let first_line = code
            .text(*call)
            .split_once('\n')
            .map_or("", |(line, _)| line);
        let comments = code
            .semantic
            .comments_range(call.start..call.start + first_line.len() as u32);
        comments.into_iter().any(|comment| {
            first_line[..(comment.span.start - call.start) as usize]
                .trim_end()
                .ends_with(';')
        })
    };
    let places = calls
        .filter(has_comment)
        .take(MOST_ERRORS)
        .map(|call| code.trace(call));
    for place in places.filter(|place| place.text().contains("@assert")) {
        let message = "a comment follows the `;`, so `@assert throws` takes in the next statement";
        found.report(
            code.cell,
            SWALLOWED_STATEMENT
                .at(&place, message)
                .help("put the comment on the line above"),
        );
    }
}
