//! Comparing a reftest's screenshot with those of its references.

use std::sync::Arc;

use wptsmith_core::diagnostic::counted;
use wptsmith_core::fuzzy::Tolerance;
use wptsmith_drawing::Image;

use crate::fuzzy::Fuzzy;
use crate::result::Comparison;
use crate::select::Reference;

pub type Png = Arc<[u8]>;

/// Why a reference does not hold.
pub struct Failure {
    pub message: String,
    /// The pictures that show it, if any do.
    pub comparison: Option<Comparison>,
}

/// A screenshot is one page. A `match` needs all pages to be alike, and a `mismatch` one that is not.
pub fn compare(
    test_pages: &[Png],
    reference: &Reference,
    reference_pages: &[Png],
    fuzzy: Option<&Fuzzy>,
) -> Result<Option<Failure>, String> {
    if test_pages.len() != reference_pages.len() {
        let message = format!(
            "has {} to compare, and {} has {}",
            counted(test_pages.len(), "page"),
            reference.url,
            reference_pages.len()
        );
        if !reference.must_match {
            return Ok(None);
        }
        return Ok(Some(Failure {
            message,
            comparison: None,
        }));
    }
    if test_pages.is_empty() {
        return Err("reftest-pages leaves no page to compare".into());
    }
    let mut failures = Vec::new();
    for (index, (test_png, reference_png)) in test_pages.iter().zip(reference_pages).enumerate() {
        if let Some(mut failure) = compare_page(test_png, reference, reference_png, fuzzy)? {
            if test_pages.len() > 1 && reference.must_match {
                failure.message += &format!(", on page {} of those compared", index + 1);
            }
            failures.push(failure);
        }
    }
    if !reference.must_match && failures.len() < test_pages.len() {
        return Ok(None);
    }
    Ok(failures.into_iter().next())
}

/// The pictures that show a reference which holds.
pub fn first_pages(
    test_pages: &[Png],
    reference: &Reference,
    reference_pages: &[Png],
) -> Option<Comparison> {
    Some(Comparison {
        reference: reference.url.clone(),
        test_png: Arc::clone(test_pages.first()?),
        reference_png: Arc::clone(reference_pages.first()?),
        passing_fuzzy: None,
    })
}

fn compare_page(
    test_png: &Png,
    reference: &Reference,
    reference_png: &Png,
    fuzzy: Option<&Fuzzy>,
) -> Result<Option<Failure>, String> {
    let (max_difference, total_pixels) = measure(test_png, reference_png)?;
    let is_alike = fuzzy.map_or(total_pixels == 0, |fuzzy| {
        fuzzy.allows(max_difference, total_pixels)
    });
    if is_alike == reference.must_match {
        return Ok(None);
    }
    let url = &reference.url;
    let mut message = match total_pixels {
        0 if reference.must_match => format!("equals {url}, but `fuzzy` demands a difference"),
        0 => format!("equals {url}, but must differ from it"),
        _ => format!(
            "differs from {url} in {}, by up to {max_difference}",
            counted(total_pixels as usize, "pixel")
        ),
    };
    if let Some(Fuzzy {
        tolerance:
            Tolerance {
                max_difference: by,
                total_pixels: pixels,
            },
        ..
    }) = fuzzy
    {
        let tolerance = format!(
            "{}-{};{}-{}",
            by.start(),
            by.end(),
            pixels.start(),
            pixels.end()
        );
        message += &format!(" (fuzzy: {tolerance})");
    }
    let passing = format!("maxDifference=0-{max_difference};totalPixels=0-{total_pixels}");
    let comparison = Comparison {
        reference: url.clone(),
        test_png: Arc::clone(test_png),
        reference_png: Arc::clone(reference_png),
        passing_fuzzy: reference.must_match.then_some(passing),
    };
    Ok(Some(Failure {
        message,
        comparison: Some(comparison),
    }))
}

/// The greatest difference in a colour channel, and the number of pixels that differ.
fn measure(first: &[u8], second: &[u8]) -> Result<(u32, u32), String> {
    if first == second {
        return Ok((0, 0));
    }
    let mut greatest = 0;
    let mut count = 0;
    each_difference(
        &Image::from_png(first)?,
        &Image::from_png(second)?,
        &mut |_, difference| {
            greatest = greatest.max(difference.into());
            count += 1;
        },
    )?;
    Ok((greatest, count))
}

/// A PNG of the test, faded, with each differing pixel in red.
pub fn difference_png(comparison: &Comparison) -> Result<Vec<u8>, String> {
    const RED: [u8; 4] = [255, 0, 0, 255];
    /// Each channel comes this many times nearer to white.
    const FADING: u8 = 5;

    let test = Image::from_png(&comparison.test_png)?;
    let reference = Image::from_png(&comparison.reference_png)?;
    let mut rgba: Vec<u8> = test
        .rgba()
        .iter()
        .map(|channel| u8::MAX - (u8::MAX - channel) / FADING)
        .collect();
    each_difference(&test, &reference, &mut |pixel, _| {
        rgba[pixel * RED.len()..][..RED.len()].copy_from_slice(&RED);
    })?;
    Image::from_rgba(test.width(), test.height(), rgba)?.to_png()
}

fn each_difference(
    first: &Image,
    second: &Image,
    visit: &mut dyn FnMut(usize, u8),
) -> Result<(), String> {
    let size = |image: &Image| format!("{}×{}", image.width(), image.height());
    if size(first) != size(second) {
        return Err(format!(
            "the screenshots are {} and {} pixels",
            size(first),
            size(second)
        ));
    }
    // Alpha does not count: Firefox lets that of an opaque canvas through, and the screen shows the premultiplied colour.
    let colour = |pixel: &[u8; 4]| (u32::from_ne_bytes(*pixel) & 0xFF_FFFF).to_le_bytes();
    let width = first.width().max(1) as usize;
    let rows = first
        .raw()
        .chunks(width * 4)
        .zip(second.raw().chunks(width * 4));
    for (y, (first, second)) in rows
        .enumerate()
        .filter(|(_, (first, second))| first != second)
    {
        let pairs = first
            .as_chunks()
            .0
            .iter()
            .map(colour)
            .zip(second.as_chunks().0.iter().map(colour));
        for (x, (a, b)) in pairs.enumerate().filter(|(_, (a, b))| is_visible(*a, *b)) {
            visit(
                y * width + x,
                a.iter()
                    .zip(b)
                    .map(|(a, b)| a.abs_diff(b))
                    .max()
                    .unwrap_or_default(),
            );
        }
    }
    Ok(())
}

/// As under `wpt run`, a pixel counts only if its difference, turned to grey, does not round to zero.
fn is_visible(first: [u8; 4], second: [u8; 4]) -> bool {
    /// Of blue, green and red in ITU-R BT.601, out of 65,536.
    const WEIGHTS: [u32; 3] = [7471, 38470, 19595];
    const HALF: u32 = 1 << 15;
    let channels = first.into_iter().zip(second).zip(WEIGHTS);
    let grey = channels.map(|((a, b), weight)| u32::from(a.abs_diff(b)) * weight);
    grey.sum::<u32>() >= HALF
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_page_that_differs_decides() {
        let page = |shade| -> Png {
            let image = Image::from_rgba(1, 1, vec![shade, shade, shade, u8::MAX]);
            image.unwrap().to_png().unwrap().into()
        };
        let holds = |must_match, first: &[u8], second: &[u8]| {
            let pages = |shades: &[u8]| shades.iter().copied().map(page).collect::<Vec<_>>();
            let url = "/ref.html".into();
            let reference = Reference { url, must_match };
            compare(&pages(first), &reference, &pages(second), None)
                .map(|failure| failure.is_none())
        };
        for must_match in [true, false] {
            assert_eq!(holds(must_match, &[1, 2], &[1, 2]), Ok(must_match));
            assert_eq!(holds(must_match, &[1, 2], &[1, 9]), Ok(!must_match));
            assert_eq!(holds(must_match, &[1, 2], &[1]), Ok(!must_match));
            assert!(holds(must_match, &[], &[]).is_err());
        }
    }

    #[test]
    fn a_difference_that_is_black_in_grey_does_not_count() {
        let png = |[red, green, blue]: [u8; 3]| {
            let image = Image::from_rgba(1, 1, vec![red, green, blue, u8::MAX]);
            image.unwrap().to_png().unwrap()
        };
        let against_black = |colour| measure(&png([0; 3]), &png(colour)).unwrap();
        assert_eq!(against_black([1, 0, 1]), (0, 0));
        assert_eq!(against_black([0, 0, 4]), (0, 0));
        assert_eq!(against_black([0, 0, 5]), (5, 1));
        assert_eq!(against_black([2, 0, 0]), (2, 1));
        assert_eq!(against_black([0, 1, 0]), (1, 1));
    }
}
