//! Widens and joins the holes of a line, so that each covers a whole value and a reader meets few of them.

use foldhash::HashMap;
use itertools::Itertools;

use crate::align::holes::{Part, push_hole, push_text};
use crate::align::{Line, tokens};
use crate::column::Column;

/// A few more bytes in each row are a fair price for a value that reads as a whole.
const ALLOWANCE_PER_ROW: usize = 6;

/// No more shared text than this moves into a value to close its brackets.
const MOST_BYTES: usize = 40;

/// Undoes what lines share only by chance, such as a space in two phrases or the bracket of two different calls.
pub fn whole_values(parts: Vec<Part>) -> Vec<Part> {
    widen_where(join_where(parts, is_one_value), closing_text)
}

/// Joins neighbouring holes, unless one of them recurs elsewhere or in the `names` of the files.
pub fn join_lone_holes(outlines: &mut [Vec<Line>], names: &Column) {
    let in_lower_case = |column: &Column| column.map(str::to_lowercase);
    let mut uses: HashMap<Column, usize> = HashMap::default();
    let parts = outlines.iter().flatten().flat_map(|line| &line.parts);
    for column in parts.filter_map(Part::column) {
        *uses.entry(in_lower_case(column)).or_default() += 1;
    }
    let is_lone = |column: &Column| {
        let is_in_name =
            |(row, value): (usize, &str)| names.get(row).is_some_and(|name| name.contains(value));
        !column.is_blank()
            && uses
                .get(&in_lower_case(column))
                .is_none_or(|count| *count == 1)
            && !column.cells().all(is_in_name)
    };
    let should_join = |left: &Column, between: &str, right: &Column| {
        let is_in_one_value = !between.contains(['"', '<', '>', ';', '{', '}', '=', '(', ')']);
        // Two plain values, each in its own place, are worth their two names.
        let may_cross = !between.contains(['"', ';']) && (is_phrase(left) || is_phrase(right));
        if !is_lone(left) || !is_lone(right) || !(is_in_one_value || may_cross) {
            return false;
        }
        let allowance = if is_in_one_value {
            ALLOWANCE_PER_ROW * left.count()
        } else {
            0
        };
        left.joined(between, right).cost() <= left.cost() + right.cost() + allowance
    };
    for line in outlines.iter_mut().flatten() {
        let joined = widen_where(
            join_where(std::mem::take(&mut line.parts), should_join),
            closing_text,
        );
        line.parts = widen_where(joined, |before, column, after| {
            is_lone(column).then(|| touched_word(before, column, after))?
        });
    }
}

/// Joins two holes and the text between them wherever `should_join` says so.
fn join_where(parts: Vec<Part>, should_join: impl Fn(&Column, &str, &Column) -> bool) -> Vec<Part> {
    let mut result = Vec::new();
    for part in parts {
        result.push(part);
        while let [.., Part::Hole(left), Part::Text(between), Part::Hole(right)] = &result[..]
            && should_join(left, between, right)
        {
            let joined = left.joined(between, right);
            result.truncate(result.len() - 3);
            push_hole(&mut result, joined);
        }
    }
    result
}

/// Moves into each hole as many bytes of the text before and after it as `reach` says.
fn widen_where(
    parts: Vec<Part>,
    reach: impl Fn(&str, &Column, &str) -> Option<(usize, usize)>,
) -> Vec<Part> {
    let mut result = Vec::new();
    let mut parts = parts.into_iter().peekable();
    while let Some(part) = parts.next() {
        let Part::Hole(column) = part else {
            result.push(part);
            continue;
        };
        let is_text = |part: &Part| matches!(part, Part::Text(_));
        let [before, after] =
            [result.pop_if(|part| is_text(part)), parts.next_if(is_text)].map(|part| match part {
                Some(Part::Text(text)) => text,
                _ => String::new(),
            });
        let (left, right) = reach(&before, &column, &after).unwrap_or_default();
        let ((before, start), (end, after)) =
            (before.split_at(before.len() - left), after.split_at(right));
        push_text(&mut result, before);
        result.push(Part::Hole(column.map(|value| [start, value, end].concat())));
        push_text(&mut result, after);
    }
    result
}

fn is_phrase(column: &Column) -> bool {
    column.values().any(|value| tokens::split(value).len() != 1)
}

fn is_one_value(left: &Column, between: &str, right: &Column) -> bool {
    if left.is_blank() || right.is_blank() {
        return false;
    }
    let is_slight = between.len() <= 2 && !between.contains(|c: char| !" ,./".contains(c));
    (is_slight && (is_phrase(left) || is_phrase(right)))
        || (between.len() <= MOST_BYTES && !left.values().all(is_balanced))
}

/// The least text around a hole that closes the brackets and quotes of all its values.
fn closing_text(before: &str, column: &Column, after: &str) -> Option<(usize, usize)> {
    const SIGNS: [char; 9] = ['(', ')', '<', '>', '{', '}', '[', ']', '"'];
    const MOST_SIGNS: usize = 5;

    let lefts = before
        .rmatch_indices(SIGNS)
        .take(MOST_SIGNS)
        .map(|(at, _)| before.len() - at);
    let rights = after
        .match_indices(SIGNS)
        .take(MOST_SIGNS)
        .map(|(at, _)| at + 1);
    let reaches = [0]
        .into_iter()
        .chain(lefts)
        .cartesian_product([0].into_iter().chain(rights).collect_vec());
    let closes_all = |&(left, right): &(usize, usize)| {
        column.values().all(|value| {
            is_balanced(&[&before[before.len() - left..], value, &after[..right]].concat())
        })
    };
    reaches
        .filter(|(left, right)| left + right <= MOST_BYTES)
        .sorted_by_key(|(left, right)| left + right)
        .find(closes_all)
}

/// The word of a sentence that a hole touches, so that no value must bring its own space, as in `a small{{ more }} box`.
fn touched_word(before: &str, column: &Column, after: &str) -> Option<(usize, usize)> {
    let length_of = |word: Option<&str>| {
        word.filter(|word| word.chars().all(char::is_alphabetic))
            .map_or(0, str::len)
    };
    let left = length_of(before.rsplit_once(' ').map(|(_, word)| word));
    let right = length_of(after.split_once(' ').map(|(word, _)| word));
    column
        .values()
        .any(|value| value.trim() != value)
        .then_some((left, right))
}

fn is_balanced(value: &str) -> bool {
    let closes_all = |(open, close): (char, char)| {
        let step = |depth: usize, character| match character {
            _ if character == open => Some(depth + 1),
            _ if character == close => depth.checked_sub(1),
            _ => Some(depth),
        };
        value.chars().try_fold(0, step) == Some(0)
    };
    value.matches('"').count().is_multiple_of(2)
        && [('(', ')'), ('<', '>'), ('{', '}'), ('[', ']')]
            .into_iter()
            .all(closes_all)
}
