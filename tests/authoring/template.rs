//! `wptsmith template`

use crate::common::Sandbox;

#[test]
fn each_listed_template_is_printed_exactly() {
    let sandbox = Sandbox::empty();
    let list = sandbox.run(&["template"]).expect(0).stdout;
    assert!(list.contains("canvas/parts.jinja\n") && list.contains("general/parts.jinja\n"));
    assert!(!list.contains("resources/") && !list.contains("legacy-query"));
    for name in list.lines() {
        let path = format!("{}/templates/{name}", env!("CARGO_MANIFEST_DIR"));
        let ran = sandbox.run(&["template", name]).expect(0);
        assert_eq!(ran.stdout, std::fs::read_to_string(path).unwrap());
        assert!(ran.stderr.contains(&format!("templates/{name}")));
    }
}

#[test]
fn a_bare_name_must_belong_to_one_suite() {
    let run = |name| Sandbox::empty().run(&["template", name]);
    run("crash.html.jinja")
        .expect(0)
        .says("templates/general/crash.html.jinja");
    run("parts.jinja")
        .expect(2)
        .says("`canvas/parts.jinja` or `general/parts.jinja`");
    run("general/part.jinja")
        .expect(2)
        .says("did you mean `general/parts.jinja`?");
}
