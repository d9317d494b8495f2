//! `expectations check`: the syntax, its errors, and entries that have outlived their tests.

use proptest::prelude::*;

use super::common::seeded;
use super::*;

const EVERY_FORM: &str = r#"# A comment
prefs: ["a:1",  # within a list
        b:2, @Reset,
       ]
tags:[]

[t.html]   # after a heading
    bug : it's 5: 'o\#clock'
    expected:  # after a key
      # above a rule
      if not (a == 1 or b != 'x') and c[0] == "1" and d==2.5:   [FAIL , "TIMEOUT"]  # after a rule

      if e:
        ERROR
      OK
  # oddly indented
    disabled: @False
    [\]\\\n\x41\u00e9\U01F600 日本語]
     restart-after: @True
    []
    fuzzy: [10;200, r.html:20;200-300, a.html!=b.html:totalPixels=1-2;maxDifference=3]


"#;

#[test]
fn every_form_prints_back() {
    let crlf = EVERY_FORM.replace('\n', "\r\n");
    for text in [
        EVERY_FORM,
        EVERY_FORM.trim_end(),
        &crlf,
        &format!("\u{FEFF}{crlf}"),
        "",
        " \n\t",
        "#",
    ] {
        let ran = Sandbox::with_metadata(text).check(&[]).expect(0);
        assert_eq!((&*ran.stdout, &*ran.stderr), ("1 file valid.\n", ""));
    }
}

#[test]
fn errors_are_located() {
    let nested = format!("k:\n  if {}a: b", "(".repeat(100_000));
    for (text, place, words) in [
        ("[t.html\n", "1:1", "no `]` closes"),
        ("[a]b]\n", "1:4", "after the heading"),
        (
            "\u{FEFF}[t.html]\r\n  expected FAIL\r\n",
            "2:3",
            "expected `key: value`",
        ),
        ("[t.html]\n\texpected: FAIL\n", "2:1", "not tabs"),
        (
            "[t.html]\n    a: 1\n  b: 2\n",
            "3:3",
            "unexpected indentation",
        ),
        ("a: 1\na: 2\n", "2:1", "given twice"),
        ("a:\nb: 1\n", "1:1", "has no value"),
        ("a: [1,\n  2\n", "1:4", "closing `]`"),
        ("a: \"é\" b\n", "1:8", "after the value"),
        ("a: @Maybe\n", "1:4", "`@Maybe` is not"),
        ("a: b\\\n", "1:5", "ends in a backslash"),
        ("[\\xé]\n", "1:2", "2 hexadecimal digits"),
        ("a: if b: c\n", "1:4", "a line of its own"),
        ("a:\n  if b = 1: c\n", "2:8", "expected `==`"),
        ("a:\n  if b and: c\n", "2:11", "expected a variable"),
        ("a:\n  if (b: c\n", "2:8", "expected `)`"),
        ("a:\n  if b == 1e3: c\n", "2:11", "not a plain number"),
        ("a:\n  if b:\n  c\n", "2:8", "has no value"),
        ("a:\n  b\n  if c: d\n", "3:3", "nothing may follow"),
        (&nested, "2:71", "nesting limit"),
        ("expected: [PASS, FIAL]\n", "1:11", "did you mean `FAIL`?"),
        ("expected: []\n", "1:11", "not a status"),
        ("fuzzy: 3-1;5\n", "1:8", "rising range"),
        (
            "fuzzy: maxDifference=1;maxDifference=2\n",
            "1:8",
            "given twice",
        ),
        (
            "implementation-status: never\n",
            "1:24",
            "not an implementation status",
        ),
    ] {
        Sandbox::with_metadata(text)
            .check(&[])
            .expect(2)
            .says(&format!("t.html.ini:{place}"))
            .says(words);
    }
}

#[test]
fn all_faulty_files_are_named() {
    let sandbox = Sandbox::with_metadata("[");
    sandbox.write("meta/b.html.ini", b"a: 1\nb: \xff\n");
    sandbox
        .check(&[])
        .expect(2)
        .says("t.html.ini:1:1")
        .says("b.html.ini:2:4")
        .says("not UTF-8");
    Sandbox::empty()
        .check(&[])
        .expect(2)
        .says("cannot read the metadata folder");
}

#[test]
fn slips_are_warnings() {
    let sandbox =
        Sandbox::with_metadata("[t.html]\n  expcted: FAIL\n[t.html]\n  [a]\n    [b]\n[u.html]\n");
    sandbox.write("meta/__dir__.ini", "[t.html]\n");
    let ran = sandbox
        .check(&[])
        .expect(0)
        .says("did you mean `expected`?")
        .says("a later section");
    ran.says("within a subtest")
        .says("`u.html` is no test of a/t.html")
        .says("sections in `__dir__.ini`");
}

#[test]
fn entries_for_tests_that_are_gone() {
    let sandbox = Sandbox::with_metadata("[t.html?a&b]\n[t.html?c]\n[t.html]\n");
    sandbox.write(
        "tests/a/t.html",
        "<meta charset=utf-8><meta content='?a&amp;b' name=variant>",
    );
    sandbox.write(
        "tests/a/x.any.js",
        "// META: global=worker\n// META: variant=?1\n",
    );
    sandbox.write(
        "meta/a/x.any.js.ini",
        "[x.any.sharedworker.html?1]\n[x.any.html?1]\n",
    );
    sandbox.write("tests/a/y.worker.js", "");
    sandbox.write("meta/a/y.worker.js.ini", "[y.worker.html]\n");
    sandbox.write("meta/a/old.html.ini", "[old.html]\n");
    sandbox.write("meta/a/__dir__.ini", "tags: [a]\n");
    sandbox.write("meta/b/__dir__.ini", "tags: [b]\n");
    sandbox.check(&[]).expect(0);
    assert_eq!(
        sandbox
            .check(&["--tests", "tests"])
            .expect(1)
            .stdout
            .replace('\\', "/"),
        "meta/a/old.html.ini:1:1: there is no test file a/old.html\n\
         meta/a/t.html.ini:2:1: a/t.html has no variant `?c`\n\
         meta/a/t.html.ini:3:1: a/t.html runs only as its variants\n\
         meta/a/x.any.js.ini:2:1: a/x.any.js does not run in the scope `window`\n\
         meta/b/__dir__.ini:1:1: there is no folder b/\n\
         6 files valid, but 5 entries are for tests that are gone.\n"
    );
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn damaged_files_print_back_or_get_an_error(
        damages in prop::collection::vec((any::<prop::sample::Index>(), 0..4_usize, r#"[\[\]:#,"\\ \r\né@(]{0,2}"#), 300),
    ) {
        let sandbox = Sandbox::empty();
        for (number, (place, cut, inserted)) in damages.iter().enumerate() {
            let mut text: Vec<char> = EVERY_FORM.chars().collect();
            let start = place.index(text.len() - cut);
            text.splice(start..start + cut, inserted.chars());
            sandbox.write(&format!("meta/{number}/t.html.ini"), String::from_iter(text));
        }
        let ran = sandbox.check(&[]).expect(2);
        prop_assert!(!ran.stderr.contains("print back"), "{}", ran.stderr);
    }
}
