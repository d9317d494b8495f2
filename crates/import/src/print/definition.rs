//! The definition file of a model.

use std::collections::HashMap;

use itertools::Itertools;

use crate::column::LONGEST_REPEATED;

use crate::model::departures::Departure;
use crate::model::file_names::SEPARATORS;
use crate::model::naming::{GAPS, ROW_KEY};
use crate::model::pattern::{self, Filter, Pattern, Piece};
use crate::model::{Condition, Id, Layout, Model, NAME, Rule, Template};
use crate::print::jinja;
use crate::print::yaml::{self, Value};

/// Where an entry of `files` has its content.
pub enum Content {
    Body(String),
    Template { name: String, text: String },
}

pub struct Definition<'a> {
    pub model: &'a Model,
    pub directory: &'a str,
    pub departures: &'a [Departure],
    /// One for each template of the model.
    pub contents: &'a [Content],
}

impl Definition<'_> {
    pub fn text(&self) -> String {
        let mut text = format!("format: 2\n{}", text_entry(0, "directory", self.directory));
        let data = self.data();
        if !data.is_empty() {
            text += &format!("data:\n{data}");
        }
        let name = match self.name_of_table() {
            Some(name) => jinja::escaped(name, false),
            None => jinja::text(self.model, &self.model.name, false),
        };
        text += &format!("tests:\n-{}", &text_entry(2, "name", &name)[1..]);
        text += "  files:\n";
        for (template, content) in self.model.templates.iter().zip(self.contents) {
            text += &self.file(template, content);
        }
        text += &self.expressions();
        text + &match self.model.layout {
            Layout::Loops => self.loops(),
            Layout::Table => self.table(),
            Layout::PlainRows => self.loop_over_rows(),
        }
    }

    /// What the tests' names start with, if only one path needs the whole of them. That path then spells it out, and the
    /// generator may append each row's key to `name` as it does by default.
    fn name_of_table(&self) -> Option<&str> {
        let model = self.model;
        let Piece::Text(start) = model.name.first()? else {
            return None;
        };
        let is_only_in_path = model.times_printed(NAME) == 1
            && model.templates[0]
                .path
                .contains(&Piece::Variable(NAME, Filter::None));
        let name = start.trim_end_matches(SEPARATORS);
        (model.layout == Layout::Table && is_only_in_path && name.starts_with(char::is_alphabetic))
            .then_some(name)
    }

    fn path(&self, template: &Template) -> Pattern {
        let spelt_out = |piece: &Piece| match piece {
            Piece::Variable(NAME, _) if self.name_of_table().is_some() => self.model.name.clone(),
            other => vec![other.clone()],
        };
        template.path.iter().flat_map(spelt_out).collect()
    }

    fn file(&self, template: &Template, content: &Content) -> String {
        let path = text_entry(
            4,
            "path",
            &jinja::text(self.model, &self.path(template), false),
        );
        let mut text = format!("  -{}", &path[3..]);
        if let Some(condition) = jinja::condition(self.model, template.enabled) {
            text += &text_entry(4, "enabled", &format!("{{{{ {condition} }}}}"));
        }
        text + &match content {
            Content::Body(body) => text_entry(4, "body", body),
            Content::Template { name, .. } => {
                text_entry(4, "template", &jinja::escaped(name, false))
            }
        }
    }

    /// A value under `data`, which is never rendered.
    fn datum(&self, id: Id, value: &str) -> Value {
        if self.model.variables[id].is_flag {
            Value::Flag(value.into())
        } else {
            Value::Text(value.into())
        }
    }

    fn entries(&self, id: Id) -> &[(String, String)] {
        match &self.model.variables[id].rule {
            Rule::LookedUp { entries, .. } => entries,
            _ => &[],
        }
    }

    /// The one variable that follows from `key`, if each key has a value for it. Then the data needs no map for each key.
    fn sole_follower(&self, key: Id) -> Option<Id> {
        let id = self
            .model
            .looked_up_by(key)
            .into_iter()
            .exactly_one()
            .ok()?;
        (self.entries(id).len() == self.model.variables[key].column.distinct().len()).then_some(id)
    }

    fn data(&self) -> String {
        let model = self.model;
        let mut text = String::new();
        for key in model.ids() {
            let (variable, followers) = (&model.variables[key], model.looked_up_by(key));
            if followers.is_empty() {
                if model.layout == Layout::Loops && matches!(variable.rule, Rule::Axis) {
                    text += &yaml::list(2, &variable.data_name, &variable.column.distinct());
                }
                continue;
            }
            text += &format!("  {}:\n", variable.data_name);
            for own in variable.column.distinct() {
                let value_of = |id: &Id| {
                    let (_, value) = self.entries(*id).iter().find(|(key, _)| key == own)?;
                    Some((model.variables[*id].name.as_str(), self.datum(*id, value)))
                };
                let values = followers.iter().filter_map(value_of).collect_vec();
                text += &match self.sole_follower(key) {
                    Some(_) => yaml::entry(4, &yaml::scalar(own), &values[0].1),
                    None => yaml::row(4, own, &values),
                };
            }
        }
        if model.layout == Layout::PlainRows {
            text += &self.plain_rows();
        }
        match &model.gaps()[..] {
            [] => text,
            gaps => text + &yaml::list(2, GAPS, gaps),
        }
    }

    /// The variables of a plain row, the key first.
    fn row_ids(&self) -> Vec<Id> {
        [self.model.axes(), self.model.columns()].concat()
    }

    fn row_heading(&self) -> String {
        let ids = self.row_ids().into_iter();
        ids.map(|id| &self.model.variables[id].name).join(", ")
    }

    fn plain_rows(&self) -> String {
        let (model, ids) = (self.model, self.row_ids());
        let name = &model.variables[ids[0]].data_name;
        let mut text = format!("  {name}:\n  # {}\n", self.row_heading());
        for row in 0..model.rows() {
            text += &self.comments(2, |departure| {
                departure.row == row && ids.contains(&departure.variable)
            });
            let value = |id: &Id| {
                self.datum(
                    *id,
                    model.variables[*id].column.get(row).unwrap_or_default(),
                )
            };
            text += &yaml::plain_row(2, ids.iter().map(value));
        }
        text
    }

    fn loop_over_rows(&self) -> String {
        let rows = &self.model.variables[self.model.axes()[0]].data_name;
        format!("  variants:\n  - {} in {rows}\n", self.row_heading())
    }

    /// A line for each file that has such departures.
    fn comments(&self, indent: usize, is_wanted: impl Fn(&Departure) -> bool) -> String {
        let wanted = self
            .departures
            .iter()
            .filter(|departure| is_wanted(departure))
            .collect_vec();
        let comment = |of_row: &[&Departure]| {
            let variables = of_row
                .iter()
                .map(|departure| &self.model.variables[departure.variable].name);
            let keys = self
                .model
                .axes()
                .into_iter()
                .filter_map(|id| self.model.variables[id].column.get(of_row[0].row));
            format!(
                "{}# Only {} departs from the usual {}.\n",
                " ".repeat(indent),
                keys.format("-").to_string().escape_debug(),
                variables.format(", ")
            )
        };
        wanted
            .chunk_by(|one, next| one.row == next.row)
            .map(comment)
            .collect()
    }

    /// `let`. Without named variants, it also holds the values of single files.
    fn expressions(&self) -> String {
        let model = self.model;
        let is_set_here = |id: Id| match model.layout {
            Layout::Loops => true,
            Layout::PlainRows => !model.columns().contains(&id),
            Layout::Table => false,
        };
        let mut text = String::new();
        for id in model.ids() {
            let variable = &model.variables[id];
            let literal = |value: &str| {
                if variable.is_flag {
                    value.into()
                } else {
                    jinja::literal(value)
                }
            };
            let mut expression = match &variable.rule {
                Rule::LookedUp { key, .. } => {
                    let entry = format!(
                        "{}[{}]",
                        model.variables[*key].data_name, model.variables[*key].name
                    );
                    if self.sole_follower(*key).is_some() {
                        entry
                    } else {
                        format!("{entry}.{}", variable.name)
                    }
                }
                Rule::Listed { usual: Some(usual) } if is_set_here(id) => match &usual[..] {
                    [Piece::Text(value)] => literal(value),
                    _ => jinja::expression(model, usual),
                },
                _ => continue,
            };
            for (row, value) in model.given(id).into_iter().rev() {
                let name =
                    jinja::literal(model.variables[NAME].column.get(row).unwrap_or_default());
                expression = format!("{} if name == {name} else {expression}", literal(value));
            }
            text += &self.comments(4, |departure| departure.variable == id);
            // `let` takes braces for a slip, even in quotes.
            text += &text_entry(4, &variable.name, &expression.replace('{', "\\u007b"));
        }
        if text.is_empty() {
            text
        } else {
            format!("  let:\n{text}")
        }
    }

    fn loops(&self) -> String {
        let mut text = String::from("  variants:\n");
        for id in self.model.axes() {
            let axis = &self.model.variables[id];
            text += &format!("  - {} in {}\n", axis.name, axis.data_name);
        }
        if !self.model.gaps().is_empty() {
            text += &format!("  enabled: '{{{{ name not in {GAPS} }}}}'\n");
        }
        text
    }

    /// A value of a parameter, which is rendered.
    fn parameter(&self, id: Id, pattern: &Pattern) -> Value {
        self.datum(id, &jinja::text(self.model, pattern, false))
    }

    /// What the rows give for a variable. A long value that recurs has an anchor.
    fn cells(&self, id: Id) -> Vec<(usize, Value)> {
        let given = self.model.given(id);
        let counts = given.iter().map(|(_, value)| *value).counts();
        let mut anchors: HashMap<&str, String> = HashMap::new();
        let mut cells = Vec::new();
        for (row, value) in given {
            let written = match self.parameter(id, &pattern::of_text(value)) {
                _ if let Some(anchor) = anchors.get(value) => Value::Alias(anchor.clone()),
                Value::Text(text) if text.len() > LONGEST_REPEATED && counts[value] > 1 => {
                    let anchor = format!("{}-{}", self.model.variables[id].name, anchors.len() + 1);
                    anchors.insert(value, anchor.clone());
                    Value::Anchored(text, anchor)
                }
                other => other,
            };
            cells.push((row, written));
        }
        cells
    }

    /// `{% if %}` takes a flag that is not set for false, but `enabled` has to print it.
    fn is_off_when_unset(&self, id: Id, usual: &Pattern) -> bool {
        let enables = |template: &Template| matches!(template.enabled, Condition::Flag(own) | Condition::NotFlag(own) if own == id);
        self.model.variables[id].is_flag
            && *usual == pattern::of_text("false")
            && !self.model.templates.iter().any(enables)
    }

    fn table(&self) -> String {
        let model = self.model;
        let key = model.axes()[0];
        let mut text = String::new();
        if self.name_of_table().is_none() {
            text += "  append_variants_to_name: false\n";
        }
        if model.variables[key].name != ROW_KEY {
            text += &text_entry(
                2,
                &model.variables[key].name,
                &format!("{{{{ {ROW_KEY} }}}}"),
            );
        }
        let mut rows = (0..model.rows()).map(|_| Vec::new()).collect_vec();
        for id in model.ids() {
            let variable = &model.variables[id];
            if let Rule::Listed { usual: Some(usual) } = &variable.rule
                && !self.is_off_when_unset(id, usual)
            {
                text += &yaml::entry(2, &variable.name, &self.parameter(id, usual));
            }
            for (row, value) in self.cells(id) {
                rows[row].push((variable.name.as_str(), value));
            }
        }
        let mut lines = String::new();
        for (row, own) in model.variables[key].column.cells() {
            lines += &self.comments(4, |departure| departure.row == row);
            lines += &yaml::row(4, own, &rows[row]);
        }
        // The dash has a line of its own, so that every row can be copied, moved or deleted alike.
        format!("{text}  variants:\n  -\n{lines}")
    }
}

fn text_entry(indent: usize, key: &str, text: &str) -> String {
    yaml::entry(indent, key, &Value::Text(text.into()))
}
