//! The audit's counts, and the tests that it could not judge.

use std::collections::BTreeMap;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostics, counted};

/// For each reason, unless all are asked for.
const MOST_NAMES: usize = 10;

#[derive(Default)]
pub struct Summary {
    pub findings: Diagnostics,
    /// How many tests were judged in full.
    pub audited: usize,
    /// The IDs of the others, by reason.
    pub unaudited: BTreeMap<&'static str, Vec<String>>,
}

impl Summary {
    pub fn render(&self, names_all: bool) -> String {
        let mut lines = Vec::new();
        for (reason, tests) in &self.unaudited {
            lines.push(format!("Not audited, because {reason}:"));
            let named = if names_all { tests.len() } else { MOST_NAMES };
            lines.extend(tests.iter().take(named).map(|test| format!("  {test}")));
            if tests.len() > named {
                let more = tests.len() - named;
                lines.push(format!("  and {more} more, which --verbose names"));
            }
        }
        let unaudited: usize = self.unaudited.values().map(Vec::len).sum();
        let mut totals = format!(
            "audit: {} audited, {unaudited} not; {}",
            counted(self.audited, "test"),
            counted(self.findings.iter().count(), "finding")
        );
        let rules = self.findings.iter().filter_map(|finding| finding.rule);
        let by_rule = rules
            .sorted()
            .dedup_with_count()
            .map(|(count, rule)| format!("{count} {rule}"))
            .join(", ");
        if !by_rule.is_empty() {
            totals += &format!(" ({by_rule})");
        }
        lines.push(totals);
        lines.join("\n")
    }
}
