//! `--repeat`, `--retry-unexpected` and `--verify`.

use crate::common::Sandbox;
use crate::support::*;

/// `flaky.html` fails and passes by turns, and first fails if `fails_first`.
fn sandbox(fails_first: bool) -> Sandbox {
    let sandbox = with_fake_browser(Sandbox::empty());
    let (fail, pass) = ("not ok 1 coin\n1..1", "ok 1 coin\n1..1");
    sandbox.write("flaky.html", if fails_first { pass } else { fail });
    sandbox.write("next", if fails_first { fail } else { pass });
    sandbox.write("steady.html", pass);
    let swap = r#"case "$3" in *flaky*) mv next last; mv flaky.html next; mv last flaky.html;; esac; exec "$0" "$@""#;
    let command = format!(r#""command":["sh","-c",{},"#, serde_json::json!(swap));
    sandbox.write(
        "wptsmith.yaml",
        sandbox
            .read("wptsmith.yaml")
            .replace(r#""command":["#, &command),
    );
    sandbox
}

const BOTH: [&str; 4] = ["flaky.html", "steady.html", "-bfake", "--idle-timeout=60"];

#[test]
fn a_retry_can_pass_and_the_test_is_named() {
    run(
        &sandbox(true),
        &[&BOTH[..], &["--retry-unexpected=2"]].concat(),
    )
    .expect(0)
    .says("Retrying 1 test")
    .says("FLAKY /flaky.html in fake\n  FAIL in 1 of 2 runs: coin");
}

#[test]
fn a_failure_in_any_round_counts() {
    run(&sandbox(false), &[&BOTH[..], &["--repeat=3"]].concat())
        .expect(1)
        .says("PASS in 2 of 3 runs: coin")
        .says("1 passed, 1 failed");
}

#[test]
fn verifying_fails_for_a_flaky_test_even_if_that_is_expected() {
    let sandbox = sandbox(false);
    sandbox.write(
        "meta/flaky.html.ini",
        "[flaky.html]\n  [coin]\n    expected: [PASS, FAIL]\n",
    );
    let options = ["--verify", "--repeat=2", "--metadata=meta"];
    run(&sandbox, &[&BOTH[..], &options].concat())
        .expect(1)
        .says("FLAKY /flaky.html");
    run(&sandbox, &[&BOTH[1..], &options].concat())
        .expect(0)
        .says("No test was flaky in 2 rounds.");
}
