//! Finds each file that alone breaks a pattern which all others keep. That is often a slip in a copy.

use itertools::Itertools;

use crate::family::Family;
use crate::model::{Id, Model, Rule, pattern};

/// Fewer files make no pattern.
const FEWEST_ROWS: usize = 4;
/// If more than one file in so many has some text of its own, that is how the family varies.
const ROWS_PER_DEPARTURE: usize = 4;

pub struct Departure {
    pub variable: Id,
    pub row: usize,
    /// One line, which names the file.
    pub message: String,
}

pub fn find(model: &Model, family: &Family) -> Vec<Departure> {
    let departure = |id: Id| {
        let variable = &model.variables[id];
        let [(row, own)] = model.given(id)[..] else {
            return None;
        };
        let expected = model.expected(id, row)?;
        let is_only_space = own.split_whitespace().eq(expected.split_whitespace())
            || variable.label.name == "has_blank_line";
        if variable.column.count() < FEWEST_ROWS || is_only_space {
            return None;
        }
        let file = family.local_path(
            family.roles[variable.template].files[row]
                .as_ref()
                .or(family.roles[0].files[row].as_ref())?,
        );
        let message = format!(
            "{}: {} is {}, where the pattern gives {}",
            file.escape_debug(),
            variable.name,
            shown(own),
            shown(&expected)
        );
        Some(Departure {
            variable: id,
            row,
            message,
        })
    };
    let follows_others = |departure: &Departure| match &model.variables[departure.variable].rule {
        Rule::Listed { usual: Some(usual) } => pattern::variables_in(usual).next().is_some(),
        _ => true,
    };
    let mut all = model.ids().filter_map(departure).collect_vec();
    if all.iter().map(|departure| departure.row).unique().count()
        > model.rows() / ROWS_PER_DEPARTURE
    {
        all.retain(follows_others);
    }
    all.sort_by_key(|departure| departure.row);
    all
}

fn shown(value: &str) -> String {
    const MOST_BYTES: usize = 40;
    let start = &value[..value.floor_char_boundary(MOST_BYTES)];
    let one_line: String = start
        .chars()
        .map(|c| {
            if crate::print::is_printable(c) {
                c
            } else {
                ' '
            }
        })
        .collect();
    match value {
        "" => "nothing".into(),
        _ if start.len() < value.len() => format!("`{one_line}…`"),
        _ => format!("`{one_line}`"),
    }
}
