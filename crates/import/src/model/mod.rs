//! From outlines to variables and templates.
//!
//! `file_names` gives the axes. In `templates`, each hole becomes a `pattern` of the variables so far or else a new variable,
//! and lines that only some files have get their `conditions`. `layout` then decides between loops and a table,
//! which may have `plain_rows`. `places` suggests names, `naming` settles them, and `departures` finds the files that
//! break a pattern.

mod conditions;
pub mod departures;
pub mod file_names;
mod layout;
pub mod naming;
pub mod pattern;
mod places;
mod plain_rows;
mod templates;

use itertools::Itertools;

use crate::column::Column;
use crate::family::Family;
pub use crate::model::conditions::Condition;
use crate::model::file_names::Split;
use crate::model::pattern::{Pattern, Piece};
use crate::model::places::{Aptness, Label};
use crate::model::templates::Outlines;
pub use crate::model::templates::Template;

/// A place in [`Model::variables`].
pub type Id = usize;

/// The variable `name`.
pub const NAME: Id = 0;

pub struct Variable {
    pub column: Column,
    pub rule: Rule,
    /// Whether its values are the booleans `true` and `false`.
    pub is_flag: bool,
    /// The template in which it first stands.
    pub template: usize,
    /// Orders the variables as the templates have them, with the flags last.
    position: usize,
    label: Label,
    /// Its own name, and that of the data which lists its values or is looked up by them. `naming` sets both.
    pub name: String,
    pub data_name: String,
}

/// Where a variable gets its value.
pub enum Rule {
    /// It is the test's name.
    Name,
    /// It is a part of that name.
    Axis,
    /// Each row gives it, unless it has the usual value.
    Listed { usual: Option<Pattern> },
    /// It follows from another variable. There is an entry for each value of that one.
    LookedUp {
        key: Id,
        entries: Vec<(String, String)>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A loop for each axis.
    Loops,
    /// A named variant for each test.
    Table,
    /// One loop over a list of values for each test.
    PlainRows,
}

pub struct Model {
    pub layout: Layout,
    pub name: Pattern,
    pub variables: Vec<Variable>,
    /// One for each role of the family.
    pub templates: Vec<Template>,
}

impl Model {
    /// Gives nothing if the files differ in too many places to try.
    pub fn of(family: &Family) -> Option<Self> {
        let paths = family
            .tests()
            .map(|test| family.local_path(test))
            .collect_vec();
        let names = Column::full(file_names::without_endings(
            &paths.iter().map(String::as_str).collect_vec(),
        ));
        let outlines = Outlines::of(family, &names)?;
        let with_axes = |split| Self::with_axes(&outlines, &names, &split);
        let grid = file_names::as_grid(&names, &outlines.columns()).map(with_axes);
        let mut model = match grid.and_then(|model| model.into_loops().ok()) {
            Some(model) => model,
            None => with_axes(file_names::as_list(&names))
                .into_loops()
                .unwrap_or_else(Self::into_table),
        };
        model.settle_names();
        Some(model)
    }

    fn with_axes(outlines: &Outlines, names: &Column, split: &Split) -> Self {
        let mut model = Self {
            layout: Layout::Table,
            name: Vec::new(),
            variables: Vec::new(),
            templates: Vec::new(),
        };
        model.add(
            names.clone(),
            Rule::Name,
            Label::new("name", Aptness::Exact),
            0,
        );
        for column in split {
            let piece = match column.constant() {
                Some(text) => pattern::of_text(text),
                None => {
                    let is_number = column
                        .values()
                        .all(|value| value.starts_with(|c: char| c.is_ascii_digit()));
                    let label =
                        Label::new(if is_number { "number" } else { "variant" }, Aptness::Vague);
                    pattern::of_variable(model.add(column.clone(), Rule::Axis, label, 0))
                }
            };
            model.name.extend(piece);
        }
        model.templates = outlines.fill(&mut model);
        model
    }

    fn add(&mut self, column: Column, rule: Rule, label: Label, template: usize) -> Id {
        self.variables.push(Variable {
            column,
            rule,
            is_flag: false,
            template,
            position: 0,
            label,
            name: String::new(),
            data_name: String::new(),
        });
        self.variables.len() - 1
    }

    pub fn rows(&self) -> usize {
        self.variables[NAME].column.rows()
    }

    /// In the order in which a reader meets them.
    pub fn ids(&self) -> impl Iterator<Item = Id> + Clone + use<> {
        (0..self.variables.len()).sorted_by_key(|id| self.variables[*id].position)
    }

    pub fn axes(&self) -> Vec<Id> {
        self.ids()
            .filter(|id| matches!(self.variables[*id].rule, Rule::Axis))
            .collect()
    }

    /// The variables that follow from `key`.
    pub fn looked_up_by(&self, key: Id) -> Vec<Id> {
        let follows = |id: &Id| matches!(self.variables[*id].rule, Rule::LookedUp { key: own, .. } if own == key);
        self.ids().filter(follows).collect()
    }

    /// What a variable's rule gives in a row.
    pub fn expected(&self, id: Id, row: usize) -> Option<String> {
        match &self.variables[id].rule {
            Rule::Name | Rule::Axis => self.variables[id].column.get(row).map(Into::into),
            Rule::Listed { usual } => pattern::value(usual.as_ref()?, &self.variables, row),
            Rule::LookedUp { key, entries } => {
                let own = self.variables[*key].column.get(row)?;
                entries
                    .iter()
                    .find(|(key, _)| key == own)
                    .map(|(_, value)| value.clone())
            }
        }
    }

    /// The rows that must give a variable's value themselves, with those values.
    pub fn given(&self, id: Id) -> Vec<(usize, &str)> {
        let cells = self.variables[id].column.cells();
        cells
            .filter(|(row, value)| self.expected(id, *row).as_deref() != Some(value))
            .collect()
    }

    /// How often the templates and the usual values of variables print it.
    pub fn times_printed(&self, id: Id) -> usize {
        let usual = self
            .variables
            .iter()
            .filter_map(|variable| match &variable.rule {
                Rule::Listed { usual } => usual.as_ref(),
                _ => None,
            });
        let pieces = self
            .templates
            .iter()
            .flat_map(Template::patterns)
            .chain(usual)
            .flatten();
        pieces
            .filter(|piece| matches!(piece, Piece::Variable(own, _) if *own == id))
            .count()
    }

    /// The names in the grid of the axes that no file has.
    pub fn gaps(&self) -> Vec<String> {
        let choices = self.name.iter().map(|piece| match piece {
            Piece::Text(text) => vec![text.as_str()],
            Piece::Variable(id, _) => self.variables[*id].column.distinct(),
        });
        let present: foldhash::HashSet<&str> = self.variables[NAME].column.values().collect();
        let names = choices
            .multi_cartesian_product()
            .map(|parts| parts.concat());
        names
            .filter(|name| !present.contains(name.as_str()))
            .collect()
    }
}
