//! Specifications and custom tests to probes: scripts that tell whether a browser has a feature.

mod api;
mod css;
mod custom;
mod exposure;
mod interfaces;
mod script;
mod snippet;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Map, Value, json};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::{Source, display_path};
use wptsmith_core::{files, threads};

use crate::build::custom::Custom;
use crate::build::exposure::Exposure;
use crate::build::script::Script;
use crate::idl;

const BUILT_IN: [(&str, &str); 3] = [
    (
        "<built-in>/canvas.yaml",
        include_str!("../../probes/canvas.yaml"),
    ),
    (
        "<built-in>/instances.yaml",
        include_str!("../../probes/instances.yaml"),
    ),
    (
        "<built-in>/webgl.yaml",
        include_str!("../../probes/webgl.yaml"),
    ),
];

pub struct Inputs<'a> {
    pub idl: &'a [PathBuf],
    pub css: &'a [PathBuf],
    pub custom: &'a [PathBuf],
    pub uses_built_in: bool,
}

pub struct Built {
    pub json: String,
    pub probes: usize,
    pub idl_files: usize,
    pub warnings: Diagnostics,
}

struct Probe {
    script: Script,
    exposure: Exposure,
    needs_secure_context: bool,
}

type Probes = BTreeMap<String, Probe>;

pub fn build(inputs: &Inputs<'_>) -> Result<Built> {
    // Parsing JavaScript needs the large stacks of the thread pool.
    threads::install(|| build_here(inputs))
}

fn build_here(inputs: &Inputs<'_>) -> Result<Built> {
    let mut found = Diagnostics::default();
    let paths = found
        .keep(input_files(inputs.idl, "idl"))
        .unwrap_or_default();
    let sources = paths
        .iter()
        .filter_map(|path| found.keep(Source::read(path)))
        .collect_vec();
    let items = sources
        .iter()
        .filter_map(|source| found.keep(idl::parse(source)))
        .flatten()
        .collect_vec();
    let paths = found
        .keep(input_files(inputs.css, "json"))
        .unwrap_or_default();
    let properties = found.keep(css::properties(&paths)).unwrap_or_default();

    let mut custom = Custom::default();
    for (name, text) in BUILT_IN.into_iter().filter(|_| inputs.uses_built_in) {
        custom.add(&Source::new(name, text), true, &mut found);
    }
    for path in inputs.custom {
        if let Some(source) = found.keep(Source::read(path)) {
            custom.add(&source, false, &mut found);
        }
    }
    custom.check_resources(&mut found);
    if found.has_errors() {
        return Err(found.tidied());
    }

    let mut probes = Probes::new();
    let interfaces = interfaces::merge(&items, &mut found);
    api::add_probes(&interfaces, &custom, &mut probes, &mut found);
    css::add_probes(&properties, &custom, &mut probes, &mut found);
    if found.has_errors() {
        return Err(found.tidied());
    }
    let json = to_json(&probes, &custom);
    Ok(Built {
        json,
        probes: probes.len(),
        idl_files: sources.len(),
        warnings: found.tidied(),
    })
}

/// Each path is a file, or a folder with at least one file that has this ending.
fn input_files(paths: &[PathBuf], ending: &str) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for path in paths {
        if !path
            .metadata()
            .map_err(|error| Diagnostic::io("read", path, &error))?
            .is_dir()
        {
            all.push(path.clone());
            continue;
        }
        let is_wanted =
            |name: &str| name.ends_with(&format!(".{ending}")) && !name.contains("node_modules/");
        let count = all.len();
        all.extend(
            files::list(path)?
                .into_iter()
                .filter(|(name, _)| is_wanted(name))
                .map(|(_, path)| path),
        );
        if all.len() == count {
            return Err(Diagnostic::unlocated(format!(
                "{} holds no .{ending} file",
                display_path(path)
            ))
            .into());
        }
    }
    Ok(all)
}

/// One probe to a line, so that two builds can be compared with `diff`.
fn to_json(probes: &Probes, custom: &Custom) -> String {
    let mut text = String::from("{");
    for (
        index,
        (
            path,
            Probe {
                script,
                exposure,
                needs_secure_context,
            },
        ),
    ) in probes.iter().enumerate()
    {
        let comma = if index == 0 { "" } else { "," };
        let path = json!(path);
        let code = json!(script.code);
        let exposure = json!(exposure.names().collect_vec());
        let _ = write!(
            text,
            "{comma}\n{path}:{{\"code\":{code},\"exposure\":{exposure}"
        );
        if !script.resources.is_empty() {
            let resources = script
                .resources
                .iter()
                .map(|id| (id.clone(), custom.resources[id].clone()));
            let _ = write!(
                text,
                ",\"resources\":{}",
                Value::Object(resources.collect::<Map<_, _>>())
            );
        }
        text += if *needs_secure_context {
            ",\"secureContext\":true}"
        } else {
            "}"
        };
    }
    text + "\n}\n"
}
