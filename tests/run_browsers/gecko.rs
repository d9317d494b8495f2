//! What Firefox's and Servo's own setups need of a run: preferences, a second metadata folder, and raw logs.

use crate::support::*;

#[test]
fn firefox_gets_the_prefs_of_each_test_and_the_raw_log_updates_metadata() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let page = |agent: &str, cores: &str| {
        harness_page(&format!(
            "test(() => assert_true(navigator.userAgent.includes('{agent}')), 'agent');
             test(() => assert_true({cores}), 'cores');"
        ))
    };
    sandbox.write(
        "_mozilla/t/own.html",
        page(
            "Own",
            "navigator.hardwareConcurrency == 1 && !window.Notification",
        ),
    );
    sandbox.write("_mozilla/t/wrong.html", page("Own", "true"));
    sandbox.write("t/plain.html", page("Firefox", "!!window.Notification"));
    sandbox.write("meta/__dir__.ini", "");
    sandbox.write(
        "second/t/__dir__.ini",
        "prefs: [general.useragent.override:Folder, dom.webnotifications.enabled:false]\n",
    );
    sandbox.write(
        "second/t/own.html.ini",
        "[own.html]\n  prefs: [general.useragent.override:Own, dom.maxHardwareConcurrency:1]\n",
    );
    let roots = ["--metadata", "meta", "--metadata", "/_mozilla/=second"];
    let arguments = ["t", "_mozilla", "-b", "firefox", "--log-raw", "raw.log"];
    let ran = run(&sandbox, &[&arguments[..], &roots].concat());
    ran.expect(1).says("firefox: 2 passed");

    let ran = sandbox.run(&[&["update-expectations", "raw.log"], &roots[..]].concat());
    assert_eq!(ran.expect(0).says("3 tests updated 1 file").stderr, "");
    assert_eq!(
        sandbox.read("second/t/wrong.html.ini"),
        "[wrong.html]\n  [agent]\n    expected: FAIL\n"
    );
}
