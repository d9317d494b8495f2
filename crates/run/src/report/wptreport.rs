//! Results in the format of `wpt run --log-wptreport`.

use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::{Value, json};

use crate::report::{BrowserReport, Entry};
use crate::result::{Status, Verdict};

pub fn render(report: &BrowserReport) -> String {
    let milliseconds = |time: SystemTime| {
        time.duration_since(UNIX_EPOCH)
            .unwrap_or_default()
            .as_millis() as u64
    };
    let result = |Entry { result, .. }: &Entry| {
        let subtests = result
            .subtests
            .iter()
            .map(|subtest| with(json!({ "name": subtest.name }), &subtest.verdict));
        let duration = result.duration.as_millis() as u64;
        let test = json!({ "test": result.id, "subsuite": "", "subtests": Value::from_iter(subtests), "duration": duration });
        with(test, &result.verdict)
    };
    let report = json!({
        "run_info": report.run_info,
        "time_start": milliseconds(report.started),
        "time_end": milliseconds(report.started + report.duration),
        "subsuites": { "": { "subsuite": "" } },
        "results": Value::from_iter(report.entries.iter().map(result)),
    });
    report.to_string()
}

/// `expected` appears only where it differs from the status.
fn with(mut object: Value, verdict: &Verdict) -> Value {
    object["status"] = verdict.status.name().into();
    object["message"] = verdict.message.clone().into();
    if let Some(expected) = verdict
        .expected
        .first()
        .filter(|expected| **expected != verdict.status)
    {
        object["expected"] = expected.name().into();
    }
    object["known_intermittent"] = verdict
        .expected
        .iter()
        .skip(1)
        .copied()
        .map(Status::name)
        .collect();
    object
}
