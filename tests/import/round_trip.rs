//! Random families of awkward text come back byte for byte.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::seeded;
use crate::{checkout, import, page, regenerated};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "{{", "}}", "{{host}}", "{%", "%}", "{% raw %}", "{#", "#}", "{", "}", "'", "\"", "\\", "\\n", "#", ": ", ", ", "- ", "[", "&a", "*", "|",
    " ", "  ", "\t", "\n", "\n", "\n\n", "\n  ", "\n\t", "\r", "\r\n", "\u{FEFF}", "\u{85}", "\u{2028}", "\u{A0}", "\u{C}", "é", "ß", "😀",
    "0", "12", "010", "1.0", "1:30", "no", "true", "null", "~", "word", "Word", "WORD", "a-b", "<b>", "</b>", "(", ")", "@assert x;",
];

fn text() -> impl Strategy<Value = String> {
    vec(select(PIECES), 0..4).prop_map(|pieces| pieces.concat())
}

/// The names make a grid, a list or neither. A hole's value follows a part of the name, or is the file's own.
fn family() -> impl Strategy<Value = Vec<(String, String)>> {
    let hole = (text(), vec(text(), 9), 0..4_usize);
    let habits = prop_oneof![
        Just(vec![0; 9]),
        (0..4_u8).prop_map(|habit| vec![habit; 9]),
        vec(0..4_u8, 9)
    ];
    (2..=9_usize, vec(hole, 1..4), habits, text()).prop_map(|(count, holes, habits, end)| {
        let file = |number: usize| {
            let (row, column) = (number / 3, number % 3);
            let mut text = page("", "").repeat(4);
            for (before, values, follows) in &holes {
                text += before;
                text += &values[[row, column, number, usize::from(number == 1)][*follows]];
                text += "\nbetween the holes";
                text += &end;
            }
            let text = match habits[number] {
                1 => text.replace('\n', "\r\n"),
                2 => format!("\u{FEFF}{text}"),
                3 => text + "\n",
                _ => text,
            };
            (
                format!(
                    "r-{}-{}.html",
                    ["on", "07", "x"][row],
                    ["1", "b", "null"][column]
                ),
                text,
            )
        };
        (0..count).map(file).collect()
    })
}

proptest! {
    #![proptest_config(seeded(std::env::var("PROPTEST_CASES").map_or(48, |cases| cases.parse().unwrap())))]

    #[test]
    fn a_family_is_accepted_and_comes_back_exactly(files in family()) {
        let sandbox = checkout(files);
        let originals = sandbox.files("t");
        import(&sandbox).expect(0);
        prop_assert_eq!(regenerated(&sandbox), originals);
    }
}
