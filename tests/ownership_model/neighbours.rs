//! A project that writes into a checkout leaves the checkout's own files alone.

use crate::common::{DEFINITIONS, Sandbox};

#[test]
fn a_guest_does_not_prune_files_that_the_host_gives_too() {
    let shared = "- {name: 2d.a, code: f();}\n";
    let host = Sandbox::checkout(shared);
    host.generate();
    let before = host.files("");

    let guest = Sandbox::project(&format!("{shared}- {{name: 2d.b, code: f();}}\n"));
    let prune = [
        "generate",
        "--prune",
        "--out",
        host.root().to_str().unwrap(),
    ];
    guest.run(&prune).expect(0);
    assert!(host.has("html/canvas/element/t/2d.b.html"));
    guest.write(DEFINITIONS, "[]");
    guest.run(&prune).expect(0);
    assert_eq!(host.names(""), Vec::from_iter(before.into_keys()));
}

#[test]
fn a_page_of_the_host_is_not_replaced_through_one_of_its_folders() {
    let host = Sandbox::checkout("[]");
    host.write("wptsmith.yaml", "general: [a.yaml]");
    host.write("a.yaml", "directory: css/t\ntests: [{name: a, code: host}]");
    host.generate();
    let before = host.files("");

    let guest = Sandbox::empty();
    guest.write("yaml/general/t.yaml", "tests: [{name: a, code: guest}]");
    guest
        .run(&["generate", "--out", host.path("css").to_str().unwrap()])
        .expect(2)
        .says("--take-over");
    assert_eq!(host.files(""), before);
}
