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
        let (urls, ranges) = match entry.rsplit_once(':') {
            Some((urls, ranges)) => (Some(urls.trim()), ranges),
            None => (None, entry),
        };
        let [first, second] = ranges.split(';').collect::<Vec<_>>()[..] else {
            return Err("it takes two ranges with one `;` between them".into());
        };
        let (first_name, first) = named_range(first, lone)?;
        let (second_name, second) = named_range(second, lone)?;
        if let Some(name) = first_name
            && first_name == second_name
        {
            return Err(format!("`{name}` is given twice"));
        }
        let is_reversed = first_name == Some(TOTAL_PIXELS) || second_name == Some(MAX_DIFFERENCE);
        let tolerance = if is_reversed {
            Self {
                max_difference: second,
                total_pixels: first,
            }
        } else {
            Self {
                max_difference: first,
                total_pixels: second,
            }
        };
        Ok((urls, tolerance))
    }
}

fn named_range(
    text: &str,
    lone: LoneNumber,
) -> Result<(Option<&str>, RangeInclusive<u32>), String> {
    let (name, range) = match text.split_once('=') {
        Some((name, range)) => (Some(name.trim()), range),
        None => (None, text),
    };
    if let Some(name) = name
        && name != MAX_DIFFERENCE
        && name != TOTAL_PIXELS
    {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn ranges(entry: &str, lone: LoneNumber) -> [RangeInclusive<u32>; 2] {
        let (_, tolerance) = Tolerance::parse(entry, lone).unwrap();
        [tolerance.max_difference, tolerance.total_pixels]
    }

    #[test]
    fn one_name_is_enough_to_reverse_the_order() {
        for entry in [
            "1-2;3-40",
            "totalPixels=3-40; 1-2",
            "3-40; maxDifference = 1-2",
        ] {
            assert_eq!(ranges(entry, LoneNumber::Exact), [1..=2, 3..=40], "{entry}");
        }
    }

    #[test]
    fn a_lone_number_is_exact_or_an_upper_limit() {
        assert_eq!(ranges("2;40", LoneNumber::Exact), [2..=2, 40..=40]);
        assert_eq!(ranges("2;40", LoneNumber::UpperLimit), [0..=2, 0..=40]);
    }

    #[test]
    fn urls_end_at_the_last_colon() {
        let (urls, _) = Tolerance::parse("about:blank :1;2", LoneNumber::Exact).unwrap();
        assert_eq!(urls, Some("about:blank"));
    }

    #[test]
    fn each_fault_is_named() {
        for (entry, fault) in [
            ("1", "two ranges"),
            ("totalPixels=1;totalPixels=2", "given twice"),
            ("pixels=1;2", "`pixels` is neither"),
            ("3-1;2", "`3-1` is not"),
        ] {
            let message = Tolerance::parse(entry, LoneNumber::Exact).unwrap_err();
            assert!(message.contains(fault), "{message}");
        }
    }
}
