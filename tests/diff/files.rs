//! Added, removed and renamed tests, images, and what is no change.

use super::common::ELEMENT;
use super::*;

#[test]
fn line_ends_and_hand_written_files_are_no_change() {
    let sandbox = project(2);
    sandbox.replace(&format!("{ELEMENT}/2d.t0.html"), "\n", "\r\n");
    sandbox.write(&format!("{ELEMENT}/mine.html"), "<p>By hand.");
    assert_eq!(
        sandbox.diff(&["--exit-code"]),
        "No changes, compared with the disk.\n"
    );
    sandbox.replace(DEFINITIONS, "draw(1)", "draw(2)");
    sandbox
        .run(&["diff", "--exit-code"])
        .expect(1)
        .says("1 file changed");
}

#[test]
fn tests_are_added_removed_and_renamed_beside_a_template_edit() {
    let sandbox = project_of(
        &(definitions(12) + &definition("2d.gone", "Old.", "old();") + &bar("2d.bar", 10)),
    );
    sandbox.write(
        DEFINITIONS,
        definitions(12) + &definition("2d.new", "New.", "new();") + &bar("2d.rod", 10),
    );
    sandbox.replace(TEMPLATE, "Canvas test", "Test");
    let report = sandbox.diff(&[]);
    insta::assert_snapshot!(report.split("\n\nShared").next().unwrap(), @r"
    13 files changed, 1 added, 1 removed, 2 renamed, compared with the disk.

    Added
      yaml/canvas/case.yaml:49  (1 file)
        html/canvas/element/t/2d.new.html

    Removed
      2d.gone  (1 file)
        html/canvas/element/t/2d.gone.html

    Renamed
      yaml/canvas/case.yaml:53  (2 files)
        html/canvas/element/t/2d.bar.html → 2d.rod.html
        html/canvas/element/t/2d.bar.png → 2d.rod.png
    ");
}

#[test]
fn tests_that_share_only_what_the_template_wrote_are_no_rename() {
    let sandbox = project(12);
    sandbox.replace(
        TEMPLATE,
        "start();",
        "start('{{ desc }}');\nlog('{{ desc }}');",
    );
    sandbox.write(
        DEFINITIONS,
        definitions(12) + &definition("2d.gone", "", "old();"),
    );
    sandbox.generate();
    sandbox.write(
        DEFINITIONS,
        definitions(12) + &definition("2d.new", "", "new();"),
    );
    sandbox.run(&["diff"]).says("1 file added, 1 removed");
}

#[test]
fn many_moved_or_added_tests_are_summarised() {
    let sandbox = project(30);
    sandbox.write("yaml/canvas/name2dir.yaml", "2d: u\n");
    sandbox.write(
        "yaml/canvas/more.yaml",
        definitions(25).replace("2d.t", "2d.more"),
    );
    let report = sandbox.diff(&[]);
    assert!(report.starts_with("25 files added, 30 renamed"), "{report}");
    assert_eq!(
        headings(&report),
        [
            "yaml/canvas/more.yaml  (25 files)",
            "yaml/canvas/case.yaml  (30 files)"
        ]
    );
}

#[test]
fn changed_pixels_are_counted() {
    let sandbox = project_of(&bar("2d.bar", 10));
    sandbox.write(DEFINITIONS, bar("2d.bar", 13));
    sandbox
        .run(&["diff"])
        .says("(1 file; 150 of 5000 pixels changed, by up to 255 in a channel)");
    sandbox.write(
        DEFINITIONS,
        bar("2d.bar", 10).replace("size 100 50", "size 100 40"),
    );
    sandbox
        .run(&["diff"])
        .says("1000 of 5000 pixels changed, from 100×50 to 100×40");
    sandbox.write(&format!("{ELEMENT}/2d.bar.png"), b"\x89PNG");
    sandbox.run(&["diff"]).expect(0).says("from 4 to ");
}

#[test]
fn an_image_that_draws_text_is_kept() {
    let sandbox =
        project_of(&bar("2d.bar", 10).replace("cr.fill()", "cr.fill()\\ncr.show_text('a')"));
    sandbox.replace(DEFINITIONS, "10, 50)", "20, 50)");
    sandbox
        .run(&["diff", "--exit-code"])
        .expect(0)
        .says("Not counted: 1 image whose text");
}

#[test]
fn invalid_input_gives_no_report() {
    let sandbox = project(1);
    sandbox.write(DEFINITIONS, "- name: [\n");
    assert_eq!(
        sandbox.run(&["diff"]).expect(2).says("case.yaml:").stdout,
        ""
    );
}
