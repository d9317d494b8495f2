//! Faults are located, and nothing is written.

use crate::{COMMON_SPEC, SPEC, TEMPLATE, checkout};

/// After the edit, there must be one error, at `place` and with `words`.
#[track_caller]
fn refused(file: &str, [old, new]: [&str; 2], place: &str, words: &str) {
    let sandbox = checkout();
    // It inherits each fault, which is still to be reported once.
    sandbox.add_folder("site/inner", "{}");
    sandbox.edit(file, old, new);
    let ran = sandbox
        .security(&["generate"])
        .expect(2)
        .says(place)
        .says(words);
    assert_eq!(ran.stderr.matches("error: ").count(), 1, "{}", ran.stderr);
    assert!(!sandbox.has("site/gen"));
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    let meant = |word: &str| format!("did you mean `{word}`?");
    refused(
        SPEC,
        ["\"full\"", "\"ful\""],
        "site/spec.src.json:11:50",
        &meant("full"),
    );
    refused(
        SPEC,
        ["[\"img-tag\"]", "[\"img-tga\"]"],
        "site/spec.src.json:26:",
        &meant("img-tag"),
    );
    refused(
        SPEC,
        ["\"origin\"", "\"orign\""],
        "site/spec.src.json:12:",
        &meant("origin"),
    );
    refused(
        SPEC,
        ["\"override\"", "\"overide\""],
        "site/spec.src.json:16:",
        &meant("override"),
    );
    refused(
        SPEC,
        ["referrerPolicy", "refererPolicy"],
        "site/spec.src.json:2:",
        &meant("referrerPolicy"),
    );
    refused(
        SPEC,
        ["\"top\"", "\"tpo\""],
        "site/spec.src.json:36:",
        &meant("top"),
    );
    refused(
        COMMON_SPEC,
        ["'cross-https'", "'cros-https'"],
        "tools/spec.src.json:11:",
        &meant("cross-https"),
    );
    refused(
        COMMON_SPEC,
        ["'worker']", "'wroker']"],
        "tools/spec.src.json:9:",
        &meant("worker"),
    );
    refused(
        COMMON_SPEC,
        ["nonNullPolicy", "policyIfNonNull"],
        "tools/spec.src.json:21:",
        "`nonNullPolicy`",
    );
    refused(
        COMMON_SPEC,
        [
            "'nonNullPolicy'",
            "{deliveryType: 'mtea', key: 'referrerPolicy', value: null}",
        ],
        "tools/spec.src.json:21:",
        &meant("meta"),
    );
}

#[test]
fn a_value_of_the_wrong_shape_is_refused() {
    refused(
        SPEC,
        ["\"Referrers\",", "\"Referrers\""],
        "site/spec.src.json:6:",
        "expected comma",
    );
    refused(
        SPEC,
        ["\"redirection\": \"*\", ", ""],
        "site/spec.src.json:10:9",
        "lacks `redirection`",
    );
    refused(
        SPEC,
        ["[\"img-tag\"]", "[\"*\"]"],
        "site/spec.src.json:26:",
        "in place of a list",
    );
    refused(
        SPEC,
        ["\"cross-https\"", "3"],
        "site/spec.src.json:17:",
        "but is a number",
    );
    refused(
        SPEC,
        [", \"fetch\": []", ""],
        "site/spec.src.json:39:",
        "lacks `fetch`",
    );
    refused(
        COMMON_SPEC,
        ["'top'}", "'iframe'}"],
        "tools/spec.src.json:25:",
        "must be `top`",
    );
}

#[test]
fn a_clash_names_both_patterns_and_a_key() {
    let edit = ["\"override\"", "\"default\""];
    refused(
        SPEC,
        edit,
        "site/spec.src.json:16:24",
        "site/spec.src.json:10:9",
    );
    refused(
        SPEC,
        edit,
        "`page meta same-origin img-tag https cross-https no-redirect`",
        "\"override\"",
    );
    refused(
        SPEC,
        ["\"full\"", "\"*\""],
        "site/spec.src.json:11:",
        "only one `expectation`",
    );
    refused(
        SPEC,
        ["[null, ", "[null, null, "],
        "site/spec.src.json:13:",
        "`null` twice",
    );
    refused(
        COMMON_SPEC,
        ["%(origin)s", "%(origin).0s"],
        "tools/spec.src.json:3:",
        "same key",
    );
}

#[test]
fn a_bad_placeholder_is_located() {
    refused(
        TEMPLATE,
        ["(helper_js)", "(helpr_js)"],
        "html.template:3:1",
        "did you mean `helper_js`?",
    );
    refused(TEMPLATE, ["100%%", "100%;"], "html.template:6:", "`%%`");
    refused(
        TEMPLATE,
        ["%(scenarios)s", ""],
        "html.template:1:1",
        "never prints",
    );
    refused(
        SPEC,
        ["%(origin)s", "%(delivery_type)s"],
        "site/spec.src.json:3:52",
        "`delivery_type`",
    );
}

#[test]
fn a_page_that_cannot_be_written_is_refused() {
    refused(
        COMMON_SPEC,
        ["'gen/", "'../"],
        "tools/spec.src.json:4:",
        "starts with a dot",
    );
    refused(
        COMMON_SPEC,
        ["/%(delivery_value)s/", "/"],
        "tools/spec.src.json:4:",
        "share the page",
    );
    refused(
        SPEC,
        ["referrerPolicy", "mixedContent"],
        "site/spec.src.json:10:9",
        "use `opt-in`",
    );
    refused(
        SPEC,
        ["{\"top\": [", "{\"top\": [\"attr\", "],
        "site/spec.src.json:10:9",
        "by `attr`",
    );
}

#[test]
fn missing_inputs_are_named() {
    let sandbox = checkout();
    sandbox.write("site/inner/spec.src.json", "{}");
    sandbox
        .security(&["generate"])
        .expect(2)
        .says("generic/test-case.sub.js is missing");
    std::fs::remove_file(sandbox.path(COMMON_SPEC)).unwrap();
    sandbox
        .security(&["check"])
        .expect(2)
        .says("tools/spec.src.json is missing");
    let project = crate::common::Sandbox::project("");
    project
        .security(&["generate"])
        .expect(2)
        .says("only inside a WPT checkout");
}
