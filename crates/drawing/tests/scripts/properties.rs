//! Generated scripts, which must never panic and must calculate as Python does.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use wptsmith_drawing::Image;

use crate::{draw, examples, picture};

/// Well-formed expressions of any types, most of which make no sense.
fn expression() -> impl Strategy<Value = String> {
    let words = |words: &'static str| prop::sample::select(words.split(' ').collect::<Vec<_>>());
    let atoms = "0 1 -1 3 9223372036854775807 (-9223372036854775807-1) 0.5 -0.0 1e308 math.nan math.inf None True '' 'aé' \
                 '%s' '{}' '>5' [] items (1,'a') table {1,2} range(4) iter(items) abs cr surface cairo.Matrix()";
    let functions = "abs round int float str repr len sum min max sorted list dict set zip map range divmod pow format chr \
                     reversed enumerate next math.log math.comb math.fsum math.ldexp math.gcd items.insert items.extend \
                     items.pop items.index table.update table.pop 'aé'.find 'aé'.rsplit 'aé'.center '{!r:{}}'.format \
                     cr.move_to cr.scale cr.set_dash cr.append_path cr.mask cr.show_text cairo.Context";
    words(atoms)
        .prop_map(String::from)
        .prop_recursive(3, 12, 3, move |inner| {
            let operators = words("+ - * / // % ** << >> & | ^ < == in is and");
            prop_oneof![
                (inner.clone(), operators, inner.clone())
                    .prop_map(|(a, operator, b)| format!("({a} {operator} {b})")),
                (words(functions), prop::collection::vec(inner.clone(), 1..4)).prop_map(
                    |(function, arguments)| format!("{function}({})", arguments.join(", "))
                ),
                (inner.clone(), inner.clone(), words(" : ::-1"))
                    .prop_map(|(a, b, slice)| format!("({a})[{b}{slice}]")),
                (inner.clone(), inner).prop_map(|(a, b)| format!("[{a} for _ in {b}]")),
            ]
        })
}

/// Integers of every size.
fn integer() -> impl Strategy<Value = i64> {
    (-i64::MAX..=i64::MAX, 0..64).prop_map(|(number, shift)| number >> shift)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_expression_gives_a_value_or_a_located_error(expressions in prop::collection::vec(expression(), 8)) {
        let prelude = "items = [2, 1]; table = {'a': items}\n";
        for expression in expressions {
            if let Err(error) = draw(&format!("{prelude}repr({expression})")) {
                prop_assert!(error.range.start >= prelude.len() && !error.message.contains("invalid Python"), "{error:?}");
            }
        }
    }

    #[test]
    fn a_damaged_script_is_blamed_within_its_text(
        script in prop::sample::select(examples(include_str!("errors.txt"))),
        place: prop::sample::Index,
        junk in "[ -~\n\té]{0,3}",
    ) {
        let mut script = script.0;
        script.insert_str(script.floor_char_boundary(place.index(script.len())), &junk);
        if let Err(error) = draw(&script) {
            prop_assert!(script.get(error.range).is_some());
        }
    }

    #[test]
    fn integers_are_exact_or_overflow(a in integer(), b in integer()) {
        let (wide_a, wide_b) = (i128::from(a), i128::from(b));
        let mut cases = vec![("+", wide_a + wide_b), ("-", wide_a - wide_b), ("*", wide_a * wide_b)];
        if b != 0 {
            let quotient = (wide_a * wide_b.signum()).div_euclid(wide_b.abs());
            cases.extend([("//", quotient), ("%", wide_a - quotient * wide_b)]);
        }
        for (operator, exact) in cases {
            let message = draw(&format!("assert False, ({a}) {operator} ({b})")).unwrap_err().message;
            match i64::try_from(exact) {
                Ok(exact) => prop_assert_eq!(message, format!("assertion failed: {exact}")),
                Err(_) => prop_assert!(message.contains("overflow")),
            }
        }
    }

    #[test]
    fn floats_survive_being_printed(number in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL) {
        picture(&format!("x = {number:e}\nassert float(repr(x)) == float('%.17g' % x) == float(f'{{x:.16e}}') == x"));
    }

    #[test]
    fn slices_agree_across_sequences(length in 0..9, start in -11..11, stop in -11..11, step in -4..4) {
        prop_assume!(step != 0);
        let slice = format!("[{start}:{stop}:{step}]");
        picture(&format!(
            "numbers = range({length}); items = list(numbers); picked = items{slice}\n\
             assert picked == list(numbers{slice}) == [int(c) for c in '012345678'[:{length}]{slice}]\n\
             del items{slice}\n\
             assert sorted(items + picked) == list(numbers)"
        ));
    }

    #[test]
    fn sorting_is_stable(mut pairs in prop::collection::vec((0..4, 0..99), 0..40)) {
        let given = format!("{pairs:?}");
        pairs.sort_by_key(|pair| std::cmp::Reverse(pair.0));
        picture(&format!("assert sorted({given}, key=lambda pair: pair[0], reverse=True) == {pairs:?}"));
    }

    #[test]
    fn any_pixels_survive_a_png(rgba in prop::collection::vec(any::<u8>(), 8 * 4 * 4)) {
        let image = Image::from_rgba(8, 4, rgba.clone()).unwrap();
        let read = Image::from_png(&image.to_png().unwrap()).unwrap();
        prop_assert!(read.same_pixels(&image));
        prop_assert_eq!(read.rgba(), image.rgba());
    }
}
