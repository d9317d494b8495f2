use crate::expanded;

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (code, expected) in cases {
        assert_eq!(expanded(code), *expected, "from {code:?}");
    }
}

#[test]
fn pixels() {
    check(&[
        (
            "@assert pixel 9,8 == 7,6,5,4;",
            "_assertPixel(canvas, 9,8, 7,6,5,4);",
        ),
        (
            "@assert pixel 9,8 ==~ 7,6,5,4; f();",
            "_assertPixelApprox(canvas, 9,8, 7,6,5,4, 2); f();",
        ),
        (
            "@assert  pixel  9 , 8==~7, 6,\t5 ,4  +/-  30 ;",
            "_assertPixelApprox(canvas, 9,8, 7,6,5,4, 30);",
        ),
        (
            "@assert pixel x + 1, f(y, 2) == r,g,b,a;",
            "_assertPixel(canvas, x + 1,f(y, 2), r,g,b,a);",
        ),
        (
            "@assert pixel -1,0 == 0,0,0,0;",
            "_assertPixel(canvas, -1,0, 0,0,0,0);",
        ),
    ]);
}

#[test]
fn a_variable_may_share_a_keywords_name() {
    check(&[
        (
            "@assert pixel[0] === 4;",
            r#"_assertSame(pixel[0], 4, "pixel[\""+(0)+"\"]", "4");"#,
        ),
        (
            "@assert pixel === f(1, 2);",
            r#"_assertSame(pixel, f(1, 2), "pixel", "f(1, 2)");"#,
        ),
        (
            "@assert pixel instanceof A;",
            r#"_assert(pixel instanceof A, "pixel instanceof A");"#,
        ),
        (
            "@assert throws > 1;",
            r#"_assert(throws > 1, "throws > 1");"#,
        ),
    ]);
}

#[test]
fn throws() {
    check(&[
        (
            "@assert throws SYNTAX_ERR a(); b();",
            r#"assert_throws_dom("SYNTAX_ERR", function() { a(); b(); });"#,
        ),
        (
            "@assert throws RangeError a(\n  1);\nb();",
            "assert_throws_js(RangeError, function() { a(\n  1); });\nb();",
        ),
        (
            "@assert throws Error a(); \nb();",
            "assert_throws_js(Error, function() { a(); }); \nb();",
        ),
        (
            "@assert throws TypeError a(); @moz-todo\n",
            "assert_throws_js(TypeError, function() { a(); });\n",
        ),
    ]);
}

#[test]
fn comparisons() {
    check(&[
        (
            "@assert a !== b === c;",
            r#"_assertSame(a !== b, c, "a !== b", "c");"#,
        ),
        (
            "@assert a === b === c;",
            r#"_assertSame(a === b, c, "a === b", "c");"#,
        ),
        (
            r#"@assert s !== "\t";"#,
            r#"_assertDifferent(s, "\t", "s", "\"\\t\"");"#,
        ),
        ("@assert s =~ /a;b/;", "assert_regexp_match(s, /a;b/);"),
        ("@assert a===b;", r#"_assert(a===b, "a===b");"#),
        (
            "@assert m[k][k+1][];",
            r#"_assert(m[k][k+1][], "m[\""+(k)+"\"][k+1][]");"#,
        ),
        ("if (c) { @assert a; }", r#"if (c) { _assert(a, "a"); }"#),
        (
            "@assert a; @assert b === 1;",
            r#"_assert(a, "a"); _assertSame(b, 1, "b", "1");"#,
        ),
    ]);
}

#[test]
fn nonfinite() {
    check(&[
        (
            "@nonfinite g(<1 x y>, <2>, <3 z>); // t",
            "g(x, 2, 3); // t\ng(y, 2, 3); // t\ng(1, 2, z); // t\ng(x, 2, z); // t",
        ),
        (
            "@nonfinite g( <f(1) x>,<2  y> );",
            "g(x, 2);\ng(f(1), y);\ng(x, y);",
        ),
        ("@nonfinite g(< 'a' 'b'>);", "g('a');\ng('b');"),
        (
            "@nonfinite @assert throws TypeError g(<1 x>);",
            "assert_throws_js(TypeError, function() { g(x); });",
        ),
    ]);
}

#[test]
fn continuations_and_annotations() {
    check(&[
        ("a \\\n  b \\-\n\n  c\\- d", "a   b c\\- d"),
        (
            "@assert a \\-\n   === b;",
            r#"_assertSame(a, b, "a", "b");"#,
        ),
        ("@moz-UniversalBrowserRead;a; @moz-todo", "a;"),
    ]);
}

#[test]
fn other_at_signs_are_text() {
    for text in [
        "@media print {}",
        "import '@assets/a';",
        "mail('me@assert.example');",
        " * @param x",
        "@",
    ] {
        assert_eq!(expanded(text), text);
    }
}
