//! The parser's errors, placed and worded for the author of the file.

use std::sync::Arc;

use saphyr_parser::ScanError;

use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::yaml::margins;

/// `at` is the offset at which the parser puts the error.
pub fn syntax_error(source: &Arc<Source>, error: &ScanError, mut at: usize) -> Diagnostic {
    let text = source.text();
    let info = error.info();
    if info.contains("unknown anchor") {
        return unknown_anchor(source, at);
    }
    let is_about_tab = info.contains("tab");
    if is_about_tab {
        at = place_of_tab(text, at);
    }
    // The end of the file has no line to show.
    at = at.min(text.trim_end().len());
    let diagnostic = Diagnostic::error(&source.span(at..at), format!("invalid YAML: {info}"));
    if is_about_tab {
        diagnostic.help("indent with spaces")
    } else if margins::is_about_margin(error) {
        diagnostic.help("check that each quote and bracket up to here is closed")
    } else if text[at..].starts_with(['@', '%', '`']) || info.contains("mapping values") {
        diagnostic
            .help("quote text that starts with a symbol or holds `: `, or write it as a `|` block")
    } else {
        diagnostic
    }
}

/// The parser may point at the start of the value that a tab interrupts, and not at the tab.
fn place_of_tab(text: &str, reported: usize) -> usize {
    let (before, after) = text.split_at(reported);
    let line_so_far = before.rsplit('\n').next().unwrap_or_default();
    if line_so_far.contains('\t') {
        return reported;
    }
    reported + after.find('\t').unwrap_or(0)
}

/// The alias starts at `at`.
fn unknown_anchor(source: &Arc<Source>, at: usize) -> Diagnostic {
    let (before, after) = source.text().split_at(at);
    let alias = words(after).next().unwrap_or_default();
    let name = alias.trim_start_matches('*');
    let anchors = words(before).filter_map(|word| word.strip_prefix('&'));
    let message = format!("invalid YAML: no anchor `&{name}` comes before this");
    Diagnostic::error(&source.span(at..at + alias.len()), message)
        .help("quote text that starts with `*`")
        .suggest(name, anchors)
}

/// Splits YAML text where the name of an anchor or alias would end.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",[]{}".contains(c))
}
