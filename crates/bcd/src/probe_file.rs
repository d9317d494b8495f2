//! Reading `tests.json`, as `bcd build` writes it or as the collector does.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Map, Value, json};
use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::{disk, json_text};

const HELP: &str = "`wptsmith bcd build` writes the probes, and `--tests` names their file";

/// The probes by path, each with `code`, `exposure` and its own `resources`.
pub fn read(path: &Path) -> Result<BTreeMap<String, Value>> {
    if let Err(error) = path.metadata() {
        return Err(Diagnostic::io("read", path, &error).help(HELP).into());
    }
    let (source, value) = disk::read_json(path)?;
    let malformed = |keys: &[&str], message: &str| {
        let place = source.span(json_text::locate(source.text(), keys).unwrap_or_default());
        Diagnostic::error(&place, message).help(HELP)
    };
    let Value::Object(mut all) = value else {
        return Err(malformed(&[], "probes must be in an object").into());
    };
    // The collector defines each resource once, and its probes name them.
    let shared = all.remove("__resources");
    let is_from_collector = all.remove("__version").is_some() || shared.is_some();
    let shared = shared
        .as_ref()
        .and_then(Value::as_object)
        .cloned()
        .unwrap_or_default();
    for (name, probe) in &mut all {
        let (Some(code), Some(exposure)) = (probe["code"].as_str(), probe["exposure"].as_array())
        else {
            return Err(malformed(&[name], "a probe needs `code` and `exposure`").into());
        };
        let ids = || {
            probe["resources"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
        };
        if let Some(id) = ids().find(|id| !shared.contains_key(*id)) {
            return Err(malformed(
                &[name, "resources"],
                &format!("there is no resource `{id}`"),
            )
            .into());
        }
        if is_from_collector {
            let resources = resources_for(code, ids(), &shared);
            if exposure.iter().any(|scope| scope == "WebAssembly") {
                probe["exposure"] = json!(["Window"]);
            }
            if !resources.is_empty() {
                probe["resources"] = resources.into();
            }
            probe["nullIsUnknown"] = json!(true);
        }
    }
    Ok(all.into_iter().collect())
}

/// The resources that a probe names or that its code uses, each after those that it depends on.
pub fn resources_for<'a>(
    code: &str,
    named: impl Iterator<Item = &'a str>,
    all: &'a Map<String, Value>,
) -> Map<String, Value> {
    let mut needed = Map::new();
    let mut met = Vec::new();
    for id in named.chain(used_in(code, all)) {
        add_with_dependencies(id, all, &mut met, &mut needed);
    }
    needed
}

fn add_with_dependencies<'a>(
    id: &'a str,
    all: &'a Map<String, Value>,
    met: &mut Vec<&'a str>,
    needed: &mut Map<String, Value>,
) {
    let Some(resource) = all.get(id).filter(|_| !met.contains(&id)) else {
        return;
    };
    met.push(id);
    let declared = resource["dependencies"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    for dependency in declared.chain(used_in(resource["src"].as_str().unwrap_or_default(), all)) {
        add_with_dependencies(dependency, all, met, needed);
    }
    needed.insert(id.into(), resource.clone());
}

/// The collector loads every resource for every probe, so its tests do not always name the ones they use.
fn used_in<'a>(code: &str, all: &'a Map<String, Value>) -> Vec<&'a str> {
    let mut used = Vec::new();
    for (prefix, signs) in [("reusableInstances.", "_"), ("resource-", "_-")] {
        for rest in code.split(prefix).skip(1) {
            let is_in_id = |letter: char| letter.is_alphanumeric() || signs.contains(letter);
            let id = rest
                .split(|letter| !is_in_id(letter))
                .next()
                .unwrap_or_default();
            used.extend(all.get_key_value(id).map(|(id, _)| id.as_str()));
        }
    }
    used
}
