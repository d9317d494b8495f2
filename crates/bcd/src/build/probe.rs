//! One probe, and the file that holds them all.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::build::exposure::Exposure;
use crate::build::script::Script;
use crate::probe_file;

/// By BCD path.
pub type Probes = BTreeMap<String, Probe>;

pub struct Probe {
    pub script: Script,
    pub exposure: Exposure,
    pub needs_secure_context: bool,
    /// What to test instead, if a custom `__base` gives an `instance`.
    pub on_instance: Option<String>,
    /// Other paths under which a custom test may stand, such as one with the member's name in the IDL.
    pub aliases: Vec<String>,
    /// A constant keeps its probe only if a custom test asks for it.
    pub is_constant: bool,
}

impl Probe {
    pub fn window(script: Script) -> Self {
        Self::below(None, script)
    }

    /// A subfeature runs where the feature above it does.
    pub fn below(above: Option<&Self>, script: Script) -> Self {
        Self {
            script,
            exposure: above.map_or(Exposure::WINDOW, |above| above.exposure),
            needs_secure_context: above.is_some_and(|above| above.needs_secure_context),
            on_instance: None,
            aliases: Vec::new(),
            is_constant: false,
        }
    }

    /// A call of one of the page's helpers, with text for arguments.
    pub fn call(helper: &str, arguments: &[&str]) -> Self {
        let arguments = arguments.iter().map(|text| json!(text)).join(", ");
        Self::window(Script::plain(format!("bcd.{helper}({arguments})")))
    }

    pub fn all(calls: impl Iterator<Item = Self>) -> Option<Self> {
        Self::joined(calls, " && ")
    }

    pub fn any(calls: impl Iterator<Item = Self>) -> Option<Self> {
        Self::joined(calls, " || ")
    }

    fn joined(calls: impl Iterator<Item = Self>, operator: &str) -> Option<Self> {
        let code = calls.map(|call| call.script.code).unique().join(operator);
        if code.is_empty() {
            None
        } else {
            Some(Self::window(Script::plain(code)))
        }
    }
}

/// One probe to a line, so that two builds can be compared with `diff`.
pub fn to_json(probes: &Probes, resources: &Map<String, Value>) -> String {
    let line = |(path, probe): (&String, &Probe)| {
        let Script {
            code,
            resources: ids,
            null_is_unknown,
            fallback,
        } = &probe.script;
        let mut value = json!({"code": code, "exposure": probe.exposure.names().collect_vec()});
        let needed = probe_file::resources_for(code, ids.iter().map(String::as_str), resources);
        if !needed.is_empty() {
            value["resources"] = needed.into();
        }
        if probe.needs_secure_context {
            value["secureContext"] = json!(true);
        }
        if *null_is_unknown {
            value["nullIsUnknown"] = json!(true);
        }
        if let Some(fallback) = fallback {
            value["fallback"] = json!(fallback);
        }
        format!("\n{}:{value}", json!(path))
    };
    format!("{{{}\n}}\n", probes.iter().map(line).join(","))
}
