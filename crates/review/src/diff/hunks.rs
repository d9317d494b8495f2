//! The lines that show some of a file's changes, with a little context.

use std::ops::Range;

use crate::diff::lines::FileDiff;
use crate::diff::words;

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
        let changes = &file.changes;
        let touch = |a: usize, b: usize| {
            (changes[a].old.end, changes[a].new.end) == (changes[b].old.start, changes[b].new.start)
        };
        let mut hunks: indexmap::IndexMap<Vec<_>, (&[usize], usize)> = indexmap::IndexMap::new();
        for hunk in chosen.chunk_by(|&a, &b| touch(a, b)) {
            let sides = |&at: &usize| {
                (
                    &file.old[changes[at].old.clone()],
                    &file.new[changes[at].new.clone()],
                )
            };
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
                    excerpt.push(Kind::Context, file.new[start - 1], Vec::new);
                }
            }
            for kind in [Kind::Removed, Kind::Added] {
                for change in hunk.iter().map(|&at| &changes[at]) {
                    let (was, is) = (
                        file.old[change.old.clone()].first(),
                        file.new[change.new.clone()].first(),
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
            if end < file.new.len() && !(last + 1 < changes.len() && touch(last, last + 1)) {
                excerpt.push(Kind::Context, file.new[end], Vec::new);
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
