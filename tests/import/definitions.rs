//! The shapes of definitions, as a maintainer reads them.

use itertools::iproduct;

use crate::{DEFINITION, checkout, import, import_some, page, regenerated, widths};

fn grid() -> Vec<(String, String)> {
    let sides = [("l", "left"), ("r", "right"), ("n", "none")];
    let test = |((key, side), overflow)| {
        (
            format!("box-{key}-{overflow}.html"),
            page(
                &format!("float: {side}; overflow: {overflow};"),
                "<div></div>",
            ),
        )
    };
    iproduct!(sides, ["auto", "clip", "scroll"])
        .map(test)
        .collect()
}

#[test]
fn a_grid_becomes_loops_with_its_gap_and_its_odd_file() {
    let sandbox = checkout(
        grid()
            .into_iter()
            .filter(|(name, _)| name != "box-n-clip.html"),
    );
    sandbox.replace("t/box-r-scroll.html", "float: right", "float: left");
    import(&sandbox)
        .expect(0)
        .says("box-r-scroll.html: float is `left`, where the pattern gives `right`");
    insta::assert_snapshot!(sandbox.read(DEFINITION) + &sandbox.read("t/tools/f.html.jinja"));
}

#[test]
fn other_families_become_a_table_with_usual_values_and_optional_lines() {
    let rows = [
        ("flex", "1px"),
        ("grid", "1px"),
        ("table", "2em"),
        ("ruby", "1px"),
        ("block", "3em"),
    ];
    let test = |(number, (display, top)): (usize, (&str, &str))| {
        let fuzzy = if number % 2 == 1 {
            "<meta name=fuzzy content=\"0-1;0-20\">\n"
        } else {
            ""
        };
        let caption = match number {
            1 => "<h2>Tracks</h2>\n",
            2 => "<h2>Cells</h2>\n",
            _ => "",
        };
        let body = format!(
            "{fuzzy}<p>Below is the box.</p>\n{caption}<div title=\"{} box\" id=b-00{number}></div>",
            display.to_uppercase()
        );
        (
            format!("b-00{number}.html"),
            page(&format!("display: {display}; top: {top};"), &body),
        )
    };
    let sandbox = checkout(rows.into_iter().enumerate().map(test));
    import(&sandbox).expect(0).says("a table of 5 rows");
    insta::assert_snapshot!(sandbox.read(DEFINITION) + &sandbox.read("t/tools/f.html.jinja"));
}

#[test]
fn values_that_always_vary_together_are_given_once() {
    let kinds = [
        ("row", "main axis"),
        ("column", "cross axis"),
        ("stack", "depth"),
    ];
    let test = |number: usize| {
        let (direction, axis) = kinds[number % 3];
        (
            format!("c-{number}.html"),
            page(
                &format!(
                    "flex-direction: {direction}; order: {};",
                    number * number + 20
                ),
                &format!("<b>{axis}</b>"),
            ),
        )
    };
    let sandbox = checkout((0..9).map(test));
    import(&sandbox).expect(0);
    let definition = sandbox.read(DEFINITION);
    assert!(definition.contains("  - [4, column, 36]\n"), "{definition}");
    assert_eq!(definition.matches("cross axis").count(), 1, "{definition}");
}

#[test]
fn references_and_headers_come_along_unless_others_use_them() {
    let linking = |(name, text): (String, String)| {
        let link = format!(
            "<link rel=match href=\"reference/{}\">\n",
            name.replace(".html", "-ref.html")
        );
        (name, text + &link)
    };
    let sandbox = checkout(widths().into_iter().map(linking));
    for (name, text) in widths() {
        sandbox.write(
            &format!("t/reference/{}", name.replace(".html", "-ref.html")),
            text,
        );
    }
    sandbox.write("t/a-2.html.headers", "Cache-Control: no-store\n");
    sandbox.write(
        "t/other.html",
        "<link rel=match href=reference/a-3-ref.html>",
    );
    let mut expected = sandbox.files("t");
    expected.retain(|name, _| name != "other.html" && name != "reference/a-3-ref.html");

    import_some(&sandbox, |name| {
        name.starts_with("a-") && name.ends_with(".html")
    })
    .expect(0)
    .says("4 tests and 4 accompanying files");
    assert_eq!(regenerated(&sandbox), expected);
}

#[test]
fn a_name_that_only_the_path_needs_is_spelt_out_there() {
    let sandbox = checkout(widths());
    sandbox.replace("t/a-1.html", "<div></div>", "<div></div>\n<h2>Tracks</h2>");
    sandbox.replace("t/a-2.html", "<div></div>", "<div></div>\n<h2>Cells</h2>");
    import(&sandbox).expect(0);
    let definition = sandbox.read(DEFINITION);
    assert!(
        definition.contains("- name: a\n  files:\n  - path: a-{{ variant_name }}.html\n"),
        "{definition}"
    );
    assert!(!definition.contains("append_variants"), "{definition}");
}

#[test]
fn a_dense_table_has_plain_rows_that_one_odd_file_does_not_lengthen() {
    let test = |number: usize| {
        let unit = if number == 3 { "auto" } else { "none" };
        let style = format!(
            "margin-left: {}px;\n    line-height: {}em;\n    resize: {unit};",
            11 * number,
            20 - number
        );
        (format!("d-{number}.html"), page(&style, "<div></div>"))
    };
    let sandbox = checkout((1..=6).map(test));
    import(&sandbox).expect(0).says("a table of 6 rows");
    insta::assert_snapshot!(sandbox.read(DEFINITION));
}

#[test]
fn a_reference_that_all_tests_share_comes_along() {
    let link = "<link rel=match href=square-ref.html>\n";
    let tests = widths().into_iter().map(|(name, text)| (name, text + link));
    let reference = ("square-ref.html".into(), page("", "<div></div>"));
    let sandbox = checkout(tests.chain([reference]).collect::<Vec<_>>());
    import_some(&sandbox, |name| name.starts_with("a-")).expect(0);
    assert!(regenerated(&sandbox).contains_key("square-ref.html"));
}
