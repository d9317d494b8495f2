//! The report as one page that loads nothing and runs nothing.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use wptsmith_core::diagnostic::counted;

use crate::hunks::{Kind, Line};
use crate::images::Pictures;
use crate::plain::{signed, visible};
use crate::report::{Entry, Report};

const STYLE: &str = include_str!("report.css");
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
/// Once the page is this large, entries only name their files.
const MOST_BYTES: usize = 48 << 20;
const LONGEST_LINE: usize = 4000;
/// A longer list of files starts folded.
const MOST_OPEN: usize = 6;

impl Report {
    pub fn to_html(&self) -> String {
        let headline = &self.headline;
        let base = self.base.as_ref().map_or("the disk".to_owned(), |base| {
            format!("<code>{}</code>", escaped(base))
        });
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>Generated tests: {headline}</title>\n<style>\n{STYLE}</style>\n\
             <header>\n<h1>{headline}</h1>\n<p>Generated tests, compared with {base}.</p>\n<nav>\n"
        );
        for (index, section) in self.sections.iter().enumerate() {
            page += &format!(
                "<a href=\"#part-{index}\">{} <b>{}</b></a>\n",
                section.title,
                section.entries.len()
            );
        }
        page += "</nav>\n</header>\n<main>\n";
        for (index, section) in self.sections.iter().enumerate() {
            page += &format!(
                "<section id=\"part-{index}\">\n<h2>{}</h2>\n",
                section.title
            );
            for entry in &section.entries {
                write_entry(entry, &mut page);
            }
            page += "</section>\n";
        }
        for (note, files) in &self.notes {
            page += &format!(
                "<details class=\"note\"><summary>{note}</summary>{}</details>\n",
                list(files)
            );
        }
        page + "</main>\n</html>"
    }
}

fn write_entry(entry: &Entry, page: &mut String) {
    let causes = entry
        .causes
        .iter()
        .map(|cause| format!("<code>{}</code>", escaped(cause)))
        .join(", ");
    *page += &format!(
        "<article>\n<header><h3>{causes}</h3><p>{}</p></header>\n",
        entry.facts.join(" · ")
    );
    let has_example = entry.has_example();
    let open = if has_example || entry.files.len() > MOST_OPEN {
        1
    } else {
        entry.files.len()
    };
    let (shown, folded) = entry.files.split_at(open);
    *page += &list(shown);
    if has_example && page.len() > MOST_BYTES {
        *page += "<p class=\"note\">Not shown, to keep this page small enough to open.</p>\n";
    } else if let Some(pictures) = &entry.pictures {
        *page += &figures(pictures);
    } else if has_example {
        *page += "<pre>";
        page.extend(entry.excerpt.lines.iter().map(line));
        let more = entry.excerpt.length - entry.excerpt.lines.len();
        if more > 0 {
            *page += &format!(
                "<span class=\"place\">@@ {}</span>",
                counted(more, "more line")
            );
        }
        *page += "</pre>\n";
    }
    if !folded.is_empty() {
        *page += &format!(
            "<details><summary>{}</summary>{}</details>\n",
            counted(folded.len(), "more file"),
            list(folded)
        );
    }
    *page += "</article>\n";
}

fn list(files: &[String]) -> String {
    format!(
        "<ul>\n{}</ul>\n",
        files
            .iter()
            .map(|file| format!("<li>{}</li>\n", escaped(file)))
            .join("")
    )
}

fn figures(pictures: &Pictures) -> String {
    let figure = |(caption, png): (&str, &Vec<u8>)| {
        let image = format!(
            "<img alt=\"{caption}\" src=\"data:image/png;base64,{}\">",
            STANDARD.encode(png)
        );
        format!("<figure>{image}<figcaption>{caption}</figcaption></figure>\n")
    };
    let figures = [
        ("Before", &pictures.before),
        ("After", &pictures.after),
        ("Difference", &pictures.difference),
    ]
    .map(figure)
    .concat();
    format!("<div class=\"pictures\">\n{figures}</div>\n")
}

fn line(line: &Line) -> String {
    let (open, close) = match line.kind {
        Kind::Place => ("<span class=\"place\">", "</span>"),
        Kind::Context => ("<span>", "</span>"),
        Kind::Removed => ("<del>", "</del>"),
        Kind::Added => ("<ins>", "</ins>"),
    };
    if line.text.len() > LONGEST_LINE {
        return format!("{open}{}{close}", escaped(&signed(line)));
    }
    let mut html = format!("{open}{}", line.kind.sign());
    let mut done = 0;
    for mark in &line.marks {
        if let Some((plain, marked)) = line
            .text
            .get(done..mark.start)
            .zip(line.text.get(mark.clone()))
        {
            html += &format!("{}<mark>{}</mark>", escaped(plain), escaped(marked));
            done = mark.end;
        }
    }
    html + &escaped(&line.text[done..]) + close
}

/// For the content of an element. No attribute holds users' text.
fn escaped(text: &str) -> String {
    visible(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
