//! Which tests the arguments mean, and wrong arguments.

use crate::common::{Ran, Sandbox};
use crate::support::*;

/// The IDs that `arguments` select. A browser that is only a command skips reftests, so none starts.
#[track_caller]
fn selected(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let ran = run(
        sandbox,
        &[arguments, &["-bfake", "--log-wptreport=-"]].concat(),
    )
    .expect(0);
    let ids = verdicts(&serde_json::from_str(&ran.stdout).unwrap()).into_keys();
    ids.map(|id| id.replace("/html/canvas/", "")).collect()
}

fn project() -> Sandbox {
    let definition = |name| {
        format!(
            "- {{name: {name}, canvas_types: [HtmlCanvas, Worker], code: ';', reference: ';'}}\n"
        )
    };
    let sandbox = with_fake_browser(Sandbox::project(
        &["2d.line", "2d.line.cap"].map(definition).concat(),
    ));
    sandbox.write("yaml/canvas/more.yaml", definition("2d.lines"));
    sandbox.generate();
    sandbox
}

#[test]
fn takes_folders_files_ids_names_and_definitions() {
    let sandbox = project();
    let lines = ["element/t/2d.lines.html", "offscreen/t/2d.lines.w.html"];
    assert_eq!(selected(&sandbox, &["2d.lines"]), lines);
    assert_eq!(selected(&sandbox, &["yaml/canvas/more.yaml"]), lines);
    assert_eq!(
        selected(
            &sandbox,
            &[
                "generated/html/canvas/element/t/2d.lines.html",
                "/html/canvas/offscreen/t/2d.lines.w.html"
            ]
        ),
        lines
    );
    assert_eq!(selected(&sandbox, &["2d.line", "2d.line.cap"]).len(), 4);
    assert_eq!(selected(&sandbox, &["html/canvas/element"]).len(), 3);
    assert_eq!(selected(&sandbox, &["."]).len(), 6);
}

#[test]
fn a_test_that_cannot_be_served_is_an_error() {
    let sandbox = project();
    sandbox.write("elsewhere.html", "");
    std::os::unix::fs::symlink("../elsewhere.html", sandbox.path("generated/a-crash.html"))
        .unwrap();
    run(&sandbox, &["generated", "-bfake"])
        .expect(1)
        .says("ERROR /a-crash.html")
        .says("outside the root");
}

#[test]
fn shards_cover_each_test_once() {
    let sandbox = project();
    let parts = ["1/4", "2/4", "3/4", "4/4"]
        .map(|shard| selected(&sandbox, &["generated", "--shard", shard]));
    assert!(parts.iter().all(|part| (1..=2).contains(&part.len())));
    let mut all = parts.concat();
    all.sort();
    assert_eq!(all, selected(&sandbox, &["generated"]));
    assert!(selected(&sandbox, &["generated", "--shard=9/9"]).is_empty());
}

#[test]
fn wrong_arguments_get_clear_errors() {
    let sandbox = project();
    sandbox.write("generated/a-manual.html", harness_page(""));
    sandbox.write("generated/b.html", harness_page(""));
    sandbox.write("a.js", "");
    sandbox.write("wptsmith-run.html", "mine");
    for (arguments, words) in [
        (&[][..], "Usage: wptsmith run"),
        (&["2d.lnie"], "did you mean `2d.line`?"),
        (&["generated/a-manual.html"], "is a manual test"),
        (
            &["generated/html/canvas/element/t/2d.line-expected.html"],
            "is a reference",
        ),
        (&["yaml"], "there is no test to run in yaml"),
        (&["a.js", "--root=generated"], "is outside the root"),
        (&["a.js"], "was not written by wptsmith"),
        (
            &["generated/b.html", "-bfake"],
            "npm install --save-dev wpt-runner@7.0.0",
        ),
        (&["2d.line", "-bfirefx"], "did you mean `firefox`?"),
        (&["2d.line", "--shard=3/2"], "K from 1 to N"),
        (&["2d.line", "--idle-timeout=NaN"], "expected a number"),
        (&["2d.line", "--log-junit=yaml"], "it is a folder"),
        (
            &["2d.line", "--webdriver=ftp://localhost"],
            "not an http or https URL",
        ),
    ] {
        run(&sandbox, arguments).expect(2).says(words);
    }
    assert_eq!(sandbox.read("wptsmith-run.html"), "mine");
    let mut elsewhere = command(&sandbox, &["2d.line", "-bfirefox"]);
    Ran::of(elsewhere.env("WPTSMITH_FIREFOX", "/absent/firefox"))
        .expect(2)
        .says("cannot find firefox at /absent/firefox");
    sandbox.write("wptsmith.yaml", "browsers:\n  mine:\n    comand: [a]\n");
    run(&sandbox, &["2d.line"])
        .expect(2)
        .says("unknown field `comand`")
        .says("wptsmith.yaml:3:5");
}
