use std::fs::File;

use cairo::ImageSurface;

use crate::common::{DEFINITIONS, ELEMENT, OFFSCREEN, Sandbox};
use crate::project_printing;

/// Each row's pixels, as `.` for clear, or `R`, `G` or `B`.
fn picture(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let mut surface =
        ImageSurface::create_from_png(&mut File::open(sandbox.path(name)).unwrap()).unwrap();
    let stride = surface.stride() as usize;
    let letter = |pixel: &[u8]| match u32::from_ne_bytes(pixel.try_into().unwrap()) {
        0 => '.',
        0xFFFF_0000 => 'R',
        0xFF00_FF00 => 'G',
        0xFF00_00FF => 'B',
        _ => '?',
    };
    surface
        .data()
        .unwrap()
        .chunks(stride)
        .map(|row| row.chunks(4).map(letter).collect())
        .collect()
}

#[test]
fn expected_names_a_picture_for_the_element_only() {
    let sandbox = project_printing(
        "{{ expected_img }}",
        "- {name: 2d.plain, code: x, expected: clear}
- {name: 2d.none, code: x, expected: '{% if false %}size 1 1{% endif %}'}
- name: 2d.drawn
  manual:
  code: x
  expected: |
    size 3 2
    cr.set_source_rgb(0, 0, 1)
    cr.rectangle(1, 0, 1, 2)
    cr.fill()",
    );
    sandbox.generate();
    assert_eq!(
        sandbox.read(&format!("{ELEMENT}/2d.plain.html")),
        "/images/clear-100x50.png"
    );
    assert_eq!(sandbox.read(&format!("{ELEMENT}/2d.none.html")), "");
    assert_eq!(
        sandbox.read(&format!("{ELEMENT}/2d.drawn-manual.html")),
        "2d.drawn.png"
    );
    assert_eq!(
        sandbox.read(&format!("{OFFSCREEN}/2d.drawn-manual.html")),
        ""
    );
    assert_eq!(
        picture(&sandbox, &format!("{ELEMENT}/2d.drawn.png")),
        [".B.", ".B."]
    );
}

#[test]
fn a_grids_image_holds_the_cells_of_its_page_row_by_row() {
    let yaml = "- name: 2d.x
  code: x
  size: [2, 1]
  grid_width: 2
  cairo_reference: cr.set_source_rgb({{ rgb }}); cr.paint()
  variants:
  - r: {rgb: '1, 0, 0'}
    g: {rgb: '0, 1, 0', canvas_types: [HtmlCanvas, OffscreenCanvas]}
    b: {rgb: '0, 0, 1'}
  variants_layout: [single_file]";
    let sandbox = Sandbox::project(yaml).with_templates("", "{{ variants[0].img_reference }}");
    sandbox.generate();
    assert_eq!(
        picture(&sandbox, &format!("{ELEMENT}/2d.x.png")),
        ["RRGG", "BB.."]
    );
    assert_eq!(
        picture(&sandbox, &format!("{OFFSCREEN}/2d.x.png")),
        ["RRGG", "BB.."]
    );
    assert_eq!(
        picture(&sandbox, &format!("{OFFSCREEN}/2d.x.w.png")),
        ["RRBB"]
    );
    assert_eq!(
        sandbox.read(&format!("{OFFSCREEN}/2d.x.w-expected.html")),
        "2d.x.w.png"
    );
}

fn drawing(script: &str) -> String {
    format!("- {{name: 2d.x, code: x, canvas_types: [HtmlCanvas], cairo_reference: {script:?}}}")
}

#[test]
fn an_image_with_the_same_pixels_is_not_rewritten() {
    let sandbox = Sandbox::project(&drawing("cr.arc(9, 9, 8, 0, 6); cr.fill()"));
    sandbox.generate();
    let name = format!("{ELEMENT}/2d.x.png");
    let mut encoded_otherwise = std::fs::read(sandbox.path(&name)).unwrap();
    encoded_otherwise.extend(b"trailing bytes");
    sandbox.write(&name, &encoded_otherwise);
    sandbox.run(&["check"]).expect(0);
    sandbox.generate().says("up to date");
    assert_eq!(
        std::fs::read(sandbox.path(&name)).unwrap(),
        encoded_otherwise
    );

    sandbox.write(DEFINITIONS, drawing("cr.arc(9, 9, 7, 0, 6); cr.fill()"));
    sandbox.generate().says("1 changed");
}

#[test]
fn an_image_with_text_is_kept_until_redrawn_or_damaged() {
    let script = |x: u32| {
        drawing(&format!(
            "cr.rectangle({x}, 0, 5, 5); cr.fill(); cr.move_to(0, 30); cr.show_text('a')"
        ))
    };
    let sandbox = Sandbox::project(&script(0));
    sandbox.generate();
    let name = format!("{ELEMENT}/2d.x.png");
    let read = || std::fs::read(sandbox.path(&name)).unwrap();
    let first = read();

    sandbox.write(DEFINITIONS, script(9));
    sandbox
        .generate()
        .says("kept 1 image")
        .says("--redraw-text")
        .says("2d.x.png");
    assert_eq!(read(), first);
    sandbox
        .run(&["generate", "--redraw-text"])
        .expect(0)
        .says("1 changed");
    let second = read();
    assert_ne!(second, first);

    sandbox.write(&name, &second[..40]);
    sandbox.generate();
    assert_eq!(read(), second);
}
