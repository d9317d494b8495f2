//! Which lines of several files stand for one another.
//!
//! The files join a list of slots one by one, the most typical first. A line goes to the slot that it resembles, as far as
//! the order allows, or else opens a new one.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use itertools::Itertools;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::align::tokens;

/// Comparing every slot with every line is best, but only so many pairs are worth the time.
const MOST_PAIRS: usize = 20_000;
/// Beyond the lines of the longest file. Each further slot slows all later files.
const MOST_EXTRA_SLOTS: usize = 1_000;

/// Lines that stand for one another, each with the row of its file, in the order of the rows.
pub type Slot<'a> = Vec<(usize, &'a str)>;

/// What a line is compared by.
struct Features<'a> {
    trimmed: &'a str,
    subject: (&'a str, &'a str),
    /// Sorted hashes.
    tokens: Vec<u64>,
}

impl<'a> Features<'a> {
    fn of(line: &'a str) -> Self {
        let trimmed = line.trim();
        let mut all = tokens::split(trimmed);
        all.retain(|token| !token.trim().is_empty());
        let hashes = all
            .iter()
            .map(|token| FixedState::default().hash_one(token));
        Self {
            trimmed,
            subject: subject(&all),
            tokens: hashes.sorted_unstable().dedup().collect(),
        }
    }

    /// What it is worth to put two lines in one slot. A brace or an empty line says little about where it belongs.
    fn score(&self, other: &Self) -> f32 {
        let weight = 1.0 + self.trimmed.len().min(other.trimmed.len()).min(40) as f32 / 8.0;
        if self.trimmed == other.trimmed {
            return weight;
        }
        let is_shared = |token: &&u64| other.tokens.binary_search(token).is_ok();
        let shared = self.tokens.iter().filter(is_shared).count();
        let likeness = 2.0 * shared as f32 / (self.tokens.len() + other.tokens.len()) as f32;
        match self.subject == other.subject {
            true if likeness >= 0.25 => weight * (0.3 + 0.6 * likeness),
            false if likeness >= 0.8 => weight * 0.5 * likeness,
            _ => 0.0,
        }
    }
}

/// The first word of a line. A `<link>` or `<meta>` is also told by its `rel` or `name`.
pub fn subject<'a>(tokens: &[&'a str]) -> (&'a str, &'a str) {
    let mut words = tokens
        .iter()
        .copied()
        .filter(|token| tokens::is_word(token));
    let first = words.next().unwrap_or_default();
    let key = match first {
        "link" => "rel",
        "meta" => "name",
        _ => return (first, ""),
    };
    (
        first,
        words
            .skip_while(|word| *word != key)
            .nth(1)
            .unwrap_or_default(),
    )
}

/// A slot while files still join. Its first line stands for it.
struct Growing<'a, 'f> {
    features: &'f Features<'a>,
    lines: Slot<'a>,
}

/// `texts` has a text for each row that has this file. It gives nothing if too many lines find no slot.
pub fn align<'a>(texts: &[Option<&'a str>]) -> Option<Vec<Slot<'a>>> {
    let mut files: Vec<(usize, Vec<&str>)> = (texts.iter().enumerate())
        .filter_map(|(row, text)| Some((row, (*text)?.split_inclusive('\n').collect())))
        .collect();
    let mut known: HashMap<&str, (Features<'_>, usize)> = HashMap::default();
    for line in files.iter().flat_map(|(_, lines)| lines) {
        known
            .entry(line)
            .or_insert_with(|| (Features::of(line), 0))
            .1 += 1;
    }
    let count = files.len();
    let longest = files.iter().map(|(_, lines)| lines.len()).max()?;
    files.sort_by_cached_key(|(_, lines)| {
        let vote = |line: &&str| 2 * known[line].1.min(count) as isize - count as isize;
        Reverse(lines.iter().map(vote).sum::<isize>())
    });

    let mut slots: Vec<Growing<'_, '_>> = Vec::new();
    for (row, lines) in &files {
        let features: Vec<_> = lines.iter().map(|line| &known[line].0).collect();
        let new_slot = |line: usize| Growing {
            features: features[line],
            lines: vec![(*row, lines[line])],
        };
        let pairs = pair_up(&slots, &features);
        let mut old = std::mem::take(&mut slots).into_iter();
        let (mut next_slot, mut next_line) = (0, 0);
        for (slot, line) in pairs {
            slots.extend(old.by_ref().take(slot - next_slot));
            slots.extend((next_line..line).map(new_slot));
            let mut joined = old.next().expect("a pair names a slot");
            joined.lines.push((*row, lines[line]));
            slots.push(joined);
            (next_slot, next_line) = (slot + 1, line + 1);
        }
        slots.extend(old);
        slots.extend((next_line..lines.len()).map(new_slot));
        if slots.len() > longest + MOST_EXTRA_SLOTS {
            return None;
        }
    }
    let sorted = |slot: Growing<'a, '_>| slot.lines.into_iter().sorted().collect();
    Some(slots.into_iter().map(sorted).collect())
}

/// The slot and the line of each pair, in order.
fn pair_up(slots: &[Growing<'_, '_>], lines: &[&Features<'_>]) -> Vec<(usize, usize)> {
    let best_in = |some_slots: Range<usize>, some_lines: Range<usize>| {
        let pairs = best_pairs(&slots[some_slots.clone()], &lines[some_lines.clone()]);
        let shifted = |(slot, line)| (some_slots.start + slot, some_lines.start + line);
        pairs.into_iter().map(shifted).collect_vec()
    };
    if slots.len() * lines.len() <= MOST_PAIRS {
        return best_in(0..slots.len(), 0..lines.len());
    }
    let old = slots.iter().map(|slot| slot.features.trimmed).collect_vec();
    let new = lines.iter().map(|line| line.trimmed).collect_vec();
    let mut pairs = Vec::new();
    for change in capture_diff_slices(Algorithm::Patience, &old, &new) {
        let (tag, old, new) = change.as_tag_tuple();
        if tag != DiffTag::Equal && old.len() * new.len() <= MOST_PAIRS {
            pairs.extend(best_in(old, new));
        } else if old.len() == new.len() {
            pairs.extend(old.zip(new));
        }
    }
    pairs
}

/// The pairs with the highest total score.
fn best_pairs(slots: &[Growing<'_, '_>], lines: &[&Features<'_>]) -> Vec<(usize, usize)> {
    let fullest = slots.iter().map(|slot| slot.lines.len()).max().unwrap_or(1);
    let score = |s: usize, l: usize| {
        // A slot that many files have is the likelier home.
        let popularity = 1.0 + 0.5 * slots[s].lines.len() as f32 / fullest as f32;
        slots[s].features.score(lines[l]) * popularity
    };
    let width = lines.len() + 1;
    // The best total for the slots and lines from each place on.
    let mut totals = vec![0.0_f32; (slots.len() + 1) * width];
    for s in (0..slots.len()).rev() {
        for l in (0..lines.len()).rev() {
            let at = s * width + l;
            let paired = score(s, l) + totals[at + width + 1];
            totals[at] = paired.max(totals[at + 1]).max(totals[at + width]);
        }
    }
    let (mut pairs, mut s, mut l) = (Vec::new(), 0, 0);
    while s < slots.len() && l < lines.len() {
        let (at, score) = (s * width + l, score(s, l));
        // Pairing as early as possible keeps a closing brace with the block that both files have.
        if score > 0.0 && totals[at] == score + totals[at + width + 1] {
            pairs.push((s, l));
            (s, l) = (s + 1, l + 1);
        } else if totals[at] == totals[at + width] {
            s += 1;
        } else {
            l += 1;
        }
    }
    pairs
}
