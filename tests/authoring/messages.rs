//! The message of each lint rule.

use crate::common::Sandbox;

/// For each rule, the keys that break it.
const CASES: [(&str, &str); 42] = [
    (
        "js-syntax",
        "code: |\n    ctx.save();\n    const response = await fetch('a');",
    ),
    ("script-end-tag", "code: ctx.fillText('</SCRIPT>', 0, 0);"),
    (
        "dom-in-worker",
        "code: |\n    const other = document.createElement('canvas');\n    @assert window.Path2D;",
    ),
    (
        "undefined-variable",
        "code: ctx.fillStyle = '{{ colour | trim }}{{ color }}';\n  color: red",
    ),
    ("misspelled-key", "code: ctx.save();\n  Expected: green"),
    (
        "missing-resource",
        "code: ctx.save();\n  images: [gren.png]",
    ),
    (
        "missing-reference",
        "files: [{path: a.html, body: '<link rel=match href=a-ref.html>'}]",
    ),
    (
        "malformed-fuzzy",
        "code: ctx.save();\n  reference: ctx.reset();\n  fuzzy: maxDifference=0-1, totalPixels=0-9",
    ),
    (
        "pixel-outside",
        "code: |\n    @assert pixel 100,25 == 0,0,0,0;",
    ),
    (
        "same-reference",
        "code: ctx.save();\n  reference: '{{ code }}'",
    ),
    (
        "swallowed-statement",
        "code: |\n    @assert throws TypeError ctx.arc(); // Too few.\n    ctx.fill();",
    ),
    (
        "folded-comment",
        "code:\n    // Paint it.\n    ctx.fillRect(0, 0, 5, 5);",
    ),
    (
        "lost-value",
        "color: #0f0\n  code: ctx.fillStyle = '{{ color }}';",
    ),
    (
        "python-value",
        "smooth: false\n  code: ctx.imageSmoothingEnabled = {{ smooth }};",
    ),
    (
        "exception-name",
        "code: |\n    @assert throws IndexSizeError ctx.arc(0, 0, -1, 0, 1);",
    ),
    (
        "unawaited-assertion",
        "test_type: promise\n  code: |\n    createImageBitmap(canvas).then(bitmap => {\n      @assert bitmap.width === 100;\n    });",
    ),
    ("never-done", "test_type: async\n  code: ctx.save();"),
    (
        "overridden-parameter",
        "code: ctx.lineCap = '{{ cap }}';\n  variants:\n  - butt: {cap: butt}\n  - round: {cap: round}",
    ),
    (
        "undefined-enabled",
        "code: ctx.save();\n  enabled: '{{ variant_nme == 1 }}'",
    ),
    (
        "shared-id",
        "html: <p id=box>{{ n }}\n  code: f(box);\n  variants: ['n in [1, 2]']\n  variants_layout: [single_file]",
    ),
    (
        "path-as-reference",
        "html: <p>a\n  reference: /css/reference/nothing.html",
    ),
    (
        "altered-scalar",
        "html: <p>{{ ratio }}\n  ratio: 16:9\n  crash: yes",
    ),
    ("nested-test", "html: <p>a\n  code: test(() => f());"),
    (
        "green-but-clear",
        "expected: green\n  code: |\n    @assert pixel 1,1 == 0,0,0,0;",
    ),
    ("ignored-parameter", "code: ctx.save();\n  timeout: 60"),
    ("unused-key", "code: ctx.save();\n  owner: me"),
    ("repeated-key", "code: ctx.save();\n  code: ctx.reset();"),
    (
        "invalid-allow",
        "code: ctx.save();\n  lint: {allow: [unused-keys]}",
    ),
    (
        "mistaken-page",
        "html: <p>a\n  code: f();\n  variants: [window: {}]",
    ),
    ("broken-manifest", "files: [{path: a-print.html, body: ''}]"),
    ("unportable-name", "files: [{path: aux.txt, body: ''}]"),
    ("uncalled-step", "code: t.step_func(() => f());"),
    ("early-call", "code: setTimeout(t.done(), 1);"),
    (
        "caught-assertion",
        "code: |\n    try {\n      f();\n      @assert false;\n    } catch {}",
    ),
    (
        "constant-assertion",
        "code: |\n    const a = f();\n    @assert a === a;",
    ),
    (
        "unused-loop-variable",
        "files: [{path: a.any.js, body: 'for (const n of f()) test(() => g(), `${n}`);'}]",
    ),
    (
        "duplicate-test",
        "html: <p>a\n  crash: true\n  variants: [{b: , c: }]",
    ),
    (
        "misnamed-test",
        "html: <p>{{ words }}\n  crash: true\n  words: '{{ range(20) | join(\" \") }} {{ side }}'\n  variants: [{top: {side: top}, right: {side: right}, left: {side: right 1}}]",
    ),
    ("unknown-assertion", "code: assert_equal(f(), 1);"),
    (
        "missing-braces",
        "code: |\n    if (f())\n      g();\n      @assert h();",
    ),
    (
        "missing-wait",
        "html: <html class=reftest-wait>\n  crash: true",
    ),
    (
        "unused-reference",
        "files: [{path: a.html, body: a}, {path: a-ref.html, body: b}]",
    ),
];

fn checkout(keys: &str) -> Sandbox {
    let sandbox = Sandbox::checkout(&format!("- name: 2d.a\n  {keys}\n"));
    if keys.starts_with("files:") || keys.starts_with("html:") {
        sandbox.write("wptsmith.yaml", "{general: a.yaml, suites: general}");
        sandbox.write("a.yaml", format!("tests:\n- name: a\n  {keys}\n"));
    }
    sandbox.write("images/green.png", "");
    sandbox
}

#[test]
fn each_rule_has_its_message_and_exit_status() {
    let list = Sandbox::empty()
        .run(&["lint", "--list-rules"])
        .expect(0)
        .stdout;
    // Those of `wpt lint` are in capitals.
    let own = || {
        list.lines()
            .filter(|line| line.starts_with(char::is_lowercase))
    };
    assert_eq!(own().count(), CASES.len());
    for (line, (rule, keys)) in own().zip(CASES) {
        let words: Vec<&str> = line.split_whitespace().collect();
        assert_eq!(words[0], rule);
        let sandbox = checkout(keys);
        let ran = sandbox
            .run(&["lint"])
            .expect(i32::from(words[1] == "error"));
        sandbox.run(&["lint", "--strict"]).expect(1);
        insta::assert_snapshot!(rule, ran.stderr + &ran.stdout);
    }
}

#[test]
fn each_rule_can_be_switched_off() {
    for (rule, keys) in CASES {
        let keys = match rule {
            "invalid-allow" => keys.replace("]}", ", invalid-allow]}"),
            _ => format!("{keys}\n  lint: {{allow: [{rule}]}}"),
        };
        checkout(&keys)
            .run(&["lint", "--strict"])
            .expect(0)
            .says("no findings");
    }
}

#[test]
fn the_manual_names_every_rule() {
    let manual = include_str!("../../docs/lint.md");
    for (rule, _) in CASES {
        assert!(manual.contains(&format!("| `{rule}` |")), "{rule}");
    }
}
