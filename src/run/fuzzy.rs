//! How far a reftest may differ from its reference.

use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fuzzy {
    /// The reference that it is for, or none for all.
    pub reference: Option<String>,
    pub max_difference: RangeInclusive<u32>,
    pub total_pixels: RangeInclusive<u32>,
}

impl Fuzzy {
    /// Reads `[REFERENCE:]maxDifference=A-B;totalPixels=C-D`, where names and second bounds are optional.
    pub fn parse(text: &str) -> Result<Self, String> {
        let fault = || format!("the fuzzy value `{text}` is not like `maxDifference=0-2;totalPixels=0-300`");
        let (reference, ranges) = text.rsplit_once(':').map_or((None, text), |(url, ranges)| (Some(url), ranges));
        let (first, second) = ranges.split_once(';').ok_or_else(fault)?;
        let (mut max_difference, mut total_pixels, mut unnamed) = (None, None, Vec::new());
        for part in [first, second] {
            let (name, range) = part.split_once('=').unwrap_or(("", part));
            let (low, high) = range.split_once('-').unwrap_or((range, range));
            let bound = |bound: &str| bound.trim().parse::<u32>().map_err(|_| fault());
            let range = bound(low)?..=bound(high)?;
            match name.trim() {
                "maxDifference" => max_difference = Some(range),
                "totalPixels" => total_pixels = Some(range),
                "" => unnamed.push(range),
                _ => return Err(fault()),
            }
        }
        let mut unnamed = unnamed.into_iter();
        Ok(Self {
            reference: reference.map(|url| url.trim().into()),
            max_difference: max_difference.or_else(|| unnamed.next()).ok_or_else(fault)?,
            total_pixels: total_pixels.or_else(|| unnamed.next()).ok_or_else(fault)?,
        })
    }

    /// The entry for `reference`, or else the general one.
    pub fn choose<'a>(entries: &'a [Self], reference: &str) -> Option<&'a Self> {
        let with = |wanted| entries.iter().rev().find(|entry| entry.reference.as_deref() == wanted);
        with(Some(reference)).or_else(|| with(None))
    }

    /// Equal pictures pass if either range starts at zero.
    pub fn allows(&self, max_difference: u32, total_pixels: u32) -> bool {
        match (self.max_difference.contains(&max_difference), self.total_pixels.contains(&total_pixels)) {
            (first, second) if total_pixels == 0 => first || second,
            (first, second) => first && second,
        }
    }
}
