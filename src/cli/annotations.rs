//! Stale files as annotations of a pull request.

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, counted};
use wptsmith_core::source::Span;

/// GitHub shows this many errors of a step, and as many warnings.
const MOST_ANNOTATIONS: usize = 10;
const MOST_LINES: usize = 10;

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
        let place = files[0].span.iter().join("");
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
