//! The commands around `generate`.

use std::fs;

use crate::{COMMON_SPEC, PAGE, SPEC, checkout};

#[test]
fn it_runs_only_when_it_is_named() {
    let sandbox = checkout();
    sandbox.run(&["check"]).expect(0);
    sandbox.generate();
    assert!(!sandbox.has("site/gen"));
    sandbox
        .security(&["check"])
        .expect(1)
        .says("8 missing")
        .says("site/spec.src.json:");
    sandbox.write("wptsmith.yaml", "suites: [security]");
    sandbox.generate();
    sandbox.run(&["check"]).expect(0).says("8 files up to date");
    assert!(!sandbox.has(".wptsmith-files"));
}

#[test]
fn a_named_spec_gives_only_its_own_folder_and_may_lie_deeper_than_the_search_goes() {
    let sandbox = checkout();
    sandbox.add_folder("site/inner", "{}");
    sandbox.add_folder("far/away", &sandbox.read(SPEC));
    sandbox
        .run(&["generate", "site/inner/spec.src.json"])
        .expect(0)
        .says("8 new");
    assert!(sandbox.has("site/inner/gen") && !sandbox.has("site/gen"));
    sandbox
        .run(&["generate", COMMON_SPEC])
        .expect(0)
        .says("16 files")
        .says("8 new");
    assert!(!sandbox.has("far/away/gen"));
    sandbox
        .run(&["generate", "far/away/spec.src.json"])
        .expect(0);
    assert!(
        sandbox
            .read(&PAGE.replace("site", "far/away"))
            .contains("for far/away -->")
    );
}

#[test]
fn headers_are_orphans_only_beside_a_generated_page() {
    let sandbox = checkout();
    sandbox.security(&["generate"]).expect(0);
    let planned = sandbox.names("site/gen");
    sandbox.write("site/gen/page-meta/unset/fetch.html.headers", "A: b\n");
    sandbox.write("site/gen/old.html", sandbox.read(PAGE));
    sandbox.write("site/gen/old.html.headers", "A: b\n");
    let by_hand = ["alone.html.headers", "hand.html", "hand.html.headers"];
    for name in by_hand {
        sandbox.write(&format!("site/gen/{name}"), "A: b\n");
    }
    sandbox
        .security(&["check", "--strict"])
        .expect(1)
        .says("3 orphaned");
    sandbox
        .security(&["generate", "--prune"])
        .expect(0)
        .says("3 deleted");
    assert_eq!(sandbox.names("site/gen")[..3], by_hand);
    assert_eq!(sandbox.names("site/gen")[3..], planned);
}

#[test]
fn a_moved_output_or_a_deleted_spec_leaves_orphans() {
    let sandbox = checkout();
    sandbox.add_folder("site/inner", "{}");
    sandbox.security(&["generate"]).expect(0);
    fs::remove_file(sandbox.path("site/inner/spec.src.json")).unwrap();
    sandbox.edit(COMMON_SPEC, "'gen/", "'out/");
    sandbox
        .security(&["generate", "--prune"])
        .expect(0)
        .says("8 new, 16 deleted");
    sandbox.security(&["check", "--strict"]).expect(0);
}

#[cfg(feature = "cli")]
#[test]
fn explain_names_the_pattern_of_each_scenario() {
    let sandbox = checkout();
    let ran = sandbox.security(&["explain", PAGE]).expect(0);
    let parameters = ran.stdout.split_once("patterns:\n").unwrap().1;
    assert_eq!(
        parameters.lines().map(str::trim).collect::<Vec<_>>(),
        [
            "- pattern: site/spec.src.json:10:9",
            "title: Referrers",
            "scenarios:",
            "- full for fetch from https to same-https with no-redirect",
            "- pattern: site/spec.src.json:15:9",
            "title: Referrers",
            "scenarios:",
            "- none for fetch from https to cross-https with no-redirect (overrides line 10)",
        ]
    );
    sandbox
        .run(&["explain", PAGE])
        .expect(0)
        .says("overrides line 10");
}

#[cfg(feature = "cli")]
#[test]
fn diff_traces_a_change_to_its_template_line() {
    let sandbox = checkout();
    sandbox.security(&["generate"]).expect(0);
    sandbox.edit(crate::TEMPLATE, "<head>", "<head lang=en>");
    sandbox
        .security(&["diff", "--exit-code"])
        .expect(1)
        .says("test.release.html.template:2");
}
