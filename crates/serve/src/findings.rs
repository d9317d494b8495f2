//! Lint's findings. A page asks for them after it has loaded, so that lint does not delay a reload.

use std::collections::BTreeSet;
use std::sync::Arc;

use minijinja::context;
use wptsmith_browser::http::Response;
use wptsmith_core::diagnostic::{Diagnostics, counted};
use wptsmith_generate::plan::Plan;
use wptsmith_sources::Sources;

use crate::state::State;
use crate::templates;
use crate::test_page::files_of;

/// For the test in `file`, or for all if that is empty.
pub fn fragment(state: &State, file: &str) -> Response {
    // Invalid definitions cannot be linted, and the page shows their errors.
    let Some(plan) = state.plan.as_deref().filter(|_| !state.errors.has_errors()) else {
        return Response::text(200, "");
    };
    let findings = match plan.output(file) {
        Some(output) => {
            let paths = files_of(plan, output).map(|own| own.path.clone());
            lint(plan, Some(&paths.collect()))
        }
        None => state.all_findings.get_or_init(|| lint(plan, None)).clone(),
    };
    let values = context! {
        findings => templates::diagnostics(&findings),
        summary => counted(findings.iter().count(), "lint finding"),
        is_open => !file.is_empty(),
    };
    templates::fragment("findings.html", values)
}

fn lint(plan: &Plan, wanted: Option<&BTreeSet<String>>) -> Diagnostics {
    // What lint reads must not become an input that the generator's watch waits for.
    let sources = Sources::new(Arc::clone(plan.workspace.sources.view()));
    let report = wptsmith_lint::lint(&plan.workspace.with_sources(sources), wanted);
    report.map_or_else(|faults| faults, |report| report.findings)
}
