//! Whether a file may stand for an output.

use wptsmith_drawing::FontUse;

use crate::content::Likeness;
use crate::output::{Output, Role};
use crate::tree::comparison::Options;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Same,
    /// The same but for carriage returns that the plan lacks, and that git or an editor may have added.
    SameButCrlf,
    /// An image that draws text and differs, perhaps only because the fonts do.
    Kept,
    Changed,
}

/// An image's encoding does not count.
pub fn judge(output: &Output, existing: &[u8], options: Options) -> Verdict {
    match output.role {
        Role::Image { font_use } => match output.bytes.likeness(existing) {
            Likeness::SamePixels => Verdict::Same,
            Likeness::SameSize if font_use != FontUse::NoText && !options.redraw_text => {
                Verdict::Kept
            }
            _ => Verdict::Changed,
        },
        _ if *existing == *output.bytes => Verdict::Same,
        _ if without_crlf(existing).eq(output.bytes.iter().copied()) => Verdict::SameButCrlf,
        _ => Verdict::Changed,
    }
}

fn without_crlf(bytes: &[u8]) -> impl Iterator<Item = u8> {
    (0..bytes.len())
        .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
        .map(|at| bytes[at])
}
