//! Files of custom tests, in JSON or YAML.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Value, json};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use wptsmith_core::source::Source;
use wptsmith_core::yaml::{self, Data, Entry, Node};

use crate::build::snippet::Snippet;

const SPECIAL_KEYS: [&str; 4] = ["__base", "__test", "__additional", "__resources"];
const RESOURCE_TYPES: [&str; 4] = ["instance", "image", "audio", "video"];

#[derive(Default)]
pub struct Custom {
    pub api: BTreeMap<String, Api>,
    /// By whole path.
    pub css: BTreeMap<String, Css>,
    pub resources: BTreeMap<String, Value>,
}

pub struct Css {
    pub is_built_in: bool,
    pub test: Snippet,
}

/// The custom tests of one interface.
#[derive(Default)]
pub struct Api {
    pub is_built_in: bool,
    pub base: Option<Snippet>,
    pub test: Option<Snippet>,
    pub members: BTreeMap<String, Snippet>,
    pub additional: BTreeMap<String, Snippet>,
    pub resources: Vec<Node>,
}

impl Custom {
    /// An interface or resource replaces any earlier one of its name.
    pub fn add(&mut self, source: &Arc<Source>, is_built_in: bool, found: &mut Diagnostics) {
        let root = yaml::load(source, found);
        let Some(root) = found.keep(root) else { return };
        for Entry { key, value } in entries(&root, "a file of custom tests", found) {
            match key.written() {
                "api" => {
                    for Entry { key, value } in entries(value, "`api`", found) {
                        if key.written() == "__resources" {
                            self.add_resources(value, found);
                        } else {
                            self.api.insert(
                                key.written().into(),
                                Api {
                                    is_built_in,
                                    ..api(value, found)
                                },
                            );
                        }
                    }
                }
                "css" => {
                    for Entry { key: group, value } in entries(value, "`css`", found) {
                        let tests = snippets(value, "a group of CSS tests", found).into_iter();
                        self.css.extend(tests.map(|(name, test)| {
                            (
                                format!("css.{}.{name}", group.written()),
                                Css { is_built_in, test },
                            )
                        }));
                    }
                }
                _ => found.push(unknown("key", key, &["api", "css"])),
            }
        }
    }

    fn add_resources(&mut self, node: &Node, found: &mut Diagnostics) {
        for Entry { key, value } in entries(node, "`api.__resources`", found) {
            let checked = check_resource(value, found);
            found.keep(checked);
            self.resources.insert(key.written().into(), to_json(value));
        }
    }

    pub fn check_resources(&self, found: &mut Diagnostics) {
        for id in self.api.values().flat_map(|api| &api.resources) {
            if !self.resources.contains_key(id.written()) {
                let error = Diagnostic::error(
                    id.span(),
                    format!("there is no resource `{}`", id.written()),
                );
                let error = error.help("define it under `api.__resources`");
                found.push(error.suggest(id.written(), self.resources.keys().map(String::as_str)));
            }
        }
    }
}

fn api(node: &Node, found: &mut Diagnostics) -> Api {
    let mut api = Api::default();
    for Entry { key, value } in entries(node, "an interface", found) {
        match key.written() {
            "__base" => api.base = Snippet::new(value, found),
            "__test" => api.test = Snippet::new(value, found),
            "__additional" => api.additional = snippets(value, "`__additional`", found),
            "__resources" => {
                api.resources = found
                    .keep(value.expect_list("`__resources`"))
                    .unwrap_or_default()
                    .into()
            }
            // JSON has no comments, so people use such keys for notes.
            name if name.starts_with("__") => {
                found.push(unknown("key", key, &SPECIAL_KEYS).into_warning())
            }
            name => api
                .members
                .extend(Snippet::new(value, found).map(|test| (name.into(), test))),
        }
    }
    api
}

fn snippets(node: &Node, subject: &str, found: &mut Diagnostics) -> BTreeMap<String, Snippet> {
    let entries = entries(node, subject, found).into_iter();
    entries
        .filter_map(|entry| {
            Some((
                entry.key.written().into(),
                Snippet::new(&entry.value, found)?,
            ))
        })
        .collect()
}

fn entries<'a>(node: &'a Node, subject: &str, found: &mut Diagnostics) -> Vec<&'a Entry> {
    if node.is_null() {
        return Vec::new();
    }
    found
        .keep(node.expect_map(subject))
        .map(|map| map.iter().collect())
        .unwrap_or_default()
}

fn check_resource(node: &Node, found: &mut Diagnostics) -> Result<()> {
    let map = node.expect_map("a resource")?;
    let (Some(kind), Some(source)) = (map.get("type"), map.get("src")) else {
        return Err(Diagnostic::error(node.span(), "a resource needs `type` and `src`").into());
    };
    match kind.written() {
        "instance" => drop(Snippet::new(source, found)),
        name if RESOURCE_TYPES.contains(&name) => {
            for path in source.as_list().unwrap_or(std::slice::from_ref(source)) {
                path.expect_str("a resource's path")?;
            }
        }
        _ => return Err(unknown("type of resource", kind, &RESOURCE_TYPES).into()),
    }
    Ok(())
}

fn unknown(what: &str, word: &Node, known: &[&str]) -> Diagnostic {
    let error = Diagnostic::error(word.span(), format!("unknown {what} `{}`", word.written()));
    error
        .help(format!("use {}", alternatives(known.iter().copied())))
        .suggest(word.written(), known.iter().copied())
}

/// Scalars stay as they are written, so that the language `no` is not a boolean.
fn to_json(node: &Node) -> Value {
    match node.data() {
        Data::List(items) => items.iter().map(to_json).collect(),
        Data::Map(map) => map
            .iter()
            .map(|entry| (entry.key.written(), to_json(&entry.value)))
            .collect(),
        _ => json!(node.written()),
    }
}
