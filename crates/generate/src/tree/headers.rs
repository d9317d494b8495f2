//! A `.headers` file has no room for a notice, so the page beside it shows that it was generated.

use crate::plan::Plan;
use crate::tree::Ledger;

/// Whether `path` holds headers that a generated page no longer has. That page is planned, or is an orphan itself.
pub fn is_leftover_headers(
    plan: &Plan,
    ledger: &Ledger,
    path: &str,
    is_orphan: impl Fn(&str) -> bool,
) -> bool {
    let Some(page) = path.strip_suffix(".headers") else {
        return false;
    };
    if plan.output(path).is_some() {
        return false;
    }
    let suite = match plan.output(page) {
        Some(output) => Some(output.origin.suite),
        None if is_orphan(page) => ledger.suite_answering_for(plan, page),
        None => None,
    };
    suite.is_some_and(|suite| suite.describe().writes_headers())
}
