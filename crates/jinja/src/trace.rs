//! From a stretch of a rendered parameter back to the YAML that wrote it.

use std::ops::Range;
use std::sync::Arc;

use minijinja::{OutputSpan, OutputSpanKind};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::Node;

use crate::python::words;
use crate::scope::{self, Scope};
use crate::search::search;

/// Locating a piece reads its template again.
const MOST_PIECES: usize = 200;

/// Where `range` of the rendered `node` comes from. It renders again, so it is for diagnostics only.
pub fn trace(scope: &Arc<dyn Scope>, node: &Node, range: Range<usize>) -> Span {
    if !node.has_jinja() {
        return node.locate(range);
    }
    trace_rendered(scope, node, range).unwrap_or_else(|| node.span().clone())
}

/// Renders `node` again, and tells what wrote each stretch.
pub fn pieces(scope: &Arc<dyn Scope>, node: &Node) -> Option<(String, Vec<OutputSpan>)> {
    let engine = scope.engine();
    let template = engine
        .environment
        .get_template(&engine.library.name_of(node))
        .ok()?;
    let render = || Ok(template.render_with_spans(Arc::clone(scope).context()));
    scope::for_page(Some(Arc::clone(scope)), render).ok()?.ok()
}

fn trace_rendered(scope: &Arc<dyn Scope>, node: &Node, range: Range<usize>) -> Option<Span> {
    let engine = scope.engine();
    let (output, pieces) = pieces(scope, node)?;
    let piece = pieces
        .iter()
        .find(|piece| range.start < piece.output_range().end)
        .or(pieces.last())?;
    let written = piece.output_range();
    let within = |offset: usize| offset.clamp(written.start, written.end) - written.start;

    if piece.kind() == OutputSpanKind::Raw {
        let base = piece.source_range().start;
        return engine.library.locate(
            piece.name(),
            base + within(range.start)..base + within(range.end),
        );
    }
    let expression = engine.library.locate(piece.name(), piece.source_range())?;
    let inner = within(range.start)..within(range.end);
    let printed = &output[written];
    // What the template writes itself has been accounted for.
    let is_direct = |place: &Span| {
        let mut raw = pieces
            .iter()
            .filter(|piece| piece.kind() == OutputSpanKind::Raw)
            .take(MOST_PIECES);
        raw.any(|piece| {
            engine
                .library
                .locate(piece.name(), piece.source_range())
                .is_some_and(|raw| raw.holds(place))
        })
    };
    follow_parameter(scope, &expression, printed, inner.clone())
        .or_else(|| search(scope, node, printed, inner).filter(|place| !is_direct(place)))
        .or(Some(expression))
}

/// Goes on into the parameter that `expression` prints. Filters such as `trim` and `indent` change
/// only whitespace, so the texts are compared without it.
fn follow_parameter(
    scope: &Arc<dyn Scope>,
    expression: &Span,
    printed: &str,
    range: Range<usize>,
) -> Option<Span> {
    let line_before = expression.source().text()[..expression.range().end]
        .rsplit("{{")
        .next()?;
    let name = words(line_before).next()?;
    let node = scope.unrendered(name)?;
    let value = scope::value_of(scope, &node, &node).ok()?;
    let visible = |text: &str| {
        text.char_indices()
            .filter(|(_, c)| !c.is_whitespace())
            .collect::<Vec<_>>()
    };
    let (ours, theirs) = (visible(printed), visible(value.as_str()?));
    if !ours
        .iter()
        .map(|(_, c)| c)
        .eq(theirs.iter().map(|(_, c)| c))
    {
        return None;
    }
    let translate = |offset| {
        theirs
            .get(ours.partition_point(|(at, _)| *at < offset))
            .map_or(usize::MAX, |(at, _)| *at)
    };
    Some(trace(
        scope,
        &node,
        translate(range.start)..translate(range.end),
    ))
}
