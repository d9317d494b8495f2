//! The general suite, through the real binary.

#[path = "../common/mod.rs"]
mod common;
mod data;
mod errors;
mod format_2;
mod pages;
mod pairwise;
mod tools;
mod tree;
mod values;
mod variants;
mod wpt_rules;

use crate::common::{Ran, Sandbox};

const DEFINITIONS: &str = "yaml/general/a.yaml";

/// A project whose tests go to `generated/a/`.
fn project(yaml: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(DEFINITIONS, yaml);
    sandbox
}

/// Each file that `yaml` gives, as `name=content`.
#[track_caller]
fn outputs(yaml: &str) -> Vec<String> {
    let sandbox = project(yaml);
    sandbox.generate();
    let files = sandbox.files("generated/a").into_iter();
    files
        .map(|(name, bytes)| format!("{name}={}", String::from_utf8(bytes).unwrap()))
        .collect()
}

/// Generates from `yaml`, which must be refused at `line:column` with nothing written.
#[track_caller]
fn refused(yaml: &str, place: &str) -> Ran {
    let sandbox = project(yaml);
    let ran = sandbox
        .run(&["generate"])
        .expect(2)
        .says(&format!("a.yaml:{place}"));
    assert!(sandbox.names("generated").is_empty());
    ran
}
