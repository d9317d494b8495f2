//! Warnings about images whose text depends on the machine's fonts.

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, counted};
use wptsmith_drawing::FontUse;

use crate::output::{Output, Role};
use crate::tree::comparison::Comparison;

/// Says which images were kept, and which of the new ones lack a font for their text.
pub fn warnings(found: &Comparison<'_>) -> Diagnostics {
    let new_images = |font_use: FontUse| -> Vec<&Output> {
        let new = found
            .missing
            .iter()
            .merge_by(&found.changed, |a, b| a.path < b.path);
        new.copied()
            .filter(|output| output.role == Role::Image { font_use })
            .collect()
    };
    let warnings = [
        kept(&found.kept),
        without_fonts(&new_images(FontUse::NoFonts)),
        with_missing_glyphs(&new_images(FontUse::MissingGlyphs)),
    ];
    warnings.into_iter().flatten().collect()
}

fn kept(images: &[&Output]) -> Option<Diagnostic> {
    let count = counted(images.len(), "image");
    let fontless = Role::Image {
        font_use: FontUse::NoFonts,
    };
    if images.iter().any(|image| image.role == fontless) {
        return warning(
            images,
            format!("kept {count} with text, since this machine has no fonts"),
            "if a script has changed, install fontconfig and a font, and run `wptsmith generate --redraw-text`",
        );
    }
    warning(
        images,
        format!("kept {count} whose text this machine's fonts draw differently"),
        "if a script has changed, run `wptsmith generate --redraw-text`",
    )
}

fn without_fonts(images: &[&Output]) -> Option<Diagnostic> {
    let count = counted(images.len(), "image");
    warning(
        images,
        format!(
            "this machine has no fonts, so the text of {count} is in Cairo's built-in font, which has only ASCII"
        ),
        "install fontconfig and a font, and run `wptsmith generate --redraw-text`",
    )
}

fn with_missing_glyphs(images: &[&Output]) -> Option<Diagnostic> {
    let count = counted(images.len(), "image");
    warning(
        images,
        format!(
            "the text of {count} has characters that its font lacks, which are drawn as boxes or gaps"
        ),
        "select an installed font that has them, and run `wptsmith generate --redraw-text`",
    )
}

/// A warning that lists `images`, if there are any.
fn warning(images: &[&Output], message: String, help: &str) -> Option<Diagnostic> {
    if images.is_empty() {
        return None;
    }
    let paths = images.iter().map(|image| &image.path).join("\n");
    let help = format!("{help}\n{paths}");
    Some(Diagnostic::unlocated(message).help(help).into_warning())
}
