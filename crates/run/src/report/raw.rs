//! Results in the format of `wpt run --log-raw`: mozlog's events, one JSON object to a line.

use std::time::{Duration, UNIX_EPOCH};

use serde_json::{Value, json};

use crate::report::BrowserReport;
use crate::result::Verdict;

/// A result keeps only its duration, so every test's events are timed from the start of the run.
pub fn render(report: &BrowserReport) -> String {
    let mut lines = Vec::new();
    let mut log = |action: &str, elapsed: Duration, details: Value| {
        let time = (report.started + elapsed).duration_since(UNIX_EPOCH);
        let mut event = json!({
            "action": action,
            "time": time.unwrap_or_default().as_millis() as u64,
            "thread": "MainThread",
            "pid": std::process::id(),
            "source": "web-platform-tests",
        });
        if let (Value::Object(event), Value::Object(details)) = (&mut event, details) {
            event.extend(details);
        }
        lines.push(event.to_string());
    };
    let results = || report.entries.iter().map(|entry| &entry.result);
    let ids: Value = results().map(|result| result.id.as_str()).collect();
    let suite = json!({ "tests": { "default": ids }, "run_info": report.run_info });
    log("suite_start", Duration::ZERO, suite);
    for result in results() {
        log("test_start", Duration::ZERO, json!({ "test": result.id }));
        for subtest in &result.subtests {
            let names = json!({ "test": result.id, "subtest": subtest.name });
            let details = with_verdict(names, &subtest.verdict);
            log("test_status", result.duration, details);
        }
        let details = with_verdict(json!({ "test": result.id }), &result.verdict);
        log("test_end", result.duration, details);
    }
    log("suite_end", report.duration, json!({}));
    lines.join("\n")
}

/// mozlog leaves out what is empty, and `expected` where it equals the status.
fn with_verdict(mut details: Value, verdict: &Verdict) -> Value {
    details["status"] = verdict.status.name().into();
    if let Some(message) = &verdict.message {
        details["message"] = message.as_str().into();
    }
    if let [usual, intermittent @ ..] = &verdict.expected[..] {
        if *usual != verdict.status {
            details["expected"] = usual.name().into();
        }
        if !intermittent.is_empty() {
            details["known_intermittent"] = intermittent.iter().map(|it| it.name()).collect();
        }
    }
    details
}
