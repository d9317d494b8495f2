//! Files of custom tests, in JSON or YAML.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Map, Value, json};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use wptsmith_core::source::Source;
use wptsmith_core::yaml::{self, Data, Entry, Node};

use crate::build::snippet::Snippet;
use crate::checkout::CATEGORIES;
use crate::is_under;

const SPECIAL_KEYS: [&str; 4] = ["__base", "__test", "__additional", "__resources"];
const RESOURCE_TYPES: [&str; 4] = ["instance", "image", "audio", "video"];

#[derive(Default)]
pub struct Custom {
    /// By BCD path.
    pub features: BTreeMap<String, Feature>,
    pub resources: Map<String, Value>,
    /// Each place that names a resource.
    references: Vec<Node>,
}

/// The two layouts differ in how a test follows its `__base`, and in what `null` means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A test is handed the instance, however the `__base` makes it.
    Flat,
    /// That of today's collector: a test's code simply follows that of each `__base` above it.
    Nested,
}

#[derive(Clone, Copy)]
pub struct Origin {
    pub is_built_in: bool,
    pub layout: Layout,
}

/// What custom tests say of one feature.
pub struct Feature {
    pub origin: Origin,
    pub base: Option<Snippet>,
    pub test: Option<Snippet>,
    pub resources: Vec<String>,
}

impl Custom {
    /// An interface or resource replaces any earlier one of its name. So does any other feature.
    pub fn add(&mut self, source: &Arc<Source>, is_built_in: bool, found: &mut Diagnostics) {
        let root = yaml::load(source, found);
        let Some(root) = found.keep(root) else { return };
        let origin = Origin {
            is_built_in,
            layout: layout_of(&root),
        };
        for Entry { key, value } in entries(&root, "a file of custom tests", found) {
            let category = key.written();
            if category == "__resources" {
                self.add_resources(value, found);
                continue;
            }
            if !CATEGORIES.contains(&category) {
                found.push(unknown("key", key, &CATEGORIES));
                continue;
            }
            for Entry { key, value } in entries(value, &format!("`{category}`"), found) {
                let path = format!("{category}.{}", key.written());
                if key.written() == "__resources" {
                    self.add_resources(value, found);
                    continue;
                }
                if category == "api" {
                    self.remove_under(&path);
                }
                self.add_feature(path, value, origin, found);
            }
        }
    }

    fn remove_under(&mut self, path: &str) {
        let following = self.features.range(path.to_owned()..).map(|(own, _)| own);
        let near = following.take_while(|own| own.starts_with(path));
        let under: Vec<String> = near.filter(|own| is_under(own, path)).cloned().collect();
        for own in under {
            self.features.remove(&own);
        }
    }

    fn add_feature(&mut self, path: String, node: &Node, origin: Origin, found: &mut Diagnostics) {
        let mut feature = Feature {
            origin,
            base: None,
            test: None,
            resources: Vec::new(),
        };
        let Some(map) = node.as_map() else {
            if !node.is_null() {
                feature.test = Snippet::new(node, found);
                self.features.insert(path, feature);
            }
            return;
        };
        for Entry { key, value } in map.iter() {
            match key.written() {
                "__base" => feature.base = Snippet::new(value, found),
                "__test" => feature.test = Snippet::new(value, found),
                "__additional" => {
                    for Entry { key, value } in entries(value, "`__additional`", found) {
                        self.add_feature(format!("{path}.{}", key.written()), value, origin, found);
                    }
                }
                "__resources" if value.is_null() => {}
                "__resources" => {
                    let ids = found
                        .keep(value.expect_list("`__resources`"))
                        .unwrap_or_default();
                    feature.resources = ids.iter().map(|id| id.written().into()).collect();
                    self.references.extend_from_slice(ids);
                }
                // JSON has no comments, so people use such keys for notes.
                name if name.starts_with("__") => {
                    found.push(unknown("key", key, &SPECIAL_KEYS).into_warning())
                }
                name => self.add_feature(format!("{path}.{name}"), value, origin, found),
            }
        }
        if feature.base.is_some() || feature.test.is_some() || !feature.resources.is_empty() {
            self.features.insert(path, feature);
        }
    }

    fn add_resources(&mut self, node: &Node, found: &mut Diagnostics) {
        for Entry { key, value } in entries(node, "`__resources`", found) {
            let checked = check_resource(value, found);
            self.references
                .extend_from_slice(found.keep(checked).unwrap_or_default());
            self.resources.insert(key.written().into(), to_json(value));
        }
    }

    pub fn check_resources(&self, found: &mut Diagnostics) {
        for id in &self.references {
            if !self.resources.contains_key(id.written()) {
                let error = Diagnostic::error(
                    id.span(),
                    format!("there is no resource `{}`", id.written()),
                );
                let error = error.help("define it under `__resources`");
                found.push(error.suggest(id.written(), self.resources.keys().map(String::as_str)));
            }
        }
    }

    /// The features from the top down to `path`. Built-in tests and a user's do not build on each other.
    pub fn chain(&self, path: &str) -> Vec<&Feature> {
        let ends = path
            .match_indices('.')
            .map(|(at, _)| at)
            .chain([path.len()]);
        let mut chain: Vec<&Feature> = ends
            .filter_map(|end| self.features.get(&path[..end]))
            .collect();
        let is_built_in = chain.last().is_some_and(|last| last.origin.is_built_in);
        chain.retain(|feature| feature.origin.is_built_in == is_built_in);
        chain
    }
}

/// A file is flat unless it has something that only the nested layout has.
fn layout_of(root: &Node) -> Layout {
    let is_nested = |interface: &Entry| {
        let members = children(&interface.value);
        !interface.key.written().starts_with("__")
            && members.iter().any(|member| {
                member.key.written() != "__additional" && member.value.as_map().is_some()
            })
    };
    let is_flat = children(root).iter().all(|category| {
        ["api", "css"].contains(&category.key.written())
            && !children(&category.value).into_iter().any(is_nested)
    });
    if is_flat {
        Layout::Flat
    } else {
        Layout::Nested
    }
}

fn children(node: &Node) -> Vec<&Entry> {
    node.as_map()
        .map(|map| map.iter().collect())
        .unwrap_or_default()
}

pub fn entries<'a>(node: &'a Node, subject: &str, found: &mut Diagnostics) -> Vec<&'a Entry> {
    if !node.is_null() {
        found.keep(node.expect_map(subject));
    }
    children(node)
}

/// Returns the resource's dependencies.
fn check_resource<'a>(node: &'a Node, found: &mut Diagnostics) -> Result<&'a [Node]> {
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
    match map.get("dependencies") {
        Some(list) => list.expect_list("`dependencies`"),
        None => Ok(&[]),
    }
}

pub fn unknown(what: &str, word: &Node, known: &[&str]) -> Diagnostic {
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
