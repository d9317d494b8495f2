//! Failures and totals, for people.

use std::collections::BTreeMap;

use anstyle::{AnsiColor, Style};
use itertools::Itertools;
use wptsmith_core::diagnostic::counted;

use crate::report::{BrowserReport, Entry, headline, printable, status_line};
use crate::result::{Status, TestResult};

const BAD: Style = AnsiColor::Red.on_default().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const DIM: Style = Style::new().dimmed();
const MOST_SUBTESTS: usize = 10;

/// Each unexpected result and each page's console output, then the totals.
pub fn render(reports: &[BrowserReport]) -> String {
    let mut text = String::new();
    for report in reports {
        for entry in &report.entries {
            let result = &entry.result;
            if !result.is_expected() || !result.console.is_empty() {
                let style = if result.is_expected() { GOOD } else { BAD };
                let status = headline(result);
                let id = printable(&result.id);
                let browser = &report.browser;
                text += &format!("{style}{status}{style:#} {id} {DIM}in {browser}{DIM:#}\n");
                text.extend(
                    details(entry, MOST_SUBTESTS)
                        .lines()
                        .map(|line| format!("  {line}\n")),
                );
                text.push('\n');
            }
        }
    }
    let totals = reports.iter().map(|report| {
        let style = if report
            .entries
            .iter()
            .all(|entry| entry.result.is_expected())
        {
            GOOD
        } else {
            BAD
        };
        let skips = skips(report)
            .into_iter()
            .map(|line| format!("\n  {line}"))
            .join("");
        format!(
            "{style}{}{style:#}: {}{skips}",
            report.browser,
            totals(report)
        )
    });
    text + &totals.format("\n").to_string()
}

/// All that explains one result, without styles.
pub fn details(entry: &Entry, most_subtests: usize) -> String {
    let result = &entry.result;
    let mut lines = Vec::from_iter(result.verdict.message.clone());
    let unexpected = result
        .subtests
        .iter()
        .filter(|subtest| !subtest.verdict.is_expected());
    for subtest in unexpected.clone().take(most_subtests) {
        lines.push(format!(
            "{} {}",
            status_line(&subtest.verdict),
            subtest.name
        ));
        lines.extend(
            subtest
                .verdict
                .message
                .iter()
                .flat_map(|message| message.lines())
                .map(|line| format!("  {line}")),
        );
    }
    if let more @ 1.. = unexpected.count().saturating_sub(most_subtests) {
        lines.push(format!("and {}", counted(more, "more subtest")));
    }
    let fuzzy = result
        .comparison
        .as_ref()
        .and_then(|comparison| comparison.passing_fuzzy.as_ref());
    lines.extend(fuzzy.map(|fuzzy| format!("would pass with fuzzy: {fuzzy}")));
    lines.extend(result.console.iter().map(|line| format!("console: {line}")));
    lines.extend(
        entry
            .definition
            .as_ref()
            .map(|span| format!("defined at {span}")),
    );
    printable(&lines.join("\n"))
}

pub fn totals(report: &BrowserReport) -> String {
    let results = || report.entries.iter().map(|entry| &entry.result);
    let is_good = |status| matches!(status, Status::Ok | Status::Pass | Status::Skip);
    let passes = |result: &TestResult| {
        is_good(result.verdict.status)
            && result
                .subtests
                .iter()
                .all(|subtest| is_good(subtest.verdict.status))
    };
    let words = [
        "passed",
        "failed as expected",
        "failed",
        "passed unexpectedly",
        "skipped",
    ];
    let counts = results().counts_by(|result| match (result.is_expected(), passes(result)) {
        _ if result.is_skipped() => words[4],
        (true, true) => words[0],
        (true, false) => words[1],
        (false, false) => words[2],
        (false, true) => words[3],
    });
    let mut parts = words
        .iter()
        .filter_map(|word| Some(format!("{} {word}", counts.get(word)?)))
        .peekable();
    let summary = if parts.peek().is_some() {
        parts.join(", ")
    } else {
        "no tests".into()
    };
    let subtests = counted(
        results().map(|result| result.subtests.len()).sum(),
        "subtest",
    );
    format!(
        "{summary} ({subtests}, {:.1} s)",
        report.duration.as_secs_f64()
    )
}

/// A line for each reason to skip.
pub fn skips(report: &BrowserReport) -> Vec<String> {
    let mut reasons = BTreeMap::<&str, usize>::new();
    for Entry { result, .. } in report
        .entries
        .iter()
        .filter(|entry| entry.result.is_skipped())
    {
        *reasons
            .entry(result.verdict.message.as_deref().unwrap_or_default())
            .or_default() += 1;
    }
    reasons
        .iter()
        .map(|(reason, count)| format!("{count} skipped: {}", printable(reason)))
        .collect()
}
