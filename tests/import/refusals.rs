//! What cannot be imported is refused with its reason, and nothing is written.

use crate::common::Sandbox;
use crate::{DEFINITION, checkout, import, import_some, widths};

#[track_caller]
fn assert_refused(sandbox: &Sandbox, status: i32, reason: &str) {
    let before = sandbox.files("");
    import_some(sandbox, |name| !name.starts_with("tools/"))
        .expect(status)
        .says(reason);
    assert_eq!(sandbox.files(""), before);
}

#[test]
fn a_file_that_the_generator_could_not_write_is_named_with_its_line() {
    for (content, reason) in [
        (
            b"<p>\ncaf\xe9".to_vec(),
            "t/a-2.html:2 cannot be imported: it is not UTF-8",
        ),
        (b"<\0p\0".to_vec(), "zero byte"),
        (vec![b'x'; 256 * 1024 + 1], "limit of 256 KiB"),
        (vec![b'\n'; 4001], "limit of 4000 lines"),
        (
            b"<!-- DO NOT EDIT! wptsmith generated this file from a.yaml. -->".to_vec(),
            "its notice",
        ),
    ] {
        let sandbox = checkout(widths());
        sandbox.write("t/a-2.html", content);
        assert_refused(&sandbox, 2, reason);
    }
}

#[test]
fn no_file_is_replaced() {
    for name in [DEFINITION, "t/tools/f.html.jinja"] {
        let sandbox = checkout(widths());
        sandbox.write(name, "mine");
        assert_refused(&sandbox, 2, &format!("{name} exists"));
    }
}

#[test]
fn settings_that_cannot_be_edited_stop_the_import() {
    let sandbox = checkout(widths());
    sandbox.write("wptsmith.yaml", "{suites: [general]}\n");
    assert_refused(&sandbox, 2, "cannot add `t/tools/f.yaml` to `general`");
}

#[test]
fn what_the_generator_would_refuse_is_refused_before_it_is_written() {
    let sandbox = checkout(widths().into_iter().map(|(name, text)| {
        (
            name,
            text + "<meta name=fuzzy content=x><link rel=match href=about:blank>",
        )
    }));
    assert_refused(&sandbox, 2, "the generator would refuse");
}

#[test]
fn one_file_or_too_many_are_no_family() {
    assert_refused(
        &checkout(widths().into_iter().take(1)),
        2,
        "at least two tests",
    );
    let arguments = [vec!["import", "--out", DEFINITION], vec!["a"; 2001]].concat();
    Sandbox::empty()
        .run(&arguments)
        .expect(2)
        .says("limit of 2000");
}

#[test]
fn unlike_files_give_the_subsets_that_work() {
    let script = |number| {
        (
            format!("s-{number}.any.js"),
            format!(
                "{}check({number});\n",
                "test(() => assert_true(self.isReady), 'ready');\n".repeat(12)
            ),
        )
    };
    let sandbox = checkout(widths().into_iter().chain((1..=3).map(script)));
    assert_refused(&sandbox, 1, "too unlike");
    import(&sandbox).says("wptsmith import t/a-*.html --out t/tools/a.yaml\n  wptsmith import t/s-*.any.js --out t/tools/s.yaml");
    import_some(&sandbox, |name| name.starts_with("s-")).expect(0);
}
