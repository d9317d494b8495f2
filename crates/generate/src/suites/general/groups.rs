//! A definition's enabled variants, with their serial numbers, grouped by the file that they share.

use std::sync::Arc;

use foldhash::HashMap;
use indexmap::IndexMap;
use minijinja::Value;
use wptsmith_core::diagnostic::Result;
use wptsmith_jinja::Expression;

use crate::definition::{Binding, Cell, Choice, Expansion, lets};

/// The variants that share one file.
pub struct Group {
    members: Vec<Member>,
    file_serial: usize,
}

struct Member {
    /// Among all variants, enabled or not.
    number: usize,
    serial: usize,
}

impl Group {
    /// In the order of their first variants.
    pub fn all(expansion: &Expansion) -> Result<Vec<Self>> {
        let mut counts: HashMap<Value, (usize, usize)> = HashMap::default();
        let mut groups: IndexMap<Vec<Value>, Self> = IndexMap::new();
        for (number, series) in expansion.read_each(series_of)?.into_iter().enumerate() {
            let Some(series) = series else { continue };
            let (variants, files) = counts.entry(series).or_default();
            *variants += 1;
            let key = if expansion.definition.shares_files() {
                file_key(expansion, number)
            } else {
                vec![Value::from(number)]
            };
            let group = groups.entry(key).or_insert_with(|| {
                *files += 1;
                Self {
                    members: Vec::with_capacity(1),
                    file_serial: *files,
                }
            });
            group.members.push(Member {
                number,
                serial: *variants,
            });
        }
        Ok(groups.into_values().collect())
    }

    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// One for each variant, with its serial numbers.
    pub fn cells(&self, expansion: &Expansion) -> Vec<Arc<Cell>> {
        let cell = |(id, member): (usize, &Member)| {
            let serials = vec![
                Binding::new("serial", member.serial),
                Binding::new("file_serial", self.file_serial),
            ];
            let variant = expansion.variant(&expansion.choices(member.number), serials, id);
            expansion.cell(&variant, None)
        };
        self.members.iter().enumerate().map(cell).collect()
    }

    /// What its variants have in common, which is nothing from the dimensions that share its file.
    pub fn shared_cell(&self, expansion: &Expansion) -> Arc<Cell> {
        let mut choices = expansion.choices(self.members[0].number);
        for (dimension, choice) in expansion.definition.dimensions.iter().zip(&mut choices) {
            if dimension.shares_file {
                *choice = Choice::NONE;
            }
        }
        let serials = vec![Binding::new("file_serial", self.file_serial)];
        expansion.cell(&expansion.variant(&choices, serials, 0), None)
    }
}

/// The value of `serial_by`, or nothing if the variant is not enabled.
fn series_of(cell: &Arc<Cell>) -> Result<Option<Value>> {
    if !cell.is_enabled()? {
        return Ok(None);
    }
    match cell.variant.entry("serial_by") {
        Some(entry) => {
            lets::evaluate(&cell.scope(), &entry.value, Expression::evaluate_defined).map(Some)
        }
        None => Ok(Some(Value::from(()))),
    }
}

/// Equal for the variants of one file.
fn file_key(expansion: &Expansion, number: usize) -> Vec<Value> {
    let dimensions = &expansion.definition.dimensions;
    let mut key = Vec::new();
    let mut follows_shared = false;
    for (dimension, choice) in dimensions.iter().zip(expansion.choices(number)) {
        if dimension.shares_file {
            follows_shared = true;
        } else if follows_shared && dimension.head.is_some() {
            // The loop may visit other items for each variant in the file, so positions do not tell.
            key.extend_from_slice(choice.values);
        } else {
            key.push(Value::from(choice.position));
        }
    }
    key
}
