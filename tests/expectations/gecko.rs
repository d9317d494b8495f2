//! The keys of Gecko's harness.

use super::logs::{lines, suite_start};
use super::*;

const FOLDER: &str = "meta/a/__dir__.ini";

fn asserts(os: &str, count: u32) -> Value {
    let result =
        json!({"test": TEST, "status": "OK", "asserts": {"count": count, "min": 0, "max": 0}});
    report(json!({ "os": os }), &[result])
}

#[test]
fn assertion_bounds_widen_with_one_to_spare() {
    let bounds = |most, least| format!("[t.html]\n  max-asserts: {most}\n  min-asserts: {least}\n");
    for (counts, after) in [
        ([3, 8], bounds(8, 3)),
        ([9, 12], bounds(13, 3)),
        ([2, 5], bounds(8, 1)),
        ([1, 5], "[t.html]\n  max-asserts: 8\n".into()),
    ] {
        let reports = [asserts("linux", counts[0]), asserts("mac", counts[1])];
        assert_eq!(updated(&bounds(8, 3), &[], &reports), after);
    }
    assert_eq!(updated("", &[], &[asserts("linux", 0)]), "");
    assert_eq!(
        updated("", &[], &[asserts("linux", 2)]),
        "[t.html]\n  max-asserts: 3\n"
    );
}

#[test]
fn assertion_bounds_of_other_platforms_and_of_folders_count() {
    let by_os = |linux| {
        format!(
            "[t.html]\n  max-asserts:\n    if os == \"linux\": {linux}\n    if os == \"mac\": 9\n"
        )
    };
    assert_eq!(
        updated(&by_os(1), &["--full"], &[asserts("linux", 2)]),
        by_os(3)
    );
    let sandbox = Sandbox::empty();
    sandbox.write(FOLDER, "max-asserts: 5\n");
    sandbox.update(&[], &[asserts("linux", 5)]);
    assert!(!sandbox.has(INI));
}

#[test]
fn leaks_go_into_the_file_of_their_folder() {
    let stacks = [
        json!({"action": "lsan_leak", "scope": "/a", "frames": ["new", "outer"]}),
        json!({"action": "lsan_leak", "scope": "/a", "frames": ["known"], "allowed_match": "known"}),
        json!({"action": "lsan_leak", "scope": "/", "frames": ["everywhere"]}),
    ];
    let totals = [
        json!({"action": "mozleak_total", "scope": "a/", "process": "tab", "bytes": 51201, "threshold": 10}),
        json!({"action": "mozleak_total", "scope": "a/", "process": "rdd", "bytes": 40, "threshold": 40}),
        json!({"action": "mozleak_total", "scope": "a/", "process": "gmp", "bytes": null, "threshold": 0}),
    ];
    let raw = lines(&[&[suite_start("linux")], &stacks[..], &totals].concat());
    let report = json!({"run_info": {}, "results": [], "lsan_leaks": stacks, "mozleak": {"/a": {"total": totals}}});
    for content in [raw, report.to_string()] {
        let sandbox = Sandbox::empty();
        sandbox.write(
            FOLDER,
            "lsan-allowed: [@Reset, old]  # why\nleak-threshold: [tab:10, gpu:7]\n",
        );
        sandbox
            .update_from(&[], &content)
            .expect(0)
            .says("leaks of the whole run");
        assert_eq!(
            sandbox.read(FOLDER),
            "lsan-allowed: [@Reset, new, old]  # why\nleak-threshold: [gpu:7, tab:102400]\n"
        );
        sandbox.update_from(&[], &content).says("nothing to change");
        assert_eq!(sandbox.names("meta"), ["a/__dir__.ini"]);
        sandbox
            .update_from(&[], content.replace("/a", "/../a"))
            .expect(2)
            .says("can have no metadata");
    }
}

#[test]
fn show_merges_lists_over_all_levels() {
    let sandbox =
        Sandbox::with_metadata("prefs: [b:file]\n[t.html]\n  prefs: a:own\n  lsan-allowed: [x]\n");
    sandbox.write(
        FOLDER,
        "prefs: [a:folder, c:1, @Reset]\nlsan-allowed: [x, y]\n",
    );
    sandbox.write("meta/__dir__.ini", "prefs: [d:1]\nlsan-allowed: [z]\n");
    let shown = sandbox.show(TEST, &[]).expect(0).stdout.replace('\\', "/");
    let merged = "  prefs: [a:own, b:file, c:1]
    meta/a/t.html.ini:3:10: a:own
    meta/a/t.html.ini:1:8: b:file
    meta/a/__dir__.ini:1:8: c:1, @Reset
  lsan-allowed: [x, y, z]
";
    assert!(shown.contains(merged), "{shown}");
}

#[test]
fn check_warns_of_values_that_gecko_cannot_use() {
    let sandbox = Sandbox::with_metadata(
        "[t.html]\n  prefs: [a=1]\n  max-asserts: many\n  lsan-alowed: [x]\n",
    );
    let ran = sandbox
        .check(&[])
        .expect(0)
        .says("`a=1` is not `name:value`");
    ran.says("`many` is not a whole number")
        .says("did you mean `lsan-allowed`?");
}
