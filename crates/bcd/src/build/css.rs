//! The properties of `@webref/css` to probes.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Value, json};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};

use crate::build::custom::Custom;
use crate::build::exposure::Exposure;
use crate::build::script::{Compiler, Script};
use crate::build::{Probe, Probes};
use crate::disk;

/// The package has had one file or many, and has listed properties in an array or an object.
pub fn properties(paths: &[PathBuf]) -> Result<BTreeSet<String>> {
    let mut names = BTreeSet::new();
    let mut has_list = paths.is_empty();
    for path in paths {
        let (source, value) = disk::read_json(path)?;
        let own: Option<Vec<&str>> = match value.get("properties") {
            None => continue,
            Some(Value::Array(list)) => list
                .iter()
                .map(|property| property["name"].as_str())
                .collect(),
            Some(Value::Object(map)) => Some(map.keys().map(String::as_str).collect()),
            Some(_) => None,
        };
        let at = source.text().find("\"properties\"").unwrap_or_default();
        let malformed = || {
            Diagnostic::error(
                &source.span(at..at),
                "`properties` must list objects with a `name`",
            )
        };
        // `--*` stands for all custom properties.
        names.extend(
            own.ok_or_else(malformed)?
                .into_iter()
                .filter(|name| *name != "--*")
                .map(String::from),
        );
        has_list = true;
    }
    if !has_list {
        let error = Diagnostic::unlocated("no file under `--css` lists `properties`");
        return Err(error
            .help("name the folder of the npm package @webref/css")
            .into());
    }
    Ok(names)
}

pub fn add_probes(
    properties: &BTreeSet<String>,
    custom: &Custom,
    probes: &mut Probes,
    found: &mut Diagnostics,
) {
    let probe = |script| Probe {
        script,
        exposure: Exposure::WINDOW,
        needs_secure_context: false,
    };
    for name in properties {
        let script = Script::plain(format!("bcd.testCSSProperty({})", json!(name)));
        probes.insert(format!("css.properties.{name}"), probe(script));
    }
    let mut compiler = Compiler::new(custom, found);
    for (path, own) in &custom.css {
        if !own.is_built_in || probes.contains_key(path) {
            probes.insert(path.clone(), probe(compiler.custom(None, &own.test)));
        }
    }
}
