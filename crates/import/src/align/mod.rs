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
const CONDITION_COST: usize = 30;

/// One line of a template.
pub struct Line {
    /// The rows whose file has it.
    pub rows: Vec<usize>,
    pub parts: Vec<Part>,
}

/// `texts` has a text for each row that has this file. It gives nothing if they have too many lines of their own.
pub fn outline(texts: &[Option<&str>]) -> Option<Vec<Line>> {
    let (rows, files) = (texts.len(), texts.iter().flatten().count());
    let slots = lines::align(texts)?;
    // A brace or an empty line may be shared by chance, so it need not part two uneven runs.
    let is_landmark = |slot: &Slot<'_>| slot.len() == files && tokens::is_word(slot[0].1);
    let runs = slots.chunk_by(|one, next| is_landmark(one) == is_landmark(next));
    Some(
        runs.flat_map(|run| plainest_lines(run, rows, files))
            .collect(),
    )
}

fn line_of(slot: &Slot<'_>, rows: usize) -> Line {
    Line {
        rows: slot.iter().map(|(row, _)| *row).collect(),
        parts: joining::whole_values(holes::split(slot, rows)),
    }
}

/// The plainest way to write some slots, of which not all `files` need have each.
fn plainest_lines(slots: &[Slot<'_>], rows: usize, files: usize) -> Vec<Line> {
    let is_shared = |slot: &Slot<'_>| slot.len() == files;
    if slots.iter().all(is_shared) {
        return slots.iter().map(|slot| line_of(slot, rows)).collect();
    }
    let in_parts = |parts: &[&[Slot<'_>]]| {
        parts
            .iter()
            .flat_map(|part| plainest_lines(part, rows, files))
            .collect_vec()
    };
    let start = slots.iter().take_while(|slot| is_shared(slot)).count();
    let end = slots.len()
        - slots
            .iter()
            .rev()
            .take_while(|slot| is_shared(slot))
            .count();
    if end - start < slots.len() {
        return in_parts(&[&slots[..start], &slots[start..end], &slots[end..]]);
    }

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
    let runs = slots
        .chunk_by(|one, next| is_shared(one) == is_shared(next))
        .collect_vec();
    if runs.len() > 1 {
        ways.push(in_parts(&runs));
    } else if let Some(parts) = around_commonest(slots, files) {
        ways.push(in_parts(&parts));
    }
    ways.push(slots.iter().map(|slot| line_of(slot, rows)).collect());
    ways.push(vec![one_value(&by_row, rows)]);
    let best = ways
        .into_iter()
        .min_by_key(|lines| cost(lines, rows, files));
    best.expect("there are several ways")
}

/// Splits uneven slots before and after the lines that most files have, since a condition suits those better than the others.
fn around_commonest<'s, 'a>(slots: &'s [Slot<'a>], files: usize) -> Option<[&'s [Slot<'a>]; 3]> {
    // Each split weighs its parts anew, which takes too long for very many slots.
    const MOST_SLOTS: usize = 100;
    let start = slots
        .iter()
        .position_min_by_key(|slot| files - slot.len())?;
    let has_same_rows = |slot: &&Slot<'_>| {
        slot.iter()
            .map(|(row, _)| row)
            .eq(slots[start].iter().map(|(row, _)| row))
    };
    let end = start + slots[start..].iter().take_while(has_same_rows).count();
    let is_worth_trying =
        slots[start].len() > 1 && end - start < slots.len() && slots.len() <= MOST_SLOTS;
    is_worth_trying.then(|| [&slots[..start], &slots[start..end], &slots[end..]])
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
