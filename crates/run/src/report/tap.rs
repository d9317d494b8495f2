//! Results as TAP version 13: a line for each subtest, and for each test that is more than its subtests.

use serde_json::json;

use crate::report::{BrowserReport, Entry, printable};
use crate::result::{Status, Verdict};

pub fn render(reports: &[BrowserReport]) -> String {
    let mut points = Vec::new();
    for report in reports {
        for entry @ Entry { result, .. } in &report.entries {
            let name = format!("{} > {}", report.browser, result.id);
            let subtests = result.subtests.iter();
            points.extend(subtests.map(|subtest| {
                (
                    format!("{name} > {}", subtest.name),
                    &subtest.verdict,
                    entry,
                )
            }));
            if result.subtests.is_empty()
                || result.verdict.status != Status::Ok
                || !result.verdict.is_expected()
            {
                points.push((name, &result.verdict, entry));
            }
        }
    }
    let lines = points
        .iter()
        .zip(1..)
        .map(|((name, verdict, entry), number)| point(number, name, verdict, entry));
    format!(
        "TAP version 13\n{}1..{}",
        lines.collect::<String>(),
        points.len()
    )
}

fn point(number: usize, name: &str, verdict: &Verdict, entry: &Entry) -> String {
    let one_line = |text: &str| {
        printable(text)
            .replace('\\', "\\\\")
            .replace('#', "\\#")
            .replace('\n', " ")
    };
    let point = format!("ok {number} - {}", one_line(name));
    match verdict.status {
        _ if !verdict.is_expected() => {
            let expected = itertools::join(&verdict.expected, ", ");
            let mut block = format!(
                "not {point}\n  ---\n  status: {}\n  expected: [{expected}]\n",
                verdict.status
            );
            // A JSON string is YAML too.
            block.extend(
                verdict
                    .message
                    .iter()
                    .map(|message| format!("  message: {}\n", json!(printable(message)))),
            );
            block.extend(
                entry
                    .definition
                    .iter()
                    .map(|span| format!("  at: {}\n", json!(span.to_string()))),
            );
            block + "  ...\n"
        }
        Status::Ok | Status::Pass => point + "\n",
        Status::Skip => {
            format!(
                "{point} # SKIP {}",
                one_line(verdict.message.as_deref().unwrap_or_default())
            )
            .trim_end()
            .to_owned()
                + "\n"
        }
        status => format!("not {point} # TODO expected {status}\n"),
    }
}
