//! Which of BCD's keys have a probe, and which probes have a key.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::checkout::Checkout;
use crate::selection::SCOPES;
use crate::{is_under, probe_file};

#[derive(Default)]
pub struct Category {
    pub covered: usize,
    pub keys_without_probe: Vec<String>,
    pub probes_without_key: Vec<String>,
}

/// Compares what lies under `ancestor`, by category. A probe that can never give a result covers nothing.
pub fn compare(tests: &Path, bcd: &Path, ancestor: &str) -> Result<BTreeMap<String, Category>> {
    let mut probes = probe_file::read(tests)?;
    probes.retain(|path, probe| {
        let mut scopes = probe["exposure"].as_array().into_iter().flatten();
        is_under(path, ancestor)
            && scopes.any(|scope| SCOPES.iter().any(|own| scope == own))
            && !probe["code"]
                .as_str()
                .is_some_and(|code| code.starts_with("bcd.unknown("))
    });
    let features = Checkout::load_any(bcd)?.features.into_iter();
    let keys: BTreeSet<String> = features
        .map(|feature| feature.path)
        .filter(|path| is_under(path, ancestor))
        .collect();
    if keys.is_empty() && probes.is_empty() {
        return Err(
            Diagnostic::unlocated(format!("there is no key or probe under `{ancestor}`")).into(),
        );
    }
    let mut categories: BTreeMap<String, Category> = BTreeMap::new();
    for path in keys
        .iter()
        .chain(probes.keys().filter(|path| !keys.contains(*path)))
    {
        let name = path.split('.').next().unwrap_or(path);
        let category = categories.entry(name.into()).or_default();
        match (keys.contains(path), probes.contains_key(path)) {
            (true, true) => category.covered += 1,
            (true, false) => category.keys_without_probe.push(path.clone()),
            (false, _) => category.probes_without_key.push(path.clone()),
        }
    }
    Ok(categories)
}
