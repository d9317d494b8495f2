//! `late-change`: a reftest that is captured while its code still waits to change the page.
//!
//! After `setTimeout(() => box.remove(), 500)`, the screenshot shows the box unless the page has `reftest-wait`.

use wptsmith_lint::rules::LATE_CHANGE;

use crate::findings::{Findings, Rank};
use crate::{Page, Rendering};

pub(super) fn check(page: &Page, renderings: &[&Rendering], findings: &mut Findings<'_>) {
    for wait in &page.probes.waits {
        let is_pending = |one: &&Rendering| {
            one.reached.contains(&wait.begin) && !one.reached.contains(&wait.end)
        };
        if renderings.iter().all(is_pending) {
            let message = "the page was captured while this code still waited to change it";
            let help = match page.file.origin {
                Some(_) => "use `test_type: promise`, and `await` the change",
                None => {
                    "keep the class `reftest-wait` on the root element until the change is made"
                }
            };
            let finding = page.file.finding(&LATE_CHANGE, wait.range.clone(), message);
            findings.add(Rank::ProvesNothing, page, finding.help(help));
        }
    }
}
