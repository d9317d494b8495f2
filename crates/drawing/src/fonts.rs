//! Whether the machine's fonts can draw a script's text. Where they cannot, Cairo draws something else and says nothing.

use std::ffi::c_ulong;

use cairo::{Context, FontType};

use crate::error::Result;

/// A family with this prefix asks for Cairo's built-in font.
const BUILT_IN_PREFIX: &str = "@cairo:";
/// In every font, the glyph that stands for a character which the font lacks.
const MISSING_GLYPH: c_ulong = 0;

/// How a picture depends on the machine's fonts. Of several cases in one picture, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FontUse {
    /// The script neither drew nor measured text.
    NoText,
    /// A font had a glyph for each character.
    Complete,
    /// A font lacked a character, so the picture has a box or a gap in its place.
    MissingGlyphs,
    /// The machine has no fonts, so Cairo fell back on its built-in one.
    NoFonts,
}

impl FontUse {
    /// The case of `text` in the current font of `cr`, which the script selected as `family`.
    pub(crate) fn of(cr: &Context, family: &str, text: &str) -> Result<Self> {
        let font = cr.scaled_font();
        font.status()?;
        // Scripts cannot make user fonts, so the only one is Cairo's own.
        if font.type_() == FontType::FontTypeUser && !family.starts_with(BUILT_IN_PREFIX) {
            return Ok(Self::NoFonts);
        }
        if text.is_empty() {
            return Ok(Self::Complete);
        }
        let (glyphs, _) = font.text_to_glyphs(0.0, 0.0, text)?;
        let mut indices = glyphs.iter().map(|glyph| glyph.index());
        if indices.any(|index| index == MISSING_GLYPH) {
            return Ok(Self::MissingGlyphs);
        }
        Ok(Self::Complete)
    }
}
