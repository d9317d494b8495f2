//! The whole way in a checkout, and definitions that lie elsewhere.

use crate::common::Sandbox;
use crate::{DEFINITION, checkout, import, page, widths};

const TESTS: [&str; 4] = ["t/a-1.html", "t/a-2.html", "t/a-3.html", "t/a-4.html"];

fn import_to(sandbox: &Sandbox, definition: &str) -> crate::Ran {
    sandbox.run(&[&["import", "--out", definition], &TESTS[..]].concat())
}

#[test]
fn a_checkout_adopts_the_files_and_a_new_row_gives_a_new_test() {
    let sandbox = checkout(widths());
    sandbox.write("wptsmith.yaml", "# Ours.\nsuites: [general] # only\n");
    import(&sandbox)
        .expect(0)
        .says("Next, run `wptsmith generate`.");
    assert_eq!(
        sandbox.read("wptsmith.yaml"),
        "# Ours.\nsuites: [general] # only\ngeneral:\n- t/tools/f.yaml\n"
    );

    let before = sandbox.files("t");
    sandbox.generate();
    assert_eq!(sandbox.files("t"), before);
    sandbox.run(&["check", "--strict"]).expect(0);

    sandbox.replace(DEFINITION, "tests:\n", "  - [5, 1em]\ntests:\n");
    sandbox.replace("t/tools/f.html.jinja", "teal", "navy");
    sandbox.generate();
    assert_eq!(
        sandbox.read("t/a-5.html"),
        page("width: 1em;", "<div></div>").replace("teal", "navy")
    );
    assert!(sandbox.read("t/a-1.html").contains("navy"));
}

#[test]
fn a_glob_that_covers_the_definition_leaves_the_settings_alone() {
    let sandbox = checkout(widths());
    sandbox.write("wptsmith.yaml", "general: '*/tools/*.yaml'\n");
    sandbox.write("u/tools/old.yaml", "tests: []\n");
    import(&sandbox).expect(0);
    assert_eq!(sandbox.read("wptsmith.yaml"), "general: '*/tools/*.yaml'\n");
    sandbox.generate();
    assert!(sandbox.read(".wptsmith-files").contains("t/a-4.html"));
}

#[test]
fn outside_a_checkout_the_suggested_command_adopts_the_files() {
    let sandbox = checkout(widths());
    std::fs::remove_dir_all(sandbox.path("resources")).unwrap();
    let before = sandbox.files("t");
    let arguments = [&["import", "--root", ".", "--out", "f.yaml"], &TESTS[..]].concat();
    sandbox
        .run(&arguments)
        .expect(0)
        .says("`wptsmith generate f.yaml --out .`");
    sandbox.run(&["generate", "f.yaml", "--out", "."]).expect(0);
    assert_eq!(sandbox.files("t"), before);
    assert!(!sandbox.has("wptsmith.yaml"));
}

#[test]
fn a_project_gets_the_templates_where_it_seeks_them() {
    let sandbox = checkout(widths());
    sandbox.write("project/yaml/general/old.yaml", "tests: []\n");
    import_to(&sandbox, "project/yaml/general/f.yaml").expect(0);
    assert!(sandbox.has("project/templates/general/f.html.jinja"));
    sandbox.run(&["generate", "--root", "project"]).expect(0);
    assert_eq!(sandbox.files("project/generated/t"), sandbox.files("t"));
}

#[test]
fn files_are_not_imported_twice() {
    let sandbox = checkout(widths());
    import(&sandbox).expect(0);
    import_to(&sandbox, "t/tools/g.yaml")
        .expect(2)
        .says("t/a-1.html is generated already");
    sandbox
        .run(&["import", "--find", "t"])
        .expect(0)
        .says("No folder has");
}
