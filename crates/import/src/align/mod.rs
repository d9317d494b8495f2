//! From the texts of like files to an outline: the text that they share, the holes in it, and the lines that only some have.
//!
//! `lines` finds the lines that stand for one another, `holes` compares those by their `tokens`, and `joining` makes whole
//! values of the holes. Where files have different lines, this module chooses between conditions and one value for them all.

pub mod holes;
pub mod joining;
pub mod lines;
pub mod tokens;

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::align::holes::{Margin, Part};
use crate::align::lines::Slot;
use crate::column::Column;

/// What a reader pays for an `{% if %}`, beside its variable, counted in bytes of text.
const CONDITION_COST: usize = 60;

/// One line of a template.
pub struct Line {
    /// The rows whose file has it.
    pub rows: Vec<usize>,
    pub parts: Vec<Part>,
}

/// `texts` has a text for each row that has this file.
pub fn outline(texts: &[Option<&str>]) -> Vec<Line> {
    let (rows, files) = (texts.len(), texts.iter().flatten().count());
    let slots = lines::align(texts);
    let mut outline = Vec::new();
    let is_shared = |slot: &Slot<'_>| slot.len() == files;
    for run in runs(&slots, is_shared) {
        if run.iter().all(is_shared) {
            outline.extend(run.iter().map(|slot| line_of(slot, rows)));
        } else {
            outline.extend(uneven_lines(run, rows, files));
        }
    }
    outline
}

/// Splits the slots into shared and uneven runs. A brace or an empty line does not part two uneven runs.
fn runs<'s, 'a>(
    slots: &'s [Slot<'a>],
    is_shared: impl Fn(&Slot<'_>) -> bool,
) -> Vec<&'s [Slot<'a>]> {
    let is_landmark = |slot: &Slot<'_>| is_shared(slot) && tokens::is_word(slot[0].1);
    let mut runs = Vec::new();
    for run in slots.chunk_by(|one, next| is_landmark(one) == is_landmark(next)) {
        let start = run.iter().position(|slot| !is_shared(slot)).unwrap_or(0);
        let end = run
            .iter()
            .rposition(|slot| !is_shared(slot))
            .map_or(0, |last| last + 1);
        runs.extend([&run[..start], &run[start..end], &run[end..]]);
    }
    runs
}

fn line_of(slot: &Slot<'_>, rows: usize) -> Line {
    Line {
        rows: slot.iter().map(|(row, _)| *row).collect(),
        parts: joining::whole_values(holes::split(slot, rows)),
    }
}

/// The plainest way to write slots that not all files have.
fn uneven_lines(slots: &[Slot<'_>], rows: usize, files: usize) -> Vec<Line> {
    let mut by_row: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for (row, line) in slots.iter().flatten() {
        by_row.entry(*row).or_default().push(line);
    }
    let mut ways = Vec::new();
    if let Ok(count) = by_row.values().map(Vec::len).all_equal_value() {
        let slot = |at: usize| {
            by_row
                .iter()
                .map(|(row, lines)| (*row, lines[at]))
                .collect()
        };
        ways.push((0..count).map(|at| line_of(&slot(at), rows)).collect_vec());
    }
    ways.push(slots.iter().map(|slot| line_of(slot, rows)).collect());
    ways.push(vec![one_value(&by_row, rows)]);
    let best = ways
        .into_iter()
        .min_by_key(|lines| cost(lines, rows, files));
    best.expect("there are several ways")
}

fn one_value(by_row: &BTreeMap<usize, Vec<&str>>, rows: usize) -> Line {
    let column = Column::of_rows(
        rows,
        by_row.iter().map(|(row, lines)| (*row, lines.concat())),
    );
    let parts = if let Some(text) = column.constant() {
        vec![Part::Text(text.into())]
    } else {
        let margin = removable_margin(&column);
        let line_end = column.map(|value| if value.ends_with('\n') { "\n" } else { "" }.into());
        let lines = column.map(|value| {
            let lines = value.strip_suffix('\n').unwrap_or(value).split('\n');
            lines
                .map(|line| line.get(margin.width..).unwrap_or_default())
                .join("\n")
        });
        let line_end = match line_end.constant() {
            Some(text) => Part::Text(text.into()),
            None => Part::Hole(line_end),
        };
        vec![
            Part::Text(margin.text()),
            Part::Lines(lines, margin),
            line_end,
        ]
    };
    Line {
        rows: by_row.keys().copied().collect(),
        parts,
    }
}

/// The margin that the filter `indent` could put back before each line. It passes over blank lines.
fn removable_margin(column: &Column) -> Margin {
    let is_odd_space = |c: char| (c.is_whitespace() || c.is_control()) && !" \t\n".contains(c);
    if column
        .values()
        .any(|text| text.starts_with('\n') || text.contains(is_odd_space))
    {
        return Margin::default();
    }
    let is_tabs = column.values().all(|text| text.starts_with('\t'));
    let width_of = |line: &str| match line.trim() {
        "" => 0,
        _ => {
            line.len()
                - line
                    .trim_start_matches(if is_tabs { '\t' } else { ' ' })
                    .len()
        }
    };
    let lines = column
        .values()
        .flat_map(str::lines)
        .filter(|line| !line.is_empty());
    Margin {
        width: lines.map(width_of).min().unwrap_or(0),
        is_tabs,
    }
}

fn cost(lines: &[Line], rows: usize, files: usize) -> usize {
    let conditions = lines
        .iter()
        .map(|line| &line.rows)
        .dedup()
        .filter(|own| own.len() < files);
    let flag_cost = |own: &Vec<usize>| {
        Column::full((0..rows).map(|row| own.binary_search(&row).is_ok())).cost()
    };
    let parts = lines.iter().flat_map(|line| &line.parts);
    let text = parts.clone().map(|part| match part {
        Part::Text(text) => text.len(),
        _ => 0,
    });
    conditions.clone().count() * CONDITION_COST
        + conditions.unique().map(flag_cost).sum::<usize>()
        + text.sum::<usize>()
        + parts
            .filter_map(Part::column)
            .unique()
            .map(Column::cost)
            .sum::<usize>()
}
