//! An update never changes what no report covers.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use proptest::prelude::*;
use proptest::sample::select;

use super::common::seeded;
use super::*;

const SUBTESTS: usize = 60;
const STATUSES: [&str; 4] = ["PASS", "FAIL", "FAIL", "TIMEOUT"];
const NAMES: [&str; 4] = ["os", "processor", "debug", "tsan"];
/// `tsan` is not listed in the properties file.
const LISTED: usize = 3;
const CONDITIONS: [&str; 9] = [
    r#"os == "linux""#,
    r#"os != "mac""#,
    r#"os == "win" and debug"#,
    r#"os == "mac" or processor == "arm""#,
    r#"processor == "x86" and not debug"#,
    "debug",
    "tsan",
    "not tsan",
    r#"tsan and os == "linux""#,
];

/// The JSON value of each of `NAMES`.
type Configuration = [&'static str; 4];
/// Each subtest's status in each reported configuration.
type Outcomes = BTreeMap<Configuration, Vec<&'static str>>;

fn configurations() -> Vec<Configuration> {
    let systems = [r#""linux""#, r#""mac""#, r#""win""#, r#""android""#];
    let processors = [r#""x86""#, r#""arm""#, r#""mips""#];
    let switches = ["false", "true"];
    iproduct!(systems, processors, switches, switches)
        .map(Into::into)
        .collect()
}

fn metadata() -> impl Strategy<Value = String> {
    let rule = (select(&CONDITIONS[..]), select(&STATUSES[..]));
    let key = (
        prop::collection::vec(rule, 0..3),
        prop::option::of(select(&STATUSES[..])),
    );
    prop::collection::vec(key, SUBTESTS).prop_map(|keys| {
        let mut text = "[t.html]\n  bug: 1\n".to_owned();
        for (number, (rules, fallback)) in keys.into_iter().enumerate() {
            let rules = rules
                .iter()
                .map(|(condition, status)| format!("if {condition}: {status}"));
            let lines = rules.chain(fallback.map(str::to_owned)).join("\n      ");
            if !lines.is_empty() {
                text += &format!("  [{number}]\n    expected:\n      {lines}\n");
            }
        }
        text
    })
}

fn outcomes() -> impl Strategy<Value = Outcomes> {
    let statuses = prop::collection::vec(select(&STATUSES[..]), SUBTESTS);
    // No two differ in `tsan` alone, since only some entries could tell those apart.
    let listed = prop::collection::btree_map(select(configurations()), statuses, 2..6);
    listed.prop_map(|outcomes| {
        outcomes
            .into_iter()
            .unique_by(|(run, _)| run[..LISTED].to_vec())
            .collect()
    })
}

fn report_of(configuration: &Configuration, statuses: &[&str]) -> Value {
    let values = configuration.map(|value| value.parse::<Value>().unwrap());
    let names = (0..SUBTESTS).map(|number| number.to_string()).collect_vec();
    let subtests = names
        .iter()
        .map(String::as_str)
        .zip(statuses.iter().copied())
        .collect_vec();
    report(
        NAMES.into_iter().zip(values).collect(),
        &[result(TEST, "OK", &subtests)],
    )
}

fn expected(sandbox: &Sandbox, configuration: &Configuration) -> Vec<String> {
    let properties = NAMES
        .iter()
        .zip(configuration)
        .map(|(name, value)| format!("{name}={value}"))
        .collect_vec();
    let shown = sandbox
        .show(TEST, &properties.iter().map(String::as_str).collect_vec())
        .expect(0)
        .stdout;
    let status = |number| match shown.split_once(&format!("  [{number}]\n    expected: ")) {
        Some((_, rest)) => rest.lines().next().unwrap().to_owned(),
        None => "PASS".to_owned(),
    };
    (0..SUBTESTS).map(status).collect()
}

/// The properties of every smallest set of listed ones whose values determine the subtest's result.
fn separating(outcomes: &Outcomes, subtest: usize) -> Vec<usize> {
    let determines = |set: &[usize]| {
        iproduct!(outcomes, outcomes).all(|((a, a_statuses), (b, b_statuses))| {
            a_statuses[subtest] == b_statuses[subtest] || set.iter().any(|&name| a[name] != b[name])
        })
    };
    let is_smallest = |set: &Vec<usize>| {
        let without = |left_out| {
            set.iter()
                .copied()
                .filter(|name| name != left_out)
                .collect_vec()
        };
        determines(set) && !set.iter().any(|name| determines(&without(name)))
    };
    (0..LISTED)
        .powerset()
        .filter(is_smallest)
        .flatten()
        .unique()
        .collect()
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(4) })]

    #[test]
    fn what_differs_from_every_report_in_a_separating_property_is_kept(before in metadata(), outcomes in outcomes()) {
        let (old, new) = (Sandbox::with_metadata(&before), Sandbox::with_metadata(&before));
        new.write("meta/update_properties.json", json!({"properties": NAMES[..LISTED]}).to_string());
        new.update(&[], &outcomes.iter().map(|(run, statuses)| report_of(run, statuses)).collect_vec());

        let separating = (0..SUBTESTS).map(|subtest| separating(&outcomes, subtest)).collect_vec();
        for configuration in configurations() {
            let (was, is) = (expected(&old, &configuration), expected(&new, &configuration));
            if let Some(statuses) = outcomes.get(&configuration) {
                prop_assert_eq!(&is, statuses);
            }
            for (subtest, names) in separating.iter().enumerate() {
                let differs = |run: &Configuration| names.iter().any(|&name| run[name] != configuration[name]);
                if outcomes.keys().all(differs) {
                    prop_assert_eq!(&is[subtest], &was[subtest], "subtest {} in {:?}", subtest, configuration);
                }
            }
        }
    }
}

#[test]
fn a_platform_without_a_report_keeps_a_plain_value() {
    let linux = r#"if os == "linux": TIMEOUT"#;
    let reports = |mac| {
        [
            outcome("servo", "mac", mac),
            outcome("servo", "linux", "TIMEOUT"),
        ]
    };
    assert_eq!(
        updated(&plain("FAIL"), &[], &reports("FAIL")),
        rules(&[linux, "FAIL"])
    );
    assert_eq!(
        updated(&plain("FAIL"), &[], &reports("PASS")),
        rules(&[linux, r#"if os == "mac": PASS"#, "FAIL"])
    );
}

#[test]
fn full_keeps_what_tests_an_unlisted_property_and_matches_no_report() {
    let tsan = "if tsan: TIMEOUT  # slow";
    let before = rules(&[r#"if os == "mac": CRASH"#, tsan, "FAIL"]);
    let reports = [outcome("firefox", "linux", "ERROR")];
    assert_eq!(
        updated(&before, &["--full"], &reports),
        rules(&[tsan, "ERROR"])
    );

    let matching = [report(json!({"tsan": true}), &[result(TEST, "ERROR", &[])])];
    assert!(!updated(&before, &["--full"], &matching).contains("TIMEOUT"));

    let unreported = "[t.html]\n  [s]\n    expected:\n      if tsan: FAIL\n";
    assert_eq!(
        updated(unreported, &["--full"], &[subtests("firefox", &[])]),
        unreported
    );
}

#[test]
fn full_keeps_a_fallback_that_is_still_right() {
    let mac = |status| rules(&[&format!(r#"if os == "mac": {status}"#), "FAIL"]);
    let reports = [
        outcome("servo", "mac", "CRASH"),
        outcome("servo", "linux", "FAIL"),
    ];
    assert_eq!(
        updated(&mac("TIMEOUT"), &["--full"], &reports),
        mac("CRASH")
    );
}

#[test]
fn a_subsuite_sets_properties() {
    let fast = json!({"test": TEST, "status": "ERROR", "subsuite": "fast"});
    let mut report = report(json!({"debug": false}), &[result(TEST, "OK", &[]), fast]);
    report["subsuites"] = json!({"fast": {"debug": true}});
    let sandbox = Sandbox::empty();
    sandbox.write(
        "meta/update_properties.json",
        r#"{"properties": ["debug"]}"#,
    );
    sandbox.update(&[], &[report]);
    assert_eq!(sandbox.read(INI), rules(&["if debug: ERROR"]));
    let show = [
        "expectations",
        "show",
        TEST,
        "--metadata",
        "meta",
        "--report",
        "0.json",
    ];
    sandbox.run(&show).says("OK or PASS");
    sandbox
        .run(&[&show[..], &["-p", "subsuite=fast"]].concat())
        .says("expected: ERROR");
}
