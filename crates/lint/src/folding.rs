//! Code that YAML has folded into a `//` comment.
//!
//! Only a `|` block keeps its line breaks. In any other string, the lines after a comment become part of it.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Data, Node};
use wptsmith_generate::definition::Cell;

use crate::Found;
use crate::code_rules::MOST_ERRORS;
use crate::javascript::CellCode;
use crate::rules::FOLDED_COMMENT;

/// A `//` whose line goes on with code from a later line of the file. It may be part of a string.
struct Fold {
    slashes: Span,
    lost_line: Span,
}

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let folds = folds_in(code.cell);
    if folds.is_empty() {
        return;
    }
    let comments = code.comments().filter(|comment| comment.is_line());
    for comment in comments.take(MOST_ERRORS) {
        let start = comment.span.start;
        let slashes = code.trace(oxc_span::Span::new(start, start + 1));
        if let Some(fold) = folds.iter().find(|fold| fold.slashes.holds(&slashes)) {
            found.report(code.cell, finding(fold));
        }
    }
}

/// The fold that may be why the parameter `key` does not parse, as when a `}` has gone into a comment.
pub fn behind_syntax_error(cell: &Cell, key: &str) -> Option<Diagnostic> {
    let mut folds = Vec::new();
    collect(&cell.variant.entry(key)?.value, &mut folds);
    // No parser can say what is a comment here. The `//` of a URL follows no space.
    let follows_space = |fold: &&Fold| {
        let before = &fold.slashes.source().text()[..fold.slashes.range().start];
        before.ends_with(char::is_whitespace)
    };
    folds.iter().find(follows_space).map(finding)
}

fn finding(fold: &Fold) -> Diagnostic {
    let message = "YAML joins this line to a `//` comment above it, so it never runs";
    FOLDED_COMMENT
        .at(&fold.lost_line, message)
        .help("write the code as a `|` block, which keeps its line breaks")
        .related(&fold.slashes, "the comment starts here")
}

fn folds_in(cell: &Cell) -> Vec<Fold> {
    let mut folds = Vec::new();
    for entry in cell.variant.layers().flat_map(|layer| layer.iter()) {
        if entry.key.written() != "variants" {
            collect(&entry.value, &mut folds);
        }
    }
    folds
}

fn collect(node: &Node, folds: &mut Vec<Fold>) {
    match node.data() {
        Data::List(items) => items.iter().for_each(|item| collect(item, folds)),
        Data::Map(map) => map.iter().for_each(|entry| collect(&entry.value, folds)),
        Data::Str(text, _) => {
            let written = node.span().text();
            if written.starts_with('|') || !written.contains('\n') {
                return;
            }
            for (start, _) in text.match_indices("//").take(MOST_ERRORS) {
                let end = text[start..].find('\n').map_or(text.len(), |at| start + at);
                if let Some(lost_line) = first_code_line(&node.locate(start..end)) {
                    let slashes = node.locate(start..start + "//".len());
                    folds.push(Fold { slashes, lost_line });
                }
            }
        }
        _ => {}
    }
}

/// The first line after the first that is code, as opposed to more of the comment's prose.
fn first_code_line(comment: &Span) -> Option<Span> {
    let mut start = comment.range().start;
    for (index, line) in comment.text().split_inclusive('\n').enumerate() {
        if index > 0 && looks_like_code(line.trim()) {
            let margin = line.len() - line.trim_start().len();
            let range = start + margin..start + line.trim_end().len();
            return Some(comment.source().span(range));
        }
        start += line.len();
    }
    None
}

fn looks_like_code(line: &str) -> bool {
    let statement = line.split("//").next().unwrap_or_default().trim_end();
    let first_word = statement.split(' ').next().unwrap_or_default();
    let is_call = first_word.find('(').is_some_and(|at| at > 0) && statement.ends_with(')');
    let is_assignment = statement[first_word.len()..].starts_with(" = ");
    statement.starts_with('@') || statement.ends_with([';', '{', '}']) || is_call || is_assignment
}
