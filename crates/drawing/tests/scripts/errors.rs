//! Faults, and where they are reported.

use wptsmith_drawing::{self as drawing, ScriptError, check_size};

use crate::{draw, examples};

#[test]
fn errors_point_at_the_fault() {
    let examples = examples(include_str!("errors.txt"));
    assert!(examples.len() > 90);
    for (script, expected) in examples {
        let ScriptError {
            range,
            message,
            help,
            ..
        } = draw(&script).expect_err(&script);
        let excerpt = script[range].lines().next().unwrap_or_default();
        let help = help
            .map(|help| format!("\nhelp: {help}"))
            .unwrap_or_default();
        assert_eq!(
            format!("at \"{excerpt}\": {message}{help}"),
            expected,
            "{script}"
        );
    }
}

#[test]
fn sizes_are_checked() {
    assert_eq!(check_size(16_384, 2_048), Ok(()));
    for (width, height) in [(16_385, 1), (16_384, 2_049), (0, 1), (u64::MAX, u64::MAX)] {
        assert!(check_size(width, height).unwrap_err().contains("limit"));
    }
    assert!(
        drawing::draw("", 30_000, 30_000)
            .unwrap_err()
            .message
            .contains("limit")
    );
}
