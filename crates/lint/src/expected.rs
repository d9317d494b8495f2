//! A test that shows a green picture as expected, and asserts that a pixel is clear.

use oxc_ast::ast::CallExpression;
use oxc_span::GetSpan;

use crate::Found;
use crate::javascript::CellCode;
use crate::pixels::{is_pixel_assertion, number};
use crate::rules::GREEN_BUT_CLEAR;

/// How the names of methods that paint start.
const PAINTING: [&str; 5] = ["fill", "stroke", "draw", "put", "endLayer"];

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let Some(entry) = code.cell.variant.entry("expected") else {
        return;
    };
    let expected = code.cell.text("expected").ok().flatten();
    if expected.is_none_or(|text| text.trim() != "green") {
        return;
    }
    // The picture is of the end, so a pixel may be clear before the last painting.
    let paints = |call: &CallExpression<'_>| {
        let name = call.callee_name().unwrap_or_default();
        PAINTING.iter().any(|start| name.starts_with(start))
    };
    let calls = code.nodes.iter().rev();
    let calls = calls.filter_map(|node| node.kind().as_call_expression());
    let final_calls = calls.take_while(|call| !paints(call));
    if let Some(call) = final_calls.filter(|call| asserts_clear(code, call)).last() {
        let message = "this asserts transparent black, but the expected picture is green";
        let finding = GREEN_BUT_CLEAR
            .at(&code.trace(call.span()), message)
            .help("assert `0,255,0,255`, or write `expected: clear`")
            .related(entry.value.span(), "the picture is chosen here");
        found.report(code.cell, finding);
    }
}

fn asserts_clear(code: &CellCode<'_>, call: &CallExpression<'_>) -> bool {
    let [_canvas, _x, _y, red, green, blue, alpha, ..] = &call.arguments[..] else {
        return false;
    };
    is_pixel_assertion(code, call)
        && [red, green, blue, alpha]
            .iter()
            .all(|channel| channel.as_expression().and_then(number) == Some(0.0))
}
