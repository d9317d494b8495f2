//! What tells the rows that have some lines, or a file, from those that lack them.

use itertools::Itertools;

use crate::align::tokens;
use crate::column::Column;
use crate::model::places::Label;
use crate::model::{Id, Model, Rule, Variable, pattern};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Always,
    Flag(Id),
    NotFlag(Id),
    Defined(Id),
    /// Whether a variable has the value that it has in this row.
    Compared {
        id: Id,
        row: usize,
        is_equal: bool,
    },
}

/// What holds in `rows` and in no other of the rows `among`. It adds a flag only if no variable tells that yet.
pub fn condition(
    model: &mut Model,
    rows: &[usize],
    among: &[usize],
    label: &Label,
    template: usize,
) -> Condition {
    if rows == among {
        return Condition::Always;
    }
    let has = |row: &usize| rows.binary_search(row).is_ok();
    for (id, variable) in model.variables.iter().enumerate() {
        let agrees = |holds: fn(Option<&str>) -> Option<bool>| {
            among
                .iter()
                .all(|row| holds(variable.column.get(*row)) == Some(has(row)))
        };
        if variable.is_flag && agrees(|value| Some(value? == "true")) {
            return Condition::Flag(id);
        } else if variable.is_flag && agrees(|value| Some(value? == "false")) {
            return Condition::NotFlag(id);
        } else if matches!(variable.rule, Rule::Listed { usual: None })
            && agrees(|value| Some(value.is_some()))
        {
            return Condition::Defined(id);
        }
    }
    if let Some(comparison) = comparison(model, rows, among) {
        return comparison;
    }
    let column = Column::of_rows(
        model.rows(),
        among.iter().map(|row| (*row, has(row).to_string())),
    );
    let usual = pattern::of_text(&(2 * rows.len() > among.len()).to_string());
    let id = model.add(
        column,
        Rule::Listed { usual: Some(usual) },
        label.clone(),
        template,
    );
    model.variables[id].is_flag = true;
    model.variables[id].position = usize::MAX;
    Condition::Flag(id)
}

/// A test for one word of a variable with few values, if that picks out `rows`. For a single row it would hold by chance.
fn comparison(model: &Model, rows: &[usize], among: &[usize]) -> Option<Condition> {
    const LONGEST_WORD: usize = 24;
    let others = among
        .iter()
        .copied()
        .filter(|row| rows.binary_search(row).is_err())
        .collect_vec();
    let picks_out = |column: &Column, picked: &[usize], rest: &[usize]| {
        let is_word = |value: &&str| {
            value.len() <= LONGEST_WORD
                && value.starts_with(char::is_alphabetic)
                && tokens::split(value).len() == 1
        };
        column.get(picked[0]).filter(is_word).is_some_and(|word| {
            picked.iter().all(|row| column.get(*row) == Some(word))
                && rest
                    .iter()
                    .all(|row| column.get(*row).is_some_and(|own| own != word))
        })
    };
    let compare = |(id, variable): (Id, &Variable)| {
        let column = &variable.column;
        let sides = [(rows, &others[..], true), (&others[..], rows, false)];
        let (picked, _, is_equal) = sides
            .into_iter()
            .find(|(picked, rest, _)| picks_out(column, picked, rest))?;
        (!variable.is_flag && 2 * column.distinct().len() <= column.count()).then_some(
            Condition::Compared {
                id,
                row: picked[0],
                is_equal,
            },
        )
    };
    (rows.len().min(others.len()) >= 2)
        .then(|| model.variables.iter().enumerate().find_map(compare))?
}
