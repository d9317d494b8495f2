//! A family's definition and templates as text, unless its files are too unlike for a plain one.

use std::path::Path;

use itertools::Itertools;

use crate::companions::Purpose;
use crate::family::Family;
use crate::model::{Layout, Model, departures};
use crate::print::definition::{Content, Definition};
use crate::print::jinja;

/// WPT would take a template with the ending of a page for a test.
const TEMPLATE_ENDING: &str = ".jinja";
/// A template of no more lines and bytes than these stands in the definition.
const MOST_BODY_LINES: usize = 4;
const MOST_BODY_BYTES: usize = 300;

const MOST_VARIABLES: usize = 30;
const MOST_VALUES_IN_MEAN_ROW: usize = 8;
/// What any definition takes, and what any row does, however small the files are.
pub const FRAME_BYTES: usize = 400;
const ROW_BYTES: usize = 40;

pub struct Draft {
    pub definition: String,
    /// The name and the text of each.
    pub templates: Vec<(String, String)>,
    /// Such as "a table of 6 rows".
    pub shape: String,
    pub departures: Vec<String>,
}

impl Draft {
    /// The templates' names start with `stem`. The error says in what way the files are too unlike.
    pub fn of(family: &Family, stem: &str) -> Result<Self, String> {
        let model = Model::of(family).ok_or("they differ in hundreds of places")?;
        let variables = model.variables.len() - 1;
        let values: usize = model.ids().map(|id| model.given(id).len()).sum();
        if variables > MOST_VARIABLES {
            return Err(format!(
                "they would need {variables} variables, and the limit is {MOST_VARIABLES}"
            ));
        }
        if values > MOST_VALUES_IN_MEAN_ROW * model.rows() {
            return Err(format!(
                "a row would need {} values on average, and the limit is {MOST_VALUES_IN_MEAN_ROW}",
                values.div_ceil(model.rows())
            ));
        }

        let departures = departures::find(&model, family);
        let contents = contents(&model, family, stem);
        let definition = Definition {
            model: &model,
            directory: &family.directory,
            departures: &departures,
            contents: &contents,
        }
        .text();
        let templates = contents.into_iter().filter_map(|content| match content {
            Content::Template { name, text } => Some((name, text)),
            Content::Body(_) => None,
        });
        let draft = Self {
            definition,
            templates: templates.collect(),
            shape: shape(&model),
            departures: departures
                .into_iter()
                .map(|departure| departure.message)
                .collect(),
        };
        draft.check_saving(family)?;
        Ok(draft)
    }

    pub fn bytes(&self) -> usize {
        self.definition.len()
            + self
                .templates
                .iter()
                .map(|(_, text)| text.len())
                .sum::<usize>()
    }

    /// One file of each role must be spelt out. Of the others, at least half must be saved.
    fn check_saving(&self, family: &Family) -> Result<(), String> {
        let all = family.bytes();
        let mean_of_role = |files: Vec<usize>| files.iter().sum::<usize>() / files.len().max(1);
        let roles = family.roles.iter().map(|role| {
            role.files
                .iter()
                .flatten()
                .map(|file| file.text.len())
                .collect()
        });
        let first: usize = roles.map(mean_of_role).sum();
        if self.bytes()
            > FRAME_BYTES
                + ROW_BYTES * family.tests().count()
                + first
                + all.saturating_sub(first) / 2
        {
            return Err(format!(
                "a definition would still take {}% of their bytes",
                100 * self.bytes() / all.max(1)
            ));
        }
        Ok(())
    }
}

fn contents(model: &Model, family: &Family, stem: &str) -> Vec<Content> {
    let mut contents = Vec::new();
    for (index, (template, role)) in model.templates.iter().zip(&family.roles).enumerate() {
        let text = jinja::template(model, template);
        if text.lines().count() <= MOST_BODY_LINES && text.len() <= MOST_BODY_BYTES {
            contents.push(Content::Body(text));
            continue;
        }
        let purpose = match role.purpose {
            Purpose::Test => String::new(),
            other => format!("-{}", other.word()),
        };
        let number = match family.roles[..index]
            .iter()
            .filter(|other| other.purpose == role.purpose)
            .count()
        {
            0 => String::new(),
            earlier => format!("-{}", earlier + 1),
        };
        let ending = role
            .files
            .iter()
            .flatten()
            .find_map(|file| Path::new(&file.path).extension());
        let ending = ending
            .map(|ending| format!(".{}", ending.display()))
            .unwrap_or_default();
        contents.push(Content::Template {
            name: format!("{stem}{purpose}{number}{ending}{TEMPLATE_ENDING}"),
            text,
        });
    }
    contents
}

fn shape(model: &Model) -> String {
    let axes = model
        .axes()
        .into_iter()
        .map(|id| &model.variables[id].name)
        .collect_vec();
    match (model.layout, &axes[..]) {
        (Layout::Table | Layout::PlainRows, _) => format!("a table of {} rows", model.rows()),
        (Layout::Loops, [only]) => format!("a loop over {only}"),
        (Layout::Loops, _) => format!("loops over {}", axes.iter().join(" and ")),
    }
}
