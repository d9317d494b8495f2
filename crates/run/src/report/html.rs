//! Results as one page that needs no other file, with the screenshots of failed reftests.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use minijinja::{Environment, Value, context};
use rayon::prelude::*;

use crate::reftest;
use crate::report::{BrowserReport, Entry, headline, printable, text};
use crate::result::Comparison;

pub fn render(reports: &[BrowserReport]) -> String {
    let browsers: Vec<Value> = reports.iter().map(browser).collect();
    let values = context! { browsers, style => include_str!("report.css") };
    // The name's ending turns escaping on.
    Environment::new()
        .render_named_str("report.html", include_str!("report.html"), values)
        .expect("the report's template is valid")
}

fn browser(report: &BrowserReport) -> Value {
    let entries = report.entries.iter();
    let (expected, failures): (Vec<_>, Vec<_>) =
        entries.partition(|entry| entry.result.is_expected());
    let row = |Entry { result, .. }: &Entry| {
        context! { status => result.verdict.status.name(), id => printable(&result.id) }
    };
    context! {
        name => printable(&report.browser),
        totals => text::totals(report),
        skips => text::skips(report),
        failures => failures.into_par_iter().map(failure).collect::<Vec<_>>(),
        expected => expected.into_iter().map(row).collect::<Vec<_>>(),
    }
}

fn failure(entry: &Entry) -> Value {
    context! {
        status => headline(&entry.result),
        id => printable(&entry.result.id),
        details => text::details(entry, usize::MAX),
        figures => entry.result.comparison.as_ref().map(figures).unwrap_or_default(),
    }
}

fn figures(comparison: &Comparison) -> Vec<Value> {
    let figure = |caption: &str, png: &[u8]| {
        context! { caption => printable(caption), base64 => BASE64_STANDARD.encode(png) }
    };
    let name = comparison.reference.rsplit('/').next().unwrap_or_default();
    let mut figures = vec![
        figure("Test", &comparison.test_png),
        figure(&format!("Reference: {name}"), &comparison.reference_png),
    ];
    figures
        .extend(reftest::difference_png(comparison).map(|png| figure("Difference, in red", &png)));
    figures
}
