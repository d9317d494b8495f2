//! The entries of `fuzzy`: how far the two pictures of a reftest may differ.

use std::ops::RangeInclusive;

#[derive(Clone)]
pub struct Fuzzy {
    pub comparisons: Comparisons,
    /// In one channel of one pixel.
    pub max_difference: RangeInclusive<u32>,
    pub total_pixels: RangeInclusive<u32>,
}

/// The comparisons that an entry is for. URLs are as written: relative to the test.
#[derive(Clone)]
pub enum Comparisons {
    All,
    WithReference(String),
    Pair { left: String, must_match: bool, right: String },
}

impl Fuzzy {
    pub fn parse(entry: &str) -> Result<Self, String> {
        let (urls, ranges) = entry.rsplit_once(':').unwrap_or(("", entry));
        let pair = |operator| urls.split_once(operator).map(|(left, right)| (left, operator == "==", right));
        let comparisons = match pair("==").or(pair("!=")) {
            Some((left, _, right)) if left.trim().is_empty() || right.trim().is_empty() => {
                return Err(format!("`{urls}` needs a URL on each side"));
            }
            Some((left, must_match, right)) => {
                Comparisons::Pair { left: left.trim().into(), must_match, right: right.trim().into() }
            }
            None if urls.trim().is_empty() => Comparisons::All,
            None => Comparisons::WithReference(urls.trim().into()),
        };
        let (first, second) = ranges.split_once(';').ok_or(format!("`{ranges}` is not two ranges with `;` between"))?;
        let (max_difference, total_pixels) = match (named_range(first)?, named_range(second)?) {
            ((None | Some("maxDifference"), first), (None | Some("totalPixels"), second)) => (first, second),
            ((None | Some("totalPixels"), first), (None | Some("maxDifference"), second)) => (second, first),
            _ => return Err(format!("the ranges in `{ranges}` must be one `maxDifference` and one `totalPixels`")),
        };
        Ok(Self { comparisons, max_difference, total_pixels })
    }
}

/// A lone number is an upper limit.
fn named_range(text: &str) -> Result<(Option<&str>, RangeInclusive<u32>), String> {
    let (name, range) = text.split_once('=').map_or((None, text), |(name, range)| (Some(name.trim()), range));
    let (least, most) = range.split_once('-').unwrap_or(("0", range));
    match (least.trim().parse(), most.trim().parse()) {
        (Ok(least), Ok(most)) if least <= most => Ok((name, least..=most)),
        _ => Err(format!("`{}` is not a number or a rising range", range.trim())),
    }
}
