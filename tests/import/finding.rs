//! `import --find`

use crate::{checkout, widths};

#[test]
fn the_family_with_most_to_gain_comes_first() {
    let sandbox = checkout(widths());
    sandbox.write("t/a-9.html", "<p>Something else");
    let long =
        "test(() => assert_true(self.isReady), 'is ready to go, as all of them are');\n".repeat(50);
    for number in 1..=4 {
        sandbox.write(
            &format!("u/it's {number}.any.js"),
            format!("{long}// {number}"),
        );
    }
    // References, helpers and three of a kind make no family.
    for (number, (name, text)) in widths().into_iter().enumerate() {
        sandbox.write(&format!("t/{}", name.replace(".html", "-ref.html")), &text);
        sandbox.write(&format!("t/support/{name}"), &text);
        sandbox.write(&format!("v/{}.html", number.max(1)), &text);
    }
    let ran = sandbox
        .run(&["import", "--find", "."])
        .expect(0)
        .says("2 families, 8 files");
    insta::assert_snapshot!(ran.stdout);
}

#[test]
fn a_missing_folder_is_an_error() {
    checkout(widths())
        .run(&["import", "--find", "nowhere"])
        .expect(2)
        .says("nowhere");
}
