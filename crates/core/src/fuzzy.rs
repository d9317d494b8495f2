//! The two ranges of a reftest's `fuzzy`, which pages, definitions and metadata all write.

use std::ops::RangeInclusive;

const MAX_DIFFERENCE: &str = "maxDifference";
const TOTAL_PIXELS: &str = "totalPixels";

/// How far the two pictures of a reftest may differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tolerance {
    /// In one channel of one pixel.
    pub max_difference: RangeInclusive<u32>,
    pub total_pixels: RangeInclusive<u32>,
}

/// What a number without a second bound stands for.
#[derive(Clone, Copy)]
pub enum LoneNumber {
    /// As in a page.
    Exact,
    /// As in metadata.
    UpperLimit,
}

impl Tolerance {
    /// Reads `[URLS:][maxDifference=]RANGE;[totalPixels=]RANGE`, and returns the URLs too.
    pub fn parse(entry: &str, lone: LoneNumber) -> Result<(Option<&str>, Self), String> {
        let (urls, ranges) = entry
            .rsplit_once(':')
            .map_or((None, entry), |(urls, ranges)| (Some(urls.trim()), ranges));
        let [first, second] = ranges.split(';').collect::<Vec<_>>()[..] else {
            return Err("it takes two ranges with one `;` between them".into());
        };
        let (max_difference, total_pixels) =
            match (named_range(first, lone)?, named_range(second, lone)?) {
                ((Some(name), _), (Some(other), _)) if name == other => {
                    return Err(format!("`{name}` is given twice"));
                }
                ((Some(TOTAL_PIXELS), first), (_, second))
                | ((_, first), (Some(MAX_DIFFERENCE), second)) => (second, first),
                ((_, first), (_, second)) => (first, second),
            };
        Ok((
            urls,
            Self {
                max_difference,
                total_pixels,
            },
        ))
    }
}

fn named_range(
    text: &str,
    lone: LoneNumber,
) -> Result<(Option<&str>, RangeInclusive<u32>), String> {
    let (name, range) = text
        .split_once('=')
        .map_or((None, text), |(name, range)| (Some(name.trim()), range));
    if let Some(name) = name.filter(|name| ![MAX_DIFFERENCE, TOTAL_PIXELS].contains(name)) {
        return Err(format!(
            "`{name}` is neither `{MAX_DIFFERENCE}` nor `{TOTAL_PIXELS}`"
        ));
    }
    let (least, most) = range.split_once('-').unwrap_or(match lone {
        LoneNumber::Exact => (range, range),
        LoneNumber::UpperLimit => ("0", range),
    });
    match (least.trim().parse(), most.trim().parse()) {
        (Ok(least), Ok(most)) if least <= most => Ok((name, least..=most)),
        _ => Err(format!(
            "`{}` is not a whole number or a rising range",
            range.trim()
        )),
    }
}
