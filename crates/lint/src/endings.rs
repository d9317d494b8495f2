//! `never-done`: a test that nothing ends.

use crate::Found;
use crate::code_rules::MOST_ERRORS;
use crate::harness::{Ending, Test, deferral};
use crate::javascript::CellCode;
use crate::rules::NEVER_DONE;

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let Some(first) = code.nodes.first().filter(|_| code.key() == "code") else {
        return;
    };
    // The template defines one test around the code, or the code defines its own.
    let own = code
        .nodes
        .iter()
        .filter_map(|node| Test::defined_by(code, node.kind().as_call_expression()?));
    let tests = Test::around(code, first).into_iter().chain(own);
    for test in tests
        .filter(|test| test.ending == Ending::Done)
        .take(MOST_ERRORS)
    {
        if code
            .nodes_in(test.function)
            .any(|node| test.may_be_ended_by(code, node))
        {
            continue;
        }
        // A template's own `async_test` may call `done` after the code, unless it is asked not to.
        let is_async = code.cell.text("test_type").ok().flatten().as_deref() == Some("async");
        let (place, help) = match deferral(code, test.function) {
            Some(call) => (code.trace(call), "remove `deferTest()`"),
            None if code.holds(test.call) => (code.trace(test.call), "use `test`"),
            None if !is_async => continue,
            None => (
                code.cell.variant.span_of("test_type").clone(),
                "set `test_type: sync`",
            ),
        };
        let message = "nothing calls `t.done()`, so the test can only fail or time out";
        let help = format!("call it when the test is over; if nothing is to be waited for, {help}");
        found.report(code.cell, NEVER_DONE.at(&place, message).help(help));
    }
}
