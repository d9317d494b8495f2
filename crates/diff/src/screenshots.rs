//! The pictures that the HTML report shows of one reftest.

use itertools::Itertools;
use wptsmith_drawing::Image;

use crate::images;
use crate::rendering::{Observation, Screenshots, TestChange};

const MARGIN: u32 = 8;
const LEAST_SIZE: (u32, u32) = (200, 100);

/// Each with its caption. A difference is left out if there is none.
pub fn figures(test: &TestChange) -> Vec<(String, Vec<u8>)> {
    fn shots(side: &Option<Observation>) -> Option<&Screenshots> {
        side.as_ref()?.screenshots.as_ref()
    }
    let (before, after) = (shots(&test.before), shots(&test.after));
    let Some(latest) = after.or(before) else {
        return Vec::new();
    };
    let old_reference = before
        .map(|shots| &shots.reference)
        .filter(|old| **old != latest.reference);
    let wanted = [
        ("Before", before.map(|shots| &shots.test)),
        ("After", after.map(|shots| &shots.test)),
        ("Reference", Some(&latest.reference)),
        ("Reference before", old_reference),
    ];
    let decoded = wanted
        .into_iter()
        .filter_map(|(caption, png)| Some((caption, Image::from_png(png?).ok()?)));
    let decoded = decoded.collect_vec();
    let sizes = decoded.iter().map(|(_, image)| used_size(image));
    let size = sizes.fold(LEAST_SIZE, |a, b| (a.0.max(b.0), a.1.max(b.1)));
    let crop =
        |(caption, image): &(&str, Image)| Some(((*caption).to_owned(), cropped(image, size)?));
    let mut figures = decoded.iter().filter_map(crop).collect_vec();

    let png = |caption| {
        figures
            .iter()
            .find(|(own, _)| own == caption)
            .map(|(_, png)| png)
    };
    let mut differences = Vec::new();
    let others = [
        ("the reference", png("Reference")),
        ("before", png("Before")),
    ];
    for (other, same) in &others.iter().chunk_by(|(_, other)| *other) {
        if let Some((other, after)) = other.zip(png("After")).filter(|(a, b)| a != b)
            && let Some((_, pictures)) = images::compare(other, after)
        {
            let names = same.map(|(name, _)| name).join(" and from ");
            differences.push((format!("Difference from {names}"), pictures.difference));
        }
    }
    figures.append(&mut differences);
    figures
}

/// Most of a screenshot is empty. Beyond this size, it has only the colour of its last pixel.
fn used_size(image: &Image) -> (u32, u32) {
    let rgba = image.rgba();
    let background = rgba[rgba.len().saturating_sub(4)..].repeat(image.width() as usize);
    let mut size = (0, 0);
    for (row, y) in rgba.chunks(background.len().max(1)).zip(1..) {
        if row != background {
            let last = row
                .iter()
                .zip(&background)
                .rposition(|(a, b)| a != b)
                .unwrap_or(0);
            size = (size.0.max(last as u32 / 4 + 1 + MARGIN), y + MARGIN);
        }
    }
    size
}

fn cropped(image: &Image, (width, height): (u32, u32)) -> Option<Vec<u8>> {
    let (width, height) = (width.min(image.width()), height.min(image.height()));
    let rgba = image.rgba();
    let rows = rgba
        .chunks(4 * image.width().max(1) as usize)
        .take(height as usize);
    let kept = rows
        .map(|row| &row[..4 * width as usize])
        .collect_vec()
        .concat();
    Image::from_rgba(width, height, kept)
        .and_then(|image| image.to_png())
        .ok()
}
