//! The properties file: which variables new conditions may use.

use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;
use serde_derive::Deserialize;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;

use crate::condition::is_variable_name;
use crate::report::{json_error, read_json};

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
        let file: Self =
            serde_json::from_slice(&read_json(path)?).map_err(|error| json_error(path, &error))?;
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
