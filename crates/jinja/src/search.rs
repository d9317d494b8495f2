//! Where text was written that reached the output by way of a macro, a filter or a variable.
//!
//! The engine knows only the expression that printed the text. So we search for the text in every parameter and
//! template that the expression can reach.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashSet;
use memchr::memmem;
use wptsmith_core::source::{Source, Span};
use wptsmith_core::yaml::{Data, Node};

use crate::python::is_word;
use crate::scope::Scope;

/// Fewer bytes may agree by chance, unless they are all that was printed.
const SHORTEST_MATCH: usize = 5;
/// How many bytes are compared on either side of a place.
const CONTEXT: usize = 100;
/// How many places are compared.
const MOST_PLACES: usize = 1_000;

enum Text {
    Parameter(Node),
    File(Arc<Source>),
}

impl Text {
    fn as_str(&self) -> &str {
        match self {
            Self::Parameter(node) => node.written(),
            Self::File(source) => source.text(),
        }
    }

    fn locate(&self, range: Range<usize>) -> Span {
        match self {
            Self::Parameter(node) => node.locate(range),
            Self::File(source) => source.span(range),
        }
    }
}

/// The one place that best matches `range` of what an expression in `node` has `printed`. Whitespace does not count.
pub fn search(
    scope: &Arc<dyn Scope>,
    node: &Node,
    printed: &str,
    range: Range<usize>,
) -> Option<Span> {
    let (before, after) = (printed.get(..range.start)?, printed.get(range.start..)?);
    let first_length = after.chars().next()?.len_utf8();
    let seed = &after[..after[first_length..]
        .find(|c| !is_word(c))
        .map_or(after.len(), |end| first_length + end)];

    let texts = reachable(scope, node);
    let places = texts.iter().flat_map(|text| {
        memmem::find_iter(text.as_str().as_bytes(), seed).map(move |at| (text, at))
    });
    let score = |(text, at): (&Text, usize)| {
        let (left, right) = text.as_str().split_at(at);
        agreement(left.bytes().rev(), before.bytes().rev())
            + agreement(right.bytes(), after.bytes())
    };
    let mut scored: Vec<_> = places
        .take(MOST_PLACES)
        .map(|place| (score(place), place))
        .collect();
    scored.sort_by_key(|(score, _)| *score);
    let (best, (text, at)) = scored.pop()?;
    let is_too_short = best < SHORTEST_MATCH.min(printed.trim().len());
    let is_tied = scored.last().is_some_and(|(second, _)| *second == best);
    if is_too_short || is_tied {
        return None;
    }
    let same = text.as_str()[at..]
        .bytes()
        .zip(after.bytes())
        .take(range.len())
        .take_while(|(a, b)| a == b)
        .count();
    Some(text.locate(at..text.as_str().floor_char_boundary(at + same)))
}

fn agreement(ours: impl Iterator<Item = u8>, theirs: impl Iterator<Item = u8>) -> usize {
    let is_visible = |byte: &u8| !byte.is_ascii_whitespace();
    let pairs = ours
        .take(CONTEXT)
        .filter(is_visible)
        .zip(theirs.take(CONTEXT).filter(is_visible));
    pairs.take_while(|(a, b)| a == b).count()
}

/// `node`, the parameters and templates that its tags name, those that theirs name, and so on.
fn reachable(scope: &Arc<dyn Scope>, node: &Node) -> Vec<Text> {
    let templates = scope.engine().templates();
    let mut texts = Vec::new();
    let mut nodes = HashSet::default();
    let mut names = HashSet::default();
    add_strings(node, &mut nodes, &mut texts);
    let mut next = 0;
    while let Some(text) = texts.get(next) {
        let is_in_name = |c| is_word(c) || "./-".contains(c);
        let whole = tags(text.as_str()).flat_map(|tag| tag.split(move |c| !is_in_name(c)));
        let words = whole.flat_map(|name| name.split(|c| !is_word(c)).chain([name]));
        let words: Vec<String> = words.map(str::to_owned).collect();
        for name in words {
            if !names.insert(name.clone()) {
                continue;
            }
            if let Some(Ok(source)) = templates.get(&name) {
                texts.push(Text::File(Arc::clone(source)));
            } else if name != "variants"
                && let Some(parameter) = scope.unrendered(&name)
            {
                add_strings(&parameter, &mut nodes, &mut texts);
            }
        }
        next += 1;
    }
    texts
}

fn add_strings(node: &Node, seen: &mut HashSet<usize>, texts: &mut Vec<Text>) {
    if !seen.insert(node.id()) {
        return;
    }
    match node.data() {
        Data::Str(..) => texts.push(Text::Parameter(node.clone())),
        Data::List(items) => items.iter().for_each(|item| add_strings(item, seen, texts)),
        Data::Map(map) => map
            .iter()
            .for_each(|entry| add_strings(&entry.value, seen, texts)),
        _ => {}
    }
}

/// Roughly, what stands between `{{` and `}}` or `{%` and `%}`.
fn tags(text: &str) -> impl Iterator<Item = &str> {
    [("{{", "}}"), ("{%", "%}")]
        .into_iter()
        .flat_map(|(open, close)| {
            text.split(open)
                .skip(1)
                .filter_map(move |rest| rest.split(close).next())
        })
}
