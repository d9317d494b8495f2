//! Crashes, hangs, signals and `--watch`.

use std::fs;

use crate::common::Sandbox;
use crate::support::*;

/// A page that tells the verbose log that it is running, and never ends.
fn stuck_page() -> String {
    harness_page("setup({explicit_timeout: true}); async_test('never'); fetch('/is-running');")
}

fn wait_until_running(sandbox: &Sandbox, times: usize) {
    wait_for("the page to run", || {
        (sandbox.read(".err").matches("GET /is-running").count() >= times).then_some(())
    });
}

#[test]
fn a_hang_costs_one_test() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write("a.html", tap_page("for (;;);"));
    sandbox.write("b.html", harness_page("for (;;);"));
    sandbox.write(
        "c.html",
        format!(
            "<meta name=timeout content=long>{}",
            harness_page("test(() => {});")
        ),
    );
    let options = [
        "-j1",
        "--idle-timeout=1",
        "--timeout-multiplier=0.4",
        "--log-wptreport=r.json",
    ];
    run(
        &sandbox,
        &[
            &["a.html", "b.html", "c.html", "-bchromium,firefox"][..],
            &options,
        ]
        .concat(),
    )
    .expect(1);
    for name in ["r-chromium.json", "r-firefox.json"] {
        let expected = table(&[
            ("/a.html", "TIMEOUT"),
            ("/b.html", "TIMEOUT"),
            ("/c.html", "OK PASS"),
        ]);
        assert_eq!(verdicts(&report(&sandbox, name)), expected, "{name}");
    }
}

/// Kills the chosen processes each time that `a.html` runs.
fn check_crash(browser: &str, jobs: usize, is_victim: fn(&str) -> bool) {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write("a.html", stuck_page());
    sandbox.write(
        "b.html",
        harness_page("async_test(t => { t.step_timeout(() => t.done(), 1000); });"),
    );
    let options = [
        ".",
        "-v",
        "-b",
        browser,
        "-j",
        &jobs.to_string(),
        "--timeout-multiplier=6",
        "--log-wptreport=r.json",
    ];
    let mut runner = Background::start(&sandbox, &mut command(&sandbox, &options));
    for times in 1..=jobs {
        wait_until_running(&sandbox, times);
        let victims = browser_processes(&sandbox)
            .into_iter()
            .filter(|(_, line)| is_victim(line));
        victims.for_each(|(id, _)| signal("KILL", id));
    }
    assert_eq!(runner.exit_code(), Some(1), "{}", sandbox.read(".err"));
    assert_eq!(
        verdicts(&report(&sandbox, "r.json")),
        table(&[("/a.html", "CRASH"), ("/b.html", "OK PASS")])
    );
    assert_nothing_is_left(&sandbox);
}

#[test]
fn a_crashed_tab_costs_one_test() {
    check_crash("chromium", 1, |line| line.contains("--type=renderer"));
    check_crash("firefox", 1, |line| {
        line.contains("-contentproc") && line.trim_end_matches('\0').ends_with("tab")
    });
}

#[test]
fn a_crashed_browser_costs_only_the_test_that_crashes_it_again() {
    check_crash("chromium", 2, |line| {
        line.contains("--remote-debugging-pipe") && !line.contains("--type=")
    });
}

#[test]
fn a_signal_leaves_no_process_and_no_profile() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write("a.html", stuck_page());
    for (browser, name, code) in [("chromium", "INT", 130), ("firefox", "TERM", 143)] {
        let options = ["a.html", "-v", "-b", browser, "--timeout-multiplier=60"];
        let mut runner = Background::start(&sandbox, &mut command(&sandbox, &options));
        wait_until_running(&sandbox, 1);
        assert_eq!(fs::read_dir(sandbox.path(".tmp")).unwrap().count(), 1);
        signal(name, runner.0.id());
        assert_eq!(runner.exit_code(), Some(code));
        assert_eq!(sandbox.read(".out"), "");
        assert_nothing_is_left(&sandbox);
    }
}

#[test]
fn a_browser_that_cannot_start_is_an_error_with_its_output() {
    let sandbox = wpt_root();
    sandbox.write("a.html", stuck_page());
    sandbox.write("broken", "#!/bin/sh\necho 'no display' >&2\nexit 3\n");
    fs::set_permissions(
        sandbox.path("broken"),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    sandbox.write(
        "wptsmith.yaml",
        "browsers: {c: {kind: chromium, binary: ./broken}, f: {kind: firefox, binary: ./broken}}",
    );
    for name in ["c", "f"] {
        run(&sandbox, &["a.html", "-b", name])
            .expect(2)
            .says(&format!("cannot start {name}"))
            .says("no display");
    }
}

#[test]
fn watch_runs_again_when_a_loaded_file_changes() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write(
        "t/a.html",
        format!("{HARNESS}<script src=/resources/value.js></script><script>test(() => assert_true(value));</script>"),
    );
    sandbox.write("resources/value.js", "var value = false;");
    let options = [
        "t",
        "--watch",
        "-bchromium",
        "--timeout-multiplier=6",
        "--log-tap=t/r.tap",
    ];
    let runner = Background::start(&sandbox, &mut command(&sandbox, &options));
    let wait = |runs| {
        wait_for("a run", || {
            (sandbox.read(".err").matches("Waiting for changes").count() >= runs).then_some(())
        })
    };
    wait(1);
    assert!(sandbox.read("t/r.tap").contains("\nnot ok 1"));
    sandbox.write("resources/value.js", "var value = true;");
    wait(2);
    assert!(sandbox.read("t/r.tap").contains("\nok 1"));
    drop(runner);
    assert_nothing_is_left(&sandbox);
}

#[test]
#[cfg(target_os = "linux")]
fn no_browser_outlives_a_killed_runner() {
    let sandbox = Sandbox::empty();
    sandbox.write("a.html", "");
    sandbox.write(
        "wptsmith.yaml",
        "browsers: {idle: {command: [sh, -c, 'touch started; sleep 600']}}",
    );
    let mut runner = Background::start(&sandbox, &mut command(&sandbox, &["a.html", "-bidle"]));
    wait_for("the browser and its watchdog", || {
        let has_watchdog = browser_processes(&sandbox)
            .iter()
            .any(|(_, line)| line.contains("read -r"));
        (sandbox.has("started") && has_watchdog).then_some(())
    });
    signal("KILL", runner.0.id());
    assert_eq!(runner.exit_code(), None);
    assert_nothing_is_left(&sandbox);
}

#[test]
fn watch_survives_a_typo_in_the_metadata() {
    let sandbox = with_fake_browser(Sandbox::empty());
    sandbox.write("a.html", "ok\n1..1");
    sandbox.write("meta/a.html.ini", "[a.html\n");
    let options = [
        "a.html",
        "-bfake",
        "--watch",
        "--metadata=meta",
        "--idle-timeout=60",
    ];
    let _runner = Background::start(&sandbox, &mut command(&sandbox, &options));
    let wait = |file, words| wait_for(words, || sandbox.read(file).contains(words).then_some(()));
    wait(".err", "Waiting for changes");
    assert!(sandbox.read(".err").contains("a.html.ini:1"));
    sandbox.write("meta/a.html.ini", "[a.html]\n");
    wait(".out", "1 passed");
}
