//! Text on a machine without fonts. Only Linux lets a test hide the fonts from Cairo.

use crate::common::{DEFINITIONS, ELEMENT, Ran, Sandbox};

fn definition(family: &str, text: &str) -> String {
    let script =
        format!("cr.select_font_face('{family}'); cr.move_to(5, 30); cr.show_text('{text}')");
    format!("- {{name: 2d.x, code: x, canvas_types: [HtmlCanvas], cairo_reference: {script:?}}}")
}

fn run_without_fonts(sandbox: &Sandbox, arguments: &[&str]) -> Ran {
    sandbox.write("fonts.conf", "<fontconfig/>");
    let mut command = sandbox.command(arguments);
    Ran::of(command.env("FONTCONFIG_FILE", sandbox.path("fonts.conf")))
}

fn image(sandbox: &Sandbox) -> Vec<u8> {
    std::fs::read(sandbox.path(&format!("{ELEMENT}/2d.x.png"))).unwrap()
}

#[test]
fn a_new_image_is_drawn_in_the_built_in_font_with_a_warning() {
    let sandbox = Sandbox::project(&definition("Arial", "PASS"));
    run_without_fonts(&sandbox, &["generate"])
        .expect(0)
        .says("this machine has no fonts, so the text of 1 image is in Cairo's built-in font")
        .says("2d.x.png");
    let mut surface = cairo::ImageSurface::create_from_png(&mut &image(&sandbox)[..]).unwrap();
    assert!(surface.data().unwrap().iter().any(|&byte| byte != 0));

    let asked_for = Sandbox::project(&definition("@cairo:", "PASS"));
    let ran = run_without_fonts(&asked_for, &["generate"]).expect(0);
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    assert_eq!(image(&asked_for), image(&sandbox));
}

#[test]
fn an_existing_image_is_kept_until_it_is_redrawn() {
    let sandbox = Sandbox::project(&definition("@cairo:mono", "FAIL"));
    sandbox.generate();
    let before = image(&sandbox);

    sandbox.write(DEFINITIONS, definition("Arial", "PASS"));
    for command in ["generate", "check"] {
        run_without_fonts(&sandbox, &[command])
            .expect(0)
            .says("kept 1 image with text, since this machine has no fonts");
    }
    assert_eq!(image(&sandbox), before);

    run_without_fonts(&sandbox, &["generate", "--redraw-text"])
        .expect(0)
        .says("Cairo's built-in font");
    assert_ne!(image(&sandbox), before);
}

#[test]
fn a_character_that_the_font_lacks_gives_a_warning() {
    Sandbox::project(&definition("@cairo:", "漢"))
        .generate()
        .says("the text of 1 image has characters that its font lacks")
        .says("2d.x.png");
}
