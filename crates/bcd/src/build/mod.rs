//! Specifications and custom tests to probes: scripts that tell whether a browser has a feature.
//!
//! Probes come from the specifications, then from lists of features, and then from BCD's keys where none
//! has come yet. Custom tests are laid over them all.

mod api;
mod css;
mod custom;
mod elements;
mod exposure;
mod inputs;
mod interfaces;
mod keys;
mod lists;
mod overlay;
mod probe;
mod script;
mod snippet;

use std::collections::BTreeSet;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_core::source::Source;
use wptsmith_core::threads;

use crate::build::css::Css;
use crate::build::custom::Custom;
use crate::build::elements::Elements;
use crate::build::inputs::Files;
pub use crate::build::inputs::Inputs;
use crate::build::keys::Deriver;
use crate::build::lists::List;
use crate::build::probe::{Probe, Probes};
use crate::checkout::Checkout;
use crate::idl;

macro_rules! built_in {
    ($name:literal) => {
        (
            concat!("<built-in>/", $name),
            include_str!(concat!("../../probes/", $name)),
        )
    };
}

const BUILT_IN_TESTS: [(&str, &str); 6] = [
    built_in!("canvas.yaml"),
    built_in!("instances.yaml"),
    built_in!("javascript.yaml"),
    built_in!("mathml.yaml"),
    built_in!("webassembly.yaml"),
    built_in!("webgl.yaml"),
];
const BUILT_IN_LISTS: [(List, (&str, &str)); 3] = [
    (List::Css, built_in!("lists/css.yaml")),
    (List::JavaScript, built_in!("lists/builtins.yaml")),
    (List::JavaScript, built_in!("lists/syntax.yaml")),
];

pub struct Built {
    pub json: String,
    pub probes: usize,
    pub idl_files: usize,
    pub warnings: Diagnostics,
}

pub fn build(inputs: &Inputs<'_>) -> Result<Built> {
    // Parsing JavaScript needs the large stacks of the thread pool.
    threads::install(|| build_here(inputs))
}

fn build_here(inputs: &Inputs<'_>) -> Result<Built> {
    let mut found = Diagnostics::default();
    let files = Files::find(inputs, &mut found);
    let sources = files
        .idl
        .iter()
        .filter_map(|path| found.keep(Source::read(path)))
        .collect_vec();
    let items = sources
        .iter()
        .filter_map(|source| found.keep(idl::parse(source)))
        .flatten()
        .collect_vec();
    let mut css = found.keep(Css::load(&files.css)).unwrap_or_default();
    let elements = found
        .keep(Elements::load(&files.elements))
        .unwrap_or_default();
    let checkout = inputs
        .bcd
        .and_then(|path| found.keep(Checkout::load_any(path)))
        .unwrap_or_default();
    let custom = read_tests(inputs, &files, &mut found);
    if found.has_errors() {
        return Err(found.tidied());
    }

    let mut probes = Probes::new();
    let interfaces = interfaces::merge(&items, &mut found);
    api::add_probes(&interfaces, &mut probes);
    css.add_probes(&mut probes);
    elements.add_probes(&interfaces, &mut probes);

    // What is built in stays out of a build that is not about its category.
    let keys: BTreeSet<&str> = checkout
        .features
        .iter()
        .map(|feature| &*feature.path)
        .collect();
    let has_css_types = css.has_types();
    let is_wanted = |path: &str| match path.split('.').next() {
        _ if keys.contains(path) => true,
        Some("css") => has_css_types,
        Some("javascript" | "webassembly") => files.covers_the_platform(),
        _ => false,
    };
    for (list, (name, text)) in BUILT_IN_LISTS.into_iter().filter(|_| inputs.uses_built_in) {
        let mut listed = lists::read(list, &Source::new(name, text), &mut found);
        listed.retain(|path, _| is_wanted(path) || probes.contains_key(path));
        probes.extend(listed);
    }
    for (list, path) in &files.lists {
        if let Some(source) = found.keep(Source::read(path)) {
            probes.extend(lists::read(*list, &source, &mut found));
        }
    }
    let mut deriver = Deriver {
        interfaces: &interfaces,
        elements: &elements,
        css: &mut css,
    };
    deriver.add_probes(&checkout.features, &mut probes);
    overlay::apply(&custom, is_wanted, &mut probes, &mut found);
    if found.has_errors() {
        return Err(found.tidied());
    }
    Ok(Built {
        json: probe::to_json(&probes, &custom.resources),
        probes: probes.len(),
        idl_files: sources.len(),
        warnings: found.tidied(),
    })
}

fn read_tests(inputs: &Inputs<'_>, files: &Files, found: &mut Diagnostics) -> Custom {
    let mut custom = Custom::default();
    for (name, text) in BUILT_IN_TESTS.into_iter().filter(|_| inputs.uses_built_in) {
        custom.add(&Source::new(name, text), true, found);
    }
    for path in &files.tests {
        if let Some(source) = found.keep(Source::read(path)) {
            custom.add(&source, false, found);
        }
    }
    custom.check_resources(found);
    custom
}
