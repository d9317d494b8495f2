//! Results as JUnit XML: a suite for each browser and test, and a case for each subtest.

use crate::report::{BrowserReport, Entry, escape, status_line};
use crate::result::{Status, Verdict};

pub fn render(reports: &[BrowserReport]) -> String {
    let suites = reports.iter().flat_map(|report| {
        report
            .entries
            .iter()
            .map(|entry| suite(&report.browser, entry))
    });
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n{}</testsuites>",
        suites.collect::<String>()
    )
}

fn attribute(text: &str) -> String {
    escape(text).replace('\n', "&#10;").replace('\t', "&#9;")
}

/// The element inside a case, if it has one.
fn mark(verdict: &Verdict) -> Option<&'static str> {
    match (verdict.is_expected(), verdict.status) {
        (true, Status::Ok | Status::Pass) => None,
        (true, _) => Some("skipped"),
        (false, Status::Error | Status::Timeout | Status::Crash) => Some("error"),
        (false, _) => Some("failure"),
    }
}

fn suite(browser: &str, Entry { result, definition }: &Entry) -> String {
    let mut cases: Vec<_> = result
        .subtests
        .iter()
        .map(|subtest| (&subtest.name, &subtest.verdict))
        .collect();
    if cases.is_empty() || mark(&result.verdict).is_some() {
        cases.push((&result.id, &result.verdict));
    }
    let count = |wanted| {
        cases
            .iter()
            .filter(|(_, verdict)| mark(verdict) == Some(wanted))
            .count()
    };
    let name = attribute(&format!("{browser} {}", result.id));
    let seconds = result.duration.as_secs_f64();
    let mut xml = format!(
        "  <testsuite name=\"{name}\" tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\" time=\"{seconds:.3}\">\n",
        cases.len(),
        count("failure"),
        count("error"),
        count("skipped"),
    );
    for (case, verdict) in &cases {
        let share = seconds / cases.len() as f64;
        xml += &format!(
            "    <testcase classname=\"{name}\" name=\"{}\" time=\"{share:.3}\"",
            attribute(case)
        );
        let Some(mark) = mark(verdict) else {
            xml += "/>\n";
            continue;
        };
        let message = verdict
            .message
            .clone()
            .unwrap_or_else(|| status_line(verdict));
        let place = definition
            .as_ref()
            .map(|span| format!("\ndefined at {span}"))
            .unwrap_or_default();
        let body = escape(&format!("{}: {message}{place}", status_line(verdict)));
        xml += &format!(
            ">\n      <{mark} message=\"{}\">{body}</{mark}>\n    </testcase>\n",
            attribute(&message)
        );
    }
    if !result.console.is_empty() {
        xml += &format!(
            "    <system-err>{}</system-err>\n",
            escape(&result.console.join("\n"))
        );
    }
    xml + "  </testsuite>\n"
}
