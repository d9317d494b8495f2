//! Scripts that would take too much time, memory or stack.

use wptsmith_drawing as drawing;

use crate::{assert_limit, draw, picture};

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
