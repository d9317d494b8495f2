//! The rules for any page, on tests that were written by hand.

use crate::common::Sandbox;

const HARNESS: &str = "<script src=/resources/testharness.js></script>";

/// Each finding as `rule file:line`.
#[track_caller]
pub fn findings(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let ran = sandbox.run(&[&["lint", "--message-format", "json"], arguments].concat());
    assert!(matches!(ran.code, Some(0 | 1)), "{ran:?}");
    let finding = |line| {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        let file = json["file"].as_str().unwrap().rsplit('/').next().unwrap();
        format!("{} {file}:{}", json["rule"].as_str().unwrap(), json["line"])
    };
    ran.stderr.lines().map(finding).collect()
}

fn folder(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::empty();
    for (name, content) in files {
        sandbox.write(&format!("t/{name}"), content);
    }
    sandbox
}

#[track_caller]
fn check(files: &[(&str, &str)], expected: &[&str]) {
    assert_eq!(
        findings(&folder(files), &["--root", ".", "t"]),
        expected,
        "{files:?}"
    );
}

/// Each faulty script breaks the rule once, and no sound one breaks any.
#[track_caller]
fn check_rule(rule: &str, faulty: &[&str], sound: &[&str]) {
    let scripts = faulty.iter().chain(sound).enumerate();
    let files: Vec<_> = scripts
        .map(|(at, code)| (format!("{at:02}.any.js"), *code))
        .collect();
    let files: Vec<_> = files
        .iter()
        .map(|(name, code)| (name.as_str(), *code))
        .collect();
    let found = findings(&folder(&files), &["--root", ".", "t"]);
    let found: Vec<_> = found
        .iter()
        .map(|one| one.split(':').next().unwrap())
        .collect();
    let expected: Vec<_> = (0..faulty.len())
        .map(|at| format!("{rule} {at:02}.any.js"))
        .collect();
    assert_eq!(found, expected);
}

#[test]
fn a_step_must_be_called() {
    check_rule(
        "uncalled-step",
        &[
            "port.onmessage = e => { t.step_func(() => assert_true(e.data)); t.done(); };",
            "request.onerror = () => t.unreached_func('no');",
            "p.catch(e => t.step_func_done(f));",
        ],
        &[
            "port.onmessage = t.step_func(f);",
            "const steps = list.map(f => t.step_func(f));",
            "t.step_func(f)();",
        ],
    );
}

#[test]
fn a_callback_must_not_be_called_at_once() {
    check_rule(
        "early-call",
        &[
            "image.onload = t.done();",
            "t.step_timeout(resolve(), 9);",
            "p.then(assert_equals(a, b));",
            "later = t.step(() => { f(); });",
        ],
        &[
            "image.onload = t.step_func_done();",
            "p.then(assert_status(200)); function assert_status() {}",
            "const value = t.step(() => { return f(); });",
        ],
    );
}

#[test]
fn a_catch_must_not_ignore_an_assertion() {
    check_rule(
        "caught-assertion",
        &[
            "try { f(); assert_unreached(); } catch (e) {}",
            "try { assert_equals(f(), 1); } catch { assert_true(true); t.done(); }",
            "p.then(v => assert_equals(v, 1)).then(g).catch(() => {});",
        ],
        &[
            "try { f(); assert_unreached(); } catch (e) { assert_equals(e.name, 'A'); }",
            "try { assert_true(f()); } catch (e) { failure = e; }",
            "try { t.step(() => assert_true(f())); } catch {}",
            "p.then(t.step_func(v => assert_equals(v, 1))).catch(() => {});",
            "try { assert_true(f()); } finally { g(); }",
        ],
    );
}

#[test]
fn an_assertion_must_depend_on_the_browser() {
    check_rule(
        "constant-assertion",
        &[
            "const a = f(); assert_array_equals(a, a);",
            "assert_equals('a', 'a');",
            "assert_true(2 === 2);",
            "assert_not_equals(typeof A, undefined);",
            "assert_not_equals(f(), [1]);",
            "test(() => { p.append('x'); assert_true(true, 'it adds a node'); });",
        ],
        &[
            "assert_equals(document.all, document.all); assert_equals(navigator, navigator);",
            "assert_not_equals(typeof A, 'undefined');",
            "test(() => { f(); assert_true(true, 'it does not throw'); });",
            "if (f()) test(() => { assert_true(true, 'marks a place'); });",
            "test(() => { assert_true(true, 'first'); assert_true(f()); });",
        ],
    );
}

#[test]
fn a_test_must_wait_for_its_assertions() {
    check_rule(
        "unawaited-assertion",
        &[
            "test(() => { setTimeout(() => assert_true(a), 9); });",
            "promise_test(async t => { promise_rejects_js(t, TypeError, f()); });",
            "async_test(t => { p.then(t.step_func_done(async () => { await f(); assert_true(a); })); });",
        ],
        &[
            "async_test(t => { setTimeout(t.step_func_done(() => assert_true(a)), 9); });",
            "test(() => { setTimeout(other.step_func_done(() => assert_true(a)), 9); });",
            "test(() => { p.then(() => test(() => assert_true(a))); });",
        ],
    );
    let test = "// META: script=support/h.js\npromise_test(async () => {\ncheckNow();\ncheckLater();\nawait checkLater();\n});";
    let helper = "function checkNow() {}\nasync function checkLater() {}";
    check(
        &[("a.any.js", test), ("support/h.js", helper)],
        &["unawaited-assertion a.any.js:4"],
    );
}

#[test]
fn a_loop_must_vary_more_than_names() {
    check_rule(
        "unused-loop-variable",
        &[
            "for (const side of sides) test(() => assert_true(f(), side), `a ${side}`);",
            "rows.forEach(({name, value}) => promise_test(() => f(), name));",
        ],
        &[
            "rows.forEach(({name, value}) => test(() => f(value), name));",
            "names.forEach((name, index) => test(() => f(index), name));",
            "for (const name of names) steps.push(async_test(name));",
        ],
    );
}

#[test]
fn indenting_makes_no_block() {
    check_rule(
        "missing-braces",
        &["f();\nif (a)\n  assert_true(b);\n  t.done();"],
        &[
            "f();\nif (a)\n  assert_true(b);\nt.done();",
            "f();\nif (a)\n  g();\n  h();",
        ],
    );
}

#[test]
fn an_assertion_may_be_defined_by_any_script_of_the_page() {
    let page = |scripts: &str| {
        format!("{HARNESS}{scripts}\n<script>assert_round(a);\nassert_equal(a, 1);</script>")
    };
    let helpers = [
        ("support/a.js", "importScripts('b.js');"),
        ("support/b.js", "self.assert_round = f;"),
    ];
    let loads = page("<script src=support/a.js></script>");
    check(
        &[("a.html", &loads), helpers[0], helpers[1]],
        &["unknown-assertion a.html:3"],
    );
    check(
        &[("a.html", &page("<script src=/unknown.js></script>"))],
        &[],
    );
}

#[test]
fn a_finding_has_its_line_in_any_kind_of_page() {
    let code = "\nif (1 &lt; 2) {}\n<![CDATA[ t.step_func(f); ]]>";
    let svg = format!(
        "<svg xmlns:h='http://www.w3.org/1999/xhtml'><h:script src='/resources/testharness.js'/><script>{code}</script></svg>"
    );
    let template =
        format!("{HARNESS}<script>f({{{{ports[http][0]}}}});\r\nt.step_func(g);</script>");
    let sandbox = folder(&[("a.svg", &svg), ("b.sub.html", &template)]);
    sandbox.write(
        "t/c.html",
        [HARNESS.as_bytes(), b"\xE9\n<script>t.step_func(h)</script>"].concat(),
    );
    assert_eq!(
        findings(&sandbox, &["t"]),
        [
            "uncalled-step a.svg:3",
            "uncalled-step b.sub.html:2",
            "uncalled-step c.html:2"
        ]
    );
}

#[test]
fn a_file_that_cannot_be_judged_is_counted_and_stops_nothing() {
    let sandbox = folder(&[
        ("a.html", &format!("{HARNESS}<script>f(</script>")),
        (
            "b.html",
            "<link rel=match href=about:blank>\n<script>f(</script>",
        ),
        ("deep.any.js", &"[".repeat(50_000)),
    ]);
    sandbox.write("t/c.html", b"\xFF\xFE<\0p\0>\0");
    assert_eq!(findings(&sandbox, &["t"]), ["js-syntax b.html:2"]);
    sandbox
        .run(&["lint", "t"])
        .says("3 files not judged in full")
        .says("t/c.html");
}

fn reftest(title: &str, body: &str) -> String {
    format!("<title>{title}</title>\n<link rel=match href=ref.html>\n<!-- {title} -->\n{body}\n")
}

#[test]
fn the_copy_is_told_from_its_original_by_their_names() {
    let page = |name: &str, css: &str| {
        (
            format!("{name}.html"),
            reftest(name, &format!("<p style='{css}'>")),
        )
    };
    let run = |pages: &[(String, String)], expected: &[&str]| {
        let files: Vec<_> = pages
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_str()))
            .collect();
        check(&files, expected);
    };
    run(
        &[
            page("m-top", "margin-right: 0"),
            page("m-right", "margin-right: 0"),
        ],
        &["duplicate-test m-top.html:4"],
    );
    run(
        &[page("m-1", "top: 0"), page("m-2", "top: 0")],
        &["duplicate-test m-2.html:1"],
    );
    // Another pair shows what the abbreviations stand for.
    let modes = [
        ("a-vlr", "lr", 1),
        ("a-vrl", "rl", 1),
        ("b-vlr", "rl", 2),
        ("b-vrl", "rl", 2),
    ];
    let pages = modes
        .map(|(name, mode, top)| page(name, &format!("writing-mode: vertical-{mode}; top: {top}")));
    run(&pages, &["duplicate-test b-vlr.html:4"]);
}

#[test]
fn equal_bodies_may_still_be_different_tests() {
    let same = reftest("a", "<p>");
    check(
        &[
            ("a.html", &same),
            ("a.https.html", &same),
            ("b.html", &same),
            ("b.html.headers", "A: b"),
        ],
        &[],
    );
    check(
        &[
            ("a.html", &reftest("a", "<pre>a b")),
            ("b.html", &reftest("b", "<pre>a  b")),
        ],
        &[],
    );
    check(
        &[
            ("a.html", &same),
            ("b.html", &same.replace("ref.html", "about:blank")),
        ],
        &[],
    );
    let reads_name = reftest("a", "<script>f(location.pathname)</script>");
    check(&[("a.html", &reads_name), ("b.html", &reads_name)], &[]);
}

#[test]
fn names_of_subtests_do_not_make_tests_differ() {
    let files = [
        ("a.any.js", "// one\ntest(() => f(), 'one');"),
        ("b.any.js", "test(() => f(), 'two');"),
    ];
    check(&files, &["duplicate-test b.any.js:1"]);
    assert_eq!(
        findings(&folder(&files), &["t/a.any.js"]),
        ["duplicate-test a.any.js:1"]
    );
}

#[test]
fn a_sibling_s_word_in_the_place_of_the_own_one() {
    let page = |side: &str, size: u8| {
        reftest(
            "a",
            &format!("<p style='margin-{side}: {size}px'>a b c d e f g h i j k l m n o p q"),
        )
    };
    let (top, right, left) = (page("top", 1), page("right", 1), page("right", 2));
    check(
        &[
            ("m-top.html", &top),
            ("m-right.html", &right),
            ("m-left.html", &left),
        ],
        &["misnamed-test m-left.html:4"],
    );
    check(
        &[
            ("m-top.html", &top),
            ("m-right.html", &right),
            ("m-invalid.html", &left),
        ],
        &[],
    );
}

#[test]
fn a_reftest_must_have_something_to_compare() {
    let test = reftest("a", "<img src=support/tile.png style='rotate: 1deg'>");
    let same = "<img src=support/tile.png style='rotate: 1deg'>";
    check(
        &[
            ("a.html", &test),
            ("ref.html", same),
            ("support/tile.png", ""),
        ],
        &["same-reference a.html:2"],
    );
    check(
        &[
            ("a.html", &test),
            ("ref.html", "<img src=support/tile.png>"),
        ],
        &["missing-resource a.html:4"],
    );
    check(&[("a.html", &test), ("ref.html", "<p>")], &[]);
    check(
        &[
            ("broken-image.html", &test),
            ("ref.html", "<img src=support/tile.png>"),
        ],
        &[],
    );
}

#[test]
fn a_reference_that_is_named_after_a_page_must_be_linked() {
    let link = "<link rel=match href=a-ref.html>";
    let (own, copied) = (format!("{link}a"), format!("\n{link}b"));
    let files = [
        ("a.html", own.as_str()),
        ("b.html", &copied),
        ("c.html", "c"),
        ("a-ref.html", "1"),
        ("b-ref.html", "2"),
        ("c-ref.html", "3"),
    ];
    check(
        &files,
        &["unused-reference b.html:2", "unused-reference c.html:1"],
    );
}

#[test]
fn a_page_is_waited_for_only_with_the_right_class_on_its_root() {
    let removal =
        "<script>requestAnimationFrame(() => root.classList.remove('reftest-wait'))</script>";
    check(
        &[("a.html", &reftest("a", removal))],
        &["missing-wait a.html:4"],
    );
    check(
        &[("a.html", &reftest("a", "<body class=reftest-wait>"))],
        &["missing-wait a.html:4"],
    );
    check(
        &[("a-crash.html", "<html class='reftest-wait'>")],
        &["missing-wait a-crash.html:1"],
    );
    check(
        &[(
            "a.html",
            &reftest("a", &format!("<html class='a reftest-wait'>{removal}")),
        )],
        &[],
    );
    let adds = format!("<script>root.classList.add('reftest-wait')</script>{removal}");
    check(&[("a.html", &reftest("a", &adds))], &[]);
}
