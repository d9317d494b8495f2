//! Which marks in a rendered parameter its author typed as code, and which are only part of a printed value.
//!
//! The engine tells the text of a template from the output of its expressions. But an expression may print code too:
//! another parameter, or a macro. So a mark within one counts as typed if such code has it, with the same words around it.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use minijinja::value::ValueKind;
use minijinja::{OutputSpanKind, Value};
use wptsmith_core::yaml::Node;

use crate::scope::Scope;
use crate::trace::pieces;

/// The words before and after a mark.
type Surroundings<'a> = (&'a str, &'a str);

/// The starts of those `marks` of the rendered `node` that come from values.
///
/// It may print `parameters`, which are typed code too, and `data`, which is not.
pub fn printed_marks(
    scope: &Arc<dyn Scope>,
    node: &Node,
    marks: &[Range<usize>],
    parameters: &[&str],
    data: &[&Value],
) -> Vec<usize> {
    let Some((output, pieces)) = pieces(scope, node) else {
        return Vec::new();
    };
    let templates = scope.engine().templates();
    let files = templates.names().filter_map(|name| templates.own(name));
    let mut code: Vec<&str> = files.map(|file| file.text()).collect();
    code.extend(parameters);

    let piece_at =
        |offset| pieces.get(pieces.partition_point(|piece| piece.output_range().end <= offset));
    let mut typed_places = HashMap::default();
    let mut in_data = HashMap::default();
    let mut is_typed = |mark: &Range<usize>| {
        let (first, last) = (piece_at(mark.start)?, piece_at(mark.end - 1)?);
        if first.kind() == OutputSpanKind::Raw && last.kind() == OutputSpanKind::Raw {
            return Some(true);
        }
        // As when a value ends in a backslash, and the template ends the line.
        if first.output_range() != last.output_range() {
            return Some(false);
        }
        let text = output.get(mark.clone())?;
        let places = typed_places
            .entry(text)
            .or_insert_with(|| places_of(text, node.written(), &code));
        let before = output[..mark.start].trim_end();
        let after = output[mark.end..].trim_start();
        let fits = |(start, end): &Surroundings| before.ends_with(start) && after.starts_with(end);
        let is_in_data = || data.iter().any(|value| holds(value, text.trim_end()));
        // A filter such as `replace` may have changed the words. The mark is still typed if no value can have given it.
        let mut has_no_other_source =
            || !places.is_empty() && !*in_data.entry(text).or_insert_with(is_in_data);
        Some(places.iter().any(fits) || has_no_other_source())
    };
    let printed = marks.iter().filter(|mark| is_typed(mark) == Some(false));
    printed.map(|mark| mark.start).collect()
}

/// Whether a string in `value`, at any depth, has `text`.
fn holds(value: &Value, text: &str) -> bool {
    let mut items = value.try_iter().into_iter().flatten();
    match value.kind() {
        ValueKind::String => value.as_str().is_some_and(|own| own.contains(text)),
        ValueKind::Seq => items.any(|item| holds(&item, text)),
        ValueKind::Map => items.any(|key| {
            holds(&key, text) || value.get_item(&key).is_ok_and(|item| holds(&item, text))
        }),
        _ => false,
    }
}

/// Each place from which an expression of the template `own` could print `mark`.
fn places_of<'a>(mark: &str, own: &'a str, others: &[&'a str]) -> BTreeSet<Surroundings<'a>> {
    const ENDS_OF_CAPTURES: [&str; 4] = ["endmacro", "endset", "endfilter", "endcall"];
    let captures = ENDS_OF_CAPTURES.iter().any(|end| own.contains(end));
    let is_in_tag = |at: usize| {
        let last = |one, other| own[..at].rfind(one).max(own[..at].rfind(other));
        last("{{", "{%") > last("}}", "%}")
    };
    let find = |text: &'a str| text.match_indices(mark).map(move |(at, _)| (text, at));
    find(own)
        .filter(|&(_, at)| captures || is_in_tag(at))
        .chain(others.iter().copied().flat_map(find))
        .map(|(text, at)| surroundings(text, at..at + mark.len()))
        .collect()
}

/// They end where Jinja may take over: at a tag, at the end of a string in one, or at an escape.
fn surroundings(text: &str, mark: Range<usize>) -> Surroundings<'_> {
    const LIMITS: [char; 6] = ['\n', '{', '}', '\'', '"', '\\'];
    let before = text[..mark.start].rsplit(LIMITS).next();
    let after = text[mark.end..].split(LIMITS).next();
    (
        before.unwrap_or_default().trim(),
        after.unwrap_or_default().trim(),
    )
}
