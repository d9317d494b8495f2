//! `expectations show`: how conditions and levels decide.

use super::*;

#[test]
fn conditions_mean_what_they_do_in_python() {
    let properties = ["os=linux", "bits=64", "debug=false", "version=\"10\""];
    for (condition, holds) in [
        ("os == \"linux\"", true),
        ("'linux' != os", false),
        ("bits == 64.0", true),
        ("bits == \"64\"", false),
        ("version == 10", false),
        ("version[0] == \"1\"", true),
        ("debug", false),
        ("debug == 0", true),
        ("not os == \"mac\"", true),
        ("not debug and debug", false),
        ("not (debug and debug)", true),
        ("bits or debug and debug", true),
        ("(bits or debug) and debug", false),
        ("notable", false),
        ("absent != \"x\"", true),
    ] {
        let sandbox =
            Sandbox::with_metadata(&rules(&[&format!("if {condition}: FAIL"), "TIMEOUT"]));
        let ran = sandbox.show(TEST, &properties).expect(0);
        assert!(
            ran.stdout.contains(if holds {
                "expected: FAIL"
            } else {
                "expected: TIMEOUT"
            }),
            "{condition}"
        );
    }
}

#[test]
fn the_nearest_rule_that_applies_decides() {
    let sandbox = Sandbox::with_metadata(
        "expected: ERROR\ntags: [file, @Reset]\n[t.html]\n  expected:\n    if os == \"mac\": CRASH\n  \
         disabled: @False\n  tags: own\n  [s]\n    expected:\n      if os == \"linux\": [FAIL, PASS]  # slow\n",
    );
    sandbox.write(
        "meta/a/__dir__.ini",
        "disabled: no GPU\ntags: [folder]\nbug: 7\n",
    );
    sandbox.write(
        "meta/__dir__.ini",
        "implementation-status: backlog\nbug: 8\n",
    );
    assert_eq!(
        sandbox
            .show(TEST, &["os=linux"])
            .expect(0)
            .stdout
            .replace('\\', "/"),
        r#"/a/t.html
  expected: ERROR
    meta/a/t.html.ini:1:11: expected: ERROR
  disabled: @False
    meta/a/t.html.ini:6:13: disabled: @False
  implementation-status: backlog
    meta/__dir__.ini:1:24: implementation-status: backlog
  tags: own
    meta/a/t.html.ini:7:9: tags: own
  tags: [file, @Reset]
    meta/a/t.html.ini:2:7: tags: [file, @Reset]
  bug: 7
    meta/a/__dir__.ini:3:6: bug: 7
  [s]
    expected: [FAIL, PASS]
      meta/a/t.html.ini:10:7: if os == "linux": [FAIL, PASS]  # slow
"#
    );
    sandbox
        .show("/a/b/other.html", &[])
        .expect(0)
        .says("expected: OK or PASS")
        .says("disabled: no GPU");
}

#[test]
fn properties_come_from_a_report_and_missing_ones_are_named() {
    let sandbox = Sandbox::with_metadata(&rules(&["if product == \"firefox\": FAIL"]));
    sandbox
        .show(TEST, &[])
        .expect(0)
        .says("no property `product`")
        .says("OK or PASS");
    sandbox.write("r.json", outcome("firefox", "linux", "PASS").to_string());
    sandbox.write("tests/a/t.html", "");
    let arguments = [
        "expectations",
        "show",
        "tests/a/t.html",
        "--metadata",
        "meta",
        "--report",
        "r.json",
    ];
    sandbox.run(&arguments).expect(0).says("expected: FAIL");
}
