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
        .says("there is no setting `comand`")
        .says("wptsmith.yaml:3:5");
}

#[test]
fn lists_ids_and_types_as_the_manifest_does() {
    let sandbox = wpt_root();
    let utf16 = format!("\u{FEFF}{HARNESS}");
    sandbox.write(
        "t/wide.html",
        Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    sandbox.write("t/crashtests/a.html", HARNESS);
    sandbox.write(
        "t/flag.html",
        format!("{HARNESS}<meta name=flags content='ahem interact'>"),
    );
    sandbox.write("t/look.html", "<link rel=help href=spec>");
    sandbox.write("t/look_ref2.html", "<link rel=help href=spec>");
    sandbox.write("t/a-print.html", "<link rel=match href=look_ref2.html>");
    sandbox.write(
        "t/b.any.js",
        "// META: global=shadowrealm-in-audioworklet\n// META: variant=?1\n// META: variant=?2",
    );
    sandbox.write("t/left/out.html", HARNESS);
    sandbox.write("list", "# All of it\n\n/t\n");
    let realm = "/t/b.https.any.shadowrealm-in-audioworklet.html";
    let variant = format!("--exclude={realm}?2");
    let ran = run(
        &sandbox,
        &[
            "--list",
            "--include-file=list",
            "--exclude=t/left",
            &variant,
        ],
    )
    .expect(0);
    let expected = format!(
        "/t/a-print.html\tprint-reftest\n{realm}?1\ttestharness\n/t/crashtests/a.html\tcrashtest\n\
         /t/flag.html\tmanual\n/t/look.html\tvisual\n/t/wide.html\ttestharness\n"
    );
    assert_eq!(ran.stdout, expected);
}

#[test]
fn gets_the_harness_from_the_users_registry_once() {
    static ARCHIVE: std::sync::OnceLock<(u16, Vec<u8>)> = std::sync::OnceLock::new();
    let (port, _) = serve(|path| {
        let (port, archive) = ARCHIVE.get().unwrap();
        let dist = serde_json::json!({ "tarball": format!("http://127.0.0.1:{port}/a.tgz") });
        let version = serde_json::json!({ "name": "wpt-runner", "version": "7.0.0", "dist": dist });
        let index = serde_json::json!({ "name": "wpt-runner", "versions": { "7.0.0": version } });
        match path {
            "/a.tgz" => ("", archive.clone()),
            _ => (
                "Content-Type: application/json\r\n",
                index.to_string().into(),
            ),
        }
    });
    let sandbox = Sandbox::empty();
    sandbox.write(
        "package/package.json",
        r#"{"name": "wpt-runner", "version": "7.0.0"}"#,
    );
    sandbox.write("package/testharness/testharness.js", "// The harness");
    let mut tar = std::process::Command::new("tar");
    let packed = tar
        .args(["-cz", "package"])
        .current_dir(sandbox.root())
        .output();
    ARCHIVE.set((port, packed.unwrap().stdout)).unwrap();
    // This browser skips the test, since it has no remote control.
    let sandbox = with_fake_browser(sandbox);
    sandbox.write(
        "a.html",
        format!("{HARNESS}<script src=/resources/testdriver.js></script>"),
    );

    let mut online = command(&sandbox, &["a.html", "-bfake"]);
    online
        .env("npm_config_offline", "false")
        .env("npm_config_noproxy", "127.0.0.1");
    Ran::of(online.env("npm_config_registry", format!("http://127.0.0.1:{port}/")))
        .expect(0)
        .says("Saved testharness.js from the npm package");
    assert_eq!(
        sandbox.read(".cache/wptsmith/wpt-runner@7.0.0/testharness.js"),
        "// The harness"
    );
    assert!(
        !run(&sandbox, &["a.html", "-bfake"])
            .expect(0)
            .stderr
            .contains("Saved")
    );
}
