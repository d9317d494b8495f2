//! The lines that show some of a file's changes, with a little context.

use std::ops::Range;

use crate::lines::{Change, FileDiff};
use crate::words;

/// No format shows more of one group.
const MOST_LINES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Says where the next lines are.
    Place,
    Context,
    Removed,
    Added,
}

impl Kind {
    pub fn sign(self) -> char {
        match self {
            Self::Place => '@',
            Self::Context => ' ',
            Self::Removed => '-',
            Self::Added => '+',
        }
    }
}

pub struct Line {
    pub kind: Kind,
    pub text: String,
    /// The words that differ from the line's other version.
    pub marks: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Excerpt {
    pub lines: Vec<Line>,
    /// How many there would be without a limit.
    pub length: usize,
}

impl Excerpt {
    /// A hunk that a loop repeats is shown once.
    pub fn new(file: &FileDiff<'_>, chosen: &[usize]) -> Self {
        Self::of_changes(&file.old, &file.new, &file.changes, chosen)
    }

    fn of_changes(old: &[&str], new: &[&str], changes: &[Change<'_>], chosen: &[usize]) -> Self {
        let touch = |a: usize, b: usize| {
            (changes[a].old.end, changes[a].new.end) == (changes[b].old.start, changes[b].new.start)
        };
        let mut hunks: indexmap::IndexMap<Vec<_>, (&[usize], usize)> = indexmap::IndexMap::new();
        for hunk in chosen.chunk_by(|&a, &b| touch(a, b)) {
            let sides =
                |&at: &usize| (&old[changes[at].old.clone()], &new[changes[at].new.clone()]);
            let text = hunk.iter().map(sides).collect();
            let (_, times) = hunks.entry(text).or_insert((hunk, 0));
            *times += 1;
        }

        let mut excerpt = Self::default();
        let mut shown_to = None;
        for (hunk, times) in hunks.into_values() {
            let (first, last) = (hunk[0], hunk[hunk.len() - 1]);
            let (start, end) = (changes[first].new.start, changes[last].new.end);
            if shown_to != Some(start) || times > 1 {
                let more = if times > 1 {
                    format!(", {times} times in this file")
                } else {
                    String::new()
                };
                excerpt.push(
                    Kind::Place,
                    &format!("@ line {}{more}", start + 1),
                    Vec::new,
                );
                // A neighbour that changed belongs to another group, and is no context.
                if start > 0 && !(first > 0 && touch(first - 1, first)) {
                    excerpt.push(Kind::Context, new[start - 1], Vec::new);
                }
            }
            for kind in [Kind::Removed, Kind::Added] {
                for change in hunk.iter().map(|&at| &changes[at]) {
                    let (was, is) = (
                        old[change.old.clone()].first(),
                        new[change.new.clone()].first(),
                    );
                    let marks = || {
                        let edits = was
                            .zip(is)
                            .map(|(was, is)| words::edits(was, is))
                            .unwrap_or_default();
                        edits
                            .into_iter()
                            .map(|(from, to)| if kind == Kind::Removed { from } else { to })
                            .collect()
                    };
                    let side = if kind == Kind::Removed { was } else { is };
                    if let Some(text) = side {
                        excerpt.push(kind, text, marks);
                    }
                }
            }
            shown_to = None;
            if end < new.len() && !(last + 1 < changes.len() && touch(last, last + 1)) {
                excerpt.push(Kind::Context, new[end], Vec::new);
                shown_to = Some(end + 1);
            }
        }
        excerpt
    }

    fn push(&mut self, kind: Kind, text: &str, marks: impl FnOnce() -> Vec<Range<usize>>) {
        self.length += 1;
        if self.lines.len() < MOST_LINES {
            self.lines.push(Line {
                kind,
                text: text.to_owned(),
                marks: marks(),
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Shows the `chosen` ones of the lines that differ between two texts of equal length.
    fn shown(old: &[&str], new: &[&str], chosen: &[usize]) -> Vec<String> {
        let edited = (0..old.len()).filter(|&at| old[at] != new[at]);
        let changes: Vec<_> = edited
            .map(|at| Change {
                old: at..at + 1,
                new: at..at + 1,
                pattern: None,
                is_template_edit: false,
                exact: 0,
                edit: 0,
                outline: 0,
                is_indentation: false,
            })
            .collect();
        let excerpt = Excerpt::of_changes(old, new, &changes, chosen);
        excerpt.lines.iter().map(crate::plain::signed).collect()
    }

    #[test]
    fn a_repeated_hunk_is_shown_once() {
        let lines = shown(&["a", "x", "b", "x"], &["a", "y", "b", "y"], &[0, 1]);
        assert_eq!(
            lines,
            ["@@ line 2, 2 times in this file", " a", "-x", "+y", " b"]
        );
    }

    #[test]
    fn a_changed_neighbour_is_no_context() {
        let lines = shown(&["a", "x", "b"], &["A", "y", "b"], &[1]);
        assert_eq!(lines, ["@@ line 2", "-x", "+y", " b"]);
    }
}
