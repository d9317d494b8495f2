//! `wptsmith::build`, in a copy of the example crate under the real Cargo.

mod common;

use std::fs;
use std::path::Path;
use std::process::Command;

use common::{Ran, Sandbox};

const PAGE: &str = "generated/html/canvas/element/first/2d.first.fill.html";
const YAML: &str = "yaml/canvas/first.yaml";

fn example() -> Sandbox {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read =
        |name: &str| fs::read_to_string(package.join("examples/build-script").join(name)).unwrap();
    let sandbox = Sandbox::empty();
    for name in ["build.rs", "src/lib.rs", YAML] {
        sandbox.write(name, read(name));
    }
    sandbox.write(
        "Cargo.toml",
        read("Cargo.toml").replace("\"../..\"", &format!("{package:?}")),
    );
    // With the same versions, all that it needs is downloaded already.
    sandbox.write("Cargo.lock", read("../../Cargo.lock"));
    sandbox
}

fn cargo(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command
        .args(arguments)
        .arg("--offline")
        .current_dir(sandbox.root());
    command.env(
        "CARGO_TARGET_DIR",
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("example"),
    );
    command
        .env("CARGO_TERM_COLOR", "never")
        .env_remove("WPTSMITH_NO_GENERATE");
    command
}

#[test]
fn a_build_keeps_the_tree_up_to_date() {
    let sandbox = example();
    let build = || Ran::of(&mut cargo(&sandbox, &["build"]));

    // cairo-sys links nothing on docs.rs, and does not notice when that changes.
    let forget_cairo = || {
        Ran::of(&mut cargo(
            &sandbox,
            &["clean", "--package", "cairo-sys-rs"],
        ))
        .expect(0)
    };
    forget_cairo();
    Ran::of(cargo(&sandbox, &["build"]).env("DOCS_RS", "1")).expect(0);
    assert!(!sandbox.has("generated"), "written on docs.rs");
    forget_cairo();

    Ran::of(cargo(&sandbox, &["build"]).env("WPTSMITH_NO_GENERATE", "1")).expect(0);
    assert!(!sandbox.has("generated"), "written despite the variable");
    sandbox.write("src/main.rs", "fn main() {}");
    Ran::of(&mut cargo(
        &sandbox,
        &["install", "--debug", "--path", ".", "--root", "installed"],
    ))
    .expect(0);
    assert!(!sandbox.has("generated"), "written by cargo install");

    build().expect(0);
    let page = sandbox.read(PAGE);
    assert!(
        page.contains("_assertPixel(canvas, 50,25, 0,255,0,255);"),
        "{page}"
    );

    build().expect(0);
    let settled = build().expect(0);
    assert!(!settled.stderr.contains("Compiling"), "{}", settled.stderr);

    let untouched = sandbox.path("generated/html/canvas/offscreen/first/2d.first.fill.html");
    let modified = || untouched.metadata().unwrap().modified().unwrap();
    let before = modified();
    fs::remove_file(sandbox.path(PAGE)).unwrap();
    build().expect(0);
    assert_eq!(sandbox.read(PAGE), page);
    build().expect(0);
    sandbox.write(PAGE, "edited by hand");
    build().expect(0);
    assert_eq!(sandbox.read(PAGE), page);
    assert_eq!(modified(), before);

    let yaml = sandbox.read(YAML);
    sandbox.write(YAML, yaml.replace("@assert", "@asert"));
    build()
        .expect(101)
        .says("yaml/canvas/first.yaml:7:5")
        .says("did you mean `@assert`?");
    assert_eq!(sandbox.read(PAGE), page);

    sandbox.write(YAML, yaml.replace("2d.first.fill", "2d.first.renamed"));
    build().expect(0);
    assert!(!sandbox.has(PAGE) && sandbox.has(&PAGE.replace(".fill", ".renamed")));
}
