//! `wptsmith bcd`, through the real binary.
#![cfg(all(unix, feature = "bcd"))]

mod browser;
mod build;
#[path = "../common/mod.rs"]
mod common;
mod idl;
mod linter;
mod loopback;
mod platform;
mod serve;
mod update;

use std::path::Path;

use common::Sandbox;
use serde_json::Value;

#[track_caller]
fn json_in(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_str(&sandbox.read(name)).unwrap()
}

/// A sandbox in which `tests.json` holds the probes for some Web IDL and custom tests.
#[track_caller]
fn built(idl: &str, custom: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("idl/case.idl", idl);
    sandbox.write("custom.yaml", custom);
    sandbox
        .run(&["bcd", "build", "--idl", "idl", "--custom", "custom.yaml"])
        .expect(0);
    sandbox
}

/// The folder of a package that `tests/run` installs.
fn package(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("node_modules")
        .join(name);
    assert!(folder.is_dir(), "{name} is missing: run `npm ci`");
    folder.to_str().unwrap().into()
}

#[test]
fn each_help_has_an_example_of_itself() {
    for command in ["build", "coverage", "serve", "collect", "update"] {
        Sandbox::empty()
            .run(&["bcd", command, "--help"])
            .expect(0)
            .says(&format!("\n  wptsmith bcd {command} "));
    }
}
