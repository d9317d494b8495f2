//! Text with variables in it, and finding the one that gives a column from other variables.

use std::borrow::Cow;
use std::cmp::Reverse;

use itertools::Itertools;

use crate::align::holes::Margin;
use crate::column::{Column, most_common};
use crate::model::{Id, Variable, file_names};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Piece {
    Text(String),
    Variable(Id, Filter),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Filter {
    None,
    Lower,
    Upper,
    Capitalize,
    /// Only templates have this one.
    Indent(Margin),
}

impl Filter {
    /// Outside ASCII, Jinja's idea of case might not be Rust's.
    fn apply(self, value: &str) -> Option<Cow<'_, str>> {
        Some(match self {
            Self::None => value.into(),
            _ if !value.is_ascii() => return None,
            Self::Lower => value.to_ascii_lowercase().into(),
            Self::Upper => value.to_ascii_uppercase().into(),
            Self::Capitalize => {
                let (first, rest) = value.split_at(value.len().min(1));
                (first.to_ascii_uppercase() + &rest.to_ascii_lowercase()).into()
            }
            Self::Indent(_) => return None,
        })
    }
}

pub type Pattern = Vec<Piece>;

pub fn of_text(text: &str) -> Pattern {
    vec![Piece::Text(text.into())]
}

pub fn of_variable(id: Id) -> Pattern {
    vec![Piece::Variable(id, Filter::None)]
}

pub fn variables_in(pattern: &[Piece]) -> impl Iterator<Item = Id> {
    pattern.iter().filter_map(|piece| match piece {
        Piece::Variable(id, _) => Some(*id),
        Piece::Text(_) => None,
    })
}

/// What it gives in a row, unless that row lacks one of its variables.
pub fn value(pattern: &[Piece], variables: &[Variable], row: usize) -> Option<String> {
    let texts = pattern.iter().map(|piece| match piece {
        Piece::Text(text) => Some(text.into()),
        Piece::Variable(id, filter) => filter.apply(variables[*id].column.get(row)?),
    });
    texts.collect()
}

/// The pattern that gives the most values of `column`, and how many, if that is at least half of them.
pub fn usual(column: &Column, variables: &[Variable]) -> Option<(Pattern, usize)> {
    let hits = |pattern: &Pattern| {
        let is_hit =
            |&(row, own): &(usize, &str)| value(pattern, variables, row).as_deref() == Some(own);
        column.cells().filter(is_hit).count()
    };
    let sources = sources(column, variables);
    let candidates = (column.usual().map(|(text, _)| of_text(text)).into_iter())
        .chain(
            sources
                .iter()
                .map(|&(id, filter)| vec![Piece::Variable(id, filter)]),
        )
        .chain(
            sources
                .chunks(1)
                .chain([&sources[..]])
                .filter_map(|some| with_sources(column, some, variables)),
        );
    // Of equally good ones the first wins, which is the simplest.
    let best = candidates
        .map(|pattern| (hits(&pattern), pattern))
        .min_by_key(|(count, _)| Reverse(*count));
    let (count, pattern) = best?;
    // One or two more hits than the usual text has may be chance, unless they complete the column.
    let by_text = most_common(column.values()).map_or(0, |(_, count)| count);
    if count == column.count() || (count >= by_text + 2 && 3 * count >= 2 * column.count()) {
        return Some((pattern, count));
    }
    column.usual().map(|(text, count)| (of_text(text), count))
}

/// Takes from the start or the end of all values what other variables or shared words give. The column is what is left.
pub fn without_known_end(
    column: &Column,
    variables: &[Variable],
) -> Option<(Pattern, Column, Pattern)> {
    // `vertical-rl` is one value, but a file's name has parts.
    const SHORTEST_SHARED_WORDS: usize = 12;
    const SHORTEST_SOURCE: usize = 4;
    let rest = |strip: &dyn Fn(usize, &str) -> Option<String>| {
        let cells: Option<Vec<_>> = column
            .cells()
            .map(|(row, own)| Some((row, strip(row, own)?)))
            .collect();
        Some(Column::of_rows(column.rows(), cells?))
    };
    for (id, filter) in sources(column, variables) {
        let source = vec![Piece::Variable(id, filter)];
        let part = |row| value(&source, variables, row).filter(|part| !part.is_empty());
        let is_gain = |rest: &Column| {
            variables[id].column.mean_length() >= SHORTEST_SOURCE && rest.cost() < column.cost()
        };
        if let Some(rest) =
            rest(&|row, own| Some(own.strip_prefix(&part(row)?)?.into())).filter(is_gain)
        {
            return Some((source, rest, Vec::new()));
        }
        if let Some(rest) =
            rest(&|row, own| Some(own.strip_suffix(&part(row)?)?.into())).filter(is_gain)
        {
            return Some((Vec::new(), rest, source));
        }
    }
    let (start, end) = file_names::shared_ends(&column.values().collect_vec());
    let rest = column.map(|own| own[start.len()..own.len() - end.len()].into());
    (start.len() + end.len() >= SHORTEST_SHARED_WORDS).then(|| (of_text(start), rest, of_text(end)))
}

/// The variables whose values stand in most values of `column`, the longest first.
fn sources(column: &Column, variables: &[Variable]) -> Vec<(Id, Filter)> {
    let most_misses = column.count() / 3;
    let source = |(id, variable): (Id, &Variable)| {
        let misses = |filter: Filter| {
            let is_miss = |&(row, own): &(usize, &str)| {
                let part = variable.column.get(row).and_then(|part| filter.apply(part));
                part.is_none_or(|part| !own.contains(&*part))
            };
            column.cells().filter(is_miss).take(most_misses + 1).count()
        };
        let filters = [
            Filter::None,
            Filter::Lower,
            Filter::Capitalize,
            Filter::Upper,
        ];
        let (count, filter) = filters
            .map(|filter| (misses(filter), filter))
            .into_iter()
            .min_by_key(|(count, _)| *count)?;
        // Two stretches of space are alike by chance, and only an equal one is worth a name.
        let is_apt = variable.column.is_blank() == column.is_blank() && !variable.is_flag;
        (count <= most_misses && is_apt).then_some((id, filter))
    };
    let found = variables.iter().enumerate().filter_map(source);
    found
        .sorted_by_key(|(id, _)| Reverse(variables[*id].column.mean_length()))
        .collect()
}

/// The commonest pattern that is left when the sources are taken out of each value.
fn with_sources(
    column: &Column,
    sources: &[(Id, Filter)],
    variables: &[Variable],
) -> Option<Pattern> {
    let pattern_of = |(row, own): (usize, &str)| {
        let mut pattern = of_text(own);
        for &(id, filter) in sources {
            let part = variables[id]
                .column
                .get(row)
                .and_then(|part| filter.apply(part));
            if let Some(part) = part.filter(|part| !part.is_empty()) {
                let replace = |piece| match piece {
                    Piece::Text(text) => replaced(&text, &part, &Piece::Variable(id, filter)),
                    variable => vec![variable],
                };
                pattern = pattern.into_iter().flat_map(replace).collect();
            }
        }
        pattern
    };
    most_common(column.cells().map(pattern_of)).map(|(pattern, _)| pattern)
}

/// Puts `variable` wherever `part` stands in `text` without cutting a word or a number in two.
fn replaced(text: &str, part: &str, variable: &Piece) -> Pattern {
    let cuts_at = |at: usize| match (text[..at].chars().next_back(), text[at..].chars().next()) {
        (Some(before), Some(after)) => {
            (before.is_ascii_digit() && after.is_ascii_digit())
                || (before.is_alphabetic() && after.is_lowercase())
        }
        _ => false,
    };
    let (mut pattern, mut done) = (Vec::new(), 0);
    for (at, _) in text.match_indices(part) {
        if !cuts_at(at) && !cuts_at(at + part.len()) {
            pattern.extend([Piece::Text(text[done..at].into()), variable.clone()]);
            done = at + part.len();
        }
    }
    pattern.push(Piece::Text(text[done..].into()));
    pattern.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
    pattern
}
