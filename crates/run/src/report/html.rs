//! Results as one page that needs no other file, with the screenshots of failed reftests.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use rayon::prelude::*;

use crate::reftest;
use crate::report::{BrowserReport, Entry, escape, headline, text};

pub fn render(reports: &[BrowserReport]) -> String {
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>Test results</title>\n\
         <style>\n{}</style>\n<h1>Test results</h1>\n",
        include_str!("report.css")
    );
    for report in reports {
        let browser = escape(&report.browser);
        let totals = text::totals(report);
        page += &format!("<h2>{browser}</h2>\n<p>{totals}</p>\n");
        page.extend(
            text::skips(report)
                .iter()
                .map(|line| format!("<p class=\"note\">{}</p>\n", escape(line))),
        );
        let (expected, failures): (Vec<_>, Vec<_>) = report
            .entries
            .iter()
            .partition(|entry| entry.result.is_expected());
        page += &failures
            .par_iter()
            .map(|entry| failure(entry))
            .collect::<String>();
        if !expected.is_empty() {
            page += &format!(
                "<details>\n<summary>{} as expected</summary>\n<table>\n",
                expected.len()
            );
            page.extend(expected.iter().map(|Entry { result, .. }| {
                format!(
                    "<tr><td>{}<td>{}\n",
                    result.verdict.status,
                    escape(&result.id)
                )
            }));
            page += "</table>\n</details>\n";
        }
    }
    page + "</html>"
}

fn failure(entry: &Entry) -> String {
    let status = headline(&entry.result);
    let id = escape(&entry.result.id);
    let details = escape(&text::details(entry, usize::MAX));
    let mut section = format!("<section>\n<h3><b>{status}</b> {id}</h3>\n<pre>{details}</pre>\n");
    if let Some(comparison) = &entry.result.comparison {
        let figure = |caption: &str, png: &[u8]| {
            let caption = escape(caption);
            let data = BASE64_STANDARD.encode(png);
            format!(
                "<figure tabindex=\"0\"><figcaption>{caption}</figcaption>\
                 <img alt=\"{caption}\" src=\"data:image/png;base64,{data}\"></figure>\n"
            )
        };
        let name = comparison.reference.rsplit('/').next().unwrap_or_default();
        section += "<div class=\"shots\">\n";
        section += &figure("Test", &comparison.test_png);
        section += &figure(&format!("Reference: {name}"), &comparison.reference_png);
        section.extend(
            reftest::difference_png(comparison).map(|png| figure("Difference, in red", &png)),
        );
        section += "</div>\n";
    }
    section + "</section>\n"
}
