//! Finding where a line of a page was written, when no parameter can be traced to it.

use wptsmith_core::source::Span;
use wptsmith_generate::draft::Page;

/// Fewer shared bytes than this may be chance, unless they are the whole line.
const LEAST_LIKENESS: usize = 6;

/// The line of the page's definition or of the user's template that is most like `line`, if one stands out.
pub fn line_like(page: &Page<'_>, line: &str) -> Option<Span> {
    let variant = &page.cells.first()?.variant;
    let template = page
        .output
        .origin
        .template
        .as_ref()
        .and_then(|name| variant.engine.templates().own(name));
    let whole_template = template.map(|source| source.span(0..source.text().len()));

    let line = line.trim();
    let mut candidates = Vec::new();
    for extent in whole_template
        .iter()
        .chain([variant.definition.node.span()])
    {
        let mut start = extent.range().start;
        for written in extent.text().split_inclusive('\n') {
            let from = start + written.len() - written.trim_start().len();
            let span = extent.source().span(from..from + written.trim().len());
            candidates.push((likeness(written.trim(), line), span));
            start += written.len();
        }
    }
    let most = candidates.iter().map(|(likeness, _)| *likeness).max()?;
    candidates.retain(|(likeness, _)| *likeness == most);
    if line.is_empty() || most < LEAST_LIKENESS.min(line.len()) || candidates.len() > 1 {
        return None;
    }
    candidates.pop().map(|(_, span)| span)
}

/// How many bytes of `printed` the text around the Jinja tags of `written` explains.
fn likeness(written: &str, printed: &str) -> usize {
    // A value on one line has its key before it.
    if written.contains(printed) {
        return printed.len();
    }
    let mut rest = printed;
    let mut explained = 0;
    for piece in written
        .split("}}")
        .filter_map(|part| part.split("{{").next())
    {
        if let Some((_, after)) = rest.split_once(piece) {
            explained += piece.len();
            rest = after;
        }
    }
    explained
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_around_expressions_counts() {
        assert_eq!(
            likeness("f({{ a }}, {{ b }});", "f(10, 20);"),
            "f(, );".len()
        );
        assert_eq!(likeness("body: f(1);", "f(1);"), "f(1);".len());
        assert_eq!(likeness("g(1);", "f(1);"), 0);
    }
}
