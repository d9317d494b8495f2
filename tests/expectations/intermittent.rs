//! Several results in one configuration.

use super::*;

fn runs(statuses: &[&str]) -> Vec<Value> {
    statuses
        .iter()
        .map(|status| outcome("chrome", "linux", status))
        .collect()
}

#[test]
fn without_a_flag_they_get_a_warning() {
    let sandbox = Sandbox::with_metadata(&plain("CRASH"));
    sandbox
        .update(&[], &runs(&["PASS", "FAIL"]))
        .says("/a/t.html gave FAIL and PASS in one configuration");
    assert_eq!(sandbox.read(INI), plain("CRASH"));
    assert_eq!(
        updated(&plain("[PASS, FAIL]"), &[], &runs(&["FAIL"])),
        plain("[PASS, FAIL]")
    );
}

#[test]
fn lists_grow_and_shrink_but_are_not_reordered_for_nothing() {
    let (update, remove) = (
        &["--update-intermittent"][..],
        &["--update-intermittent", "--remove-intermittent"][..],
    );
    for (before, flags, seen, after) in [
        ("CRASH", update, &["FAIL", "PASS"][..], "[PASS, FAIL]"),
        ("CRASH", update, &["PASS", "FAIL", "FAIL"], "[FAIL, PASS]"),
        ("FAIL", update, &["PASS", "FAIL"], "[FAIL, PASS]"),
        ("CRASH", update, &["FAIL"], "FAIL"),
        (
            "[PASS, FAIL]",
            update,
            &["FAIL", "FAIL", "PASS"],
            "[PASS, FAIL]",
        ),
        (
            "[PASS, FAIL]",
            remove,
            &["FAIL", "FAIL", "PASS"],
            "[PASS, FAIL]",
        ),
        ("[PASS, FAIL]", update, &["FAIL"], "[PASS, FAIL]"),
        (
            "[PASS, FAIL]",
            update,
            &["CRASH", "PASS"],
            "[PASS, CRASH, FAIL]",
        ),
        ("[PASS, FAIL]", remove, &["FAIL"], "FAIL"),
        (
            "[CRASH, FAIL, PASS]",
            remove,
            &["PASS", "PASS", "CRASH"],
            "[CRASH, PASS]",
        ),
    ] {
        assert_eq!(
            updated(&plain(before), flags, &runs(seen)),
            plain(after),
            "{before} {flags:?} {seen:?}"
        );
    }
    assert_eq!(
        updated(&plain("[PASS, FAIL]"), remove, &runs(&["PASS"])),
        ""
    );
    Sandbox::empty()
        .try_update(&["--remove-intermittent"], &runs(&["PASS"]))
        .expect(2)
        .says("--update-intermittent");
}

#[test]
fn disabling_takes_an_optional_reason() {
    let mut reports = runs(&["PASS", "FAIL"]);
    assert_eq!(
        updated("", &["--disable-intermittent"], &reports),
        "[t.html]\n  disabled: unstable\n"
    );
    reports.push(outcome("chrome", "mac", "PASS"));
    assert_eq!(
        updated("", &["--disable-intermittent", "bug #7"], &reports),
        "[t.html]\n  disabled:\n    if os == \"linux\": \"bug #7\"\n"
    );
    let reports = ["PASS", "FAIL"].map(|status| subtests("chrome", &[("s", status)]));
    assert_eq!(
        updated("", &["--disable-intermittent"], &reports),
        "[t.html]\n  [s]\n    disabled: unstable\n"
    );
}
