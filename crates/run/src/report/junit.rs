//! Results as JUnit XML: a suite for each browser and test, and a case for each subtest.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::report::{BrowserReport, Entry, printable, status_line};
use crate::result::{Status, Verdict};

pub fn render(reports: &[BrowserReport]) -> String {
    let mut junit = Report::new("wptsmith");
    for report in reports {
        junit.add_test_suites(
            report
                .entries
                .iter()
                .map(|entry| suite(&report.browser, entry)),
        );
    }
    let xml = junit.to_string().expect("writing to a string cannot fail");
    keep_white_space_in_attributes(xml.trim_end())
}

/// A parser reads a plain newline or tab in an attribute as a space.
fn keep_white_space_in_attributes(xml: &str) -> String {
    // Quotes in text are escaped, so every second piece is an attribute's value.
    let mut pieces: Vec<String> = xml.split('"').map(String::from).collect();
    for value in pieces.iter_mut().skip(1).step_by(2) {
        *value = value.replace('\n', "&#10;").replace('\t', "&#9;");
    }
    pieces.join("\"")
}

fn is_success(verdict: &Verdict) -> bool {
    verdict.is_expected() && matches!(verdict.status, Status::Ok | Status::Pass)
}

fn case_status(verdict: &Verdict, entry: &Entry) -> TestCaseStatus {
    let mut status = match verdict.status {
        _ if is_success(verdict) => return TestCaseStatus::success(),
        _ if verdict.is_expected() => TestCaseStatus::skipped(),
        Status::Error | Status::Timeout | Status::Crash => {
            TestCaseStatus::non_success(NonSuccessKind::Error)
        }
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    let message = verdict
        .message
        .clone()
        .unwrap_or_else(|| status_line(verdict));
    let mut description = format!("{}: {message}", status_line(verdict));
    if let Some(span) = &entry.definition {
        description += &format!("\ndefined at {span}");
    }
    status.set_message(printable(&message));
    status.set_description(printable(&description));
    status
}

fn suite(browser: &str, entry: &Entry) -> TestSuite {
    let result = &entry.result;
    let subtests = result.subtests.iter();
    let mut cases: Vec<_> = subtests
        .map(|subtest| (&subtest.name, &subtest.verdict))
        .collect();
    if cases.is_empty() || !is_success(&result.verdict) {
        cases.push((&result.id, &result.verdict));
    }
    let name = printable(&format!("{browser} {}", result.id));
    let share = result.duration.div_f64(cases.len() as f64);
    let mut suite = TestSuite::new(&name);
    suite.set_time(result.duration);
    for (case_name, verdict) in cases {
        let mut case = TestCase::new(printable(case_name), case_status(verdict, entry));
        case.set_classname(&name).set_time(share);
        suite.add_test_case(case);
    }
    if !result.console.is_empty() {
        suite.set_system_err(printable(&result.console.join("\n")));
    }
    suite
}
