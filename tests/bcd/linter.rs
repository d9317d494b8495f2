//! Updates that BCD's linter accepts: ranges, members, mirrors, previews and overrides.

use serde_json::{Map, Value, json};

use crate::common::{Ran, Sandbox};
use crate::json_in;

/// Chrome, Edge and Firefox have the releases 1 to 9. Ranges are allowed up to 5, and 9 is current.
/// Edge mirrors Chrome, and its engine is one version ahead.
fn checkout(api: Value) -> Sandbox {
    let browser = |name: &str, engine: &str, lead: usize| {
        let release = |n: usize| {
            let date = if n <= 5 { "2020-05-19" } else { "2020-05-20" };
            let version = (n + lead).to_string();
            (
                n.to_string(),
                json!({"release_date": date, "engine": engine, "engine_version": version}),
            )
        };
        json!({"name": name, "releases": (1..=9).map(release).collect::<Map<_, _>>()})
    };
    let mut browsers = json!({
        "chrome": browser("Chrome", "Blink", 0),
        "edge": browser("Edge", "Blink", 1),
        "firefox": browser("Firefox", "Gecko", 0),
    });
    browsers["chrome"]["preview_name"] = json!("Canary");
    browsers["edge"]["upstream"] = json!("chrome");
    let sandbox = Sandbox::empty();
    sandbox.write(
        "bcd/browsers/all.json",
        json!({ "browsers": browsers }).to_string(),
    );
    sandbox.write("bcd/api/A.json", format!("{:#}\n", json!({ "api": api })));
    sandbox
}

fn since(version: impl Into<Value>) -> Value {
    json!({"version_added": version.into()})
}

fn feature(support: Value) -> Value {
    json!({"__compat": {"support": support}})
}

/// `token` is such as `Chrome/4`, with `-preview` after it for a preview.
fn report(sandbox: &Sandbox, token: &str, results: &[(&str, bool)]) {
    let results: Vec<Value> = results
        .iter()
        .map(|(name, result)| json!({"name": name, "exposure": "Window", "result": result}))
        .collect();
    let report = json!({"userAgent": token, "preview": token.ends_with("-preview"), "results": {"/tests/": results}});
    sandbox.write(
        &format!("reports/{}.json", token.replace('/', "-")),
        report.to_string(),
    );
}

/// Also checks that a second update changes nothing.
#[track_caller]
fn update(sandbox: &Sandbox, more: &[&str]) -> Ran {
    let arguments = [&["bcd", "update", "--bcd", "bcd", "reports"], more].concat();
    let first = sandbox.run(&arguments);
    sandbox
        .run(&arguments)
        .expect(0)
        .says("Changed 0 statements");
    first
}

fn support(sandbox: &Sandbox, name: &str) -> Value {
    json_in(sandbox, "bcd/api/A.json")["api"][name]["__compat"]["support"].clone()
}

#[test]
fn a_recent_range_needs_the_flag() {
    let never = feature(json!({"chrome": since(false)}));
    let sandbox = checkout(json!({"A": never, "B": never}));
    report(&sandbox, "Chrome/5", &[("api.A", true)]);
    report(&sandbox, "Chrome/6", &[("api.B", true)]);
    update(&sandbox, &[])
        .says("api.A chrome: false → ≤5")
        .says("api.B chrome: false left alone: the results give ≤6, but BCD allows no range");
    update(&sandbox, &["--recent-ranges"]).says("api.B chrome: false → ≤6");
}

#[test]
fn a_member_moves_only_with_its_parent_even_in_another_file() {
    let own = feature(json!({"chrome": since("4")}));
    let sandbox = checkout(json!({ "A": own }));
    sandbox.write(
        "bcd/api/A/b.json",
        json!({"api": {"A": {"b": own}}}).to_string(),
    );
    report(&sandbox, "Chrome/2", &[("api.A.b", false)]);
    report(&sandbox, "Chrome/3", &[("api.A.b", true)]);
    update(&sandbox, &[])
        .says("Changed 0")
        .says("api.A.b would be older than api.A in chrome");

    report(&sandbox, "Chrome/2", &[]);
    report(&sandbox, "Chrome/3", &[]);
    report(&sandbox, "Chrome/9", &[("api.A", false)]);
    update(&sandbox, &[])
        .says("Changed 0")
        .says("api.A.b would be supported without api.A");
    report(
        &sandbox,
        "Chrome/9",
        &[("api.A", false), ("api.A.b", false)],
    );
    update(&sandbox, &[]).says("Changed 2 statements in 2 files");
}

#[test]
fn an_edit_may_not_make_a_mirrored_member_too_old() {
    let mut parent = feature(json!({"chrome": since("1"), "edge": since("5")}));
    parent["b"] = feature(json!({"chrome": since("6"), "edge": "mirror"}));
    let sandbox = checkout(json!({ "A": parent }));
    report(&sandbox, "Chrome/2", &[("api.A.b", false)]);
    report(&sandbox, "Chrome/3", &[("api.A.b", true)]);
    update(&sandbox, &[])
        .says("Changed 0")
        .says("api.A.b would be older than api.A in edge");
}

#[test]
fn mirrors_are_judged_replaced_and_written() {
    let noted = json!({"version_added": "4", "notes": "Before Chrome 6, Chromebooks differ."});
    let sandbox = checkout(json!({
        "Fits": feature(json!({"chrome": since("4"), "edge": "mirror"})),
        "Wrong": feature(json!({"chrome": noted, "edge": "mirror"})),
        "Same": feature(json!({"chrome": since("4"), "edge": since(false)})),
        "Ranged": feature(json!({"chrome": since("7"), "edge": since(false)})),
        "Upstream": feature(json!({"chrome": since("8"), "edge": since("3")})),
    }));
    report(
        &sandbox,
        "Edg/2",
        &[("api.Fits", false), ("api.Same", false)],
    );
    report(
        &sandbox,
        "Edg/3",
        &[("api.Fits", true), ("api.Same", true), ("api.Wrong", false)],
    );
    report(&sandbox, "Edg/4", &[("api.Wrong", true)]);
    report(&sandbox, "Edg/9", &[("api.Ranged", true)]);
    report(&sandbox, "Chrome/3", &[("api.Upstream", false)]);
    report(&sandbox, "Chrome/4", &[("api.Upstream", true)]);
    update(&sandbox, &[])
        .says("api.Wrong edge: mirror (3) → 4")
        .says("0 in conflict, 1 mirrored");
    for name in ["Fits", "Same", "Ranged", "Upstream"] {
        assert_eq!(support(&sandbox, name)["edge"], "mirror", "{name}");
    }
    assert_eq!(
        support(&sandbox, "Wrong")["edge"],
        json!({"version_added": "4", "notes": "Before Edge 5, Chromebooks differ."})
    );
}

#[test]
fn a_preview_is_no_release() {
    let never = feature(json!({"chrome": since(false), "firefox": since(false)}));
    let sandbox =
        checkout(json!({"A": never, "B": feature(json!({"chrome": since("2")})), "C": never}));
    report(
        &sandbox,
        "Chrome/11-preview",
        &[("api.A", true), ("api.B", false)],
    );
    report(&sandbox, "Chrome/3-preview", &[("api.C", true)]);
    report(&sandbox, "Firefox/10-preview", &[("api.A", true)]);
    update(&sandbox, &[])
        .says("Changed 1 statement")
        .says("api.A chrome: false → preview")
        .says("api.B chrome: 2 left alone")
        .says("BCD knows no preview of this browser")
        .says("a preview that is older than the current release");
}

#[test]
fn what_needs_more_than_a_version_is_left_to_a_person() {
    let mut experimental = feature(json!({"chrome": since(false), "firefox": since("1")}));
    experimental["__compat"]["status"] = json!({"experimental": true});
    let sandbox = checkout(json!({
        "A": experimental,
        "B": feature(json!({"chrome": {"version_added": "2", "flags": [{"name": "x"}]}})),
        "C": feature(json!({"chrome": since("2"), "edge": "mirror", "firefox": since(false)})),
        "D": feature(json!({"chrome": {"version_added": false, "notes": "It does nothing."}})),
    }));
    let mut browsers = json_in(&sandbox, "bcd/browsers/all.json");
    browsers["browsers"]["firefox"]["type"] = json!("desktop");
    sandbox.write("bcd/browsers/all.json", browsers.to_string());
    report(
        &sandbox,
        "Chrome/4",
        &[("api.A", true), ("api.B", true), ("api.D", true)],
    );
    report(&sandbox, "Chrome/9", &[("api.C", false)]);
    update(&sandbox, &[])
        .says("Changed 0")
        .says("could no longer be experimental")
        .says("the statement with flags deleted")
        .says("the feature deleted")
        .says("its notes may explain the result");
}

#[test]
fn overrides_correct_results() {
    let never = feature(json!({"chrome": since(false)}));
    let sandbox = checkout(json!({"A": never, "B": never, "C": never}));
    for token in ["Chrome/2", "Chrome/3", "Chrome/4"] {
        report(
            &sandbox,
            token,
            &[("api.A", true), ("api.B", true), ("api.C", true)],
        );
    }
    let overrides = json!([
        "A comment",
        ["api.A", "chrome", "1-3", false],
        ["api.B", "chrome", "*", null],
        ["api.C", "chrome", "2+", false],
        ["api.C", "chrome", "4", true],
        ["api.A", "firefox", "*", false]
    ]);
    sandbox.write("overrides.json", overrides.to_string());
    update(&sandbox, &["--overrides", "overrides.json"])
        .says("Changed 2 statements")
        .says("api.A chrome: false → 4")
        .says("api.C chrome: false → 4");

    sandbox.write(
        "overrides.json",
        "[\"\",\n [\"api.A\", \"chrome\", \"soon\", true]]",
    );
    sandbox
        .run(&[
            "bcd",
            "update",
            "--bcd",
            "bcd",
            "reports",
            "--overrides",
            "overrides.json",
        ])
        .expect(2)
        .says("overrides.json:2:2");
}

#[test]
fn a_handler_that_was_never_found_takes_no_event_away() {
    let own = feature(json!({"chrome": since("2")}));
    let sandbox = checkout(json!({"a_event": own, "b_event": own}));
    report(&sandbox, "Chrome/8", &[("api.b_event", true)]);
    report(
        &sandbox,
        "Chrome/9",
        &[("api.a_event", false), ("api.b_event", false)],
    );
    update(&sandbox, &[])
        .says("api.a_event chrome: 2 left alone: an event may exist without")
        .says("api.b_event chrome: 2 → 2–9");
}
