//! The properties file: which variables new conditions may use.

use std::fs;
use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;
use serde_derive::Deserialize;
use wptsmith_core::diagnostic::{Diagnostic, Result, nearest};
use wptsmith_core::source::display_path;

use crate::condition::is_variable_name;
use crate::file::BYTE_ORDER_MARK;
use crate::report::{json_message, located};

pub const DEFAULT_FILE: &str = "update_properties.json";
pub const PRODUCT: &str = "product";

#[derive(Clone, Copy, PartialEq)]
pub enum Role<'a> {
    Property,
    /// Used only beside this property, when properties alone do not separate the results.
    DependentOf(&'a str),
    /// Not in the properties file, but in a condition that someone wrote.
    Written,
}

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub name: &'a str,
    pub role: Role<'a>,
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an object with `properties` and `dependents`"
)]
pub struct PropertiesFile {
    pub properties: Vec<String>,
    #[serde(default)]
    dependents: std::collections::BTreeMap<String, Vec<String>>,
}

impl Default for PropertiesFile {
    fn default() -> Self {
        let dependents = [
            (PRODUCT, "browser_channel"),
            ("os", "version"),
            ("processor", "bits"),
        ];
        Self {
            properties: [PRODUCT, "os", "debug", "processor", "subsuite"]
                .map(String::from)
                .into(),
            dependents: dependents
                .map(|(property, dependent)| (property.into(), vec![dependent.into()]))
                .into(),
        }
    }
}

impl PropertiesFile {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = fs::read(path).map_err(|error| Diagnostic::io("read", path, &error))?;
        let json = bytes
            .strip_prefix(BYTE_ORDER_MARK.as_bytes())
            .unwrap_or(&bytes);
        let file: Self = serde_json::from_slice(json)
            .map_err(|error| located(path, error.line(), error.column(), &json_message(&error)))?;
        let fault = |message: String| {
            Err(Diagnostic::unlocated(format!("{}: {message}", display_path(path))).into())
        };
        if let Some(name) = file
            .dependents
            .keys()
            .find(|name| !file.properties.contains(name))
        {
            return fault(format!(
                "`{name}` has dependents but is not among the `properties`"
            ));
        }
        if let Some(Variable { name, .. }) = file
            .variables()
            .iter()
            .find(|variable| !is_variable_name(variable.name))
        {
            return fault(format!("`{name}` cannot be a variable in a condition"));
        }
        Ok(file)
    }

    /// In the order in which conditions name them.
    pub fn variables(&self) -> Vec<Variable<'_>> {
        let mut roles = IndexMap::new();
        for property in &self.properties {
            roles.insert(property, Role::Property);
            let dependents = self.dependents.get(property).into_iter().flatten();
            for dependent in dependents.filter(|dependent| !self.properties.contains(dependent)) {
                roles
                    .entry(dependent)
                    .or_insert(Role::DependentOf(property));
            }
        }
        roles
            .into_iter()
            .map(|(name, role)| Variable { name, role })
            .collect_vec()
    }
}

/// A warning for each file at the top of `folder` whose name is nearly that of the properties file.
pub fn near_misses(folder: &Path) -> Vec<Diagnostic> {
    let stem = |name: &str| {
        let stem = name
            .split('.')
            .find(|part| !part.is_empty())
            .unwrap_or_default();
        stem.to_lowercase().replace(['_', '-', ' '], "")
    };
    let wanted = stem(DEFAULT_FILE);
    let is_near = |name: &String| {
        let is_like = stem(name) == wanted || nearest(&wanted, [&*stem(name)]).is_some();
        name != DEFAULT_FILE && (is_like || name == "properties.json")
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let warn = |name| {
        let message = format!("{} is not read", display_path(&folder.join(name)));
        let help = format!("name it `{DEFAULT_FILE}`, or give it to `--properties-file`");
        Diagnostic::unlocated(message).help(help).into_warning()
    };
    if folder.join(DEFAULT_FILE).exists() {
        return Vec::new();
    }
    names.filter(is_near).sorted().map(warn).collect()
}
