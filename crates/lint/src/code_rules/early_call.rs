//! `early-call`: a call where a callback belongs, so that it happens at once and nothing happens later.
//!
//! ```js
//! image.onload = t.done();
//! requestAnimationFrame(takeScreenshot());
//! ```

use oxc_span::GetSpan;

use crate::code_rules::Check;
use crate::harness::{ASSERTIONS, function_name, is_callback, method_name};
use crate::rules::EARLY_CALL;

pub fn check(check: &mut Check<'_>) {
    let code = check.code;
    for (node, call) in code.calls() {
        // Only these are known to return no function.
        let returns_nothing = match (function_name(call), method_name(call)) {
            (Some("done" | "resolve" | "takeScreenshot"), _) | (_, Some("done" | "step")) => true,
            (Some(name), _) => {
                name.starts_with("assert_") && ASSERTIONS.iter().any(|(own, _)| *own == name)
            }
            _ => false,
        };
        if returns_nothing && is_callback(code, node) {
            let name = code.text(call.callee.span());
            let message =
                format!("`{name}` is called at once, where a function to call later is expected");
            let help = match method_name(call) {
                Some("step") => "use `step_func`".into(),
                _ => format!("write `() => {name}(…)`"),
            };
            check.add(&EARLY_CALL, call.callee.span(), message, help);
        }
    }
}
