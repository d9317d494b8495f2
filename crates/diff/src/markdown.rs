//! The report as a pull-request comment. Users' text appears only as code, where it is inert.

use itertools::Itertools;
use wptsmith_core::diagnostic::counted;

use crate::plain::{short, signed};
use crate::rendering::{Rendering, Trend};
use crate::report::{Entry, Report};

/// GitHub allows 65,536 characters. Bytes are never fewer, and a workflow may add a line or two.
const MOST_BYTES: usize = 64_000;

/// The most that is shown of each section and entry.
#[derive(Clone, Copy)]
struct Detail {
    entries: usize,
    files: usize,
    lines: usize,
}

impl Detail {
    /// Fewer lines at first, so that every group is named for as long as possible.
    fn less(self) -> Self {
        const FEW_LINES: usize = 10;
        if self.lines >= FEW_LINES {
            Self {
                files: self.files.div_ceil(2),
                lines: self.lines / 2,
                ..self
            }
        } else {
            Self {
                entries: self.entries * 3 / 4,
                files: 1,
                ..self
            }
        }
    }
}

impl Report {
    pub fn to_markdown(&self) -> String {
        const LEAST_ENTRY_BYTES: usize = 32;
        let mut detail = Detail {
            entries: MOST_BYTES / LEAST_ENTRY_BYTES,
            files: 6,
            lines: 64,
        };
        loop {
            let text = self.markdown_with(detail);
            if text.len() <= MOST_BYTES || detail.entries == 0 {
                return text;
            }
            detail = detail.less();
        }
    }

    fn markdown_with(&self, detail: Detail) -> String {
        let base = self.base.as_deref().map_or("the disk".to_owned(), code);
        let mut blocks = vec![format!(
            "## Generated tests\n\n**{}**, compared with {base}.",
            self.headline
        )];
        if let Some(rendering) = &self.rendering {
            blocks.push(format!("### Verdicts in {}", code(&rendering.browser)));
            blocks.push(rendering.summary());
            blocks.extend(verdicts(rendering, detail.entries));
        }
        for section in &self.sections {
            blocks.push(format!("### {}", section.title));
            blocks.extend(
                section
                    .entries
                    .iter()
                    .take(detail.entries)
                    .map(|entry| block(entry, detail)),
            );
            if let Some(rest) = section
                .entries
                .get(detail.entries..)
                .filter(|rest| !rest.is_empty())
            {
                let groups = counted(rest.len(), "more group");
                blocks.push(format!(
                    "**Left out for lack of room: {groups}.** See `wptsmith diff --format html`."
                ));
            }
        }
        blocks.extend(self.notes.iter().map(|(note, _)| note.clone()));
        blocks.join("\n\n")
    }
}

/// A table of at most `most_rows` tests.
fn verdicts(rendering: &Rendering, most_rows: usize) -> Option<String> {
    rendering.tests.first()?;
    let mut table = String::from("| Test | Before | After | Change |\n|---|---|---|---|");
    for test in rendering.tests.iter().take(most_rows) {
        let [before, after] = test.verdicts();
        // A bar ends a cell even within code, and a backslash could undo its escape.
        let id = code(&test.id.replace('\\', "%5C").replace('|', "%7C"));
        let stress = if test.trend() == Trend::NewFailure {
            "**"
        } else {
            ""
        };
        table += &format!(
            "\n| {id} | {before} | {after} | {stress}{}{stress} |",
            test.trend().name()
        );
    }
    if let rest @ 1.. = rendering.tests.len().saturating_sub(most_rows) {
        table += &format!(
            "\n\n**Left out for lack of room: {}.**",
            counted(rest, "more test")
        );
    }
    Some(table)
}

fn block(entry: &Entry, detail: Detail) -> String {
    let causes = entry.causes.iter().map(|cause| code(cause)).join(", ");
    let mut text = format!("{causes} ({})\n", entry.facts.join("; "));
    let shown = entry
        .files
        .len()
        .min(if entry.has_example() { 1 } else { detail.files });
    text.extend(
        entry.files[..shown]
            .iter()
            .map(|file| format!("\n- {}", code(file))),
    );
    if entry.files.len() > shown {
        text += &format!(" and {} more", entry.files.len() - shown);
    }
    if let Some(advice) = &entry.advice {
        text += &format!("\n\n{}", advice.with_example(code));
    }
    if entry.excerpt.length > 0 {
        let mut lines = entry
            .excerpt
            .lines
            .iter()
            .take(detail.lines)
            .map(signed)
            .join("\n");
        if entry.excerpt.length > detail.lines {
            lines += &format!(
                "\n@@ {}",
                counted(entry.excerpt.length - detail.lines, "more line")
            );
        }
        let fence = fence(&lines, 3);
        text += &format!("\n\n{fence}diff\n{lines}\n{fence}");
    }
    text
}

/// More backticks than `text` has in a row. The shortest is `least` long.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn code(text: &str) -> String {
    // A long run of backticks is past what GitHub pairs up in a span.
    let text = short(text).replace("````", "```\u{2009}`");
    let fence = fence(&text, 1);
    let pad = if fence.len() > 1 || text.is_empty() {
        " "
    } else {
        ""
    };
    format!("{fence}{pad}{text}{pad}{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backticks_in_a_name_cannot_end_its_code_span() {
        assert_eq!(code("a"), "`a`");
        assert_eq!(code("a``b"), "``` a``b ```");
    }
}
