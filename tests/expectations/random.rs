//! Seeded random reports over several platforms.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::common::seeded;
use super::*;

const SUBTESTS: usize = 25;
const STATUSES: [&str; 5] = ["PASS", "PASS", "FAIL", "FAIL", "TIMEOUT"];

type Platform = (&'static str, &'static str, u8, bool);
/// Each subtest's status on each platform.
type Outcomes = BTreeMap<Platform, Vec<&'static str>>;

fn outcomes() -> impl Strategy<Value = Outcomes> {
    let word = |words: &'static [&'static str]| prop::sample::select(words);
    let platform = (
        word(&["chrome", "firefox", "safari"]),
        word(&["linux", "mac"]),
        1..3_u8,
        any::<bool>(),
    );
    prop::collection::btree_map(
        platform,
        prop::collection::vec(word(&STATUSES), SUBTESTS),
        2..7,
    )
}

fn reports(outcomes: &Outcomes) -> Vec<Value> {
    let names: Vec<String> = (0..SUBTESTS).map(|number| number.to_string()).collect();
    let report = |((product, os, version, debug), statuses): (&Platform, &Vec<&str>)| {
        let subtests: Vec<_> = names
            .iter()
            .map(String::as_str)
            .zip(statuses.iter().copied())
            .collect();
        report(
            json!({"product": product, "os": os, "version": version, "debug": debug}),
            &[result(TEST, "OK", &subtests)],
        )
    };
    outcomes.iter().map(report).collect()
}

fn predicted(sandbox: &Sandbox, (product, os, version, debug): &Platform) -> Vec<String> {
    let properties = format!("product={product} os={os} version={version} debug={debug}");
    let shown = sandbox
        .show(TEST, &properties.split(' ').collect::<Vec<_>>())
        .expect(0)
        .stdout;
    let status = |number| {
        let listed = shown.split_once(&format!("  [{number}]\n    expected: "));
        listed
            .map_or("PASS", |(_, rest)| rest.lines().next().unwrap())
            .to_owned()
    };
    (0..SUBTESTS).map(status).collect()
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 20, ..seeded(12) })]

    #[test]
    fn updates_predict_every_result_in_any_order(first in outcomes(), mut second in outcomes(), is_full: bool) {
        let (sandbox, reversed) = (Sandbox::empty(), Sandbox::empty());
        let update = |flags: &[&str], outcomes: &Outcomes| {
            let mut reports = reports(outcomes);
            sandbox.update(flags, &reports);
            reports.reverse();
            reversed.try_update(flags, &reports).expect(0);
            assert_eq!(sandbox.read(INI), reversed.read(INI));
            outcomes.iter().for_each(|(platform, statuses)| assert_eq!(predicted(&sandbox, platform), *statuses));
        };
        update(&[], &first);

        let browser = second.keys().next().unwrap().0;
        second.retain(|platform, _| is_full || platform.0 == browser);
        for sandbox in [&sandbox, &reversed] {
            let properties = json!({"properties": ["product", "os", "debug"], "dependents": {"os": ["version"]}});
            sandbox.write("meta/update_properties.json", properties.to_string());
        }
        update(if is_full { &["--full"] } else { &[] }, &second);
        for (platform, statuses) in first.iter().filter(|(platform, _)| !is_full && platform.0 != browser) {
            prop_assert_eq!(&predicted(&sandbox, platform), statuses);
        }
    }
}
