//! The report for a terminal.

use annotate_snippets::renderer::{AnsiColor, Style};
use itertools::Itertools;
use wptsmith_core::diagnostic::counted;

use crate::hunks::Kind;
use crate::plain::{short, signed};
use crate::rendering::{Rendering, Trend};
use crate::report::{Entry, Report};

const MOST_FILES: usize = 3;
const MOST_LINES: usize = 40;
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();

fn styled(style: Style, text: &str) -> String {
    format!("{style}{text}{style:#}")
}

impl Report {
    /// It holds colours, which the output stream drops unless it is a terminal.
    pub fn to_text(&self) -> String {
        let base = self.base.as_deref().map_or("the disk".to_owned(), short);
        let mut lines = vec![format!(
            "{}, compared with {base}.",
            styled(BOLD, &self.headline)
        )];
        if let Some(rendering) = &self.rendering {
            write_verdicts(rendering, &mut lines);
        }
        for section in &self.sections {
            lines.extend([String::new(), styled(BOLD.underline(), section.title)]);
            for entry in &section.entries {
                write_entry(entry, &mut lines);
            }
        }
        if !self.notes.is_empty() {
            lines.push(String::new());
        }
        for (note, files) in &self.notes {
            lines.push(note.clone());
            if files.len() <= MOST_FILES {
                lines.extend(files.iter().map(|file| format!("    {}", short(file))));
            }
        }
        lines.join("\n")
    }
}

/// Tests that pass as they did are only counted.
fn write_verdicts(rendering: &Rendering, lines: &mut Vec<String>) {
    let title = format!("Verdicts in {}", short(&rendering.browser));
    lines.extend([String::new(), styled(BOLD.underline(), &title)]);
    lines.push(format!("  {}", rendering.summary()));
    for test in rendering
        .tests
        .iter()
        .filter(|test| test.trend() != Trend::StillPassing)
    {
        let [before, after] = test.verdicts();
        lines.push(format!(
            "    {}: {}  ({before} → {after})",
            test.trend().name(),
            short(&test.id)
        ));
        let message = test.message().into_iter().flat_map(str::lines);
        lines.extend(message.map(|line| format!("      {}", styled(DIM, &short(line)))));
    }
}

fn write_entry(entry: &Entry, lines: &mut Vec<String>) {
    let causes = entry.causes.iter().map(|cause| short(cause)).join(", ");
    lines.push(format!(
        "  {}  ({})",
        styled(AnsiColor::Yellow.on_default().bold(), &causes),
        entry.facts.join("; ")
    ));
    let shown = entry
        .files
        .len()
        .min(if entry.has_example() { 1 } else { MOST_FILES });
    for (index, file) in entry.files[..shown].iter().enumerate() {
        let more = entry.files.len() - shown;
        let is_last = index + 1 == shown;
        let more = if is_last && more > 0 {
            styled(DIM, &format!(" and {more} more"))
        } else {
            String::new()
        };
        lines.push(format!("    {}{more}", short(file)));
    }
    if let Some(advice) = &entry.advice {
        lines.push(format!(
            "    {}",
            advice.with_example(|name| format!("`{}`", short(name)))
        ));
    }
    for line in entry.excerpt.lines.iter().take(MOST_LINES) {
        let style = match line.kind {
            Kind::Place => AnsiColor::Cyan.on_default(),
            Kind::Context => Style::new(),
            Kind::Removed => AnsiColor::Red.on_default(),
            Kind::Added => AnsiColor::Green.on_default(),
        };
        lines.push(format!("    {}", styled(style, &signed(line))));
    }
    if entry.excerpt.length > MOST_LINES {
        let more = counted(entry.excerpt.length - MOST_LINES, "more line");
        lines.push(format!(
            "    {}",
            styled(DIM, &format!("… {more}; see `--format html`"))
        ));
    }
}
