//! A metadata folder for each URL prefix, and the properties file in them.

use super::*;

const OWN_TEST: &str = "/_mozilla/a/t.html";
const SECOND: [&str; 2] = ["--metadata", "/_mozilla/=mozilla/meta"];

fn updated_in_both() -> Sandbox {
    let sandbox = Sandbox::empty();
    let results = [result(TEST, "FAIL", &[]), result(OWN_TEST, "CRASH", &[])];
    sandbox.update(&SECOND, &[report(json!({}), &results)]);
    sandbox
}

#[test]
fn update_and_show_use_the_folder_of_the_prefix() {
    let sandbox = updated_in_both();
    assert_eq!(sandbox.names("meta"), ["a/t.html.ini"]);
    assert_eq!(sandbox.read("mozilla/meta/a/t.html.ini"), plain("CRASH"));

    sandbox.write("meta/__dir__.ini", "disabled: everything\n");
    sandbox.write("mozilla/tests/a/t.html", "");
    for test in [OWN_TEST, "mozilla/tests/a/t.html"] {
        let show = ["expectations", "show", test, "--metadata", "meta"];
        let ran = sandbox.run(&[&show[..], &SECOND].concat()).expect(0);
        assert!(
            !ran.says(OWN_TEST)
                .says("expected: CRASH")
                .stdout
                .contains("disabled")
        );
    }
}

#[test]
fn check_takes_the_tests_of_each_prefix() {
    let sandbox = updated_in_both();
    sandbox.write("tests/a/t.html", "");
    sandbox.write("mozilla/tests/a/other.html", "");
    let check = |more: &[&str]| sandbox.check(&[&SECOND[..], &["--tests", "tests"], more].concat());
    check(&[]).expect(2).says("--tests /_mozilla/=DIR");
    let own_tests = ["--tests", "/_mozilla/=mozilla/tests"];
    check(&own_tests)
        .expect(1)
        .says("1 entry is for a test that is gone");
    sandbox.write("mozilla/tests/a/t.html", "");
    check(&own_tests).expect(0).says("2 files valid");

    sandbox.write("meta/_mozilla/a/t.html.ini", plain("FAIL"));
    check(&own_tests).expect(0).says("has no effect");
}

#[test]
fn results_without_one_place_are_not_written() {
    let sandbox = Sandbox::empty();
    let results = [result(TEST, "FAIL", &[]), result(OWN_TEST, "CRASH", &[])];
    let reports = [report(json!({}), &results)];
    let ran = sandbox.try_update(&["--metadata", "/_mozilla/=meta"], &reports);
    ran.expect(2).says("two different URLs");
    let ran = sandbox.run(&[&["update-expectations", "0.json"], &SECOND[..]].concat());
    ran.expect(0)
        .says("no metadata folder is given for 1 test, such as /a/t.html");
    assert!(!sandbox.has("meta"));
}

#[test]
fn a_properties_file_with_nearly_the_right_name_gets_a_warning() {
    for name in [
        "update-properties.json",
        "update_propertys.json",
        "update_properties.yaml",
    ] {
        let sandbox = Sandbox::empty();
        sandbox.write(&format!("meta/{name}"), "{}");
        sandbox.write("meta/MANIFEST.json", "{}");
        for ran in [
            sandbox.update(&[], &[outcome("servo", "mac", "FAIL")]),
            sandbox.check(&[]),
        ] {
            assert!(
                !ran.says(&format!("{name} is not read"))
                    .stderr
                    .contains("MANIFEST")
            );
        }
    }
}
