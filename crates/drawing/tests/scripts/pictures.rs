//! What scripts draw, and reading and writing PNG.

use wptsmith_drawing::{FontUse, Image};

use crate::{assert_limit, picture, scripts};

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
