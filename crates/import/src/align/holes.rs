//! Splits the lines of one slot into the text that all share and the holes in which they differ.

use foldhash::HashMap;
use itertools::Itertools;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::align::lines::Slot;
use crate::align::tokens;
use crate::column::Column;

/// In a longer line, only the common start and end are sought.
const MOST_TOKENS: usize = 600;

#[derive(Clone)]
pub enum Part {
    Text(String),
    Hole(Column),
    /// Whole lines, without the last line end and without the margin before each.
    Lines(Column, Margin),
}

impl Part {
    pub fn column(&self) -> Option<&Column> {
        match self {
            Self::Text(_) => None,
            Self::Hole(column) | Self::Lines(column, _) => Some(column),
        }
    }
}

/// So many spaces, or so many tabs.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Margin {
    pub width: usize,
    pub is_tabs: bool,
}

impl Margin {
    pub fn text(self) -> String {
        if self.is_tabs { "\t" } else { " " }.repeat(self.width)
    }
}

pub fn split(slot: &Slot<'_>, rows: usize) -> Vec<Part> {
    let distinct = slot.iter().map(|(_, line)| *line).unique().collect_vec();
    if let [only] = distinct[..] {
        return vec![Part::Text(only.to_owned())];
    }
    let all_tokens = distinct
        .iter()
        .map(|line| tokens::split(line))
        .collect_vec();
    let base = &all_tokens[0];
    let matches = all_tokens
        .iter()
        .map(|other| matches(base, other))
        .collect_vec();
    let index_of: HashMap<&str, usize> = distinct.iter().copied().zip(0..).collect();

    let mut parts = Vec::new();
    let mut starts = vec![0; distinct.len()];
    for at in 0..=base.len() {
        let end_in = |(matches, tokens): (&Vec<Option<usize>>, &Vec<&str>)| {
            matches.get(at).copied().unwrap_or(Some(tokens.len()))
        };
        let ends: Option<Vec<usize>> = matches.iter().zip(&all_tokens).map(end_in).collect();
        let Some(ends) = ends else { continue };
        if ends != starts {
            let value = |line: usize| all_tokens[line][starts[line]..ends[line]].concat();
            let cells = slot.iter().map(|(row, line)| (*row, value(index_of[line])));
            push_hole(&mut parts, Column::of_rows(rows, cells));
        }
        push_text(&mut parts, base.get(at).unwrap_or(&""));
        starts = ends.iter().map(|end| end + 1).collect();
    }
    parts
}

/// Indentation and the line end get holes of their own, so that they are no part of a value.
pub fn push_hole(parts: &mut Vec<Part>, column: Column) {
    let indent_of = |value: &str| value.len() - value.trim_start_matches([' ', '\t']).len();
    let starts_line = parts.is_empty();
    let start = |value: &str| if starts_line { indent_of(value) } else { 0 };
    let end = |value: &str| value.strip_suffix('\n').unwrap_or(value).len();
    for piece in [
        column.map(|value| value[..start(value)].into()),
        column.map(|value| value[start(value)..end(value)].into()),
        column.map(|value| value[end(value)..].into()),
    ] {
        match piece.constant() {
            Some(text) => push_text(parts, text),
            None => parts.push(Part::Hole(piece)),
        }
    }
}

pub fn push_text(parts: &mut Vec<Part>, text: &str) {
    match parts.last_mut() {
        Some(Part::Text(last)) => last.push_str(text),
        _ if text.is_empty() => {}
        _ => parts.push(Part::Text(text.into())),
    }
}

/// For each token of `base`, its place in `other`.
fn matches(base: &[&str], other: &[&str]) -> Vec<Option<usize>> {
    let mut places = vec![None; base.len()];
    let mut record = |(old, new): (usize, usize)| places[old] = Some(new);
    if base.len().max(other.len()) > MOST_TOKENS {
        let is_equal = |&(old, new): &(usize, usize)| base[old] == other[new];
        let start = (0..base.len())
            .zip(0..other.len())
            .take_while(is_equal)
            .count();
        let backwards = (start..base.len()).rev().zip((start..other.len()).rev());
        (0..start)
            .zip(0..)
            .chain(backwards.take_while(is_equal))
            .for_each(record);
        return places;
    }
    for change in capture_diff_slices(Algorithm::Myers, base, other) {
        if let (DiffTag::Equal, old, new) = change.as_tag_tuple() {
            old.zip(new).for_each(&mut record);
        }
    }
    places
}
