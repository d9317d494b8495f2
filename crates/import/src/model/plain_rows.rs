//! Whether a table reads better as plain lists under one heading, without the name of each value in each row.

use itertools::Itertools;

use crate::column::LONGEST_REPEATED;
use crate::model::layout::{MOST_EXCEPTIONS_OF_VARIABLE, ROWS_PER_EXCEPTION};
use crate::model::pattern::Piece;
use crate::model::{Id, Model, Rule};

/// With more, a reader would have to count places.
const MOST_COLUMNS: usize = 6;
const WIDEST_ROW: usize = 150;
/// Each is an expression under `let`.
const MOST_EXCEPTIONS: usize = 2;
/// The comma, space and quotes around a value.
const SIGN_BYTES: usize = 3;

impl Model {
    /// The variables that each list gives, after its key.
    pub fn columns(&self) -> Vec<Id> {
        self.listed().filter(|id| !self.is_exception(*id)).collect()
    }

    fn listed(&self) -> impl Iterator<Item = Id> {
        self.ids()
            .filter(|id| matches!(self.variables[*id].rule, Rule::Listed { .. }))
    }

    /// An odd file or two should not lengthen every row.
    fn is_exception(&self, id: Id) -> bool {
        let has_usual_text = matches!(
            &self.variables[id].rule,
            Rule::Listed { usual: Some(usual) } if matches!(usual[..], [Piece::Text(_)])
        );
        has_usual_text
            && self.given(id).len()
                <= (self.rows() / ROWS_PER_EXCEPTION).clamp(1, MOST_EXCEPTIONS_OF_VARIABLE)
    }

    pub(super) fn suits_plain_rows(&self) -> bool {
        let columns = self.columns();
        let fits = |row: usize| {
            let width = |id: &Id| {
                let value = self.variables[*id].column.get(row)?;
                (!value.trim().contains('\n')).then_some(value.len() + SIGN_BYTES)
            };
            let widths = columns.iter().copied().chain(self.axes());
            let total: Option<usize> = widths.map(|id| width(&id)).sum();
            total.is_some_and(|total| total <= WIDEST_ROW)
        };
        let exceptions = self
            .listed()
            .filter(|id| self.is_exception(*id))
            .collect_vec();
        let has_lines = |id: &Id| {
            self.variables[*id]
                .column
                .values()
                .any(|value| value.trim().contains('\n'))
        };
        (1..=MOST_COLUMNS).contains(&columns.len())
            && exceptions.len() <= MOST_EXCEPTIONS
            && !exceptions.iter().any(has_lines)
            // White space makes no sense without its name.
            && !columns.iter().any(|id| self.variables[*id].column.is_blank())
            && (0..self.rows()).all(fits)
            && columns.iter().map(|id| self.bytes_saved(*id)).sum::<isize>() > 0
    }

    /// Roughly, by giving a variable in every row without its name.
    fn bytes_saved(&self, id: Id) -> isize {
        let variable = &self.variables[id];
        let name = variable.label.name.len() + ": ".len();
        let given = self.given(id).into_iter().map(|(_, value)| value);
        let with_names = given.counts().into_iter().map(|(value, count)| {
            // A long value is repeated by an alias, which is about as long as the name.
            let repeated = if value.len() > LONGEST_REPEATED {
                name
            } else {
                value.len()
            };
            count * (name + SIGN_BYTES) + value.len() + (count - 1) * repeated
        });
        let above = match variable.rule {
            Rule::Listed { usual: Some(_) } => name + variable.column.mean_length(),
            _ => 0,
        };
        let bare = variable
            .column
            .values()
            .map(|value| value.len() + SIGN_BYTES);
        // The heading and the loop each name it once.
        (with_names.sum::<usize>() + above) as isize - (bare.sum::<usize>() + 2 * name) as isize
    }
}
