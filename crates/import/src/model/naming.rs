//! Gives each variable a name of its own that means nothing else to the generator, to Jinja or to YAML.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use wptsmith_generate::is_built_in;

use crate::model::places::Aptness;
use crate::model::{Layout, Model, NAME, Rule};

/// The data that lists the names which a grid leaves out.
pub const GAPS: &str = "left_out";

/// What the generator calls the key of a table's row.
pub const ROW_KEY: &str = "variant_name";

const RESERVED: &str = "and or not in is if else elif for true false none null yes no on off loop self super caller varargs \
                        kwargs range dict namespace cycler joiner lipsum debug page id";

#[derive(Default)]
struct Names(BTreeSet<String>);

impl Names {
    fn take(&mut self, wish: &str) -> String {
        // Beside `files`, `title` steers nothing. A loop sets a name that ends in `_index`.
        let is_reserved = (is_built_in(wish) && wish != "title")
            || wish == GAPS
            || wish.ends_with("_index")
            || RESERVED.split(' ').contains(&wish);
        let first = if is_reserved {
            format!("{wish}_value")
        } else {
            wish.into()
        };
        let numbered = (2..).map(|number| format!("{first}_{number}"));
        let name = [first.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| !self.0.contains(name));
        let name = name.expect("there is no last number");
        self.0.insert(name.clone());
        name
    }
}

impl Model {
    pub(super) fn settle_names(&mut self) {
        let mut names = Names::default();
        self.variables[NAME].name = "name".into();
        // The best claim to a name is that of the variable which most rows give.
        let claim = |id: &usize| {
            (
                Reverse(self.variables[*id].label.aptness),
                Reverse(self.variables[*id].column.distinct().len()),
            )
        };
        for id in self
            .ids()
            .filter(|id| *id != NAME)
            .sorted_by_cached_key(claim)
        {
            let variable = &self.variables[id];
            let followers = self.looked_up_by(id);
            let labels = followers
                .iter()
                .map(|id| &self.variables[*id])
                .filter(|follower| !follower.is_flag);
            let best = labels
                .map(|follower| &follower.label)
                .min_by_key(|label| Reverse(label.aptness));
            // An abbreviation in a file's name is called after what it stands for.
            let (subject, name) = match best {
                Some(best) if best.aptness > Aptness::Vague && variable.label.name == "variant" => {
                    (&best.name, format!("{}_key", best.name))
                }
                _ => (&variable.label.name, variable.label.name.clone()),
            };
            let is_bare_key = self.layout == Layout::Table
                && matches!(variable.rule, Rule::Axis)
                && (variable.label.aptness < Aptness::Partial || self.times_printed(id) == 0);
            let name = if is_bare_key {
                ROW_KEY.into()
            } else {
                names.take(&name)
            };
            let data_name = match variable.rule {
                Rule::Axis if self.layout == Layout::PlainRows => names.take("rows"),
                Rule::Axis => names.take(&plural(subject)),
                _ if followers.is_empty() => String::new(),
                _ => names.take(&format!("by_{name}")),
            };
            (self.variables[id].name, self.variables[id].data_name) = (name, data_name);
        }
    }
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if noun == "variant" => "cases".into(),
        Some(stem) if !stem.is_empty() && !stem.ends_with(['a', 'e', 'o', 'u', '_']) => {
            format!("{stem}ies")
        }
        _ if noun.ends_with(['s', 'x']) => format!("{noun}_values"),
        _ => format!("{noun}s"),
    }
}
