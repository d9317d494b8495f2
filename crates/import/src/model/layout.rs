//! Chooses between loops and a table, and which variables follow from others.

use itertools::Itertools;

use crate::column::{Column, most_common};
use crate::model::pattern;
use crate::model::{Condition, Id, Layout, Model, Rule};

/// Loops may have one file with values of its own among so many.
pub(super) const ROWS_PER_EXCEPTION: usize = 5;
/// Each is a branch of the variable's expression.
pub(super) const MOST_EXCEPTIONS_OF_VARIABLE: usize = 2;

impl Model {
    /// Succeeds if nearly all values follow from the axes. Otherwise it gives the model back as it was.
    pub(super) fn into_loops(mut self) -> Result<Self, Self> {
        let mut axes = self.axes();
        if axes.len() == 1 {
            // Anything follows from an axis that has a value for each row.
            axes.clear();
        }
        let mut lookups = Vec::new();
        let mut exceptional_rows = Vec::new();
        for id in self.ids() {
            let mut misses = self.given(id).into_iter().map(|(row, _)| row).collect_vec();
            let mut has_rule = !matches!(self.variables[id].rule, Rule::Listed { usual: None });
            for &key in &axes {
                let (entries, own_misses) =
                    entries(&self.variables[key].column, &self.variables[id].column);
                if own_misses.len() < misses.len() {
                    lookups.push((id, Rule::LookedUp { key, entries }));
                    (misses, has_rule) = (own_misses, true);
                }
            }
            if !has_rule || misses.len() > MOST_EXCEPTIONS_OF_VARIABLE {
                return Err(self);
            }
            exceptional_rows.extend(misses);
        }
        let most_rows = self.rows() / ROWS_PER_EXCEPTION;
        // A file with many values of its own reads better as a row.
        if exceptional_rows.iter().unique().count() > most_rows
            || exceptional_rows.len() > most_rows + 1
            || !self.can_tell_absence(&lookups)
        {
            return Err(self);
        }
        for (id, rule) in lookups {
            self.variables[id].rule = rule;
        }
        self.layout = Layout::Loops;
        Ok(self)
    }

    /// A condition that asks whether a variable is defined needs an entry to be left out for just the rows that lack it.
    fn can_tell_absence(&self, lookups: &[(Id, Rule)]) -> bool {
        let conditions = self.templates.iter().flat_map(|template| {
            template
                .blocks
                .iter()
                .map(|(condition, _)| *condition)
                .chain([template.enabled])
        });
        let is_exact = |id: Id| {
            let column = &self.variables[id].column;
            let Some((_, Rule::LookedUp { key, entries })) =
                lookups.iter().rfind(|(own, _)| *own == id)
            else {
                return false;
            };
            let mut keys = self.variables[*key].column.cells();
            keys.all(|(row, key)| {
                column.get(row).is_some() == entries.iter().any(|(own, _)| own == key)
            })
        };
        conditions.into_iter().all(|condition| match condition {
            Condition::Defined(id) => is_exact(id),
            _ => true,
        })
    }

    /// Of variables that always vary together and have few values, the rows give only the shortest.
    pub(super) fn into_table(mut self) -> Self {
        let stands_alone = |id: &Id| {
            let variable = &self.variables[*id];
            let is_plain = |usual: &Option<_>| {
                usual
                    .iter()
                    .all(|usual: &pattern::Pattern| pattern::variables_in(usual).next().is_none())
            };
            matches!(&variable.rule, Rule::Listed { usual } if is_plain(usual))
                && variable.column.count() == self.rows()
                && self.given(*id).len() >= 2 * variable.column.distinct().len()
        };
        let by_grouping = self
            .ids()
            .filter(stands_alone)
            .into_group_map_by(|id| grouping(&self.variables[*id].column));
        for ids in by_grouping.into_values() {
            let can_be_key = |id: &Id| {
                let variable = &self.variables[*id];
                !variable.is_flag && variable.column.values().all(is_fit_for_key)
            };
            let keys = ids.iter().copied().filter(can_be_key);
            let Some(key) = keys.min_by_key(|id| {
                (
                    std::cmp::Reverse(self.variables[*id].label.aptness),
                    self.variables[*id].column.mean_length(),
                )
            }) else {
                continue;
            };
            for id in ids.into_iter().filter(|id| *id != key) {
                let (entries, _) = entries(&self.variables[key].column, &self.variables[id].column);
                self.variables[id].rule = Rule::LookedUp { key, entries };
            }
        }
        if self.suits_plain_rows() {
            self.layout = Layout::PlainRows;
        }
        self
    }
}

fn is_fit_for_key(value: &str) -> bool {
    const LONGEST: usize = 40;
    (1..=LONGEST).contains(&value.trim().len())
        && !value.contains(|c: char| c == '{' || c.is_control() || !c.is_ascii())
}

/// Equal for two columns if rows that agree in one agree in the other.
fn grouping(column: &Column) -> Vec<usize> {
    let numbers: foldhash::HashMap<&str, usize> = column.distinct().into_iter().zip(0..).collect();
    column.values().map(|value| numbers[value]).collect()
}

/// The usual value for each key, and the rows that have another.
fn entries(keys: &Column, column: &Column) -> (Vec<(String, String)>, Vec<usize>) {
    let by_key = column.cells().into_group_map_by(|(row, _)| keys.get(*row));
    let totals = column.values().counts();
    let (mut entries, mut misses) = (Vec::new(), Vec::new());
    for key in keys.distinct() {
        let Some(cells) = by_key.get(&Some(key)) else {
            continue;
        };
        // In a tie, the value that other keys have too is the one that was copied and not edited.
        let rarest_first = cells
            .iter()
            .map(|(_, value)| *value)
            .sorted_by_key(|value| totals[value]);
        let Some((usual, _)) = most_common(rarest_first) else {
            continue;
        };
        entries.push((key.into(), usual.into()));
        misses.extend(
            cells
                .iter()
                .filter(|(_, value)| *value != usual)
                .map(|(row, _)| *row),
        );
    }
    (entries, misses)
}
