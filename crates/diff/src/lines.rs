//! One file's difference as single changed lines, each with keys that say what it is like.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::time::{Duration, Instant};

use foldhash::quality::FixedState;
use itertools::Itertools;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};
use wptsmith_generate::output::Output;

use crate::patterns::{Pattern, Template};
use crate::words::{self, VALUE};

/// After this, the rest of a file counts as replaced whole.
const TIME_FOR_A_FILE: Duration = Duration::from_secs(2);
/// A file with more changed lines is not traced to the lines of its template.
const MOST_TRACED: usize = 5000;
/// In a larger block, lines are paired by position alone.
const MOST_PAIRINGS: usize = 2500;
/// How many lines of a test's name and description are masked.
const MOST_VALUE_LINES: usize = 20;
const LEAST_LIKENESS: f32 = 0.5;

pub struct FileDiff<'a> {
    pub output: &'a Output,
    pub template: Option<&'a Template>,
    pub old: Vec<&'a str>,
    pub new: Vec<&'a str>,
    pub changes: Vec<Change<'a>>,
}

/// A line that was added, removed or edited.
pub struct Change<'a> {
    /// Each range holds one line, or none and only says where.
    pub old: Range<usize>,
    pub new: Range<usize>,
    /// The template line that wrote the new line.
    pub pattern: Option<&'a Pattern>,
    /// That template line cannot have written the old line, so it was itself edited.
    pub is_template_edit: bool,
    /// A hash of both lines, less the test's name and description.
    pub exact: u64,
    /// The same of just the words that differ.
    pub edit: u64,
    /// The same of the line's skeleton.
    pub outline: u64,
    pub is_indentation: bool,
}

pub fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

impl<'a> FileDiff<'a> {
    pub fn new(
        output: &'a Output,
        (before, after): (&'a str, &'a str),
        template: Option<&'a Template>,
        values: &[String],
        deadline: Instant,
    ) -> Self {
        let lines = |text: &'a str| {
            text.lines()
                .chain(text.ends_with('\n').then_some(""))
                .collect_vec()
        };
        let (old, new) = (lines(before), lines(after));
        // A value that the old file lacks is part of the change.
        let values = values
            .iter()
            .flat_map(|value| value.lines())
            .map(str::trim)
            .take(MOST_VALUE_LINES);
        let values = values
            .filter(|value| before.contains(value))
            .chain([&*output.origin.test]);
        let values = values
            .sorted_by_key(|value| Reverse(value.len()))
            .dedup()
            .collect_vec();
        let mask = |line: &str| {
            values.iter().fold(line.to_owned(), |line, value| {
                words::replace(&line, value, VALUE)
            })
        };

        let places = align(
            &old,
            &new,
            &mask,
            deadline.min(Instant::now() + TIME_FOR_A_FILE),
        );
        let patterns: &[Pattern] = match template {
            Some(template) if places.len() <= MOST_TRACED => &template.patterns,
            _ => &[],
        };
        let change = |(from, to): Place| {
            let (was, is) = (
                old[from.clone()].first().copied(),
                new[to.clone()].first().copied(),
            );
            Change::new((from, to), (was, is), patterns, &mask)
        };
        let changes = places.into_iter().map(change).collect();
        Self {
            output,
            template,
            old,
            new,
            changes,
        }
    }
}

type Place = (Range<usize>, Range<usize>);
type Mask<'a> = &'a dyn Fn(&str) -> String;

impl<'a> Change<'a> {
    fn new(
        (old, new): Place,
        (was, is): (Option<&str>, Option<&str>),
        patterns: &'a [Pattern],
        mask: Mask<'_>,
    ) -> Self {
        if let (Some(was), Some(is)) = (was, is)
            && was.trim() == is.trim()
        {
            let key = hash(is.len().wrapping_sub(was.len()));
            return Self {
                old,
                new,
                pattern: None,
                is_template_edit: false,
                exact: key,
                edit: key,
                outline: key,
                is_indentation: true,
            };
        }
        let fit = |pattern: &'a Pattern| {
            let length = pattern.fit(is?)?;
            let is_edited = was.is_some_and(|was| pattern.fit(was).is_none());
            Some((is_edited, length, pattern))
        };
        let best = patterns
            .iter()
            .rev()
            .filter_map(fit)
            .max_by_key(|&(is_edited, length, _)| (is_edited, length));
        let was = was.map(|line| mask(line.trim()));
        let is = is.map(|line| mask(line.trim()));
        let exact = hash((&was, &is));
        let edit = match (&was, &is) {
            (Some(was), Some(is)) => hash(
                words::edits(was, is)
                    .into_iter()
                    .map(|(from, to)| (&was[from], &is[to]))
                    .collect_vec(),
            ),
            _ => exact,
        };
        Self {
            old,
            new,
            pattern: best.map(|(_, _, pattern)| pattern),
            is_template_edit: best.is_some_and(|(is_edited, ..)| is_edited),
            exact,
            edit,
            outline: hash((
                was.as_deref().map(words::skeleton),
                is.as_deref().map(words::skeleton),
            )),
            is_indentation: false,
        }
    }
}

/// Indentation is left out at first, so that indenting a block does not hide an edit within it.
fn align(old: &[&str], new: &[&str], mask: Mask<'_>, deadline: Instant) -> Vec<Place> {
    let keys = |lines: &[&str]| lines.iter().map(|line| hash(line.trim())).collect_vec();
    let steps =
        capture_diff_slices_deadline(Algorithm::Myers, &keys(old), &keys(new), Some(deadline));
    let mut places = Vec::new();
    let (mut x, mut y) = (0, 0);
    for block in steps.chunk_by(|a, b| (a.tag() == DiffTag::Equal) == (b.tag() == DiffTag::Equal)) {
        let x_end = x + block
            .iter()
            .map(|step| step.old_range().len())
            .sum::<usize>();
        let y_end = y + block
            .iter()
            .map(|step| step.new_range().len())
            .sum::<usize>();
        let pairs = match block[0].tag() {
            DiffTag::Equal => (0..x_end - x).map(|at| (at, at)).collect(),
            _ => pair_up(&old[x..x_end], &new[y..y_end], mask),
        };
        let (x_start, y_start) = (x, y);
        for (to_x, to_y) in pairs
            .into_iter()
            .map(|(i, j)| (x_start + i, y_start + j))
            .chain([(x_end, y_end)])
        {
            places.extend((x..to_x).map(|at| (at..at + 1, y..y)));
            places.extend((y..to_y).map(|at| (to_x..to_x, at..at + 1)));
            if to_x < x_end && old[to_x] != new[to_y] {
                places.push((to_x..to_x + 1, to_y..to_y + 1));
            }
            (x, y) = (to_x + 1, to_y + 1);
        }
        (x, y) = (x_end, y_end);
    }
    places
}

/// Which new line of a replaced block is an edit of which old one.
fn pair_up(old: &[&str], new: &[&str], mask: Mask<'_>) -> Vec<(usize, usize)> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    let bag = |line: &&str| {
        words::split(&mask(line))
            .into_iter()
            .filter(|w| *w != " ")
            .map(hash)
            .sorted()
            .collect_vec()
    };
    let (old, new) = (
        old.iter().map(bag).collect_vec(),
        new.iter().map(bag).collect_vec(),
    );
    let likeness = |i: usize, j: usize| {
        Some(words::likeness(&old[i], &new[j])).filter(|&x| x >= LEAST_LIKENESS)
    };
    if old.len() == 1 && new.len() == 1 {
        return vec![(0, 0)];
    }
    if old.len() * new.len() > MOST_PAIRINGS {
        return (0..old.len().min(new.len()))
            .filter(|&at| likeness(at, at).is_some())
            .map(|at| (at, at))
            .collect();
    }
    // The greatest total likeness of the lines from `i` and from `j` on.
    let mut best = vec![vec![0.0_f32; new.len() + 1]; old.len() + 1];
    for (i, j) in (0..old.len()).rev().cartesian_product((0..new.len()).rev()) {
        let paired = likeness(i, j).map_or(0.0, |likeness| likeness + best[i + 1][j + 1]);
        best[i][j] = paired.max(best[i + 1][j]).max(best[i][j + 1]);
    }
    let (mut pairs, mut i, mut j) = (Vec::new(), 0, 0);
    while i < old.len() && j < new.len() {
        if best[i][j] == best[i + 1][j] {
            i += 1;
        } else if best[i][j] == best[i][j + 1] {
            j += 1;
        } else {
            pairs.push((i, j));
            (i, j) = (i + 1, j + 1);
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(old: &[&str], new: &[&str]) -> Vec<Place> {
        align(
            old,
            new,
            &str::to_owned,
            Instant::now() + Duration::from_secs(3600),
        )
    }

    #[test]
    fn an_edited_line_is_paired_with_its_likeliest_successor() {
        let found = places(
            &["a", "fill(red)", "z"],
            &["a", "other", "fill(green)", "z"],
        );
        assert_eq!(found, [(1..1, 1..2), (1..2, 2..3)]);
    }

    #[test]
    fn indenting_does_not_hide_a_removal() {
        assert_eq!(places(&["a", "b"], &["  b"]), [(0..1, 0..0), (1..2, 0..1)]);
    }
}
