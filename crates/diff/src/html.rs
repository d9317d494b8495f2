//! The report as one page that loads nothing and runs nothing. `report.html` lays out the values made here.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use minijinja::{Environment, Value, context};
use rayon::prelude::*;
use wptsmith_core::diagnostic::counted;

use crate::hunks::{Kind, Line};
use crate::plain::{signed, visible};
use crate::rendering::{Rendering, TestChange};
use crate::report::{Entry, Report};
use crate::screenshots;

/// Once its examples are this large, entries only name their files.
const MOST_BYTES: usize = 32 << 20;
const LONGEST_LINE: usize = 4000;
/// A longer list of files starts folded.
const MOST_OPEN: usize = 6;

impl Report {
    pub fn to_html(&self) -> String {
        let mut bytes = 0;
        let mut sections = Vec::new();
        for section in &self.sections {
            let entries = section.entries.iter().map(|one| entry(one, &mut bytes));
            sections.push(context! { title => section.title, entries => entries.collect_vec() });
        }
        let notes = self
            .notes
            .iter()
            .map(|(text, files)| context! { text, files => shown(files) });
        let values = context! {
            headline => &self.headline,
            base => self.base.as_deref().map(visible),
            rendering => self.rendering.as_ref().map(rendering),
            sections,
            notes => notes.collect_vec(),
            style => include_str!("report.css"),
        };
        // The name's ending turns escaping on.
        Environment::new()
            .render_named_str("report.html", include_str!("report.html"), values)
            .expect("the report's template is valid")
    }
}

fn shown(names: &[String]) -> Vec<String> {
    names.iter().map(|name| visible(name)).collect()
}

/// `bytes` counts the size of the examples so far.
fn entry(entry: &Entry, bytes: &mut usize) -> Value {
    let is_short = !entry.has_example() && entry.files.len() <= MOST_OPEN;
    let (open, folded) = entry
        .files
        .split_at(if is_short { entry.files.len() } else { 1 });
    let has_room = *bytes <= MOST_BYTES;
    let lines = entry.excerpt.lines.iter().filter(|_| has_room);
    let pictures = entry
        .pictures
        .iter()
        .filter(|_| has_room)
        .flat_map(|pictures| {
            [
                ("Before", &pictures.before),
                ("After", &pictures.after),
                ("Difference", &pictures.difference),
            ]
        });
    *bytes += lines
        .clone()
        .map(|line| line.text.len().min(LONGEST_LINE))
        .sum::<usize>();
    *bytes += pictures.clone().map(|(_, png)| png.len()).sum::<usize>();
    let more = entry.excerpt.length - entry.excerpt.lines.len();
    let advice = entry.advice.as_ref();
    context! {
        causes => shown(&entry.causes),
        facts => entry.facts.join(" · "),
        files => shown(open),
        folded_files => shown(folded),
        folded_count => counted(folded.len(), "more file"),
        advice => advice.map(|advice| advice.text),
        example => advice.and_then(|advice| advice.example.as_deref()).map(visible),
        is_left_out => entry.has_example() && !has_room,
        figures => pictures.map(|(caption, png)| figure(caption, png)).collect_vec(),
        lines => lines.map(line).collect_vec(),
        more_lines => (more > 0).then(|| counted(more, "more line")),
    }
}

fn figure(caption: &str, png: &[u8]) -> Value {
    context! { caption, base64 => STANDARD.encode(png) }
}

/// Its parts are plain and marked by turns.
fn line(line: &Line) -> Value {
    let tag = match line.kind {
        Kind::Place | Kind::Context => "span",
        Kind::Removed => "del",
        Kind::Added => "ins",
    };
    let mut parts = Vec::new();
    if line.text.len() > LONGEST_LINE {
        parts.push(signed(line));
    } else {
        let mut done = 0;
        for mark in &line.marks {
            if let Some((plain, marked)) = line
                .text
                .get(done..mark.start)
                .zip(line.text.get(mark.clone()))
            {
                parts.extend([visible(plain), visible(marked)]);
                done = mark.end;
            }
        }
        parts.push(visible(&line.text[done..]));
        parts[0].insert(0, line.kind.sign());
    }
    context! { tag, is_place => line.kind == Kind::Place, parts }
}

fn rendering(rendering: &Rendering) -> Value {
    context! {
        browser => visible(&rendering.browser),
        summary => rendering.summary(),
        tests => rendering.tests.par_iter().map(test).collect::<Vec<_>>(),
    }
}

fn test(test: &TestChange) -> Value {
    let [before, after] = test.verdicts();
    let figures = screenshots::figures(test);
    context! {
        id => visible(&test.id),
        old_id => test.old_id.as_deref().map(visible),
        trend => test.trend().name(),
        before,
        after,
        message => test.message().map(|message| message.lines().map(visible).join("\n")),
        figures => figures.iter().map(|(caption, png)| figure(caption, png)).collect_vec(),
    }
}
