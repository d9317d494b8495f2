//! What expressions and statements give.

use wptsmith_drawing::{self as drawing};

use crate::{draw, examples, picture, scripts};

#[test]
fn expressions_have_pythons_values() {
    let examples = examples(include_str!("values.txt"));
    assert!(examples.len() > 70);
    for (expression, value) in examples {
        let error = draw(&format!("assert False, repr({expression})")).unwrap_err();
        assert_eq!(
            error.message,
            format!("assertion failed: {value}"),
            "{expression}"
        );
    }
}

#[test]
fn statements_behave_as_in_python() {
    let scripts = scripts(include_str!("language.py"));
    assert!(scripts.len() > 25);
    for script in scripts {
        picture(&script);
    }
}

#[test]
fn one_script_leaves_nothing_to_the_next() {
    let greedy = "def f(): pass\nheld = [cairo.ImageSurface(0, 4000, 4000) for _ in range(5)]\nheld.append(held)\n\
                  for _ in range(11): 'a' * 16_000_000";
    for _ in 0..2 {
        drawing::draw(greedy, 1, 1).unwrap();
    }
    assert_eq!(
        drawing::draw("held", 1, 1).unwrap_err().message,
        "`held` is not defined"
    );
}
