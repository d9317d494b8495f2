//! Lays custom tests over the generated probes.

use std::collections::BTreeSet;

use wptsmith_core::diagnostic::Diagnostics;

use crate::build::custom::{Custom, Feature, Layout};
use crate::build::script::{Compiler, Script};
use crate::build::{Probe, Probes};

const NO_INSTANCE: &str = "bcd.unknown(\"it is exposed, but the test could not make an instance\")";

/// `is_wanted` tells which built-in tests get a probe even if no input has their feature.
pub fn apply(
    custom: &Custom,
    is_wanted: impl Fn(&str) -> bool,
    probes: &mut Probes,
    found: &mut Diagnostics,
) {
    let mut compiler = Compiler::new(custom, found);
    let generated: BTreeSet<String> = probes.keys().cloned().collect();
    let mut aliases = BTreeSet::new();
    probes.retain(|path, probe| {
        let free_aliases = probe
            .aliases
            .iter()
            .filter(|alias| !generated.contains(*alias));
        let names: Vec<&String> = std::iter::once(path).chain(free_aliases).collect();
        aliases.extend(names[1..].iter().map(|&alias| alias.clone()));
        match custom_script(custom, &names, probe, &mut compiler) {
            Some(script) => probe.script = script,
            None if probe.is_constant => return false,
            None => {}
        }
        true
    });
    for (path, feature) in &custom.features {
        if probes.contains_key(path) || aliases.contains(path) {
            continue;
        }
        let mut ancestors = path.rmatch_indices('.').map(|(at, _)| &path[..at]);
        let above = ancestors.find_map(|ancestor| probes.get(ancestor));
        if feature.origin.is_built_in && above.is_none() && !is_wanted(path) {
            continue;
        }
        let chain = custom.chain(path);
        let is_interface = path
            .strip_prefix("api.")
            .is_some_and(|name| !name.contains('.'));
        let script = match &feature.test {
            Some(test) => compiler.custom(&chain, test),
            None if is_interface && feature.base.is_some() => {
                compiler.on_instance(&chain, "!!instance")
            }
            None => continue,
        };
        let probe = Probe::below(above, script);
        probes.insert(path.clone(), probe);
    }
}

/// What replaces a probe's script: a test of its own, or else its condition on the instance of a `__base`.
fn custom_script(
    custom: &Custom,
    names: &[&String],
    probe: &Probe,
    compiler: &mut Compiler<'_>,
) -> Option<Script> {
    for name in names {
        if let Some(test) = custom.features.get(*name).and_then(|own| own.test.as_ref()) {
            let chain = custom.chain(name);
            return Some(Script {
                fallback: fallback(&chain, probe),
                ..compiler.custom(&chain, test)
            });
        }
    }
    let condition = probe.on_instance.as_ref()?;
    // BCD has no constants. Only a user's `__base` in the flat layout asks for them.
    let asks = |feature: &&Feature| {
        let origin = feature.origin;
        feature.base.is_some()
            && (!probe.is_constant || (!origin.is_built_in && origin.layout == Layout::Flat))
    };
    let chain = names
        .iter()
        .map(|name| custom.chain(name))
        .find(|chain| chain.iter().any(asks))?;
    let fallback = fallback(&chain, probe);
    let condition = match &fallback {
        Some(is_exposed) => format!("!instance && ({is_exposed}) ? {NO_INSTANCE} : {condition}"),
        None => condition.clone(),
    };
    Some(Script {
        fallback,
        ..compiler.on_instance(&chain, &condition)
    })
}

/// Many of the collector's tests need a device or a permission. Without it, the generated probe still tells something.
fn fallback(chain: &[&Feature], generated: &Probe) -> Option<String> {
    let origin = chain.last()?.origin;
    if origin.is_built_in || origin.layout == Layout::Flat {
        return None;
    }
    Some(generated.script.code.clone())
}
