//! Diagnostics and stale files as annotations of a pull request on GitHub.

use std::env;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, counted};
use wptsmith_core::files;
use wptsmith_core::source::Span;
use wptsmith_sources::top_of_repository;

/// GitHub shows this many errors of a step, and as many warnings.
const MOST_ANNOTATIONS: usize = 10;
const MOST_LINES: usize = 10;

pub fn workflow_command(diagnostic: &Diagnostic, severity: &str) -> String {
    let data = |text: &str| {
        text.replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A")
    };
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let mut properties = Vec::new();
    if let Some((file, line, column)) = diagnostic.location() {
        properties.push(format!(
            "file={},line={line},col={column}",
            property(&from_repository(file))
        ));
    }
    properties.push(format!("title={}", diagnostic.rule.unwrap_or("wptsmith")));
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(diagnostic.context.clone());
    lines.extend(
        diagnostic
            .related
            .iter()
            .map(|(span, note)| format!("{}: {note}", place_of(span))),
    );
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    format!(
        "::{} {}::{}",
        severity,
        properties.join(","),
        data(&lines.join("\n"))
    )
}

/// GitHub knows a file by its path from the repository's root. `shown` is its path from the working directory.
pub fn from_repository(shown: &str) -> String {
    let here = env::current_dir().unwrap_or_default();
    let path = files::normalized(&here.join(shown));
    let top = top_of_repository(&here).filter(|top| path.starts_with(top));
    match top
        .or_else(|| top_of_repository(&path))
        .and_then(|top| path.strip_prefix(top).ok())
    {
        // A default template is no file.
        Some(inside) if !shown.starts_with('<') => files::slashed(inside),
        _ => shown.to_owned(),
    }
}

fn place_of(span: &Span) -> String {
    format!(
        "{}:{}:{}",
        from_repository(span.source().name()),
        span.line(),
        span.column()
    )
}

/// One annotation for each definition. `files` are errors or warnings that each name one file.
pub fn by_definition(mut files: Vec<Diagnostic>) -> Vec<Diagnostic> {
    fn place(file: &Diagnostic) -> Option<(&str, u32)> {
        file.span.as_ref().map(Span::sort_key)
    }
    files.sort_by(|a, b| place(a).cmp(&place(b)));
    let (errors, warnings): (Vec<_>, Vec<_>) = files.into_iter().partition(Diagnostic::is_error);
    let mut annotations = Vec::new();
    for files in [errors, warnings] {
        let mut groups = files.chunk_by(|a, b| place(a) == place(b)).collect_vec();
        // The last annotation that GitHub shows stands for all that it would drop.
        let rest = if groups.len() > MOST_ANNOTATIONS {
            groups.split_off(MOST_ANNOTATIONS - 1)
        } else {
            Vec::new()
        };
        for group in groups {
            annotations.push(for_one(group));
        }
        if !rest.is_empty() {
            annotations.push(for_the_rest(&rest));
        }
    }
    annotations
}

fn for_one(files: &[Diagnostic]) -> Diagnostic {
    if let [only] = files {
        return only.clone();
    }
    let heading = format!("{} are stale", counted(files.len(), "file"));
    Diagnostic {
        message: listing(heading, files.iter().map(|file| file.message.clone())),
        ..files[0].clone()
    }
}

fn for_the_rest(groups: &[&[Diagnostic]]) -> Diagnostic {
    let heading = format!("{} more definitions have stale files", groups.len());
    let lines = groups.iter().map(|files| {
        let place = files[0].span.iter().map(place_of).join("");
        format!("{place}: {}", counted(files.len(), "file"))
    });
    Diagnostic {
        message: listing(heading, lines),
        span: None,
        ..groups[0][0].clone()
    }
}

fn listing(heading: String, lines: impl ExactSizeIterator<Item = String>) -> String {
    let left_out = lines.len().saturating_sub(MOST_LINES);
    let ending = (left_out > 0).then(|| format!("and {left_out} more, which the log lists"));
    let mut all = [heading]
        .into_iter()
        .chain(lines.take(MOST_LINES))
        .chain(ending);
    all.join("\n")
}
