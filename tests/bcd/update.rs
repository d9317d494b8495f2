//! From reports to edits.

use proptest::prelude::*;
use serde_json::{Map, Value, json};

use crate::common::{Ran, Sandbox, seeded};
use crate::json_in;

/// Chrome has the releases 1 to 9, of which 8 is current. All are old enough for a range.
fn checkout() -> Sandbox {
    let status = |n| {
        if n == 9 {
            "beta"
        } else if n == 8 {
            "current"
        } else {
            "retired"
        }
    };
    let releases: Map<_, _> = (1..=9)
        .map(|n| {
            (
                n.to_string(),
                json!({"status": status(n), "release_date": "2020-05-19"}),
            )
        })
        .collect();
    let sandbox = Sandbox::empty();
    sandbox.write(
        "bcd/browsers/chrome.json",
        json!({"browsers": {"chrome": {"releases": releases}}}).to_string(),
    );
    sandbox
}

fn report(sandbox: &Sandbox, version: usize, url: &str, results: Value) {
    let agent = format!(
        "Mozilla/5.0 (X11; Linux) AppleWebKit/537.36 HeadlessChrome/{version}.0.0.0 Safari/537.36"
    );
    sandbox.write(
        &format!("reports/{version}.json"),
        json!({"userAgent": agent, "results": {url: results}}).to_string(),
    );
}

/// Reports on `api.F0`, `api.F1`, …, each with a character for each release: `+`, `-`, `?` for null, or a dot.
fn reports(sandbox: &Sandbox, histories: &[&str]) {
    for version in 1..=9 {
        let results = histories.iter().enumerate().filter_map(|(index, history)| {
            let mark = history.chars().nth(version - 1).filter(|mark| *mark != '.')?;
            Some(json!({"name": format!("api.F{index}"), "exposure": "Window", "result": (mark != '?').then_some(mark == '+')}))
        });
        report(sandbox, version, "/tests/", results.collect());
    }
}

fn features(sandbox: &Sandbox, entries: impl IntoIterator<Item = Value>) {
    let feature = |(index, entry)| {
        (
            format!("F{index}"),
            json!({"__compat": {"support": {"chrome": entry}}}),
        )
    };
    let api: Map<_, _> = entries.into_iter().enumerate().map(feature).collect();
    sandbox.write("bcd/api/F.json", format!("{:#}\n", json!({ "api": api })));
}

fn update(sandbox: &Sandbox, more: &[&str]) -> Ran {
    sandbox.run(&[&["bcd", "update", "--bcd", "bcd", "reports"], more].concat())
}

/// `3`, `≤3–5`, `false`
fn statement(short: &str) -> Value {
    let version = |text: &str| {
        serde_json::from_str(text)
            .ok()
            .filter(|value: &Value| !value.is_number())
            .unwrap_or(json!(text))
    };
    match short.split_once('–') {
        Some((added, removed)) => {
            json!({"version_added": version(added), "version_removed": version(removed)})
        }
        None => json!({"version_added": version(short)}),
    }
}

#[test]
fn statements_follow_the_results() {
    let cases = [
        ("false", "..-+", "4"),
        ("false", ".-.+", "≤4"),
        ("false", "..?+", "≤4"),
        ("false", "+", "1"),
        ("false", ".-++-", "3–5"),
        ("null", ".......-", "false"),
        ("true", "...+", "≤4"),
        ("preview", "......-+", "8"),
        ("preview", "........+", "preview"),
        ("preview", ".......-", "preview"),
        // What is known is not blurred, and ranges narrow.
        ("3", ".....+", "3"),
        ("3", "-.+", "3"),
        ("≤3", ".....+", "≤3"),
        ("≤5", "..+", "≤3"),
        ("≤5", "...-", "5"),
        ("2–≤7", "...+-", "2–5"),
        // Contradictions.
        ("5", "..+", "≤3"),
        ("2", "..-+", "4"),
        ("2–4", "....+-", "2–6"),
        ("2–4", "..+....+", "2"),
        ("2", "......+-", "2–8"),
        ("2", "...+...-", "2–≤8"),
        ("2", ".......-", "false"),
        // Old reports never erase newer support.
        ("6", "..-", "6"),
        ("2", "...-", "2"),
        ("true", "...-", "true"),
        ("2", "..+-", "2"),
        ("6", ".+-", "6"),
        ("2–7", "..+-", "2–7"),
        ("2–4", ".......-", "2–4"),
        // No single statement fits.
        ("false", "+-+", "false"),
        ("2–4", ".....-+", "2–4"),
    ];
    let sandbox = checkout();
    features(&sandbox, cases.map(|(old, ..)| statement(old)));
    reports(&sandbox, &cases.map(|(_, history, _)| history));
    update(&sandbox, &[])
        .expect(0)
        .says("api.F0 chrome: false → 4")
        .says("support comes and goes");
    let data = json_in(&sandbox, "bcd/api/F.json");
    for (index, case) in cases.iter().enumerate() {
        assert_eq!(
            data["api"][format!("F{index}")]["__compat"]["support"]["chrome"],
            statement(case.2),
            "{case:?}"
        );
    }
}

#[test]
fn other_kinds_of_statement_are_kept() {
    let prefixed = json!({"prefix": "webkit", "version_added": "1"});
    let flagged = json!({"version_added": "2", "flags": [{"name": "x"}]});
    let partial = json!({"version_added": "2", "partial_implementation": true});
    let cases = [
        (prefixed.clone(), "..-+", json!([statement("4"), prefixed])),
        (
            json!([flagged, prefixed]),
            "..-+",
            json!([flagged, prefixed]),
        ),
        (flagged.clone(), ".......-", flagged.clone()),
        (
            json!([statement("5"), flagged]),
            "..-+",
            json!([statement("4"), flagged]),
        ),
        (
            json!([statement("5"), flagged]),
            ".......-",
            flagged.clone(),
        ),
        (
            json!([statement("5"), statement("1–2")]),
            "..-+",
            json!([statement("5"), statement("1–2")]),
        ),
        (partial.clone(), ".......-", partial),
    ];
    let sandbox = checkout();
    features(&sandbox, cases.iter().map(|case| case.0.clone()));
    reports(&sandbox, &cases.each_ref().map(|case| case.1));
    update(&sandbox, &[])
        .expect(0)
        .says("Changed 3 statements in 1 file; 1 unchanged, 3 in conflict, 0 mirrored");
    let edited = sandbox.read("bcd/api/F.json");
    features(&sandbox, cases.map(|case| case.2));
    assert_eq!(edited, sandbox.read("bcd/api/F.json"));
}

#[test]
fn support_that_may_depend_on_the_platform_stays() {
    let noted = json!({"version_added": "2", "notes": "Not on Linux."});
    let member = json!({"__compat": {"support": {"chrome": statement("2")}}});
    let data = json!({"api": {"A": {"member": member, "__compat": {"support": {"chrome": noted}}}, "B": member}});
    let sandbox = checkout();
    sandbox.write("bcd/api/A.json", data.to_string());
    let absent = ["api.A", "api.A.member", "api.B"]
        .map(|name| json!({"name": name, "exposure": "Window", "result": false}));
    report(&sandbox, 8, "/tests/", json!(absent));
    update(&sandbox, &[])
        .expect(0)
        .says("Changed 1 statement")
        .says("api.B chrome: 2 → false")
        .says("2 in conflict");
    assert_eq!(
        json_in(&sandbox, "bcd/api/A.json")["api"]["A"],
        data["api"]["A"]
    );
}

#[test]
fn formatting_stays_and_a_dry_run_writes_nothing() {
    let file = |first: &str, second: &str| {
        format!(
            "\u{FEFF}{{\r\n\t\"api\" : {{\r\n\t\t\"F0\": {{\"__compat\": {{\"n\": 1.50, \"support\": {{\"chrome\": {{ {first}, \
             \"impl_url\": [\"\\u00e9 \\\"}}\"] }}}}}}}},\r\n\r\n\t\t\"F1\": {{\"__compat\": {{\"support\": {{\r\n\t\t\t\t\t\"bun\": \"mirror\",\
             {second}\r\n\t\t\t\t\t\"edge\": \"mirror\"\r\n\t\t}}}}}}\r\n\t}}\r\n}}"
        )
    };
    let sandbox = checkout();
    let before = file("\"version_added\" :  false", "");
    sandbox.write("bcd/api/F.json", &before);
    reports(&sandbox, &["..-+", "...+"]);
    update(&sandbox, &["--dry-run"])
        .expect(0)
        .says("Would change 2 statements");
    update(&sandbox, &["--path", "api.F"])
        .expect(0)
        .says("Changed 0 statements");
    assert_eq!(sandbox.read("bcd/api/F.json"), before);
    update(&sandbox, &[]).expect(0);
    let added =
        "\r\n\t\t\t\t\t\"chrome\": {\r\n\t\t\t\t\t\t\"version_added\": \"≤4\"\r\n\t\t\t\t\t},";
    assert_eq!(
        sandbox.read("bcd/api/F.json"),
        file("\"version_added\" :  \"4\"", added)
    );
}

#[test]
fn a_worker_alone_does_not_take_support_away() {
    let result = |exposure, result: Option<bool>| json!({"name": "api.F0", "exposure": exposure, "result": result});
    for (url, results, changed) in [
        (
            "/tests/",
            json!([result("Window", Some(true)), result("Worker", Some(false))]),
            0,
        ),
        (
            "/tests/",
            json!([result("Window", None), result("Worker", Some(false))]),
            0,
        ),
        (
            "/tests/?exposure=Worker",
            json!([result("Worker", Some(false))]),
            0,
        ),
        ("/tests/", json!([result("Worker", Some(false))]), 1),
    ] {
        let sandbox = checkout();
        features(&sandbox, [statement("2")]);
        report(&sandbox, 8, url, results);
        update(&sandbox, &[])
            .expect(0)
            .says(&format!("Changed {changed} statement"));
    }
}

#[test]
fn browsers_are_told_apart() {
    let webkit = "AppleWebKit/537.36 (KHTML, like Gecko)";
    for (agent, expected) in [
        (
            format!("(Windows) {webkit} Chrome/120.0.0.0 Safari/537.36 Edg/121.0.1"),
            "from edge 121.0.1",
        ),
        (
            format!("(Android 10) {webkit} Chrome/120.0 Mobile Safari/537.36"),
            "from chrome_android 120",
        ),
        (
            format!("(Android 10; wv) {webkit} Version/4.0 Chrome/99.0 Safari/537.36"),
            "from webview_android 99",
        ),
        (
            format!("(Android) {webkit} SamsungBrowser/23.0 Chrome/115.0 Safari/537.36"),
            "samsunginternet_android 23",
        ),
        (
            format!("(Macintosh) {webkit} Chrome/120.0 Safari/537.36 OPR/106.0"),
            "from opera 106",
        ),
        (
            format!("(Macintosh) {webkit} Version/17.2.1 Safari/605.1.15"),
            "from safari 17.2.1",
        ),
        (
            format!(
                "(iPhone; CPU iPhone OS 17_2) {webkit} Version/17.2 Mobile/15E148 Safari/604.1"
            ),
            "from safari_ios 17.2",
        ),
        (
            format!("(iPhone) {webkit} CriOS/120.0 Mobile/15E148 Safari/604.1"),
            "no browser that BCD lists",
        ),
        (
            "(X11; rv:140.0) Gecko/20100101 Firefox/140.0".into(),
            "from firefox 140",
        ),
        (
            "(Windows NT 10.0; Trident/7.0; rv:11.0) like Gecko".into(),
            "from ie 11",
        ),
    ] {
        let sandbox = checkout();
        sandbox.write(
            "reports/r.json",
            json!({"userAgent": agent, "results": {}}).to_string(),
        );
        update(&sandbox, &[])
            .expect(0)
            .says(expected)
            .says("r.json:1:14");
    }
}

#[test]
fn bad_input_changes_no_file() {
    for (name, text, words) in [
        (
            "reports/x.json",
            "{\"userAgent\": \"\",\n\"results\": {\"/\": [{\"name\": \"a\"}]}}",
            "x.json:2:18",
        ),
        ("reports/x.json", "7", "a report needs"),
        ("reports/x.json", "", "invalid JSON"),
        ("bcd/api/Z.json", "{\n\"api\": ,}", "Z.json:2:8"),
        ("bcd/browsers/chrome.json", "{}", "lists no releases"),
    ] {
        let sandbox = checkout();
        features(&sandbox, [statement("false")]);
        reports(&sandbox, &["+"]);
        sandbox.write(name, text);
        let before = sandbox.files("bcd");
        update(&sandbox, &[]).expect(2).says(words);
        assert_eq!(sandbox.files("bcd"), before);
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    /// A statement that changes fits every result, keeps current support unless a current report speaks,
    /// and does not change again.
    #[test]
    fn changes_fit_the_results(cases in prop::collection::vec(("false|≤?[1-8]|≤?[1-4]–≤?[5-8]", "[-.]{0,4}[+.]{0,4}[-.]{0,4}[+.]?"), 300)) {
        let sandbox = checkout();
        features(&sandbox, cases.iter().map(|(old, _)| statement(old)));
        reports(&sandbox, &cases.iter().map(|(_, history)| &**history).collect::<Vec<_>>());
        update(&sandbox, &[]).expect(0);
        update(&sandbox, &[]).expect(0).says("Changed 0 statements");
        let data = json_in(&sandbox, "bcd/api/F.json");
        let number = |version: &Value| version.as_str().map_or(99, |text| text.trim_start_matches('≤').parse().unwrap());
        let supports = |statement: &Value, n| (number(&statement["version_added"])..number(&statement["version_removed"])).contains(&n);
        for (index, (old, history)) in cases.iter().enumerate() {
            let (old, new) = (statement(old), &data["api"][format!("F{index}")]["__compat"]["support"]["chrome"]);
            for (n, mark) in (1..=9).zip(history.chars()).filter(|(_, mark)| *mark != '.' && old != *new) {
                prop_assert_eq!(supports(new, n), mark == '+', "{} {} {}", old, history, new);
            }
            let is_current = history.chars().take(9).skip(7).any(|mark| mark == '-');
            prop_assert!(is_current || !supports(&old, 8) || supports(new, 8), "{} {} {}", old, history, new);
        }
    }
}

#[test]
fn a_machine_without_the_hardware_takes_no_support_away() {
    let sandbox = checkout();
    let feature = |short| json!({"__compat": {"support": {"chrome": statement(short)}}});
    let api = json!({
        "EXT_sRGB": feature("3"), "GPUDevice": feature("false"), "Plain": feature("3"),
        "Navigator": {"bluetooth": feature("3")},
    });
    sandbox.write("bcd/api/F.json", format!("{:#}\n", json!({ "api": api })));
    let result = |name, result| json!({"name": name, "exposure": "Window", "result": result});
    let results = json!([
        result("api.EXT_sRGB", false),
        result("api.GPUDevice", true),
        result("api.Navigator.bluetooth", false),
        result("api.Plain", false),
    ]);
    report(&sandbox, 8, "/tests/", results);
    report(&sandbox, 7, "/tests/", json!([result("api.Plain", true)]));
    update(&sandbox, &[]).says("may lack the hardware or driver");
    let mut expected = api;
    expected["GPUDevice"] = feature("≤8");
    expected["Plain"] = feature("3–8");
    assert_eq!(json_in(&sandbox, "bcd/api/F.json")["api"], expected);
}

#[test]
fn a_probe_that_cannot_see_what_bcd_records_changes_nothing() {
    let sandbox = checkout();
    let feature = |entry| json!({"__compat": {"support": {"chrome": entry}}});
    let mut clamp = feature(json!({"prefix": "-webkit-", "version_added": "2"}));
    clamp["none"] = feature(statement("2"));
    let css = format!("{:#}\n", json!({"css": {"properties": {"clamp": clamp}}}));
    let link = json!({"coords": feature(statement("1–5"))});
    let html = format!("{:#}\n", json!({"html": {"elements": {"a": link}}}));
    sandbox.write("bcd/css/clamp.json", &css);
    sandbox.write("bcd/html/a.json", &html);
    let result = |name, result| json!({"name": name, "exposure": "Window", "result": result});
    let results = json!([
        result("css.properties.clamp.none", false),
        result("html.elements.a.coords", true),
    ]);
    report(&sandbox, 8, "/tests/", results);
    update(&sandbox, &[])
        .says("its parent has a prefix")
        .says("an attribute may be reflected");
    assert_eq!(sandbox.read("bcd/css/clamp.json"), css);
    assert_eq!(sandbox.read("bcd/html/a.json"), html);
}
