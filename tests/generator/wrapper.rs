//! The `wpt` script, with stand-ins for the programs that it calls.

use std::process::Command;

use crate::common::{Ran, Sandbox};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn wpt(has_cairo: bool, arguments: &[&str]) -> (Sandbox, Command) {
    let sandbox = Sandbox::empty();
    let log = |name: &str| format!("echo {name} \"$*\" >> calls");
    let pkg_config = format!("exit {}", u8::from(!has_cairo));
    for (name, body) in [
        ("pkg-config", pkg_config),
        ("cargo", log("cargo")),
        ("apt-get", log("apt-get")),
        ("sudo", "\"$@\"".into()),
    ] {
        sandbox.write(&format!("scripts/{name}"), format!("#!/bin/sh\n{body}\n"));
    }
    // Another process makes the executables: one forked while this held them open could not run them.
    Ran::of(
        Command::new("sh")
            .args(["-c", "cp -r scripts bin && chmod +x bin/*"])
            .current_dir(sandbox.root()),
    )
    .expect(0);
    let mut command = Command::new(format!("{PROJECT}/wpt"));
    command
        .args(arguments)
        .current_dir(sandbox.root())
        .env_remove("WPTSMITH_NO_INSTALL");
    command.env(
        "PATH",
        format!(
            "{}:{}",
            sandbox.path("bin").display(),
            std::env::var("PATH").unwrap()
        ),
    );
    (sandbox, command)
}

#[test]
fn commands_pass_through() {
    let (sandbox, mut command) = wpt(true, &["check", "--strict"]);
    Ran::of(&mut command).expect(0);
    let calls = sandbox.read("calls");
    assert!(
        calls.starts_with("cargo run ") && calls.ends_with(" -- check --strict\n"),
        "{calls}"
    );
}

#[test]
fn missing_cairo_is_installed_first() {
    let (sandbox, mut command) = wpt(false, &["update-built"]);
    Ran::of(&mut command)
        .expect(0)
        .says("Cairo's development files");
    let calls = sandbox.read("calls");
    let calls: Vec<&str> = calls.lines().collect();
    assert!(
        calls[1].starts_with("apt-get install") && calls[1].contains("libcairo2-dev"),
        "{calls:?}"
    );
    assert!(
        calls[2].ends_with(&format!(" -- update-built --root {PROJECT}")),
        "{calls:?}"
    );
}

#[test]
fn the_installation_can_be_only_printed() {
    let (sandbox, mut command) = wpt(false, &["update-built"]);
    Ran::of(command.env("WPTSMITH_NO_INSTALL", "1"))
        .expect(2)
        .says("apt-get install -y -qq libcairo2-dev");
    assert!(!sandbox.has("calls"));
}

#[test]
fn each_command_builds_its_own_part_and_says_so() {
    for (arguments, feature) in [
        (&["update-built"][..], "minimal-cli"),
        (&["--help"], "minimal-cli"),
        (&["generate", "--watch"], "cli"),
        (&["diff", "--render"], "run"),
        (&["serve"], "run"),
        (&["--message-format", "json", "lint"], "cli"),
        (&["help", "run"], "run"),
        (&["bcd", "serve"], "bcd"),
    ] {
        let (sandbox, mut command) = wpt(true, arguments);
        Ran::of(command.env("CARGO_TARGET_DIR", sandbox.path("target")))
            .expect(0)
            .says("Building the");
        let calls = sandbox.read("calls");
        assert!(
            calls.contains(&format!(
                "/target/wpt/{feature} --no-default-features --features {feature},"
            )),
            "{calls}"
        );
    }
}
