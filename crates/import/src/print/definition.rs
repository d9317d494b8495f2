//! The definition file of a model.

use itertools::Itertools;

use crate::model::departures::Departure;
use crate::model::naming::GAPS;
use crate::model::pattern::{Pattern, Piece};
use crate::model::{Id, Layout, Model, NAME, Rule, Template};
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
        text += &format!("tests:\n-{}", &text_entry(2, "name", &self.name())[1..]);
        text += "  files:\n";
        for (template, content) in self.model.templates.iter().zip(self.contents) {
            text += &self.file(template, content);
        }
        text += &self.expressions();
        text + &match self.model.layout {
            Layout::Loops => self.loops(),
            Layout::Table => self.table(),
        }
    }

    fn name(&self) -> String {
        let model = self.model;
        let name = jinja::text(model, &model.name, false);
        match model.axes()[..] {
            [key] if model.layout == Layout::Table && !model.is_printed(key) => {
                let print = |piece: &Piece| match piece {
                    Piece::Text(text) => jinja::escaped(text, true),
                    Piece::Variable(..) => "{{ variant_name }}".into(),
                };
                model.name.iter().map(print).collect()
            }
            _ => name,
        }
    }

    fn file(&self, template: &Template, content: &Content) -> String {
        let path = text_entry(4, "path", &jinja::text(self.model, &template.path, false));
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
        match &model.gaps()[..] {
            [] => text,
            gaps => text + &yaml::list(2, GAPS, gaps),
        }
    }

    fn comments(&self, indent: usize, is_wanted: impl Fn(&Departure) -> bool) -> String {
        let wanted = self
            .departures
            .iter()
            .filter(|departure| is_wanted(departure));
        wanted
            .map(|departure| format!("{}# Only {}.\n", " ".repeat(indent), departure.message))
            .collect()
    }

    /// `let`. In loops it also holds the values of single files.
    fn expressions(&self) -> String {
        let model = self.model;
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
                Rule::Listed { usual: Some(usual) } if model.layout == Layout::Loops => {
                    match &usual[..] {
                        [Piece::Text(value)] => literal(value),
                        _ => jinja::expression(model, usual),
                    }
                }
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

    fn table(&self) -> String {
        let model = self.model;
        let key = model.axes()[0];
        let mut text = String::from("  append_variants_to_name: false\n");
        if model.is_printed(key) {
            text += &text_entry(2, &model.variables[key].name, "{{ variant_name }}");
        }
        let mut rows = (0..model.rows()).map(|_| Vec::new()).collect_vec();
        for id in model.ids() {
            let variable = &model.variables[id];
            if let Rule::Listed { usual: Some(usual) } = &variable.rule {
                text += &yaml::entry(2, &variable.name, &self.parameter(id, usual));
            }
            for (row, value) in model.given(id) {
                rows[row].push((
                    variable.name.as_str(),
                    self.parameter(id, &vec![Piece::Text(value.into())]),
                ));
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
