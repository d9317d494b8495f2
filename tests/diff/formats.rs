//! Users' text stays text in the terminal and in Markdown.

use super::common::Ran;
use super::*;

#[test]
fn the_terminal_shows_control_characters_and_colours_only_on_request() {
    let sandbox = project(1);
    sandbox.replace(
        &format!("{}/2d.t0.html", common::ELEMENT),
        "draw",
        "\x1b[2J\r\u{202E}draw",
    );
    let report = sandbox.diff(&[]);
    assert!(
        report.contains(r"-  \u{1b}[2J\r\u{202e}draw(0);") && !report.contains('\x1b'),
        "{report}"
    );
    let coloured = Ran::of(
        sandbox
            .command(&["diff"])
            .env("CLICOLOR_FORCE", "1")
            .env_remove("NO_COLOR"),
    )
    .stdout;
    assert!(
        coloured.contains("\x1b[32m+  draw(0);") && !coloured.contains("\x1b[2J"),
        "{coloured:?}"
    );
}

#[test]
fn a_long_line_is_cut_around_its_change() {
    let sandbox = project_of(&definition(
        "2d.a",
        "",
        &format!("f({}old);", "0, ".repeat(500)),
    ));
    sandbox.replace(DEFINITIONS, "old", "new");
    let report = sandbox.diff(&[]);
    assert!(
        report.contains("0, new);") && report.len() < 1000,
        "{report}"
    );
}

#[test]
fn markdown_holds_users_text_as_code() {
    let sandbox = project(1);
    sandbox.write(
        DEFINITIONS,
        definition("2d.t0", "About 0.", "````\n@all <b>") + &definition("2d.`@a|<i>", "", "x"),
    );
    insta::assert_snapshot!(sandbox.diff(&["--format", "markdown"]), @r"
    ## Generated tests

    **1 file changed, 1 added**, compared with the disk.

    ### Individual changes

    `yaml/canvas/case.yaml:1` (1 file)

    - `html/canvas/element/t/2d.t0.html`

    `````diff
    @@ line 8
     start();
    -  draw(0);
    -  check(0);
    +  ````
    +  @all <b>
     finish();
    `````

    ### Added

    `yaml/canvas/case.yaml:5` (1 file)

    - `` html/canvas/element/t/2d.`@a|<i>.html ``
    ");
}

#[test]
fn markdown_fits_in_a_comment_and_still_shows_the_shared_change() {
    let sandbox = project(300);
    let code = |n: usize| {
        (0..12)
            .map(|line| format!("call{n}x{line}({});\n", "a, ".repeat(90)))
            .collect::<String>()
    };
    let yaml = (0..300).map(|n| definition(&format!("2d.t{n}"), &format!("About {n}."), &code(n)));
    sandbox.write(DEFINITIONS, yaml.collect::<String>());
    sandbox.replace(TEMPLATE, "Canvas test", "Canvas 2D test");
    let report = sandbox.diff(&["--format", "markdown"]);
    assert!((30_000..65_536).contains(&report.len()), "{}", report.len());
    assert!(
        report.contains("Left out for lack of room") && report.contains("+<title>Canvas 2D test"),
        "{report}"
    );
    assert_eq!(
        report.matches("\n```diff\n").count(),
        report.matches("\n```\n").count()
    );
}
