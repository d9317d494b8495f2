//! Where in a generated page each cell's code has gone.

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;
use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;

/// A text without what templates change when they indent code or escape a tag in it.
struct Skeleton {
    bytes: Vec<u8>,
    /// Where each of the bytes stands in the text.
    offsets: Vec<usize>,
}

impl Skeleton {
    fn of(text: &str) -> Self {
        const ESCAPED_BRACKET: &[u8] = br"\x3C";
        let (text, mut at) = (text.as_bytes(), 0);
        let mut skeleton = Self {
            bytes: Vec::with_capacity(text.len()),
            offsets: Vec::with_capacity(text.len()),
        };
        while let Some(&byte) = text.get(at) {
            match byte {
                b'\\' if text[at..].starts_with(ESCAPED_BRACKET) => at += ESCAPED_BRACKET.len() - 1,
                b'\\' | b'<' | b' ' | b'\t'..=b'\r' => {}
                _ => {
                    skeleton.bytes.push(byte);
                    skeleton.offsets.push(at);
                }
            }
            at += 1;
        }
        skeleton
    }
}

/// One parameter of one cell, as it stands in a page.
pub struct Region<'a> {
    pub cell: &'a Arc<Cell>,
    pub key: &'static str,
    /// Within the page.
    pub range: Range<usize>,
    in_page: Vec<usize>,
    in_parameter: Vec<usize>,
}

impl Region<'_> {
    /// Where a stretch of the page was written.
    pub fn trace(&self, range: Range<usize>) -> Span {
        let index = |offset| self.in_page.partition_point(|&at| at < offset);
        let first = index(range.start).min(self.in_parameter.len() - 1);
        let last = index(range.end).saturating_sub(1).max(first);
        self.cell.trace(
            self.key,
            self.in_parameter[first]..self.in_parameter[last] + 1,
        )
    }
}

/// Finds the parameters `keys` of each cell in the scripts. The regions of one key are in the order of the page.
pub fn regions<'a>(
    page: &str,
    scripts: &[Range<usize>],
    cells: &'a [Arc<Cell>],
    keys: &[&'static str],
) -> Vec<Region<'a>> {
    let skeleton = Skeleton::of(page);
    let mut regions = Vec::new();
    for &key in keys {
        let mut from = 0;
        for cell in cells {
            let text = cell.text(key).ok().flatten().unwrap_or_default();
            let Skeleton {
                bytes,
                offsets: in_parameter,
            } = Skeleton::of(&text);
            if bytes.is_empty() {
                continue;
            }
            let range_at =
                |at: usize| skeleton.offsets[at]..skeleton.offsets[at + bytes.len() - 1] + 1;
            let places = || {
                let all = memmem::find_iter(&skeleton.bytes[from..], &bytes).map(|at| from + at);
                all.filter(|&at| {
                    scripts
                        .iter()
                        .any(|script| script.contains(&skeleton.offsets[at]))
                })
            };
            // Short code may also occur in the template's own, but hardly on lines of its own.
            let best = places()
                .find(|&at| fills_lines(page, range_at(at)))
                .or_else(|| places().next());
            let Some(at) = best else { continue };
            from = at + bytes.len();
            let in_page = skeleton.offsets[at..from].to_vec();
            regions.push(Region {
                cell,
                key,
                range: range_at(at),
                in_page,
                in_parameter,
            });
        }
    }
    regions
}

fn fills_lines(page: &str, range: Range<usize>) -> bool {
    let is_written = |byte: &u8| *byte != b' ';
    let before = page.as_bytes()[..range.start]
        .iter()
        .copied()
        .rfind(is_written);
    let after = page.as_bytes()[range.end..]
        .iter()
        .copied()
        .find(is_written);
    matches!((before, after), (None | Some(b'\n'), None | Some(b'\n')))
}
