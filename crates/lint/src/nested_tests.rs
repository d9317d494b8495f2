//! A subtest that `code` defines although the page has already wrapped that code in one.
//!
//! The outer subtest then passes whatever the inner ones find, and is counted among the results.

use oxc_ast::ast::Expression;

use crate::Found;
use crate::harness::Test;
use crate::javascript::CellCode;
use crate::rules::NESTED_TEST;

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let vocabulary = code.cell.vocabulary();
    let wrapper = code
        .nodes
        .first()
        .and_then(|first| Test::around(code, first));
    if !vocabulary.has_markup
        || code.key() != "code"
        || code.cell.variant.entry("files").is_some()
        || wrapper.is_none_or(|test| code.holds(test.call))
    {
        return;
    }
    let inner = code.nodes.iter().find_map(|node| {
        let Expression::Identifier(callee) = &node.kind().as_call_expression()?.callee else {
            return None;
        };
        let defines_test = matches!(callee.name.as_str(), "test" | "promise_test" | "async_test");
        (defines_test && code.semantic.is_reference_to_global_variable(callee)).then_some(callee)
    });
    let Some(callee) = inner else {
        return;
    };
    let message = format!("`{}` stands in code that is already a subtest", callee.name);
    let mut help = "to make your own subtests, set `test_type: none`".to_owned();
    if !vocabulary.is_format_2 {
        help += ", and `format: 2` at the top of this file";
    }
    let finding = NESTED_TEST.at(&code.trace(callee.span), message);
    found.report(code.cell, finding.help(help));
}
