//! A worker test shares the reference of the offscreen test of the same name, even from another definition.

use foldhash::HashMap;
use wptsmith_core::diagnostic::Diagnostic;

use crate::draft::Draft;
use crate::output::{Output, Role};
use crate::suites::canvas::canvas_type::CanvasType;

/// Drops each worker's reference whose path an offscreen test has taken, with a warning if the two differ.
pub fn merge(draft: &mut Draft) {
    let is_reference_for = |output: &Output, canvas_type: CanvasType| {
        output.role != Role::Test && output.origin.target == Some(canvas_type.target())
    };
    let of_workers: Vec<Output> = draft
        .outputs
        .extract_if(.., |output| is_reference_for(output, CanvasType::Worker))
        .collect();
    let offscreen: HashMap<&str, &Output> = draft
        .outputs
        .iter()
        .filter(|output| is_reference_for(output, CanvasType::Offscreen))
        .map(|output| (output.path.as_str(), output))
        .collect();

    let mut unshared = Vec::new();
    for own in of_workers {
        match offscreen.get(own.path.as_str()) {
            Some(shared) if shared.origin.test == own.origin.test => {
                if *shared.bytes != *own.bytes {
                    draft.diagnostics.push(difference(&own, shared));
                }
            }
            _ => unshared.push(own),
        }
    }
    draft.outputs.append(&mut unshared);
}

fn difference(own: &Output, shared: &Output) -> Diagnostic {
    let test = &own.origin.test;
    let message = format!(
        "the worker test `{test}` gets the offscreen test's reference, which differs from its own"
    );
    Diagnostic::warning(&own.origin.definition, message)
        .help("if they draw different things, rename one")
        .related(&shared.origin.definition, "the reference comes from here")
}
