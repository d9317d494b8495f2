//! Cairo scripts: their values, pictures, errors and limits.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use wptsmith_drawing::{self as drawing, FontUse, Image, ScriptError, check_size};

/// Draws on a 100×50 surface, with the stack that the generator gives.
fn draw(script: &str) -> Result<Image, ScriptError> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(64 << 20);
        thread
            .spawn_scoped(scope, || drawing::draw(script, 100, 50))
            .unwrap()
            .join()
            .unwrap()
    })
}

#[track_caller]
fn picture(script: &str) -> Image {
    draw(script).unwrap_or_else(|error| {
        panic!(
            "{script}\nfailed at `{}`: {}",
            &script[error.range], error.message
        )
    })
}

/// The scripts of a file, each of which begins with a comment `# --- name`.
fn scripts(file: &str) -> Vec<String> {
    file.split("\n# --- ")
        .skip(1)
        .map(|section| format!("# {section}"))
        .collect()
}

/// The `>>> script` examples of a file, each with the lines after it.
fn examples(file: &str) -> Vec<(String, String)> {
    let split = |example: &str| {
        let example = example.trim_end().replace("\n... ", "\0");
        let (script, outcome) = example.split_once('\n').unwrap();
        (script.replace('\0', "\n"), outcome.to_owned())
    };
    file.split("\n>>> ").skip(1).map(split).collect()
}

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
fn pictures_match_those_that_python_draws() {
    let scripts = scripts(include_str!("pictures.py"));
    let cells: Vec<Image> = scripts.iter().map(|script| picture(script)).collect();
    let drawn = Image::grid(&cells.iter().collect::<Vec<_>>(), 6)
        .unwrap()
        .rgba();
    let expected = Image::from_png(include_bytes!("pictures.png"))
        .unwrap()
        .rgba();
    assert_eq!(drawn.len(), expected.len());

    // Another release of Cairo may round edges and gradients differently.
    let allowed = if cairo::version_string().starts_with("1.16.") {
        0
    } else {
        2 * 100 * 50 * 4
    };
    for (cell, script) in scripts.iter().enumerate() {
        let rows = (0..50).map(|y| ((cell / 6 * 50 + y) * 600 + cell % 6 * 100) * 4);
        let bytes = rows.flat_map(|start| start..start + 400);
        let difference: u32 = bytes
            .map(|index| u32::from(drawn[index].abs_diff(expected[index])))
            .sum();
        assert!(difference <= allowed, "differs by {difference}:\n{script}");
    }
}

#[test]
fn errors_point_at_the_fault() {
    let examples = examples(include_str!("errors.txt"));
    assert!(examples.len() > 90);
    for (script, expected) in examples {
        let ScriptError {
            range,
            message,
            help,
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

#[track_caller]
fn assert_limit(limit: &str, scripts: &[&str]) {
    for script in scripts {
        let start: String = script.chars().take(200).collect();
        let message = draw(script).expect_err(&start).message;
        assert!(
            message.contains("limit") && message.contains(limit),
            "{start}\n{message}"
        );
    }
}

#[test]
fn an_endless_loop_is_stopped() {
    assert_limit("steps", &["while True: pass"]);
}

#[test]
fn costly_calls_are_charged_by_their_work() {
    assert_limit(
        "steps",
        &[
            "text = 'a' * 10 ** 7\nfor _ in range(99): text[5:]",
            "items = [0] * 10 ** 6\nfor _ in range(99): items.copy()",
            "cr.set_dash([0.2]); cr.move_to(0, 0); cr.line_to(3e6, 0); cr.stroke()",
            "cr.arc(1, 1, 0.5, 0, 1e5); cr.move_to(-3000, 100); cr.fill()",
            "cr.arc(1, 1, 0.5, 0, 5e3); cr.move_to(-3000, 100); cr.fill_extents()",
            "for i in range(50000): cr.line_to(i * 7919 % 100, i * 104729 % 53)\ncr.fill()",
            "cr.set_font_size(4000); cr.show_text('W' * 99)",
            "pen = cairo.Context(cairo.ImageSurface(0, 5000, 5000)); pen.rotate(1)\n\
             pen.set_source_surface(surface); pen.get_source().set_filter(cairo.FILTER_BEST); pen.paint()",
        ],
    );
}

#[test]
fn numbers_that_cairo_cannot_hold_are_refused() {
    assert_limit(
        "a point",
        &[
            "cr.rectangle(-1e9, 0, 2e9, 9)",
            "cr.scale(1e7); cr.line_to(1, 1)",
            "cr.arc(0, 0, 1e12, 0, 1)",
        ],
    );
    assert_limit("angle", &["cr.arc(0, 0, 1, 0, 1e9)"]);
    assert_limit("line width", &["cr.set_line_width(1e15); cr.stroke()"]);
    assert_limit("font size", &["cr.scale(1000); cr.show_text('a')"]);
}

#[test]
fn memory_is_limited() {
    assert_limit(
        "string",
        &[
            "'x' * 10 ** 12",
            "s = 'x'\nwhile True: s += s",
            "f'{1:9999999999}'",
            "'%*d' % (10 ** 12, 1)",
        ],
    );
    assert_limit(
        "string",
        &[
            "'a'.center(10 ** 12)",
            "s = 'a' * 10 ** 5; s.replace('a', s)",
            "('a' * 10 ** 5).join(['b'] * 999)",
        ],
    );
    assert_limit("precision", &["'%.999999999f' % 1"]);
    assert_limit(
        "collection",
        &["[0] * 10 ** 12", "a = [1]\nwhile True: a += a"],
    );
    assert_limit(
        "memory",
        &["[cairo.ImageSurface(0, 4000, 4000) for _ in range(9)]"],
    );
    assert_limit(
        "memory",
        &[
            "pen = cairo.Context(cairo.ImageSurface(0, 4000, 4000))\nfor _ in range(9): pen.push_group()",
        ],
    );
    assert_limit(
        "pixels a side",
        &[
            "cairo.ImageSurface(0, 30000, 1)",
            "surface.create_similar(cairo.CONTENT_ALPHA, 9000, 9000)",
        ],
    );
}

#[test]
fn recursion_is_limited() {
    assert_limit(
        "calls",
        &[
            "def f(): f()\nf()",
            "def f(x): return sorted([1], key=f)\nf(1)",
        ],
    );
    assert_limit(
        "levels",
        &[
            "a = []; a.append(a); str(a)",
            "a = {}; a[1] = a; b = {}; b[1] = b; a == b",
            "a = ()\nfor _ in range(10 ** 4): a = (a,)\n{a}",
            "a = [1]\nfor _ in range(10 ** 4): a = (x for x in a)\nlist(a)",
            &format!(
                "def f(x): return {}f(x){}\nf(1)",
                "abs(".repeat(450),
                ")".repeat(450)
            ),
        ],
    );
}

#[test]
fn deep_values_are_freed_without_recursion() {
    let script = "a = b = None\nfor _ in range(50000): a = [a]; b = (lambda b=b: b, )\na = None";
    let small_stack = std::thread::Builder::new().stack_size(1 << 20);
    assert!(
        small_stack
            .spawn(move || drawing::draw(script, 1, 1).is_ok())
            .unwrap()
            .join()
            .unwrap()
    );
}

#[test]
fn source_is_limited() {
    assert_limit("size", &[&"a = 1\n".repeat(200_000)]);
    for piece in ["(", "-", "1+", "a.", "lambda a,b:", "(],", "f'{", "if 1:"] {
        let script = format!("pass\n{}1", piece.repeat(50_000));
        assert_limit("500 levels", &[&script]);
        assert_eq!(draw(&script).unwrap_err().range.start, "pass\n".len());
    }
    assert_limit(
        "500 levels",
        &[&format!("{}{}", "[".repeat(4_000), "]".repeat(4_000))],
    );
    picture(&format!(
        "assert len([{}]) == 9000",
        "(1, -2), ".repeat(9_000)
    ));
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

#[test]
fn text_is_noticed() {
    let plain = picture("cr.select_font_face('serif'); cr.set_font_size(9)");
    assert_eq!(plain.font_use(), FontUse::NoText);
    for call in [
        "show_text('a')",
        "text_path('a')",
        "text_extents('a')",
        "font_extents()",
    ] {
        let image = picture(&format!("cairo.Context(surface).{call}"));
        assert_ne!(image.font_use(), FontUse::NoText);
        let grid = Image::grid(&[&plain, &image], 1).unwrap();
        assert_eq!(grid.font_use(), image.font_use());
    }
}

#[test]
fn a_character_that_the_font_lacks_is_noticed() {
    // Cairo's built-in font is the same on every machine.
    let font_use =
        |calls: &str| picture(&format!("cr.select_font_face('@cairo:'); {calls}")).font_use();
    assert_eq!(font_use("cr.show_text('a b')"), FontUse::Complete);
    assert_eq!(font_use("cr.show_text('')"), FontUse::Complete);
    assert_eq!(
        font_use("cr.set_font_size(0); cr.show_text('a')"),
        FontUse::Complete
    );
    assert_eq!(
        font_use("cr.text_path('aé'); cr.show_text('a')"),
        FontUse::MissingGlyphs
    );
}

#[test]
fn grids_keep_their_width() {
    let (red, wide) = (
        Image::from_rgba(1, 1, vec![255, 0, 0, 255]).unwrap(),
        picture(""),
    );
    let grid = Image::grid(&[&red], 2).unwrap();
    assert_eq!(
        (grid.width(), grid.height(), grid.rgba()),
        (2, 1, vec![255, 0, 0, 255, 0, 0, 0, 0])
    );
    assert!(
        Image::grid(&[&red], u32::MAX)
            .unwrap_err()
            .contains("limit")
    );
    assert!(
        Image::grid(&[&red, &wide], 2).is_err()
            && Image::grid(&[&red], 0).is_err()
            && Image::grid(&[], 1).is_err()
    );
}

#[test]
fn every_picture_survives_a_png() {
    let images: Vec<Image> = scripts(include_str!("pictures.py"))
        .iter()
        .map(|script| picture(script))
        .collect();
    for (index, image) in images.iter().enumerate() {
        let read = Image::from_png(&image.to_png().unwrap()).unwrap();
        let matches: Vec<usize> = (0..images.len())
            .filter(|other| read.same_pixels(&images[*other]))
            .collect();
        assert_eq!(matches, [index]);
    }
}

#[test]
fn pngs_of_every_colour_type_are_read() {
    let read = |bytes: &[u8]| Image::from_png(bytes).unwrap().rgba();
    assert_eq!(
        read(include_bytes!("grey-1-bit.png")),
        [0, 0, 0, 255, 255, 255, 255, 255]
    );
    assert_eq!(
        read(include_bytes!("grey-16-bit.png")),
        [0, 0, 0, 255, 128, 128, 128, 255]
    );
    assert_eq!(
        read(include_bytes!("grey-alpha.png")),
        [0, 0, 0, 0, 255, 255, 255, 128]
    );
    assert_eq!(
        read(include_bytes!("palette.png")),
        [0, 0, 0, 0, 10, 20, 30, 255]
    );
}

#[test]
fn bad_pngs_are_refused() {
    let png = picture("cr.paint()").to_png().unwrap();
    // The last chunk holds no pixels.
    for length in 0..png.len() - 12 {
        assert!(Image::from_png(&png[..length]).is_err(), "{length}");
    }
    let mut huge = png;
    huge[16..24].fill(0x7f);
    assert!(Image::from_png(&huge).unwrap_err().contains("limit"));
}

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

const RECORD: &str =
    "tape = cairo.RecordingSurface(cairo.CONTENT_COLOR_ALPHA, None)\npen = cairo.Context(tape)\n";

#[test]
fn a_recording_draws_what_was_drawn_on_it() {
    let direct = picture("cr.scale(4, 4); cr.rectangle(3, 2, 5, 6); cr.fill()");
    let replayed = picture(&format!(
        "{RECORD}pen.push_group(); pen.rectangle(-2, 2, 5, 6); pen.fill(); pen.pop_group_to_source(); pen.paint()\n\
         assert tape.get_extents() is None and isinstance(pen.get_target(), cairo.Surface)\n\
         cr.scale(4, 4); cr.set_source_surface(tape, 5, 0); cr.paint()"
    ));
    assert!(direct.same_pixels(&replayed));
    picture(&format!(
        "{RECORD}pen.rectangle(-2, 2, 5, 6); pen.fill(); assert tape.ink_extents() == (-2, 2, 5, 6)"
    ));
    let bounded = picture(
        "tape = cairo.RecordingSurface(cairo.Content.ALPHA, cairo.Rectangle(12, 8, 20, 24))\n\
         assert tape.get_extents().width == 20\n\
         cairo.Context(tape).paint(); cr.mask_surface(tape)",
    );
    assert!(direct.same_pixels(&bounded));
}

#[test]
fn a_recording_is_paid_for_at_each_use() {
    let doubling = format!(
        "{RECORD}pen.paint()\nfor _ in range(60):\n  \
         outer = cairo.RecordingSurface(cairo.CONTENT_COLOR_ALPHA, None); pen = cairo.Context(outer)\n  \
         pen.set_source_surface(tape); pen.paint(); pen.paint(); tape = outer"
    );
    let large_tile = "tape = cairo.RecordingSurface(cairo.CONTENT_COLOR, (0, 0, 4000, 4000))\n\
                      cr.scale(7, 7); cr.set_source_surface(tape); cr.get_source().set_extend(cairo.EXTEND_REPEAT); cr.paint()";
    assert_limit("steps", &[&doubling, large_tile]);
}

#[test]
fn a_device_offset_moves_a_cell_of_a_grid_back() {
    let square = "cr.rectangle(0, 0, 10, 10); cr.fill()";
    let moved = picture(&format!("surface.set_device_offset(20, 5); {square}"));
    assert!(moved.same_pixels(&picture(&format!("cr.translate(20, 5); {square}"))));
    assert!(
        Image::grid(&[&moved], 1)
            .unwrap()
            .same_pixels(&picture(square))
    );

    let spilling = picture("surface.set_device_offset(100, 0); cr.paint()");
    let (blank, full) = (picture(""), picture("cr.paint()"));
    let grid = Image::grid(&[&blank, &spilling], 2).unwrap();
    assert!(grid.same_pixels(&Image::grid(&[&full, &blank], 2).unwrap()));
}
